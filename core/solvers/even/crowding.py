"""The energy for when the spacing cannot hold: the shortfall ψ itself."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from ...basics.arrays import Array
from ..problem import Problem
from .energy import Energy, Quotas


def crowding_energy(problem: Problem, like: Array) -> Energy:
    """Builds an energy that measures the shortfall, scaled so that basal area is priced near 1 around `like`."""
    unit = problem.basal_area[like].mean() if like.any() else problem.basal_area.mean()
    weight = problem.basal_area / unit
    cost = (problem.shortfall @ like.astype(np.float32) + problem.crowding) / weight
    margin = cost[~like & (cost > 0)]
    scale = np.quantile(margin, 0.1) if len(margin) else max(cost.max(), 1.0)
    return Energy(
        pairs=problem.shortfall * np.float32(1 / scale),
        single=(problem.crowding / scale).astype(np.float32),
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
