"""The article's formulas (1)–(4). Markings are columns: trees × markings."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from scipy.spatial.distance import cdist

from ....i18n import tr
from ...basics.arrays import Array
from ...basics.errors import PlanningError
from ...basics.monitor import Monitor
from ...geometry.neighbours import EPSILON
from ...model.prescription import Prescription
from ..problem import Problem

MAX_TREES = 30_000
_BLOCK_ENTRIES = 2_000_000


def refuse_too_many_trees(count: int) -> None:
    if count > MAX_TREES:
        raise PlanningError(
            tr(
                "The article's methods compare every two trees and take up to {limit} trees; this stand has {count}. "
                "Choose the method “Even stand”, or split the cutting area into stands.",
                limit=MAX_TREES,
                count=count,
            )
        )


class ArticleModel:
    """Evaluates the article's objective and penalties for markings of a set of trees.

    It works through the distances in blocks, so a large stand never needs an n × n matrix.
    """

    def __init__(
        self, xy: Array, basal_area: Array, stand_basal_area: float, prescription: Prescription, monitor: Monitor
    ) -> None:
        self._xy, self._basal_area, self._radius = xy, basal_area, np.sqrt(basal_area / np.pi)
        self._stand_basal_area, self._prescription, self._monitor = stand_basal_area, prescription, monitor
        self._cached = list(self._compute_blocks()) if len(xy) ** 2 <= _BLOCK_ENTRIES else None

    def compute_weights(self, tree: int) -> Array:
        """wᵢⱼ = d(i, j) − rᵢ − rⱼ for one i, and 0 for j = i."""
        weights = cdist(self._xy[tree : tree + 1], self._xy)[0] - self._radius - self._radius[tree]
        weights[tree] = 0
        return weights

    def gains(self, keep: Array) -> Array:
        """Σⱼ wᵢⱼzⱼ for each tree i: what it adds to (3), given one marking."""
        z = keep.astype(float)
        gains = 2 * self._radius * z - self._radius * z.sum() - self._radius @ z
        for start, stop, distance in self._blocks():
            gains[start:stop] += distance @ z[start:]
            gains[stop:] += z[start:stop] @ distance[:, stop - start :]
        return gains

    def measure_band_excess(self, markings: Array) -> Array:
        """φ, in m²: how far outside the band (1)."""
        wanted, stand_basal_area = self._prescription, self._stand_basal_area
        off = np.abs(self._basal_area @ markings - wanted.keep_share * stand_basal_area)
        return np.maximum(off - wanted.tolerance * stand_basal_area, 0)

    def measure_spread_and_shortfall(self, markings: Array) -> tuple[Array, Array]:
        """The objective (3), and ψ, in m: by how much the kept pairs miss the spacing (2)."""
        z, spacing = markings.astype(float), self._prescription.min_spacing
        spread, shortfall = -(z.sum(axis=0) - 1) * (self._radius @ z), np.zeros(z.shape[1])
        for start, stop, distance in self._blocks():
            # Pairs within the block's own rows appear twice.
            once = z[start:].copy()
            once[: stop - start] /= 2
            spread += (z[start:stop] * (distance @ once)).sum(axis=0)
            short = np.where(distance <= spacing - EPSILON, spacing - distance, 0)
            np.fill_diagonal(short, 0)
            shortfall += (z[start:stop] * (short @ once)).sum(axis=0)
        return spread, shortfall

    def fitness(self, markings: Array) -> Array:
        """F, formula (4)."""
        spread, shortfall = self.measure_spread_and_shortfall(markings)
        penalties = self._prescription.genetic
        return (
            spread - penalties.area_penalty * self.measure_band_excess(markings) - penalties.spacing_penalty * shortfall
        )

    def _blocks(self) -> Iterator[tuple[int, int, Array]]:
        self._monitor.check()
        return iter(self._cached) if self._cached is not None else self._compute_blocks()

    def _compute_blocks(self) -> Iterator[tuple[int, int, Array]]:
        """Distances from a run of trees to themselves and to all later ones."""
        count = len(self._xy)
        rows = max(1, _BLOCK_ENTRIES // max(count, 1))
        for start in range(0, count, rows):
            self._monitor.check()
            yield start, min(start + rows, count), cdist(self._xy[start : start + rows], self._xy[start:])


def build_article_model(problem: Problem, monitor: Monitor) -> ArticleModel:
    """Builds the model of the free trees followed by those fixed to stay. Extend markings with `append_fixed_trees`."""
    xy, basal_area = np.vstack([problem.xy, problem.fixed_xy]), np.append(problem.stock, problem.fixed_size)
    return ArticleModel(xy, basal_area, problem.stand_stock, problem.prescription, monitor)


def append_fixed_trees(problem: Problem, markings: Array) -> Array:
    """Appends a row of True for each tree fixed to stay, so that the markings fit `build_article_model`."""
    return np.concatenate([markings, np.ones((len(problem.fixed_size), *markings.shape[1:]), bool)])
