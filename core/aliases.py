"""Members that a release had and the plugin no longer uses. They are attached here, so that scripts keep working."""

from __future__ import annotations

from typing import Any

import numpy as np

from .mensuration.stand_targets import Target
from .model.guide import Curve
from .model.rules import Rules, require_one_each
from .planning.check import Check
from .planning.cutting_area_marking import AreaMarking


def _pair_marks_with_histories(area: AreaMarking) -> tuple[Any, dict[int, Any]]:
    return area.keep, {part.index: part.marking.history for part in area.parts}


def _interpolate_basal_area(curve: Curve, age: float) -> float:
    curve.require_age(age)
    return float(np.interp(age, curve.x_values, curve.basal_areas))


def _require_length(rules: Rules, trees: int) -> None:
    for name, values in rules._given().items():
        require_one_each(name, values, trees)


_ALIASES: dict[tuple[type, str], Any] = {
    (AreaMarking, "solution"): property(_pair_marks_with_histories),
    (Check, "needs_spacing"): property(lambda check: not check.target.is_reached),
    (Curve, "ages"): property(lambda curve: curve.x_values),
    (Curve, "at"): _interpolate_basal_area,
    (Rules, "require_length"): _require_length,
    (Target, "is_per_hectare"): property(lambda target: target.stated.is_per_hectare),
    (Target, "prescription"): property(Target.as_prescription),
    (Target, "value"): property(lambda target: target.stated.value),
}
for (_owner, _name), _member in _ALIASES.items():
    setattr(_owner, _name, _member)
