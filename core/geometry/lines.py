"""Measures along lines that are given as arrays of points."""

from __future__ import annotations

import numpy as np

from ..basics.arrays import Array


def measure_distances_along(line: Array) -> Array:
    """The metres from the line's start to each of its points."""
    return np.append(0.0, np.cumsum(np.hypot(*np.diff(line, axis=0).T)))


def interpolate_points(line: Array, along: Array, places: Array) -> Array:
    """The points at these places of a line whose own points are at `along`."""
    return np.column_stack([np.interp(places, along, line[:, 0]), np.interp(places, along, line[:, 1])])
