"""A stand's marking as the checks see it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import cKDTree

from ..basics.arrays import Array
from ..geometry.neighbours import build_spatial_index
from ..mensuration.stand_targets import Target
from ..model.prescription import Prescription, SpeciesWish
from ..model.reasons import Reason
from ..model.rules import Fixed
from ..model.stand import Stand
from ..solvers.method import MarkingMethod
from ..survey.undergrowth import find_undergrowth_threshold


@dataclass(frozen=True, eq=False)
class Cut:
    """The trees that count, what was asked, and which of them stay. It caches what several checks need."""

    stand: Stand
    prescription: Prescription
    target: Target
    method: MarkingMethod
    fixed: Fixed
    keep: Array
    off_target: float  # the share by which more stays than was asked, beyond what whole trees explain
    given: bool  # somebody else made the marking, so no setting caused it or can repair it

    @cached_property
    def felled(self) -> Array:
        return ~self.keep

    @cached_property
    def in_reach(self) -> Array:
        return ~self.fixed.out_of_reach

    @cached_property
    def share(self) -> float:
        """The share of the basal area that is cut."""
        return self.measure_share_cut(np.ones(len(self.stand), bool))

    def measure_share_cut(self, trees: Array) -> float:
        """The share of these trees' basal area that is cut, of those within reach; 0 for no trees."""
        trees = trees & self.in_reach
        basal_area = self.stand.basal_area[trees]
        return float(basal_area[self.felled[trees]].sum() / basal_area.sum()) if len(basal_area) else 0.0

    @cached_property
    def ordered(self) -> Array:
        """A mask of the trees that the user named to be cut, by a pin or an always-cut rule."""
        ordered: Array = self.fixed.cut & self.felled
        ordered[ordered] = self.fixed.reason[ordered] != Reason.TRAIL.value
        return ordered

    @cached_property
    def wishes(self) -> Array:
        """The wish for each species, in the order of `Stand.species_codes`."""
        return self.prescription.wishes_for(np.array(self.stand.species_codes[0], object))

    @property
    def to_remove_first(self) -> Array:
        return (self.wishes == SpeciesWish.REMOVE_FIRST)[self.stand.species_codes[1]]

    @cached_property
    def saplings_below(self) -> int:
        """The diameter in cm under which the stems look like undergrowth, or 0."""
        return find_undergrowth_threshold(self.stand)

    @cached_property
    def above_saplings(self) -> Array:
        return np.round(100 * self.stand.diameter, 6) >= self.saplings_below

    @cached_property
    def kept_index(self) -> cKDTree:
        return build_spatial_index(self.stand.xy[self.keep])
