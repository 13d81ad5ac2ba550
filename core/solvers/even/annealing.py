"""Local search for a whole population at once: noisy mean-field annealing.

Each tree holds a degree of keeping between 0 and 1. It follows the field of its neighbours, more sharply as
the temperature falls, and ends at 0 or 1.
"""

from __future__ import annotations

from typing import Any, Callable, NamedTuple

import numpy as np
from scipy import sparse

from ...basics.arrays import Array, Sparse
from ...basics.monitor import Monitor
from ...basics.threads import open_thread_map
from ...geometry.neighbours import view_rows
from ..problem import BLOCKS
from .energy import Energy

# Tuned constants: docs/tuning.md says where they come from and how to tune them again.
_NOISE = 0.55  # standard deviation of the noise on a degree of keeping (0 to 1)
_COLD = 0.1  # the final temperature, in multiples of a tree's heat
_NOISE_SHIFTS = 4096  # rows at which a block may start to read the noise table
_THREADED_FROM = 2500  # trees in a block


class _Part(NamedTuple):
    """The trees of a block that one thread updates."""

    rows: slice
    field_matrix: Sparse  # their rows of `Annealer._field_matrix`
    loads: Sparse  # windows × these trees


class Annealer:
    """Improves markings by annealing. It carries the prices of the quotas from one call to the next."""

    def __init__(self, energy: Energy, size: int, rng: np.random.Generator) -> None:
        self.energy = energy
        self.prices = energy.quotas.start_prices.copy()
        self._rng = rng
        self._gain = np.ones(len(self.prices))
        self._last_step = np.zeros(len(self.prices))
        amounts = energy.quotas.amounts.astype(float)
        # About a fifth of the trees are undecided and answer a change of price.
        self._response = amounts.T @ (amounts * (0.2 / energy.heat)[:, None])
        self._response += np.diag(1e-3 * (self._response.diagonal() + (0.2 / energy.heat).sum()))
        self._field_matrix, self._barrier_at = _build_field_matrix(energy)
        self._barrier = self._field_matrix.data[self._barrier_at]
        self._blocks = _split_blocks(self._field_matrix, energy.windows)
        self._longest = self._blocks[0][-1].rows.stop
        # Drawing numbers would cost more than the search, so each block reads this table at a random place.
        self._noise = rng.standard_normal((self._longest + _NOISE_SHIFTS, size), dtype=np.float32) * np.float32(_NOISE)

    def anneal(self, keep: Array, hot: float, sweeps: int, monitor: Monitor) -> Array:
        """Cools the markings (trees × individuals) from the temperature `hot`."""
        degrees = keep.astype(np.float32)
        state = np.vstack([degrees, self.energy.windows.T @ degrees])  # the trees, then the windows' loads
        degrees = state[: len(keep)]
        with open_thread_map(len(self._blocks[0])) as mapped:
            for sweep, temperature in enumerate(np.linspace(hot, _COLD, sweeps)):
                monitor.report(sweep / sweeps)
                self._sweep(state, float(temperature), sweep < sweeps - 1, mapped, monitor)
                self._adjust_prices(degrees)
        return degrees > 0.5

    def _sweep(
        self, state: Array, temperature: float, noisy: bool, mapped: Callable[..., Any], monitor: Monitor
    ) -> None:
        energy, loads = self.energy, state[len(self.energy.heat) :]
        offset = energy.price_trees(self.prices) / energy.heat - np.float32(temperature / 2)
        offset[energy.barred] = np.inf
        # A close pair must cost more than its trees earn, however high the price of basal area has risen.
        dearest = max(energy.top_merit - self.prices[0], 0)
        barrier_height = np.float32(0.1 + 1.2 * dearest + np.abs(self.prices[1:]).max(initial=0))
        self._field_matrix.data[self._barrier_at] = barrier_height * self._barrier

        def updated(part: _Part, shift: int) -> tuple[Array, Array]:
            degree = part.field_matrix @ state
            degree += offset[part.rows, None]
            degree *= -1 / temperature
            if noisy:
                degree += self._noise[shift : shift + len(degree)]
            np.minimum(np.maximum(degree, 0, out=degree), 1, out=degree)
            return degree, part.loads @ (degree - state[part.rows])

        shifts = self._rng.integers(_NOISE_SHIFTS, size=(len(self._blocks), len(self._blocks[0]))).tolist()
        for parts, own_shifts in zip(self._blocks, shifts):
            monitor.check()
            # Every part reads the state before any writes to it.
            for part, (degree, added) in zip(parts, list(mapped(updated, parts, own_shifts))):
                state[part.rows] = degree
                loads += added

    def _adjust_prices(self, state: Array) -> None:
        """A Newton step, lengthened while it keeps its direction: neighbours damp each tree's response."""
        quotas = self.energy.quotas
        # einsum, unlike BLAS, sums in one order on any number of threads, so a seed repeats.
        kept = np.einsum("i,ij->j", np.einsum("ij->i", state), quotas.amounts) / state.shape[1]
        excess = kept - quotas.targets
        step = np.linalg.solve(self._response, excess)
        self._gain = np.clip(self._gain * np.where(step * self._last_step > 0, 1.25, 0.6), 0.2, 8)
        self._last_step = step
        self.prices = np.clip(self.prices + self._gain * step, -quotas.price_limits, quotas.price_limits)


def _build_field_matrix(energy: Energy) -> tuple[Sparse, Array]:
    """The matrix that turns the state into each tree's field over its heat, and the barrier's places in its data.

    One product with it costs much less than one for each of its terms.
    """
    count, windows = len(energy.heat), energy.windows
    own = sparse.csr_matrix((-energy.own, np.arange(count), np.arange(count + 1)), (count, count))
    terms = [(energy.barrier, 0), (energy.pairs, 0), (own, 0), (windows, count)]
    starts = sum(term.indptr for term, _ in terms)
    data, columns = np.empty(starts[-1], np.float32), np.empty(starts[-1], np.int32)
    filled, places = starts[:-1].copy(), []
    for term, first_column in terms:
        lengths = np.diff(term.indptr)
        place = np.repeat(filled - term.indptr[:-1], lengths) + np.arange(term.nnz, dtype=np.int32)
        data[place], columns[place] = term.data / np.repeat(energy.heat, lengths), term.indices + first_column
        places.append(place if term is energy.barrier else place[:0].copy())
        filled += lengths
    return sparse.csr_matrix((data, columns, starts), (count, count + windows.shape[1])), places[0]


def _split_blocks(field_matrix: Sparse, windows: Sparse) -> list[list[_Part]]:
    """The runs of trees that are updated together, each in as many parts as its size is worth."""
    count = field_matrix.shape[0]
    edges = np.cumsum([0] + [len(range(block, count, BLOCKS)) for block in range(min(BLOCKS, count))])
    parts = 1 if edges[1] < _THREADED_FROM else 2 if edges[1] < 8 * _THREADED_FROM else 4
    cuts = [np.linspace(start, stop, parts + 1).astype(int).tolist() for start, stop in zip(edges, edges[1:])]
    runs = [list(map(slice, block, block[1:])) for block in cuts]
    return [
        [_Part(run, view_rows(field_matrix, run), _view_transposed(view_rows(windows, run))) for run in block]
        for block in runs
    ]


def _view_transposed(rows: Sparse) -> Sparse:
    """A view of the same memory; `.T` would check and copy it."""
    view = sparse.csc_matrix(rows.shape[::-1], dtype=rows.dtype)
    view.data, view.indices, view.indptr = rows.data, rows.indices, rows.indptr
    return view
