"""Changes of the settings that a survey's make-up suggests, each to be taken with one click."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Callable

import numpy as np
from qgis.core import QgsWkbTypes

from ...core.basics.arrays import Array
from ...core.mensuration.young_part import YoungPart
from ...i18n import tr
from ..basics.feature_table import Column, FeatureTable
from ..reading.overlay import on_map
from .result import Result

_NAME_FIELD, _GROUND_FIELD = "stand", "ground_m2_ha"


@dataclass(frozen=True, eq=False)
class Offer:
    """A button's text, the settings that it changes, and a mask of the survey's trees that it is about.

    Take any offer with `form.set(**session.changes_for(offer))`, which first adds its layer of stands, if it has one.
    """

    label: str
    changes: dict[str, Any]
    trees: Array
    stands: Callable[[], FeatureTable] | None = None  # makes the polygons that become STANDS


def lower_storey_offer(result: Result) -> Offer | None:
    """Offers to set aside a storey that stands clearly under the rest, while most of it is planned with them."""
    if result.settings["LOWER_STOREY"].strip():
        return None
    survey, storey = result.survey, result.survey.lower_storey
    if storey is None or result.whole.cutting_area.planned[storey.trees].mean() < 0.5:
        return None
    return Offer(tr("Set the lower storey aside"), {"LOWER_STOREY": survey.lower_storey_rule}, storey.trees)


def young_part_offer(result: Result) -> Offer | None:
    """Offers to plan a young part as a stand of its own, where the user has drawn no stands."""
    if result.has_stands:
        return None
    part = result.survey.young_part
    if part is None or result.cutting_area.planned[part.trees].mean() < 0.5:
        return None
    changes = {"STAND_ID_FIELD": _NAME_FIELD, "PLOT_AREA": None}
    if result.settings["GROUND_BASAL_AREA"]:
        changes["STAND_GROUND_FIELD"] = _GROUND_FIELD
    return Offer(tr("Plan the young part apart"), changes, part.trees, lambda: _parts(result, part))


def _parts(result: Result, part: YoungPart) -> FeatureTable:
    """The two parts as polygons. A basal area from the ground is a mean of both, so each gets its own."""
    survey, stand = result.survey, result.survey.stand
    shapes = part.divide(stand, result.settings["PLOT_AREA"] or None)
    geometries = [on_map(survey, shape) for shape in shapes]
    for geometry in geometries:
        geometry.convertToMultiType()
    columns = [Column.of(_NAME_FIELD, str, [tr("Young part"), tr("Old part")])]
    if measured := result.settings["GROUND_BASAL_AREA"]:
        listed = np.array([stand.basal_area[stand.alive & trees].sum() for trees in (part.trees, ~part.trees)])
        hectares = np.array([shape.area / 10_000 for shape in shapes])
        unseen = max(measured - listed.sum() / hectares.sum(), 0)
        columns.append(Column.of(_GROUND_FIELD, float, np.round(listed / hectares + unseen, 2).tolist()))
    return FeatureTable(columns, geometries, QgsWkbTypes.Type.MultiPolygon, survey.rows.crs)
