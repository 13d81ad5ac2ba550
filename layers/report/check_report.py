"""The report on a checked marking."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from ...core.basics.monitor import Monitor
from ...core.basics.notice import Level, Notice
from ...core.mensuration.tables import dead_tree_table, format_number
from ...core.planning.inspection import kappa
from ...i18n import tr
from ..basics.markup import notices_html, paragraph, table_html
from ..charts.of_marking import diameter_chart
from ..output.checked_layer import checked_columns, difference_renderer
from ..run.checked import Checked
from .document import growth_section, trail_list
from .first_page import FirstPage, asked_by_stand, further_maps
from .paper import heading_html, image_html, write_page
from .pictures import TreeLook, chart_image
from .tables import settings_table, species_table

_MAX_BREACHES = 2000


def write_check_report(checked: Checked, path: Path, monitor: Monitor) -> list[Notice]:
    """Writes the report as a PDF if the path ends in .pdf, and otherwise as HTML."""
    title = tr("Check of a marking") + ": " + checked.given.survey.rows.name
    write_page(title, _sections(checked, title), path, monitor)
    return []


def _sections(checked: Checked, title: str) -> Iterator[str]:
    given, plan, comparison = checked.given, checked.plan, checked.inspection.comparison
    look = TreeLook(
        checked_columns(checked), lambda view, size: difference_renderer(checked, size, view.cutting_area.plot)
    )
    first = FirstPage(title, given, [notice for notice in checked.notices if notice not in comparison], look)
    yield from first.sections()
    yield heading_html(tr("Beside the plugin's marking for the same basal area"), new_page=True)
    yield notices_html(comparison)
    yield heading_html(tr("The figures side by side"))
    yield from (table_html(table) + "<p></p>" for table in checked.tables)
    yield paragraph(given.hectare_base)
    if given.cutting_area.trees.estimated is not None:
        yield paragraph(tr("≈ marks a figure that rests on estimates. The notes give their sources and errors."))
    if given.has_stands:
        yield heading_html(tr("By stand")) + table_html(_stand_table(checked), headers=2) + asked_by_stand(given)
    yield from further_maps(given, look)
    yield trail_list(given)
    none = Notice.of("no_breaches", "No trees stand too close, and none is marked against a rule.", Level.INFO)
    yield heading_html(tr("Breaches, tree by tree")) + notices_html(checked.first_breaches(_MAX_BREACHES) or [none])
    for whose, result in ((tr("The checked marking"), given), (tr("The plugin's marking"), plan)):
        yield heading_html(whose) + table_html(species_table(result), headers=2)
        if dead := dead_tree_table(result.cutting_area.trees, result.dead, result.cutting_area.keep):
            yield "<p></p>" + table_html(dead)
        yield image_html(chart_image(diameter_chart(result)), tr("Diameter classes"))
    yield growth_section(checked.prospect)
    yield heading_html(tr("Settings")) + table_html(settings_table(given), align="left")
    yield first.notes()


def _stand_table(checked: Checked) -> list[list[str]]:
    inspection, sides = checked.inspection, [tr("Checked"), tr("Plugin")]
    plans = {part.index: part.marking for part in inspection.plan.parts}
    table = [
        [tr("Stand"), tr("Basal area kept, %"), "", tr("Pairs too close"), "", tr("Agreement"), tr("Passes")],
        ["", *sides, *sides, "", ""],
    ]
    for part, holds in zip(inspection.marking.parts, inspection.holding):
        given, plan = part.marking, plans.get(part.index)
        table.append([
            part.name,
            *(format_number(each.kept_share if each else None, 1, 100) for each in (given, plan)),
            *(format_number(each.close_pairs if each else None, 0) for each in (given, plan)),
            format_number(None if plan is None else kappa(given.keep, plan.keep), 2),
            tr("yes") if holds else tr("NO"),
        ])  # fmt: skip
    return table
