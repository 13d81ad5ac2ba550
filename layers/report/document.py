"""The report: one self-contained HTML file, or the same as a PDF."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ...core.basics.arrays import Array
from ...core.basics.monitor import Monitor
from ...core.basics.notice import Notice
from ...core.mensuration.tables import format_number
from ...core.mensuration.tally import class_rule, tally_table, volume_title
from ...i18n import tr
from ..basics.markup import notices_html, paragraph, table_html
from ..charts.of_marking import diameter_chart, growth_chart, guide_chart, height_chart, height_curves
from ..output.zone_layers import has_trail_lines, trail_sheet
from ..run.prospect import Prospect
from ..run.result import Result
from .first_page import FirstPage, asked_by_stand, further_maps
from .forest_list import forest_list
from .paper import heading_html, image_html, write_page
from .pictures import chart_image
from .tables import settings_table, species_table, stand_table

_SPECIES_ACROSS = 7  # columns of the tally that fit a page
_MAX_GUIDE_CHARTS = 6
_MAX_HEIGHT_CHARTS = 6
_ACROSS = 5  # trails in a row of the table


def write_report(result: Result, path: Path, monitor: Monitor) -> list[Notice]:
    """Writes the report as a PDF if the path ends in .pdf, and otherwise as HTML."""
    title = tr("Thinning plan") + ": " + result.survey.rows.name
    write_page(title, _sections(result, result.prospect(monitor.silent()), title), path, monitor)
    return []


def _sections(result: Result, prospect: Prospect, title: str) -> Iterator[str]:
    survey, trees = result.survey, result.cutting_area.trees
    # The reader knows nothing of the marking that was on the map before.
    untold = [] if result.settings["PREVIOUS_FIELD"] else result.change_notices
    first = FirstPage(title, result, [notice for notice in result.notices if notice not in untold])
    yield from first.sections()
    yield (
        heading_html(tr("Before and after"), new_page=True)
        + table_html(result.tables[0])
        + paragraph(result.hectare_base)
    )
    yield image_html(chart_image(diameter_chart(result)), tr("Diameter classes"))
    if result.has_stands:
        yield heading_html(tr("By stand")) + table_html(stand_table(result), headers=2) + asked_by_stand(result)
    yield from further_maps(result)
    yield trail_list(result)
    yield heading_html(tr("By species")) + table_html(species_table(result), headers=2)
    if trees.estimated is not None:
        yield paragraph(tr("≈ marks a figure that rests on estimates. The notes give their sources and errors."))
    if field := survey.reading.field_of("VOLUME_FIELD"):
        yield paragraph(tr("The layer's own volumes are from “{field}”.", field=field))
    yield from (table_html(table) + "<p></p>" for table in result.tables[1:])
    cut = ~result.cutting_area.keep
    yield heading_html(tr("Tally of the trees to cut")) + paragraph(class_rule(result.settings.class_width))
    yield from _tally(result, result.cutting_area.planned & cut)
    if (result.dead & cut).any():
        yield heading_html(tr("Tally of dead trees")) + paragraph(
            tr("They are to be cut too, and are not counted above.")
        )
        yield from _tally(result, result.dead & cut, tr("Dead trees") + ". ")
    for heading, lines in forest_list(result).items():
        rows = [[tr("Tree"), tr("Decision")], *([line.tree, line.text] for line in lines)]
        yield heading_html(f"{tr('From the forest')}. {heading}") + table_html(rows, align="left")
    yield growth_section(prospect)
    yield from _height_charts(result)
    for part in result.cutting_area.parts[:_MAX_GUIDE_CHARTS]:
        if chart := guide_chart(part.marking):
            yield heading_html(f"{tr('Thinning guide')} {part.name}") + image_html(
                chart_image(chart), tr("Thinning guide")
            )
    by_steps = result.cutting_area.by_steps
    yield heading_html(tr("Settings") if by_steps else tr("Settings that repeat the run"))
    yield table_html(settings_table(result), align="left")
    if by_steps:
        yield paragraph(
            tr(
                "This marking was reached by steps from an earlier one, so the settings alone do not repeat it. "
                "The saved project or GeoPackage reopens it tree for tree."
            )
        )
    if result.request.pins:
        yield paragraph(tr("Pins are not settings: to repeat this marking, open the QGIS project that holds them."))
    yield first.notes()


def _height_charts(result: Result) -> Iterator[str]:
    curves = height_curves(result)
    if curves:
        yield heading_html(tr("Height curves"), new_page=True)
    for title, curve in curves[:_MAX_HEIGHT_CHARTS]:
        yield heading_html(title) + image_html(chart_image(height_chart(curve)), title)
    if len(curves) > _MAX_HEIGHT_CHARTS:
        yield paragraph(tr("Height curves shown: {shown} of {count}.", shown=_MAX_HEIGHT_CHARTS, count=len(curves)))


def _tally(result: Result, trees: Array, whose: str = "") -> Iterator[str]:
    """The stems by species and class, and then their m³ where those are known."""
    stand, width = result.cutting_area.trees, result.settings.class_width
    yield from _across_pages(
        [[*row[:3], *(cell or "–" for cell in row[3:])] for row in tally_table(stand, trees, width)]
    )
    if stand.volume is not None:
        header, *rows = tally_table(stand, trees, width, of_volume=True)
        cubes = [
            [*row[:3], *("?" if cell is None else format_number(cell or None, 2) for cell in row[3:])] for row in rows
        ]
        yield heading_html(whose + volume_title(stand, trees))
        yield from _across_pages([header, *cubes])
        if rows[-1][-1] is None:
            yield paragraph(tr("A ? stands where some of the trees have no volume."))


def _across_pages(table: list[list[Any]]) -> Iterator[str]:
    for start in range(3, len(table[0]), _SPECIES_ACROSS):
        yield table_html([[*row[:3], *row[start : start + _SPECIES_ACROSS]] for row in table]) + "<p></p>"


def growth_section(prospect: Prospect) -> str:
    """The forecast with its limits, or why there is none. It is empty where no growth figure is given."""
    if not prospect.notices:
        return ""
    title, chart = tr("Growth forecast"), growth_chart(prospect)
    parts = [heading_html(title, new_page=chart is not None), notices_html(prospect.comparisons)]
    if chart is not None:
        parts.append(image_html(chart_image(chart), title))
    if prospect.table:
        parts.append(table_html(prospect.table) + "<p></p>")
    return "".join([*parts, notices_html(prospect.notes)])


def trail_list(result: Result) -> str:
    """The trails' names and lengths, and what the lines do not know. It is empty without trails."""
    if not has_trail_lines(result):
        return ""
    table = trail_sheet(result, in_metres=True)
    lengths, across = table.column("length_m"), min(_ACROSS, len(table.geometries))
    cells = [f"{name}: {format_number(length, 0)} {tr('m')}" for name, length in zip(table.column("name"), lengths)]
    cells += [""] * (-len(cells) % across)
    rows = [cells[start : start + across] for start in range(0, len(cells), across)]
    total = tr(
        "Trails: {count}, {length:.0f} m in all, {width:g} m wide.",
        count=len(lengths),
        length=sum(lengths),
        width=table.column("width_m")[0],
    )
    ground = tr("The plugin does not know slope or wet ground: check the trails on site.")
    winding = tr("A winding line is only as good as the trees' positions and the machine's GNSS.")
    return (
        heading_html(tr("Skid trails"))
        + table_html(rows, headers=0, align="left")
        + paragraph(f"{total} {ground} {winding}")
    )
