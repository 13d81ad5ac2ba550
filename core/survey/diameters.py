"""From a column of recorded sizes to diameters in metres."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.errors import PlanningError
from ..basics.notice import Level, Notice
from ..model.reasons import Reason
from ..text import headers
from ..text.numbers import describe_missing_codes, find_missing_codes, parse_numbers
from ..text.table import warn_of_decimal_comma
from ..text.units import METRES, TO_DIAMETER, Measure, Unit, list_unit_labels
from ..text.vocabulary import means

# Wide bounds that catch a wrong unit or a slip of the pen; they are not forestry norms. Metres, and m²/ha.
_POSSIBLE_MEAN = (0.006, 4.0)
_PLAUSIBLE_MEAN = (0.02, 2.0)
_USUAL_MEAN = (0.08, 0.8)
_POSSIBLE_BASAL_AREA = (1.5, 150.0)
_THICKEST_TREE = 12.0
_SLENDERNESS = (15.0, 220.0)  # a stand's median of height ÷ diameter
_USUAL_SLENDERNESS = (45.0, 150.0)
_FOOT = METRES[Unit.FOOT]
_CLASS = re.compile(r"\s*(\d{1,4}(?:[.,]\d+)?)\s*(?:[-–—…]|\.{2,3})\s*(\d{1,4}(?:[.,]\d+)?)\s*")


@dataclass(frozen=True)
class Clues:
    """What the rest of a survey says about the size of its stems."""

    ground_per_tree: float = 0.0  # m², or 0 where unknown
    height: Array | None = None  # of each row in metres, or NaN
    height_is_sure: bool = False  # its unit is stated, or can only be metres
    heights_may_be_feet: bool = False  # they are given as if in metres
    imperial: bool = False  # the CRS or another column is in feet or inches
    numbers_restart: bool = False  # as they do in each of several plots

    def measure_slenderness(self, diameter: Array) -> float:
        """The median of height ÷ diameter, or 0 where too few rows have both."""
        if self.height is None:
            return 0.0
        both = (np.nan_to_num(diameter) > 0) & np.isfinite(self.height)
        return float(np.median(self.height[both] / diameter[both])) if both.sum() >= 3 else 0.0

    def stocking(self, diameter: float) -> float:
        """The m²/ha of trees of this diameter, or 0 where the ground is unknown."""
        return np.pi / 4 * diameter**2 * 10_000 / self.ground_per_tree if self.ground_per_tree else 0.0


@dataclass(frozen=True)
class DiameterColumn:
    """A column of stem sizes converted to diameters in metres, and how it was read."""

    metres: Array  # NaN where it cannot be judged
    skip_reason: Array  # why not, or ""
    unit: Unit
    measure: Measure
    origin: str  # how the unit was known, in words
    doubts: list[Notice]  # what the user should settle


def read_diameters(name: str, cells: Sequence[object], unit: Unit, measure: Measure, clues: Clues) -> DiameterColumn:
    """Converts the cells of the field `name` to diameters, detecting the unit and the measure if asked to."""
    cells, typed_units = _strip_units(cells)
    middles = _parse_class_middles(cells)
    numbers = parse_numbers(middles or cells)
    codes = find_missing_codes(np.where(typed_units == 0, numbers.values, np.nan))
    coded = np.isin(numbers.values, codes)
    positive = (np.nan_to_num(numbers.values) > 0) & ~coded
    if not positive.any():
        raise PlanningError(
            tr("The field “{field}” holds no number above zero. Choose the diameter field.", field=name),
            "DIAMETER_FIELD",
        )
    doubts = [describe_missing_codes(name, numbers.values, codes)] if codes else []
    if middles:
        notice = Notice.of(
            "diameter_classes", "“{field}” holds classes; each is read as its middle.", Level.INFO, field=name
        )
        doubts.append(notice)
    if not measure and not headers.parse_measure(name):
        notice = Notice.of(
            "measure_unclear",
            "The name “{field}” does not tell diameter from girth; it is read as a diameter. Say which it is.",
            parameter="DIAMETER_MEASURE",
            field=name,
        )
        doubts.append(notice)
    elif not measure and headers.parse_measure(name) == Measure.GIRTH and not means(name, "girth"):
        notice = Notice.of(
            "girth_by_letter",
            "“{field}” is read as a girth, by its first letter alone. Say whether it is one.",
            parameter="DIAMETER_MEASURE",
            field=name,
        )
        doubts.append(notice)
    measure = measure or headers.parse_measure(name) or Measure.DIAMETER
    sizes = numbers.values * TO_DIAMETER[measure]
    typical = _compute_robust_quadratic_mean(sizes[positive])
    if typed_units[positive].all():
        unit, origin = Unit(np.bincount(typed_units[positive]).argmax()), tr("unit from the values")
    elif unit:
        origin = tr("unit as chosen")
    elif headers.parse_size_unit(name):
        unit, origin = headers.parse_size_unit(name), tr("unit from the field's name")
        _refuse_impossible_unit(name, unit, typical)
    else:
        plausible = _list_plausible_units(name, np.where(positive, sizes, np.nan), typical, clues)
        unit = plausible[0]
        origin = tr("unit from the feet in the survey") if unit == Unit.INCH else tr("unit from the values")
        if len(plausible) > 1:
            labels = list_unit_labels()
            notice = Notice.of(
                "diameter_unit_unclear",
                "The values of “{field}” could be {first} or {second}; they are read as {first}. Choose the unit.",
                parameter="DIAMETER_UNIT",
                field=name,
                first=labels[unit],
                second=labels[plausible[1]],
            )
            doubts.append(notice)
    if numbers.doubtful and origin != tr("unit as chosen") and unit != Unit.METRE:
        doubts.append(warn_of_decimal_comma(numbers.doubtful))
    metres = sizes * np.array([METRES[kind or unit] for kind in Unit])[typed_units]
    impossible = _mask_impossible_diameters(metres, positive)
    skip_reason = np.full(len(metres), "", object)
    skip_reason[~positive] = Reason.DIAMETER_NOT_POSITIVE.value
    skip_reason[np.isnan(metres)] = Reason.DIAMETER_NOT_A_NUMBER.value
    skip_reason[numbers.missing | coded] = Reason.NO_DIAMETER.value
    skip_reason[impossible & (positive | coded)] = Reason.IMPOSSIBLE_DIAMETER.value
    return DiameterColumn(np.where(skip_reason == "", metres, np.nan), skip_reason, unit, measure, origin, doubts)


def can_be_stems(metres: Array, clues: Clues, stated: bool) -> bool:
    """Tells whether these could be the diameters of trees of the known heights, or else of so many trees."""
    typical = _compute_robust_quadratic_mean(metres[np.nan_to_num(metres) > 0])
    slenderness = clues.measure_slenderness(metres)
    if slenderness:
        return _is_within(slenderness, _SLENDERNESS) or (
            clues.heights_may_be_feet and _is_within(slenderness * _FOOT, _SLENDERNESS)
        )
    if stated or not clues.ground_per_tree or _is_within(typical, _USUAL_MEAN):
        return True
    return _is_within(typical, _PLAUSIBLE_MEAN) and _is_within(clues.stocking(typical), (0.5, _POSSIBLE_BASAL_AREA[1]))


def _strip_units(cells: Sequence[object]) -> tuple[list[object], Array]:
    """A cell typed as "35 cm" is in that unit, whatever the rest of its column is in."""
    bare, units = list(cells), np.zeros(len(cells), int)
    for row, cell in enumerate(cells):
        typed = isinstance(cell, str) and re.fullmatch(r"(.*\d)\s*([^\W\d]+)\.?\s*", cell)
        if typed and headers.is_unit(typed[2]):
            bare[row], units[row] = typed[1], headers.parse_size_unit(typed[2])
    return bare, units


def _parse_class_middles(cells: Sequence[object]) -> list[object]:
    """The cells with each class such as 20-30 as its middle, or none unless most are classes.

    Among plain numbers such a cell may as well be the two stems of a fork.
    """
    middles = {}
    for row, cell in enumerate(cells):
        if isinstance(cell, str) and (match := _CLASS.fullmatch(cell)):
            low, high = (float(end.replace(",", ".")) for end in match.groups())
            if low < high:
                middles[row] = (low + high) / 2
    if not middles or 2 * len(middles) <= (~parse_numbers(cells).missing).sum():
        return []
    return [middles.get(row, cell) for row, cell in enumerate(cells)]


def _compute_robust_quadratic_mean(sizes: Array) -> float:
    """Returns the quadratic mean with outliers capped, so that a few wild values cannot decide the unit."""
    return float(np.sqrt(np.mean(np.minimum(sizes, 4 * np.quantile(sizes, 0.75 if len(sizes) > 8 else 0.5)) ** 2)))


def _is_within(value: float, bounds: tuple[float, float]) -> bool:
    return bounds[0] <= value <= bounds[1]


def _refuse_impossible_unit(name: str, unit: Unit, typical: float) -> None:
    if not _is_within(typical * METRES[unit], _POSSIBLE_MEAN):
        raise PlanningError(
            tr(
                "The name “{field}” says {unit}, but the trees would then be {size:.3g} cm thick. "
                "Check that this field holds the diameters; if it does, choose the unit.",
                field=name,
                unit=list_unit_labels()[unit],
                size=100 * typical * METRES[unit],
            ),
            "DIAMETER_UNIT",
        )


def _list_plausible_units(name: str, sizes: Array, typical: float, clues: Clues) -> list[Unit]:
    """Returns the units that fit, the likeliest first. Inches look like centimetres, so need a clue."""
    size = {unit: typical * METRES[unit] for unit in (Unit.CENTIMETRE, Unit.METRE, Unit.MILLIMETRE)}
    if (clues.imperial or clues.heights_may_be_feet) and _is_within(typical * METRES[Unit.INCH], (0.03, 1.3)):
        as_inches = clues.measure_slenderness(sizes * METRES[Unit.INCH])
        as_centimetres = clues.measure_slenderness(sizes * METRES[Unit.CENTIMETRE])
        if not as_inches and clues.stocking(typical * METRES[Unit.INCH]) > _POSSIBLE_BASAL_AREA[1]:
            return [Unit.CENTIMETRE, Unit.INCH]
        if not as_inches or clues.heights_may_be_feet:
            return [Unit.INCH, Unit.CENTIMETRE]
        if as_centimetres > _USUAL_SLENDERNESS[1]:
            return [Unit.INCH]
        if as_inches > _USUAL_SLENDERNESS[0]:
            return [Unit.INCH, Unit.CENTIMETRE]
        return [Unit.CENTIMETRE, Unit.INCH]
    possible = [unit for unit in size if _is_within(size[unit], _PLAUSIBLE_MEAN)]
    if not possible:
        raise PlanningError(
            tr("The values of “{field}” do not fit trees in m, cm or mm. Choose the field and the unit.", field=name),
            "DIAMETER_UNIT",
        )
    by_height = [unit for unit in possible if _is_within(clues.measure_slenderness(sizes * METRES[unit]), _SLENDERNESS)]
    if len(by_height) == 1 and clues.height_is_sure:
        return by_height
    usual = [unit for unit in possible if _is_within(size[unit], _USUAL_MEAN)]
    stocked = [unit for unit in possible if _is_within(clues.stocking(size[unit]), _POSSIBLE_BASAL_AREA)]
    if usual and clues.numbers_restart:
        return usual  # too dense because plots lie over each other, whatever the unit
    likely = usual + stocked
    if not stocked and _is_within(typical, (60, 200)):  # thick trees in cm, or thin ones in mm
        likely += possible
    return list(dict.fromkeys(likely)) or possible


def _mask_impossible_diameters(metres: Array, positive: Array) -> Array:
    median, upper = np.quantile(metres[positive], [0.5, 0.75])
    # Only among very large trees is one of over 6 m likelier to be true than to be a code such as 999.
    thickest = _THICKEST_TREE if upper > 1.5 else _THICKEST_TREE / 2
    thinnest = 0.005 if median > 0.1 else 0.001
    return (np.nan_to_num(metres) > thickest) | (np.nan_to_num(metres) < thinnest)
