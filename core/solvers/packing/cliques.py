"""Groups of trees that are all too close to each other, so that one at most can stay, and the bound they give."""

from __future__ import annotations

import math

import numpy as np
from scipy import sparse

from ...basics.array_cache import cache_by_content
from ...basics.arrays import Array, Sparse
from ...basics.monitor import Monitor
from ...geometry.neighbours import EPSILON, find_entry_rows, make_sparsity_pattern

_MAX_ROUNDS = 24
_MAX_GROWTH_WORK = 300_000_000


@cache_by_content
def compute_cell_bound(xy: Array, stock: Array, spacing: float) -> float:
    """Returns an upper bound on the stock of any packing. It is loose, but needs no list of pairs.

    A square whose diagonal is under δ holds at most one kept tree.
    """
    if spacing <= 3 * EPSILON or len(xy) == 0:
        return float(stock.sum())
    column, row = np.floor(xy.T / ((spacing - 2 * EPSILON) / math.sqrt(2)))
    order = np.argsort(column + 1j * row)
    firsts = np.flatnonzero(np.append(True, (np.diff(column[order]) != 0) | (np.diff(row[order]) != 0)))
    return float(np.maximum.reduceat(stock[order], firsts).sum())


def can_cover(close: Sparse) -> bool:
    """Tells whether the close pairs are few enough for `cover_with_cliques` to be affordable."""
    return bool(np.square(np.diff(close.indptr), dtype=float).sum() <= _MAX_GROWTH_WORK)


def cover_with_cliques(close: Sparse, xy: Array, monitor: Monitor) -> Sparse:
    """Cliques × trees, such that each close pair is in some clique."""
    found, uncovered = [], sparse.triu(close, format="csr")
    for _ in range(_MAX_ROUNDS):
        first = np.flatnonzero(np.diff(uncovered.indptr))
        if len(first) == 0:
            break
        cliques = _grow_cliques(close, xy, first, uncovered.indices[uncovered.indptr[first]], monitor)
        found.append(cliques)
        uncovered = (uncovered - uncovered.multiply(make_sparsity_pattern((cliques.T @ cliques).tocsr()))).tocsr()
        uncovered.eliminate_zeros()
    cliques = sparse.vstack([*found, convert_pairs_to_rows(uncovered)], format="csr")
    fingerprint = cliques @ np.random.default_rng(0).random((close.shape[0], 2))
    return cliques[np.sort(np.unique(fingerprint[:, 0] + 1j * fingerprint[:, 1], return_index=True)[1])]


def convert_pairs_to_rows(upper: Sparse) -> Sparse:
    """Turns an upper triangular matrix of pairs into a matrix of pairs × trees."""
    members = np.column_stack([find_entry_rows(upper), upper.indices]).ravel()
    return sparse.csr_matrix(
        (np.ones(len(members), np.float32), members, np.arange(0, len(members) + 1, 2)), (upper.nnz, upper.shape[0])
    )


def _grow_cliques(close: Sparse, xy: Array, first: Array, second: Array, monitor: Monitor) -> Sparse:
    """Grows each pair into a maximal clique, from its midpoint outward."""
    growing = np.arange(len(first))
    rows, members = [growing, growing], [first, second]
    candidates = close[first].multiply(close[second]).tocsr()
    offset = xy[candidates.indices] - ((xy[first] + xy[second]) / 2)[find_entry_rows(candidates)]
    candidates.data = 1 / (1 + np.hypot(*offset.T))
    while candidates.nnz:
        monitor.check()
        alive = np.flatnonzero(np.diff(candidates.indptr))
        growing, candidates = growing[alive], candidates[alive]
        row = find_entry_rows(candidates)
        best = np.flatnonzero(candidates.data == np.maximum.reduceat(candidates.data, candidates.indptr[:-1])[row])
        chosen = candidates.indices[best[np.unique(row[best], return_index=True)[1]]]
        rows.append(growing)
        members.append(chosen)
        candidates = candidates.multiply(close[chosen]).tocsr()
    entries = (np.concatenate(rows), np.concatenate(members))
    return sparse.csr_matrix((np.ones(len(entries[0]), np.float32), entries), (len(first), close.shape[0]))


class Relaxation:
    """The linear programme over the cliques, by the primal-dual hybrid gradient method.

    It can stop at any step with a valid bound, and needs no `milp`.
    """

    def __init__(self, cliques: Sparse, stock: Array) -> None:
        self._cliques, self._members = cliques.astype(float), cliques.T.tocsr().astype(float)
        self._stock, self._unit = stock, 4 * stock.mean()
        self._tree_step = 1 / np.maximum(np.diff(self._members.indptr), 1)
        self._clique_step = 1 / np.diff(cliques.indptr)
        self._dual = np.zeros(cliques.shape[0])
        self.degree = np.zeros(len(stock))  # of keeping, from 0 to 1

    def advance(self, steps: int, monitor: Monitor) -> None:
        worth = self._stock / self._unit
        for _ in range(steps):
            monitor.check()
            moved = np.clip(self.degree + self._tree_step * (worth - self._members @ self._dual), 0, 1)
            self._dual = np.maximum(self._dual + self._clique_step * (self._cliques @ (2 * moved - self.degree) - 1), 0)
            self.degree = moved

    def compute_surplus(self) -> Array:
        """Each tree's stock less the dual prices of its cliques. If negative, keeping it lowers the bound by that."""
        return self._stock - self._unit * (self._members @ self._dual)

    def compute_tree_bounds(self) -> Array:
        """Returns a value for each tree. Their sum over a connected component bounds that component's packings."""
        return self._unit * (self._members @ (self._dual * self._clique_step)) + np.maximum(self.compute_surplus(), 0)
