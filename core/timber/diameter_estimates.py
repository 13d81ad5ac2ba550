"""Estimates stem diameters from heights and crowns, as for tree tops that were surveyed from above."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.errors import PlanningError, require_between
from ..basics.notice import Notice
from ..model.species import species_key
from .height_curves import BREAST_HEIGHT
from .sample_trees import NO_SAMPLE, SampleTrees, validate_lengths

_FEWEST = 5  # measured trees to fit to
_ENOUGH = 10  # for the crown to count, and for a species to have a level of its own
_USUAL_POWER = 1.3  # of height in diameter, within a stand. It alone shapes a curve scaled to a mean diameter.
_POWER_SPREAD = 0.4
_CUT_OFF = 4.0  # robust standard deviations beyond which a tree is an outlier
_LEAST_SPREAD = 0.25  # of log diameter, so that no truly thick tree is taken for one


@dataclass(frozen=True, eq=False)
class DiameterEstimate:
    """Diameters in metres, measured or estimated; NaN for a tree with neither a diameter nor a height."""

    diameter: Array
    estimated: Array  # a mask
    error: float | None  # twice the standard error of the total basal area, as a share; None if scaled to a mean
    notices: list[Notice]


def estimate_diameters(
    height: Any,
    diameter: Any = None,
    crown: Any = None,
    species: Any = None,
    *,
    sample: SampleTrees | None = None,
    mean_diameter: float | None = None,
) -> DiameterEstimate:
    """Gives a diameter to each tree that has a height and none, such that the basal area is unbiased.

    It fits to the trees that have both and to the `sample`. A `mean_diameter` is the quadratic mean that all these
    trees are to have, and so not that of a whole stand with its unseen trees.
    `crown` is the crown's diameter. Raises `PlanningError` with nothing to calibrate on.
    """
    trees = SampleTrees(validate_lengths("diameter", diameter, len(height)), height, species, crown)
    sample = sample or NO_SAMPLE
    wanted = np.isnan(trees.diameter) & (np.nan_to_num(trees.height) > BREAST_HEIGHT)
    if not wanted.any():
        return DiameterEstimate(trees.diameter, wanted, 0.0, [])
    pooled = SampleTrees(
        np.append(trees.diameter, sample.diameter),
        np.append(trees.height, sample.height),
        np.append(trees.species, sample.species),
        np.append(trees.crown, sample.crown),
    )
    known = np.isfinite(pooled.diameter) & (np.nan_to_num(pooled.height) > BREAST_HEIGHT)
    if known.sum() < _FEWEST and mean_diameter is None:
        text = tr(
            "Diameters cannot be estimated without measured trees; {count} have both a diameter and a height. "
            "Measure at least {fewest}, give a table of sample trees, "
            "or give the stand's mean diameter.",
            count=int(known.sum()),
            fewest=_FEWEST,
        )
        raise PlanningError(text, "SAMPLE_TREES", ["MEAN_DIAMETER"])
    fitted = known.sum() >= _FEWEST
    areas, used = _fit_squared_diameters(pooled, known) if fitted else (pooled.height ** (2 * _USUAL_POWER), known)
    squares, total = areas[: len(wanted)][wanted], np.nansum(trees.diameter**2)
    error: float | None = None
    if mean_diameter is not None:
        require_between(tr("Mean diameter, m"), mean_diameter, 0.005, 3)
        missing = mean_diameter**2 * (wanted | np.isfinite(trees.diameter)).sum() - total
        if missing < 0.1 * mean_diameter**2 * wanted.sum():
            raise PlanningError(
                tr("The measured trees alone exceed that mean diameter. Raise it, or clear it."), "MEAN_DIAMETER"
            )
        squares *= missing / squares.sum()
        notice = Notice.of(
            "diameters_scaled",
            "Diameters of {count} trees are estimates from their heights, scaled to your mean of {mean:.1f} cm. "
            "That must be the mean of the trees that reach the canopy, without those under it. "
            "If it is 5% off, the basal area is 10% off.",
            count=len(squares),
            mean=100.0 * mean_diameter,
        )
    else:
        misses, count = (pooled.diameter**2 - areas)[used], int(used.sum())
        spread = np.sqrt((misses**2).sum() / max(count - 2, 1)) / areas[used].mean()
        error = float(2 * spread * np.sqrt(1 / count + 1 / len(squares)) * squares.sum() / (squares.sum() + total))
        notice = Notice.of(
            "diameters_fitted",
            "Diameters of {count} trees are estimates from their heights, fitted to {known} measured trees. "
            "One is likely {one:.1f} cm off, and the basal area is within ±{error:.1f}% if those trees are typical.",
            count=len(squares),
            known=count,
            one=float(100 * np.sqrt(((pooled.diameter - np.sqrt(areas))[used] ** 2).sum() / max(count - 2, 1))),
            error=100 * error,
        )
    found = trees.diameter.copy()
    found[wanted] = np.sqrt(squares)
    beyond = _warn_of_extrapolation(trees.height[wanted], pooled.height[used]) if fitted else []
    return DiameterEstimate(found, wanted, error, [notice, *beyond, *_warn_of_unseen_trees(wanted)])


def _fit_squared_diameters(trees: SampleTrees, known: Array) -> tuple[Array, Array]:
    """Each tree's squared diameter by a power law, and a mask of the `known` trees that are no outliers."""
    squares, used = np.full(len(known), np.nan), known.copy()
    with_crown = known & np.isfinite(trees.crown)
    for sizes, fitting in (([trees.height], known), ([trees.height, trees.crown], with_crown)):
        if len(sizes) == 1 or fitting.sum() >= _ENOUGH:
            terms = np.column_stack([*np.log(sizes), np.ones(len(known))])
            start = np.array([_USUAL_POWER, *[0.0] * len(sizes)])
            logs = np.log(trees.diameter[fitting])
            start[-1] = np.median(logs - terms[fitting] @ start)
            prior = np.column_stack([np.eye(len(start)), start])[:-1] / _POWER_SPREAD
            found, weight = _fit_robust_regression(terms[fitting], logs, start, prior)
            used[np.flatnonzero(fitting)[weight == 0]] = False
            # The fit to logarithms is low on average. This makes the measured trees' basal area come out exactly.
            own = np.exp(2 * terms @ found)
            own *= (trees.diameter[fitting & used] ** 2).sum() / own[fitting & used].sum()
            squares = np.where(np.isfinite(own), own, squares)
    keys = {name: species_key(name) for name in set(trees.species)}
    code = np.unique([keys[name] for name in trees.species], return_inverse=True)[1] if len(keys) > 1 else used * 0
    code = np.where(np.bincount(code, used)[code] >= _ENOUGH, code + 1, 0)
    count, true, fitted = (
        np.bincount(code[used], each, code.max() + 1) for each in (None, trees.diameter[used] ** 2, squares[used])
    )
    return squares * np.where(count >= _ENOUGH, true / np.maximum(fitted, 1e-12), 1)[code], used


