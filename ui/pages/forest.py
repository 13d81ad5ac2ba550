"""What goes to the forest."""

from __future__ import annotations

from ...i18n import tr
from ...layers.live.session import Session
from ..controls.form import Form
from ..controls.page import Page


class ForestPage(Page):
    """The settings of the lists and the report."""

    def __init__(self, session: Session, form: Form) -> None:
        super().__init__(session, form)
        self.add_section(tr("Lists and report"), "CLASS_WIDTH", "CSV_STYLE")
