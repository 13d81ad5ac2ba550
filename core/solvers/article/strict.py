"""The article's strict model (1)–(3), by tabu search. The article gives no algorithm for it."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...basics.arrays import Array
from ...basics.monitor import Monitor
from ...geometry.neighbours import find_entry_rows, get_linked
from ...model.prescription import Effort
from ..even.solver import solve_even
from ..exhaustive import MAX_TREES, search_exhaustively
from ..packing.greedy import pack_with_swaps
from ..problem import Problem, Solution
from .formulas import ArticleModel, append_fixed_trees, build_article_model

_STEPS = {Effort.QUICK: 4000, Effort.NORMAL: 20_000, Effort.THOROUGH: 100_000}
_MAX_STEP_WORK = 20_000  # trees and pairs that a step may touch before steps get fewer
_START_ROUNDS = 6
_HISTORY_POINTS = 40


def solve_strict(problem: Problem, rng: np.random.Generator, monitor: Monitor) -> Solution:
    """Searches for the largest sum of distances between kept stems that holds the band and the spacing.

    If no marking is found that holds both, it returns that of the even method.
    """
    model = build_article_model(problem, monitor)
    if len(problem) <= MAX_TREES:

        def cost(markings: Array) -> Array:
            return -model.measure_spread_and_shortfall(append_fixed_trees(problem, markings))[0]

        return Solution(search_exhaustively(problem, cost, near_target=False))
    quick = replace(problem, prescription=replace(problem.prescription, effort=Effort.QUICK))
    feasible = solve_even(quick, rng, monitor.part(0, 0.1)).keep
    if not problem.is_feasible(feasible):
        return Solution(feasible)  # the model has no solution; this one stays in the band with a small ψ
    start, price = _find_linear_start(problem, model, feasible, monitor)
    return _TabuSearch(problem, model, start, price).run(rng, monitor.part(0.1, 1))


def _find_linear_start(problem: Problem, model: ArticleModel, keep: Array, monitor: Monitor) -> tuple[Array, float]:
    """Returns a starting marking and a price of basal area for the tabu search.

    A tree's gain changes slowly with the marking. Taking it as fixed leaves a knapsack problem with conflicts.
    """
    free, gains, price = len(problem), np.zeros(len(problem)), 0.0
    for round_ in range(_START_ROUNDS):
        gains += (model.gains(append_fixed_trees(problem, keep))[:free] - gains) * 2 / (round_ + 2)
        cheap, price = 0.0, float(max((gains / problem.stock).max(), 1e-9))
        for _ in range(22):
            middle = (cheap + price) / 2 if cheap else price / 8
            worth = gains - middle * problem.stock
            trees = np.flatnonzero((worth > 0) & (problem.crowding == 0))
            close, worth = problem.close[trees][:, trees], worth[trees]
            packed = np.zeros(free, bool)
            packed[trees] = pack_with_swaps(close, worth, worth / (worth + close @ worth), monitor)
            if problem.sum_kept_stock(packed) > problem.band.high:
                cheap = middle
            else:
                price = middle
                keep = packed if problem.band.holds(problem.sum_kept_stock(packed)) else keep
    return keep, price


class _TabuSearch:
    """A move cuts a tree, or keeps one and cuts those too close to it. Basal area swings about the band's edges."""

    def __init__(self, problem: Problem, model: ArticleModel, start: Array, price: float) -> None:
        self._problem, self._model, self._price = problem, model, price
        self._keep = start.copy()
        self._gains = model.gains(append_fixed_trees(problem, start))[: len(problem)]
        self._basal_area = problem.sum_kept_stock(start)
        self._spread = float(model.measure_spread_and_shortfall(append_fixed_trees(problem, start[:, None]))[0][0])
        radius, close = np.sqrt(problem.stock / np.pi), problem.close.astype(float)
        self._close, self._close_weights = close, close.copy()
        distance = problem.prescription.min_spacing - problem.shortfall.data
        self._close_weights.data = distance - radius[find_entry_rows(close)] - radius[close.indices]

    def run(self, rng: np.random.Generator, monitor: Monitor) -> Solution:
        problem, band = self._problem, self._problem.band
        steps = _STEPS[problem.prescription.effort]
        steps = int(steps * min(1, _MAX_STEP_WORK / (len(problem) + self._close.nnz)))
        best, best_spread, history = self._keep.copy(), self._spread, []
        tabu_until = np.where(problem.crowding > 0, steps, 0)
        tree_basal_area, tree_gain = problem.stock.mean(), abs(self._gains.mean()) + 1e-9
        for step, tenure in enumerate(rng.integers(3, min(12, len(problem) // 3 + 1), steps)):
            if step % 20 == 0:
                monitor.report(step / steps)
            gain, basal_area, tabu = self._evaluate_moves(tabu_until > step)
            if_feasible = np.where(
                (basal_area >= band.low) & (basal_area <= band.high) & (problem.crowding == 0), gain, -np.inf
            )
            if self._spread + if_feasible.max() > best_spread + 1e-9 * tree_gain:
                best, best_spread = self._keep.copy(), self._spread + if_feasible.max()
                best[self._list_changed_trees(int(if_feasible.argmax()))] ^= True
            outside = (np.maximum(basal_area - band.high, 0) + np.maximum(band.low - basal_area, 0)) / tree_basal_area
            score = gain - self._price * basal_area - 0.02 * tree_gain * outside**2
            score[tabu] = -np.inf
            if np.isfinite(score.max()):
                changed = self._list_changed_trees(int(score.argmax()))
                self._flip(changed)
                tabu_until[changed] = step + 1 + tenure
            # The price rises above the band and falls below its top; it turns into a bounty only under the band.
            self._price += 0.002 * tree_gain / tree_basal_area * (1 if self._basal_area > band.high else -1)
            if self._price < 0 and self._basal_area >= band.low:
                self._price += 0.004 * tree_gain / tree_basal_area
            if step % max(1, steps // _HISTORY_POINTS) == 0:
                history.append((best_spread, self._spread))
        return Solution(best, np.array(history).reshape(-1, 2))

    def _evaluate_moves(self, frozen: Array) -> tuple[Array, Array, Array]:
        """For each tree's move: the gain, the basal area after it, and whether it would change a frozen tree."""
        keep, basal_area, z = self._keep, self._problem.stock, self._keep.astype(float)
        gain = np.where(keep, -self._gains, self._gains - self._close @ (z * self._gains) - self._close_weights @ z)
        after = self._basal_area + np.where(keep, -basal_area, basal_area - self._close @ (z * basal_area))
        return gain, after, frozen | (self._close @ (z * frozen) > 0)

    def _list_changed_trees(self, tree: int) -> Array:
        rivals = get_linked(self._close, tree)
        return np.append(rivals[self._keep[rivals]], tree)

    def _flip(self, trees: Array) -> None:
        for tree in trees:
            sign = -1 if self._keep[tree] else 1
            self._keep[tree] = sign > 0
            self._spread += sign * self._gains[tree]
            self._basal_area += sign * self._problem.stock[tree]
            self._gains += sign * self._model.compute_weights(tree)[: len(self._keep)]
