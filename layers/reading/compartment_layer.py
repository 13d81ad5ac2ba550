"""The polygons of the stands, and each stand's own values, from its fields or typed."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Callable

import numpy as np
from qgis.core import QgsPointXY, QgsWkbTypes
from shapely.geometry import Polygon
from shapely.geometry.base import BaseGeometry

from ...core import Compartment, PlanningError, Prescription
from ...core.basics.arrays import Array
from ...core.basics.monitor import Monitor
from ...core.basics.notice import Level, Notice, format_list
from ...core.model.compartments import split_by_plot
from ...core.model.species import cell_text
from ...core.text import headers
from ...core.text.numbers import parse_numbers
from ...i18n import tr
from ..basics.compat import is_text
from ..basics.rows import Rows
from ..options.settings import Settings
from ..options.stand_values import INSIDE, TYPED_NUMBERS, TYPED_TARGETS, parse_stand_values
from .overlay import convert_to_map, read_overlay
from .survey import Survey

Change = Callable[[Prescription, float], Prescription]
# Each with the field of the prescription that it sets.
_OTHER_NUMBERS = {
    "STAND_SPACING_FIELD": "min_spacing",
    "STAND_AGE_FIELD": "age",
    "STAND_GROUND_FIELD": "ground_basal_area",
}


@dataclass(frozen=True, eq=False)
class CompartmentLayer:
    """The user's layer of stand polygons, with a name and an outline for each row."""

    rows: Rows
    names: list[str]
    outlines: list[BaseGeometry]  # in metres; empty for those far from the trees
    notices: list[Notice]


def read_compartment_layer(survey: Survey, rows: Rows, id_field: str, monitor: Monitor) -> CompartmentLayer:
    """Names the polygons and converts them to the survey's metres. An empty `id_field` is detected."""
    if QgsWkbTypes.geometryType(rows.wkb_type) != QgsWkbTypes.GeometryType.PolygonGeometry:
        raise PlanningError(
            tr("“{layer}” holds no polygons. Choose the layer of stand outlines.", layer=rows.name), "STANDS"
        )
    id_field = id_field or _find_name_field(rows)
    cells = rows.column(id_field, "STAND_ID_FIELD") if id_field else [None] * len(rows)
    names = [cell_text(cell).strip() or str(row + 1) for row, cell in enumerate(cells)]
    repeats = Counter(names)
    names = [f"{name} ({row + 1})" if repeats[name] > 1 else name for row, name in enumerate(names)]
    overlay = read_overlay(survey, rows, 0, "STANDS", monitor)
    outlines = [overlay.shapes.get(row, Polygon()) for row in range(len(rows))]
    if id_field:
        named = Notice.of("stand_names", "Stand names from “{field}”.", Level.INFO, field=id_field)
    else:
        named = Notice.of(
            "stand_names",
            "No field is known to name the stands, so they are numbered by row. You can choose the name field.",
            Level.INFO,
        )
    notices = [named, *overlay.notices]
    if overlay.repaired:
        repaired = Notice.of(
            "polygons_repaired",
            "Invalid polygons were repaired for the plan: {names}. Check their outlines.",
            names=format_list([names[row] for row in overlay.repaired]),
        )
        notices.append(repaired)
    return CompartmentLayer(rows, names, outlines, notices)


def _find_name_field(rows: Rows) -> str:
    """Of the fields named like a stand, the one with the most values; else the only text that tells all apart."""

    def distinct(name: str) -> int:
        return len({cell_text(cell).strip() for cell in rows.column(name)} - {""})

    if named := [name for name in headers.list_stand_fields(rows.fields.names()) if distinct(name)]:
        return max(named, key=distinct)
    texts = [field.name() for field in rows.fields if is_text(field) and not headers.find_species_field([field.name()])]
    apart = [name for name in texts if distinct(name) == len(rows)]
    return str(apart[0]) if len(apart) == 1 else ""


def build_compartments(
    polygons: CompartmentLayer | None, survey: Survey, settings: Settings, common: Prescription
) -> tuple[list[Compartment], list[Notice]]:
    """Builds a compartment for each stand. Its typed values overrule its fields, and those overrule `common`.

    A bad value raises nothing: it becomes that compartment's `fault`.
    """
    typed = parse_stand_values(settings["STAND_VALUES"])
    if polygons is not None:
        compartments = [Compartment(name, outline, common) for name, outline in zip(polygons.names, polygons.outlines)]
    else:
        whole = Compartment("", None, common, plot_area=settings["PLOT_AREA"] or None)
        compartments = [replace(whole, name=name, plot=name) for name in survey.marked_stands] or [whole]
        compartments = split_by_plot(compartments, survey.stand) if typed else compartments
    own = {each.name: typed[each.name] for each in compartments if _has_typed_values(each, typed, survey)}
    notices: list[Notice] = []
    if polygons is not None:
        compartments, notices = _apply_fields(compartments, polygons, settings, own)
    if unused := [name for name in typed if name not in own]:
        notice = Notice.of(
            "stand_values_unused",
            "Values were typed for stands that are not in this plan or were renamed: {names}. They are not used.",
            parameter="STAND_VALUES",
            names=format_list(unused),
            stands=unused,
        )
        notices.append(notice)
    return [_apply_typed_values(each, own.get(each.name, {})) for each in compartments], notices


