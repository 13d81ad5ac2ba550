"""The centre lines of the skid trails, numbered, as a sheet and as a layer."""

from __future__ import annotations

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsPalLayerSettings,
    QgsTextFormat,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
    QgsWkbTypes,
)
from qgis.PyQt.QtGui import QColor

from ...core.trails.network import Trails
from ...i18n import tr
from ..basics.feature_table import Column, FeatureTable, memory_layer
from ..run.result import Result
from .style import line_style, with_halo
from .zone_layers import line_through

_COLOUR = "#5c3a00"


def has_trail_lines(result: Result) -> bool:
    return result.constraints.trails is not None and bool(result.constraints.trails.lines)


def trail_lines_title() -> str:
    return tr("Trail centre lines")


def trail_sheet(result: Result, in_metres: bool = False) -> FeatureTable:
    """A row for each trail, in the survey's CRS, or in its metres with no CRS. With no trails it has no rows."""
    survey, trails = result.survey, result.constraints.trails or Trails([], 0)
    numbers = range(1, len(trails.lines) + 1)
    columns = [
        Column.of("trail_no", int, numbers),
        # The letter keeps it from being read as a place in the walk, and any machine can show it.
        Column.of("name", str, [f"T{number}" for number in numbers]),
        Column.of("length_m", float, [round(length, 2) for length in trails.lengths]),
        Column.of("width_m", float, [float(trails.width)] * len(numbers)),
    ]
    lines = [line_through(line if in_metres else survey.grid.on_map(line)) for line in trails.lines]
    crs = QgsCoordinateReferenceSystem() if in_metres else survey.rows.crs
    return FeatureTable(columns, lines, QgsWkbTypes.Type.LineString, crs)


def trail_layer(result: Result, in_metres: bool = False) -> QgsVectorLayer | None:
    """Makes a styled layer of `trail_sheet`, or None without trails."""
    if not has_trail_lines(result):
        return None
    layer = memory_layer(trail_lines_title(), trail_sheet(result, in_metres))
    apply_trail_style(layer)
    return layer


def apply_trail_style(layer: QgsVectorLayer) -> None:
    """Draws the lines, each with its name upright on the part that is in view."""
    labels, text = QgsPalLayerSettings(), QgsTextFormat()
    text.setSize(9)
    text.setColor(QColor(_COLOUR))
    text.buffer().setEnabled(True)
    text.buffer().setSize(0.8)
    labels.setFormat(text)
    labels.fieldName, labels.placement = "name", QgsPalLayerSettings.Placement.Horizontal
    labels.priority = 1  # the trees' numbers come first
    layer.setRenderer(with_halo(line_style(_COLOUR, 0.3), 0.3))
    layer.setLabeling(QgsVectorLayerSimpleLabeling(labels))
    layer.setLabelsEnabled(True)
