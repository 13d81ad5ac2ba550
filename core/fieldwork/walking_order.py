"""A short walk through the trees to cut: back and forth in strips, then untangled by 2-opt."""

from __future__ import annotations

import math

import numpy as np

from ..basics.arrays import Array
from ..basics.monitor import Monitor
from ..geometry.neighbours import build_spatial_index

_NEIGHBOURS = 8
_ROUNDS = 25


def order_walk_by_stand(xy: Array, stand: Array, monitor: Monitor) -> Array:
    """The order in which to visit the trees, finishing each stand before the next."""
    if len(xy) == 0:
        return np.empty(0, int)
    by_stand = np.argsort(stand, kind="stable")
    groups = np.split(by_stand, np.flatnonzero(np.diff(stand[by_stand])) + 1)
    legs: list[Array] = []
    for group in order_walk(np.array([xy[trees].mean(axis=0) for trees in groups]), monitor):
        leg = groups[group][order_walk(xy[groups[group]], monitor)]
        backward = legs and math.dist(xy[legs[-1][-1]], xy[leg[-1]]) < math.dist(xy[legs[-1][-1]], xy[leg[0]])
        legs.append(leg[::-1] if backward else leg)
    return np.concatenate(legs)


def order_walk(xy: Array, monitor: Monitor) -> Array:
    """Returns the indexes of the points in the order of a short walk, which need not end where it starts."""
    order = _order_in_strips(xy)
    if len(xy) < 4:
        return order
    spot, place = xy[:, 0] + 1j * xy[:, 1], np.argsort(order)
    neighbours = build_spatial_index(xy).query(xy, min(_NEIGHBOURS + 1, len(xy)))[1]
    first, second = np.repeat(np.arange(len(xy)), neighbours.shape[1]), neighbours.ravel()
    once = np.sort(np.unique(np.minimum(first, second) * len(xy) + np.maximum(first, second), return_index=True)[1])
    once = once[first[once] != second[once]]
    first, second = first[once], second[once]
    apart, points, places = abs(spot[first] - spot[second]), spot.tolist(), np.arange(len(xy))
    for _ in range(_ROUNDS):
        improved = False
        for shift in (0, 1):  # joins two neighbours in place of the steps after them, or of those before
            monitor.check()
            moves = _find_best_moves(spot[order], place[first] - shift, place[second] - shift, apart)
            for one, other in zip(first[moves].tolist(), second[moves].tolist()):
                i, j = sorted((place.item(one) - shift, place.item(other) - shift))
                if _is_still_shorter(points, order, i, j):
                    order[i + 1 : j + 1] = order[i + 1 : j + 1][::-1]
                    place[order[i + 1 : j + 1]] = places[i + 1 : j + 1]
                    improved = True
        if not improved:
            break
    return order


def _order_in_strips(xy: Array) -> Array:
    centred = xy - xy.mean(axis=0)
    across, along = (centred @ np.linalg.eigh(centred.T @ centred)[1]).T
    width = max(math.sqrt(3 * np.ptp(across) * np.ptp(along) / len(xy)), 1.0)
    strip = (across - across.min()) // width
    return np.asarray(np.lexsort((np.where(strip % 2, -along, along), strip)))


def _find_best_moves(walk: Array, one: Array, other: Array, apart: Array) -> Array:
    """The pairs of places, best first, for which reversing the walk between them saves something.

    `apart` is the length of one of the two new steps. There is no step before the first tree or after the last.
    """
    path = np.concatenate([[np.nan], walk, [np.nan]])
    steps = abs(np.diff(path))
    hopeful = np.flatnonzero(~(steps[one + 1] + steps[other + 1] <= apart) & (abs(one - other) > 1))
    i, j = np.minimum(one[hopeful], other[hopeful]), np.maximum(one[hopeful], other[hopeful])
    gain = np.nan_to_num(steps[i + 1] - abs(path[i + 1] - path[j + 1]))
    gain += np.nan_to_num(steps[j + 1] - abs(path[i + 2] - path[j + 2]))
    gaining = np.flatnonzero(gain > 1e-9)
    return hopeful[gaining[np.argsort(-gain[gaining], kind="stable")]]


def _is_still_shorter(spot: list[complex], order: Array, i: int, j: int) -> bool:
    b, c, gain = spot[order.item(i + 1)], spot[order.item(j)], 0.0
    if i >= 0:
        gain += abs(spot[order.item(i)] - b) - abs(spot[order.item(i)] - c)
    if j + 1 < len(order):
        gain += abs(spot[order.item(j + 1)] - c) - abs(spot[order.item(j + 1)] - b)
    return gain > 1e-9
