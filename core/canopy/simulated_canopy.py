"""The canopy of a simulated stand, as a drone would see it."""

from __future__ import annotations

import math

import numpy as np

from ..basics.arrays import Array
from ..model.stand import Stand

CELL = 0.5  # metres
_CROWN_DEPTH = 0.3  # of the height, from the top to the crown's rim
_NOISE = 0.1  # metres


def simulate_canopy(stand: Stand) -> Array:
    """Returns heights in cells from (0, 0), with the southern row first. Every tree needs a height."""
    columns, rows = (math.ceil(extent / CELL) + 1 for extent in stand.xy.max(axis=0))
    canopy = np.zeros((rows, columns))
    for (x, y), diameter, height in zip(stand.xy, stand.diameter, np.array(stand.height)):
        radius = 0.9 + 6 * diameter
        down, across = (
            np.arange(max(int((centre - radius) / CELL), 0), min(int((centre + radius) / CELL) + 1, size))
            for centre, size in ((y, rows), (x, columns))
        )
        out = np.hypot((across + 0.5) * CELL - x, (down[:, None] + 0.5) * CELL - y) / radius
        crown, block = np.where(out <= 1, height * (1 - _CROWN_DEPTH * out**1.3), 0), np.ix_(down, across)
        canopy[block] = np.maximum(canopy[block], crown)
    return np.maximum(canopy + np.random.default_rng(0).normal(0, _NOISE, canopy.shape), 0)


def draw_visible_trees(stand: Stand, canopy: Array, count: int) -> Array:
    """Draws trees whose tops no other crown covers, as a forester would choose sample trees."""
    column, row = (stand.xy / CELL).astype(int).T
    seen = np.flatnonzero(canopy[row, column] <= np.array(stand.height))
    return np.sort(np.random.default_rng(0).choice(seen, count, replace=False))
