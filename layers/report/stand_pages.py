"""The report's pages on the stands: for each its map, its figures, its cut by species and its tally."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
from qgis.PyQt.QtGui import QImage

from ...core import Estimated
from ...core.basics.arrays import Array
from ...core.mensuration.composition import describe_composition
from ...core.mensuration.rounding import round_parts
from ...core.mensuration.tables import format_number, tabulate_crop_trees, tabulate_dead_trees
from ...core.mensuration.tally import describe_class_rule, tabulate_tally, volume_title
from ...core.model.species import cell_text, unify_species
from ...i18n import tr
from ..basics.markup import render_lines, render_table
from ..charts.marking_charts import make_diameter_chart
from ..output.style import list_legend_entries
from ..run.result import KEEP, Result
from ..run.trail_figures import tabulate_trails
from .paper import PAGE_WIDTH, render_heading, render_image
from .pictures import draw_chart, draw_stand_map
from .stand_tables import Totals, round_totals, tabulate_cut_by_species, tabulate_stand_figures, tabulate_stands

_MAX_PAGES = 20  # more stands than this get only their table and a joint tally
_MAX_GRADES = 10  # a quality field with more values is a measurement, and has no classes
_COLUMNS_ACROSS = 7  # of the tally, that fit a page
_LONG_TABLE = 20  # rows, which never fit under the map
_PAPER_MM = PAGE_WIDTH / 96 * 25.4  # a CSS pixel is a 96th of an inch


def render_stand_pages(result: Result) -> Iterator[str]:
    """The table of all stands if there are several, and then each stand from a new page."""
    area = result.cutting_area
    if not area.parts:
        return
    totals = round_totals([(part.marking.before, part.marking.cut, part.marking.after) for part in area.parts])
    if len(area.parts) > 1:
        yield render_heading(tr("By stand"), new_page=True) + render_table(tabulate_stands(result, totals), headers=2)
    if len(area.parts) > _MAX_PAGES:
        yield from _render_figures(result, round_totals([area.figures])[0])
        return
    for part, own in zip(area.parts, totals):
        view = result.of_stand(part)
        title = tr("Stand {name}", name=part.name) if result.has_stands and part.name else tr("The stand")
        if result.plots and result.constraints.polygons is None:
            title = tr("Plot {name}", name=part.name)
        yield render_heading(title, new_page=True) + _render_map(view, title)
        yield from _render_figures(view, own)


def _render_map(view: Result, title: str) -> str:
    image, scale = draw_stand_map(view, _PAPER_MM)
    notes = [tr("Scale 1:{scale} on A4 paper printed at full size.", scale=scale)]
    trails = view.constraints.trails
    if trails is not None and trails.landing is None:
        notes.append(tr("No landing is given, so no skidding direction is shown."))
    elif trails is not None and (gap := round(view.cutting_area.stand.boundary.distance(trails.landing))):
        notes.append(tr("The landing lies {metres} m from the stand's edge.", metres=gap))
    return _render_to_scale(image, title) + render_lines(" ".join(notes), _describe_legend(view))


def _render_to_scale(image: QImage, description: str) -> str:
    """The image, `PAGE_WIDTH` wide on any computer.

    A browser follows the style. Qt follows the attributes, which it takes for pixels of the screen even on paper.
    """
    width = round(PAGE_WIDTH * image.logicalDpiX() / 96)
    height = round(width * image.height() / image.width())
    size = f'style="width:{PAGE_WIDTH}px;height:auto" width="{width}" height="{height}"'
    return re.sub(r'width="\d+" height="\d+"', size, render_image(image, description), count=1)


def _describe_legend(view: Result) -> str:
    """Says how the legend's counts make the stems of the tables, where that is not plain."""
    planned, sentences = view.by_row(view.cutting_area.planned, False).astype(bool), []
    entries = list_legend_entries(view)
    kept = [(label, int((rows & planned).sum())) for label, status, rows in entries if status == KEEP]
    if len(kept := [each for each in kept if each[1]]) > 1:
        parts = " + ".join(f"{label} ({count})" for label, count in kept)
        sentences.append(
            tr("Stems after the thinning: {count} = {parts}.", count=sum(dict(kept).values()), parts=parts)
        )
    if others := [f"{label} ({count})" for label, _, rows in entries if (count := (rows & ~planned).sum())]:
        sentences.append(tr("On the map, but not among the planned living trees: {trees}.", trees=", ".join(others)))
    return " ".join(sentences)


