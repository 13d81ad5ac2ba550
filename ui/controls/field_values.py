"""A list of a field's values, for the user to tick."""

from __future__ import annotations

from collections.abc import Container

from qgis.gui import QgsCheckableComboBox
from qgis.PyQt.QtCore import QSignalBlocker, Qt
from qgis.PyQt.QtWidgets import QLabel, QWidget

from ...core.survey.vitality import sort_naturally
from ...i18n import tr
from .inputs import fit_to_dock
from .page import make_row

_MOST_VALUES = 200  # of a field of remarks, besides those that are ticked


class ValueChecklist(QgsCheckableComboBox):
    """A drop-down list of texts, each with a checkbox."""

    def __init__(self, tip: str) -> None:
        super().__init__(toolTip=tip)
        self.values: list[str] = []
        fit_to_dock(self)

    @property
    def ticked(self) -> list[str]:
        return [value for row, value in enumerate(self.values) if self.itemCheckState(row) == Qt.CheckState.Checked]

    def show_values(self, values: list[str], ticked: Container[str]) -> None:
        with QSignalBlocker(self):
            if values != self.values:
                self.values = values
                self.clear()
                self.addItems([value or tr("(empty)") for value in values])
            for row, value in enumerate(values):
                self.setItemCheckState(row, Qt.CheckState.Checked if value in ticked else Qt.CheckState.Unchecked)


class FieldValues(QWidget):
    """One field's values, in order, each with a tick. `if_none` shows while none is ticked."""

    def __init__(self, if_none: str, tip: str) -> None:
        super().__init__()
        self.field, self.label, self.box = "", QLabel(textFormat=Qt.TextFormat.PlainText), ValueChecklist(tip)
        self.box.setDefaultText(if_none)
        make_row((self.box, 1), label=self.label, parent=self)

    @property
    def ticked(self) -> list[str]:
        return self.box.ticked

    def list_values(self, field: str, values: list[str], ticked: list[str]) -> None:
        lowered = {value.lower() for value in ticked}
        chosen = {value for value in values if value.lower() in lowered}
        self.field = field
        self.label.setText(field)
        self.box.show_values(sort_naturally(dict.fromkeys([*values[:_MOST_VALUES], *sorted(chosen)])), chosen)
