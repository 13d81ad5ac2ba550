"""Crossover that follows the map.

Where two parents differ, the differences fall into small patches. The child takes each patch from the parent
that does it better. Trees too close to each other always share a patch, so sound parents have a sound child.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ...basics.arrays import Array, Sparse
from ...geometry.neighbours import first_among_linked
from .energy import Energy

# Tuned constants: docs/tuning.md says where they come from and how to tune them again.
_ROUNDS = 6  # the most rounds of choosing patches for one child


@dataclass(frozen=True)
class Patches:
    """The trees on which two parents differ, in linked groups that a child inherits whole."""

    trees: Array  # where the parents differ
    patch: Array  # of each such tree
    sign: Array  # +1 where the mate keeps it, −1 where the mate cuts it
    change: Array  # of energy, if one patch alone is taken from the mate
    coupling: Sparse  # added when two are taken together

    def taken(self, parent: Array, chosen: Array) -> Array:
        """Returns a copy of `parent` with the patches in the mask `chosen` taken from the mate."""
        child = parent.copy()
        child[self.trees[chosen[self.patch]]] ^= True
        return child


def find_patches(energy: Energy, links: Sparse, parent: Array, field: Array, mate: Array) -> Patches:
    """Groups the trees on which the parents differ by their `links`. `field` is the parent's `Energy.field`."""
    trees = np.flatnonzero(parent != mate)
    count, patch = connected_components(links[trees][:, trees], directed=False)
    sign = np.where(mate[trees], 1, -1).astype(np.float32)
    member = sparse.csr_matrix((sign, patch, np.arange(len(trees) + 1)), (len(trees), count))
    coupling = member.T.tocsr() @ (energy.pairs[trees][:, trees] @ member)
    within = coupling.diagonal()
    change = np.bincount(patch, sign * field[trees], count) + within / 2
    return Patches(trees, patch, sign, change, coupling - sparse.diags(within, format="csr"))


def cross(energy: Energy, parent: Array, field: Array, mate: Array) -> Array:
    """Returns `parent` with patches of `mate` that lower its priced energy. `field` is its `Energy.field`."""
    if np.array_equal(parent, mate):
        return parent
    patches = find_patches(energy, energy.links, parent, field, mate)
    chosen = np.zeros(len(patches.change), bool)
    for _ in range(_ROUNDS):
        change = np.where(chosen, -1, 1) * (patches.change + patches.coupling @ chosen)
        better = np.flatnonzero(change < -1e-6)
        if len(better) == 0:
            break
        better = better[np.argsort(change[better], kind="stable")]
        chosen[better[first_among_linked(patches.coupling[better][:, better])]] ^= True
    return patches.taken(parent, chosen)
