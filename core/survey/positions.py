"""Checks tree positions for outliers, repeats, and degrees given as metres."""

from __future__ import annotations

import numpy as np

from ..basics.arrays import Array
from ..geometry.neighbours import build_spatial_index, measure_nearest_distances


def _find_distinct_positions(xy: Array) -> tuple[Array, Array]:
    spots, spot_of_row = np.unique(xy[:, 0] + 1j * xy[:, 1], return_inverse=True)
    return np.column_stack([spots.real, spots.imag]), spot_of_row


def measure_typical_spacing(xy: Array) -> float:
    """The median distance between neighbouring distinct positions; 0 where there are not two."""
    distances = measure_nearest_distances(_find_distinct_positions(xy)[0])
    return float(np.median(distances)) if len(distances) else 0.0


def are_like_degrees(xy: Array) -> bool:
    """Within the range of longitude and latitude, and too close together to be metres."""
    return bool((np.abs(np.median(xy, axis=0)) <= 180).all() and 0 < measure_typical_spacing(xy) < 0.005)


def mask_far_positions(xy: Array) -> Array:
    """Returns a mask of the rows far from all the rest. `xy` is roughly in metres.

    A separate plot of several trees is not marked, unless it is over 100 km away.
    """
    spots, spot_of_row = _find_distinct_positions(xy)
    if len(spots) < 3:
        return np.zeros(len(xy), bool)
    from_centre = np.hypot(*(spots - np.median(spots, axis=0)).T)
    radius = np.sort(from_centre)[(len(spots) - 1) * 3 // 4]
    company = int(np.clip(len(spots) // 100, 1 if len(spots) < 6 else 2, 4))
    to_company = build_spatial_index(spots).query(spots, company + 1)[0]
    lonely = to_company[:, -1] > max(5 * radius, 100)
    abroad = from_centre > max(50 * radius, 100_000)
    # 0, 0 is how a missing position is often written, so it needs less of a distance.
    unset = ~spots.any(axis=1) & (to_company[:, 1] > max(radius, 20 * np.median(to_company[:, 1])))
    return (lonely | abroad | unset)[spot_of_row]


def count_repeated_positions(xy: Array) -> int:
    """How many stems stand where an earlier one does."""
    return len(xy) - len(_find_distinct_positions(xy)[0])
