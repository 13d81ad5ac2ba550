"""Why a tree is kept, cut or skipped. The values are stored in users' layers, so they never change."""

from __future__ import annotations

from enum import Enum

from ..i18n import tr


class Reason(str, Enum):
    CHOSEN = "chosen"
    THINNING = "thinning"
    SPACING = "spacing"
    NO_DIAMETER = "no_diameter"
    DIAMETER_NOT_A_NUMBER = "diameter_not_a_number"
    DIAMETER_NOT_POSITIVE = "diameter_not_positive"
    IMPOSSIBLE_DIAMETER = "impossible_diameter"
    NO_POSITION = "no_position"
    SEVERAL_POSITIONS = "several_positions"
    FAR_POSITION = "far_position"


def reason_labels() -> dict[str, str]:
    return {
        Reason.CHOSEN.value: tr("chosen to grow on"),
        Reason.THINNING.value: tr("thinned to reach the target"),
        Reason.SPACING.value: tr("too close to a kept tree"),
        Reason.NO_DIAMETER.value: tr("no diameter"),
        Reason.DIAMETER_NOT_A_NUMBER.value: tr("diameter is not a number"),
        Reason.DIAMETER_NOT_POSITIVE.value: tr("diameter is zero or negative"),
        Reason.IMPOSSIBLE_DIAMETER.value: tr("impossible diameter"),
        Reason.NO_POSITION.value: tr("no position"),
        Reason.SEVERAL_POSITIONS.value: tr("several points in one row"),
        Reason.FAR_POSITION.value: tr("position far from all the rest"),
    }
