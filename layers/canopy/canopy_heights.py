"""Heights above ground in metres, from a canopy height model or from a surface and a terrain."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterator
from typing import Any, Callable, NamedTuple

import numpy as np
from osgeo import gdal
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsCsException,
    QgsDistanceArea,
    QgsPointXY,
)

from ...core import PlanningError
from ...core.basics.arrays import Array
from ...core.basics.monitor import Monitor
from ...core.basics.notice import Level, Notice
from ...core.canopy.grid import CELLS_AT_ONCE, Grid, widen_span
from ...core.canopy.recognition import Overview, StatedUnit, judge_canopy, judge_difference
from ...core.text.units import Length
from ...i18n import tr
from ..basics.datasets import require_success
from ..basics.raster import Raster, make_photograph_error, open_raster
from ..basics.raster_source import RasterSource
from ..reading.coordinates import check_datum_shift, measure_crs_unit

_BRIGHT = 100  # a byte that no height in metres reaches
_NOTABLE_SHARE = 0.02
_CLEARLY_APART = 3.0  # in the surface's unit
_CANOPY_BANDS = r"chm|ndsm|dsm|canopy|height|surface|высот|полог|цмм"
TERRAIN_BANDS = r"dtm|dem|terrain|ground|рельеф|цмр"
_FINEST, _COARSE, _COARSEST = 0.002, 1.2, 5.0  # m
_TRUE_TO_SCALE = 0.02
_MOST_CELLS, _LONGEST_SIDE = 5 * 10**9, 250_000


class Units(NamedTuple):
    """The metres in one unit of the canopy's values, and how many of those units make one of the terrain's."""

    metres: float
    terrain_factor: float = 1.0


class CanopyHeights:
    """A canopy height model, or a surface with its terrain. Only `judge_units` reads all of them."""

    def __init__(self, canopy: Raster, terrain: Raster | None) -> None:
        self.canopy, self._terrain = canopy, terrain
        self.grid, self.notices = measure_grid(canopy)
        self.notices += canopy.notices
        if terrain:
            to_terrain = QgsCoordinateTransform(canopy.crs, terrain.crs, QgsCoordinateTransformContext())
            corner = np.array([canopy.to_map(0, 0)])
            self.notices += terrain.notices + check_datum_shift(to_terrain, corner, terrain.name)
        self._ground = AlignedTerrain(terrain, canopy.crs, canopy.transform) if terrain else None

    def read(self, units: Units, rows: slice, columns: slice) -> Array:
        """Returns a window's heights above ground in metres, and NaN where they are unknown."""
        values = self.canopy.read(rows, columns)
        if self._ground:
            values -= self._ground.read(rows, columns) * units.terrain_factor
        return values * units.metres

    def judge_units(self, given: Length, monitor: Monitor) -> Units:
        """Finds the units and adds to the notices. It raises PlanningError unless the values are heights of trees."""
        unit = self._find_stated_unit(given)
        if self._terrain and self._ground:
            surface = _read_overview(self.canopy, self.grid, monitor.part(0, 0.5))
            ground = _read_subsampled(self._ground.read, self.grid, monitor.part(0.5, 1))
            self.notices += _check_cover(surface.cells, ground)
            factor = 1.0
            if given == Length.DETECT:
                factor = _find_terrain_factor(self.canopy, self._terrain, surface.cells, ground)
            difference = Overview(surface.cells - ground * factor, surface.step)
            metres, doubts = judge_difference(difference, unit, is_in_feet(self.canopy))
        else:
            overview, factor = _read_overview(self.canopy, self.grid, monitor), 1.0
            if self.canopy.is_grey_picture and not unit.metres and overview.percentile(99) > _BRIGHT:
                raise make_photograph_error(self.canopy)
            metres, doubts = judge_canopy(overview, unit, is_in_feet(self.canopy))
        self.notices += doubts + _report_conversion(unit.metres)
        return Units(metres, factor)

    def _find_stated_unit(self, given: Length) -> StatedUnit:
        """The user's unit, or else a raster's. A raster that names no unit is taken to share the other's."""
        if given != Length.DETECT:
            return StatedUnit(given.metres)
        for raster in (self.canopy, self._terrain):
            if raster and raster.get_stated_unit():
                return StatedUnit(raster.get_stated_unit(), by_crs=not raster.get_band_unit())
        return StatedUnit()


