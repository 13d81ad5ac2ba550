"""Makes sample trees, a volume table and prices from the columns of the user's tables."""

from __future__ import annotations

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
from ..text.vocabulary import has
from .prices import Prices
from .sample_trees import SampleTrees
from .volumes import VolumeTable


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


def volume_table_in(columns: Columns) -> VolumeTable:
    """Reads a row for each volume, or a row for each diameter with a column for each species."""
    size = next(iter(headers.diameter_candidates(columns.names)), "")
    height, volume = next(iter(headers.height_candidates(columns.names)), ""), headers.volume_field(columns.names)
    by_species = (
        []
        if volume or headers.species_field(columns.names)
        else [name for name in columns.names if name not in (size, height)]
    )
    if not size or not (volume or by_species):
        raise _needs(columns, tr("species, diameter and volume, and optionally height"))
    diameter = _diameters(size, _numbers(columns, size))
    heights = (
        _numbers(columns, height, optional=True) * headers.length_in_name(height).metres
        if height
        else diameter * np.nan
    )
    rows = []
    for name in by_species or [volume]:
        values = _numbers(columns, name, optional=bool(by_species))
        factor, species = (
            volume_factor(name, values, diameter),
            [name] * len(values) if by_species else _species(columns),
        )
        if factor is None:
            raise PlanningError(
                tr("The values of “{field}” do not fit stems of these diameters in m³. Check the units.", field=name)
            )
        odd = np.flatnonzero(np.nan_to_num(values * factor / (np.pi / 4 * diameter**2)) > 80)
        if len(odd):
            raise PlanningError(
                tr("Row {row}: no stem of that diameter has such a volume. Mend it.", row=int(odd[0]) + 1)
            )
        rows += [row for row in zip(species, diameter, np.nan_to_num(heights), values * factor) if np.isfinite(row[3])]
    return VolumeTable.of_rows(rows)


def prices_in(columns: Columns) -> Prices:
    """Reads rows of species, least diameter, optionally quality, and price."""
    price = next((name for name in columns.names if has(name, "price")), "")
    quality = next((name for name in columns.names if has(name, "quality") and name != price), "")
    sizes = [name for name in columns.names if has(name, "breast_diameter", "diameter", "diameter_hint", "least")]
    size = next((name for name in sizes if name not in (price, quality)), "")
    if not price:
        raise _needs(columns, tr("species, least diameter and price, and optionally quality"))
    values = _numbers(columns, price, least=0)
    least = np.nan_to_num(_diameters(size, _numbers(columns, size, optional=True, least=0))) if size else 0 * values
    return Prices.of_rows(
        zip(_species(columns), least, columns.cells(quality) if quality else [None] * len(values), values)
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


def _numbers(columns: Columns, name: str, optional: bool = False, least: float = 1e-9) -> Array:
    numbers = parse_numbers(columns.cells(name))
    faulty = np.flatnonzero((np.nan_to_num(numbers.values, nan=-1) < least) & ~(numbers.missing & optional))
    if len(faulty):
        text = tr(
            "Row {row} has “{value}” in “{field}”. Give a number above zero.",
            row=int(faulty[0]) + 1,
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
