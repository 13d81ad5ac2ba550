"""Says whether the marking meets its target, and offers a way out where it does not."""

from __future__ import annotations

import re
from dataclasses import replace
from html import escape
from typing import Any

from qgis.PyQt.QtCore import Qt, QUrl, pyqtSignal
from qgis.PyQt.QtWidgets import QFrame, QPushButton, QTextBrowser

from ..core import Estimated, Method, PlanningError, Reason
from ..core.basics.notice import Level, Notice
from ..core.mensuration.tables import cut_in_words
from ..core.model.target import intensity_of
from ..core.planning.verdict import off_target
from ..core.planning.ways_out import WaysOut
from ..i18n import tr
from ..layers.basics.markup import notices_html
from ..layers.live.session import Session
from ..layers.reading.reader import HeightsOnly
from ..layers.run.result import CUT, KEEP, SKIPPED, Result
from .controls.form import Form, side_by_side
from .controls.page import column_of
from .controls.target import Target
from .pages.result import further_notices

WARNINGS, QUESTIONS = "warnings", "questions"  # what a link may lead to, besides an option
_LET_GO = "let_go"
_LINES = 6
_FEW_SKIPPED = 0.1
_NO_TREES = (Reason.DEAD.value, Reason.SUPERSEDED.value)


class Verdict(QFrame):
    """A box of fixed height, so that nothing around it moves. Its buttons appear only where there was text."""

    link_followed = pyqtSignal(str)

    def __init__(self, session: Session, form: Form, target: Target) -> None:
        super().__init__(frameShape=QFrame.Shape.StyledPanel)
        self._session, self._form, self._target = session, form, target
        self._ways = WaysOut()
        self._described: Result | None = None
        self._instead: str | None = None
        self.text = QTextBrowser(frameShape=QFrame.Shape.NoFrame, openLinks=False, anchorClicked=self._on_link)
        self.text.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.text.setMinimumHeight(1)
        self.text.document().setDocumentMargin(2)
        self.lower_spacing = QPushButton(clicked=self._on_lower_spacing)
        self.lower_share = QPushButton(clicked=self._on_lower_share)
        self.spare_undergrowth = QPushButton(clicked=self._on_spare_undergrowth)
        self._offers = self.lower_spacing, self.lower_share, self.spare_undergrowth
        column = column_of(self, self.text)
        column.setSpacing(0)
        column.addLayout(side_by_side(*((button, 1) for button in self._offers)))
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
            self.text.setHtml(self._instead)
            self._offer(None)
        elif not session.busy or result is None:  # or the text would flicker under a moving slider
            self.text.setHtml(self._state())
            self._offer(result if session.current else None)
        elif session.shown.view is not self._described:  # a step of a drag has reached the map
            self.text.setHtml(self._verdict_on(result))
        self._described = session.shown.view if self._instead is None else None
        for button in self._offers:
            button.setEnabled(not session.busy)

    def _state(self) -> str:
        session, result = self._session, self._session.result
        earlier = [Notice(tr("The map and the figures still show the earlier marking."))] * (result is not None)
        if isinstance(session.error, HeightsOnly):
            text = tr("The trees have heights and no diameters. Give their mean diameter or some sample trees.")
            return _with(Notice(text), _link(QUESTIONS, tr("Show the setting"))) + notices_html(earlier)
        if session.error is not None:
            option = session.error.parameter
            link = _link(option, tr("Show the setting")) if option in self._form.rows else ""
            return _with(Notice(_in_plain_words(session.error), Level.PROBLEM), link) + notices_html(earlier)
        if session.layer is None:
            return _lines(tr("Choose a layer of trees, open a survey table, or load the sample stand."))
        if session.survey is not None and session.survey.questions:
            asking = Notice(tr("Before marking, answer the questions on how the trees are read."))
            return _with(asking, _link(QUESTIONS, tr("Show them"))) + notices_html(earlier)
        if session.busy:
            return _lines(tr("Working…"))
        if result is None or not session.current:
            return notices_html(earlier) + _lines(
                tr("Press “Mark trees”."), self._target.source() or self._target.in_words()
            )
        return self._verdict_on(result)

    def _verdict_on(self, result: Result) -> str:
        view, notices = self._session.shown.view or result, [result.notices[0]]
        if view is not result:
            own, title = view.notices[0], tr("Plot {name}", name=view.cutting_area.plot)
            notices.append(replace(own, text=f"{title}. {own.text}"))
        warnings = sum(notice.level >= Level.WARNING for notice in further_notices(self._session))
        remarks = [
            *(f"<b>⚠ {escape(text)}</b>" for text in _cautions(result)),
            *[_link(WARNINGS, "⚠ " + tr("Warnings to read: {count}", count=warnings)) + "."] * bool(warnings),
            *(escape(notice.text) for notice in result.change_notices),
            *[_link(_LET_GO, tr("Plan without it"))] * bool(result.settings["PREVIOUS_FIELD"]),
        ]
        html = notices_html(notices) + f'<p style="margin:2px 0">{" ".join(remarks)}</p>' * bool(remarks)
        if result.cutting_area.ways_out:  # the buttons take the room
            return html
        return html + _lines(cut_in_words(*result.cutting_area.figures[:2]), _felled(result), self._target.source())

    def _offer(self, result: Result | None) -> None:
        self._ways = ways = (result and result.cutting_area.ways_out) or WaysOut()
        settings, undergrowth = self._session.settings, result.undergrowth_to_offer if result else 0
        self.lower_spacing.setVisible(ways.spacing is not None and not settings["STAND_SPACING_FIELD"])
        self.lower_share.setVisible(bool(ways.share or ways.basal_area) and not settings.target_by_stand)
        self.spare_undergrowth.setVisible(bool(undergrowth) and ways == WaysOut())
        self.spare_undergrowth.setText(tr("Spare undergrowth below {size} cm", size=undergrowth))
        self.lower_spacing.setText(tr("Lower δ to {spacing:.2f} m", spacing=ways.spacing or 0.0))
        self.lower_share.setText(
            tr("Leave {target:.1f} m²/ha", target=ways.basal_area)
            if ways.basal_area
            else tr("Cut {cut:.1f}% of the volume", cut=intensity_of(ways.share or 0.0))
            if ways.of_volume
            else tr("Lower Δ to {share:.1f}%", share=100 * (ways.share or 0.0))
        )

    def _on_link(self, link: QUrl) -> None:
        if link.toString() == _LET_GO:
            self._form.set(PREVIOUS_FIELD="")
        else:
            self.link_followed.emit(link.toString())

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


