"""How hard their neighbours press on the crop trees, and how much of that a cut takes away."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..basics.arrays import Array, Sparse
from ..basics.monitor import Monitor
from ..geometry.neighbours import build_spatial_index, find_neighbours_in_chunks, measure_nearest_distances
from ..model.stand import Estimated, Stand

HEGYI_REACH = 6.0  # metres
_NEAREST = 0.5  # metres: a neighbour any nearer presses no harder
_MAX_REACH = 12  # metres
_REACH_IN_SPACINGS = 3  # where canopy trees stand far apart, their crowns reach further than HEGYI_REACH
# Tuned constants: docs/tuning.md says where they come from and how to tune them again.
_HARMLESS_SIZE = 0.35  # of a crop tree's diameter: a neighbour up to this is under its canopy
_RIVAL_SIZE = 0.61  # and from this it is a full rival
_SIZE_POWER = 1.5  # how much more a thick neighbour threatens than a thin one; Johann's rule has 1
_CANOPY_BY_HEIGHT = (0.6, 0.8)  # the same two shares of its height, where both trees have one
_BY_HEIGHT_ALONE = 0.05  # how much of a rival a tall but very thin neighbour is


@dataclass(frozen=True)
class Neighbourhood:
    """Every pair of a crop tree and a tree within its reach, as parallel arrays."""

    crop: Array  # index in the stand
    other: Array
    distance: Array  # metres, and no less than half a metre
    size: Array  # the other's diameter over the crop tree's
    canopy: Array  # 1 where the other's crown is in the crop tree's canopy, down to 0 for one that is harmless

    @property
    def pressure(self) -> Array:
        """Each pair's term of Hegyi's index, counted only as far as the neighbour is in the canopy."""
        return self.canopy * self.size / self.distance

    def threats(self, trees: int) -> Array:
        """For each tree of the stand, how much it threatens the crop tree that it threatens most."""
        threat = np.zeros(trees)
        np.maximum.at(threat, self.other, self.canopy * self.size**_SIZE_POWER / self.distance)
        return threat

    def matrix(self, values: Array, trees: int) -> Sparse:
        """A sparse matrix of crop tree × other tree, with a row and a column for each tree of the stand."""
        return sparse.csr_matrix((values, (self.crop, self.other)), (trees, trees))


def find_neighbourhood(stand: Stand, crop: Array, xy: Array | None = None) -> Neighbourhood:
    """Finds the neighbours of the trees in the mask `crop`. `xy` stands in for the stand's own positions."""
    xy = stand.xy if xy is None else xy
    upper = measure_nearest_distances(xy[stand.diameter >= _RIVAL_SIZE * np.median(stand.diameter[crop])])
    reach = float(np.clip(_REACH_IN_SPACINGS * np.median(upper) if len(upper) else 0, HEGYI_REACH, _MAX_REACH))
    first, second, distance = _find_pairs(xy, crop, reach)
    size = stand.diameter[second] / stand.diameter[first]
    canopy = np.interp(size, (_HARMLESS_SIZE, _RIVAL_SIZE), (0, 1))
    if stand.height is not None:
        height = np.where(
            stand.is_estimated(Estimated.HEIGHT), np.nan, stand.height
        )  # a curve only repeats the diameter
        by_height = np.interp(height[second] / height[first], _CANOPY_BY_HEIGHT, (0, 1))
        canopy = np.where(np.isnan(by_height), canopy, by_height * (_BY_HEIGHT_ALONE + (1 - _BY_HEIGHT_ALONE) * canopy))
    return Neighbourhood(first, second, distance, size, canopy)


def find_freed_crop_trees(stand: Stand, crop: Array) -> Array:
    """For each tree, the index of the crop tree on which it presses hardest; −1 for one that is no rival."""
    near, freed = find_neighbourhood(stand, crop), np.full(len(stand), -1)
    pairs = np.flatnonzero(near.pressure > 0)
    pairs = pairs[np.lexsort((-near.pressure[pairs], near.other[pairs]))]
    rivals, first = np.unique(near.other[pairs], return_index=True)
    freed[rivals] = near.crop[pairs[first]]
    return freed


def measure_relief(stand: Stand, crop: Array, keep: Array) -> Array:
    """The share of its Hegyi index, Σ (d ÷ D) ÷ distance within 6 m, that the cut takes from each crop tree.

    A crop tree with no neighbour that near is left out.
    """
    first, second, distance = _find_pairs(stand.xy, crop, np.nextafter(HEGYI_REACH, 0))
    pressure = stand.diameter[second] / distance
    before, taken = np.bincount(first, pressure), np.bincount(first, pressure * ~keep[second])
    return taken[before > 0] / before[before > 0]


def _find_pairs(xy: Array, crop: Array, reach: float) -> tuple[Array, Array, Array]:
    trees, found = np.flatnonzero(crop), [(np.empty(0, int), np.empty(0, int), np.empty(0))]
    if len(trees) == 0:
        return found[0]
    for rows, i, j, distance in find_neighbours_in_chunks(xy[trees], build_spatial_index(xy), reach, Monitor()):
        other = trees[rows][i] != j
        found.append((trees[rows][i][other], j[other], np.maximum(distance[other], _NEAREST)))
    first, second, distances = map(np.concatenate, zip(*found))
    return first, second, distances
