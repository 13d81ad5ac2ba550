"""The work order: one self-contained HTML file, or the same as a PDF."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from ...core.basics.monitor import Monitor
from ...core.basics.notice import Level, Notice
from ...core.mensuration.rounding import round_parts
from ...core.mensuration.tables import format_number
from ...i18n import tr
from ..basics.markup import render_notices, render_paragraph, render_table
from ..charts.marking_charts import (
    list_height_curves,
    make_growth_chart,
    make_guide_chart,
    make_height_chart,
)
from ..output.shape_layers import build_trail_table, has_trail_lines
from ..run.prospect import Prospect
from ..run.result import Result
from .appendix import render_appendix
from .field_changes import list_field_changes
from .first_page import FirstPage
from .paper import is_printed, render_heading, render_image, write_page
from .pictures import draw_chart
from .prescription import render_stand_targets
from .stand_pages import render_stand_pages

_MAX_GUIDE_CHARTS = 6
_MAX_HEIGHT_CHARTS = 6
_ACROSS = 5  # trails in a row of the table


def write_report(result: Result, path: Path, monitor: Monitor) -> list[Notice]:
    """Writes the report as a PDF if the path ends in .pdf, and otherwise as HTML."""
    title = tr("Work order for thinning")
    write_page(
        title, _render_sections(result, result.prospect(monitor.silent()), title, is_printed(path)), path, monitor
    )
    return []


def _render_sections(result: Result, prospect: Prospect, title: str, printed: bool) -> Iterator[str]:
    # The reader knows nothing of the marking that was on the map before.
    untold = [] if result.settings["PREVIOUS_FIELD"] else result.change_notices
    notices = [notice for notice in result.notices if notice not in untold]
    first = FirstPage(title, result, notices + list_forecast_warnings(prospect))
    yield from first.sections()
    yield from render_stand_pages(result)
    yield render_stand_targets(result)
    yield render_trail_list(result)
    for heading, lines in list_field_changes(result).items():
        rows = [[tr("Tree"), tr("Decision")], *([line.tree, line.text] for line in lines)]
        yield render_heading(f"{tr('From the forest')}. {heading}") + render_table(rows, align="left")
    yield render_growth_section(prospect)
    yield from _render_height_charts(result)
    for part in result.cutting_area.parts[:_MAX_GUIDE_CHARTS]:
        if chart := make_guide_chart(part.marking):
            yield render_heading(f"{tr('Thinning guide')} {part.name}") + render_image(
                draw_chart(chart), tr("Thinning guide")
            )
    yield from render_appendix(result, first.all_notices, printed)


def list_forecast_warnings(prospect: Prospect) -> list[Notice]:
    return [notice for notice in prospect.notices if notice.level >= Level.WARNING]


def _render_height_charts(result: Result) -> Iterator[str]:
    curves = list_height_curves(result)
    if curves:
        yield render_heading(tr("Height curves"), new_page=True)
    for title, curve in curves[:_MAX_HEIGHT_CHARTS]:
        yield render_heading(title) + render_image(draw_chart(make_height_chart(curve)), title)
    if len(curves) > _MAX_HEIGHT_CHARTS:
        yield render_paragraph(
            tr("Height curves shown: {shown} of {count}.", shown=_MAX_HEIGHT_CHARTS, count=len(curves))
        )


def render_growth_section(prospect: Prospect) -> str:
    """The forecast with its limits, or why there is none. It is empty where no growth figure is given."""
    if not prospect.notices:
        return ""
    title, chart = tr("Growth forecast"), make_growth_chart(prospect)
    parts = [render_heading(title, new_page=chart is not None), render_notices(prospect.comparisons)]
    if chart is not None:
        parts.append(render_image(draw_chart(chart), title))
    if prospect.table:
        parts.append(render_table(prospect.table) + "<p></p>")
    return "".join([*parts, render_notices(prospect.notes)])


def render_trail_list(result: Result) -> str:
    """The trails' names and lengths, and what the lines do not know. It is empty without trails."""
    if not has_trail_lines(result):
        return ""
    table = build_trail_table(result, in_metres=True)
    lengths, across = round_parts(table.column("length_m"), 0).tolist(), min(_ACROSS, len(table.geometries))
    cells = [f"{name}: {format_number(length, 0)} {tr('m')}" for name, length in zip(table.column("name"), lengths)]
    cells += [""] * (-len(cells) % across)
    rows = [cells[start : start + across] for start in range(0, len(cells), across)]
    total = tr(
        "Number of trails: {count}. They are {width:g} m wide, and their length is {length:.0f} m in all.",
        count=len(lengths),
        length=sum(lengths),
        width=table.column("width_m")[0],
    )
    ground = tr("The plugin does not know wet ground: check the trails on site.")
    winding = tr("A winding line is only as good as the trees' positions and the machine's GNSS.")
    return (
        render_heading(tr("Skid trails"))
        + render_table(rows, headers=0, align="left")
        + render_notices(result.winding_notices)
        + render_paragraph(f"{total} {ground} {winding}")
    )