@contextlib.contextmanager
def open_heights(canopy: RasterSource, terrain: RasterSource) -> Iterator[CanopyHeights]:
    """Opens the sources for the length of the block."""
    with contextlib.ExitStack() as files:
        top = files.enter_context(open_raster(canopy, "CANOPY", _CANOPY_BANDS))
        ground = files.enter_context(open_raster(terrain, "TERRAIN", TERRAIN_BANDS)) if terrain.path else None
        yield CanopyHeights(top, ground)


def _check_cover(surface: Array, ground: Array) -> list[Notice]:
    uncovered = 1 - np.isfinite(surface - ground).sum() / np.isfinite(surface).sum()
    if uncovered == 1:
        raise _make_no_overlap_error()
    if uncovered <= _NOTABLE_SHARE:
        return []
    notice = Notice.of(
        "terrain_in_part",
        "The terrain is missing under {percent:.0f}% of the surface. No trees were sought there.",
        parameter="TERRAIN",
        percent=100 * uncovered,
    )
    return [notice]


def _find_terrain_factor(surface: Raster, terrain: Raster, above: Array, ground: Array) -> float:
    """Returns what brings the terrain to the surface's unit, unless the gaps show that the two share a unit already."""
    own, other = surface.get_stated_unit(), terrain.get_stated_unit()
    factor = other / own if own and other else 1.0
    gap_as_stored, gap_converted = (abs(np.nanpercentile(above - ground * each, 1)) for each in (1.0, factor))
    if gap_converted > gap_as_stored + _CLEARLY_APART and not math.isclose(factor, 1, rel_tol=0.01):
        text = tr(
            "The surface and the terrain name different units of height, but their values fit as if they had the "
            "same. State the unit of the heights."
        )
        raise PlanningError(text, "HEIGHT_UNIT")
    return factor


def is_in_feet(raster: Raster) -> bool:
    return math.isclose(measure_crs_unit(raster.crs), 0.3048, rel_tol=0.01)


def _report_conversion(stated: float | None) -> list[Notice]:
    if stated in (None, 1.0):
        return []
    return [Notice.of("height_unit", "Heights were converted at {metres:g} m to the unit.", Level.INFO, metres=stated)]


def _read_overview(raster: Raster, grid: Grid, monitor: Monitor) -> Overview:
    cells = _read_subsampled(raster.read, grid, monitor)
    if np.isnan(cells).all():
        raise PlanningError(tr("“{name}” holds no data. Choose another raster.", name=raster.name), raster.parameter)
    return Overview(cells, _choose_stride(grid) * max(grid.steps))


def _choose_stride(grid: Grid) -> int:
    return max(min(grid.merged), math.ceil(math.sqrt(grid.rows * grid.columns / CELLS_AT_ONCE)))


def _read_subsampled(read: Callable[[slice, slice, int], Array], grid: Grid, monitor: Monitor) -> Array:
    """Subsamples the rows and columns. The file's own overviews will not do, as their averaging hides the gaps."""
    stride = _choose_stride(grid)
    cells = np.empty((math.ceil(grid.rows / stride), math.ceil(grid.columns / stride)))
    windows = grid.sweeps(slice(0, grid.rows), stride, stride)
    for done, (rows, columns) in enumerate(windows):
        monitor.report(done / len(windows))
        part, top, left = read(rows, columns, stride), rows.start // stride, columns.start // stride
        cells[top : top + part.shape[0], left : left + part.shape[1]] = part
    return cells


def measure_grid(raster: Raster) -> tuple[Grid, list[Notice]]:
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
    steps = measure_cell_step(raster, 1, 0), measure_cell_step(raster, 0, 1)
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


def measure_cell_step(raster: Raster, down: int, right: int) -> float:
    """The metres from the middle cell to its neighbour, or NaN if it is not on the globe."""
    row, column = raster.rows / 2, raster.columns / 2
    here, there = QgsPointXY(*raster.to_map(row, column)), QgsPointXY(*raster.to_map(row + down, column + right))
    on_map = float(here.distance(there)) * measure_crs_unit(raster.crs)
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


