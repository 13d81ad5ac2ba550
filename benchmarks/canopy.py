"""How well and how fast tree tops are found."""

from __future__ import annotations

import sys
import time
from pathlib import Path

import numpy as np

from .in_qgis import held, in_new_qgis
from .measure import in_new_process, peak_megabytes, print_row, start_table, timed
from .stands import SHARED

_PLOTS = ("chablais", "lysva01", "lysva05")
_WIDE_ROWS = 1500


def _start_processing(folder: str) -> None:
    from qgis.core import QgsApplication

    held.append(QgsApplication([], True, folder))
    QgsApplication.initQgis()
    from thinning_planner import classFactory

    held.append(classFactory(None))
    held[-1].initProcessing()


def _scores(folder: str) -> list[dict[str, float]]:
    _start_processing(folder)
    sys.path.append(str(SHARED / "tools"))
    from canopy_referee import score

    from thinning_planner.tests.gis import Run, column, points

    scores = []
    for plot in _PLOTS:
        stem = SHARED / "canopy" / plot
        layer = Run("thinning:findtrees", CANOPY=f"{stem}_chm.tif").layer
        tops = np.column_stack([points(layer), column(layer, "height_m")])
        scores.append(score(tops, f"{stem}_stems.csv", f"{stem}_outline.wkt"))
    return scores


def tops() -> None:
    start_table("Tops against stem maps", "plot", "recall", "precision", "F")
    rows = [[each[name] for name in ("recall", "precision", "f")] for each in in_new_qgis(_scores)]
    for plot, row in zip((*_PLOTS, "mean"), (*rows, np.mean(rows, axis=0))):
        print_row(plot, *row)


def _write_raster(
    path: str, shape: tuple[int, int], cell: float, crowns: bool, ground: bool, tiled: bool = False
) -> None:
    """Writes a compressed GeoTIFF: about 600 simulated crowns a hectare, a slope, or one on the other."""
    from osgeo import gdal

    (rows, side), rng = shape, np.random.default_rng(1)
    options = ["COMPRESS=DEFLATE", "ZLEVEL=1", f"TILED={'YES' if tiled else 'NO'}"]
    dataset = gdal.GetDriverByName("GTiff").Create(path, side, rows, 1, gdal.GDT_Float32, options)
    dataset.SetGeoTransform((500_000, cell, 0, 6_200_000, 0, -cell))
    dataset.SetProjection("EPSG:32639")
    x = cell * np.arange(side)
    for row in range(rows):
        heights = ground * (200 + 0.05 * x)
        if crowns:
            heights += 25 * np.abs(np.sin(x / 1.3) * np.sin(cell * row / 1.3)) + rng.normal(0, 0.2, side)
        dataset.WriteRaster(0, row, side, 1, heights.astype(np.float32).tobytes())


def _square(hectares: float, cell: float) -> tuple[int, int]:
    side = round(100 * hectares**0.5 / cell)
    return side, side


def _cost(hectares: float, cell: float, with_terrain: bool, folder: str) -> tuple[int, float, float, float, float]:
    inputs = {"CANOPY": str(Path(folder, "canopy.tif"))}
    in_new_process(_write_raster, inputs["CANOPY"], _square(hectares, cell), cell, True, with_terrain)
    if with_terrain:
        inputs["TERRAIN"] = str(Path(folder, "terrain.tif"))
        in_new_process(_write_raster, inputs["TERRAIN"], _square(hectares, 1), 1, False, True)
    _start_processing(folder)
    from thinning_planner.tests.gis import Run

    before, start = peak_megabytes(), time.process_time()
    run, seconds = timed(lambda: Run("thinning:findtrees", **inputs, OUTPUT=Path(folder, "tops.gpkg")))
    return run.layer.featureCount(), seconds, time.process_time() - start, before, peak_megabytes()


def large_rasters() -> None:
    start_table("From a raster to a GeoPackage", "raster", "tops", "s", "CPU, s", "MB before", "MB added")
    for hectares, cell, with_terrain in ((100, 0.5, False), (100, 0.5, True), (1000, 0.5, False), (10, 0.05, False)):
        count, seconds, cpu, before, peak = in_new_qgis(_cost, hectares, cell, with_terrain)
        name = f"{hectares} ha at {cell} m" + (", with a terrain" if with_terrain else "")
        print_row(name, count, f"{seconds:.1f}", f"{cpu:.1f}", round(before), round(peak - before))
    _wide_rasters()


def _wide_cost(columns: int, with_terrain: bool, tiled: bool, folder: str) -> tuple[float, float, float]:
    """Returns the CPU seconds of a search and of one more top's height, and the megabytes added."""
    paths = [str(Path(folder, name)) for name in ("canopy.tif", "terrain.tif")[: 1 + with_terrain]]
    for path in paths:
        in_new_process(_write_raster, path, (_WIDE_ROWS, columns), 0.1, path == paths[0], with_terrain, tiled)
    _start_processing(folder)
    from thinning_planner.core.basics.monitor import Monitor
    from thinning_planner.core.text.units import Length
    from thinning_planner.layers.basics.raster_source import RasterSource
    from thinning_planner.layers.canopy.raster_tops import find_raster_tops, measure_heights

    canopy, terrain = RasterSource(path=paths[0]), RasterSource(path=paths[1] if with_terrain else "")
    before, start = peak_megabytes(), time.process_time()
    units = find_raster_tops(canopy, terrain, 5, Length.DETECT, Monitor())[2]
    found = time.process_time()
    measure_heights(canopy, terrain, units, [(500_100, 6_199_950)])
    return found - start, time.process_time() - found, peak_megabytes() - before


def _wide_rasters() -> None:
    start_table(f"{_WIDE_ROWS} rows at 0.1 m", "columns", "stored in", "CPU, s", "one top by hand, s", "MB added")
    for columns, with_terrain in ((16_000, True), (32_000, False)):
        for tiled in (True, False):
            search, by_hand, added = in_new_qgis(_wide_cost, columns, with_terrain, tiled)
            name = f"{columns}" + (", with a terrain" if with_terrain else "")
            print_row(name, "tiles" if tiled else "strips", f"{search:.1f}", f"{by_hand:.3f}", round(added))
