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
    def absent(self) -> Array:
        """A mask of the trees that were not found, which no marking can cut."""
        absent: Array = self.reason == Reason.NOT_FOUND.value
        return absent

    def as_marked(self, keep: Array, demanded: Aside) -> Aside:
        """The same trees, marked as in `keep` wherever nothing is demanded of them."""
        return Aside(self.reason, np.where(self.trees & ~self.absent & ~demanded.trees, keep, self.keep))

    def notices(self, stand: Stand) -> list[Notice]:
        """Counts the trees of the stand that are set aside."""
        absent = self.absent
        dead, thin = self.trees & ~stand.alive & ~absent, int((self.reason == Reason.UNDERGROWTH.value).sum())
        texts = {
            tr("Stems of undergrowth, which stay and count in no figure: {count}.", count=thin): thin,
            tr(
                "Dead trees, which count in no target or figure: {count}. Of those, to cut: {cut}.",
                count=int(dead.sum()),
                cut=int((dead & ~self.keep).sum()),
            ): dead.any(),
            tr(
                "Trees not found in the forest, which count in no target or figure: {count}.", count=int(absent.sum())
            ): absent.any(),
        }
        return [Notice(text, Level.INFO) for text, any_such in texts.items() if any_such]


def set_aside(stand: Stand, prescription: Prescription, rules: Rules) -> Aside:
    """Sets aside undergrowth, dead trees and trees not found. Pins decide on the first two, other rules on the dead."""
    reason, keep = np.full(len(stand), "", object), np.ones(len(stand), bool)
    thin, dead = np.round(stand.diameter, 9) < round(prescription.min_diameter, 9), ~stand.alive
    if thin.any() or dead.any():
        fixed = fixed_trees(stand, prescription, rules)
        ruled = (dead & ~thin & ~fixed.free) | ((thin | dead) & (fixed.reason == Reason.PINNED.value))
        reason[thin], reason[dead] = Reason.UNDERGROWTH.value, Reason.DEAD.value
        keep[dead & ~thin] = not prescription.cut_dead
        overruled = ruled & (fixed.keep != keep)
        keep[overruled], reason[overruled] = fixed.keep[overruled], fixed.reason[overruled]
    if rules.not_found is not None:
        reason[rules.not_found], keep[rules.not_found] = Reason.NOT_FOUND.value, True
    return Aside(reason, keep)


def demanded_of(stand: Stand, prescription: Prescription, rules: Rules) -> Aside:
    """The mark that a pin or a rule demands of each tree, and why. The reason is "" where a marker has the choice.

    A marker may cut a dead tree that no rule protects, as leaving those is only what a plan does unless told otherwise.
    """
    fixed, aside = fixed_trees(stand, prescription, rules), set_aside(stand, prescription, rules)
    dead = (aside.reason == Reason.DEAD.value) & aside.keep
    reason = np.where(aside.trees, aside.reason, fixed.reason)
    reason[dead] = np.where(fixed.keep, fixed.reason, "")[dead]
    reason[aside.absent] = ""
    return Aside(reason, np.where(aside.trees, aside.keep, ~fixed.cut))
