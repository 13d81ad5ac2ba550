"""The report on a checked marking."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from ...core.basics.monitor import Monitor
from ...core.basics.notice import Level, Notice
from ...core.mensuration.tables import format_number, tabulate_dead_trees
from ...core.planning.inspection import compute_kappa
from ...i18n import tr
from ..basics.markup import render_notices, render_paragraph, render_table
from ..charts.marking_charts import make_diameter_chart
from ..output.checked_layer import build_checked_columns, make_difference_renderer
from ..run.checked import Checked
from .appendix import render_appendix
from .document import list_forecast_warnings, render_growth_section, render_trail_list
from .first_page import FirstPage, render_further_maps
from .paper import is_printed, render_heading, render_image, write_page
from .pictures import TreeLook, draw_chart
from .prescription import render_stand_targets
from .report_tables import tabulate_species

_MAX_BREACHES = 2000


def write_check_report(checked: Checked, path: Path, monitor: Monitor) -> list[Notice]:
    """Writes the report as a PDF if the path ends in .pdf, and otherwise as HTML."""
    title = tr("Check of a marking")
    write_page(title, _render_sections(checked, title, is_printed(path)), path, monitor)
    return []


def _render_sections(checked: Checked, title: str, printed: bool) -> Iterator[str]:
    given, plan, comparison = checked.given, checked.plan, checked.inspection.comparison
    look = TreeLook(
        build_checked_columns(checked),
        lambda view, size: make_difference_renderer(checked, size, view.cutting_area.plot),
    )
    notices = [notice for notice in checked.notices if notice not in comparison]
    first = FirstPage(title, given, notices + list_forecast_warnings(checked.prospect), look)
    yield from first.sections()
    yield render_heading(tr("Beside the plugin's marking for the same basal area"), new_page=True)
    yield render_notices(comparison)
    yield render_heading(tr("The figures side by side"))
    yield from (render_table(table) + "<p></p>" for table in checked.tables)
    yield render_paragraph(given.hectare_base)
    if given.cutting_area.trees.estimated is not None:
        yield render_paragraph(tr("≈ marks a figure that rests on estimates. The notes give their sources and errors."))
    if given.has_stands:
        yield (
            render_heading(tr("By stand"))
            + render_table(_tabulate_stands(checked), headers=2)
            + render_stand_targets(given)
        )
    yield from render_further_maps(given, look)
    yield render_trail_list(given)
    none = Notice.of("no_breaches", "No trees stand too close, and none is marked against a rule.", Level.INFO)
    yield render_heading(tr("Breaches, tree by tree")) + render_notices(
        checked.describe_first_breaches(_MAX_BREACHES) or [none]
    )
    for whose, result in ((tr("The checked marking"), given), (tr("The plugin's marking"), plan)):
        yield render_heading(whose) + render_table(tabulate_species(result), headers=2)
        if dead := tabulate_dead_trees(result.cutting_area.trees, result.dead, result.cutting_area.keep):
            yield "<p></p>" + render_table(dead)
        yield render_image(draw_chart(make_diameter_chart(result)), tr("Diameter classes"))
    yield render_growth_section(checked.prospect)
    yield from render_appendix(given, first.all_notices, printed)


def _tabulate_stands(checked: Checked) -> list[list[str]]:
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
            format_number(None if plan is None else compute_kappa(given.keep, plan.keep), 2),
            tr("yes") if holds else tr("NO"),
        ])  # fmt: skip
    return table
