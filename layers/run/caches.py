"""The caches that a job shares with later jobs: one for each stage of planning, and one of markings."""

from __future__ import annotations

import hashlib
import threading
from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from typing import Callable, Generic, TypeVar

import numpy as np

from ...core import AreaMarking, Compartment, Rules, Stand
from ...core.model.rules import GROUNDS
from ...core.planning.start import Restored
from ..reading.constraints import Constraints
from ..reading.survey import Survey
from ..trails.builder import TrailBuilder

Value = TypeVar("Value")
_MAX_TREES = 20_000_000  # summed over all cached markings, at three bytes each
_MAX_MARKINGS = 1000


class Cache(Generic[Value]):
    """Holds the value that was computed for the latest key."""

    def __init__(self) -> None:
        self._entry: tuple[object, Value] | None = None

    def get(self, key: object, compute: Callable[[], Value]) -> Value:
        entry = self._entry  # read once, since a cancelled task may still write it
        if entry is None or entry[0] != key:
            entry = self._entry = key, compute()
        return entry[1]

    def put(self, key: object, value: Value) -> None:
        self._entry = key, value

    def peek(self, key: object) -> Value | None:
        entry = self._entry
        return entry[1] if entry is not None and entry[0] == key else None


@dataclass(frozen=True, eq=False)
class Caches:
    """The value of each stage. Its key is the value of the stage before and the options of its own `Stage`."""

    survey: Cache[Survey] = field(default_factory=Cache)
    checked_positions: Cache[None] = field(default_factory=Cache)
    constraints: Cache[Constraints] = field(default_factory=Cache)
    trail_builder: Cache[TrailBuilder] = field(default_factory=Cache)
    with_trails: Cache[Constraints] = field(default_factory=Cache)


def hash_problem(stand: Stand, compartments: Sequence[Compartment], seed: int, rules: Rules) -> bytes:
    """Returns a digest of all that the planner is given, as a key for `MarkingCache`."""
    digest = hashlib.sha256(repr((seed, stand.species_codes[0], stand.plot_codes[0])).encode())
    measured = [column for column in stand.columns().values() if column.dtype != object]
    by_tree = [getattr(rules, each.name) for each in fields(rules) if each.name not in GROUNDS]
    for ground in (getattr(rules, name) for name in GROUNDS):
        digest.update(b"-" if ground is None else ground.wkb)
    for values in (
        *measured,
        stand.species_codes[1],
        stand.plot_codes[1],
        *by_tree,
    ):
        digest.update(b"-" if values is None else np.asarray(values).tobytes())
    for part in compartments:
        digest.update(repr((part.prescription, part.fault, part.plot_area)).encode())
        digest.update(b"-" if part.outline is None else part.outline.wkb)
    return digest.digest()


class MarkingCache:
    """Holds the latest markings by their `hash_problem`, so that the same problem gets the very same marking again.

    Solving again might not give it, since a marking that was reached by steps depends on those before it. By then its
    trees may have been painted in the forest.
    """

    def __init__(self) -> None:
        self._markings: dict[bytes, Restored] = {}
        self._lock = threading.Lock()  # a cancelled task may still be finishing

    def get(self, key: bytes) -> Restored | None:
        return self._markings.get(key)

    def clear(self) -> None:
        self._markings.clear()

    def remember(self, key: bytes, cutting_area: AreaMarking) -> None:
        with self._lock:
            self._markings.pop(key, None)
            self._markings[key] = Restored(cutting_area.as_earlier(), cutting_area.by_steps)
            for oldest in list(self._markings)[: -min(_MAX_MARKINGS, 1 + _MAX_TREES // len(cutting_area.keep))]:
                del self._markings[oldest]
