"""Adds or replaces single layers of a GeoPackage, in a transaction. The file itself stays, so it may be open."""

from __future__ import annotations

import contextlib
import errno
import os
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from osgeo import gdal, ogr

from .datasets import close_dataset, closing_dataset, open_dataset, raise_gdal_errors, require_success

STYLE_NAME = "thinning_planner"
_COMMIT_ROOM = 2**16  # bytes: for the pages that GDAL changes only as it commits
_STYLES = "layer_styles"
_SIGNATURE = "Thinning Planner: "  # begins the description of each layer that the plugin writes


@dataclass(frozen=True)
class DatabaseTable:
    """A table or a view of a database. It has `fields` only if it is a vector layer."""

    name: str
    fields: frozenset[str] | None = None
    role: str = ""  # what the plugin wrote into it, if it did
    is_view: bool = False


def list_tables(path: Path) -> list[DatabaseTable] | None:
    """Lists a GeoPackage's or SQLite file's tables, with the layers first and in order. None if it is neither."""
    if not path.is_file():
        return None
    try:
        with raise_gdal_errors(), closing_dataset(_open_for_listing(path)) as dataset:
            if dataset is None:
                return None
            kinds = dict(_run_sql(dataset, "SELECT name, type FROM sqlite_master"))
            notes = (
                dict(_run_sql(dataset, "SELECT table_name, description FROM gpkg_contents"))
                if "gpkg_contents" in kinds
                else {}
            )
            layers = {
                layer.GetName(): frozenset(field.GetName() for field in layer.schema) for layer in _list_layers(dataset)
            }
    except OSError:
        return None
    for name in (_STYLES, "qgis_projects"):
        layers.pop(name, None)
    return [
        DatabaseTable(
            name, layers.get(name), (notes.get(name) or "").partition(_SIGNATURE)[2], kinds.get(name) == "view"
        )
        for name in {**layers, **kinds}
    ]


def can_take_over(staged: Path, name: str) -> bool:
    """Tells whether a staged GeoPackage can itself become the new file, with its layer under this name."""
    tables = {table.name.casefold() for table in list_tables(staged) or []}
    # QGIS may still hold a file open that it has saved a style in. GDAL renames layers from 3.5 on.
    return hasattr(ogr.Layer, "Rename") and not tables & {_STYLES, name.casefold()}


