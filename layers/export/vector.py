"""Writes a sheet in any format that QGIS can."""

from __future__ import annotations

import json
from dataclasses import replace
from pathlib import Path
from typing import Any, Callable

from qgis.core import QgsCoordinateTransform, QgsCoordinateTransformContext, QgsVectorFileWriter

from ...core import PlanningError
from ...core.basics.monitor import Monitor
from ...core.basics.notice import Notice
from ...core.text.table import unused_name
from ...i18n import tr
from ..basics.compat import geopackage_without_crs, is_binary, is_nested
from ..basics.datasets import written_through_memory
from ..basics.feature_table import Column, FeatureTable
from ..basics.staging import cannot_write
from ..reading.coordinates import ballpark_notices, first_vertices, wgs84
from .cells import csv_notices, inert, inert_in_ods, with_every_digit
from .point_rows import insert_rows, is_plain
from .shapefile import fit_shapefile

_IN_DEGREES = ("KML", "GPX", "GeoJSONSeq")  # these drivers convert to WGS 84 by themselves


def write_vector(sheet: FeatureTable, path: Path, monitor: Monitor, table: str = "") -> list[Notice]:
    """Writes the sheet in the format that the path's extension names, and returns notices for the user.

    With `table`, it adds or replaces that sheet of a workbook.
    """
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName = QgsVectorFileWriter.driverForExtension(path.suffix.lower()) if path.suffix else ""
    if not options.driverName:
        raise PlanningError(tr("“{name}” has no known format. End the name with .gpkg or .shp.", name=path.name))
    options.fileEncoding, options.layerName = "UTF-8", table or path.stem
    if table and path.exists():
        options.actionOnExistingFile = QgsVectorFileWriter.ActionOnExistingFile.CreateOrOverwriteLayer
    columns = [flattened(column, keep_bytes=options.driverName == "GPKG") for column in sheet.columns]
    notices: list[Notice] = []
    if options.driverName == "ESRI Shapefile":
        columns, notices = fit_shapefile(columns)
    elif options.driverName == "GPKG":
        columns = _distinct(columns)
        sheet = sheet if sheet.crs.isValid() else replace(sheet, crs=geopackage_without_crs())
        # The user's own "fid" may repeat or be text, so it stays an ordinary field.
        taken = {column.name.casefold() for column in columns}
        options.layerOptions = [f"FID={unused_name('fid', taken)}", f"GEOMETRY_NAME={unused_name('geom', taken)}"]
        # Staging names and indexes it, when it puts it into place.
        options.layerName, options.layerOptions = "layer", [*options.layerOptions, "SPATIAL_INDEX=NO"]
    elif options.driverName == "CSV":
        columns = [_guarded(with_every_digit(column), inert) for column in columns]
        notices = csv_notices(columns)
    elif options.driverName == "ODS":
        columns = [_guarded(with_every_digit(column), inert_in_ods) for column in columns]
    elif options.driverName == "XLSX":
        columns = [with_every_digit(column) for column in columns]
    elif options.driverName == "LIBKML":
        options.driverName = "KML"  # in every build of GDAL, and it adds no fields of its own
    if options.driverName in ("KML", "GeoJSON") and not sheet.crs.isValid():
        no_crs = Notice.of(
            "metres_as_degrees",
            "With no CRS, “{name}” passes metres off as degrees. Set the layer's CRS, or use .gpkg.",
            name=path.name,
        )
        if options.driverName == "KML":
            raise PlanningError(no_crs.text)
        notices.append(no_crs)
    if options.driverName in _IN_DEGREES:
        to_degrees = QgsCoordinateTransform(sheet.crs, wgs84(), QgsCoordinateTransformContext())
        notices += ballpark_notices(to_degrees, first_vertices(sheet.geometries), path.name)
    sheet = replace(sheet, columns=columns)
    by_sql = options.driverName == "GPKG" and is_plain(sheet)
    features = () if by_sql else sheet.features(monitor)
    with written_through_memory(path, options.driverName) as in_memory:
        writer = QgsVectorFileWriter.create(
            in_memory, sheet.fields, sheet.wkb_type, sheet.crs, QgsCoordinateTransformContext(), options
        )
        try:
            if writer.hasError() == QgsVectorFileWriter.WriterError.ErrAttributeCreationFailed:
                raise PlanningError(tr("“{name}” cannot hold these fields. End the name with .gpkg.", name=path.name))
            if writer.hasError() or not all(map(writer.addFeature, features)) or not writer.flushBuffer():
                raise cannot_write(Path(path.name), writer.errorMessage())
        finally:
            del writer  # closes the file
    if by_sql:
        insert_rows(sheet, path, monitor)
    return notices


def flattened(column: Column, keep_bytes: bool = False) -> Column:
    """Converts lists and maps to JSON, and bytes to hex unless `keep_bytes`, since few formats can hold them."""
    if is_binary(column.field) and not keep_bytes:
        return Column.of(column.name, str, [bytes(value).hex() if value else None for value in column.values])
    if not is_nested(column.field):
        return column
    texts = [None if value is None else json.dumps(value, ensure_ascii=False, default=str) for value in column.values]
    return Column.of(column.name, str, texts)


def _guarded(column: Column, guard: Callable[[Any], Any]) -> Column:
    return Column(column.field, list(map(guard, column.values))).renamed(guard(column.name))


def _distinct(columns: list[Column]) -> list[Column]:
    """Renames columns whose names differ only in case, since SQLite does not tell "D" from "d"."""
    taken: set[str] = set()
    return [column.renamed(unused_name(column.name, taken)) for column in columns]
