"""Turns a stand into the problem that the solvers take."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from shapely.affinity import translate

from ..basics.array_cache import cache_by_content
from ..basics.arrays import Array
from ..basics.monitor import Monitor
from ..geometry.neighbours import build_shortfall_matrix, sum_shortfall_to
from ..geometry.outline import build_convex_hull
from ..mensuration.competition import find_neighbourhood
from ..mensuration.stand_targets import Target
from ..model.prescription import Prescription, SpeciesWish
from ..model.rules import Fixed, Rules, find_fixed_trees
from ..model.stand import Stand
from .floors import Floors
from .method import MarkingMethod
from .problem import (
    ROUNDING,
    Band,
    Competition,
    Problem,
    TreePreferences,
    compute_share_slack,
    order_for_solver,
    quantise_positions,
)


@dataclass(frozen=True, eq=False)
class Surroundings:
    """Trees that stay in the adjoining stands, each with the spacing that its own stand asks."""

    xy: Array = field(default_factory=lambda: np.empty((0, 2)))
    spacing: Array = field(default_factory=lambda: np.empty(0))
    crop: Array = field(default_factory=lambda: np.empty(0, bool))


def build_problem(
    target: Target,
    method: MarkingMethod,
    monitor: Monitor,
    fixed: Fixed | None = None,
    quality: Any = None,
    around: Surroundings | None = None,
) -> tuple[Problem, Array]:
    """Returns the problem for the stand's free trees, and the index in the stand of each of them."""
    stand, prescription = target.stand, target.source
    fixed, around = fixed or find_fixed_trees(stand, prescription, Rules()), around or Surroundings()
    origin, spacing = stand.xy.min(axis=0), prescription.min_spacing
    xy, (stock, size) = stand.xy - origin, target.stated.weigh_for_solver(stand)
    # A method that only penalises the limits takes the rows as they come, and needs no list of close pairs.
    order = order_for_solver(xy, size) if method.keeps_limits else np.arange(len(stand))
    trees, kept = order[fixed.free[order]], order[fixed.keep[order]]
    if len(trees) < len(stand) and method.keeps_limits:
        trees = trees[order_for_solver(xy[trees], size[trees])]

    total = float(stock[order].sum())
    unseen, lost = total * target.unlisted / target.listed, total * target.unseen_trail_loss / target.listed
    stock = stock * target.chance_to_stay
    whole, held = total + unseen, float(stock[kept].sum()) + unseen - lost
    band = Band(
        low=(target.low - ROUNDING / 2) * whole - held,
        target=target.aim * whole - held,
        high=(target.high + ROUNDING / 2) * whole - held,
        slack=compute_share_slack(len(stand)) * total,
    )
    standing = np.vstack([xy[kept], around.xy - origin])
    their_spacing = np.maximum(np.append(np.zeros(len(kept)), around.spacing), spacing)
    names, species = stand.species_codes
    preferences = TreePreferences(
        tier=assign_tiers(stand, prescription, quality)[trees],
        quality=rank_values(quality, len(stand))[trees],
        species=species[trees],
        species_before=np.bincount(species[order], size[order], len(names)),
        species_fixed=np.bincount(species[kept], size[kept], len(names)),
        heeded=method.follows_wishes,
        by_size=not method.frees_crop_trees,
    )
    frees_crop_trees = method.frees_crop_trees and fixed.crop.any()
    problem = Problem(
        xy=xy[trees],
        stock=stock[trees],
        size=size[trees],
        band=band,
        prescription=target.scale_to_list(),
        shortfall=build_shortfall_matrix(xy[trees], spacing if method.keeps_limits else 0, monitor),
        crowding=sum_shortfall_to(xy[trees], standing, their_spacing, monitor),
        fixed_xy=xy[kept],
        fixed_size=size[kept],
        protected=~fixed.crop[kept],
        stand_stock=total,
        outline=build_convex_hull(quantise_positions(xy[order]))
        if stand.outline is None
        else translate(stand.outline, *-origin),
        preferences=preferences,
        competition=_build_competition(stand, quantise_positions(xy), fixed, order, trees)
        if frees_crop_trees
        else None,
        floors=Floors.of(stand, prescription, order, trees, kept) if method.follows_wishes else None,
    )
    return problem, trees


def _build_competition(stand: Stand, xy: Array, fixed: Fixed, order: Array, trees: Array) -> Competition:
    near, rows = find_neighbourhood(stand, fixed.crop, xy), order[fixed.crop[order]]
    pressure, index = (near.matrix(values, len(stand))[rows] for values in (near.pressure, near.size / near.distance))
    # Rounded, so that the order of summing does not show.
    whole, cut = (np.round(index @ flags, 6) for flags in (np.ones(len(stand)), fixed.cut.astype(float)))
    pressure = pressure[:, trees].astype(np.float32).sorted_indices()
    pressure.eliminate_zeros()
    return Competition(pressure, whole, cut, near.threats(len(stand))[trees], np.isin(trees, near.other))


def assign_tiers(stand: Stand, prescription: Prescription, quality: Any) -> Array:
    """Each tree's species wish. A tree to cut first goes with the species that are removed first."""
    wishes = prescription.wishes_for(stand.species)
    return wishes if quality is None else np.where(np.isneginf(quality), SpeciesWish.REMOVE_FIRST, wishes)


def rank_values(quality: Any, trees: int) -> Array:
    """Ranks the qualities from −1 to 1, so that neither their scale nor a wild value matters; 0 where unknown."""
    ranks = np.zeros(trees)
    if quality is not None:
        values = np.asarray(quality, float)
        known = values < np.inf
        ranks[known] = _rank_known_values(values[known])
    return ranks


@cache_by_content
def _rank_known_values(values: Array) -> Array:
    _, place, ties = np.unique(values, return_inverse=True, return_counts=True)
    return (2 * np.cumsum(ties) - ties)[place] / max(len(values), 1) - 1
