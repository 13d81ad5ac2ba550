"""Opens a survey table, with a preview in which every guess can be corrected."""

from __future__ import annotations

import json
from dataclasses import astuple
from typing import Any

import numpy as np
from qgis.core import QgsVectorLayer
from qgis.gui import QgsFileWidget, QgsProjectionSelectionWidget
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QLineEdit,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from ...core.basics.notice import Level, Notice
from ...core.text.numbers import parse_numbers
from ...core.text.text_file import DELIMITERS
from ...i18n import tr
from ...layers.basics.feature_table import make_memory_layer
from ...layers.basics.locations import IMPORTED_FROM, DataLocation
from ...layers.basics.markup import render_notices
from ...layers.basics.rows import CachedRows, Source
from ...layers.basics.task import Runner
from ...layers.options.corrections import CorrectionStore, pick_corrections
from ...layers.options.reading import Reading
from ...layers.reading.table_file import Dialect, build_table_filter
from ...layers.reading.table_positions import Placing
from ...layers.reading.table_preview import Preview, preview_table
from ...layers.run.reading_summary import ReadingSummary, drop_summarised
from ..controls.form import make_form_layout, make_row_layout
from ..controls.inputs import fit_to_dock
from ..controls.reading_view import ReadingView
from ..controls.roles import UNITS_OF, Roles, list_possible_status_fields
from ..controls.views import RichLabel

_POSITIONS = ("X_COLUMN", "Y_COLUMN", "AZIMUTH_COLUMN", "DISTANCE_COLUMN")
_GON = 2  # among the choices of AZIMUTH_UNIT
_ENCODINGS = ("utf-8", "utf-16", "cp1251", "cp1252", "cp1250", "iso-8859-2", "cp866", "koi8-r")


def _is_in_view(notice: Notice) -> bool:
    """Tells whether the view of the reading says the same."""
    return notice.level == Level.INFO and notice.kind == "tree_numbers"


class _Guess(QComboBox):
    """A combo box whose first entry leaves the choice to the plugin, and shows what the plugin chose."""

    def __init__(self, choices: dict[Any, str] | None = None) -> None:
        super().__init__()
        fit_to_dock(self)
        self.offer(choices or {}, None)

    @property
    def chosen(self) -> Any:
        return self.currentData() or ""

    def choose(self, value: Any) -> None:
        self.setCurrentIndex(max(self.findData(value), 0))

    def offer(self, choices: dict[Any, str], guess: Any) -> None:
        chosen = self.chosen
        self.clear()
        self.addItem(tr("{value} (auto)", value=choices.get(guess, guess)) if guess and not chosen else tr("detect"))
        for value, label in choices.items():
            self.addItem(label, value)
        self.choose(chosen)


