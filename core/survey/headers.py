"""Recognises a column by its name, in English or Russian."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from .units import METRES, Measure, Unit

# Cyrillic letters that look Latin are folded in the header and in the word lists alike.
_LOOKALIKES = str.maketrans("авеёкмнорстух", "abeekmhopctyx")
_WORDS = re.compile(r'[^\W\d_]+|\d+|[№#"]')
OUR_FIELDS = ("status", "reason", "dbh_cm", "ba_m2")


def folded(text: str) -> str:
    """Lowers the case and replaces the Cyrillic letters that look Latin, for comparing names."""
    return text.casefold().translate(_LOOKALIKES)


def _set(words: str) -> frozenset[str]:
    return frozenset(folded(words).split())


_UNITS = {
    Unit.MILLIMETRE: _set("mm мм millimetre millimetres millimeter millimeters"),
    Unit.CENTIMETRE: _set("cm sm centimetre centimetres centimeter centimeters"),
    Unit.INCH: _set('in inch inches дюйм дюймы дюймах "'),
    Unit.METRE: _set("m metre metres meter meters метр метры метрах"),
}
_FEET = _set("ft feet foot фут футы")
_DIAMETER = _set("dbh diameter diameters diam dia diametr диаметр диаметры диам диаме дбх bhd dap dhp")
_GIRTH = _set("girth gbh cbh circumference circ circum circumfere окружность окружности окруж обхват охват obhvat")
_RADIUS = _set("radius радиус радиу")
_DIAMETER_HINT = _set("d д ø толщина ступень")
_NOT_A_STEM = _set(
    "crown canopy кроны крона plot площадки error err sd flag code date method stump пня increment прирост"
)
_SPECIES = _set("species spp sp spec spcd taxon taxonid scientificname порода породы пород poroda вид baumart")
_NUMBER = _set("id no nr num number tag № # номер nomer n treeid treeno stemid self")
_TREE = _set("tree stem point дерева дерево точки ствола")
_NOT_A_TREE = _set("compartment выдел квартал plot site stand species event parcel выдела квартала площадки породы")
_X = _set("x"), _set("lon long lng longitude долгота easting east восток")
_Y = _set("y"), _set("lat latitude широта northing north север")
_STAND = _set("stand compartment выдел выдела vydel")
_AGE = _set("age years возраст лет")
_STOCKING = _set("basal ba g ha density полнота сечений га")
_VOLUME = _set("volume vol объем obem")


@lru_cache(maxsize=4096)
def words(name: str) -> tuple[str, ...]:
    """Splits a column name into folded words, at punctuation, digits and changes of case."""
    spaced = re.sub(r"(?<=[a-zа-я]{2})(?=[A-ZА-Я])", " ", unicodedata.normalize("NFC", name))
    found = _WORDS.findall(folded(spaced))
    # "dbhcm" and "Dmm" are two words.
    parts = (re.fullmatch(r"(dbh|diam|diameter|d|girth|gbh)(cm|mm|in|m)", word) for word in found)
    return tuple(
        piece for word, part in zip(found, parts) for piece in (part.groups() if part and word != "diam" else (word,))
    )


def _has(name: str, vocabulary: frozenset[str]) -> bool:
    return not vocabulary.isdisjoint(words(name))


def unit_in_name(name: str) -> Unit:
    # The height of measurement is not the unit, and "_in" also marks a field that an earlier run renamed.
    name = re.sub(r"(?i)(1[.,_]37?\s*[mм]|130\s*[cс][mм])(?![^\W\d_])", " ", name)
    return next(
        (unit for unit, vocabulary in _UNITS.items() if _has(name, vocabulary) and _means_unit(name, unit)), Unit.DETECT
    )


def _means_unit(name: str, unit: Unit) -> bool:
    """ "in" is a unit only as the last word: not in "diameter in metres"."""
    return unit != Unit.INCH or words(name)[-1] == "in" or _has(name, _UNITS[unit] - {"in"})


def is_unit(text: str) -> bool:
    return len(words(text)) == 1 and unit_in_name(text) != Unit.DETECT


def in_feet(name: str) -> bool:
    return _has(name, _FEET)


def measure_in_name(name: str) -> Measure:
    if _has(name, _GIRTH):
        return Measure.GIRTH
    if _has(name, _DIAMETER):
        return Measure.DIAMETER
    if _has(name, _RADIUS) or words(name)[:1] == ("r",):
        return Measure.RADIUS
    return Measure.DIAMETER if _has(name, _DIAMETER_HINT) else Measure.DETECT


def diameter_candidates(names: Sequence[str]) -> list[list[str]]:
    """Fields that could hold the stem's size, in ranks, the likeliest first."""
    ranks: list[list[str]] = [[], [], []]
    for name in names:
        measure = measure_in_name(name)
        if measure != Measure.DETECT and not _has(name, _NOT_A_STEM):
            named = _has(name, _DIAMETER | _GIRTH | _RADIUS)
            ranks[2 if not named else 0 if measure == Measure.DIAMETER else 1].append(name)
    if set(OUR_FIELDS) <= set(names) and sum(map(len, ranks)) == 2:
        # In our own earlier output, the surveyor's field is the original and dbh_cm a copy.
        ranks = [[name for name in rank if name != "dbh_cm"] for rank in ranks]
    return [rank for rank in ranks if rank]


