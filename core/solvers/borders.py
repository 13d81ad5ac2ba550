"""Shares the trees along their borders among adjoining stands, so that each can reach its band."""

from __future__ import annotations

import numpy as np

from ..basics.arrays import Array, Sparse
from ..basics.monitor import Monitor
from ..geometry.neighbours import (
    EPSILON,
    build_shortfall_matrix,
    build_spatial_index,
    find_entry_rows,
    make_sparsity_pattern,
)
from .packing.exact import MAX_DOUBTFUL, solve_nearest_marking
from .packing.search import Packing, search_packing
from .problem import MAX_PROGRAMMES, Problem

_ROUNDS = 8
_FIRST_STEP = 0.3  # by how much, as a logarithm, the trees of a stand that falls short gain in weight
_WINDOW = 2 * MAX_DOUBTFUL


def find_shared_packing(problems: list[Problem], positions: list[Array], monitor: Monitor) -> list[Array] | None:
    """Finds a marking of each stand that keeps at least its band, with no close pair within or between stands.

    `positions` holds each problem's trees in one common frame. Returns None if none is found.
    """
    allowed = np.concatenate([problem.crowding == 0 for problem in problems])
    owner = np.repeat(np.arange(len(problems)), list(map(len, problems)))[allowed]
    xy, stock = np.vstack(positions)[allowed], np.concatenate([each.stock for each in problems])[allowed]
    low, high = np.array([(problem.band.low, problem.band.high) for problem in problems]).T
    spacing = np.array([problem.prescription.min_spacing for problem in problems])
    close, weight, best = (
        _find_close_pairs(xy, spacing[owner], monitor),
        np.ones(len(problems)),
        np.zeros(len(xy), bool),
    )

    def kept(keep: Array) -> Array:
        return np.bincount(owner, stock * keep, len(problems))

    def lacking(keep: Array) -> float:
        return float(np.maximum(low - kept(keep), 0).sum())

    def enough(found: Packing) -> bool:
        return not lacking(found.keep) or found.bound < weight @ low

    # The stands bid for the border: the trees of one that falls short weigh more in the next round.
    for round_ in range(_ROUNDS):
        worth = stock * weight[owner]
        found = search_packing(
            xy, worth, close, spacing.min(), monitor, enough, lambda done: done < MAX_PROGRAMMES // _ROUNDS
        )
        if found.bound < weight @ low:
            return None
        best = min(found.keep, best, key=lacking)
        if not lacking(best):
            break
        weight[kept(found.keep) < low] *= np.exp(_FIRST_STEP * 0.7**round_)
    wrong = (kept(best) < low) | ((kept(best) > high) & (len(xy) <= _WINDOW))
    for stand in np.flatnonzero(wrong) if len(xy) > _WINDOW else np.flatnonzero(wrong)[:1]:
        monitor.check()
        movable = _choose_border_trees(xy, owner == stand)
        touched = np.unique(owner[movable])
        # In a window, the other stands need only get no worse.
        least = low if len(xy) <= _WINDOW else np.where(np.arange(len(low)) == stand, low, np.minimum(low, kept(best)))
        most = high if len(xy) <= _WINDOW else np.full(len(low), np.inf)
        sums = stock * (owner == touched[:, None])
        repaired = solve_nearest_marking(best, sums, least[touched], most[touched], close, movable)
        if repaired is None:
            return None
        best = repaired
    keep = np.zeros(len(allowed), bool)
    keep[allowed] = best
    return None if lacking(best) else list(np.split(keep, np.cumsum(list(map(len, problems)))[:-1]))


def _find_close_pairs(xy: Array, spacing: Array, monitor: Monitor) -> Sparse:
    """The pairs that are nearer than the wider of their two spacings."""
    pairs = build_shortfall_matrix(xy, spacing.max(initial=0), monitor)
    first, second = find_entry_rows(pairs), pairs.indices
    pairs.data *= np.hypot(*(xy[first] - xy[second]).T) <= np.maximum(spacing[first], spacing[second]) - EPSILON
    pairs.eliminate_zeros()
    return make_sparsity_pattern(pairs)


def _choose_border_trees(xy: Array, own: Array) -> Array:
    """The trees on either side that are nearest to one stand's border."""
    if len(xy) <= _WINDOW or own.all() or not own.any():
        return np.arange(min(len(xy), _WINDOW))
    distance = np.empty(len(xy))
    for side in (own, ~own):
        distance[side] = build_spatial_index(xy[~side]).query(xy[side])[0]
    return np.argsort(distance, kind="stable")[:_WINDOW]
