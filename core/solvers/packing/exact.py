"""Integer programmes, where scipy has `milp` (1.9 and later).

A call cannot be interrupted, ignores its time limit for seconds on end, and in older scipy stops every other thread.
So callers keep each programme small, and its work is counted in nodes, which also lets a seed repeat its marking.
"""

from __future__ import annotations

import warnings
from typing import Any

import numpy as np
from scipy import optimize, sparse

from ...basics.arrays import Array, Sparse
from .cliques import convert_pairs_to_rows

MAX_DOUBTFUL = 130  # trees in one programme that a linear programme leaves half kept
_NODES = 300
_SOLVER_ERROR = 4


def has_milp() -> bool:
    return hasattr(optimize, "milp")


def solve_heaviest_packing(cliques: Sparse, stock: Array) -> tuple[Array | None, float]:
    """Returns the best packing found, or None, and an upper bound on any packing's stock."""
    unit = stock.mean()
    result = _solve(-stock / unit, [(cliques, -np.inf, 1)], gap=0.0)
    keep = None if result.x is None else result.x > 0.5
    if keep is not None and result.status == 0:
        return keep, float(stock[keep].sum())
    bound = result.get("mip_dual_bound")
    return keep, np.inf if bound is None or not np.isfinite(bound) else -bound * unit


def solve_nearest_marking(
    keep: Array, sums: Array, low: Array, high: Array, close: Sparse, movable: Array
) -> Array | None:
    """Finds a marking much like `keep` with no pair that is in `close`, and with `sums @ marking` from `low` to `high`.

    Only the trees with the indexes `movable` change. Returns None if none is found, or scipy has no `milp`.
    """
    found = keep.copy()
    found[movable] = False
    movable = movable[close[movable] @ found.astype(np.float32) == 0]
    if not has_milp() or len(movable) == 0:
        return None
    unit = sums.sum(axis=1) / 1e4  # puts the solver's own tolerance well inside the band's rounding
    held, pairs = sums[:, found].sum(axis=1), sparse.triu(close[movable][:, movable], format="csr")
    rows = [(sparse.csr_matrix(sums[:, movable] / unit[:, None]), (low - held) / unit, (high - held) / unit)]
    if pairs.nnz:
        rows.append((convert_pairs_to_rows(pairs), -np.inf, 1))
    result = _solve(np.where(keep[movable], -1.0, 1.0), rows)
    if result.x is None:
        return None
    found[movable] = result.x > 0.5
    return found


def _solve(cost: Array, rows: list[tuple[Sparse, Any, Any]], gap: float = 0.2) -> Any:
    constraints = [optimize.LinearConstraint(matrix.astype(float), low, high) for matrix, low, high in rows]

    def solved(**options: int) -> Any:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Unrecognized options")  # they are passed on to HiGHS all the same
            return optimize.milp(
                cost,
                constraints=constraints,
                integrality=np.ones(len(cost)),
                bounds=optimize.Bounds(0, 1),
                options={"node_limit": _NODES, "mip_rel_gap": gap, **options},
            )

    # With a pool of threads, HiGHS before scipy 1.15 can deadlock on Windows when the task's thread ends.
    result = solved(threads=1)
    # It refuses the option where other code has already started a pool in this thread.
    return solved() if result.status == _SOLVER_ERROR and "Not Set" in result.message else result
