"""One stand as a solver sees it: the trees still to decide, and the limits on them."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Callable

import numpy as np
from shapely.geometry.base import BaseGeometry

from ..basics.array_cache import cache_by_content
from ..basics.arrays import Array, Sparse
from ..basics.monitor import Monitor
from ..geometry.neighbours import build_spatial_index, make_sparsity_pattern
from ..model.prescription import Prescription
from .floors import Floors
from .packing.search import Packing, search_packing

BLOCKS = 12  # the local search updates one such part of the trees at a time
_SHARE_SLACK = 0.005
ROUNDING = 1e-7  # of the stand's stock: a share exactly on the band's edge is inside
MAX_PROGRAMMES = 150  # integer programmes in one search for a packing
_QUANTUM = 2.0**-12  # metres


def compute_share_slack(trees: int) -> float:
    """A share this near the target counts as on it: a fixed margin, or one mean tree where that is more."""
    return max(_SHARE_SLACK, 1 / trees)


@dataclass(frozen=True)
class Band:
    """The stock that the free trees should keep."""

    low: float
    target: float
    high: float
    slack: float  # this near the target counts as on it

    def holds(self, stock: float) -> bool:
        return self.low <= stock <= self.high


@dataclass(frozen=True)
class Solution:
    """A solver's answer: a mask of the trees to keep, and the history of the search."""

    keep: Array
    history: Array = field(default_factory=lambda: np.empty((0, 2)))  # best and mean fitness by generation
    stepped: bool = False  # it was reached from an earlier marking, so a seed alone does not repeat it


@dataclass(frozen=True, eq=False)
class TreePreferences:
    """The species and quality data that steer the choice among the free trees."""

    tier: Array  # the SpeciesWish of each free tree
    quality: Array  # its rank from −1 to 1; 0 where unknown
    species: Array  # its species, as a place in the next two
    species_before: Array  # the sum of their sizes in the whole stand
    species_fixed: Array  # and of those that stay whatever the solver does
    heeded: bool  # false where the method ignores all this, and the thinning type
    by_size: bool  # whether the thinning type chooses the trees; if not, the crop trees do


@dataclass(frozen=True, eq=False)
class Competition:
    """What the free trees do to the crop trees, in terms of Hegyi's index."""

    pressure: Sparse  # crop trees × free trees; only rivals in the canopy have any
    whole: Array  # each crop tree's index before the cut
    taken: Array  # the part of it that the fixed cuts take away
    threat: Array  # of each free tree, to the crop tree that it threatens most
    near: Array  # a mask of the free trees within reach of a crop tree, harmless or not


@dataclass(frozen=True, eq=False)
class Problem:
    """A solver's input: the free trees of one stand, and the limits on keeping them.

    Positions are in metres from the stand's lower left corner. `weigh_for_solver` gives each tree's stock and size.
    """

    xy: Array
    stock: Array  # what each tree counts for in the target
    size: Array  # by which trees are compared: basal area, or volume where that is the target
    band: Band
    prescription: Prescription
    shortfall: Sparse  # δ − d between free trees that are too close
    crowding: Array  # δ − d summed over the fixed trees that are too close
    fixed_xy: Array  # trees of this stand that stay whatever the solver does
    fixed_size: Array
    protected: Array  # a mask of those that are no crop trees
    stand_stock: float
    outline: BaseGeometry
    preferences: TreePreferences
    competition: Competition | None = None  # only where the cut is to free crop trees
    floors: Floors | None = None  # only where minor species are spared

    def __len__(self) -> int:
        return len(self.stock)

    @cached_property
    def close(self) -> Sparse:
        """A sparse matrix with 1 for each two free trees that are nearer than δ."""
        return make_sparsity_pattern(self.shortfall)

    def fullest(self, monitor: Monitor) -> Packing:
        """Searches for a packing that reaches the target, or else for one with nearly the most stock.

        It may stop early once the band is proven to be out of reach.
        """
        band = self.band

        def enough(found: Packing) -> bool:
            nearly_best = found.stock >= band.low and found.bound - found.stock < band.slack / 2
            settled = found.stock >= band.target - band.slack or found.bound < band.target - band.slack
            return found.stock >= band.target or found.bound < band.low or (nearly_best and settled)

        return self.find_packing(self.stock, enough, MAX_PROGRAMMES, monitor)

    def find_packing(
        self, worth: Array, enough: Callable[[Packing], bool], programmes: int, monitor: Monitor
    ) -> Packing:
        """Runs `search_packing` on the trees that no fixed one crowds, with at most so many integer programmes."""
        allowed, spacing = np.flatnonzero(self.crowding == 0), self.prescription.min_spacing
        close = self.close if len(allowed) == len(self) else self.close[allowed][:, allowed]
        found = search_packing(
            self.xy[allowed], worth[allowed], close, spacing, monitor, enough, lambda done: done < programmes
        )
        keep = np.zeros(len(self), bool)
        keep[allowed] = found.keep
        return replace(found, keep=keep)

    def mask_floor_trees(self, keep: Array) -> Array:
        """A mask of the kept trees that a minor species needs, which a small change should leave alone."""
        return np.zeros(len(self), bool) if self.floors is None else self.floors.mask_floor_trees(keep)

    def sum_kept_stock(self, keep: Array) -> float:
        return float(self.stock.compress(keep).sum())

    def sum_shortfall(self, keep: Array) -> float:
        """Sums the metres by which kept pairs miss δ (the article's ψ), except pairs of two fixed trees."""
        return float((self.shortfall @ keep.astype(np.float32) / 2 + self.crowding)[keep].sum())

    def is_feasible(self, keep: Array) -> bool:
        return not any(self.faults(keep)[:3])

    def faults(self, keep: Array) -> tuple[float, float, float, float]:
        """Returns the stock under the band, that over it, the shortfall, and the stock off target beyond the slack.

        The gravest comes first, so the better marking has the smaller tuple.
        """
        stock, band = self.sum_kept_stock(keep), self.band
        return (
            max(band.low - stock, 0.0),
            max(stock - band.high, 0.0),
            round(self.sum_shortfall(keep), 7),
            max(abs(stock - band.target) - band.slack, 0.0),
        )


def quantise_positions(xy: Array) -> Array:
    """Positions with their rounding noise removed, which a chaotic search would blow up into another marking."""
    return np.round(xy / _QUANTUM) * _QUANTUM


@cache_by_content
def order_for_solver(xy: Array, stock: Array) -> Array:
    """Returns an order of the trees that does not depend on the order of the input rows.

    It consists of BLOCKS runs, each spread thinly over the whole stand.
    """
    if len(xy) == 0:
        return np.empty(0, int)
    xy = quantise_positions(xy)
    by_value = np.lexsort((stock, xy[:, 1], xy[:, 0]))
    by_place = by_value[build_spatial_index(xy[by_value]).indices]
    return np.concatenate([by_place[block::BLOCKS] for block in range(BLOCKS)])
