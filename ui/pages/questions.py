"""Says how the survey was read, and takes the answer to each doubt right under it."""

from __future__ import annotations

import re
from functools import partial
from typing import Any

from qgis.core import QgsExpression
from qgis.gui import QgsCheckableComboBox
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QComboBox, QLabel, QPushButton, QVBoxLayout, QWidget

from ...core.basics.notice import Level, Notice
from ...core.survey.attributes import NO_FIELD
from ...core.survey.vitality import in_order
from ...core.text.columns import Columns
from ...i18n import tr
from ...layers.basics.markup import notices_html
from ...layers.live.session import Session
from ...layers.options import Kind
from ...layers.reading.conditions import dead_by_rule, living_rule
from ...layers.reading.reader import QUESTIONS
from ...layers.reading.survey import Survey
from ...layers.run.result import old_reading_text
from ..controls.form import Form, labelled, side_by_side
from ..controls.inputs import fitted
from ..controls.page import column_of
from ..controls.widgets import RichLabel

_MOST_VALUES = 200  # of a field of remarks, besides those that were taken for dead


class FieldValues(QWidget):
    """One field's values, in order, with a tick for those of dead trees."""

    def __init__(self) -> None:
        super().__init__()
        self.field, self.label = "", QLabel(textFormat=Qt.TextFormat.PlainText)
        self._values: list[str] = []
        self.box = fitted(QgsCheckableComboBox())
        self.box.setDefaultText(tr("none is dead"))
        self.box.setToolTip(tr("Tick the values that mean a dead tree or a stump."))
        self.setLayout(labelled(self.label, side_by_side((self.box, 1))))
        self.layout().setContentsMargins(0, 0, 0, 0)

    @property
    def ticked(self) -> list[str]:
        return [
            value for row, value in enumerate(self._values) if self.box.itemCheckState(row) == Qt.CheckState.Checked
        ]

    def list_values(self, field: str, values: list[str], quoted_dead: list[str]) -> None:
        dead = {value for value in values if QgsExpression.quotedString(value.lower()) in quoted_dead}
        self.field, values = field, in_order(dict.fromkeys([*values[:_MOST_VALUES], *sorted(dead)]))
        self.label.setText(field)
        self.box.blockSignals(True)
        if values != self._values:
            self._values = values
            self.box.clear()
            self.box.addItems([value or tr("(empty)") for value in values])
        for row, value in enumerate(values):
            self.box.setItemCheckState(row, Qt.CheckState.Checked if value in dead else Qt.CheckState.Unchecked)
        self.box.blockSignals(False)


class DeadValues(QWidget):
    """Lists the values of each status field, and of any that the user adds. It hides under the user's own rule."""

    def __init__(self, session: Session, form: Form) -> None:
        super().__init__()
        self._session, self._form = session, form
        self._survey: Survey | None = None
        self._columns = Columns.of({})
        self._fields: list[str] = []
        self.lines: list[FieldValues] = []  # those beyond `_fields` are hidden
        self.another = fitted(QComboBox())
        self.another.activated.connect(self._on_added)
        self._column = column_of(self, QLabel(tr("Which of these are dead?")), self.another)
        session.changed.connect(self._show)

    def _on_ticked(self) -> None:
        self._form.set(LIVING=living_rule({line.field: line.ticked for line in self.lines[: len(self._fields)]}))

    def _on_added(self, index: int) -> None:
        if index:
            self._fields.append(self.another.itemText(index))
            self._show()

    def _show(self) -> None:
        survey, rule = self._session.survey, self._session.settings["LIVING"]
        # A wrong tick can make the reading fail, and must stay within reach.
        if survey is not self._survey and (survey is not None or not rule):
            self._survey = survey
            self._columns = Columns(survey.rows.fields.names(), survey.rows.column) if survey else Columns.of({})
        survey, names = self._survey, self._columns.names
        dead = dead_by_rule(rule or survey.reading["LIVING"], names) if survey else None
        if survey is None or survey.vitality is None or dead is None:
            self._fields = []
            self.hide()
            return
        recognised = [each.field for each in survey.vitality.with_rivals]
        self._fields = [field for field in dict.fromkeys([*recognised, *self._fields, *dead]) if field in names]
        while len(self.lines) < len(self._fields):
            self.lines.append(line := FieldValues())
            line.box.checkedItemsChanged.connect(self._on_ticked)
            self._column.insertWidget(len(self.lines), line)
        for line, field in zip(self.lines, self._fields):
            line.list_values(field, self._columns.labels(field)[0], dead.get(field, []))
        for place, line in enumerate(self.lines):
            line.setVisible(place < len(self._fields))
        self.another.clear()
        self.another.addItems([tr("Another field…"), *(name for name in names if name not in self._fields)])
        self.show()


