"""What a session knows of its layer of trees, and what of a session is saved in a project."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any

from ...core import PlanningError
from ..basics.rows import CachedRows
from ..options.settings import Settings
from ..reading.pins import Pin
from ..reading.survey import Survey
from ..run.caches import Caches
from ..run.job import Job
from ..saved.record import read_pins, read_settings


class RefreshLevel(IntEnum):
    """What the next refresh is to do. Each asks for more than the one before."""

    READ = 0  # only read the trees
    FOLLOW = 1  # also mark them, unless they are too many to mark on each change
    MARK = 2  # mark them however many they are, as the user has asked
    MARK_AFRESH = 3  # and do not start from the marking on the map


@dataclass
class LayerState:
    """All that a session forgets when another layer of trees is chosen."""

    level: RefreshLevel = RefreshLevel.READ
    job: Job | None = None
    survey: Survey | None = None
    error: PlanningError | None = None
    caches: Caches = field(default_factory=Caches)
    to_open: dict[str, Any] | None = (
        None  # the record of a saved plan, until it is opened and compared with its sources
    )
    taken_up: CachedRows | None = None  # the rows of that plan, unless it is the one on the map
    stored: Job | None = None  # plans from what was saved, while the sources are changed or missing
    changes: str = ""  # says which those are
    is_missing: bool = False
    follows_moves: bool = False  # whether the pins are yet to follow the trees that have moved in the sources
    chosen: dict[str, float] = field(default_factory=dict)  # the values of the first prescription
    chosen_for: object = None  # what that choice rests on
    run_is_step: bool = False  # whether the run in hand only follows a change, from the marking on the map

    def raise_level(self, level: RefreshLevel) -> None:
        self.level = max(self.level, level)

    def end_request(self) -> None:
        """Notes that the marking that the user asked for is made, has failed or is cancelled."""
        self.level = min(self.level, RefreshLevel.FOLLOW)


@dataclass(frozen=True)
class SavedSession:
    """A session as a project holds it. docs/formats.md describes the stored form."""

    settings: Settings
    selected_only: bool
    selection: list[int]
    pins: dict[str, tuple[Pin, ...]]  # by the id of their layer of trees
    marking: dict[str, Any] | None  # its record
    layer_ids: dict[str, str]  # by role
    plot: str | None

    @classmethod
    def from_stored(cls, stored: dict[str, Any]) -> SavedSession:
        selected_only, marking = bool(stored["selected_only"]), stored["marking"]
        return cls(
            settings=read_settings(stored),
            selected_only=selected_only,
            selection=stored["selection"] if selected_only else [],
            pins={layer: read_pins(pins) for layer, pins in stored["pins"].items()},
            marking=marking,
            layer_ids=stored["shown"] if marking else {},
            plot=stored.get("plot"),
        )

    def to_stored(self) -> dict[str, Any]:
        return {
            "settings": dict(self.settings),
            "selected_only": self.selected_only,
            "selection": self.selection,
            "pins": self.pins,
            "marking": self.marking,
            "shown": self.layer_ids,
            "plot": self.plot,
        }