def find_inner_point(survey: Survey, outline: BaseGeometry) -> list[float]:
    """A point inside the outline, in the CRS of the trees."""
    point = convert_to_map(survey, outline).pointOnSurface().asPoint()
    return [point.x(), point.y()]


def _has_typed_values(stand: Compartment, typed: Mapping[str, Mapping[str, Any]], survey: Survey) -> bool:
    """Whether the values under its name are its own. Stands numbered by row take other names when one is deleted."""
    point = typed.get(stand.name, {}).get(INSIDE)
    if point is None or stand.outline is None:
        return stand.name in typed
    return not stand.outline.is_empty and bool(convert_to_map(survey, stand.outline).contains(QgsPointXY(*point)))


def _apply_typed_values(compartment: Compartment, values: Mapping[str, Any]) -> Compartment:
    for key in (key for key in (*TYPED_TARGETS, *TYPED_NUMBERS) if key in values):
        change: Change = TYPED_TARGETS[key].apply_to_stand if key in TYPED_TARGETS else partial(_set_field, key.lower())
        compartment = _apply_stand_value(compartment, values[key], "", change)
    return compartment


def _apply_fields(
    compartments: list[Compartment],
    polygons: CompartmentLayer,
    settings: Settings,
    typed: Mapping[str, Mapping[str, Any]],
) -> tuple[list[Compartment], list[Notice]]:
    """Gives each compartment the values of its fields, except those that are empty or typed over."""
    notices = list(polygons.notices)
    changes: dict[str, Change] = {form.stand_option: form.apply_to_stand for form in settings.field_target_forms}
    changes.update({option: partial(_set_field, name) for option, name in _OTHER_NUMBERS.items() if settings[option]})
    for option, change in changes.items():
        values, faults, remarks = _parse_stand_numbers(polygons, option, settings[option])
        overruling = {_OTHER_NUMBERS[option].upper()} if option in _OTHER_NUMBERS else set(TYPED_TARGETS)
        compartments = [
            _apply_stand_value(each, value, fault, change) if overruling.isdisjoint(typed.get(each.name, ())) else each
            for each, value, fault in zip(compartments, values.tolist(), faults)
        ]
        notices += remarks
    if field := settings["STAND_SPECIES_FIELD"]:
        names = [cell_text(cell).strip() for cell in polygons.rows.column(field, "STAND_SPECIES_FIELD")]
        compartments = [
            replace(each, prescription=replace(each.prescription, main_species=name)) if name else each
            for each, name in zip(compartments, names)
        ]
    return compartments, notices


def _parse_stand_numbers(polygons: CompartmentLayer, option: str, field: str) -> tuple[Array, list[str], list[Notice]]:
    """Returns each stand's number or NaN, the fault of each cell or "", and notices."""
    cells, notices = polygons.rows.column(field, option), []
    numbers = parse_numbers([cell.strip().rstrip("%") if isinstance(cell, str) else cell for cell in cells])
    values, given = numbers.values, numbers.values[np.nan_to_num(numbers.values) != 0]
    in_percent = Notice.of("read_as_percent", "The values of “{field}” are read as percent.", Level.INFO, field=field)
    if option == "STAND_SHARE_FIELD" and len(given) and given.min() > 1:
        values = values / 100
        notices.append(in_percent)
    elif option == "STAND_SHARE_FIELD":
        values = np.where([cell_text(cell).strip().endswith("%") for cell in cells], values / 100, values)
    elif option == "STAND_INTENSITY_FIELD" and len(given) and 0 < given.max() <= 1:
        notices.append(replace(in_percent, level=Level.WARNING, parameter=option))
    faults = [""] * len(cells)
    for row in np.flatnonzero(np.isnan(values) & ~numbers.missing):
        faults[row] = tr("“{value}” in the field “{field}” is not a number. Mend it.", value=cells[row], field=field)
    if empty := [polygons.names[row] for row in np.flatnonzero(numbers.missing) if not polygons.outlines[row].is_empty]:
        notice = Notice.of(
            "stands_without_value",
            "Stands with nothing in “{field}”, where it does not apply: {names}.",
            Level.INFO,
            field=field,
            names=format_list(empty),
        )
        notices.append(notice)
    return values, faults, notices


def _set_field(name: str, prescription: Prescription, value: float) -> Prescription:
    changes: dict[str, Any] = {name: value}
    return replace(prescription, **changes)


def _apply_stand_value(compartment: Compartment, value: float, fault: str, change: Change) -> Compartment:
    if math.isnan(value):
        return replace(compartment, fault=fault or compartment.fault)
    try:
        return replace(compartment, prescription=change(compartment.prescription, value))
    except PlanningError as error:
        return replace(compartment, fault=str(error))
