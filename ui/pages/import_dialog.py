"""Opens a survey table, with a preview in which every guess can be corrected."""

from __future__ import annotations

import json
from dataclasses import astuple
from pathlib import Path
from typing import Any

import numpy as np
from qgis.core import QgsSettings, QgsVectorLayer
from qgis.gui import QgsFileWidget, QgsProjectionSelectionWidget
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtWidgets import (
    QAbstractItemView,
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QLabel,
    QLineEdit,
    QSpinBox,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from ...core.basics.notice import Level, Notice
from ...core.model.species import cell_text
from ...core.survey.attributes import NO_FIELD
from ...core.text.numbers import parse_numbers
from ...core.text.text_file import DELIMITERS
from ...core.text.units import measure_labels, unit_labels
from ...i18n import tr
from ...layers.basics.markup import notices_html
from ...layers.basics.places import IMPORTED_FROM, Place
from ...layers.basics.rows import Feed, Source
from ...layers.basics.sheet import memory_layer
from ...layers.basics.task import Runner
from ...layers.options.settings import Reading
from ...layers.reading.placing import Placing
from ...layers.reading.table_file import Dialect, file_filter
from ...layers.reading.table_preview import Preview, preview
from ..controls.form import form_layout, side_by_side
from ..controls.inputs import fitted
from ..controls.messages import FOLDER_SETTING
from ..controls.widgets import RichLabel

_ROWS_SHOWN = 50
_POLAR = ("azimuth", "distance", "angle")
_ENCODINGS = ("utf-8", "utf-16", "cp1251", "cp1252", "cp1250", "iso-8859-2", "cp866", "koi8-r")


class _Guess(QComboBox):
    """A combo box whose first entry leaves the choice to the plugin, and shows what the plugin chose."""

    def __init__(self, choices: dict[Any, str] | None = None) -> None:
        super().__init__()
        fitted(self)
        self.offer(choices or {}, None)

    @property
    def chosen(self) -> Any:
        return self.currentData() or ""

    def offer(self, choices: dict[Any, str], guess: Any) -> None:
        chosen = self.chosen
        self.clear()
        self.addItem(tr("{value} (auto)", value=choices.get(guess, guess)) if guess and not chosen else tr("detect"))
        for value, label in choices.items():
            self.addItem(label, value)
        self.setCurrentIndex(max(self.findData(chosen), 0))


class ImportDialog(QDialog):
    """Previews a survey table, and emits `imported` with a point layer when the user accepts it."""

    imported = pyqtSignal(object, dict)  # the layer, and the options that say how to read it

    def __init__(self, table: QgsVectorLayer | None, parent: QWidget) -> None:
        """`table` is a layer without geometry, to start with in place of a file."""
        super().__init__(parent)
        self.setWindowTitle(tr("Open survey table…").rstrip("…"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._table = Feed(Source.of_layer(table)) if table is not None and table.isValid() else None
        self._preview: Preview | None = None
        self.runner, self.file = Runner(self), QgsFileWidget()
        self.file.setFilter(file_filter())
        self.file.lineEdit().setPlaceholderText(self._table.name if self._table else "")
        self.guesses = {
            name: _Guess()
            for name in ("sheet", "encoding", "delimiter", "x", "y", "field", "unit", "measure", "species", *_POLAR)
        }
        self.polar, self.centre = (
            QWidget(),
            [QLineEdit(placeholderText=text) for text in (tr("easting"), tr("northing"))],
        )
        self.header_line = QSpinBox(minimum=-1, maximum=999, value=-1, specialValueText=tr("detect"))
        self.header_line.setToolTip(tr("0 if the table has no header."))
        self.swap, self.crs = QCheckBox(tr("X is the northing (swap X and Y)")), QgsProjectionSelectionWidget()
        self.crs.setOptionVisible(QgsProjectionSelectionWidget.CrsOption.CrsNotSet, True)
        self.crs.setNotSetText(tr("None: a local grid in metres"))
        self.rows, self.notices = QTableWidget(), RichLabel()
        self.rows.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        buttons = QDialogButtonBox(accepted=self.accept, rejected=self.reject)
        buttons.addButton(tr("Cancel"), QDialogButtonBox.ButtonRole.RejectRole)  # Qt's own Russian is often absent
        self.add_button = buttons.addButton(tr("Add to the map"), QDialogButtonBox.ButtonRole.AcceptRole)
        self._lay_out(buttons)
        self.file.fileChanged.connect(self._on_file)
        self.runner.failed.connect(self._on_failed)
        self.finished.connect(self.runner.cancel)
        for changed in (
            self.header_line.valueChanged,
            self.swap.toggled,
            self.crs.crsChanged,
            *(edit.textChanged for edit in self.centre),
        ):
            changed.connect(self._read)
        for guess in self.guesses.values():
            guess.activated.connect(self._read)

    def begin(self) -> None:
        """Asks for a file unless a table was given, then opens the dialog without blocking."""
        if self._table is None:
            folder = QgsSettings().value(FOLDER_SETTING, "")
            path = QFileDialog.getOpenFileName(self.parentWidget(), self.windowTitle(), folder, file_filter())[0]
            if not path:
                self.deleteLater()
                return
            QgsSettings().setValue(FOLDER_SETTING, str(Path(path).parent))
            self.file.setFilePath(path)
        self._read()
        self.open()

    def accept(self) -> None:
        found = self._preview
        if found is not None and found.sheet is not None:
            layer = memory_layer(found.name, found.sheet)
            places = [Place(self.file.filePath())] if self.file.filePath() or not self._table else self._table.places
            layer.setCustomProperty(IMPORTED_FROM, json.dumps([astuple(place) for place in places]))
            self.imported.emit(layer, self._reading())
            super().accept()

    def _lay_out(self, buttons: QDialogButtonBox) -> None:
        guesses, column, halves = self.guesses, QVBoxLayout(self), []
        for rows in (
            {tr("Sheet"): guesses["sheet"], tr("Encoding"): guesses["encoding"], tr("Delimiter"): guesses["delimiter"],
             tr("Header line"): self.header_line, tr("Species field"): guesses["species"]},
            {tr("X column"): guesses["x"], tr("Y column"): guesses["y"], tr("Diameter field"): guesses["field"],
             tr("Unit"): guesses["unit"], tr("Measured as"): guesses["measure"]},
        ):  # fmt: skip
            halves.append((QWidget(), 1))
            layout = form_layout(halves[-1][0])
            for label, widget in rows.items():
                layout.addRow(label, widget)
        self.crs.setToolTip(tr("CRS"))
        column.addWidget(self.file)
        column.addLayout(side_by_side(*halves))
        polar = form_layout(self.polar)
        polar.addRow(
            tr("Azimuth"),
            side_by_side(
                (guesses["azimuth"], 1), (guesses["angle"], 1), (QLabel(tr("Distance")), 0), (guesses["distance"], 1)
            ),
        )
        polar.addRow(tr("Plot centre"), side_by_side(*((fitted(edit), 1) for edit in self.centre)))
        column.addWidget(self.polar)
        self.polar.hide()
        column.addLayout(side_by_side((self.crs, 1), (self.swap, 1)))
        column.addWidget(self.rows, 1)
        column.addWidget(self.notices)
        column.addWidget(buttons)
        self.resize(110 * self.fontMetrics().averageCharWidth(), 36 * self.fontMetrics().height())

    def _reading(self) -> Reading:
        field, unit, measure, species = (self.guesses[name].chosen for name in ("field", "unit", "measure", "species"))
        return Reading(
            {
                "DIAMETER_FIELD": field,
                "DIAMETER_UNIT": unit or 0,
                "DIAMETER_MEASURE": measure or 0,
                "SPECIES_FIELD": species,
            }
        )

    def _on_file(self) -> None:
        for guess in self.guesses.values():
            guess.setCurrentIndex(0)
        for edit in self.centre:
            edit.clear()
        self.header_line.setValue(-1)
        self._read()

    def _read(self) -> None:
        chosen, line = {name: guess.chosen for name, guess in self.guesses.items()}, self.header_line.value()
        source, reading = self.file.filePath() or self._table or "", self._reading()
        dialect = Dialect(chosen["sheet"], chosen["encoding"], chosen["delimiter"], None if line < 0 else line)
        self._preview = None
        self.add_button.setEnabled(False)
        typed = [edit.text().strip() for edit in self.centre]
        east, north = parse_numbers(typed).values.tolist()
        if any(typed) and not np.isfinite([east, north]).all():
            self.runner.cancel()
            self.notices.setText(
                notices_html([Notice(tr("Give the plot's centre as two numbers, or leave both empty."))])
            )
            return
        placing = Placing(
            chosen["x"],
            chosen["y"],
            self.swap.isChecked(),
            self.crs.crs(),
            chosen["azimuth"],
            chosen["distance"],
            chosen["angle"] == "gon" if chosen["angle"] else None,
            (east, north) if any(typed) else None,
        )
        self.runner.start(
            tr("Reading the trees"), lambda monitor: preview(source, dialect, placing, reading, monitor), self._show
        )

    def _on_failed(self, error: Exception) -> None:
        self._show(Preview("", notices=[Notice(str(error), Level.PROBLEM)]))

    def _show(self, found: Preview) -> None:
        self._preview, dialect, reading = found, found.dialect, found.reading
        names = {column.name: column.name for column in found.columns}
        delimiters = (tr("tab"), ";", "|", ",", tr("several spaces"), tr("space"))
        offers: dict[str, tuple[dict[Any, str], Any]] = {
            "sheet": (dict(zip(found.sheets, found.sheets)), dialect.sheet),
            "encoding": (dict(zip(_ENCODINGS, _ENCODINGS)), dialect.encoding),
            "delimiter": (dict(zip(DELIMITERS, delimiters)), dialect.delimiter),
            "x": (names, found.placing.x_column),
            "y": (names, found.placing.y_column),
            "azimuth": (names, found.placing.azimuth_column),
            "distance": (names, found.placing.distance_column),
            "angle": ({"degrees": tr("degrees (360)"), "gon": tr("gon (400)")}, None),
            "field": (names, reading["DIAMETER_FIELD"]),
            "unit": (dict(list(enumerate(unit_labels()))[1:]), reading["DIAMETER_UNIT"]),
            "measure": (dict(list(enumerate(measure_labels()))[1:]), reading["DIAMETER_MEASURE"]),
            "species": ({NO_FIELD: tr("not given"), **names}, reading.field_of("SPECIES_FIELD")),
        }
        for name, offer in offers.items():
            self.guesses[name].offer(*offer)
        self.guesses["sheet"].setEnabled(bool(found.sheets))
        for name in ("encoding", "delimiter"):
            self.guesses[name].setEnabled(not found.sheets and bool(self.file.filePath()))
        unplaced = bool(found.columns) and found.sheet is None
        self.polar.setVisible(
            unplaced or bool(found.placing.azimuth_column) or any(edit.text() for edit in self.centre)
        )
        self._show_rows(found)
        self.notices.setText(notices_html(found.notices))
        self.add_button.setEnabled(found.sheet is not None)

    def _show_rows(self, found: Preview) -> None:
        self.rows.setColumnCount(len(found.columns))
        self.rows.setRowCount(min(len(found.columns[0].values), _ROWS_SHOWN) if found.columns else 0)
        self.rows.setHorizontalHeaderLabels([column.name for column in found.columns])
        for place, column in enumerate(found.columns):
            for row, value in enumerate(column.values[:_ROWS_SHOWN]):
                self.rows.setItem(row, place, QTableWidgetItem(cell_text(value)))
        self.rows.resizeColumnsToContents()
        self.rows.resizeRowsToContents()
