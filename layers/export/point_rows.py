"""Puts plain points into a new GeoPackage with SQL, several times faster than feature by feature."""

from __future__ import annotations

import sqlite3
import struct
from contextlib import closing
from itertools import islice
from pathlib import Path

from qgis.core import QgsWkbTypes

from ...core.basics.monitor import Monitor
from ..basics.compat import plain_kind
from ..basics.feature_table import Column, FeatureTable
from ..basics.staging import cannot_write

_MOST_COLUMNS = 900  # older SQLite binds at most 999 values
_CHUNK = 1000
_INSERT = "INSERT INTO layer VALUES (NULL, ?{placeholders})"  # names and values never enter the text


def is_plain(sheet: FeatureTable) -> bool:
    """Tells whether the sheet has only flat points, numbers and texts, which need no converting."""
    point = QgsWkbTypes.Type.Point
    return (
        sheet.wkb_type == point
        and len(sheet.columns) <= _MOST_COLUMNS
        and all(map(_needs_no_converting, sheet.columns))
        and all(geometry.wkbType() == point or geometry.isNull() for geometry in sheet.geometries)
    )


def _needs_no_converting(column: Column) -> bool:
    kind = plain_kind(column.field)
    return kind is not None and set(map(type, column.values)) <= {kind, type(None)}


def insert_rows(sheet: FeatureTable, path: Path, monitor: Monitor) -> None:
    """Fills the empty table "layer", which has the sheet's fields and no spatial index."""
    statement = _INSERT.format(placeholders=", ?" * len(sheet.columns))
    try:
        with closing(sqlite3.connect(path)) as database, database:
            (crs,) = database.execute("SELECT srs_id FROM gpkg_geometry_columns").fetchone()
            # Version 1, little-endian and with no envelope; the second has the flag of an empty shape.
            headers = [struct.pack("<2sBBi", b"GP", 0, flags, crs) for flags in (0x01, 0x11)]
            shapes = (
                None if shape.isNull() else headers[shape.isEmpty()] + shape.asWkb().data()
                for shape in sheet.geometries
            )
            rows = zip(shapes, *(column.values for column in sheet.columns))
            for done in range(0, len(sheet.geometries), _CHUNK):
                monitor.report(done / len(sheet.geometries))
                database.executemany(statement, islice(rows, _CHUNK))
    except sqlite3.Error as error:
        raise cannot_write(Path(path.name), error) from error
