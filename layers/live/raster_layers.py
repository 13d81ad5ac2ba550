"""Opens a raster as a layer of the project, and tells which layers may show a canopy."""

from __future__ import annotations

import re
from collections.abc import Iterable
from pathlib import Path

from osgeo import gdal
from qgis.core import Qgis, QgsLayerTreeLayer, QgsMapLayer, QgsProject, QgsRasterLayer

from ..basics.datasets import closing_dataset, open_dataset, raise_gdal_errors
from ..basics.raster_source import GDAL, VIRTUAL
from ..reading.table_file import TABLE_PATTERNS

_CANOPY = re.compile("chm|canopy|ndsm|полог", re.IGNORECASE)
_GROUND = re.compile("dtm|terrain|ground|цмр|рельеф", re.IGNORECASE)


def open_raster_layer(path: str, project: QgsProject, shown: bool = True) -> QgsRasterLayer | None:
    """The project's layer of this file, which is added if need be. None if the file is no raster."""
    if f"*{Path(path).suffix.lower()}" in TABLE_PATTERNS.split():  # GDAL would take trees in rows for a grid
        return None
    for layer in project.mapLayers().values():
        if isinstance(layer, QgsRasterLayer) and Path(layer.source()) == Path(path):
            return layer
    with raise_gdal_errors(), closing_dataset(open_dataset(path, gdal.OF_RASTER)) as source:
        if source is None:
            return None
    layer = QgsRasterLayer(path, Path(path).stem, "gdal")
    if not layer.isValid():
        return None
    project.addMapLayer(layer, False)
    root = project.layerTreeRoot()
    # Under the vector layers, which it would hide.
    below = [place for place, node in enumerate(root.children()) if _is_raster_node(node)]
    root.insertLayer(below[0] if below and shown else -1, layer).setItemVisibilityChecked(shown)
    return layer


def _is_raster_node(node: object) -> bool:
    return isinstance(node, QgsLayerTreeLayer) and isinstance(node.layer(), QgsRasterLayer)


def find_likeliest_canopy(layers: Iterable[QgsMapLayer | None]) -> QgsRasterLayer | None:
    """The first local raster that is neither a picture nor named as a terrain. One named as a canopy comes first."""
    rasters = [
        layer
        for layer in layers
        if isinstance(layer, QgsRasterLayer)
        and layer.isValid()
        and _is_local(layer)
        and (_CANOPY.search(layer.name()) or not (_is_picture(layer) or _GROUND.search(layer.name())))
    ]
    rasters.sort(key=lambda layer: not _CANOPY.search(layer.name()))
    return rasters[0] if rasters else None


def _is_local(layer: QgsRasterLayer) -> bool:
    kind = layer.providerType()
    return bool(kind == VIRTUAL or (kind == GDAL and Path(layer.source().partition("|")[0]).is_file()))


def _is_picture(layer: QgsRasterLayer) -> bool:
    return bool(layer.dataProvider().sourceDataType(1) == Qgis.DataType.Byte)
