"""The polygons of the stands, and the targets in their fields."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from qgis.core import QgsWkbTypes
from shapely.geometry import Polygon
from shapely.geometry.base import BaseGeometry

from ...core import Basis, Compartment, PlanningError, Prescription
from ...core.basics.monitor import Monitor
from ...core.basics.notice import Level, Notice, listed
from ...core.model.species import cell_text
from ...core.model.target import share_left
from ...core.text import headers
from ...core.text.numbers import parse_numbers
from ...i18n import tr
from ..basics.compat import is_text
from ..basics.rows import Rows
from ..options.settings import Settings
from .overlay import overlay_on
from .survey import Survey

# Where two of these fields set a stand's target, the later one wins.
_NUMBER_FIELDS = (
    "STAND_SHARE_FIELD",
    "STAND_INTENSITY_FIELD",
    "STAND_TARGET_FIELD",
    "STAND_SPACING_FIELD",
    "STAND_AGE_FIELD",
)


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
    id_field = id_field or _name_field(rows)
    cells = rows.column(id_field, "STAND_ID_FIELD") if id_field else [None] * len(rows)
    names = [cell_text(cell).strip() or str(row + 1) for row, cell in enumerate(cells)]
    repeats = Counter(names)
    names = [f"{name} ({row + 1})" if repeats[name] > 1 else name for row, name in enumerate(names)]
    overlay = overlay_on(survey, rows, 0, "STANDS", monitor)
    text = tr(
        "Invalid polygons were repaired for the plan: {names}. Check their outlines.",
        names=listed([names[row] for row in overlay.repaired]),
    )
    outlines = [overlay.shapes.get(row, Polygon()) for row in range(len(rows))]
    named = (
        tr("Stand names from “{field}”.", field=id_field)
        if id_field
        else tr("No field is known to name the stands, so they are numbered by row. You can choose the name field.")
    )
    notices = [Notice(named, Level.INFO), *overlay.notices, *[Notice(text)] * bool(overlay.repaired)]
    return CompartmentLayer(rows, names, outlines, notices)


def _name_field(rows: Rows) -> str:
    """Of the fields named like a stand, the one with the most values; else the only text that tells all apart."""

    def distinct(name: str) -> int:
        return len({cell_text(cell).strip() for cell in rows.column(name)} - {""})

    if named := [name for name in headers.stand_candidates(rows.fields.names()) if distinct(name)]:
        return max(named, key=distinct)
    texts = [field.name() for field in rows.fields if is_text(field) and not headers.species_field([field.name()])]
    apart = [name for name in texts if distinct(name) == len(rows)]
    return str(apart[0]) if len(apart) == 1 else ""


def compartments_of(
    polygons: CompartmentLayer, settings: Settings, common: Prescription
) -> tuple[list[Compartment], list[Notice]]:
    """Builds a compartment for each polygon. Its own fields overrule `common`, except where they are empty.

    A bad value raises nothing: it becomes that compartment's `fault`.
    """
    changes: list[dict[str, Any]] = [{} for _ in polygons.names]
    faults, notices = [""] * len(changes), list(polygons.notices)
    for option in (name for name in _NUMBER_FIELDS if settings[name]):
        field = settings[option]
        cells = polygons.rows.column(field, option)
        numbers = parse_numbers([cell.strip().rstrip("%") if isinstance(cell, str) else cell for cell in cells])
        values, largest = numbers.values, np.nan_to_num(numbers.values).max(initial=0)
        if (
            option == "STAND_SHARE_FIELD"
            and np.nan_to_num(values[values != 0], nan=2).min(initial=2) > 1
            and largest > 1
        ):
            values = values / 100
            notices.append(Notice(tr("The values of “{field}” are read as percent.", field=field), Level.INFO))
        elif option == "STAND_SHARE_FIELD":
            values = np.where([cell_text(cell).strip().endswith("%") for cell in cells], values / 100, values)
        if option == "STAND_INTENSITY_FIELD" and 0 < largest <= 1:
            notices.append(Notice(tr("The values of “{field}” are read as percent.", field=field), parameter=option))
        for row, value in enumerate(values.tolist()):
            if not math.isnan(value):
                changes[row].update(_changes(option, value, settings["INTENSITY_BASIS"]))
            elif not numbers.missing[row]:
                faults[row] = tr(
                    "“{value}” in the field “{field}” is not a number. Mend it.", value=cells[row], field=field
                )
        empty = [polygons.names[row] for row in np.flatnonzero(numbers.missing) if not polygons.outlines[row].is_empty]
        text = tr(
            "Stands with nothing in “{field}”, where it does not apply: {names}.", field=field, names=listed(empty)
        )
        notices += [Notice(text, Level.INFO)] * bool(empty)
    if settings["STAND_SPECIES_FIELD"]:
        for change, cell in zip(changes, polygons.rows.column(settings["STAND_SPECIES_FIELD"], "STAND_SPECIES_FIELD")):
            change["main_species"] = cell_text(cell).strip() or common.main_species
    return [_compartment(*stand, common) for stand in zip(polygons.names, polygons.outlines, changes, faults)], notices


def _changes(option: str, value: float, basis: Basis) -> dict[str, Any]:
    own_target = {"target_basal_area": None, "guide": None, "basis": Basis.BASAL_AREA}
    changes: dict[str, dict[str, Any]] = {
        "STAND_SHARE_FIELD": {**own_target, "keep_share": value},
        "STAND_INTENSITY_FIELD": {**own_target, "keep_share": share_left(value), "basis": basis},
        "STAND_TARGET_FIELD": {**own_target, "target_basal_area": value},
        "STAND_SPACING_FIELD": {"min_spacing": value},
        "STAND_AGE_FIELD": {"age": value},
    }
    return changes[option]


def _compartment(
    name: str, outline: BaseGeometry, changes: dict[str, Any], fault: str, common: Prescription
) -> Compartment:
    try:
        return Compartment(name, outline, replace(common, **changes), fault)
    except PlanningError as error:
        return Compartment(name, outline, common, str(error))
