"""Chooses the column of stem sizes by its name, its values and the other columns."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.errors import PlanningError
from ..basics.notice import Notice
from ..model.allometry import FEWEST, Fit, Trend, height_fit, is_coordinate, is_running_number
from ..text import headers
from ..text.columns import Columns
from ..text.headers import Likeness
from ..text.units import METRES, TO_DIAMETER, Unit
from ..text.vocabulary import GARBLED, means, split_words
from .diameters import Clues, can_be_stems
from .guess import Confidence, Guess

_OTHER_THINGS = (
    "breast_diameter", "diameter", "girth", "radius", "crown", "other_measure", "not_a_stem", "height",
    "not_a_tree_height", "area", "species", "number", "tag", "not_a_tree", "plot", "stand", "place", "census",
    "section", "status", "x", "y", "east", "north", "longitude", "latitude", "azimuth", "distance", "hectare", "age",
    "stocking", "volume", "price", "quality", "rank",
)  # fmt: skip
_CROSSWISE = [
    set(split_words(marks))
    for marks in ("1 2", "a b", "min max", "ns ew", "ns we", "n s e w", "n s o w", "сю зв", "сю вз", "с ю з в")
]
_NEARLY_ALL = 0.9
_MOST_SHRUNK = 0.25  # of the trees whose size differs between two censuses
# Stems under a name that says nothing: their median in metres, and their ninth decile over their first.
_USUAL_MEDIAN, _USUAL_SPREAD = (0.08, 0.8), (1.2, 12.0)
_TALL_TOPS = 35.0  # metres
_SIZES_IN_CM = (4, 100)
_CROWN_WIDTHS, _OPEN_STOCKING = (2.0, 12.0), 5.0  # metres, and the m²/ha that they give as centimetres
_FACTOR_ERROR, _ROUNDING, _MEAN_ERROR = 0.005, 0.015, 0.01  # relative, between columns that follow from each other
_FEWER_STEPS = 0.7  # classes for each distinct size
_CROSSWISE_BIAS, _CROSSWISE_SCATTER = 0.2, 0.35  # logarithms of the readings' ratio: the median, and the ninth decile


class NoStemField(PlanningError):  # noqa: N818
    """No column holds the stems' sizes."""


@dataclass(frozen=True)
class StemField(Guess):
    """The guess at the column of stem sizes."""

    second: str = ""  # a crosswise reading, to be averaged with it


def choose_stem_field(columns: Columns, rows: Array, clues: Clues) -> StemField:
    """Weighs the fields that are named like a stem's size on the mask `rows`. Raises if none fits, or several do."""
    named = headers.list_diameter_fields(columns.names)
    sizes = {name: columns.numbers(name)[rows] for name in named}
    if clues.height is not None:
        clues = replace(clues, height=clues.height[rows])
    filled = [name for name in named if (np.nan_to_num(sizes[name]) > 0).any()] or list(named)[:1]
    counting = [name for name in filled if _is_row_counter(name, sizes[name])]
    # A name as sure as “dbh” is asked about, and not refused.
    filled = [name for name in filled if name not in counting] or [
        name for name in counting if named[name][0] <= Likeness.DIAMETER
    ]
    if counting and not filled:
        text = tr("“{field}” is a running number, and no diameter. Choose the diameter field.", field=counting[0])
        raise NoStemField(_offer_fields(text, _list_measured_fields(columns, counting)), "DIAMETER_FIELD")
    misfits = [name for name in filled if _is_something_else(name, named[name][0], sizes[name], clues)]
    fitting = [name for name in filled if name not in misfits]
    if misfits and not fitting:
        text = tr(
            "The values of “{field}” do not fit stems of this height or number; they may be the crowns'. "
            "If they are the stems', choose that field and its unit.",
            field=misfits[0],
        )
        raise NoStemField(_offer_fields(text, _list_measured_fields(columns, misfits[:1])), "DIAMETER_FIELD")
    if not fitting:
        text = tr(
            "No field is named like a diameter. Choose the diameter field among: {names}.",
            names="; ".join(columns.names),
        )
        raise NoStemField(text, "DIAMETER_FIELD")
    best, (likeness, unclear) = fitting[0], named[fitting[0]]
    if best in counting:
        return _doubt_field(best, tr("tree numbers"))
    others = [name for name in fitting[1:] if named[name][0] != Likeness.WEAK]
    others = [name for name in others if not _are_one_measure(sizes[best], sizes[name])]
    others = [name for name in others if not _are_classes_of(sizes[best], sizes[name])]
    if mean := _find_mean_field([best, *others], sizes):
        return StemField(mean)
    tied = [name for name in others if named[name] == named[best]]
    if len(tied) == 1 and _are_crosswise(best, tied[0], sizes):
        notice = Notice.of(
            "crosswise_diameters", "The diameter is the mean of “{first}” and “{second}”.", first=best, second=tied[0]
        )
        return StemField(best, reason=notice, second=tied[0])
    if tied:
        text = tr("Several fields could be the diameter: {names}. Choose one.", names="; ".join([best, *tied]))
        raise PlanningError(text, "DIAMETER_FIELD")
    if likeness == Likeness.WEAK:
        return _propose_fields(fitting, Confidence.POSSIBLE)
    if likeness != Likeness.BREAST and (unclear or _are_like_crowns(best, sizes, clues)):
        return _propose_fields(fitting, Confidence.LIKELY)
    if not others:
        return StemField(best)
    notice = Notice.of(
        "other_diameter_fields",
        "The diameter is taken from “{field}”, but could also be in: {names}. Choose the field.",
        field=best,
        names="; ".join(others),
    )
    return StemField(best, Confidence.LIKELY, notice, others)


