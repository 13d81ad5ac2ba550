"""Writes a table in any format that QGIS can, and fits its columns to what the format holds."""

from __future__ import annotations

import json
import re
import sqlite3
import struct
from contextlib import closing
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any, Callable

import numpy as np
from qgis.core import QgsCoordinateTransform, QgsCoordinateTransformContext, QgsVectorFileWriter, QgsWkbTypes

from ...core import PlanningError
from ...core.basics.monitor import Monitor
from ...core.basics.notice import Level, Notice
from ...core.text.latin import RUSSIAN_IN_LATIN
from ...core.text.table import claim_unused_name
from ...i18n import tr
from ..basics.compat import get_value_type, is_binary, is_nested, make_local_grid_crs
from ..basics.datasets import write_through_memory
from ..basics.feature_table import Column, FeatureTable
from ..basics.staging import make_write_error
from ..reading.coordinates import check_datum_shift, make_wgs84, sample_vertices
from .spreadsheet_values import check_csv_values, convert_long_numbers, escape_csv_formula, escape_ods_formula

_IN_DEGREES = ("KML", "GPX", "GeoJSONSeq")  # these drivers convert to WGS 84 by themselves
_MOST_COLUMNS = 900  # older SQLite binds at most 999 values
_CHUNK = 1000
_INSERT = "INSERT INTO layer VALUES (NULL, ?{placeholders})"  # names and values never enter the text
_NAME_BYTES, _TEXT_BYTES = 10, 254
_DBF_FIELD, _DBF_TYPE, _DBF_DECIMALS = 32, 11, 17  # the bytes of a field's descriptor, and two places in it


def write_vector(table: FeatureTable, path: Path, monitor: Monitor, worksheet: str = "") -> list[Notice]:
    """Writes the table in the format that the path's extension names, and returns notices for the user.

    With `worksheet`, it adds or replaces that one in a workbook.
    """
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName = QgsVectorFileWriter.driverForExtension(path.suffix.lower()) if path.suffix else ""
    if not options.driverName:
        raise PlanningError(tr("“{name}” has no known format. End the name with .gpkg or .shp.", name=path.name))
    options.fileEncoding, options.layerName = "UTF-8", worksheet or path.stem
    if worksheet and path.exists():
        options.actionOnExistingFile = QgsVectorFileWriter.ActionOnExistingFile.CreateOrOverwriteLayer
    columns = [flatten_column(column, keep_bytes=options.driverName == "GPKG") for column in table.columns]
    notices: list[Notice] = []
    decimals: dict[int, int] = {}
    if options.driverName == "ESRI Shapefile":
        columns, notices = fit_shapefile(columns)
        columns, decimals = _fit_widths(columns)
    elif options.driverName == "GPKG":
        columns = _make_names_unique(columns)
        table = table if table.crs.isValid() else replace(table, crs=make_local_grid_crs())
        # The user's own "fid" may repeat or be text, so it stays an ordinary field.
        taken = {column.name.casefold() for column in columns}
        options.layerOptions = [
            f"FID={claim_unused_name('fid', taken)}",
            f"GEOMETRY_NAME={claim_unused_name('geom', taken)}",
        ]
        # Staging names and indexes it, when it puts it into place.
        options.layerName, options.layerOptions = "layer", [*options.layerOptions, "SPATIAL_INDEX=NO"]
    elif options.driverName == "CSV":
        columns = [_escape_column(convert_long_numbers(column), escape_csv_formula) for column in columns]
        notices = check_csv_values(columns)
    elif options.driverName == "ODS":
        columns = [_escape_column(convert_long_numbers(column), escape_ods_formula) for column in columns]
    elif options.driverName == "XLSX":
        columns = [convert_long_numbers(column) for column in columns]
    elif options.driverName == "LIBKML":
        options.driverName = "KML"  # in every build of GDAL, and it adds no fields of its own
    if options.driverName in ("KML", "GeoJSON") and not table.crs.isValid():
        no_crs = Notice.of(
            "metres_as_degrees",
            "With no CRS, “{name}” passes metres off as degrees. Set the layer's CRS, or use .gpkg.",
            name=path.name,
        )
        if options.driverName == "KML":
            raise PlanningError(no_crs.text)
        notices.append(no_crs)
    if options.driverName in _IN_DEGREES:
        to_degrees = QgsCoordinateTransform(table.crs, make_wgs84(), QgsCoordinateTransformContext())
        notices += check_datum_shift(to_degrees, sample_vertices(table.geometries), path.name)
    table = replace(table, columns=columns)
    by_sql = options.driverName == "GPKG" and can_insert_by_sql(table)
    features = () if by_sql else table.features(monitor)
    with write_through_memory(path, options.driverName) as in_memory:
        writer = QgsVectorFileWriter.create(
            in_memory, table.fields, table.wkb_type, table.crs, QgsCoordinateTransformContext(), options
        )
        try:
            if writer.hasError() == QgsVectorFileWriter.WriterError.ErrAttributeCreationFailed:
                raise PlanningError(tr("“{name}” cannot hold these fields. End the name with .gpkg.", name=path.name))
            if writer.hasError() or not all(map(writer.addFeature, features)) or not writer.flushBuffer():
                raise make_write_error(Path(path.name), writer.errorMessage())
        finally:
            del writer  # closes the file
    if by_sql:
        insert_rows(table, path, monitor)
    if decimals:
        _declare_numbers(path.with_suffix(".dbf"), decimals)
    return notices


