"""The facts of a marking, from which the verdict is written."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..basics.arrays import Array
from ..mensuration.competition import measure_relief
from ..mensuration.figures import Figures, measure_cut, measure_left, measure_trees
from ..mensuration.stand_targets import Target
from ..model.prescription import Prescription
from ..model.rules import Fixed
from ..model.stand import Stand
from ..solvers.method import MarkingMethod
from .check import Check
from .limits import SpacingLimits
from .method_table import get_method


@dataclass(frozen=True, eq=False)
class Outcome:
    """The facts of one stand's marking: which trees stay, why, and the figures. `Marking` adds the words."""

    stand: Stand
    prescription: Prescription  # with its target worked out as a share
    seed: int
    keep: Array  # one bool per tree, in input order
    reason: Array  # the value of a Reason for each tree
    fixed: Fixed
    check: Check
    history: Array  # best and mean fitness by generation
    objective: float | None  # the article's F, for the article's methods
    limits: SpacingLimits | None  # what the stand allows, where close pairs are left
    frees: Any = None  # for each tree cut as a rival, the index of the crop tree that it frees most; −1 for the rest
    crop_trees_wanted: int = 0  # the number that was to be chosen up to

    @property
    def target(self) -> Target:
        return self.check.target

    @property
    def method(self) -> MarkingMethod:
        return get_method(self.prescription)

    @property
    def crop(self) -> Array:
        """A mask of the crop trees."""
        return self.fixed.crop

    @property
    def cut_on_trails(self) -> Array:
        """A mask of the trees that are cut and stand on a skid trail, whichever rule takes them."""
        return self.fixed.on_trail & ~self.keep

    @property
    def is_out_of_reach(self) -> bool:
        """Whether no trail serves any tree that the target could count, so that the stand has no target."""
        return self.stand.reserve is None and bool(self.fixed.out_of_reach.any())

    @property
    def hectares_out_of_reach(self) -> float:
        return self.stand.hectares - (0.0 if self.is_out_of_reach else self.stand.hectares_in_reach)

    @property
    def sure_to_stay(self) -> Array:
        return self.fixed.sure_to_stay(self.target.is_reached)

    @cached_property
    def relief(self) -> Array:
        """For each crop tree with a neighbour within 6 m, the share of its competition that the cut takes away."""
        counted = self.of_counted_trees
        return measure_relief(counted.stand, counted.crop, counted.keep)

    @property
    def kept_share(self) -> float:
        return self.check.kept_share

    @property
    def close_pairs(self) -> int:
        return self.check.close_pairs

    @property
    def feasible(self) -> bool:
        return self.check.feasible

    @property
    def of_counted_trees(self) -> Outcome:
        """The outcome that the figures rest on, which leaves out any trees that are set aside."""
        return self

    @cached_property
    def before(self) -> Figures:
        return measure_trees(
            self.of_counted_trees.stand, np.ones(len(self.of_counted_trees.stand), bool), standing=True
        )

    @cached_property
    def cut(self) -> Figures:
        counted = self.of_counted_trees
        return measure_cut(counted.stand, ~counted.keep, counted.keep)

    @cached_property
    def after(self) -> Figures:
        return measure_left(self.of_counted_trees.stand, self.of_counted_trees.keep)
