"""Lets skid trails wind round the trees that cost most to fell."""

from __future__ import annotations

import numpy as np
from scipy.sparse import csr_matrix
from scipy.spatial import cKDTree
from shapely.geometry.base import BaseGeometry

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.errors import PlanningError, require_between
from ..basics.monitor import Monitor
from ..geometry.outline import mask_covered_points, split_geometry
from ..model.rules import require_one_each
from ..model.stand import Stand
from .clearance import find_passes, interpolate_points, measure_distances_along
from .course import MOST_TURN, OffsetGrid, TrailCourse, hold_ends_and_junctions

_TURNING = 0.001  # the cost of a turn by one notch, in middling trees; it grows with the square
_LEAST = 0.001  # metres of shift or of line, under which nothing winds
_TURNS = sorted(range(-MOST_TURN, MOST_TURN + 1), key=abs)
_LINES_AT_ONCE = 128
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


def wind(
    lines: list[Array],
    stand: Stand,
    cost: Array,
    *,
    width: float,
    shift: float,
    radius: float,
    pinned_ends: bool = False,
    monitor: Monitor | None = None,
    barrier: BaseGeometry | None = None,
) -> list[Array]:
    """Returns each line's cheapest course within `shift` of it, with no new turn tighter than `radius`.

    `cost` is that of felling each tree. A tree of infinite cost and the ground of `barrier` are gone round, or else
    intruded on as little as can be. Bends that are already too tight stay as they are, and with `pinned_ends` so do
    the ends and the junctions.
    """
    for name, metres in (("width", width), ("shift", shift), ("radius", radius)):
        require_between(name, metres, 0, 1_000_000)
    require_one_each("cost", cost, len(stand))
    wound = [np.array(line, float) for line in lines]
    if not all(line.ndim == 2 and line.shape[1] == 2 and np.isfinite(line).all() for line in wound):
        raise PlanningError(tr("“{name}” must be a list of numbers with none missing.", name="lines"))
    monitor, radius = monitor or Monitor(), max(radius, _LEAST)
    lengths = np.array([measure_distances_along(line)[-1] for line in wound])
    # The longest come first, so that those which are still under way at any step are the first few.
    order = [index for index in np.argsort(-lengths, kind="stable") if lengths[index] >= _LEAST]
    if shift < _LEAST or not order or len(stand) == 0:
        return wound
    grid, courses = OffsetGrid.of(shift, radius, lengths), []
    for index in order:
        monitor.check()
        courses.append(TrailCourse(wound[index], grid, radius))
    if pinned_ends:
        hold_ends_and_junctions(courses)
    tolls = StepCosts(courses, grid, stand, np.asarray(cost, float), width, barrier, monitor)
    done = np.append(0, np.cumsum(lengths[order])) / lengths[order].sum()
    for first in range(0, len(courses), _LINES_AT_ONCE):
        batch = slice(first, first + _LINES_AT_ONCE)
        part = monitor.part(done[first], done[min(batch.stop, len(courses))])
        offsets = _find_cheapest_offsets(courses[batch], tolls.first[batch], grid, tolls, part)
        for index, course, moves in zip(order[batch], courses[batch], offsets):
            wound[index] = course.moved(moves)
    return wound


def _find_cheapest_offsets(
    courses: list[TrailCourse], first: Array, grid: OffsetGrid, tolls: StepCosts, monitor: Monitor
) -> list[Array]:
    """The offset at each station of each course, by dynamic programming over slope and offset."""
    counts = np.array([len(course.places) for course in courses])
    starts, slopes, offsets = np.cumsum(counts) - counts, len(grid.slopes), len(grid.offsets)
    held = np.concatenate([course.held for course in courses])
    most_left = np.concatenate([course.most_left for course in courses])
    most_right = np.concatenate([course.most_right for course in courses])
    turns = np.array(_TURNS)
    turning = np.where((turns <= most_left[:, None]) & (-turns <= most_right[:, None]), _TURNING * turns**2, np.inf)
    aside = np.where(grid.offsets == 0, 0, np.inf)
    came_from = np.arange(offsets) - grid.slopes[:, None]
    off_grid = np.where((came_from < 0) | (came_from >= offsets), np.inf, 0)
    came_from = (came_from.clip(0, offsets - 1) + offsets * np.arange(slopes)[:, None]).ravel()

    total = np.zeros((len(courses), slopes, offsets))
    total[held[starts]] += aside
    turned = []  # for each step: the best turn at its start, by course, new slope and offset there
    for step in range(1, counts[0]):
        monitor.report(step / counts[0])
        going = int((counts > step).sum())
        here = starts[:going] + step
        best, turn = _choose_turns(total[:going], turning[here - 1])
        turned.append(turn)
        total[:going] = best.reshape(going, -1)[:, came_from].reshape(best.shape) + off_grid
        total[:going] += tolls.compute_step_cost(first[:going] + step)
        total[np.flatnonzero(held[here])] += aside

    slope, offset = np.divmod(total.reshape(len(courses), -1).argmin(axis=1), offsets)
    path = np.empty(counts.sum(), int)
    for step in range(counts[0] - 1, 0, -1):
        rows = np.arange(len(turned[step - 1]))
        path[starts[rows] + step] = offset[rows]
        offset[rows] -= grid.slopes[slope[rows]]
        slope[rows] -= turned[step - 1][rows, slope[rows], offset[rows]]
    path[starts] = offset
    return list(np.split(grid.offsets[path], starts[1:]))


