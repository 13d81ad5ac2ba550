"""Leads from a list of tree tops to estimated diameters."""

from __future__ import annotations

from functools import partial

from qgis.PyQt.QtCore import QSignalBlocker, pyqtSignal
from qgis.PyQt.QtWidgets import QPushButton, QWidget

from ...core import Reason
from ...core.basics.notice import Notice
from ...core.survey.stem_field import NoStemField
from ...layers.basics.markup import render_notices
from ...layers.live.session import Session
from ...layers.reading.reader import HeightsOnly
from ..controls.form import Form
from ..controls.inputs import make_input
from ..controls.page import make_column, make_row
from ..controls.views import RichLabel

_SOURCES = ("MEAN_DIAMETER", "SAMPLE_TREES")
_GROUND = "GROUND_BASAL_AREA"


class DiameterOffer(QWidget):
    """Offers to estimate the diameters that trees lack, and takes the heights and what to calibrate them on."""

    asked = pyqtSignal()

    def __init__(self, session: Session, form: Form) -> None:
        super().__init__(visible=False)
        self._session, self._form = session, form
        self.text = RichLabel()
        self.estimate = QPushButton(
            form.inputs["ESTIMATE_DIAMETERS"].option.label, clicked=lambda: form.set(ESTIMATE_DIAMETERS=True)
        )
        self.inputs = {name: make_input(form.inputs[name].option) for name in ("HEIGHT_FIELD", *_SOURCES, _GROUND)}
        self._rows = {name: make_row((made.widget, 1), label=made.option.label) for name, made in self.inputs.items()}
        for name, made in self.inputs.items():
            made.widget.setObjectName(f"OFFERED_{name}")
            made.edited.connect(partial(self._on_edited, name))
        *others, ground = self._rows.values()
        self.ground_question = RichLabel()
        make_column(self, self.text, self.estimate, *others, self.ground_question, ground)
        session.changed.connect(self._show)

    def _on_edited(self, name: str) -> None:
        if name == _GROUND:
            self._form.set(GROUND_BASAL_AREA=self.inputs[name].value())
        else:
            self._form.set(ESTIMATE_DIAMETERS=True, **{name: self.inputs[name].value()})
            if name in _SOURCES:
                self._session.run()

    def _ask_for_ground(self, from_above: bool) -> None:
        settings = self._session.settings
        question = Notice.of(
            "ground_figure_needed",
            "Trees under the canopy are not seen from above. To count them, give the basal area from the ground, "
            "by relascope or plots:",
        )
        self.ground_question.setText(render_notices([question]))
        self.ground_question.setVisible(from_above and not (settings[_GROUND] or settings["STAND_GROUND_FIELD"]))
        self._rows[_GROUND].setVisible(from_above)

    def _can_be_tops(self) -> bool:
        """Most rows have no diameter, and no heights are known: a field such as Z is never taken for them unasked."""
        survey = self._session.survey
        if survey is None:
            return isinstance(self._session.error, NoStemField)
        lacking = survey.weak_guess or (survey.skip_reason == Reason.NO_DIAMETER.value).mean() > 0.5
        return bool(lacking and not survey.reading.field_of("HEIGHT_FIELD"))

    def _show(self) -> None:
        session, settings, error = self._session, self._session.settings, self._session.error
        if session.busy:
            return
        estimating, may_be_tops = settings["ESTIMATE_DIAMETERS"], self._can_be_tops()
        stuck = isinstance(error, HeightsOnly) or bool(estimating and error and error.parameter in _SOURCES)
        notices = session.survey.notices if session.survey and not estimating else []
        offers = [notice for notice in notices if notice.kind == "diameters_can_be_estimated"]
        self.estimate.setVisible(bool(offers))
        if stuck:
            offers = [Notice.of("calibration_needed", "To estimate diameters from heights, give one of these:")]
        elif may_be_tops:
            offers = [
                Notice.of(
                    "may_be_tree_tops",
                    "If these are tree tops, choose the field of their heights to estimate the diameters.",
                )
            ]
        self.text.setText(render_notices(offers))
        self.text.setVisible(bool(offers))
        for name, row in self._rows.items():
            row.setVisible(stuck or estimating if name in _SOURCES else may_be_tops)
        from_above = stuck or estimating or bool(session.survey and session.survey.stand.is_seen_from_above)
        self._ask_for_ground(from_above)
        appears = stuck and self.isHidden()
        self.setVisible(bool(offers) or from_above)
        for name, made in self.inputs.items():
            with QSignalBlocker(made):
                made.set_layer(session.layer)
                made.set_value(settings[name])
        if appears:
            self.asked.emit()
