"""What goes to the forest, and what comes back."""

from __future__ import annotations

from functools import partial
from html import escape
from pathlib import Path

from qgis.core import QgsApplication, QgsGeometry, QgsPointXY, QgsSettings
from qgis.gui import QgisInterface
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QFileDialog, QListWidget, QListWidgetItem, QMessageBox, QPushButton, QToolButton

from ...core.basics.notice import Level, Notice
from ...core.fieldwork.decisions import CONFLICT, CUT, KEEP, NOT_FOUND, get_decision_labels
from ...i18n import tr
from ...layers.basics.markup import render_notices
from ...layers.field.take_back import Returned, read_packages
from ...layers.live.session import Session
from ...layers.reading.pins import merge_entries, overrule_crews, select_field_pins
from ...layers.report.field_changes import list_field_changes
from ...layers.run.field_decisions import FieldDecisions
from ...layers.run.result import Result
from ..controls.export_menu import ExportMenu
from ..controls.form import Form
from ..controls.messages import FOLDER_SETTING, show_message, show_outcome
from ..controls.page import Page, make_row
from ..controls.views import RichLabel
from .map_bar import MapBar
from .order_heading import OrderHeading

_ROW = Qt.ItemDataRole.UserRole


class ForestPage(Page):
    """Sends a field package out, takes packages back and lists what they changed. Below are the lists' settings."""

    def __init__(self, iface: QgisInterface, session: Session, form: Form, exports: ExportMenu, pins: MapBar) -> None:
        super().__init__(session, form)
        self._iface, self._exports, self._pins = iface, exports, pins
        self._listed: Result | None = None
        self._last_warnings: tuple[str, list[Notice]] = "", []  # a layer of trees, and those of its last taking back
        self.send = QPushButton(tr("Field package…"), clicked=exports.package.trigger)
        self.take = QPushButton(tr("Take back a folder…"), clicked=self._on_take_folder)
        self.take_file = QPushButton(tr("Take back a file…"), clicked=self._on_take_file)
        self.take_file.setToolTip(tr("Choose the ZIP file or the GeoPackage that a crew has sent."))
        self.take.setToolTip(tr("Choose a package's folder, or a folder that holds several packages."))
        self.forget = QToolButton(toolTip=tr("Forget all that was taken back"), clicked=self._on_forget)
        self.forget.setIcon(QgsApplication.getThemeIcon("/mActionDeleteSelected.svg"))
        self.about, self.lines = RichLabel(), QListWidget(wordWrap=True, alternatingRowColors=True)
        self.lines.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.lines.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.lines.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.lines.setFixedHeight(9 * self.fontMetrics().height())
        self.lines.itemClicked.connect(self._show_tree)
        self.lines.itemActivated.connect(self._show_tree)
        self.lines.currentItemChanged.connect(self._enable)
        self.settle = {
            code: QPushButton(get_decision_labels()[code], clicked=partial(self._on_settle, code))
            for code in (KEEP, CUT, NOT_FOUND)
        }
        self._settling = make_row(*((button, 1) for button in self.settle.values()))
        self._settling.setToolTip(tr("Your own decision on the tree chosen in the list. It overrules the crews."))
        taking = make_row((self.take, 1), (self.take_file, 1))
        self.add(make_row((self.send, 1), (self.forget, 0)), taking, self.about, self.lines, self._settling)
        self.heading = OrderHeading(session, form)
        self.add_folded(tr("Work order"), self.heading, "CURRENCY", "NORMAL_BASAL_AREA", "DECLINATION")
        self.add_folded(tr("Lists and report"), "CLASS_WIDTH", "CSV_STYLE")
        session.changed.connect(self._show)
        exports.runner.busy_changed.connect(self._enable)
        self._show()

    def _on_take_folder(self) -> None:
        self._take(self._exports.ask_for_folder(tr("Take packages back")))

    def _on_take_file(self) -> None:
        start = QgsSettings().value(FOLDER_SETTING, self.session.project.homePath())
        chosen, _ = QFileDialog.getOpenFileName(self, tr("Take packages back"), start, "ZIP, GeoPackage (*.zip *.gpkg)")
        self._take(Path(chosen) if chosen else None)

    def _take(self, path: Path | None) -> None:
        result = self.session.result
        if path is not None and result is not None:
            work = partial(read_packages, path, result.survey, result.settings["INPUT"])
            self._exports.runner.start(tr("Take packages back"), work, partial(self._on_read, result.settings["INPUT"]))

    def _on_read(self, layer: str, returned: Returned) -> None:
        session, notices = self.session, list(returned.notices)
        if layer != session.settings["INPUT"]:
            show_message(self._iface, tr("The layer of trees has changed meanwhile. Take the packages back again."))
            return
        pins = merge_entries(session.pins, returned.entries)
        if set(pins) != set(session.pins):
            self._pins.history.clear()  # or undoing an older pin would take the forest's decisions with it
            session.set_pins(pins)
            session.project.setDirty(True)
        elif returned.entries:
            notices.append(Notice.of("nothing_new", "Nothing in it is new.", Level.INFO))
        self._last_warnings = layer, [notice for notice in notices if notice.level >= Level.WARNING]
        if session.result is not None:
            notices = FieldDecisions.of(pins, session.result.survey).report_conflicts() + notices
        notices.sort(key=lambda notice: notice.level < Level.WARNING)
        show_outcome(self._iface, notices)
        self._show()

    def _on_forget(self) -> None:
        text = tr("Forget every decision and note from the forest? The packages themselves are not changed.")
        if QMessageBox.question(self, self.forget.toolTip(), text) == QMessageBox.StandardButton.Yes:
            self._last_warnings = "", []
            self._pins.repin(tuple(pin for pin in self.session.pins if not pin.entry))

    def _on_settle(self, decision: str, *_: object) -> None:
        row, result = self._get_chosen_row(), self.session.result
        if row is not None and result is not None:
            self._pins.repin(overrule_crews(self.session.pins, result.survey, row, decision))
            if self.session.on_map.layer is not None:
                self.session.on_map.layer.removeSelection()  # its colour would hide the tree's new mark

    def _get_chosen_row(self) -> int | None:
        item = self.lines.currentItem()
        row = item.data(_ROW) if item else None
        return row if isinstance(row, int) else None

    def _show_tree(self) -> None:
        row, on_map, canvas = self._get_chosen_row(), self.session.on_map, self._iface.mapCanvas()
        if row is None or on_map.view is None or on_map.layer is None:
            return
        survey = on_map.view.survey
        if survey.stand.plot is not None and not on_map.view.in_view[row]:
            on_map.show_plot(survey.stand.plot[survey.row_of_tree.searchsorted(row)])
        point = QgsPointXY(*survey.map_xy[row])
        canvas.setCenter(canvas.mapSettings().layerToMapCoordinates(on_map.layer, point))
        canvas.refresh()
        on_map.layer.selectByIds([row + 1])
        canvas.flashGeometries([QgsGeometry.fromPointXY(point)], on_map.layer.crs())

    def _show(self) -> None:
        result = self.session.result
        if result is not self._listed:
            self._listed = result
            self._list(result)
        for widget in (self.lines, self._settling):
            widget.setVisible(bool(self.lines.count()))
        layer, warnings = self._last_warnings
        told = warnings if layer == self.session.settings["INPUT"] else []
        self.about.setText(render_notices([self._describe_progress(result), *told]))
        self._enable()

    def _describe_progress(self, result: Result | None) -> Notice:
        if result is None:
            return Notice.of(
                "mark_first",
                "Mark the trees first. Then you can send them to the forest, or take a package back.",
                Level.INFO,
            )
        if not result.crew_decisions.by_row:
            return Notice.of(
                "about_packages",
                "A field package opens in QField or Mergin Maps. The crew confirms or changes each mark, and you "
                "take the package back. The plan then changes only trees that were not visited.",
                Level.INFO,
            )
        if any(said.decision == CONFLICT for said in result.crew_decisions.by_row.values()):
            return Notice.of("how_to_settle", "To settle a tree, choose it and press a button below.", Level.INFO)
        decided = result.crew_decisions.decided
        return Notice.of(
            "forest_progress",
            "Decided in the forest: {count} of {trees} trees.",
            Level.INFO,
            count=int(decided.sum()),
            trees=len(decided),
        )

    def _list(self, result: Result | None) -> None:
        self.lines.clear()
        for heading, lines in list_field_changes(result).items() if result else ():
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
        for button in (self.send, self.take, self.take_file):
            button.setEnabled(ready)
        self.forget.setVisible(bool(select_field_pins(self.session.pins)))
        self._settling.setEnabled(bool(ready and result and self._get_chosen_row() in result.crew_decisions.by_row))
