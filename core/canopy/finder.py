"""Finds tree tops as the local maxima of a smoothed canopy, tile by tile."""

from __future__ import annotations

import itertools
import math
from dataclasses import dataclass
from functools import partial
from typing import Callable

import numpy as np
from scipy import ndimage

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.errors import PlanningError, require_between
from ..basics.monitor import Monitor
from .grid import Grid, ReadWindow, widen_span

MIN_HEIGHT = 5.0
TALLEST = 120.0  # m; a higher cell is a bird or a fault, and counts as empty
_FILL_REACH = 1.5
_SIGMA = 0.4
CROWN_WIDTHS = (1.0, 40.0)  # m, the least and the most that can be given
_SIGMA_SHARE, _RADIUS_SHARE = 0.1, 0.3  # of a crown width that is given
_HOLE = 5.0  # m; no-data that holds a square this wide lies outside the survey
_SAMPLE_REACH = 60.0  # m from the middle top, within which broad crowns are looked for
_TRIED_WIDTHS = (5.5, 6.5, 8.0, 9.5, 11.0, 13.0, 16.0, 19.0, 23.0, 27.0)
_FEWEST_CROWNS, _STEADY_COUNT, _TOPS_TO_A_CROWN = 8, 0.92, 1.4
_LONGEST_DIAGONAL = 1.7  # m; in coarser cells, the one across a corner is often another tree
_TILE, _LOWEST_TILE = 512, 64
_ROW_OF_TILES = 4_000_000  # cells; a wide raster gets lower tiles, since a whole row of them is held


@dataclass(frozen=True)
class Tops:
    """Tree tops in row order. Places are in cells from the raster's corner, so the first cell's centre is 0.5, 0.5."""

    row: Array
    column: Array
    height: Array

    def __len__(self) -> int:
        return len(self.height)


