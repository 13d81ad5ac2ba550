"""Cuts generated lines down to the pieces that a machine can drive, can enter and has a use for."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from shapely.geometry import LineString, Point
from shapely.geometry.base import BaseGeometry

from ..basics.arrays import Array
from ..basics.monitor import Monitor
from ..geometry.lines import interpolate_points, measure_distances_along
from .clearance import find_passes
from .network import clip_lines
from .terrain import MACHINE_LENGTH
from .work_area import WorkArea, sample_line

# Metres.
FINE_STEP = 0.25  # between the places at which slopes are measured
_INSET = 0.001  # so that rounding puts no end outside
_AT_EDGE = 0.25


def cut_stretch(line: Array, start: float, end: float) -> Array:
    """The part of a line between two distances from its start."""
    along = measure_distances_along(line)
    return interpolate_points(line, along, np.r_[start, along[(along > start) & (along < end)], end])


def clip_to_open_ground(lines: Sequence[Array], area: WorkArea) -> list[Array]:
    """The stretches inside the stands and clear of the keep-zones, if they are as long as a machine."""
    pieces = clip_lines(lines, area.open_ground.buffer(-_INSET))
    return [piece for piece in pieces if measure_distances_along(piece)[-1] >= MACHINE_LENGTH]


def break_lines(lines: Sequence[Array], area: WorkArea, monitor: Monitor) -> list[Array]:
    """As `clip_to_open_ground`, and without the stretches whose slopes are unknown or over the limits."""
    lines, pieces = clip_to_open_ground(lines, area), []
    if area.terrain is None:
        return lines
    for line in lines:
        monitor.check()
        places, xy, heading = sample_line(line, FINE_STEP)
        gentle = area.measure_steepness(xy, heading) <= 1
        for first, stop in np.flatnonzero(np.diff(np.r_[False, gentle, False])).reshape(-1, 2):
            if places[stop - 1] - places[first] >= MACHINE_LENGTH:
                pieces.append(cut_stretch(line, places[first], places[stop - 1]))
    return pieces


def find_entries(line: Array, area: WorkArea, edge: BaseGeometry) -> list[bool]:
    """Whether a machine can come onto the line from the `edge`, at its start and at its end."""
    entries = []
    for end, before in (line[:2], line[:-3:-1]):
        gap = edge.distance(Point(end))
        # A raster that ends with the stand gives no slope for the last metres, and that is no obstacle.
        if area.terrain is not None and _AT_EDGE < gap <= MACHINE_LENGTH + area.terrain.cell:
            heading = (end - before) / np.hypot(*(end - before))
            entries.append(bool(np.isnan(area.measure_steepness(end[None] + FINE_STEP * heading, heading)[0])))
        else:
            entries.append(gap <= _AT_EDGE)
    return entries


def drop_islands(lines: Sequence[Array], area: WorkArea, edge: BaseGeometry, others: Sequence[Array]) -> list[Array]:
    """The lines that a machine can enter from the `edge` or from one of the `others`."""
    trails = [LineString(other) for other in others]
    return [
        line
        for line in lines
        if any(find_entries(line, area, edge)) or any(LineString(line).distance(each) <= _AT_EDGE for each in trails)
    ]


def list_served_trees(lines: Sequence[Array], xy: Array, reach: float) -> list[Array]:
    """For each line, the indexes of the trees within reach of it."""
    if not len(lines) or not len(xy):
        return [np.empty(0, int) for _ in lines]
    near = find_passes(xy, lines, np.full(len(xy), reach), Monitor())
    return np.split(near.point[np.argsort(near.line)], np.bincount(near.line, minlength=len(lines)).cumsum()[:-1])


def drop_needless(lines: Sequence[Array], xy: Array, reach: float, others: Sequence[Array]) -> list[Array]:
    """Drops, the shortest first, each line whose trees are all within reach of the remaining lines or the `others`."""
    served, trails, needed = list_served_trees([*lines, *others], xy, reach), np.zeros(len(xy), int), []
    for trees in served:
        trails[trees] += 1
    for index in np.argsort([round(measure_distances_along(line)[-1], 2) for line in lines], kind="stable"):
        if (trails[served[index]] == 1).any():
            needed.append(index)
        else:
            trails[served[index]] -= 1
    return [lines[index] for index in sorted(needed)]
