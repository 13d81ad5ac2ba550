"""Finds the column of tree heights and its unit, and tells it from the ground's elevation."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.errors import PlanningError
from ..basics.notice import Level, Notice
from ..geometry.neighbours import build_spatial_index
from ..model.allometry import Fit, height_fit
from ..text import headers
from ..text.columns import Columns
from ..text.numbers import describe_missing_codes, find_missing_codes
from ..text.units import Length, list_length_labels
from ..text.vocabulary import get_meanings, split_words
from .guess import Confidence, Guess

_TALLEST_TREE = 125.0  # metres
_TALL_STAND = 55.0  # metres that one tree in twenty seldom passes
_TALL_STAND_IN_FEET = 160.0  # higher values are likelier decimetres
_LEVEL_SPAN = 1.12  # the ninth decile of elevations over the first
_GROUND_STEP = 0.1  # of that span, the mean step in elevation from a tree to its neighbour
_FEWEST_VALUES, _FEWEST_NEIGHBOURS = 10, 30
_SAMPLE = 2000


@dataclass(frozen=True)
class HeightColumn:
    """A column of heights in metres, NaN where a row has none, and how it was read."""

    field: str
    metres: Array
    unit: Length
    unit_is_known: bool  # it is stated, or plainly metres
    notices: Sequence[Notice]


def find_height_fields(columns: Columns, xy: Array | None, rows: Array, taken: str = "") -> list[str]:
    """The fields but `taken` that are named like a height and are not the ground's, the best-named first."""
    found = []
    for name in headers.list_height_fields(columns.names):
        values = columns.numbers(name)
        known = rows & (np.nan_to_num(values) > 0)
        if name != taken and known.any() and not _is_elevation(values[known], None if xy is None else xy[known], name):
            found.append(name)
    return found


def guess_height_field(named: Sequence[HeightColumn], unknown: Sequence[HeightColumn], diameter: Array) -> Guess:
    """The field that best fits these diameters: one that is `named` like a height if any does."""
    fits = {each.field: height_fit(each.metres, diameter, True, each.unit_is_known) for each in named}
    if any(fits.values()):
        return check_height_field(max(named, key=lambda each: fits[each.field]), diameter)
    remarks = [
        Notice.of(
            "height_field_unused",
            "“{field}” is not taken for the trees' heights: its values do not go with their diameters.",
            Level.INFO,
            field=name,
        )
        for name in fits
    ]
    fits = {each.field: height_fit(each.metres, diameter, False, each.unit_is_known) for each in unknown}
    fitting = [each for each in unknown if fits[each.field]]
    tallest_first = [each.field for each in sorted(fitting, key=lambda each: -np.nanmedian(each.metres))]
    if not tallest_first:
        return Guess(remarks=remarks)
    best, *others = tallest_first
    if [name for name in fits if fits[name] == Fit.YES] == [best]:
        reason = Notice.of(
            "heights_by_values",
            "“{field}” is taken for the trees' heights by its values, which rise with the diameter as heights do.",
            field=best,
        )
        return Guess(best, Confidence.CERTAIN, reason, others, remarks)
    reason = Notice.of(
        "height_field_unclear",
        "The trees' heights may be in: {names}. No heights are used until you choose the field.",
        names="; ".join(f"“{name}”" for name in fits if fits[name]),
    )
    return Guess(best, Confidence.POSSIBLE, reason, others, remarks)


def check_height_field(heights: HeightColumn, diameter: Array) -> Guess:
    """Tests whether a field that is chosen or named as the height rises with these diameters."""
    if height_fit(heights.metres, diameter, True, heights.unit_is_known) == Fit.YES:
        return Guess(heights.field)
    reason = Notice.of(
        "unlikely_height_field",
        "“{field}” is read as the trees' heights, but does not rise with their diameters. Check the height field.",
        field=heights.field,
    )
    return Guess(heights.field, Confidence.LIKELY, reason)


def _is_named_tree_height(name: str) -> bool:
    """Tells whether the field is the one that this plugin writes, or names the tree, as “Tree height” does."""
    # Of the words for a tree, “point” is no filler, and a point's height may be the ground's.
    return name.casefold() == "height_m" or any({"tree", "filler"} <= get_meanings(word) for word in split_words(name))


def _is_elevation(values: Array, xy: Array | None, name: str) -> bool:
    """The ground is nearly level from one tree to the next, and often higher than any tree."""
    stated, (low, middle, high) = headers.parse_length_unit(name), np.quantile(values, [0.1, 0.5, 0.9])
    if middle * stated.metres > (_TALLEST_TREE if stated else 100 * _TALL_STAND):
        return True
    if len(values) < _FEWEST_VALUES or _is_named_tree_height(name):
        return False
    if middle * stated.metres > _TALL_STAND and high < _LEVEL_SPAN * low:
        return True
    if xy is None or len(values) < _FEWEST_NEIGHBOURS or high == low:
        return False
    step = 1 + len(values) // _SAMPLE
    near = build_spatial_index(xy).query(xy[::step], 2)[1][:, 1]
    return bool(
        np.abs(values[::step] - values[near]).mean() < _GROUND_STEP * (high - low)
        and len(np.unique(values)) > _FEWEST_VALUES
    )


def read_heights(columns: Columns, name: str, rows: Array, unit: Length, imperial: bool) -> HeightColumn:
    """Converts a field to metres. `imperial` says that the survey has other lengths in feet or inches."""
    values = np.where(rows & (np.nan_to_num(columns.numbers(name)) > 0), columns.numbers(name), np.nan)
    if np.isnan(values).all():
        raise PlanningError(tr("The field “{field}” holds no numbers. Choose another.", field=name), "HEIGHT_FIELD")
    codes = find_missing_codes(values)
    notices = [describe_missing_codes(name, values, codes)] if codes else []
    values[np.isin(values, codes)] = np.nan
    unit, tall = unit or headers.parse_length_unit(name), np.nanquantile(values, 0.95)
    unit_is_known = bool(unit) or not (imperial or tall > _TALL_STAND)
    if not unit_is_known:
        in_feet = tall <= (2 if imperial else 1) * _TALL_STAND_IN_FEET
        unit = Length.FOOT if in_feet else Length.DECIMETRE if tall <= 10 * _TALL_STAND else Length.CENTIMETRE
    unit = unit or Length.METRE
    metres = values * unit.metres
    impossible = np.nan_to_num(metres) > _TALLEST_TREE
    if impossible.any():
        notice = Notice.of(
            "impossible_heights",
            "Heights in “{field}” that no tree has, and are left out: {count}.",
            field=name,
            count=int(impossible.sum()),
        )
        notices.append(notice)
    metres[impossible] = np.nan
    return HeightColumn(name, metres, unit, unit_is_known, notices)


def describe_heights(heights: HeightColumn, trees: Array) -> Notice:
    """Says how the heights of these rows were read, with a warning if the unit is a guess."""
    known = heights.metres[trees][np.isfinite(heights.metres[trees])]
    notice = Notice.of(
        "heights",
        "Heights from “{field}”, read as {unit}: {count} trees, mean {mean:.1f} m.",
        Level.INFO,
        field=heights.field,
        unit=list_length_labels()[heights.unit],
        count=len(known),
        mean=float(known.mean()) if len(known) else 0.0,
    )
    if not heights.unit_is_known:
        return replace(notice, level=Level.WARNING, parameter="HEIGHT_UNIT").followed_by(tr("The unit is a guess."))
    return notice
