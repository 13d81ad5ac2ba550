"""The targets besides the one on the slider."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from qgis.PyQt.QtCore import QSignalBlocker
from qgis.PyQt.QtWidgets import QLabel, QWidget

from ...i18n import tr
from ...layers.live.session import Session
from ...layers.options.targets import TARGET_FORMS, TargetForm
from ..controls.form import Form
from ..controls.inputs import input_for
from ..controls.page import column_of, make_row
from ..controls.target import TargetControls


class FurtherLimits(QWidget):
    """A box for each other form of target, which may be left empty."""

    def __init__(self, session: Session, form: Form, target: TargetControls) -> None:
        super().__init__()
        self._session, self._target = session, target
        # Under another name, a box can be emptied, which that of the slider cannot.
        self.inputs = {
            each: input_for(replace(form.inputs[each.option].option, name="LIMIT_" + each.option))
            for each in TARGET_FORMS[1:]
        }
        self._rows = {each: make_row((made.widget, 1), label=each.title()) for each, made in self.inputs.items()}
        for each, made in self.inputs.items():
            made.widget.setDecimals(0 if each.kind.steps_per_unit == 1 else 1)
            made.edited.connect(partial(self._on_edited, each))
        hint = QLabel(tr("All the limits hold, so the lightest cut wins."), wordWrap=True)
        self.volume_hint = QLabel(
            tr("To limit the volume, choose “Cut, % of volume” beside the slider below."), wordWrap=True
        )
        column_of(self, hint, *self._rows.values(), self.volume_hint)
        session.changed.connect(self._show)

    @property
    def in_use(self) -> bool:
        return len(self._session.settings.target_forms) > 1

    def _on_edited(self, form: TargetForm) -> None:
        self._target.set_limit(form, self.inputs[form].value())

    def _show(self) -> None:
        settings = self._session.settings
        # A share is on the slider already, unless a guide takes its place.
        share_taken = settings.target_form.option == "KEEP_SHARE" and not settings["GUIDE"]
        for each, made in self.inputs.items():
            value = settings[each.option] if each in settings.target_forms else None
            if made.value() != value:
                with QSignalBlocker(made):
                    made.set_value(value)
            is_taken = each.option == settings.target_form.option or (share_taken and each.option == "INTENSITY")
            self._rows[each].setVisible(not is_taken)
        self.volume_hint.setVisible(
            all(self._rows[each].isHidden() for each in self.inputs if each.basis) and not settings.target_form.basis
        )