def flatten_column(column: Column, keep_bytes: bool = False) -> Column:
    """Converts lists and maps to JSON, and bytes to hex unless `keep_bytes`, since few formats can hold them."""
    if is_binary(column.field) and not keep_bytes:
        return Column.of(column.name, str, [bytes(value).hex() if value else None for value in column.values])
    if not is_nested(column.field):
        return column
    texts = [None if value is None else json.dumps(value, ensure_ascii=False, default=str) for value in column.values]
    return Column.of(column.name, str, texts)


def _escape_column(column: Column, guard: Callable[[Any], Any]) -> Column:
    return Column(column.field, list(map(guard, column.values))).with_name(guard(column.name))


def _make_names_unique(columns: list[Column]) -> list[Column]:
    """Renames columns whose names differ only in case, since SQLite does not tell "D" from "d"."""
    taken: set[str] = set()
    return [column.with_name(claim_unused_name(column.name, taken)) for column in columns]


def can_insert_by_sql(table: FeatureTable) -> bool:
    """Tells whether the table has only flat points, numbers and texts, which need no converting."""
    point = QgsWkbTypes.Type.Point
    return (
        table.wkb_type == point
        and len(table.columns) <= _MOST_COLUMNS
        and all(map(_has_plain_values, table.columns))
        and all(geometry.wkbType() == point or geometry.isNull() for geometry in table.geometries)
    )


def _has_plain_values(column: Column) -> bool:
    kind = get_value_type(column.field)
    return kind is not None and set(map(type, column.values)) <= {kind, type(None)}


def insert_rows(table: FeatureTable, path: Path, monitor: Monitor) -> None:
    """Fills the empty table "layer", which has the table's fields and no spatial index."""
    statement = _INSERT.format(placeholders=", ?" * len(table.columns))
    try:
        with closing(sqlite3.connect(path)) as database, database:
            (crs,) = database.execute("SELECT srs_id FROM gpkg_geometry_columns").fetchone()
            # Version 1, little-endian and with no envelope; the second has the flag of an empty shape.
            headers = [struct.pack("<2sBBi", b"GP", 0, flags, crs) for flags in (0x01, 0x11)]
            shapes = (
                None if shape.isNull() else headers[shape.isEmpty()] + shape.asWkb().data()
                for shape in table.geometries
            )
            rows = zip(shapes, *(column.values for column in table.columns))
            for done in range(0, len(table.geometries), _CHUNK):
                monitor.report(done / len(table.geometries))
                database.executemany(statement, islice(rows, _CHUNK))
    except sqlite3.Error as error:
        raise make_write_error(Path(path.name), error) from error


