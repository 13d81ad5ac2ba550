"""The role of each column of a survey, and the menu that changes it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any, Callable

import numpy as np
from qgis.PyQt.QtGui import QMouseEvent
from qgis.PyQt.QtWidgets import QMenu

from ...core.model.attributes import ATTRIBUTES, NO_FIELD
from ...core.model.species import cell_text
from ...core.survey.vitality import sort_naturally
from ...core.text.numbers import parse_numbers
from ...core.text.units import Measure
from ...core.text.vocabulary import means
from ...i18n import tr
from ...layers.options import all_options
from ...layers.options.reading import ATTRIBUTE_OPTIONS, Reading, encode_dead_values
from ...layers.reading.survey import Survey
from ...layers.run.reading_summary import find_shared_roles

UNITS_OF = {"DIAMETER_FIELD": ("DIAMETER_UNIT", "DIAMETER_MEASURE"), "HEIGHT_FIELD": ("HEIGHT_UNIT",)}
FIELD_ROLES = ("DIAMETER_FIELD", *ATTRIBUTE_OPTIONS)
# Each option that is set above the columns, with the role whose column has it.
ROLE_OF_OPTION = {option: role for role in FIELD_ROLES for option in (role, *UNITS_OF.get(role, ()))}
_STATUS = "DEAD_VALUES"
_UNUSED = 3  # the rank of a column with no role
_MOST_VALUES = 30
_ROWS_COMPARED = 20
Change = Callable[[dict[str, Any]], None]


def _translate_roles(column: str) -> dict[str, str]:
    """The names of the roles. Stands that a column names are planned as plots are."""
    return {
        **{attribute.option: attribute.label() for attribute in ATTRIBUTES},
        "DIAMETER_FIELD": tr("Diameter"),
        "SPECIES_FIELD": tr("Species"),
        "NUMBER_FIELD": tr("Tree no."),
        "HEIGHT_FIELD": tr("Height"),
        "VOLUME_FIELD": tr("Volume"),
        "PLOT_FIELD": tr("Stand") if means(column, "stand") else tr("Plot"),
        "CENSUS_FIELD": tr("Survey date"),
        _STATUS: tr("Status"),
        "X_COLUMN": "X",
        "Y_COLUMN": "Y",
        "AZIMUTH_COLUMN": tr("Azimuth"),
        "DISTANCE_COLUMN": tr("Distance"),
    }


class TickMenu(QMenu):
    """A menu that stays open while its values are ticked."""

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:  # noqa: N802
        action = self.actionAt(event.pos())
        if action is not None and action.data() == _STATUS:
            action.trigger()
        else:
            super().mouseReleaseEvent(event)


@dataclass(frozen=True, eq=False)
class Roles:
    """A table, and what each of its columns is taken for."""

    names: list[str]
    records: Sequence[Sequence[Any]]
    asked: Reading
    survey: Survey | None = None  # None where the trees could not be read
    placing: dict[str, str] = field(default_factory=dict)  # the columns of positions, where they can be chosen

    @property
    def _found(self) -> Reading:
        return self.survey.reading if self.survey else self.asked

    @cached_property
    def _ticks(self) -> dict[str, list[str]]:
        """The dead values by column. An open menu adds to them, tick by tick."""
        ticks = self.asked.dead_values
        if ticks is None and self.survey is not None:
            return dict(self.survey.dead_values or {})
        return ticks or {}

    @property
    def has_status(self) -> bool:
        return bool(self._ticks)

    @property
    def no_role(self) -> str:
        """The heading of a column without a title. What it holds is known only once the trees have been read."""
        return tr("not used") if self.survey else tr("not read yet")

    def list_roles(self, name: str) -> list[str]:
        roles = [role for role in FIELD_ROLES if self._found.field_of(role) == name]
        if name in self._ticks and not self.asked["LIVING"].strip():
            roles.append(_STATUS)
        return roles + [role for role, column in self.placing.items() if column == name]

    def title(self, name: str) -> str:
        """The column's roles in words, with their units. It is empty for a column that is not used."""
        roles = self.list_roles(name)
        if roles == ["X_COLUMN", "Y_COLUMN"]:
            return tr("Position")
        if not roles and self.survey and name in (shared := find_shared_roles(self.survey)):
            roles = [shared[name]]
        return " + ".join(self._format_role(role, name) for role in roles) or self._axis(name)

    def rank(self, name: str) -> int:
        """Orders the columns for a narrow view: the diameter, the other attributes, the position, and the unused."""
        roles = set(self.list_roles(name)) - {*self.placing}
        if roles:
            return 0 if "DIAMETER_FIELD" in roles else 1
        return 2 if self.title(name) else _UNUSED

    def fill_menu(self, menu: QMenu, name: str, change: Change) -> None:
        """Lists what the column can be taken for. A choice calls `change` with the options that it sets."""
        own = self.list_roles(name)
        self.list_units(menu, [option for role in own for option in UNITS_OF.get(role, ())], change)
        for role in (*FIELD_ROLES, *self.placing):
            self._offer_role(menu, _translate_roles(name)[role], name, role, change)
        if not self.asked["LIVING"].strip():
            self._list_values(_add_submenu(menu, tr("Status: which are dead?")), name, change)
        if not self.title(name) or (own and not {"DIAMETER_FIELD", *self.placing} & set(own)):
            # The diameter and the position can only be given to another column.
            menu.addSeparator()
            _add_checkable_action(
                menu, tr("not used"), bool(self.survey) and not own, partial(change, self._clear_roles(name))
            )

    def list_units(self, menu: QMenu, options: Iterable[str], change: Change) -> None:
        for option in map(all_options().__getitem__, options):
            units = menu.addMenu(option.label)
            for index, text in enumerate(option.choices):
                chosen = partial(change, {option.name: index})
                _add_checkable_action(units, text, index == self.asked[option.name], chosen)
        menu.addSeparator()

    def list_columns(self, menu: QMenu, role: str, change: Change) -> None:
        """Lists the units of the diameter or the choice of no plots, and then the columns that could take the role."""
        self.list_units(menu, UNITS_OF.get(role, ()), change)
        if role == "PLOT_FIELD":
            chosen = partial(change, {role: NO_FIELD})
            _add_checkable_action(menu, tr("One stand, with no plots"), not self._found.field_of(role), chosen)
        for name in self.names:
            if role in self.list_roles(name) or self.rank(name) == _UNUSED:
                self._offer_role(menu, _format_entry(name), name, role, change)

    def list_dead(self, menu: QMenu, names: Sequence[str], change: Change) -> None:
        """Lists the values of the status columns to tick, or of the only one of `names`. The others get submenus."""
        _add_heading(menu, tr("Status: which are dead?"))
        for name in dict.fromkeys([*self._ticks, *names]):
            if name in self._ticks or (len(names) == 1 and not self._ticks):
                _add_heading(menu, name)
                self._list_values(menu, name, change)
            else:
                self._list_values(_add_submenu(menu, _format_entry(name)), name, change)

    def list_uses(self, menu: QMenu, name: str, change: Change) -> None:
        """Offers an unused column of codes as the status, with its ticks, or as the plot."""
        if not self.asked["LIVING"].strip():
            _add_heading(menu, tr("Status: which are dead?"))
            self._list_values(menu, name, change)
            menu.addSeparator()
        self._offer_role(menu, _translate_roles(name)["PLOT_FIELD"], name, "PLOT_FIELD", change)

    def _offer_role(self, menu: QMenu, text: str, name: str, role: str, change: Change) -> None:
        changes = {**self._clear_roles(name, keep=role), role: name}
        _add_checkable_action(menu, text, role in self.list_roles(name), partial(change, changes))

    def _clear_roles(self, name: str, keep: str = "") -> dict[str, Any]:
        """The changes that take its roles from a column."""
        changes = {}
        for role in self.list_roles(name):
            if role == _STATUS:
                changes[role] = encode_dead_values({**self._ticks, name: []})
            elif role != keep:
                changes[role] = NO_FIELD if role in ATTRIBUTE_OPTIONS else ""
        return changes

    def _list_values(self, menu: QMenu, name: str, change: Change) -> None:
        place, dead = self.names.index(name), {value.lower() for value in self._ticks.get(name, [])}
        counts = Counter(cell_text(record[place]).strip() for record in self.records)
        for value in sort_naturally(value for value, _ in counts.most_common(_MOST_VALUES)):
            _add_checkable_action(
                menu, _format_entry(value), value.lower() in dead, partial(self._tick, name, value, change)
            )
            menu.actions()[-1].setData(_STATUS)

    def _tick(self, name: str, value: str, change: Change) -> None:
        dead = self._ticks.get(name, [])
        others = [each for each in dead if each.lower() != value.lower()]
        self._ticks[name] = others if len(others) < len(dead) else [*dead, value]
        change({_STATUS: encode_dead_values(self._ticks)})

    def _format_role(self, role: str, name: str) -> str:
        label, found = _translate_roles(name)[role], self._found
        if role not in UNITS_OF:
            return label
        options, unit = all_options(), UNITS_OF[role][0]
        if role == "DIAMETER_FIELD" and found["DIAMETER_MEASURE"] not in (0, Measure.DIAMETER):
            label = options["DIAMETER_MEASURE"].choices[found["DIAMETER_MEASURE"]].capitalize()
        return f"{label}, {options[unit].choices[found[unit]]}" if found[unit] else label

    def _axis(self, name: str) -> str:
        """Names a column that holds the coordinates of the layer's own points."""
        if self.survey is None or self.placing:
            return ""
        rows, place = self.survey.row_of_tree[:_ROWS_COMPARED], self.names.index(name)
        numbers = parse_numbers([self.records[row][place] for row in rows]).values
        for axis, coordinates in zip("XY", self.survey.map_xy[rows].T):
            if np.allclose(numbers, coordinates, rtol=1e-9):
                return axis
        return ""


