"""The table in which the user types each stand's own target, δ and normal basal area."""

from __future__ import annotations

import math
from dataclasses import dataclass
from html import escape
from typing import Any

from qgis.PyQt.QtCore import QAbstractTableModel, QModelIndex, Qt
from qgis.PyQt.QtGui import QColor, QFont, QKeyEvent, QPalette
from qgis.PyQt.QtWidgets import QHeaderView, QTableView

from ...core import Compartment, Level
from ...core.model.stated_targets import get_stated_target, share_to_intensity
from ...core.text.numbers import parse_numbers
from ...i18n import decimal_point, tr
from ...layers.basics.markup import LEVEL_MARKS
from ...layers.live.session import Session
from ...layers.options.stand_values import (
    INSIDE,
    TYPED_NUMBERS,
    TYPED_TARGETS,
    encode_stand_values,
    format_stand_value,
)
from ...layers.options.target_forms import STAND_TARGET_OPTIONS, TARGET_FORMS
from ...layers.reading.compartment_layer import find_inner_point
from ...layers.run.result import Result
from ..controls.form import Form

_NAME, _TARGET = 0, 1
_MARK = _TARGET + len(TYPED_NUMBERS) + 1
_MOST_ROWS_IN_VIEW = 6
_Role = Qt.ItemDataRole


@dataclass(frozen=True)
class _Row:
    """One stand, with the level and the words of its mark."""

    name: str
    compartment: Compartment | None = None
    level: Level | None = None
    verdict: str = ""


def _list_marked_stands(result: Result) -> list[_Row]:
    """The stands that hold trees. Where overlaid plots share a polygon, its row speaks for one that fails."""
    area = result.cutting_area
    verdicts = {index: (Level.PROBLEM, why) for index, (_, why) in area.refused.items()}
    for part, holds in zip(area.parts, area.holding):
        if not holds:
            verdicts[part.index] = Level.PROBLEM, tr("The target or the spacing is not met.")
        elif part.marking.is_out_of_reach:
            verdicts[part.index] = Level.WARNING, tr("No trail reaches this stand, so it has no target.")
        else:
            verdicts[part.index] = Level.GOOD, tr("The target and the spacing are met.")
    rows: dict[str, _Row] = {}
    for index in sorted(verdicts):
        each = area.compartments[index]
        name = each.name if None in (each.plot, each.outline) else each.name[len(f"{each.plot} / ") :]
        if name not in rows or rows[name].level == Level.GOOD:
            rows[name] = _Row(name, each, *verdicts[index])
    return list(rows.values())


