"""Solves a problem of a few trees by trying every marking."""

from __future__ import annotations

from typing import Callable

import numpy as np

from ..basics.arrays import Array
from .problem import Problem

MAX_TREES = 14


def best_of_all(problem: Problem, cost: Callable[[Array], Array], near_target: bool = True) -> Array:
    """The marking with the least faults and then the least `cost`, which takes trees × markings."""
    markings = (np.arange(2 ** len(problem)) >> np.arange(len(problem))[:, None] & 1).astype(bool)
    basal_area, band = problem.basal_area @ markings, problem.band
    shortfall = ((problem.shortfall @ markings.astype(float) / 2 + problem.crowding[:, None]) * markings).sum(axis=0)
    faults = [
        np.maximum(band.low - basal_area, 0) / problem.stand_basal_area,
        np.maximum(basal_area - band.high, 0) / problem.stand_basal_area,
        shortfall,
        np.maximum(np.abs(basal_area - band.target) - band.slack, 0) / problem.stand_basal_area * near_target,
    ]
    best: Array = markings[:, np.lexsort([cost(markings), *np.round(faults[::-1], 12)])[0]]
    return best
