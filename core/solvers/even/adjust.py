"""Brings an earlier marking to a changed problem, and changes few trees on the way."""

from __future__ import annotations

import itertools
from dataclasses import dataclass, replace

import numpy as np

from ...basics.arrays import Array
from ...basics.monitor import Monitor
from ...geometry.neighbours import get_linked
from ..floors import FAIR_PART
from ..packing.greedy import pack_greedily_among
from ..problem import Problem
from .annealing import Annealer
from .crossover import find_patches
from .energy import Energy
from .evenness import build_even_energy
from .repair import BandRepair, part_close_pairs, repair_band_exactly
from .solver import solve_crowded
from .sparing import restore_species_floors

STEP_SHARE = 0.025  # of the trees: the most that one step of 0.01 in Δ or 0.1 m in δ changes by choice
# Tuned constants: docs/tuning.md says where they come from and how to tune them again.
_MOVE_COSTS = (0.0, 0.5, 2.0)  # energy for each tree changed; the last is more than evenness asks, less than a wish
_MAINSTAY = 30.0  # energy for cutting a tree that holds its species at the floor: more than any wish
_HEAT = 2.5  # to which the earlier marking is reheated, in multiples of a tree's heat
_SWEEPS = 20
_FEW = 12  # trees to spare
_WORTH = 0.02  # energy that each tree changed by choice must save
_AIM = 0.002  # of the stand's basal area
_DRIFT = 0.06  # in the log of the mean kept basal area, which is 3% in QMD
_WISH_SLACK = 0.08  # the share by which a marking may follow the crop trees less well; twice that for species


@dataclass(frozen=True)
class Step:
    """How far a marking may move from the one before it."""

    spare: int = 0  # trees that may change to come near a fresh plan; without them, many small steps would drift
    overruled: int = 0  # trees that pins and rules have changed already
    foreign: bool = False  # it is not known what the earlier marking was planned for
    mending: bool = False  # it changes only as far as the band and the spacing require, whatever the wishes
    to_target: bool = True  # false where any place in the band will do


def adjust_marking(
    problem: Problem, previous: Array, step: Step, rng: np.random.Generator, monitor: Monitor
) -> Array | None:
    """Changes `previous` until it meets the prescription, changing more trees than `step` allows only if it must.

    Returns None where the result would be far from the thinning type or a wish, so that a fresh plan is better.
    """
    if step.mending:
        problem = replace(problem, floors=None)
    band, kept = problem.band, problem.sum_kept_stock(previous)
    fair = problem.floors is None or not problem.floors.short(previous, FAIR_PART).any()
    slack = band.slack if step.to_target and not step.mending else np.inf
    settled = not step.spare and abs(kept - band.target) <= slack and problem.is_feasible(previous)
    if settled and fair and not step.foreign:
        return previous
    fullest = problem.fullest(monitor)
    if fullest.stock >= band.low:
        target = min(band.target, fullest.stock)
        if step.foreign and abs(kept - target) <= slack and problem.is_feasible(previous):
            step = replace(step, spare=0)  # it is off the target only because δ allows no more
        energy = build_even_energy(problem, max(target, 0), monitor)
        energy = energy.with_change_cost(previous, _MAINSTAY * problem.mask_floor_trees(previous))
        better, prices = _reheat_marking(energy, previous, 3 if 1 < step.spare <= _FEW else 1, rng, monitor)
        if step.mending:
            repair = BandRepair(problem, energy, prices, band.low, band.high, True, _MOVE_COSTS[-1])
            keep = repair_with_few_changes(repair, previous, fullest.keep, monitor)
            return keep if problem.is_feasible(keep) else solve_crowded(problem, fullest, rng, monitor, previous).keep
        start = part_close_pairs(energy, (previous & ~energy.barred)[:, None], prices)[:, 0]
        near = min(slack, max(_AIM * problem.stand_stock, slack / 2)) if step.spare else slack
        low, high = max(target - near, band.low), min(band.target + near, band.high)
        repair = BandRepair(problem, energy, prices, low, high, True)
        keep = _improve_within_step(step, repair, previous, start, better, fullest.keep, monitor)
        keep = repair_band_exactly(problem, keep, [(band.low, band.high)], True, monitor)
        if problem.is_feasible(keep):
            if _is_far_from_fresh_plan(problem, step, previous, keep, better[:, 0]):
                return None
            frugal = replace(repair, move_cost=_MOVE_COSTS[-1])
            lifted = restore_species_floors(frugal, keep, fullest.keep, monitor)
            over = int((lifted != previous).sum()) - step.spare
            if lifted is keep or over <= 0 or not step.spare:
                return lifted
            # The floors took trees that the step had already spent, so it is made again with fewer.
            step = replace(step, spare=max(step.spare - 2 * over, 0))
            keep = _improve_within_step(step, repair, previous, start, better, fullest.keep, monitor)
            again = restore_species_floors(frugal, keep, fullest.keep, monitor)
            return min(
                lifted, again, key=lambda each: (*_measure_grave_faults(problem, each), (each != previous).sum())
            )
    elif not (step.spare or step.overruled) and band.holds(kept) and fair:
        return previous
    return solve_crowded(problem, fullest, rng, monitor, previous).keep


def _measure_grave_faults(problem: Problem, keep: Array) -> tuple[float, ...]:
    short = 0 if problem.floors is None else problem.floors.short(keep, FAIR_PART).sum()
    return *problem.faults(keep)[:3], short


