"""Finds the column of stem volumes and its unit."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..basics.arrays import Array
from ..basics.notice import Level, Notice
from ..model.allometry import Fit, volume_fit
from ..model.attributes import NO_FIELD
from ..text import headers
from ..text.columns import Columns
from ..text.vocabulary import means

_FORM_HEIGHT = (0.5, 60.0)  # metres: a stem's volume over its basal area


def detect_volume_factor(name: str, values: Array, diameter: Array) -> float | None:
    """The m³ in the column's unit, by its name or else as the diameters allow. None if they are no stems' volumes."""
    known = (np.nan_to_num(values) > 0) & np.isfinite(diameter)
    named = {"metre": 1.0, "decimetre": 0.001, "foot": 0.3048**3}.get(
        "decimetre" if means(name, "litre") else headers.find_unit_word(name)
    )
    if not known.any():
        return named or 1.0
    form_height = float(np.median(values[known] / (np.pi / 4 * diameter[known] ** 2)))
    factors = [named] if named else [1.0, 0.001]
    return next((factor for factor in factors if _FORM_HEIGHT[0] <= form_height * factor <= _FORM_HEIGHT[1]), None)


def check_volume_field(columns: Columns, name: str, diameter: Array) -> list[Notice]:
    """Warns unless the field, named or chosen as the volume, holds those of stems of these diameters."""
    values = columns.numbers(name)
    if not volume_fit(values, diameter, named=True):
        notice = Notice.of(
            "unlikely_volume_field",
            "“{field}” does not rise with the diameter as a stem's volume does; it may be the whole stand's.",
            parameter="VOLUME_FIELD",
            field=name,
        )
        return [notice]
    notice = Notice.of(
        "implausible_volumes",
        "The values of “{field}” do not fit stems of these diameters in m³. Check the units.",
        parameter="VOLUME_FIELD",
        field=name,
    )
    return [] if detect_volume_factor(name, values, diameter) else [notice]


def guess_volume_field_by_values(
    columns: Columns, unknown: Sequence[str], diameter: Array, height: Array | None
) -> tuple[str, list[Notice]]:
    """The one of these fields that holds stem volumes, or "". NO_FIELD where the user is to say."""
    fits = {}
    for name in unknown:
        factor = detect_volume_factor(name, columns.numbers(name), diameter)
        if factor and (fit := volume_fit(columns.numbers(name) * factor, diameter, False, height)):
            fits[name] = fit if factor == 1 else Fit.DOUBTFUL  # litres look like kilograms
    if not fits:
        return "", []
    if list(fits.values()) == [Fit.YES]:
        notice = Notice.of(
            "volumes_by_values",
            "“{field}” is taken for the stems' volumes by its values, which fit their diameters and heights.",
            Level.INFO,
            field=next(iter(fits)),
        )
        return next(iter(fits)), [notice]
    notice = Notice.of(
        "volume_field_unclear",
        "The stems' volumes may be in: {names}. They are not used until you choose the field.",
        parameter="VOLUME_FIELD",
        names="; ".join(f"“{name}”" for name in fits),
    )
    return NO_FIELD, [notice]
