"""Plans a cutting area stand by stand, with the spacing held across their borders."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Callable

import numpy as np

from ..basics.arrays import Array
from ..basics.errors import PlanningError
from ..basics.monitor import Monitor
from ..geometry.neighbours import shortfall_to
from ..model.aside import Aside, set_aside
from ..model.compartments import Compartment, boxes_meeting, members, without_overlaps
from ..model.prescription import Method
from ..model.rules import Rules
from ..model.stand import Stand
from ..solvers.problem import Solution
from ..solvers.problem_builder import Surroundings
from .check import check
from .cutting_area_marking import AreaMarking, CompartmentMarking
from .stand_planner import StandPlanner

_CROP_TREE_REACH = 15.0  # metres within which a neighbouring stand's crop trees keep ours away


def plan_area(
    trees: Stand,
    compartments: Sequence[Compartment],
    seed: int = 0,
    *,
    rules: Rules | None = None,
    previous: AreaMarking | None = None,
    progress: Callable[[float], object] | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> AreaMarking:
    """Marks each compartment as `plan` does, and holds the spacing across their borders.

    Those that cannot be planned are listed in `refused`. If all are refused, this raises `PlanningError`.
    """
    monitor, planner = Monitor(progress, cancelled), CuttingAreaPlanner(trees, compartments, seed, rules or Rules())
    if previous is not None:
        planner.start_from(*previous.solution)
    planner.solve(monitor.part(0, 0.9))
    return planner.judge(monitor.part(0.9, 1))


class CuttingAreaPlanner:
    """Plans the stands of a cutting area: call `solve` or `start_from`, or both, and then `judge`.

    It holds one stand's problem at a time, so working memory follows the largest stand.
    """

    def __init__(
        self, trees: Stand, compartments: Sequence[Compartment], seed: int, rules: Rules, crop: Array | None = None
    ) -> None:
        """`crop` holds the crop trees of a stored marking, which are then not chosen again."""
        rules.require_length(len(trees))
        self._trees = trees
        self._compartments, self._notices = without_overlaps(compartments)
        self._members = members(self._compartments, trees.xy)
        self._planners: dict[int, StandPlanner] = {}
        self._solutions: dict[int, Solution] = {}
        self._refusals: dict[int, PlanningError] = {}
        self._aside = Aside(np.full(len(trees), "", object), np.ones(len(trees), bool))
        self._home = np.full(len(trees), -1)
        self._boxes = np.full((len(compartments), 4), np.nan)
        for index, (compartment, own) in enumerate(zip(self._compartments, self._members)):
            self._home[own] = index
            if len(own) and not compartment.fault:
                own = self._members[index] = self._without_aside(own, compartment, rules)
            if len(own) == 0:
                continue
            self._boxes[index] = *trees.xy[own].min(axis=0), *trees.xy[own].max(axis=0)
            try:
                if compartment.fault:
                    raise PlanningError(compartment.fault)
                stand = trees.of_trees(own, compartment.outline)
                self._planners[index] = StandPlanner(stand, compartment.prescription, seed, rules.of_trees(own))
            except PlanningError as error:
                self._refusals[index] = error
        self._widest = max((planner.prescription.min_spacing for planner in self._planners.values()), default=0)
        for index, planner in self._planners.items():
            if crop is not None:
                planner.fixed = planner.fixed.with_crop_trees(crop[self._members[index]] & ~planner.fixed.cut)
            elif planner.prescription.method == Method.CROP_TREES:
                planner.choose_crop_trees(self._around(index, sure_only=True, reach=_CROP_TREE_REACH))

    def _without_aside(self, own: Array, compartment: Compartment, rules: Rules) -> Array:
        """Notes which of these trees are set aside, and returns the others."""
        aside = set_aside(self._trees.of_trees(own, None), compartment.prescription, rules.of_trees(own))
        self._aside.reason[own], self._aside.keep[own] = aside.reason, aside.keep
        counted: Array = own[~aside.trees]
        return counted

    @property
    def to_plan(self) -> set[int]:
        """The compartments that have trees and are not refused so far."""
        return set(self._planners)

    def start_from(self, keep: Array, histories: dict[int, Array]) -> None:
        """Adopts an earlier marking of all the trees, overruled by the present pins and rules."""
        for index, planner in self._planners.items():
            fixed = planner.fixed
            own = np.where(fixed.free, keep[self._members[index]], fixed.keep)
            self._solutions[index] = Solution(own, histories.get(index, np.empty((0, 2))))

    def solve(self, monitor: Monitor) -> None:
        """Solves each stand in turn, then tries again those with close pairs that adjoin another stand."""
        done, total = 0, sum(len(planner.stand) for planner in self._planners.values())
        for index, planner in list(self._planners.items()):
            step = monitor.part(done / total, (done + len(planner.stand)) / total)
            done += len(planner.stand)
            try:
                self._solutions[index] = planner.solve(step, self._solutions.get(index), self._around(index))
            except PlanningError as error:
                self._refusals[index] = error
                del self._planners[index]
        for index in self._planners:
            if self._adjoining(index) and self._trouble(index, monitor)[1]:
                self._make_room_for(index, monitor.silent())

    def judge(self, monitor: Monitor) -> AreaMarking:
        """Checks the solutions and returns the result. Raises the first refusal if every stand was refused."""
        if self._refusals and not self._planners:
            raise next(iter(self._refusals.values()))
        parts: list[CompartmentMarking] = []
        for index, planner in self._planners.items():
            monitor.report(len(parts) / len(self._planners))
            marking = planner.judge(self._solutions[index], monitor.silent())
            parts.append(CompartmentMarking(index, self._compartments[index].name, self._members[index], marking))
        refused = {index: (self._members[index], str(error)) for index, error in self._refusals.items()}
        return AreaMarking(self._trees, self._compartments, parts, refused, self._notices, self._aside, self._home)

    def _adjoining(self, index: int, reach: float = 0.0) -> list[int]:
        near = boxes_meeting(self._boxes, self._boxes[index], max(self._widest, reach)).tolist()
        return [other for other in near if other != index and other in self._planners]

    def _around(self, index: int, sure_only: bool = False, reach: float = 0.0) -> Surroundings:
        xy, spacing, crop = [np.empty((0, 2))], [np.empty(0)], [np.empty(0, bool)]
        for other in self._adjoining(index, reach):
            planner, solution = self._planners[other], None if sure_only else self._solutions.get(other)
            kept = np.flatnonzero(planner.sure_to_stay if solution is None else solution.keep)
            kept = kept[boxes_meeting(np.tile(planner.stand.xy[kept], 2), self._boxes[index], max(self._widest, reach))]
            xy.append(planner.stand.xy[kept])
            spacing.append(np.full(len(kept), planner.prescription.min_spacing))
            crop.append(planner.fixed.crop[kept])
        return Surroundings(np.vstack(xy), np.concatenate(spacing), np.concatenate(crop))

    def _trouble(self, index: int, monitor: Monitor) -> Array:
        """Whether the stand is out of its band, and about how many close pairs it has, its borders included."""
        planner, keep, around = self._planners[index], self._solutions[index].keep, self._around(index)
        found = check(planner.stand, planner.prescription, keep, planner.sure_to_stay)
        spacing = np.maximum(around.spacing, planner.prescription.min_spacing)
        crowded = shortfall_to(planner.stand.xy[keep & ~planner.sure_to_stay], around.xy, spacing, monitor) > 0
        return np.array([not found.in_band, found.close_pairs + crowded.sum()])

    def _make_room_for(self, index: int, monitor: Monitor) -> None:
        """Plans this stand again with first pick of the border trees, then its neighbours. Undone if no better."""
        touched = [index, *self._adjoining(index)]
        before, saved = self._total_trouble(touched, monitor), {other: self._solutions[other] for other in touched}
        for other in touched:
            around = self._around(other, sure_only=other == index)
            self._solutions[other] = self._planners[other].solve(monitor, saved[other], around)
        if self._total_trouble(touched, monitor) >= before:
            self._solutions.update(saved)

    def _total_trouble(self, indexes: list[int], monitor: Monitor) -> tuple[int, ...]:
        return tuple(np.sum([self._trouble(index, monitor) for index in indexes], axis=0))
