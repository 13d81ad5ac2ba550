"""Finds the position of each row of a layer of trees, or why it has none."""

from __future__ import annotations

import math
from dataclasses import replace
from itertools import compress

import numpy as np
from qgis.core import QgsDistanceArea, QgsWkbTypes

from ...core import PlanningError, Reason
from ...core.basics.arrays import Array
from ...core.basics.monitor import Monitor
from ...core.basics.notice import Notice
from ...core.survey.axes import choose_coordinate_columns
from ...core.survey.crowns import WIDEST_CROWN
from ...core.survey.positions import mask_far_positions
from ...core.text import headers
from ...core.text.columns import Columns
from ...core.text.units import Length
from ...i18n import tr
from ..basics.feature_table import copy_input_columns
from ..basics.rows import Rows
from .coordinates import measure_crs_unit, refuse_mislabelled_crs
from .table_positions import Placing, build_point_table

_FLAT_POINT = b"\x01\x01\x00\x00\x00"  # how its little-endian WKB begins


def locate_rows(rows: Rows, monitor: Monitor) -> tuple[Rows, Array, Array, list[Notice]]:
    """Returns the rows with geometries, each one's position in their CRS, its skip reason or "", and notices."""
    kinds = QgsWkbTypes.GeometryType
    if QgsWkbTypes.geometryType(rows.wkb_type) == kinds.PolygonGeometry and len(rows):
        rows = _convert_crowns_to_points(rows, monitor)
    if QgsWkbTypes.geometryType(rows.wkb_type) in (kinds.LineGeometry, kinds.PolygonGeometry):
        text = tr(
            "“{layer}” holds lines or polygons that are no crowns. Choose a layer with one point for each tree.",
            layer=rows.name,
        )
        raise PlanningError(text, "INPUT")
    if len(rows) == 0:
        text = tr("“{layer}” has no trees to read. Check its filter and the selection.", layer=rows.name)
        raise PlanningError(text, "INPUT")
    rows, notices = _add_points(rows) if rows.wkb_type == QgsWkbTypes.Type.NoGeometry else (rows, [])
    return (rows, *_read_checked_positions(rows, monitor), notices)


def _convert_crowns_to_points(rows: Rows, monitor: Monitor) -> Rows:
    """Puts a point at the centre of each crown. Polygons too large for crowns, or too few, stay as they are."""
    ruler, crowns, points = QgsDistanceArea(), [], []
    if rows.crs.isGeographic():
        ruler.setSourceCrs(rows.crs, rows.transform_context)
        ruler.setEllipsoid("EPSG:7030")
    factor = 1.0 if rows.crs.isGeographic() else measure_crs_unit(rows.crs)
    for geometry in rows.geometries:
        monitor.check()
        crowns.append(2 * factor * math.sqrt(abs(ruler.measureArea(geometry)) / math.pi))
        points.append(geometry.centroid())
    if len(rows) < 3 or np.median(crowns) > WIDEST_CROWN:
        return rows
    return replace(rows, geometries=points, wkb_type=QgsWkbTypes.Type.Point, crowns=crowns)


def _add_points(rows: Rows) -> tuple[Rows, list[Notice]]:
    """Adds points to a table that was loaded without geometry, from the columns that it detects."""
    try:
        table, _, notices = build_point_table(copy_input_columns(rows, range(len(rows))), Placing(crs=rows.crs))
    except PlanningError:
        text = tr(
            "“{layer}” has no points, and its X and Y columns are not clear. "
            "Use “Open table or raster…”, or the algorithm “Import a survey table”.",
            layer=rows.name,
        )
        raise PlanningError(text, "INPUT") from None
    placed = replace(rows, geometries=list(table.geometries), wkb_type=table.wkb_type, crs=table.crs)
    # The parameters that they name are the import's.
    told = [each for each in notices if each.parameter in ("", "AZIMUTH_UNIT") or each.kind == "position_column"]
    return placed, [replace(notice, parameter="") for notice in told]


def _read_flat_points(rows: Rows) -> Array:
    """The position of each row, read in bulk if the layer is one of flat points. It is NaN for any other shape."""
    xy = np.full((len(rows), 2), np.nan)
    if rows.wkb_type == QgsWkbTypes.Type.Point:
        shapes = [geometry.asWkb().data() for geometry in rows.geometries]
        flat = [shape.startswith(_FLAT_POINT) for shape in shapes]
        xy[flat] = np.frombuffer(b"".join(compress(shapes, flat)), [("head", "V5"), ("xy", "<f8", 2)])["xy"]
        xy[np.isnan(xy).any(axis=1)] = np.nan
    return xy


def read_positions(rows: Rows, monitor: Monitor) -> tuple[Array, Array]:
    """Returns each row's position in the layer's CRS, and why it has none or "". Nothing is refused."""
    xy, skip_reason = _read_flat_points(rows), np.full(len(rows), "", object)
    for done, row in enumerate(np.flatnonzero(np.isnan(xy[:, 0])).tolist()):
        if done % 5000 == 0:
            monitor.check()
        geometry = rows.geometries[row]
        count = 0 if geometry.isEmpty() else geometry.constGet().nCoordinates()
        if count == 1:
            point = geometry.vertexAt(0)
            xy[row] = point.x(), point.y()
        elif count:
            skip_reason[row] = Reason.SEVERAL_POSITIONS.value
    skip_reason[~np.isfinite(xy).all(axis=1) & (skip_reason == "")] = Reason.NO_POSITION.value
    return xy, skip_reason


def _read_checked_positions(rows: Rows, monitor: Monitor) -> tuple[Array, Array]:
    """Also skips the rows that lie far off, and refuses a layer with no point or with a wrong CRS."""
    xy, skip_reason = read_positions(rows, monitor)
    placed = skip_reason == ""
    if not placed.any():
        raise PlanningError(
            tr("No row of “{layer}” has a single point. Choose a layer with one point for each tree.", layer=rows.name),
            "INPUT",
        )
    # No-data codes such as 1e308 would overflow every distance.
    bounded = xy[placed].clip(-1e12, 1e12)
    refuse_mislabelled_crs(bounded, rows.crs)
    far = mask_far_positions(bounded * measure_crs_unit(rows.crs))
    skip_reason[np.flatnonzero(placed)[far]] = Reason.FAR_POSITION.value
    return xy, skip_reason


def find_stated_grid_factor(columns: Columns, xy: Array, chosen: Length) -> float | None:
    """The metres in the unit of a grid with no CRS, as chosen or as its columns are named; None if neither says.

    The import has already converted columns that name their unit, while QGIS's own leaves them as they are.
    """
    pair = (
        choose_coordinate_columns(columns)
        if any(headers.find_unit_word(x) for _, x, _ in headers.list_coordinate_pairs(columns.names))
        else None
    )
    distances = [] if headers.list_coordinate_pairs(columns.names) else headers.list_polar_fields(columns.names)[1]
    name = pair[0] if pair else next(iter(distances), "")
    if headers.find_unit_word(name) in ("", "inch"):
        return chosen.metres if chosen else None
    named = headers.parse_coordinate_factor(name)
    as_typed = bool(pair) and any(np.allclose(columns.numbers(name), axis, equal_nan=True, atol=0.01) for axis in xy.T)
    wanted = chosen.metres if chosen else named
    return wanted if as_typed else wanted / named
