"""What the plan must respect: protected trees, species, quality and skid trails."""

from __future__ import annotations

from ...i18n import tr
from ...layers.live.session import Session
from ...layers.options.cutting_area import rule_options, trail_options
from ..controls.form import Form
from ..controls.page import Page
from .species_table import SpeciesTable


class RulesPage(Page):
    """The rules, each with its further settings once it is in use."""

    def __init__(self, session: Session, form: Form) -> None:
        super().__init__(session, form)
        self.species = SpeciesTable(session, form)
        self.add(form.row("DEAD_TREES", needs=lambda: session.survey and not session.survey.stand.alive.all()))
        self.add("MIN_DIAMETER", *(option.name for option in rule_options()))
        self.add_section(tr("Skid trails"), *(option.name for option in trail_options()))
        self.add_section(
            tr("Species and quality"),
            self.species,
            form.row("HOLD_MIX", needs=lambda: self.species.rowCount() > 1),
            *("QUALITY_FIELD", "QUALITY_LOW_IS_BEST"),
        )
        self.show_when(self.species, self.species.rowCount)
