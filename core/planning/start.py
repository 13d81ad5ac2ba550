"""Where a plan starts: afresh, by a step from an earlier marking, by mending one, or with one restored as it is."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Optional, Protocol, Tuple, Union, runtime_checkable

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.errors import PlanningError
from ..basics.notice import Level, Notice
from ..mensuration.stand_targets import Target
from ..model.compartments import Compartment
from ..model.prescription import Prescription, SpeciesWish
from ..model.rules import Fixed, require_one_each
from ..model.species import species_key
from ..model.stated_targets import get_stated_target
from ..solvers.even.adjust import STEP_SHARE, Step
from ..solvers.problem import compute_share_slack
from .method_table import get_method

_SHARE_NOTCH, _SPACING_NOTCH = 0.01, 0.1  # one notch of each slider
_FEW = 0.02  # of the trees: where rules let go of more, their surroundings are planned again
_AROUND_EACH = 3  # trees that may change for each of those
_AROUND_CROP_TREE = 8  # and for each new crop tree of the user's

StandKey = Tuple[str, int]  # a stand's name, and how many stands before it have the same
ONLY_STAND: StandKey = ("", 0)


def make_stand_keys(compartments: Sequence[Compartment]) -> list[StandKey]:
    """Gives each compartment the key by which it is found in an earlier marking. Names may repeat or be empty."""
    seen: Counter[str] = Counter()
    keys = []
    for compartment in compartments:
        keys.append((compartment.name, seen[compartment.name]))
        seen[compartment.name] += 1
    return keys


@dataclass(frozen=True, eq=False)
class Earlier:
    """An earlier marking, laid over the present trees."""

    keep: Array
    free: Array  # the trees that a solver decided; false also for one that was not there
    crop: Array
    made_for: Mapping[StandKey, Prescription] | None = None  # None if it is not known
    histories: Mapping[StandKey, Array] = field(default_factory=dict)

    @classmethod
    def of(cls, previous: Previous, trees: int, name: str = "previous") -> Earlier:
        """Takes a marking of the same trees, or true, false or None for each: it stays, is cut, or is undecided."""
        if isinstance(previous, Finished):
            earlier = previous.as_earlier()
            require_one_each(name, earlier.keep, trees)
            return earlier
        require_one_each(name, previous, trees)
        marks = np.asarray(previous, object)
        known = (marks == 1) | (marks == 0)
        if any(mark is not None for mark in marks[~known]):
            raise PlanningError(tr("“{name}” must be a marking, or hold True or False for each tree.", name=name))
        return cls(marks != 0, known, np.zeros(trees, bool))

    @classmethod
    def from_marks(cls, keep: Array, crop: Array) -> Earlier:
        """A marking that decides every tree, and whose prescription is not known."""
        return cls(keep, np.ones(len(keep), bool), crop)

    def as_earlier(self) -> Earlier:
        return self

    def of_trees(self, trees: Array) -> Earlier:
        """The marks of these trees. An index of −1 is a new tree, which stays until it is decided."""
        known = trees >= 0
        return replace(
            self, keep=self.keep[trees] | ~known, free=self.free[trees] & known, crop=self.crop[trees] & known
        )

    def get_prescription(self, key: StandKey) -> Prescription | None:
        return None if self.made_for is None else self.made_for.get(key)

    def get_history(self, key: StandKey) -> Array:
        return self.histories.get(key, np.empty((0, 2)))


@runtime_checkable
class Finished(Protocol):
    """A `Marking` or an `AreaMarking`."""

    def as_earlier(self) -> Earlier: ...


Previous = Union[Finished, Array, Sequence[Optional[bool]]]


@dataclass(frozen=True, eq=False)
class StandNow:
    """One stand as it is now to be planned."""

    key: StandKey
    target: Target
    fixed: Fixed
    own_crop: Array  # the crop trees that the user named


@dataclass(frozen=True, eq=False)
class Fresh:
    """The plan is searched for from nothing."""


@dataclass(frozen=True, eq=False)
class Restored:
    """A marking is taken exactly as it is, with no search. No pin or rule overrules it."""

    earlier: Earlier
    by_steps: bool  # whether it was itself reached from another marking


@dataclass(frozen=True, eq=False)
class StepFrom:
    """The plan follows a change of the settings, and changes few trees. Other wishes make it start afresh."""

    earlier: Earlier

    def of_trees(self, trees: Array) -> StepFrom:
        return replace(self, earlier=self.earlier.of_trees(trees))

    def suits(self, key: StandKey, wanted: Prescription) -> bool:
        """Tells whether the stand may have been marked with this method, type and species wishes."""
        then = self.earlier.get_prescription(key)
        return then is None or _list_wishes(then) == _list_wishes(wanted)

    def must_not_be_crop_trees(self) -> Array:
        return np.zeros(len(self.earlier.keep), bool)

    def step(self, now: StandNow) -> Step | None:
        """How far the stand's marking may move, or None where it must be planned afresh."""
        earlier, fixed, method = self.earlier, now.fixed, get_method(now.target.source)
        then, foreign = earlier.get_prescription(now.key), earlier.made_for is None
        notches = self._count_notches_off_target(now) if then is None else _count_notches_moved(then, now.target)
        overruled = int((~fixed.free & (fixed.keep != earlier.keep)).sum())
        if not self.suits(now.key, now.target.source):
            return None
        if not method.aims_at_target:
            return None if foreign or notches > 1e-3 else Step(overruled=overruled, to_target=False)
        cuts_crop_trees = (fixed.crop & ~earlier.keep).sum() > 0.1 * fixed.crop.sum() + 1
        if method.frees_crop_trees and then is None and cuts_crop_trees:
            return None

        spare = int(STEP_SHARE * len(now.target.stand) * notches)
        released = int((fixed.free & ~earlier.free & ~earlier.crop).sum())  # by a rule or a pin that is gone
        if released > max(_FEW * len(now.target.stand), 3):
            spare += _AROUND_EACH * released
        if method.frees_crop_trees and then is not None:
            spare += _AROUND_CROP_TREE * int((now.own_crop & ~earlier.crop).sum())
        return Step(spare, overruled, foreign)

    def _count_notches_off_target(self, now: StandNow) -> float:
        """For a marking whose prescription is not known: how far the slider is from the share that it keeps."""
        kept = now.target.share_kept(self.earlier.keep)
        off = abs(kept - now.target.aim)
        if off <= compute_share_slack(len(now.target.stand)):
            return 0
        return max(round(off / _SHARE_NOTCH - 0.25), 1)


