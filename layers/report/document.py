"""The work order: one self-contained HTML file, or the same as a PDF."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ...core.basics.arrays import Array
from ...core.basics.monitor import Monitor
from ...core.basics.notice import Level, Notice
from ...core.mensuration.tables import format_number
from ...core.mensuration.tally import describe_class_rule, tabulate_tally, volume_title
from ...i18n import tr
from ..basics.markup import render_notices, render_paragraph, render_table
from ..charts.marking_charts import (
    list_height_curves,
    make_diameter_chart,
    make_growth_chart,
    make_guide_chart,
    make_height_chart,
)
from ..output.shape_layers import build_trail_table, has_trail_lines
from ..run.prospect import Prospect
from ..run.result import Result
from .appendix import render_appendix
from .balance import round_to_total
from .field_changes import list_field_changes
from .first_page import FirstPage, render_further_maps
from .paper import is_printed, render_heading, render_image, write_page
from .pictures import draw_chart
from .prescription import render_stand_targets
from .report_tables import tabulate_species, tabulate_stands

_SPECIES_ACROSS = 7  # columns of the tally that fit a page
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
    survey, trees = result.survey, result.cutting_area.trees
    # The reader knows nothing of the marking that was on the map before.
    untold = [] if result.settings["PREVIOUS_FIELD"] else result.change_notices
    notices = [notice for notice in result.notices if notice not in untold]
    first = FirstPage(title, result, notices + list_forecast_warnings(prospect))
    yield from first.sections()
    yield (
        render_heading(tr("Before and after"), new_page=True)
        + render_table(result.tables[0])
        + render_paragraph(result.hectare_base)
    )
    yield render_image(draw_chart(make_diameter_chart(result)), tr("Diameter classes"))
    if result.has_stands:
        yield (
            render_heading(tr("By stand"))
            + render_table(tabulate_stands(result), headers=2)
            + render_stand_targets(result)
        )
    yield from render_further_maps(result)
    yield render_trail_list(result)
    yield render_heading(tr("By species")) + render_table(tabulate_species(result), headers=2)
    if trees.estimated is not None:
        yield render_paragraph(tr("≈ marks a figure that rests on estimates. The notes give their sources and errors."))
    if field := survey.reading.field_of("VOLUME_FIELD"):
        yield render_paragraph(tr("The layer's own volumes are from “{field}”.", field=field))
    yield from (render_table(table) + "<p></p>" for table in result.tables[1:])
    cut = ~result.cutting_area.keep
    yield render_heading(tr("Tally of the trees to cut")) + render_paragraph(
        describe_class_rule(result.settings.class_width)
    )
    yield from _render_tally(result, result.cutting_area.planned & cut)
    if (result.dead & cut).any():
        yield render_heading(tr("Tally of dead trees")) + render_paragraph(
            tr("They are to be cut too, and are not counted above.")
        )
        yield from _render_tally(result, result.dead & cut, tr("Dead trees") + ". ")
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


def _render_tally(result: Result, trees: Array, whose: str = "") -> Iterator[str]:
    """The stems by species and class, and then their m³ where those are known."""
    stand, width = result.cutting_area.trees, result.settings.class_width
    yield from _split_wide_table(
        [[*row[:3], *(cell or "–" for cell in row[3:])] for row in tabulate_tally(stand, trees, width)]
    )
    if stand.volume is not None:
        header, *rows = tabulate_tally(stand, trees, width, of_volume=True)
        cubes = [
            [*row[:3], *("?" if cell is None else format_number(cell or None, 2) for cell in row[3:])] for row in rows
        ]
        yield render_heading(whose + volume_title(stand, trees))
        yield from _split_wide_table([header, *cubes])
        if rows[-1][-1] is None:
            yield render_paragraph(tr("A ? stands where some of the trees have no volume."))


def _split_wide_table(table: list[list[Any]]) -> Iterator[str]:
    for start in range(3, len(table[0]), _SPECIES_ACROSS):
        yield render_table([[*row[:3], *row[start : start + _SPECIES_ACROSS]] for row in table]) + "<p></p>"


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
    lengths, across = round_to_total(table.column("length_m"), 0).tolist(), min(_ACROSS, len(table.geometries))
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
