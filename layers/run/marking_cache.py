"""Markings made so far, so that the same problem gets the very same marking again.

Around pins a marking depends on those before it, and its trees may be painted already.
"""

from __future__ import annotations

import hashlib
import threading
from collections.abc import Sequence

import numpy as np

from ...core import AreaMarking, Compartment, Rules, Stand
from ...core.basics.arrays import Array

_MAX_TREES = 50_000_000  # in all, at a byte each
_MAX_MARKINGS = 1000


def problem_key(stand: Stand, compartments: Sequence[Compartment], seed: int, rules: Rules) -> bytes:
    """A digest of all that the planner is given."""
    digest = hashlib.sha256(repr((seed, stand.species_codes[0])).encode())
    for values in (stand.xy, stand.diameter, stand.species_codes[1], *vars(rules).values()):
        digest.update(b"-" if values is None else np.asarray(values).tobytes())
    for part in compartments:
        digest.update(repr((part.prescription, part.fault)).encode())
        digest.update(b"-" if part.outline is None else part.outline.wkb)
    return digest.digest()


class MarkingCache:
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
