"""From a stand and a prescription to a checked marking."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, Callable

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.errors import PlanningError, require_between
from ..basics.monitor import Monitor
from ..geometry.neighbours import EPSILON, shortfall_to, spatial_index
from ..mensuration.competition import freed_most
from ..model.aside import demanded_of, set_aside
from ..model.prescription import Method, Prescription, SpeciesWish
from ..model.reasons import Reason
from ..model.rules import Rules, fixed_trees
from ..model.stand import Stand
from ..model.target import as_share, crop_trees_wanted, is_at_target
from ..solvers.article.formulas import ArticleModel, refuse_too_many_trees
from ..solvers.article.genetic import solve_genetic
from ..solvers.article.strict import solve_strict
from ..solvers.crop_choice import choose_crop_trees
from ..solvers.even.adjust import Step, adjusted
from ..solvers.even.solver import solve_even
from ..solvers.problem import Problem, Solution
from ..solvers.problem_builder import Surroundings, build_problem, quality_ranks
from .check import check
from .input_notices import input_notices
from .limits import Capacity, SpacingLimits
from .marking import GivenMarking, Marking, WidenedMarking
from .steps import Earlier, afresh_notice
from .ways_out import find_ways_out

_MENDING = Step(overruled=1)  # as little as will do, after a neighbouring stand has changed
SOLVERS = {
    Method.EVEN: solve_even,
    Method.CROP_TREES: solve_even,
    Method.ARTICLE_STRICT: solve_strict,
    Method.ARTICLE_GENETIC: solve_genetic,
}


def plan(
    stand: Stand,
    prescription: Prescription | None = None,
    seed: int = 0,
    *,
    rules: Rules | None = None,
    previous: Any = None,
    mend_only: bool = False,
    progress: Callable[[float], object] | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Marking:
    """Marks the stand. `progress` is told 0 to 1; when `cancelled` returns true, this raises `Cancelled`.

    Given the `previous` marking of the same trees, or its keep flags, it changes few of them. A changed method, type or
    species wish plans afresh. With `mend_only`, it changes only what the band, the spacing and the rules demand.
    """
    monitor = Monitor(progress, cancelled)
    monitor.report(0)
    prescription, rules = prescription or Prescription(), (rules or Rules()).checked(len(stand))
    if len(stand.plots) > 1:
        raise PlanningError(tr("The trees are of several plots. Plan them with plan_area."))
    aside = set_aside(stand, prescription, rules)
    own, own_rules = stand.without(aside.trees), rules.of_trees(~aside.trees)
    earlier = None if previous is None else replace(Earlier.of(previous, len(stand)), held=mend_only)
    if earlier and mend_only:
        aside = aside.as_marked(earlier.keep, demanded_of(stand, prescription, rules))
    earlier = earlier and earlier.of_trees(np.flatnonzero(~aside.trees))

    def planner_for(wanted: Prescription) -> StandPlanner:
        planner = StandPlanner(own, wanted, seed, own_rules)
        planner.choose_crop_trees(earlier=earlier if earlier and earlier.has_wishes_of("", wanted) else None)
        return planner

    planner = planner_for(prescription)
    solution = planner.follow(earlier, "", monitor.part(0, 0.95))
    remarks = input_notices(stand, [prescription]) + [afresh_notice()] * bool(earlier and not solution.stepped)
    marking = replace(planner.judge(solution, monitor.silent()), remarks=tuple(remarks))
    if marking.limits is not None:
        ways = find_ways_out([marking], lambda change: planner_for(change(prescription)).can_hold(monitor.silent()))
        marking = replace(marking, ways_out=ways)
    monitor.report(1)
    return marking if own is stand else WidenedMarking.of(marking, stand, aside)


class StandPlanner:
    """Plans one stand in two steps: `solve` chooses the trees, and `judge` checks and explains the choice."""

    def __init__(self, stand: Stand, prescription: Prescription, seed: int, rules: Rules) -> None:
        require_between(tr("Seed"), seed, 0, 2**63)
        if prescription.method.is_article:
            refuse_too_many_trees(len(stand))
        self.stand, self.prescription = stand, as_share(prescription, stand)
        self.fixed = fixed_trees(stand, prescription, rules)
        self._own_crop, self._mending = self.fixed.crop, _MENDING
        self._seed, self._quality = seed, rules.quality
        self._crop_trees_wanted = crop_trees_wanted(prescription, stand, own_given=rules.crop_trees is not None)

    def choose_crop_trees(self, around: Surroundings | None = None, earlier: Earlier | None = None) -> None:
        """Fixes the crop trees that the prescription asks for. Call it once, before solving.

        Those of an `earlier` marking come first, and none is a tree that a held marking cuts.
        """
        fixed = replace(self.fixed, cut=self.fixed.cut | ~earlier.keep) if earlier and earlier.held else self.fixed
        quality, wanted = quality_ranks(self._quality, len(self.stand)), self._crop_trees_wanted
        chosen = choose_crop_trees(
            self.stand, self.prescription, fixed, quality, wanted, around or Surroundings(), earlier and earlier.crop
        )
        self.fixed = self.fixed.with_crop_trees(chosen)

    @property
    def sure_to_stay(self) -> Array:
        """A mask of the trees fixed to stay; in a stand already at its target, of all not fixed to be cut."""
        return ~self.fixed.cut if is_at_target(self.prescription) else self.fixed.keep

    @property
    def has_choice(self) -> bool:
        """Whether any tree is left for a solver to decide."""
        return not is_at_target(self.prescription) and bool(self.fixed.free.any())

    def problem(self, monitor: Monitor, around: Surroundings | None = None) -> tuple[Problem, Array]:
        """The problem of the free trees, and the index in the stand of each."""
        return build_problem(self.stand, self.prescription, monitor, self.fixed, self._quality, around)

    def can_hold(self, monitor: Monitor, around: Surroundings | None = None) -> bool:
        """Tells whether solving would meet the band and the spacing, mostly without the search for evenness."""
        if not self.has_choice:
            keep = self.sure_to_stay
            return is_at_target(self.prescription) or check(self.stand, self.prescription, keep, keep).feasible
        problem = self.problem(monitor, around)[0]
        band = problem.band
        if band.high < 0 or problem.fullest(monitor).basal_area < band.low:
            return False
        # Cutting one tree at a time from the fullest marking cannot step over a band that is wider than any tree.
        return problem.basal_area.max() <= band.high - band.low or problem.is_feasible(
            self._solved(problem, monitor, None).keep
        )

    def step_from(self, earlier: Earlier, name: str) -> Step | None:
        """How far it may move from the earlier marking of the stand `name`; None if it must be planned afresh."""
        return (
            earlier.step_to(name, self.stand, self.prescription, self.fixed, self._own_crop)
            if len(self.stand)
            else Step()
        )

    def follow(
        self, earlier: Earlier | None, name: str, monitor: Monitor, around: Surroundings | None = None
    ) -> Solution:
        """Decides every tree, by a step from the earlier marking of the stand `name` where one will do."""
        step = None if earlier is None else self.step_from(earlier, name)
        if earlier is None or step is None:
            return self.solve(monitor, None, around)
        self._mending = replace(_MENDING, held=step.held)
        start = Solution(earlier.keep, earlier.histories.get(name, np.empty((0, 2))), stepped=True)
        return self.solve(monitor, start, around, step)

    def solve(
        self,
        monitor: Monitor,
        previous: Solution | None = None,
        around: Surroundings | None = None,
        step: Step | None = None,
    ) -> Solution:
        """Decides every tree of the stand, fixed or free.

        A `previous` solution is mended instead of searching afresh. `around` holds the kept trees of adjoining stands.
        """
        keep = self.sure_to_stay.copy()
        if not self.has_choice:
            return Solution(keep, stepped=bool(previous and previous.stepped))
        problem, trees = self.problem(monitor, around)
        found = self._solved(
            problem, monitor, previous and replace(previous, keep=previous.keep[trees]), step or self._mending
        )
        keep[trees] = found.keep
        return replace(found, keep=keep)

    def _solved(self, problem: Problem, monitor: Monitor, previous: Solution | None, step: Step = _MENDING) -> Solution:
        band, stepped = problem.band, bool(previous and previous.stepped)
        if problem.basal_area.sum() < band.low:
            return Solution(np.ones(len(problem), bool), stepped=stepped)
        if band.high < 0 or (band.target <= 0 and not self.prescription.method.is_article):
            return Solution(np.zeros(len(problem), bool), stepped=stepped)
        if previous is not None:
            keep = adjusted(problem, previous.keep, step, np.random.default_rng(int(self._seed)), monitor)
            if keep is not None:
                return replace(previous, keep=keep)
        return SOLVERS[self.prescription.method](problem, np.random.default_rng(int(self._seed)), monitor)

    def judge(self, solution: Solution, monitor: Monitor, around: Surroundings | None = None) -> Marking:
        """Checks a solution, and returns it as a marking with a reason for each tree."""
        verdict = check(self.stand, self.prescription, solution.keep, self.fixed.keep)
        crowded = verdict.close_pairs and not is_at_target(self.prescription)
        frees = self._frees(solution.keep)
        return Marking(
            stand=self.stand,
            prescription=self.prescription,
            seed=self._seed,
            keep=solution.keep,
            reason=self._reasons(solution.keep, frees >= 0, around or Surroundings()),
            fixed=self.fixed,
            check=verdict,
            history=solution.history,
            objective=self._objective(solution.keep, monitor),
            limits=self._limits(monitor) if crowded else None,
            frees=frees,
            crop_trees_wanted=self._crop_trees_wanted,
        )

    def judge_unchanged(self, keep: Array) -> Marking:
        """Checks a marking that somebody else made, whatever the rules say of its trees."""
        obeyed = ~self.fixed.free & (self.fixed.keep == keep)
        return GivenMarking(
            stand=self.stand,
            prescription=self.prescription,
            seed=self._seed,
            keep=keep,
            reason=np.where(obeyed, self.fixed.reason, Reason.AS_MARKED.value),
            fixed=self.fixed,
            check=check(self.stand, self.prescription, keep, self.fixed.keep & keep),
            history=np.empty((0, 2)),
            objective=None,
            limits=None,
            frees=np.full(len(keep), -1),
        )

    def _frees(self, keep: Array) -> Array:
        if self.prescription.method != Method.CROP_TREES or not self.fixed.crop.any():
            return np.full(len(keep), -1)
        by_choice = self.fixed.free | (self.fixed.reason == Reason.PINNED.value)  # a crew that confirms a rival pins it
        return np.where(~keep & by_choice, freed_most(self.stand, self.fixed.crop), -1)

    def _reasons(self, keep: Array, rivals: Array, around: Surroundings) -> Array:
        stand, steered = self.stand, not self.prescription.method.is_article
        wish = self.prescription.wishes_for(stand.species) * steered
        quality = quality_ranks(self._quality, len(stand)) * steered
        crowding = np.zeros(len(stand), bool)
        if keep.any():
            spacing = self.prescription.min_spacing
            nearest = spatial_index(stand.xy[keep]).query(stand.xy[~keep], distance_upper_bound=spacing)[0]
            crowding[~keep] = nearest <= spacing - EPSILON
        across = np.maximum(around.spacing, self.prescription.min_spacing)
        crowding[~keep] |= shortfall_to(stand.xy[~keep], around.xy, across, Monitor()) > 0
        reason = np.empty(len(stand), object)
        for cause, trees in (
            (Reason.CHOSEN, keep),
            (Reason.HIGH_QUALITY, keep & (quality > 0)),
            (Reason.FAVOURED_SPECIES, keep & (wish == SpeciesWish.FAVOUR)),
            (Reason.AT_TARGET, keep & is_at_target(self.prescription)),
            (Reason.THINNING, ~keep),
            (Reason.LOW_QUALITY, ~keep & (quality < 0)),
            (Reason.SPACING, crowding),
            (Reason.REMOVE_FIRST_SPECIES, ~keep & (wish == SpeciesWish.REMOVE_FIRST)),
            (Reason.COMPETITOR, rivals),
        ):
            reason[trees] = cause.value
        return np.where(self.fixed.free, reason, self.fixed.reason)

    def _objective(self, keep: Array, monitor: Monitor) -> float | None:
        if not self.prescription.method.is_article:
            return None
        basal_area = self.stand.basal_area
        model = ArticleModel(self.stand.xy[keep], basal_area[keep], basal_area.sum(), self.prescription, monitor)
        return float(model.fitness(np.ones((keep.sum(), 1), bool))[0])

    def _limits(self, monitor: Monitor) -> SpacingLimits:
        capacity = Capacity(self.stand, self.fixed.keep, self.fixed.cut, self.prescription.basis)
        return capacity.quick_limits(self.prescription.min_spacing, self.prescription.band[0], monitor)
