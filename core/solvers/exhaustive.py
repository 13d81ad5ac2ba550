"""Solves a problem of a few trees by trying every marking."""

from __future__ import annotations

from typing import Callable

import numpy as np

from ..basics.arrays import Array
from .floors import FAIR_PART, FAVOURED_PART, LAST_TREE
from .problem import Problem

MAX_TREES = 14


def search_exhaustively(problem: Problem, cost: Callable[[Array], Array], near_target: bool = True) -> Array:
    """The marking with the least faults and then the least `cost`, which takes trees × markings."""
    markings = (np.arange(2 ** len(problem)) >> np.arange(len(problem))[:, None] & 1).astype(bool)
    stock, band = problem.stock @ markings, problem.band
    shortfall = ((problem.shortfall @ markings.astype(float) / 2 + problem.crowding[:, None]) * markings).sum(axis=0)
    lost, short, slighted = (
        np.zeros(len(stock)) if problem.floors is None else problem.floors.lacking(markings, part)
        for part in (LAST_TREE, FAIR_PART, FAVOURED_PART)
    )
    faults = [
        np.maximum(band.low - stock, 0) / problem.stand_stock,
        np.maximum(stock - band.high, 0) / problem.stand_stock,
        np.round(shortfall, 12) > 0,
        lost,
        short,
        shortfall,
        np.maximum(np.abs(stock - band.target) - band.slack, 0) / problem.stand_stock * near_target,
        slighted,
    ]
    return markings[:, np.lexsort([cost(markings), *np.round(faults[::-1], 12)])[0]]