def species_field(names: Sequence[str]) -> str:
    """Returns the species column with the fewest words in its name, or "" if there is none."""
    return min((name for name in names if _has(name, _SPECIES)), key=lambda name: len(words(name)), default="")


def stand_field(names: Sequence[str]) -> str:
    """Returns the column that names each row's stand, or "" if there is none."""
    return next((name for name in names if _has(name, _STAND) and set(words(name)) <= _STAND | _NUMBER), "")


def guide_columns(names: Sequence[str]) -> list[str]:
    """Returns a guide's species, age and basal area columns, with "" for one that is missing."""
    return [
        species_field(names),
        *(next((name for name in names if _has(name, kind)), "") for kind in (_AGE, _STOCKING)),
    ]


def volume_field(names: Sequence[str]) -> str:
    """Returns the column of stem volume, or "" unless exactly one fits."""
    found = [name for name in names if _has(name, _VOLUME) and not _has(name, _NOT_A_STEM | _FEET | _set("ha га dm l"))]
    return found[0] if len(found) == 1 else ""


def number_field(names: Sequence[str]) -> str:
    """Returns the column of tree numbers, or "" if there is none."""
    found = [name for name in names if _has(name, _NUMBER) and not _has(name, _NOT_A_TREE)]
    found = found or [name for name in names if words(name) and set(words(name)) <= _TREE]
    return min(found, key=lambda name: (not _has(name, _TREE), len(words(name))), default="")


def coordinate_candidates(names: Sequence[str]) -> tuple[list[str], list[str]]:
    """Columns that could hold X, and Y: those named by the letter if any are, else by the direction."""

    def named(letter: frozenset[str], direction: frozenset[str]) -> list[str]:
        by_letter = [name for name in names if _has(name, letter) and not _has(name, _NOT_A_STEM)]
        return by_letter or [name for name in names if _has(name, direction)]

    return named(*_X), named(*_Y)


def metres_per_coordinate(name: str) -> float:
    """Returns the metres in the unit that a coordinate column's name gives, or 1 if it gives none.

    Inches are ignored: "x_in" is a field that an earlier run renamed.
    """
    unit = unit_in_name(name)
    return 0.3048 if in_feet(name) else 1.0 if unit in (Unit.DETECT, Unit.INCH) else METRES[unit]


def names_degrees(name: str) -> bool:
    return _has(name, _set("lon long lng longitude долгота lat latitude широта"))
