"""The target and the spacing, each with its slider."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any, Callable

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QComboBox, QDoubleSpinBox, QSlider, QStackedWidget, QWidget

from ...core import PlanningError, Prescription, Stand
from ...core.mensuration.stand_targets import Target
from ...core.mensuration.target_words import summarise_target
from ...core.model.stated_targets import share_to_intensity
from ...core.model.stock import Stock
from ...i18n import tr
from ...layers.live.limit_curve import LimitCurve
from ...layers.live.session import Session
from ...layers.options.target_forms import TARGET_FORMS, TARGET_OPTIONS, TargetForm
from ...layers.run.mends import make_share_changes
from .form import Form, make_labelled_row, make_row_layout
from .inputs import fit_to_dock
from .page import make_column


class Slider(QSlider):
    """A slider tied to a spin box, which may hold finer or larger values than the slider can."""

    def __init__(self, spin: Callable[[], QDoubleSpinBox]) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self._spin, self._step = spin, 1.0
        fit_to_dock(self)
        self.valueChanged.connect(self._on_moved)

    def follow(self, step: float, end: float) -> None:
        """Sets the step and the upper end, in the spin box's units, and moves to its value without a signal."""
        self._step = step
        self.blockSignals(True)
        self.setRange(0, math.ceil(end / step))
        self.setValue(round(self._spin().value() / step))
        self.blockSignals(False)
        self.setToolTip(self._spin().toolTip())

    def _on_moved(self, position: int) -> None:
        self._spin().setValue(position * self._step)


