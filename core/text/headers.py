"""Tells from a column's name alone what it may hold. `core/survey` then weighs the values."""

from __future__ import annotations

import re
from collections.abc import Sequence
from enum import IntEnum

from .units import Length, Measure, Unit
from .vocabulary import get_meanings, list_other_words, means, split_words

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


def find_unit_word(name: str) -> str:
    """The vocabulary's section of the unit that the name gives, or "". The height of measurement is no unit."""
    found = split_words(_BREAST_HEIGHT.sub(" ", name))
    found = found[1:] if found[:1] == ("m",) and re.match(r"M_\D", name) else found  # a prefix, as in M_Bhd
    # "in" is a unit only as the last word: not in "diameter in metres".
    found = tuple(word for index, word in enumerate(found, 1) if word != "in" or index == len(found))
    return next((unit for unit in UNITS if any(unit in get_meanings(word) for word in found)), "")


def parse_size_unit(name: str) -> Unit:
    units = {"millimetre": Unit.MILLIMETRE, "centimetre": Unit.CENTIMETRE, "metre": Unit.METRE}
    return {**units, "inch": Unit.INCH, "foot": Unit.FOOT}.get(find_unit_word(name), Unit.DETECT)


def parse_length_unit(name: str) -> Length:
    """The unit of a height or a coordinate. Inches are ignored: "x_in" is a field that an earlier run renamed."""
    units = {"metre": Length.METRE, "centimetre": Length.CENTIMETRE, "decimetre": Length.DECIMETRE}
    return {**units, "foot": Length.FOOT}.get(find_unit_word(name), Length.DETECT)


def parse_coordinate_factor(name: str) -> float:
    """The metres in the unit that a coordinate column's name gives, or 1 if it gives none."""
    return 0.001 if find_unit_word(name) == "millimetre" else parse_length_unit(name).metres


def parse_year(name: str) -> int:
    """The year in a name such as dbh_2019, or 0."""
    return next((int(word) for word in split_words(name) if re.fullmatch(r"(19|20)\d\d", word)), 0)


def is_unit(text: str) -> bool:
    return len(split_words(text)) == 1 and bool(find_unit_word(text))


def parse_measure(name: str) -> Measure:
    if means(name, "girth") or (split_words(name)[:1] == ("c",) and _BREAST_HEIGHT.search(name)):
        return Measure.GIRTH
    if means(name, "breast_diameter", "diameter"):
        return Measure.DIAMETER
    if means(name, "radius") or split_words(name)[:1] == ("r",):
        return Measure.RADIUS
    return Measure.DIAMETER if means(name, "diameter_hint") else Measure.DETECT


def rate_stem_name(name: str) -> tuple[Likeness, bool] | None:
    """How surely the name means the stem's size, and whether it has unknown words; None if it means another."""
    measure, bare = parse_measure(name), _BREAST_HEIGHT.sub(" ", name)
    at_breast = bare != name or means(name, "breast")
    if measure == Measure.DETECT or means(name, "crown", "not_a_stem", "x", "y", "volume", "census", "plot"):
        return None
    classed = means(name, *_SIZES) and all(
        word in ("class", "bark") for word in split_words(name) if means(word, "other_measure")
    )
    if (means(name, "other_measure") and not classed) or (means(name, "height") and not at_breast):
        return None
    other = list_other_words(bare, *_SIZES, *UNITS, "diameter_hint", "breast", "height", "filler")
    other = [word for word in other if word not in ("r", "c", "bark")]
    if not means(name, *_SIZES):
        if any(word.isdigit() and 2 < int(word) < 1900 for word in other) or "0" in "".join(other)[:1]:
            return None  # D7 and D0.1 are measured higher up or lower down
        if measure == Measure.RADIUS:
            return (Likeness.LETTER if find_unit_word(name) in UNITS[:2] and not other else Likeness.WEAK), bool(other)
        if not all(map(str.isdigit, other)):
            return Likeness.WEAK, True
        if measure == Measure.GIRTH:
            return Likeness.OTHER_SIZE, bool(other)
        return (Likeness.BREAST if at_breast else Likeness.LETTER), bool(other)
    if measure != Measure.DIAMETER:
        return (Likeness.WEAK if measure == Measure.RADIUS and other else Likeness.OTHER_SIZE), bool(other)
    return (Likeness.BREAST if at_breast or means(name, "breast_diameter") else Likeness.DIAMETER), bool(other)


def list_diameter_fields(names: Sequence[str]) -> dict[str, tuple[Likeness, bool]]:
    """The fields that could hold the stem's size, each with its likeness, the likeliest first."""
    found = {name: likeness for name in names if (likeness := rate_stem_name(name)) is not None}
    if {"g", "b"} <= {name.casefold() for name in names} or list_polar_fields(names)[0]:
        found = {name: found[name] for name in found if split_words(name) != ("r",)}  # red, or a distance
    if set(OUR_FIELDS) <= set(names) and len(found) > 1:
        del found["dbh_cm"]  # in our own earlier output, the surveyor's field is the original and this a copy
    return dict(sorted(found.items(), key=lambda item: item[1]))


def list_height_fields(names: Sequence[str]) -> list[str]:
    """The fields that could hold the tree's height, those with the fewest unknown words first."""
    not_it = (*_SIZES, "crown", "other_measure", "not_a_tree_height", "breast", "plot", "volume", "census")
    found = [name for name in names if means(name, "height") and not means(name, *not_it) and name != "h_used_m"]
    found = [name for name in found if not ({"d", "h"} <= set(split_words(name)) or _BREAST_HEIGHT.search(name))]
    return sorted(found, key=lambda name: len(list_other_words(name, "height", "filler", *UNITS)))


