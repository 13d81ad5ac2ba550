"""Chooses crop trees: the best of the stand, well spread."""

from __future__ import annotations

import math

import numpy as np

from ..basics.arrays import Array
from ..basics.monitor import Monitor
from ..geometry.neighbours import build_shortfall_matrix, sum_shortfall_to
from ..mensuration.stand_targets import Target
from ..model.prescription import CROP_TREES_PER_HA, Prescription, SpeciesWish
from ..model.rules import Fixed
from ..model.stand import Stand
from .floors import FAIR_PART, Floors
from .packing.greedy import pack_greedily
from .problem import quantise_positions
from .problem_builder import Surroundings, assign_tiers, rank_values

# Tuned constants: docs/tuning.md says where they come from and how to tune them again.
_APART = 0.54  # the least distance between crop trees, in mean spacings of their wanted number
_QUALITY_WORTH = 0.18  # the best quality counts as this much more log diameter
_FAVOUR_WORTH = 0.35  # and so does a favoured species
_THINNEST = 0.4  # the rank by diameter, from 0 to 1, under which a tree is no crop tree at any count
_RETRIES = 4  # choices made again because δ around a crop tree would cost a species its floor
_CANDIDATES = 12  # trees looked at for each crop tree wanted, which bounds the pairs among them


def count_wanted_crop_trees(prescription: Prescription, stand: Stand, own_given: bool) -> int:
    """The number of crop trees to choose up to in this stand; 0 where none are to be chosen."""
    per_hectare = prescription.crop_trees_per_ha
    if per_hectare is None:
        per_hectare = 0 if own_given else CROP_TREES_PER_HA
    if not per_hectare or not stand.hectares:
        return 0
    return max(round(per_hectare * stand.hectares_in_reach), 1)


def choose_crop_trees(
    target: Target,
    fixed: Fixed,
    quality: Array | None,
    wanted: int,
    around: Surroundings,
    earlier: Array | None = None,
    unfit: Array | None = None,
) -> Array:
    """Returns a mask of new crop trees, which bring the user's own up to `wanted` at most.

    They are δ from every tree that is sure to stay, and hold no more basal area than the target leaves.
    They leave the other species room for their floors.
    Those in the mask `earlier` come first, as they may be painted already. Those in `unfit` are never chosen.
    """
    stand, prescription = target.stand, target.source
    chosen, missing = np.zeros(len(stand), bool), wanted - int(fixed.crop.sum())
    if missing <= 0 or len(stand) == 0:
        return chosen
    origin, spacing = stand.xy.min(axis=0), prescription.min_spacing
    xy, diameter = quantise_positions(stand.xy - origin), np.round(stand.diameter, 9)
    apart = max(_APART * math.sqrt(stand.hectares_in_reach * 10_000 / wanted), spacing)
    wish, rank = assign_tiers(stand, prescription, quality), rank_values(quality, len(stand))
    fit = (wish != SpeciesWish.REMOVE_FIRST) & (diameter >= np.quantile(diameter, _THINNEST))
    if unfit is not None:
        fit &= ~unfit
    trees = np.flatnonzero(fit & ~fixed.cut & ~fixed.crop)
    worth = np.log(diameter) + _QUALITY_WORTH * rank + _FAVOUR_WORTH * (wish == SpeciesWish.FAVOUR)
    worth += 0 if earlier is None else 100 * earlier
    trees = trees[np.lexsort((xy[trees, 1], xy[trees, 0], -worth[trees]))][: _CANDIDATES * wanted]

    def clear_of(others: Array, distance: Array | float) -> Array:
        return sum_shortfall_to(stand.xy[trees], others, np.zeros(len(others)) + distance, Monitor()) == 0

    spaced = clear_of(stand.xy[fixed.keep], spacing) & clear_of(around.xy, np.maximum(around.spacing, spacing))
    spread = clear_of(np.vstack([stand.xy[fixed.crop], around.xy[around.crop]]), apart)
    trees = trees[(spaced | fixed.keep[trees]) & spread]
    amounts, share, free = target.weights, target.scale_to_list().keep_share, np.flatnonzero(fixed.free)
    floors = Floors.of(stand, prescription, np.arange(len(stand)), free, np.flatnonzero(fixed.keep))
    positions = stand.xy - origin if apart == spacing else xy  # δ is exact, so it must not be rounded
    room = share * amounts.sum() - amounts[fixed.keep].sum()

    def best_of(trees: Array) -> Array:
        trees = trees[pack_greedily(build_shortfall_matrix(positions[trees], apart, Monitor()), -np.arange(len(trees)))]
        added = amounts[trees] * ~fixed.keep[trees]
        if floors is None:
            fits = np.cumsum(added) <= room
        else:
            fits = _mask_fitting_trees(
                _estimate_floor_needs(floors, amounts[free], share), stand.species_codes[1][trees], added, room
            )
        return trees[fits | (added == 0)][:missing]

    best = best_of(trees)
    for _ in range(_RETRIES):
        if floors is None:
            break
        ousted = sum_shortfall_to(stand.xy[free], stand.xy[best], np.full(len(best), spacing), Monitor()) > 0
        vital = free[floors.find_trees_at_stake(share, ousted & ~np.isin(free, best))]
        harmless = clear_of(stand.xy[vital], spacing) | np.isin(trees, vital) | fixed.keep[trees]
        if harmless.all():
            break
        trees = trees[harmless]
        best = best_of(trees)
    chosen[best] = True
    return chosen


def _estimate_floor_needs(floors: Floors, amounts: Array, share: float) -> Array:
    """About how much of the target each species needs for its floor. `amounts` is what the free trees count for."""
    area, amount = (np.bincount(floors.species, each, len(floors.part)) for each in (floors.area, amounts))
    lacking = np.clip(np.minimum(floors.part, FAIR_PART) * share * floors.before - floors.fixed, 0, area)
    smallest = amount.copy()
    np.minimum.at(smallest, floors.species, amounts)
    return np.where(lacking > 0, np.maximum(amount * lacking / np.maximum(area, 1e-12), smallest), 0)


def _mask_fitting_trees(owed: Array, species: Array, added: Array, room: float) -> Array:
    """A mask of the trees that fit into `room` in turn, beside what is `owed` to each species."""
    fits, left, owed = np.zeros(len(added), bool), room - owed.sum(), owed.copy()
    for tree, (code, amount) in enumerate(zip(species, added)):
        beyond = max(amount - owed[code], 0)
        if beyond <= max(left, 0) and amount <= room:
            fits[tree], left, room = True, left - beyond, room - amount
            owed[code] -= amount - beyond
    return fits
