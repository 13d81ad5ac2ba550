"""Tells from a column's name alone what it may hold. `core/survey` then weighs the values."""

from __future__ import annotations

import re
from collections.abc import Sequence
from enum import IntEnum

from .units import Length, Measure, Unit
from .vocabulary import has, meanings, other_words, words

OUR_FIELDS = ("status", "reason", "dbh_cm", "ba_m2")
UNITS = ("millimetre", "centimetre", "decimetre", "metre", "inch", "foot")
_SIZES = ("breast_diameter", "diameter", "girth", "radius")
_GROUPS = ("plot", "stand", "place")
_BREAST_HEIGHT = re.compile(
    r"(?i)(?<!\d)(1[.,_ ]?37?0?\s*[mм]|13[07]\s*[cс][mм]|4[.,_]5\s*(ft|feet)|1[.,_ ]?3[07]?)(?![^\W_])"
)


class Likeness(IntEnum):
    """How surely a name means the stem's size at breast height. The lower, the surer."""

    BREAST = 0  # dbh, d1.3
    DIAMETER = 1
    OTHER_SIZE = 2  # a girth or a radius
    LETTER = 3  # D
    WEAK = 4  # r, or d beside an unknown word


def unit_word(name: str) -> str:
    """The vocabulary's section of the unit that the name gives, or "". The height of measurement is no unit."""
    found = words(_BREAST_HEIGHT.sub(" ", name))
    found = found[1:] if found[:1] == ("m",) and re.match(r"M_\D", name) else found  # a prefix, as in M_Bhd
    # "in" is a unit only as the last word: not in "diameter in metres".
    found = tuple(word for index, word in enumerate(found, 1) if word != "in" or index == len(found))
    return next((unit for unit in UNITS if any(unit in meanings(word) for word in found)), "")


def unit_in_name(name: str) -> Unit:
    units = {"millimetre": Unit.MILLIMETRE, "centimetre": Unit.CENTIMETRE, "metre": Unit.METRE}
    return {**units, "inch": Unit.INCH, "foot": Unit.FOOT}.get(unit_word(name), Unit.DETECT)


def length_in_name(name: str) -> Length:
    """The unit of a height or a coordinate. Inches are ignored: "x_in" is a field that an earlier run renamed."""
    units = {"metre": Length.METRE, "centimetre": Length.CENTIMETRE, "decimetre": Length.DECIMETRE}
    return {**units, "foot": Length.FOOT}.get(unit_word(name), Length.DETECT)


def metres_per_coordinate(name: str) -> float:
    """The metres in the unit that a coordinate column's name gives, or 1 if it gives none."""
    return 0.001 if unit_word(name) == "millimetre" else length_in_name(name).metres


def year_in_name(name: str) -> int:
    """The year in a name such as dbh_2019, or 0."""
    return next((int(word) for word in words(name) if re.fullmatch(r"(19|20)\d\d", word)), 0)


def is_unit(text: str) -> bool:
    return len(words(text)) == 1 and bool(unit_word(text))


def measure_in_name(name: str) -> Measure:
    if has(name, "girth") or (words(name)[:1] == ("c",) and _BREAST_HEIGHT.search(name)):
        return Measure.GIRTH
    if has(name, "breast_diameter", "diameter"):
        return Measure.DIAMETER
    if has(name, "radius") or words(name)[:1] == ("r",):
        return Measure.RADIUS
    return Measure.DIAMETER if has(name, "diameter_hint") else Measure.DETECT