class AlignedTerrain:
    """A terrain as seen from another grid, given by its CRS and geotransform. If either has no CRS, both share one."""

    def __init__(
        self,
        terrain: Raster,
        crs: QgsCoordinateReferenceSystem,
        transform: tuple[float, ...],
        resampling: str = "bilinear",
    ) -> None:
        self._terrain, self._transform, self._resampling = terrain, transform, resampling
        self._options = []
        if terrain.crs.isValid() and crs.isValid() and terrain.crs != crs:
            self._options = [f"SRC_SRS={terrain.crs.toWkt()}", f"DST_SRS={crs.toWkt()}"]
        corner = slice(0, 1)
        try:
            self._transformer = gdal.Transformer(
                _make_window_dataset(terrain.transform, corner, corner),
                _make_window_dataset(transform, corner, corner),
                self._options,
            )
        except (RuntimeError, TypeError):
            self._transformer = None
        if getattr(self._transformer, "this", None) is None:
            raise _make_no_overlap_error()

    def read(self, rows: slice, columns: slice, stride: int = 1) -> Array:
        """Returns the ground under a window of the grid, for every `stride`-th row and column."""
        shape = math.ceil((rows.stop - rows.start) / stride), math.ceil((columns.stop - columns.start) / stride)
        under = self._find_window_under(rows, columns)
        if under is None:
            return np.full(shape, np.nan)
        if math.prod(span.stop - span.start for span in under) > 4 * CELLS_AT_ONCE and shape[0] > 1:
            middle = rows.start + shape[0] // 2 * stride  # a terrain much finer than the grid is read in parts
            halves = slice(rows.start, middle), slice(middle, rows.stop)
            return np.concatenate([self.read(half, columns, stride) for half in halves])
        source, target = (
            _make_window_dataset(self._terrain.transform, *under),
            _make_window_dataset(self._transform, rows, columns, stride),
        )
        ground = self._terrain.read(*under)
        source.WriteRaster(0, 0, ground.shape[1], ground.shape[0], ground.tobytes())
        warped = gdal.Warp(
            target,
            source,
            options=["-novshiftgrid"],  # or GDAL would convert the heights by a vertical CRS a second time
            resampleAlg=self._resampling,
            errorThreshold=0.001,
            transformerOptions=self._options,
            # The scales are fixed, or GDAL would smooth each window by its own measure.
            warpOptions=["XSCALE=1", "YSCALE=1", "INIT_DEST=NO_DATA"],
        )
        require_success(bool(warped))
        return np.frombuffer(target.ReadRaster(), float).reshape(shape)

    def _find_window_under(self, rows: slice, columns: slice) -> tuple[slice, slice] | None:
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
            widen_span(slice(math.floor(low[1]), math.ceil(high[1])), 2, self._terrain.rows),
            widen_span(slice(math.floor(low[0]), math.ceil(high[0])), 2, self._terrain.columns),
        )
        return under if all(span.start < span.stop for span in under) else None


def _make_no_overlap_error() -> PlanningError:
    """Builds the error for a terrain that is not under the canopy."""
    text = tr("The terrain does not lie under the surface. Check that both show the same place, and check their CRS.")
    return PlanningError(text, "TERRAIN")


def _make_window_dataset(transform: tuple[float, ...], rows: slice, columns: slice, stride: int = 1) -> Any:
    """Makes a dataset whose cells have the centres of every `stride`-th cell in a window of the grid."""
    width, height = (math.ceil((span.stop - span.start) / stride) for span in (columns, rows))
    dataset = gdal.GetDriverByName("MEM").Create("", width, height, 1, gdal.GDT_Float64)
    x, y = gdal.ApplyGeoTransform(transform, columns.start - (stride - 1) / 2, rows.start - (stride - 1) / 2)
    _, x_by_column, x_by_row, _, y_by_column, y_by_row = (stride * term for term in transform)
    dataset.SetGeoTransform((x, x_by_column, x_by_row, y, y_by_column, y_by_row))
    dataset.GetRasterBand(1).SetNoDataValue(math.nan)
    return dataset
