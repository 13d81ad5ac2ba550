"""The report on a checked marking."""

from __future__ import annotations

import datetime
from collections.abc import Iterator
from pathlib import Path

from ...core.basics.monitor import Monitor
from ...core.basics.notice import Level, Notice
from ...core.mensuration.tables import dead_tree_table, shown
from ...core.planning.inspection import kappa
from ...i18n import tr
from ..basics.markup import notices_html, paragraph, table_html
from ..charts.of_marking import diameter_chart
from ..output.checked_layer import checked_columns, difference_renderer
from ..run.checked import Checked
from .document import heading_html, image_html, maps_html, write_page
from .pictures import TreeLook, chart_image
from .tables import settings_table, species_table

_MAX_BREACHES = 2000


def write_check_report(checked: Checked, path: Path, monitor: Monitor) -> list[Notice]:
    """Writes the report as a PDF if the path ends in .pdf, and otherwise as HTML."""
    write_page(tr("Check of a marking") + ": " + checked.given.survey.rows.name, _sections(checked), path, monitor)
    return []


def _sections(checked: Checked) -> Iterator[str]:
    given, plan, inspection = checked.given, checked.plan, checked.inspection
    verdict, comparison = inspection.verdict, inspection.comparison
    others = [*checked.notices, *given.survey.questions, *given.survey.notices]
    others = [notice for notice in others if notice not in verdict + comparison]
    yield notices_html([*verdict, *(notice for notice in others if notice.level)])
    yield heading_html(tr("Beside the plugin's marking for the same basal area")) + notices_html(comparison)
    look = TreeLook(
        checked_columns(checked), lambda view, size: difference_renderer(checked, size, view.cutting_area.plot)
    )
    yield from maps_html(given, look)
    yield notices_html(notice for notice in others if not notice.level)
    yield heading_html(tr("The figures side by side"))
    yield from (table_html(table) + "<p></p>" for table in checked.tables)
    yield paragraph(given.hectare_base)
    if given.cutting_area.trees.estimated is not None:
        yield paragraph(tr("≈ marks a figure that rests on estimates. The first page gives their sources and errors."))
    if given.has_stands:
        yield heading_html(tr("By stand")) + table_html(_stand_table(checked), headers=2)
    none = Notice(tr("No trees stand too close, and none is marked against a rule."), Level.INFO)
    yield heading_html(tr("Breaches, tree by tree")) + notices_html(checked.first_breaches(_MAX_BREACHES) or [none])
    for title, result in ((tr("The checked marking"), given), (tr("The plugin's marking"), plan)):
        yield heading_html(title) + table_html(species_table(result), headers=2)
        if dead := dead_tree_table(result.cutting_area.trees, result.dead, result.cutting_area.keep):
            yield "<p></p>" + table_html(dead)
        yield image_html(chart_image(diameter_chart(result)), tr("Diameter classes"))
    yield heading_html(tr("Settings")) + table_html(settings_table(given), align="left")
    yield paragraph(tr("Made on {date}.", date=datetime.date.today().isoformat()))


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
            *(shown(each.kept_share if each else None, 1, 100) for each in (given, plan)),
            *(shown(each.close_pairs if each else None, 0) for each in (given, plan)),
            shown(None if plan is None else kappa(given.keep, plan.keep), 2),
            tr("yes") if holds else tr("NO"),
        ])  # fmt: skip
    return table
