"""The role of each column of a survey, and the menu that changes it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Callable

import numpy as np
from qgis.PyQt.QtWidgets import QMenu

from ...core.model.attributes import ATTRIBUTES, NO_FIELD
from ...core.model.species import cell_text
from ...core.text.numbers import parse_numbers
from ...core.text.units import Measure
from ...i18n import tr
from ...layers.options import all_options
from ...layers.options.reading import ATTRIBUTE_OPTIONS, Reading, encode_dead_values
from ...layers.reading.survey import Survey

UNITS_OF = {"DIAMETER_FIELD": ("DIAMETER_UNIT", "DIAMETER_MEASURE"), "HEIGHT_FIELD": ("HEIGHT_UNIT",)}
FIELD_ROLES = ("DIAMETER_FIELD", *ATTRIBUTE_OPTIONS)
# Each option that is set above the columns, with the role whose column has it.
ROLE_OF_OPTION = {option: role for role in FIELD_ROLES for option in (role, *UNITS_OF.get(role, ()))}
_STATUS = "DEAD_VALUES"
_MOST_VALUES = 30
_ROWS_COMPARED = 20
Change = Callable[[dict[str, Any]], None]


def _translate_roles() -> dict[str, str]:
    return {
        **{attribute.option: attribute.label() for attribute in ATTRIBUTES},
        "DIAMETER_FIELD": tr("Diameter"),
        "SPECIES_FIELD": tr("Species"),
        "NUMBER_FIELD": tr("Tree no."),
        "HEIGHT_FIELD": tr("Height"),
        "VOLUME_FIELD": tr("Volume"),
        "PLOT_FIELD": tr("Plot"),
        "CENSUS_FIELD": tr("Survey date"),
        _STATUS: tr("Status"),
        "X_COLUMN": "X",
        "Y_COLUMN": "Y",
        "AZIMUTH_COLUMN": tr("Azimuth"),
        "DISTANCE_COLUMN": tr("Distance"),
    }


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

    @property
    def _ticks(self) -> dict[str, list[str]]:
        ticks = self.asked.dead_values
        if ticks is None and self.survey is not None:
            return self.survey.dead_values or {}
        return ticks or {}

    @property
    def _shared(self) -> dict[str, str]:
        """The roles that the reader found in several columns, by column. An option names only one of them."""
        shared = {}
        for notice in [*self.survey.notices, *self.survey.questions] if self.survey else []:
            if notice.kind == "crosswise_diameters":
                shared[notice.values["second"]] = "DIAMETER_FIELD"
            elif notice.kind == "plots":
                shared.update(dict.fromkeys(notice.values.get("field", "").split("/"), "PLOT_FIELD"))
        return shared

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
        if not roles and name in self._shared:
            roles = [self._shared[name]]
        return " + ".join(map(self._format_role, roles)) or self._axis(name)

    def rank(self, name: str) -> int:
        """Orders the columns for a narrow view: the diameter, the other attributes, the position, and the unused."""
        roles = set(self.list_roles(name)) - {*self.placing}
        if roles:
            return 0 if "DIAMETER_FIELD" in roles else 1
        return 2 if self.title(name) else 3

    def fill_menu(self, menu: QMenu, name: str, change: Change) -> None:
        """Lists what the column can be taken for. A choice calls `change` with the options that it sets."""
        own, labels, options = self.list_roles(name), _translate_roles(), all_options()
        for option in (option for role in own for option in UNITS_OF.get(role, ())):
            units = menu.addMenu(options[option].label)
            for index, text in enumerate(options[option].choices):
                _add_checkable_action(units, text, index == self.asked[option], partial(change, {option: index}))
        menu.addSeparator()
        for role in (*FIELD_ROLES, *self.placing):
            changes = {**self._clear_roles(name, keep=role), role: name}
            _add_checkable_action(menu, labels[role], role in own, partial(change, changes))
        if not self.asked["LIVING"].strip():
            self._list_values(menu.addMenu(tr("Status: which are dead?")), name, change)
        if not self.title(name) or (own and not {"DIAMETER_FIELD", *self.placing} & set(own)):
            # The diameter and the position can only be given to another column.
            menu.addSeparator()
            _add_checkable_action(
                menu, tr("not used"), bool(self.survey) and not own, partial(change, self._clear_roles(name))
            )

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
        place, dead = self.names.index(name), self._ticks.get(name, [])
        counts = Counter(cell_text(record[place]).strip() for record in self.records)
        for value in sorted(value for value, _ in counts.most_common(_MOST_VALUES)):
            others = [each for each in dead if each.lower() != value.lower()]
            is_dead = len(others) < len(dead)
            ticks = encode_dead_values({**self._ticks, name: others if is_dead else [*dead, value]})
            text = " ".join(value.split())[:60].replace("&", "&&") or tr("(empty)")
            _add_checkable_action(menu, text, is_dead, partial(change, {_STATUS: ticks}))

    def _format_role(self, role: str) -> str:
        label, found = _translate_roles()[role], self._found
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
    recognised = [each.field for each in survey.vitality.with_rivals] if survey and survey.vitality else []
    return list(dict.fromkeys([*recognised, *(asked.dead_values or {})]))


def list_possible_status_fields(asked: Reading, survey: Survey | None) -> list[str]:
    """The fields in which a new value may be a dead tree that the ticks miss: those of status, and the empty ones."""
    fields = list_status_fields(asked, survey)
    for place, name in enumerate(survey.rows.fields.names() if survey else []):
        if survey and not any(cell_text(record[place]) for record in survey.rows.values):
            fields.append(name)
    return fields


def _add_checkable_action(menu: QMenu, text: str, checked: bool, chosen: Callable[[], None]) -> None:
    action = menu.addAction(text)
    action.setCheckable(True)
    action.setChecked(checked)
    action.triggered.connect(lambda: chosen())
