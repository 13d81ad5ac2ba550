"""What the search minimises: ½·zᵀWz + bᵀz, where z is 1 for a kept tree."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from ...basics.arrays import Array, Sparse
from ..problem import BLOCKS


@dataclass(frozen=True)
class Quotas:
    """Sums over the kept trees that the search steers with prices. The first is the basal area."""

    amounts: Array  # trees × quotas
    targets: Array
    start_prices: Array
    price_limits: Array  # a low limit makes a quota a soft wish


@dataclass(frozen=True, eq=False)
class Energy:
    """The cost of a marking, as terms for single trees and for pairs, with the quotas to meet. Lower is better."""

    pairs: Sparse  # W
    single: Array  # b
    quotas: Quotas
    heat: Array  # the temperature at which each tree is undecided
    links: Sparse  # trees so tightly coupled that crossover must not part them
    barrier: Sparse  # the penalty on close pairs, per unit of basal area price; empty where they are allowed
    barred: Array  # trees that cannot stay
    top_merit: float = 0.0  # the most that a wish adds to the price of a tree

    @cached_property
    def blocks(self) -> list[tuple[slice, Sparse, Sparse]]:
        """The runs of trees that are updated together, each with its rows of `pairs` and `barrier`."""
        count = len(self.single)
        edges = np.cumsum([0] + [len(range(block, count, BLOCKS)) for block in range(BLOCKS)])
        runs = [slice(start, stop) for start, stop in zip(edges, edges[1:]) if stop > start]
        return [(run, _rows(self.pairs, run), _rows(self.barrier, run)) for run in runs]

    def anchored(self, previous: Array, cost: Array | float) -> Energy:
        """The same energy, with `cost` added for each tree that differs from the marking `previous`."""
        return replace(self, single=(self.single + np.where(previous, -cost, cost)).astype(np.float32))

    def priced(self, prices: Array) -> Array:
        """Returns each tree's own cost of staying, with the quotas charged at `prices`."""
        cost: Array = self.single + np.einsum("ij,j->i", self.quotas.amounts, prices.astype(np.float32))
        return cost

    def field(self, keep: Array, prices: Array) -> Array:
        """What keeping each tree adds, given the others. `keep` is trees × markings."""
        field: Array = self.pairs @ keep.astype(np.float32) + self.priced(prices)[:, None]
        return field

    def unpriced(self, keep: Array) -> Array:
        """The energy of each marking."""
        halves = self.pairs @ keep.astype(np.float32) / 2 + self.single[:, None]
        energy: Array = (halves * keep).sum(axis=0, dtype=float)
        return energy

    def excess(self, keep: Array) -> Array:
        """Returns by how much each marking is over each quota, as markings × quotas."""
        excess: Array = np.einsum("ip,iq->pq", keep, self.quotas.amounts, dtype=float) - self.quotas.targets
        return excess


def _rows(matrix: Sparse, run: slice) -> Sparse:
    """Rows that share the matrix's memory; slicing, and the constructor too, would copy them."""
    first, last = matrix.indptr[run.start], matrix.indptr[run.stop]
    view = sparse.csr_matrix((run.stop - run.start, matrix.shape[1]), dtype=matrix.dtype)
    view.data, view.indices = matrix.data[first:last], matrix.indices[first:last]
    view.indptr = matrix.indptr[run.start : run.stop + 1] - first
    return view
