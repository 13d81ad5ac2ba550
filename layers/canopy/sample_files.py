"""Writes the simulated sample stand as a raster, with simulated sample trees."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from osgeo import gdal
from qgis.core import QgsApplication, QgsCoordinateReferenceSystem

from ...core.basics.arrays import Array
from ...core.canopy.simulated_canopy import CELL, draw_visible_trees, simulate_canopy
from ...core.model.sample import simulate_measured_stand
from ..basics.datasets import closing_dataset, raise_gdal_errors, require_success, write_through_memory
from ..basics.staging import Staging
from ..reading.sample_layer import CRS, ORIGIN

_SAMPLE_TREES = 20


@dataclass(frozen=True)
class SampleFiles:
    """The paths of the raster and of the sample trees, and the m²/ha of the whole stand."""

    raster: str
    trees: str
    basal_area: float


def write_sample() -> SampleFiles:
    """Writes the files that are missing. They stay in the QGIS profile, where a saved project finds them again."""
    folder = Path(QgsApplication.qgisSettingsDirPath()) / "thinning_planner_sample"
    raster, trees = folder / "simulated_canopy.tif", folder / "simulated_sample_trees.csv"
    stand = simulate_measured_stand()
    canopy = simulate_canopy(stand)
    with suppress(OSError):  # `Staging` says why it cannot write there
        folder.mkdir(parents=True, exist_ok=True)
    with Staging() as staging:
        if not raster.exists():
            with write_through_memory(staging.path_for(raster, "raster"), "GTiff") as in_memory:
                _write_raster(canopy, in_memory)
        if not trees.exists():
            rows = np.column_stack([stand.xy + ORIGIN, 100 * stand.diameter])[
                draw_visible_trees(stand, canopy, _SAMPLE_TREES)
            ]
            lines = ["x,y,dbh_cm", *(f"{x:.2f},{y:.2f},{size:.1f}" for x, y, size in rows), ""]
            staging.path_for(trees, "trees").write_text("\n".join(lines), encoding="utf-8")
    hectares = math.prod(stand.xy.max(axis=0)) / 10_000
    return SampleFiles(str(raster), str(trees), round(float(stand.basal_area.sum() / hectares), 1))


@raise_gdal_errors()
def _write_raster(canopy: Array, path: str) -> None:
    rows, columns = canopy.shape
    with closing_dataset(gdal.GetDriverByName("GTiff").Create(path, columns, rows, 1, gdal.GDT_Float32)) as file:
        require_success(file is not None)
        file.SetGeoTransform((ORIGIN[0], CELL, 0, ORIGIN[1] + rows * CELL, 0, -CELL))
        file.SetProjection(QgsCoordinateReferenceSystem(CRS).toWkt())
        file.WriteRaster(0, 0, columns, rows, canopy[::-1].astype(np.float32).tobytes())