def find_tops(
    heights: Array,
    cell_size: float | tuple[float, float],
    min_height: float = MIN_HEIGHT,
    *,
    crown_width: float | None = None,
    progress: Callable[[float], object] | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Tops:
    """Finds the tops in a 2D array of heights above ground, whose empty cells are NaN or masked.

    `cell_size` is one length, or the steps between rows and between columns. `crown_width` is the metres across a
    typical canopy tree's crown; left out, it follows from the height.
    """
    cells = np.ma.asarray(heights)
    if cells.ndim != 2 or cells.dtype.kind not in "fiu":
        raise PlanningError(tr("Give the heights as rows and columns of numbers."))
    steps = (cell_size, cell_size) if np.ndim(cell_size) == 0 else cell_size
    row_step, column_step = np.asarray(steps).tolist()
    for step in (row_step, column_step):
        require_between(tr("Cell size"), step, 0.001, 100)
    grid = Grid(cells.shape[0], cells.shape[1], row_step, column_step)
    return find_tops_by_tile(
        lambda rows, columns: cells[rows, columns].astype(float).filled(np.nan),
        grid,
        min_height,
        Monitor(progress, cancelled),
        crown_width=crown_width,
    )


def find_tops_by_tile(
    read: ReadWindow,
    grid: Grid,
    min_height: float,
    monitor: Monitor,
    tile: int = _TILE,
    crown_width: float | None = None,
) -> Tops:
    """Finds the tops in a raster that is read a window at a time. They do not depend on the size of a `tile`."""
    require_between(tr("Lowest tree, m"), min_height, 0, TALLEST)
    if crown_width is not None:
        require_between(tr("Crown width, m"), crown_width, *CROWN_WIDTHS)
    coarse, found = grid.coarse(), [np.empty((0, 3))]
    # All that can bear on a top: a rival, what is smoothed into the rival, and the holes around those cells.
    radius = float(_compute_search_radius(np.array(TALLEST), crown_width))
    reach = radius + 4 * _compute_sigma(crown_width) + _HOLE
    row_margin, column_margin = (math.ceil(reach / step) + 5 for step in coarse.steps)
    tiles = coarse.tiles(min(tile, max(_ROW_OF_TILES // max(coarse.columns, 1), _LOWEST_TILE)), tile)
    for done, (rows, columns) in enumerate(tiles):
        monitor.report(done / len(tiles))
        window = widen_span(rows, row_margin, coarse.rows), widen_span(columns, column_margin, coarse.columns)
        if columns.start == 0:
            cells = grid.read_coarse(partial(_read_trees, read), window[0], monitor)
        row, column, height = _find_tops_in_window(cells[:, window[1]], coarse, min_height, crown_width)
        row, column = row + window[0].start, column + window[1].start
        own = (rows.start <= row) & (row < rows.stop) & (columns.start <= column) & (column < columns.stop)
        found.append(np.column_stack([row, column, height])[own])
    monitor.report(1.0)
    row, column, height = np.concatenate(found).T
    order = np.lexsort((column, row))
    return Tops(*grid.locate_coarse_centres(row[order], column[order]), height[order])


def suggest_crown_width(read: ReadWindow, grid: Grid, tops: Tops, min_height: float, monitor: Monitor) -> float | None:
    """The width of the crowns in a sample of the raster, if they seem to have several of these tops each.

    A wider search finds ever fewer tops, but once it spans whole crowns their count holds for a while.
    """
    if len(tops) < _FEWEST_CROWNS:
        return None
    middle = np.hypot(tops.row - np.median(tops.row), tops.column - np.median(tops.column)).argmin()
    coarse, (down, across) = grid.coarse(), grid.merged
    row, column = int(tops.row[middle]) // down, int(tops.column[middle]) // across
    rows = widen_span(slice(row, row), math.ceil(_SAMPLE_REACH / coarse.row_step), coarse.rows)
    columns = widen_span(slice(column, column), math.ceil(_SAMPLE_REACH / coarse.column_step), coarse.columns)
    cells = grid.read_coarse(partial(_read_trees, read), rows, monitor)[:, columns]
    found, *counts = (len(_find_tops_in_window(cells, coarse, min_height, each)[0]) for each in (None, *_TRIED_WIDTHS))
    for width, narrower, wider in zip(_TRIED_WIDTHS[1:], counts, counts[2:]):
        if wider >= max(_FEWEST_CROWNS, _STEADY_COUNT * narrower) and found >= _TOPS_TO_A_CROWN * narrower:
            return width
    return None


def _read_trees(read: ReadWindow, rows: slice, columns: slice) -> Array:
    heights = read(rows, columns)
    return np.where(np.isfinite(heights) & (heights <= TALLEST), heights, np.nan)


def _compute_search_radius(height: Array, crown_width: float | None) -> Array:
    """The metres within which a top has no higher rival."""
    return 0.5 + 0.03 * height if crown_width is None else np.full(height.shape, _RADIUS_SHARE * crown_width)


def _compute_sigma(crown_width: float | None) -> float:
    return _SIGMA if crown_width is None else _SIGMA_SHARE * crown_width


def _count_cells_across(grid: Grid, reach: float) -> list[int]:
    """The rows and columns of a block that reaches this far from its middle cell, and at least one cell."""
    return [2 * max(round(reach / step), 1) + 1 for step in grid.steps]


def _find_outside(cells: Array, grid: Grid) -> Array:
    """A mask of the empty cells that are more than a small hole. All beyond the window counts as empty."""
    block = _count_cells_across(grid, _HOLE / 2)
    empty = np.pad(np.isnan(cells), max(block), constant_values=True)
    return ndimage.grey_opening(empty, block)[max(block) : -max(block), max(block) : -max(block)]


def _find_tops_in_window(
    cells: Array, grid: Grid, min_height: float, crown_width: float | None
) -> tuple[Array, Array, Array]:
    """Returns the row, column and height of each top in one window."""
    heights, outside = np.maximum(_fill_empty_cells(cells, grid), 0), _find_outside(cells, grid)
    sigma = _compute_sigma(crown_width)
    total, weight = (
        ndimage.gaussian_filter(np.where(outside, 0.0, each), [sigma / step for step in grid.steps])
        for each in (heights, 1)
    )
    smooth = np.divide(total, weight, out=np.zeros_like(total), where=~outside)
    adjoining = ndimage.generate_binary_structure(2, 2 if math.hypot(*grid.steps) <= _LONGEST_DIAGONAL else 1)
    block = adjoining if sigma <= max(grid.steps) or crown_width is None else np.ones(_count_cells_across(grid, sigma))
    heights = ndimage.maximum_filter(heights, footprint=block)
    is_peak = smooth == ndimage.maximum_filter(smooth, footprint=adjoining)
    # A crown that rises right up to the edge has its top beyond it.
    is_peak &= ~ndimage.binary_dilation(outside, adjoining, border_value=True)
    row, column = np.nonzero(is_peak & (heights > 0) & (heights >= min_height))
    height, own, is_top = heights[row, column], smooth[row, column], np.ones(len(row), bool)
    radius = _compute_search_radius(height, crown_width)
    offsets, pad = _list_offsets(grid, max(radius.max(initial=0), math.hypot(*grid.steps)))
    around = np.pad(smooth, pad, constant_values=-1)
    for distance, down, right in offsets:
        rival = around[row + pad + down, column + pad + right]
        beaten = rival >= own if (down, right) < (0, 0) else rival > own  # of equal cells, the first wins
        adjoins = max(abs(down), abs(right)) == 1 and adjoining[1 + down, 1 + right]
        is_top &= ~(beaten & (adjoins | (distance <= radius)))
    return row[is_top], column[is_top], height[is_top]


def _fill_empty_cells(cells: Array, grid: Grid) -> Array:
    """Gives each empty cell the mean of the nearest values within reach, or else 0.

    Not by scipy's distance transform, whose choice among equally near cells favours one direction.
    """
    empty = np.isnan(cells)
    if not empty.any():
        return cells
    offsets, pad = _list_offsets(grid, _FILL_REACH)
    around, filled = np.pad(cells, pad, constant_values=np.nan), np.where(empty, 0, cells)
    row, column = np.nonzero(empty & ndimage.maximum_filter(~empty, 2 * pad + 1))
    for _, ring in itertools.groupby(offsets, key=lambda offset: offset[0]):
        total, count = np.zeros(len(row)), np.zeros(len(row))
        for _, down, right in ring:
            value = around[row + pad + down, column + pad + right]
            total, count = total + np.nan_to_num(value), count + ~np.isnan(value)
        known = count > 0
        filled[row[known], column[known]] = total[known] / count[known]
        row, column = row[~known], column[~known]
    return filled


def _list_offsets(grid: Grid, reach: float) -> tuple[list[tuple[float, int, int]], int]:
    """Lists the distance, rows and columns to each other cell within reach, nearest first, and the most cells away."""
    most, offsets = math.ceil(reach / min(grid.steps)), []
    for down, right in itertools.product(range(-most, most + 1), repeat=2):
        distance = math.hypot(down * grid.row_step, right * grid.column_step)
        if 0 < distance <= reach:
            offsets.append((distance, down, right))
    return sorted(offsets), most
