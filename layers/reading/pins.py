"""Trees that the forester has marked by hand."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...core import Rules
from .survey import Survey


class Pin(NamedTuple):
    """The user's decision to keep or cut one tree.

    The tree is found again by its position in the layer's CRS, since feature ids shift when a file is edited. The id
    tells apart stems on the same spot.
    """

    id: int
    x: float
    y: float
    keep: bool
    alone: bool  # no other stem stood there, so the position is enough
    crop: bool = False  # kept as a crop tree


def rows_of(pins: Iterable[Pin], survey: Survey) -> dict[Pin, int]:
    """Returns the row of each pin whose tree is in the survey."""
    pins = list(pins)
    on_spot = _rows_by_spot(survey, [pin.x for pin in pins])
    found = {}
    for pin in pins:
        rows = on_spot[pin.x, pin.y]
        same = [row for row in rows if survey.rows.ids[row] == pin.id]
        if same or (pin.alone and len(rows) == 1):
            found[pin] = (same or rows)[0]
    return found


def with_pins(rules: Rules, pins: Iterable[Pin], survey: Survey) -> tuple[Rules, int]:
    """Returns the rules with the pins in them, and the count of pins that found no tree."""
    pins = list(pins)
    found, state = rows_of(pins, survey), np.zeros((3, len(survey.rows)), bool)
    for pin, row in found.items():
        state[:, row] = pin.keep, not pin.keep, pin.crop
    keep, cut, crop = state[:, survey.judged]
    if crop.any():
        rules = replace(rules, crop_trees=crop if rules.crop_trees is None else crop | rules.crop_trees)
    return replace(rules, pinned_keep=keep, pinned_cut=cut), len(pins) - len(found)


def repinned(
    pins: Iterable[Pin], survey: Survey, rows: Iterable[int], keep: bool | None, crop: bool = False
) -> tuple[Pin, ...]:
    """Returns the pins with these rows pinned to `keep`, or unpinned if `keep` is None."""
    pins, chosen = list(pins), set(rows)
    found = rows_of(pins, survey)
    left = [pin for pin in pins if found.get(pin) not in chosen]
    if keep is not None:
        on_spot = _rows_by_spot(survey, survey.map_xy[sorted(chosen), 0].tolist())
        for (x, y), there in on_spot.items():
            left += [Pin(survey.rows.ids[row], x, y, keep, len(there) == 1, crop) for row in there if row in chosen]
    return tuple(left)


def _rows_by_spot(survey: Survey, xs: list[float]) -> dict[tuple[float, float], list[int]]:
    on_spot = defaultdict(list)
    rows = survey.judged[np.isin(survey.map_xy[survey.judged, 0], xs)]
    for row, (x, y) in zip(rows.tolist(), survey.map_xy[rows].tolist()):
        on_spot[x, y].append(row)
    return on_spot
