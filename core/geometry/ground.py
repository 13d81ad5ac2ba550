"""The ground that a stand's per-hectare figures rest on: drawn, stated, or estimated from where its trees stand."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.spatial import Delaunay
from shapely.affinity import translate
from shapely.geometry import MultiPoint
from shapely.geometry.base import BaseGeometry
from shapely.ops import polygonize, unary_union

from ..basics.arrays import Array
from .lines import interpolate_points, measure_distances_along
from .neighbours import build_spatial_index, label_components
from .outline import build_convex_hull

_SAMPLE = 8000  # trees that are enough to trace any ground to a few tenths of a percent
_FEWEST = 20  # trees under which no gap can be told from chance
# These four are multiples of the distance that nine in ten neighbours stay within, which is wider in a clumped stand.
_STRAY = 1.25  # a tree this far from any other is a stray
_APART = 1.9  # trees this far from all the rest are a patch of their own
_BAY = 3.6  # a wider opening at the edge is outside the stand
_CLEARING = 6.5  # and so is a wider one with trees all around it
_IN_ROW = 0.15  # mean spacings from the outline within which a tree may belong to an outer row
_UNEVENNESS = 0.02  # the error that stays however many trees there are, since real stands thin out in places


@dataclass(frozen=True, eq=False)
class Ground:
    """A piece of land. `hectares` is 0 where there is none, as for trees in a line."""

    shape: BaseGeometry
    hectares: float
    error: float = 0.0  # the likely (standard) error of an estimate, as a share of it; 0 where the size is known
    drawn: bool = False  # whether the shape is the user's own polygon

    @classmethod
    def from_polygon(cls, outline: BaseGeometry) -> Ground:
        return cls(outline, outline.area / 10_000 if _has_breadth(outline) else 0.0, drawn=True)

    @classmethod
    def together(cls, grounds: Sequence[Ground]) -> Ground:
        """Several grounds as one. Their hectares add up even where the shapes overlap, as plots' can."""
        hectares = sum(ground.hectares for ground in grounds)
        error = math.sqrt(sum((ground.error * ground.hectares) ** 2 for ground in grounds)) / (hectares or 1)
        shape = unary_union([ground.shape for ground in grounds])
        return cls(shape, hectares, error, all(ground.drawn for ground in grounds))

    @property
    def perimeter(self) -> float:
        """The length in metres of the shape's edge, had it the size of `hectares`."""
        if not self.shape.area:
            return 4 * math.sqrt(self.hectares * 10_000)
        return float(self.shape.length * math.sqrt(self.hectares * 10_000 / self.shape.area))


def estimate_ground(xy: Array) -> Ground:
    """Estimates the ground that was surveyed. Bays, and the land between patches or out to a stray, are left out.

    The outline through the outermost trees always falls short. The share of the ground that it misses is on average
    the share of the trees that lie on it (Efron 1965), so it is widened by that much.
    """
    hull = build_convex_hull(xy)
    if not _has_breadth(hull):
        return Ground(hull, 0.0)
    origin = xy.min(axis=0)
    points = _sample_positions(xy - origin)
    shape, strays, bare = (
        _trace_occupied_ground(points) if len(points) >= _FEWEST else (build_convex_hull(points), points[:0], 0.0)
    )
    outer = _count_outer_trees(shape, points) + len(strays)
    # With one more tree on each side of the fraction it stays finite for a handful, all on the outline.
    inner = max(len(points) - outer, 0) + (len(points) < _FEWEST)
    area = shape.area * (len(points) + (len(points) < _FEWEST)) / max(inner, 1)
    error = math.sqrt(outer / max(inner**2, outer) + (bare / area / 3) ** 2 + _UNEVENNESS**2)
    each = area / len(points)
    shape = _widen_to_area(shape, area - each * len(strays))
    if len(strays):
        shape = shape.union(MultiPoint(strays.tolist()).buffer(math.sqrt(each) / 2, cap_style=3))
    return Ground(translate(shape, *origin), area / 10_000, error)


def _has_breadth(shape: BaseGeometry) -> bool:
    return bool(shape.area > 1e-3 * shape.length)


