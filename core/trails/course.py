"""The places that a winding line may take: stations along the given line, and offsets across it."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import maximum_filter1d
from scipy.spatial import cKDTree

from ..basics.arrays import Array
from ..geometry.lines import interpolate_points, measure_distances_along

MOST_TURN = 3  # notches by which the slope changes at a station, in the tightest turn

# Metres. The limits bound the work; beyond them a line winds less than it may.
_NOTCH = 0.125
_LEAST_STEP = 1.5
_MOST_SHIFT = 8.0
_MEETING = 0.25  # lines that miss each other by this little meet

_NOTCHES = 4, 32  # the fewest and the most to each side
_MOST_STATIONS = 200_000
_MOST_IN_A_LINE = 15_000
_MOST_SLOPE = 0.5
_SLACK = 1.02  # on the curvature, so that a nearly straight line winds as a straight one does


@dataclass(frozen=True, eq=False)
class OffsetGrid:
    """The offsets and slopes that are tried. A slope is in notches for each step along the line."""

    notch: float
    step: float
    offsets: Array  # metres to the left
    slopes: Array

    @classmethod
    def of(cls, shift: float, radius: float, lengths: Array) -> OffsetGrid:
        shift = min(shift, _MOST_SHIFT)
        count = int(np.clip(math.ceil(shift / _NOTCH), *_NOTCHES))
        notch = shift / count
        step = max(math.sqrt(MOST_TURN * notch * radius), _LEAST_STEP)
        step = max(step, lengths.sum() / _MOST_STATIONS, lengths.max() / _MOST_IN_A_LINE)
        # A steeper line could not straighten out before the other side.
        steepest = math.ceil(min(math.sqrt(1.5 * count * MOST_TURN), _MOST_SLOPE * step / notch))
        return cls(notch, step, notch * np.arange(-count, count + 1), np.arange(-steepest, steepest + 1))


class TrailCourse:
    """One line's stations, and how far it may turn at each."""

    def __init__(self, line: Array, grid: OffsetGrid, radius: float) -> None:
        self.line, self.along = line, measure_distances_along(line)
        length = self.along[-1]
        self.places = np.linspace(0, length, max(int(length / grid.step), 1) + 1)
        self.step = float(self.places[1])
        self.xy = interpolate_points(line, self.along, self.places)
        # Bends are measured over a machine's length, as a drawn curve is a row of small corners.
        span = max(min(radius / 4, 2 * grid.step), grid.step)
        behind, ahead = (self._chords(self.places, side * span) for side in (-1, 1))
        heading = _normalise_vectors(ahead - behind)
        self.left = np.column_stack([-heading[:, 1], heading[:, 0]])
        to_left, to_right = self._bends(span)
        bend = np.maximum(to_left, to_right)
        self.held = (bend > 1 / radius) | (length < grid.step)  # these stations stay where they are
        self.turn = bend * span  # radians by which the line itself turns near each station
        # The inside of a bend is shorter, which tightens every turn there.
        allowed = _SLACK / radius * (1 - bend * grid.offsets[-1]).clip(0) ** 2
        self.most_left, self.most_right = (
            np.floor((allowed - used) * self.step**2 / grid.notch).clip(0, MOST_TURN) for used in (to_left, to_right)
        )

    def moved(self, offsets: Array) -> Array:
        """The line with each station moved so far to the left. It keeps its own corners."""
        if not offsets.any():
            return self.line
        gap = np.abs(self.along - self.step * np.round(self.along / self.step))
        places = np.union1d(self.places, self.along[gap > 1e-6])
        moves = interpolate_points(offsets[:, None] * self.left, self.places, places)
        return interpolate_points(self.line, self.along, places) + moves

    def hold_near(self, xy: Array, distance: float) -> bool:
        """Holds the stations within this distance of any of the points, and tells whether one of them was free."""
        if not len(xy):
            return False
        near = np.isfinite(cKDTree(xy).query(self.xy, distance_upper_bound=distance + self.step)[0]) & ~self.held
        self.held |= near
        return bool(near.any())

    def _chords(self, places: Array, span: float) -> Array:
        return interpolate_points(self.line, self.along, places + span) - interpolate_points(
            self.line, self.along, places
        )

    def _bends(self, span: float) -> list[Array]:
        """The most curvature to the left and to the right within `span` of each station."""
        fine = 4
        places = np.linspace(0, self.along[-1], fine * (len(self.places) - 1) + 1)
        behind, ahead = -self._chords(places, -span), self._chords(places, span)
        turn = np.arctan2(behind[:, 0] * ahead[:, 1] - behind[:, 1] * ahead[:, 0], (behind * ahead).sum(axis=1))
        turn[[0, -1]] = 0
        window = 2 * fine * min(math.ceil(span / self.step), len(self.places)) + 1
        return [maximum_filter1d((side * turn / span).clip(0), window)[::fine] for side in (1, -1)]


def hold_ends_and_junctions(courses: list[TrailCourse]) -> None:
    """Holds each line's ends, and the stretches where it meets another line or itself."""
    counts = [len(course.places) for course in courses]
    line = np.repeat(np.arange(len(courses)), counts)
    step, xy = np.array([course.step for course in courses])[line], np.vstack([course.xy for course in courses])
    one, other = cKDTree(xy).query_pairs(step.max() + _MEETING, output_type="ndarray").T
    meet = np.hypot(*(xy[one] - xy[other]).T) <= (step[one] + step[other]) / 2 + _MEETING
    meet &= (line[one] != line[other]) | (np.abs(one - other) > 2)
    at_junction = np.zeros(len(xy), bool)
    at_junction[one[meet]] = at_junction[other[meet]] = True
    for course, stations in zip(courses, np.split(at_junction, np.cumsum(counts)[:-1])):
        course.held |= maximum_filter1d(stations, 3)
        course.held[[0, -1]] = True


def _normalise_vectors(vectors: Array) -> Array:
    return vectors / np.hypot(*vectors.T).clip(1e-12)[:, None]
