"""From a column of recorded sizes to diameters in metres."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.errors import PlanningError
from ..basics.notice import Notice
from ..model.reasons import Reason
from . import headers
from .numbers import parse_numbers
from .table import comma_doubt
from .units import METRES, TO_DIAMETER, Measure, Unit, unit_labels

# Wide bounds that catch a wrong unit or a slip of the pen; they are not forestry norms. Metres, and m²/ha.
_POSSIBLE_MEAN = (0.006, 4.0)
_PLAUSIBLE_MEAN = (0.02, 2.0)
_USUAL_MEAN = (0.08, 0.8)
PLAUSIBLE_BASAL_AREA = (1.5, 150.0)
_THICKEST_TREE = 12.0


@dataclass(frozen=True)
class Diameters:
    """A column of stem sizes converted to diameters in metres, and how it was read."""

    metres: Array  # NaN where it cannot be judged
    fault: Array  # why not, or ""
    unit: Unit
    measure: Measure
    origin: str  # how the unit was known, in words
    doubts: list[Notice]  # what the user should settle


def choose_field(names: Sequence[str], chosen: str) -> tuple[str, list[Notice]]:
    """Returns `chosen`, or else the field named most like a diameter, with a notice if others could be it."""
    if chosen:
        return chosen, []
    ranks = headers.diameter_candidates(names)
    if not ranks:
        raise PlanningError(
            tr("No field is named like a diameter. Choose the diameter field among: {names}.", names="; ".join(names)),
            "DIAMETER_FIELD",
        )
    if len(ranks[0]) > 1:
        raise PlanningError(
            tr("Several fields could be the diameter: {names}. Choose one.", names="; ".join(ranks[0])),
            "DIAMETER_FIELD",
        )
    others = [name for rank in ranks[1:] for name in rank]
    text = tr(
        "The diameter is taken from “{field}”, but could also be in: {names}. Choose the field.",
        field=ranks[0][0],
        names="; ".join(others),
    )
    return ranks[0][0], [Notice(text, parameter="DIAMETER_FIELD")] if others else []


def read_diameters(
    name: str, cells: Sequence[object], unit: Unit, measure: Measure, ground_per_tree: float
) -> Diameters:
    """Converts the cells of the field `name` to diameters, detecting the unit and the measure if asked to.

    `ground_per_tree`, in m², helps to tell the unit; give 0 where it is unknown.
    """
    cells, typed_units = _without_units(cells)
    numbers = parse_numbers(cells)
    positive = np.nan_to_num(numbers.values) > 0
    if not positive.any():
        raise PlanningError(
            tr("The field “{field}” holds no number above zero. Choose the diameter field.", field=name),
            "DIAMETER_FIELD",
        )
    doubts = []
    if not measure and not headers.measure_in_name(name):
        text = tr(
            "The name “{field}” does not tell diameter from girth; it is read as a diameter. Say which it is.",
            field=name,
        )
        doubts.append(Notice(text, parameter="DIAMETER_MEASURE"))
    measure = measure or headers.measure_in_name(name) or Measure.DIAMETER
    sizes = numbers.values * TO_DIAMETER[measure]
    typical = _robust_quadratic_mean(sizes[positive])
    if typed_units[positive].all():
        unit, origin = Unit(np.bincount(typed_units[positive]).argmax()), tr("unit from the values")
    elif unit:
        origin = tr("unit as chosen")
    elif headers.unit_in_name(name):
        unit, origin = headers.unit_in_name(name), tr("unit from the name")
        _refuse_impossible_unit(name, unit, typical)
    else:
        plausible = _plausible_units(name, typical, ground_per_tree)
        unit, origin = plausible[0], tr("unit from the values")
        if len(plausible) > 1:
            labels = unit_labels()
            text = tr(
                "The values of “{field}” could be {first} or {second}; they are read as {first}. Choose the unit.",
                field=name,
                first=labels[unit],
                second=labels[plausible[1]],
            )
            doubts.append(Notice(text, parameter="DIAMETER_UNIT"))
    if numbers.doubtful and origin != tr("unit as chosen") and unit != Unit.METRE:
        doubts.append(comma_doubt(numbers.doubtful))
    metres = sizes * np.array([METRES[kind or unit] for kind in Unit])[typed_units]
    fault = np.full(len(metres), "", object)
    fault[_impossible(metres, positive)] = Reason.IMPOSSIBLE_DIAMETER.value
    fault[~positive] = Reason.DIAMETER_NOT_POSITIVE.value
    fault[np.isnan(metres)] = Reason.DIAMETER_NOT_A_NUMBER.value
    fault[numbers.missing] = Reason.NO_DIAMETER.value
    return Diameters(np.where(fault == "", metres, np.nan), fault, unit, measure, origin, doubts)


def _without_units(cells: Sequence[object]) -> tuple[list[object], Array]:
    """A cell typed as "35 cm" is in that unit, whatever the rest of its column is in."""
    bare, units = list(cells), np.zeros(len(cells), int)
    for row, cell in enumerate(cells):
        typed = isinstance(cell, str) and re.fullmatch(r"(.*\d)\s*([^\W\d]+)\.?\s*", cell)
        if typed and headers.is_unit(typed[2]):
            bare[row], units[row] = typed[1], headers.unit_in_name(typed[2])
    return bare, units


def _robust_quadratic_mean(sizes: Array) -> float:
    """Returns the quadratic mean with outliers capped, so that a few wild values cannot decide the unit."""
    return float(np.sqrt(np.mean(np.minimum(sizes, 4 * np.quantile(sizes, 0.75 if len(sizes) > 8 else 0.5)) ** 2)))


def _within(value: float, bounds: tuple[float, float]) -> bool:
    return bounds[0] <= value <= bounds[1]


def _refuse_impossible_unit(name: str, unit: Unit, typical: float) -> None:
    if not _within(typical * METRES[unit], _POSSIBLE_MEAN):
        raise PlanningError(
            tr(
                "The name “{field}” says {unit}, but the trees would then be {size:.3g} cm thick. Choose the unit.",
                field=name,
                unit=unit_labels()[unit],
                size=100 * typical * METRES[unit],
            ),
            "DIAMETER_UNIT",
        )


def _plausible_units(name: str, typical: float, ground_per_tree: float) -> list[Unit]:
    """Returns the units that fit, the likeliest first. Inches look like centimetres, so are never guessed."""
    size = {unit: typical * METRES[unit] for unit in (Unit.CENTIMETRE, Unit.METRE, Unit.MILLIMETRE)}
    possible = [unit for unit in size if _within(size[unit], _PLAUSIBLE_MEAN)]
    if not possible or headers.in_feet(name):
        raise PlanningError(
            tr("The values of “{field}” do not fit trees in m, cm or mm. Choose the field and the unit.", field=name),
            "DIAMETER_UNIT",
        )
    usual = [unit for unit in possible if _within(size[unit], _USUAL_MEAN)]
    stocked = [
        unit
        for unit in possible
        if ground_per_tree and _within(np.pi / 4 * size[unit] ** 2 * 10_000 / ground_per_tree, PLAUSIBLE_BASAL_AREA)
    ]
    near_the_border = not stocked and _within(typical, (60, 200))
    return list(dict.fromkeys(usual + stocked + possible * near_the_border)) or possible


def _impossible(metres: Array, positive: Array) -> Array:
    median, upper = np.quantile(metres[positive], [0.5, 0.75])
    # Only among very large trees is one of over 6 m likelier to be true than to be a code such as 999.
    thickest = _THICKEST_TREE if upper > 1.5 else _THICKEST_TREE / 2
    thinnest = 0.005 if median > 0.1 else 0.001
    impossible: Array = (np.nan_to_num(metres) > thickest) | (np.nan_to_num(metres) < thinnest)
    return impossible