def find_field_by_meaning(meaning: str, names: Sequence[str]) -> str:
    """Returns the column with the fewest words among those whose name has this meaning, or "" if there is none."""
    return min((name for name in names if means(name, meaning)), key=lambda name: len(split_words(name)), default="")


def find_species_field(names: Sequence[str]) -> str:
    return find_field_by_meaning("species", names)


def list_stand_fields(names: Sequence[str]) -> list[str]:
    """The fields that are named like a stand's number or name."""
    allowed = {"sub", "name", "code"}
    named = [name for name in names if means(name, "stand")]
    return [name for name in named if set(list_other_words(name, "stand", "number")) <= allowed]


def find_stand_field(names: Sequence[str]) -> str:
    """Returns the column that names each row's stand, or "" if there is none."""
    return next(iter(list_stand_fields(names)), "")


def is_rank_name(name: str) -> bool:
    """Tells whether the name is that of classes or grades, of which the first is mostly the best."""
    is_size = means(name, *_SIZES, "height", "age")
    return means(name, "rank", "category", "sanitary") and not is_size


def list_plot_fields(names: Sequence[str]) -> list[str]:
    """The fields that could name a plot, a stand or a site."""
    naming = (*_GROUPS, "number", "filler")
    allowed = {"name", "code", "cn", "sample", "key", *split_words("площадь площади")}
    return [name for name in names if means(name, *_GROUPS) and set(list_other_words(name, *naming)) <= allowed]


def is_marking(names: Sequence[str]) -> bool:
    """Tells whether these are the fields of a marked layer, a checked layer or a cut list of the plugin's own."""
    return {"status", "reason", "ba_m2"} <= set(names)


def find_volume_field(names: Sequence[str]) -> str:
    """Returns the column of stem volume, or "" unless exactly one fits."""
    not_it = ("crown", "not_a_stem", "other_measure", "plot", "hectare")
    found = [name for name in names if means(name, "volume") and not means(re.sub("(?i)over.?bark", "", name), *not_it)]
    found = found or [name for name in names if re.fullmatch("v|v?[dд]?m3", "".join(split_words(name)))]
    return found[0] if len(found) == 1 else ""


def list_number_fields(names: Sequence[str]) -> list[str]:
    """The fields that could hold the trees' numbers: a tag first, then a tree's number, then any number."""
    not_it = (*_GROUPS, *_SIZES, *UNITS[:4], "not_a_tree", "species", "census", "section", "height", "status", "crown")

    def is_number_name(name: str) -> bool:
        is_other = means(name, *not_it) or (means(name, "position") and not means(name, "tree"))
        is_bare_tree = bool(split_words(name)) and not list_other_words(name, "tree")
        return is_bare_tree or (means(name, "number", "tag") and not is_other)

    def rank_name(name: str) -> tuple[object, ...]:
        unknown = len(list_other_words(name, "number", "tag", "tree", "filler"))
        parts = split_words(name)
        return unknown, not means(name, "tag"), not means(name, "tree"), "stem" in parts, parts == ("n",)

    return sorted(filter(is_number_name, names), key=rank_name)


def list_coordinate_pairs(names: Sequence[str]) -> list[tuple[int, str, str]]:
    """The pairs of columns that could hold X and Y, each after its rank, the likeliest first.

    Rank 0 is by letter, 1 by compass point, 2 by degrees, 3 within a small square, and 4 has unknown words.
    """
    not_it = (*_SIZES, "crown", "height", "other_measure", "not_a_stem", "species", "volume")
    usable = [name for name in names if not means(name, *not_it) or _list_extra_words(name) == ()]
    pairs = []
    for rank, axes in ((0, ("x", "y")), (1, ("east", "north")), (2, ("longitude", "latitude")), (1, ("e", "n"))):
        xs, ys = ([name for name in usable if _is_axis_name(name, *pair)] for pair in (axes, axes[::-1]))
        for x, y in ((x, y) for x in xs for y in ys):
            alike = _drop_axis_words(x, axes[0]) == _drop_axis_words(y, axes[1])
            has_extra = _list_extra_words(x) or _list_extra_words(y)
            if (alike or len(xs) == len(ys) == 1) and not (axes[0] == "e" and has_extra):
                in_square = means(x, "square_position") and not means(x, "longitude")
                pairs.append((4 if has_extra else 3 if in_square else rank, x, y))
    return sorted(dict.fromkeys(pairs), key=lambda pair: (pair[0], len(split_words(pair[1]))))


def _is_axis_name(name: str, axis: str, other: str) -> bool:
    return (axis in split_words(name) or means(name, axis)) and not (other in split_words(name) or means(name, other))


def _drop_axis_words(name: str, axis: str) -> list[str]:
    return [word for word in list_other_words(name, axis) if word != axis]


def _list_extra_words(name: str) -> tuple[str, ...]:
    """The words of a coordinate's name that say nothing of a position."""
    known = ("x", "y", "east", "north", "longitude", "latitude", "position", "square_position", *UNITS)
    return tuple(word for word in list_other_words(name, *known) if not re.fullmatch(r"[en]|\d\d+", word))


def list_polar_fields(names: Sequence[str]) -> tuple[list[str], list[str]]:
    """The columns that could hold the azimuth, and the distance, from a plot's centre."""
    usable = [name for name in names if not means(name, "crown", "other_measure")]
    usable.sort(key=lambda name: len(split_words(name)))
    return [name for name in usable if means(name, "azimuth")], [name for name in usable if means(name, "distance")]


def has_positions(names: Sequence[str]) -> bool:
    return bool(list_coordinate_pairs(names)) or all(list_polar_fields(names))


def is_degrees_name(name: str) -> bool:
    return means(name, "longitude", "latitude")