def _is_far_from_fresh_plan(problem: Problem, step: Step, previous: Array, keep: Array, better: Array) -> bool:
    """Tells whether `keep` has just drifted too far from `better`, or was plainly marked with other wishes."""
    if min(keep.sum(), better.sum(), previous.sum(), (~better).sum()) < 20:
        return False
    area, tier = problem.size, problem.preferences.tier
    before, now, wanted = (float(np.log(area[trees].mean() / area.mean())) for trees in (previous, keep, better))
    if not step.foreign:
        return bool(step.spare) and abs(now - wanted) > _DRIFT + 3 / keep.sum() >= abs(before - wanted)
    if problem.competition is not None:
        ours, theirs = ((problem.competition.pressure @ (~trees).astype(float)).sum() for trees in (keep, better))
        if ours < (1 - _WISH_SLACK) * theirs:
            return True
    ours, theirs = (int(((tier != 0) & (trees != (tier > 0))).sum()) for trees in (keep, better))  # against their wish
    return abs(now - wanted) > max(abs(wanted) / 2, _DRIFT) or ours > (1 + 2 * _WISH_SLACK) * theirs + 2


def _reheat_marking(
    energy: Energy, previous: Array, count: int, rng: np.random.Generator, monitor: Monitor
) -> tuple[Array, Array]:
    """Better markings near `previous`, as trees × `count`, and the prices at which the search would meet its quotas."""
    annealer = Annealer(energy, count, rng)
    better = annealer.anneal(np.tile(previous[:, None], count), _HEAT, _SWEEPS, monitor)
    return part_close_pairs(energy, better, annealer.prices), annealer.prices


def _improve_within_step(
    step: Step, repair: BandRepair, previous: Array, start: Array, better: Array, fullest: Array, monitor: Monitor
) -> Array:
    """The marking on target that takes the most from `better` and still changes no more trees than `step` allows."""

    def changed(keep: Array) -> int:
        return int((keep != previous).sum())

    spare = step.spare
    for cost in _MOVE_COSTS:
        repair = replace(repair, move_cost=cost)
        keep = repair.repair_or_copy_patches(start, fullest, monitor)
        if changed(keep) <= (spare or max(step.overruled, 1)):
            break
    # With only a few trees to spare, every choice of them counts, so more are tried.
    few, found = spare <= _FEW, [keep]
    for base, mate in itertools.product([keep, start][: 1 + few], better.T):
        room = spare - changed(base)
        while room > 1:
            found.append(repair.reach_range(_copy_best_patches(repair, base, mate, room), monitor))
            if changed(found[-1]) <= spare:
                break
            room = room * 3 // 4
    found = [each for each in found if each is keep or changed(each) <= spare]
    markings = np.column_stack(found)
    costs = repair.energy.evaluate(markings, repair.prices) + _WORTH * (previous != markings.T).sum(1)
    return min(zip(found, costs), key=lambda pair: (repair.problem.faults(pair[0]), pair[1]))[0]


def _copy_best_patches(repair: BandRepair, keep: Array, better: Array, most: int) -> Array:
    """Takes from `better` the patches that save most energy for each tree changed, up to `most` trees."""
    energy = repair.energy
    patches = find_patches(energy, energy.links_once, keep[:, None], better[:, None], repair.prices)
    size = np.bincount(patches.patch, minlength=len(patches.change))
    useful = np.flatnonzero((patches.change < -_WORTH * size) & (size <= most))
    useful = useful[np.argsort(patches.change[useful] / size[useful], kind="stable")]
    return patches.taken(keep[:, None], useful[np.cumsum(size[useful]) <= most])[:, 0]


def repair_with_few_changes(repair: BandRepair, marked: Array, fullest: Array, monitor: Monitor) -> Array:
    """Brings a person's marking within the band and δ if it can, and changes no tree that could stay as marked.

    `fullest` is a packing that reaches the band.
    The very fewest changes would reach the band by felling the thickest trees, so the thinning type chooses them.
    """
    problem, energy, keep = repair.problem, repair.energy, marked & ~repair.energy.barred
    rivals = (problem.close @ keep.astype(np.float32)) * keep
    clashing = np.flatnonzero(rivals)
    cost = energy.field(keep[:, None], repair.prices)[clashing, 0]
    keep[clashing] = False
    # A tree that crowds several goes before any of them.
    keep[pack_greedily_among(problem.close, clashing, -np.argsort(np.lexsort((cost, rivals[clashing]))))] = True
    keep = repair.repair_or_copy_patches(keep, fullest, monitor)
    keep = repair_band_exactly(problem, keep, [(repair.low, repair.high)], True, monitor)
    return _undo_needless_changes(problem, marked, keep, monitor) if problem.is_feasible(keep) else keep


def _undo_needless_changes(problem: Problem, marked: Array, keep: Array, monitor: Monitor) -> Array:
    keep, kept, close, undone = keep.copy(), problem.sum_kept_stock(keep), problem.close, True
    while undone:
        monitor.check()
        undone, changed = False, np.flatnonzero(keep != marked)
        for tree in changed[np.argsort(problem.stock[changed], kind="stable")]:
            gain = problem.stock[tree] * (1 if marked[tree] else -1)
            crowded = problem.crowding[tree] > 0 or keep[get_linked(close, tree)].any()
            if problem.band.holds(kept + gain) and not (marked[tree] and crowded):
                keep[tree], kept, undone = marked[tree], kept + gain, True
    return keep
