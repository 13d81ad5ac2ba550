"""What goes to the forest, and what comes back."""

from __future__ import annotations

from functools import partial
from html import escape
from pathlib import Path

from qgis.core import Qgis, QgsApplication, QgsGeometry, QgsPointXY
from qgis.gui import QgisInterface
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QListWidget, QListWidgetItem, QMessageBox, QPushButton, QToolButton, QWidget

from ...core.basics.notice import Level, Notice
from ...core.fieldwork.decisions import CUT, KEEP, NOT_FOUND, decision_labels
from ...i18n import tr
from ...layers.basics.markup import notices_html
from ...layers.field.take_back import read_packages
from ...layers.live.session import Session
from ...layers.reading.pins import Pin, from_forest, overruled, with_words
from ...layers.report.forest_list import forest_list
from ...layers.run.result import Result
from ..controls.export_menu import ExportMenu
from ..controls.form import Form, side_by_side
from ..controls.messages import tell
from ..controls.page import Page
from ..controls.widgets import RichLabel
from .map_bar import MapBar

_ROW = Qt.ItemDataRole.UserRole


class ForestPage(Page):
    """Sends a field package out, takes packages back and lists what they changed. Below are the lists' settings."""

    def __init__(self, iface: QgisInterface, session: Session, form: Form, exports: ExportMenu, pins: MapBar) -> None:
        super().__init__(session, form)
        self._iface, self._exports, self._pins = iface, exports, pins
        self._listed: Result | None = None
        self._told: tuple[str, list[Notice]] = "", []  # the layer of trees, and what its last taking back had to say
        self.send = QPushButton(tr("Field package…"), clicked=exports.package.trigger)
        self.take = QPushButton(tr("Take back…"), clicked=self._on_take)
        self.take.setToolTip(tr("Choose a package's folder, or a folder that holds several packages."))
        self.forget = QToolButton(toolTip=tr("Forget all that was taken back"), clicked=self._on_forget)
        self.forget.setIcon(QgsApplication.getThemeIcon("/mActionDeleteSelected.svg"))
        self.about, self.lines = RichLabel(), QListWidget(wordWrap=True)
        self.lines.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.lines.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.lines.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.lines.setFixedHeight(11 * self.fontMetrics().height())
        self.lines.itemClicked.connect(self._show_tree)
        self.lines.itemActivated.connect(self._show_tree)
        self.lines.currentItemChanged.connect(self._enable)
        self.settle = {
            code: QPushButton(decision_labels()[code], clicked=partial(self._on_settle, code))
            for code in (KEEP, CUT, NOT_FOUND)
        }
        self._settling = _in_a_row(*((button, 1) for button in self.settle.values()))
        self._settling.setToolTip(tr("Your own decision on the tree chosen in the list. It overrules the crews."))
        self.add(_in_a_row((self.send, 1), (self.take, 1), (self.forget, 0)), self.about, self.lines, self._settling)
        self.add_section(tr("Lists and report"), "CLASS_WIDTH", "CSV_STYLE")
        session.changed.connect(self._show)
        exports.runner.busy_changed.connect(self._enable)
        self._show()

    def _on_take(self) -> None:
        folder, result = self._exports.ask_for_folder(tr("Take packages back")), self.session.result
        if folder is not None and result is not None:
            work = partial(read_packages, Path(folder), result)
            self._exports.runner.start(tr("Take packages back"), work, partial(self._on_read, result.settings["INPUT"]))

    def _on_read(self, layer: str, found: tuple[list[Pin], list[Notice]]) -> None:
        session, (words, notices) = self.session, found
        if layer != session.settings["INPUT"]:
            tell(self._iface, tr("The layer of trees has changed meanwhile. Take the packages back again."))
            return
        pins = with_words(session.pins, words)
        if set(pins) != set(session.pins):
            self._pins.history.clear()  # or undoing an older pin would take the forest's decisions with it
            session.set_pins(pins)
            session.project.setDirty(True)
        elif any(notice.level == Level.INFO for notice in notices):
            notices.append(Notice(tr("Nothing in it is new."), Level.INFO))
        warnings = [notice for notice in notices if notice.level >= Level.WARNING]
        level = Qgis.MessageLevel.Warning if warnings else Qgis.MessageLevel.Success
        tell(
            self._iface, " ".join(notice.text for notice in warnings + [n for n in notices if n not in warnings]), level
        )
        self._told = layer, warnings
        self._show()

    def _on_forget(self) -> None:
        text = tr("Forget every decision and note from the forest? The packages themselves are not changed.")
        if QMessageBox.question(self, self.forget.toolTip(), text) == QMessageBox.StandardButton.Yes:
            self._told = "", []
            self._pins.repin(tuple(pin for pin in self.session.pins if not pin.word))

    def _on_settle(self, decision: str, *_: object) -> None:
        row, result = self._chosen_row(), self.session.result
        if row is not None and result is not None:
            self._pins.repin(overruled(self.session.pins, result.survey, row, decision))

    def _chosen_row(self) -> int | None:
        item = self.lines.currentItem()
        row = item.data(_ROW) if item else None
        return row if isinstance(row, int) else None

    def _show_tree(self) -> None:
        row, shown, canvas = self._chosen_row(), self.session.shown, self._iface.mapCanvas()
        if row is None or shown.view is None or shown.layer is None:
            return
        survey = shown.view.survey
        if survey.stand.plot is not None and not shown.view.in_view[row]:
            shown.show_plot(survey.stand.plot[survey.judged.searchsorted(row)])
        point = QgsPointXY(*survey.map_xy[row])
        canvas.setCenter(canvas.mapSettings().layerToMapCoordinates(shown.layer, point))
        canvas.refresh()
        shown.layer.selectByIds([row + 1])
        canvas.flashGeometries([QgsGeometry.fromPointXY(point)], shown.layer.crs())

    def _show(self) -> None:
        result = self.session.result
        if result is not self._listed:
            self._listed = result
            self._list(result)
        for widget in (self.lines, self._settling):
            widget.setVisible(bool(self.lines.count()))
        layer, warnings = self._told
        told = warnings if layer == self.session.settings["INPUT"] else []
        self.about.setText(notices_html([Notice(self._state(result), Level.INFO), *told]))
        self._enable()

    def _state(self, result: Result | None) -> str:
        if result is None:
            return tr("Mark the trees first. Then you can send them to the forest, or take a package back.")
        if not result.forest.visits:
            return tr(
                "A field package opens in QField or Mergin Maps. The crew confirms or changes each mark, and you "
                "take the package back. The plan then changes only trees that were not visited."
            )
        decided = result.forest.decided
        return tr("Decided in the forest: {count} of {trees} trees.", count=int(decided.sum()), trees=len(decided))

    def _list(self, result: Result | None) -> None:
        self.lines.clear()
        for heading, lines in forest_list(result).items() if result else ():
            group = QListWidgetItem(f"{heading} ({len(lines)})", self.lines)
            group.setFlags(Qt.ItemFlag.ItemIsEnabled)
            font = group.font()
            font.setBold(True)
            group.setFont(font)
            for line in lines:
                item = QListWidgetItem(f"{tr('Tree')} {line.tree}. {line.text}", self.lines)
                item.setData(_ROW, line.row)
                item.setToolTip(f"<p>{escape(item.text())}</p>")

    def _enable(self) -> None:
        result = self.session.result
        ready = result is not None and not (self.session.busy or self._exports.runner.busy)
        for button in (self.send, self.take):
            button.setEnabled(ready)
        self.forget.setEnabled(bool(from_forest(self.session.pins)))
        self._settling.setEnabled(bool(ready and result and self._chosen_row() in result.forest.visits))


def _in_a_row(*widgets: tuple[QWidget, int]) -> QWidget:
    row = QWidget()
    row.setLayout(side_by_side(*widgets))
    row.layout().setContentsMargins(0, 0, 0, 0)
    return row
