"""Finds the tree tops in a canopy raster, and measures the height of a top that the user places."""

from __future__ import annotations

import math
from array import array
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from osgeo import gdal
from qgis.core import QgsGeometry, QgsWkbTypes

from ...core import PlanningError
from ...core.basics.arrays import Array
from ...core.basics.monitor import Monitor
from ...core.basics.notice import Level, Notice
from ...core.canopy.finder import find_tops_by_tile, suggest_crown_width
from ...core.canopy.grid import widen_span
from ...core.geometry.ground import estimate_ground
from ...core.text.units import Length
from ...i18n import tr
from ..basics.datasets import raise_gdal_errors
from ..basics.feature_table import Column, FeatureTable, make_point
from ..basics.raster_source import RasterSource
from .canopy_heights import Units, open_heights

_AROUND = 0.5  # metres within which the highest cell counts, as a click is never exact
_BREAST_HEIGHT = 1.3


@raise_gdal_errors()
def find_raster_tops(
    canopy: RasterSource,
    terrain: RasterSource,
    min_height: float,
    height_unit: Length,
    monitor: Monitor,
    crown_width: float | None = None,
) -> tuple[FeatureTable, list[Notice], Units]:
    """Finds the tops, on any thread. The units that it returns give later tops their heights."""
    with open_heights(canopy, terrain) as heights:
        units = heights.judge_units(height_unit, monitor.part(0, 0.2))
        read, notices = partial(heights.read, units), []
        tops = find_tops_by_tile(read, heights.grid, min_height, monitor.part(0.2, 1), crown_width=crown_width)
        if crown_width is None and (width := suggest_crown_width(read, heights.grid, tops, min_height, monitor)):
            notice = Notice.of(
                "broad_crowns",
                "Broad crowns seem to have several tops each. Look at the map, and if so set “Crown width, m”, "
                "perhaps to {width:g}.",
                parameter="CROWN_WIDTH",
                width=width,
            )
            notices.append(notice)
    if not len(tops):
        text = tr(
            "The raster shows no tree of {height:g} m or more. Lower that height, or choose another raster.",
            height=min_height,
        )
        raise PlanningError(text, "MIN_HEIGHT")
    found = Notice.of(
        "tops_found",
        "Tree tops found: {count}, from {low:.1f} to {high:.1f} m tall. Trees under other crowns are not seen.",
        Level.INFO,
        count=len(tops),
        low=float(tops.height.min()),
        high=float(tops.height.max()),
    )
    if hectares := estimate_ground(np.column_stack([tops.row, tops.column]) * heights.grid.steps).hectares:
        density = tr(
            "They stand on ≈{area:.2f} ha, at ≈{stems:.0f} stems/ha.", area=hectares, stems=len(tops) / hectares
        )
        found = found.followed_by(density)
    columns = [
        Column.of("tree_no", int, range(1, len(tops) + 1)),
        Column.of("height_m", float, array("d", tops.height.round(2))),
    ]
    points = _Points(*heights.canopy.to_map(tops.row, tops.column))
    table = FeatureTable(columns, points, QgsWkbTypes.Type.Point, heights.canopy.crs)
    return table, [found, *heights.notices, *notices], units


class _Points(Sequence[QgsGeometry]):
    """Makes each point when it is asked for, since a geometry takes many times the memory of its coordinates."""

    def __init__(self, x: Array, y: Array) -> None:
        self._x, self._y = x, y

    def __len__(self) -> int:
        return len(self._x)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return _Points(self._x[index], self._y[index])
        return make_point(float(self._x[index]), float(self._y[index]))


@raise_gdal_errors()
def measure_heights(
    canopy: RasterSource, terrain: RasterSource, units: Units, points: list[tuple[float, float]]
) -> list[float | None]:
    """Returns metres above ground for points in the canopy's CRS, and None where it shows no tree."""
    with open_heights(canopy, terrain) as heights:
        grid, to_cells = heights.grid, gdal.InvGeoTransform(heights.canopy.transform)
        found: list[float | None] = []
        for x, y in points:
            column, row = map(math.floor, gdal.ApplyGeoTransform(to_cells, x, y))
            height = 0.0
            if 0 <= row < grid.rows and 0 <= column < grid.columns:
                reach = max(round(_AROUND / max(grid.steps)), 1)
                rows = widen_span(slice(row, row + 1), reach, grid.rows)
                columns = widen_span(slice(column, column + 1), reach, grid.columns)
                height = float(np.nan_to_num(heights.read(units, rows, columns)).max())
            found.append(round(height, 2) if height > _BREAST_HEIGHT else None)
        return found


def make_no_tree_error() -> PlanningError:
    return PlanningError(tr("The raster shows no tree there. Put the top on a crown."))
