"""What it takes to read a raster layer as the user has set it up, in plain values that any thread may use."""

from __future__ import annotations

import math
import os
import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from osgeo import gdal
from qgis.core import QgsRasterDataProvider, QgsRasterLayer, QgsRasterRange

from .datasets import closing_dataset, open_dataset, raise_gdal_errors
from .locations import DataLocation

GDAL, VIRTUAL = "gdal", "virtualraster"


@dataclass(frozen=True)
class NoData:
    """The layer's own settings: the bands whose declared no-data value counts as data, and the ranges that do not."""

    ignored_in: tuple[int, ...] = ()
    ranges: tuple[tuple[int, float, float], ...] = ()  # band, lowest, highest

    @classmethod
    def of(cls, provider: QgsRasterDataProvider) -> NoData:
        bands = range(1, provider.bandCount() + 1)
        return cls(
            tuple(n for n in bands if provider.sourceHasNoDataValue(n) and not provider.useSourceNoDataValue(n)),
            tuple((n, *_close_range(each)) for n in bands for each in provider.userNoDataValues(n)),
        )


@dataclass(frozen=True)
class RasterSource:
    """A raster layer's id, source, CRS as WKT and settings. With an empty `path`, it stands for no raster."""

    layer_id: str = ""
    path: str = ""
    wkt: str = ""
    provider: str = GDAL
    name: str = ""
    no_data: NoData = field(default_factory=NoData)
    modified: float = 0.0  # the file's time, so that a raster that was written anew is another source

    @classmethod
    def of(cls, layer: QgsRasterLayer | None) -> RasterSource:
        """Describes a layer. Call it on the layer's own thread."""
        if layer is None:
            return cls()
        no_data = NoData.of(layer.dataProvider()) if layer.isValid() else NoData()
        file = layer.source().partition("|")[0]
        modified = os.path.getmtime(file) if os.path.isfile(file) else 0.0
        return cls(
            layer.id(), layer.source(), layer.crs().toWkt(), layer.providerType(), layer.name(), no_data, modified
        )

    @classmethod
    def from_stored(cls, stored: dict[str, Any]) -> RasterSource:
        """Parses what `asdict` gave, after it has been through JSON."""
        settings = stored.get("no_data", {})
        no_data = NoData(tuple(settings.get("ignored_in", ())), tuple(map(tuple, settings.get("ranges", ()))))
        return cls(**{**stored, "no_data": no_data})

    def open_dataset(self) -> Any:
        """Returns GDAL's dataset, opened with the layer's options, or None if there is none."""
        if self.provider != GDAL or not self.path:
            return None
        path, *options = self.path.split("|option:")
        return open_dataset(path, gdal.OF_RASTER, options=options)

    @raise_gdal_errors()
    def list_files(self) -> list[DataLocation]:
        """Returns the files that the raster is read from, with its sidecars and the parts of a mosaic or formula."""
        if self.provider == VIRTUAL:
            parts = QgsRasterDataProvider.decodeVirtualRasterProviderUri(self.path)[0].rInputLayers
            return [file for part in parts for file in RasterSource(path=part.uri, provider=part.provider).list_files()]
        with closing_dataset(self.open_dataset()) as dataset:
            names = [] if dataset is None else dataset.GetFileList() or []
        return [DataLocation(re.sub(r"^(/vsi\w+/)+", "", name)) for name in names]


def _close_range(values: QgsRasterRange) -> tuple[float, float]:
    """Returns the lowest and highest value inside a range, in single precision, in which most cells are stored."""
    kinds = QgsRasterRange.BoundsType
    ends = []
    for end, outwards, including in (
        (values.min(), -math.inf, kinds.IncludeMin),
        (values.max(), math.inf, kinds.IncludeMax),
    ):
        with np.errstate(over="ignore"):
            single = np.float32(outwards if math.isnan(end) else end)
        if values.bounds() not in (including, kinds.IncludeMinAndMax):
            single = np.nextafter(single, np.float32(-outwards))
        ends.append(float(single))
    return ends[0], ends[1]
