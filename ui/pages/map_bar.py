"""The controls that act on the map: pins with their undo, the close pairs, a copy, and the plot in view."""

from __future__ import annotations

from functools import partial

from qgis.core import QgsApplication, QgsGeometry, QgsPointXY, QgsRectangle, QgsWkbTypes
from qgis.gui import QgsMapCanvas, QgsRubberBand
from qgis.PyQt.QtCore import QObject, QSize, Qt, QTimer
from qgis.PyQt.QtGui import QColor, QIcon
from qgis.PyQt.QtWidgets import QAction, QComboBox, QToolBar, QToolButton, QWidget

from ...assets import icon
from ...core.fieldwork.decisions import CUT, KEEP
from ...i18n import tr
from ...layers.live.companions import CLOSE_PAIRS
from ...layers.live.marking_layers import MarkingLayers
from ...layers.live.session import Session
from ...layers.reading.pins import Pin, overrule_crews, repin_rows, select_field_pins
from ...layers.reading.survey import Survey
from ...layers.run.field_decisions import FieldDecisions
from ...layers.run.result import Result
from ..controls.inputs import fit_to_dock
from ..controls.map_tool import Replacement
from ..controls.page import make_row
from ..controls.views import RichLabel
from .pin_tool import PinTool

# What each tool pins a tree as: whether it stays, and whether as a crop tree.
_PINS: dict[str, tuple[bool | None, bool]] = {
    "pin_keep": (True, False),
    "pin_cut": (False, False),
    "pin_crop": (True, True),
    "unpin": (None, False),
}
_RINGS_STAY = 1500  # ms


