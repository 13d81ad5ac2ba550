"""Says whether the marking meets its target, and offers a way out where it does not."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from html import escape

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QFrame, QPushButton, QTextBrowser

from ..core import Estimated, Mend, Reason
from ..core.basics.notice import Level, Notice
from ..core.mensuration.tables import describe_cut
from ..core.planning.reach import add_reach_caveat
from ..core.planning.unseen import add_unseen_caveat
from ..core.planning.verdict import add_binding_target
from ..core.planning.ways_out import WaysOut
from ..core.review.checks import SEVERE
from ..core.trails.trail_notices import CLOSED_TRAIL
from ..i18n import tr
from ..layers.basics.markup import render_lines, render_link, render_notice_with_links, render_notices
from ..layers.live.session import Session
from ..layers.reading.constraints import NO_BUFFER
from ..layers.reading.reader import HeightsOnly
from ..layers.run.mends import list_ways_out
from ..layers.run.result import CUT, KEEP, SKIPPED, Result
from .controls.form import Form, make_row_layout
from .controls.page import make_column
from .controls.roles import ROLE_OF_OPTION
from .controls.target import TargetControls
from .pages.actions import LET_GO, Actions, render_finding
from .pages.result_page import collect_notices

WARNINGS, QUESTIONS = "warnings", "questions"  # what a link may lead to, besides an option
_LINES = 7
_FEW_SKIPPED = 0.1
_NO_TREES = (Reason.DEAD.value, Reason.SUPERSEDED.value)


class Verdict(QFrame):
    """A box of fixed height, so that nothing around it moves. Its buttons appear only where there was text."""

    def __init__(self, session: Session, form: Form, target: TargetControls, actions: Actions) -> None:
        super().__init__(frameShape=QFrame.Shape.StyledPanel)
        self._session, self._form, self._target, self._actions = session, form, target, actions
        self._mends: list[Mend] = []
        self._wordings = [""]  # from the fullest to the shortest
        self._described: Result | None = None
        self._instead: str | None = None
        self._html = ""
        self.text = QTextBrowser(frameShape=QFrame.Shape.NoFrame, openLinks=False, anchorClicked=actions.follow_link)
        self.text.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.text.setMinimumHeight(1)
        self.text.document().setDocumentMargin(2)
        self.buttons = [QPushButton(clicked=partial(self._on_button, place)) for place in range(2)]
        column = make_column(self, self.text)
        column.setSpacing(0)
        column.addLayout(make_row_layout(*((button, 1) for button in self.buttons)))
        self.setFixedHeight(_LINES * (self.fontMetrics().lineSpacing() + 2) + 6)
        session.changed.connect(self._show)

    def show_instead(self, html: str | None) -> None:
        """Shows the verdict on another marking than the plan, or with None the plan's again."""
        if html != self._instead:
            self._instead = html
            self._show()

    def _show(self) -> None:
        session, result = self._session, self._session.result
        if self._instead is not None:
            self._wordings = [self._instead]
            self._show_mends([])
        elif not session.busy or result is None:  # or the text would flicker under a moving slider
            state = self._state()
            self._wordings = self._list_wordings(result) if result and state is None else [state or ""]
            self._show_mends(
                self._choose_mends(result) if result and session.current and not result.has_lost_targets else []
            )
        elif session.on_map.view is not self._described:  # a step of a drag has reached the map
            self._wordings = self._list_wordings(result)
        self._described = session.on_map.view if self._instead is None else None
        for button in self.buttons:
            button.setEnabled(not session.busy)
        self._write()

    def resizeEvent(self, _: object) -> None:  # noqa: N802
        self._write()

    def _write(self) -> None:
        """Shows the fullest wording that the buttons leave room for."""
        self.layout().activate()
        page = self.text.document().clone()
        for html in self._wordings:
            page.setHtml(html)
            page.setTextWidth(self.text.width())
            if page.size().height() <= self.text.height():
                break
        if html != self._html:
            self._html = html
            self.text.setHtml(html)

    def _state(self) -> str | None:
        """What keeps the verdict from being shown, if anything does."""
        session, result = self._session, self._session.result
        outdated = Notice.of("outdated", "The map and the figures still show the earlier marking.")
        earlier = [] if result is None else [outdated]
        if isinstance(session.error, HeightsOnly):
            text = tr("The trees have heights and no diameters. Give some sample trees, or the canopy's mean diameter.")
            return render_notice_with_links(
                Notice(text), render_link(QUESTIONS, tr("Show the setting"))
            ) + render_notices(earlier)
        if session.error is not None:
            option = session.error.parameter
            link = render_link(option, tr("Show the setting")) if option in (*self._form.rows, *ROLE_OF_OPTION) else ""
            return render_notice_with_links(Notice(str(session.error), Level.PROBLEM), link) + render_notices(earlier)
        if session.layer is None and not session.has_saved_plan:
            return render_lines(tr("Choose a layer of trees, open a table or a raster, or load the sample stand."))
        if session.survey is not None and session.survey.questions and not session.current:
            asking = Notice(tr("Before marking, answer the questions on how the trees are read."))
            return render_notice_with_links(asking, render_link(QUESTIONS, tr("Show them"))) + render_notices(earlier)
        if session.busy:
            return render_lines(tr("Working…"))
        if result is None or not session.current:
            return render_notices(earlier) + render_lines(
                tr("Press “Mark trees”."), self._target.source() or self._target.in_words()
            )
        return None

    def _list_wordings(self, result: Result) -> list[str]:
        """The verdict in ever fewer words. What is left out is on the page of results."""
        view, notices = self._session.on_map.view or result, [result.notices.headline]
        if view is not result:
            own, title = view.notices.headline, tr("Plot {name}", name=view.cutting_area.plot)
            notices.append(replace(own, text=f"{title}. {own.text}"))
        head, foot = render_notices(notices), self._remarks(result, view)
        if result.has_lost_targets:
            return [head + render_lines(_describe_cut(result))]
        if result.cutting_area.ways_out:  # the buttons take the room
            return [head + foot]
        short = _render_short_headline(view) if _is_met(view) and view is result else head
        cubes, felled = describe_cut(*result.cutting_area.figures[:2]), _describe_cut(result)
        figures = render_lines(cubes, felled, self._target.source())
        if not view.open_notices:
            fewer = figures, render_lines(felled), ""
            return [head + foot + figures, *(short + foot + lines for lines in fewer)]
        place = self._find_foremost()
        foremost = self._actions.findings[place]
        finding = render_finding(foremost, place) + self._remarks(result, view, said=foremost.kind)
        return [
            head + finding + figures,
            *(short + finding + lines for lines in (render_lines(felled), "")),
            *(short + foot + lines for lines in (render_lines(cubes, felled), render_lines(felled), "")),
        ]

    def _remarks(self, result: Result, view: Result, said: str = "") -> str:
        """What qualifies the verdict, in one paragraph. A notice of the kind `said` is not repeated."""
        remarks = [f"<b>⚠ {escape(text)}</b>" for text in _list_cautions(result)]
        if view.notices.find(NO_BUFFER):
            remarks.append(render_link("KEEP_ZONE_BUFFER", tr("Give the keep-zones a buffer")) + ".")
        borne = [each for each in view.notices.find("listed_trees_bear_the_cut") if each.kind != said]
        if view.notices.find("ground_figure_needed"):
            remarks.append(render_link(QUESTIONS, tr("Give the basal area from the ground")) + ".")
        elif borne:
            remarks.append(escape(tr("Of the listed trees' basal area, {own:.0f}% is cut.", **borne[-1].values)))
        if warnings := len(view.open_notices) + len(collect_notices(self._session).warnings):
            remarks.append(render_link(WARNINGS, "⚠ " + tr("Warnings to read: {count}", count=warnings)) + ".")
        changes = [each for each in result.change_notices if each.values["count"] or result.mended is not None]
        remarks += [escape(notice.text) for notice in changes]
        if result.settings["PREVIOUS_FIELD"]:
            remarks.append(render_link(LET_GO, tr("Plan without it")))
        return f'<p style="margin:2px 0">{" ".join(remarks)}</p>' if remarks else ""

    def _find_foremost(self) -> int:
        """The place of a keep-zone or trail that fails, or of the first open finding with a mend, or of the first."""
        findings = self._actions.findings
        if findings[0].kind in (NO_BUFFER, *CLOSED_TRAIL):
            return 0
        return next((place for place, each in enumerate(findings) if each.mend and each.level >= Level.WARNING), 0)

    def _choose_mends(self, result: Result) -> list[Mend]:
        """The ways out of a clash if there are any, and otherwise the mend of the foremost open finding."""
        view = self._session.on_map.view
        if result.cutting_area.ways_out not in (None, WaysOut()):
            return list_ways_out(result)
        mend = self._actions.findings[self._find_foremost()].mend if view and view.open_notices else None
        return [mend] if mend else []

    def _show_mends(self, mends: list[Mend]) -> None:
        self._mends = mends
        for button in self.buttons[len(mends) :]:
            button.hide()  # first, or a long label beside another button would widen the dock
        for button, mend in zip(self.buttons, mends):
            button.setText(mend.label)
            button.show()

    def _on_button(self, place: int, _checked: bool = False) -> None:
        self._actions.take_mend(self._mends[place])


