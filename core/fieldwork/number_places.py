"""Finds a place on the map for every number, so that no two overlap. All lengths are millimetres of paper."""

from __future__ import annotations

from collections import defaultdict
from itertools import count, product

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.errors import PlanningError
from ..basics.monitor import Monitor
from ..geometry.neighbours import spatial_index

_GAP, _SYMBOL = 1.5, 1.2  # from a tree to its number; and half the width of a tree's symbol
_RINGS, _RING = 5, 1.0  # rings of places that are weighed together, and the step between them
_HIDING = 1.5  # to hide a tree with no number is as bad as to stand this much further off
_CELL = 20.0


def number_places(xy: Array, sizes: Array, others: Array, sheets: Array, monitor: Monitor | None = None) -> Array:
    """Returns the centre of each number: near its tree `xy`, clear of all numbers and their trees, and on a sheet.

    `sizes` holds each number's width and height, `others` the trees with no number, and `sheets` each sheet's left,
    bottom, right and top. Raises PlanningError if a sheet is full.
    """
    centres, halves = np.zeros((len(xy), 2)), sizes / 2
    if not len(xy):
        return centres
    trees = np.vstack([xy, others])
    index = spatial_index(trees)
    placed: dict[tuple[int, ...], list[int]] = defaultdict(list)
    crowd = spatial_index(xy).query_ball_point(xy, 6.0, return_length=True)
    for done, tree in enumerate(np.argsort(-crowd, kind="stable").tolist()):
        if monitor is not None:
            monitor.report(done / len(xy))
        spot, half = xy[tree], halves[tree]
        sheet = sheets[np.minimum(spot - sheets[:, :2], sheets[:, 2:] - spot).min(axis=1).argmax()]
        for first in count(0, _RINGS):
            if first * _RING > np.hypot(*(sheet[2:] - sheet[:2])):
                raise PlanningError(tr("The numbers do not fit on the sheet. Choose larger paper, or use GPX."))
            offsets, cost = _rings(first, half)
            places, reach = spot + offsets, abs(offsets).max() + 2 * halves.max() + _SYMBOL
            low, high = (((spot + side * reach) // _CELL).astype(int) for side in (-1, 1))
            near = [other for cell in product(*map(range, low, high + 1)) for other in placed.get(cell, ())]
            free = ((places - half >= sheet[:2]) & (places + half <= sheet[2:])).all(axis=1)
            free &= ~_overlapping(places, centres[near], half + halves[near]).any(axis=1)
            around = np.array(index.query_ball_point(spot, reach, p=np.inf), int)
            hidden = _overlapping(places[free], trees[around], half + _SYMBOL)
            cost = np.where(hidden[:, around < len(xy)].any(axis=1), np.inf, cost[free] + _HIDING * hidden.sum(axis=1))
            if np.isfinite(cost).any():
                centres[tree] = places[free][cost.argmin()]
                placed[tuple((centres[tree] // _CELL).astype(int))].append(tree)
                break
    return centres


def _rings(first: int, half: Array) -> tuple[Array, Array]:
    """Offsets from a tree to the centre of its number, and how far off each leaves the number."""
    angles = np.linspace(0, 2 * np.pi, 16 + 2 * first, endpoint=False) + np.pi / 4
    ways = np.column_stack([np.cos(angles), np.sin(angles)])
    gaps = _GAP + _RING * np.arange(first, first + _RINGS)
    offsets = gaps[:, None, None] * ways + half * np.clip(2 * ways, -1, 1)
    return offsets.reshape(-1, 2), np.repeat(gaps, len(ways))


def _overlapping(places: Array, centres: Array, apart: Array) -> Array:
    """For each place and centre, whether they are nearer than `apart` both across and up."""
    return (abs(places[:, None] - centres) < apart).all(axis=2)
