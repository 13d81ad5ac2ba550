"""The thinning type, the species wishes and tree quality, as the merits and sums that steer the search."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
from scipy import sparse

from ...basics.arrays import Array, Sparse
from ...basics.threads import split_rows
from ...model.prescription import Prescription, ThinningType, default_strength
from ..packing.greedy import pack_greedily_among
from ..problem import Problem
from ..problem_builder import rank_values
from ..release import EVENNESS_SAY, compute_rival_merit
from .energy import Quotas

# Tuned constants: docs/tuning.md says where they come from and how to tune them again.
# At type strength 0, the mean kept tree goes this part of the way to what cutting strictly by size would leave…
_LEAST_WAY = 0.35
# …and further, up to this part, where diameters are so alike that QMD would change by less than 7%.
_ALIKE_WAY = 0.8
# At the default strength it goes this part. A light cut has many thin trees to choose from, and can go further.
_HEAVY_CUT_WAY = 0.745
_LIGHT_CUT_WAY = 0.86
_HEAVY_AND_LIGHT = (0.6, 0.75)  # the shares kept by those two cuts
_FULL_WAY = 0.98  # at type strength 1
_SIZE_BESIDE_QUALITY = 0.6  # the part of the type strength that sets the way where there is a quality field
_NOTICEABLE = 2 * math.log(1.07)  # that 7%, as the log of a ratio of basal areas
_STOCK_PRICE_LIMIT = 30.0  # highest price of basal area, in energy per mean kept tree
_SIZE_PRICE_LIMIT = 4.0  # highest price of the thinning type, in energy per stem
_MIX_PRICE_LIMIT = 12.0  # highest price of a species' share, in energy per mean kept tree
_ROUNDS_FOR_STEMS = 8
_MAX_MIX_GROUPS = 12  # groups of species whose shares are held; the rarest species form the last
_TIER_MERIT = 7.0  # energy per mean kept tree for a species wish: more than evenness ever asks
_QUALITY_MERIT = 1.4  # energy per mean kept tree for the best quality: about what evenness asks
# The merits of a thinning from below are energy per mean kept tree, at full type strength.
_BEST_MERIT = 1.45  # for being among the best trees of the stand
_LEADER_MERIT = 1.2  # more for one of those with no better tree beside it
_BOTH_CUT = 0.5  # the part of that which is lost when the better tree beside it is cut too
_GIANT = 2.0  # mean kept trees that a tree must outweigh for that merit to grow
_LOCAL_MERIT = 0.15  # for being better than the nearest neighbours; as much against for being worse
_BEST_FROM = 0.26  # the share of the stand's trees that count as best at all; half of those count in full
_BESIDE = 1.1  # mean spacings of the kept trees beyond which a better tree is not beside this one
_LOCAL_REACH = 1.0  # mean spacings of the kept trees over which a neighbour's say fades
_QUALITY_WORTH = 0.2  # the best quality counts as this much more log diameter
_NEIGHBOURS = 10


class Steering:
    """Turns the species wishes, the thinning type and quality into merits and quotas for the search.

    Species with the same wish form a tier, and lower tiers are cut first. Size, mix and evenness choose within the tier
    where the cut ends.
    """

    def __init__(self, problem: Problem, target: float) -> None:
        """`target` is the stock that the free trees are to keep."""
        self._problem, self._stock_target = problem, target
        self._aim_at(target)
        if np.array_equal(problem.stock, problem.size):
            return
        if np.ptp(problem.stock):  # beside a trail, a top's stock is less than its size
            self._aim_at(target * problem.size.sum() / problem.stock.sum())
        else:
            # The target counts stems, so the size that stays follows from the thinning type, which depends on it.
            stems = target / problem.stock.mean()
            for _ in range(_ROUNDS_FOR_STEMS):
                self._aim_at(math.sqrt(self.kept_size * stems * self.mean_size))

    def _aim_at(self, target: float) -> None:
        """Works out the tiers and the mean kept tree, given the sum of the sizes that are to stay."""
        problem, self.kept_size = self._problem, target
        self._side = np.sign(problem.preferences.tier - _find_last_tier(problem, target))
        spared = problem.size[_pack_trees(problem, self._side > 0)]
        rest = max(target - spared.sum(), 0.0)
        self._tier_mean = _compute_tier_mean(problem, self._side == 0, rest)
        if problem.prescription.thinning_type != ThinningType.FROM_BELOW:
            # Asked for far more stems than the spacing has room for, the search would end up with fewer.
            most = len(_pack_trees(problem, self._side == 0, -np.diff(problem.close.indptr)))
            self._tier_mean = max(self._tier_mean, rest / max(most, 1))
        stems = len(spared) + rest / self._tier_mean
        self.mean_size = float((spared.sum() + rest) / stems if stems else self._tier_mean)

    def merit(self, distance: Array, neighbour: Array, weight: Array) -> tuple[Array, Sparse]:
        """What keeping each free tree earns, as a price on its basal area, and what cutting both of a pair costs.

        The arguments are those of `compute_dominance`.
        """
        problem, wanted = self._problem, self._problem.prescription
        strength = wanted.strength * (wanted.thinning_type == ThinningType.FROM_BELOW)
        own, both_cut = np.zeros(len(problem)), sparse.csr_matrix((len(distance),) * 2, dtype=np.float32)
        if not problem.preferences.by_size:
            own = EVENNESS_SAY * compute_dominance(problem, distance, neighbour, weight)[0]
        elif strength:
            own, both_cut = (
                part * np.float32(strength) for part in compute_dominance(problem, distance, neighbour, weight)
            )
        if problem.competition is not None:
            own = np.where(
                problem.competition.near, compute_rival_merit(problem, problem.competition, self.kept_size), own
            )
        # A species wish outweighs all else.
        by_species = (_TIER_MERIT + min(np.ptp(own), _TIER_MERIT)) * self._side
        return by_species + _QUALITY_MERIT * problem.preferences.quality + own, both_cut

    def quotas(self, unit: float) -> Quotas:
        """Returns the quotas for the stock, tree size and, if asked, the mix. `unit` is the m² that count as 1."""
        size, in_tier = self._problem.size, self._side == 0
        # All but the first hold whatever the total kept, so the prices hardly disturb each other.
        quotas = [(self._problem.stock / unit, self._stock_target / unit, _STOCK_PRICE_LIMIT)]
        if self._problem.preferences.by_size:
            quotas.append(((1 - size / self._tier_mean) * in_tier, 0.0, _SIZE_PRICE_LIMIT))
        if self._problem.prescription.hold_mix:
            quotas += self._mix(unit)
        amounts, targets, limits = zip(*quotas)
        return Quotas(np.array(amounts, np.float32).T, np.array(targets), np.zeros(len(quotas)), np.array(limits))

    def _mix(self, unit: float) -> list[tuple[Array, float, float]]:
        preferences, in_tier = self._problem.preferences, self._side == 0
        present = np.unique(preferences.species[in_tier])
        before, fixed = preferences.species_before[present], preferences.species_fixed[present]
        weight, quotas = self._problem.size / unit * in_tier, []
        # The last group, of one species or of all the rare ones, follows from the others.
        for group in np.argsort(-before, kind="stable")[: min(len(present), _MAX_MIX_GROUPS) - 1]:
            share = before[group] / before.sum()
            amounts = weight * ((preferences.species == present[group]) - share)
            quotas.append((amounts, (share * fixed.sum() - fixed[group]) / unit, _MIX_PRICE_LIMIT))
        return quotas


def _pack_trees(problem: Problem, trees: Array, priority: Array | None = None) -> Array:
    """Packs the trees of a mask greedily, by default the thickest first, and returns the indexes of those kept."""
    priority = problem.size if priority is None else priority
    allowed = np.flatnonzero(trees & (problem.crowding == 0))
    return pack_greedily_among(problem.close, allowed, priority[allowed])


def _find_last_tier(problem: Problem, target: float) -> int:
    tiers = np.unique(problem.preferences.tier)
    enough = (
        tier
        for tier in tiers[:0:-1]
        if problem.size[_pack_trees(problem, problem.preferences.tier >= tier)].sum() >= target
    )
    return int(next(enough, tiers[0]))


def _compute_tier_mean(problem: Problem, in_tier: Array, target: float) -> float:
    """The mean size of a kept tree of the tier. Where the mix is held, the type applies within each species."""
    size, species = problem.size[in_tier], problem.preferences.species[in_tier]
    wanted = problem.prescription
    if not problem.preferences.by_size:
        wanted = replace(wanted, thinning_type=ThinningType.NEUTRAL)
    if problem.preferences.quality.any():  # size must leave quality room to choose
        wanted = replace(wanted, type_strength=wanted.strength * _SIZE_BESIDE_QUALITY)
    if not wanted.hold_mix:
        return _compute_mean_for_type(size, target, wanted)
    groups = [size[species == code] for code in np.unique(species)]
    shares = [group.sum() / size.sum() for group in groups]
    means = [_compute_mean_for_type(group, share * target, wanted) for group, share in zip(groups, shares)]
    return float(1 / np.divide(shares, means).sum())


def _compute_mean_for_type(size: Array, target: float, prescription: Prescription) -> float:
    """The mean basal area of a kept tree under the thinning type."""
    neutral, kind = float(size.mean()), prescription.thinning_type
    if target <= 0 or kind == ThinningType.NEUTRAL:
        return neutral
    kept_first = np.sort(size)[:: -1 if kind == ThinningType.FROM_BELOW else 1]
    stems = np.interp(target, np.append(0, np.cumsum(kept_first)), np.arange(len(size) + 1))
    whole_way = math.log(min(target, size.sum()) / stems / neutral)
    usual = np.interp(target / size.sum(), _HEAVY_AND_LIGHT, (_HEAVY_CUT_WAY, _LIGHT_CUT_WAY))
    strengths = 0, default_strength(ThinningType.FROM_BELOW), 1
    least = float(np.interp(prescription.strength, strengths, (_LEAST_WAY, usual, _FULL_WAY)))
    way = np.clip(_NOTICEABLE, least * abs(whole_way), max(least, _ALIKE_WAY) * abs(whole_way))
    return neutral * math.exp(math.copysign(way, whole_way))


def compute_dominance(problem: Problem, distance: Array, neighbour: Array, weight: Array) -> tuple[Array, Sparse]:
    """For a thinning from below, returns each free tree's merit, and the cost of cutting both it and a better one.

    `distance` and `neighbour` have a row of nearest trees for each free tree and then each fixed one, with distances
    in mean spacings of the kept trees. `weight` is each free one's basal area over the mean kept.
    """
    free, count = len(problem), len(distance)
    worth = np.log(np.append(problem.size, problem.fixed_size)) / 2
    worth[:free] += _QUALITY_WORTH * problem.preferences.quality
    from_top = (1 - rank_values(worth, count)[:free]) / 2
    best = np.interp(from_top, (_BEST_FROM / 2, _BEST_FROM), (1, 0))
    local, to_better, better = np.zeros(free), np.full(free, np.inf), np.arange(free)
    for rows in split_rows(free, 10_000):
        apart, near = distance[rows, : _NEIGHBOURS + 1], neighbour[rows, : _NEIGHBOURS + 1]
        lead = np.sign(worth[rows, None] - worth.take(near)).astype(np.float32)
        say = np.exp(-(np.minimum(apart / _LOCAL_REACH, 8) ** 2))
        local[rows] = np.einsum("ij,ij->i", say, lead) / np.einsum("ij->i", say)
        first = np.arange(len(near)), (lead < 0).argmax(axis=1)
        to_better[rows], better[rows] = np.where(lead[first] < 0, apart[first], np.inf), near[first]
    leading = np.interp(to_better, (_BESIDE / 2, _BESIDE), (0, 1))
    # Levelling the basal area asks more for a giant than for its weight in ordinary trees, so it earns more too.
    leader = _LEADER_MERIT * best * np.maximum(weight / _GIANT, 1)
    both_cut = _BOTH_CUT * leader * (1 - leading) * weight * (better < free)
    led = np.flatnonzero(both_cut)
    pairs = sparse.csr_matrix((both_cut[led], (led, better[led])), (count, count), dtype=np.float32)
    return _BEST_MERIT * best + leader * leading + _LOCAL_MERIT * local, pairs + pairs.T
