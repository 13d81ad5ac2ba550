"""The two grids on which evenness is measured.

A lattice of points covers the stand's ground, without its wide bays and holes, and measures gaps. Overlapping windows
sum the basal area. Each tree lies in nine of them, which couple it to some eighty neighbours with no list of pairs.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.spatial import cKDTree
from shapely.geometry.base import BaseGeometry

from ...basics.array_cache import cache_by_content
from ...basics.arrays import Array, Sparse
from ...basics.monitor import Monitor
from ...geometry.neighbours import build_spatial_index, find_nearest_points, sample_points
from ...geometry.outline import mask_covered_points

# Tuned constants: docs/tuning.md says where they come from and how to tune them again.
NEAREST = 3  # trees recorded for each point; the gap terms need exactly three
_OPENING = 3.5  # in mean spacings: the radius of an empty disc that is no longer a gap in the stand
MEAN_OVERLAP = 0.55**2  # of a point's shares with themselves, over all the places that it can have in the grid
_ONE_GRID_FROM = 1000  # trees
_ROW = 2**32  # a window's key is its column times this, plus its row
_AROUND = (np.arange(-1, 2)[:, None] * _ROW + np.arange(-1, 2)).ravel()


@dataclass(frozen=True)
class Lattice:
    """Evenly spaced points on a stand's ground, used to measure gaps and the edge."""

    cell: float  # m² that each point stands for
    points: Array
    distance: Array  # from each point to its NEAREST trees
    nearest: Array  # those trees


@cache_by_content
def estimate_mean_spacing(tree: cKDTree, outline: BaseGeometry) -> float:
    """The side of the square of ground that an average tree has."""
    # n·s² = area + s·perimeter/2, which also holds for trees in a line.
    rim = outline.length / (2 if outline.area else 1) / tree.n
    by_outline = rim / 2 + math.sqrt(rim**2 / 4 + outline.area / tree.n)
    # The outline overstates it where plots lie far apart; the neighbours do not.
    k = min(24, tree.n - 1)
    reach = tree.query(sample_points(tree.data), [k + 1])[0][:, 0]
    reach = np.minimum(reach, np.quantile(reach, 0.98))
    by_neighbours = math.sqrt(math.pi * np.mean(reach**2) / k)
    return float(max(min(by_outline, by_neighbours), 0.01))


@cache_by_content
def lay_lattice(tree: cKDTree, outline: BaseGeometry, step: float, tile: float, monitor: Monitor) -> Lattice:
    """Lays a lattice that fits a grid of squares of the side `tile`. `step` is the mean spacing; both are in metres."""
    opening = _OPENING * step
    points, pitch = _place_lattice_points(tree.data, tile, step / (2 if tree.n < 3000 else 1.3))
    points = points[mask_covered_points(outline, points)]
    distance, nearest = find_nearest_points(tree, points, NEAREST, monitor)
    open_land = distance[:, 0] > opening
    if open_land.any():
        to_open = build_spatial_index(points[open_land]).query(points, distance_upper_bound=opening - step / 2)[0]
        points, distance, nearest = (values[np.isinf(to_open)] for values in (points, distance, nearest))
    return Lattice(pitch**2, points, distance, nearest)


def _place_lattice_points(xy: Array, tile: float, pitch: float) -> tuple[Array, float]:
    """Points in the tiles that hold a tree or touch one that does, so that empty land costs nothing."""
    cells = np.floor(xy / tile)
    occupied = np.unique(cells[:, 0] + 1j * cells[:, 1])
    around = np.array([-1, 0, 1])
    tiles = np.unique(occupied[:, None] + (around[:, None] + 1j * around).ravel())
    per_side = min(math.ceil(tile / pitch), 12)
    offsets = (np.arange(per_side) + 0.5) / per_side
    points = (tiles[:, None] + (offsets[:, None] + 1j * offsets).ravel()).ravel() * tile
    return np.column_stack([points.real, points.imag]), tile / per_side


@cache_by_content
def lay_windows(xy: Array, ground: Array, pitch: float) -> tuple[Sparse, Array]:
    """Returns each tree's shares in the windows, as trees × windows, and the `ground` points' summed in each.

    `pitch` is the metres between windows. In a small stand it matters where the few windows happen to fall, so it
    gets a second grid between the first.
    """
    if len(xy) >= _ONE_GRID_FROM:
        return _lay_window_grid(xy, ground, pitch)
    shares, sums = zip(*(_lay_window_grid(xy + shift, ground + shift, pitch) for shift in (0, pitch / 2)))
    half = np.float32(0.5**0.5)  # the energy is in squares
    return sparse.hstack(shares, "csr") * half, np.concatenate(sums) * half


def _lay_window_grid(xy: Array, ground: Array, pitch: float) -> tuple[Sparse, Array]:
    """As `lay_windows`, on one grid. A point's shares add up to 1."""
    cells, cell, across, along = _locate_in_windows(xy, pitch)
    keys, around = np.unique(cells[:, None] + _AROUND, return_inverse=True)
    windows = around.reshape(-1, len(_AROUND)).astype(np.int32)[cell]
    shares = np.column_stack([first * second for first in across for second in along])
    starts = np.arange(0, shares.size + 1, len(_AROUND), dtype=np.int32)
    matrix = sparse.csr_matrix((shares.ravel(), windows.ravel(), starts), (len(xy), len(keys)))

    cells, cell, across, along = _locate_in_windows(ground, pitch)
    by_cell = np.concatenate([np.bincount(cell, first * second) for first in across for second in along])
    wanted = (_AROUND[:, None] + cells).ravel()
    place = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
    return matrix, np.bincount(place, by_cell * (keys[place] == wanted), len(keys))


def _locate_in_windows(xy: Array, pitch: float) -> tuple[Array, Array, list[Array], list[Array]]:
    """The keys of the points' nearest windows, each point's place among those, and its three shares on each axis."""
    nearest = np.floor(xy.T / pitch)
    cells, cell = np.unique(nearest[0].astype(np.int64) * _ROW + nearest[1].astype(np.int64), return_inverse=True)
    # Quadratic B-splines.
    across, along = (
        [(1 - part) ** 2 / 2, 0.5 + part * (1 - part), part**2 / 2]
        for part in (xy.T / pitch - nearest).astype(np.float32, order="C")
    )
    return cells, cell, across, along
