"""Skid trails and keep-zones: which trees lie in them."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from shapely.geometry import MultiLineString
from shapely.geometry.base import BaseGeometry
from shapely.ops import unary_union

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.errors import PlanningError
from ..geometry.outline import collect_polygons, mask_covered_points, split_geometry
from .stand import Stand

_ARC_SEGMENTS = 64  # to a quarter circle, which is true to 0.01% of the distance
_MAX_TRAILS = 20_000
_LEAST_DISTANCE = 1e-5  # metres; a thinner buffer is lost in the rounding of map coordinates
_MAX_ISLANDS = 3000  # and two more for each shape
_FIRST_SAMPLE = 100  # shapes


def buffer_shape(geometry: BaseGeometry, distance: float) -> BaseGeometry:
    return geometry.buffer(max(distance, _LEAST_DISTANCE) if distance > 0 else distance, _ARC_SEGMENTS)


def join_zones(shapes: Sequence[BaseGeometry], distance: float, parameter: str) -> BaseGeometry:
    """Returns the ground within `distance` of any shape. A tangle that would take minutes to join is refused."""
    parts = [buffer_shape(part, distance) for shape in shapes for part in split_geometry(shape)]
    if len(parts) > _FIRST_SAMPLE and (apart := collect_polygons(parts)).is_valid:
        return apart  # none meets another, as with parallel trails
    # Islands grow with the square of the shapes, so ever larger samples show a tangle while it is still cheap.
    order, count = np.random.default_rng(0).permutation(len(parts)), _FIRST_SAMPLE
    while True:
        zone = unary_union([parts[index] for index in np.sort(order[:count])])
        if count >= len(parts):
            return zone
        if sum(len(part.interiors) for part in split_geometry(zone) if part.area) > _MAX_ISLANDS + 2 * count:
            text = tr(
                "The trails or zones cross so often that they enclose over {count} patches. Check the layer.",
                count=_MAX_ISLANDS,
            )
            raise PlanningError(text, parameter)
        count *= 2


def trees_within(stand: Stand, geometry: BaseGeometry, distance: float) -> Array:
    """Returns a mask of the stems whose centre is within `distance` metres of the geometry, or in it.

    For a trail, give half its width.
    """
    return mask_covered_points(buffer_shape(geometry, distance), stand.xy)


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
