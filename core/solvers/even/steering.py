"""The thinning type, the species wishes and tree quality, as the merits and sums that steer the search."""

from __future__ import annotations

import math

import numpy as np

from ...basics.arrays import Array
from ...model.prescription import ThinningType
from ..packing.greedy import greedy_packing
from ..problem import Problem
from .energy import Quotas

# Tuned constants: docs/tuning.md says where they come from and how to tune them again.
# The mean kept tree goes this part of the way from the stand's mean to what cutting strictly by size would leave…
_TYPE_STRENGTH = 0.35
# …and further, up to this part, where diameters are so alike that QMD would change by less than 7%.
_MAX_TYPE_STRENGTH = 0.8
_NOTICEABLE = 2 * math.log(1.07)  # that 7%, as the log of a ratio of basal areas
_BASAL_AREA_PRICE_LIMIT = 12.0  # highest price of basal area, in energy per mean kept tree
_SIZE_PRICE_LIMIT = 2.0  # highest price of the thinning type, in energy per stem
_MIX_PRICE_LIMIT = 4.0  # highest price of a species' share, in energy per mean kept tree
_MAX_MIX_GROUPS = 12  # groups of species whose shares are held; the rarest species form the last
_TIER_MERIT = 4.0  # energy per mean kept tree for a species wish: more than evenness ever asks
_QUALITY_MERIT = 0.5  # energy per mean kept tree for the best quality: about what evenness asks


class Steering:
    """Turns the species wishes, the thinning type and quality into merits and quotas for the search.

    Species with the same wish form a tier, and lower tiers are cut first. Size, mix and evenness choose within the tier
    where the cut ends.
    """

    def __init__(self, problem: Problem, target: float) -> None:
        self._problem, self._target = problem, target
        self._side = np.sign(problem.preferences.tier - _last_tier(problem, target))
        spared = problem.basal_area[_packed(problem, self._side > 0)]
        rest = max(target - spared.sum(), 0.0)
        self._tier_mean = _mean_for_type(problem.basal_area[self._side == 0], rest, problem.prescription.thinning_type)
        if problem.prescription.thinning_type != ThinningType.FROM_BELOW:
            # Asked for far more stems than the spacing has room for, the search would end up with fewer.
            most = len(_packed(problem, self._side == 0, -np.diff(problem.close.indptr)))
            self._tier_mean = max(self._tier_mean, rest / max(most, 1))
        stems = len(spared) + rest / self._tier_mean
        self.mean_basal_area = float((spared.sum() + rest) / stems if stems else self._tier_mean)

    def merit(self) -> Array:
        """What keeping each tree earns, as a price on its basal area."""
        merit: Array = _TIER_MERIT * self._side + _QUALITY_MERIT * self._problem.preferences.quality
        return merit

    def quotas(self, unit: float) -> Quotas:
        """Returns the quotas for basal area, tree size and, if asked, the mix. `unit` is the m² that count as 1."""
        basal_area, in_tier = self._problem.basal_area, self._side == 0
        # All but the first hold whatever the total kept, so the prices hardly disturb each other.
        quotas = [
            (basal_area / unit, self._target / unit, _BASAL_AREA_PRICE_LIMIT),
            ((1 - basal_area / self._tier_mean) * in_tier, 0.0, _SIZE_PRICE_LIMIT),
            *(self._mix(unit) if self._problem.prescription.hold_mix else []),
        ]
        amounts, targets, limits = zip(*quotas)
        return Quotas(
            np.column_stack(amounts).astype(np.float32), np.array(targets), np.zeros(len(quotas)), np.array(limits)
        )

    def _mix(self, unit: float) -> list[tuple[Array, float, float]]:
        preferences, in_tier = self._problem.preferences, self._side == 0
        present = np.unique(preferences.species[in_tier])
        before, fixed = preferences.species_before[present], preferences.species_fixed[present]
        weight, quotas = self._problem.basal_area / unit * in_tier, []
        # The last group, of one species or of all the rare ones, follows from the others.
        for group in np.argsort(-before, kind="stable")[: min(len(present), _MAX_MIX_GROUPS) - 1]:
            share = before[group] / before.sum()
            amounts = weight * ((preferences.species == present[group]) - share)
            quotas.append((amounts, (share * fixed.sum() - fixed[group]) / unit, _MIX_PRICE_LIMIT))
        return quotas


def _packed(problem: Problem, trees: Array, priority: Array | None = None) -> Array:
    """About as many of these trees as the spacing lets stay; the thickest first, unless told otherwise."""
    priority = problem.basal_area if priority is None else priority
    allowed = np.flatnonzero(trees & (problem.crowding == 0))
    packed: Array = allowed[greedy_packing(problem.close[allowed][:, allowed], priority[allowed])]
    return packed


def _last_tier(problem: Problem, target: float) -> int:
    tiers = np.unique(problem.preferences.tier)
    enough = (
        tier
        for tier in tiers[:0:-1]
        if problem.basal_area[_packed(problem, problem.preferences.tier >= tier)].sum() >= target
    )
    return int(next(enough, tiers[0]))


def _mean_for_type(basal_area: Array, target: float, kind: ThinningType) -> float:
    """The mean basal area of a kept tree under the thinning type."""
    neutral = float(basal_area.mean())
    if target <= 0 or kind == ThinningType.NEUTRAL:
        return neutral
    kept_first = np.sort(basal_area)[:: -1 if kind == ThinningType.FROM_BELOW else 1]
    stems = np.interp(target, np.append(0, np.cumsum(kept_first)), np.arange(len(basal_area) + 1))
    whole_way = math.log(min(target, basal_area.sum()) / stems / neutral)
    way = np.clip(_NOTICEABLE, _TYPE_STRENGTH * abs(whole_way), _MAX_TYPE_STRENGTH * abs(whole_way))
    return neutral * math.exp(math.copysign(way, whole_way))