def list_status_fields(asked: Reading, survey: Survey | None) -> list[str]:
    """The fields that have ticks for dead trees, and those that were recognised as telling of status."""
    recognised = (
        [each.field for each in (survey.vitality, *survey.vitality.others)] if survey and survey.vitality else []
    )
    return list(dict.fromkeys([*recognised, *(asked.dead_values or {})]))


def list_possible_status_fields(asked: Reading, survey: Survey | None) -> list[str]:
    """The fields in which a new value may be a dead tree that the ticks miss: those of status, and the empty ones."""
    fields = list_status_fields(asked, survey)
    for place, name in enumerate(survey.rows.fields.names() if survey else []):
        if survey and not any(cell_text(record[place]) for record in survey.rows.values):
            fields.append(name)
    return fields


def _format_entry(text: str) -> str:
    return " ".join(text.split())[:60].replace("&", "&&") or tr("(empty)")


def _add_heading(menu: QMenu, text: str) -> None:
    menu.addAction(_format_entry(text)).setEnabled(False)  # some styles draw no text on a section


def _add_submenu(menu: QMenu, title: str) -> QMenu:
    menu.addMenu(submenu := TickMenu(title, menu))
    return submenu


def _add_checkable_action(menu: QMenu, text: str, checked: bool, chosen: Callable[[], None]) -> None:
    action = menu.addAction(text)
    action.setCheckable(True)
    action.setChecked(checked)
    action.triggered.connect(lambda: chosen())
