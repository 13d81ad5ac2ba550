"""Turns a stand into the problem that the solvers take."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from shapely.affinity import translate

from ..basics.arrays import Array
from ..basics.monitor import Monitor
from ..geometry.neighbours import shortfall_matrix, shortfall_to
from ..geometry.outline import convex_hull
from ..mensuration.competition import neighbourhood
from ..model.prescription import Basis, Method, Prescription
from ..model.rules import Fixed, Rules, fixed_trees
from ..model.stand import Stand
from ..model.target import stock
from .problem import ROUNDING, Band, Competition, Problem, TreePreferences, quantised, share_slack, solver_order

_USUAL_FORM_HEIGHT = 8.0  # metres: it brings volumes to the size of basal areas, which the solvers' tolerances expect


@dataclass(frozen=True, eq=False)
class Surroundings:
    """Trees that stay in the adjoining stands, each with the spacing that its own stand asks."""

    xy: Array = field(default_factory=lambda: np.empty((0, 2)))
    spacing: Array = field(default_factory=lambda: np.empty(0))
    crop: Array = field(default_factory=lambda: np.empty(0, bool))


def build_problem(
    stand: Stand,
    prescription: Prescription,
    monitor: Monitor,
    fixed: Fixed | None = None,
    quality: Any = None,
    around: Surroundings | None = None,
) -> tuple[Problem, Array]:
    """Returns the problem for the stand's free trees, and the index in the stand of each of them."""
    fixed, around = fixed or fixed_trees(stand, prescription, Rules()), around or Surroundings()
    origin, spacing = stand.xy.min(axis=0), prescription.min_spacing
    # Rounded, so that the same trees in another unit give the same marking.
    xy, basal_area = stand.xy - origin, np.pi / 4 * (np.round(stand.diameter * 2**32) / 2**32) ** 2
    if prescription.basis == Basis.VOLUME:
        basal_area = np.round(stock(stand, Basis.VOLUME) * 2**32) / 2**32 / _USUAL_FORM_HEIGHT
    published = prescription.method == Method.ARTICLE_GENETIC  # it takes the rows as they come, and needs no pairs
    order = np.arange(len(stand)) if published else solver_order(xy, basal_area)
    trees, kept = order[fixed.free[order]], order[fixed.keep[order]]
    if len(trees) < len(stand) and not published:
        trees = trees[solver_order(xy[trees], basal_area[trees])]
    total, held, (low, high) = float(basal_area[order].sum()), float(basal_area[kept].sum()), prescription.band
    band = Band(
        low=(low - ROUNDING / 2) * total - held,
        target=prescription.keep_share * total - held,
        high=(high + ROUNDING / 2) * total - held,
        slack=share_slack(len(stand)) * total,
    )
    standing = np.vstack([xy[kept], around.xy - origin])
    their_spacing = np.maximum(np.append(np.zeros(len(kept)), around.spacing), spacing)
    names, species = stand.species_codes
    preferences = TreePreferences(
        tier=prescription.wishes_for(stand.species)[trees],
        quality=quality_ranks(quality, len(stand))[trees],
        species=species[trees],
        species_before=np.bincount(species[order], basal_area[order], len(names)),
        species_fixed=np.bincount(species[kept], basal_area[kept], len(names)),
    )
    frees_crop_trees = prescription.method == Method.CROP_TREES and fixed.crop.any()
    problem = Problem(
        xy=xy[trees],
        basal_area=basal_area[trees],
        band=band,
        prescription=prescription,
        shortfall=shortfall_matrix(xy[trees], 0 if published else spacing, monitor),
        crowding=shortfall_to(xy[trees], standing, their_spacing, monitor),
        fixed_xy=xy[kept],
        fixed_basal_area=basal_area[kept],
        stand_basal_area=total,
        outline=convex_hull(quantised(xy[order])) if stand.outline is None else translate(stand.outline, *-origin),
        preferences=preferences,
        competition=_competition(stand, quantised(xy), fixed, order, trees) if frees_crop_trees else None,
    )
    return problem, trees


def _competition(stand: Stand, xy: Array, fixed: Fixed, order: Array, trees: Array) -> Competition:
    near, rows = neighbourhood(stand, fixed.crop, xy), order[fixed.crop[order]]
    pressure, index = (near.matrix(values, len(stand))[rows] for values in (near.pressure, near.size / near.distance))
    # Rounded, so that the order of summing does not show.
    whole, cut = (np.round(index @ flags, 6) for flags in (np.ones(len(stand)), fixed.cut.astype(float)))
    pressure = pressure[:, trees].astype(np.float32).sorted_indices()
    pressure.eliminate_zeros()
    return Competition(pressure, whole, cut, near.threats(len(stand))[trees], np.isin(trees, near.other))


def quality_ranks(quality: Any, trees: int) -> Array:
    """Ranks the qualities from −1 to 1, so that neither their scale nor a wild value matters; 0 where unknown."""
    ranks = np.zeros(trees)
    if quality is not None:
        values = np.asarray(quality, float)
        known = np.isfinite(values)
        ordered = np.sort(values[known])
        places = np.searchsorted(ordered, values[known], "left") + np.searchsorted(ordered, values[known], "right")
        ranks[known] = places / max(len(ordered), 1) - 1
    return ranks
