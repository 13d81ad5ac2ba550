"""Brings a person's marking within the band and the spacing, and changes no tree that could stay as it was marked."""

from __future__ import annotations

import numpy as np

from ...basics.arrays import Array
from ...basics.monitor import Monitor
from ..packing.greedy import greedy_among
from ..problem import Problem
from .repair import BandRepair, landed_exactly


def least_changed(landing: BandRepair, marked: Array, fullest: Array, monitor: Monitor) -> Array:
    """Returns a marking near `marked` that is feasible if one is found. `fullest` is a packing that reaches the band.

    The very fewest changes would reach the band by felling the thickest trees, so the thinning type chooses them.
    """
    problem, energy, keep = landing.problem, landing.energy, marked & ~landing.energy.barred
    rivals = (problem.close @ keep.astype(np.float32)) * keep
    clashing = np.flatnonzero(rivals)
    cost = energy.field(keep[:, None], landing.prices)[clashing, 0]
    keep[clashing] = False
    # A tree that crowds several goes before any of them.
    keep[greedy_among(problem.close, clashing, -np.argsort(np.lexsort((cost, rivals[clashing]))))] = True
    keep = landing.repair_or_copy_patches(keep, fullest, monitor)
    keep = landed_exactly(problem, keep, [(landing.low, landing.high)], True, monitor)
    return _needless_changes_undone(problem, marked, keep, monitor) if problem.is_feasible(keep) else keep


def _needless_changes_undone(problem: Problem, marked: Array, keep: Array, monitor: Monitor) -> Array:
    keep, kept, close, undone = keep.copy(), problem.kept_stock(keep), problem.close, True
    while undone:
        monitor.check()
        undone, changed = False, np.flatnonzero(keep != marked)
        for tree in changed[np.argsort(problem.stock[changed], kind="stable")]:
            gain = problem.stock[tree] * (1 if marked[tree] else -1)
            crowded = (
                problem.crowding[tree] > 0 or keep[close.indices[close.indptr[tree] : close.indptr[tree + 1]]].any()
            )
            if problem.band.holds(kept + gain) and not (marked[tree] and crowded):
                keep[tree], kept, undone = marked[tree], kept + gain, True
    return keep
