"""Has GDAL bring a terrain onto the canopy's cells, a window at a time."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from osgeo import gdal

from ...core import PlanningError
from ...core.basics.arrays import Array
from ...core.canopy.grid import CELLS_AT_ONCE, widened
from ...i18n import tr
from ..basics.datasets import require
from ..basics.raster import Raster


class AlignedTerrain:
    """A terrain as seen from the canopy's grid. If either has no CRS, both are taken to share one."""

    def __init__(self, terrain: Raster, canopy: Raster) -> None:
        self._terrain, self._canopy = terrain, canopy
        self._options = []
        if terrain.crs.isValid() and canopy.crs.isValid() and terrain.crs != canopy.crs:
            self._options = [f"SRC_SRS={terrain.crs.toWkt()}", f"DST_SRS={canopy.crs.toWkt()}"]
        corner = slice(0, 1)
        try:
            self._transformer = gdal.Transformer(
                _in_memory(terrain, corner, corner), _in_memory(canopy, corner, corner), self._options
            )
        except (RuntimeError, TypeError):
            self._transformer = None
        if getattr(self._transformer, "this", None) is None:
            raise elsewhere()

    def read(self, rows: slice, columns: slice, stride: int = 1) -> Array:
        """Returns the ground under a window of the canopy, for every `stride`-th row and column."""
        shape = math.ceil((rows.stop - rows.start) / stride), math.ceil((columns.stop - columns.start) / stride)
        under = self._window_under(rows, columns)
        if under is None:
            return np.full(shape, np.nan)
        if math.prod(span.stop - span.start for span in under) > 4 * CELLS_AT_ONCE and shape[0] > 1:
            middle = rows.start + shape[0] // 2 * stride  # a terrain much finer than the canopy is read in parts
            halves = slice(rows.start, middle), slice(middle, rows.stop)
            return np.concatenate([self.read(half, columns, stride) for half in halves])
        source, target = _in_memory(self._terrain, *under), _in_memory(self._canopy, rows, columns, stride)
        ground = self._terrain.read(*under)
        source.WriteRaster(0, 0, ground.shape[1], ground.shape[0], ground.tobytes())
        warped = gdal.Warp(
            target,
            source,
            options=["-novshiftgrid"],  # or GDAL would convert the heights by a vertical CRS a second time
            resampleAlg="bilinear",
            errorThreshold=0.001,
            transformerOptions=self._options,
            # The scales are fixed, or GDAL would smooth each window by its own measure.
            warpOptions=["XSCALE=1", "YSCALE=1", "INIT_DEST=NO_DATA"],
        )
        require(bool(warped))
        return np.frombuffer(target.ReadRaster(), float).reshape(shape)

    def _window_under(self, rows: slice, columns: slice) -> tuple[slice, slice] | None:
        lattice = [
            (float(column), float(row))
            for row in np.linspace(rows.start, rows.stop, 5)
            for column in np.linspace(columns.start, columns.stop, 5)
        ]
        points, succeeded = self._transformer.TransformPoints(True, lattice)
        places = np.array(points)[np.array(succeeded, bool)]
        if not places.size or not np.isfinite(places).all():
            return None
        low, high = places.min(axis=0), places.max(axis=0)
        under = (
            widened(slice(math.floor(low[1]), math.ceil(high[1])), 2, self._terrain.rows),
            widened(slice(math.floor(low[0]), math.ceil(high[0])), 2, self._terrain.columns),
        )
        return under if all(span.start < span.stop for span in under) else None


def elsewhere() -> PlanningError:
    """Builds the error for a terrain that is not under the canopy."""
    text = tr("The terrain does not lie under the surface. Check that both show the same place, and check their CRS.")
    return PlanningError(text, "TERRAIN")


def _in_memory(raster: Raster, rows: slice, columns: slice, stride: int = 1) -> Any:
    """Makes a dataset whose cells have the centres of every `stride`-th cell in a window of the raster."""
    width, height = (math.ceil((span.stop - span.start) / stride) for span in (columns, rows))
    dataset = gdal.GetDriverByName("MEM").Create("", width, height, 1, gdal.GDT_Float64)
    x, y = raster.to_map(rows.start - (stride - 1) / 2, columns.start - (stride - 1) / 2)
    _, x_by_column, x_by_row, _, y_by_column, y_by_row = (stride * term for term in raster.transform)
    dataset.SetGeoTransform((x, x_by_column, x_by_row, y, y_by_column, y_by_row))
    dataset.GetRasterBand(1).SetNoDataValue(math.nan)
    return dataset
