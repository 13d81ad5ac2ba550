"""What the map tools share: telling a click from a drag, a tip under the mouse, and undo."""

from __future__ import annotations

from typing import Any, Callable

from qgis.core import QgsProject
from qgis.gui import QgsMapCanvas, QgsMapMouseEvent, QgsMapTool, QgsRubberBand
from qgis.PyQt.QtCore import QPoint, Qt
from qgis.PyQt.QtGui import QKeyEvent, QKeySequence
from qgis.PyQt.QtWidgets import QApplication, QToolTip

from ...layers.basics.compat import QUndoCommand, QUndoStack


class Replacement(QUndoCommand):
    """An edit of the project, made by `replace(old, new)` and undone by `replace(new, old)`."""

    def __init__(self, project: QgsProject, replace: Callable[[Any, Any], None], old: object, new: object) -> None:
        super().__init__()
        self._project, self._replace, self._old, self._new = project, replace, old, new

    def redo(self) -> None:
        self._replace(self._old, self._new)
        self._project.setDirty(True)

    def undo(self) -> None:
        self._replace(self._new, self._old)
        self._project.setDirty(True)


class DragTool(QgsMapTool):
    """A map tool that acts on clicks and drags. Escape ends a drag, and the undo keys work on `history`."""

    def __init__(self, canvas: QgsMapCanvas) -> None:
        super().__init__(canvas)
        self.history = QUndoStack(self)
        self._start: QPoint | None = None
        self._band: QgsRubberBand | None = None  # made by `_draw_drag`
        self.setCursor(Qt.CursorShape.CrossCursor)

    def canvasPressEvent(self, event: QgsMapMouseEvent) -> None:  # noqa: N802
        self._end_drag()
        if event.button() == Qt.MouseButton.LeftButton:
            self._start = event.pos()

    def canvasMoveEvent(self, event: QgsMapMouseEvent) -> None:  # noqa: N802
        if self._start is None:
            self._show_tip(event.pos(), self.describe_pixel(event.pos()))
        else:
            self._draw_drag(self._start, event.pos())

    def canvasReleaseEvent(self, event: QgsMapMouseEvent) -> None:  # noqa: N802
        start, end = self._start, event.pos()
        self._end_drag()
        if start is not None:
            self._on_released(start, end, (end - start).manhattanLength() < QApplication.startDragDistance())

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

    def describe_pixel(self, pixel: QPoint) -> str:
        raise NotImplementedError

    def _draw_drag(self, start: QPoint, end: QPoint) -> None:
        raise NotImplementedError

    def _on_released(self, start: QPoint, end: QPoint, clicked: bool) -> None:
        raise NotImplementedError

    def _show_tip(self, pixel: QPoint, text: str) -> None:
        QToolTip.showText(self.canvas().mapToGlobal(pixel), text, self.canvas())

    def _end_drag(self) -> None:
        if self._band is not None:
            self.canvas().scene().removeItem(self._band)
        self._start = self._band = None
