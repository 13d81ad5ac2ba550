"""The direction and offset at which parallel trails cost least."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from scipy import ndimage
from scipy.spatial import ConvexHull

from ..basics.arrays import Array
from ..geometry.outline import split_geometry
from ..model.stand import Stand
from ..model.zones import parallel_trails
from .clearance import in_the_way
from .planting_rows import compute_trail_axes, find_rows
from .winding import wind

_TURN, _COARSE_TURN = 2.0, 6.0  # degrees between the directions that are tried
_COARSE_FROM = 30_000  # trees; among so many, one direction is much like another
_OFFSET_STEP = 0.25  # metres
_MOST_OFFSETS = 200
_SWERVE = 12.0  # metres of trail that it takes to move aside
_MOST_CELLS = 500_000
_MOST_WOUND, _TREES_WOUND = 8, 20_000  # placings that are really wound, and their trees in all
_OUT_OF_REACH = 0.005  # of the trees


def find_cheapest_placing(
    stand: Stand, cost: Array, spacing: float, width: float, shift: float, radius: float = 20.0
) -> tuple[float, float]:
    """The direction and offset for `parallel_trails` whose trees cost least. In a plantation it is along the rows.

    `cost` is infinite for a tree that must stay. Trails that may wind by `shift`, with turns no tighter than `radius`,
    are judged by what they cannot avoid.
    """
    if len(stand) < 3:
        return 0.0, 0.0
    parallel_trails(stand, spacing, 0)  # refuses a spacing that cannot be laid
    rows = find_rows(stand)
    if rows is None:
        directions = np.arange(0, 180, _TURN if len(stand) < _COARSE_FROM else _COARSE_TURN)
    else:
        directions = np.array([rows.direction])
    search = _PlacingSearch(stand, cost, spacing, width, shift)
    placings = sorted(search.find_best_offset(float(direction)) for direction in directions)

    def wound_score(placing: _Placing) -> float:
        straight = split_geometry(parallel_trails(stand, spacing, placing.direction, placing.offset))
        lines = wind([np.array(line.coords) for line in straight], stand, cost, width=width, shift=shift, radius=radius)
        return float(search.cost[in_the_way(stand, lines, width)].sum() + placing.charge)

    best, finalists = placings[0], placings[: min(_MOST_WOUND, _TREES_WOUND // len(stand))]
    if shift > 0 and len(finalists) > 1:
        best = min(finalists, key=wound_score)
    return best.direction, best.offset


class _Placing(NamedTuple):
    score: float
    charge: float  # the part of the score that is for having less trail than usual
    direction: float
    offset: float


class _PlacingSearch:
    def __init__(self, stand: Stand, cost: Array, spacing: float, width: float, shift: float) -> None:
        self.xy = stand.xy - stand.xy.mean(axis=0)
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

    def find_best_offset(self, direction: float) -> _Placing:
        """The cheapest of the offsets that leave the stand's edges within reach."""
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
        spare = int(_OUT_OF_REACH / 2 * len(across))
        left, right = np.partition(across, [spare, -1 - spare])[[spare, -1 - spare]]
        too_far = np.maximum(np.maximum(self.firsts - left, right - last) - self.reach, 0)
        score = np.where(too_far <= too_far.min(), cost + charge, np.inf)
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
