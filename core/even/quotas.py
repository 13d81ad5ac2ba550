"""The thinning type, as a sum that the search steers toward."""

from __future__ import annotations

import math

import numpy as np

from ..prescription import ThinningType
from ..problem import Problem
from .energy import Quotas

# The mean kept tree goes this part of the way from the stand's mean to what cutting strictly by size would leave…
_TYPE_STRENGTH = 0.35
# …and further, up to this part, where diameters are so alike that QMD would change by less than 7%.
_MAX_TYPE_STRENGTH = 0.8
_NOTICEABLE = 2 * math.log(1.07)
_AREA_PRICE_LIMIT = 12.0
_SIZE_PRICE_LIMIT = 2.0


def wished_mean_area(problem: Problem, target: float) -> float:
    """The mean basal area of a kept tree under the thinning type."""
    kind = problem.prescription.thinning_type
    neutral = float(problem.area.mean())
    if target <= 0 or kind == ThinningType.NEUTRAL:
        return neutral
    kept_first = np.sort(problem.area)[:: -1 if kind == ThinningType.FROM_BELOW else 1]
    stems = np.interp(target, np.append(0, np.cumsum(kept_first)), np.arange(len(problem) + 1))
    whole_way = math.log(target / stems / neutral)
    way = np.clip(_NOTICEABLE, _TYPE_STRENGTH * abs(whole_way), _MAX_TYPE_STRENGTH * abs(whole_way))
    return neutral * math.exp(math.copysign(way, whole_way))


def even_quotas(problem: Problem, target: float, unit: float, mean_area: float) -> Quotas:
    """`unit` is the basal area that counts as 1."""
    # The second sums to 0 when met, whatever the total kept, so the prices hardly disturb each other.
    amounts = [problem.area / unit, 1 - problem.area / mean_area]
    limits = [_AREA_PRICE_LIMIT, _SIZE_PRICE_LIMIT]
    targets = np.zeros(len(amounts))
    targets[0] = target / unit
    return Quotas(np.column_stack(amounts).astype(np.float32), targets, np.zeros(len(amounts)), np.array(limits))
