"""Says what is cut, what stays, and the one thing to do next."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QFrame, QPushButton

from ..core import Estimated, Mend, Reason
from ..core.basics.notice import Level, Notice
from ..core.mensuration.tables import format_number
from ..core.mensuration.target_words import describe_kept
from ..core.planning.reach import add_reach_caveat
from ..core.planning.unseen import add_unseen_caveat
from ..core.planning.verdict import add_binding_target, describe_closer_trees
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
from .change_count import ChangeCount
from .controls.form import Form, make_row_layout
from .controls.page import make_column
from .controls.roles import ROLE_OF_OPTION
from .controls.target import TargetControls
from .controls.views import HtmlView
from .pages.actions import LET_GO, Actions, render_finding
from .pages.result_page import collect_notices

WARNINGS, QUESTIONS, CUT_LIST = "warnings", "questions", "cut_list"  # what a link may lead to, besides an option
_LINES = 10
_FEW_SKIPPED = 0.1
_NO_TREES = (Reason.DEAD.value, Reason.SUPERSEDED.value)


class Verdict(QFrame):
    """A box of fixed height, so that nothing around it moves. Its buttons appear only where there was text."""

    said = pyqtSignal(object)  # the notice that it gives as the next thing to do, or None

    def __init__(self, session: Session, form: Form, target: TargetControls, actions: Actions) -> None:
        super().__init__(frameShape=QFrame.Shape.StyledPanel)
        self._session, self._form, self._target, self._actions = session, form, target, actions
        self._mends: list[Mend] = []
        self._described: Result | None = None
        self._instead: str | None = None
        self._warnings_in_view = False
        self._changes = ChangeCount(session, (target.share_slider, target.spacing_slider), self)
        self.text = HtmlView()
        self.text.anchorClicked.connect(lambda link: actions.follow_link(link))
        self.text.setMinimumHeight(1)
        self.text.document().setDocumentMargin(2)
        self.buttons = [QPushButton(clicked=partial(self._on_button, place)) for place in range(2)]
        column = make_column(self, self.text)
        column.setSpacing(0)
        column.addLayout(make_row_layout(*((button, 1) for button in self.buttons)))
        self.setFixedHeight(_LINES * self.fontMetrics().lineSpacing() + 28)
        session.changed.connect(self._show)

    def show_instead(self, html: str | None) -> None:
        """Shows the verdict on another marking than the plan, or with None the plan's again."""
        if html != self._instead:
            self._instead = html
            self._show()

    def set_warnings_in_view(self, in_view: bool) -> None:
        """While the warnings are in view, the verdict has no link to them."""
        self._warnings_in_view = in_view
        self._show()

    def _show(self) -> None:
        session, result, view = self._session, self._session.result, self._session.on_map.view
        if self._instead is not None:
            self._write(self._instead, None, [])
        elif not session.busy or result is None:  # or the text would flicker under a moving slider
            state = self._state()
            self._write_verdict(result) if result and state is None else self._write(state or "", None, [])
        elif view is not self._described:  # a step of a drag has reached the map
            self._write_verdict(result)
        self._described = view if self._instead is None else None
        for button in self.buttons:
            button.setEnabled(not session.busy)

    def _write(self, html: str, said: Notice | None, mends: list[Mend]) -> None:
        self.text.show_html(html)
        self._show_mends(mends)
        self.said.emit(said)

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
            refusal, links = Notice(str(session.error), Level.PROBLEM), self._link_setting(session.error.parameter)
            return render_notice_with_links(refusal, *links) + render_notices(earlier)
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

    def _write_verdict(self, result: Result) -> None:
        view = self._session.on_map.view or result
        cut = render_lines(" ".join([_describe_cut(result), *_list_cautions(result), *self._changes.describe(result)]))
        stays = _summarise_headline(result).followed_by(_describe_stocking(result)).followed_by(self._target.source())
        notices = [stays]
        if view is not result:
            own, title = _summarise_headline(view), tr("Plot {name}", name=view.cutting_area.plot)
            notices.append(replace(own, text=f"{title}. {own.text}"))
        if result.has_lost_targets:
            self._write(cut + render_notices(notices), None, [])
            return
        warnings = [*view.open_notices, *collect_notices(self._session).warnings]
        step, said, mends = self._choose_next_step(result, view, warnings)
        links = [render_link(LET_GO, tr("Plan without it"))] if result.settings["PREVIOUS_FIELD"] else []
        if not self._warnings_in_view and (count := len(warnings) - (said is not None)):
            links.append(render_link(WARNINGS, "⚠ " + tr("Warnings to read: {count}", count=count)))
        step = step.replace("</p>", "".join(f" · {link}" for link in links) + "</p>")
        self._write(cut + render_notices(notices) + step, said, mends)

    def _choose_next_step(
        self, result: Result, view: Result, warnings: list[Notice]
    ) -> tuple[str, Notice | None, list[Mend]]:
        """The next thing to do as a paragraph, the warning that it quotes, and its mends."""
        if result.cutting_area.ways_out not in (None, WaysOut()) and (ways := list_ways_out(result)):
            return _render_next(tr("choose a way out.")), None, ways
        if view.open_notices:
            place = self._find_foremost()
            finding = self._actions.findings[place]
            return render_finding(finding, place), finding, [finding.mend] if finding.mend else []
        if view.notices.find("ground_figure_needed"):
            return _render_next("", render_link(QUESTIONS, tr("Give the basal area from the ground"))), None, []
        if warnings and view.notices.headline.level != Level.GOOD:
            return render_notice_with_links(warnings[0], *self._link_setting(warnings[0].parameter)), warnings[0], []
        if view.notices.headline.level == Level.PROBLEM:
            return _render_next(tr("change the target, δ or the rules.")), None, []
        return _render_next("", render_link(CUT_LIST, tr("Cut list") + "…")), None, []

    def _link_setting(self, option: str) -> list[str]:
        return [render_link(option, tr("Show the setting"))] if option in (*self._form.rows, *ROLE_OF_OPTION) else []

    def _find_foremost(self) -> int:
        """The place of a keep-zone or trail that fails, or of the first open finding with a mend, or of the first."""
        findings = self._actions.findings
        if findings[0].kind in (NO_BUFFER, *CLOSED_TRAIL):
            return 0
        return next((place for place, each in enumerate(findings) if each.mend and each.level >= Level.WARNING), 0)

    def _show_mends(self, mends: list[Mend]) -> None:
        self._mends = mends
        for button in self.buttons[len(mends) :]:
            button.hide()  # first, or a long label beside another button would widen the dock
        for button, mend in zip(self.buttons, mends):
            button.setText(mend.label)
            button.show()

    def _on_button(self, place: int, _checked: bool = False) -> None:
        self._actions.take_mend(self._mends[place])


