"""The least basal area that each species should keep."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from ..basics.arrays import Array, Sparse
from ..model.prescription import MinorSpecies, Prescription, SpeciesWish
from ..model.stand import Stand

# Floors are given as parts of the share of its basal area that the whole stand keeps.
LAST_TREE = 1e-9  # any one tree is more than this
FAIR_PART = 0.5
FAVOURED_PART = 1.0
_NEAR_FLOOR = 1.3  # a species that keeps less than this many floors may owe its trees to them


@dataclass(frozen=True, eq=False)
class Floors:
    """The species of one stand, in basal area whatever the target counts."""

    species: Array  # of each free tree, as a place in the last three
    area: Array  # of each free tree
    before: Array  # of each species in the whole stand
    fixed: Array  # and of its trees that stay whatever the solver does
    part: Array  # the floor of each species; 0 where it has none

    @classmethod
    def of(cls, stand: Stand, prescription: Prescription, order: Array, free: Array, kept: Array) -> Floors | None:
        """Takes the indexes of all the trees, the free and the fixed to stay. Returns None where no floor applies."""
        names, species = stand.species_codes
        if prescription.minor_species != MinorSpecies.SPARE or len(names) < 2:
            return None
        area, wish = np.round(stand.basal_area * 2**32) / 2**32, prescription.wishes_for(np.array(names, object))
        part = np.where((wish == SpeciesWish.FAVOUR) & (wish < SpeciesWish.FAVOUR).any(), FAVOURED_PART, FAIR_PART)
        has_floor = np.array([bool(name) for name in names]) & (wish != SpeciesWish.REMOVE_FIRST)
        has_floor &= np.isin(np.arange(len(names)), species[free])
        before, fixed = (np.bincount(species[trees], area[trees], len(names)) for trees in (order, kept))
        return cls(species[free], area[free], before, fixed, np.where(has_floor, part, 0))

    def kept(self, keep: Array) -> Array:
        """The basal area that each species keeps."""
        return self.fixed + np.bincount(self.species, self.area * keep, len(self.before))

    def compute_even_shares(self, keep: Array) -> Array:
        """What each species would keep if all were cut alike."""
        return self.before * max(self.kept(keep).sum() / self.before.sum(), LAST_TREE)

    def short(self, keep: Array, most: float = FAVOURED_PART) -> Array:
        """A mask of the species that are under their floors, with no floor taken as higher than `most`."""
        return self.kept(keep) < np.minimum(self.part, most) * self.compute_even_shares(keep)

    def find_trees_at_stake(self, share: float, threatened: Array) -> Array:
        """The thickest free trees, enough for its floor, of each species that is short without the `threatened`."""
        least, trees = np.minimum(self.part, FAIR_PART) * share * self.before, [np.empty(0, int)]
        for species in np.flatnonzero(self.kept(~threatened) < least):
            trees.append(self.thickest(self.species == species, least[species] - self.fixed[species]))
        return np.concatenate(trees)

    def mask_floor_trees(self, keep: Array) -> Array:
        """A mask of the kept trees that hold their species at its floor."""
        least, held = self.part * self.compute_even_shares(keep), np.zeros(len(keep), bool)
        for species in np.flatnonzero(self.kept(keep) < _NEAR_FLOOR * least):
            held[self.thickest(keep & (self.species == species), least[species] - self.fixed[species])] = True
        # Any tree of a species may be its last.
        alone = (np.bincount(self.species, keep, len(least)) == 1) & (self.fixed == 0) & (self.part > 0)
        held |= keep & alone[self.species]
        return held

    def thickest(self, among: Array, wanted: float) -> Array:
        """As `take_enough`, for the trees in a mask, the thickest first."""
        trees = np.flatnonzero(among)
        return self.take_enough(trees[np.argsort(-self.area[trees], kind="stable")], wanted)

    def take_enough(self, trees: Array, wanted: float) -> Array:
        """The first of these trees that together have the `wanted` basal area, or all."""
        return trees[np.cumsum(self.area[trees]) - self.area[trees] < wanted]

    def take_enough_of_each(self, trees: Array, wanted: Array) -> Array:
        """A mask of what `take_enough` takes of every species. The trees of one species must follow each other."""
        species, before = self.species[trees], np.cumsum(self.area[trees]) - self.area[trees]
        at_first = np.maximum.accumulate(np.where(np.diff(species, prepend=-1) != 0, before, 0))
        taken = np.zeros(len(self.area), bool)
        taken[trees] = before - at_first < wanted[species]
        return taken

    @cached_property
    def _by_species(self) -> Sparse:
        """The basal areas, as species × free trees."""
        trees = np.arange(len(self.area))
        return sparse.csr_matrix((self.area, (self.species, trees)), (len(self.before), len(trees)))

    def lacking(self, markings: Array, most: float) -> Array:
        """For each of trees × markings, the parts of their floors that the species lack, summed. See `short`."""
        kept, bound = self._by_species @ markings.astype(float) + self.fixed[:, None], self.part > 0
        share = np.maximum(kept.sum(axis=0) / self.before.sum(), LAST_TREE)
        floors = np.outer((np.minimum(self.part, most) * self.before)[bound], share)
        return np.maximum(1 - kept[bound] / floors, 0).sum(axis=0)
