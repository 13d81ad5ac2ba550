"""Exact repairs after the search: no close pair, and the stock on target."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ...basics.arrays import Array
from ...basics.monitor import Monitor
from ...geometry.neighbours import drop_later_linked
from ..packing.exact import MAX_DOUBTFUL, solve_nearest_marking
from ..packing.greedy import pack_greedily_among
from ..problem import Problem
from .crossover import find_patches
from .energy import Energy, Pairs

# Tuned constants: docs/tuning.md says where they come from and how to tune them again.
_POLISH_ROUNDS = 3
_MAX_ROUNDS = 300  # the most rounds of moves in one repair


def part_close_pairs(energy: Energy, members: Array, prices: Array) -> Array:
    """Cuts trees until no close pair is left, keeping the cheapest first. Changes `members` in place.

    It does nothing where the energy has no barrier.
    """
    clashing = members & (energy.barrier @ members.astype(np.float32) > 0)
    if clashing.any():
        field = energy.field(members, prices)
        for index in np.flatnonzero(clashing.any(axis=0)):
            trees = np.flatnonzero(clashing[:, index])
            members[trees, index] = False
            members[pack_greedily_among(energy.barrier, trees, -field[trees, index]), index] = True
    return members


def _copy_fuller_patches(
    problem: Problem, energy: Energy, keep: Array, prices: Array, fuller: Array, target: float
) -> Array:
    """Reaches `target` with the cheapest patches of a fuller marking. Neither has a close pair, nor has the result."""
    patches = find_patches(energy, Pairs.of(problem.close), keep[:, None], fuller[:, None], prices)
    gain = np.bincount(patches.patch, patches.sign * problem.stock[patches.trees], len(patches.change))
    useful = np.flatnonzero(gain > 0)
    useful = useful[np.argsort(patches.change[useful] / gain[useful], kind="stable")]
    chosen = useful[: np.searchsorted(np.cumsum(gain[useful]), target - problem.sum_kept_stock(keep)) + 1]
    return patches.taken(keep[:, None], chosen)[:, 0]


@dataclass(frozen=True)
class BandRepair:
    """Brings the stock between `low` and `high` by the cheapest moves.

    A move cuts a tree or keeps one. When `spaced`, keeping a tree also cuts those too close to it.
    """

    problem: Problem
    energy: Energy
    prices: Array
    low: float
    high: float
    spaced: bool
    move_cost: float = 0.0  # for each tree changed
    held: Array | None = None  # a mask of kept trees that no move may cut

    def reach_range(self, keep: Array, monitor: Monitor) -> Array:
        """Returns the marking moved into the range, or as near to it as the moves get."""
        for _ in range(_MAX_ROUNDS):
            monitor.check()
            stock = self.problem.sum_kept_stock(keep)
            if self.measure_miss(stock) == 0:
                break
            gain, cost = self.evaluate_moves(keep)
            moved = self._apply_moves(keep, self._choose_cheapest_moves(stock, gain, cost))
            if self.measure_miss(self.problem.sum_kept_stock(moved)) >= self.measure_miss(stock):
                moved = self._apply_moves(keep, self._find_best_exchange(stock, gain, cost))
                if self.measure_miss(self.problem.sum_kept_stock(moved)) >= self.measure_miss(stock):
                    break
            keep = moved
        return keep

    def swap_close_trees(self, keep: Array) -> Array:
        """Keeps a cut tree in place of those too close to it wherever that lowers the energy.

        Annealing seldom makes this move, as both trees of the pair would have to stand for a moment.
        """
        for _ in range(_POLISH_ROUNDS):
            cost = self.evaluate_moves(keep)[1]
            swaps = np.flatnonzero(
                (cost < 0) & (self.problem.close @ keep.astype(np.float32) > 0) & ~self.energy.barred
            )
            if len(swaps) == 0:
                break
            swaps = swaps[np.argsort(cost[swaps], kind="stable")]
            keep = self._apply_moves(keep, drop_later_linked(self.energy.links, swaps))
        return keep

    def repair_or_copy_patches(self, start: Array, fuller: Array, monitor: Monitor) -> Array:
        """Reaches the range by single moves, or where they cannot add enough, with patches of a fuller marking."""
        keep = self.reach_range(start, monitor)
        if self.problem.sum_kept_stock(keep) >= self.low:
            return keep
        grafted = _copy_fuller_patches(self.problem, self.energy, keep, self.prices, fuller, self.low)
        return min(keep, self.reach_range(grafted, monitor), key=self.problem.faults)

    def measure_miss(self, stock: Array | float) -> Array:
        """How far the stock is out of the range. Being out of the band counts far more."""
        band = self.problem.band
        outside = 1000 * np.maximum(band.low - stock, 0) + 30 * np.maximum(stock - band.high, 0)
        return np.maximum(np.maximum(self.low - stock, stock - self.high), 0) + outside

    def evaluate_moves(self, keep: Array) -> tuple[Array, Array]:
        """The stock that moving each tree gains, and the energy it costs."""
        stock, field = self.problem.stock, self.energy.field(keep[:, None], self.prices)[:, 0]
        gain, cost = np.where(keep, -stock, stock), np.where(keep, -field, field) + self.move_cost
        if self.spaced:
            ousted = self.problem.close @ (np.column_stack([stock, field - self.move_cost]) * keep[:, None])
            gain -= ousted[:, 0]
            cost -= ousted[:, 1] + self.energy.close_pair_terms @ keep.astype(np.float32)
            gain[self.energy.barred] = 0
        if self.held is not None:
            gain[self.held] = 0
            if self.spaced:
                gain[self.problem.close @ self.held.astype(np.float32) > 0] = 0
        return gain, cost

    def _choose_cheapest_moves(self, stock: float, gain: Array, cost: Array) -> Array:
        progress = self.measure_miss(stock) - self.measure_miss(stock + gain)
        useful = np.flatnonzero(progress > 0)
        useful = useful[np.argsort(cost[useful] / progress[useful], kind="stable")]
        needed = max(self.low - stock, stock - self.high)
        moves = useful[: max(1, int(np.searchsorted(np.cumsum(np.abs(gain[useful])), needed)))]
        return drop_later_linked(self.energy.links, moves)

    def _find_best_exchange(self, stock: float, gain: Array, cost: Array) -> Array:
        """Two moves that do together what no single one can."""
        up, down = np.flatnonzero(gain > 0), np.flatnonzero(gain < 0)
        if len(up) == 0 or len(down) == 0:
            return up[:0]
        down = down[np.argsort(gain[down], kind="stable")]
        place = np.searchsorted(gain[down], (self.low + self.high) / 2 - stock - gain[up])
        up, down = np.tile(up, 2), down[np.clip(np.append(place - 1, place), 0, len(down) - 1)]
        miss = self.measure_miss(stock + gain[up] + gain[down])
        miss[np.asarray(self.problem.close[up, down]).ravel() > 0] = np.inf
        best = np.lexsort((cost[up] + cost[down], miss))[0]
        return np.array([up[best], down[best]]) if np.isfinite(miss[best]) else up[:0]

    def _apply_moves(self, keep: Array, moves: Array) -> Array:
        moved = keep.copy()
        moved[moves] = ~keep[moves]
        if self.spaced:
            moved[self.problem.close[moves[~keep[moves]]].indices] = False
        return moved


def repair_band_exactly(
    problem: Problem, keep: Array, ranges: list[tuple[float, float]], spaced: bool, monitor: Monitor
) -> Array:
    """Uses an integer programme to reach the first of the `ranges` of stock that it can.

    With few or very unequal trees this is a subset-sum problem that single moves miss. Failing, it returns `keep`.
    """
    if ranges[0][0] <= problem.sum_kept_stock(keep) <= ranges[0][1]:
        return keep
    close = problem.close if spaced else sparse.csr_matrix(problem.close.shape, dtype=np.float32)
    barred = (problem.crowding > 0) & spaced
    movable = np.flatnonzero(~barred)[np.argsort(-problem.stock[~barred], kind="stable")]
    if len(movable) > MAX_DOUBTFUL:  # the thickest trees, and others of every size to fill in with
        others = np.linspace(MAX_DOUBTFUL // 2, len(movable) - 1, MAX_DOUBTFUL // 2).astype(int)
        movable = np.append(movable[: MAX_DOUBTFUL // 2], movable[others])
    for low, high in ranges:
        monitor.check()
        if low <= problem.sum_kept_stock(keep) <= high:
            break
        found = solve_nearest_marking(
            keep & ~barred, problem.stock[None], np.array([low]), np.array([high]), close, movable
        )
        if found is not None:
            return min(keep, found, key=problem.faults)
    return keep
