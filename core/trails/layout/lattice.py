"""The moves that a machine can make over the ground, and the cheapest ways along them."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from scipy import ndimage
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra
from shapely.geometry.base import BaseGeometry

from ...basics.arrays import Array
from ...basics.monitor import Monitor
from ...geometry.outline import mask_covered_points
from ..work_area import WorkArea

_QUARTER = np.array([1, 2 + 1j, 1 + 1j, 1 + 2j])
_MOVES = np.concatenate([_QUARTER * 1j**turns for turns in range(4)]).view(float).reshape(-1, 2).round().astype(int)
HEADINGS = len(_MOVES)
_LEAST_CELL = 2.2  # metres. A move turns by one heading at most, which on such cells is a radius of 10 m.
_MOST_CELLS, _MOST_IN_BOX = 100_000, 4_000_000
_TURN = 3.0  # metres of trail that a turn by one heading is worth
_PADDING = 3  # cells, so that no move leaves the grid


class Ways(NamedTuple):
    """The cheapest way to each state."""

    cost: Array
    before: Array  # the previous state; negative where a way starts, or where none leads

    def sum_along(self, values: Array) -> Array:
        """For each state, the sum of the values on the way to it."""
        total, before = values.copy(), self.before.copy()
        going = np.flatnonzero(before >= 0)
        while len(going):
            total[going] += total[before[going]]
            before[going] = before[before[going]]
            going = going[before[going] >= 0]
        return total

    def trace_states(self, end: int) -> Array:
        states = [end]
        while self.before[states[-1]] >= 0:
            states.append(self.before[states[-1]])
        return np.array(states[::-1])


class Lattice:
    """Square cells over a region, lined up with `along`. A state is a cell and the heading of the move into it.

    Arrays over states have a row for each cell and a column for each heading, and a state's number is its flat index.
    """

    def __init__(self, region: BaseGeometry, along: Array, area: WorkArea, monitor: Monitor) -> None:
        self._axes = np.array([along, [-along[1], along[0]]])
        corners = np.array(region.convex_hull.exterior.coords) @ self._axes.T
        size = np.ptp(corners, axis=0)
        self.cell = max(_LEAST_CELL, math.sqrt(region.area / _MOST_CELLS), math.sqrt(size.prod() / _MOST_IN_BOX))
        self._origin = corners.min(axis=0) - _PADDING * self.cell
        self._index = np.full((size / self.cell).astype(int) + 2 * _PADDING + 2, -1)
        places = np.argwhere(self._index < 0)
        xy = (self._origin + self.cell * places) @ self._axes
        within = mask_covered_points(region, xy)
        self.xy, self._places = xy[within], places[within]
        self._index[tuple(self._places.T)] = np.arange(len(self.xy))
        self.moves = self.cell * _MOVES @ self._axes
        self.lengths = np.hypot(*self.moves.T)
        self.headings = self.moves / self.lengths[:, None]
        self.behind = np.column_stack([self._index[tuple((self._places - move).T)] for move in _MOVES])
        ahead = np.roll(self.behind, HEADINGS // 2, axis=1)

        self.open = np.zeros(ahead.shape, bool)
        for heading, vector in enumerate(self.headings[: HEADINGS // 2]):
            monitor.report(2 * heading / HEADINGS)
            passable = np.append(area.mask_passable(self.xy, vector), False)
            cells = np.flatnonzero(passable[:-1] & passable[self.behind[:, heading]])
            if heading % 2:  # the long moves
                cells = cells[area.mask_passable(self.xy[cells] - self.moves[heading] / 2, vector)]
            self.open[cells, heading] = self.open[self.behind[cells, heading], heading + HEADINGS // 2] = True

        turned = (np.arange(HEADINGS)[:, None] + [-1, 0, 1]) % HEADINGS
        targets = (ahead[:, turned] * HEADINGS + turned).astype(np.int32)
        possible = (targets >= 0) & self.open.ravel()[targets] & self.open[..., None]
        self._targets = targets[possible]
        self._turning = np.broadcast_to(np.float32([_TURN, 0, _TURN]), possible.shape)[possible]
        self._firsts = np.append(0, possible.sum(axis=2).cumsum())

    def locate_cells(self, xy: Array) -> Array:
        """The cell nearest to each point, or -1 outside the region."""
        places = np.round((xy @ self._axes.T - self._origin) / self.cell).astype(int)
        places = places.clip(0, np.array(self._index.shape) - 1)
        return self._index[places[..., 0], places[..., 1]]

    def spread_points(self, xy: Array, weights: Array, radius: float) -> Array:
        """For each cell, the weight for each m² of the points within about `radius`."""
        cells, grid = self.locate_cells(xy), np.zeros(self._index.shape)
        np.add.at(grid, tuple(self._places[cells[cells >= 0]].T), weights[cells >= 0])
        return ndimage.gaussian_filter(grid, radius / 2 / self.cell)[tuple(self._places.T)] / self.cell**2

    def find_ways(self, cost: Array, starts: Array, start_cost: Array) -> Ways:
        """The cheapest ways from the states `starts`. `cost` is that of the move into each state."""
        count, cost = cost.size, np.where(self.open, cost, np.inf).ravel()
        weights = np.append(cost[self._targets] + self._turning, start_cost + cost[starts])
        # One more state, the last, leads to all the starts.
        links = weights, np.append(self._targets, starts), np.append(self._firsts, len(weights))
        total, before, _ = dijkstra(
            csr_matrix(links, (count + 1,) * 2), indices=count, min_only=True, return_predecessors=True, limit=1e12
        )
        return Ways(total[:-1], np.where(before[:-1] == count, -1, before[:-1]))
