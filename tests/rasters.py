"""Raster layers that are more than a file."""

import numpy as np
from osgeo import gdal
from qgis.core import QgsCoordinateReferenceSystem, QgsRasterDataProvider, QgsRasterLayer

from thinning_planner.tests.gis import ORIGIN, UTM


def write_raster(path, heights, transform, crs=UTM, unit=""):
    dataset = gdal.GetDriverByName("GTiff").Create(str(path), *heights.shape[::-1], 1, gdal.GDT_Float64)
    dataset.SetGeoTransform(transform)
    dataset.SetProjection(QgsCoordinateReferenceSystem(crs).toWkt())
    dataset.GetRasterBand(1).SetUnitType(unit)
    dataset.WriteRaster(0, 0, *heights.shape[::-1], heights.astype(float).tobytes())
    del dataset
    return QgsRasterLayer(str(path), path.stem)


def terrain_layer(path, height, cell=1.0, low=-20, high=120):
    """A simulated square of ground, whose `height` is a function of x and y in metres from ORIGIN."""
    centres = np.arange(low + cell / 2, high, cell)
    transform = (ORIGIN[0] + low, cell, 0, ORIGIN[1] + low + cell * len(centres), 0, -cell)
    return write_raster(path, height(*np.meshgrid(centres, centres[::-1])), transform)


def virtual_layer(path):
    """The layer that QGIS's raster calculator makes on the fly, with the file's own cells."""
    file = QgsRasterLayer(str(path))
    part = QgsRasterDataProvider.VirtualRasterInputLayers()
    part.name, part.uri, part.provider = "a", str(path), "gdal"
    made = QgsRasterDataProvider.VirtualRasterParameters()
    made.crs, made.extent, made.width, made.height = file.crs(), file.extent(), file.width(), file.height()
    made.formula, made.rInputLayers = '"a@1" * 1', [part]
    return QgsRasterLayer(QgsRasterDataProvider.encodeVirtualRasterProviderUri(made), "formula", "virtualraster")
