"""Notices a young part that was surveyed together with an old one, and draws its border."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy import ndimage
from scipy.optimize import brentq
from shapely.affinity import affine_transform
from shapely.geometry import MultiPoint, box
from shapely.geometry.base import BaseGeometry
from shapely.ops import unary_union

from ..basics.arrays import Array
from ..geometry.outline import mask_covered_points, split_geometry
from ..model.stand import Stand

# These recognise a young part; they are not forestry norms.
_LEAST_TREES = 30  # in each piece of either part
_LEAST_SHARE, _LEAST_GROUND = 0.1, (1000, 10_000)  # a piece needs this share of the ground, held within these m²
_MOST_DIAMETER = 0.6  # of the young part's canopy, as a share of the old one's
_LEAST_DENSITY = 0.6  # of its stems, as a share of the old part's thick ones; sparser ground is a gap
_CELLS_IN_WINDOW, _MOST_CELLS = 3, 400_000
_AROUND_STRAY = 0.5  # metres


@dataclass(frozen=True, eq=False)
class YoungPart:
    """The ground of a much thinner part of the survey, and a mask of the trees on it."""

    region: BaseGeometry  # it reaches past the survey's edge
    trees: Array

    def divide(self, stand: Stand, hectares: float | None = None) -> tuple[BaseGeometry, BaseGeometry]:
        """The young and the old part of the stand's ground, which together hold every tree.

        Given `hectares`, the ground is first brought to that size, as far as the trees allow.
        """
        ground = stand.boundary if hectares is None else _resize_shape(stand.boundary, 10_000 * hectares)
        strays = stand.xy[~mask_covered_points(ground.buffer(-0.01), stand.xy)]
        if len(strays):
            ground = ground.union(MultiPoint(strays.tolist()).buffer(_AROUND_STRAY, cap_style=3))
        return _keep_polygons(ground.intersection(self.region)), _keep_polygons(ground.difference(self.region))


def find_young_part(stand: Stand) -> YoungPart | None:
    """The part of one plot where the canopy is much thinner than in the rest, if there is one."""
    if stand.alive.sum() < 2 * _LEAST_TREES or len(stand.plots) > 1 or 10_000 * stand.hectares < 2 * _LEAST_GROUND[0]:
        return None
    grid, weight = _Grid(stand), stand.basal_area * stand.alive
    # Weighted by basal area, so that saplings under old trees do not make their ground look young.
    around = grid.smooth_cells(grid.sum_by_cell(weight))
    stocked = grid.land & (around > 0)
    canopy = grid.smooth_cells(grid.sum_by_cell(weight * stand.diameter))[stocked] / around[stocked]
    thick = stand.alive & (stand.diameter > _find_dividing_diameter(canopy))
    density = grid.smooth_cells(grid.sum_by_cell(thick)) / np.maximum(grid.smooth_cells(grid.land), 1e-9)
    if not thick.any():
        return None
    young = density < np.median(density[grid.cells][thick]) / 3
    for side in (True, False):
        young = np.where(_find_small_pieces(grid, (young == side) & grid.land, stand.alive), not side, young)
    inside = young[grid.cells] & stand.alive
    outside, share = stand.alive & ~inside, young[grid.land].mean()
    if not inside.any() or not outside.any():
        return None
    thin, old = (np.average(stand.diameter[trees], weights=weight[trees]) for trees in (inside, outside))
    if thin > _MOST_DIAMETER * old or inside.sum() / share < _LEAST_DENSITY * (thick & outside).sum() / (1 - share):
        return None
    region = grid.outline(young)
    return YoungPart(region, mask_covered_points(region, stand.xy))


class _Grid:
    """Square cells over a stand's ground, and a window about as wide as its canopy trees stand apart."""

    def __init__(self, stand: Stand) -> None:
        weight = stand.basal_area[stand.alive]
        window = math.sqrt(10_000 * stand.hectares * (weight**2).sum()) / weight.sum()
        self.origin = stand.xy.min(axis=0)
        extent = np.ptp(stand.xy, axis=0)
        self.step = max(window / _CELLS_IN_WINDOW, math.sqrt(extent.prod() / _MOST_CELLS))
        self.shape = tuple((extent // self.step).astype(int) + 1)
        self.cells = tuple(((stand.xy - self.origin) // self.step).astype(int).T)
        centres = self.origin + self.step * (np.indices(self.shape).reshape(2, -1).T + 0.5)
        self.land = mask_covered_points(stand.boundary, centres).reshape(self.shape)
        self.land[self.cells] = True

    def sum_by_cell(self, values: Array) -> Array:
        sums = np.zeros(self.shape)
        np.add.at(sums, self.cells, values)
        return sums

    def smooth_cells(self, values: Array) -> Array:
        return ndimage.gaussian_filter(values.astype(float), _CELLS_IN_WINDOW, mode="constant")

    def outline(self, chosen: Array) -> BaseGeometry:
        """The chosen cells of the land as a shape with few corners, carried on outward past the land's edge."""
        nearest = ndimage.distance_transform_edt(~self.land, return_distances=False, return_indices=True)
        margin = max(self.shape) // 2
        edges = np.diff(np.pad(np.pad(chosen[tuple(nearest)], margin, mode="edge"), 1).astype(int), axis=1)
        starts, ends = np.argwhere(edges > 0), np.argwhere(edges < 0)
        cells = unary_union([box(x - 1, low, x, high) for (x, low), (_, high) in zip(starts.tolist(), ends.tolist())])
        return affine_transform(cells.simplify(1), [self.step, 0, 0, self.step, *(self.origin - margin * self.step)])


def _find_dividing_diameter(diameters: Array) -> float:
    """The diameter that best divides these into two groups: Otsu's threshold, on logarithms."""
    logs = np.sort(np.log(diameters))
    below = np.arange(1, len(logs))
    between = np.cumsum(logs - logs.mean())[:-1] ** 2 / (below * below[::-1])
    split = int(between.argmax()) + 1
    return math.exp((logs[:split].mean() + logs[split:].mean()) / 2)


def _find_small_pieces(grid: _Grid, chosen: Array, alive: Array) -> Array:
    """A mask of the chosen cells that lie in pieces too small for a stand."""
    piece, count = ndimage.label(chosen)
    cells, trees = np.bincount(piece.ravel()), np.bincount(piece[grid.cells][alive], minlength=count + 1)
    least = np.clip(_LEAST_SHARE * grid.land.sum() * grid.step**2, *_LEAST_GROUND)
    return chosen & ((cells * grid.step**2 < least) | (trees < _LEAST_TREES))[piece]


def _resize_shape(shape: BaseGeometry, area: float) -> BaseGeometry:
    reach = math.sqrt(max(area, shape.area))
    return shape.buffer(
        brentq(lambda margin: shape.buffer(margin, join_style=2).area - area, -reach, reach), join_style=2
    )


def _keep_polygons(shape: BaseGeometry) -> BaseGeometry:
    return unary_union([part for part in split_geometry(shape) if part.area])
