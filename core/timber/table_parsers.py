"""Makes sample trees, a volume table and prices from the columns of the user's tables."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.errors import PlanningError
from ..basics.notice import Level, Notice
from ..model.species import cell_text
from ..survey.crowns import read_crown_diameters
from ..survey.diameters import Clues, read_diameters
from ..survey.guess import decide
from ..survey.height_field import check_height_field, find_height_fields, read_heights
from ..survey.stem_field import choose_stem_field
from ..survey.stem_volumes import detect_volume_factor
from ..survey.vitality import State, find_vitality
from ..text import headers
from ..text.columns import Columns
from ..text.units import METRES, TO_DIAMETER, Length, Measure, Unit
from ..text.vocabulary import means, split_words
from .height_classes import (
    DIAMETER_WORDS,
    parse_height_name,
    split_by_class_column,
    split_by_class_header,
    strip_volume_unit,
)
from .prices import Prices
from .ranges import Ranges, is_lower_bound_name, is_upper_bound_name, parse_ranges, parse_species
from .sample_trees import SampleTrees
from .volumes import VolumeTable

_MOST_VOLUMES = 100_000
_OTHER_MEASURES = set(
    split_words("tree piece ton tons tonne tonnes kg cord mbf ft foot feet дерево шт штуку тонну stück")
)


def parse_sample_trees(columns: Columns, placed: Array) -> tuple[SampleTrees, Array, list[Notice]]:
    """Reads measured trees as a survey is read, and returns them with their rows.

    Rows that are dead or lack a diameter are left out. So are those with no height, unless the mask `placed` has them.
    """
    rows, columns = np.ones(len(placed), bool), _normalise_sizes(columns)
    field = next(iter(find_height_fields(columns, None, rows)), "")
    if not (field or placed.any()) or not headers.list_diameter_fields(columns.names):
        raise _make_missing_columns_error(columns, tr("diameter and height; for tree tops, diameter, X and Y will do"))
    heights = read_heights(columns, field, rows, Length.DETECT, imperial=False) if field else None
    clues, height = Clues(), np.full(len(rows), np.nan)
    if heights:
        height = heights.metres
        clues = Clues(height=height, height_is_sure=heights.unit_is_known, imperial=heights.unit == Length.FOOT)
    name = choose_stem_field(columns, rows, clues).field
    diameters = read_diameters(name, columns.cells(name), Unit.DETECT, Measure.DETECT, clues)
    vitality = find_vitality(columns, rows, rows)
    if (heights and not heights.unit_is_known) or any(doubt.parameter for doubt in diameters.doubts):
        raise PlanningError(tr("The units are not clear. Add them to the columns' names, as in dbh_cm and height_m."))
    used = np.isfinite(diameters.metres) & (np.isfinite(height) | placed)
    used &= vitality is None or vitality.of_rows <= State.LIVING
    crown, level = read_crown_diameters(columns), Level.INFO if used.all() else Level.WARNING
    counts = {"used": int(used.sum()), "rows": len(used), "diameter": name}
    if placed.any():
        notice = Notice.of(
            "sample_trees",
            "Sample trees: {used} of {rows} rows have a diameter in “{diameter}”, and a position or a height.",
            level,
            "",
            **counts,
        )
    else:
        notice = Notice.of(
            "sample_trees",
            "Sample trees: {used} of {rows} rows have a diameter in “{diameter}” and a height in “{height}”.",
            level,
            "",
            height=field,
            **counts,
        )
    trees = SampleTrees(diameters.metres, height, _parse_species_column(columns), crown).only(used)
    on_heights = []
    if heights:
        on_heights = [*heights.notices, *decide("SAMPLE_TREES", check_height_field(heights, diameters.metres))[1]]
    on_heights = [replace(each, parameter="SAMPLE_TREES") if each.parameter else each for each in on_heights]
    return trees, np.flatnonzero(used), [notice, *diameters.doubts, *on_heights]


def _normalise_sizes(columns: Columns) -> Columns:
    """Turns heights such as “18 m” into numbers in their column's unit, and ranges of diameter into their middles."""
    cells = {name: columns.cells(name) for name in columns.names}
    for name in [*headers.list_height_fields(columns.names), *headers.list_diameter_fields(columns.names)]:
        read, plain = parse_ranges(columns, name), list(cells[name])
        for row in np.flatnonzero(np.isnan(columns.numbers(name)) & np.isfinite(read.middle)):
            plain[row] = float(read.middle[row])
            if np.isfinite(read.metres[row]):
                metres = plain[row] * read.metres[row]
                is_stem = headers.rate_stem_name(name)
                plain[row] = f"{100 * metres:.6g} cm" if is_stem else metres / headers.parse_length_unit(name).metres
        cells[name] = plain
    return Columns.of(cells, columns.lines)