def _warn_of_extrapolation(heights: Array, measured: Array) -> list[Notice]:
    outside = float(((heights < 0.8 * measured.min()) | (heights > 1.2 * measured.max())).mean())
    notice = Notice.of(
        "beyond_measured_heights",
        "{share:.0f}% of those trees are much lower or taller than any measured one ({low:.0f}–{high:.0f} m), "
        "so the error may be larger. Measure some of them.",
        share=100 * outside,
        low=float(measured.min()),
        high=float(measured.max()),
    )
    return [notice] if outside > 0.1 else []


def _warn_of_unseen_trees(wanted: Array) -> list[Notice]:
    notice = Notice.of(
        "seen_from_above",
        "A survey from above misses trees under the canopy. They are not in the cut list, and may stand closer than δ.",
    )
    return [notice] if wanted.mean() > 0.5 else []


def _fit_robust_regression(terms: Array, values: Array, start: Array, prior: Array) -> tuple[Array, Array]:
    """Fits `values` to the columns of `terms` with Tukey's biweight. Returns the coefficients and each point's weight.

    Each row of `prior` is a further observation, its terms and then its value, that steadies a fit on few points.
    The prior counts in units of the points' spread, so it leaves an exact fit exact.
    """
    found, weight = start, np.ones(len(values))
    for _ in range(8):
        off = values - terms @ found
        scatter = 1.48 * float(np.median(np.abs(off)))
        spread = max(scatter, _LEAST_SPREAD)
        weight = np.maximum(1 - (off / (_CUT_OFF * spread)) ** 2, 0)
        rows = np.vstack([np.column_stack([terms, values]) * weight[:, None], prior * max(scatter, 1e-6)])
        found = np.linalg.lstsq(rows[:, :-1], rows[:, -1], rcond=None)[0]
    return found, weight
