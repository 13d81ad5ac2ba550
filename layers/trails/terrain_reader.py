"""Reads a raster of the ground, in any CRS and grid, onto a grid in the survey's metres."""

from __future__ import annotations

import math

import numpy as np
from qgis.core import QgsCoordinateTransform, QgsCsException
from scipy import ndimage
from shapely.geometry import box
from shapely.geometry.base import BaseGeometry

from ...core import PlanningError
from ...core.basics.arrays import Array
from ...core.basics.monitor import Monitor
from ...core.basics.notice import Notice
from ...core.canopy.grid import Grid
from ...core.canopy.recognition import Overview
from ...core.geometry.outline import mask_covered_points
from ...core.trails.terrain import Terrain
from ...i18n import tr
from ..basics.datasets import raise_gdal_errors
from ..basics.raster import Raster, open_raster
from ..basics.raster_source import RasterSource
from ..canopy.canopy_heights import TERRAIN_BANDS, AlignedTerrain, is_in_feet, measure_cell_step
from ..reading.coordinates import check_datum_shift, measure_crs_unit, transform_points
from ..reading.survey import Survey

_FINEST, _RESAMPLED, _COARSEST = 0.45, 1.0, 5.05  # m, the sizes of a cell
_MOST_CELLS, _TILE = 10_000_000, 512
_NOTABLE_SHARE = 0.01


@raise_gdal_errors()
def read_terrain(
    source: RasterSource,
    survey: Survey,
    bounds: tuple[float, float, float, float],
    monitor: Monitor,
    ground: BaseGeometry | None = None,
) -> tuple[Terrain, list[Notice]]:
    """Reads the terrain within `bounds`. It should cover the trees on `ground`, or else all within the bounds."""
    with open_raster(source, "TERRAIN", TERRAIN_BANDS) as raster:
        if not raster.crs.isValid():
            raster.crs = survey.rows.crs
        to_raster = QgsCoordinateTransform(survey.rows.crs, raster.crs, survey.rows.transform_context)
        step = max(measure_cell_step(raster, 1, 0), measure_cell_step(raster, 0, 1))
        step *= 1 if raster.crs.isValid() else survey.grid.factor
        if not step > 0:
            raise _make_elsewhere_error(raster)
        metres, notices = _choose_height_unit(raster)
        heights, origin, cell = _resample(
            raster, survey, bounds, step, _is_on_survey_grid(raster, survey, to_raster), monitor
        )
    heights *= metres
    trees = survey.stand.xy[mask_covered_points(box(*bounds) if ground is None else ground, survey.stand.xy)]
    under_trees = ndimage.map_coordinates(heights, ((trees - origin) / cell).T[::-1], order=0, cval=np.nan)
    notices += _check_cover(raster, under_trees) + _check_detail(raster, heights, cell, max(step, cell))
    notices += raster.notices + check_datum_shift(to_raster, survey.map_xy, raster.name)
    return Terrain(heights, origin, cell), notices


def _is_on_survey_grid(raster: Raster, survey: Survey, to_raster: QgsCoordinateTransform) -> bool:
    """Tells whether the cells are square and upright, and the raster's coordinates are the survey's metres."""
    _, across, skew, _, other_skew, down = raster.transform
    if skew or other_skew or not math.isclose(across, abs(down)):
        return False
    xy = survey.stand.xy[:1]
    try:
        return bool(
            np.abs(transform_points(survey.grid.on_map(xy), to_raster) - xy).max() < 0.001 and survey.grid.factor == 1
        )
    except QgsCsException:
        raise _make_elsewhere_error(raster) from None


