"""Holds several targets at once, where a marking that was searched for one of them cuts through another."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..basics.arrays import Array
from ..basics.monitor import Monitor
from .packing.exact import MAX_DOUBTFUL, solve_nearest_marking
from .packing.greedy import pack_greedily_among
from .problem import Problem


@dataclass(frozen=True, eq=False)
class JointTargets:
    """A marking must keep at least `low` of every target, and at most `high` of one of them."""

    shares: Array  # targets × free trees: each tree's share of the stock that the target counts
    low: Array
    high: Array

    def lacking(self, keep: Array) -> Array:
        """What the marking lacks of each floor, as far as the cut trees could make it up."""
        return np.clip(self.low - self.shares @ keep, 0, self.shares @ ~keep)

    def has_cut_enough(self, keep: Array) -> bool:
        return bool((self.shares @ keep <= self.high).any())


def restore_floors(problem: Problem, targets: JointTargets, keep: Array, monitor: Monitor) -> Array:
    """Returns a marking much like `keep` that is under no floor. It cuts enough and holds δ where a way is found."""
    keep = _give_back_trees(problem, targets, keep, monitor)
    if keep.all() and (targets.shares @ keep < targets.low).any():  # the rules alone cut too much
        return keep
    if targets.has_cut_enough(keep) and not problem.sum_shortfall(keep):
        return keep
    found = _exchange_trees(problem, targets, keep, monitor, spaced=True)
    if found is None and not targets.has_cut_enough(keep):
        found = _exchange_trees(problem, targets, keep, monitor, spaced=False)
    return keep if found is None else found


def _give_back_trees(problem: Problem, targets: JointTargets, keep: Array, monitor: Monitor) -> Array:
    """Spares cut trees until every floor is reached, first those that crowd least for what they add."""
    keep = keep.copy()
    while (lacking := targets.lacking(keep)).any():
        monitor.check()
        shares, needed = targets.shares[lacking.argmax()], lacking.max()
        cut = np.flatnonzero(~keep & (shares > 0))
        crowding = (problem.shortfall @ keep.astype(np.float32) + problem.crowding)[cut]
        gain = np.minimum(shares[cut], needed)
        best = cut[np.lexsort((problem.size[cut], -gain, crowding / gain))]
        # Half of what is needed at a time, as each tree given back crowds others.
        best = best[: max(int(np.searchsorted(np.cumsum(shares[best]), needed / 2)), 1)]
        keep[pack_greedily_among(problem.close, best, -np.arange(len(best)))] = True
    return keep


def _exchange_trees(
    problem: Problem, targets: JointTargets, keep: Array, monitor: Monitor, spaced: bool
) -> Array | None:
    """Meets all the targets, and δ if `spaced`, by an integer programme. Returns None if it finds no way."""
    if len(problem) > MAX_DOUBTFUL:
        return None
    close = problem.close if spaced else sparse.csr_matrix(problem.close.shape, dtype=np.float32)
    allowed = (problem.crowding == 0) | (not spaced)
    # Minor species keep their trees if that can be done.
    for movable in np.unique([allowed & ~problem.mask_floor_trees(keep), allowed], axis=0):
        for binding in np.argsort(targets.shares @ keep - targets.high):
            monitor.check()
            high = np.where(np.arange(len(targets.high)) == binding, targets.high, np.inf)
            found = solve_nearest_marking(
                keep & allowed, targets.shares, targets.low, high, close, np.flatnonzero(movable)
            )
            if found is None or targets.lacking(found).any():
                continue
            if not (spaced and problem.sum_shortfall(found)):
                return found
    return None
