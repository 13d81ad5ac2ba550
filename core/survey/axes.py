"""Finds and parses the columns that place a table's trees: X and Y, whole positions, or azimuth and distance."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.errors import PlanningError
from ..basics.notice import Level, Notice
from ..text import headers
from ..text.columns import Columns
from ..text.numbers import parse_numbers
from ..text.position_cells import Position, parse_angle, parse_position
from ..text.units import Length, list_length_labels
from ..text.vocabulary import means, split_words
from .plausibility import ORDINARY_STOCKING
from .positions import are_like_degrees

_SAMPLE = 50  # distinct cells


def choose_coordinate_columns(columns: Columns) -> tuple[str, str] | None:
    """The likeliest X and Y. Of several pairs, a plot's centre and a position within a quadrat are passed over."""
    pairs = []
    for rank, x, y in headers.list_coordinate_pairs(columns.names):
        spots = np.unique(parse_complex_positions(columns, (x, y)))
        extent = (spots.real.std() + spots.imag.std()) * headers.parse_coordinate_factor(x) if len(spots) else 0.0
        pairs.append((rank, x, y, len(spots), extent))
    pairs = [pair for pair in pairs if 2 * pair[3] >= max(other[3] for other in pairs)]
    if not pairs or (pairs[0][0] == 4 and len(pairs) > 1):
        return None
    best, widest_rank = pairs[0], 4 if pairs[0][0] == 3 else 3
    wider = [pair for pair in pairs if pair[0] <= widest_rank and pair[4] > 1.5 * best[4] and best[0] != 2]
    return (wider or pairs)[0][1:3]


def parse_coordinates(columns: Columns, name: str) -> Array:
    """The number in each row, or NaN. An angle may have minutes and seconds, and a length its “m”."""
    values, cells = columns.numbers(name).copy(), columns.cells(name)
    unread = np.flatnonzero(np.isnan(values))
    if headers.is_degrees_name(name):
        values[unread] = [parse_angle(cells[row]) for row in unread]
    elif means(name, "azimuth"):  # S 30 may be a quadrant's bearing
        values[unread] = [
            math.nan if re.search(r"[^\W\dº]", str(cells[row])) else parse_angle(cells[row]) for row in unread
        ]
    elif headers.parse_coordinate_factor(name) == 1:
        values[unread] = parse_numbers([re.sub(r"\s*[mм]\.?$", "", str(cells[row])) for row in unread]).values
    return values


def are_named_degrees(pair: tuple[str, str], xy: Array) -> bool:
    """Tells whether two columns are named as longitude and latitude, and their positions are in that range."""
    return all(map(headers.is_degrees_name, pair)) and bool((np.abs(np.median(xy, axis=0)) <= 180).all())


def parse_complex_positions(columns: Columns, pair: tuple[str, str] | None) -> Array:
    """The positions that two columns hold, as complex numbers, without the rows that lack one."""
    spots = parse_coordinates(columns, pair[0]) + 1j * parse_coordinates(columns, pair[1]) if pair else np.zeros(0)
    return np.asarray(spots[np.isfinite(spots)])


def warn_of_running_numbers(columns: Columns, names: Sequence[str]) -> list[Notice]:
    """Warns of a coordinate that counts the rows, as it does where the names have slipped by a column."""
    return [
        Notice.of(
            "coordinate_counts_rows",
            "“{field}” is read as a coordinate, but only counts the rows. Check that each name stands over its column.",
            field=name,
        )
        for name in names
        if len(columns.numbers(name)) >= 10 and (np.diff(columns.numbers(name)) == 1).all()
    ]


def compute_polar_offsets(columns: Columns, azimuth: str, distance: str, in_gon: bool | None) -> tuple[Array, Notice]:
    """Each row's metres east and north of the centre, with a sentence on how the azimuth was read."""
    angle = parse_coordinates(columns, azimuth)
    reach = parse_coordinates(columns, distance) * headers.parse_coordinate_factor(distance)
    known = angle[(np.abs(np.nan_to_num(angle, nan=999)) <= 400) & np.isfinite(reach)]
    if len(known) == 0 or (len(known) >= 10 and np.ptp(known) < 2 * np.pi):
        text = tr("“{field}” holds no azimuths in degrees or gon. Choose the column.", field=azimuth)
        raise PlanningError(text, "AZIMUTH_COLUMN")
    stated = in_gon is not None or means(azimuth, "gon", "degrees")
    if in_gon is None:
        in_gon = means(azimuth, "gon") or (not stated and (known > 360).sum() > 0.02 * len(known))
    circle = 400 if in_gon else 360
    valid = (np.abs(np.nan_to_num(angle)) <= circle) & (np.nan_to_num(reach) >= 0)
    turn = np.where(valid, angle, np.nan) * 2 * np.pi / circle
    notice = Notice.of(
        "polar_positions",
        "Positions from the azimuth “{azimuth}”, in {unit} clockwise from north, and the distance “{distance}”.",
        Level.INFO,
        azimuth=azimuth,
        distance=distance,
        unit=tr("gon") if in_gon else tr("degrees"),
    )
    # Among 30 trees in gon, one is nearly sure to lie beyond 360.
    sure = stated or in_gon or len(known) >= 30
    if not sure:
        notice = replace(notice, level=Level.WARNING, parameter="AZIMUTH_UNIT").followed_by(tr("The unit is a guess."))
    return np.column_stack([reach * np.sin(turn), reach * np.cos(turn)]), notice


