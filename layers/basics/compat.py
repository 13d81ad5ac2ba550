"""What differs between QGIS 3.22 and 4."""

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
    return QgsField(name, _TYPES[kind])


def geopackage_without_crs() -> QgsCoordinateReferenceSystem:
    """Given no CRS, GDAL before 3.9 would label a local grid as degrees."""
    local = 'LOCAL_CS["Undefined Cartesian SRS",UNIT["metre",1]]'
    return QgsCoordinateReferenceSystem.fromWkt(local if int(gdal.VersionInfo()) < 3_090_000 else "")


def plain(values: list[Any]) -> list[Any]:
    """An empty attribute is a null QVariant on Qt 5 and None on Qt 6."""
    return [None if type(value) is QVariant else value for value in values]


def is_text(field: QgsField) -> bool:
    return bool(field.type() == _TYPES[str])


def is_binary(field: QgsField) -> bool:
    return bool(field.type() == QMetaType.Type.QByteArray)


def is_nested(field: QgsField) -> bool:
    """Whether it holds lists or maps."""
    kinds = QMetaType.Type
    return field.type() in (kinds.QVariantList, kinds.QStringList, kinds.QVariantMap)
