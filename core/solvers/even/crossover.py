"""Crossover that follows the map.

Where two parents differ, the differences fall into small patches. The child takes each patch from the parent
that does it better. Trees too close to each other always share a patch, so sound parents have a sound child.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ...basics.arrays import Array, Sparse
from ...geometry.neighbours import find_entry_rows, label_components
from .energy import Energy, Pairs, compute_own_load

# Tuned constants: docs/tuning.md says where they come from and how to tune them again.
_ROUNDS = 3  # the most rounds of choosing patches for one child
MAX_COUPLES = 8  # that are crossed in one call, as each takes one bit of a byte


@dataclass(frozen=True)
class Patches:
    """The trees on which parents differ from their mates, in linked groups that a child inherits whole."""

    trees: Array  # where a couple differs
    couple: Array  # which one does
    patch: Array  # of each such tree
    sign: Array  # +1 where the mate keeps it, −1 where the mate cuts it
    change: Array  # of energy, if one patch alone is taken from the mate
    coupling: Pairs  # added by near trees when two patches are taken together
    loads: Sparse  # patches × each couple's windows; the product of two rows is added as well

    def taken(self, parents: Array, chosen: Array) -> Array:
        """Returns a copy of `parents` with the patches whose indexes are `chosen` taken from the mates."""
        children, taken = parents.copy(), np.bincount(chosen, minlength=len(self.change))[self.patch] > 0
        children[self.trees[taken], self.couple[taken]] ^= True
        return children


def find_patches(energy: Energy, links: Pairs, parents: Array, mates: Array, prices: Array) -> Patches:
    """Groups the trees on which each couple differs by their `links`. The markings are trees × couples."""
    differ, couples = parents != mates, parents.shape[1]
    entries = np.flatnonzero(differ)
    trees, couple = np.divmod(entries, couples)
    place = np.zeros(differ.size, np.int32)
    place[entries] = np.arange(len(entries))
    bits = np.bincount(trees, 128 >> couple, len(differ)).astype(np.uint8)

    def differing(pairs: Pairs) -> Pairs:
        both = bits.take(pairs.first) & bits.take(pairs.second)
        some = np.flatnonzero(both > 0)
        found = np.flatnonzero(np.unpackbits(both[some]).view(bool))
        pair, couple = some[found >> 3], found & 7
        first, second = (place[ends[pair] * couples + couple] for ends in (pairs.first, pairs.second))
        return Pairs(first, second, pairs.value[pair])

    linked, near = differing(links), differing(energy.pairs_once)
    patch = label_components(len(trees), linked.first, linked.second)
    count = int(patch.max(initial=-1)) + 1
    sign = np.where(mates[trees, couple], np.float32(1), np.float32(-1))
    first, second, value = patch[near.first], patch[near.second], near.value * sign[near.first] * sign[near.second]
    inside = first == second
    loads = sparse.csr_matrix((sign, (patch, trees)), (count, len(differ))) @ energy.windows
    couple_of, windows = np.zeros(count, np.int32), energy.windows.shape[1]
    couple_of[patch] = couple
    columns = loads.indices + np.repeat(couple_of * windows, np.diff(loads.indptr))
    loads = sparse.csr_matrix((loads.data, columns, loads.indptr), (count, couples * windows))
    alone = sign * energy.field(parents, prices)[trees, couple] - energy.own[trees] / 2
    change = np.bincount(patch, alone, count) + np.bincount(first, value * inside, count) + compute_own_load(loads) / 2
    return Patches(trees, couple, patch, sign, change, Pairs(first[~inside], second[~inside], value[~inside]), loads)


def cross_markings(energy: Energy, parents: Array, mates: Array, prices: Array) -> Array:
    """Returns `parents` with the patches of their mates that lower the priced energy. All are trees × couples."""
    if np.array_equal(parents, mates):
        return parents
    patches = find_patches(energy, energy.links_once, parents, mates, prices)
    near, loads, count = patches.coupling, patches.loads, len(patches.change)
    chosen, change, own = np.zeros(count, bool), patches.change.copy(), compute_own_load(loads)
    for _ in range(_ROUNDS):
        way = np.where(chosen, np.float32(-1), np.float32(1))
        better = np.flatnonzero(way * change < -1e-5)
        if len(better) == 0:
            break
        moved = np.zeros(count, np.float32)
        sure = better[(way * change)[better] + _bound_coupling_cost(patches, better, way, way * change) < 0]
        moved[sure], chosen[sure] = way[sure], ~chosen[sure]
        change += loads @ (loads.T @ moved) - own * moved
        change += np.bincount(near.first, near.value * moved[near.second], count)
        change += np.bincount(near.second, near.value * moved[near.first], count)
    return patches.taken(parents, np.flatnonzero(chosen))


def _bound_coupling_cost(patches: Patches, better: Array, way: Array, gain: Array) -> Array:
    """Bounds the extra cost of moving each of the patches `better` together with any that gain more."""
    loads, near = patches.loads[better], patches.coupling
    shared = loads @ loads.T
    first, second = better[find_entry_rows(shared)], better[shared.indices]
    once, moving = first < second, np.zeros(len(way), bool)
    moving[better] = True
    both = moving[near.first] & moving[near.second]
    first, second = np.append(first[once], near.first[both]), np.append(second[once], near.second[both])
    cost = np.maximum(np.append(shared.data[once], near.value[both]) * way[first] * way[second], 0)
    return np.bincount(np.where(gain[first] > gain[second], first, second), cost, len(way))[better]
