"""The target and the spacing, each with its slider."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Callable

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QComboBox, QDoubleSpinBox, QSlider, QStackedWidget, QWidget

from ...core import Basis, Stand
from ...core.model.target import intensity_of, share_for_target, share_left, target_for_share
from ...i18n import tr
from ...layers.live.limit_curve import LimitCurve
from ...layers.live.session import Session
from .form import Form, labelled, side_by_side
from .inputs import fitted
from .page import column_of

_USUAL_STAND = 30  # m²/ha: what a share is converted with before any trees are read
_TARGETS = ("KEEP_SHARE", "INTENSITY", "TARGET_BASAL_AREA")
_MODES = (*((name, Basis.BASAL_AREA) for name in _TARGETS), ("INTENSITY", Basis.VOLUME))


class Slider(QSlider):
    """A slider tied to a spin box, which may hold finer or larger values than the slider can."""

    def __init__(self, spin: Callable[[], QDoubleSpinBox]) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self._spin, self._step = spin, 1.0
        fitted(self)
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


class Target(QWidget):
    """The controls for δ and for the target, given as a share to keep, a percentage to cut or m²/ha to leave."""

    def __init__(self, session: Session, limit_curve: LimitCurve, form: Form) -> None:
        super().__init__()
        self._session, self._limit_curve, self._form = session, limit_curve, form
        self.mode, self._spins = QComboBox(activated=self._on_mode), QStackedWidget()
        self.mode.addItems([tr("Keep Δ"), tr("Cut, intensity"), tr("Leave, m²/ha"), tr("Cut, % of volume")])
        self.mode.setToolTip(tr("The target: the share of basal area to keep, the share to cut, or m²/ha to leave."))
        for name in _TARGETS:
            self._spins.addWidget(form.inputs[name].widget)
        spacing = form.inputs["MIN_SPACING"].widget
        spacing.setSuffix(" " + tr("m"))
        form.inputs["INTENSITY"].widget.setSuffix(" %")
        self.share_slider, self.spacing_slider = Slider(self._spins.currentWidget), Slider(lambda: spacing)
        self._spins.setFixedHeight(spacing.sizeHint().height())
        rows = column_of(self)
        rows.addLayout(labelled(self.mode, side_by_side((self.share_slider, 3), (fitted(self._spins), 2))))
        rows.addLayout(labelled(form.label("MIN_SPACING"), side_by_side((self.spacing_slider, 3), (spacing, 2))))
        form.inputs["GUIDE"].edited.connect(self._on_guide)
        session.changed.connect(self._show)
        limit_curve.changed.connect(self._show)

    @property
    def basis(self) -> Basis:
        """What the target is a share of."""
        settings = self._session.settings
        applies = settings["INTENSITY"] is not None or settings["STAND_INTENSITY_FIELD"]
        return Basis(settings["INTENSITY_BASIS"] if applies else 0)

    @property
    def share(self) -> float | None:
        """The target as a share of the `basis` to keep, or None if unknown. With several targets, it is the highest."""
        session, settings = self._session, self._session.settings
        if settings["GUIDE"] or settings.target_by_stand:
            parts = session.result.cutting_area.parts if session.result else []
            return max((part.marking.prescription.keep_share for part in parts), default=None)
        return self._common_share()

    def _common_share(self) -> float | None:
        settings, stand = self._session.settings, self._stand()
        if settings["TARGET_BASAL_AREA"] is not None:
            return share_for_target(settings["TARGET_BASAL_AREA"], stand) if stand and stand.hectares else None
        return float(settings["KEEP_SHARE"] if settings["INTENSITY"] is None else share_left(settings["INTENSITY"]))

    def set_share(self, share: float, target: str = "", **others: float) -> None:
        """Sets the target to this share, converted to the option `target` or else to the one in use.

        `others` are further settings to change in the same step.
        """
        target = target or self._target()
        values = {
            "KEEP_SHARE": round(share, 3),
            "INTENSITY": round(intensity_of(share), 1),
            # Rounded down, so that a share which is just possible stays so.
            "TARGET_BASAL_AREA": math.floor(10 * (self._left(share) or share * _USUAL_STAND) + 1e-6) / 10,
        }
        self._form.set(**{"INTENSITY": None, "TARGET_BASAL_AREA": None, target: values[target], **others})

    def _target(self) -> str:
        return next(name for name in reversed(_TARGETS) if self._session.settings[name] is not None)

    def _stand(self) -> Stand | None:
        result, survey = self._session.result, self._session.survey
        if result is not None and result.survey is survey:
            return result.cutting_area.stand
        if survey is None:
            return None
        stand, settings = survey.stand, self._session.settings
        counted = stand.alive & (stand.diameter >= settings["MIN_DIAMETER"] / 100)
        ground = replace(stand.ground, hectares=settings["PLOT_AREA"]) if settings["PLOT_AREA"] else stand.ground
        return stand.on_ground(counted, ground) if counted.any() else None

    def _left(self, share: float) -> float:
        """The m²/ha that this share leaves; 0 where that is not known."""
        stand = self._stand()
        return target_for_share(share, stand) if stand else 0.0

    def _mode(self) -> tuple[str, Basis]:
        return self._target(), self.basis if self._target() == "INTENSITY" else Basis.BASAL_AREA

    def _has_volumes(self) -> bool:
        """Whether the trees have volumes or, before any marking, something to work them out from."""
        session, survey = self._session, self._session.survey
        if session.result is not None and session.current:
            return bool(session.result.cutting_area.figures[0].volume)
        sources = (survey.stand.height, survey.stand.volume, survey.sample) if survey else ()
        return any(source is not None for source in sources) or bool(session.settings["VOLUME_TABLE"])

    def _on_mode(self, index: int) -> None:
        if _MODES[index] == self._mode():
            return
        session, (target, basis), share = self._session, _MODES[index], self._common_share()
        result = session.result if session.current and not session.settings.target_by_stand else None
        if basis != self._mode()[1] and result is not None and result.cutting_area.feasible:
            # The same cut in the other terms, which only a marking can tell.
            before, _, after = result.cutting_area.figures
            if before.volume and after.volume is not None:
                share = after.volume / before.volume if basis == Basis.VOLUME else result.cutting_area.kept_share
        self.set_share(session.settings["KEEP_SHARE"] if share is None else share, target, INTENSITY_BASIS=int(basis))

    def _on_guide(self) -> None:
        if self._session.settings["GUIDE"]:
            self._form.set(INTENSITY=None, TARGET_BASAL_AREA=None, INTENSITY_BASIS=0)

    def _show(self) -> None:
        target, guided = self._target(), bool(self._session.settings["GUIDE"])
        self.mode.setCurrentIndex(_MODES.index(self._mode()))
        self.mode.model().item(len(_MODES) - 1).setEnabled(self._has_volumes())
        self._spins.setCurrentIndex(_TARGETS.index(target))
        self.share_slider.follow(
            *((0.1, self._left(1) or 2 * _USUAL_STAND) if target == "TARGET_BASAL_AREA" else (1, 100))
        )
        self.spacing_slider.follow(0.1, self._limit_curve.reach)
        for widget in (self.mode, self._spins, self.share_slider):
            widget.setEnabled(not guided)

    def source(self) -> str:
        """Says where the target comes from, or gives "" if it is the slider's."""
        settings = self._session.settings
        if settings["GUIDE"]:
            return tr("The target comes from the thinning guide.")
        if settings.target_by_stand:
            of_volume = self.basis == Basis.VOLUME and bool(settings["STAND_INTENSITY_FIELD"])
            note = " " + tr("Their intensity is a share of the volume.")
            return tr("Each stand's own target overrules this one.") + note * of_volume
        return ""

    def in_words(self) -> str:
        """The target in its other terms."""
        if (share := self.share) is None:
            return ""
        if self.basis == Basis.VOLUME:
            return tr("Keep {keep:.0f}% of the volume, cut {cut:.0f}%", keep=100 * share, cut=intensity_of(share))
        text = tr("Keep {keep:.0f}% of the basal area, cut {cut:.0f}%", keep=100 * share, cut=intensity_of(share))
        per_hectare = tr("{before:.1f} → {after:.1f} m²/ha", before=self._left(1), after=self._left(share))
        return f"{text}: {per_hectare}" if self._left(1) else text
