"""The height of the canopy at one spot, for a top that the user places."""

from __future__ import annotations

import math

import numpy as np
from osgeo import gdal

from ...core import PlanningError
from ...core.canopy.grid import widened
from ...i18n import tr
from ..basics.datasets import failures_raised
from ..basics.raster_source import RasterSource
from .heights import Units, open_heights

_AROUND = 0.5  # metres within which the highest cell counts, as a click is never exact
_BREAST_HEIGHT = 1.3


@failures_raised()
def heights_at(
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
                rows = widened(slice(row, row + 1), reach, grid.rows)
                columns = widened(slice(column, column + 1), reach, grid.columns)
                height = float(np.nan_to_num(heights.read(units, rows, columns)).max())
            found.append(round(height, 2) if height > _BREAST_HEIGHT else None)
        return found


def no_tree_there() -> PlanningError:
    return PlanningError(tr("The raster shows no tree there. Put the top on a crown."))
