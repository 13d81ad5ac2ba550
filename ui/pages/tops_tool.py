"""The map tool that corrects tops: a click adds or deletes one, and a drag moves it."""

from __future__ import annotations

from qgis.core import QgsCsException, QgsFeatureRequest, QgsRectangle, QgsVectorLayer, QgsWkbTypes
from qgis.gui import QgsMapCanvas, QgsMapMouseEvent, QgsMapTool, QgsRubberBand
from qgis.PyQt.QtCore import QPoint, Qt
from qgis.PyQt.QtGui import QColor, QKeyEvent, QKeySequence
from qgis.PyQt.QtWidgets import QApplication, QToolTip

from ...core import PlanningError
from ...i18n import tr
from ...layers.basics.compat import QUndoCommand, QUndoStack
from ...layers.canopy.tops import no_tree_there
from ...layers.live.session import Session
from ...layers.live.tops_layer import HEIGHT, NUMBER, Top, measure_tops, next_number, search_of, swap_top, top_of

_REACH = 7  # pixels


class _Swap(QUndoCommand):
    def __init__(self, session: Session, old: Top | None, new: Top | None) -> None:
        super().__init__()
        self._session, self._old, self._new = session, old, new

    def redo(self) -> None:
        self._swap(self._old, self._new)

    def undo(self) -> None:
        self._swap(self._new, self._old)

    def _swap(self, old: Top | None, new: Top | None) -> None:
        if self._session.layer is not None:
            swap_top(self._session.layer, old, new)
            self._session.project.setDirty(True)


class TopsTool(QgsMapTool):
    """Edits the session's layer of tops. Clear its `history` when the session takes another layer."""

    def __init__(self, canvas: QgsMapCanvas, session: Session) -> None:
        super().__init__(canvas)
        self._session, self.history = session, QUndoStack(self)
        self._start: QPoint | None = None
        self._held: Top | None = None
        self._band: QgsRubberBand | None = None
        self.setCursor(Qt.CursorShape.CrossCursor)

    def canvasPressEvent(self, event: QgsMapMouseEvent) -> None:  # noqa: N802
        self._end_drag()
        if event.button() == Qt.MouseButton.LeftButton:
            self._start, self._held = event.pos(), self._top_at(event.pos())

    def canvasMoveEvent(self, event: QgsMapMouseEvent) -> None:  # noqa: N802
        if self._start is None:
            self._tip(event.pos(), _described(self._top_at(event.pos())))
        elif self._held is not None:
            if self._band is None:
                self._band = QgsRubberBand(self.canvas(), QgsWkbTypes.GeometryType.LineGeometry)
                self._band.setColor(QColor("#e6194b"))
                self._band.setWidth(2)
                self._band.addPoint(self.toMapCoordinates(self._start))
            self._band.movePoint(self.toMapCoordinates(event.pos()))

    def canvasReleaseEvent(self, event: QgsMapMouseEvent) -> None:  # noqa: N802
        start, held, layer = self._start, self._held, self._session.layer
        self._end_drag()
        search = search_of(layer)
        if start is None or layer is None or search is None:
            return
        clicked = (event.pos() - start).manhattanLength() < QApplication.startDragDistance()
        if clicked and held is not None:
            self.history.push(_Swap(self._session, held, None))
        elif clicked or held is not None:
            try:
                point = self.toLayerCoordinates(layer, event.pos())
                values = held.values if held else {NUMBER: next_number(layer)}
                top = Top(point, {**values, HEIGHT: measure_tops(layer, search, [point])[0]})
                if top.values[HEIGHT] is None:
                    raise no_tree_there()
            except PlanningError as error:
                self._tip(event.pos(), str(error))
                return
            self.history.push(_Swap(self._session, held, top))
            self._tip(event.pos(), _described(top))

    def keyPressEvent(self, event: QKeyEvent) -> None:  # noqa: N802
        if event.key() == Qt.Key.Key_Escape:
            self._end_drag()
        elif event.matches(QKeySequence.StandardKey.Undo):
            self.history.undo()
        elif event.matches(QKeySequence.StandardKey.Redo):
            self.history.redo()

    def deactivate(self) -> None:
        self._end_drag()
        super().deactivate()

    def _tip(self, pixel: QPoint, text: str) -> None:
        QToolTip.showText(self.canvas().mapToGlobal(pixel), text, self.canvas())

    def _end_drag(self) -> None:
        if self._band is not None:
            self.canvas().scene().removeItem(self._band)
        self._start = self._held = self._band = None

    def _top_at(self, pixel: QPoint) -> Top | None:
        layer: QgsVectorLayer | None = self._session.layer
        if layer is None:
            return None
        point, reach = self.toMapCoordinates(pixel), _REACH * self.canvas().mapUnitsPerPixel()
        try:
            around = self.toLayerCoordinates(layer, QgsRectangle.fromCenterAndSize(point, 2 * reach, 2 * reach))
        except QgsCsException:
            return None
        tops = [top_of(feature) for feature in layer.getFeatures(QgsFeatureRequest().setFilterRect(around))]
        tops.sort(key=lambda top: point.sqrDist(self.toMapCoordinates(layer, top.point)))
        return tops[0] if tops else None


def _described(top: Top | None) -> str:
    if top is None or not isinstance(top.values.get(HEIGHT), float):
        return ""
    return tr("No. {number}, {height:.1f} m", number=str(top.values.get(NUMBER)), height=top.values[HEIGHT])
