"""Plans a cutting area stand by stand, with the spacing held across their borders."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Callable

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ..basics.arrays import Array
from ..basics.errors import PlanningError
from ..basics.monitor import Monitor
from ..geometry.neighbours import shortfall_to
from ..model.aside import Aside, demanded_of, set_aside
from ..model.compartments import Compartment, boxes_meeting, by_plot, members, without_overlaps
from ..model.prescription import Basis, Method
from ..model.reasons import Reason
from ..model.rules import Rules
from ..model.stand import Stand
from ..solvers.borders import shared_packing
from ..solvers.even.adjust import STEP_SHARE
from ..solvers.problem import Solution
from ..solvers.problem_builder import Surroundings
from .check import check
from .cutting_area_marking import AreaMarking, CompartmentMarking
from .input_notices import input_notices
from .marking import Marking
from .stand_planner import StandPlanner
from .steps import Earlier, afresh_notice
from .ways_out import Change, find_ways_out

_CROP_TREE_REACH = 15.0  # metres within which a neighbouring stand's crop trees keep ours away
_SAME_BASAL_AREA = 0.005  # the tolerance of a marking that is to be compared with another


def plan_area(
    trees: Stand,
    compartments: Sequence[Compartment],
    seed: int = 0,
    *,
    rules: Rules | None = None,
    previous: Any = None,
    mend_only: bool = False,
    progress: Callable[[float], object] | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> AreaMarking:
    """Marks each compartment as `plan` does, and holds the spacing across their borders.

    Where the trees have plots, a compartment with no outline becomes one for each plot.
    Those that cannot be planned are listed in `refused`. If all are refused, this raises `PlanningError`.
    """
    monitor, earlier = Monitor(progress, cancelled), None if previous is None else Earlier.of(previous, len(trees))
    planner = CuttingAreaPlanner(
        trees, compartments, seed, rules or Rules(), earlier and replace(earlier, held=mend_only)
    )
    planner.solve(monitor.part(0, 0.9))
    return planner.judge(monitor.part(0.9, 1))


class CuttingAreaPlanner:
    """Plans the stands of a cutting area: call `solve` or `adopt`, and then `judge`.

    It holds one stand's problem at a time, so working memory follows the largest stand.
    """

    def __init__(
        self, trees: Stand, compartments: Sequence[Compartment], seed: int, rules: Rules, earlier: Earlier | None = None
    ) -> None:
        """`solve` changes little of an `earlier` marking."""
        rules = rules.checked(len(trees))
        self._trees, self._seed, self._rules = trees, seed, rules
        self._earlier, self._by_steps = earlier, False
        apart, self._notices = without_overlaps(compartments)
        self._compartments = by_plot(apart, trees)
        self._members = members(self._compartments, trees)
        self._planners: dict[int, StandPlanner] = {}
        self._solutions: dict[int, Solution] = {}
        self._refusals: dict[int, PlanningError] = {}
        self._aside = Aside(np.full(len(trees), "", object), np.ones(len(trees), bool))
        self._home = np.full(len(trees), -1)
        self._boxes = np.full((len(self._compartments), 4), np.nan)
        for index, (compartment, own) in enumerate(zip(self._compartments, self._members)):
            self._home[own] = index
            try:
                if len(own):
                    self._add_planner(index, compartment)
            except PlanningError as error:
                self._refusals[index] = error
        self._widest = max((planner.prescription.min_spacing for planner in self._planners.values()), default=0)

    def _choose_crop_trees(self) -> None:
        for index, planner in self._planners.items():
            if planner.prescription.method == Method.CROP_TREES:
                earlier = self._earlier
                held = earlier and earlier.has_wishes_of(self._compartments[index].name, planner.prescription)
                around = self._around(index, sure_only=True, reach=_CROP_TREE_REACH)
                planner.choose_crop_trees(around, earlier.of_trees(self._members[index]) if earlier and held else None)

    def _add_planner(self, index: int, compartment: Compartment) -> None:
        """Sets aside the trees that count in nothing, and makes a planner for the others if there are any."""
        if compartment.fault:
            raise PlanningError(compartment.fault)
        own, wanted = self._members[index], compartment.prescription
        plot_area = self._trees.plot_area if compartment.plot_area is None else compartment.plot_area
        stand = self._trees.of_trees(own, compartment.outline, plot_area)
        aside = set_aside(stand, wanted, self._rules.of_trees(own))
        self._aside.reason[own], self._aside.keep[own] = aside.reason, aside.keep
        stand, own = stand.without(aside.trees), own[~aside.trees]
        self._members[index] = own
        if len(own):
            self._boxes[index] = *stand.xy.min(axis=0), *stand.xy.max(axis=0)
            self._planners[index] = StandPlanner(stand, wanted, self._seed, self._rules.of_trees(own))

    @property
    def to_plan(self) -> set[int]:
        """The compartments that have trees and are not refused so far."""
        return set(self._planners)

    def is_a_leap(self, marking: Earlier) -> bool:
        """Tells whether going to this marking would change far more trees than the small step that is asked for."""
        earlier = self._earlier
        if earlier is None:
            return False
        steps = [
            planner.step_from(earlier.of_trees(self._members[index]), self._compartments[index].name)
            for index, planner in self._planners.items()
        ]
        spare = sum(len(self._trees) if step is None else step.spare for step in steps)
        return 0 < spare < min(int((marking.keep != earlier.keep).sum()), 2 * STEP_SHARE * len(self._trees))

    def adopt(self, marking: Earlier, by_steps: bool) -> None:
        """Takes a marking of all the trees, with its crop trees, in place of solving. Pins and rules overrule it."""
        self._by_steps = by_steps
        for index, planner in self._planners.items():
            planner.fixed = planner.fixed.with_crop_trees(marking.crop[self._members[index]] & ~planner.fixed.cut)
        self._start_from(marking)

    def demanded(self) -> Aside:
        """The mark that pins and rules demand of each tree, and why."""
        demanded = Aside(np.full(len(self._trees), "", object), np.ones(len(self._trees), bool))
        for index, compartment in enumerate(self._compartments):
            own = np.flatnonzero(self._home == index)
            if len(own) and index not in self._refusals:
                found = demanded_of(
                    self._trees.of_trees(own, None), compartment.prescription, self._rules.of_trees(own)
                )
                demanded.reason[own], demanded.keep[own] = found.reason, found.keep
        return demanded

    def judge_unchanged(self, keep: Array) -> AreaMarking:
        """Checks a marking that somebody else made. Unlike `adopt`, it lets no pin or rule overrule it."""
        markings = {index: each.judge_unchanged(keep[self._members[index]]) for index, each in self._planners.items()}
        aside, keep = self._aside, keep | self._aside.absent
        overruled = aside.trees & (aside.keep != keep) & (aside.reason != Reason.DEAD.value)
        reason = np.where(overruled, Reason.AS_MARKED.value, aside.reason)
        return self._together(markings, Aside(reason, keep | ~aside.trees))

    def aim_at(self, marking: AreaMarking) -> None:
        """Replaces each stand's target with the basal area that this marking leaves in it."""
        for part in marking.parts:
            share = min(part.marking.kept_share, 1.0)
            self._planners[part.index].prescription = replace(
                part.marking.prescription,
                keep_share=share,
                tolerance=min(_SAME_BASAL_AREA, share, 1 - share),
                basis=Basis.BASAL_AREA,
                target_basal_area=None,
                guide=None,
            )

    def _start_from(self, marking: Earlier) -> None:
        if marking.held:
            self._aside = self._aside.as_marked(marking.keep, self.demanded())
        for index, planner in self._planners.items():
            own = np.where(planner.fixed.free, marking.keep[self._members[index]], planner.fixed.keep)
            self._solutions[index] = Solution(
                own, marking.histories.get(self._compartments[index].name, np.empty((0, 2)))
            )

    def solve(self, monitor: Monitor) -> None:
        """Solves each stand in turn, then has neighbours give way to those that do not hold."""
        self._choose_crop_trees()
        earlier = self._earlier
        if earlier is not None:
            self._start_from(earlier)  # so that each stand leaves room for its neighbours' trees as they are
            for index, planner in self._planners.items():
                if not earlier.has_wishes_of(self._compartments[index].name, planner.prescription):
                    del self._solutions[index]
        done, total = 0, sum(len(planner.stand) for planner in self._planners.values())
        for index, planner in list(self._planners.items()):
            step = monitor.part(done / total, (done + len(planner.stand)) / total)
            done += len(planner.stand)
            try:
                own = earlier and earlier.of_trees(self._members[index])
                self._solutions[index] = planner.follow(own, self._compartments[index].name, step, self._around(index))
            except PlanningError as error:
                self._refusals[index] = error
                del self._planners[index]
        stepped = [self._solutions[index].stepped for index in self._planners]
        self._by_steps = any(stepped)
        self._notices += [afresh_notice()] * (earlier is not None and not all(stepped))
        self._settle_borders(monitor.silent())

    def _together(self, markings: dict[int, Marking], aside: Aside) -> AreaMarking:
        """Joins the stands' markings. Raises the first refusal if every stand was refused."""
        if self._refusals and not markings:
            raise next(iter(self._refusals.values()))
        parts = [
            CompartmentMarking(index, self._compartments[index].name, self._members[index], marking)
            for index, marking in markings.items()
        ]
        refused = {index: (self._members[index], str(error)) for index, error in self._refusals.items()}
        notices = self._notices + input_notices(self._trees, [each.prescription for each in self._compartments])
        return AreaMarking(
            self._trees, self._compartments, parts, refused, notices, aside, self._home, by_steps=self._by_steps
        )

    def judge(self, monitor: Monitor, advise: bool = True) -> AreaMarking:
        """Checks the solutions and returns the result. With `advise`, it seeks ways out where close pairs are left."""
        markings: dict[int, Marking] = {}
        for index, planner in self._planners.items():
            monitor.report(len(markings) / len(self._planners))
            markings[index] = planner.judge(self._solutions[index], monitor.silent(), self._around(index))
        area = self._together(markings, self._aside)
        parts = area.parts
        if not advise or not (any(part.marking.limits for part in parts) or area.border_pairs):
            return area
        ways = find_ways_out(
            [part.marking for part in parts], lambda change: self._holds_with(change, monitor.silent())
        )
        if len(self._compartments) == 1:
            parts = [replace(parts[0], marking=replace(parts[0].marking, ways_out=ways))]
        return replace(area, parts=parts, ways_out=ways)

    def _holds_with(self, change: Change, monitor: Monitor) -> bool:
        """Tells whether every stand would hold with its prescription changed so."""
        changed = [replace(each, prescription=change(each.prescription)) for each in self._compartments]
        trial = CuttingAreaPlanner(self._trees, changed, self._seed, self._rules)
        trial._choose_crop_trees()
        failing_first = sorted(self.to_plan & trial.to_plan, key=lambda index: not self._trouble(index, monitor).any())
        if not all(trial._can_hold(index, monitor) for index in failing_first):
            return False
        return all(trial._shared(group, monitor) is not None for group in trial._groups(trial._choosing()))

    def _can_hold(self, index: int, monitor: Monitor) -> bool:
        """Whether the stand would hold if it had first pick of the trees along its borders."""
        return self._planners[index].can_hold(monitor, self._around(index, sure_only=True))

    def _choosing(self) -> list[int]:
        """The stands that can give way to a neighbour."""
        return [
            index
            for index, planner in self._planners.items()
            if planner.has_choice and planner.prescription.method != Method.ARTICLE_GENETIC
        ]

    def _groups(self, indexes: list[int]) -> list[list[int]]:
        """Sorts these stands into groups of two or more that are linked by their borders."""
        links = sparse.lil_matrix((len(self._compartments),) * 2, dtype=bool)
        for index in indexes:
            links[index, sorted(set(self._adjoining(index)) & set(indexes))] = True
        label = connected_components(links.tocsr(), directed=False)[1]
        return [np.flatnonzero(label == group).tolist() for group in np.flatnonzero(np.bincount(label) > 1)]

    def _settle_borders(self, monitor: Monitor) -> None:
        def troubled(indexes: list[int]) -> list[int]:
            return [index for index in indexes if self._adjoining(index) and self._trouble(index, monitor).any()]

        failing = troubled(self._choosing())
        if not failing:
            return
        hopeless = {index for index in failing if not self._can_hold(index, monitor)}
        for group in self._groups([index for index in self._choosing() if index not in hopeless]):
            near = {other for index in set(failing) & set(group) for other in (index, *self._adjoining(index))}
            near &= set(group)
            # The nearest neighbours mostly do, and leave the other stands as they are.
            if near and not self._give_way(sorted(near), monitor) and len(near) < len(group):
                self._give_way(group, monitor)
        for index in failing:
            if self._trouble(index, monitor)[1]:
                self._make_room_for(index, monitor)

    def _shared(self, group: list[int], monitor: Monitor) -> dict[int, Solution] | None:
        """Markings of these stands that all reach their bands and keep the spacing between them, or None."""
        posed = [self._planners[index].problem(monitor, self._around(index, unsettled=group)) for index in group]
        positions = [self._planners[index].stand.xy[trees] for index, (_, trees) in zip(group, posed)]
        packings, solutions = shared_packing([problem for problem, _ in posed], positions, monitor), {}
        for index, (_, trees), packing in zip(group, posed, packings or ()):
            solutions[index] = Solution(self._planners[index].sure_to_stay.copy())
            solutions[index].keep[trees] = packing
        return solutions or None

    def _give_way(self, group: list[int], monitor: Monitor) -> bool:
        """Shares out the borders, then mends each stand's marking within its share. Undone if no better."""
        saved, before = {index: self._solutions[index] for index in group}, self._total_trouble(group, monitor)
        shared = self._shared(group, monitor)
        if shared is None:
            return False
        self._solutions.update(shared)
        for index in group:
            for start in (saved[index], replace(shared[index], history=saved[index].history)):
                self._solutions[index] = self._planners[index].solve(monitor, start, self._around(index))
                if not self._trouble(index, monitor).any():
                    break
        if self._total_trouble(group, monitor) >= before:
            self._solutions.update(saved)
        return not any(self._total_trouble(group, monitor))

    def _adjoining(self, index: int, reach: float = 0.0) -> list[int]:
        near = boxes_meeting(self._boxes, self._boxes[index], max(self._widest, reach)).tolist()
        if self._trees.plots_overlap:
            near = [other for other in near if self._compartments[other].plot == self._compartments[index].plot]
        return [other for other in near if other != index and other in self._planners]

    def _around(
        self, index: int, sure_only: bool = False, reach: float = 0.0, unsettled: Sequence[int] = ()
    ) -> Surroundings:
        """The trees that stay near a stand. Of `unsettled` stands, or of all, it takes only those sure to stay."""
        xy, spacing, crop = [np.empty((0, 2))], [np.empty(0)], [np.empty(0, bool)]
        for other in self._adjoining(index, reach):
            planner, solution = (
                self._planners[other],
                None if sure_only or other in unsettled else self._solutions.get(other),
            )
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
