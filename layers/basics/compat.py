"""Hides the differences between QGIS versions, from 3.22 to 4."""

from __future__ import annotations

from typing import Any

from osgeo import gdal
from qgis.core import (
    Qgis,
    QgsCoordinateReferenceSystem,
    QgsField,
    QgsLayoutItemLabel,
    QgsLayoutItemLegend,
    QgsLegendStyle,
    QgsTextFormat,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QT_VERSION, QMetaType, QVariant
from qgis.PyQt.QtGui import QFont

if QT_VERSION >= 0x060000:
    from qgis.PyQt.QtGui import QUndoCommand as QUndoCommand
    from qgis.PyQt.QtGui import QUndoStack as QUndoStack
else:
    from qgis.PyQt import QtWidgets

    QUndoCommand, QUndoStack = QtWidgets.QUndoCommand, QtWidgets.QUndoStack  # Qt 5 only

if Qgis.QGIS_VERSION_INT >= 33800:
    _TYPES = {str: QMetaType.Type.QString, int: QMetaType.Type.LongLong, float: QMetaType.Type.Double}
else:
    _TYPES = {str: QVariant.String, int: QVariant.LongLong, float: QVariant.Double}  # Qt 5 only


def make_field(name: str, kind: type) -> QgsField:
    """Makes a field for values of the type `str`, `int` or `float`."""
    return QgsField(name, _TYPES[kind])


def save_default_style(layer: QgsVectorLayer, name: str) -> str:
    """Saves the layer's style in its database. Returns the cause of a failure, or ""."""
    if not hasattr(layer, "saveStyleToDatabaseV2"):
        return str(layer.saveStyleToDatabase(name, "", True, "") or "")
    faults, error = layer.saveStyleToDatabaseV2(name, "", True, "")
    kinds = layer.SaveStyleResult  # a style that SLD cannot express is saved all the same
    return str(error or name) if faults & (kinds.QmlGenerationFailed | kinds.DatabaseWriteFailed) else ""


def make_local_grid_crs() -> QgsCoordinateReferenceSystem:
    """Returns the CRS to write a local grid with. Given none, GDAL before 3.9 would label it as degrees."""
    local = 'LOCAL_CS["Undefined Cartesian SRS",UNIT["metre",1]]'
    return QgsCoordinateReferenceSystem.fromWkt(local if int(gdal.VersionInfo()) < 3_090_000 else "")


def replace_nulls(values: list[Any]) -> list[Any]:
    """Replaces empty attributes with None. They are null QVariants on Qt 5, and None already on Qt 6."""
    return [None if type(value) is QVariant else value for value in values]


def get_value_type(field: QgsField) -> type | None:
    """The type of a field's values if that is `str`, `int` or `float`, and otherwise None."""
    kinds = [*_TYPES.items(), (int, QMetaType.Type.Int)]
    return next((kind for kind, its_type in kinds if field.type() == its_type), None)


def is_text(field: QgsField) -> bool:
    return bool(field.type() == _TYPES[str])


def is_binary(field: QgsField) -> bool:
    return bool(field.type() == QMetaType.Type.QByteArray)


def is_nested(field: QgsField) -> bool:
    """Tells whether the field holds lists or maps."""
    kinds = QMetaType.Type
    return field.type() in (kinds.QVariantList, kinds.QStringList, kinds.QVariantMap)


def wrap_layer_filters(filters: Any) -> Any:
    """Wraps the filters for a layer box. From QGIS 3.34 on, bare ones are taken for a deprecated number."""
    flags = getattr(Qgis, "LayerFilters", None)
    return filters if flags is None else flags(filters)


def set_label_font(label: QgsLayoutItemLabel, font: QFont) -> None:
    if Qgis.QGIS_VERSION_INT >= 32400:
        label.setTextFormat(QgsTextFormat.fromQFont(font))
    else:
        label.setFont(font)


def set_legend_font(legend: QgsLayoutItemLegend, font: QFont) -> None:
    """Sets the font of the symbols' labels."""
    part = QgsLegendStyle.Style.SymbolLabel
    style = legend.style(part)
    if Qgis.QGIS_VERSION_INT >= 33000:
        style.setTextFormat(QgsTextFormat.fromQFont(font))
    else:
        style.setFont(font)
    legend.setStyle(part, style)
