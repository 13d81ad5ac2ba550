"""Chooses trees that stand at least δ apart, best first. Quick, and not proven to keep the most stock."""

from __future__ import annotations

import numpy as np

from ...basics.arrays import Array, Sparse
from ...basics.monitor import Monitor
from ...geometry.neighbours import EPSILON, build_spatial_index, find_links_among

_MAX_SWAP_ROUNDS = 30


def pack_greedily(close: Sparse, priority: Array) -> Array:
    """Keeps each tree, the highest priority first, unless a kept one is too close."""
    keep = np.zeros(len(priority), bool)
    keep[pack_greedily_among(close, np.arange(len(priority)), priority)] = True
    return keep


def pack_greedily_among(close: Sparse, trees: Array, priority: Array) -> Array:
    """As `pack_greedily`, for some of the trees with a priority each. Returns the indexes of those kept."""
    trees = trees[np.argsort(-priority, kind="stable")]
    keep, (better, worse) = np.ones(len(trees), bool), find_links_among(close, trees)
    while len(better):
        waiting = np.zeros(len(trees), bool)
        waiting[worse] = True
        keep[worse[~waiting[better]]] = False
        left = keep[better] & keep[worse]
        better, worse = better[left], worse[left]
    return trees[keep]


def pack_with_swaps(close: Sparse, stock: Array, priority: Array, monitor: Monitor) -> Array:
    """Packs greedily, then swaps in each tree that has more stock than the kept trees too close to it."""
    keep = pack_greedily(close, priority)
    for _ in range(_MAX_SWAP_ROUNDS):
        monitor.check()
        gain = stock * ~keep - close @ (stock * keep)
        better = np.flatnonzero(gain > 1e-9 * stock)
        if len(better) == 0:
            break
        better = pack_greedily_among(close, better, gain[better])
        keep[close[better].indices] = False
        keep[better] = True
    return keep


def pack_sequentially(xy: Array, stock: Array, spacing: float, monitor: Monitor) -> Array:
    """As `pack_greedily`, the thickest first, for when the close pairs are too many to hold in memory."""
    index, keep, ruled_out = build_spatial_index(xy), np.zeros(len(xy), bool), np.zeros(len(xy), bool)
    for tree in np.argsort(-stock, kind="stable"):
        if not ruled_out[tree]:
            monitor.check()
            keep[tree] = True
            ruled_out[index.query_ball_point(xy[tree], spacing - EPSILON)] = True
    return keep
