"""Trees that are set aside before planning: they count in no target or figure, and force no neighbour out."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.notice import Level, Notice
from .prescription import Prescription
from .reasons import Reason
from .rules import Rules, fixed_trees
from .stand import Stand


@dataclass(frozen=True, eq=False)
class Aside:
    """For each tree, why it is set aside, and whether it stays."""

    reason: Array  # "" for a tree that counts
    keep: Array  # true for a tree that counts

    @property
    def trees(self) -> Array:
        """A mask of the trees that are set aside."""
        trees: Array = self.reason != ""
        return trees

    @property
    def notices(self) -> list[Notice]:
        count = int((self.reason == Reason.UNDERGROWTH.value).sum())
        text = tr("Stems of undergrowth, which stay and count in no figure: {count}.", count=count)
        return [Notice(text, Level.INFO)] * bool(count)


def set_aside(stand: Stand, prescription: Prescription, rules: Rules) -> Aside:
    """Sets the undergrowth aside. No rule cuts it, but a pin does."""
    reason, keep = np.full(len(stand), "", object), np.ones(len(stand), bool)
    thin = np.round(stand.diameter, 9) < round(prescription.min_diameter, 9)
    if thin.any():
        fixed = fixed_trees(stand, prescription, rules)
        reason[thin] = Reason.UNDERGROWTH.value
        keep[thin & fixed.cut & (fixed.reason == Reason.PINNED.value)] = False
        reason[~keep] = Reason.PINNED.value
    return Aside(reason, keep)
