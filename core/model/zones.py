"""Skid trails and keep-zones: which trees lie in them."""

from __future__ import annotations

import math

import numpy as np
from shapely.geometry import MultiLineString
from shapely.geometry.base import BaseGeometry

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.errors import PlanningError
from ..geometry.outline import covers
from .stand import Stand

_ARC_SEGMENTS = 64  # to a quarter circle, which is true to 0.01% of the distance
_MAX_TRAILS = 20_000


def zone_around(geometry: BaseGeometry, distance: float) -> BaseGeometry:
    return geometry.buffer(distance, _ARC_SEGMENTS)


def trees_within(stand: Stand, geometry: BaseGeometry, distance: float) -> Array:
    """Returns a mask of the stems whose centre is within `distance` metres of the geometry, or in it.

    For a trail, give half its width.
    """
    return covers(zone_around(geometry, distance), stand.xy)


def parallel_trails(stand: Stand, spacing: float, direction: float, offset: float = 0.0) -> BaseGeometry:
    """Centre lines across the stand. `direction` is in degrees clockwise from grid north.

    The first lies half a spacing in from the outermost tree on the left, moved to the right by `offset`.
    """
    angle = math.radians(direction)
    along, across = np.array([math.sin(angle), math.cos(angle)]), np.array([math.cos(angle), -math.sin(angle)])
    length, width = stand.xy @ along, stand.xy @ across
    if spacing <= 0 or np.ptp(width) / spacing > _MAX_TRAILS:
        raise PlanningError(tr("That would be too many skid trails. Choose a wider trail spacing."), "TRAIL_SPACING")
    first = width.min() + (spacing / 2 + offset) % spacing
    # One more on each side: a trail just outside still takes the trees within its width.
    places = first + spacing * np.arange(-1, (width.max() - first) // spacing + 2)
    ends = length.min() - 1, length.max() + 1
    return MultiLineString([[tuple(place * across + end * along) for end in ends] for place in places])
