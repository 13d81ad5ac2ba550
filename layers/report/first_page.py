"""The page that gets signed: the heading, the prescription, what is cut, the map and what is open."""

from __future__ import annotations

import datetime
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from html import escape

import numpy as np

from ...core import Estimated
from ...core.basics.notice import Level, Notice, format_list
from ...core.mensuration.tables import estimate_prefix, format_number
from ...core.review.finding import Notices
from ...i18n import tr
from ..basics.markup import render_lines, render_notices, render_paragraph, render_table
from ..run.result import Result
from .balance import tabulate_balance
from .paper import PAGE_WIDTH, choose_fitting_page, render_img_tag
from .pictures import WIDTH, TreeLook, draw_map
from .prescription import describe_prescription

_LEAST_MAP = 260  # CSS pixels of height, which findings do not take from the map
_AROUND_MAP = 40  # its margins, and some to spare
_MAX_PLOT_MAPS = 12
# The kinds of notice that change what the signature stands for.
_CAVEATS = (
    "seen_from_above", "listed_trees_bear_the_cut", "slope_unchecked", "terrain_coarse", "terrain_rough",
    "terrain_unit_assumed",
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class FirstPage:
    """The first page of a report."""

    title: str
    result: Result
    notices: list[Notice]  # the verdict first
    check_look: TreeLook | None = None  # only for a marking that is checked, and so was made by no method

    def sections(self) -> list[str]:
        """Gives the map the room that the text leaves. Findings that would crowd it out are only counted."""
        head = self._render_head()
        versions = (head + self._foot(count) for count in range(min(len(self._open), 20), -1, -1))
        page, room = choose_fitting_page(self.title, versions, _LEAST_MAP + _AROUND_MAP)
        return [*head, self._map(max(room - _AROUND_MAP, _LEAST_MAP / 2)), *page[len(head) :]]

    @cached_property
    def all_notices(self) -> Notices:
        """The verdict and every other notice, for the notes at the end."""
        survey = self.result.survey
        return Notices([*self.notices, *self.result.open_notices, *survey.questions, *survey.notices])

    @cached_property
    def _caveats(self) -> list[Notice]:
        return self.all_notices.find(*_CAVEATS)

    @cached_property
    def _open(self) -> Notices:
        """Every problem, question, finding and other warning, in that order, less the caveats."""
        notices, result = self.all_notices, self.result
        doubted = [notices.headline] if notices.headline.level == Level.WARNING else []
        points = [*notices.problems, *doubted, *result.survey.questions, *result.open_notices, *notices.warnings]
        return Notices(points).omit(self._caveats)

    def _render_head(self) -> list[str]:
        result, verdict = self.result, self.all_notices.headline
        if self._open and verdict.level == Level.GOOD:
            verdict = replace(verdict, level=Level.INFO)
        return [
            _render_order_heading(result.settings["ORDER_HEADING"]),
            _render_subheading(tr("Prescription")),
            render_lines(describe_prescription(result, with_method=self.check_look is None)),
            _render_subheading(tr("What is cut and what stays")),
            _render_balance(result),
            render_lines(" ".join([_describe_stocking(result), _describe_value(result)]).strip()),
            render_notices([] if verdict in self._open else [verdict]),
        ]

    def _foot(self, count: int) -> list[str]:
        """What stands under the map, with the first `count` of the open points."""
        points = [*self._open[:count], *self._caveats]
        if count < len(self._open):
            text = tr("Further open points, in the notes at the end: {count}.", count=len(self._open) - count)
            points.append(Notice(text))
        today = datetime.date.today()
        made = tr("Made on {year}-{month:02}-{day:02}.", year=today.year, month=today.month, day=today.day)
        signers = [tr("Marked by"), tr("Checked by"), *([tr("Received by")] if self.check_look is None else [])]
        return [
            _render_subheading(tr("What is open")),
            render_notices(points) or render_lines(tr("No open points.")),
            render_lines(_describe_estimates(self.result)),
            _render_form(
                [[(who, "_" * 26), (tr("Date"), "_" * 12), (tr("Signature"), "_" * 16)] for who in signers], 6
            ),
            render_lines(f"{made} {tr('This is no official form.')}"),
        ]

    def _map(self, room: float) -> str:
        if plots := _list_overlapping_plots(self.result):
            return _render_plot_maps(self.result, plots[:2], self.check_look, room)
        image = draw_map(self.result, look=self.check_look, room=room * WIDTH / PAGE_WIDTH)
        return f"<p>{render_img_tag(image, tr('Map'), room)}</p>"


def render_further_maps(result: Result, look: TreeLook | None = None) -> Iterator[str]:
    """Of plots that lie over each other, the maps that the first page has no room for."""
    plots = _list_overlapping_plots(result)
    if plots:
        text = tr(
            "The plots lie over each other, so each has its own map. Shown: {shown} of {plots}.",
            shown=len(plots),
            plots=len(result.plots),
        )
        yield render_paragraph(text)
    for start in range(2, len(plots), 2):
        yield _render_plot_maps(result, plots[start : start + 2], look, np.inf)


def _list_overlapping_plots(result: Result) -> list[str]:
    if not result.survey.stand.plots_overlap:
        return []
    compartments = result.cutting_area.compartments
    return list(dict.fromkeys(str(compartments[part.index].plot) for part in result.cutting_area.parts))[
        :_MAX_PLOT_MAPS
    ]


def _render_plot_maps(result: Result, plots: list[str], look: TreeLook | None, room: float) -> str:
    maps = []
    for plot in plots:
        name = tr("Plot {name}", name=plot)
        maps.append(render_img_tag(draw_map(result.of_plot(plot), WIDTH // 2 - 20, name, look), name, room))
    return f"<p>{' '.join(maps)}</p>"


def _render_order_heading(typed: str) -> str:
    """The lines of `label: value`, two abreast. A label with no value gets a blank to fill in."""
    lines = [line.partition(":") for line in typed.splitlines() if line.strip()]
    labels = tr("Owner"), tr("Forest district"), tr("Compartment"), tr("Felling type"), tr("Contractor")
    fields = [
        (label.strip(), value.strip() or "_" * 30 * len(colon))
        for label, colon, value in lines or [(label, ":", "") for label in labels]
    ]
    return _render_form([fields[start : start + 2] for start in range(0, len(fields), 2)], 3)


def _render_balance(result: Result) -> str:
    table = render_table(tabulate_balance(result)).replace('cellpadding="3"', 'cellpadding="2"')
    for total in (tr("Cut in all"), tr("Staying in all"), tr("Total")):
        first_cell = f'<td colspan="1" align="left">{escape(total)}</td>'
        table = table.replace(f"<tr>{first_cell}", f'<tr style="font-weight:bold">{first_cell}')
    return table


def _describe_stocking(result: Result) -> str:
    area, (before, cut, after) = result.cutting_area, result.cutting_area.figures
    if not before.basal_area_per_ha:
        return ""
    sign = "≈" if before.unseen_per_ha else estimate_prefix(area.trees, area.planned, Estimated.DIAMETER)
    return tr(
        "Basal area {before} → {after} m²/ha, on {hectares} ha.",
        before=sign + format_number(before.basal_area_per_ha, 1),
        after=("≈" if cut.trail_loss_per_ha else sign) + format_number(after.basal_area_per_ha, 1),
        hectares=("≈" if area.stand.ground.error else "") + format_number(area.stand.hectares, 2),
    )


def _describe_value(result: Result) -> str:
    cut = result.cutting_area.figures[1]
    if cut.value is None:
        return ""
    value = ("≈" if cut.estimated & Estimated.VOLUME else "") + format_number(cut.value, 0)
    text = tr("The living trees to cut are worth {value}.", value=f"{value}\xa0{result.settings['CURRENCY']}".strip())
    return text + (" " + tr("Stems with no price: {count}.", count=cut.unpriced) if cut.unpriced else "")


def _describe_estimates(result: Result) -> str:
    names = {Estimated.DIAMETER: tr("diameters"), Estimated.HEIGHT: tr("heights"), Estimated.VOLUME: tr("volumes")}
    estimated = [name for flag, name in names.items() if result.cutting_area.figures[0].estimated & flag]
    if not estimated:
        return ""
    return tr(
        "Estimated, wholly or in part: {names}. The notes give the sources and errors.", names=format_list(estimated)
    )


def _render_subheading(text: str) -> str:
    return f"<h3>{escape(text)}</h3>"


def _render_form(rows: list[list[tuple[str, str]]], padding: int) -> str:
    """Rows of labels, each with its value or blank."""
    cells = ["".join(f"<td>{escape(label)}</td><td>{escape(value)}</td>" for label, value in row) for row in rows]
    lines = "".join(f"<tr>{row}</tr>" for row in cells)
    return f'<table class="form" width="100%" cellpadding="{padding}">{lines}</table>'
