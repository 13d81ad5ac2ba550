"""One band of heights in a raster layer, read a window at a time."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from osgeo import gdal, osr
from qgis.core import Qgis, QgsCoordinateReferenceSystem, QgsDataProvider, QgsProviderRegistry, QgsRectangle

from ...core import PlanningError
from ...core.basics.arrays import Array
from ...core.basics.notice import Notice
from ...i18n import tr
from .datasets import closing_dataset
from .raster_source import VIRTUAL, RasterSource

_CACHED_ROWS = 512
_NO_DATA_VALUES = (
    -99999,
    -32768,
    -32767,
    -9999,
    -999,
    32767,
    65535,
)  # what programs write for no data, and may not declare
_COLOURS = (gdal.GCI_RedBand, gdal.GCI_GreenBand, gdal.GCI_BlueBand)
_METRES_IN = {
    r"m|met(er|re)s?|м": 1.0,
    r"dm|decimet(er|re)s?|дм": 0.1,
    r"cm|centimet(er|re)s?|см": 0.01,
    r"mm|millimet(er|re)s?|мм": 0.001,
    r".*(ft|foot|feet).*": 0.3048,
}


class Raster:
    """The band that holds the heights: the one whose name matches `band_names`, or else the first.

    Errors name the `parameter`. Windows are read fastest in sweeps from left to right, a few hundred rows high.
    A file is read by GDAL, since QGIS's provider resamples a rotated one and does not report a damaged one.
    """

    def __init__(self, dataset: Any, source: RasterSource, parameter: str, band_names: str) -> None:
        self._dataset, self._no_data, self.parameter = dataset, source.no_data, parameter
        self.name = Path(dataset.GetDescription()).name or source.name
        self.rows, self.columns = int(dataset.RasterYSize), int(dataset.RasterXSize)
        self.notices: list[Notice] = []
        self._kinds = {n: dataset.GetRasterBand(n).GetColorInterpretation() for n in range(1, dataset.RasterCount + 1)}
        self._number = self._choose_band(band_names)
        self.transform: tuple[float, ...] = dataset.GetGeoTransform()
        if self.transform == (0, 1, 0, 0, 0, 1) or gdal.InvGeoTransform(self.transform) is None:
            text = tr(
                "“{name}” is not georeferenced, so the size of its cells is unknown. "
                "Export it as a GeoTIFF with a CRS.",
                name=self.name,
            )
            raise PlanningError(text, parameter)
        self._wkts = source.wkt, dataset.GetProjection()  # the layer's CRS overrules the file's
        self.crs = QgsCoordinateReferenceSystem.fromWkt(source.wkt or dataset.GetProjection())
        self._cached_from = self._last_left = 0

    @property
    def _band(self) -> Any:
        return self._dataset.GetRasterBand(self._number)

    @property
    def is_grey_picture(self) -> bool:
        """Tells whether the cells are plain bytes, as in a picture. Whole metres may be stored so too."""
        return bool(self._band.DataType == gdal.GDT_Byte and (self._band.GetScale() or 1) == 1)

    def get_band_unit(self) -> float | None:
        """Returns the metres in one unit of height, if the band itself names the unit."""
        unit, vertical = (self._band.GetUnitType() or "").strip().lower(), _parse_vertical_unit(self._wkts[1])
        if vertical and unit == vertical[0].lower():  # GDAL repeats the vertical CRS's unit for the band
            return None
        for pattern, metres in _METRES_IN.items():
            if re.fullmatch(pattern, unit):
                return 1200 / 3937 if metres == 0.3048 and "us" in unit else metres
        return None

    def get_stated_unit(self) -> float | None:
        """Returns the metres in one unit of height, if the band or else a vertical CRS names the unit."""
        vertical = _parse_vertical_unit(self._wkts[0]) or _parse_vertical_unit(self._wkts[1])
        return self.get_band_unit() or (vertical[1] if vertical else None)

    def to_map(self, row: Array, column: Array) -> tuple[Array, Array]:
        x, x_by_column, x_by_row, y, y_by_column, y_by_row = self.transform
        return x + column * x_by_column + row * x_by_row, y + column * y_by_column + row * y_by_row

    def read(self, rows: slice, columns: slice, stride: int = 1) -> Array:
        """Returns every `stride`-th row and column of a window, with scale and offset applied, and NaN for no data."""
        self._limit_cache(rows, columns)
        band, thinned = self._band, np.s_[::stride, ::stride]
        values = self._read(band, rows, columns)[thinned]
        empty = ~(np.abs(values) < 1e7) | np.isin(values, _NO_DATA_VALUES)
        if band.DataType == gdal.GDT_Byte:
            empty |= values == 255
        elif band.DataType in (gdal.GDT_Float32, gdal.GDT_Float64):
            empty |= (values < -999) | (values == 9999)
        if self._number not in self._no_data.ignored_in and band.GetNoDataValue() is not None:
            empty |= _cast_to_float32(values) == _cast_to_float32(band.GetNoDataValue())
        masks = [self._dataset.GetRasterBand(n) for n, kind in self._kinds.items() if kind == gdal.GCI_AlphaBand]
        if band.GetMaskFlags() not in (gdal.GMF_ALL_VALID, gdal.GMF_NODATA):
            masks.append(band.GetMaskBand())  # it heeds an alpha band only in whole numbers
        for mask in masks:
            empty |= self._read(mask, rows, columns)[thinned] == 0
        values = np.where(empty, np.nan, values) * (band.GetScale() or 1.0) + (band.GetOffset() or 0.0)
        for number, low, high in self._no_data.ranges:  # QGIS holds them against the scaled values
            if number == self._number:
                single = _cast_to_float32(values)
                values[(low <= single) & (single <= high)] = np.nan
        return values

    def _read(self, band: Any, rows: slice, columns: slice) -> Array:
        # Not ReadAsArray, which fails where GDAL was built for another numpy.
        height, width = rows.stop - rows.start, columns.stop - columns.start
        try:
            cells = band.ReadRaster(columns.start, rows.start, width, height, buf_type=gdal.GDT_Float64)
        except RuntimeError:
            cells = None
        if cells is None:
            raise _make_damage_error(self)
        return np.frombuffer(cells, float).reshape(height, width)

    def _limit_cache(self, rows: slice, columns: slice) -> None:
        """Drops this file's blocks from GDAL's cache, whose own limit is shared with the map and so is left alone.

        It does so only between sweeps, since all the windows of one sweep need the same strips of the file.
        """
        if columns.start <= self._last_left and abs(rows.start - self._cached_from) >= _CACHED_ROWS:
            for number in self._kinds:
                self._dataset.GetRasterBand(number).FlushCache()
            self._band.GetMaskBand().FlushCache()
            self._cached_from = rows.start
        self._last_left = columns.start

    def _choose_band(self, band_names: str) -> int:
        bands = {n: self._dataset.GetRasterBand(n) for n, kind in self._kinds.items() if kind != gdal.GCI_AlphaBand}
        plain = [n for n in bands if self._kinds[n] not in _COLOURS]
        named = [n for n in bands if re.search(band_names, bands[n].GetDescription().lower())]
        in_bytes = all(band.DataType == gdal.GDT_Byte for band in bands.values())
        if not named and (not plain or (in_bytes and len(bands) >= 3)):
            raise make_photograph_error(self)
        number = (named or plain)[0]
        if len(bands) > 1 and len(named) != 1:
            self.notices.append(
                Notice.of(
                    "band_assumed",
                    "“{name}” has {count} bands, and band {band} was read. If another holds the heights, save it as a "
                    "raster of its own.",
                    parameter=self.parameter,
                    name=self.name,
                    count=len(bands),
                    band=number,
                )
            )
        return number


class _VirtualRaster(Raster):
    """A formula of QGIS's raster calculator. QGIS computes the cells, and an empty dataset describes their grid."""

    def __init__(self, provider: Any, source: RasterSource, parameter: str, band_names: str) -> None:
        self._provider, box = provider, provider.extent()
        columns, rows = provider.xSize(), provider.ySize()
        dataset = gdal.GetDriverByName("VRT").Create("", columns, rows, 1, gdal.GDT_Float64)
        dataset.SetGeoTransform((box.xMinimum(), box.width() / columns, 0, box.yMaximum(), 0, -box.height() / rows))
        super().__init__(dataset, source, parameter, band_names)

    def _read(self, _: Any, rows: slice, columns: slice) -> Array:
        height, width = rows.stop - rows.start, columns.stop - columns.start
        box = QgsRectangle(*self.to_map(rows.stop, columns.start), *self.to_map(rows.start, columns.stop))
        block = self._provider.block(1, box, width, height)
        if not block.isValid() or not block.convert(Qgis.DataType.Float64):
            raise _make_damage_error(self)
        return np.frombuffer(bytes(block.data()), float).reshape(height, width)


