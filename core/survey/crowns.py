"""Finds the column of crown sizes, which helps to estimate a stem's diameter."""

from __future__ import annotations

import numpy as np

from ..basics.arrays import Array
from ..text import headers
from ..text.columns import Columns
from ..text.vocabulary import has, words

WIDEST_CROWN = 30.0  # metres, for the median tree


def crown_diameters(columns: Columns) -> Array | None:
    """Each row's crown diameter in metres, from the crown's area, width or radius; None if no column has them."""
    for name in sorted(columns.names, key=lambda name: not has(name, "crown")):
        of_crown = has(name, "crown") or "canopy" in words(name)
        if has(name, "area") and (of_crown or not has(name, "plot", "stand", "stocking", "hectare")):
            sizes = 2 * np.sqrt(np.abs(columns.numbers(name)) / np.pi)
        elif of_crown and (has(name, "diameter", "radius") or "width" in words(name)):
            sizes = columns.numbers(name) * (2 if has(name, "radius") else 1)
        else:
            continue
        sizes = np.where(np.nan_to_num(sizes) > 0, sizes * headers.length_in_name(name).metres, np.nan)
        if np.isfinite(sizes).any() and 0.8 < np.nanmedian(sizes) < WIDEST_CROWN:
            return sizes
    return None
