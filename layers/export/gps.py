"""Writes trees and trails for a phone, a GPS receiver or a machine, in WGS 84."""

from __future__ import annotations

import html
from pathlib import Path

import numpy as np
from qgis.core import QgsCoordinateTransform, QgsGeometry, QgsWkbTypes

from ...core import PlanningError
from ...core.basics.arrays import Array
from ...core.basics.monitor import Monitor
from ...core.basics.notice import Notice
from ...i18n import tr
from ..basics.feature_table import Column, FeatureTable, point_at
from ..output.zone_layers import line_through, trail_sheet
from ..reading.coordinates import ballpark_notices, transformed, wgs84
from ..run.result import Result
from .tree_list import TreeList
from .vector import write_vector

TRAIL_FILE_FILTER = "GPX (*.gpx);;KML (*.kml);;GeoPackage (*.gpkg);;Shapefile (*.shp)"


def write_gpx(trees: TreeList, path: Path, monitor: Monitor) -> list[Notice]:
    sheet, result = trees.sheet, trees.result
    names, notes = _texts(sheet, result)
    # Some receivers show the comment, others the description.
    columns = [Column.of("name", str, names), Column.of("cmt", str, notes), Column.of("desc", str, notes)]
    return write_vector(_waypoints(columns, sheet, result), path, monitor) + gps_notices(result, path.name)


def write_kml(trees: TreeList, path: Path, monitor: Monitor) -> list[Notice]:
    sheet, result = trees.sheet, trees.result
    # Viewers read the name and the description as HTML.
    names, notes = ([html.escape(text, quote=False) for text in texts] for texts in _texts(sheet, result))
    columns = [Column.of("Name", str, names), Column.of("Description", str, notes), *sheet.columns[:5]]
    return write_vector(_waypoints(columns, sheet, result), path, monitor) + gps_notices(result, path.name)


def _texts(sheet: FeatureTable, result: Result) -> tuple[list[str], list[str]]:
    names, notes = [], []
    further = (
        sheet.column(name) if name in {*result.timber, *result.marks} else [None] * len(sheet.geometries)
        for name in ("v_used_m3", "estimated", "crew_note")
    )
    for (place, number, stand, species, diameter, *_), volume, letters, note in zip(sheet.records(), *further):
        about = dict.fromkeys(letters or "", "≈")
        tree = "/".join(filter(None, (stand if result.plots else None, number)))  # numbers start again in each plot
        names.append(f"{place} ({tree})" if tree else str(place))
        parts = [
            number and f"{tr('Tree')} {number}",
            species,
            about.get("d", "") + tr("{width} cm", width=round(diameter, 1)),
            volume and about.get("v", "") + tr("{volume:.3f} m³", volume=volume),
            stand and f"{tr('Stand')} {stand}",
            note,
        ]
        notes.append("; ".join(filter(None, parts)))
    return names, notes


def _waypoints(columns: list[Column], sheet: FeatureTable, result: Result) -> FeatureTable:
    degrees = in_degrees(np.column_stack([sheet.column("x"), sheet.column("y")]), result, "CUT_LIST")
    return FeatureTable(columns, [point_at(x, y) for x, y in degrees.tolist()], QgsWkbTypes.Type.Point, wgs84())


def in_degrees(xy: Array, result: Result, parameter: str) -> Array:
    """Converts points from the survey's CRS to WGS 84. Raises PlanningError, about `parameter`, if it cannot."""
    to_degrees = _to_degrees(result)
    if not to_degrees.isValid():
        raise PlanningError(
            tr(
                "GPX and KML need longitude and latitude, but the trees have no CRS that places them on Earth. "
                "Set the layer's CRS, or choose another format."
            ),
            parameter,
        )
    degrees = transformed(xy, to_degrees)
    return np.column_stack([(degrees[:, 0] + 180) % 360 - 180, degrees[:, 1]])


def gps_notices(result: Result, name: str) -> list[Notice]:
    """Returns a warning about the output `name` if GPS cannot be relied on to lead to its trees."""
    return ballpark_notices(_to_degrees(result), result.survey.map_xy, name)


def _to_degrees(result: Result) -> QgsCoordinateTransform:
    return QgsCoordinateTransform(result.survey.rows.crs, wgs84(), result.survey.rows.transform_context)


def write_trail_lines(result: Result, path: Path, monitor: Monitor) -> list[Notice]:
    """Writes the lines in the format that the path's extension names."""
    sheet, ending = trail_sheet(result), path.suffix.lower()
    if ending not in (".gpx", ".kml"):
        return write_vector(sheet, path, monitor)
    sheet = _tracks(sheet, result) if ending == ".gpx" else _placemarks(sheet, result)
    return write_vector(sheet, path, monitor) + gps_notices(result, path.name)


def _tracks(sheet: FeatureTable, result: Result) -> FeatureTable:
    notes = _notes(sheet)
    columns = [
        Column.of("name", str, sheet.column("name")),
        Column.of("cmt", str, notes),
        Column.of("desc", str, notes),
        Column.of("number", int, sheet.column("trail_no")),
    ]
    lines = _lines_in_degrees(sheet, result)
    for line in lines:
        line.convertToMultiType()  # a single line would become a route, which a receiver redraws along roads
    return FeatureTable(columns, lines, QgsWkbTypes.Type.MultiLineString, wgs84())


def _placemarks(sheet: FeatureTable, result: Result) -> FeatureTable:
    columns = [
        Column.of("Name", str, sheet.column("name")),
        Column.of("Description", str, _notes(sheet)),
        *(column for column in sheet.columns if column.name != "name"),
    ]
    return FeatureTable(columns, _lines_in_degrees(sheet, result), QgsWkbTypes.Type.LineString, wgs84())


def _notes(sheet: FeatureTable) -> list[str]:
    return [
        tr("Trail {number}: {length:.0f} m long, {width:g} m wide", number=number, length=length, width=width)
        for number, _, length, width in sheet.records()
    ]


def _lines_in_degrees(sheet: FeatureTable, result: Result) -> list[QgsGeometry]:
    lines = (np.array([(point.x(), point.y()) for point in line.asPolyline()]) for line in sheet.geometries)
    return [line_through(in_degrees(xy, result, "TRAIL_LINES")) for xy in lines]
