"""Chooses trees that stand at least δ apart, best first. Quick, and not proven to keep the most basal area."""

from __future__ import annotations

import numpy as np

from ...basics.arrays import Array, Sparse
from ...basics.monitor import Monitor
from ...geometry.neighbours import first_among_linked

_MAX_SWAP_ROUNDS = 30


def greedy_packing(close: Sparse, priority: Array) -> Array:
    """Keeps each tree, the highest priority first, unless a kept one is too close."""
    keep = np.zeros(len(priority), bool)
    waiting = np.argsort(-priority, kind="stable")
    links = close[waiting][:, waiting]
    while len(waiting):
        first = first_among_linked(links)
        keep[waiting[first]] = True
        left = np.flatnonzero(~first & (links @ first.astype(np.float32) == 0))
        waiting, links = waiting[left], links[left][:, left]
    return keep


def improved_packing(close: Sparse, basal_area: Array, priority: Array, monitor: Monitor) -> Array:
    """Packs greedily, then swaps in each tree that has more basal area than the kept trees too close to it."""
    keep = greedy_packing(close, priority)
    for _ in range(_MAX_SWAP_ROUNDS):
        monitor.check()
        gain = basal_area * ~keep - close @ (basal_area * keep)
        better = np.flatnonzero(gain > 1e-9 * basal_area)
        if len(better) == 0:
            break
        better = better[greedy_packing(close[better][:, better], gain[better])]
        keep[close[better].indices] = False
        keep[better] = True
    return keep