class Mending(StepFrom):
    """The marking changes only as far as the band, the spacing and the rules demand, and is never planned afresh."""

    def suits(self, key: StandKey, wanted: Prescription) -> bool:
        return True

    def must_not_be_crop_trees(self) -> Array:
        return ~self.earlier.keep

    def step(self, now: StandNow) -> Step | None:
        return Step(mending=True)


Start = Union[Fresh, StepFrom, Mending, Restored]


def choose_start(previous: Previous | None, mend_only: bool, trees: int) -> Fresh | StepFrom:
    """The start that the arguments of `plan` and `plan_area` ask for."""
    if previous is None:
        return Fresh()
    earlier = Earlier.of(previous, trees)
    return Mending(earlier) if mend_only else StepFrom(earlier)


def _count_notches_moved(then: Prescription, now: Target) -> float:
    """How far the slider of the target or that of the spacing has moved, whichever is more."""
    old, new = get_stated_target(then), now.stated
    # An amount per hectare is another share once a tree is edited, but no slider has moved.
    same_amount = new.is_per_hectare and (old.field, old.value) == (new.field, new.value)
    by_target = 0 if same_amount else abs(then.keep_share - now.aim) / _SHARE_NOTCH
    return max(by_target, abs(then.min_spacing - now.source.min_spacing) / _SPACING_NOTCH) + 1e-6


def _list_wishes(wanted: Prescription) -> tuple[object, ...]:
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
        wanted.minor_species,
        wanted.crop_trees_per_ha,
    )


def report_fresh_start() -> Notice:
    return Notice.of(
        "marked_afresh",
        "The trees were marked afresh: small changes to the earlier marking "
        "could not follow the method, type and wishes.",
        Level.INFO,
    )
