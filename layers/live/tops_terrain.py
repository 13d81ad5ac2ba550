"""Lets a layer of tops remember the terrain that it was found with, so that trails can use it unasked."""

from __future__ import annotations

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, replace
from pathlib import Path, PureWindowsPath
from typing import Any

from osgeo import gdal
from qgis.core import QgsVectorLayer

from ..basics.datasets import closing_dataset, open_dataset, raise_gdal_errors
from ..basics.locations import DataLocation, parse_layer_source
from ..basics.raster_source import RasterSource
from .tops_layer import read_search

_KEY = "THINNING_PLANNER_TERRAIN"  # a property of a temporary layer, or an item of a GeoPackage layer's metadata


def remember_terrain(tops: QgsVectorLayer | DataLocation, terrain: RasterSource) -> None:
    """Notes the terrain on a layer, or on a table of a GeoPackage. Other formats have no place for it."""
    path = os.path.abspath(terrain.path) if os.path.isfile(terrain.path) else terrain.path
    text = json.dumps(asdict(replace(terrain, path=path)))
    if isinstance(tops, QgsVectorLayer):
        tops.setCustomProperty(_KEY, text)
        return
    with suppress(OSError), _open_table(tops, gdal.OF_UPDATE) as table:
        if table is not None:
            table.SetMetadataItem(_KEY, text)


def recall_terrain(tops: QgsVectorLayer | None) -> RasterSource:
    """Returns the terrain that gave these tops, or an empty source. A moved file is sought beside the tops."""
    if tops is None:
        return RasterSource()
    if (search := read_search(tops)) is not None:
        return search.terrain
    location = parse_layer_source(tops.providerType(), tops.source())
    with suppress(OSError, ValueError, TypeError, AttributeError), _open_table(location, gdal.OF_READONLY) as table:
        terrain = RasterSource.from_stored(json.loads(tops.customProperty(_KEY) or table.GetMetadataItem(_KEY)))
        beside = Path(location.path).parent / PureWindowsPath(terrain.path).name
        has_moved = location.path and not os.path.exists(terrain.path) and beside.is_file()
        return replace(terrain, path=str(beside)) if has_moved else terrain
    return RasterSource()


@contextmanager
def _open_table(location: DataLocation, flags: int) -> Iterator[Any]:
    """Yields the layer of a GeoPackage, or None for any other location."""
    if not location.path.lower().endswith(".gpkg"):
        yield None
        return
    with raise_gdal_errors(), closing_dataset(open_dataset(location.path, gdal.OF_VECTOR | flags)) as dataset:
        yield None if dataset is None else dataset.GetLayer(location.table or 0)
