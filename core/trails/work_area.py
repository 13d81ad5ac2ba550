"""Which trails are asked for, and where a machine may drive."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from shapely.geometry.base import BaseGeometry
from shapely.ops import unary_union

from ..basics.arrays import Array
from ..geometry.lines import interpolate_points, measure_distances_along
from ..geometry.outline import mask_covered_points
from .terrain import MACHINE_LENGTH, Terrain

_CLEARANCE = 0.05  # metres between a trail's edge and a keep-zone
_SLIVER = 0.05  # metres; stands that are less than twice this apart adjoin
_MARGIN = 0.995  # of a limit, for the places between those that are measured
_STEP = 0.5  # metres between the places where a line is tested


@dataclass(frozen=True, eq=False)
class Slopes:
    """The steepest grade and side slope of each line, as fractions or NaN, and the stretches to look at."""

    max_grade: list[float]
    max_side: list[float]
    steep: list[tuple[int, Array]]  # over a limit: the index of the line, and the points of the stretch
    unknown: list[tuple[int, Array]]  # off the terrain


def sample_line(line: Array, step: float = _STEP) -> tuple[Array, Array, Array]:
    """Returns close places along a line: their metres from its start, their points, and a machine's heading at each."""
    along = measure_distances_along(line)
    places = np.linspace(0, along[-1], int(np.ceil(along[-1] / step)) + 1)
    behind, xy, ahead = (interpolate_points(line, along, places + side * MACHINE_LENGTH / 2) for side in (-1, 0, 1))
    chords = ahead - behind
    return places, xy, chords / np.hypot(*chords.T).clip(1e-12)[:, None]


def split_runs(xy: Array, mask: Array) -> list[Array]:
    """Returns each unbroken run of two or more of the points in the mask."""
    runs = np.split(np.arange(len(xy)), np.flatnonzero(np.diff(mask)) + 1)
    return [xy[run] for run in runs if len(run) > 1 and mask[run[0]]]


@dataclass(frozen=True)
class TrailPlan:
    """The trails that the user asks for. Lengths are metres."""

    spacing: float = 0.0  # between parallel trails; 0 lays none
    direction: float | None = 0.0  # degrees clockwise from grid north; None lets each stand find its own, and an offset
    offset: float = 0.0
    shift: float = 0.0  # how far a line may wind to either side
    radius: float = 20.0
    reach: float = 12.0  # of the boom
    every_row: int = 0  # every so-manyth planting row is a trail, in place of `spacing`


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
        if len(self.stands) == 1:
            return self.stands[0]
        return unary_union([stand.buffer(_SLIVER, join_style=2) for stand in self.stands]).buffer(
            -_SLIVER, join_style=2
        )

    @cached_property
    def closed(self) -> BaseGeometry | None:
        """Where a centre line would bring some of the trail's width into a keep-zone."""
        return None if self.keep_zones is None else self.keep_zones.buffer(self.width / 2 + _CLEARANCE)

    @cached_property
    def open_ground(self) -> BaseGeometry:
        """Where a centre line may run, slopes aside."""
        return self.ground if self.closed is None else self.ground.difference(self.closed)

    def mask_workable(self, xy: Array) -> Array:
        """A mask of the trees that trails are to serve: those in the stands and in no keep-zone."""
        inside = mask_covered_points(self.ground, xy)
        return inside if self.keep_zones is None else inside & ~mask_covered_points(self.keep_zones, xy)

    def measure_steepness(self, xy: Array, heading: Array) -> Array:
        """The grade or the side slope over its limit, whichever is more: above 1 if too steep, NaN if unknown."""
        if self.terrain is None:
            return np.zeros(len(xy))
        grade, side = self.terrain.measure_slopes(xy, heading, self.width)
        return np.asarray(np.maximum(grade / max(self.max_grade, 1e-9), side / max(self.max_side, 1e-9)) / _MARGIN)

    def mask_passable(self, xy: Array, heading: Array) -> Array:
        """A mask of the places that a machine with this heading may pass, inside the stands or not."""
        passable = np.ones(len(xy), bool) if self.closed is None else ~mask_covered_points(self.closed, xy)
        return passable & (self.measure_steepness(xy, heading) <= 1)

    def mask_drivable(self, xy: Array, heading: Array) -> Array:
        """As `mask_passable`, but only inside the stands."""
        return self.mask_passable(xy, heading) & mask_covered_points(self.ground, xy)

    def survey_slopes(self, lines: list[Array]) -> Slopes | None:
        """Measures the slopes along the lines. Returns None with no terrain."""
        if self.terrain is None:
            return None
        found = Slopes([], [], [], [])
        for index, (_, xy, heading) in enumerate(map(sample_line, lines)):
            grade, side = self.terrain.measure_slopes(xy, heading, self.width)
            found.max_grade.append(float(np.fmax.reduce(grade)))
            found.max_side.append(float(np.fmax.reduce(side)))
            found.steep.extend(
                (index, run) for run in split_runs(xy, (grade > self.max_grade) | (side > self.max_side))
            )
            found.unknown.extend((index, run) for run in split_runs(xy, np.isnan(grade)))
        return found
