"""Opens the user's own tables: the thinning guide, sample trees, volumes and prices."""

from __future__ import annotations

import shutil
import zipfile
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Callable, TypeVar

import numpy as np
from osgeo import gdal, ogr
from qgis.core import QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsCsException

from ...assets import RESOURCES
from ...core import Guide, PlanningError, Prices, SampleTrees
from ...core.basics.arrays import Array
from ...core.basics.notice import Notice
from ...core.survey.axes import are_named_degrees, choose_coordinate_columns
from ...core.survey.positions import are_like_degrees
from ...core.text import headers
from ...core.text.columns import Columns
from ...core.timber.guide_table import is_guide_header, parse_guide
from ...core.timber.table_parsers import (
    is_price_header,
    is_volume_header,
    parse_prices,
    parse_sample_trees,
    parse_volume_table,
)
from ...core.timber.volumes import VolumeTable
from ...i18n import tr
from ..basics.datasets import closing_dataset, open_dataset, raise_gdal_errors
from ..basics.locations import DataLocation
from ..basics.rows import Rows
from ..basics.staging import Staging
from ..options import all_options
from .coordinates import check_datum_shift, make_wgs84, transform_points
from .table_file import Dialect, read_table_file

Value = TypeVar("Value")
EXAMPLES = {"GUIDE": RESOURCES / "guide_example.csv", "PRICES": RESOURCES / "prices_example.csv"}
_LAYER_FILES = (".gpkg", ".shp", ".dbf", ".geojson")
_HEADER_TESTS = {"VOLUME_TABLE": is_volume_header, "PRICES": is_price_header, "GUIDE": is_guide_header}
_MOST_ROWS, _MOST_MEGABYTES = 100_000, 10


def save_example(option: str, path: str, inputs: Iterable[DataLocation] = ()) -> None:
    """Writes the example for this option to `path`, for the user to fill in."""
    with Staging(inputs) as staging:
        shutil.copyfile(EXAMPLES[option], staging.path_for(path))


def read_volume_table(path: str) -> tuple[VolumeTable, list[Notice]]:
    return _read_user_table("VOLUME_TABLE", path, parse_volume_table)


def _read_user_table(option: str, path: str, interpret: Callable[[Columns], Value]) -> tuple[Value, list[Notice]]:
    """Opens the file and has `interpret` read its columns. Any error names the table and its option."""
    label = all_options()[option].label
    try:
        columns, notices = _read_columns(path, _HEADER_TESTS.get(option))
        return interpret(columns), [replace(each, text=f"{label}: {each.text}", parameter=option) for each in notices]
    except PlanningError as error:
        raise PlanningError(f"{label}: {error}", option) from None


def has_height_classes(path: str) -> bool:
    """Tells whether the file is a volume table by height class. It is read again only once it has changed."""
    try:
        return bool(path) and _has_height_classes(path, Path(path).stat().st_mtime_ns)
    except OSError:
        return False


@lru_cache(maxsize=4)
def _has_height_classes(path: str, _changed: int) -> bool:
    try:
        return bool(read_volume_table(path)[0].by_class)
    except PlanningError:
        return False


def _read_columns(path: str, is_header: Callable[[list[str]], bool] | None) -> tuple[Columns, list[Notice]]:
    if Path(path).suffix.lower() in _LAYER_FILES and Path(path).is_file():
        with raise_gdal_errors(), closing_dataset(open_dataset(path, gdal.OF_VECTOR)) as source:
            if source is not None:
                return _read_layer_columns(source), []
    if _is_too_large(Path(path)):
        raise _make_too_large_error()
    table = read_table_file(path, Dialect(), is_header=is_header)
    cells = {column.name: column.values for column in table.columns}
    if is_header and table.unnamed_group:
        groups = cells.pop(table.unnamed_group)
        cells = cells if headers.find_species_field(list(cells)) else {**cells, "species": groups}
    return Columns.of(cells, table.lines), [each for each in table.notices if each.kind == "sheets_with_tables"]


def _read_layer_columns(source: gdal.Dataset) -> Columns:
    if source.GetLayerCount() == 1 and source.GetLayer().GetFeatureCount() > _MOST_ROWS:
        raise _make_too_large_error()
    rows = [feature.items() for feature in source.GetLayer()] if source.GetLayerCount() == 1 else []
    if not rows or not rows[0]:
        raise PlanningError(tr("The file must hold one table with rows. Export that table as CSV."))
    return Columns.of({name: [row[name] for row in rows] for name in rows[0]})


@dataclass(frozen=True, eq=False)
class SampleTable:
    """The usable rows of the user's table of sample trees."""

    trees: SampleTrees
    map_xy: Array  # in the CRS of the layer of trees; NaN where unknown
    lines: Array
    notices: list[Notice]


