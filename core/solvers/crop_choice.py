"""Chooses crop trees: the best of the stand, well spread."""

from __future__ import annotations

import math

import numpy as np

from ..basics.arrays import Array
from ..basics.monitor import Monitor
from ..geometry.neighbours import shortfall_matrix, shortfall_to
from ..model.prescription import Prescription, SpeciesWish
from ..model.rules import Fixed
from ..model.stand import Stand
from ..model.target import stock
from .packing.greedy import greedy_packing
from .problem import quantised
from .problem_builder import Surroundings

# Tuned constants: docs/tuning.md says where they come from and how to tune them again.
_APART = 0.54  # the least distance between crop trees, in mean spacings of their wanted number
_QUALITY_WORTH = 0.18  # the best quality counts as this much more log diameter
_FAVOUR_WORTH = 0.35  # and so does a favoured species
_THINNEST = 0.4  # the rank by diameter, from 0 to 1, under which a tree is no crop tree at any count
_CANDIDATES = 12  # trees looked at for each crop tree wanted, which bounds the pairs among them


def choose_crop_trees(
    stand: Stand,
    prescription: Prescription,
    fixed: Fixed,
    quality: Array,
    wanted: int,
    around: Surroundings,
    earlier: Array | None = None,
) -> Array:
    """Returns a mask of new crop trees, which bring the user's own up to `wanted` at most.

    They are δ from every tree that is sure to stay, and hold no more basal area than the target leaves.
    Those in the mask `earlier` come first, as they may be painted already.
    """
    chosen, missing = np.zeros(len(stand), bool), wanted - int(fixed.crop.sum())
    if missing <= 0:
        return chosen
    origin, spacing = stand.xy.min(axis=0), prescription.min_spacing
    xy, diameter = quantised(stand.xy - origin), np.round(stand.diameter, 9)
    apart = max(_APART * math.sqrt(stand.hectares * 10_000 / wanted), spacing)
    wish = prescription.wishes_for(stand.species)
    fit = (wish != SpeciesWish.REMOVE_FIRST) & (diameter >= np.quantile(diameter, _THINNEST))
    trees = np.flatnonzero(fit & ~fixed.cut & ~fixed.crop)
    worth = np.log(diameter) + _QUALITY_WORTH * quality + _FAVOUR_WORTH * (wish == SpeciesWish.FAVOUR)
    worth += 0 if earlier is None else 100 * earlier
    trees = trees[np.lexsort((xy[trees, 1], xy[trees, 0], -worth[trees]))][: _CANDIDATES * wanted]

    def clear_of(others: Array, distance: Array | float) -> Array:
        clear: Array = shortfall_to(stand.xy[trees], others, np.zeros(len(others)) + distance, Monitor()) == 0
        return clear

    spaced = clear_of(stand.xy[fixed.keep], spacing) & clear_of(around.xy, np.maximum(around.spacing, spacing))
    spread = clear_of(np.vstack([stand.xy[fixed.crop], around.xy[around.crop]]), apart)
    trees = trees[(spaced | fixed.keep[trees]) & spread]
    positions = stand.xy - origin if apart == spacing else xy  # δ is exact, so it must not be rounded
    trees = trees[greedy_packing(shortfall_matrix(positions[trees], apart, Monitor()), -np.arange(len(trees)))]
    amounts = stock(stand, prescription.basis)
    room = prescription.keep_share * amounts.sum() - amounts[fixed.keep].sum()
    added = amounts[trees] * ~fixed.keep[trees]
    chosen[trees[(np.cumsum(added) <= room) | (added == 0)][:missing]] = True
    return chosen
