"""Lets skid trails wind round the trees that are dearest to fell."""

from __future__ import annotations

import numpy as np
from shapely.geometry.base import BaseGeometry

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.errors import PlanningError, require_between
from ..basics.monitor import Monitor
from ..model.rules import require_one_each
from ..model.stand import Stand
from .clearance import distances_along
from .course import MOST_TURN, Course, Grid, hold_ends_and_junctions
from .step_costs import StepCosts

_TURNING = 0.001  # the cost of a turn by one notch, in middling trees; it grows with the square
_LEAST = 0.001  # metres of shift or of line, under which nothing winds
_TURNS = sorted(range(-MOST_TURN, MOST_TURN + 1), key=abs)
_AT_ONCE = 128  # lines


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
    lengths = np.array([distances_along(line)[-1] for line in wound])
    # The longest come first, so that those which are still under way at any step are the first few.
    order = [index for index in np.argsort(-lengths, kind="stable") if lengths[index] >= _LEAST]
    if shift < _LEAST or not order or len(stand) == 0:
        return wound
    grid, courses = Grid.of(shift, radius, lengths), []
    for index in order:
        monitor.check()
        courses.append(Course(wound[index], grid, radius))
    if pinned_ends:
        hold_ends_and_junctions(courses)
    tolls = StepCosts(courses, grid, stand, np.asarray(cost, float), width, barrier, monitor)
    done = np.append(0, np.cumsum(lengths[order])) / lengths[order].sum()
    for first in range(0, len(courses), _AT_ONCE):
        batch = slice(first, first + _AT_ONCE)
        part = monitor.part(done[first], done[min(batch.stop, len(courses))])
        offsets = _cheapest(courses[batch], tolls.first[batch], grid, tolls, part)
        for index, course, moves in zip(order[batch], courses[batch], offsets):
            wound[index] = course.moved(moves)
    return wound


def _cheapest(courses: list[Course], first: Array, grid: Grid, tolls: StepCosts, monitor: Monitor) -> list[Array]:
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
        best, turn = _after_turning(total[:going], turning[here - 1])
        turned.append(turn)
        total[:going] = best.reshape(going, -1)[:, came_from].reshape(best.shape) + off_grid
        total[:going] += tolls.to_reach(first[:going] + step)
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


def _after_turning(total: Array, turning: Array) -> tuple[Array, Array]:
    """The least cost of leaving a station at each slope and offset, and the turn that gives it."""
    best, chosen, slopes = total.copy(), np.zeros(total.shape, np.int8), total.shape[1]
    for column, turn in enumerate(_TURNS):
        if turn:
            old, new = slice(max(-turn, 0), slopes - max(turn, 0)), slice(max(turn, 0), slopes - max(-turn, 0))
            tried = total[:, old] + turning[:, column, None, None]
            np.copyto(chosen[:, new], turn, where=tried < best[:, new])
            np.minimum(best[:, new], tried, out=best[:, new])
    return best, chosen