def _cautions(result: Result) -> list[str]:
    """What must not pass unseen under a plain tick, each in a few words."""
    planned, skipped = result.cutting_area, result.count(SKIPPED) - result.count(SKIPPED, _NO_TREES)
    total = skipped + result.count(KEEP) + result.count(CUT)
    estimated = float(result.survey.stand.is_estimated(Estimated.DIAMETER).mean())
    texts = {
        tr("More is cut than you asked for."): any(off_target(part.marking) < 0 for part in planned.parts),
        tr("Over half of the stand is cut."): planned.kept_share < 0.495,
        tr("{count} of {total} trees are skipped.", count=skipped, total=total): skipped > _FEW_SKIPPED * total,
        tr("Diameters are estimates."): estimated > 0.5,
        tr("Some diameters are estimates."): 0 < estimated <= 0.5,
    }
    return [text for text, holds in texts.items() if holds]


def _felled(result: Result) -> str:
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


def _lines(*texts: str) -> str:
    return notices_html(Notice(text, Level.INFO) for text in texts if text)


def _link(place: str, text: str) -> str:
    return f'<a href="{place}">{escape(text)}</a>'


def _with(notice: Notice, link: str) -> str:
    return notices_html([notice]).replace("</p>", f" {link}</p>")


def _in_plain_words(error: PlanningError) -> str:
    """The error without the names of Processing's parameters, which the panel does not show."""
    return re.sub(r" \((ESTIMATE_DIAMETERS|SAMPLE_TREES|MEAN_DIAMETER)\)", "", str(error))
