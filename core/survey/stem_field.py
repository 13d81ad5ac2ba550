"""Chooses the column of stem sizes by its name, its values and the other columns."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.errors import PlanningError
from ..basics.notice import Level, Notice
from ..text import headers
from ..text.columns import Columns
from ..text.headers import Likeness
from ..text.units import METRES, TO_DIAMETER, Unit
from ..text.vocabulary import has, words
from .diameters import Clues, fits_a_stem


class NoStemField(PlanningError):  # noqa: N818
    """No column holds the stems' sizes."""


@dataclass(frozen=True)
class StemField:
    """The column of stem sizes. `second` holds a crosswise reading, to be averaged with it."""

    name: str
    second: str = ""
    notices: Sequence[Notice] = ()  # one that names a parameter is a question
    weak: bool = False  # the guess is too weak to plan on unasked


def choose_stem_field(columns: Columns, rows: Array, clues: Clues) -> StemField:
    """Weighs the fields that are named like a stem's size on the mask `rows`. Raises if none fits, or several do."""
    named = headers.diameter_candidates(columns.names)
    sizes = {name: columns.numbers(name)[rows] for name in named}
    filled = [name for name in named if (np.nan_to_num(sizes[name]) > 0).any()] or list(named)[:1]
    misfits = [name for name in filled if _is_something_else(name, named[name][0], sizes[name], clues)]
    fitting = [name for name in filled if name not in misfits]
    if misfits and not fitting:
        text = tr(
            "The values of “{field}” do not fit stems of this height or number; they may be the crowns'. "
            "If they are the stems', choose that field and its unit.",
            field=misfits[0],
        )
        raise NoStemField(text, "DIAMETER_FIELD")
    if not fitting:
        text = tr(
            "No field is named like a diameter. Choose the diameter field among: {names}.",
            names="; ".join(columns.names),
        )
        raise NoStemField(text, "DIAMETER_FIELD")
    best, (likeness, unclear) = fitting[0], named[fitting[0]]
    others = [name for name in fitting[1:] if named[name][0] != Likeness.WEAK and not _agree(sizes[best], sizes[name])]
    tied = [name for name in others if named[name] == named[best]]
    if len(tied) == 1 and _are_crosswise(best, tied[0], sizes):
        text = tr("The diameter is the mean of “{first}” and “{second}”.", first=best, second=tied[0])
        return StemField(best, tied[0], [Notice(text, Level.INFO)])
    if tied:
        text = tr("Several fields could be the diameter: {names}. Choose one.", names="; ".join([best, *tied]))
        raise PlanningError(text, "DIAMETER_FIELD")
    if likeness == Likeness.WEAK or (likeness != Likeness.BREAST and (unclear or _like_crowns(best, sizes, clues))):
        text = tr("“{field}” may hold the stem's size, but its name does not say so. Choose the field.", field=best)
        return StemField(best, "", [Notice(text, parameter="DIAMETER_FIELD")], weak=likeness == Likeness.WEAK)
    text = tr(
        "The diameter is taken from “{field}”, but could also be in: {names}. Choose the field.",
        field=best,
        names="; ".join(others),
    )
    return StemField(best, "", [Notice(text, parameter="DIAMETER_FIELD")] * bool(others))


def chosen_stem_field(columns: Columns, name: str, rows: Array, xy: Array) -> StemField:
    """The field that the user chose, with a warning if its name or its values in `rows` are those of another thing."""
    if headers.stem_likeness(name):
        return StemField(name)
    known = rows & np.isfinite(columns.numbers(name))
    values, enough = columns.numbers(name)[known], known.sum() >= 10
    axes = {axis for pair in headers.coordinate_pairs(columns.names) for axis in pair[1:]}
    if name in axes or (enough and any(np.ptp(values - axis) < 0.01 for axis in xy[known].T)):
        content = tr("coordinates")
    elif name in headers.number_candidates(columns.names) or (enough and (np.diff(values) == 1).mean() > 0.9):
        content = tr("tree numbers")
    elif headers.height_candidates([name]):
        content = tr("heights")
    else:
        return StemField(name)
    text = tr(
        "“{field}” is chosen as the diameter, but seems to hold {content}. Check the diameter field.",
        field=name,
        content=content,
    )
    return StemField(name, "", [Notice(text, parameter="DIAMETER_FIELD")])


def _is_something_else(name: str, likeness: Likeness, values: Array, clues: Clues) -> bool:
    unit, doubtful = headers.unit_in_name(name), has(name, "doubtful_girth")
    if likeness == Likeness.BREAST or not (np.nan_to_num(values) > 0).any():
        return False
    if unit in (Unit.CENTIMETRE, Unit.MILLIMETRE, Unit.INCH) and not doubtful:
        return False
    sizes = values * TO_DIAMETER[headers.measure_in_name(name)]
    imperial = [Unit.INCH] * (clues.imperial or clues.heights_may_be_feet)
    units = [unit] if unit else [Unit.METRE, Unit.CENTIMETRE, Unit.MILLIMETRE, *imperial]
    if doubtful and clues.height is not None and unit in (Unit.DETECT, Unit.METRE, Unit.FOOT):
        # The base of a crown lies under the top, and is seldom as low as a stem is round.
        below_top = values[np.isfinite(values + clues.height)] * METRES[unit or Unit.METRE]
        if len(below_top) and np.median(below_top) < np.nanmedian(clues.height) and "cbh" in words(name):
            return True
    return not any(fits_a_stem(sizes * METRES[each], clues, stated=bool(unit)) for each in units)


def _like_crowns(name: str, sizes: dict[str, Array], clues: Clues) -> bool:
    """With no unit and no heights, crowns in metres pass for a few thin stems in centimetres."""
    values = sizes[name][np.nan_to_num(sizes[name]) > 0] * TO_DIAMETER[headers.measure_in_name(name)]
    if headers.unit_in_name(name) or clues.height is not None or len(values) == 0:
        return False
    return bool(2 < np.median(values) < 12 and 0 < clues.stocking(float(np.median(values)) / 100) < 5)


def _ratios(first: Array, second: Array) -> Array:
    both = (np.nan_to_num(first) > 0) & (np.nan_to_num(second) > 0)
    ratios: Array = second[both] / first[both]
    return ratios


def _agree(first: Array, second: Array) -> bool:
    """Tells whether two columns are one measurement in two units, or as diameter and girth."""
    ratios = _ratios(first, second)
    if len(ratios) < 3 or len(ratios) < (np.nan_to_num(second) > 0).sum():
        return False
    known = np.outer([1, 10, 100, 1000, 2.54, 25.4, 12, 30.48, 1 / 0.0254], [1, np.pi, 1 / np.pi, 2, 0.5]).ravel()
    off = np.abs(np.abs(np.log(np.median(ratios))) - np.abs(np.log(known))).min()
    return bool(off < 0.005 and np.quantile(np.abs(ratios / np.median(ratios) - 1), 0.9) < 0.015)


def _are_crosswise(first: str, second: str, sizes: dict[str, Array]) -> bool:
    """Tells two calliper readings from two censuses, in which nearly every tree has grown."""
    marks = set(words(first)) ^ set(words(second))
    ratios = _ratios(sizes[first], sizes[second])
    if marks not in ({"1", "2"}, {"a", "b"}, {"ns", "ew"}, {"min", "max"}) or len(ratios) < 0.9 * len(sizes[first]):
        return False
    not_growth = (ratios < 1).mean() > 0.25 or marks != {"1", "2"}
    return bool(not_growth and abs(np.log(np.median(ratios))) < 0.2 and np.quantile(np.abs(np.log(ratios)), 0.9) < 0.35)
