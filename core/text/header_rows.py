"""Reads the rows of a table that are no data: its header, in tiers or one name short, and headings like “Plot 2”."""

from __future__ import annotations

import os
import re
from collections import Counter
from collections.abc import Sequence
from itertools import zip_longest

import numpy as np

from ..basics.notice import Level, Notice
from . import headers
from .numbers import is_number, parse_numbers
from .position_cells import is_position
from .vocabulary import means, split_words

Line = tuple[int, list[str]]  # its number in the file, and its cells
_NEED_NO_GROUP = (
    "x",
    "y",
    "east",
    "north",
    "longitude",
    "latitude",
    "azimuth",
    "distance",
    "species",
    "breast_diameter",
)
_UNIT_PARTS = set(split_words("per sq cu cubic square stems trees pcs n no thousand на за кв куб шт стволов тыс"))
_UNIT_DIGITS = re.compile(r"(?i)(?<=[mмta])\^?[-⁻]?[123¹²³](?!\d)|^\W*1/")  # in m3, ha-1 and 1/ha
_YEARS = set(split_words("years yr yrs лет годы"))
UNNAMED_GROUP = "group"


def count_numbers(row: list[str]) -> int:
    """Counts the numbers in a row. A position in one cell is two, unless that cell is the whole row."""
    return sum(1 if is_number(cell) else 2 if len(row) > 1 and is_position(cell) else 0 for cell in row)


def build_column_names(
    above: list[str], header: list[str], body: list[Line]
) -> tuple[list[str], list[Line], list[Notice]]:
    """Returns the names, the lines that are left for data, and notices. `above` is the line over the header."""
    names = [" ".join(name.split()) for name in header]
    apart = [index for index, name in enumerate(names) if index and headers.is_unit(name)]
    if len(names) - len(apart) == max(len(row) for _, row in body):
        for index in reversed(apart):  # "X, m" typed without quotes in a file split at commas
            names[index - 1 : index + 1] = [", ".join(names[index - 1 : index + 1])]
    if _is_upper_tier(above, names):
        names = _join_tiers(above, names)
    for _ in range(2):
        if len(body) > 1 and _is_lower_tier(names, body[0][1], body[1][1]):
            names, body = _join_tiers(names, body[0][1][: len(names)]), body[1:]
    counting = body[0][1] == [str(index) for index in range(1, len(names) + 1)]  # as printed forms have
    if len(body) > 1 and counting and not all(map(str.isdigit, filter(None, body[1][1]))):
        body = body[1:]
    notice = _detect_row_labels(names, [row for _, row in body if len(row) > 1])
    return (["", *names], body, [notice]) if notice else (names, body, [])


def _is_unit(cell: str) -> bool:
    is_angle = cell.strip("()[]") == "°" or (len(split_words(cell)) == 1 and means(cell, "degrees", "gon"))
    return is_angle or headers.is_unit(cell) or _is_compound_unit(cell)


def _is_compound_unit(cell: str) -> bool:
    """Tells whether the cell is a unit of time, volume, stocking or price, such as “years”, “m²/ha” or “€/m³”."""
    words = set(split_words(_UNIT_DIGITS.sub(" ", cell))) - _UNIT_PARTS
    return bool(words) and all(word in _YEARS or means(word, *headers.UNITS, "hectare", "currency") for word in words)


def _is_lower_tier(names: list[str], row: list[str], following: list[str]) -> bool:
    """Tells whether the row holds units, or names the numbers under a merged cell."""
    cells = list(zip_longest(names, row, following, fillvalue=""))
    if count_numbers(row):  # the heights or classes under one merged title, over a volume table's columns
        steps = np.diff(parse_numbers([cell for cell in row if cell]).values)
        merged_over = sum(bool(cell and not name) for name, cell, _ in cells)
        return bool(names[0] and not row[0] and following[0] and merged_over == len(steps) > 1 and (steps > 0).all())
    units = (_is_unit(cell) and (not value or re.search(r"\d", value)) for _, cell, value in cells)  # M may be a code
    merged = (cell and not name and is_number(value) for name, cell, value in cells[1:])
    return any(names) and (any(units) or any(merged))


