"""Saves the session in the QGIS project, and brings it back. docs/formats.md describes what is stored."""

from __future__ import annotations

import json
from typing import Any, Callable

from qgis.PyQt.QtCore import QObject, pyqtSignal

from ...core import PlanningError
from ...i18n import tr
from ..basics.task import convert_to_planning_error
from ..options import Kind
from ..options.settings import list_names_of_kind
from ..saved.opening import parse_entry
from ..saved.record import FORMAT
from .session import Session
from .state import SavedSession

_ENTRY = ("thinning_planner", "session")


class ProjectFile(QObject):
    """Saves the session whenever the project is written, and loads it whenever a project is read."""

    loaded = pyqtSignal()  # the session has another project's settings, or none

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session, self._project = session, session.project
        self._unreadable = False  # then the stored text is left as it is, for a version that can read it
        self._project.cleared.connect(self._on_cleared)
        self._project.readProject.connect(self.load)
        self._project.writeProject.connect(self.save)

    def close(self) -> None:
        """Stops following the project, and saves once more so that a reloaded plugin finds the session."""
        self._project.cleared.disconnect(self._on_cleared)
        self._project.readProject.disconnect(self.load)
        self._project.writeProject.disconnect(self.save)
        self.save()

    def save(self) -> None:
        if self._unreadable:
            return
        session = self._session
        try:
            rows = session.layers.save_rows()
        except Exception as error:
            session.warned.emit(str(convert_to_planning_error(error)))
            return
        if not (rows or session.layer or session.has_had_pins or self._project.readEntry(*_ENTRY)[0]):
            return
        state = {"format": FORMAT, **session.saved().to_stored(), "rows": rows}
        dirty = self._project.isDirty()
        self._project.writeEntry(*_ENTRY, json.dumps(_convert_paths(state, self._project.writePath)))
        self._project.setDirty(dirty)

    def load(self) -> None:
        self._session.reset()
        text, self._unreadable = self._project.readEntry(*_ENTRY)[0], False
        try:
            if text:
                self._resume(_convert_paths(parse_entry(text), self._project.readPath))
        except (ValueError, KeyError, TypeError, AttributeError) as error:
            self._unreadable = isinstance(error, PlanningError)
            damaged = tr("The plan stored in this project is damaged, and is not loaded.")
            self._session.warned.emit(str(error) if self._unreadable else damaged)
        self.loaded.emit()

    def _resume(self, state: dict[str, Any]) -> None:
        # The rows come first, so that a damaged plan does not cost the layers theirs.
        try:
            self._session.layers.load_rows(state["rows"])
        except PlanningError as error:
            self._session.warned.emit(str(error))
            state = {**state, "marking": None}
        self._session.resume(SavedSession.from_stored(state))

    def _on_cleared(self) -> None:
        self._unreadable = False
        self._session.reset()
        self.loaded.emit()


def _convert_paths(entry: dict[str, Any], convert: Callable[[str], str]) -> dict[str, Any]:
    """Returns a session or a record with the paths of the user's tables converted, to or from the project's form."""
    settings = entry["settings"]
    paths = {name: convert(settings[name]) for name in list_names_of_kind(Kind.FILE) if settings.get(name)}
    marking = {"marking": _convert_paths(entry["marking"], convert)} if entry.get("marking") else {}
    return {**entry, "settings": {**settings, **paths}, **marking}