def _render_figures(view: Result, totals: Totals) -> Iterator[str]:
    area = view.cutting_area
    yield render_lines(_describe_species_mix(view))
    if not area.keep[area.planned].all():
        yield render_heading(tr("The cut by species")) + render_table(tabulate_cut_by_species(view, totals), headers=2)
    if trails := tabulate_trails(view.constraints, area.parts):
        if view.narrowed_from is not None and len(trails) > 2:
            del trails[1]  # the length of all trails, also of those in other stands
        yield "<p></p>" + render_table(trails)
    notes, field = [view.hectare_base], view.survey.reading.field_of("VOLUME_FIELD")
    if field:
        notes.append(tr("The layer's own volumes are from “{field}”.", field=field))
    if area.trees.estimated is not None:
        notes.append(tr("≈ marks a figure that rests on estimates. The notes give their sources and errors."))
    figures = tabulate_stand_figures(view, totals)
    yield (
        render_heading(tr("Before and after"), new_page=len(figures) > _LONG_TABLE)
        + render_table(figures)
        + render_lines(" ".join(notes))
    )
    rivals = int((area.frees >= 0).sum())
    others = (
        tabulate_crop_trees(area.trees.diameter[area.crop], area.relief, rivals, area.stand.hectares),
        tabulate_dead_trees(area.trees, view.dead, area.keep),
    )
    yield from ("<p></p>" + render_table(table) for table in others if table)
    yield from _render_tallies(view)
    if view.narrowed_from is None:  # for each of several stands, it would take a further page
        yield render_image(draw_chart(make_diameter_chart(view)), tr("Diameter classes"))


def _describe_species_mix(view: Result) -> str:
    """The composition by volume, or by basal area where some tree has no volume. It is empty with no species."""
    area = view.cutting_area
    stand, keep, before = area.stand, area.keep[area.planned], area.figures[0]
    if not any(before.species):
        return ""
    amounts = stand.volume if before.volume and stand.volume is not None else stand.basal_area
    sign = "≈" if before.estimated & (Estimated.VOLUME if before.volume else Estimated.DIAMETER) else ""
    stages = {
        name: sign + describe_composition(stand, own) for name, own in (("before", amounts), ("after", amounts * keep))
    }
    if before.volume:
        return tr("Composition by the listed trees' volume. Before: {before}. After: {after}.", **stages)
    return tr("Composition by the listed trees' basal area. Before: {before}. After: {after}.", **stages)


def _render_tallies(view: Result) -> Iterator[str]:
    area, grades, field = view.cutting_area, None, view.settings["QUALITY_FIELD"]
    notes = [describe_class_rule(view.settings.class_width)]
    if field:
        cells = view.survey.select_columns("QUALITY_FIELD").cells(field)
        if len(set(map(cell_text, cells))) <= _MAX_GRADES:
            grades = unify_species(cells)  # their spellings vary in the same ways
            notes.append(tr("Each species is parted by the values of “{field}”.", field=field))
    if (living := area.planned & ~area.keep).any():
        yield render_heading(tr("Tally of the trees to cut")) + render_lines(" ".join(notes))
        yield from _render_tally(view, living, grades)
    if (dead := view.dead & ~area.keep).any():
        yield render_heading(tr("Tally of dead trees"))
        yield render_lines(tr("They are to be cut too, and are not counted above."))
        yield from _render_tally(view, dead, None, tr("Dead trees") + ". ")


def _render_tally(view: Result, trees: Array, grades: Array | None, whose: str = "") -> Iterator[str]:
    """The stems by species and class, and then their m³ where those are known."""
    stand, width = view.cutting_area.trees, view.settings.class_width
    stems = tabulate_tally(stand, trees, width, grades=grades)
    yield from _split_wide_table([[*row[:3], *(cell or "–" for cell in row[3:])] for row in stems])
    if stand.volume is None:
        return
    header, *rows = tabulate_tally(stand, trees, width, of_volume=True, grades=grades)
    exact = np.array([row[3:-1] for row in rows[:-1]], float)
    cubes = np.where(np.isnan(exact), np.nan, round_parts(np.nan_to_num(exact), 2))
    cubes = np.column_stack([cubes, cubes.sum(axis=1)])
    printed = [
        [*row[:3], *("?" if np.isnan(cell) else format_number(cell or None, 2) for cell in own)]
        for row, own in zip(rows, [*cubes, cubes.sum(axis=0)])
    ]
    yield render_heading(whose + volume_title(stand, trees))
    yield from _split_wide_table([header, *printed])
    if np.isnan(exact).any():
        yield render_lines(tr("A ? stands where some of the trees have no volume."))


def _split_wide_table(table: list[list[Any]]) -> Iterator[str]:
    """The table in pieces that fit the page. The column of totals never stands alone."""
    for columns in np.array_split(range(3, len(table[0])), -(-(len(table[0]) - 3) // _COLUMNS_ACROSS)):
        yield render_table([[*row[:3], *(row[column] for column in columns)] for row in table]) + "<p></p>"
