"""From a stand and a prescription to a checked marking."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.errors import require_between
from ..basics.monitor import Monitor
from ..geometry.neighbours import EPSILON, build_spatial_index, sum_shortfall_to
from ..mensuration.competition import find_freed_crop_trees
from ..mensuration.stand_targets import Target, add_reserve, find_binding_target, resolve_targets
from ..model.prescription import Prescription, SpeciesWish
from ..model.reasons import Reason
from ..model.rules import Rules, find_fixed_trees
from ..model.stand import Stand
from ..model.stated_targets import clear_targets, get_stated_target
from ..model.stock import Stock
from ..solvers.crop_choice import choose_crop_trees, count_wanted_crop_trees
from ..solvers.even.adjust import Step, adjust_marking
from ..solvers.exhaustive import MAX_TREES, search_exhaustively
from ..solvers.floors import FAIR_PART
from ..solvers.joint_targets import JointTargets, restore_floors
from ..solvers.problem import ROUNDING, Problem, Solution
from ..solvers.problem_builder import Surroundings, build_problem, rank_values
from ..trails.losses import add_trail_loss
from .check import check_limits
from .limits import Capacity, SpacingLimits
from .marking import GivenMarking, Marking
from .method_table import get_method
from .start import ONLY_STAND, Mending, StandKey, StandNow, StepFrom

_MOST_SWITCHES = 4  # from one of several targets to another


class StandPlanner:
    """Plans one stand in two steps: `solve` chooses the trees, and `judge` checks and explains the choice."""

    def __init__(
        self, stand: Stand, prescription: Prescription, seed: int, rules: Rules, key: StandKey = ONLY_STAND
    ) -> None:
        """It plans afresh unless `start_from` is called. `key` finds this stand in the earlier marking."""
        require_between(tr("Seed"), seed, 0, 2**63)
        self.method = get_method(prescription)
        self.stand = add_reserve(stand, prescription, rules)
        if self.stand.reserve is not None and self.stand.reserve.trees.all():  # no ground is left for the target
            self.stand, prescription = stand, replace(clear_targets(prescription), keep_share=1.0)
        self.fixed, self.key = find_fixed_trees(stand, prescription, rules), key
        self.stand = add_trail_loss(self.stand, rules, self.fixed)
        self._targets = resolve_targets(self.stand, prescription)
        for target in self._targets:
            self.method.refuse_unsuitable(stand, target.source)
        self.prescription = prescription
        self.target = self._targets[0]  # of several targets, the one that is taken to bind
        self.start: StepFrom | None = None
        self._own_crop, self._seed, self._quality = self.fixed.crop, seed, rules.quality
        self._unfit_as_crop = np.zeros(len(stand), bool)
        for trees in (rules.trailside, rules.trailless):
            if trees is not None:
                self._unfit_as_crop |= trees
        self._crop_trees_wanted = 0
        if self.method.frees_crop_trees and (rules.trailless is None or not rules.trailless.all()):
            self._crop_trees_wanted = count_wanted_crop_trees(
                prescription, self.stand, own_given=rules.crop_trees is not None
            )

    def start_from(self, start: StepFrom) -> None:
        """Takes the earlier marking of this stand's trees. The target that bound it likely binds again."""
        self.start, then = start, start.earlier.get_prescription(self.key)
        if then is not None and not self._targets[0].is_reached:
            same = (each for each in self._targets if type(each.stated) is type(get_stated_target(then)))
            self.target = next(same, self._targets[0])

    def aim_at(self, keep: Array, tolerance: float) -> None:
        """Replaces the targets with the basal area that this marking leaves."""
        share = min(Stock(self.stand).share_kept(keep), 1.0)
        plain, tolerance = clear_targets(self.target.source), max(min(tolerance, share, 1 - share), 0.0)
        self.target = Target(
            self.stand, replace(plain, keep_share=max(share, 0.0), tolerance=tolerance, cut_at_most=False)
        )
        self._targets = [self.target]

    @property
    def builds_on_earlier(self) -> bool:
        """Whether there is an earlier marking, made with the same wishes."""
        return self.start is not None and self.start.suits(self.key, self.prescription)

    def choose_crop_trees(self, around: Surroundings) -> None:
        """Fixes the crop trees that the prescription asks for, the earlier ones first. Call it once, before solving."""
        fixed, earlier = self.fixed, None
        if self.start is not None and self.builds_on_earlier:
            fixed = replace(fixed, cut=fixed.cut | self.start.must_not_be_crop_trees())
            earlier = self.start.earlier.crop
        quality, wanted = self._quality, self._crop_trees_wanted

        def choose_without(barred: Array) -> Array:
            others = replace(fixed, cut=fixed.cut | barred)
            return choose_crop_trees(self.target, others, quality, wanted, around, earlier, self._unfit_as_crop)

        barred = np.zeros(len(self.stand), bool)
        chosen = other = choose_without(barred)
        painted = earlier is not None and earlier.any()
        tiny = self.fixed.free.sum() <= MAX_TREES and chosen.any() and not painted
        if tiny and self._costs_a_species(chosen, around) and not self._costs_a_species(barred, around):
            while other.any() and self._costs_a_species(other, around):
                barred[np.argmax(self.stand.diameter * other)] = True
                other = choose_without(barred)
        self.fixed = self.fixed.with_crop_trees(other if other.any() else chosen)

    def _costs_a_species(self, crop: Array, around: Surroundings) -> bool:
        """Tells whether a tiny stand with these crop trees must miss its limits or a minor species' floor."""
        fixed = self.fixed.with_crop_trees(crop)
        if not (self.has_choice and fixed.free.any()):
            return False
        problem = build_problem(self.target, self.method, Monitor(), fixed, self._quality, around)[0]
        if problem.floors is None:
            return False
        best = search_exhaustively(problem, lambda markings: np.zeros(markings.shape[1]))
        return bool(problem.floors.short(best, FAIR_PART).any()) or not problem.is_feasible(best)

    @property
    def sure_to_stay(self) -> Array:
        return self.fixed.sure_to_stay(self.target.is_reached)

    @property
    def has_choice(self) -> bool:
        """Whether any tree is left for a solver to decide."""
        return not self.target.is_reached and bool(self.fixed.free.any())

    def problem(self, monitor: Monitor, around: Surroundings) -> tuple[Problem, Array]:
        """The problem of the free trees, and the index in the stand of each."""
        return build_problem(self.target, self.method, monitor, self.fixed, self._quality, around)

    def can_hold(self, monitor: Monitor, around: Surroundings) -> bool:
        """Tells whether solving would meet the band and the spacing, mostly without the search for evenness."""
        if not self.has_choice:
            keep = self.sure_to_stay
            return self.target.is_reached or check_limits(self.target, keep, keep).feasible
        if len(self._targets) > 1:
            keep = self._solve_for_targets(monitor, around, None, Step()).keep
            return check_limits(self.target, keep, self.fixed.keep).feasible
        problem = self.problem(monitor, around)[0]
        band = problem.band
        if band.high < 0 or problem.fullest(monitor).stock < band.low:
            return False
        # Cutting one tree at a time from the fullest marking cannot step over a band that is wider than any tree.
        if problem.stock.max() <= band.high - band.low:
            return True
        return problem.is_feasible(self._solve_problem(problem, monitor, None, Step()).keep)

    def step(self) -> Step | None:
        """How far it may move from the earlier marking; None if it must be planned afresh."""
        if self.start is None:
            return None
        return self.start.step(StandNow(self.key, self.target, self.fixed, self._own_crop))

    def solve(self, monitor: Monitor, around: Surroundings) -> Solution:
        """Decides every tree, by a step from the earlier marking where one will do.

        `around` holds the kept trees of adjoining stands.
        """
        step = self.step()
        if self.start is None or step is None:
            return self._solve_for_targets(monitor, around, None, Step())
        earlier = self.start.earlier
        return self._solve_for_targets(
            monitor, around, Solution(earlier.keep, earlier.get_history(self.key), stepped=True), step
        )

    def refit(self, solution: Solution, monitor: Monitor, around: Surroundings) -> Solution:
        """Changes a solution as little as will do, after a neighbouring stand has changed."""
        step = Step(overruled=1, mending=isinstance(self.start, Mending), to_target=self.method.aims_at_target)
        return self._solve_for_targets(monitor, around, solution, step)

    def _solve_for_targets(
        self, monitor: Monitor, around: Surroundings, previous: Solution | None, step: Step
    ) -> Solution:
        """Solves for the target that is taken to bind. If the marking passes another, that one binds instead."""
        solution = self._solve_for_one_target(monitor, around, previous, step)
        for switch in range(_MOST_SWITCHES):
            binding = find_binding_target(self._targets, solution.keep)
            if binding is self.target:
                break
            self.target = binding
            if binding.share_kept(solution.keep) >= binding.low - ROUNDING:
                break
            if switch:  # the two are so close that the marking is only mended
                previous, step = solution, Step(mending=True)
            solution = self._solve_for_one_target(monitor.silent(), around, previous, step)
        return self._hold_every_floor(solution, monitor.silent(), around)

    def _hold_every_floor(self, solution: Solution, monitor: Monitor, around: Surroundings) -> Solution:
        """Gives back what the search has cut beyond any target, as it may have done to reach δ for another."""
        targets = self._targets
        if not (self.has_choice and self.method.keeps_limits) or all(
            target.share_kept(solution.keep) >= target.low - ROUNDING for target in targets
        ):
            return solution
        problem, trees = self.problem(monitor, around)
        shares = np.array([target.shares_if_kept[trees] for target in targets])
        low, high, held = np.array([(each.low, each.high, each.share_kept(self.fixed.keep)) for each in targets]).T
        joint = JointTargets(shares, low - held - ROUNDING / 2, high - held + ROUNDING / 2)
        keep = solution.keep.copy()
        keep[trees] = restore_floors(problem, joint, keep[trees], monitor)
        self.target = find_binding_target(self._targets, keep)
        return replace(solution, keep=keep)

    def _solve_for_one_target(
        self, monitor: Monitor, around: Surroundings, previous: Solution | None, step: Step
    ) -> Solution:
        keep = self.sure_to_stay.copy()
        if not self.has_choice:
            return Solution(keep, stepped=bool(previous and previous.stepped))
        problem, trees = self.problem(monitor, around)
        found = self._solve_problem(problem, monitor, previous and replace(previous, keep=previous.keep[trees]), step)
        keep[trees] = found.keep
        return replace(found, keep=keep)

    def _solve_problem(self, problem: Problem, monitor: Monitor, previous: Solution | None, step: Step) -> Solution:
        band, stepped = problem.band, bool(previous and previous.stepped)
        if problem.stock.sum() < band.low:
            return Solution(np.ones(len(problem), bool), stepped=stepped)
        if band.high < 0 or (band.target <= 0 and self.method.aims_at_target):
            return Solution(np.zeros(len(problem), bool), stepped=stepped)
        if previous is not None:
            if not self.method.keeps_limits:
                return previous
            keep = adjust_marking(problem, previous.keep, step, np.random.default_rng(int(self._seed)), monitor)
            if keep is not None:
                return replace(previous, keep=keep)
        return self.method.solve(problem, np.random.default_rng(int(self._seed)), monitor)

    def judge(self, solution: Solution, monitor: Monitor, around: Surroundings) -> Marking:
        """Checks a solution, and returns it as a marking with a reason for each tree."""
        self.target = find_binding_target(self._targets, solution.keep)
        verdict = check_limits(self.target, solution.keep, self.fixed.keep)
        crowded = verdict.close_pairs and not self.target.is_reached
        frees = self._find_freed_crop_trees(solution.keep)
        return Marking(
            stand=self.stand,
            prescription=self.target.as_prescription(),
            seed=self._seed,
            keep=solution.keep,
            reason=self._assign_reasons(solution.keep, frees >= 0, around),
            fixed=self.fixed,
            check=verdict,
            history=solution.history,
            objective=self.method.objective(self.target, solution.keep, monitor),
            limits=self._limits(monitor) if crowded else None,
            frees=frees,
            crop_trees_wanted=self._crop_trees_wanted,
        )

    def judge_unchanged(self, keep: Array) -> Marking:
        """Checks a marking that somebody else made, whatever the rules say of its trees."""
        self.target = find_binding_target(self._targets, keep)
        obeyed = ~self.fixed.free & (self.fixed.keep == keep)
        return GivenMarking(
            stand=self.stand,
            prescription=self.target.as_prescription(),
            seed=self._seed,
            keep=keep,
            reason=np.where(obeyed, self.fixed.reason, Reason.AS_MARKED.value),
            fixed=self.fixed,
            check=check_limits(self.target, keep, self.fixed.keep & keep),
            history=np.empty((0, 2)),
            objective=None,
            limits=None,
            frees=np.full(len(keep), -1),
        )

    def _find_freed_crop_trees(self, keep: Array) -> Array:
        if not self.method.frees_crop_trees or not self.fixed.crop.any():
            return np.full(len(keep), -1)
        by_choice = self.fixed.free | (self.fixed.reason == Reason.PINNED.value)  # a crew that confirms a rival pins it
        return np.where(~keep & by_choice, find_freed_crop_trees(self.stand, self.fixed.crop), -1)

    def _assign_reasons(self, keep: Array, rivals: Array, around: Surroundings) -> Array:
        stand, steered = self.stand, self.method.follows_wishes
        wish = self.prescription.wishes_for(stand.species) * steered
        quality = rank_values(self._quality, len(stand)) * steered
        crowding = np.zeros(len(stand), bool)
        if keep.any():
            spacing = self.prescription.min_spacing
            nearest = build_spatial_index(stand.xy[keep]).query(stand.xy[~keep], distance_upper_bound=spacing)[0]
            crowding[~keep] = nearest <= spacing - EPSILON
        across = np.maximum(around.spacing, self.prescription.min_spacing)
        crowding[~keep] |= sum_shortfall_to(stand.xy[~keep], around.xy, across, Monitor()) > 0
        reason = np.empty(len(stand), object)
        for cause, trees in (
            (Reason.CHOSEN, keep),
            (Reason.HIGH_QUALITY, keep & (quality > 0)),
            (Reason.FAVOURED_SPECIES, keep & (wish == SpeciesWish.FAVOUR)),
            (Reason.AT_TARGET, keep & self.target.is_reached),
            (Reason.THINNING, ~keep),
            (Reason.LOW_QUALITY, ~keep & (quality < 0)),
            (Reason.SPACING, crowding),
            (Reason.REMOVE_FIRST_SPECIES, ~keep & (wish == SpeciesWish.REMOVE_FIRST)),
            (Reason.COMPETITOR, rivals),
        ):
            reason[trees] = cause.value
        return np.where(self.fixed.free, reason, self.fixed.reason)

    def _limits(self, monitor: Monitor) -> SpacingLimits:
        capacity = Capacity(self.target, self.fixed.keep, self.fixed.cut)
        return capacity.find_quick_limits(self.prescription.min_spacing, self.target.low, monitor)
