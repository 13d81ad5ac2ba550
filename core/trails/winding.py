"""Lets skid trails wind round the trees that cost most to fell."""

from __future__ import annotations

import numpy as np
from scipy.sparse import csr_matrix
from scipy.spatial import cKDTree
from shapely.geometry import LineString
from shapely.geometry.base import BaseGeometry

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.errors import PlanningError, require_between
from ..basics.monitor import Monitor
from ..geometry.lines import interpolate_points, measure_distances_along
from ..geometry.outline import mask_covered_points, split_geometry
from ..model.rules import require_one_each
from ..model.stand import Stand
from .clearance import find_passes
from .course import MOST_TURN, OffsetGrid, TrailCourse, hold_ends_and_junctions
from .drivable import FINE_STEP
from .network import extract_lines
from .terrain import MACHINE_LENGTH
from .work_area import TrailPlan, WorkArea, sample_line

_TURNING = 0.001  # the cost of a turn by one notch, in middling trees; it grows with the square
_LEAST = 0.001  # metres of shift or of line, under which nothing winds
_TURNS = sorted(range(-MOST_TURN, MOST_TURN + 1), key=abs)
_LINES_AT_ONCE = 128
_TRIES = 5  # at winding a line so that it can be driven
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
_HEADINGS, _OFFSETS = 5, 7  # at which the slopes are measured at each station
_UNKNOWN = 10.0  # the steepness that stands for unknown ground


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
    joints: list[BaseGeometry] | None = [] if pinned_ends else None
    return _wind_lines(wound, stand, cost, width, shift, radius, joints, monitor or Monitor(), barrier=barrier)


def wind_within(
    lines: list[Array],
    stand: Stand,
    cost: Array,
    area: WorkArea,
    plan: TrailPlan,
    monitor: Monitor,
    joints: list[BaseGeometry] | None = None,
) -> list[Array]:
    """Winds generated lines only where they stay drivable.

    With `joints` they are a network, which stays put at its ends and junctions and where it meets these shapes.
    """
    shift = min(plan.shift, (plan.spacing - area.width) / 2)  # or two trails could run together
    return _wind_lines(lines, stand, cost, area.width, shift, plan.radius, joints, monitor, area=area)


def _wind_lines(
    lines: list[Array],
    stand: Stand,
    cost: Array,
    width: float,
    shift: float,
    radius: float,
    joints: list[BaseGeometry] | None,
    monitor: Monitor,
    barrier: BaseGeometry | None = None,
    area: WorkArea | None = None,
) -> list[Array]:
    wound, radius = list(lines), max(radius, _LEAST)
    lengths = np.array([measure_distances_along(line)[-1] for line in wound])
    # The longest come first, so that those which are still under way at any step are the first few.
    order = [index for index in np.argsort(-lengths, kind="stable") if lengths[index] >= _LEAST]
    if shift < _LEAST or not order or len(stand) == 0:
        return wound
    grid, courses = OffsetGrid.of(shift, radius, lengths), []
    for index in order:
        monitor.check()
        courses.append(TrailCourse(wound[index], grid, radius))
    if joints is not None:
        hold_ends_and_junctions(courses)
        for shape in joints:
            edge = _sample_edges(shape, 1.0)
            for course in courses:
                course.hold_near(edge, course.step)
    tolls = StepCosts(courses, grid, stand, np.asarray(cost, float), width, barrier, monitor)
    if area is not None:
        tolls.confine_to(area)
    done = np.append(0, np.cumsum(lengths[order])) / lengths[order].sum()
    for first in range(0, len(courses), _LINES_AT_ONCE):
        batch = list(range(first, min(first + _LINES_AT_ONCE, len(courses))))
        part = monitor.part(done[first], done[batch[-1] + 1])
        for _ in range(_TRIES):  # a line that fails every time stays as it was
            offsets = _find_cheapest_offsets([courses[each] for each in batch], tolls.first[batch], grid, tolls, part)
            for each, moves in zip(list(batch), offsets):
                line = courses[each].moved(moves)
                if area is None or not courses[each].hold_near(_find_faults(line, area), shift + MACHINE_LENGTH):
                    wound[order[each]] = line
                    batch.remove(each)
            if not batch:
                break
            part = part.silent()
    return wound


