"""A raster's cells, its tiles, and how fine cells are merged into those that tops are sought in."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Callable

import numpy as np

from ..basics.arrays import Array
from ..basics.monitor import Monitor

ReadWindow = Callable[[slice, slice], Array]  # the values in some rows and columns; NaN where there is none
CELLS_AT_ONCE = 500_000
_SWEEP_ROWS = 256
_COARSE_STEP = 0.5  # m; finer cells show branches, and no more trees


@dataclass(frozen=True)
class Grid:
    """The number of rows and columns, and the metres from one to the next."""

    rows: int
    columns: int
    row_step: float
    column_step: float

    @property
    def steps(self) -> tuple[float, float]:
        return self.row_step, self.column_step

    @property
    def merged(self) -> tuple[int, int]:
        """How many rows and columns make one coarse cell."""
        down, across = (max(1, int(_COARSE_STEP / step + 0.3)) for step in self.steps)
        return down, across

    def tiles(self, rows: int, columns: int) -> list[tuple[slice, slice]]:
        """Cuts the grid into windows of at most this size, in row order."""
        return [
            (slice(top, min(top + rows, self.rows)), slice(left, min(left + columns, self.columns)))
            for top in range(0, self.rows, rows)
            for left in range(0, self.columns, columns)
        ]

    def coarse(self) -> Grid:
        down, across = self.merged
        rows, columns = math.ceil(self.rows / down), math.ceil(self.columns / across)
        return Grid(rows, columns, self.row_step * down, self.column_step * across)

    def sweeps(self, rows: slice, down: int, across: int) -> list[tuple[slice, slice]]:
        """Cuts some rows into low windows, from left to right, which hold whole blocks of `down` by `across` cells.

        A file in strips is unpacked in whole rows, so all of a row is used before the reading moves down.
        """
        height = down * max(1, _SWEEP_ROWS // down)
        width = across * max(1, CELLS_AT_ONCE // (height * across))
        return [
            (slice(top, min(top + height, rows.stop)), slice(left, min(left + width, self.columns)))
            for top in range(rows.start, rows.stop, height)
            for left in range(0, self.columns, width)
        ]

    def read_coarse(self, read: ReadWindow, rows: slice, monitor: Monitor) -> Array:
        """Reads whole rows of the coarse grid. A coarse cell has the highest value of its cells."""
        down, across = self.merged
        cells = np.empty((rows.stop - rows.start, self.coarse().columns))
        for window in self.sweeps(slice(rows.start * down, min(rows.stop * down, self.rows)), down, across):
            monitor.check()
            part = reduce_blocks(np.fmax, read(*window), down, across)
            top, left = window[0].start // down - rows.start, window[1].start // across
            cells[top : top + part.shape[0], left : left + part.shape[1]] = part
        return cells

    def locate_coarse_centres(self, row: Array, column: Array) -> tuple[Array, Array]:
        """Returns the centres of coarse cells, in this grid's cells. The last ones may be cut short by its edge."""
        down, across = self.merged
        return (
            (row * down + np.minimum((row + 1) * down, self.rows)) / 2,
            (column * across + np.minimum((column + 1) * across, self.columns)) / 2,
        )


def widen_span(span: slice, margin: int, size: int) -> slice:
    return slice(max(span.start - margin, 0), min(span.stop + margin, size))


def reduce_blocks(choose: np.ufunc, cells: Array, down: int, across: int) -> Array:
    """Reduces each block of cells to one value, by `np.fmax` or `np.fmin`."""
    if across > 1:
        cells = choose.reduceat(cells, np.arange(0, cells.shape[1], across), axis=1)
    if down > 1:
        cells = choose.reduceat(cells, np.arange(0, cells.shape[0], down), axis=0)
    return cells
