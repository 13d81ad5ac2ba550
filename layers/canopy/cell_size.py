"""Measures a raster's cells in metres on the ground, whatever its CRS."""

from __future__ import annotations

import math

from qgis.core import QgsCoordinateTransformContext, QgsCsException, QgsDistanceArea, QgsPointXY, QgsUnitTypes

from ...core import PlanningError
from ...core.basics.notice import Level, Notice
from ...core.canopy.grid import Grid
from ...i18n import tr
from ..basics.raster import Raster

_FINEST, _COARSE, _COARSEST = 0.002, 1.2, 5.0  # m
_TRUE_TO_SCALE = 0.02
_MOST_CELLS, _LONGEST_SIDE = 5 * 10**9, 250_000


def metres_in_map_unit(raster: Raster) -> float:
    if not raster.crs.isValid() or raster.crs.mapUnits() == QgsUnitTypes.DistanceUnit.DistanceUnknownUnit:
        return 1.0
    return float(QgsUnitTypes.fromUnitToUnitFactor(raster.crs.mapUnits(), QgsUnitTypes.DistanceUnit.DistanceMeters))


def measured_grid(raster: Raster) -> tuple[Grid, list[Notice]]:
    """Returns the raster's grid, or raises PlanningError if no tree can be seen in such cells, or in so many."""
    if raster.rows * raster.columns > _MOST_CELLS or max(raster.rows, raster.columns) > _LONGEST_SIDE:
        text = tr(
            "“{name}” has {columns} × {rows} cells. The limit is {billions} billion cells, which is {hectares} ha at "
            "10 cm, and {side} along a side. Clip it to the stand, or export it with cells of 0.5 m.",
            name=raster.name,
            columns=raster.columns,
            rows=raster.rows,
            billions=_MOST_CELLS // 10**9,
            hectares=_MOST_CELLS // 10**6,
            side=_LONGEST_SIDE,
        )
        raise PlanningError(text, raster.parameter)
    steps = _step(raster, 1, 0), _step(raster, 0, 1)
    if not all(step >= _FINEST for step in steps):
        text = tr("The coordinates of “{name}” do not fit its CRS. Set the layer's true CRS.", name=raster.name)
        raise PlanningError(text, raster.parameter)
    if max(steps) > _COARSEST:
        text = tr(
            "The raster's cells are {size:.1f} m wide, too coarse to show single trees. Use cells of 1 m or less, or "
            "check the layer's CRS.",
            size=max(steps),
        )
        raise PlanningError(text, raster.parameter)
    notices = []
    if max(steps) > _COARSE:
        notices.append(
            Notice.of(
                "coarse_cells",
                "In cells of {size:.1f} m, neighbouring crowns merge and many trees are missed. "
                "Cells of 0.5 m do best.",
                size=max(steps),
            )
        )
    if not raster.crs.isValid():
        notices.append(
            Notice.of("raster_without_crs", "The raster has no CRS. Its coordinates were taken as metres.", Level.INFO)
        )
    return Grid(raster.rows, raster.columns, *steps), notices


def _step(raster: Raster, down: int, right: int) -> float:
    """The metres from the middle cell to its neighbour, or NaN if it is not on the globe."""
    row, column = raster.rows / 2, raster.columns / 2
    here, there = QgsPointXY(*raster.to_map(row, column)), QgsPointXY(*raster.to_map(row + down, column + right))
    on_map = float(here.distance(there)) * metres_in_map_unit(raster)
    if not raster.crs.isValid() or not raster.crs.ellipsoidAcronym():
        return on_map
    if raster.crs.isGeographic() and (abs(here.y()) > 90 or abs(here.x()) > 360):
        return math.nan
    ruler = QgsDistanceArea()
    ruler.setSourceCrs(raster.crs, QgsCoordinateTransformContext())
    ruler.setEllipsoid(raster.crs.ellipsoidAcronym())
    try:
        on_ground = float(ruler.measureLine(here, there))
    except QgsCsException:
        return on_map
    distorted = on_ground > 0 and abs(on_ground / on_map - 1) > _TRUE_TO_SCALE
    return on_ground if ruler.willUseEllipsoid() and (raster.crs.isGeographic() or distorted) else on_map