def _choose_turns(total: Array, turning: Array) -> tuple[Array, Array]:
    """The least cost of leaving a station at each slope and offset, and the turn that gives it."""
    best, chosen, slopes = total.copy(), np.zeros(total.shape, np.int8), total.shape[1]
    for column, turn in enumerate(_TURNS):
        if turn:
            old, new = slice(max(-turn, 0), slopes - max(turn, 0)), slice(max(turn, 0), slopes - max(-turn, 0))
            tried = total[:, old] + turning[:, column, None, None]
            np.copyto(chosen[:, new], turn, where=tried < best[:, new])
            np.minimum(best[:, new], tried, out=best[:, new])
    return best, chosen


class StepCosts:
    """What each step of a winding line costs: in trees, in keep-zones, and for leaving the stand.

    Stations are numbered through all the courses.
    """

    def __init__(
        self,
        courses: list[TrailCourse],
        grid: OffsetGrid,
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
            edge = _sample_edges(barrier, _EDGE_POINTS)
            xy = np.vstack([xy, edge])
            room = np.append(room, np.full(len(edge), np.hypot(width / 2, _EDGE_POINTS / 2) + _EDGE_POINTS / 4))
            weight = np.append(weight, np.full(len(edge), _ZONE_EDGE))

        near = find_passes(xy, [course.line for course in courses], room + 1.2 * grid.offsets[-1], monitor)
        steps = near.along / self._step[self.first[near.line]]
        ahead = np.ceil(steps).clip(1, counts[near.line] - 1).astype(int)
        station = self.first[near.line] + ahead
        order = np.argsort(station, kind="stable")
        self._starts = np.searchsorted(station[order], np.arange(len(self._xy) + 1))
        self._weight, self._back = weight[near.point][order], (ahead - steps)[order]
        self._beside = near.left[order]
        margin = _MARGIN + _MARGIN_IN_BENDS * grid.offsets[-1] * np.concatenate([c.turn for c in courses]).clip(0, 0.25)
        self._room = np.sqrt(((room[near.point] + margin[station]) ** 2 - near.beyond**2).clip(0))[order]

    def compute_step_cost(self, stations: Array) -> Array:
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
        inside = np.repeat(mask_covered_points(shape, self._xy)[:, None], _ACROSS, axis=1)
        edge = cKDTree(_sample_edges(shape, 1.0))
        near = np.isfinite(edge.query(self._xy, distance_upper_bound=reach + 1)[0])
        samples = self._xy[near, None] + across[:, None] * self._left[near, None]
        inside[near] = mask_covered_points(shape, samples.reshape(-1, 2)).reshape(-1, _ACROSS)
        under = np.abs(across[:, None] - self._grid.offsets) <= max(self._width / 2, reach / (_ACROSS - 1)) + 1e-9
        return inside @ (under / under.sum(axis=0)) * self._width * self._step[:, None]


def _sample_edges(shape: BaseGeometry, apart: float) -> Array:
    """Points along all the edges of a shape."""
    points, apart = [np.empty((0, 2))], max(apart, shape.length / _MOST_EDGE_POINTS)
    for part in split_geometry(shape):
        for ring in split_geometry(part.boundary if part.geom_type == "Polygon" else part):
            if not ring.is_empty:
                line = np.array(ring.coords)[:, :2]
                along = measure_distances_along(line)
                points.append(interpolate_points(line, along, np.linspace(0, along[-1], int(along[-1] / apart) + 2)))
    return np.vstack(points)