def list_unknown_columns(columns: Columns, rows: Array, xy: Array) -> list[str]:
    """The columns of measurements in the mask `rows` whose names say nothing, and which are no coordinates."""
    found = []
    for name in columns.names:
        if means(name, *_OTHER_THINGS) or {"z", "fid", "used"} & set(split_words(name)) or headers.rate_stem_name(name):
            continue
        if GARBLED.search(name):
            continue  # it would say something in the right encoding, which the reader asks for
        values = np.where(rows, columns.numbers(name), np.nan)
        measured = (np.nan_to_num(values) > 0).sum() >= FEWEST
        if measured and not is_running_number(values) and not is_coordinate(values, xy):
            found.append(name)
    return found


def guess_stem_field_by_values(columns: Columns, unknown: Sequence[str], rows: Array, clues: Clues) -> StemField | None:
    """Proposes the likeliest of the fields whose names say nothing. It is always a question."""
    values = {name: np.where(rows, columns.numbers(name), np.nan) for name in unknown}
    scores = {}
    for name, sizes in values.items():
        low, middle, high = np.quantile(sizes[np.nan_to_num(sizes) > 0], [0.1, 0.5, 0.9])
        stated = headers.parse_size_unit(name)
        for unit in [stated] if stated else [Unit.METRE, Unit.CENTIMETRE, Unit.MILLIMETRE]:
            metres = sizes * METRES[unit]
            is_usual = _is_between(middle * METRES[unit], _USUAL_MEDIAN) and _is_between(high / low, _USUAL_SPREAD)
            if not (is_usual and can_be_stems(metres, clues, False)):
                continue
            if clues.height is not None and not height_fit(clues.height, metres, named=False):
                continue
            partner = max(height_fit(other, metres, named=False) for other in values.values())
            # With nothing to go by, a lone column in a layer of tree tops is likelier their height.
            if partner != Fit.NO or clues.height is not None or high > _TALL_TOPS or unit != Unit.CENTIMETRE:
                scores[name] = partner, sum(Trend.of(other, metres).correlation for other in values.values())
    return (
        _propose_fields(sorted(scores, key=scores.__getitem__, reverse=True), Confidence.POSSIBLE) if scores else None
    )


def check_chosen_stem_field(columns: Columns, name: str, rows: Array, xy: Array) -> StemField:
    """The field that the user chose, with a warning if its name or its values in `rows` are those of another thing."""
    values, named = np.where(rows, columns.numbers(name), np.nan), headers.rate_stem_name(name)
    axes = {axis for pair in headers.list_coordinate_pairs(columns.names) for axis in pair[1:]}
    if name in axes or is_coordinate(values, xy):
        content = tr("coordinates")
    elif _is_row_counter(name, values) or (not named and name in headers.list_number_fields(columns.names)):
        content = tr("tree numbers")
    elif not named and headers.list_height_fields([name]):
        content = tr("heights")
    else:
        return StemField(name)
    return _doubt_field(name, content)


def _is_row_counter(name: str, values: Array) -> bool:
    """A short list in order of size may rise by one too, but starts and ends at a tree's size."""
    if not is_running_number(values):
        return False
    are_sizes = _SIZES_IN_CM[0] <= np.nanmin(values) and np.nanmax(values) <= _SIZES_IN_CM[1]
    return not (means(name, "breast_diameter", "diameter") and are_sizes)


def _is_between(value: float, bounds: tuple[float, float]) -> bool:
    return bool(bounds[0] < value < bounds[1])


def _doubt_field(name: str, content: str) -> StemField:
    reason = Notice.of(
        "unlikely_diameter_field",
        "“{field}” is chosen as the diameter, but seems to hold {content}. Check the diameter field.",
        field=name,
        content=content,
    )
    return StemField(name, Confidence.LIKELY, reason)


def _list_measured_fields(columns: Columns, refused: Sequence[str]) -> list[str]:
    """The fields with numbers whose names speak of no other thing than a stem."""
    names = [name for name in columns.names if headers.rate_stem_name(name) or not means(name, *_OTHER_THINGS)]
    return [name for name in names if name not in refused and (np.nan_to_num(columns.numbers(name)) > 0).any()]


def _offer_fields(text: str, names: Sequence[str]) -> str:
    return text + " " + tr("The diameter could also be in: {names}.", names="; ".join(names)) if names else text


def _propose_fields(names: Sequence[str], confidence: Confidence) -> StemField:
    name, *others = names
    notice = Notice.of(
        "diameter_field_unclear",
        "“{field}” may hold the stem's size, but its name does not say so. Choose the field.",
        field=name,
    )
    return StemField(name, confidence, replace(notice, text=_offer_fields(notice.text, others)), others)


