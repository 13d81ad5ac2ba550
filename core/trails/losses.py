"""Estimates what skid trails fell beyond the marked trees, where the list is one of tree tops.

It rests on the centre lines and the width alone, however the lines were found.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtr

from ..basics.arrays import Array
from ..basics.monitor import Monitor
from ..model.rules import Fixed, Rules
from ..model.stand import Stand, TrailLoss
from .clearance import find_passes

_TOP_TO_STEM = 1.0  # metres: the standard deviation, in any one direction, of a stem's place under its top
_REACH = 3 * _TOP_TO_STEM  # beyond a trail's edge
_MOST_LIKELY = 0.999  # the solvers need every tree to count for something


def estimate_trail_chance(stand: Stand, lines: Sequence[Array], width: float) -> Array:
    """For each tree, the chance that its stem is in the way of the nearest trail, if its position is that of a top."""
    room, distance = (width + stand.diameter) / 2, np.full(len(stand), np.inf)
    if len(stand) and len(lines):
        near = find_passes(stand.xy, lines, room + _REACH, Monitor())
        np.minimum.at(distance, near.point, np.hypot(near.left, near.beyond))
    chance = ndtr((room - distance) / _TOP_TO_STEM) - ndtr((-room - distance) / _TOP_TO_STEM)
    # Rounded, so that the same trees in another CRS or unit give the same marking.
    return np.round(np.minimum(chance, _MOST_LIKELY), 4)


def add_trail_loss(stand: Stand, rules: Rules, fixed: Fixed) -> Stand:
    """The stand with what its trails take of the unseen and the misplaced stems. Surveyed stems have neither."""
    if rules.trail is None or not (stand.unseen or stand.has_tops):
        return stand
    chance = np.zeros(len(stand))
    if stand.has_tops and rules.trail_chance is not None:
        protected = fixed.on_trail & fixed.keep  # the trail is closed there, and a finding says so
        for trees in (rules.keep_zone, rules.trailless):
            if trees is not None:
                protected |= trees
        chance = np.where(protected, 0.0, rules.trail_chance)
    share = _measure_ground_share(stand, rules, fixed) if stand.unseen else 0.0
    return stand.with_trail_loss(TrailLoss(chance, share)) if share or chance.any() else stand


def _measure_ground_share(stand: Stand, rules: Rules, fixed: Fixed) -> float:
    """The share of the stand's ground that is under trails, within reach and outside keep-zones."""
    if rules.trail_ground is None or not stand.boundary.area:
        return float((fixed.on_trail & fixed.cut).mean())  # with only a mask, trails are as dense as the rest
    cleared = stand.boundary.intersection(rules.trail_ground)
    if rules.keep_zone_ground is not None and cleared.area:
        cleared = cleared.buffer(0).difference(rules.keep_zone_ground)  # the buffer drops lines where edges touch
    if rules.trail_reach is not None and cleared.area:
        cleared = cleared.buffer(0).intersection(rules.trail_reach)
    return round(float(cleared.area / stand.boundary.area), 6)