def guess_grid_unit(stocking: float, imperial: bool) -> tuple[Length, Notice | None]:
    """Guesses the unit of a grid with no CRS, and asks if feet elsewhere in the survey leave it in doubt.

    `stocking` is the m²/ha that the stand has if the unit is the metre, or 0 where that is unknown.
    """
    low = ORDINARY_STOCKING[0]
    unit, other = Length.METRE, Length.DETECT
    if imperial and stocking < low:
        unit, other = Length.FOOT, Length.DETECT if 0 < stocking < low / 2 else Length.METRE
    elif imperial and stocking < 1.5 * low:
        other = Length.FOOT
    labels = list_length_labels()
    notice = Notice.of(
        "coordinate_unit_unclear",
        "The coordinates could be in {first} or {second}; they are read as {first}. Choose their unit.",
        parameter="COORDINATE_UNIT",
        first=labels[unit],
        second=labels[other],
    )
    return unit, notice if other else None


@dataclass(frozen=True)
class PositionColumn:
    """The easting and northing of each row, or NaN, with how they were read."""

    xy: Array
    in_degrees: bool
    srid: int  # 0 where the cells name none
    notice: Notice


def _sample_positions(columns: Columns, name: str) -> list[Position]:
    """Some of the column's positions; none unless most of its texts with digits are positions."""
    texts = [text for text in dict.fromkeys(map(str, columns.cells(name))) if any(map(str.isdigit, text))][:_SAMPLE]
    found = [position for position in map(parse_position, texts) if position]
    return found if 2 * len(found) > len(texts) else []


def has_whole_positions(columns: Columns, name: str) -> bool:
    return bool(_sample_positions(columns, name))


def find_position_column(columns: Columns) -> tuple[str, int]:
    """The column with the most distinct positions, and their count. Small bare numbers need a name that fits."""
    counts = {"": 0}
    for name in columns.names:
        if not any(isinstance(cell, str) for cell in columns.cells(name)):
            continue
        found = _sample_positions(columns, name)
        named = means(name, "position", "x") and not (headers.rate_stem_name(name) or means(name, "crown", "number"))
        if found and (named or 2 * sum(position.sure for position in found) > len(found)):
            counts[name] = len({position[:2] for position in map(parse_position, columns.labels(name)[0]) if position})
    return max(counts.items(), key=lambda item: item[1])


def read_position_column(columns: Columns, name: str, swap: bool) -> PositionColumn:
    """Reads a column that `has_whole_positions`. `swap` reverses the order that would be taken."""
    cells = [parse_position(cell) for cell in columns.cells(name)]
    found = [position for position in cells if position]
    srids = sorted({position.srid for position in found} - {0})
    if len(srids) > 1:
        text = tr(
            "The positions in “{field}” are in several CRSs ({codes}). Save the table with one.",
            field=name,
            codes=", ".join(map(str, srids)),
        )
        raise PlanningError(text, "X_COLUMN")
    pairs = np.array([position[:2] if position else (np.nan, np.nan) for position in cells])
    placed = pairs[np.isfinite(pairs).all(axis=1)].clip(-1e12, 1e12)
    in_degrees = are_like_degrees(placed)
    x_first, sure = _guess_axis_order(name, found, placed, in_degrees)
    # A form that fixes its order keeps it among bare numbers.
    fixed = np.array([bool(position and position.x_first) for position in cells])
    turned = np.where(fixed & ~fixed[[position is not None for position in cells]].all(), False, not x_first) != swap
    notice = _describe_axis_order(name, x_first != swap, in_degrees)
    if not (sure or swap):
        notice = replace(notice, level=Level.WARNING)
        notice = notice.followed_by(tr("They could be the other way round: check the place on the map."))
    xy = np.where(turned[:, None], pairs[:, ::-1], pairs)
    return PositionColumn(xy, in_degrees, srids[0] if srids else 0, notice)


def _guess_axis_order(name: str, found: list[Position], placed: Array, in_degrees: bool) -> tuple[bool, bool]:
    """Whether the easting or longitude comes first, and whether that is more than a guess."""
    beyond_pole = np.abs(np.median(placed, axis=0)) > 90
    if in_degrees and beyond_pole.any():
        return bool(beyond_pole[0]), True
    if all(position.x_first for position in found):
        return True, True
    east, north = ("x", "east", "longitude"), ("y", "north", "latitude")
    named = [means(word, *east) for word in split_words(name) if means(word, *east, *north)]
    if len(set(named)) == 2 and (means(name, "latitude") or not in_degrees):
        return named[0], True
    if in_degrees:
        return False, any(position.from_phone for position in found)
    return True, found[0].sure


def _describe_axis_order(name: str, x_first: bool, in_degrees: bool) -> Notice:
    first, second = (tr("longitude"), tr("latitude")) if in_degrees else (tr("easting"), tr("northing"))
    if not x_first:
        first, second = second, first
    return Notice.of(
        "position_column",
        "Positions from “{field}”: first the {first}, then the {second}.",
        Level.INFO,
        "SWAP_XY",
        field=name,
        first=first,
        second=second,
    )
