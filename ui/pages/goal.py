"""What the thinning is for: the method, and how much can stay at each spacing."""

from __future__ import annotations

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QPushButton

from ...core import Basis, Method
from ...core.basics.notice import Level, Notice
from ...core.model.prescription import GENETIC_RANGES, band_around
from ...core.model.target import tolerance_per_hectare
from ...i18n import tr
from ...layers.basics.markup import notices_html
from ...layers.charts.of_marking import limits_chart
from ...layers.live.limit_curve import LimitCurve
from ...layers.live.session import Session
from ..controls.form import Form
from ..controls.page import Page
from ..controls.target import Target
from ..controls.widgets import ChartView, RichLabel

_FEWEST_POINTS = 5  # straight lines through fewer would promise too much
_BY_STAND = ("STAND_SHARE_FIELD", "STAND_INTENSITY_FIELD", "STAND_TARGET_FIELD", "STAND_SPACING_FIELD")


class GoalPage(Page):
    """The method with its settings, the chart of how much can stay, and the other sources of a target."""

    def __init__(self, session: Session, form: Form, target: Target, limit_curve: LimitCurve) -> None:
        super().__init__(session, form)
        self._target, self._limit_curve = target, limit_curve
        self.no_spacing = QPushButton(tr("Set δ = 0: cut only rivals"), clicked=lambda: form.set(MIN_SPACING=0.0))
        self.no_spacing.setToolTip(
            tr("With a least spacing, part of the cut goes to close pairs that harm no crop tree.")
        )
        self.limits, self.explanation = ChartView(tr("Choose the trees first.")), RichLabel()
        self.limits.setCursor(Qt.CursorShape.CrossCursor)
        self.limits.clicked.connect(self._on_chart_clicked)
        self.add("METHOD", "THINNING_TYPE", "TYPE_STRENGTH", "CROP_TREES_PER_HA", self.no_spacing, "TOLERANCE")
        self.add(self.limits, stretch=1)
        self.add(self.explanation)
        self.show_when(self.add_folded(tr("Each stand's own target"), *_BY_STAND), lambda: session.settings["STANDS"])
        self.add_folded(
            tr("Target from a thinning guide"),
            *("GUIDE", "AGE", "MAIN_SPECIES", "STAND_AGE_FIELD", "STAND_SPECIES_FIELD"),
            self.example_button("GUIDE", tr("Save an example to fill in…")),
        )
        self.add_folded(
            tr("Start and effort of the search"),
            "PREVIOUS_FIELD",
            "MEND_ONLY",
            "CUT_MARK",
            "EFFORT",
            "SEED",
            *map(str.upper, GENETIC_RANGES),
        )
        self.show_when(
            self.no_spacing, lambda: session.settings["METHOD"] == Method.CROP_TREES and session.settings["MIN_SPACING"]
        )
        session.changed.connect(self._show_limits)
        limit_curve.changed.connect(self._show_limits)

    def _show_limits(self) -> None:
        session, share, limit_curve = self.session, self._target.share, self._limit_curve
        settings, result, basis = session.settings, session.result, self._target.basis
        if session.survey is None or share is None:
            self.limits.show_chart(None)
            self.explanation.setText("")
            return
        spacing, tolerance = settings["MIN_SPACING"], settings["TOLERANCE"]
        if settings["TARGET_BASAL_AREA"] is not None:
            tolerance = tolerance_per_hectare(share, tolerance)
        band = band_around(share, tolerance, is_floor=bool(settings["GUIDE"]))
        reach = max(limit_curve.reach, 1.05 * spacing)
        # The curve follows the marking, so until there is a new one it may be in the other terms.
        curve = limit_curve.curve if basis == (result.settings["INTENSITY_BASIS"] if result else 0) else {}
        curve = curve if len(curve) >= _FEWEST_POINTS else {}
        self.limits.show_chart(limits_chart(curve, reach, spacing, share, band, basis))
        ways = result.cutting_area.ways_out if result and session.current else None
        too_wide = ways is not None and ways.spacing is not None
        if settings.target_by_stand and not too_wide:
            notice = Notice(tr("The chart shows the densest stand and the highest target."), Level.INFO)
        elif too_wide or any(at <= spacing and most.high < band[0] for at, most in curve.items()):
            notice = Notice(tr("At this spacing, less can stay than the target asks for."))
        elif basis == Basis.VOLUME:
            notice = Notice(tr("Click under the curve to set the volume that stays and δ."), Level.INFO)
        else:
            notice = Notice(tr("Click under the curve to set Δ and δ."), Level.INFO)
        self.explanation.setText(notices_html([notice]))

    def _on_chart_clicked(self, spacing: float, percent: float) -> None:
        if self.session.settings["GUIDE"] or self.session.settings.target_by_stand:
            self.form.set(MIN_SPACING=round(spacing, 1))
        else:
            self._target.set_share(round(percent) / 100, MIN_SPACING=round(spacing, 1))
