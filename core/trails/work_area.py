"""Where a machine may drive."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from shapely.geometry.base import BaseGeometry
from shapely.ops import unary_union

from ..basics.arrays import Array
from ..geometry.outline import mask_covered_points
from .clearance import interpolate_points, measure_distances_along
from .terrain import MACHINE_LENGTH, Terrain

_CLEARANCE = 0.05  # metres between a trail's edge and a keep-zone
_STEP = 0.5  # metres between the places where a line is tested


@dataclass(frozen=True, eq=False)
class Slopes:
    """The steepest grade and side slope of each line, as fractions or NaN, and the stretches to look at."""

    max_grade: list[float]
    max_side: list[float]
    steep: list[tuple[int, Array]]  # over a limit: the index of the line, and the points of the stretch
    unknown: list[tuple[int, Array]]  # off the terrain


def sample_line(line: Array) -> tuple[Array, Array]:
    """Returns points every half metre along a line, and a machine's heading at each."""
    along = measure_distances_along(line)
    places = np.linspace(0, along[-1], int(np.ceil(along[-1] / _STEP)) + 1)
    behind, xy, ahead = (interpolate_points(line, along, places + side * MACHINE_LENGTH / 2) for side in (-1, 0, 1))
    chords = ahead - behind
    return xy, chords / np.hypot(*chords.T).clip(1e-12)[:, None]


def split_runs(xy: Array, mask: Array) -> list[Array]:
    """Returns each unbroken run of two or more of the points in the mask."""
    runs = np.split(np.arange(len(xy)), np.flatnonzero(np.diff(mask)) + 1)
    return [xy[run] for run in runs if len(run) > 1 and mask[run[0]]]


@dataclass(frozen=True, eq=False)
class WorkArea:
    """The ground of each planned stand, what is closed on it, and the machine's width and limits."""

    stands: list[BaseGeometry]
    keep_zones: BaseGeometry | None = None
    terrain: Terrain | None = None
    width: float = 4.0
    max_grade: float = 0.30
    max_side: float = 0.15

    @cached_property
    def ground(self) -> BaseGeometry:
        return unary_union(self.stands)

    @cached_property
    def closed(self) -> BaseGeometry | None:
        """Where a centre line would bring some of the trail's width into a keep-zone."""
        return None if self.keep_zones is None else self.keep_zones.buffer(self.width / 2 + _CLEARANCE)

    def mask_passable(self, xy: Array, heading: Array) -> Array:
        """A mask of the places that a machine with this heading may pass, inside the stands or not."""
        passable = np.ones(len(xy), bool) if self.closed is None else ~mask_covered_points(self.closed, xy)
        if self.terrain is None:
            return passable
        grade, side = self.terrain.measure_slopes(xy, heading, self.width)
        return passable & (grade <= self.max_grade) & (side <= self.max_side)

    def mask_drivable(self, xy: Array, heading: Array) -> Array:
        """As `mask_passable`, but only inside the stands."""
        return self.mask_passable(xy, heading) & mask_covered_points(self.ground, xy)

    def survey_slopes(self, lines: list[Array]) -> Slopes | None:
        """Measures the slopes along the lines. Returns None with no terrain."""
        if self.terrain is None:
            return None
        found = Slopes([], [], [], [])
        for index, (xy, heading) in enumerate(map(sample_line, lines)):
            grade, side = self.terrain.measure_slopes(xy, heading, self.width)
            found.max_grade.append(float(np.fmax.reduce(grade)))
            found.max_side.append(float(np.fmax.reduce(side)))
            found.steep.extend(
                (index, run) for run in split_runs(xy, (grade > self.max_grade) | (side > self.max_side))
            )
            found.unknown.extend((index, run) for run in split_runs(xy, np.isnan(grade)))
        return found