def fit_shapefile(columns: list[Column]) -> tuple[list[Column], list[Notice]]:
    """Returns the columns with names that fit, and notices of the names and texts that are shortened."""
    columns = [convert_long_numbers(column) for column in columns]  # a wide number would be read back as a float
    taken: set[str] = set()
    names: dict[int, str] = {}
    for index, column in enumerate(columns):
        if len(column.name.encode()) <= _NAME_BYTES and column.name.casefold() not in taken:
            names[index] = column.name
            taken.add(column.name.casefold())
    for index, column in enumerate(columns):
        if index not in names:
            names[index] = _shorten_name(column.name, taken)
            taken.add(names[index].casefold())
    notices = []
    renamed = [f"{column.name} → {names[index]}" for index, column in enumerate(columns) if column.name != names[index]]
    if renamed:
        notices.append(
            Notice.of(
                "field_names_shortened",
                "Field names shortened for the shapefile: {names}.",
                Level.INFO,
                names="; ".join(renamed),
            )
        )
    long = [column.name for column in columns if any(_is_too_long(value) for value in column.values)]
    if long:
        notices.append(
            Notice.of(
                "texts_shortened",
                "A shapefile cuts texts at 254 bytes, which shortens some in: {names}. A GeoPackage keeps them whole.",
                names=", ".join(long),
            )
        )
    return [column.with_name(names[index]) for index, column in enumerate(columns)], notices


def _fit_widths(columns: list[Column]) -> tuple[list[Column], dict[int, int]]:
    """Makes each field as wide as its longest value, and returns the decimals of the real ones by their place.

    Real numbers become their digits, since QGIS's writer would alter the last digit of a field that has a precision.
    """
    fitted, decimals = [], {}
    for place, column in enumerate(columns):
        if get_value_type(column.field) is float:
            column, digits = _spell_numbers(column)
            if digits:
                decimals[place] = digits
        if get_value_type(column.field) is not None:  # dates and flags have a fixed width
            longest = max((len(str(value).encode()) for value in column.values if value is not None), default=0)
            column.field.setLength(min(max(longest, 3 if place in decimals else 1), _TEXT_BYTES))
        fitted.append(column)
    return fitted, decimals


def _spell_numbers(column: Column) -> tuple[Column, int]:
    """Returns the numbers as aligned texts, and their decimals. These are 0 if no field of numbers is wide enough."""
    numbers = {0, *column.values} - {None}
    parts = [np.format_float_positional(float(value), trim="0").partition(".") for value in numbers]
    whole, decimals = (max(len(part[side]) for part in parts) for side in (0, 2))
    width = whole + 1 + decimals
    spec, decimals = (f"{width}.{decimals}f", decimals) if width <= _TEXT_BYTES else ("", 0)
    texts = [None if value is None else format(value, spec) for value in column.values]
    return Column.of(column.name, str, texts), decimals


def _declare_numbers(dbf: Path, decimals: dict[int, int]) -> None:
    """Gives these text fields the type of numbers, which a dBASE file holds as the same digits."""
    with dbf.open("r+b") as file:
        for place, digits in decimals.items():
            for offset, byte in ((_DBF_TYPE, ord("N")), (_DBF_DECIMALS, digits)):
                file.seek(_DBF_FIELD * (place + 1) + offset)
                file.write(bytes([byte]))


def _is_too_long(value: object) -> bool:
    return isinstance(value, str) and len(value.encode()) > _TEXT_BYTES


def _shorten_name(name: str, taken: set[str]) -> str:
    """Makes an unused name of at most 10 bytes, in Latin letters because a Cyrillic one takes two.

    A short ending is kept: diameter_mm must not become diameter_m.
    """
    words = re.findall(r"[a-z0-9]+", name.lower().translate(RUSSIAN_IN_LATIN)) or ["field"]
    ending = "_" + words.pop() if len(words) > 1 and (len(words[-1]) <= 2 or words[-1].isdigit()) else ""
    ending, attempt = ending[:5], 1
    while True:
        tail = (str(attempt) if attempt > 1 else "") + ending
        short = "_".join(words)[: _NAME_BYTES - len(tail)].rstrip("_") + tail
        if short not in taken:
            return short
        attempt += 1
