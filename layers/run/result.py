"""A marking, mapped back onto every row of the layer."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...core import AreaMarking, Finding, Reason
from ...core.basics.arrays import Array
from ...core.basics.monitor import Monitor
from ...core.basics.notice import Level, Notice
from ...core.fieldwork.walking_order import order_walk_by_stand
from ...core.geometry.neighbours import measure_nearest_distances
from ...core.mensuration.figures import measure_cut
from ...core.mensuration.tables import (
    tabulate_composition,
    tabulate_crop_trees,
    tabulate_dead_trees,
    tabulate_figures,
    tabulate_timber,
)
from ...core.model.species import cell_text
from ...core.planning.cutting_area_marking import CompartmentMarking
from ...core.review.finding import Notices, downgrade_headline, select_open_findings
from ...core.trails.trail_notices import (
    report_obstacles,
    report_slopes,
    report_trees_left_aside,
    report_unjoined_lines,
    report_winding_savings,
)
from ...i18n import tr
from ..options.settings import Settings
from ..reading.constraints import NO_BUFFER, Constraints
from ..reading.survey import Survey
from .field_decisions import Baseline, FieldDecisions
from .prospect import Prospect, forecast_prospect
from .request import Request
from .trail_figures import tabulate_trails

KEEP, CUT, SKIPPED = "keep", "cut", "skipped"


@dataclass(frozen=True, eq=False)
class Result:
    """The outcome of a run: the marking of the cutting area, with its request, survey and constraints."""

    request: Request
    survey: Survey
    constraints: Constraints
    cutting_area: AreaMarking
    remarks: list[Notice]  # notices about the settings and the other layers
    narrowed_from: Result | None = None
    changed: Array | None = None  # a mask of the trees whose mark differs from the marking before, if there was one
    mended: Array | None = None  # with MEND_ONLY, a mask of those whose mark differs from that in PREVIOUS_FIELD
    baseline: Baseline | None = None  # while only pins have changed since packages were taken back
    record: dict[str, Any] | None = None  # that it was opened from, while it stands apart from its sources
    saved_reason: Array | None = None  # for each row of a plan that was opened
    has_lost_targets: bool = False  # an earlier release saved it, and its stands or guide are changed or missing
    _forecast: list[Prospect] = field(default_factory=list, init=False)  # once it is worked out

    @property
    def whole(self) -> Result:
        """The result for all plots."""
        return self.narrowed_from or self

    @cached_property
    def plots(self) -> list[str]:
        """The names of the plots that are planned alone, if there are several."""
        return list(dict.fromkeys(each.plot for each in self.cutting_area.compartments if each.plot is not None))

    def of_plot(self, plot: str) -> Result:
        """Narrows the figures, the verdict and the shapes to one plot. Every row keeps its marks."""
        return replace(self, cutting_area=self.cutting_area.of_plot(plot), narrowed_from=self)

    def of_stand(self, part: CompartmentMarking) -> Result:
        """As `of_plot`, for one stand. The only stand keeps the skipped rows in view."""
        if len(self.cutting_area.compartments) == 1:
            return self
        return replace(self, cutting_area=self.cutting_area.of_stand(part.index), narrowed_from=self.whole)

    @cached_property
    def in_view(self) -> Array:
        """A mask of the rows of the plot or the stand that the result is narrowed to, or of all rows."""
        survey, plot = self.survey, self.cutting_area.plot
        if self.cutting_area.compartment is not None:
            return self.by_row(self.cutting_area.decided, False).astype(bool)
        if plot is None:
            return np.ones(len(survey.rows), bool)
        own = np.asarray(survey.stand.plot == plot)
        rows, skipped = np.zeros(len(survey.rows), bool), np.flatnonzero(survey.skip_reason != "")
        if plot_field := survey.reading.field_of("PLOT_FIELD"):
            cells = survey.rows.column(plot_field)
            label = cell_text(cells[survey.row_of_tree[own.argmax()]])
            rows[skipped] = [cell_text(cells[row]) == label for row in skipped]
        rows[survey.row_of_tree] = own
        return rows

    @property
    def settings(self) -> Settings:
        return self.request.settings

    @cached_property
    def crew_decisions(self) -> FieldDecisions:
        if self.narrowed_from is not None:
            return self.narrowed_from.crew_decisions
        return FieldDecisions.of(self.request.pins, self.survey)

    @cached_property
    def _standing(self) -> Array:
        """A mask of the trees that are kept or cut."""
        return self.cutting_area.decided & (self.cutting_area.reason != Reason.NOT_FOUND.value)

    @property
    def _felled(self) -> Array:
        return self._standing & ~self.cutting_area.keep

    @cached_property
    def status(self) -> Array:
        """KEEP, CUT or SKIPPED for each row of the layer."""
        if self.narrowed_from is not None:
            return self.narrowed_from.status
        words = np.array([CUT, KEEP, SKIPPED], object)
        return self.by_row(words[np.where(self._standing, self.cutting_area.keep, 2)], SKIPPED)

    @cached_property
    def reason(self) -> Array:
        """The code of the reason for each row's status."""
        if self.narrowed_from is not None:
            return self.narrowed_from.reason
        if self.saved_reason is not None:
            return self.saved_reason
        return self.by_row(self.cutting_area.reason, self.survey.skip_reason)

    @cached_property
    def _rows_by_mark(self) -> Counter[tuple[str, str]]:
        return Counter(zip(self.status[self.in_view].tolist(), self.reason[self.in_view].tolist()))

    def count(self, status: str | None = None, reasons: Collection[str] | None = None) -> int:
        """Counts the rows in view that have this status and one of these reasons. None stands for any."""
        return sum(
            rows
            for (its_status, reason), rows in self._rows_by_mark.items()
            if status in (None, its_status) and (reasons is None or reason in reasons)
        )

    @cached_property
    def stand_names(self) -> Array:
        """The name of each row's stand, or None where it has none."""
        if self.narrowed_from is not None:
            return self.narrowed_from.stand_names
        names = np.array([*(each.name or None for each in self.cutting_area.compartments), None], object)
        return self.by_row(names[np.where(self.cutting_area.decided, self.cutting_area.home, -1)])

    @property
    def has_crop_trees(self) -> bool:
        """Whether the layers get the fields and symbols of crop trees."""
        return self.settings.method.frees_crop_trees or bool(self.whole.cutting_area.crop.any())

    @cached_property
    def marks(self) -> dict[str, tuple[type, Array]]:
        """The output fields that change from one marking to the next: each one's type, and its value for each row."""
        if self.narrowed_from is not None:
            return self.narrowed_from.marks
        marks: dict[str, tuple[type, Array]] = {"status": (str, self.status), "reason": (str, self.reason)}
        if self.has_crop_trees:
            numbers = np.append(np.array(self.survey.numbers, object)[self.survey.row_of_tree], [None])
            marks["crop_tree"] = int, self.by_row(self.cutting_area.crop.astype(int), 0)
            marks["frees"] = str, self.by_row(numbers[self.cutting_area.frees])
        if self.constraints.trails is not None:
            marks["unreached"] = int, self.by_row((self.constraints.trails.beyond_reach & self._felled).astype(int), 0)
        return {**marks, **self.crew_decisions.marks}

    @cached_property
    def timber(self) -> dict[str, tuple[type, Array]]:
        """The output fields of heights, volumes and values, as far as any are known, in the form of `marks`."""
        trees, fields = self.cutting_area.trees, {}
        for name, values, decimals in (
            ("h_used_m", trees.height, 2),
            ("v_used_m3", trees.volume, 6),
            ("value_est", trees.value, 4),
        ):
            if values is not None:
                fields[name] = float, self.by_row(np.where(np.isnan(values), None, np.round(values, decimals)))
        if trees.estimated is None:
            return dict(fields)
        words = [",".join(letter for bit, letter in enumerate("dhv") if flags >> bit & 1) or None for flags in range(8)]
        return {**fields, "estimated": (str, self.by_row(np.array(words, object)[trees.estimated]))}

    def summarise(self, monitor: Monitor) -> None:
        """Works out the costly properties now, so that the main thread finds them ready."""
        for name in ("status", "reason", "stand_names", "marks", "notices", "tables"):
            monitor.check()
            getattr(self, name)
        self.survey.lower_storey  # noqa: B018  # for the panel's mends

    def prospect(self, monitor: Monitor) -> Prospect:
        """The growth forecast. It is costly, so `summarise` leaves it until it is asked for."""
        if not self._forecast:
            markings = {tr("This plan"): self.cutting_area}
            self._forecast.append(forecast_prospect(self.survey, self.settings, markings, monitor))
        return self._forecast[0]

    def by_row(self, values: Array, fill: object = None) -> Array:
        """Turns one value for each tree into one for each row. The rows that are no trees get `fill`."""
        spread = np.full(len(self.survey.rows), fill, object)
        spread[self.survey.row_of_tree] = values
        return spread

    def walking_order(self, chosen: Array, monitor: Monitor) -> Array:
        """Returns the `chosen` trees, as indexes into the survey's stand, in the order in which to visit them."""
        trees = np.flatnonzero(chosen)
        return trees[order_walk_by_stand(self.survey.stand.xy[trees], self.cutting_area.home[trees], monitor)]

    @cached_property
    def notices(self) -> Notices:
        """What to tell the user about the marking, with the verdict first."""
        if self.has_lost_targets:
            unjudged = Notice.of(
                "targets_lost",
                "The marking is as it was saved. It is not checked, and figures per hectare may be off, because the "
                "stands or the guide that it was made for are changed or missing.",
            )
            return Notices([unjudged])
        pinned = self.count(reasons=[Reason.PINNED.value])
        pinned -= sum(
            bool(said.outcome and self.in_view[row] and self.reason[row] == Reason.PINNED)
            for row, said in self.crew_decisions.by_row.items()
        )
        verdict, *others = self.cutting_area.notices
        verdict = verdict.followed_by(self.crew_decisions.describe_part_in_failure(self.cutting_area))
        notices = (
            downgrade_headline([verdict, *self.trail_notices, *self.crew_decisions.notices(self.cutting_area)]) + others
        )
        notices += self.outside_notices
        notices += sorted(self.other_remarks, key=lambda notice: -notice.level)
        if pinned:
            notices.append(Notice.of("pinned", "Trees pinned by hand: {count}.", Level.INFO, count=pinned))
        notices += self.change_notices
        if caveat := self.settings.method.caveat():
            notices.append(Notice(caveat, Level.INFO, kind="method_caveat"))
        return Notices(notices)

    @property
    def outside_notices(self) -> list[Notice]:
        outside = self.count(reasons=[Reason.OUTSIDE_STANDS.value])
        if not outside:
            return []
        return [Notice.of("outside_stands", "Trees outside every stand, which are skipped: {count}.", count=outside)]

    @property
    def open_notices(self) -> list[Finding]:
        """What an inspector would object to in the marking. These are among `notices` too."""
        return select_open_findings(self.notices)

    @cached_property
    def trail_notices(self) -> list[Notice]:
        """Where keep-zones protect nothing, where the trails are not open, and what they do not reach."""
        unprotected: list[Notice] = [Finding.on(np.empty(0), each) for each in self.remarks if each.kind == NO_BUFFER]
        trails, marked, storey = self.constraints.trails, self.cutting_area, self.constraints.rules.lower_storey
        if trails is None:
            return unprotected
        saplings = marked.reason == Reason.UNDERGROWTH.value  # a machine drives over those
        if storey is not None:
            saplings &= ~storey
        return [
            *unprotected,
            *report_obstacles(trails, self._standing & marked.keep & ~saplings, marked.decided),
            *report_slopes(trails, marked.trees),
            *report_unjoined_lines(trails),
            *report_trees_left_aside(trails, self._felled, ~self.whole.cutting_area.decided),
        ]

    @property
    def other_remarks(self) -> list[Notice]:
        """The remarks that are not among `trail_notices`."""
        return [notice for notice in self.remarks if notice.kind != NO_BUFFER]

    @property
    def winding_notices(self) -> list[Notice]:
        """What winding saved. A network has no straight twin, and a trail round a top may still meet its stem."""
        trails, marked = self.constraints.trails, self.cutting_area
        if trails is None or trails.haul is not None or any(part.marking.stand.has_tops for part in marked.parts):
            return []
        protected = np.zeros(len(marked.trees), bool)
        for part in marked.parts:
            protected[part.trees] = part.marking.fixed.keep
        return report_winding_savings(trails, marked.trees, marked.planned, protected)

    @property
    def change_notices(self) -> list[Notice]:
        """Says how many trees differ from the marking before, if there was one."""
        if self.mended is not None:
            notice = Notice.of(
                "trees_changed",
                "Trees changed from the marking in “{field}”: {count}.",
                Level.INFO,
                field=self.settings["PREVIOUS_FIELD"],
                count=int(self.mended.sum()),
            )
            return [notice]
        if self.changed is None:
            return []
        return [Notice.of("trees_changed", "Trees changed: {count}.", Level.INFO, count=int(self.changed.sum()))]

    @cached_property
    def tables(self) -> list[list[list[str]]]:
        """The table of figures, then those of any timber, trails, crop trees, species mix and dead trees."""
        planned = self.cutting_area
        crop_trees = tabulate_crop_trees(
            planned.trees.diameter[planned.crop],
            planned.relief,
            int((planned.frees >= 0).sum()),
            planned.stand.hectares,
        )
        timber = tabulate_timber(
            *planned.figures,
            None
            if "trail" not in self.constraints.zones
            else measure_cut(planned.stand, planned.cut_on_trails[planned.planned], planned.keep[planned.planned]),
            self.settings["CURRENCY"],
        )
        dead = tabulate_dead_trees(planned.trees, self.dead, planned.keep)
        trails, mix = tabulate_trails(self.constraints, planned.parts), tabulate_composition(*planned.figures)
        tables = tabulate_figures(*planned.figures), timber, trails, crop_trees, mix, dead
        return [table for table in tables if table]

    @cached_property
    def dead(self) -> Array:
        """A mask of the dead trees that stand in the planned stands."""
        return self._standing & ~self.survey.stand.alive

    @property
    def has_stands(self) -> bool:
        """Whether the trees are planned by polygon or by plot, so that the layers get the field of stand names."""
        return self.constraints.polygons is not None or len(self.survey.stand.plots) > 1

    @cached_property
    def nearest_distances(self) -> tuple[Array, Array]:
        """Each planned tree's distance in metres to its nearest neighbour, and the same among the kept trees alone."""
        xy = self.cutting_area.stand.xy_apart
        return measure_nearest_distances(xy), measure_nearest_distances(
            xy[self.cutting_area.keep[self.cutting_area.planned]]
        )

    @property
    def hectare_base(self) -> str:
        """A sentence that says which ground the per-hectare figures rest on."""
        ground = self.cutting_area.stand.ground
        if not ground.hectares:
            return tr("The trees span no ground, so there are no per-hectare figures.")
        if ground.drawn:
            return tr(
                "Per-hectare figures rest on {area:.3f} ha, the polygons of the planned stands.", area=ground.hectares
            )
        if not ground.error:
            return tr("Per-hectare figures rest on {area:.3f} ha, the plot area that you gave.", area=ground.hectares)
        return tr(
            "Per-hectare figures rest on about {area:.3f} ha, estimated from the trees (likely error {error:.0f}%).",
            area=ground.hectares,
            error=100 * ground.error,
        )