class StandModel(QAbstractTableModel):
    """A row for each stand: its name, its target, its further numbers and a mark. Edits go to STAND_VALUES."""

    def __init__(self, session: Session, form: Form, view: QTableView) -> None:
        super().__init__(view)
        self._session, self._form, self._palette = session, form, view.palette
        self._rows: list[_Row] = []
        self._result: Result | None = None
        self._marked: list[_Row] = []
        self._unused: list[str] = []

    def refresh(self) -> None:
        """Follows the session. It resets only for other stands, since a reset ends the typing in a cell."""
        session, settings, survey = self._session, self._session.settings, self._session.survey
        result, resets = session.result and session.result.whole, self._form.inputs["STAND_VALUES"].option.reset_by
        if result and any(settings[name] != result.settings[name] for name in resets):
            result = None
        if result is not self._result:
            self._result, self._marked = result, _list_marked_stands(result) if result and result.has_stands else []
        rows = self._marked
        if not result and survey and not settings["STANDS"] and len(survey.stand.plots) > 1:
            rows = [_Row(name) for name in survey.stand.plot_codes[0]]
        lost = [each for each in result.remarks if each.kind == "stand_values_unused"] if result else []
        self._unused = [
            name
            for notice in lost
            for name in notice.values["stands"]
            if result and settings.stand_values.get(name) == result.settings.stand_values[name]
        ]
        rows = rows + [_Row(name) for name in sorted(settings.stand_values.keys() - {row.name for row in rows})]
        if [row.name for row in rows] == [row.name for row in self._rows]:
            self._rows = rows
        else:
            self.beginResetModel()
            self._rows = rows
            self.endResetModel()
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, _TARGET, _TARGET)

    def rowCount(self, _: QModelIndex | None = None) -> int:  # noqa: N802
        return len(self._rows)

    def columnCount(self, _: QModelIndex | None = None) -> int:  # noqa: N802
        return _MARK + 1

    def headerData(self, column: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:  # noqa: N802
        if role == _Role.ToolTipRole and _TARGET < column < _MARK:
            return self._form.inputs[self._get_key(column)].widget.toolTip()
        if orientation != Qt.Orientation.Horizontal or role != _Role.DisplayRole:
            return None
        titles = self._session.settings.target_form.title, *TYPED_NUMBERS.values()
        return [tr("Stand"), *(title() for title in titles), ""][column]

    def flags(self, index: QModelIndex) -> Any:
        flags = super().flags(index)
        return flags | Qt.ItemFlag.ItemIsEditable if _NAME < index.column() < _MARK else flags

    def data(self, index: QModelIndex, role: int = _Role.DisplayRole) -> Any:
        row, column = self._rows[index.row()], index.column()
        if column == _NAME:
            return {_Role.DisplayRole: row.name, _Role.ToolTipRole: f"<p>{escape(row.name)}</p>"}.get(role)
        if column == _MARK:
            return self._get_mark(row, role)
        own, key = self._session.settings.stand_values.get(row.name, {}), self._get_key(column)
        typed = next((each for each in self._list_keys(column) if each in own), None)
        if role == _Role.EditRole:
            return format_stand_value(key, own[key], titled=False).rstrip("%") if key in own else ""
        if role in (_Role.DisplayRole, _Role.ToolTipRole):
            if typed:
                return format_stand_value(typed, own[typed], titled=typed != key)
            return self._describe_common_value(row, key)
        if role == _Role.ForegroundRole and not typed:
            return self._palette().color(QPalette.ColorRole.PlaceholderText)
        if role == _Role.FontRole and typed:
            font = QFont()
            font.setStrikeOut(row.name in self._unused)
            return font
        return None

    def setData(self, index: QModelIndex, text: str, _: int = _Role.EditRole) -> bool:  # noqa: N802
        if text == self.data(index, _Role.EditRole):  # also where a target of another form was opened and left
            return False
        if not text.strip():
            self.write([index], None)
            return True
        key = self._get_key(index.column())
        option = self._form.inputs[TYPED_TARGETS[key].option if key in TYPED_TARGETS else key].option
        scale = 100 if option.percent else 1
        value = float(parse_numbers([text.strip().rstrip("%")], decimal_point()).values[0])
        least, most = (scale * bound for bound in option.bounds)
        if math.isnan(value) or not least <= value <= most:
            message = tr("“{text}” is not a number from {least:.0f} to {most:.0f}.", text=text, least=least, most=most)
            self._session.warned.emit(message)
            return False
        self.write([index], round(value / scale, 10))
        return True

    def write(self, cells: list[QModelIndex], value: float | None) -> None:
        """Puts a value into these cells, or with None empties them."""
        stands = dict(self._session.settings.stand_values)
        for cell in (cell for cell in cells if _NAME < cell.column() < _MARK):
            row, replaced = self._rows[cell.row()], self._list_keys(cell.column())
            # Typing here must not revive what was typed for another stand of this name.
            before = {} if row.name in self._unused else stands.get(row.name, {})
            own = {key: old for key, old in before.items() if key not in replaced}
            if value is not None:
                own[self._get_key(cell.column())] = value
                if self._result and row.compartment and row.compartment.outline is not None:
                    own[INSIDE] = find_inner_point(self._result.survey, row.compartment.outline)
            stands[row.name] = own
        self._form.set(STAND_VALUES=encode_stand_values(stands))

    def _get_key(self, column: int) -> str:
        """The key under which a value that is typed into the column is stored."""
        return [self._session.settings.target_form.key, *TYPED_NUMBERS][column - _TARGET]

    def _list_keys(self, column: int) -> list[str]:
        return list(TYPED_TARGETS) if column == _TARGET else [self._get_key(column)]

    def _get_mark(self, row: _Row, role: int) -> Any:
        level, verdict = row.level, row.verdict
        if row.name in self._unused:
            level, verdict = Level.WARNING, tr("These values were typed for another stand, and are not used.")
        if level is None or not self._session.current:
            return None
        sign, colour = LEVEL_MARKS[level]
        tip = f"<p>{escape(verdict)}</p>"
        return {_Role.DisplayRole: sign, _Role.ForegroundRole: QColor(colour), _Role.ToolTipRole: tip}.get(role)

    def _describe_common_value(self, row: _Row, key: str) -> str:
        """What holds where nothing is typed: the slider's value, or that of the stand's field or the guide."""
        settings = self._session.settings
        if key in TYPED_NUMBERS and self._session.current and row.compartment:
            value = getattr(row.compartment.prescription, key.lower())
            return "" if value is None else format_stand_value(key, value, titled=False)
        if key in TYPED_NUMBERS:
            is_unknown = settings[key] is None or (key == "MIN_SPACING" and settings["STAND_SPACING_FIELD"])
            return "" if is_unknown else format_stand_value(key, settings[key], titled=False)
        form = settings.target_form
        if not any(settings[name] for name in (*STAND_TARGET_OPTIONS, "GUIDE")):
            return format_stand_value(key, settings[form.option], titled=False)
        if not (self._session.current and row.compartment):
            return ""
        if row.compartment.prescription.guide is not None:
            return tr("By the guide")
        stated = get_stated_target(row.compartment.prescription)
        form = next(each for each in (form, *TARGET_FORMS) if type(each.kind) is type(stated))
        value = share_to_intensity(stated.value) if form.option == "INTENSITY" else stated.value
        return format_stand_value(form.key, value, titled=form.key != key)


class StandTable(QTableView):
    """Shows the stands, if there are any. Delete empties the selected cells."""

    def __init__(self, session: Session, form: Form) -> None:
        super().__init__(wordWrap=False, tabKeyNavigation=False, toolTip=form.inputs["STAND_VALUES"].option.help)
        self.stands = StandModel(session, form, self)
        self.setModel(self.stands)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        line, columns = self.fontMetrics().height(), self.horizontalHeader()
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(line + 6)
        columns.setMinimumSectionSize(line)
        for column in range(_TARGET + 1, _MARK):
            columns.resizeSection(column, max(3 * line, columns.sectionSizeHint(column)))
        columns.resizeSection(_MARK, line + 8)
        for column in (_NAME, _TARGET):
            columns.setSectionResizeMode(column, QHeaderView.ResizeMode.Stretch)
        session.changed.connect(self._show)

    def keyPressEvent(self, event: QKeyEvent) -> None:  # noqa: N802
        if event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.stands.write(self.selectedIndexes(), None)
        else:
            super().keyPressEvent(event)

    def _show(self) -> None:
        self.stands.refresh()
        rows = min(self.stands.rowCount(), _MOST_ROWS_IN_VIEW) * self.verticalHeader().defaultSectionSize()
        self.setFixedHeight(rows + self.horizontalHeader().sizeHint().height() + 2 * self.frameWidth())
        self.setVisible(bool(rows))
        self.viewport().update()  # `dataChanged` would overwrite what is being typed
