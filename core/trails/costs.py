"""What it costs to fell each tree for a trail."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..basics.arrays import Array
from ..mensuration.stand_targets import Target
from ..model.aside import set_aside
from ..model.prescription import Method, MinorSpecies, Prescription, SpeciesWish, ThinningType
from ..model.reasons import Reason
from ..model.rules import Rules, find_fixed_trees
from ..model.stand import Stand
from ..solvers.crop_choice import choose_crop_trees, count_wanted_crop_trees
from ..solvers.problem_builder import Surroundings, assign_tiers

_POWER = 2.5  # of the diameter, as a stem's volume roughly is
_THIN, _THICK = 0.3, 0.8  # ranks by diameter
# Each multiplies the cost.
_CUT_ANYWAY = 0.02
_CUT_FIRST = 0.2
_THIN_FROM_BELOW = 0.7
_THICK_OR_FAVOURED = 2.0
_CHOSEN_CROP_TREE = 4.0
_OWN_CROP_TREE = 1000.0  # it stays even on a trail, which it then blocks


def felling_cost(stand: Stand, prescription: Prescription, rules: Rules | None = None) -> Array:
    """Returns the loss in felling each tree for a trail, which is infinite for one that must stay.

    Neither the target nor δ has a say, so that trails stay put when those change.
    """
    rules = replace((rules or Rules()).checked(len(stand)), trail=None)
    aside, fixed = set_aside(stand, prescription, rules), find_fixed_trees(stand, prescription, rules)
    counted, tier = ~aside.trees, assign_tiers(stand, prescription, rules.quality)
    cost = stand.diameter**_POWER
    if counted.any():
        thin, thick = np.quantile(stand.diameter[counted], [_THIN, _THICK])
        cost[stand.diameter >= thick] *= _THICK_OR_FAVOURED
        if prescription.thinning_type == ThinningType.FROM_BELOW and prescription.method != Method.CROP_TREES:
            cost[stand.diameter < thin] *= _THIN_FROM_BELOW
        if prescription.method == Method.CROP_TREES:
            likely = _predict_crop_trees(stand.without(aside.trees), prescription, rules.of_trees(counted))
            cost[np.flatnonzero(counted)[likely]] *= _CHOSEN_CROP_TREE
    undergrowth = aside.reason == Reason.UNDERGROWTH.value
    cost[tier == SpeciesWish.FAVOUR] *= _THICK_OR_FAVOURED
    cost[(tier == SpeciesWish.REMOVE_FIRST) & ~fixed.crop] *= _CUT_FIRST
    cost[fixed.cut | ~aside.keep | undergrowth] *= _CUT_ANYWAY
    cost[fixed.crop] *= _OWN_CROP_TREE
    protected = find_fixed_trees(stand, prescription, replace(rules, crop_trees=None))
    # A machine drives over saplings, whatever their species.
    sapling = undergrowth & (stand.diameter < prescription.min_diameter) & (protected.reason != Reason.PINNED.value)
    cost[protected.keep & ~sapling] = np.inf
    cost[aside.absent] = 0
    return cost


def _predict_crop_trees(stand: Stand, prescription: Prescription, rules: Rules) -> Array:
    """A mask of the crop trees that would be chosen if neither the target nor δ set a limit."""
    unlimited = Prescription(1.0, 0.0, species=prescription.species, minor_species=MinorSpecies.AS_ANY_OTHER)
    wanted = count_wanted_crop_trees(prescription, stand, rules.crop_trees is not None)
    fixed = find_fixed_trees(stand, unlimited, rules)
    return choose_crop_trees(Target(stand, unlimited), fixed, rules.quality, wanted, Surroundings())
