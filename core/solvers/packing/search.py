"""Searches for the best packing with ever slower methods, until its bounds are close enough for the caller."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Callable

import numpy as np
from scipy.sparse.csgraph import connected_components

from ...basics.arrays import Array, Sparse
from ...basics.monitor import Monitor
from ...geometry.neighbours import build_spatial_index
from .cliques import Relaxation, can_cover, compute_cell_bound, cover_with_cliques
from .exact import MAX_DOUBTFUL, has_milp, solve_heaviest_packing
from .greedy import pack_greedily_among, pack_with_swaps

_RELAXATION_STEPS = (60, 140, 400)
_MAX_RELAXATION_WORK = 600_000_000
_BATCH = 600  # trees in one integer programme, unless one component has more
_MAX_COMPONENT = 6000
_EXACT = 1e-9
_MAX_PRODUCT_WORK = 20_000_000


@dataclass(frozen=True)
class Packing:
    """A mask of trees with no close pair, their stock, and an upper bound on that of any such set."""

    keep: Array
    stock: float
    bound: float  # no packing has more

    @property
    def proven(self) -> bool:
        return self.bound <= self.stock * (1 + _EXACT)


def search_packing(
    xy: Array,
    stock: Array,
    close: Sparse,
    spacing: float,
    monitor: Monitor,
    enough: Callable[[Packing], bool] = lambda _: False,
    go_on: Callable[[int], bool] = lambda _: False,
) -> Packing:
    """Searches for the packing with the most stock, until it is proven, is `enough`, or no method is left.

    `go_on` is told how many integer programmes were solved so far, and says whether another may be.
    """
    keep = pack_with_swaps(close, stock, stock / (stock + close @ stock), monitor)
    best = Packing(keep, float(stock[keep].sum()), compute_cell_bound(xy, stock, spacing))
    if best.proven or enough(best):
        return best
    kept, undecided, close = reduce_packing_problem(close, stock, monitor)
    sure = float(stock[kept].sum())
    for rest, bound in _PackingSearch(xy[undecided], stock[undecided], close, monitor).narrow(go_on):
        kept[undecided] = rest
        if stock[kept].sum() > best.stock:
            keep = kept.copy()
        found = float(stock[keep].sum())
        best = Packing(keep, found, max(min(best.bound, sure + bound), found))
        if best.proven or enough(best):
            break
    return best


class _PackingSearch:
    def __init__(self, xy: Array, stock: Array, close: Sparse, monitor: Monitor) -> None:
        self._xy, self._stock, self._close, self._monitor = xy, stock, close, monitor
        self._count, self._component = connected_components(close, directed=False)
        self._keep = np.zeros(len(stock), bool)
        self._bound = self._sum_by_component(stock)

    def narrow(self, go_on: Callable[[int], bool]) -> Iterator[tuple[Array, float]]:
        """Yields the best packing and bound so far, after each step."""
        stock, close, monitor = self._stock, self._close, self._monitor
        self._offer(pack_with_swaps(close, stock, stock / (stock + close @ stock), monitor))
        yield self._keep, self._bound.sum()
        if close.nnz == 0 or not can_cover(close):
            return
        cliques = cover_with_cliques(close, self._xy, monitor)
        relaxation = Relaxation(cliques, stock)
        for steps in _RELAXATION_STEPS:
            relaxation.advance(min(steps, _MAX_RELAXATION_WORK // cliques.nnz), monitor)
            self._bound = np.minimum(self._bound, self._sum_by_component(relaxation.compute_tree_bounds()))
            self._offer(pack_with_swaps(close, stock, relaxation.degree + 0.01 * stock / stock.max(), monitor))
            yield self._keep, self._bound.sum()
        if go_on(0) and has_milp():
            margin = self._sum_by_component(relaxation.compute_tree_bounds() - stock * self._keep)
            hopeful = self._keep | (relaxation.compute_surplus() + margin[self._component] >= 0)
            doubtful = np.abs(relaxation.degree - 0.5) < 0.4
            for done, _ in enumerate(self._solve_exactly(cliques.tocsc(), hopeful, doubtful), 1):
                yield self._keep, self._bound.sum()
                if not go_on(done):
                    return

    def _sum_by_component(self, values: Array) -> Array:
        return np.bincount(self._component, values, self._count).astype(float)

    def _offer(self, keep: Array) -> None:
        better = self._sum_by_component(self._stock * keep) > self._sum_by_component(self._stock * self._keep)
        self._keep = np.where(better[self._component], keep, self._keep)

    def _solve_exactly(self, cliques: Sparse, hopeful: Array, doubtful: Array) -> Iterator[None]:
        """Solves the easy components whole, and improves the others part by part. Yields after each programme."""
        resisting = []
        for trees in self._group_batches(hopeful, doubtful):
            is_easy = len(trees) <= _MAX_COMPONENT and doubtful[trees].sum() <= MAX_DOUBTFUL
            if not (is_easy and self._solve_batch(cliques, trees)):
                resisting.append(trees)
            if is_easy:
                yield None
        for trees in resisting:
            for window in self._cover_with_windows(trees):
                self._improve_window(cliques, window)
                yield None

    def _group_batches(self, hopeful: Array, doubtful: Array) -> list[Array]:
        """Whole components that are not yet proven, the small ones together."""
        open_gap = self._bound > self._sum_by_component(self._stock * self._keep) * (1 + _EXACT)
        sizes = (
            np.maximum(self._sum_by_component(hopeful) / _BATCH, self._sum_by_component(doubtful) / (MAX_DOUBTFUL / 2))
            * open_gap
        )
        by_size = np.argsort(sizes, kind="stable")
        batch = np.empty(self._count, int)
        batch[by_size] = np.cumsum(sizes[by_size])
        trees = np.flatnonzero(hopeful & open_gap[self._component])
        trees = trees[np.argsort(batch[self._component[trees]], kind="stable")]
        return np.split(trees, np.flatnonzero(np.diff(batch[self._component[trees]])) + 1) if len(trees) else []

    def _solve_batch(self, cliques: Sparse, trees: Array) -> bool:
        bound = self._improve(cliques, trees, trees)
        components = np.unique(self._component[trees])
        found = self._sum_by_component(self._stock * self._keep)[components]
        # Of a bound on several components, each can claim only what the others have not already shown.
        self._bound[components] = np.minimum(self._bound[components], found + max(bound - found.sum(), 0))
        return bool(bound <= found.sum() * (1 + _EXACT))

    def _cover_with_windows(self, trees: Array) -> Iterator[Array]:
        """Overlapping compact parts of a component that is too hard as a whole."""
        if len(trees) > MAX_DOUBTFUL:
            index, visits = build_spatial_index(self._xy[trees]), np.zeros(len(trees), bool)
            while not visits.all():
                window = index.query(index.data[visits.argmin()], MAX_DOUBTFUL)[1]
                visits[visits.argmin()] = visits[window[: MAX_DOUBTFUL // 3]] = True
                yield trees[window]

    def _improve_window(self, cliques: Sparse, window: Array) -> None:
        around = self._keep.copy()
        around[window] = False
        self._improve(cliques, window, window[self._close[window] @ around.astype(np.float32) == 0])

    def _improve(self, cliques: Sparse, replaced: Array, trees: Array) -> float:
        self._monitor.check()
        if len(trees) == 0:
            return 0.0
        rows = cliques[:, trees].tocsr()
        keep, bound = solve_heaviest_packing(rows[np.diff(rows.indptr) > 0], self._stock[trees])
        if keep is not None and self._stock[trees][keep].sum() > self._stock[replaced][self._keep[replaced]].sum():
            self._keep[replaced] = False
            self._keep[trees] = keep
        return bound


def reduce_packing_problem(close: Sparse, stock: Array, monitor: Monitor) -> tuple[Array, Array, Sparse]:
    """Decides the trees that need no search, without losing the optimum.

    Returns a mask of the trees to keep, the indexes of the undecided, and the close pairs among those.
    """
    kept, undecided = np.zeros(len(stock), bool), np.arange(len(stock))
    while len(undecided):
        monitor.check()
        weight = stock[undecided]
        # A tree that outweighs all its rivals together stays.
        outweighing, heavy = np.flatnonzero(weight >= close @ weight), np.zeros(len(weight), bool)
        heavy[pack_greedily_among(close, outweighing, weight[outweighing])] = True
        kept[undecided[heavy]] = True
        decided = heavy | (close @ heavy.astype(np.float32) > 0)
        if decided.mean() < 0.1:
            left = np.flatnonzero(~decided)
            decided[left] = _mask_dominated_trees(close[left][:, left], weight[left])
        undecided, close = undecided[~decided], close[~decided][:, ~decided]
        if decided.mean() < 0.01:
            break
    return kept, undecided, close


def _mask_dominated_trees(close: Sparse, weight: Array) -> Array:
    """A tree can go when a rival is at least as heavy and has no rival that this tree lacks."""
    outdone, degree = np.zeros(len(weight), bool), np.diff(close.indptr)
    if close.nnz and np.square(degree, dtype=float).sum() <= _MAX_PRODUCT_WORK:
        rank = np.argsort(np.lexsort((degree, -weight)))
        shared = ((close @ close).multiply(close) + close).tocoo()
        outdone[shared.col[(shared.data == degree[shared.row]) & (rank[shared.row] < rank[shared.col])]] = True
    return outdone
