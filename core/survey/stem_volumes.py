"""Finds the unit of a column of stem volumes."""

from __future__ import annotations

import numpy as np

from ..basics.arrays import Array
from ..text import headers
from ..text.vocabulary import has

_FORM_HEIGHT = (0.5, 60.0)  # metres: a stem's volume over its basal area


def volume_factor(name: str, values: Array, diameter: Array) -> float | None:
    """The m³ in the column's unit, by its name or else as the diameters allow. None if they are no stems' volumes."""
    known = (np.nan_to_num(values) > 0) & np.isfinite(diameter)
    named = {"metre": 1.0, "decimetre": 0.001, "foot": 0.3048**3}.get(
        "decimetre" if has(name, "litre") else headers.unit_word(name)
    )
    if not known.any():
        return named or 1.0
    form_height = float(np.median(values[known] / (np.pi / 4 * diameter[known] ** 2)))
    factors = [named] if named else [1.0, 0.001]
    return next((factor for factor in factors if _FORM_HEIGHT[0] <= form_height * factor <= _FORM_HEIGHT[1]), None)
