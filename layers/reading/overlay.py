"""Converts the shapes of other layers to a survey's metres, and back."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from qgis.core import Qgis, QgsCoordinateTransform, QgsCsException, QgsGeometry, QgsRectangle
from shapely import wkb
from shapely.affinity import scale
from shapely.geometry.base import BaseGeometry

from ...core import PlanningError
from ...core.basics.monitor import Monitor
from ...core.basics.notice import Notice
from ...i18n import tr
from ..basics.rows import Rows
from .coordinates import check_datum_shift, measure_crs_unit, sample_vertices
from .survey import Survey


@dataclass(frozen=True)
class Overlay:
    """A layer's shapes in the survey's metres. `repaired` lists the rows whose geometry was invalid."""

    shapes: dict[int, BaseGeometry]  # by row; those far from the trees are left out
    repaired: list[int]
    notices: list[Notice]


def read_overlay(survey: Survey, rows: Rows, reach: float, parameter: str, monitor: Monitor) -> Overlay:
    """Converts the shapes near the trees to the survey's metres, and repairs invalid ones.

    `reach` is the distance in metres up to which a shape still matters to a tree.
    """
    notices = []
    if rows.crs.isValid() != survey.rows.crs.isValid():
        notice = Notice.of(
            "one_crs_missing",
            "Only one of “{layer}” and the trees has a CRS; their coordinates are taken to be in the same grid.",
            layer=rows.name,
        )
        notices.append(notice)
    to_survey = QgsCoordinateTransform(rows.crs, survey.rows.crs, rows.transform_context)
    shapes, repaired = {}, []
    try:
        near = to_survey.transformBoundingBox(_compute_search_extent(survey, reach), Qgis.TransformDirection.Reverse)
        for row, original in enumerate(rows.geometries):
            monitor.check()
            if original.isEmpty() or not original.boundingBox().intersects(near):
                continue
            geometry = QgsGeometry(original.constGet().segmentize())
            geometry.get().dropZValue()
            geometry.get().dropMValue()
            geometry.transform(to_survey)
            if survey.grid.projection is not None:
                geometry.transform(QgsCoordinateTransform(survey.grid.projection))
            if not geometry.isGeosValid():
                repaired.append(row)
                geometry = _repair_geometry(geometry)
            if not geometry.isEmpty():
                factor = survey.grid.factor
                shapes[row] = scale(wkb.loads(bytes(geometry.asWkb())), factor, factor, origin=(0, 0))
    except QgsCsException:
        text = tr(
            "“{layer}” cannot be brought into the CRS of the trees. Check the CRS of both layers.", layer=rows.name
        )
        raise PlanningError(text, parameter) from None
    notices += check_datum_shift(
        to_survey, sample_vertices([rows.geometries[row] for row in shapes] or rows.geometries), rows.name
    )
    return Overlay(shapes, repaired, notices)


def convert_to_map(survey: Survey, shape: BaseGeometry) -> QgsGeometry:
    """Converts a shape from the survey's metres back to its CRS."""
    geometry, factor = QgsGeometry(), 1 / survey.grid.factor
    geometry.fromWkb(scale(shape, factor, factor, origin=(0, 0)).wkb)
    if survey.grid.projection is not None:
        geometry.transform(QgsCoordinateTransform(survey.grid.projection), Qgis.TransformDirection.Reverse)
    return geometry


def _compute_search_extent(survey: Survey, reach: float) -> QgsRectangle:
    xy = survey.map_xy[survey.row_of_tree]
    # Generous, as a map unit can be far shorter on the ground than its name says.
    margin = 10 * (reach + 10) / measure_crs_unit(survey.rows.crs)
    return QgsRectangle(*(np.min(xy, axis=0) - margin), *(np.max(xy, axis=0) + margin))


def _repair_geometry(geometry: QgsGeometry) -> QgsGeometry:
    valid = geometry.makeValid()
    valid.convertGeometryCollectionToSubclass(geometry.type())
    return valid
