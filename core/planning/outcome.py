"""The facts of a marking, from which the verdict is written."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..basics.arrays import Array
from ..mensuration.competition import relief
from ..mensuration.figures import Figures, figures_of
from ..model.prescription import Prescription
from ..model.rules import Fixed
from ..model.stand import Stand
from .check import Check
from .limits import SpacingLimits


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
    def crop(self) -> Array:
        """A mask of the crop trees."""
        return self.fixed.crop

    @cached_property
    def relief(self) -> Array:
        """For each crop tree with a neighbour within 6 m, the share of its competition that the cut takes away."""
        return relief(self.stand, self.crop, self.keep)

    @property
    def kept_share(self) -> float:
        return self.check.kept_share

    @property
    def close_pairs(self) -> int:
        return self.check.close_pairs

    @property
    def feasible(self) -> bool:
        return self.check.feasible

    @cached_property
    def before(self) -> Figures:
        return figures_of(self.stand, np.ones(len(self.stand), bool))

    @cached_property
    def cut(self) -> Figures:
        return figures_of(self.stand, ~self.keep)

    @cached_property
    def after(self) -> Figures:
        return figures_of(self.stand, self.keep)
