"""The map tool that pins a tree with a click, and many with a drag."""

from __future__ import annotations

from html import escape

import numpy as np
from qgis.core import QgsCsException, QgsExpression, QgsGeometry, QgsPointXY, QgsWkbTypes
from qgis.gui import QgsMapCanvas, QgsRubberBand
from qgis.PyQt.QtCore import QPoint, QRect, pyqtSignal
from qgis.PyQt.QtGui import QColor
from shapely.geometry import MultiPoint

from ...core.geometry.outline import mask_covered_points
from ...layers.live.marking_layers import MarkingLayers
from ...layers.output.explanation import explain_tree
from ...layers.output.style import get_status_labels
from ..controls.map_tool import DragTool

_REACH = 10  # pixels


class PinTool(DragTool):
    """Emits `picked` with the rows of the planned trees that are clicked or dragged over. It changes no pins itself."""

    picked = pyqtSignal(list, bool)  # the rows, and whether by a click

    def __init__(self, canvas: QgsMapCanvas, on_map: MarkingLayers) -> None:
        super().__init__(canvas)
        self._on_map = on_map

    def describe_pixel(self, pixel: QPoint) -> str:
        """Describes the tree at this pixel; "" where there is none."""
        rows = self._find_nearest(pixel)
        return f"<nobr>{self.describe_row(rows[0])}</nobr>" if rows else ""

    def describe_row(self, row: int) -> str:
        """Describes the tree in this row of the survey, and says why it stays or goes."""
        layer, result = self._on_map.layer, self._on_map.result
        if layer is None or result is None:
            return ""
        context = layer.createExpressionContext()
        context.setFeature(layer.getFeature(row + 1))
        about = QgsExpression.replaceExpressionText(layer.mapTipTemplate(), context).partition("<br>")[0]
        status, explanation = get_status_labels()[result.status[row]], explain_tree(result, row)
        return f"{about}<br><b>{status}</b>: {escape(explanation)}"

    def _draw_drag(self, start: QPoint, end: QPoint) -> None:
        if self._band is None:
            self._band = QgsRubberBand(self.canvas(), QgsWkbTypes.GeometryType.PolygonGeometry)
            self._band.setColor(QColor(0, 80, 200, 60))
        self._band.setToGeometry(QgsGeometry.fromPolygonXY([self._find_corners(QRect(start, end))]), None)

    def _on_released(self, start: QPoint, end: QPoint, clicked: bool) -> None:
        if rows := self._find_nearest(start) if clicked else self._find_rows(QRect(start, end)):
            self.picked.emit(rows, clicked)

    def _find_corners(self, rect: QRect) -> list[QgsPointXY]:
        pixels = rect.topLeft(), rect.topRight(), rect.bottomRight(), rect.bottomLeft()
        return [self.toMapCoordinates(pixel) for pixel in pixels]

    def _find_rows(self, rect: QRect) -> list[int]:
        layer, result = self._on_map.layer, self._on_map.view
        if layer is None or result is None:
            return []
        try:
            corners = np.array([tuple(self.toLayerCoordinates(layer, corner)) for corner in self._find_corners(rect)])
        except QgsCsException:
            return []
        rows, (low, high) = result.survey.row_of_tree[result.cutting_area.decided], np.sort(corners, axis=0)[[0, -1]]
        xy = result.survey.map_xy[rows]
        near = ((xy >= low) & (xy <= high)).all(axis=1)
        # The map may be rotated or in another CRS. Scaled, so that degrees are as fine as metres.
        span = np.maximum(high - low, 1e-15)
        inside = mask_covered_points(MultiPoint(((corners - low) / span).tolist()).convex_hull, (xy[near] - low) / span)
        return [int(row) for row in rows[near][inside]]

    def _find_nearest(self, pixel: QPoint) -> list[int]:
        layer, result, reach = self._on_map.layer, self._on_map.result, QPoint(_REACH, _REACH)
        rows = self._find_rows(QRect(pixel - reach, pixel + reach))
        if result is None or not rows:
            return []
        point = self.toMapCoordinates(pixel)
        return [
            min(
                rows,
                key=lambda row: point.sqrDist(self.toMapCoordinates(layer, QgsPointXY(*result.survey.map_xy[row]))),
            )
        ]
