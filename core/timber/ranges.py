"""Reads the cells of the user's tables, which may hold a unit, a range or a bound: “12 cm”, “8-13”, “up to 24”."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass

import numpy as np

from ..basics.arrays import Array
from ..model.species import cell_text, species_key
from ..text import headers
from ..text.columns import Columns
from ..text.numbers import parse_numbers
from ..text.vocabulary import means, split_words

HAIR = 1e-6  # by which a bound that is not included is moved, as a share of it
_NUMBER = r"\d+(?:[\s'’]\d{3})*(?:[.,]\d+)*"
_CELL = re.compile(rf"(\D*?)({_NUMBER})(?:(\D+?)({_NUMBER}))?(\D*)")
_CUBED = re.compile(r"(?i)(?<=[mмt])\^?[23²³](?!\d)")
_METRES = {"millimetre": 0.001, "centimetre": 0.01, "decimetre": 0.1, "metre": 1.0, "inch": 0.0254, "foot": 0.3048}
# These mean something else in a survey, and so are not in the vocabulary.
_UP_TO = set(
    split_words("to upto max maximum most upper largest до по макс максимальный наибольший bis hasta até do till")
)
_UNDER = set(split_words("under below less менее меньше unter"))
_OVER = set(split_words("over above more свыше более больше выше über"))
_FROM = set(split_words("ab von desde od från минимальный наименьший мин"))
_AND = set(split_words("and or и или und oder"))
_MULTIPLES = set(split_words("k thousand million тыс млн tsd"))


@dataclass(frozen=True)
class Ranges:
    """A column's figures. A plain number is both `low` and `high`; an open end is infinite; a word is NaN."""

    low: Array
    high: Array
    metres: Array  # in the unit of length that the cell names, or NaN
    missing: Array
    doubtful: str  # a figure whose comma could mark thousands

    @property
    def middle(self) -> Array:
        """Each cell as one number, or NaN where an end is open."""
        closed = np.isfinite(self.low) & np.isfinite(self.high)
        return np.where(closed, np.where(closed, self.low, 0) / 2 + np.where(closed, self.high, 0) / 2, np.nan)

    def find_factors(self, name: str, unstated: float = 1.0) -> Array:
        """The metres in each cell's unit: its own, the column's, the only one among the cells, or `unstated`."""
        typed = np.unique(self.metres[np.isfinite(self.metres)])
        common = _METRES.get(headers.find_unit_word(name), typed[0] if len(typed) == 1 else unstated)
        return np.where(np.isfinite(self.metres), self.metres, common)


def parse_ranges(columns: Columns, name: str) -> Ranges:
    cells = columns.cells(name)
    plain = parse_numbers(cells)
    low, high, metres = plain.values.copy(), plain.values.copy(), np.full(len(cells), np.nan)
    worded = {
        row: parts
        for row in np.flatnonzero(np.isnan(plain.values) & ~plain.missing)
        if (parts := _CELL.fullmatch(_CUBED.sub("", cell_text(cells[row]).strip())))
    }
    figures = parse_numbers([text for parts in worded.values() for text in (parts[2], parts[4])])
    for (row, parts), (first, second) in zip(worded.items(), figures.values.reshape(-1, 2)):
        low[row], high[row] = _parse_bounds(parts[1], first, parts[3], second, parts[5])
        units = filter(None, (headers.find_unit_word(text or "") for text in (parts[5], parts[3])))
        metres[row] = _METRES.get(next(units, ""), np.nan)
    return Ranges(low, high, metres, plain.missing, plain.doubtful or figures.doubtful)


def _parse_bounds(before: str, first: float, between: str | None, second: float, after: str) -> tuple[float, float]:
    said = set(split_words(f"{before} {after}"))
    if said & _MULTIPLES or before.strip().endswith(("-", "−", ".", ",")) or re.match(r"[./-]\w", after):
        return np.nan, np.nan  # thousands, a sign, or a range that a spreadsheet has made a date of
    if between is not None:
        joined = re.search(r"[-–—−…÷]|\.\.", between) or _UP_TO & set(split_words(between))
        first *= 1 + HAIR if said & _OVER else 1
        return (first, second) if joined and first <= second else (np.nan, np.nan)
    signs = before + after
    included = bool(said & _AND or re.search("[=≤≥]", signs))
    if said & _UNDER or re.search("[<≤]", signs):
        return -np.inf, first if included else first * (1 - HAIR)
    if said & _OVER or re.search("[>≥]", signs):
        return first if included else first * (1 + HAIR), np.inf
    if said & _UP_TO:
        return -np.inf, first
    if said & (_FROM | _AND) or means(before, "least") or after.strip() in ("-", "–") or "+" in after:
        return first, np.inf
    return (np.nan, np.nan) if split_words(before) else (first, first)


def is_upper_bound_name(name: str) -> bool:
    """Tells whether the name is one like “diameter up to”."""
    says_so = (_UP_TO | _UNDER) & set(split_words(name)) or re.search(r"(?i)[<≤]|max\b", name)
    return bool(says_so) and not is_lower_bound_name(name)


def is_lower_bound_name(name: str) -> bool:
    return means(name, "least") or bool(_FROM & set(split_words(name)))


def parse_lengths(columns: Columns, name: str) -> Array:
    """A column of lengths in metres, with a range as its middle."""
    cells = parse_ranges(columns, name)
    return cells.middle * cells.find_factors(name)


def parse_species(columns: Columns, field: str) -> list[str]:
    """Each row's species, in the commonest of its spellings."""
    names = [cell_text(cell).strip() for cell in columns.cells(field)]
    usual: dict[str, str] = {}
    for name, _ in Counter(names).most_common():
        usual.setdefault(_normalise_spelling(name), name)
    return [usual[_normalise_spelling(name)] for name in names]


def _normalise_spelling(name: str) -> str:
    """A stray full stop or wide letters must not split a species' rows in two."""
    return species_key(unicodedata.normalize("NFKC", name).strip(".,; "))
