"""The button and the map tool that place the landing with a click."""

from __future__ import annotations

from contextlib import suppress

from qgis.core import QgsApplication, QgsCsException
from qgis.gui import QgsMapCanvas, QgsMapMouseEvent, QgsMapTool
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QKeyEvent
from qgis.PyQt.QtWidgets import QToolButton

from ...i18n import tr
from ...layers.live.drawn_layers import store_landing
from ...layers.live.session import Session
from ...layers.options.area_options import has_trails
from .form import Form

_FIRST_TRAILS = {"TRAIL_SPACING": 20.0, "FIND_TRAIL_DIRECTION": True}


class LandingTool(QgsMapTool):
    """Puts the landing where the user clicks. Its `switch` takes the tool up, and Escape puts it down."""

    def __init__(self, canvas: QgsMapCanvas, session: Session, form: Form) -> None:
        super().__init__(canvas)
        self._session, self._form = session, form
        self.switch = QToolButton(icon=QgsApplication.getThemeIcon("/mActionCapturePoint.svg"), checkable=True)
        self.switch.setToolTip(tr("Place the landing with a click on the map"))
        self.switch.clicked.connect(self._on_switched)
        self.setButton(self.switch)
        self.setCursor(Qt.CursorShape.CrossCursor)
        session.changed.connect(self._show)
        self._show()

    def flags(self) -> QgsMapTool.Flags:
        return QgsMapTool.Flag.EditTool  # or QGIS would take it up again when an edit of the trails ends

    def put_down(self) -> None:
        self.canvas().unsetMapTool(self)

    def canvasReleaseEvent(self, event: QgsMapMouseEvent) -> None:  # noqa: N802
        session, trees = self._session, self._session.layer
        if event.button() != Qt.MouseButton.LeftButton or trees is None:
            return
        with suppress(QgsCsException):  # a click off the globe
            layer = store_landing(session, self.toLayerCoordinates(trees, event.mapPoint()), trees.crs())
            self._form.set(LANDING=layer.id(), **({} if has_trails(session.settings) else _FIRST_TRAILS))

    def keyPressEvent(self, event: QKeyEvent) -> None:  # noqa: N802
        if event.key() == Qt.Key.Key_Escape:
            self.put_down()

    def _on_switched(self, checked: bool) -> None:
        if checked:
            self.canvas().setMapTool(self)
            self.canvas().setFocus()  # for Escape
        else:
            self.put_down()

    def _show(self) -> None:
        self.switch.setEnabled(self._session.layer is not None)
        if self._session.layer is None:
            self.put_down()
