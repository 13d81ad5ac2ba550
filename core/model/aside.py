"""Trees that are set aside before planning: they count in no target or figure, and force no neighbour out."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.errors import PlanningError
from ..basics.notice import Level, Notice
from .prescription import Prescription
from .reasons import Reason
from .rules import Rules, find_fixed_trees
from .stand import Stand


@dataclass(frozen=True, eq=False)
class Aside:
    """For each tree, why it is set aside, and whether it stays."""

    reason: Array  # "" for a tree that counts
    keep: Array  # true for a tree that counts

    @property
    def trees(self) -> Array:
        """A mask of the trees that are set aside."""
        return self.reason != ""

    @property
    def absent(self) -> Array:
        """A mask of the trees that were not found, which no marking can cut."""
        return self.reason == Reason.NOT_FOUND.value

    def as_marked(self, keep: Array, demanded: Aside) -> Aside:
        """The same trees, marked as in `keep` wherever nothing is demanded of them."""
        return Aside(self.reason, np.where(self.trees & ~self.absent & ~demanded.trees, keep, self.keep))

    def with_marks(self, keep: Array) -> Aside:
        """The same trees, marked as in `keep` whatever is demanded. An overruled rule is no longer the reason."""
        overruled = self.trees & (self.keep != keep) & (self.reason != Reason.DEAD.value)
        return Aside(np.where(overruled, Reason.AS_MARKED.value, self.reason), keep | ~self.trees)

    def notices(self, stand: Stand) -> list[Notice]:
        """Counts the trees of the stand that are set aside."""
        absent = self.absent
        dead, thin = self.trees & ~stand.alive & ~absent, int((self.reason == Reason.UNDERGROWTH.value).sum())
        notices = []
        if thin:
            notices.append(
                Notice.of(
                    "undergrowth",
                    "Stems of undergrowth or a lower storey, which stay and count in no figure: {count}.",
                    Level.INFO,
                    count=thin,
                )
            )
        if dead.any():
            notices.append(
                Notice.of(
                    "dead_trees",
                    "Dead trees, which count in no target or figure: {count}. Of those, to cut: {cut}.",
                    Level.INFO,
                    count=int(dead.sum()),
                    cut=int((dead & ~self.keep).sum()),
                )
            )
        if absent.any():
            notices.append(
                Notice.of(
                    "trees_not_found",
                    "Trees not found in the forest, which count in no target or figure: {count}.",
                    Level.INFO,
                    count=int(absent.sum()),
                )
            )
        return notices


def set_aside(stand: Stand, prescription: Prescription, rules: Rules) -> Aside:
    """Sets aside undergrowth, dead trees and trees not found. Pins decide on the first two, other rules on the dead."""
    reason, keep = np.full(len(stand), "", object), np.ones(len(stand), bool)
    thin, dead = np.round(stand.diameter, 9) < round(prescription.min_diameter, 9), ~stand.alive
    if rules.lower_storey is not None:
        thin = thin | (rules.lower_storey & ~dead)
    if thin.any() or dead.any():
        fixed = find_fixed_trees(stand, prescription, rules)
        ruled = (dead & ~thin & ~fixed.free) | ((thin | dead) & (fixed.reason == Reason.PINNED.value))
        if rules.lower_storey is not None:  # unlike saplings, these stems would block the machine
            ruled |= rules.lower_storey & fixed.on_trail & fixed.cut
        reason[thin], reason[dead] = Reason.UNDERGROWTH.value, Reason.DEAD.value
        keep[dead & ~thin] = not prescription.cut_dead
        overruled = ruled & (fixed.keep != keep)
        keep[overruled], reason[overruled] = fixed.keep[overruled], fixed.reason[overruled]
    if rules.not_found is not None:
        reason[rules.not_found], keep[rules.not_found] = Reason.NOT_FOUND.value, True
    return Aside(reason, keep)


def select_counted_trees(stand: Stand, prescription: Prescription, aside: Aside) -> Stand:
    """The stand less the trees set aside, and with the basal area that the ground figure shows its list to lack."""
    counted = stand.without(aside.trees)
    if prescription.ground_basal_area is None or len(counted) == 0:
        return counted
    return counted.with_unseen(add_unseen_trees(stand.without(aside.absent), prescription).unseen)


def add_unseen_trees(stand: Stand, prescription: Prescription) -> Stand:
    """The stand with the basal area by which its living trees fall short of any ground figure."""
    if prescription.ground_basal_area is None:
        return stand
    if not stand.hectares:
        text = tr("The trees span no ground, so a basal area per hectare has no meaning. Give the plot area.")
        raise PlanningError(text, "GROUND_BASAL_AREA")
    listed = float(stand.basal_area[stand.alive].sum())
    return stand.with_unseen(max(prescription.ground_basal_area * stand.hectares - listed, 0.0))


def find_required_marks(stand: Stand, prescription: Prescription, rules: Rules) -> Aside:
    """The mark that a pin or a rule demands of each tree, and why. The reason is "" where a marker has the choice.

    A marker may cut a dead tree that no rule protects, as leaving those is only what a plan does unless told otherwise.
    """
    fixed, aside = find_fixed_trees(stand, prescription, rules), set_aside(stand, prescription, rules)
    dead = (aside.reason == Reason.DEAD.value) & aside.keep
    reason = np.where(aside.trees, aside.reason, fixed.reason)
    reason[dead] = np.where(fixed.keep, fixed.reason, "")[dead]
    reason[aside.absent] = ""
    return Aside(reason, np.where(aside.trees, aside.keep, ~fixed.cut))
