"""Puts the dialog together: the settings above; the sliders, the buttons and the results below."""

from __future__ import annotations

from qgis.core import QgsApplication
from qgis.gui import QgisInterface, QgsScrollArea
from qgis.PyQt.QtCore import Qt, QTimer
from qgis.PyQt.QtWidgets import QFrame, QProgressBar, QPushButton, QSplitter, QVBoxLayout, QWidget

from ..i18n import tr
from ..layers.live.limit_curve import LimitCurve
from ..layers.live.session import Session
from .export_menu import ExportMenu
from .folded import FoldedSections
from .form import Form, form_layout, side_by_side
from .map_bar import ChangeRings, MapBar, PlotChooser
from .results import Results
from .target_section import TargetSection
from .trees_section import TreesSection


class Panel(QSplitter):
    """The dock's content: scrolling settings above, and the sliders, buttons and results below."""

    def __init__(self, iface: QgisInterface, session: Session) -> None:
        super().__init__(Qt.Orientation.Vertical)
        self.session, self.limit_curve, self.form = session, LimitCurve(session), Form(session, self)
        settings, first_view = QWidget(), QWidget()
        column, rows = QVBoxLayout(settings), form_layout(first_view)
        column.setContentsMargins(0, 0, 2, 0)
        column.setSpacing(0)
        column.addWidget(first_view)
        self.trees = TreesSection(iface, session, self.form, rows)
        self.form.add_rows(
            rows, "METHOD", "THINNING_TYPE", "TYPE_STRENGTH", "CROP_TREES_PER_HA", "MIN_DIAMETER", "PLOT_AREA"
        )
        self.folded = FoldedSections(session, self.form, column)
        column.addStretch()
        self.settings_scroll = QgsScrollArea(widgetResizable=True, frameShape=QFrame.Shape.NoFrame)
        self.settings_scroll.setWidget(settings)
        self.addWidget(self.settings_scroll)

        self.run_button = QPushButton(QgsApplication.getThemeIcon("/mActionStart.svg"), tr("Mark trees"))
        self.cancel_button = QPushButton(tr("Cancel"), clicked=self.cancel)
        self.export_button, self.exports = QPushButton(tr("Export")), ExportMenu(iface, session, self)
        self.export_button.setMenu(self.exports)
        self.progress = QProgressBar(textVisible=False, maximumHeight=5)
        self.map_bar = MapBar(iface.mapCanvas(), session)
        self.plots = PlotChooser(iface.mapCanvas(), session.shown)
        self.rings = ChangeRings(iface.mapCanvas(), session.shown, self)
        sliders = QWidget()
        self.target = TargetSection(session, self.limit_curve, self.form, form_layout(sliders))
        sliders.layout().setContentsMargins(0, 0, 0, 2)
        self.results = Results(session, self.limit_curve, self.form, self.target)
        self.addWidget(self._lower_half(sliders))
        self.setChildrenCollapsible(False)
        self.setSizes([1000, 1750])

        # A little later, when the questions have been laid out.
        self._to_questions = QTimer(self, singleShot=True, interval=50, timeout=self._scroll_to_questions)
        self.trees.questions.asked.connect(self._to_questions.start)
        self._to_offer = QTimer(self, singleShot=True, interval=50, timeout=self._scroll_to_offer)
        self.trees.offer.asked.connect(self._to_offer.start)
        self.run_button.clicked.connect(session.run)
        for runner in (session.runner, self.exports.runner):
            runner.progressed.connect(self._on_progress)
        self.exports.runner.busy_changed.connect(self._show)
        session.changed.connect(self._show)

    def cancel(self) -> None:
        """Cancels both the marking and any export."""
        self.session.cancel()
        self.exports.runner.cancel()

    def _lower_half(self, sliders: QWidget) -> QWidget:
        """Builds the lower half. It never scrolls, so that a slider and its effect are in view together."""
        half = QWidget()
        column = QVBoxLayout(half)
        column.setContentsMargins(4, 0, 4, 0)
        column.setSpacing(2)
        column.addWidget(sliders)
        column.addLayout(side_by_side((self.run_button, 2), (self.cancel_button, 1), (self.export_button, 1)))
        column.addWidget(self.progress)
        column.addWidget(self.map_bar)
        column.addWidget(self.plots)
        column.addWidget(self.results, 1)
        return half

    def _scroll_to_questions(self) -> None:
        self.settings_scroll.ensureWidgetVisible(self.trees.questions.confirm, 0, 4)

    def _scroll_to_offer(self) -> None:
        self.settings_scroll.ensureWidgetVisible(self.trees.offer, 0, 4)

    def _on_progress(self, percent: float) -> None:
        self.progress.setValue(round(percent))

    def _show(self) -> None:
        session, busy = self.session, self.session.busy or self.exports.runner.busy
        self.run_button.setEnabled(session.layer is not None and not (session.survey and session.survey.questions))
        self.cancel_button.setEnabled(busy)
        self.export_button.setEnabled(session.result is not None and not busy)
        if not busy:
            self.progress.reset()
