"""The map tool that corrects tops: a click adds or deletes one, and a drag moves it."""

from __future__ import annotations

from qgis.core import QgsCsException, QgsFeatureRequest, QgsRectangle, QgsVectorLayer, QgsWkbTypes
from qgis.gui import QgsMapCanvas, QgsMapMouseEvent, QgsRubberBand
from qgis.PyQt.QtCore import QPoint
from qgis.PyQt.QtGui import QColor

from ...core import PlanningError
from ...i18n import tr
from ...layers.canopy.raster_tops import make_no_tree_error
from ...layers.live.session import Session
from ...layers.live.tops_layer import (
    HEIGHT,
    NUMBER,
    Top,
    find_next_number,
    measure_tops,
    read_search,
    read_top,
    swap_top,
)
from ..controls.map_tool import DragTool, Replacement

_REACH = 7  # pixels


class TopsTool(DragTool):
    """Edits the session's layer of tops. Clear its `history` when the session takes another layer."""

    def __init__(self, canvas: QgsMapCanvas, session: Session) -> None:
        super().__init__(canvas)
        self._session = session
        self._held: Top | None = None  # under the mouse when it was last pressed

    def canvasPressEvent(self, event: QgsMapMouseEvent) -> None:  # noqa: N802
        super().canvasPressEvent(event)
        self._held = self._find_top(event.pos())

    def describe_pixel(self, pixel: QPoint) -> str:
        return _describe_top(self._find_top(pixel))

    def _draw_drag(self, start: QPoint, end: QPoint) -> None:
        if self._held is None:
            return
        if self._band is None:
            self._band = QgsRubberBand(self.canvas(), QgsWkbTypes.GeometryType.LineGeometry)
            self._band.setColor(QColor("#e6194b"))
            self._band.setWidth(2)
            self._band.addPoint(self.toMapCoordinates(start))
        self._band.movePoint(self.toMapCoordinates(end))

    def _on_released(self, start: QPoint, end: QPoint, clicked: bool) -> None:
        held, layer = self._held, self._session.layer
        search = read_search(layer)
        if layer is None or search is None:
            return
        if clicked and held is not None:
            self.history.push(Replacement(self._session.project, self._swap, held, None))
        elif clicked or held is not None:
            try:
                point = self.toLayerCoordinates(layer, end)
                values = held.values if held else {NUMBER: find_next_number(layer)}
                top = Top(point, {**values, HEIGHT: measure_tops(layer, search, [point])[0]})
                if top.values[HEIGHT] is None:
                    raise make_no_tree_error()
            except PlanningError as error:
                self._show_tip(end, str(error))
                return
            self.history.push(Replacement(self._session.project, self._swap, held, top))
            self._show_tip(end, _describe_top(top))

    def _swap(self, old: Top | None, new: Top | None) -> None:
        if self._session.layer is not None:
            swap_top(self._session.layer, old, new)

    def _find_top(self, pixel: QPoint) -> Top | None:
        layer: QgsVectorLayer | None = self._session.layer
        if layer is None:
            return None
        point, reach = self.toMapCoordinates(pixel), _REACH * self.canvas().mapUnitsPerPixel()
        try:
            around = self.toLayerCoordinates(layer, QgsRectangle.fromCenterAndSize(point, 2 * reach, 2 * reach))
        except QgsCsException:
            return None
        tops = [read_top(feature) for feature in layer.getFeatures(QgsFeatureRequest().setFilterRect(around))]
        tops.sort(key=lambda top: point.sqrDist(self.toMapCoordinates(layer, top.point)))
        return tops[0] if tops else None


def _describe_top(top: Top | None) -> str:
    if top is None or not isinstance(top.values.get(HEIGHT), float):
        return ""
    return tr("No. {number}, {height:.1f} m", number=str(top.values.get(NUMBER)), height=top.values[HEIGHT])