class Questions(QWidget):
    """The lines on how the trees were read, and each open question with a list of its answers."""

    asked = pyqtSignal()

    def __init__(self, session: Session, form: Form) -> None:
        super().__init__()
        self._session, self._form = session, form
        self._shown: Survey | None = None
        self.read_as, self.dead_values = RichLabel(), DeadValues(session, form)
        self.texts = {name: RichLabel() for name in QUESTIONS}
        self.answers = {name: fitted(QComboBox()) for name in QUESTIONS if name != "LIVING"}
        self.confirm = QPushButton(tr("Yes, it is read correctly"), clicked=self._on_confirmed)
        self.read_anew = QPushButton(tr("Read the trees anew"), clicked=self._on_read_anew)
        self.read_anew.setToolTip(f"<p>{old_reading_text()}</p>")
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(2)
        asked = [part for name in QUESTIONS for part in (self.texts[name], self.answers.get(name, self.dead_values))]
        for widget in (self.read_anew, *asked, self.confirm, self.read_as):
            column.addWidget(widget)
            widget.hide()
        for name, box in self.answers.items():
            box.activated.connect(partial(self._on_answered, name))
        session.changed.connect(self._show)

    def _on_answered(self, name: str, index: int) -> None:
        if index:
            self._form.set(**{name: self.answers[name].itemData(index)})

    def _on_confirmed(self) -> None:
        survey = self._session.survey
        if survey is not None:
            chosen = self._session.settings.reading
            guessed = {each.parameter: survey.reading[each.parameter] for each in survey.questions}
            self._form.set(**{**chosen, **{name: chosen[name] or guess for name, guess in guessed.items()}})

    def _on_read_anew(self) -> None:
        self._session.read_anew()
        self._session.project.setDirty(True)

    def _show(self) -> None:
        survey = self._session.survey
        self.read_anew.setVisible(bool(self._session.settings["READ_AS_1_0"]))
        if survey is self._shown:
            return
        self._shown, questions = survey, survey.questions if survey else []
        self.read_as.setText(notices_html(_how_read(survey)) if survey else "")
        self.read_as.setVisible(survey is not None)
        self.confirm.setVisible(bool(questions))
        for name, label in self.texts.items():
            asked = [question for question in questions if question.parameter == name]
            label.setText(notices_html(asked))
            label.setVisible(bool(asked))
            if (box := self.answers.get(name)) is not None:
                box.setVisible(bool(asked))
                box.clear()
                box.addItem(tr("Choose…"))
                for value, text in self._choices(name, survey).items() if survey and asked else ():
                    box.addItem(text, value)
        if questions:
            self.asked.emit()

    def _choices(self, name: str, survey: Survey) -> dict[Any, str]:
        option, guess = self._form.inputs[name].option, survey.reading[name]
        if option.kind == Kind.CHOICE:
            return dict(list(enumerate(option.choices))[1:])
        plain = {
            "PLOT_FIELD": {
                guess: tr("Separate plots, by “{field}”", field=guess),
                NO_FIELD: tr("One stand, with no plots"),
            },
            "CENSUS_FIELD": {
                guess: tr("Only the latest survey, by “{field}”", field=guess),
                NO_FIELD: tr("Every row is a tree of its own"),
            },
        }.get(name, {guess: guess})
        return {**plain, **{field: field for field in survey.rows.fields.names() if field not in plain}}


def _how_read(survey: Survey) -> list[Notice]:
    """The notice on the diameters, the warnings, and those that quote the field of status, plots, census or numbers."""
    fields = [survey.reading.field_of(name) for name in ("PLOT_FIELD", "CENSUS_FIELD", "NUMBER_FIELD")]
    fields += [survey.vitality.field] if survey.vitality else []
    quoted = [re.compile(rf"[^\w\s]{re.escape(field)}[^\w\s]") for field in fields if field]
    first, *others = survey.notices
    return [
        first,
        *(
            notice
            for notice in others
            if (notice.level >= Level.WARNING and notice.parameter != "ESTIMATE_DIAMETERS")
            or any(each.search(notice.text) for each in quoted)
        ),
    ]