def _is_upper_tier(row: list[str], names: list[str]) -> bool:
    """Tells the upper row of a header from a title: it names columns that would have no name of their own."""
    is_wide = any(row[2:]) or all(map(_is_unit, filter(None, names)))
    if sum(map(bool, row)) < 2 or not is_wide or count_numbers(row) or any(cell.endswith(":") for cell in row):
        return False

    def rate_names(names: list[str]) -> tuple[bool, bool, int]:
        own = {name for name in names if name and not _is_unit(name)}
        return headers.has_positions(names), bool(headers.list_diameter_fields(names)), len(own)

    return rate_names(_join_tiers(row, names)) > rate_names(names)


def _join_tiers(upper: list[str], lower: list[str]) -> list[str]:
    """Joins two tiers. A merged cell is read as a name followed by empty cells."""
    times = Counter(lower)
    names, group, group_has_parts = [], "", False
    for top, own in zip_longest(upper, lower, fillvalue=""):
        top, own = " ".join(top.split()), " ".join(own.split())
        if top or not own:
            group, group_has_parts = top, bool(own) and not _is_unit(own) and not means(own, "number")
        elif group_has_parts or _is_unit(own):
            top = group
        if means(own, *_NEED_NO_GROUP) and times[own] == 1 and not means(top, "crown", *_NEED_NO_GROUP):
            top = ""
        names.append(", ".join(filter(None, (top, own))))
    return names


def _are_labels(cells: list[str]) -> bool:
    return all(cells) and not any(is_number(cell) and re.search("[.,]", cell) for cell in cells)


def _detect_row_labels(names: list[str], rows: list[list[str]]) -> Notice | None:
    """Finds that each row begins with a label of its own that the header does not name, as R writes a table."""
    if len(rows) < 2 or any(len(row) != len(names) + 1 for row in rows) or not any(row[-1] for row in rows):
        return None
    if not names[0]:
        return None
    first, second = ([row[index] for row in rows] for index in (0, 1))
    numbered = names[0] in headers.list_number_fields(names)  # so the name that is lacking may be another
    if len(set(first)) < len(rows) or not _are_labels(first) or (numbered and not _are_labels(second)):
        return None
    if numbered:
        sure = first == second
    else:
        known = means(names[0], *_NEED_NO_GROUP, "plot", "diameter", "height")
        sure = known and all(map(str.isdigit, first)) and sorted(first, key=float) == first
    return Notice.of(
        "row_names",
        "The header is one name short. The first column is read as the rows' labels, and the second as “{name}”.",
        Level.INFO if sure else Level.WARNING,
        name=names[0],
    )


def split_common_name(labels: Sequence[str]) -> tuple[str, list[str]]:
    """Splits “Plot 1” and “Plot 2” into the name that they share, if any, and what is left of each."""
    start = re.sub(r"\d*$", "", os.path.commonprefix(list(labels)))
    if any(label[len(start) :][:1].isalpha() for label in labels):
        start = re.sub(r"[^\W\d_]*$", "", start)
    rest = [label[len(start) :].strip() for label in labels]
    name = start.strip(" #:=-_.")
    return (name, rest) if name and all(rest) else ("", list(labels))


def find_block_headings(title: list[str], body: list[Line]) -> dict[int, str]:
    """The headings by their lines; none unless every block has one. The first may be `title`, above the header."""
    found = {number: text for number, row in body if (text := _read_heading(row))}
    if not found or len(found) > len(body) / 3:
        return {}
    # A tree that has only its label or its species is no heading.
    usual = {_mask_digits(cell) for number, row in body if number not in found for cell in row[:3]}
    found = {number: text for number, text in found.items() if _mask_digits(text) not in usual}
    ends = [number for number, _ in body if number not in found][-1]
    found = {number: text for number, text in found.items() if number < ends}
    if found and body[0][0] not in found:
        first = _read_heading(title)
        alike = first and split_words(first)[:1] == split_words(next(iter(found.values())))[:1]
        found = {0: first, **found} if alike else {}
    return found if len(set(found.values())) > 1 else {}


def _read_heading(row: list[str]) -> str:
    if len(row) - row.count("") > 2:
        return ""
    first, *value = [cell for cell in row if cell] or [""]
    is_named = len(row) > 3 and means(first, "plot", "stand", "census")
    return " ".join([first, *value]) if not is_number(first) and (is_named or not value) else ""


def _mask_digits(text: str) -> str:
    return re.sub(r"\d+", "0", text)
