"""Hides the differences between QGIS versions, from 3.22 to 4."""

from __future__ import annotations

from typing import Any

from osgeo import gdal
from qgis.core import Qgis, QgsCoordinateReferenceSystem, QgsField
from qgis.PyQt.QtCore import QMetaType, QVariant

if Qgis.QGIS_VERSION_INT >= 33800:
    _TYPES = {str: QMetaType.Type.QString, int: QMetaType.Type.LongLong, float: QMetaType.Type.Double}
else:
    _TYPES = {str: QVariant.String, int: QVariant.LongLong, float: QVariant.Double}


def make_field(name: str, kind: type) -> QgsField:
    """Makes a field for values of the type `str`, `int` or `float`."""
    return QgsField(name, _TYPES[kind])


def geopackage_without_crs() -> QgsCoordinateReferenceSystem:
    """Returns the CRS to write a local grid with. Given none, GDAL before 3.9 would label it as degrees."""
    local = 'LOCAL_CS["Undefined Cartesian SRS",UNIT["metre",1]]'
    return QgsCoordinateReferenceSystem.fromWkt(local if int(gdal.VersionInfo()) < 3_090_000 else "")


def plain(values: list[Any]) -> list[Any]:
    """Replaces empty attributes with None. They are null QVariants on Qt 5, and None already on Qt 6."""
    return [None if type(value) is QVariant else value for value in values]


def is_text(field: QgsField) -> bool:
    return bool(field.type() == _TYPES[str])


def is_binary(field: QgsField) -> bool:
    return bool(field.type() == QMetaType.Type.QByteArray)


def is_nested(field: QgsField) -> bool:
    """Tells whether the field holds lists or maps."""
    kinds = QMetaType.Type
    return field.type() in (kinds.QVariantList, kinds.QStringList, kinds.QVariantMap)
