"""Trees counted by species and diameter class."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..model.stand import Estimated, Stand
from .tables import estimate_prefix, species_label


def classify_diameters(diameter: Array, width: int) -> Array:
    """The middle of each tree's class, in cm. A tree exactly on a boundary is in the lower class."""
    return width * np.ceil(np.round(100 * diameter / width - 0.5, 8)).astype(int)


def describe_class_rule(width: int) -> str:
    return tr(
        "Diameter classes are {width} cm wide. A tree exactly on a boundary is counted in the lower class.", width=width
    )


def tabulate_tally(
    stand: Stand, chosen: Array, width: int, of_volume: bool = False, grades: Array | None = None
) -> list[list[Any]]:
    """A header, a row for each class that has any stems, and the totals.

    The cells are stems, or m³ if `of_volume`. A sum is None where one of its trees has no volume.
    `grades` names each tree's quality class, and gives each species a column for each.
    """
    names, code = stand.species_codes
    classes, row = np.unique(classify_diameters(stand.diameter[chosen], width), return_inverse=True)
    labels = [species_label(name) for name in names]
    if grades is not None:
        kinds, kind = np.unique(grades, return_inverse=True)
        labels = [f"{label}: {grade or tr('not given')}" for label in labels for grade in kinds]
        code = code * len(kinds) + kind
    present, column = np.unique(code[chosen], return_inverse=True)
    sums = np.zeros((len(classes), len(present)), float if of_volume else int)
    volume = np.full(len(stand), np.nan) if stand.volume is None else stand.volume
    np.add.at(sums, (row, column), volume[chosen] if of_volume else 1)

    def with_total(values: Array) -> list[Any]:
        return [None if np.isnan(value) else round(value.item(), 4) for value in (*values, values.sum())]

    header = [
        tr("Class, cm"),
        tr("Over, cm"),
        tr("Up to, cm"),
        *(labels[i] for i in present),
        tr("Total"),
    ]
    rows = [
        [middle, max(middle - width // 2, 0), middle + width // 2, *with_total(values)]
        for middle, values in zip(classes.tolist(), sums)
    ]
    return [header, *rows, [tr("Total"), None, None, *with_total(sums.sum(axis=0))]]


def volume_title(stand: Stand, chosen: Array) -> str:
    return tr("Estimated volume, m³") if estimate_prefix(stand, chosen, Estimated.VOLUME) else tr("Volume, m³")
