"""What the search minimises: ½·zᵀWz + bᵀz, where z is 1 for a kept tree.

W has terms for near pairs, and A·Aᵀ without its diagonal, where A holds the load of each tree on each window.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from ...basics.arrays import Array, Sparse
from ...basics.threads import split_rows
from ...geometry.neighbours import find_entry_rows, make_sparsity_pattern


@dataclass(frozen=True)
class Quotas:
    """Sums over the kept trees that the search steers with prices. The first is the basal area."""

    amounts: Array  # trees × quotas
    targets: Array
    start_prices: Array
    price_limits: Array  # a low limit makes a quota a soft wish


@dataclass(frozen=True)
class Pairs:
    """The entries of a symmetric matrix, each pair once."""

    first: Array
    second: Array
    value: Array

    @classmethod
    def of(cls, matrix: Sparse) -> Pairs:
        rows = find_entry_rows(matrix)
        upper = np.flatnonzero(rows < matrix.indices)
        return cls(rows[upper], matrix.indices[upper], matrix.data[upper])


@dataclass(frozen=True, eq=False)
class Energy:
    """The cost of a marking, as terms for single trees and for pairs, with the quotas to meet. Lower is better."""

    pairs: Sparse  # the near terms of W
    windows: Sparse  # A
    single: Array  # b
    quotas: Quotas
    heat: Array  # the temperature at which each tree is undecided
    links: Sparse  # trees so tightly coupled that crossover must not part them
    barrier: Sparse  # the penalty on close pairs, per unit of basal area price; empty where they are allowed
    barred: Array  # trees that cannot stay
    top_merit: float = 0.0  # the most that a wish adds to the price of a tree

    @cached_property
    def own(self) -> Array:
        return compute_own_load(self.windows)

    @cached_property
    def pairs_once(self) -> Pairs:
        return Pairs.of(self.pairs)

    @cached_property
    def links_once(self) -> Pairs:
        return Pairs.of(self.links)

    @cached_property
    def close_pair_terms(self) -> Sparse:
        """The entries of W for the pairs that have a barrier."""
        close, ones = Pairs.of(self.barrier), np.ones(self.windows.shape[1], np.float32)
        shared = [
            self.windows[close.first[run]].multiply(self.windows[close.second[run]]) @ ones
            for run in split_rows(len(close.first), 100_000)
        ]
        upper = sparse.csr_matrix((np.concatenate(shared), (close.first, close.second)), self.pairs.shape)
        return upper + upper.T + make_sparsity_pattern(self.barrier).multiply(self.pairs)

    def with_change_cost(self, previous: Array, cost: Array | float) -> Energy:
        """The same energy, with `cost` added for each tree that differs from the marking `previous`."""
        return replace(self, single=(self.single + np.where(previous, -cost, cost)).astype(np.float32))

    def price_trees(self, prices: Array) -> Array:
        """Returns each tree's own cost of staying, with the quotas charged at `prices`."""
        return self.single + np.einsum("ij,j->i", self.quotas.amounts, prices.astype(np.float32))

    def field(self, keep: Array, prices: Array) -> Array:
        """What keeping each tree adds, given the others. `keep` is trees × markings."""
        return self._sum_pair_terms(keep) + self.price_trees(prices)[:, None]

    def unpriced(self, keep: Array) -> Array:
        """The energy of each marking."""
        halves = self._sum_pair_terms(keep) / 2 + self.single[:, None]
        return np.einsum("ij->j", halves * keep, dtype=float)

    def evaluate(self, keep: Array, prices: Array) -> Array:
        """Returns the energy of each marking, with its excess over the quotas charged at `prices`."""
        return self.unpriced(keep) + self.excess(keep) @ prices

    def excess(self, keep: Array) -> Array:
        """Returns by how much each marking is over each quota, as markings × quotas."""
        return (
            np.array([np.einsum("i,iq->q", each, self._amounts) for each in keep.T.astype(float)]) - self.quotas.targets
        )

    @cached_property
    def _amounts(self) -> Array:
        return self.quotas.amounts.astype(float, order="F")

    def _sum_pair_terms(self, keep: Array) -> Array:
        state = keep.astype(np.float32)
        field = self.pairs @ state
        field += self.windows @ (self.windows.T @ state)
        state *= self.own[:, None]
        field -= state
        return field


def compute_own_load(windows: Sparse) -> Array:
    """The diagonal of A·Aᵀ."""
    squares = sparse.csr_matrix((windows.data**2, windows.indices, windows.indptr), windows.shape)
    return squares @ np.ones(windows.shape[1], np.float32)
