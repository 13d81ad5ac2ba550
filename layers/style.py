"""Keep and cut differ in shape and lightness as well as in hue, for the colour-blind and for grey print."""

from __future__ import annotations

import math

import numpy as np
from qgis.core import (
    QgsEditorWidgetSetup,
    QgsMarkerSymbol,
    QgsProperty,
    QgsRuleBasedRenderer,
    QgsSymbolLayer,
    QgsVectorLayer,
)

from ..core.reasons import reason_labels
from ..i18n import tr
from .result import CUT, KEEP, SKIPPED, Result

KEEP_COLOUR, CUT_COLOUR, SKIPPED_COLOUR = "#7fd1ae", "#c43c00", "#999999"
_SHAPES = {
    KEEP: {"name": "circle", "color": KEEP_COLOUR, "outline_color": "#00573d"},
    CUT: {"name": "equilateral_triangle", "color": CUT_COLOUR, "outline_color": "#ffffff"},
    SKIPPED: {"name": "square", "color": "#ffffff", "outline_color": "#555555"},
}


def status_labels() -> dict[str, str]:
    return {KEEP: tr("Keep"), CUT: tr("To cut"), SKIPPED: tr("Skipped")}


def apply_style(layer: QgsVectorLayer, result: Result) -> None:
    layer.setRenderer(_renderer(result))
    for name, labels in (("status", status_labels()), ("reason", reason_labels())):
        shown = {"map": [{label: value} for value, label in labels.items()]}
        layer.setEditorWidgetSetup(layer.fields().indexOf(name), QgsEditorWidgetSetup("ValueMap", shown))
    layer.triggerRepaint()


def _renderer(result: Result) -> QgsRuleBasedRenderer:
    root, size = QgsRuleBasedRenderer.Rule(None), _size_expression(result)
    for status, label in status_labels().items():
        count = result.count(status)
        if count or status != SKIPPED:
            symbol = _symbol(_SHAPES[status], size if status != CUT else f"1.25 * {size}")
            root.appendChild(QgsRuleBasedRenderer.Rule(symbol, 0, 0, f"\"status\" = '{status}'", f"{label} ({count})"))
    return QgsRuleBasedRenderer(root)


def _symbol(shape: dict[str, str], size: str) -> QgsMarkerSymbol:
    symbol = QgsMarkerSymbol.createSimple({"size": "3", "outline_width": "0.15", **shape})
    symbol.symbolLayer(0).setDataDefinedProperty(QgsSymbolLayer.Property.PropertySize, QgsProperty.fromExpression(size))
    return symbol


def _size_expression(result: Result) -> str:
    """Millimetres that follow the diameter, and shrink as the trees crowd together on a small-scale map."""
    stand = result.marking.stand
    thick = 100 * float(np.quantile(stand.diameter, 0.95))
    size = f'coalesce(0.6 + 3.2 * min("dbh_cm" / {thick:.2f}, 2), 2.4)'
    if not stand.hectares:
        return size
    ground_per_tree = math.sqrt(stand.hectares * 10_000 / len(stand))
    if not result.survey.rows.crs.isValid():
        return f"{size} * {min(1.0, max(0.3, 30 / math.sqrt(len(stand)))):.2f}"  # such a map has no true scale
    return f"{size} * coalesce(clamp(0.3, {ground_per_tree * 200:.0f} / @map_scale, 1.3), 1)"
