"""Plans a cutting area stand by stand, with the spacing held across their borders."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Callable

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.errors import PlanningError
from ..basics.monitor import Monitor
from ..geometry.neighbours import sum_shortfall_to
from ..model.aside import Aside, find_required_marks, select_counted_trees, set_aside
from ..model.compartments import (
    Compartment,
    assign_trees,
    find_ground,
    find_meeting_boxes,
    remove_overlaps,
    split_by_plot,
)
from ..model.rules import Rules
from ..model.stand import Stand
from ..solvers.borders import find_shared_packing
from ..solvers.even.adjust import STEP_SHARE
from ..solvers.problem import Solution
from ..solvers.problem_builder import Surroundings
from .check import check_limits
from .cutting_area_marking import AreaMarking, CompartmentMarking
from .input_notices import warn_of_input
from .marking import Marking
from .stand_planner import StandPlanner
from .start import (
    Earlier,
    Mending,
    Previous,
    Restored,
    Start,
    StepFrom,
    choose_start,
    make_stand_keys,
    report_fresh_start,
)
from .ways_out import Change, find_ways_out

_CROP_TREE_REACH = 15.0  # metres within which a neighbouring stand's crop trees keep ours away
# Tiny stands mostly fail because no choice of whole trees fits their bands. Where there are many, the searches that
# try every stand again would take minutes and mend little.
_TINY, _MANY_TINY = 15, 20  # trees, and stands
_NO_STAND, _MOST_NO_STANDS = 4, 400  # trees, and stands
_TOUCHING = 10.0  # metres between the trees of two stands
_SAME_BASAL_AREA = 0.005  # the tolerance of a marking that is to be compared with another


def plan_area(
    trees: Stand,
    compartments: Sequence[Compartment],
    seed: int = 0,
    *,
    rules: Rules | None = None,
    previous: Previous | None = None,
    mend_only: bool = False,
    progress: Callable[[float], object] | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> AreaMarking:
    """Marks each compartment as `plan` does, and holds the spacing across their borders.

    Where the trees have plots, a compartment with no outline becomes one for each plot.
    Those that cannot be planned are listed in `refused`. If all are refused, this raises `PlanningError`.
    """
    start = choose_start(previous, mend_only, len(trees))
    return CuttingAreaPlanner(trees, compartments, seed, rules or Rules()).plan(start, Monitor(progress, cancelled))


class CuttingAreaPlanner:
    """Plans the stands of a cutting area: call `plan`, or `solve` and then `judge`.

    It holds one stand's problem at a time, so working memory follows the largest stand.
    """

    def __init__(self, trees: Stand, compartments: Sequence[Compartment], seed: int, rules: Rules) -> None:
        rules = rules.checked(len(trees))
        self._trees, self._seed, self._rules = trees, seed, rules
        self._by_steps = False
        apart, self._notices = remove_overlaps(compartments)
        self._compartments = split_by_plot(apart, trees)
        self._keys = make_stand_keys(self._compartments)
        self._members = assign_trees(self._compartments, trees)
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

    def plan(self, start: Start, monitor: Monitor) -> AreaMarking:
        self.solve(start, monitor.part(0, 0.9))
        return self.judge(monitor.part(0.9, 1))

    def _make_stand(self, index: int) -> Stand:
        """The trees of one compartment, on its ground."""
        return self._trees.of_trees(self._members[index], *find_ground(self._compartments, index, self._trees))

    def _choose_crop_trees(self) -> None:
        for index, planner in self._planners.items():
            if planner.method.frees_crop_trees:
                planner.choose_crop_trees(self._find_surroundings(index, sure_only=True, reach=_CROP_TREE_REACH))

    def _add_planner(self, index: int, compartment: Compartment) -> None:
        """Sets aside the trees that count in nothing, and makes a planner for the others if there are any."""
        if compartment.fault:
            raise PlanningError(compartment.fault)
        own, wanted = self._members[index], compartment.prescription
        stand = self._make_stand(index)
        aside = set_aside(stand, wanted, self._rules.of_trees(own))
        stand = select_counted_trees(stand, wanted, aside)
        self._aside.reason[own], self._aside.keep[own] = aside.reason, aside.keep
        own = own[~aside.trees]
        self._members[index] = own
        if len(own):
            self._boxes[index] = *stand.xy.min(axis=0), *stand.xy.max(axis=0)
            self._planners[index] = StandPlanner(
                stand, wanted, self._seed, self._rules.of_trees(own), self._keys[index]
            )

    @property
    def to_plan(self) -> set[int]:
        """The compartments that have trees and are not refused so far."""
        return set(self._planners)

    def changes_too_many_trees(self, start: StepFrom, marking: Earlier) -> bool:
        """Tells whether going to this marking would change far more trees than the small step that is asked for."""
        self._distribute_start(start)
        steps = [planner.step() for planner in self._planners.values()]
        spare = sum(len(self._trees) if step is None else step.spare for step in steps)
        return 0 < spare < min(int((marking.keep != start.earlier.keep).sum()), 2 * STEP_SHARE * len(self._trees))

    def find_demanded_marks(self) -> Aside:
        """The mark that pins and rules demand of each tree, and why."""
        demanded = Aside(np.full(len(self._trees), "", object), np.ones(len(self._trees), bool))
        for index, compartment in enumerate(self._compartments):
            own = np.flatnonzero(self._home == index)
            if len(own) and index not in self._refusals:
                found = find_required_marks(
                    self._trees.of_trees(own, None), compartment.prescription, self._rules.of_trees(own)
                )
                demanded.reason[own], demanded.keep[own] = found.reason, found.keep
        return demanded

    def judge_unchanged(self, keep: Array) -> AreaMarking:
        """Checks a marking that somebody else made. No pin or rule overrules it."""
        markings = {index: each.judge_unchanged(keep[self._members[index]]) for index, each in self._planners.items()}
        return self._join_markings(markings, self._aside.with_marks(keep | self._aside.absent))

    def aim_at(self, marking: AreaMarking) -> None:
        """Replaces each stand's target with the basal area that this marking leaves in it."""
        for part in marking.parts:
            self._planners[part.index].aim_at(part.marking.keep, _SAME_BASAL_AREA)

    def solve(self, start: Start, monitor: Monitor) -> None:
        """Decides every tree. Stands are solved in turn, and then neighbours give way to those that do not hold."""
        if isinstance(start, Restored):
            self._restore(start)
            return
        self._refuse_patchwork()
        if isinstance(start, StepFrom):
            self._distribute_start(start)
        self._choose_crop_trees()
        for index, planner in self._planners.items():
            # Until its turn comes, each stand is as it was, so that its neighbours leave room for those trees.
            if planner.start is not None and planner.builds_on_earlier:
                keep = np.where(planner.fixed.free, planner.start.earlier.keep, planner.fixed.keep)
                self._solutions[index] = Solution(keep)
        if isinstance(start, Mending) and self._aside.trees.any():
            self._aside = self._aside.as_marked(start.earlier.keep, self.find_demanded_marks())
        self._solve_in_turn(monitor)
        stepped = [self._solutions[index].stepped for index in self._planners]
        self._by_steps = any(stepped)
        if isinstance(start, StepFrom) and not all(stepped):
            self._notices.append(report_fresh_start())
        self._settle_borders(monitor.silent())

    def _restore(self, start: Restored) -> None:
        self._by_steps = start.by_steps
        for index, planner in self._planners.items():
            own = start.earlier.of_trees(self._members[index])
            planner.fixed = planner.fixed.with_marks(own.keep).with_crop_trees(own.crop & own.keep)
            self._solutions[index] = Solution(own.keep, own.get_history(planner.key))
        self._aside = self._aside.with_marks(start.earlier.keep)

    def _distribute_start(self, start: StepFrom) -> None:
        for index, planner in self._planners.items():
            planner.start_from(start.of_trees(self._members[index]))

    def _solve_in_turn(self, monitor: Monitor) -> None:
        done, total = 0, sum(len(planner.stand) for planner in self._planners.values())
        for index, planner in list(self._planners.items()):
            part = monitor.part(done / total, (done + len(planner.stand)) / total)
            done += len(planner.stand)
            try:
                self._solutions[index] = planner.solve(part, self._find_surroundings(index))
            except PlanningError as error:
                self._refusals[index] = error
                del self._planners[index]

    def _find_small_adjoining(self, trees: int) -> set[int]:
        """The stands that have fewer trees than this, and lie beside another."""
        small = (index for index, planner in self._planners.items() if len(planner.stand) < trees)
        return {index for index in small if self._find_adjoining(index, _TOUCHING)}

    def _refuse_patchwork(self) -> None:
        count = len(self._find_small_adjoining(_NO_STAND))
        if count > _MOST_NO_STANDS:
            text = tr(
                "Adjoining stands with fewer than {trees} trees: {count}, and the limit is {limit}. "
                "They look like crowns or the cells of a grid. Merge them into stands, or choose another layer.",
                trees=_NO_STAND,
                count=count,
                limit=_MOST_NO_STANDS,
            )
            raise PlanningError(text, "STANDS")

    def _find_many_tiny(self) -> set[int]:
        """The tiny adjoining stands if there are many, and otherwise none."""
        tiny = self._find_small_adjoining(_TINY)
        return tiny if len(tiny) > _MANY_TINY else set()

    def _join_markings(self, markings: dict[int, Marking], aside: Aside) -> AreaMarking:
        """Joins the stands' markings. Raises the first refusal if every stand was refused."""
        if self._refusals and not markings:
            raise next(iter(self._refusals.values()))
        parts = [
            CompartmentMarking(index, self._compartments[index].name, self._members[index], marking)
            for index, marking in markings.items()
        ]
        refused = {index: (self._members[index], str(error)) for index, error in self._refusals.items()}
        notices = self._notices + warn_of_input(self._trees, [each.prescription for each in self._compartments])
        return AreaMarking(
            self._trees, self._compartments, parts, refused, notices, aside, self._home, by_steps=self._by_steps
        )

    def judge(self, monitor: Monitor, advise: bool = True) -> AreaMarking:
        """Checks the solutions and returns the result. With `advise`, it seeks ways out where close pairs are left."""
        markings: dict[int, Marking] = {}
        for index, planner in self._planners.items():
            monitor.report(len(markings) / len(self._planners))
            markings[index] = planner.judge(self._solutions[index], monitor.silent(), self._find_surroundings(index))
        area = self._join_markings(markings, self._aside)
        parts = area.parts
        if (
            not advise
            or self._find_many_tiny()
            or area.fails_in_few
            or not (any(part.marking.limits for part in parts) or area.fails_across_borders)
        ):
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
        trial = type(self)(self._trees, changed, self._seed, self._rules)
        trial._choose_crop_trees()
        failing_first = sorted(
            self.to_plan & trial.to_plan, key=lambda index: not self._measure_trouble(index, monitor).any()
        )
        if not all(trial._can_hold(index, monitor) for index in failing_first):
            return False
        return all(
            trial._shared(group, monitor) is not None for group in trial._groups(trial._list_stands_with_choice())
        )

    def _can_hold(self, index: int, monitor: Monitor) -> bool:
        """Whether the stand would hold if it had first pick of the trees along its borders."""
        return self._planners[index].can_hold(monitor, self._find_surroundings(index, sure_only=True))

    def _list_stands_with_choice(self) -> list[int]:
        """The stands that can give way to a neighbour."""
        return [
            index for index, planner in self._planners.items() if planner.has_choice and planner.method.keeps_limits
        ]

    def _groups(self, indexes: list[int]) -> list[list[int]]:
        """Sorts these stands into groups of two or more that are linked by their borders."""
        links = sparse.lil_matrix((len(self._compartments),) * 2, dtype=bool)
        for index in indexes:
            links[index, sorted(set(self._find_adjoining(index)) & set(indexes))] = True
        label = connected_components(links.tocsr(), directed=False)[1]
        return [np.flatnonzero(label == group).tolist() for group in np.flatnonzero(np.bincount(label) > 1)]

    def _settle_borders(self, monitor: Monitor) -> None:
        def troubled(indexes: list[int]) -> list[int]:
            return [
                index
                for index in indexes
                if self._find_adjoining(index) and self._measure_trouble(index, monitor).any()
            ]

        tiny = self._find_many_tiny()
        choosing = [index for index in self._list_stands_with_choice() if index not in tiny]
        failing = troubled(choosing)
        if not failing:
            return
        hopeless = {index for index in failing if not self._can_hold(index, monitor)}
        for group in self._groups([index for index in choosing if index not in hopeless]):
            near = {other for index in set(failing) & set(group) for other in (index, *self._find_adjoining(index))}
            near &= set(group)
            # The nearest neighbours mostly do, and leave the other stands as they are.
            if near and not self._give_way(sorted(near), monitor) and len(near) < len(group):
                self._give_way(group, monitor)
        for index in failing:
            if self._measure_trouble(index, monitor)[1]:
                self._make_room_for(index, monitor)

    def _shared(self, group: list[int], monitor: Monitor) -> dict[int, Solution] | None:
        """Markings of these stands that all reach their bands and keep the spacing between them, or None."""
        posed = [
            self._planners[index].problem(monitor, self._find_surroundings(index, unsettled=group)) for index in group
        ]
        positions = [self._planners[index].stand.xy[trees] for index, (_, trees) in zip(group, posed)]
        packings, solutions = find_shared_packing([problem for problem, _ in posed], positions, monitor), {}
        for index, (_, trees), packing in zip(group, posed, packings or ()):
            solutions[index] = Solution(self._planners[index].sure_to_stay.copy())
            solutions[index].keep[trees] = packing
        return solutions or None

    def _give_way(self, group: list[int], monitor: Monitor) -> bool:
        """Shares out the borders, then mends each stand's marking within its share. Undone if no better."""
        saved, before = {index: self._solutions[index] for index in group}, self._sum_trouble(group, monitor)
        shared = self._shared(group, monitor)
        if shared is None:
            return False
        self._solutions.update(shared)
        for index in group:
            for start in (saved[index], replace(shared[index], history=saved[index].history)):
                self._solutions[index] = self._planners[index].refit(start, monitor, self._find_surroundings(index))
                if not self._measure_trouble(index, monitor).any():
                    break
        if self._sum_trouble(group, monitor) >= before:
            self._solutions.update(saved)
        return not any(self._sum_trouble(group, monitor))

    def _find_adjoining(self, index: int, reach: float = 0.0) -> list[int]:
        near = find_meeting_boxes(self._boxes, self._boxes[index], max(self._widest, reach)).tolist()
        if self._trees.plots_overlap:
            near = [other for other in near if self._compartments[other].plot == self._compartments[index].plot]
        return [other for other in near if other != index and other in self._planners]

    def _find_surroundings(
        self, index: int, sure_only: bool = False, reach: float = 0.0, unsettled: Sequence[int] = ()
    ) -> Surroundings:
        """The trees that stay near a stand. Of `unsettled` stands, or of all, it takes only those sure to stay."""
        xy, spacing, crop = [np.empty((0, 2))], [np.empty(0)], [np.empty(0, bool)]
        for other in self._find_adjoining(index, reach):
            planner, solution = (
                self._planners[other],
                None if sure_only or other in unsettled else self._solutions.get(other),
            )
            kept = np.flatnonzero(planner.sure_to_stay if solution is None else solution.keep)
            kept = kept[
                find_meeting_boxes(np.tile(planner.stand.xy[kept], 2), self._boxes[index], max(self._widest, reach))
            ]
            xy.append(planner.stand.xy[kept])
            spacing.append(np.full(len(kept), planner.prescription.min_spacing))
            crop.append(planner.fixed.crop[kept])
        return Surroundings(np.vstack(xy), np.concatenate(spacing), np.concatenate(crop))

    def _measure_trouble(self, index: int, monitor: Monitor) -> Array:
        """Whether the stand is out of its band, and about how many close pairs it has, its borders included."""
        planner, keep, around = self._planners[index], self._solutions[index].keep, self._find_surroundings(index)
        found = check_limits(planner.target, keep, planner.sure_to_stay)
        spacing = np.maximum(around.spacing, planner.prescription.min_spacing)
        crowded = sum_shortfall_to(planner.stand.xy[keep & ~planner.sure_to_stay], around.xy, spacing, monitor) > 0
        return np.array([not found.in_band, found.close_pairs + crowded.sum()])

    def _make_room_for(self, index: int, monitor: Monitor) -> None:
        """Plans this stand again with first pick of the border trees, then its neighbours. Undone if no better."""
        touched = [index, *self._find_adjoining(index)]
        before, saved = self._sum_trouble(touched, monitor), {other: self._solutions[other] for other in touched}
        for other in touched:
            around = self._find_surroundings(other, sure_only=other == index)
            self._solutions[other] = self._planners[other].refit(saved[other], monitor, around)
        if self._sum_trouble(touched, monitor) >= before:
            self._solutions.update(saved)

    def _sum_trouble(self, indexes: list[int], monitor: Monitor) -> tuple[int, ...]:
        return tuple(np.sum([self._measure_trouble(index, monitor) for index in indexes], axis=0))