def read_sample_trees(path: str, tops: Rows | None) -> SampleTable:
    """Reads the sample trees, and their positions too if there are `tops` to pair them with."""

    def interpret(columns: Columns) -> SampleTable:
        xy = np.full((len(columns.cells(columns.names[0])), 2), np.nan)
        shifted: list[Notice] = []
        if tops is not None:
            xy, crs = _read_layer_points(path) or _read_coordinates(columns) or (xy, tops.crs)
            xy, shifted = _transform_to_tops(tops, xy, crs, Path(path).name)
        trees, rows, notices = parse_sample_trees(columns, np.isfinite(xy).all(axis=1))
        return SampleTable(trees, xy[rows], np.array([columns.line(row) for row in rows], int), notices + shifted)

    return _read_user_table("SAMPLE_TREES", path, interpret)[0]


def _read_layer_points(path: str) -> tuple[Array, QgsCoordinateReferenceSystem] | None:
    """The position of each row of a point file, and their CRS. None for a plain table."""
    if Path(path).suffix.lower() not in _LAYER_FILES:
        return None
    with raise_gdal_errors(), closing_dataset(open_dataset(path, gdal.OF_VECTOR)) as source:
        if source is None:
            return None
        xy = np.array([_find_centroid(feature.GetGeometryRef()) for feature in source.GetLayer()])
        reference = source.GetLayer().GetSpatialRef()
        wkt = reference.ExportToWkt() if reference and "undefined" not in (reference.GetName() or "").lower() else ""
    return (xy, QgsCoordinateReferenceSystem.fromWkt(wkt)) if np.isfinite(xy).any() else None


def _find_centroid(geometry: ogr.Geometry | None) -> tuple[float, float]:
    if geometry is None or geometry.IsEmpty():
        return np.nan, np.nan
    centre = geometry.Centroid()
    return centre.GetX(), centre.GetY()


def _read_coordinates(columns: Columns) -> tuple[Array, QgsCoordinateReferenceSystem] | None:
    """The positions in a table's columns. They have no CRS of their own unless they are longitude and latitude."""
    pair = choose_coordinate_columns(columns)
    if pair is None:
        return None
    xy = np.column_stack([columns.numbers(name) for name in pair])
    placed = xy[np.isfinite(xy).all(axis=1)]
    if len(placed) == 0:
        return None
    return xy, make_wgs84() if are_named_degrees(pair, placed) else QgsCoordinateReferenceSystem()


def _transform_to_tops(
    tops: Rows, xy: Array, crs: QgsCoordinateReferenceSystem, name: str
) -> tuple[Array, list[Notice]]:
    placed = np.flatnonzero(np.isfinite(xy).all(axis=1))
    if not crs.isValid() and not tops.crs.isGeographic() and len(placed) and are_like_degrees(xy[placed]):
        crs = make_wgs84()
    if not crs.isValid() or not tops.crs.isValid() or crs == tops.crs:
        return xy, []
    transform, found = QgsCoordinateTransform(crs, tops.crs, tops.transform_context), np.full(xy.shape, np.nan)
    for row in placed:
        with suppress(QgsCsException):  # one slip of the pen must not cost the others their positions
            found[row] = transform_points(xy[[row]], transform)[0]
    return found, check_datum_shift(transform, xy, name)


def _is_too_large(path: Path) -> bool:
    """Judges a text file or a workbook before it is read. Why a file cannot be read at all is for the reader to say."""
    most = _MOST_MEGABYTES * 2**20
    with suppress(OSError, zipfile.BadZipFile):
        if path.stat().st_size > most:
            return True
        if zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as book:
                # Its markup takes several times the room of the same table as text.
                return sum(part.file_size for part in book.infolist() if part.filename.endswith(".xml")) > 2 * most
        data = path.read_bytes()
        return path.suffix.lower() != ".xls" and max(data.count(b"\n"), data.count(b"\r")) > _MOST_ROWS + 1
    return False


def _make_too_large_error() -> PlanningError:
    return PlanningError(
        tr(
            "The table has over {rows} rows or {megabytes} MB. Check that it is the right file, or shorten it.",
            rows=_MOST_ROWS,
            megabytes=_MOST_MEGABYTES,
        )
    )


def read_guide(path: str) -> tuple[Guide, list[Notice]]:
    """Reads the thinning guide. It warns if the example's made-up figures are still there."""
    guide, notices = _read_user_table("GUIDE", path, parse_guide)
    example, _ = _read_user_table("GUIDE", str(EXAMPLES["GUIDE"]), parse_guide)
    notice = Notice.of(
        "example_guide", "The thinning guide still holds the example's made-up figures. Replace them with your own."
    )
    return guide, [*notices, notice] if set(guide.curves) & set(example.curves) else notices


def read_prices(path: str) -> tuple[Prices, list[Notice]]:
    """Reads a table of prices. It warns if the example's made-up figures are still there."""
    prices, notices = _read_user_table("PRICES", path, parse_prices)
    example, _ = _read_user_table("PRICES", str(EXAMPLES["PRICES"]), parse_prices)
    notice = Notice.of("example_prices", "The prices are still the example's made-up ones. Replace them with your own.")
    is_example = any(example.steps.get(key) == own for key, own in prices.steps.items())
    return prices, [*notices, notice] if is_example else notices
