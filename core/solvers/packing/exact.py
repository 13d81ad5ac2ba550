"""Integer programmes, where scipy has `milp` (1.9 and later)."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import optimize, sparse

from ...basics.arrays import Array, Sparse
from .cliques import pairs_as_rows

# `milp` cannot be interrupted, and in older scipy it stops every other thread, so each call is short.
BRIEF = 0.7  # seconds
_MAX_LANDING_ENTRIES = 20_000


def has_milp() -> bool:
    return hasattr(optimize, "milp")


def heaviest_packing(cliques: Sparse, basal_area: Array, seconds: float) -> tuple[Array | None, float]:
    """Returns the best packing found in `seconds`, or None, and an upper bound on any packing's basal area."""
    unit = basal_area.mean()
    result = _solve(-basal_area / unit, [(cliques, -np.inf, 1)], np.ones(len(basal_area)), seconds, gap=0.0)
    keep = None if result.x is None else result.x > 0.5
    if keep is not None and result.status == 0:
        return keep, float(basal_area[keep].sum())
    bound = result.get("mip_dual_bound")
    return keep, np.inf if bound is None or not np.isfinite(bound) else -bound * unit


def nearest_within(
    keep: Array, basal_area: Array, low: float, high: float, close: Sparse | None, barred: Array
) -> Array | None:
    """Finds a marking much like `keep`, with a basal area from `low` to `high` and no pair that is in `close`.

    No `barred` tree stays. Returns None if none is found, the problem is too large, or scipy has no `milp`.
    """
    if not has_milp() or len(keep) + (0 if close is None else close.nnz) > _MAX_LANDING_ENTRIES:
        return None
    unit = basal_area.sum() / 1e4  # puts the solver's own tolerance well inside the band's rounding
    constraints = [(sparse.csr_matrix(basal_area / unit), low / unit, high / unit)]
    if close is not None and close.nnz:
        constraints.append((pairs_as_rows(sparse.triu(close, format="csr")), -np.inf, 1))
    result = _solve(np.where(keep, -1.0, 1.0), constraints, (~barred).astype(float), BRIEF, gap=0.05)
    return None if result.x is None else result.x > 0.5


def _solve(cost: Array, rows: list[tuple[Sparse, float, float]], upper: Array, seconds: float, gap: float) -> Any:
    constraints = [optimize.LinearConstraint(matrix.astype(float), low, high) for matrix, low, high in rows]
    return optimize.milp(
        cost,
        constraints=constraints,
        integrality=np.ones(len(cost)),
        bounds=optimize.Bounds(0, upper),
        options={"time_limit": seconds, "mip_rel_gap": gap},
    )
