"""Mends a marking after some trees were fixed or freed, changing as few others as it can."""

from __future__ import annotations

import numpy as np

from ...basics.arrays import Array
from ...basics.monitor import Monitor
from ...model.prescription import Method
from ..problem import Problem
from .evenness import even_energy
from .repair import Landing, landed_exactly, part_close_pairs
from .solver import solve_crowded

# Tuned constants: docs/tuning.md says where they come from and how to tune them again.
_MOVE_COST = 2.0  # energy for each tree changed: more than evenness asks, less than a species wish


def adjusted(problem: Problem, previous: Array, rng: np.random.Generator, monitor: Monitor) -> Array:
    """Returns `previous` if it still meets the prescription, and otherwise a repair that changes few trees.

    A marking of the article's genetic algorithm is never repaired.
    """
    band, method = problem.band, problem.prescription.method
    # The article's algorithm keeps no constraint, and its strict model no target inside the band.
    slack = np.inf if method.is_article else band.slack
    on_target = abs(problem.kept_basal_area(previous) - band.target) <= slack
    if method == Method.ARTICLE_GENETIC or (on_target and problem.is_feasible(previous)):
        return previous
    fullest, high = problem.fullest(monitor), min(band.target + slack, band.high)
    if fullest.basal_area >= band.low:
        target = min(band.target, fullest.basal_area)
        low, energy = max(target - slack, band.low), even_energy(problem, max(target, 0), monitor)
        prices = energy.quotas.start_prices
        parted = part_close_pairs(energy, (previous & ~energy.barred)[:, None], prices)[:, 0]
        landing = Landing(problem, energy, prices, low, high, spaced=True, move_cost=_MOVE_COST)
        keep = landing.land_or_graft(parted, fullest.keep, monitor)
        keep = landed_exactly(problem, keep, [(band.low, band.high)], True, monitor)
        if problem.is_feasible(keep):
            return keep
    return solve_crowded(problem, fullest, rng, monitor, previous).keep