class ImportDialog(QDialog):
    """Previews a survey table, and emits `imported` with a point layer when the user accepts it."""

    imported = pyqtSignal(object, dict)  # the layer, and the options that say how to read it

    def __init__(self, table: QgsVectorLayer | None, parent: QWidget) -> None:
        """`table` is a layer without geometry, to start with in place of a file."""
        super().__init__(parent)
        self.setWindowTitle(tr("Survey table"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._table = CachedRows(Source.of_layer(table)) if table is not None and table.isValid() else None
        self._preview: Preview | None = None
        self.runner, self.file = Runner(self), QgsFileWidget()
        self.file.setFilter(build_table_filter())
        self.file.lineEdit().setPlaceholderText(self._table.name if self._table else "")
        self.guesses = {name: _Guess() for name in ("SHEET", "ENCODING", "DELIMITER", "AZIMUTH_UNIT")}
        self._reading, self._positions = Reading(), dict.fromkeys(_POSITIONS, "")
        self._names: list[str] = []  # the columns for which the memory was last asked
        self._detected: CorrectionStore | None = (
            None  # that of the columns as they are read unaided, which holds the layout
        )
        self._recalled = False
        self.polar, self.centre = (
            QWidget(),
            [QLineEdit(placeholderText=text) for text in (tr("easting"), tr("northing"))],
        )
        self.header_line = QSpinBox(minimum=-1, maximum=999, value=-1, specialValueText=tr("detect"))
        self.header_line.setToolTip(tr("0 if the table has no header."))
        self.swap, self.crs = QCheckBox(tr("X is the northing (swap X and Y)")), QgsProjectionSelectionWidget()
        self.crs.setOptionVisible(QgsProjectionSelectionWidget.CrsOption.CrsNotSet, True)
        self.crs.setNotSetText(tr("None: a local grid in metres"))
        self.view, self.notices = ReadingView(alone=True), RichLabel()
        self.view.corrected.connect(self._on_corrected)
        self.view.forgotten.connect(self._on_forgotten)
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

    def begin(self, path: str = "") -> None:
        """Opens the dialog without blocking, on this file or else on the table that was given."""
        if path:
            self.file.setFilePath(path)
        self._read()
        self.open()

    def accept(self) -> None:
        found = self._preview
        if found is not None and found.sheet is not None:
            layer = make_memory_layer(found.name, found.sheet)
            places = (
                [DataLocation(self.file.filePath())] if self.file.filePath() or not self._table else self._table.places
            )
            layer.setCustomProperty(IMPORTED_FROM, json.dumps([astuple(place) for place in places]))
            self._remember(found)
            self.imported.emit(layer, dict(self._reading))
            super().accept()

    def _lay_out(self, buttons: QDialogButtonBox) -> None:
        guesses, column, halves = self.guesses, QVBoxLayout(self), []
        for rows in (
            {tr("Sheet"): guesses["SHEET"], tr("Header line"): self.header_line},
            {tr("Encoding"): guesses["ENCODING"], tr("Delimiter"): guesses["DELIMITER"]},
        ):
            halves.append((QWidget(), 1))
            layout = make_form_layout(halves[-1][0])
            for label, widget in rows.items():
                layout.addRow(label, widget)
        self.crs.setToolTip(tr("CRS"))
        column.addWidget(self.file)
        column.addLayout(make_row_layout(*halves))
        polar = make_form_layout(self.polar)
        polar.addRow(tr("Unit of azimuths"), guesses["AZIMUTH_UNIT"])
        polar.addRow(tr("Plot centre"), make_row_layout(*((fit_to_dock(edit), 1) for edit in self.centre)))
        column.addWidget(self.polar)
        self.polar.hide()
        column.addLayout(make_row_layout((self.crs, 1), (self.swap, 1)))
        column.addWidget(self.view, 1)
        column.addWidget(self.notices)
        column.addWidget(buttons)
        self.resize(110 * self.fontMetrics().averageCharWidth(), 36 * self.fontMetrics().height())

    def _layout(self) -> dict[str, Any]:
        """What the user chose of the file's layout, by the parameters of the import."""
        chosen = {name: guess.chosen for name, guess in self.guesses.items()}
        given = {**chosen, **self._positions, "SWAP_XY": self.swap.isChecked()}
        layout = {name: value for name, value in given.items() if value}
        if self.header_line.value() >= 0:
            layout["HEADER_LINE"] = self.header_line.value()
        return layout

    def _set_layout(self, layout: dict[str, Any]) -> None:
        self._positions = {name: layout.get(name, "") for name in _POSITIONS}
        for name, guess in self.guesses.items():
            guess.choose(layout.get(name))
        self.header_line.setValue(layout.get("HEADER_LINE", -1))
        self.swap.setChecked(bool(layout.get("SWAP_XY")))

    def _recall(self, found: Preview) -> bool:
        """Takes up what was corrected for these columns before. Returns whether the table must be read again."""
        cells = {column.name: column.values for column in found.columns}
        if not cells or list(cells) == self._names:
            return False
        self._names, before = list(cells), (self._layout(), self._reading)
        if self._detected is None:
            self._detected = CorrectionStore(cells)
            self._set_layout({**self._detected.layout, **self._layout()})
        self._reading = Reading(CorrectionStore(cells).reading(cells.__getitem__))
        self._recalled = bool(self._detected.layout or pick_corrections(self._reading))
        return before != (self._layout(), self._reading)

    def _remember(self, found: Preview) -> None:
        cells = {column.name: column.values for column in found.columns}
        memory = CorrectionStore(cells)
        memory.correct(self._reading)
        if self._reading["DEAD_VALUES"]:
            memory.note_statuses(list_possible_status_fields(self._reading, found.survey), cells.__getitem__)
        if self._detected is not None:  # the next workbook may well have its trees on another sheet
            self._detected.keep_layout({name: value for name, value in self._layout().items() if name != "SHEET"})

    def _on_corrected(self, changes: dict[str, Any]) -> None:
        self._positions.update({name: changes[name] for name in _POSITIONS if name in changes})
        stale = [unit for role, units in UNITS_OF.items() if role in changes for unit in units]
        self._reading, self._recalled = Reading({**self._reading, **dict.fromkeys(stale, 0), **changes}), False
        self._read()

    def _on_forgotten(self) -> None:
        CorrectionStore(self._names).forget()
        if self._detected is not None:
            self._detected.forget()
        self._on_file()

    def _on_file(self) -> None:
        self._reading, self._names, self._detected, self._recalled = Reading(), [], None, False
        self._set_layout({})
        for edit in self.centre:
            edit.clear()
        self._read()

    def _read(self) -> None:
        chosen, line = {name: guess.chosen for name, guess in self.guesses.items()}, self.header_line.value()
        source, reading = self.file.filePath() or self._table or "", self._reading
        dialect = Dialect(chosen["SHEET"], chosen["ENCODING"], chosen["DELIMITER"], None if line < 0 else line)
        self._preview = None
        self.add_button.setEnabled(False)
        typed = [edit.text().strip() for edit in self.centre]
        east, north = parse_numbers(typed).values.tolist()
        if any(typed) and not np.isfinite([east, north]).all():
            self.runner.cancel()
            self.notices.setText(
                render_notices(
                    [Notice.of("centre_incomplete", "Give the plot's centre as two numbers, or leave both empty.")]
                )
            )
            return
        placing = Placing(
            self._positions["X_COLUMN"],
            self._positions["Y_COLUMN"],
            self.swap.isChecked(),
            self.crs.crs(),
            self._positions["AZIMUTH_COLUMN"],
            self._positions["DISTANCE_COLUMN"],
            chosen["AZIMUTH_UNIT"] == _GON if chosen["AZIMUTH_UNIT"] else None,
            (east, north) if any(typed) else None,
        )
        self.runner.start(
            tr("Reading the trees"),
            lambda monitor: preview_table(source, dialect, placing, reading, monitor),
            self._show,
        )

    def _on_failed(self, error: Exception) -> None:
        self._show(Preview("", notices=[Notice(str(error), Level.PROBLEM, kind="unreadable_table")]))

    def _show(self, found: Preview) -> None:
        dialect = found.dialect
        delimiters = (tr("tab"), ";", "|", ",", tr("several spaces"), tr("space"))
        offers: dict[str, tuple[dict[Any, str], Any]] = {
            "SHEET": (dict(zip(found.sheets, found.sheets)), dialect.sheet),
            "ENCODING": (dict(zip(_ENCODINGS, _ENCODINGS)), dialect.encoding),
            "DELIMITER": (dict(zip(DELIMITERS, delimiters)), dialect.delimiter),
            "AZIMUTH_UNIT": ({1: tr("degrees (360)"), _GON: tr("gon (400)")}, None),
        }
        for name, offer in offers.items():
            self.guesses[name].offer(*offer)
        if self._recall(found):
            self._read()
            return
        self._preview = found
        self.guesses["SHEET"].setEnabled(bool(found.sheets))
        for name in ("ENCODING", "DELIMITER"):
            self.guesses[name].setEnabled(not found.sheets and bool(self.file.filePath()))
        unplaced = bool(found.columns) and found.sheet is None
        self.polar.setVisible(
            unplaced or bool(found.placing.azimuth_column) or any(edit.text() for edit in self.centre)
        )
        self._show_rows(found)
        self.notices.setText(
            render_notices(notice for notice in drop_summarised(found.notices) if not _is_in_view(notice))
        )
        self.add_button.setEnabled(found.sheet is not None)

    def _show_rows(self, found: Preview) -> None:
        placing, positions = found.placing, dict(self._positions)
        if found.sheet is not None:
            used = placing.x_column, placing.y_column, placing.azimuth_column, placing.distance_column
            positions = dict(zip(_POSITIONS, used))
        names, records = [column.name for column in found.columns], list(zip(*(each.values for each in found.columns)))
        summary = ReadingSummary(found.survey) if found.survey else None
        self.view.show_reading(Roles(names, records, self._reading, found.survey, positions), summary)
        self.view.show_corrections(self._reading, False, self._recalled, self._layout())
