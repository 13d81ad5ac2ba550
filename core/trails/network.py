"""The skid trails of a cutting area, as they were laid out."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from shapely.geometry import LineString
from shapely.geometry.base import BaseGeometry
from shapely.prepared import prep

from ..basics.arrays import Array
from ..basics.notice import Notice
from ..geometry.outline import split_geometry
from .haul import Haul
from .work_area import Slopes, WorkArea

# The kinds of line. The last is the way to the landing outside the stands.
MAIN, STRIP, OWN, ACCESS = "main", "strip", "own", "access"


@dataclass(frozen=True, eq=False)
class Route:
    """What a search for trails found, and a saved plan stores."""

    lines: list[Array]  # centre lines in metres. A trail's number is its place here, from 1.
    kinds: list[str]
    taken: Array  # a mask of the trees in their way
    unwound: Array | None = None  # those in the way of the same trails before they wound; None if they do not


@dataclass(frozen=True, eq=False)
class Trails:
    """Centre lines in metres, each an array of points. A trail's number is its place in `lines`, from 1."""

    lines: list[Array]
    width: float

    @property
    def lengths(self) -> list[float]:
        return [float(np.hypot(*np.diff(line, axis=0).T).sum()) for line in self.lines]


@dataclass(frozen=True, eq=False)
class LaidTrails(Trails):
    """The trails with what they mean for the trees, as masks."""

    kinds: list[str]
    in_the_way: Array
    beyond_reach: Array
    at_keep_zones: Array  # the trees nearest to where a trail enters one
    unwound: Array | None
    own: list[Array]  # the user's lines, as they were drawn
    laid_as: list[str] | None  # their kinds, if they are trails that the user edited
    landing: BaseGeometry | None
    area: WorkArea
    pinned: Array  # the trees pinned to stay that the lines were to go round
    diameter: Array  # of each tree when `in_the_way` was found
    search_key: object  # all else that the lines depend on
    notices: list[Notice]
    haul: Haul | None = None  # with a landing

    @property
    def route(self) -> Route:
        return Route(self.lines, self.kinds, self.in_the_way, self.unwound)

    @cached_property
    def slopes(self) -> Slopes | None:
        """The slopes under the trails, or None with no terrain."""
        return self.area.survey_slopes(self.lines)


def extract_lines(shapes: Iterable[BaseGeometry]) -> list[Array]:
    """The single lines of these shapes, in their order."""
    parts = (part for shape in shapes for part in split_geometry(shape))
    return [np.array(part.coords) for part in parts if part.geom_type == "LineString" and part.length > 0]


def clip_lines(lines: Sequence[Array], ground: BaseGeometry) -> list[Array]:
    """The stretches of the lines that lie on the ground, in their order."""
    inside, stretches = prep(ground), []
    for points in lines:
        line = LineString(points)
        if inside.covers(line):
            stretches.append(points)
        else:
            stretches += extract_lines([line.intersection(ground)])
    return stretches
