"""Lays out the field map: sheets at a scale where the trees' numbers can be read, and a place for each number."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from itertools import count, product

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.errors import PlanningError
from ..basics.monitor import Monitor
from ..geometry.neighbours import build_spatial_index

_MAX_SHEETS = 64
_OVERLAP = 3.0  # metres that each sheet shows beyond its own ground
_AROUND_A_SPOT = 4  # numbers that fit within _NUMBER_REACH of a tree, its own among them
_NUMBER_REACH = 4.0  # mm
_LEAST_ROOM = 55  # mm² of map for each number
_SHORT = 5  # characters; a longer number needs more room in proportion
_GAP, _SYMBOL = 1.5, 1.2  # from a tree to its number; and half the width of a tree's symbol
_RINGS, _RING = 5, 1.0  # rings of places that are weighed together, and the step between them
_HIDING = 1.5  # to hide a tree with no number is as bad as to stand this much further off
_CELL = 20.0


def lay_out_sheets(
    xy: Array, numbered: Array, frames: Sequence[tuple[int, int]], characters: float = _SHORT
) -> tuple[tuple[int, int], Array]:
    """Chooses one of the `frames` (width and height in mm), and lays out sheets that cover the trees `xy`.

    `numbered` holds the positions that get a number, and `characters` is the numbers' mean length. Returns the frame,
    and each sheet's left, bottom, right and top in metres, in reading order.
    """
    room = max(characters / _SHORT, 1.0)
    wanted, choices = _choose_scale(numbered) * room**0.5, []
    for frame in frames:
        for across in range(1, _MAX_SHEETS + 1):
            scale, extents = _tile_sheets(xy, np.array(frame), across)
            if len(extents) > _MAX_SHEETS:
                break
            if len(extents) * frame[0] * frame[1] >= len(numbered) * _LEAST_ROOM * room:
                choices.append(((min(scale, wanted), -len(extents), scale), frame, extents))
                if scale >= wanted:
                    break
    if not choices:
        raise PlanningError(
            tr("The field map would take over {pages} pages. Plan fewer stands, or use GPX.", pages=_MAX_SHEETS)
        )
    return max(choices, key=lambda choice: choice[0])[1:]


def _choose_scale(numbered: Array) -> float:
    """In mm to the metre: enough for all but the tightest clumps. No scale parts stems on one spot."""
    if len(numbered) < _AROUND_A_SPOT:
        return 0.0
    reach = build_spatial_index(numbered).query(numbered, _AROUND_A_SPOT)[0][:, -1]
    return _NUMBER_REACH / max(float(np.quantile(reach, 0.05)), 1.0)


def _tile_sheets(xy: Array, frame: Array, across: int) -> tuple[float, Array]:
    """Sheets with no tree are left out."""
    span = np.maximum(np.ptp(xy, axis=0), 1.0)
    scale = float((frame / (span / across + 2 * _OVERLAP)).min())
    tile = frame / scale - 2 * _OVERLAP
    counts = np.ceil(span / tile - 1e-9)
    origin = (xy.min(axis=0) + xy.max(axis=0) - counts * tile) / 2
    places = np.unique(((xy - origin) // tile).clip(0, counts - 1), axis=0)
    corners = origin + places[np.lexsort((places[:, 0], -places[:, 1]))] * tile
    return scale, np.hstack([corners - _OVERLAP, corners + tile + _OVERLAP])


def place_numbers(xy: Array, sizes: Array, others: Array, sheets: Array, monitor: Monitor) -> Array:
    """Returns the centre of each number: near its tree `xy`, clear of all numbers and their trees, and on a sheet.

    `sizes` holds each number's width and height, `others` the trees with no number, and `sheets` each sheet's left,
    bottom, right and top. Raises PlanningError if a sheet is full.
    """
    centres, halves = np.zeros((len(xy), 2)), sizes / 2
    if not len(xy):
        return centres
    trees = np.vstack([xy, others])
    index = build_spatial_index(trees)
    placed: dict[tuple[int, ...], list[int]] = defaultdict(list)
    crowd = build_spatial_index(xy).query_ball_point(xy, 6.0, return_length=True)
    for done, tree in enumerate(np.argsort(-crowd, kind="stable").tolist()):
        monitor.report(done / len(xy))
        spot, half = xy[tree], halves[tree]
        sheet = sheets[np.minimum(spot - sheets[:, :2], sheets[:, 2:] - spot).min(axis=1).argmax()]
        for first in count(0, _RINGS):
            if first * _RING > np.hypot(*(sheet[2:] - sheet[:2])):
                raise PlanningError(tr("The numbers do not fit on the sheet. Choose larger paper, or use GPX."))
            offsets, cost = _list_ring_offsets(first, half)
            places, reach = spot + offsets, abs(offsets).max() + 2 * halves.max() + _SYMBOL
            low, high = (((spot + side * reach) // _CELL).astype(int) for side in (-1, 1))
            near = [other for cell in product(*map(range, low, high + 1)) for other in placed.get(cell, ())]
            free = ((places - half >= sheet[:2]) & (places + half <= sheet[2:])).all(axis=1)
            free &= ~_find_overlaps(places, centres[near], half + halves[near]).any(axis=1)
            around = np.array(index.query_ball_point(spot, reach, p=np.inf), int)
            hidden = _find_overlaps(places[free], trees[around], half + _SYMBOL)
            cost = np.where(hidden[:, around < len(xy)].any(axis=1), np.inf, cost[free] + _HIDING * hidden.sum(axis=1))
            if np.isfinite(cost).any():
                centres[tree] = places[free][cost.argmin()]
                placed[tuple((centres[tree] // _CELL).astype(int))].append(tree)
                break
    return centres


def _list_ring_offsets(first: int, half: Array) -> tuple[Array, Array]:
    """Offsets from a tree to the centre of its number, and how far off each leaves the number."""
    angles = np.linspace(0, 2 * np.pi, 16 + 2 * first, endpoint=False) + np.pi / 4
    ways = np.column_stack([np.cos(angles), np.sin(angles)])
    gaps = _GAP + _RING * np.arange(first, first + _RINGS)
    offsets = gaps[:, None, None] * ways + half * np.clip(2 * ways, -1, 1)
    return offsets.reshape(-1, 2), np.repeat(gaps, len(ways))


def _find_overlaps(places: Array, centres: Array, apart: Array) -> Array:
    """For each place and centre, whether they are nearer than `apart` both across and up."""
    return (abs(places[:, None] - centres) < apart).all(axis=2)
