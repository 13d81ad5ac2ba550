"""Finds the height classes of a volume table, which are counted from the tallest, and chooses among them."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.errors import PlanningError
from ..model.species import species_key
from ..text import headers
from ..text.columns import Columns, FilledDown
from ..text.units import Length
from ..text.vocabulary import list_other_words, means, split_words
from .ranges import parse_ranges

_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")
_LETTERS = {"a": "a", "а": "a", "b": "b", "б": "b"}
_CLASS = re.compile(r"(?i)(?<![^\W_])(ix|iv|vi{0,3}|i{1,3}|[1-9])(?:[.,]0)?(?:-?й|\s?([abаб]))?(?![^\W_]|[.,]\d)")
_VOLUME_UNIT = re.compile(
    r"(?i)[,\s(\[]+((d?m|д?м|ft)\^?[3³]|(cu|cubic|куб)\.? ?[^\W\d]+|д?м\.? ?куб|l|л|lit(re|er)s)[.)\]]*$"
)
DIAMETER_WORDS = ("breast_diameter", "diameter", "diameter_hint")
_CLASS_WORDS = set(split_words("разряд разряды разряда разр р tariff tarif"))


def split_class(text: str) -> tuple[str, str]:
    """The class in a text, as in 1a for “Iа”, or ""; and the rest of the text."""
    text = re.sub(r"(?i)^([hvн])(?=\d)", r"\1 ", text.strip())
    found = list(_CLASS.finditer(text))
    if len(found) > 1:  # one V is the volume
        found.remove(next((each for each in found if each[0].lower() == "v"), found[-1]))
    if len(found) != 1:
        return "", text
    number, letter = found[0][1].lower(), (found[0][2] or "").lower()
    label = f"{_ROMAN.index(number) + 1 if number in _ROMAN else number}{_LETTERS.get(letter, '')}"
    return label, f"{text[: found[0].start()]} {text[found[0].end() :]}".strip(" :=-")


def parse_stated_classes(text: str, classes: Sequence[str]) -> dict[str, str]:
    """Reads “3” or “pine 2; spruce 3” as the class of each species. The species "" stands for all others."""
    stated = {}
    for part in filter(str.strip, re.split("[;,]", text)):
        label, species = split_class(part)
        if label not in classes:
            message = tr(
                "The volume table has no height class “{value}”. Give one of: {names}.",
                value=part.strip(),
                names=", ".join(classes),
            )
            raise PlanningError(message, "HEIGHT_CLASS")
        stated[species_key(species.strip("*"))] = label
    return stated


def find_nearest_class(by_class: Mapping[str, Array], diameter: Array, height: Array) -> str:
    """The class whose heights are nearest those of the trees, weighed by basal area; "" if either has none."""
    known, misses = np.isfinite(height), {}
    if not known.any() or any(np.isnan(rows[:, 1]).any() for rows in by_class.values()):
        return ""
    for label, rows in by_class.items():
        expected = np.interp(diameter[known], rows[:, 0], rows[:, 1])
        misses[label] = abs(np.average(height[known] - expected, weights=diameter[known] ** 2))
    return min(misses, key=misses.__getitem__)


def _is_class_name(name: str) -> bool:
    says_class = means(name, "rank") or bool(_CLASS_WORDS & set(split_words(name)))
    return says_class and not means(name, *DIAMETER_WORDS, "volume", "quality", "age")


def split_by_class_column(columns: Columns) -> dict[str, Columns]:
    """Splits a table that has a column of classes."""
    field = next((name for name in columns.names if _is_class_name(name) and not split_class(name)[0]), "")
    cells, codes = FilledDown(columns).labels(field) if field else ([], [])
    labels = [split_class(cells[code])[0] for code in codes]
    if not any(labels):
        return {}  # such as a “height class” in metres
    if not all(labels):
        if means(field, "height") and np.nan_to_num(columns.numbers(field)).max() > 9:
            return {}
        text = tr("Row {row} has no height class. Give it in every row.", row=columns.line(labels.index("")))
        raise PlanningError(text)
    names = {name: name for name in columns.names if name != field}
    rows = {label: np.flatnonzero(np.array(labels) == label) for label in dict.fromkeys(labels)}
    return {label: _select_part(columns, names, own) for label, own in rows.items()}


def split_by_class_header(columns: Columns) -> dict[str, Columns]:
    """Splits a table that has a column of volumes, and perhaps one of heights, for each class."""
    found: dict[str, dict[str, str]] = {}
    for name in columns.names:
        label, rest = split_class(re.sub(r"(?<=[mм])3|(?<=\bm )3", "³", name))
        if label and not headers.rate_stem_name(rest):
            found.setdefault(label, {})[name] = "volume"
    for twin in found.values():
        if len(twin) == 2:  # whatever they are called, heights rise more slowly than volumes
            twin[min(twin, key=lambda name: _divide_max_by_min(parse_ranges(columns, name).middle))] = "height"
    if len(found) < 2 or any(map(_is_a_height_in_metres, columns.names)):
        return {}
    if any(len(twin) > 2 for twin in found.values()):
        raise PlanningError(
            tr("A height class has over two columns. Give the species and the class in columns of their own.")
        )
    shared = {name: name for name in columns.names if not any(name in twin for twin in found.values())}
    shared = {name: "diameter" if means(name, *DIAMETER_WORDS) and "/" in name else name for name in shared}
    parts = {}
    for label, twin in found.items():
        volume = next(name for name in twin if twin[name] == "volume")
        rows = np.flatnonzero(~parse_ranges(columns, volume).missing)
        if len(rows):
            parts[label] = _select_part(columns, {**shared, **twin}, rows)
    return parts


def _divide_max_by_min(values: Array) -> float:
    known = values[np.nan_to_num(values) > 0]
    return float(known.max() / known.min()) if len(known) else 0.0


def _is_a_height_in_metres(name: str) -> bool:
    """No table has a tenth class, so beside such a column 6 and 8 are metres too."""
    return parse_height_name(name) >= 10


def _select_part(columns: Columns, names: dict[str, str], rows: Array) -> Columns:
    """These rows of some columns, each under a new name."""
    cells = {new: [columns.cells(name)[row] for row in rows] for name, new in names.items()}
    return Columns.of(cells, [columns.line(row) for row in rows])


def strip_volume_unit(name: str) -> str:
    """The species or height that names a column of volumes, as “pine” does in “pine, m³”."""
    return _VOLUME_UNIT.sub("", name)


def parse_height_name(name: str) -> float:
    """The metres in a column's name such as 18, h=18 or “18 m”, or 0."""
    number = re.fullmatch(r"(\D*)(\d+(?:[.,]\d+)?)(\D*)", strip_volume_unit(name))
    if not number or list_other_words(f"{number[1]} {number[3]}".replace("Н", "H"), "height", "metre", "foot"):
        return 0.0
    # Heights with no unit of their own are in feet where the volumes are.
    unit = headers.parse_length_unit(number[0]) or (Length.FOOT if means(name, "foot") else Length.METRE)
    return float(number[2].replace(",", ".")) * unit.metres
