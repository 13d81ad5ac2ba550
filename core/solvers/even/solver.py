"""The default method. It serves the band first, then the spacing, then the target, then evenness."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...basics.arrays import Array
from ...basics.monitor import Monitor
from ...model.targets import target_of
from ..exhaustive import MAX_TREES, best_of_all
from ..packing.search import Packing
from ..problem import Problem, Solution
from .crowding import crowding_energy
from .energy import Energy
from .evenness import even_energy
from .genetic import Work, evolve
from .repair import BandRepair, landed_exactly
from .sparing import spared

# Tuned constants: docs/tuning.md says where they come from and how to tune them again.
_AIM = 0.002  # of the stand's stock: nearer the target than this is not worth any evenness
_CROWDED_MOVE_COST = 0.5  # energy for each tree changed


def solve_even(problem: Problem, rng: np.random.Generator, monitor: Monitor) -> Solution:
    """Chooses the trees of an even stand. Where δ cannot hold, it favours the band and a small shortfall."""
    if len(problem) <= MAX_TREES:
        energy = even_energy(problem, max(problem.band.target, 0), monitor)
        return Solution(best_of_all(problem, lambda markings: _preferences_and_evenness(energy, markings)))
    fullest = problem.fullest(monitor.silent())
    solutions = []
    if fullest.stock >= problem.band.low:
        solutions.append(_spaced(problem, fullest, rng, monitor))
        if problem.is_feasible(solutions[0].keep) or (problem.shortfall.nnz == 0 and not problem.crowding.any()):
            return solutions[0]
    solutions.append(solve_crowded(problem, fullest, rng, monitor))
    return min(solutions, key=lambda solution: problem.faults(solution.keep))


def _preferences_and_evenness(energy: Energy, markings: Array) -> Array:
    return energy.unpriced(markings) + np.abs(energy.excess(markings)) @ (energy.quotas.price_limits / 4)


def _spaced(problem: Problem, fullest: Packing, rng: np.random.Generator, monitor: Monitor) -> Solution:
    band, aim = problem.band, _AIM * problem.stand_stock
    target = min(band.target, fullest.stock)
    low, high = max(target - aim, band.low), min(target + aim, band.high)
    if band.target - band.slack <= fullest.stock:
        low = max(low, band.target - band.slack)
    energy = even_energy(problem, target, monitor.part(0, 0.2))
    population = evolve(energy, Work.for_effort(problem.prescription.effort, len(problem)), rng, monitor.part(0.2, 1))
    landing = BandRepair(problem, energy, population.prices, low, high, spaced=True)

    def rank(keep: Array) -> tuple[float, ...]:
        marking = keep[:, None]
        return (
            *problem.faults(keep),
            float((energy.unpriced(marking) + energy.excess(marking) @ population.prices)[0]),
        )

    best = population.finalists
    keep = min(
        (landing.repair_or_copy_patches(landing.polish(member), fullest.keep, monitor) for member in best), key=rank
    )
    if not band.holds(problem.kept_stock(keep)) or abs(problem.kept_stock(keep) - target) > band.slack:
        near = (max(target - band.slack, band.low), min(target + band.slack, band.high))
        keep = landed_exactly(problem, keep, [near, (band.low, band.high)], True, monitor)
    return Solution(spared(landing, keep, fullest.keep, monitor), population.history)


def solve_crowded(
    problem: Problem, fullest: Packing, rng: np.random.Generator, monitor: Monitor, previous: Array | None = None
) -> Solution:
    """Solves a stand where δ cannot hold. Fewer trees crowd less, so it aims at the band's lower edge.

    Given a `previous` marking, it changes a tree only where that eases the crowding much.
    """
    band, aim = problem.band, _AIM / 4 * problem.stand_stock
    if target_of(problem.prescription).is_per_hectare:  # such an amount is not given up for a δ that fails anyway
        band = replace(band, low=max(band.low, min(band.target, band.high - aim)))
    whole_band, problem = problem.band, replace(problem, band=band)

    high = min(band.low + aim, band.high)

    def landed(energy: Energy, keep: Array, prices: Array) -> Array:
        return BandRepair(problem, energy, prices, band.low, high, spaced=False).land(keep, monitor)

    energy = crowding_energy(problem, fullest.keep)
    filled = landed(energy, fullest.keep, np.zeros(1))
    energy = crowding_energy(problem, filled)
    if previous is not None:
        energy = energy.anchored(previous, _CROWDED_MOVE_COST)
    population = evolve(energy, Work.for_effort(problem.prescription.effort, len(problem)), rng, monitor)
    evolved = [landed(energy, member, population.prices) for member in population.finalists]

    def rank(keep: Array) -> tuple[float, ...]:
        return *problem.faults(keep)[:2], not problem.is_feasible(keep), float(energy.unpriced(keep[:, None])[0])

    keep = min([filled, *evolved], key=rank)
    problem = replace(problem, band=whole_band)
    keep = landed_exactly(problem, keep, [(whole_band.low, whole_band.high)], False, monitor)
    keep = _refilled(problem, keep)
    landing = BandRepair(
        problem, energy, population.prices, band.low, max(high, problem.kept_stock(keep)), spaced=False
    )
    return Solution(spared(landing, keep, fullest.keep, monitor), population.history)


def _refilled(problem: Problem, keep: Array) -> Array:
    """Spares the cut trees that crowd no one, as far as the target allows."""
    keep, room = keep.copy(), problem.band.target - problem.kept_stock(keep)
    clear = ~keep & (problem.close @ keep.astype(np.float32) == 0) & (problem.crowding == 0)
    for tree in np.flatnonzero(clear):
        if clear[tree] and problem.stock[tree] <= room:
            keep[tree], room = True, room - problem.stock[tree]
            clear[problem.close.indices[problem.close.indptr[tree] : problem.close.indptr[tree + 1]]] = False
    return keep