def _is_met(result: Result) -> bool:
    area = result.cutting_area
    if any(part.marking.is_out_of_reach for part in area.parts):
        return False
    return area.feasible and result.notices.headline.kind in ("limits_met", "stands_met")


def _render_short_headline(result: Result) -> str:
    """The verdict on a marking that meets its limits in a few words, with whatever qualifies it."""
    if result.open_notices:
        short = Notice.of("limits_met", "The target is met, but take a second look.")
    else:
        short = Notice.of("limits_met", "The target is met.", result.notices.headline.level)
    markings = [part.marking for part in result.cutting_area.parts]
    if len(markings) == 1:
        short = add_binding_target(short, markings[0])
    return render_notices([add_unseen_caveat(add_reach_caveat(short, markings), markings)])


def _list_cautions(result: Result) -> list[str]:
    """Reminders of what was asked and read, which are no fault of the marking, each in a few words."""
    planned, skipped = result.cutting_area, result.count(SKIPPED) - result.count(SKIPPED, _NO_TREES)
    total = skipped + result.count(KEEP) + result.count(CUT)
    estimated = float(result.survey.stand.is_estimated(Estimated.DIAMETER).mean())
    cautions = []
    if 1 - planned.kept_share > SEVERE and not result.notices.find("over_half_cut"):
        cautions.append(tr("Over half of the stand is cut."))
    if skipped > _FEW_SKIPPED * total:
        cautions.append(tr("{count} of {total} trees are skipped.", count=skipped, total=total))
    if estimated:
        cautions.append(tr("Diameters are estimates.") if estimated > 0.5 else tr("Some diameters are estimates."))
    return cautions


def _describe_cut(result: Result) -> str:
    """Counts the dead trees apart, as the volume and the basal area leave them out."""
    (before, _, after), dead = result.cutting_area.figures, int((result.dead & ~result.cutting_area.keep).sum())
    text = (
        tr("To cut: {count} living trees and {dead} dead.", count=result.count(CUT) - dead, dead=dead)
        if dead
        else tr("Trees to cut: {count}.", count=result.count(CUT))
    )
    if not before.basal_area_per_ha:
        return text
    figures = {"before": before.basal_area_per_ha, "after": after.basal_area_per_ha or 0.0}
    return text + " " + tr("Basal area {before:.1f} → {after:.1f} m²/ha.", **figures)
