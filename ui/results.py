"""The verdict, the figures and the charts."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import partial
from typing import Any

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import QFrame, QPushButton, QTabWidget, QTextBrowser, QVBoxLayout, QWidget

from ..core import Basis, Estimated, Method, PlanningError
from ..core.basics.notice import Level, Notice
from ..core.model.prescription import band_around
from ..core.model.target import intensity_of, tolerance_per_hectare
from ..core.planning.ways_out import WaysOut
from ..i18n import tr
from ..layers.basics.markup import notices_html, paragraph, table_html
from ..layers.charts import of_marking
from ..layers.live.limit_curve import LimitCurve
from ..layers.live.session import Session
from ..layers.reading.reader import HeightsOnly
from ..layers.run.result import Result
from .form import Form, side_by_side
from .target_section import TargetSection
from .widgets import ChartView, HeightCurves, RichLabel


class Results(QWidget):
    """Shows the verdict and the tabs of figures and charts, and offers a lower δ or Δ when both cannot hold."""

    def __init__(self, session: Session, limit_curve: LimitCurve, form: Form, target: TargetSection) -> None:
        super().__init__()
        self._session, self._limit_curve, self._form, self._target = session, limit_curve, form, target
        self._drawn: tuple[object, ...] = ()
        self._ways = WaysOut()
        self.verdict, self.summary, self.tabs = RichLabel(), QTextBrowser(), QTabWidget()
        self.summary.setFrameShape(QFrame.Shape.NoFrame)
        self.summary.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.lower_spacing = QPushButton(clicked=self._on_lower_spacing)
        self.lower_share = QPushButton(clicked=self._on_lower_share)
        self.no_spacing = QPushButton(tr("Set δ = 0: cut only rivals"), clicked=lambda: form.set(MIN_SPACING=0.0))
        self.no_spacing.setToolTip(
            tr("With a least spacing, part of the cut goes to close pairs that harm no crop tree.")
        )
        self.spare_undergrowth = QPushButton(clicked=self._on_spare_undergrowth)
        self.limits, self.explanation = ChartView(tr("Choose the trees first.")), RichLabel()
        self.limits.setCursor(Qt.CursorShape.CrossCursor)
        self.limits.clicked.connect(self._on_chart_clicked)
        self.diameters, self.spacings, self.search, self.guide = (
            ChartView(tr("Nothing to show yet.")) for _ in range(4)
        )
        self.heights, self._limits_page = HeightCurves(), QWidget()
        _stack(self._limits_page, self.limits, self.explanation).setStretch(0, 1)
        for page, title in (
            (self.summary, tr("Figures")),
            (self._limits_page, tr("Possible")),
            (self.diameters, tr("Diameters")),
            (self.spacings, tr("Spacing")),
            (self.heights, tr("Heights")),
            (self.search, tr("Search")),
            (self.guide, tr("Guide")),
        ):
            self.tabs.setTabToolTip(self.tabs.addTab(page, title), title)
        self.tabs.setTabVisible(self.tabs.indexOf(self.heights), False)
        self.tabs.setDocumentMode(True)
        self.tabs.setUsesScrollButtons(False)
        self.tabs.setElideMode(Qt.TextElideMode.ElideRight)
        layout = _stack(self, self.verdict, self.tabs)
        layout.insertLayout(1, side_by_side((self.lower_spacing, 1), (self.lower_share, 1)))
        layout.insertLayout(2, side_by_side((self.no_spacing, 1), (self.spare_undergrowth, 1)))
        layout.setStretch(3, 1)
        session.changed.connect(self._show)
        limit_curve.changed.connect(self._show_limits)
        self.tabs.currentChanged.connect(self.watch)

    def watch(self) -> None:
        """Tells the limit curve whether the dialog is open and its chart is in view."""
        self._limit_curve.watch(self.isVisible(), self.tabs.currentWidget() is self._limits_page)

    def showEvent(self, _: object) -> None:  # noqa: N802
        self.watch()

    def hideEvent(self, _: object) -> None:  # noqa: N802
        self._limit_curve.watch(False, False)

    def _show(self) -> None:
        session, result = self._session, self._session.result
        if not session.busy or result is None:  # or the text would flicker under a moving slider
            self.verdict.setText(notices_html([*self._verdict(), *self._estimated_diameters()]))
            self._offer_ways_out(result if session.current else None)
        elif session.shown.view not in self._drawn:  # a step of a drag has reached the map
            self.verdict.setText(notices_html([*self._verdict_of(result), *self._estimated_diameters()]))
        settings, undergrowth = session.settings, result.undergrowth_to_offer if result else 0
        self.no_spacing.setVisible(settings["METHOD"] == Method.CROP_TREES and settings["MIN_SPACING"] > 0)
        self.spare_undergrowth.setVisible(bool(undergrowth) and not settings["MIN_DIAMETER"])
        self.spare_undergrowth.setText(tr("Spare undergrowth below {size} cm", size=undergrowth))
        for button in (self.lower_spacing, self.lower_share):
            button.setEnabled(not session.busy)
        if (session.shown.view, session.survey) != self._drawn:
            self._drawn = session.shown.view, session.survey
            self._show_result(session.shown.view)
        self._show_limits()

    def _verdict(self) -> list[Notice]:
        session, result = self._session, self._session.result
        earlier = [Notice(tr("The map and the figures still show the earlier marking."))] * (result is not None)
        if session.error is not None:
            return [Notice(_in_plain_words(session.error), Level.PROBLEM), *earlier]
        if session.layer is None:
            return [Notice(tr("Choose a layer of trees, open a survey table, or load the sample stand."), Level.INFO)]
        if session.survey is not None and session.survey.questions:
            return [Notice(tr("Settle how the trees are read: answer the questions above before marking.")), *earlier]
        if session.busy:
            return [Notice(tr("Working…"), Level.INFO)]
        if result is None or not session.current:
            return [*earlier, Notice(tr("Press “Mark trees”."), Level.INFO)]
        return self._verdict_of(result)

    def _verdict_of(self, result: Result) -> list[Notice]:
        view = self._session.shown.view
        if view is None or view is result:
            return [result.notices[0], *result.change_notices]
        own, title = view.notices[0], tr("Plot {name}", name=view.cutting_area.plot)
        return [result.notices[0], replace(own, text=f"{title}. {own.text}"), *result.change_notices]

    def _estimated_diameters(self) -> list[Notice]:
        survey = self._session.survey
        share = float(survey.stand.is_estimated(Estimated.DIAMETER).mean()) if survey else 0.0
        if share > 0.5:
            return [Notice(tr("Diameters are estimates. A survey from above misses trees under the canopy."))]
        return [Notice(tr("Some diameters are estimates from heights."))] * (share > 0)

    def _offer_ways_out(self, result: Result | None) -> None:
        self._ways = ways = (result and result.cutting_area.ways_out) or WaysOut()
        settings = self._session.settings
        self.lower_spacing.setVisible(ways.spacing is not None and not settings["STAND_SPACING_FIELD"])
        self.lower_share.setVisible(bool(ways.share or ways.basal_area) and not settings.target_by_stand)
        self.lower_spacing.setText(tr("Lower δ to {spacing:.2f} m", spacing=ways.spacing or 0.0))
        self.lower_share.setText(
            tr("Leave {target:.1f} m²/ha", target=ways.basal_area)
            if ways.basal_area
            else tr("Cut {cut:.1f}% of the volume", cut=intensity_of(ways.share or 0.0))
            if ways.of_volume
            else tr("Lower Δ to {share:.1f}%", share=100 * (ways.share or 0.0))
        )

    def _show_result(self, result: Result | None) -> None:
        survey, bar = result.survey if result else self._session.survey, self.summary.verticalScrollBar()
        in_verdict = result.change_notices if result else []
        own = [notice for notice in result.notices[1:] if notice not in in_verdict] if result else []
        notices = [*own, *(survey.notices[1:] if survey else [])]
        warnings = [notice for notice in notices if notice.level >= Level.WARNING]
        self.tabs.setTabIcon(0, QgsApplication.getThemeIcon("/mIconWarning.svg") if warnings else QIcon())
        parts = [notices_html(warnings)]
        result = result if result and result.cutting_area.parts else None  # a plot that is not planned has no figures
        if result is not None:
            parts += [*(table_html(table, ruled=False) for table in result.tables), paragraph(result.hectare_base)]
        position = bar.value()
        self.summary.setHtml("".join([*parts, notices_html(n for n in notices if n.level < Level.WARNING)]))
        bar.setValue(position)
        largest = max(result.cutting_area.parts, key=lambda part: len(part.trees)).marking if result else None
        self.diameters.show_chart(partial(of_marking.diameter_chart, result) if result else None)
        self.spacings.show_chart(partial(of_marking.spacing_chart, result) if result else None)
        self.search.show_chart(of_marking.search_chart(largest) if largest else None)
        self.guide.show_chart(of_marking.guide_chart(largest) if largest else None)
        self.heights.show_curves(of_marking.height_curves(result) if result else [])
        self.tabs.setTabVisible(self.tabs.indexOf(self.heights), bool(self.heights.curves))
        self.tabs.setTabVisible(self.tabs.indexOf(self.guide), self.guide.chart is not None)

    def _show_limits(self) -> None:
        settings, share, limit_curve = self._session.settings, self._target.share, self._limit_curve
        if self._session.survey is None or share is None:
            self.limits.show_chart(None)
            self.explanation.clear()
            return
        spacing, tolerance = settings["MIN_SPACING"], settings["TOLERANCE"]
        if settings["TARGET_BASAL_AREA"] is not None:
            tolerance = tolerance_per_hectare(share, tolerance)
        band = band_around(share, tolerance, is_floor=bool(settings["GUIDE"]))
        reach = max(limit_curve.reach, 1.05 * spacing)
        basis, result = self._target.basis, self._session.result
        # The curve follows the marking, so until there is a new one it may be in the other terms.
        curve = limit_curve.curve if basis == (result.settings["INTENSITY_BASIS"] if result else 0) else {}
        self.limits.show_chart(of_marking.limits_chart(curve, reach, spacing, share, band, basis))
        beyond = any(at <= spacing and most.high < band[0] for at, most in curve.items())
        if settings.target_by_stand and self._ways.spacing is None:
            notice = Notice(tr("The curve is the tightest stand's, and the band the highest target's."), Level.INFO)
        elif beyond or self._ways.spacing is not None:
            notice = Notice(tr("At this δ, less can stay than the band asks for."))
        elif basis == Basis.VOLUME:
            notice = Notice(tr("Click under the curve to set the volume that stays and δ."), Level.INFO)
        else:
            notice = Notice(tr("Click under the curve to set Δ and δ."), Level.INFO)
        self.explanation.setText(notices_html([notice]))

    def _on_chart_clicked(self, spacing: float, percent: float) -> None:
        if self._session.settings["GUIDE"] or self._session.settings.target_by_stand:
            self._form.set(MIN_SPACING=round(spacing, 1))
        else:
            self._target.set_share(round(percent) / 100, MIN_SPACING=round(spacing, 1))

    def _on_spare_undergrowth(self) -> None:
        if self._session.result is not None:
            self._form.set(MIN_DIAMETER=float(self._session.result.undergrowth_to_offer))

    def _on_lower_spacing(self) -> None:
        self._form.set(MIN_SPACING=self._ways.spacing, **self._method())
        self._session.run()

    def _on_lower_share(self) -> None:
        if self._ways.share:
            self._target.set_share(self._ways.share, **self._method())
        else:
            self._form.set(TARGET_BASAL_AREA=self._ways.basal_area, **self._method())
        self._session.run()

    def _method(self) -> dict[str, Any]:
        return {"METHOD": int(Method.EVEN)} if self._ways.change_method else {}


def _in_plain_words(error: PlanningError) -> str:
    """The error without the names of Processing's parameters, which the panel does not show."""
    if isinstance(error, HeightsOnly):
        return tr(
            "The trees have heights, and no diameters were found. Give the mean diameter or sample trees above, "
            "or choose the diameter field."
        )
    return re.sub(r" \((ESTIMATE_DIAMETERS|SAMPLE_TREES|MEAN_DIAMETER)\)", "", str(error))


def _stack(parent: QWidget, *widgets: QWidget) -> QVBoxLayout:
    layout = QVBoxLayout(parent)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(2)
    for widget in widgets:
        layout.addWidget(widget)
    return layout
