"""What each step of a winding line pays: for trees, for keep-zones, and for leaving the stand."""

from __future__ import annotations

import numpy as np
from scipy.sparse import csr_matrix
from scipy.spatial import cKDTree
from shapely.geometry.base import BaseGeometry

from ..basics.arrays import Array
from ..basics.monitor import Monitor
from ..geometry.outline import covers, parts_of
from ..model.stand import Stand
from .clearance import distances_along, passes, points_at
from .course import MOST_TURN, Course, Grid

# In costs of a middling tree.
_FORBIDDEN = 1e9  # for touching a tree that must stay, for each metre of overlap with it, and for each m² of a zone
_ZONE_EDGE = 1e7  # for a point of it; far less, or a trail would rather run inside a zone than along its edge
_DEAREST = 1e5
_ASIDE = 0.002  # for a step at the full shift, so that a line with nothing to go round stays where it was

_OUTSIDE = 2.0  # ground beyond the stand's edge costs as if it were stocked so many times as well as the stand
_MARGIN = 0.005  # metres
_MARGIN_IN_BENDS = 0.2  # for each radian and each metre of shift, since trees are placed as if the line were straight
_EDGE_POINTS = 0.25  # metres between the points that stand for a zone's edge
_MOST_EDGE_POINTS = 1_000_000
_ACROSS = 33  # points at which the ground is sampled across a line
_AT_ONCE = 2000  # trees


class StepCosts:
    """The costs on the way to each station. Stations are numbered through all the courses."""

    def __init__(
        self,
        courses: list[Course],
        grid: Grid,
        stand: Stand,
        cost: Array,
        width: float,
        barrier: BaseGeometry | None,
        monitor: Monitor,
    ) -> None:
        self._grid, self._width, self._monitor = grid, width, monitor
        counts = np.array([len(course.places) for course in courses])
        self.first = np.cumsum(counts) - counts
        self._step = np.repeat([course.step for course in courses], counts)
        self._xy, self._left = np.vstack([c.xy for c in courses]), np.vstack([c.left for c in courses])
        priced = np.isfinite(cost) & (cost > 0)
        typical = np.median(cost[priced]) if priced.any() else 1.0
        weight = np.where(np.isfinite(cost), np.minimum(cost / typical, _DEAREST), _FORBIDDEN)

        self._ground = np.tile(_ASIDE * (grid.offsets / grid.offsets[-1]) ** 2, (len(self._xy), 1))
        if stand.hectares:
            usual = weight[priced].clip(0, np.quantile(weight[priced], 0.95)).sum() if priced.any() else 0.0
            inside = self._covered(stand.boundary)
            lost = (inside[:, [len(grid.offsets) // 2]] - inside).clip(0)
            self._ground += _OUTSIDE * usual / (10_000 * stand.hectares) * lost
        xy, room = stand.xy, (width + stand.diameter) / 2
        if barrier is not None and not barrier.is_empty:
            self._ground += _FORBIDDEN * self._covered(barrier)
            edge = _edge_points(barrier, _EDGE_POINTS)
            xy = np.vstack([xy, edge])
            room = np.append(room, np.full(len(edge), np.hypot(width / 2, _EDGE_POINTS / 2) + _EDGE_POINTS / 4))
            weight = np.append(weight, np.full(len(edge), _ZONE_EDGE))

        near = passes(xy, [course.line for course in courses], room + 1.2 * grid.offsets[-1], monitor)
        steps = near.along / self._step[self.first[near.line]]
        ahead = np.ceil(steps).clip(1, counts[near.line] - 1).astype(int)
        station = self.first[near.line] + ahead
        order = np.argsort(station, kind="stable")
        self._starts = np.searchsorted(station[order], np.arange(len(self._xy) + 1))
        self._weight, self._back = weight[near.point][order], (ahead - steps)[order]
        self._beside = near.left[order]
        margin = _MARGIN + _MARGIN_IN_BENDS * grid.offsets[-1] * np.concatenate([c.turn for c in courses]).clip(0, 0.25)
        self._room = np.sqrt(((room[near.point] + margin[station]) ** 2 - near.beyond**2).clip(0))[order]

    def to_reach(self, stations: Array) -> Array:
        """The cost of the step that ends at each station, by slope and by offset there."""
        tolls = np.repeat(self._ground[stations, None, :], len(self._grid.slopes), axis=1)
        counts = self._starts[stations + 1] - self._starts[stations]
        rows = np.repeat(np.arange(len(stations)), counts)
        trees = np.arange(len(rows)) + (self._starts[stations] - np.cumsum(counts) + counts)[rows]
        for first in range(0, len(trees), _AT_ONCE):
            self._monitor.check()
            row, tree = rows[first : first + _AT_ONCE], trees[first : first + _AT_ONCE]
            depth, weight = self._depth(tree, self._step[stations[row]]), self._weight[tree]
            hit, forbidden = (depth > 0).astype(np.float32), weight >= _FORBIDDEN
            hit[forbidden] += depth[forbidden].clip(0)
            sums = csr_matrix((weight, (row - row[0], np.arange(len(tree))))) @ hit.reshape(len(tree), -1)
            tolls[row[0] : row[-1] + 1] += sums.reshape(-1, *tolls.shape[1:])
        return tolls

    def _depth(self, tree: Array, step: Array) -> Array:
        """The metres by which the trail overlaps each tree, by slope and by offset."""
        grid, step = self._grid, step[:, None]
        rise, back, room = grid.slopes * grid.notch, self._back[tree, None], self._room[tree, None]
        slope, beside = rise / step, self._beside[tree, None] + back * rise
        # A slanting line comes nearest to the tree a little way off, where it may already have turned towards it.
        past_station = (np.abs(slope) * room - np.minimum(back, 1 - back) * step).clip(0)
        needed = room * np.hypot(1, slope) + past_station * MOST_TURN * grid.notch / step
        apart = np.abs(beside.astype(np.float32)[:, :, None] - grid.offsets.astype(np.float32))
        return needed.astype(np.float32)[:, :, None] - apart

    def _covered(self, shape: BaseGeometry) -> Array:
        """The m² of each step's trail that lie in the shape, by offset."""
        self._monitor.check()
        reach = self._grid.offsets[-1] + self._width / 2
        across = np.linspace(-reach, reach, _ACROSS)
        inside = np.repeat(covers(shape, self._xy)[:, None], _ACROSS, axis=1)
        edge = cKDTree(_edge_points(shape, 1.0))
        near = np.isfinite(edge.query(self._xy, distance_upper_bound=reach + 1)[0])
        samples = self._xy[near, None] + across[:, None] * self._left[near, None]
        inside[near] = covers(shape, samples.reshape(-1, 2)).reshape(-1, _ACROSS)
        under = np.abs(across[:, None] - self._grid.offsets) <= max(self._width / 2, reach / (_ACROSS - 1)) + 1e-9
        return inside @ (under / under.sum(axis=0)) * self._width * self._step[:, None]


def _edge_points(shape: BaseGeometry, apart: float) -> Array:
    """Points along all the edges of a shape."""
    points, apart = [np.empty((0, 2))], max(apart, shape.length / _MOST_EDGE_POINTS)
    for part in parts_of(shape):
        for ring in parts_of(part.boundary if part.geom_type == "Polygon" else part):
            if not ring.is_empty:
                line = np.array(ring.coords)[:, :2]
                along = distances_along(line)
                points.append(points_at(line, along, np.linspace(0, along[-1], int(along[-1] / apart) + 2)))
    return np.vstack(points)
