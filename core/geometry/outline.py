"""Polygon operations that work alike in shapely 1.8 and 2."""

from __future__ import annotations

import numpy as np
import shapely
from scipy.spatial import ConvexHull
from shapely.geometry import MultiPoint
from shapely.geometry.base import BaseGeometry

from ..basics.arrays import Array


def convex_hull(xy: Array) -> BaseGeometry:
    """Returns the convex hull: a polygon, or a line or point where the points span no ground."""
    if len(xy) > 3:
        # Qhull first, as shapely 1.8 builds points one by one. "QJ" lets it accept trees in a line.
        centred = xy - xy.mean(axis=0)
        xy = xy[ConvexHull(centred, qhull_options="QJ").vertices] if centred.any() else xy[:1]
    return MultiPoint(xy.tolist()).convex_hull


def covers(geometry: BaseGeometry, xy: Array) -> Array:
    """Which points lie in the polygon or on its boundary."""
    if geometry.is_empty or len(xy) == 0:
        return np.zeros(len(xy), bool)
    x, y = np.ascontiguousarray(xy.T)
    if hasattr(shapely, "intersects_xy"):
        shapely.prepare(geometry)
        return np.asarray(shapely.intersects_xy(geometry, x, y))
    from shapely import vectorized

    # Its `touches` is slow, so a hair's buffer takes in the boundary.
    return np.asarray(vectorized.contains(geometry.buffer(1e-7, 1), x, y))
