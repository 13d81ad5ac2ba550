"""Notices a layer of saplings under the stand."""

from __future__ import annotations

import numpy as np

from ..model.stand import Stand

# These recognise a layer of saplings; they are not forestry norms.
_THRESHOLDS = np.arange(4, 13)  # cm
_OF_THE_CANOPY = 0.25  # a threshold is at most this share of the diameter of the trees that hold the basal area
_LEAST_STEMS = 10
_LEAST_SHARE = 0.1  # of the stems
_MOST_BASAL_AREA = 0.02


def find_undergrowth_threshold(stand: Stand) -> int:
    """The diameter in cm under which many stems hold almost no basal area, or 0 where there is no such layer.

    Of the thresholds that fit, it takes the one with the fewest stems near it.
    """
    sizes, basal_area = np.round(100 * stand.diameter, 6), stand.basal_area
    canopy = float(sizes @ basal_area / basal_area.sum())
    fitting = [
        int(threshold)
        for threshold in _THRESHOLDS[_THRESHOLDS / canopy <= _OF_THE_CANOPY]
        if (sizes < threshold).sum() >= max(_LEAST_STEMS, _LEAST_SHARE * len(stand))
        and basal_area[sizes < threshold].sum() <= _MOST_BASAL_AREA * basal_area.sum()
    ]
    return min(fitting, key=lambda threshold: (int((np.abs(sizes - threshold) < 2).sum()), -threshold), default=0)
