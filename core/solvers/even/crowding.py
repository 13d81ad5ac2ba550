"""The energy for when the spacing cannot hold: the shortfall, and which tree of each close pair is the better."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from ...basics.arrays import Array
from ...geometry.neighbours import row_of_entries
from ...model.prescription import ThinningType
from ..problem import Problem
from ..problem_builder import quality_ranks
from .energy import Energy, Quotas

# Tuned constants: docs/tuning.md says where they come from and how to tune them again.
_DEEP_SHORTFALL = 10.0  # a pair on one spot costs this much more, per metre short, than one that just misses δ
_CHOICE_MERIT = 0.7  # energy per mean kept tree for being the better one in every close pair
_QUALITY_SAY = 1.5  # how far quality outweighs size in that, with both as ranks


def _lead(problem: Problem) -> Array:
    """From −1 to 1, how much better each tree is than those that stand too close to it."""
    wanted, preferences = problem.prescription, problem.preferences
    if not preferences.heeded:
        return np.zeros(len(problem))
    by_size = {ThinningType.FROM_BELOW: 1, ThinningType.NEUTRAL: 0, ThinningType.FROM_ABOVE: -1}[wanted.thinning_type]
    worth = by_size * quality_ranks(problem.size, len(problem))
    if problem.competition is not None:
        worth = -quality_ranks(problem.competition.threat, len(problem))
    worth += _QUALITY_SAY * preferences.quality + 3 * (1 + _QUALITY_SAY) * preferences.tier
    rows, shortfall = row_of_entries(problem.shortfall), problem.shortfall.data
    lead = np.clip(3 * (worth[rows] - worth[problem.shortfall.indices]), -1, 1)
    return np.bincount(rows, lead * shortfall, len(problem)) / (np.bincount(rows, shortfall, len(problem)) + 1e-9)


def crowding_energy(problem: Problem, like: Array) -> Energy:
    """Builds the energy, scaled so that basal area is priced near 1 in markings such as `like`."""
    unit = problem.stock[like].mean() if like.any() else problem.stock.mean()
    weight, spacing = problem.stock / unit, max(problem.prescription.min_spacing, 1e-9)

    def steepened(shortfall: Array) -> Array:
        return shortfall * (1 + _DEEP_SHORTFALL * np.minimum(shortfall / spacing, 1) ** 2)

    pairs, crowding = problem.shortfall.copy(), steepened(problem.crowding)
    pairs.data = steepened(pairs.data)
    cost = (pairs @ like.astype(np.float32) + crowding) / weight
    margin = cost[~like & (cost > 0)]
    scale = np.quantile(margin, 0.1) if len(margin) else max(cost.max(), 1.0)
    return Energy(
        pairs=pairs * np.float32(1 / scale),
        windows=sparse.csr_matrix((len(problem), 0), dtype=np.float32),
        single=(crowding / scale - _CHOICE_MERIT * _lead(problem) * (0.3 + weight)).astype(np.float32),
        quotas=Quotas(
            amounts=weight[:, None].astype(np.float32),
            targets=np.array([max(problem.band.low, 0) / unit]),
            start_prices=np.array([-1.0]),
            price_limits=np.array([1000.0]),
        ),
        heat=(0.15 * weight).astype(np.float32),
        links=problem.close,
        barrier=sparse.csr_matrix(problem.close.shape, dtype=np.float32),
        barred=np.zeros(len(problem), bool),
    )
