"""Finds the column of crown sizes, which helps to estimate a stem's diameter."""

from __future__ import annotations

import numpy as np

from ..basics.arrays import Array
from ..text import headers
from ..text.columns import Columns
from ..text.vocabulary import means, split_words

WIDEST_CROWN = 30.0  # metres, for the median tree


def read_crown_diameters(columns: Columns) -> Array | None:
    """Each row's crown diameter in metres, from the crown's area, width or radius; None if no column has them."""
    for name in sorted(columns.names, key=lambda name: not means(name, "crown")):
        of_crown = means(name, "crown") or "canopy" in split_words(name)
        if means(name, "area") and (of_crown or not means(name, "plot", "stand", "stocking", "hectare")):
            sizes = 2 * np.sqrt(np.abs(columns.numbers(name)) / np.pi)
        elif of_crown and (means(name, "diameter", "radius") or "width" in split_words(name)):
            sizes = columns.numbers(name) * (2 if means(name, "radius") else 1)
        else:
            continue
        sizes = np.where(np.nan_to_num(sizes) > 0, sizes * headers.parse_length_unit(name).metres, np.nan)
        if np.isfinite(sizes).any() and 0.8 < np.nanmedian(sizes) < WIDEST_CROWN:
            return sizes
    return None
