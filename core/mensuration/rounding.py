"""Rounds figures so that the printed parts add up to the printed total."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..basics.arrays import Array


def round_parts(parts: Sequence[float] | Array, decimals: int, total: float | None = None) -> Array:
    """Rounds parts by the largest remainder, so that they add up to `total`, or else to their rounded sum.

    A part of zero stays zero.
    """
    unit, exact = 10.0**-decimals, np.asarray(parts, float)
    if not exact.any():
        return exact
    units = round(round(float(exact.sum() if total is None else total), decimals) / unit)
    scaled = exact.ravel() / unit
    scaled += (units - scaled.sum()) * abs(scaled) / abs(scaled).sum()
    whole = np.floor(scaled + 1e-9)
    whole[np.argsort(whole - scaled, kind="stable")[: units - int(whole.sum())]] += 1
    return whole.reshape(exact.shape) * unit
