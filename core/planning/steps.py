"""Decides how a new marking follows from an earlier one: by a small step, or afresh."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.errors import PlanningError
from ..basics.notice import Level, Notice
from ..model.prescription import Method, Prescription, SpeciesWish
from ..model.rules import Fixed, require_one_each
from ..model.species import species_key
from ..model.stand import Stand
from ..model.target import stock
from ..solvers.even.adjust import STEP_SHARE, Step
from ..solvers.problem import share_slack

_SHARE_STEP, _SPACING_STEP = 0.01, 0.1
_FEW = 0.02  # of the trees: where rules let go of more, their surroundings are planned again
_AROUND_EACH = 3  # trees that may change for each of those
_AROUND_CROP_TREE = 8


@dataclass(frozen=True, eq=False)
class Earlier:
    """An earlier marking, laid over the present trees."""

    keep: Array
    free: Array  # the trees that a solver decided; false also for one that was not there
    crop: Array
    made_for: Mapping[str, Prescription] | None = None  # by the name of the stand; None if it is not known
    histories: Mapping[str, Array] = field(default_factory=dict)
    held: bool = False  # only the band, the spacing and the rules may change it, and it is never planned afresh

    @classmethod
    def of(cls, previous: Any, trees: int, name: str = "previous") -> Earlier:
        """Takes a marking of the same trees, or true, false or None for each: it stays, is cut, or is undecided."""
        if isinstance(previous, cls) or hasattr(previous, "as_earlier"):
            earlier: Earlier = previous if isinstance(previous, cls) else previous.as_earlier()
            require_one_each(name, earlier.keep, trees)
            return earlier
        require_one_each(name, previous, trees)
        marks = np.asarray(previous, object)
        known = (marks == 1) | (marks == 0)
        if any(mark is not None for mark in marks[~known]):
            raise PlanningError(tr("“{name}” must be a marking, or hold True or False for each tree.", name=name))
        return cls(marks != 0, known, np.zeros(trees, bool))

    def of_trees(self, trees: Array) -> Earlier:
        """The marks of these trees. An index of −1 is a new tree, which stays until it is decided."""
        keep, free, crop = (
            np.where(trees < 0, new, marks[trees])
            for marks, new in ((self.keep, True), (self.free, False), (self.crop, False))
        )
        return replace(self, keep=keep, free=free, crop=crop)

    def has_wishes_of(self, name: str, wanted: Prescription) -> bool:
        """Tells whether the stand may have been marked with this method, type and species wishes."""
        then = (self.made_for or {}).get(name)
        return self.held or then is None or _wishes(then) == _wishes(wanted)

    def step_to(self, name: str, stand: Stand, wanted: Prescription, fixed: Fixed, own_crop: Array) -> Step | None:
        """The step to this stand's present prescription and rules, or None where it must be planned afresh."""
        if self.held:
            return Step(held=True)
        then = (self.made_for or {}).get(name)
        amounts = stock(stand, wanted.basis)
        off = abs(float(amounts[self.keep].sum() / amounts.sum()) - wanted.keep_share) / _SHARE_STEP
        if then is None:
            steps = max(round(off - 0.25), 1) * float(off * _SHARE_STEP > share_slack(len(stand)))
        else:
            same_target = (
                then.basis == wanted.basis
                and then.target_basal_area
                and then.target_basal_area == wanted.target_basal_area
            )
            moved = 0 if same_target else abs(then.keep_share - wanted.keep_share) / _SHARE_STEP
            steps = max(moved, abs(then.min_spacing - wanted.min_spacing) / _SPACING_STEP) + 1e-6
        if not self.has_wishes_of(name, wanted) or (
            wanted.method.is_article and (steps > 1e-3 or self.made_for is None)
        ):
            return None
        if (
            then is None
            and wanted.method == Method.CROP_TREES
            and (fixed.crop & ~self.keep).sum() > 0.1 * fixed.crop.sum() + 1
        ):
            return None  # it was not made for these crop trees
        overruled = int((~fixed.free & (fixed.keep != self.keep)).sum())
        freed = int((fixed.free & ~self.free & ~self.crop).sum())
        spare = int(STEP_SHARE * len(stand) * steps) + _AROUND_EACH * freed * (freed > max(_FEW * len(stand), 3))
        if then is not None and wanted.method == Method.CROP_TREES:
            spare += _AROUND_CROP_TREE * int((own_crop & ~self.crop).sum())
        return Step(0 if wanted.method.is_article else spare, overruled, foreign=self.made_for is None)


def _wishes(wanted: Prescription) -> tuple[object, ...]:
    """All that chooses among the trees, as opposed to the limits and the rules."""
    species = {
        species_key(name): wish
        for name, wish in wanted.species.items()
        if wish in (SpeciesWish.FAVOUR, SpeciesWish.REMOVE_FIRST)
    }
    return (
        wanted.method,
        wanted.thinning_type,
        wanted.strength,
        species,
        bool(wanted.hold_mix),
        wanted.crop_trees_per_ha,
    )


def afresh_notice() -> Notice:
    text = tr(
        "The trees were marked afresh: small changes to the earlier marking "
        "could not follow the method, type and wishes."
    )
    return Notice(text, Level.INFO)
