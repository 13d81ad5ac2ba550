"""How few trees a small change moves, and how near many small steps end to a fresh plan."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from thinning_planner.core import Marking, Method, Prescription, Stand, plan

from . import rivals
from .measure import print_row, start_table
from .stands import stand_named

_CROP_TREES = Prescription(min_spacing=0, method=Method.CROP_TREES)
_CASES = [
    *((name, Prescription()) for name in ("spruces", "longleaf", "pine_beech_lidar", "douglas_rows", "mixed")),
    *((name, Prescription()) for name in ("rows", "clumped")),
    *((name, _CROP_TREES) for name in ("pine_beech_lidar", "longleaf")),
]
_CORRECTIONS = 10


def steadiness() -> None:
    changes = "step in Δ: median, %", "most, %", "step in δ: most, %", "one diameter: most trees"
    drift = "Clark–Evans", "QMD", "patchiness", "thickest fifth cut, difference"
    start_table("Steps from the marking before", "stand", *changes, *drift)
    for name, wanted in _CASES:
        stand = stand_named(name)
        fresh = plan(stand, wanted)
        shares = _walk(stand, [replace(wanted, keep_share=percent / 100) for percent in range(80, 59, -1)])
        spacings = _walk(stand, [replace(wanted, min_spacing=tenths / 10) for tenths in range(15, 21)])
        ours, theirs = (rivals.score(stand, marking.keep) for marking in (shares[-1], fresh))
        print_row(
            name + ", crop trees" * (wanted is _CROP_TREES),
            *(f"{percent:.1f}" for percent in (*np.percentile(_moved(shares), [50, 100]), _moved(spacings).max())),
            _most_moved_by_a_correction(stand, wanted, fresh),
            *(ours[figure] / theirs[figure] for figure in ("clark_evans", "qmd_ratio", "patchiness")),
            ours["thickest_cut"] - theirs["thickest_cut"],
        )


def _walk(stand: Stand, prescriptions: list[Prescription]) -> list[Marking]:
    markings: list[Marking] = []
    for wanted in prescriptions:
        markings.append(plan(stand, wanted, previous=markings[-1] if markings else None))
    return markings


def _moved(markings: list[Marking]) -> np.ndarray:
    """The percent of the trees that each step changed."""
    return 100 * np.diff([marking.keep for marking in markings], axis=0).mean(axis=1)


def _most_moved_by_a_correction(stand: Stand, wanted: Prescription, first: Marking) -> int:
    """Adds 1 cm to each of some random trees in turn."""
    moved = []
    for tree in np.random.default_rng(0).choice(len(stand), _CORRECTIONS, replace=False):
        diameter = stand.diameter + 0.01 * (np.arange(len(stand)) == tree)
        edited = Stand(stand.x, stand.y, diameter, stand.species, height=stand.height)
        moved.append(int((plan(edited, wanted, previous=first).keep != first.keep).sum()))
    return max(moved)
