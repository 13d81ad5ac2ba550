"""Finds where a marking breaks the spacing or a rule, tree by tree."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.monitor import Monitor
from ..model.aside import Aside
from ..model.reasons import Reason, reason_labels
from .cutting_area_marking import AreaMarking

MAX_PAIRS_LISTED = 200_000


@dataclass(frozen=True)
class Breach:
    """A tree that is marked against a rule, or that stays too close to the `other`. Trees are given by index."""

    tree: int
    rule: Reason  # SPACING for a close pair
    is_cut: bool = False
    other: int | None = None
    distance: float = 0.0  # metres
    shortfall: float = 0.0

    def in_words(self, name_of: Callable[[int], str]) -> str:
        """Says it in a sentence. `name_of` gives the number by which the user knows a tree."""
        if self.other is not None:
            return tr(
                "Trees {tree} and {other} stay {distance:.2f} m apart, {shortfall:g} m too close.",
                tree=name_of(self.tree),
                other=name_of(self.other),
                distance=self.distance,
                shortfall=round(self.shortfall, 2) or float(f"{self.shortfall:.1g}"),
            )
        tree = name_of(self.tree)
        if self.is_cut:
            return tr("Tree {tree} is cut, but must stay: {rule}.", tree=tree, rule=reason_labels()[self.rule.value])
        return tr("Tree {tree} stays, but must be cut: {rule}.", tree=tree, rule=reason_labels()[self.rule.value])


def broken_rules(keep: Array, demanded: Aside) -> list[Breach]:
    """The trees whose mark in `keep` is not the one that a rule demands."""
    broken = np.flatnonzero(demanded.trees & (demanded.keep != keep)).tolist()
    return [Breach(tree, Reason(demanded.reason[tree]), not keep[tree]) for tree in broken]


def close_pairs(marking: AreaMarking, monitor: Monitor) -> list[Breach]:
    """The close pairs, the worst first. Of more than MAX_PAIRS_LISTED it gives only so many."""
    chunks = [np.empty((2, 0), int)]
    for ends in marking.too_close():
        monitor.check()
        chunks.append(np.array(ends))
        if sum(chunk.shape[1] for chunk in chunks) >= MAX_PAIRS_LISTED:
            break
    pairs, xy = np.hstack(chunks)[:, :MAX_PAIRS_LISTED], marking.trees.xy
    spacing = np.array([float(part.marking.prescription.min_spacing) for part in marking.parts])
    distance = np.hypot(*(xy[pairs[0]] - xy[pairs[1]]).T)
    shortfall = spacing[marking.part_of[pairs]].max(axis=0) - distance
    order = np.lexsort((pairs[1], pairs[0], -shortfall))
    rows = zip(*(values[order].tolist() for values in (*pairs, distance, shortfall)))
    return [Breach(tree, Reason.SPACING, False, *rest) for tree, *rest in rows]
