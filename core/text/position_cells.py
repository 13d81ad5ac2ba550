"""Parses a position that is written in one cell, and an angle in degrees, minutes and seconds."""

from __future__ import annotations

import math
import re
from typing import NamedTuple

_NUMBER = r"[+-]?\d+(?:\.\d*)?(?:[eE][+-]?\d+)?"
_PAIR = rf"\s*(?P<x>{_NUMBER})[\s,]+(?P<y>{_NUMBER})(?:[\s,]+(?:{_NUMBER}|nan)){{0,2}}\s*"
_WKT = re.compile(
    rf"(?i)(?:SRID=(?P<srid>\d+)\s*;\s*)?(?:MULTI)?POINT\s*Z?M?\s*[(\s]+"
    rf"(?P<x>{_NUMBER})\s+(?P<y>{_NUMBER})(?:\s+(?:{_NUMBER}|nan)){{0,2}}[)\s]+"
)
_R_VECTOR = re.compile(rf"c\({_PAIR}\)")
_GEOJSON = re.compile(rf"\{{(?=.*\WPoint\W).*coordinates\W\s*:\s*\[{_PAIR}\].*\}}")
_PART = r"\d+(?:[.,]\d+)?"
_ANGLE = rf"({_PART})\s*(?:[°º]\s*(?:({_PART})\s*['′’]?\s*(?:({_PART})\s*(?:\"|″|”|'')?)?)?)?"
_SIDES = {"N": "N", "S": "S", "E": "E", "W": "W", "СШ": "N", "ЮШ": "S", "ВД": "E", "ЗД": "W"}
_SIDE = r"([NSEW]|[СЮ]\.?\s?Ш\.?|[ВЗ]\.?\s?Д\.?)"
_ONE_ANGLE = re.compile(rf"(?i)(-|{_SIDE})?\s*{_ANGLE}\s*{_SIDE}?")
_TWO_ANGLES = [
    re.compile(rf"(?i)(?P<a>{form})[\s,;]*(?P<b>{form})") for form in (rf"{_ANGLE}\s*{_SIDE}", rf"{_SIDE}\s*{_ANGLE}")
]
_LONGEST = 200  # characters
_PRECISE = re.compile(r"[+-]?(?:\d{1,3}\.\d{3,}|\d{5,}(?:\.\d*)?)")  # as degrees or a national grid are, and no size


class Position(NamedTuple):
    """Two coordinates, and what their form says about them."""

    first: float
    second: float
    x_first: bool = False  # the form fixes the order
    sure: bool = True  # it could be no pair of other measures
    from_phone: bool = False  # an elevation and an accuracy follow, as after a phone's latitude and longitude
    srid: int = 0


def parse_position(cell: object) -> Position | None:
    """Reads WKT, GeoJSON, two angles with their compass letters, or two to four bare numbers."""
    text = cell.strip().replace("−", "-") if isinstance(cell, str) and len(cell) < _LONGEST else ""
    if not re.search(r"\d\D+\d", text):
        return None
    for form in (_WKT, _R_VECTOR, _GEOJSON):
        if found := form.fullmatch(text):
            return Position(float(found["x"]), float(found["y"]), True, srid=int(found.groupdict().get("srid") or 0))
    for form in _TWO_ANGLES:
        if found := form.fullmatch(text):
            angles = {side in "EW": degrees for degrees, side in map(_parse_angle_and_side, found.group("a", "b"))}
            return Position(angles[True], angles[False], True) if len(angles) == 2 else None
    return _parse_bare_position(text.strip("()[] ").replace("°", ""))


def _parse_bare_position(text: str) -> Position | None:
    parts = re.split(r"\s*[;,/]?\s+|[;/]", text)
    if "." in text:
        parts = re.split(r"[\s;,/]+", text)
    parts = [part.replace(",", ".") for part in parts]
    if not (2 <= len(parts) <= 4 and all(re.fullmatch(_NUMBER, part) for part in parts)):
        return None
    sure = all(_PRECISE.fullmatch(part) for part in parts[:2])
    return Position(float(parts[0]), float(parts[1]), sure=sure, from_phone=len(parts) == 4)


def is_position(cell: str) -> bool:
    position = parse_position(cell)
    return position is not None and position.sure


def parse_angle(cell: object) -> float:
    """The degrees in a text such as 55°42'03.5"N, or NaN."""
    return _parse_angle_and_side(cell.strip())[0] if isinstance(cell, str) and len(cell) < _LONGEST else math.nan


def _parse_angle_and_side(text: str) -> tuple[float, str]:
    """The degrees, negative to the south and west, and the compass letter if there is one."""
    found = _ONE_ANGLE.fullmatch(text)
    if not found:
        return math.nan, ""
    sign, before, *parts, after = found.groups()
    degrees = sum(float(part.replace(",", ".")) / 60**index for index, part in enumerate(parts) if part)
    side = _SIDES.get(re.sub(r"\W", "", before or after or "").upper(), "")
    return -degrees if sign == "-" or side in ("S", "W") else degrees, side