class MapBar(QToolBar):
    """The toolbar that pins trees, shows the close pairs and copies the marking."""

    def __init__(self, canvas: QgsMapCanvas, session: Session) -> None:
        super().__init__()
        self._canvas, self._session, self._layer_id = canvas, session, ""
        self.tool = PinTool(canvas, session.on_map)
        self.history = self.tool.history
        self.setIconSize(QSize(16, 16))
        self._pin_actions: dict[str, QAction] = {}
        self._mode = ""
        self.answer = RichLabel()  # to “Why this tree?”; the page places it
        self.answer.hide()
        self._asked: tuple[Survey, int] | None = None  # with the row of the tree
        how = " " + tr("Click a tree on the map, or drag over many.")
        self.pin_keep = self._add_pin_action("pin_keep", tr("Keep"), tr("Pins trees to stay.") + how)
        self.pin_cut = self._add_pin_action("pin_cut", tr("To cut"), tr("Pins trees to be cut.") + how)
        self.pin_crop = self._add_pin_action("pin_crop", tr("Crop tree"), tr("Makes trees crop trees.") + how)
        self.unpin = self._add_pin_action("unpin", tr("Unpin"), tr("Leaves trees to the plan again.") + how)
        self.why = self._add_pin_action("why", tr("Why this tree?"), tr("Click a tree to read why it stays or goes."))
        theme = QgsApplication.getThemeIcon
        self.undo = self.addAction(theme("/mActionUndo.svg"), tr("Undo the last pin"), self.history.undo)
        self.redo = self.addAction(theme("/mActionRedo.svg"), tr("Redo the pin"), self.history.redo)
        self.clear_pins = self.addAction(theme("/mActionDeleteSelected.svg"), tr("Remove all pins"), self._on_clear)
        self.addSeparator()
        self.pairs = self._add_switch(icon("pairs"), tr("Show the pairs that are too close"))
        self.copy = self.addAction(
            theme("/mActionDuplicateLayer.svg"), tr("Keep this marking as its own layer"), session.on_map.keep_copy
        )
        self.pairs.toggled.connect(self._on_pairs_toggled)
        self.tool.picked.connect(self._on_picked)
        self.tool.deactivated.connect(self._show)
        self.history.indexChanged.connect(self._show)
        canvas.mapToolSet.connect(self._show)
        session.changed.connect(self._show)

    def deactivate_tool(self) -> None:
        """Deactivates the pin tool."""
        self._canvas.unsetMapTool(self.tool)
        for action in self._pin_actions.values():
            action.setChecked(False)

    def repin(self, pins: tuple[Pin, ...]) -> None:
        """Replaces all the pins, as one step that can be undone."""
        session = self._session
        if set(pins) != set(session.pins):
            self.history.push(Replacement(session.project, lambda _, new: session.set_pins(new), session.pins, pins))

    def _add_switch(self, picture: QIcon, text: str) -> QAction:
        action = self.addAction(picture, text)
        action.setCheckable(True)
        return action

    def _add_pin_action(self, mode: str, text: str, tip: str) -> QAction:
        action = self._pin_actions[mode] = self._add_switch(icon(mode), text)
        action.setToolTip(f"<b>{text}</b><br>{tip}")
        action.triggered.connect(partial(self._on_tool, mode))
        if mode in ("pin_keep", "pin_cut"):
            self.widgetForAction(action).setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        return action

    def _on_tool(self, mode: str, checked: bool) -> None:
        self._mode = mode
        self._canvas.setMapTool(self.tool) if checked else self.deactivate_tool()
        self._show()

    def _on_picked(self, rows: list[int], clicked: bool) -> None:
        session, result = self._session, self._session.result
        if result is None:
            return
        if self._mode not in _PINS:
            self._asked = (result.survey, rows[0]) if clicked else self._asked
            self._show_answer()
            return
        (keep, crop), by_row = _PINS[self._mode], FieldDecisions.of(session.pins, result.survey).by_row
        decided = [row for row in rows if row in by_row and by_row[row].outcome]
        if clicked and decided:
            pins = overrule_crews(session.pins, result.survey, rows[0], {True: KEEP, False: CUT, None: ""}[keep], crop)
            tree = {"number": result.survey.numbers[rows[0]], "said": by_row[rows[0]].in_words()}
            if pins != session.pins:
                text = tr("You have overruled the forest on tree {number} ({said}). Undo takes that back.", **tree)
            else:
                text = tr("Tree {number} is already decided so ({said}). Nothing has changed.", **tree)
            session.warned.emit(text)
        else:
            pins = repin_rows(session.pins, result.survey, rows, keep, crop)
            if clicked and set(pins) == set(session.pins):
                pins = repin_rows(pins, result.survey, rows, None)  # a second click takes the pin out
            if decided:
                text = tr(
                    "Trees decided in the forest are left as they are: {count}. To change one, click it alone.",
                    count=len(decided),
                )
                session.warned.emit(text)
        self.repin(pins)

    def _on_clear(self) -> None:
        self.repin(select_field_pins(self._session.pins))

    def _show(self) -> None:
        session, marked = self._session, self._session.result is not None
        if session.settings["INPUT"] != self._layer_id:
            self._layer_id = session.settings["INPUT"]
            self.history.clear()
        for mode, action in self._pin_actions.items():
            action.setEnabled(marked)
            action.setChecked(self._canvas.mapTool() is self.tool and mode == self._mode)
        for action in (self.undo, self.redo):
            action.setVisible(self.history.count() > 0)
        self.undo.setEnabled(self.history.canUndo())
        self.redo.setEnabled(self.history.canRedo())
        self.clear_pins.setVisible(any(not pin.entry for pin in session.pins))
        self.pairs.setVisible(bool(session.on_map.view and session.on_map.view.cutting_area.close_pairs))
        self.copy.setEnabled(marked)
        self._show_answer()

    def _show_answer(self) -> None:
        """Explains the clicked tree by the marking as it now is, for as long as the tool is in hand."""
        result, is_asking = self._session.result, self.why.isChecked()
        if not is_asking or result is None or (self._asked and self._asked[0] is not result.survey):
            self._asked = None
        self.answer.setVisible(is_asking)
        if is_asking:
            hint = tr("Click a tree to read why it stays or goes.")
            self.answer.setText(self.tool.describe_row(self._asked[1]) if self._asked else hint)

    def _on_pairs_toggled(self, on: bool) -> None:
        self._session.on_map.switch(CLOSE_PAIRS, on)


