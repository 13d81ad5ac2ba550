"""How sizes and lengths were recorded. The values are the indexes that Processing uses."""

from __future__ import annotations

import math
from enum import IntEnum

from ...i18n import tr


class Unit(IntEnum):
    """The unit of a recorded stem size. DETECT means that it is not stated."""

    DETECT = 0
    METRE = 1
    CENTIMETRE = 2
    MILLIMETRE = 3
    INCH = 4
    FOOT = 5


class Length(IntEnum):
    """The unit of a coordinate or a height. DETECT means that it is not stated."""

    DETECT = 0
    METRE = 1
    CENTIMETRE = 2
    DECIMETRE = 3
    FOOT = 4

    @property
    def metres(self) -> float:
        return (1.0, 1.0, 0.01, 0.1, 0.3048)[self]


class Measure(IntEnum):
    """Which dimension of the stem was recorded. DETECT means that it is not stated."""

    DETECT = 0
    DIAMETER = 1
    GIRTH = 2
    RADIUS = 3


METRES = {Unit.METRE: 1.0, Unit.CENTIMETRE: 0.01, Unit.MILLIMETRE: 0.001, Unit.INCH: 0.0254, Unit.FOOT: 0.3048}
TO_DIAMETER = {Measure.DIAMETER: 1.0, Measure.GIRTH: 1 / math.pi, Measure.RADIUS: 2.0}


def list_unit_labels() -> list[str]:
    return [tr("detect"), tr("m"), tr("cm"), tr("mm"), tr("inch"), tr("feet")]


def list_length_labels() -> list[str]:
    return [tr("detect"), tr("m"), tr("cm"), tr("dm"), tr("feet")]


def list_measure_labels() -> list[str]:
    return [tr("detect"), tr("diameter"), tr("girth"), tr("radius")]


def list_azimuth_labels() -> list[str]:
    return [tr("detect"), tr("degrees"), tr("gon")]