def is_volume_header(row: list[str]) -> bool:
    """Tells the header of a volume table, which may consist of heights, from the titles above it."""
    return sum(map(bool, row)) > 1 and any(means(cell, *DIAMETER_WORDS) for cell in row)


def is_price_header(row: list[str]) -> bool:
    """Tells the header of a table of prices from titles, and from a first row that lacks its price."""
    prices = _list_price_columns(row)
    others = [cell for cell in row if cell not in prices]
    return bool(prices) and any(means(cell, "species", "quality", *DIAMETER_WORDS) for cell in others)


def _list_price_columns(names: list[str]) -> list[str]:
    """Those that are named as prices, or else by a currency for each m³."""
    by_currency = [name for name in names if means(name, "currency") or re.search("[$€£₽]", name)]
    by_currency = [name for name in by_currency if not re.search(r"(?<![mмMМ])\d", name)]  # a cell, as in “$30”
    return [name for name in names if means(name, "price")] or by_currency


def parse_volume_table(columns: Columns) -> VolumeTable:
    """Reads a table of volumes, or one for each height class if a column or the header gives classes."""
    parts = split_by_class_column(columns) or split_by_class_header(columns)
    if not parts:
        return _parse_plain_volume_table(columns)
    return VolumeTable({}, {label: _parse_plain_volume_table(part) for label, part in parts.items()})


def _parse_plain_volume_table(columns: Columns) -> VolumeTable:
    """Reads a row for each volume, or a row for each diameter with a column for each species or for each height."""
    names, species = columns.names, headers.find_species_field(columns.names)
    by_height = {name: metres for name in names if (metres := parse_height_name(name))}
    by_height = by_height if len(by_height) > 1 else {}
    rest = [name for name in names if name not in by_height]
    corner = [name for name in rest if by_height and means(name, *DIAMETER_WORDS)]  # as in "D / H"
    size = next(iter([*headers.list_diameter_fields(rest), *corner]), "")
    height, volume = next(iter(headers.list_height_fields(rest)), ""), headers.find_volume_field(rest)
    by_species = [] if volume or species or by_height else [name for name in rest if name not in (size, height)]
    if not size or not (volume or by_species or by_height):
        raise _make_missing_columns_error(columns, tr("species, diameter and volume, and optionally height"))
    if len(columns.cells(size)) * len(by_height or by_species) > _MOST_VOLUMES:
        raise PlanningError(tr("The table has over {count} volumes. Shorten it.", count=_MOST_VOLUMES))
    if not cell_text(columns.cells(size)[0]):
        raise PlanningError(
            tr("Row {row} has no diameter. Put the whole header in one row, above the figures.", row=columns.line(0))
        )
    diameter = _require_numbers(columns, size) * _detect_diameter_factors(size, parse_ranges(columns, size))
    heights = 0 * diameter
    if height:
        heights = _require_numbers(columns, height, optional=True) * parse_ranges(columns, height).find_factors(height)
    heights, rows, lines = np.nan_to_num(heights), [], []
    for name in by_height or by_species or [volume]:
        values = _parse_stem_volumes(columns, name, diameter, optional=name != volume)
        kinds = [strip_volume_unit(name)] * len(values) if by_species else _require_species(columns)
        for row in np.flatnonzero(np.isfinite(values)):
            rows.append((kinds[row], diameter[row], by_height.get(name, heights[row]), values[row]))
            lines.append(columns.line(row))
    return VolumeTable.of_rows(rows, lines)


def _parse_stem_volumes(columns: Columns, name: str, diameter: Array, optional: bool) -> Array:
    values, name_of_unit = _require_numbers(columns, name, optional), name
    cells = parse_ranges(columns, name)
    if np.isfinite(cells.metres).any():
        values, name_of_unit = values * cells.find_factors(name) ** 3, "m3"
    factor = detect_volume_factor(name_of_unit, values, diameter)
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


