"""Trees counted by species and diameter class."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..model.stand import Stand
from .tables import species_label


def diameter_classes(diameter: Array, width: int) -> Array:
    """The middle of each tree's class, in cm. A tree exactly on a boundary is in the lower class."""
    classes: Array = width * np.ceil(np.round(100 * diameter / width - 0.5, 8)).astype(int)
    return classes


def class_rule(width: int) -> str:
    return tr(
        "Diameter classes are {width} cm wide. A tree exactly on a boundary is counted in the lower class.", width=width
    )


def tally_table(stand: Stand, chosen: Array, width: int) -> list[list[Any]]:
    """A header, a row of stems for each class that has any, and the totals."""
    names, code = stand.species_codes
    classes, row = np.unique(diameter_classes(stand.diameter[chosen], width), return_inverse=True)
    present, column = np.unique(code[chosen], return_inverse=True)
    stems = np.zeros((len(classes), len(present)), int)
    np.add.at(stems, (row, column), 1)
    header = [
        tr("Class, cm"),
        tr("Over, cm"),
        tr("Up to, cm"),
        *(species_label(names[i]) for i in present),
        tr("Total"),
    ]
    rows = [
        [middle, max(middle - width // 2, 0), middle + width // 2, *counts, sum(counts)]
        for middle, counts in zip(classes.tolist(), stems.tolist())
    ]
    return [header, *rows, [tr("Total"), None, None, *stems.sum(axis=0).tolist(), int(stems.sum())]]
