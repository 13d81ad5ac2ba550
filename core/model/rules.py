"""What the forester settles tree by tree, before any solver has a say."""

from __future__ import annotations

import math
from dataclasses import dataclass, fields, replace
from numbers import Real
from typing import Any

import numpy as np
from shapely.geometry.base import BaseGeometry

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.errors import PlanningError
from .prescription import Prescription, SpeciesWish
from .reasons import Reason
from .stand import Stand

GROUNDS = ("keep_zone_ground", "trail_ground", "trail_reach")  # the fields of `Rules` that are shapes


@dataclass(frozen=True, eq=False)
class Rules:
    """The forester's decisions on single trees. Each field but the grounds is None, or has one value for each tree.

    All but `quality` and `trail_chance` are masks. A pin overrules keep rules, which overrule cut rules and trails.
    """

    pinned_keep: Any = None
    pinned_cut: Any = None
    always_keep: Any = None
    keep_zone: Any = None
    always_cut: Any = None
    trail: Any = None
    quality: Any = None  # a number: the higher, the better the tree; NaN where unknown, and −inf to cut it first
    crop_trees: Any = None  # the user's own, which stay as if by a keep rule
    not_found: Any = None  # they are no longer there, and so count in nothing, whatever else is said of them
    lower_storey: Any = None  # they are set aside as undergrowth is
    keep_zone_ground: BaseGeometry | None = None  # the land of the keep-zones, to take off the hectares
    trail_ground: BaseGeometry | None = None  # the land under the trails, which loses its unseen trees
    trail_chance: Any = None  # that the stem is in a trail's way, where the position is that of a top
    trailside: Any = None  # they stand too near to a trail's edge to be chosen as crop trees
    trailless: Any = None  # no trail from the landing serves them, so they stay and the target leaves them out
    trail_reach: BaseGeometry | None = None  # the land that the trails serve; the rest is taken off the hectares

    def checked(self, trees: int) -> Rules:
        """Returns the rules as arrays. Raises `PlanningError` for a wrong length or an unclear value."""
        for name, values in self._given().items():
            require_one_each(name, values, trees)
        return replace(self, **{name: _parse_column(name, values) for name, values in self._given().items()})

    def of_trees(self, trees: Array) -> Rules:
        """Returns the rules of some of the trees, chosen by index or by mask."""
        return replace(self, **{name: np.asarray(values)[trees] for name, values in self._given().items()})

    def _given(self) -> dict[str, Any]:
        names = [field.name for field in fields(self) if field.name not in GROUNDS]
        return {name: getattr(self, name) for name in names if getattr(self, name) is not None}


def require_one_each(name: str, values: Any, trees: int) -> None:
    if np.shape(values if isinstance(values, np.ndarray) else np.array(values, object)) != (trees,):
        raise PlanningError(tr("“{name}” must have one value for each tree.", name=name))


def _parse_column(name: str, values: Any) -> Array:
    if name in ("quality", "trail_chance"):
        try:
            return np.asarray(values, float)
        except (TypeError, ValueError):
            raise PlanningError(tr("“{name}” must hold numbers, with NaN where one is unknown.", name=name)) from None
    column = values if getattr(values, "dtype", None) == np.dtype(bool) else np.asarray(values, object)
    for index, value in enumerate(column.tolist() if column.dtype == object else ()):
        # To numpy, NaN and "no" are both true, which would fell the tree.
        if not (value is None or (isinstance(value, (Real, np.bool_)) and math.isfinite(value))):
            text = tr(
                "“{name}” has {value} at index {index}. Give True or False.", name=name, value=repr(value), index=index
            )
            raise PlanningError(text)
    return np.asarray(column, bool)


@dataclass(frozen=True, eq=False)
class Fixed:
    """Masks of the trees that pins and rules keep or cut, and counts of the trees where they conflict."""

    keep: Array
    cut: Array
    crop: Array  # the crop trees, all of which are in `keep`
    reason: Array  # "" for a free tree
    on_trail: Array  # the trees on a skid trail, whatever decides them
    pins_over_rules: int
    keeps_over_cuts: int

    @property
    def free(self) -> Array:
        """A mask of the trees that are left to the solver."""
        return ~self.keep & ~self.cut

    @property
    def out_of_reach(self) -> Array:
        """A mask of the trees that stay only because no trail serves them."""
        trees = self.keep.copy()
        trees[trees] = self.reason[trees] == Reason.OUT_OF_REACH.value
        return trees

    def sure_to_stay(self, at_target: bool) -> Array:
        """A mask of the trees fixed to stay; in a stand already at its target, of all not fixed to be cut."""
        return ~self.cut if at_target else self.keep

    def with_marks(self, keep: Array) -> Fixed:
        """The same, with every tree freed whose mark in `keep` is not the one that its pin or rule demands."""
        reason = np.where(self.keep == keep, self.reason, "")
        return replace(self, keep=self.keep & keep, cut=self.cut & ~keep, crop=self.crop & keep, reason=reason)

    def with_crop_trees(self, chosen: Array) -> Fixed:
        """The same, with these trees fixed to stay as crop trees too."""
        reason = np.where(chosen, Reason.CROP_TREE.value, self.reason)
        return replace(self, keep=self.keep | chosen, crop=self.crop | chosen, reason=reason)


def find_fixed_trees(stand: Stand, prescription: Prescription, rules: Rules) -> Fixed:
    """Works out which trees the pins, rules and never-cut species decide before the solver runs."""

    def mask(values: Any) -> Array:
        return np.zeros(len(stand), bool) if values is None else np.asarray(values, bool)

    keeps = {
        Reason.OUT_OF_REACH: mask(rules.trailless),
        Reason.NEVER_CUT_SPECIES: prescription.wishes_for(stand.species) == SpeciesWish.NEVER_CUT,
        Reason.KEEP_ZONE: mask(rules.keep_zone),
        Reason.ALWAYS_KEEP: mask(rules.always_keep),
        Reason.CROP_TREE: mask(rules.crop_trees),
    }
    cuts = {Reason.TRAIL: mask(rules.trail), Reason.ALWAYS_CUT: mask(rules.always_cut)}
    pinned_keep = mask(rules.pinned_keep)
    pinned = pinned_keep | mask(rules.pinned_cut)
    to_keep, to_cut = np.any(list(keeps.values()), axis=0), np.any(list(cuts.values()), axis=0)
    reason = np.full(len(stand), "", object)
    for cause, trees in {**cuts, **keeps, Reason.PINNED: pinned}.items():
        reason[trees] = cause.value
    keep = np.where(pinned, pinned_keep, to_keep)
    crop = keeps[Reason.CROP_TREE] & keep
    reason[crop] = Reason.CROP_TREE.value
    return Fixed(
        crop=crop,
        keep=keep,
        cut=(pinned | to_cut) & ~keep,
        reason=reason,
        on_trail=cuts[Reason.TRAIL],
        pins_over_rules=int((pinned & (to_keep | to_cut) & (keep != to_keep)).sum()),
        keeps_over_cuts=int((~pinned & to_keep & to_cut).sum()),
    )