class ChangeRings(QObject):
    """Rings the trees whose marks have just changed, for a moment. They are still, as a blinking map costs time."""

    def __init__(self, canvas: QgsMapCanvas, on_map: MarkingLayers, parent: QObject) -> None:
        super().__init__(parent)
        self._canvas, self._on_map = canvas, on_map
        self.band: QgsRubberBand | None = None
        self._timer = QTimer(self, singleShot=True, interval=_RINGS_STAY, timeout=self.clear)
        on_map.changed.connect(self.clear)
        on_map.marked.connect(self._draw)

    def clear(self) -> None:
        if self.band is not None:
            self._canvas.scene().removeItem(self.band)
        self.band = None

    def _draw(self) -> None:
        layer, settings = self._on_map.layer, self._canvas.mapSettings()
        xy = self._on_map.find_changed_positions(settings.outputExtentToLayerExtent(layer, settings.visibleExtent()))
        if len(xy):
            self.band = band = QgsRubberBand(self._canvas, QgsWkbTypes.GeometryType.PointGeometry)
            band.setStrokeColor(QColor("#8a2be2"))
            band.setFillColor(QColor(0, 0, 0, 0))
            band.setWidth(2)
            band.setIconSize(self._canvas.fontMetrics().height())
            band.setToGeometry(QgsGeometry.fromMultiPointXY([QgsPointXY(*point) for point in xy.tolist()]), layer)
            self._timer.start()


class PlotChooser(QWidget):
    """A list of the plots that flags those that miss their target or spacing. It hides unless there are several."""

    def __init__(self, canvas: QgsMapCanvas, on_map: MarkingLayers) -> None:
        super().__init__()
        self._canvas, self._on_map = canvas, on_map
        self._listed: Result | None = None
        self.box = fit_to_dock(QComboBox(activated=self._choose))
        self.box.setToolTip(tr("The plot that the map and the figures show. Lists and the report hold all plots."))
        theme = QgsApplication.getThemeIcon
        self.previous = QToolButton(icon=theme("/mActionArrowLeft.svg"), toolTip=tr("Previous plot"))
        self.next = QToolButton(icon=theme("/mActionArrowRight.svg"), toolTip=tr("Next plot"))
        self.previous.clicked.connect(lambda: self._choose(self.box.currentIndex() - 1))
        self.next.clicked.connect(lambda: self._choose(self.box.currentIndex() + 1))
        make_row((self.box, 1), (self.previous, 0), (self.next, 0), parent=self)
        self.hide()
        on_map.changed.connect(self._show)

    def _choose(self, index: int) -> None:
        self._on_map.show_plot(self.box.itemData(index % self.box.count()))
        self._zoom()

    def _zoom(self) -> None:
        view, layer = self._on_map.view, self._on_map.layer
        if view is not None and layer is not None:
            xy = view.survey.map_xy[view.in_view & (view.survey.skip_reason == "")]
            extent = QgsRectangle(*xy.min(axis=0).tolist(), *xy.max(axis=0).tolist())
            extent.scale(1.15)  # room for the outline
            self._canvas.zoomToFeatureExtent(self._canvas.mapSettings().layerExtentToOutputExtent(layer, extent))

    def _show(self) -> None:
        view, was_empty = self._on_map.view, self.box.count() < 2
        self.setVisible(bool(view and view.plots))
        if view is None:
            self._listed = None
            self.box.clear()
            return
        if view.whole is not self._listed:
            self._list(view.whole)
        self.box.setCurrentIndex(self.box.findData(view.cutting_area.plot or ""))
        if was_empty and view is not view.whole and self._on_map.plot is None:
            self._zoom()

    def _list(self, result: Result) -> None:
        self._listed, planned = result, result.cutting_area
        self.box.clear()
        if result.plots:
            failing = [
                *planned.refused,
                *(part.index for part, holds in zip(planned.parts, planned.holding) if not holds),
            ]
            flagged = {planned.compartments[index].plot for index in failing}
            self.box.addItem(tr("All plots ({count})", count=len(result.plots)), "")
            for plot in result.plots:
                label = tr("Plot {name}", name=plot)
                self.box.addItem(f"{label} ✖" if plot in flagged else label, plot)
