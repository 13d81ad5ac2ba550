"""The line that says what was chosen for the user to start from."""

from __future__ import annotations

from html import escape

from qgis.PyQt.QtCore import Qt

from ...core import Prescription
from ...i18n import tr
from ...layers.basics.markup import render_link
from ...layers.live.session import Session
from ...layers.options.target_forms import TARGET_FORMS
from .target import TargetControls
from .views import RichLabel

_ARTICLE = Prescription()


class FirstMarkingLine(RichLabel):
    """Names the chosen values that are still in force, and links to the article's. With none left, it hides."""

    def __init__(self, session: Session, target: TargetControls) -> None:
        super().__init__()
        self._session, self._target = session, target
        self.setContentsMargins(4, 0, 4, 0)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextBrowserInteraction)
        self.hide()
        self.linkActivated.connect(self._take_article_values)
        session.changed.connect(self._show)

    def _list_choices(self) -> list[str]:
        settings, chosen, choices = self._session.settings, self._session.chosen, []
        if "KEEP_SHARE" in chosen and not (settings.has_limit_target or settings["GUIDE"]):
            choices.append(tr("cut {share:.0f}% of the basal area", share=100 * (1 - chosen["KEEP_SHARE"])))
        if "MIN_SPACING" in chosen:
            choices.append(tr("δ = {spacing:g} m", spacing=chosen["MIN_SPACING"]))
        if chosen.get("MIN_DIAMETER"):
            choices.append(tr("spare stems under {size:g} cm", size=chosen["MIN_DIAMETER"]))
        return choices

    def _show(self) -> None:
        choices = self._list_choices()
        text = tr("A start, not a norm: {choices}.", choices=", ".join(choices))
        link = tr(
            "Use the article's Δ = {share:.0f}%, δ = {spacing:g} m",
            share=100 * _ARTICLE.keep_share,
            spacing=_ARTICLE.min_spacing,
        )
        self.setText(f"{escape(text)} {render_link('article', link)}")
        self.setVisible(bool(choices))

    def _take_article_values(self) -> None:
        self._target.set_share(_ARTICLE.keep_share, TARGET_FORMS[0], MIN_SPACING=_ARTICLE.min_spacing)
        self._session.run()
