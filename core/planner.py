"""From a stand and a prescription to a checked marking."""

from __future__ import annotations

from typing import Callable

import numpy as np
from shapely.affinity import translate

from ..i18n import tr
from .arrays import Array
from .article.formulas import ArticleModel, refuse_too_many_trees
from .article.genetic import solve_genetic
from .article.strict import solve_strict
from .check import check
from .even.solver import solve_even
from .limits import Capacity, SpacingLimits
from .marking import Marking
from .monitor import Monitor
from .neighbours import EPSILON, shortfall_matrix, spatial_index
from .outline import convex_hull
from .prescription import Method, Prescription, require_between
from .problem import ROUNDING, SHARE_SLACK, Band, Problem, Solution, quantised, solver_order
from .reasons import Reason
from .stand import Stand

SOLVERS = {Method.EVEN: solve_even, Method.ARTICLE_STRICT: solve_strict, Method.ARTICLE_GENETIC: solve_genetic}


def plan(
    stand: Stand,
    prescription: Prescription | None = None,
    seed: int = 0,
    *,
    progress: Callable[[float], object] | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Marking:
    """Marks the stand. `progress` is told 0 to 1; when `cancelled` returns true, this raises `Cancelled`."""
    prescription, monitor = prescription or Prescription(), Monitor(progress, cancelled)
    require_between(tr("Seed"), seed, 0, 2**63)
    monitor.report(0)
    keep, solution = np.zeros(len(stand), bool), Solution(np.empty(0, bool))
    if len(stand):
        if prescription.method != Method.EVEN:
            refuse_too_many_trees(len(stand))
        problem, trees = _problem(stand, prescription, monitor)
        if prescription.keep_share > 0 or prescription.method != Method.EVEN:
            solution = SOLVERS[prescription.method](problem, np.random.default_rng(int(seed)), monitor.part(0, 0.95))
            keep[trees] = solution.keep
    verdict = check(stand, prescription, keep)
    marking = Marking(
        stand,
        prescription,
        seed,
        keep,
        _reasons(stand, prescription, keep),
        verdict,
        solution.history,
        _objective(stand, prescription, keep, monitor),
        _ways_out(stand, prescription, monitor.silent()) if verdict.close_pairs else None,
    )
    monitor.report(1)
    return marking


def _problem(stand: Stand, prescription: Prescription, monitor: Monitor) -> tuple[Problem, Array]:
    origin = stand.xy.min(axis=0)
    xy, area = stand.xy - origin, np.pi / 4 * (np.round(stand.diameter * 2**32) / 2**32) ** 2
    published = prescription.method == Method.ARTICLE_GENETIC
    trees = np.arange(len(stand)) if published else solver_order(xy, area)
    total = float(area[trees].sum())
    low, high = prescription.band
    band = Band(
        (low - ROUNDING / 2) * total,
        prescription.keep_share * total,
        (high + ROUNDING / 2) * total,
        max(SHARE_SLACK, 1 / len(stand)) * total,
    )
    return Problem(
        xy[trees],
        area[trees],
        band,
        prescription,
        shortfall_matrix(xy[trees], 0 if published else prescription.min_spacing, monitor),
        np.zeros(len(trees)),
        np.empty((0, 2)),
        np.empty(0),
        total,
        convex_hull(quantised(xy[trees])) if stand.outline is None else translate(stand.outline, *-origin),
    ), trees


def _reasons(stand: Stand, prescription: Prescription, keep: Array) -> Array:
    reason = np.full(len(stand), Reason.CHOSEN.value, object)
    reason[~keep] = Reason.THINNING.value
    if keep.any():
        to_kept = spatial_index(stand.xy[keep]).query(stand.xy[~keep])[0]
        reason[np.flatnonzero(~keep)[to_kept <= prescription.min_spacing - EPSILON]] = Reason.SPACING.value
    return reason


def _objective(stand: Stand, prescription: Prescription, keep: Array, monitor: Monitor) -> float | None:
    if prescription.method == Method.EVEN:
        return None
    model = ArticleModel(stand.xy[keep], stand.basal_area[keep], stand.basal_area.sum(), prescription, monitor)
    return float(model.fitness(np.ones((keep.sum(), 1), bool))[0])


def _ways_out(stand: Stand, prescription: Prescription, monitor: Monitor) -> SpacingLimits:
    capacity = Capacity(stand)
    return SpacingLimits(
        capacity.max_share(prescription.min_spacing, monitor, within=0.001),
        capacity.max_spacing(prescription.band[0], monitor, within=0.01),
    )
