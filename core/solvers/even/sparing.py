"""Raises every species to its floor (the least that it should keep) after the search, and cuts others instead."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...basics.arrays import Array
from ...basics.monitor import Monitor
from ..floors import FAIR_PART, FAVOURED_PART, LAST_TREE, Floors
from ..packing.exact import MAX_DOUBTFUL, solve_nearest_marking
from ..packing.greedy import pack_greedily_among, pack_with_swaps
from ..packing.search import Packing
from ..problem import MAX_PROGRAMMES
from .repair import BandRepair

_ROUNDS = 6  # the floors follow the share that the stand keeps, which each round moves a little
_MARGIN = 1.004  # over a floor, so that mostly one round will do
_SINGLY = 1_000_000  # trees, summed over the species that are tried one by one
_SINGLY_AMONG = 60_000  # and species likewise, which limits only stands of over 240
_BIDS, _BID = 10, 1.4  # rounds of bidding for room, and the factor by which a bid rises
_MOST_BIDDING = 20_000  # trees; a larger stand would take minutes
_NEARLY_BEST = 0.99  # of the most that a packing can hold


def restore_species_floors(repair: BandRepair, keep: Array, fullest: Array, monitor: Monitor) -> Array:
    """Returns `keep` with the species at their floors, as far as the band allows, and δ if `keep` holds it.

    A marking in which no species is short is returned as it is. `fullest` is a packing with nearly the most stock.
    """
    floors = repair.problem.floors
    if floors is None or not floors.short(keep).any():
        return keep
    repair = replace(repair, spaced=repair.problem.sum_shortfall(keep) == 0)
    sparing = _FloorRepair(repair, floors, fullest, monitor)
    return sparing.raise_favoured_species(sparing.restore_fair_parts(keep))


@dataclass(frozen=True)
class _FloorRepair:
    """Holds enough trees of each species, and repairs the band with the others."""

    repair: BandRepair
    floors: Floors
    fullest: Array
    monitor: Monitor

    def restore_fair_parts(self, keep: Array) -> Array:
        """Lifts all the species at once. Where the limits forbid that, last trees come first, and small species."""
        floors = self.floors
        keep = self._raise_species(keep, floors.part > 0, FAIR_PART, repack=True)
        if floors.short(keep, FAIR_PART).any() and len(keep) <= MAX_DOUBTFUL:
            keep = self._raise_species_exactly(keep)
        tries = min(_SINGLY // len(keep), _SINGLY_AMONG // len(floors.part)) + 1
        for part in (LAST_TREE, FAIR_PART, FAIR_PART * 3 / 4, FAIR_PART / 2):
            short = np.flatnonzero(floors.short(keep, part))
            for species in short[np.argsort(floors.before[short], kind="stable")][:tries]:
                keep = self._raise_species(keep, np.arange(len(floors.part)) == species, part)
        return keep

    def raise_favoured_species(self, keep: Array) -> Array:
        """Lifts the favoured species towards the stand's own share. Like any wish, this gives way to the target."""
        problem, favoured = self.repair.problem, self.floors.part > FAIR_PART
        allowed = self.repair.measure_miss(problem.sum_kept_stock(keep)) + problem.band.slack / 2
        for part in np.linspace(FAVOURED_PART, FAIR_PART, 4, endpoint=False):
            lifted = self._raise_species(keep, favoured, part, repack=True)
            if lifted is not keep and self.repair.measure_miss(problem.sum_kept_stock(lifted)) <= allowed:
                return lifted
        return keep

    def _raise_species(self, keep: Array, chosen: Array, part: float, repack: bool = False) -> Array:
        """Lifts the `chosen` species to `part`, and lets no other sink under its floor. Failing, it returns `keep`."""
        floors, best, now = self.floors, keep, keep
        for _ in range(_ROUNDS):
            self.monitor.check()
            if not (floors.short(now, part) & chosen).any() and not self._has_species_sunk(keep, now):
                break
            even = floors.compute_even_shares(now) * _MARGIN
            wanted = np.minimum(floors.kept(keep), np.minimum(floors.part, max(part, FAIR_PART)) * even)
            wanted[chosen] = np.maximum(wanted, part * even)[chosen]
            before, now = (
                now,
                self._repair_around_held(now, self._choose_held_trees(now, wanted - floors.fixed), repack),
            )
            if repack and self.repair.spaced and len(keep) <= _MOST_BIDDING and not self._is_within_limits(now, keep):
                now = self._repair_from_biased_packing(before, wanted)
            if not self._is_within_limits(now, keep) or np.array_equal(now, before):
                break
            if self._rank(now) < self._rank(best):
                best = now
        return best

    def _has_species_sunk(self, keep: Array, now: Array) -> bool:
        return bool((self.floors.short(now, FAIR_PART) & ~self.floors.short(keep, FAIR_PART)).any())

    def _rank(self, keep: Array) -> list[float]:
        parts = LAST_TREE, FAIR_PART, FAVOURED_PART
        return [round(float(self.floors.lacking(keep[:, None], part)[0]), 9) for part in parts]

    def _is_within_limits(self, keep: Array, before: Array) -> bool:
        ours, theirs = (self.repair.problem.faults(each) for each in (keep, before))
        return ours[:2] <= theirs[:2] and not (self.repair.spaced and ours[2])

    @cached_property
    def _turn(self) -> Array:
        """Each species' place in the order of choosing. The smallest comes first, as it has the least choice."""
        return np.argsort(np.argsort(self.floors.before, kind="stable"))

    def _choose_held_trees(self, keep: Array, wanted: Array) -> Array:
        """Chooses trees with the `wanted` basal area of each species: kept ones, and then the best of the cut."""
        repair, area = self.repair, self.floors.area
        problem, cost = repair.problem, repair.evaluate_moves(keep)[1]
        # The price of the stock is left out, or a tree that is dear only for its size would lose to a whip.
        stock_price = repair.prices[0] * repair.energy.quotas.amounts[:, 0]
        worth = np.where(keep, cost + stock_price, stock_price - cost) / area
        worth = np.where(keep, worth, worth - max(worth[~keep].max(initial=0), 0) - 1 / area.mean())
        floors, turn = self.floors, self._turn[self.floors.species]
        best_first = np.lexsort((-worth, ~keep, turn))
        held = floors.take_enough_of_each(best_first[keep[best_first]], wanted)
        # Only a species that needs cut trees, or loses a kept one to those of another, has to choose tree by tree.
        waiting = np.zeros(len(wanted), bool)
        waiting[self._turn] = floors.kept(keep) - floors.fixed < wanted
        starts = np.searchsorted(turn[best_first], np.arange(len(wanted) + 1))
        for place, species in enumerate(np.argsort(self._turn).tolist()):
            if not waiting[place] or wanted[species] <= 0:
                continue
            trees = best_first[starts[place] : starts[place + 1]]
            held[trees] = False
            if repair.spaced:
                trees = trees[problem.crowding[trees] + problem.close[trees] @ (held & (turn < place)) == 0]
            if area[trees[keep[trees]]].sum() < wanted[species]:
                trees = self._spread(trees, wanted[species])
            trees = floors.take_enough(trees, wanted[species])
            held[trees] = True
            if repair.spaced:
                waiting[turn[problem.close[trees].indices]] = True
        return held

    def _spread(self, trees: Array, wanted: float) -> Array:
        """Of these trees, the best first, takes those that stand well apart, or closer ones if they are too few."""
        repair, area, close = self.repair, self.floors.area, self.repair.problem.close
        if not repair.spaced or len(trees) < 2:
            return trees
        priority = -np.arange(len(trees))
        for apart in (repair.energy.links, close):
            found = pack_greedily_among(apart, trees, priority)
            if area[found].sum() >= wanted:
                return found
        return trees[pack_with_swaps(close[trees][:, trees], area[trees], area[trees], self.monitor)]

    def _repair_around_held(self, keep: Array, held: Array, repack: bool) -> Array:
        repair, problem = replace(self.repair, held=held), self.repair.problem
        if not repair.spaced:
            return repair.reach_range(keep | held, self.monitor)
        ousting = problem.close @ held.astype(np.float32)
        start = (keep | held) & (ousting == 0)
        landed = repair.repair_or_copy_patches(start, (self.fullest | held) & (ousting == 0), self.monitor)
        if repack and problem.sum_kept_stock(landed) < problem.band.low:
            fullest = replace(problem, crowding=problem.crowding + ousting).fullest(self.monitor.silent())
            landed = repair.repair_or_copy_patches(start, fullest.keep | held, self.monitor)
        return landed

    def _repair_from_biased_packing(self, keep: Array, wanted: Array) -> Array:
        """Near the most that δ allows, the held trees must come from a packing. Failing, it returns `keep`."""
        problem, floors = self.repair.problem, self.floors
        bias, short, bid = np.ones(len(wanted)), floors.kept(keep) < wanted, _BID

        def enough(found: Packing) -> bool:
            return found.stock >= _NEARLY_BEST * found.bound

        for _ in range(_BIDS):
            # The species bid for room: the trees of one that falls short weigh more in the next round.
            raised = bias * np.where(short, bid, 1)
            worth = problem.stock * raised[floors.species]
            packing = problem.find_packing(worth, enough, MAX_PROGRAMMES // _BIDS, self.monitor.silent()).keep
            if problem.sum_kept_stock(packing) < problem.band.low:
                bid **= 0.5
                continue
            # A lighter stand has lower floors.
            lighter, before = floors.kept(packing).sum(), floors.kept(keep).sum()
            least = wanted * (lighter / before if lighter < before else 1)
            bias, short = raised, floors.kept(packing) < least
            if not short.any():
                held = self._choose_held_trees(packing, least - floors.fixed)
                return replace(self, fullest=packing)._repair_around_held(keep, held, repack=False)
        return keep

    def _raise_species_exactly(self, keep: Array) -> Array:
        """With few trees, the band and the floors are a subset-sum problem that single moves miss."""
        problem, floors, spaced = self.repair.problem, self.floors, self.repair.spaced
        band, bound = problem.band, np.flatnonzero(floors.part)
        sums = np.vstack([problem.stock, floors.area * (floors.species == bound[:, None])])
        close = problem.close if spaced else problem.close * 0
        close.eliminate_zeros()
        movable, now = np.flatnonzero((problem.crowding == 0) | (not spaced)), keep
        for slack in (band.slack, np.inf, np.inf):
            least = (FAIR_PART * _MARGIN * floors.compute_even_shares(now) - floors.fixed)[bound]
            low = np.append(max(band.low, band.target - slack), least)
            high = np.append(min(band.high, band.target + slack), np.full(len(bound), np.inf))
            found = solve_nearest_marking(keep, sums, low, high, close, movable)
            if found is not None:
                now = found
                if self._is_within_limits(now, keep) and not floors.short(now, FAIR_PART).any():
                    return now
        return keep
