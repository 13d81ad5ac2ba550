"""Raster layers that are more than a file."""

from qgis.core import QgsRasterDataProvider, QgsRasterLayer


def virtual_layer(path):
    """The layer that QGIS's raster calculator makes on the fly, with the file's own cells."""
    file = QgsRasterLayer(str(path))
    part = QgsRasterDataProvider.VirtualRasterInputLayers()
    part.name, part.uri, part.provider = "a", str(path), "gdal"
    made = QgsRasterDataProvider.VirtualRasterParameters()
    made.crs, made.extent, made.width, made.height = file.crs(), file.extent(), file.width(), file.height()
    made.formula, made.rInputLayers = '"a@1" * 1', [part]
    return QgsRasterLayer(QgsRasterDataProvider.encodeVirtualRasterProviderUri(made), "formula", "virtualraster")
