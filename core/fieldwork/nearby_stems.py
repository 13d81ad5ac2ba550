"""The stems by which a crew recognises a tree, and those that it could mistake for it."""

from __future__ import annotations

import math

import numpy as np

from ..basics.arrays import Array
from ..geometry.neighbours import build_spatial_index
from ..model.stand import Stand

NEIGHBOURS = 3
_ALIKE_WITHIN = 4.0  # metres: about the least error of a phone under canopy
_ALIKE_RATIO = 1.1  # of two diameters that the eye does not tell apart
_CANDIDATES = 8


def find_nearest_stems(stand: Stand, trees: Array, standing: Array) -> Array:
    """For each of `trees`, the nearest other stems in the mask `standing`, nearest first. Missing ones are −1."""
    stems, xy = np.append(np.flatnonzero(standing), -1), stand.xy_apart
    found = stems[build_spatial_index(xy[standing]).query(xy[trees], NEIGHBOURS + 1)[1]]
    if stand.plots_overlap:
        plot = stand.plot_codes[1]
        found[plot[found] != plot[trees, None]] = -1
    # Where stems share a spot, the tree itself need not come first.
    itself_last = np.argsort(found == trees[:, None], axis=1, kind="stable")
    return np.take_along_axis(found, itself_last[:, :NEIGHBOURS], axis=1)


def find_look_alikes(stand: Stand, trees: Array, kept: Array) -> Array:
    """For each of `trees`, the nearest tree in the mask `kept` that is close by and looks the same, or −1.

    It is of the same species and nearly the same diameter, and both are alive or both dead.
    """
    # Size and kind become two more axes, so that one search finds the trees that are alike in all respects.
    size = np.log(stand.diameter) * _ALIKE_WITHIN / math.log(_ALIKE_RATIO)
    kind = (2 * stand.species_codes[1] + stand.alive) * 2 * _ALIKE_WITHIN
    points, stems = np.column_stack([stand.xy_apart, size, kind]), np.append(np.flatnonzero(kept), -1)
    reach = _ALIKE_WITHIN + 1e-6
    index = build_spatial_index(points[kept])
    found = stems[index.query(points[trees], _CANDIDATES, p=np.inf, distance_upper_bound=reach)[1]]
    apart = np.where(found < 0, np.inf, np.linalg.norm(stand.xy[found] - stand.xy[trees, None], axis=2))
    return np.where(apart.min(axis=1) <= reach, found[np.arange(len(trees)), apart.argmin(axis=1)], -1)