def _is_something_else(name: str, likeness: Likeness, values: Array, clues: Clues) -> bool:
    unit, doubtful = headers.parse_size_unit(name), means(name, "doubtful_girth")
    if likeness == Likeness.BREAST or not (np.nan_to_num(values) > 0).any():
        return False
    if unit in (Unit.CENTIMETRE, Unit.MILLIMETRE, Unit.INCH) and not doubtful:
        return False
    sizes = values * TO_DIAMETER[headers.parse_measure(name)]
    units = [unit] if unit else [Unit.METRE, Unit.CENTIMETRE, Unit.MILLIMETRE]
    if not unit and (clues.imperial or clues.heights_may_be_feet):
        units.append(Unit.INCH)
    if doubtful and clues.height is not None and unit in (Unit.DETECT, Unit.METRE, Unit.FOOT):
        # The base of a crown lies under the top, and is seldom as low as a stem is round.
        below_top = values[np.isfinite(values + clues.height)] * METRES[unit or Unit.METRE]
        if len(below_top) and np.median(below_top) < np.nanmedian(clues.height) and "cbh" in split_words(name):
            return True
    return not any(can_be_stems(sizes * METRES[each], clues, stated=bool(unit)) for each in units)


def _are_like_crowns(name: str, sizes: dict[str, Array], clues: Clues) -> bool:
    """With no unit and no heights, crowns in metres pass for a few thin stems in centimetres."""
    values = sizes[name][np.nan_to_num(sizes[name]) > 0] * TO_DIAMETER[headers.parse_measure(name)]
    if headers.parse_size_unit(name) or clues.height is not None or len(values) == 0:
        return False
    middle = float(np.median(values))
    return _is_between(middle, _CROWN_WIDTHS) and 0 < clues.stocking(middle / 100) < _OPEN_STOCKING


def _divide_sizes(first: Array, second: Array) -> Array:
    both = (np.nan_to_num(first) > 0) & (np.nan_to_num(second) > 0)
    return second[both] / first[both]


def _are_one_measure(first: Array, second: Array) -> bool:
    """Tells whether two columns are one measurement in two units, or as diameter and girth."""
    ratios = _divide_sizes(first, second)
    if len(ratios) < 3 or len(ratios) < (np.nan_to_num(second) > 0).sum():
        return False
    known = np.outer([1, 10, 100, 1000, 2.54, 25.4, 12, 30.48, 1 / 0.0254], [1, np.pi, 1 / np.pi, 2, 0.5]).ravel()
    off = np.abs(np.abs(np.log(np.median(ratios))) - np.abs(np.log(known))).min()
    return bool(off < _FACTOR_ERROR and np.quantile(np.abs(ratios / np.median(ratios) - 1), 0.9) < _ROUNDING)


def _are_classes_of(sizes: Array, classes: Array) -> bool:
    """Tells whether a column only sorts the sizes into fewer steps."""
    both = (np.nan_to_num(sizes) > 0) & (np.nan_to_num(classes) > 0)
    if both.sum() < max(FEWEST, (np.nan_to_num(classes) > 0).sum()):
        return False
    rising = (np.diff(classes[both][np.lexsort((classes[both], sizes[both]))]) >= 0).all()
    return bool(rising and 2 < len(np.unique(classes[both])) < _FEWER_STEPS * len(np.unique(sizes[both])))


def _find_mean_field(names: list[str], sizes: dict[str, Array]) -> str:
    """Of two crosswise readings and their mean, the mean."""
    for name in names if len(names) == 3 else ():
        first, second = (other for other in names if other != name)
        ratios = _divide_sizes((sizes[first] + sizes[second]) / 2, sizes[name])
        is_whole = (np.nan_to_num(sizes[name]) > 0).sum() >= (np.nan_to_num(sizes[first]) > 0).sum()
        if (
            is_whole
            and _are_crosswise(first, second, sizes)
            and len(ratios)
            and np.median(abs(ratios - 1)) < _MEAN_ERROR
        ):
            return name
    return ""


def _are_crosswise(first: str, second: str, sizes: dict[str, Array]) -> bool:
    """Tells two calliper readings from two censuses, in which nearly every tree has grown."""
    marks = set(split_words(first)) ^ set(split_words(second))
    ratios = _divide_sizes(sizes[first], sizes[second])
    # Often only the thick trees are callipered twice, but none has a second reading alone.
    paired = max(min(FEWEST, _NEARLY_ALL * len(sizes[first])), _NEARLY_ALL * (np.nan_to_num(sizes[second]) > 0).sum())
    if marks not in _CROSSWISE or len(ratios) < max(1, paired):
        return False
    not_growth = (ratios < 1).sum() > _MOST_SHRUNK * (ratios != 1).sum() or marks != {"1", "2"}
    bias, scatter = abs(np.log(np.median(ratios))), np.quantile(np.abs(np.log(ratios)), _NEARLY_ALL)
    return bool(not_growth and bias < _CROSSWISE_BIAS and scatter < _CROSSWISE_SCATTER)