def parse_prices(columns: Columns) -> Prices:
    """Reads rows of species, least diameter, optionally quality, and price."""
    price, *further = _list_price_columns(columns.names) or [""]
    if further:
        text = tr(
            "There are several columns of prices: {names}. Leave one, with a row for each size and quality.",
            names="; ".join([price, *further]),
        )
        raise PlanningError(text)
    quality = next((name for name in columns.names if means(name, "quality") and name != price), "")
    if not price:
        raise _make_missing_columns_error(columns, tr("species, least diameter and price, and optionally quality"))
    if _OTHER_MEASURES & set(split_words(price)) and not re.search("(?i)[mм] ?[3³]", price):
        raise PlanningError(tr("“{field}” is no price per m³. Convert it, and rename the column.", field=price))
    values = _require_numbers(columns, price, least=0)
    _refuse_bad_cells(columns, price, parse_ranges(columns, price).low != values)
    others = [name for name in columns.names if name not in (price, quality, headers.find_species_field(columns.names))]
    grades = columns.cells(quality) if quality else [None] * len(values)
    rows = zip(_require_species(columns), *_parse_diameter_ranges(columns, others, len(values)), grades, values)
    return Prices.of_ranges(list(rows), columns.lines)


def _parse_diameter_ranges(columns: Columns, names: list[str], count: int) -> tuple[Array, Array]:
    """Each row's least and largest diameter in metres, infinite where it has none. A bare number is the least."""
    names = [name for name in names if not means(name, "height", "age", "census") and "length" not in split_words(name)]
    upper = [name for name in names if is_upper_bound_name(name)][:1]
    lower = [name for name in names if is_lower_bound_name(name)]
    lower += [name for name in names if means(name, *DIAMETER_WORDS, "girth") and name not in upper]
    if not lower + upper:  # ranges speak for themselves
        lower = [name for name in names if (parse_ranges(columns, name).low < parse_ranges(columns, name).high).all()]
    least, most = np.full(count, -np.inf), np.full(count, np.inf)
    for name in lower[:1] + upper:
        cells = parse_ranges(columns, name)
        _refuse_bad_cells(columns, name, (np.isnan(cells.low) & ~cells.missing) | (cells.high < 0))
        metres, bare = _detect_diameter_factors(name, cells), cells.low == cells.high
        least = np.fmax(least, np.where(bare & (name in upper), np.nan, cells.low * metres))
        most = np.fmin(most, np.where(bare & (name not in upper), np.nan, cells.high * metres))
    return least, most


def _make_missing_columns_error(columns: Columns, wanted: str) -> PlanningError:
    return PlanningError(
        tr("It needs columns named {wanted}. It has: {names}.", wanted=wanted, names="; ".join(columns.names))
    )


def _parse_species_column(columns: Columns) -> Array:
    """Each row's species, with "" for a row that stands for all others."""
    field = headers.find_species_field(columns.names)
    names = parse_species(columns, field) if field else [""] * len(columns.cells(columns.names[0]))
    return np.array(
        ["" if name == "*" or (means(name, "any_species") and " " not in name) else name for name in names], object
    )


def _require_species(columns: Columns) -> Array:
    """Refuses an empty species beside named ones: it may be a merged cell, or mean all others."""
    field = headers.find_species_field(columns.names)
    empty = [not cell_text(cell).strip() for cell in columns.cells(field)] if field else []
    if any(empty) and not all(empty):
        text = tr(
            "Row {row} has no species. Name it in every row, or write * for all other species.",
            row=columns.line(empty.index(True)),
        )
        raise PlanningError(text)
    return _parse_species_column(columns)


def _require_numbers(columns: Columns, name: str, optional: bool = False, least: float = 1e-9) -> Array:
    """A column's figures in the unit they are typed in, with a range as its middle."""
    cells = parse_ranges(columns, name)
    _refuse_bad_cells(columns, name, (np.nan_to_num(cells.middle, nan=-1) < least) & ~(cells.missing & optional))
    if cells.doubtful and means(name, "price"):
        raise PlanningError(
            tr("In “{value}” the comma could mark thousands. Write the price without it.", value=cells.doubtful)
        )
    return cells.middle


def _refuse_bad_cells(columns: Columns, name: str, bad: Array) -> None:
    """Raises PlanningError for the first row of the mask `bad`, if it has one."""
    if bad.any():
        row = int(bad.argmax())
        text = tr(
            "Row {row} has “{value}” in “{field}”. Give a number above zero.",
            row=columns.line(row),
            value=cell_text(columns.cells(name)[row]),
            field=name,
        )
        raise PlanningError(text)


def _detect_diameter_factors(name: str, cells: Ranges) -> Array:
    """What each cell is multiplied by, to be a diameter in metres."""
    figures = np.append(cells.low, cells.high)
    # 999 often stands for “and thicker”.
    largest = figures[np.isfinite(figures) & ~np.isin(figures, (999, 9999))].max(initial=0)
    unit = Unit.METRE if largest < 2 else Unit.CENTIMETRE if largest <= 250 else Unit.MILLIMETRE
    factor = TO_DIAMETER[headers.parse_measure(name) or Measure.DIAMETER]
    return cells.find_factors(name, METRES[unit]) * factor