class Transaction:
    """Changes to one GeoPackage, which nobody sees until `commit`. Every failure is an OSError."""

    def __init__(self, path: Path) -> None:
        """Opens the GeoPackage, or creates it if there is no such file."""
        self._dataset: Any = None
        self._path, self._pending = path, False
        try:
            with raise_gdal_errors():
                if path.exists():
                    _require_size_allowed(path.stat().st_size)
                    self._dataset = _open_database(path, gdal.OF_VECTOR | gdal.OF_UPDATE)
                else:
                    self._dataset = gdal.GetDriverByName("GPKG").Create(str(path), 0, 0, 0, gdal.GDT_Unknown)
                require_success(self._dataset is not None and self._dataset.StartTransaction() == ogr.OGRERR_NONE)
        except OSError:
            self.close()
            raise
        self._pending = True

    @raise_gdal_errors()
    def copy_layer(self, staged: Path, name: str, role: str) -> None:
        """Copies the layer of the GeoPackage `staged` and its style in, in place of any layer of that name."""
        with closing_dataset(_open_database(staged, gdal.OF_VECTOR)) as source:
            dataset = self._dataset
            require_success(source is not None)
            layer = source.GetLayer(0)
            # A project may know a layer by its index, which follows the order of these rows.
            contents = _run_sql(dataset, "SELECT rowid + 0 FROM gpkg_contents WHERE table_name = ?", name)
            columns = _run_sql(dataset, "SELECT rowid + 0 FROM gpkg_geometry_columns WHERE table_name = ?", name)
            names = [each.GetName() for each in _list_layers(dataset)]
            if name in names:
                require_success(dataset.DeleteLayer(names.index(name)) == ogr.OGRERR_NONE)
            options = [
                f"FID={layer.GetFIDColumn()}",
                f"GEOMETRY_NAME={layer.GetGeometryColumn() or 'geom'}",
                f"DESCRIPTION={_SIGNATURE}{role}",
            ]
            # Not CopyLayer, which insists on a transaction of its own.
            _copy_rows(layer, self._create_like(layer, name, options))
            for (row,) in contents:
                _run_sql(dataset, "UPDATE gpkg_contents SET rowid = ? WHERE table_name = ?", row, name)
            for (row,) in columns:
                _run_sql(dataset, "UPDATE gpkg_geometry_columns SET rowid = ? WHERE table_name = ?", row, name)
            self._put_style(source.GetLayerByName(_STYLES), name)

    @raise_gdal_errors()
    def take_over(self, name: str, role: str) -> None:
        """Names, signs and indexes the one layer of a staged GeoPackage, which is much quicker than copying it."""
        dataset, layer = self._dataset, self._dataset.GetLayer(0)
        geometry = layer.GetGeometryColumn()
        require_success(layer.Rename(name) == ogr.OGRERR_NONE)
        _run_sql(dataset, "UPDATE gpkg_contents SET description = ? WHERE table_name = ?", _SIGNATURE + role, name)
        layer.GetFeatureCount()  # GDAL stores the count and the extent once it is asked for them
        if geometry:
            layer.GetExtent(can_return_null=True)
            require_success(_run_sql(dataset, "SELECT CreateSpatialIndex(?, ?)", name, geometry) == [(1,)])

    @raise_gdal_errors()
    def measure_growth(self) -> int:
        """Returns the bytes by which committing will lengthen the file."""
        ((size,),) = _run_sql(self._dataset, "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size")
        return max(int(size) - self._path.stat().st_size, 0)

    def require_room(self, growth: int) -> None:
        """Raises unless the disk can take so many more bytes, and the file its own part of them."""
        _require_size_allowed(self._path.stat().st_size + self.measure_growth())
        disk = shutil.disk_usage(self._path.parent)
        if disk.total and disk.free < growth + _COMMIT_ROOM:  # some network drives give no figures
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    @raise_gdal_errors()
    def commit(self) -> None:
        require_success(self._dataset.CommitTransaction() == ogr.OGRERR_NONE)
        self._pending = False

    def close(self) -> None:
        """Rolls back whatever was not committed, and closes the file."""
        if self._pending:
            self._pending = False
            with contextlib.suppress(OSError), raise_gdal_errors():
                self._dataset.RollbackTransaction()
        with contextlib.suppress(OSError), raise_gdal_errors():
            try:
                close_dataset(self._dataset)
            finally:
                self._dataset = None

    def _put_style(self, new: Any, name: str) -> None:
        """Replaces the plugin's style, which holds the record of the old rows. The user's own styles stay."""
        dataset = self._dataset
        styles = dataset.GetLayerByName(_STYLES)
        if styles is not None:
            _run_sql(dataset, "DELETE FROM layer_styles WHERE f_table_name = ? AND styleName = ?", name, STYLE_NAME)
        if new is None:
            return
        if styles is None:
            styles = self._create_like(new, _STYLES, ["FID=id"])
        else:
            _run_sql(dataset, "UPDATE layer_styles SET useAsDefault = 0 WHERE f_table_name = ?", name)
        _copy_rows(new, styles, f_table_name=name)

    def _create_like(self, model: Any, name: str, options: list[str]) -> Any:
        layer = self._dataset.CreateLayer(name, model.GetSpatialRef(), model.GetGeomType(), options)
        require_success(
            layer is not None and all(layer.CreateField(field) == ogr.OGRERR_NONE for field in model.schema)
        )
        return layer


def _require_size_allowed(size: int) -> None:
    """Raises if the system limits files to less. Beyond that limit SQLite could not even roll back."""
    if sys.platform != "win32":
        import resource

        limit = resource.getrlimit(resource.RLIMIT_FSIZE)[0]
        if limit != resource.RLIM_INFINITY and size > limit:
            raise OSError(errno.EFBIG, os.strerror(errno.EFBIG))


def _copy_rows(source: Any, layer: Any, **changes: str) -> None:
    definition = layer.GetLayerDefn()
    columns = [definition.GetFieldIndex(field.GetName()) for field in source.schema]
    for old in source:
        row = ogr.Feature(definition)
        row.SetFromWithMap(old, True, columns)
        for field, value in changes.items():
            row.SetField(field, value)
        require_success(layer.CreateFeature(row) == ogr.OGRERR_NONE)
    require_success(layer.SyncToDisk() == ogr.OGRERR_NONE)


def _open_database(path: Path, flags: int) -> Any:
    return open_dataset(path, flags, ["GPKG", "SQLite"])


def _open_for_listing(path: Path) -> Any:
    dataset = _open_database(path, gdal.OF_VECTOR | gdal.OF_RASTER)
    # In update mode, a GeoPackage that holds no vector layer opens too.
    return _open_database(path, gdal.OF_VECTOR | gdal.OF_UPDATE) if dataset is None else dataset


def _list_layers(dataset: Any) -> list[Any]:
    return [dataset.GetLayer(index) for index in range(dataset.GetLayerCount())]


def _run_sql(dataset: Any, statement: str, *values: str | int) -> list[Any]:
    """Runs SQL and returns its rows. GDAL binds no values, so each ? is replaced by a quoted one."""
    quoted = ["'" + str(value).replace("'", "''") + "'" for value in values]
    gdal.ErrorReset()
    found = dataset.ExecuteSQL("".join(part + value for part, value in zip(statement.split("?"), [*quoted, ""])))
    if found is None:
        require_success(gdal.GetLastErrorType() < gdal.CE_Failure)
        return []
    try:
        return [tuple(map(row.GetField, range(row.GetFieldCount()))) for row in found]
    finally:
        dataset.ReleaseResultSet(found)