def stem_likeness(name: str) -> tuple[Likeness, bool] | None:
    """How surely the name means the stem's size, and whether it has unknown words; None if it means another."""
    measure, bare = measure_in_name(name), _BREAST_HEIGHT.sub(" ", name)
    at_breast = bare != name or has(name, "breast")
    if measure == Measure.DETECT or has(name, "crown", "not_a_stem", "x", "y", "volume", "census", "plot"):
        return None
    classed = has(name, *_SIZES) and all(
        word in ("class", "bark") for word in words(name) if has(word, "other_measure")
    )
    if (has(name, "other_measure") and not classed) or (has(name, "height") and not at_breast):
        return None
    other = other_words(bare, *_SIZES, *UNITS, "diameter_hint", "breast", "height", "filler")
    other = [word for word in other if word not in ("r", "c", "bark")]
    if not has(name, *_SIZES):
        if any(word.isdigit() and 2 < int(word) < 1900 for word in other) or "0" in "".join(other)[:1]:
            return None  # D7 and D0.1 are measured higher up or lower down
        if measure == Measure.RADIUS:
            return (Likeness.LETTER if unit_word(name) in UNITS[:2] and not other else Likeness.WEAK), bool(other)
        if not all(map(str.isdigit, other)):
            return Likeness.WEAK, True
        if measure == Measure.GIRTH:
            return Likeness.OTHER_SIZE, bool(other)
        return (Likeness.BREAST if at_breast else Likeness.LETTER), bool(other)
    if measure != Measure.DIAMETER:
        return (Likeness.WEAK if measure == Measure.RADIUS and other else Likeness.OTHER_SIZE), bool(other)
    return (Likeness.BREAST if at_breast or has(name, "breast_diameter") else Likeness.DIAMETER), bool(other)


def diameter_candidates(names: Sequence[str]) -> dict[str, tuple[Likeness, bool]]:
    """The fields that could hold the stem's size, each with its likeness, the likeliest first."""
    found = {name: likeness for name in names if (likeness := stem_likeness(name)) is not None}
    if {"g", "b"} <= {name.casefold() for name in names} or polar_candidates(names)[0]:
        found = {name: found[name] for name in found if words(name) != ("r",)}  # red, or a distance
    if set(OUR_FIELDS) <= set(names) and len(found) > 1:
        del found["dbh_cm"]  # in our own earlier output, the surveyor's field is the original and this a copy
    return dict(sorted(found.items(), key=lambda item: item[1]))


def height_candidates(names: Sequence[str]) -> list[str]:
    """The fields that could hold the tree's height, those with the fewest unknown words first."""
    not_it = (*_SIZES, "crown", "other_measure", "not_a_tree_height", "breast", "plot", "volume", "census")
    found = [name for name in names if has(name, "height") and not has(name, *not_it) and name != "h_used_m"]
    found = [name for name in found if not ({"d", "h"} <= set(words(name)) or _BREAST_HEIGHT.search(name))]
    return sorted(found, key=lambda name: len(other_words(name, "height", "filler", *UNITS)))


def field_named_as(meaning: str, names: Sequence[str]) -> str:
    """Returns the column with the fewest words among those whose name has this meaning, or "" if there is none."""
    return min((name for name in names if has(name, meaning)), key=lambda name: len(words(name)), default="")


def species_field(names: Sequence[str]) -> str:
    return field_named_as("species", names)


def stand_candidates(names: Sequence[str]) -> list[str]:
    """The fields that are named like a stand's number or name."""
    allowed = {"sub", "name", "code"}
    named = [name for name in names if has(name, "stand")]
    return [name for name in named if set(other_words(name, "stand", "number")) <= allowed]


def stand_field(names: Sequence[str]) -> str:
    """Returns the column that names each row's stand, or "" if there is none."""
    return next(iter(stand_candidates(names)), "")


def names_a_rank(name: str) -> bool:
    """Tells whether the name is that of classes or grades, of which the first is mostly the best."""
    is_size = has(name, *_SIZES, "height", "age")
    return has(name, "rank", "category", "sanitary") and not is_size


def plot_candidates(names: Sequence[str]) -> list[str]:
    """The fields that could name a plot, a stand or a site."""
    naming = (*_GROUPS, "number", "filler")
    allowed = {"name", "code", "cn", "sample", "key", *words("площадь площади")}
    return [name for name in names if has(name, *_GROUPS) and set(other_words(name, *naming)) <= allowed]


def is_marking(names: Sequence[str]) -> bool:
    """Tells whether these are the fields of a marked layer, a checked layer or a cut list of the plugin's own."""
    return {"status", "reason", "ba_m2"} <= set(names)


