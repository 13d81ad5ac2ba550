"""Puts the panel together: a page for each step above, and the target, the verdict and the buttons fixed below."""

from __future__ import annotations

from qgis.core import QgsApplication
from qgis.gui import QgisInterface
from qgis.PyQt.QtCore import Qt, QTimer
from qgis.PyQt.QtWidgets import QFrame, QProgressBar, QPushButton, QTabWidget, QToolButton, QWidget

from ..i18n import tr
from ..layers.basics.markup import render_paragraph
from ..layers.live.limit_curve import LimitCurve
from ..layers.live.session import Session
from .controls.export_menu import ExportMenu
from .controls.first_marking import FirstMarkingLine
from .controls.form import Form, make_row_layout
from .controls.page import Page, make_column
from .controls.roles import ROLE_OF_OPTION
from .controls.target import TargetControls
from .pages.actions import EDIT_TRAILS, Actions
from .pages.check_page import CheckPage
from .pages.forest_page import ForestPage
from .pages.goal_page import GoalPage
from .pages.map_bar import ChangeRings
from .pages.result_page import ResultPage
from .pages.rules_page import RulesPage
from .pages.trees_page import TreesPage
from .verdict_box import CUT_LIST, QUESTIONS, WARNINGS, Verdict


class Panel(QWidget):
    """The dock's content. Its foot has a fixed height, so Δ, δ, the verdict and the buttons never move."""

    def __init__(self, iface: QgisInterface, session: Session) -> None:
        super().__init__()
        self.session, self.limit_curve, self.form = session, LimitCurve(session), Form(session, self)
        self.exports, self.target = (
            ExportMenu(iface, session, self),
            TargetControls(session, self.limit_curve, self.form),
        )
        actions = Actions(iface.mapCanvas(), session, self.form, self.go_to)
        self.verdict = Verdict(session, self.form, self.target, actions)
        self.rings = ChangeRings(iface.mapCanvas(), session.on_map, self)
        self.trees = TreesPage(iface, session, self.form)
        self.goal = GoalPage(session, self.form, self.target, self.limit_curve)
        self.rules = RulesPage(iface, session, self.form)
        self.results = ResultPage(iface.mapCanvas(), session, self.form, actions)
        self.verdict.said.connect(self.results.leave_out)
        self.forest = ForestPage(iface, session, self.form, self.exports, self.results.map_bar)
        self.check = CheckPage(iface.mapCanvas(), session, self.form, self.exports)
        self.map_bar, self.plots = self.results.map_bar, self.results.plots
        self.steps = QTabWidget(documentMode=True, usesScrollButtons=False, elideMode=Qt.TextElideMode.ElideNone)
        for page, title in (
            (self.trees, tr("Trees")),
            (self.goal, tr("Goal")),
            (self.rules, tr("Rules")),
            (self.results, tr("Result")),
            (self.forest, tr("Forest")),
            (self.check, tr("Check")),
        ):
            self.steps.addTab(page, title)
        column = make_column(self)
        self.take_in = QPushButton(icon=QgsApplication.getThemeIcon("/mIconWarning.svg"), clicked=session.take_in)
        self.take_in.hide()
        column.addWidget(self.take_in)
        column.addWidget(self.steps, 1)
        self.first_marking = FirstMarkingLine(session, self.target)
        column.addWidget(self.first_marking)
        column.addWidget(self._foot())

        # A little later, when the questions have been laid out.
        self._asking = QTimer(self, singleShot=True, interval=50, timeout=lambda: self.go_to(QUESTIONS))
        self.trees.questions.asked.connect(self._asking.start)
        self.trees.offer.asked.connect(self._asking.start)
        self.trees.sample_loaded.connect(lambda: self.steps.setCurrentWidget(self.results))
        session.project.cleared.connect(self._start_over)
        self.steps.currentChanged.connect(self._watch_limits)
        self.steps.currentChanged.connect(lambda: self.check.checker.watch(self.steps.currentWidget() is self.check))
        self.steps.currentChanged.connect(self._watch_warnings)
        self.results.views.currentChanged.connect(self._watch_warnings)
        self.check.taken_up.connect(lambda: self.steps.setCurrentWidget(self.results))
        for runner in (session.runner, self.trees.tops.finder.runner, self.exports.runner, self.check.checker.runner):
            runner.progressed.connect(self._on_progress)
        self.exports.runner.busy_changed.connect(self._show)
        self.trees.tops.finder.changed.connect(self._show)
        session.changed.connect(self._show)
        self.check.checker.changed.connect(self._show)

    def cancel(self) -> None:
        """Cancels the marking, and any search for tops, check or export."""
        self.session.cancel()
        self.trees.tops.finder.runner.cancel()
        self.exports.runner.cancel()
        self.check.checker.runner.cancel()

    def go_to(self, place: str) -> None:
        """Brings into view the warnings, the open questions, or where the option with this name is set."""
        if place == EDIT_TRAILS:
            self.rules.trails.editor.start_editing()
            self.steps.setCurrentWidget(self.rules)
            self.rules.reveal(self.rules.trails.editor)
            return
        if place == CUT_LIST:
            self.cut_list_button.click()
            return
        if place == WARNINGS:
            self.steps.setCurrentWidget(self.results)
            self.results.show_warnings()
            return
        asking = self.trees.offer if self.trees.confirm.isHidden() else self.trees.confirm
        if place in ROLE_OF_OPTION:
            widget = self.trees.view
            widget.point_at(place)
        else:
            widget = asking if place == QUESTIONS else self.form.rows[place]
        if self.results.growth.isAncestorOf(widget):
            self.steps.setCurrentWidget(self.results)
            self.results.show_growth()
        for page in self.findChildren(Page):
            if page.isAncestorOf(widget):
                self.steps.setCurrentWidget(page)  # does nothing for a page within a step
                page.reveal(widget)

    def showEvent(self, _: object) -> None:  # noqa: N802
        self._watch_limits()

    def hideEvent(self, _: object) -> None:  # noqa: N802
        self.limit_curve.watch(False, False)

    def _start_over(self) -> None:
        self.steps.setCurrentWidget(self.trees)

    def _watch_limits(self) -> None:
        self.limit_curve.watch(self.isVisible(), self.steps.currentWidget() is self.goal)

    def _watch_warnings(self) -> None:
        self.verdict.set_warnings_in_view(self.results.summary.isVisibleTo(self))

    def _foot(self) -> QWidget:
        icon = QgsApplication.getThemeIcon
        self.run_button = QPushButton(icon("/mActionStart.svg"), tr("Mark trees"), clicked=self._on_run)
        self.cancel_button = QToolButton(icon=icon("/mTaskCancel.svg"), toolTip=tr("Cancel"), clicked=self.cancel)
        policy = self.cancel_button.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.cancel_button.setSizePolicy(policy)
        self.cut_list_button = QPushButton(tr("Cut list") + "…", clicked=self.exports.cut_list.trigger)
        self.export_button = QPushButton(tr("Export"))
        self.export_button.setMenu(self.exports)
        self.progress = QProgressBar(textVisible=False, maximumHeight=5)
        foot, buttons = QWidget(), (self.run_button, self.cancel_button, self.cut_list_button, self.export_button)
        column = make_column(
            foot, QFrame(frameShape=QFrame.Shape.HLine, enabled=False), self.target, self.verdict, self.progress
        )
        column.insertLayout(3, make_row_layout(*zip(buttons, (1, 0, 1, 1))))
        column.setContentsMargins(4, 0, 4, 0)
        foot.setFixedHeight(foot.sizeHint().height())
        return foot

    def _on_run(self) -> None:
        nothing_to_see = self.session.result is None or self.steps.currentWidget() is self.check
        if nothing_to_see and self.session.survey is not None:
            self.steps.setCurrentWidget(self.results)
        self.session.run()

    def _on_progress(self, percent: float) -> None:
        self.progress.setValue(round(percent))

    def _show(self) -> None:
        session, busy = self.session, self.session.busy or self.exports.runner.busy or self.check.checker.busy
        busy = busy or self.trees.tops.busy
        checking = self.check.verdict() if self.steps.currentWidget() is self.check else None
        self.verdict.show_instead(checking or self.trees.tops.verdict())
        has_trees = session.layer is not None or session.has_saved_plan
        self.run_button.setEnabled(has_trees and not (session.survey and session.survey.questions))
        self.take_in.setVisible(bool(session.source_changes))
        self.take_in.setEnabled(session.can_take_in and not busy)
        self.take_in.setText(tr("Take in the new data") if session.can_take_in else tr("The plan's data are missing"))
        self.take_in.setToolTip(render_paragraph(session.source_changes))
        self.cancel_button.setVisible(busy)
        for button in (self.cut_list_button, self.export_button):
            # They write the plan, which must not be taken for the marking that is being checked.
            button.setEnabled(session.result is not None and not busy and checking is None)
        if not busy:
            self.progress.reset()