def _cast_to_float32(values: Array | float) -> Array:
    with np.errstate(over="ignore"):
        return np.asarray(values).astype(np.float32)


def _parse_vertical_unit(wkt: str) -> tuple[str, float] | None:
    """Returns the name of a compound CRS's unit of height, and the metres in it."""
    reference = osr.SpatialReference(wkt) if "VERT" in wkt else None
    if reference is None or not reference.IsCompound():
        return None
    return reference.GetAttrValue("VERT_CS|UNIT") or "", float(reference.GetTargetLinearUnits("VERT_CS"))


def _make_damage_error(raster: Raster) -> PlanningError:
    text = tr("“{name}” is damaged or incomplete. Copy or export it again.", name=raster.name)
    return PlanningError(text, raster.parameter)


def make_photograph_error(raster: Raster) -> PlanningError:
    """Builds the error for a raster of colours."""
    text = tr(
        "“{name}” is a photograph or a picture, and holds no heights. From the drone's software, export the canopy "
        "height model, or the surface (DSM) and the terrain (DTM).",
        name=raster.name,
    )
    return PlanningError(text, raster.parameter)


@contextlib.contextmanager
def open_raster(source: RasterSource, parameter: str, band_names: str) -> Iterator[Raster]:
    """Opens a raster for the length of the block, on any thread."""
    if source.provider == VIRTUAL:
        provider = QgsProviderRegistry.instance().createProvider(
            VIRTUAL, source.path, QgsDataProvider.ProviderOptions()
        )
        if provider is None or not provider.isValid():
            raise make_not_a_raster_error(source.name, parameter)
        yield _VirtualRaster(provider, source, parameter, band_names)
        return
    with closing_dataset(source.open_dataset()) as dataset:
        if dataset is None or not dataset.RasterCount:
            raise make_not_a_raster_error(source.name or source.path, parameter)
        yield Raster(dataset, source, parameter, band_names)


def make_not_a_raster_error(name: str, parameter: str) -> PlanningError:
    text = tr("“{name}” could not be opened as a raster. Choose a raster file, such as a GeoTIFF.", name=name)
    return PlanningError(text, parameter)