def volume_field(names: Sequence[str]) -> str:
    """Returns the column of stem volume, or "" unless exactly one fits."""
    not_it = ("crown", "not_a_stem", "other_measure", "plot", "hectare")
    found = [name for name in names if has(name, "volume") and not has(re.sub("(?i)over.?bark", "", name), *not_it)]
    found = found or [name for name in names if re.fullmatch("v|v?[dд]?m3", "".join(words(name)))]
    return found[0] if len(found) == 1 else ""


def number_candidates(names: Sequence[str]) -> list[str]:
    """The fields that could hold the trees' numbers: a tag first, then a tree's number, then any number."""
    not_it = (*_GROUPS, *_SIZES, *UNITS[:4], "not_a_tree", "species", "census", "section", "height", "status", "crown")

    def is_number_name(name: str) -> bool:
        is_other = has(name, *not_it) or (has(name, "position") and not has(name, "tree"))
        is_bare_tree = bool(words(name)) and not other_words(name, "tree")
        return is_bare_tree or (has(name, "number", "tag") and not is_other)

    def rank_name(name: str) -> tuple[object, ...]:
        unknown = len(other_words(name, "number", "tag", "tree", "filler"))
        parts = words(name)
        return unknown, not has(name, "tag"), not has(name, "tree"), "stem" in parts, parts == ("n",)

    return sorted(filter(is_number_name, names), key=rank_name)


def coordinate_pairs(names: Sequence[str]) -> list[tuple[int, str, str]]:
    """The pairs of columns that could hold X and Y, each after its rank, the likeliest first.

    Rank 0 is by letter, 1 by compass point, 2 by degrees, 3 within a small square, and 4 has unknown words.
    """
    not_it = (*_SIZES, "crown", "height", "other_measure", "not_a_stem", "species", "volume")
    usable = [name for name in names if not has(name, *not_it) or _list_extra_words(name) == ()]
    pairs = []
    for rank, axes in ((0, ("x", "y")), (1, ("east", "north")), (2, ("longitude", "latitude")), (1, ("e", "n"))):
        xs, ys = ([name for name in usable if _is_axis_name(name, *pair)] for pair in (axes, axes[::-1]))
        for x, y in ((x, y) for x in xs for y in ys):
            alike = _drop_axis_words(x, axes[0]) == _drop_axis_words(y, axes[1])
            has_extra = _list_extra_words(x) or _list_extra_words(y)
            if (alike or len(xs) == len(ys) == 1) and not (axes[0] == "e" and has_extra):
                in_square = has(x, "square_position") and not has(x, "longitude")
                pairs.append((4 if has_extra else 3 if in_square else rank, x, y))
    return sorted(dict.fromkeys(pairs), key=lambda pair: (pair[0], len(words(pair[1]))))


def _is_axis_name(name: str, axis: str, other: str) -> bool:
    return (axis in words(name) or has(name, axis)) and not (other in words(name) or has(name, other))


def _drop_axis_words(name: str, axis: str) -> list[str]:
    return [word for word in other_words(name, axis) if word != axis]


def _list_extra_words(name: str) -> tuple[str, ...]:
    """The words of a coordinate's name that say nothing of a position."""
    known = ("x", "y", "east", "north", "longitude", "latitude", "position", "square_position", *UNITS)
    return tuple(word for word in other_words(name, *known) if not re.fullmatch(r"[en]|\d\d+", word))


def polar_candidates(names: Sequence[str]) -> tuple[list[str], list[str]]:
    """The columns that could hold the azimuth, and the distance, from a plot's centre."""
    usable = [name for name in names if not has(name, "crown", "other_measure")]
    usable.sort(key=lambda name: len(words(name)))
    return [name for name in usable if has(name, "azimuth")], [name for name in usable if has(name, "distance")]


def has_positions(names: Sequence[str]) -> bool:
    return bool(coordinate_pairs(names)) or all(polar_candidates(names))


def names_degrees(name: str) -> bool:
    return has(name, "longitude", "latitude")
