"""Remembers what the user corrected in a reading, for the next table with the same columns.

Only the panel and the import dialog use the memory. Processing is given the corrections as its parameters.
"""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterable, Mapping
from typing import Any, Callable

from qgis.core import QgsSettings

from ...core.model.species import cell_text
from . import all_options, defaults, find_option_names
from .living_expression import build_living_expression
from .reading import Reading

GROUP = "thinning_planner/readings"
Cells = Callable[[str], Iterable[Any]]  # gives the values of a column


class CorrectionStore:
    """The corrections that the QGIS profile holds for one set of column names."""

    def __init__(self, names: Iterable[str]) -> None:
        self._names = sorted(names)
        self._key = f"{GROUP}/{hashlib.sha256(json.dumps(self._names).encode()).hexdigest()[:32]}"

    def reading(self, cells: Cells) -> dict[str, Any]:
        """The remembered options. Ticks for dead trees lapse where a status has a value that the user has not seen."""
        stored = {
            name: value for name, value in self._part("reading").items() if name in find_option_names(remembered=True)
        }
        for field, seen in self._part("statuses").items():
            if not _collect_labels(cells(field)) <= set(seen):
                stored.pop("DEAD_VALUES", None)
        return stored

    def holds(self, corrections: Mapping[str, Any]) -> bool:
        return self._part("reading") == corrections

    def correct(self, changes: Mapping[str, Any]) -> None:
        """Takes changed options in. One that is left to be detected again is forgotten."""
        merged = {**self._part("reading"), **changes}
        self._store("reading", pick_corrections(merged))

    def note_statuses(self, fields: Iterable[str], cells: Cells) -> None:
        """Notes the values among which the user ticked the dead."""
        self._store(
            "statuses", {field: sorted(_collect_labels(cells(field))) for field in fields if field in self._names}
        )

    @property
    def layout(self) -> dict[str, Any]:
        """What the user chose in the import dialog, by the parameters of the import."""
        return self._part("layout")

    def keep_layout(self, layout: Mapping[str, Any]) -> None:
        self._store("layout", layout)

    def forget(self) -> None:
        QgsSettings().remove(self._key)

    def _part(self, part: str) -> dict[str, Any]:
        try:
            stored = json.loads(QgsSettings().value(f"{self._key}/{part}", "{}"))
        except (TypeError, ValueError):
            return {}
        return stored if isinstance(stored, dict) else {}

    def _store(self, part: str, values: Mapping[str, Any]) -> None:
        if values:
            QgsSettings().setValue(f"{self._key}/{part}", json.dumps(values))
        else:
            QgsSettings().remove(f"{self._key}/{part}")


def pick_corrections(values: Mapping[str, Any]) -> dict[str, Any]:
    """The options that can be remembered, and are not left to be detected."""
    remembered = find_option_names(remembered=True)
    return {name: values[name] for name in remembered if name in values and values[name] != defaults()[name]}


def format_parameters(asked: Reading, layout: Mapping[str, Any] | None = None) -> str:
    """The user's choices as the JSON that Processing's “Paste Settings” and qgis_process take."""
    options = all_options()
    inputs = {name: value for name, value in asked.items() if value != defaults()[name] and not options[name].internal}
    if asked.dead_values is not None and not asked["LIVING"].strip():
        inputs["LIVING"] = build_living_expression(asked.dead_values)
    return json.dumps({"inputs": {**(layout or {}), **inputs}}, ensure_ascii=False, indent=2)


def _collect_labels(cells: Iterable[Any]) -> set[str]:
    return {cell_text(cell).strip().lower() for cell in cells}
