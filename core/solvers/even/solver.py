"""The plugin's own two methods. Their search puts the band first, then the spacing, the target and evenness."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy import sparse

from ....i18n import tr
from ...basics.arrays import Array
from ...basics.monitor import Monitor
from ...geometry.neighbours import find_entry_rows, get_linked
from ...model.prescription import ThinningType
from ...model.stated_targets import get_stated_target
from ..exhaustive import MAX_TREES, search_exhaustively
from ..method import MarkingMethod
from ..packing.search import Packing
from ..problem import Problem, Solution
from ..problem_builder import rank_values
from .energy import Energy, Quotas
from .evenness import build_even_energy
from .genetic import Work, evolve_population
from .repair import BandRepair, repair_band_exactly
from .sparing import restore_species_floors

# Tuned constants: docs/tuning.md says where they come from and how to tune them again.
_AIM = 0.002  # of the stand's stock: nearer the target than this is not worth any evenness
_CROWDED_MOVE_COST = 0.5  # energy for each tree changed
_DEEP_SHORTFALL = 10.0  # a pair on one spot costs this much more, per metre short, than one that just misses δ
_CHOICE_MERIT = 0.7  # energy per mean kept tree for being the better one in every close pair
_QUALITY_SAY = 1.5  # how far quality outweighs size in that, with both as ranks


class EvenStand(MarkingMethod):
    """Thins throughout, by the thinning type."""

    def label(self) -> str:
        return tr("Even stand")

    def history_titles(self) -> tuple[str, str]:
        return tr("Generation"), tr("Mean")

    def solve(self, problem: Problem, rng: np.random.Generator, monitor: Monitor) -> Solution:
        return solve_even(problem, rng, monitor)


class CropTrees(EvenStand):
    """Chooses the best trees, and sends the cut to their rivals."""

    follows_type = False
    frees_crop_trees = True

    def label(self) -> str:
        return tr("Crop trees")


def solve_even(problem: Problem, rng: np.random.Generator, monitor: Monitor) -> Solution:
    """Chooses the trees of an even stand. Where δ cannot hold, it favours the band and a small shortfall."""
    if len(problem) <= MAX_TREES:
        energy = build_even_energy(problem, max(problem.band.target, 0), monitor)
        return Solution(search_exhaustively(problem, lambda markings: _score_markings(energy, markings)))
    fullest = problem.fullest(monitor.silent())
    solutions = []
    if fullest.stock >= problem.band.low:
        solutions.append(_solve_spaced(problem, fullest, rng, monitor))
        if problem.is_feasible(solutions[0].keep) or (problem.shortfall.nnz == 0 and not problem.crowding.any()):
            return solutions[0]
    solutions.append(solve_crowded(problem, fullest, rng, monitor))
    return min(solutions, key=lambda solution: problem.faults(solution.keep))


def _score_markings(energy: Energy, markings: Array) -> Array:
    return energy.unpriced(markings) + np.abs(energy.excess(markings)) @ (energy.quotas.price_limits / 4)


def _solve_spaced(problem: Problem, fullest: Packing, rng: np.random.Generator, monitor: Monitor) -> Solution:
    band, aim = problem.band, _AIM * problem.stand_stock
    target = min(band.target, fullest.stock)
    low, high = max(target - aim, band.low), min(target + aim, band.high)
    if band.target - band.slack <= fullest.stock:
        low = max(low, band.target - band.slack)
    energy = build_even_energy(problem, target, monitor.part(0, 0.2))
    population = evolve_population(
        energy, Work.from_effort(problem.prescription.effort, len(problem)), rng, monitor.part(0.2, 1)
    )
    repair = BandRepair(problem, energy, population.prices, low, high, spaced=True)

    def rank(keep: Array) -> tuple[float, ...]:
        return *problem.faults(keep), float(energy.evaluate(keep[:, None], population.prices)[0])

    polished = map(repair.swap_close_trees, population.finalists)
    keep = min((repair.repair_or_copy_patches(member, fullest.keep, monitor) for member in polished), key=rank)
    if not band.holds(problem.sum_kept_stock(keep)) or abs(problem.sum_kept_stock(keep) - target) > band.slack:
        near = (max(target - band.slack, band.low), min(target + band.slack, band.high))
        keep = repair_band_exactly(problem, keep, [near, (band.low, band.high)], True, monitor)
    return Solution(restore_species_floors(repair, keep, fullest.keep, monitor), population.history)


def solve_crowded(
    problem: Problem, fullest: Packing, rng: np.random.Generator, monitor: Monitor, previous: Array | None = None
) -> Solution:
    """Solves a stand where δ cannot hold. Fewer trees crowd less, so it aims at the band's lower edge.

    Given a `previous` marking, it changes a tree only where that eases the crowding much.
    """
    band, aim = problem.band, _AIM / 4 * problem.stand_stock
    if get_stated_target(
        problem.prescription
    ).is_per_hectare:  # such an amount is not given up for a δ that fails anyway
        band = replace(band, low=max(band.low, min(band.target, band.high - aim)))
    whole_band, problem = problem.band, replace(problem, band=band)

    high = min(band.low + aim, band.high)

    def landed(energy: Energy, keep: Array, prices: Array) -> Array:
        return BandRepair(problem, energy, prices, band.low, high, spaced=False).reach_range(keep, monitor)

    energy = build_crowding_energy(problem, fullest.keep)
    filled = landed(energy, fullest.keep, np.zeros(1))
    energy = build_crowding_energy(problem, filled)
    if previous is not None:
        energy = energy.with_change_cost(previous, _CROWDED_MOVE_COST)
    population = evolve_population(energy, Work.from_effort(problem.prescription.effort, len(problem)), rng, monitor)
    evolved = [landed(energy, member, population.prices) for member in population.finalists]

    def rank(keep: Array) -> tuple[float, ...]:
        return *problem.faults(keep)[:2], not problem.is_feasible(keep), float(energy.unpriced(keep[:, None])[0])

    keep = min([filled, *evolved], key=rank)
    problem = replace(problem, band=whole_band)
    keep = repair_band_exactly(problem, keep, [(whole_band.low, whole_band.high)], False, monitor)
    keep = _spare_uncrowded_trees(problem, keep)
    repair = BandRepair(
        problem, energy, population.prices, band.low, max(high, problem.sum_kept_stock(keep)), spaced=False
    )
    return Solution(restore_species_floors(repair, keep, fullest.keep, monitor), population.history)


def _spare_uncrowded_trees(problem: Problem, keep: Array) -> Array:
    """Spares the cut trees that crowd no one, as far as the target allows."""
    keep, room = keep.copy(), problem.band.target - problem.sum_kept_stock(keep)
    clear = ~keep & (problem.close @ keep.astype(np.float32) == 0) & (problem.crowding == 0)
    for tree in np.flatnonzero(clear):
        if clear[tree] and problem.stock[tree] <= room:
            keep[tree], room = True, room - problem.stock[tree]
            clear[get_linked(problem.close, tree)] = False
    return keep


def _measure_lead(problem: Problem) -> Array:
    """From −1 to 1, how much better each tree is than those that stand too close to it."""
    wanted, preferences = problem.prescription, problem.preferences
    if not preferences.heeded:
        return np.zeros(len(problem))
    by_size = {ThinningType.FROM_BELOW: 1, ThinningType.NEUTRAL: 0, ThinningType.FROM_ABOVE: -1}[wanted.thinning_type]
    worth = by_size * rank_values(problem.size, len(problem))
    if problem.competition is not None:
        worth = -rank_values(problem.competition.threat, len(problem))
    worth += _QUALITY_SAY * preferences.quality + 3 * (1 + _QUALITY_SAY) * preferences.tier
    rows, shortfall = find_entry_rows(problem.shortfall), problem.shortfall.data
    lead = np.clip(3 * (worth[rows] - worth[problem.shortfall.indices]), -1, 1)
    return np.bincount(rows, lead * shortfall, len(problem)) / (np.bincount(rows, shortfall, len(problem)) + 1e-9)


def build_crowding_energy(problem: Problem, like: Array) -> Energy:
    """Builds the energy for when δ cannot hold: the shortfall, and which tree of each close pair is the better.

    It is scaled so that basal area is priced near 1 in markings such as `like`.
    """
    unit = problem.stock[like].mean() if like.any() else problem.stock.mean()
    weight, spacing = problem.stock / unit, max(problem.prescription.min_spacing, 1e-9)

    def steepened(shortfall: Array) -> Array:
        return shortfall * (1 + _DEEP_SHORTFALL * np.minimum(shortfall / spacing, 1) ** 2)

    pairs, crowding = problem.shortfall.copy(), steepened(problem.crowding)
    pairs.data = steepened(pairs.data)
    cost = (pairs @ like.astype(np.float32) + crowding) / weight
    margin = cost[~like & (cost > 0)]
    scale = np.quantile(margin, 0.1) if len(margin) else max(cost.max(), 1.0)
    return Energy(
        pairs=pairs * np.float32(1 / scale),
        windows=sparse.csr_matrix((len(problem), 0), dtype=np.float32),
        single=(crowding / scale - _CHOICE_MERIT * _measure_lead(problem) * (0.3 + weight)).astype(np.float32),
        quotas=Quotas(
            amounts=weight[:, None].astype(np.float32),
            targets=np.array([max(problem.band.low, 0) / unit]),
            start_prices=np.array([-1.0]),
            price_limits=np.array([1000.0]),
        ),
        heat=(0.15 * weight).astype(np.float32),
        links=problem.close,
        barrier=sparse.csr_matrix(problem.close.shape, dtype=np.float32),
        barred=np.zeros(len(problem), bool),
    )
