"""The direction and offset at which parallel trails serve a stand best and cost least."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import ndimage
from scipy.spatial import ConvexHull

from ..basics.arrays import Array
from ..basics.monitor import Monitor
from ..geometry.outline import mask_covered_points
from ..model.stand import Stand
from ..model.zones import parallel_trails
from .clearance import in_the_way
from .planting_rows import compute_trail_axes, find_rows
from .strips import lay_parallels
from .winding import wind_within
from .work_area import TrailPlan, WorkArea

_TURN, _COARSE_TURN = 2.0, 6.0  # degrees between the directions that are tried
_COARSE_FROM = 30_000  # trees; among so many, one direction is much like another
_OFFSET_STEP = 0.25  # metres
_MOST_OFFSETS = 200
_SWERVE = 12.0  # metres of trail that it takes to move aside
_MOST_CELLS = 500_000
_MOST_WOUND, _TREES_WOUND = 8, 20_000  # placings that are really wound, and their trees in all
_SLOPE_STEP = 2.0  # metres along a line between the slopes that are sampled
_SLOPE_OFFSETS, _SLOPE_SAMPLES = 8, 10_000  # the most offsets in one direction, and the samples that they share
_AS_WELL = 0.02  # of the trails' length: placings that differ by less serve the stand equally


def place_in_each_stand(
    stand: Stand, cost: Array, area: WorkArea, plan: TrailPlan, monitor: Monitor
) -> list[tuple[Stand, WorkArea, TrailPlan]]:
    """The arguments of `lay_parallels`: once for all the stands if the plan has a direction, or else once for each."""
    if plan.direction is not None:
        return [(stand, area, plan)]
    workable, placed = np.flatnonzero(area.mask_workable(stand.xy)), []
    finalists = min(_MOST_WOUND, _TREES_WOUND // max(len(workable), 1))
    for number, ground in enumerate(area.stands):
        trees = workable[mask_covered_points(ground, stand.xy[workable])]
        if len(trees):
            part, within = stand.of_trees(trees, ground), replace(area, stands=[ground])
            step = monitor.part(number / len(area.stands), (number + 1) / len(area.stands))
            placed.append((part, within, find_cheapest_placing(part, cost[trees], within, plan, step, finalists)))
    return placed


def find_cheapest_placing(
    stand: Stand, cost: Array, area: WorkArea, plan: TrailPlan, monitor: Monitor, finalists: int = _MOST_WOUND
) -> TrailPlan:
    """The plan with the direction and offset whose trees cost least, of those that the slopes break least.

    In a plantation it is along the rows, if the slopes allow. `cost` is infinite for a tree that must stay. Trails
    that may wind are judged by what they cannot avoid, and the best `finalists` are really laid and wound.
    """
    if len(stand) < 3:
        return replace(plan, direction=0.0, offset=0.0)
    parallel_trails(stand, plan.spacing, 0)  # refuses a spacing that cannot be laid
    rows, search = find_rows(stand), _PlacingSearch(stand, cost, area, plan)
    directions = np.arange(0, 180, _TURN if len(stand) < _COARSE_FROM and area.terrain is None else _COARSE_TURN)
    if rows is not None:
        directions = np.append(rows.direction, directions)
    shares = []
    for done, direction in enumerate(directions):
        monitor.report(done / len(directions) / 2)
        shares.append(search.measure_drivable_shares(direction))
    allowed = np.array(shares) >= np.max(shares) - _AS_WELL
    tried = [0] if rows is not None and allowed[0].any() else list(np.flatnonzero(allowed.any(axis=1)))
    placings = []
    for done, index in enumerate(tried):
        monitor.report((1 + done / len(tried)) / 2)
        placings.append(search.find_best_offset(float(directions[index]), allowed[index]))

    def measure_real_cost(placing: _Placing) -> float:
        lines = lay_parallels(stand, area, replace(plan, direction=placing.direction, offset=placing.offset))
        lines = wind_within(lines, stand, cost, replace(area, terrain=None), plan, monitor.silent())
        return float(search.cost[in_the_way(stand, lines, area.width)].sum() + placing.charge)

    best = min(sorted(placings)[:finalists], key=measure_real_cost) if finalists > 1 else min(placings)
    return replace(plan, direction=best.direction, offset=best.offset)


class _Placing(NamedTuple):
    score: float
    charge: float  # the part of the score that is for having less trail than usual
    direction: float
    offset: float


class _PlacingSearch:
    def __init__(self, stand: Stand, cost: Array, area: WorkArea, plan: TrailPlan) -> None:
        spacing, width, shift = plan.spacing, area.width, plan.shift
        self.area, self.middle = area, stand.xy.mean(axis=0)
        self.xy = stand.xy - self.middle
        self.hull = self.xy[ConvexHull(self.xy, qhull_options="QJ").vertices]
        self.spacing, self.shift = spacing, shift
        self.clearance = (width + stand.diameter) / 2
        self.reach = spacing / 2 + max(width / 2 - shift, 0)
        stays = np.isinf(cost)
        total = np.abs(cost[~stays]).sum()
        self.cost = np.where(stays, 3 * total + 1, cost)
        self.blind_cost = total * width / spacing
        count = min(math.ceil(spacing / _OFFSET_STEP), _MOST_OFFSETS)
        self.step = spacing / count
        self.firsts = self.step * np.arange(count)  # from the leftmost tree to the first trail

    def measure_drivable_shares(self, direction: float) -> Array:
        """For each offset, the share of the trails' length that a machine can drive to from the stand's edge."""
        if self.area.terrain is None:
            return np.ones(len(self.firsts))
        axes = compute_trail_axes(direction)
        along, across = axes @ self.hull.T
        offsets = _SLOPE_SAMPLES * self.spacing * _SLOPE_STEP / max(self.area.ground.area, 1)
        count = int(np.clip(offsets, 1, _SLOPE_OFFSETS))
        columns = np.arange(across.min(), across.max() + 1e-6, self.spacing / count)
        stations = np.arange(along.min() - _SLOPE_STEP, along.max() + _SLOPE_STEP, _SLOPE_STEP)
        xy = self.middle + columns[:, None, None] * axes[1] + stations[:, None] * axes[0]
        inside = mask_covered_points(self.area.ground, xy.reshape(-1, 2)).reshape(xy.shape[:2])
        inside[:, [0, -1]] = False
        steepness = np.zeros(inside.shape)
        steepness[inside] = self.area.measure_steepness(xy[inside], axes[0])
        runs = ndimage.label(~(steepness > 1), [[0, 0, 0], [1, 1, 1], [0, 0, 0]])[0]
        driven = inside & (steepness <= 1) & np.isin(runs, runs[~inside])
        offset = np.arange(len(columns)) % count
        good, whole = (np.bincount(offset, mask.sum(axis=1), count) for mask in (driven, inside))
        return np.interp(
            self.firsts, np.arange(count) * self.spacing / count, good / whole.clip(1), period=self.spacing
        )

    def find_best_offset(self, direction: float, allowed: Array) -> _Placing:
        """The cheapest of the `allowed` offsets that leave the stand's edges within reach."""
        axes = compute_trail_axes(direction)
        along, across = axes @ self.xy.T
        hull_along, hull_across = axes @ self.hull.T
        hull_across, across = hull_across - across.min(), across - across.min()
        places = self.firsts + self.spacing * np.arange(across.max() // self.spacing + 1)[:, None]
        cost = self._costs(along - along.min(), across, len(places))
        cost += 1e-6 * ndimage.gaussian_filter1d(cost, 1 / self.step, mode="wrap")  # of equals, the middle of a gap

        # Trail that is saved by lying off the stand is charged at the usual price, so that saving it wins nothing.
        length = _measure_chords(hull_along, hull_across, places).sum(axis=0)
        saved = np.maximum(1 - length / max(length.mean(), 1e-9), 0)
        charge = saved * min(np.median(cost), self.blind_cost)

        last = np.where(places <= across.max(), places, -np.inf).max(axis=0)
        too_far = np.maximum(np.maximum(self.firsts, across.max() - last) - self.reach, 0)
        score = np.where(allowed & (too_far <= too_far[allowed].min()), cost + charge, np.inf)
        best = score.argmin()
        return _Placing(score[best], charge[best], direction, float(self.firsts[best] - self.spacing / 2))

    def _costs(self, along: Array, across: Array, trails: int) -> Array:
        """The cost of each offset, where each stretch of each trail takes the cheapest place within its shift."""
        count = len(self.firsts)
        columns = (trails + 2) * count  # with a trail outside on each side, which may still touch trees
        stretches = 1
        if self.shift > 0:
            stretches = max(1, min(round(along.max() / _SWERVE), _MOST_CELLS // columns))
        start = (along * (stretches / (along.max() + 1e-6))).astype(int) * (columns + 1)
        changes = np.zeros(stretches * (columns + 1))
        for side in (-1, 1):
            column = np.ceil((across + side * (self.clearance + 1e-6)) / self.step).astype(int) + count
            changes -= side * np.bincount(start + column.clip(0, columns), self.cost, len(changes))
        in_the_way = changes.reshape(stretches, -1).cumsum(axis=1)[:, :-1]
        least = ndimage.minimum_filter1d(in_the_way, 2 * int(self.shift / self.step) + 1, axis=1)
        return least.reshape(-1, count).sum(axis=0)


def _measure_chords(along: Array, across: Array, places: Array) -> Array:
    """The length of a convex polygon at each of the places across it."""
    ring = np.roll(np.arange(len(across)), -across.argmin())
    turn = across[ring].argmax()
    one, other = ring[: turn + 1], np.append(ring[turn:], ring[0])[::-1]
    sides = [np.interp(places, across[side], along[side], right=0) for side in (one, other)]
    return np.abs(sides[0] - sides[1])
