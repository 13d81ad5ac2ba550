"""Makes sample trees, a volume table and prices from the columns of the user's tables."""

from __future__ import annotations

import re

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.errors import PlanningError
from ..basics.notice import Level, Notice
from ..model.species import cell_text
from ..survey.crowns import crown_diameters
from ..survey.diameters import Clues, read_diameters
from ..survey.heights import height_field, read_heights
from ..survey.stem_field import choose_stem_field
from ..survey.stem_volumes import volume_factor
from ..survey.vitality import State, find_vitality
from ..text import headers
from ..text.columns import Columns
from ..text.numbers import parse_numbers
from ..text.units import METRES, TO_DIAMETER, Length, Measure, Unit
from ..text.vocabulary import has, other_words
from .prices import Prices
from .sample_trees import SampleTrees
from .volumes import VolumeTable

_DIAMETER_WORDS = ("breast_diameter", "diameter", "diameter_hint")


def sample_trees_in(columns: Columns) -> tuple[SampleTrees, list[Notice]]:
    """Reads measured trees as a survey is read. Rows that are dead, or lack a diameter or a height, are left out."""
    rows = np.ones(len(columns.cells(columns.names[0])), bool)
    field = height_field(columns, None, rows)
    if not field or not headers.diameter_candidates(columns.names):
        raise _needs(columns, tr("diameter and height"))
    heights = read_heights(columns, field, rows, Length.DETECT, imperial=False)
    clues = Clues(height=heights.metres, height_is_sure=not heights.guessed, imperial=heights.unit == Length.FOOT)
    name = choose_stem_field(columns, rows, clues).name
    diameters, vitality = (
        read_diameters(name, columns.cells(name), Unit.DETECT, Measure.DETECT, clues),
        find_vitality(columns, rows, rows),
    )
    if heights.guessed or any(doubt.parameter for doubt in diameters.doubts):
        raise PlanningError(tr("The units are not clear. Add them to the columns' names, as in dbh_cm and height_m."))
    used = np.isfinite(diameters.metres + heights.metres) & (vitality is None or vitality.of_rows <= State.LIVING)
    crown = crown_diameters(columns)
    text = tr(
        "Sample trees: {used} of {rows} rows have a diameter in “{diameter}” and a height in “{height}”.",
        used=int(used.sum()),
        rows=len(used),
        diameter=name,
        height=field,
    )
    trees = SampleTrees(
        diameters.metres[used], heights.metres[used], _species(columns)[used], None if crown is None else crown[used]
    )
    return trees, [Notice(text, Level.INFO if used.all() else Level.WARNING), *diameters.doubts, *heights.notices]


def heads_volumes(row: list[str]) -> bool:
    """Tells the header of a volume table, which may consist of heights, from the titles above it."""
    return sum(map(bool, row)) > 1 and any(has(cell, *_DIAMETER_WORDS) for cell in row)


def volume_table_in(columns: Columns) -> VolumeTable:
    """Reads a row for each volume, or a row for each diameter with a column for each species or for each height."""
    names, species = columns.names, headers.species_field(columns.names)
    by_height = {name: metres for name in names if (metres := _height_in_name(name))}
    by_height = by_height if len(by_height) > 1 else {}
    rest = [name for name in names if name not in by_height]
    corner = [name for name in rest if by_height and has(name, *_DIAMETER_WORDS)]  # as in "D / H"
    size = next(iter([*headers.diameter_candidates(rest), *corner]), "")
    height, volume = next(iter(headers.height_candidates(rest)), ""), headers.volume_field(rest)
    by_species = [] if volume or species or by_height else [name for name in rest if name not in (size, height)]
    if not size or not (volume or by_species or by_height):
        raise _needs(columns, tr("species, diameter and volume, and optionally height"))
    if not cell_text(columns.cells(size)[0]):
        raise PlanningError(
            tr("Row {row} has no diameter. Put the whole header in one row, above the figures.", row=columns.line(0))
        )
    diameter = _diameters(size, _numbers(columns, size))
    heights = (
        _numbers(columns, height, optional=True) * headers.length_in_name(height).metres if height else 0 * diameter
    )
    rows, lines = [], []
    for name in by_height or by_species or [volume]:
        values = _stem_volumes(columns, name, diameter, optional=name != volume)
        kinds = [name] * len(values) if by_species else _species_of_rows(columns)
        for row in np.flatnonzero(np.isfinite(values)):
            rows.append((kinds[row], diameter[row], by_height.get(name, np.nan_to_num(heights[row])), values[row]))
            lines.append(columns.line(row))
    return VolumeTable.of_rows(rows, lines)