def _resample(
    raster: Raster, survey: Survey, bounds: tuple[float, ...], step: float, is_aligned: bool, monitor: Monitor
) -> tuple[Array, tuple[float, float], float]:
    """Returns the heights from the south up, the first cell's centre and the cell's size. Cells that fit are kept."""
    low, high = np.reshape(bounds, (2, 2))
    finest = math.sqrt(np.prod(high - low) / _MOST_CELLS)
    keeps_cells = is_aligned and step >= max(_FINEST, finest)
    if keeps_cells:
        cell, corner, resampling = raster.transform[1], np.array(raster.to_map(0, 0)), "near"
    else:
        cell, corner = max(_RESAMPLED, finest), np.zeros(2)
        resampling = "average" if step < cell / 2 else "bilinear"
    low = corner + cell * (np.floor((low - corner) / cell) - 1)
    columns, rows = (np.ceil((high - low) / cell).astype(int) + 1).tolist()
    projection = survey.grid.projection
    crs = survey.rows.crs if projection is None else projection.destinationCrs()
    transform = np.array([low[0], cell, 0, low[1], 0, cell]) / survey.grid.factor
    aligned = AlignedTerrain(raster, crs, tuple(transform.tolist()), resampling)
    heights, tiles = np.empty((rows, columns)), Grid(rows, columns, cell, cell).tiles(_TILE, _TILE)
    for done, tile in enumerate(tiles):
        monitor.report(done / len(tiles))
        heights[tile] = aligned.read(*tile)
    if not keeps_cells:  # GDAL carries the last cells on level to their edges, which would pass for flat ground
        heights[ndimage.maximum_filter(np.isnan(heights), 2 * math.ceil(step / cell / 2) + 1)] = np.nan
    return heights, (float(low[0] + cell / 2), float(low[1] + cell / 2)), cell


def _choose_height_unit(raster: Raster) -> tuple[float, list[Notice]]:
    """The metres in a unit of height. Where only the CRS hints at feet, or mixes them with metres, it asks."""
    stated, on_map = raster.get_stated_unit(), measure_crs_unit(raster.crs) if is_in_feet(raster) else 1.0
    metres = stated or on_map
    if raster.get_band_unit() or metres == 1 or (stated and math.isclose(stated, on_map, rel_tol=0.01)):
        return metres, []
    notice = Notice.of(
        "terrain_unit_assumed",
        "Are the heights in “{name}” in units of {metres:.4g} m? Its CRS suggests so, and the slopes rest on it. "
        "If not, give the layer a CRS with the true unit of height.",
        parameter="TERRAIN",
        name=raster.name,
        metres=metres,
    )
    return metres, [notice]


def _check_cover(raster: Raster, under_trees: Array) -> list[Notice]:
    uncovered = float(np.isnan(under_trees).mean()) if under_trees.size else 0.0
    if uncovered == 1:
        raise _make_elsewhere_error(raster)
    notice = Notice.of(
        "terrain_in_part",
        "“{name}” is missing under {percent:.0f}% of the trees. No trail is laid there, and the slope of yours is "
        "not checked.",
        parameter="TERRAIN",
        name=raster.name,
        percent=100 * uncovered,
    )
    return [notice] if uncovered >= _NOTABLE_SHARE else []


def _check_detail(raster: Raster, heights: Array, cell: float, size: float) -> list[Notice]:
    """Warns of cells too coarse for a machine's slope, and of heights too rough for bare ground."""
    if size > _COARSEST:
        notice = Notice.of(
            "terrain_coarse",
            "The terrain's cells of {size:.0f} m are too coarse to show the slope under a machine, so trails may be "
            "steeper than they seem. Use cells of 5 m or less.",
            parameter="TERRAIN",
            size=size,
        )
        return [notice]
    stride = max(1, round(2 / cell))
    notice = Notice.of(
        "terrain_rough",
        "“{name}” is as rough as tree crowns. If it is a canopy model or a surface (DSM), the slopes are wrong: "
        "choose the terrain (DTM).",
        parameter="TERRAIN",
        name=raster.name,
    )
    return [notice] if Overview(heights[::stride, ::stride], cell * stride).is_rough() else []


def _make_elsewhere_error(raster: Raster) -> PlanningError:
    text = tr(
        "“{name}” does not lie under the trees. Check that it shows the same place, and check its CRS.",
        name=raster.name,
    )
    return PlanningError(text, "TERRAIN")