class TargetControls(QWidget):
    """The controls for δ and for the target, in any of its forms."""

    def __init__(self, session: Session, limit_curve: LimitCurve, form: Form) -> None:
        super().__init__()
        self._session, self._limit_curve, self._form = session, limit_curve, form
        self.mode, self._spins = QComboBox(activated=self._on_mode), QStackedWidget()
        self.mode.addItems([each.title() for each in TARGET_FORMS])
        self.mode.setToolTip(
            tr("The target: the share of basal area to keep, the share to cut, or what to leave per hectare.")
        )
        for name in TARGET_OPTIONS:
            self._spins.addWidget(form.inputs[name].widget)
        spacing = form.inputs["MIN_SPACING"].widget
        spacing.setSuffix(" " + tr("m"))
        form.inputs["INTENSITY"].widget.setSuffix(" %")
        self.share_slider, self.spacing_slider = Slider(self._spins.currentWidget), Slider(lambda: spacing)
        self._spins.setFixedHeight(spacing.sizeHint().height())
        rows = make_column(self)
        rows.addLayout(
            make_labelled_row(self.mode, make_row_layout((self.share_slider, 3), (fit_to_dock(self._spins), 2)))
        )
        rows.addLayout(
            make_labelled_row(form.label("MIN_SPACING"), make_row_layout((self.spacing_slider, 3), (spacing, 2)))
        )
        form.inputs["GUIDE"].edited.connect(self._on_guide)
        session.changed.connect(self._show)
        limit_curve.changed.connect(self._show)

    @property
    def target(self) -> Target | None:
        """The target with its share worked out, or None while that is unknown. Of several stands', the highest."""
        session, settings = self._session, self._session.settings
        if settings["GUIDE"] or settings.has_stand_targets or len(settings.target_forms) > 1:
            parts = session.result.cutting_area.parts if session.result else []
            highest = max(parts, key=lambda part: part.marking.target.aim, default=None)
            return None if highest is None else highest.marking.target
        return self._on_slider()

    def _on_slider(self) -> Target | None:
        settings, stand = self._session.settings, self._stand()
        form = settings.target_form
        try:
            wanted = form.stated(Prescription(tolerance=settings["TOLERANCE"]), settings[form.option])
            if not form.kind.is_per_hectare:  # a share is known before any trees are read
                return Target(Stand([], [], []), wanted)
            return Target(stand, wanted) if stand else None
        except PlanningError:  # the verdict says why
            return None

    def set_share(self, share: float, form: TargetForm | None = None, **others: float) -> None:
        """Sets the target to this share, in `form` or else in the form in use. `others` are changed with it."""
        settings = self._session.settings
        changes = make_share_changes(settings, form or settings.target_form, share, self._stand())
        self._form.set(**{**changes, **others})

    def set_limit(self, form: TargetForm, value: float | None) -> None:
        """Adds, changes or with None removes a further target. A Δ on the slider becomes the same cut in percent."""
        settings = self._session.settings
        changes: dict[str, Any] = {"ON_SLIDER": settings.target_form.option}
        if settings.target_form.option == "KEEP_SHARE" and not settings["GUIDE"] and value is not None:
            changes = {"INTENSITY": round(share_to_intensity(settings["KEEP_SHARE"]), 1), "ON_SLIDER": "INTENSITY"}
            changes["INTENSITY_BASIS"] = 0
        if form.option == "INTENSITY":
            changes["INTENSITY_BASIS"] = int(form.basis) if value is not None else 0
        self._form.set(**{**changes, form.option: value})

    def _stand(self) -> Stand | None:
        result, survey = self._session.result, self._session.survey
        if result is not None and result.survey is survey:
            return result.cutting_area.stand
        if survey is None:
            return None
        stand, settings = survey.stand, self._session.settings
        counted = stand.alive & (stand.diameter >= settings["MIN_DIAMETER"] / 100)
        ground = replace(stand.ground, hectares=settings["PLOT_AREA"]) if settings["PLOT_AREA"] else stand.ground
        unseen = (settings["GROUND_BASAL_AREA"] or 0) * ground.hectares - stand.basal_area[stand.alive].sum()
        return stand.on_ground(counted, ground).with_unseen(max(unseen, 0.0)) if counted.any() else None

    def _has_volumes(self) -> bool:
        """Whether the trees have volumes or, before any marking, something to work them out from."""
        session, survey = self._session, self._session.survey
        if session.result is not None and session.current:
            return bool(session.result.cutting_area.figures[0].volume)
        sources = (survey.stand.height, survey.stand.volume, survey.sample) if survey else ()
        return any(source is not None for source in sources) or bool(session.settings["VOLUME_TABLE"])

    def _on_mode(self, index: int) -> None:
        session, form, old = self._session, TARGET_FORMS[index], self._on_slider()
        if form == session.settings.target_form:
            return
        if form in session.settings.target_forms:  # a further limit comes onto the slider
            self._form.set(ON_SLIDER=form.option)
            return
        share = session.settings["KEEP_SHARE"] if old is None else old.aim
        result = session.result if session.current and not session.settings.has_stand_targets else None
        same_stock = form.kind.counts_basal_area and session.settings.target_form.kind.counts_basal_area
        if not same_stock and result is not None and result.cutting_area.feasible:
            # The same cut in the other terms, which only a marking can tell.
            marking = result.cutting_area
            kept = Stock(marking.stand, form.kind.prescription).share_kept(marking.keep[marking.planned])
            share = share if math.isnan(kept) else kept
        if "INTENSITY" in (form.option, session.settings.target_form.option):
            self.set_share(share, form, INTENSITY_BASIS=int(form.basis))
        else:
            self.set_share(share, form)

    def _on_guide(self) -> None:
        if self._session.settings["GUIDE"]:
            self._form.set(**dict.fromkeys(TARGET_OPTIONS[1:]), INTENSITY_BASIS=0)

    def _show(self) -> None:
        form = self._session.settings.target_form
        guided = bool(self._session.settings["GUIDE"]) and form.option == "KEEP_SHARE"
        self.mode.setCurrentIndex(TARGET_FORMS.index(form))
        for row, each in enumerate(TARGET_FORMS):
            self.mode.model().item(row).setEnabled(not each.basis or self._has_volumes())
        self._spins.setCurrentIndex(TARGET_OPTIONS.index(form.option))
        if form.kind.is_per_hectare:
            stand = self._stand()
            self.share_slider.follow(1 / form.kind.steps_per_unit, form.value_for(1 if stand else 2, stand))
        else:
            self.share_slider.follow(1, 100)
        self.spacing_slider.follow(0.1, self._limit_curve.reach)
        for widget in (self.mode, self._spins, self.share_slider):
            widget.setEnabled(not guided)

    def source(self) -> str:
        """Says where the target comes from, or gives "" if it is the slider's."""
        settings = self._session.settings
        if settings["GUIDE"] and settings.target_form.option == "KEEP_SHARE":
            return tr("The target comes from the thinning guide.")
        if not settings.has_stand_targets:
            return ""
        text = tr("Each stand's own target overrules this one.")
        if any(form.basis for form in settings.field_target_forms):
            text += " " + tr("Their intensity is a share of the volume.")
        return text

    def in_words(self) -> str:
        """The target in its other terms."""
        target, stand = self.target, self._stand()
        return summarise_target(target, stand) if target else ""
