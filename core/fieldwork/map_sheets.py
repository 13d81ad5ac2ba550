"""Divides a stand into map sheets, at a scale where the numbers of the trees to cut can be read."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.errors import PlanningError
from ..geometry.neighbours import spatial_index

_MAX_SHEETS = 64
_OVERLAP = 3.0  # metres that each sheet shows beyond its own ground
_AROUND_A_SPOT = 4  # numbers that fit within _NUMBER_REACH of a tree, its own among them
_NUMBER_REACH = 4.0  # mm
_LEAST_ROOM = 55  # mm² of map for each number
_SHORT = 5  # characters; a longer number needs more room in proportion


def map_sheets(
    xy: Array, numbered: Array, frames: Sequence[tuple[int, int]], characters: float = _SHORT
) -> tuple[tuple[int, int], Array]:
    """Chooses one of the `frames` (width and height in mm), and lays out sheets that cover the trees `xy`.

    `numbered` holds the positions that get a number, and `characters` is the numbers' mean length. Returns the frame,
    and each sheet's left, bottom, right and top in metres, in reading order.
    """
    room = max(characters / _SHORT, 1.0)
    wanted, choices = _scale_for(numbered) * room**0.5, []
    for frame in frames:
        for across in range(1, _MAX_SHEETS + 1):
            scale, extents = _sheets(xy, np.array(frame), across)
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


def _scale_for(numbered: Array) -> float:
    """In mm to the metre: enough for all but the tightest clumps. No scale parts stems on one spot."""
    if len(numbered) < _AROUND_A_SPOT:
        return 0.0
    reach = spatial_index(numbered).query(numbered, _AROUND_A_SPOT)[0][:, -1]
    return _NUMBER_REACH / max(float(np.quantile(reach, 0.05)), 1.0)


def _sheets(xy: Array, frame: Array, across: int) -> tuple[float, Array]:
    """Sheets with no tree are left out."""
    span = np.maximum(np.ptp(xy, axis=0), 1.0)
    scale = float((frame / (span / across + 2 * _OVERLAP)).min())
    tile = frame / scale - 2 * _OVERLAP
    counts = np.ceil(span / tile - 1e-9)
    origin = (xy.min(axis=0) + xy.max(axis=0) - counts * tile) / 2
    places = np.unique(((xy - origin) // tile).clip(0, counts - 1), axis=0)
    corners = origin + places[np.lexsort((places[:, 0], -places[:, 1]))] * tile
    return scale, np.hstack([corners - _OVERLAP, corners + tile + _OVERLAP])
