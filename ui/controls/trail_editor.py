"""Lets the user edit the trails' centre lines with QGIS's own tools, and has the marking follow."""

from __future__ import annotations

from functools import partial
from typing import Any

from qgis.core import Qgis, QgsApplication, QgsEditFormConfig, QgsVectorLayer
from qgis.gui import QgisInterface
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtWidgets import QPushButton, QWidget

from ...i18n import tr
from ...layers.live.drawn_layers import collect_kinds, read_shapes, store_edited_trails
from ...layers.live.project_layers import TRAIL_LINES
from ...layers.live.session import Session
from ...layers.output.shape_layers import has_trail_lines
from ...layers.run.result import Result
from .form import Form

_AS_DRAWN = {"TRAIL_SPACING": None, "TRAIL_EVERY_ROW": 0, "TRAIL_SHIFT": 0.0}


class TrailEditor(QPushButton):
    """The button that opens an edit of the centre lines. An edit that is begun in QGIS itself counts alike.

    The layer on the map always shows the plan. A saved edit is copied to a layer off the map, which becomes TRAILS.
    """

    def __init__(self, iface: QgisInterface, session: Session, form: Form) -> None:
        super().__init__(QgsApplication.getThemeIcon("/mActionToggleEditing.svg"), tr("Edit the trails"))
        self.setToolTip(
            tr("Move, add and delete trails with QGIS's tools. The marking follows when you save the edit.")
        )
        self._iface, self._session, self._form = iface, session, form
        self._watched: QgsVectorLayer | None = None
        self._saved: list[bytes] = []  # the lines when the edit began, or was last saved
        self._kinds: dict[str, str] = {}  # of the lines when the edit began
        self._outdated: Result | None = None  # the result that the last saved edit has overtaken
        self._message: QWidget | None = None
        # Later, since a layer cannot be removed while it sends a signal.
        self._stopped = QTimer(self, singleShot=True, timeout=self._catch_up)
        self.hide()
        self.clicked.connect(self._on_clicked)
        session.changed.connect(self._show)

    def start_editing(self) -> None:
        if self._session.layers.get(TRAIL_LINES) is None:  # the user has removed it
            self._session.on_map.redraw(TRAIL_LINES)
        if (layer := self._session.layers.get(TRAIL_LINES)) is not None:
            self._session.layers.set_visible(layer.id(), True)
            self._iface.setActiveLayer(layer)
            layer.startEditing()
            self._iface.actionVertexToolActiveLayer().trigger()

    @property
    def _is_editing(self) -> bool:
        layer = self._session.layers.get(TRAIL_LINES)
        return layer is not None and layer.isEditable()

    def _on_clicked(self) -> None:
        if self._is_editing:
            self._iface.vectorLayerTools().stopEditing(self._watched)  # asks whether to save
        else:
            self.start_editing()

    def _show(self) -> None:
        result, layer = self._session.result, self._session.layers.get(TRAIL_LINES)
        if layer is not self._watched:
            self._watch(layer)
        self.setVisible(self._is_editing or (result is not None and has_trail_lines(result)))
        self.setText(tr("Finish editing the trails") if self._is_editing else tr("Edit the trails"))

    def _watch(self, layer: QgsVectorLayer | None) -> None:
        old, self._watched = self._watched, layer
        if old is not None and not sip.isdeleted(old):
            old.editingStarted.disconnect(self._on_started)
            old.afterCommitChanges.disconnect(self._on_saved)
            old.editingStopped.disconnect(self._stopped.start)
        if layer is not None:
            layer.editingStarted.connect(self._on_started)
            layer.afterCommitChanges.connect(self._on_saved)
            layer.editingStopped.connect(self._stopped.start)
            _switch_off_attributes(layer)
            self._saved = read_shapes(layer)

    def _on_started(self) -> None:
        self._saved, self._kinds = read_shapes(self._watched), collect_kinds(self._session.result)
        self._show()

    def _on_saved(self) -> None:
        session, before, self._saved = self._session, self._saved, read_shapes(self._watched)
        if self._saved == before:
            return
        self._outdated = session.result
        changes = {"TRAILS": store_edited_trails(session, self._watched, self._kinds).id(), **_AS_DRAWN}
        earlier = {name: session.settings[name] for name in changes}
        self._form.set(**changes)
        session.step()
        if earlier != changes:
            self._offer_way_back(changes["TRAILS"], earlier)

    def _catch_up(self) -> None:
        """Draws the lines of a plan that was made while the edit was open."""
        if self._session.result not in (None, self._outdated):
            self._session.on_map.redraw(TRAIL_LINES)
        self._show()

    def _offer_way_back(self, edited: object, earlier: dict[str, Any]) -> None:
        self._drop_message()
        bar = self._iface.messageBar()
        item = bar.createMessage(tr("The trails are now yours, and stay as drawn."))
        button = QPushButton(tr("Back to the earlier trails"))
        button.clicked.connect(partial(self._go_back, edited, earlier))
        item.layout().addWidget(button)
        self._message = bar.pushWidget(item, Qgis.MessageLevel.Info, 0)

    def _go_back(self, edited: object, earlier: dict[str, Any], _checked: bool = False) -> None:
        if sip.isdeleted(self):  # the plugin has been unloaded
            return
        if self._session.settings["TRAILS"] == edited:
            self._session.layers.set_visible(earlier["TRAILS"], True)
            self._form.set(**earlier)
            self._session.step()
        self._drop_message()

    def _drop_message(self) -> None:
        if self._message is not None and not sip.isdeleted(self._message):
            self._iface.messageBar().popWidget(self._message)
        self._message = None


def _switch_off_attributes(layer: QgsVectorLayer) -> None:
    """The plugin fills in the attributes, so a new line opens no form and none can be typed."""
    config = layer.editFormConfig()
    config.setSuppress(QgsEditFormConfig.FeatureFormSuppress.SuppressOn)
    for field in layer.attributeList():
        config.setReadOnly(field, True)
    layer.setEditFormConfig(config)
