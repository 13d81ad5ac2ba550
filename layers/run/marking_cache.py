"""Remembers markings, so that the same problem gets the very same marking again.

Solving again might not give it: with pins, a marking depends on those before it. By then its trees may have been
painted in the forest.
"""

from __future__ import annotations

import hashlib
import threading
from collections.abc import Sequence

import numpy as np

from ...core import AreaMarking, Compartment, Rules, Stand
from ...core.basics.arrays import Array

_MAX_TREES = 50_000_000  # summed over all cached markings, at a byte each
_MAX_MARKINGS = 1000


def problem_key(stand: Stand, compartments: Sequence[Compartment], seed: int, rules: Rules) -> bytes:
    """Returns a digest of all that the planner is given, as a key for `MarkingCache`."""
    digest = hashlib.sha256(repr((seed, stand.species_codes[0], stand.plot_codes[0])).encode())
    measured = [column for column in stand.columns().values() if column.dtype != object]
    for values in (*measured, stand.species_codes[1], stand.plot_codes[1], *vars(rules).values()):
        digest.update(b"-" if values is None else np.asarray(values).tobytes())
    for part in compartments:
        digest.update(repr((part.prescription, part.fault, part.plot_area)).encode())
        digest.update(b"-" if part.outline is None else part.outline.wkb)
    return digest.digest()


class MarkingCache:
    """Holds the latest solutions by their `problem_key`, and drops the oldest when full. Tasks may share it."""

    def __init__(self) -> None:
        self._solutions: dict[bytes, tuple[Array, dict[int, Array]]] = {}
        self._lock = threading.Lock()  # a cancelled task may still be finishing

    def get(self, key: bytes) -> tuple[Array, dict[int, Array]] | None:
        return self._solutions.get(key)

    def remember(self, key: bytes, cutting_area: AreaMarking) -> None:
        with self._lock:
            self._solutions.pop(key, None)
            self._solutions[key] = cutting_area.solution
            for oldest in list(self._solutions)[: -min(_MAX_MARKINGS, 1 + _MAX_TREES // len(cutting_area.keep))]:
                del self._solutions[oldest]