def _render_next(text: str, *links: str) -> str:
    return render_notice_with_links(Notice(f"{tr('Next:')} {text}", Level.INFO), *links)


def _summarise_headline(result: Result) -> Notice:
    """The headline, in few words where the limits are met, with whatever qualifies it."""
    headline, markings = result.notices.headline, [part.marking for part in result.cutting_area.parts]
    if headline.kind != "limits_met" or len(markings) != 1 or not markings[0].feasible or markings[0].is_out_of_reach:
        return headline
    marking = markings[0]
    short = Notice(tr("The target is met: {kept} stays.", kept=describe_kept(marking.target, marking.keep)))
    if marking.prescription.min_spacing:
        short = short.followed_by(tr("δ holds."))
    if marking.check.protected_pairs:
        short = short.followed_by(describe_closer_trees([marking]))
    short = add_unseen_caveat(add_reach_caveat(add_binding_target(short, marking), markings), markings)
    return replace(short, level=headline.level)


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
    return [f"⚠ {text}" for text in cautions]


def _describe_cut(result: Result) -> str:
    """Counts the dead trees apart, as the volume and the basal area leave them out."""
    (before, cut, _), dead = result.cutting_area.figures, int((result.dead & ~result.cutting_area.keep).sum())
    sign, count = "≈" if cut.estimated & Estimated.VOLUME else "", result.count(CUT) - dead
    parts = [
        tr("To cut: {count} living trees and {dead} dead", count=count, dead=dead)
        if dead
        else tr("Trees to cut: {count}", count=count)
    ]
    if before.volume and cut.volume is not None:
        cubes, share = sign + format_number(cut.volume, 1), 100 * cut.volume / before.whole_volume
        parts.append(tr("{cubes} m³ ({share:.1f}% of the volume)", cubes=cubes, share=share))
    if before.basal_area:
        parts.append(tr("{share:.1f}% of the basal area", share=100 * cut.basal_area / before.basal_area))
    return "; ".join(parts) + "."


def _describe_stocking(result: Result) -> str:
    before, _, after = result.cutting_area.figures
    if not before.basal_area_per_ha:
        return ""
    sign = "≈" if before.estimated & Estimated.DIAMETER else ""
    old, new = (sign + format_number(stage.basal_area_per_ha or 0.0, 1) for stage in (before, after))
    return tr("Basal area {before} → {after} m²/ha.", before=old, after=new)