def _height_in_name(name: str) -> float:
    """The metres in a column's name such as 18, h=18 or “18 m”, or 0."""
    number = re.fullmatch(r"(\D*)(\d+(?:[.,]\d+)?)(\D*)", name)
    if not number or other_words(f"{number[1]} {number[3]}".replace("Н", "H"), "height", "metre", "foot"):
        return 0.0
    return float(number[2].replace(",", ".")) * headers.length_in_name(name).metres


def _stem_volumes(columns: Columns, name: str, diameter: Array, optional: bool) -> Array:
    values = _numbers(columns, name, optional)
    factor = volume_factor(name, values, diameter)
    if factor is None:
        raise PlanningError(
            tr("The values of “{field}” do not fit stems of these diameters in m³. Check the units.", field=name)
        )
    form_height = np.nan_to_num(values * factor / (np.pi / 4 * diameter**2), nan=1)
    odd = np.flatnonzero(((form_height > 50) & (diameter > 0.05)) | (form_height < 0.5))
    if len(odd):
        raise PlanningError(
            tr("Row {row}: no stem of that diameter has such a volume. Mend it.", row=columns.line(odd[0]))
        )
    return values * factor


def prices_in(columns: Columns) -> Prices:
    """Reads rows of species, least diameter, optionally quality, and price."""
    price, *further = [name for name in columns.names if has(name, "price")] or [""]
    if further:
        text = tr(
            "There are several columns of prices: {names}. Leave one, with a row for each size and quality.",
            names="; ".join([price, *further]),
        )
        raise PlanningError(text)
    quality = next((name for name in columns.names if has(name, "quality") and name != price), "")
    sizes = [name for name in columns.names if has(name, *_DIAMETER_WORDS, "least")]
    size = min((name for name in sizes if name not in (price, quality)), key=lambda n: not has(n, "least"), default="")
    if not price:
        raise _needs(columns, tr("species, least diameter and price, and optionally quality"))
    values = _numbers(columns, price, least=0)
    least = np.nan_to_num(_diameters(size, _numbers(columns, size, optional=True, least=0))) if size else 0 * values
    return Prices.of_rows(
        zip(_species_of_rows(columns), least, columns.cells(quality) if quality else [None] * len(values), values),
        columns.lines,
    )


def _needs(columns: Columns, wanted: str) -> PlanningError:
    return PlanningError(
        tr("It needs columns named {wanted}. It has: {names}.", wanted=wanted, names="; ".join(columns.names))
    )


def _species(columns: Columns) -> Array:
    """Each row's species, with "" for a row that stands for all others."""
    field = headers.species_field(columns.names)
    names = (
        [cell_text(cell).strip() for cell in columns.cells(field)]
        if field
        else [""] * len(columns.cells(columns.names[0]))
    )
    return np.array(
        ["" if name == "*" or (has(name, "any_species") and " " not in name) else name for name in names], object
    )


def _species_of_rows(columns: Columns) -> Array:
    """Refuses an empty species beside named ones: it may be a merged cell, or mean all others."""
    field = headers.species_field(columns.names)
    empty = [not cell_text(cell).strip() for cell in columns.cells(field)] if field else []
    if any(empty) and not all(empty):
        text = tr(
            "Row {row} has no species. Name it in every row, or write * for all other species.",
            row=columns.line(empty.index(True)),
        )
        raise PlanningError(text)
    return _species(columns)


def _numbers(columns: Columns, name: str, optional: bool = False, least: float = 1e-9) -> Array:
    numbers = parse_numbers(columns.cells(name))
    faulty = np.flatnonzero((np.nan_to_num(numbers.values, nan=-1) < least) & ~(numbers.missing & optional))
    if len(faulty):
        text = tr(
            "Row {row} has “{value}” in “{field}”. Give a number above zero.",
            row=columns.line(faulty[0]),
            value=cell_text(columns.cells(name)[faulty[0]]),
            field=name,
        )
        raise PlanningError(text)
    if numbers.doubtful and has(name, "price"):
        raise PlanningError(
            tr("In “{value}” the comma could mark thousands. Write the price without it.", value=numbers.doubtful)
        )
    return numbers.values


def _diameters(name: str, values: Array) -> Array:
    largest = np.nan_to_num(values).max()
    unit = headers.unit_in_name(name) or (
        Unit.METRE if largest < 2 else Unit.CENTIMETRE if largest <= 250 else Unit.MILLIMETRE
    )
    metres: Array = values * METRES[unit] * TO_DIAMETER[headers.measure_in_name(name) or Measure.DIAMETER]
    return metres
