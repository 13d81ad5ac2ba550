"""Finds the column of stem volumes and its unit."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.notice import Notice
from ..model.allometry import Fit, volume_fit
from ..text import headers
from ..text.columns import Columns
from ..text.vocabulary import means
from .guess import Confidence, Guess

_CUBIC_METRES = {"metre": 1.0, "decimetre": 0.001, "foot": 0.3048**3}
_FORM_HEIGHT = (0.5, 60.0)  # metres: a stem's volume over its basal area


def detect_volume_factor(name: str, values: Array, diameter: Array) -> float | None:
    """The m³ in the column's unit, by its name or else as the diameters allow. None if they are no stems' volumes."""
    known = (np.nan_to_num(values) > 0) & np.isfinite(diameter)
    named = _CUBIC_METRES.get("decimetre" if means(name, "litre") else headers.find_unit_word(name))
    if not known.any():
        return named or 1.0
    form_height = float(np.median(values[known] / (np.pi / 4 * diameter[known] ** 2)))
    factors = [named] if named else [1.0, _CUBIC_METRES["decimetre"]]
    return next((factor for factor in factors if _FORM_HEIGHT[0] <= form_height * factor <= _FORM_HEIGHT[1]), None)


def check_volume_field(columns: Columns, name: str, diameter: Array, is_chosen: bool) -> Guess:
    """Tests whether a field that is chosen or named as the volume holds those of stems of these diameters."""
    values = columns.numbers(name)
    if not volume_fit(values, diameter, named=True):
        reason = Notice.of(
            "unlikely_volume_field",
            "“{field}” does not rise with the diameter as a stem's volume does; it may be the whole stand's.",
            field=name,
        )
    elif not detect_volume_factor(name, values, diameter):
        reason = Notice.of(
            "implausible_volumes",
            "The values of “{field}” do not fit stems of these diameters in m³. Check the units.",
            field=name,
        )
    else:
        return Guess(name)
    if is_chosen:
        return Guess(name, Confidence.LIKELY, reason)
    return Guess(name, Confidence.POSSIBLE, reason.followed_by(tr("The field is not used.")))


def guess_volume_field(columns: Columns, unknown: Sequence[str], diameter: Array, height: Array | None) -> Guess:
    """Finds the stems' volumes by the values of the fields `unknown`, whose names say nothing."""
    fits = {}
    for name in unknown:
        factor = detect_volume_factor(name, columns.numbers(name), diameter)
        if factor and (fit := volume_fit(columns.numbers(name) * factor, diameter, False, height)):
            fits[name] = fit if factor == 1 else Fit.DOUBTFUL  # litres look like kilograms
    if not fits:
        return Guess()
    best, *others = sorted(fits, key=fits.__getitem__, reverse=True)
    if fits[best] == Fit.YES and not others:
        reason = Notice.of(
            "volumes_by_values",
            "“{field}” is taken for the stems' volumes by its values, which fit their diameters and heights.",
            field=best,
        )
        return Guess(best, Confidence.CERTAIN, reason)
    reason = Notice.of(
        "volume_field_unclear",
        "The stems' volumes may be in: {names}. They are not used until you choose the field.",
        names="; ".join(f"“{name}”" for name in fits),
    )
    return Guess(best, Confidence.POSSIBLE, reason, others)