def _find_faults(line: Array, area: WorkArea) -> Array:
    """The points of a line that are off the open ground or too steep. The search sees only its stations."""
    faults, shape = [np.empty((0, 2))], LineString(line)
    if not area.open_ground.covers(shape):
        faults += extract_lines([shape.difference(area.open_ground)])
    if area.terrain is not None:
        _, xy, heading = sample_line(line, FINE_STEP)
        faults.append(xy[~(area.measure_steepness(xy, heading) <= 1)])
    return np.vstack(faults)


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
    total[np.isinf(tolls.ground[first, None, :]).repeat(slopes, axis=1)] = np.inf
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
        self._steepness: Array | None = None
        counts = np.array([len(course.places) for course in courses])
        self.first = np.cumsum(counts) - counts
        self._step = np.repeat([course.step for course in courses], counts)
        self._xy, self._left = np.vstack([c.xy for c in courses]), np.vstack([c.left for c in courses])
        priced = np.isfinite(cost) & (cost > 0)
        typical = np.median(cost[priced]) if priced.any() else 1.0
        weight = np.where(np.isfinite(cost), np.minimum(cost / typical, _DEAREST), _FORBIDDEN)

        self.ground = np.tile(_ASIDE * (grid.offsets / grid.offsets[-1]) ** 2, (len(self._xy), 1))
        if stand.hectares:
            usual = weight[priced].clip(0, np.quantile(weight[priced], 0.95)).sum() if priced.any() else 0.0
            inside = self._covered(stand.boundary)
            lost = (inside[:, [len(grid.offsets) // 2]] - inside).clip(0)
            self.ground += _OUTSIDE * usual / (10_000 * stand.hectares) * lost
        xy, room = stand.xy, (width + stand.diameter) / 2
        if barrier is not None and not barrier.is_empty:
            self.ground += _FORBIDDEN * self._covered(barrier)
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

    def confine_to(self, area: WorkArea) -> None:
        """Closes the offsets outside the open ground, and measures the slopes for some of the offsets and headings."""
        grid = self._grid
        inside = self._mask_covered(area.open_ground, grid.offsets)
        on_line = grid.offsets == 0
        self.ground[~(inside & inside[:, on_line]) & ~on_line] = np.inf
        if area.terrain is None:
            return
        slopes, self._by_slope = _thin_out(grid.slopes * grid.notch / grid.step, _HEADINGS)
        offsets, self._by_offset = _thin_out(grid.offsets, _OFFSETS)
        self._steepness = np.empty((len(self._xy), _HEADINGS, _OFFSETS))
        ahead = self._left[:, ::-1] * [1, -1]
        for row, column in np.ndindex(_HEADINGS, _OFFSETS):
            self._monitor.check()
            heading = (ahead + slopes[row] * self._left) / np.hypot(1, slopes[row])
            steepness = area.measure_steepness(self._xy + offsets[column] * self._left, heading)
            self._steepness[:, row, column] = np.nan_to_num(steepness, nan=_UNKNOWN).clip(0, _UNKNOWN)

    def compute_step_cost(self, stations: Array) -> Array:
        """The cost of the step that ends at each station, by slope and by offset there."""
        tolls = np.repeat(self.ground[stations, None, :], len(self._grid.slopes), axis=1)
        if self._steepness is not None:
            steep = self._by_slope @ self._steepness[stations] @ self._by_offset.T > 1
            steep[:, self._grid.slopes == 0, self._grid.offsets == 0] = False  # the line as it is was found drivable
            tolls[steep] = np.inf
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
        inside = self._mask_covered(shape, across)
        under = np.abs(across[:, None] - self._grid.offsets) <= max(self._width / 2, reach / (_ACROSS - 1)) + 1e-9
        return inside @ (under / under.sum(axis=0)) * self._width * self._step[:, None]

    def _mask_covered(self, shape: BaseGeometry, across: Array) -> Array:
        """For each station, which of the points so far to its left lie in the shape."""
        inside = np.repeat(mask_covered_points(shape, self._xy)[:, None], len(across), axis=1)
        edge = cKDTree(_sample_edges(shape, 1.0))
        near = np.isfinite(edge.query(self._xy, distance_upper_bound=across[-1] + 1)[0])
        samples = self._xy[near, None] + across[:, None] * self._left[near, None]
        inside[near] = mask_covered_points(shape, samples.reshape(-1, 2)).reshape(-1, len(across))
        return inside


def _thin_out(values: Array, count: int) -> tuple[Array, Array]:
    """So many even steps over the range of the values, and the matrix that interpolates from those to them."""
    few = np.linspace(values[0], values[-1], count)
    return few, np.column_stack([np.interp(values, few, unit) for unit in np.eye(count)])


def _sample_edges(shape: BaseGeometry, apart: float) -> Array:
    """Points along all the edges of a shape."""
    points, apart = [np.empty((0, 2))], max(apart, shape.length / _MOST_EDGE_POINTS)
    for part in split_geometry(shape):
        for ring in split_geometry(part.boundary if part.geom_type == "Polygon" else part):
            if ring.geom_type == "Point":
                points.append(np.array(ring.coords)[:, :2])
            elif not ring.is_empty:
                line = np.array(ring.coords)[:, :2]
                along = measure_distances_along(line)
                points.append(interpolate_points(line, along, np.linspace(0, along[-1], int(along[-1] / apart) + 2)))
    return np.vstack(points)
