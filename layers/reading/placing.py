"""Makes points from the coordinate columns of a table."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsGeometry,
    QgsWkbTypes,
)

from ...core import PlanningError
from ...core.basics.arrays import Array
from ...core.basics.notice import Level, Notice
from ...core.survey import headers
from ...core.survey.numbers import parse_numbers
from ...core.survey.table import comma_doubt
from ...i18n import tr
from ..basics.rows import Rows
from ..basics.sheet import Column, Sheet, input_columns, point_at
from .coordinates import outside_crs_bounds, refuse_mislabelled, wgs84


@dataclass(frozen=True)
class Placing:
    """Says which columns hold the coordinates, and in what CRS. A column whose name is empty is detected."""

    x_column: str = ""
    y_column: str = ""
    swap: bool = False
    crs: QgsCoordinateReferenceSystem = field(default_factory=QgsCoordinateReferenceSystem)


def point_sheet(table: list[Column], placing: Placing) -> tuple[Sheet, Placing, list[Notice]]:
    """Returns the table with a point for each row, the placing with its guesses filled in, and notices.

    A row with no position gets an empty geometry.
    """
    columns = {column.name: column.values for column in table}
    x_names, y_names = headers.coordinate_candidates(list(columns))
    x_name = _column(placing.x_column, x_names, list(columns), "X")
    y_name = _column(placing.y_column, y_names, list(columns), "Y")
    if x_name == y_name:
        raise PlanningError(tr("X and Y are both “{name}”. Choose two columns.", name=x_name), "Y_COLUMN")
    east, north = (y_name, x_name) if placing.swap else (x_name, y_name)
    numbers = [parse_numbers(columns[name]) for name in (east, north)]
    xy = np.column_stack([axis.values for axis in numbers])
    placed = np.isfinite(xy).all(axis=1)
    if not placed.any():
        raise PlanningError(
            tr("No row has numbers in both “{x}” and “{y}”. Choose the coordinate columns.", x=x_name, y=y_name),
            "X_COLUMN",
        )
    notices = [Notice(tr("Easting from “{east}”, northing from “{north}”.", east=east, north=north), Level.INFO)]
    factors = [headers.metres_per_coordinate(name) for name in (east, north)]
    if not placing.crs.isValid() and factors != [1, 1]:
        xy *= factors
        notices.append(Notice(tr("The coordinates are converted to metres from the unit in their names."), Level.INFO))
    crs, known = placing.crs, xy[placed].clip(-1e12, 1e12)
    if (
        not crs.isValid()
        and headers.names_degrees(east)
        and headers.names_degrees(north)
        and (np.abs(np.median(known, axis=0)) <= 180).all()
    ):
        crs = wgs84()
        notices.append(Notice(tr("Longitude and latitude are taken as WGS 84."), Level.INFO))
    if not placed.all():
        notices.append(Notice(tr("Rows with no position, which will be skipped: {count}.", count=int((~placed).sum()))))
    notices += [comma_doubt(axis.doubtful) for axis in numbers if axis.doubtful][:1]
    notices += _doubts(known, crs, placing.swap)
    points = [point_at(*point) if there else QgsGeometry() for point, there in zip(xy.tolist(), placed)]
    return Sheet(table, points, QgsWkbTypes.Type.Point, crs), Placing(x_name, y_name, placing.swap, crs), notices


def with_points(rows: Rows) -> tuple[Rows, list[Notice]]:
    """Adds points to a table that was loaded without geometry, from the coordinate columns that it detects."""
    try:
        sheet, _, notices = point_sheet(input_columns(rows, range(len(rows))), Placing(crs=rows.crs))
    except PlanningError:
        raise PlanningError(
            tr(
                "“{layer}” has no points, and its X and Y columns are not clear. "
                "Use “Open survey table…”, or the algorithm “Import a survey table”.",
                layer=rows.name,
            ),
            "INPUT",
        ) from None
    placed = replace(rows, geometries=list(sheet.geometries), wkb_type=sheet.wkb_type, crs=sheet.crs)
    return placed, [notice for notice in notices if not notice.parameter]  # those name the import's parameters


def _column(chosen: str, candidates: list[str], names: list[str], axis: str) -> str:
    if chosen:
        candidates = (
            [chosen] if chosen in names else [name for name in names if headers.words(name) == headers.words(chosen)]
        )
    if len(candidates) != 1:
        text = tr(
            "It is not clear which column is {axis}. Choose among: {names}.",
            axis=axis,
            names="; ".join(candidates or names),
        )
        raise PlanningError(text, f"{axis}_COLUMN")
    return candidates[0]


def _doubts(xy: Array, crs: QgsCoordinateReferenceSystem, swapped: bool) -> list[Notice]:
    try:
        refuse_mislabelled(xy, crs)
    except PlanningError as error:
        return [Notice(str(error), parameter="CRS")]
    x, y = np.median(xy, axis=0)
    if not crs.isValid() and not swapped and min(abs(x), abs(y)) > 10_000:
        text = tr("In surveyors' local grids X is often the northing. If so, swap X and Y, or the map is mirrored.")
        return [Notice(text, Level.INFO, "SWAP_XY")]
    return outside_crs_bounds(xy, crs)
