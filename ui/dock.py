"""The dialog's frame: it docks beside the map, or floats."""

from __future__ import annotations

import os
from html import escape

from qgis.core import Qgis, QgsProject
from qgis.gui import QgisInterface, QgsDockWidget
from qgis.PyQt import sip
from qgis.PyQt.QtCore import Qt, QTimer
from qgis.PyQt.QtWidgets import QFrame, QPushButton, QScrollArea, QVBoxLayout, QWidget

from ..core import PlanningError
from ..i18n import tr
from ..layers.basics.rows import get_layer_path
from ..layers.basics.task import wait_for_tasks
from ..layers.live.attachments import copy_rows
from ..layers.live.project_file import ProjectFile
from ..layers.live.session import Session
from ..layers.reading.pins import merge_entries
from ..layers.saved.opening import parse_entry
from ..layers.saved.record import PROPERTY, read_pins
from .controls.messages import show_message
from .panel import Panel

_WIDTH = 56  # the dock's first width, in widths of the letter n


class _TightLayout(QVBoxLayout):
    """Has a scroll area go by the content's least height. With a wrapping label it would go by the preferred one."""

    def hasHeightForWidth(self) -> bool:  # noqa: N802
        return False


def _make_scrolling(panel: QWidget) -> QScrollArea:
    """The panel scrolls where other docks leave it little room, so that it never enlarges the window."""
    area, content = QScrollArea(widgetResizable=True, frameShape=QFrame.Shape.NoFrame), QWidget()
    layout = _TightLayout(content)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.addWidget(panel)
    area.setWidget(content)
    return area


class PlannerDock(QgsDockWidget):
    """The dock that holds the panel. It owns the session, and has it saved with the project."""

    def __init__(self, iface: QgisInterface) -> None:
        super().__init__("Thinning Planner", iface.mainWindow())
        self.setObjectName("ThinningPlannerDock")
        self._iface, self._sized = iface, False
        self._on_sources: tuple[str, QWidget] | None = None  # the text and the item in the message bar
        self.session = Session(QgsProject.instance(), self)
        self.panel = Panel(iface, self.session)
        self.setWidget(_make_scrolling(self.panel))
        self._project_file = ProjectFile(self.session)
        # A layer is whole only some time after the project announces it.
        self._later = QTimer(self, singleShot=True, timeout=self._choose_a_layer)
        self.session.project.layersAdded.connect(self._on_layers_added)
        self.session.warned.connect(self._on_warned)
        self.session.sources_changed.connect(self._on_sources_changed)
        self.session.changed.connect(self._drop_stale_message)
        self._project_file.loaded.connect(self.session.changed)
        self._project_file.loaded.connect(self.panel.map_bar.history.clear)
        self.closed.connect(self.panel.map_bar.deactivate_tool)
        self.closed.connect(self.panel.trees.tops.deactivate_tool)
        self.closed.connect(self.panel.rules.trails.landing.put_down)
        self.closed.connect(self.session.cancel)
        iface.addTabifiedDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self, [], False)
        self.hide()
        self._project_file.load()

    def bring_up(self) -> None:
        """Shows the dock, and chooses a layer of trees if none is chosen."""
        self.setUserVisible(True)
        if not self._sized:
            self._sized, width = True, _WIDTH * self.fontMetrics().horizontalAdvance("n")
            self._iface.mainWindow().resizeDocks([self], [width], Qt.Orientation.Horizontal)
        self._choose_a_layer()

    def take_up_saved_marking(self) -> None:
        """Restores the settings, pins and marking saved in the active layer: a kept copy or an exported GeoPackage."""
        layer = self._iface.activeLayer()
        try:
            record = parse_entry(layer.customProperty(PROPERTY) or "")
            pins = read_pins(record["pins"])
            self.session.take_up(record, copy_rows(layer), os.path.dirname(get_layer_path(layer)))
        except PlanningError as error:
            self._on_warned(str(error))
        except (ValueError, KeyError, TypeError, AttributeError):
            text = tr("Click a saved marking in the Layers panel first: a GeoPackage or a layer kept by this plugin.")
            self._on_warned(text)
        else:
            self.panel.map_bar.repin(merge_entries(pins, self.session.pins))

    def shut_down(self) -> None:
        """Stores the session in the project, waits for the tasks to end, and deletes the dock at once."""
        self.hide()
        self.panel.cancel()
        self._project_file.close()
        self.panel.map_bar.deactivate_tool()
        self.panel.trees.tops.deactivate_tool()
        self.panel.rules.trails.landing.put_down()
        self.session.reset()
        wait_for_tasks()
        self._iface.removeDockWidget(self)
        # At once: a reloaded plugin makes its own dock before Qt would get round to this one.
        sip.delete(self.panel.map_bar.tool)
        sip.delete(self.panel.trees.tops.tool)
        sip.delete(self.panel.rules.trails.landing)
        sip.delete(self)

    def _on_layers_added(self) -> None:
        self._later.start(0)

    def _choose_a_layer(self) -> None:
        if not self.isHidden() and not self.session.has_saved_plan:
            self.panel.trees.choose_a_layer()

    def _on_warned(self, text: str) -> None:
        show_message(self._iface, text)

    def _on_sources_changed(self, text: str, can_take_in: bool) -> None:
        self._drop_message()
        item = self._iface.messageBar().createMessage(escape(text))
        if can_take_in and self.isHidden():  # otherwise the panel has the button
            item.layout().addWidget(QPushButton(tr("Take in the new data"), clicked=self.session.take_in))
        self._on_sources = text, self._iface.messageBar().pushWidget(item, Qgis.MessageLevel.Warning, 0)

    def _drop_stale_message(self) -> None:
        if self._on_sources is not None and self._on_sources[0] != self.session.source_changes:
            self._drop_message()

    def _drop_message(self) -> None:
        if self._on_sources is not None and not sip.isdeleted(self._on_sources[1]):
            self._iface.messageBar().popWidget(self._on_sources[1])
        self._on_sources = None
