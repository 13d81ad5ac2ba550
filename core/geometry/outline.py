"""Polygon operations that work alike in shapely 1.8 and 2."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
import shapely
from scipy.spatial import ConvexHull
from shapely.geometry import MultiPoint, MultiPolygon, Point
from shapely.geometry.base import BaseGeometry

from ..basics.array_cache import cache_by_content
from ..basics.arrays import Array

_HAIR = 1e-7  # metres within which a point is on the boundary, in shapely 1.8
_NEAR = 0.01  # metres; a buffer as thin as the hair can come back empty at map coordinates


@cache_by_content
def build_convex_hull(xy: Array) -> BaseGeometry:
    """Returns the convex hull: a polygon, or a line or point where the points span no ground."""
    if len(xy) > 3:
        # Qhull first, as shapely 1.8 builds points one by one. "QJ" lets it accept trees in a line.
        centred = xy - xy.mean(axis=0)
        xy = xy[ConvexHull(centred, qhull_options="QJ").vertices] if centred.any() else xy[:1]
    return MultiPoint(xy.tolist()).convex_hull


def mask_covered_points(geometry: BaseGeometry, xy: Array) -> Array:
    """Which points lie in the polygon or on its boundary."""
    if geometry.is_empty or len(xy) == 0:
        return np.zeros(len(xy), bool)
    x, y = np.ascontiguousarray(xy.T)
    if hasattr(shapely, "intersects_xy"):
        shapely.prepare(geometry)
        return np.asarray(shapely.intersects_xy(geometry, x, y))
    from shapely import vectorized

    # Its `touches` is slow, so only the points just outside are measured.
    polygons = geometry if geometry.geom_type.endswith("Polygon") else geometry.buffer(0)
    inside = np.zeros(len(xy), bool) if polygons.is_empty else np.array(vectorized.contains(polygons, x, y))
    outside = np.flatnonzero(~inside)
    if len(outside):
        for point in outside[vectorized.contains(geometry.buffer(_NEAR, 2), x[outside], y[outside])]:
            inside[point] = geometry.distance(Point(x[point], y[point])) <= _HAIR
    return inside


def split_geometry(geometry: BaseGeometry) -> list[BaseGeometry]:
    """Returns the single polygons, lines or points that a shape consists of."""
    if not hasattr(geometry, "geoms"):
        return [geometry]
    return [part for member in geometry.geoms for part in split_geometry(member)]


def collect_polygons(shapes: Iterable[BaseGeometry]) -> MultiPolygon:
    """The shapes' polygons as one shape. They are not joined, so it is valid only if they lie apart."""
    return MultiPolygon([part for shape in shapes for part in split_geometry(shape) if part.area])
