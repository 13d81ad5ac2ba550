"""`plan`: a single stand, planned as a cutting area of one compartment."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, Callable

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.errors import PlanningError
from ..basics.monitor import Monitor
from ..basics.notice import Notice
from ..model.aside import Aside
from ..model.compartments import Compartment
from ..model.prescription import Prescription
from ..model.rules import Rules
from ..model.stand import Stand
from ..review.finding import renumber_findings
from ..solvers.problem import Solution
from ..solvers.problem_builder import Surroundings
from .cutting_area_planner import CuttingAreaPlanner
from .marking import Marking
from .outcome import Outcome
from .stand_planner import StandPlanner
from .start import Previous, choose_start
from .verdict import write_verdict


def plan(
    stand: Stand,
    prescription: Prescription | None = None,
    seed: int = 0,
    *,
    rules: Rules | None = None,
    previous: Previous | None = None,
    mend_only: bool = False,
    progress: Callable[[float], object] | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Marking:
    """Marks the stand. `progress` is told 0 to 1; when `cancelled` returns true, this raises `Cancelled`.

    Given the `previous` marking of the same trees, or its keep flags, it changes few of them. A changed method, type or
    species wish plans afresh. With `mend_only`, it changes only what the band, the spacing and the rules demand.
    """
    monitor, prescription = Monitor(progress, cancelled), prescription or Prescription()
    monitor.report(0)
    if len(stand.plots) > 1:
        raise PlanningError(tr("The trees are of several plots. Plan them with plan_area."))
    rules = (rules or Rules()).checked(len(stand))
    planner = _WholeStandPlanner(stand, [Compartment("", None, prescription)], seed, rules)
    area = planner.plan(choose_start(previous, mend_only, len(stand)), monitor)
    if area.parts:
        marking = area.parts[0].marking
    else:  # no tree counts, so the cutting area has no part, but a marking is still due
        empty = StandPlanner(stand.without(~area.planned), prescription, seed, rules.of_trees(area.planned))
        marking = empty.judge(Solution(np.zeros(0, bool)), monitor.silent(), Surroundings())
    remarks = sorted(area.outline_notices, key=lambda notice: notice.kind == "marked_afresh")
    marking = replace(marking, remarks=tuple(remarks))
    monitor.report(1)
    return WidenedMarking.of(marking, stand, area.aside) if area.aside and area.aside.trees.any() else marking


class _WholeStandPlanner(CuttingAreaPlanner):
    """Takes the stand as it is, with any unseen trees, reserve or ground that the caller has given it."""

    def _make_stand(self, index: int) -> Stand:
        return self._trees


@dataclass(frozen=True, eq=False)
class WidenedMarking(Marking):
    """A marking with the trees that were set aside put back in their places. Its figures still leave them out."""

    counted: Marking | None = None  # the marking without those trees
    places: Any = None  # where its trees are among all

    @classmethod
    def of(cls, inner: Marking, stand: Stand, aside: Aside) -> WidenedMarking:
        counted, none = np.flatnonzero(~aside.trees), np.zeros(len(stand), bool)

        def widened(values: Array, others: Array) -> Array:
            whole = others.copy()
            whole[counted] = values
            return whole

        fixed = replace(
            inner.fixed,
            keep=widened(inner.fixed.keep, aside.keep),
            cut=widened(inner.fixed.cut, ~aside.keep),
            crop=widened(inner.crop, none),
            on_trail=widened(inner.fixed.on_trail, none),
            reason=widened(inner.fixed.reason, aside.reason),
        )
        return replace(
            cls(*(getattr(inner, each.name) for each in fields(inner))),
            stand=stand,
            counted=inner,
            places=counted,
            remarks=(*inner.remarks, *aside.notices(stand)),
            keep=widened(inner.keep, aside.keep),
            reason=widened(inner.reason, aside.reason),
            fixed=fixed,
            frees=widened(np.append(counted, -1)[inner.frees], np.full(len(stand), -1)),
        )

    @cached_property
    def notices(self) -> list[Notice]:
        return [*renumber_findings(write_verdict(self.of_counted_trees, self.ways_out), self.places), *self.remarks]

    @property
    def of_counted_trees(self) -> Outcome:
        return self.counted or self
