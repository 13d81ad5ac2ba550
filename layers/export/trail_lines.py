"""Writes the trails' centre lines: as GPX tracks or KML for a machine, or as a layer."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from qgis.core import QgsGeometry, QgsWkbTypes

from ...core.basics.monitor import Monitor
from ...core.basics.notice import Notice
from ...i18n import tr
from ..basics.feature_table import Column, FeatureTable
from ..output.trail_lines import trail_sheet
from ..output.zone_layers import line_through
from ..reading.coordinates import wgs84
from ..run.result import Result
from .gps import gps_notices, in_degrees
from .vector import write_vector

FILE_FILTER = "GPX (*.gpx);;KML (*.kml);;GeoPackage (*.gpkg);;Shapefile (*.shp)"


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
