"""Says how the survey was read, and takes the answer to each doubt right under it."""

from __future__ import annotations

from functools import partial
from typing import Any

from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QComboBox, QLabel, QPushButton, QWidget

from ...core.basics.notice import Level, Notice
from ...core.model.attributes import NO_FIELD
from ...core.text.columns import Columns
from ...i18n import tr
from ...layers.basics.markup import render_notices
from ...layers.live.session import Session
from ...layers.options import Kind
from ...layers.options.reading import ATTRIBUTE_OPTIONS, encode_dead_values
from ...layers.reading.reader import QUESTIONS
from ...layers.reading.survey import Survey
from ..controls.field_values import FieldValues
from ..controls.form import Form
from ..controls.inputs import fit_to_dock
from ..controls.page import make_column
from ..controls.roles import list_status_fields
from ..controls.views import RichLabel

_ALWAYS_SHOWN = (
    "sample_trees_paired", "marked_stands", "census", "heights_by_values", "volumes_by_values",
    "height_field_unused",
)  # fmt: skip


class DeadValues(QWidget):
    """Lists the values of each status field, and of any that has ticks. It hides under the user's own rule."""

    def __init__(self, session: Session, form: Form) -> None:
        super().__init__()
        self._session, self._form = session, form
        self._survey: Survey | None = None
        self._columns = Columns.of({})
        self._fields: list[str] = []
        self.lines: list[FieldValues] = []  # those beyond `_fields` are hidden
        self._column = make_column(self, QLabel(tr("Which of these are dead?")))
        session.changed.connect(self._show)

    def _on_ticked(self) -> None:
        ticks = {line.field: line.ticked for line in self.lines[: len(self._fields)]}
        self._form.set(DEAD_VALUES=encode_dead_values(ticks))

    def _show(self) -> None:
        survey, chosen = self._session.survey, self._session.settings.reading
        own_rule, ticks = chosen["LIVING"].strip(), chosen.dead_values
        # A wrong tick can make the reading fail, and must stay within reach.
        if survey is not self._survey and (survey is not None or ticks is None):
            self._survey = survey
            self._columns = Columns(survey.rows.fields.names(), survey.rows.column) if survey else Columns.of({})
        survey, names = self._survey, self._columns.names
        if survey is None or own_rule:
            self._fields = []
            self.hide()
            return
        dead = ticks if ticks is not None else survey.dead_values or {}
        self._fields = [
            field for field in dict.fromkeys([*list_status_fields(chosen, survey), *dead]) if field in names
        ]
        while len(self.lines) < len(self._fields):
            self.lines.append(
                line := FieldValues(tr("none is dead"), tr("Tick the values that mean a dead tree or a stump."))
            )
            line.box.checkedItemsChanged.connect(self._on_ticked)
            self._column.insertWidget(len(self.lines), line)
        for line, field in zip(self.lines, self._fields):
            line.list_values(field, self._columns.labels(field)[0], dead.get(field, []))
        for place, line in enumerate(self.lines):
            line.setVisible(place < len(self._fields))
        # Otherwise the summary names the dead values, and leads to the same ticks.
        in_doubt = ticks is not None or any(question.parameter == "LIVING" for question in survey.questions)
        self.setVisible(bool(self._fields) and in_doubt)


class Questions(QWidget):
    """What the summary leaves unsaid, and each open question with a list of its answers."""

    asked = pyqtSignal()

    def __init__(self, session: Session, form: Form) -> None:
        super().__init__()
        self._session, self._form = session, form
        self._shown: Survey | None = None
        self.read_as, self.dead_values = RichLabel(), DeadValues(session, form)
        self.texts = {name: RichLabel() for name in QUESTIONS}
        self.answers = {name: fit_to_dock(QComboBox()) for name in QUESTIONS if name != "LIVING"}
        self.confirm = QPushButton(tr("Yes, it is read correctly"), clicked=self._on_confirmed)
        self.clear_ticks = QPushButton(tr("Clear the ticks for dead trees"), clicked=lambda: form.set(DEAD_VALUES=""))
        column = make_column(self, spacing=2)
        asked = [part for name in QUESTIONS for part in (self.texts[name], self.answers.get(name, self.dead_values))]
        for widget in (*asked, self.clear_ticks, self.confirm, self.read_as):
            column.addWidget(widget)
            widget.hide()
        for name, box in self.answers.items():
            box.activated.connect(partial(self._on_answered, name))
        session.changed.connect(self._show)

    def _on_answered(self, name: str, index: int) -> None:
        if index:
            answer = self.answers[name].itemData(index)
            self._form.set(**(answer if isinstance(answer, dict) else {name: answer}))

    def _on_confirmed(self) -> None:
        survey = self._session.survey
        if survey is not None:
            chosen = self._session.settings.reading
            for question in survey.questions:
                if question.parameter == "LIVING":
                    chosen["DEAD_VALUES"] = chosen["DEAD_VALUES"] or encode_dead_values(survey.dead_values or {})
                elif not chosen[question.parameter]:
                    none = NO_FIELD if question.parameter in ATTRIBUTE_OPTIONS else chosen[question.parameter]
                    chosen[question.parameter] = survey.reading[question.parameter] or none
            self._form.set(**chosen)

    def _show(self) -> None:
        survey = self._session.survey
        self.clear_ticks.setVisible(bool(self._session.settings["DEAD_VALUES"]))
        if survey is self._shown:
            return
        self._shown, questions = survey, survey.questions if survey else []
        self.read_as.setText(render_notices(_list_reading_notices(survey)) if survey else "")
        self.read_as.setVisible(bool(self.read_as.text()))
        self.confirm.setVisible(bool(questions))
        for name, label in self.texts.items():
            asked = [question for question in questions if question.parameter == name]
            label.setText(render_notices(asked))
            label.setVisible(bool(asked))
            if (box := self.answers.get(name)) is not None:
                box.setVisible(bool(asked))
                box.clear()
                box.addItem(tr("Choose…"))
                for text, options in (each for question in asked for each in question.values.get("readings", ())):
                    box.addItem(text, options)
                for value, text in self._list_choices(name, survey).items() if survey and asked else ():
                    box.addItem(text, value)
        if questions:
            self.asked.emit()

    def _list_choices(self, name: str, survey: Survey) -> dict[Any, str]:
        option = self._form.inputs[name].option
        if option.kind == Kind.CHOICE:
            return dict(list(enumerate(option.choices))[1:])
        offered = [field for each in survey.questions if each.parameter == name for field in each.alternatives if field]
        if name == "PLOT_FIELD":
            choices = {field: tr("Separate plots, by “{field}”", field=field) for field in offered}
            choices[NO_FIELD] = tr("One stand, with no plots")
        elif name == "CENSUS_FIELD":
            choices = {field: tr("Only the latest survey, by “{field}”", field=field) for field in offered}
            choices[NO_FIELD] = tr("Every row is a tree of its own")
        else:
            choices = {field: field for field in offered}
        if name in ATTRIBUTE_OPTIONS:
            choices.setdefault(NO_FIELD, tr("not given"))
        return {**choices, **{field: field for field in survey.rows.fields.names() if field not in choices}}


def _list_reading_notices(survey: Survey) -> list[Notice]:
    """The notices that add to the summary, and the warnings. That on lacking diameters has a place of its own."""
    return [
        notice
        for notice in survey.notices
        if notice.kind in _ALWAYS_SHOWN
        or (notice.level >= Level.WARNING and notice.kind != "diameters_can_be_estimated")
    ]
