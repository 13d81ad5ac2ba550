"""What the plan must respect: protected trees, species, quality and skid trails."""

from __future__ import annotations

from functools import partial

import numpy as np
from qgis.gui import QgisInterface
from qgis.PyQt.QtWidgets import QAbstractItemView, QComboBox, QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from ...core import SpeciesWish
from ...core.model.species import species_key
from ...i18n import number, tr
from ...layers.live.session import Session
from ...layers.options.area_options import rule_options
from ...layers.options.quality_field import find_words, parse_listed_values
from ...layers.options.species_lists import WISH_OPTIONS, join_names, split_names
from ...layers.reading.survey import Survey
from ..controls.field_values import FieldValues
from ..controls.form import Form
from ..controls.inputs import fit_to_dock
from ..controls.page import Page, make_column
from ..controls.trails import TrailControls

_OWN_CHOICE = ("CROP_TREES", "ALWAYS_KEEP", "ALWAYS_CUT")
_WISHES = (SpeciesWish.NEUTRAL, SpeciesWish.FAVOUR, SpeciesWish.REMOVE_FIRST, SpeciesWish.NEVER_CUT)
_MAX_ROWS = 300  # a field with more distinct values is unlikely to hold species
_ROWS_IN_VIEW = 8


class SpeciesTable(QTableWidget):
    """Lists the species with their shares of the basal area, and edits which to favour, remove first or never cut."""

    def __init__(self, session: Session, form: Form) -> None:
        super().__init__(0, 3)
        self._session, self._form = session, form
        self._listed: tuple[Survey | None, set[str]] | None = None
        self._names: list[str] = []
        self.setHorizontalHeaderLabels([tr("Species"), "%", tr("What to do")])
        self.horizontalHeaderItem(1).setToolTip(tr("Species, % of basal area"))
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)
        self.verticalHeader().hide()
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        session.changed.connect(self._show)

    def _read_wishes(self) -> dict[str, tuple[str, SpeciesWish]]:
        """Returns each listed species' name as written and its wish, by its `species_key`."""
        settings = self._session.settings
        return {
            species_key(name): (name, wish)
            for option, wish in WISH_OPTIONS.items()
            for name in split_names(settings[option])
        }

    def _show(self) -> None:
        survey, wished = self._session.survey, self._read_wishes()
        shares: dict[str, float] = {}
        if self._listed is None or self._listed[0] is not survey or not set(wished) <= self._listed[1]:
            if survey is not None:
                names, code = survey.stand.species_codes
                living = np.bincount(code, survey.stand.basal_area * survey.stand.alive)
                share = living / (living.sum() or 1)
                shares = {names[i]: share[i] for i in np.argsort(-share)[:_MAX_ROWS] if names[i]}
            # A wish for a species that this layer lacks stays in view, so that it can be taken back.
            present = set(map(species_key, shares))
            self._list({**shares, **{name: 0.0 for key, (name, _) in wished.items() if key not in present}})
            self._listed = survey, present | set(wished)
        for row, name in enumerate(self._names):
            self.cellWidget(row, 2).setCurrentIndex(_WISHES.index(wished.get(species_key(name), ("", _WISHES[0]))[1]))

    def _list(self, shares: dict[str, float]) -> None:
        self._names = list(shares)
        self.setRowCount(len(shares))
        for row, (name, share) in enumerate(shares.items()):
            choice = fit_to_dock(QComboBox(activated=partial(self._on_wished, name)))
            choice.addItems([tr("neutral"), tr("favour"), tr("remove first"), tr("never cut")])
            self.setItem(row, 0, QTableWidgetItem(name))
            self.setItem(row, 1, QTableWidgetItem(number(100 * share, ".1f")))
            self.setCellWidget(row, 2, choice)
            self.setRowHeight(row, choice.sizeHint().height())
        rows = min(len(shares), _ROWS_IN_VIEW) * self.rowHeight(0)
        self.setFixedHeight(self.horizontalHeader().sizeHint().height() + rows + 2 * self.frameWidth())

    def _on_wished(self, name: str, index: int) -> None:
        wished = {**self._read_wishes(), species_key(name): (name, _WISHES[index])}.values()
        self._form.set(
            **{
                option: join_names(name for name, wish in wished if wish == listed)
                for option, listed in WISH_OPTIONS.items()
            }
        )


class CutFirstValues(FieldValues):
    """The values of a quality field that holds words, with a tick for those to cut first."""

    def __init__(self, session: Session, form: Form) -> None:
        super().__init__(tr("tick the values"), tr("Trees with a ticked value are cut before sound ones."))
        self._session, self.has_words = session, False
        self._shown: object = None
        self.box.checkedItemsChanged.connect(lambda: form.set(CUT_FIRST_VALUES=join_names(self.ticked)))
        session.changed.connect(self._show)
        self.hide()

    def _show(self) -> None:
        survey, settings = self._session.survey, self._session.settings
        field, text = settings["QUALITY_FIELD"], settings["CUT_FIRST_VALUES"]
        if (survey, field, text) == self._shown:
            return
        self._shown = survey, field, text
        labels: list[str] = []
        if survey is not None and field in survey.rows.fields.names():
            labels = survey.select_columns("QUALITY_FIELD").labels(field)[0]
        ticked, known = parse_listed_values(text, labels), {label.lower() for label in labels}
        # A tick that no tree has stays in the list, so that it can be taken back.
        self.list_values(
            field, [*filter(None, labels), *(each for each in ticked if each.lower() not in known)], ticked
        )
        self.label.setText(tr("Values to cut first"))
        self.has_words = bool(find_words(labels))
        self.setVisible(self.has_words)


class RulesPage(Page):
    """The rules, each with its further settings once it is in use."""

    def __init__(self, iface: QgisInterface, session: Session, form: Form) -> None:
        super().__init__(session, form)
        self.species = SpeciesTable(session, form)
        self.cut_first = CutFirstValues(session, form)
        typed = QWidget()  # in place of the ticks, for defects that are coded as numbers
        make_column(typed, form.row("CUT_FIRST_VALUES"))
        self.show_when(typed, lambda: not self.cut_first.has_words)
        self.add(form.row("DEAD_TREES", needs=lambda: session.survey and not session.survey.stand.alive.all()))
        self.add("MIN_DIAMETER", *(option.name for option in rule_options() if option.name not in _OWN_CHOICE))
        self.add_folded(tr("Crop trees, and trees to always keep or cut"), *_OWN_CHOICE)
        self.trails = TrailControls(iface, session, form)
        self.add_folded(tr("Skid trails"), self.trails)
        self.add(self.species)
        self.add_folded(
            tr("Species and quality"),
            form.row("MINOR_SPECIES", needs=lambda: self.species.rowCount() > 1),
            form.row("HOLD_MIX", needs=lambda: self.species.rowCount() > 1),
            "QUALITY_FIELD",
            self.cut_first,
            form.row("QUALITY_LOW_IS_BEST", needs=lambda: not self.cut_first.has_words),
            typed,
        )
        self.show_when(self.species, self.species.rowCount)