def _sample_positions(xy: Array) -> Array:
    """The distinct positions, or a random few thousand of them that do not depend on the order of the rows."""
    xy = np.round(xy, 4)
    if len(xy) > _SAMPLE:
        x, y = np.round(xy.T * 1000).astype(np.uint64)
        lot = (x * np.uint64(0x9E3779B97F4A7C15)) ^ (y * np.uint64(0xC2B2AE3D27D4EB4F))
        lot = (lot ^ (lot >> np.uint64(31))) * np.uint64(0xBF58476D1CE4E5B9)
        drawn = xy[lot <= np.partition(lot, _SAMPLE)[_SAMPLE]]
        xy = drawn if _has_breadth(build_convex_hull(drawn)) else xy
    return np.unique(xy, axis=0)


def _trace_occupied_ground(points: Array) -> tuple[BaseGeometry, Array, float]:
    """The triangles between neighbouring trees without the wide openings, the trees left standing alone,
    and the m² of the lesser openings, which may or may not have been surveyed.
    """
    mesh = Delaunay(points)
    corners, beside = mesh.simplices, mesh.neighbors
    ends = corners[:, [[1, 2], [2, 0], [0, 1]]]  # of the side that faces each corner, and so each neighbour
    length = np.linalg.norm(points[ends[..., 0]] - points[ends[..., 1]], axis=-1)
    usual = np.quantile(length[beside >= 0], 0.9)
    stray = build_spatial_index(points).query(points, 2)[0][:, 1] > _STRAY * usual
    patch = label_components(len(points), *ends[(length <= _APART * usual) & ~stray[ends].any(axis=-1)].T)
    is_open = (length > _BAY * usual) | (patch[ends[..., 0]] != patch[ends[..., 1]])
    first, side = np.nonzero(is_open & (beside >= 0))
    opening = label_components(len(corners), first, beside[first, side])
    outside = ((is_open & (beside < 0)) | (length > _CLEARING * usual)).any(axis=1)
    land = ~np.isin(opening, opening[outside])
    shore = ends[land[:, None] & ~np.append(land, False)[beside]]
    faces = [
        face
        for face in polygonize(points[shore].tolist())
        if np.append(land, False)[mesh.find_simplex(face.representative_point().coords[0])]
    ]
    shape = unary_union(faces)
    if not _has_breadth(shape):
        return build_convex_hull(points), points[:0], 0.0
    bare = points[corners[land & (length > _APART * usual).any(axis=1)]]
    return (
        shape,
        points[np.setdiff1d(corners, corners[land])],
        np.abs(np.linalg.det(bare[:, 1:] - bare[:, :1])).sum() / 2,
    )


def _count_outer_trees(shape: BaseGeometry, points: Array) -> float:
    """The trees' worth of ground outside the shape: one for each corner, and half for a tree in an outer row."""
    spacing = math.sqrt(shape.area / len(points))
    rings = [ring for part in getattr(shape, "geoms", [shape]) for ring in (part.exterior, *part.interiors)]
    corners = sum(len(ring.simplify(1e-6).coords) - 1 for ring in rings)
    outline = np.vstack([_sample_line(np.asarray(ring.coords), _IN_ROW * spacing / 2) for ring in rings])
    near = np.isfinite(build_spatial_index(outline).query(points, distance_upper_bound=_IN_ROW * spacing)[0]).sum()
    by_chance = corners + _IN_ROW * shape.length / spacing
    in_rows = near - by_chance > 3 * math.sqrt(by_chance)
    return float(max(near / 2 + 1, corners) if in_rows else corners)


def _sample_line(line: Array, step: float) -> Array:
    """Points along a line, about `step` apart."""
    reached = measure_distances_along(line)
    places = np.union1d(reached, np.linspace(0, reached[-1], min(int(reached[-1] / step), 50_000) + 2))
    return interpolate_points(line, reached, places)


def _widen_to_area(shape: BaseGeometry, area: float) -> BaseGeometry:
    """The shape with a margin all round that brings it to `area`."""
    margin, wider = 0.0, shape
    for _ in range(4):
        margin += (area - wider.area) / wider.length
        wider = shape.buffer(margin, join_style=2, mitre_limit=1.5)
    return wider
