"""Fits columns to a shapefile, whose writer would silently cut field names at 10 bytes and texts at 254."""

from __future__ import annotations

import re

from ...core.basics.notice import Level, Notice
from ...core.text.latin import RUSSIAN_IN_LATIN
from ..basics.compat import is_text
from ..basics.feature_table import Column
from .cells import with_every_digit

_NAME_BYTES, _TEXT_BYTES = 10, 254
_WHOLE_DIGITS = 18  # any wider, and readers take whole numbers for real ones


def fit_shapefile(columns: list[Column]) -> tuple[list[Column], list[Notice]]:
    """Returns the columns with names and widths that fit, and notices of the names and texts that are shortened."""
    columns = [with_every_digit(column) for column in columns]  # a wide number would be read back as a float
    taken: set[str] = set()
    names: dict[int, str] = {}
    for index, column in enumerate(columns):
        if len(column.name.encode()) <= _NAME_BYTES and column.name.casefold() not in taken:
            names[index] = column.name
            taken.add(column.name.casefold())
    for index, column in enumerate(columns):
        if index not in names:
            names[index] = _short_name(column.name, taken)
            taken.add(names[index].casefold())
    notices = []
    renamed = [f"{column.name} → {names[index]}" for index, column in enumerate(columns) if column.name != names[index]]
    if renamed:
        notices.append(
            Notice.of(
                "field_names_shortened",
                "Field names shortened for the shapefile: {names}.",
                Level.INFO,
                names="; ".join(renamed),
            )
        )
    long = [column.name for column in columns if any(_too_long(value) for value in column.values)]
    if long:
        notices.append(
            Notice.of(
                "texts_shortened",
                "A shapefile cuts texts at 254 bytes, which shortens some in: {names}. A GeoPackage keeps them whole.",
                names=", ".join(long),
            )
        )
    fitted = [column.renamed(names[index]) for index, column in enumerate(columns)]
    for column in fitted:
        if is_text(column.field):
            column.field.setLength(_TEXT_BYTES)
        elif all(value is None or type(value) is int for value in column.values):
            column.field.setLength(_WHOLE_DIGITS)
    return fitted, notices


def _too_long(value: object) -> bool:
    return isinstance(value, str) and len(value.encode()) > _TEXT_BYTES


def _short_name(name: str, taken: set[str]) -> str:
    """Makes an unused name of at most 10 bytes, in Latin letters because a Cyrillic one takes two.

    A short ending is kept: diameter_mm must not become diameter_m.
    """
    words = re.findall(r"[a-z0-9]+", name.lower().translate(RUSSIAN_IN_LATIN)) or ["field"]
    ending = "_" + words.pop() if len(words) > 1 and (len(words[-1]) <= 2 or words[-1].isdigit()) else ""
    ending, attempt = ending[:5], 1
    while True:
        tail = (str(attempt) if attempt > 1 else "") + ending
        short = "_".join(words)[: _NAME_BYTES - len(tail)].rstrip("_") + tail
        if short not in taken:
            return short
        attempt += 1
