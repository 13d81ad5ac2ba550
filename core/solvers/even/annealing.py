"""Local search for a whole population at once: noisy mean-field annealing.

Each tree holds a degree of keeping between 0 and 1. It follows the field of its neighbours, more sharply as
the temperature falls, and ends at 0 or 1.
"""

from __future__ import annotations

import numpy as np

from ...basics.arrays import Array
from ...basics.monitor import Monitor
from .energy import Energy

# Tuned constants: docs/tuning.md says where they come from and how to tune them again.
_NOISE = 0.55  # standard deviation of the noise on a degree of keeping (0 to 1)
_COLD = 0.1  # the final temperature, in multiples of a tree's heat
_NOISE_SHIFTS = 4096  # rows at which a block may start to read the noise table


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
        # Drawing numbers would cost more than the search, so each block reads this table at a random place.
        self._noise = rng.standard_normal((energy.blocks[0][0].stop + _NOISE_SHIFTS, size), dtype=np.float32)

    def anneal(self, keep: Array, hot: float, sweeps: int, monitor: Monitor) -> Array:
        """Cool the markings (trees × individuals) from the temperature `hot`."""
        state = keep.astype(np.float32)
        for sweep, temperature in enumerate(np.linspace(hot, _COLD, sweeps)):
            monitor.report(sweep / sweeps)
            self._sweep(state, float(temperature), _NOISE * (sweep < sweeps - 1), monitor)
            self._adjust_prices(state)
        return state > 0.5

    def _sweep(self, state: Array, temperature: float, noise: float, monitor: Monitor) -> None:
        energy = self.energy
        slope = (-1 / (temperature * energy.heat))[:, None]
        offset = energy.priced(self.prices)[:, None] * slope + np.float32(0.5)
        offset[energy.barred] = -np.inf
        # A close pair must cost more than its trees earn, however dear basal area has become.
        dearest = max(energy.top_merit - self.prices[0], 0)
        barrier_height = np.float32(0.1 + 1.2 * dearest + np.abs(self.prices[1:]).max(initial=0))
        shifts = self._rng.integers(_NOISE_SHIFTS, size=len(energy.blocks))
        for shift, (run, pairs, barrier) in zip(shifts, energy.blocks):
            monitor.check()
            degree = pairs @ state
            if barrier.nnz:
                degree += barrier_height * (barrier @ state)
            degree *= slope[run]
            degree += offset[run]
            degree += noise * self._noise[shift : shift + len(degree)]
            np.minimum(np.maximum(degree, 0, out=degree), 1, out=state[run])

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
