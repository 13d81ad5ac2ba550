"""Treats spellings of a species that differ in case, spacing or ё/е as one name."""

from __future__ import annotations

import unicodedata
from collections import Counter
from collections.abc import Sequence

import numpy as np

from ..basics.arrays import Array


def cell_text(cell: object) -> str:
    """Returns a cell as text: "" for None, and a whole number without its ".0"."""
    if isinstance(cell, float) and cell.is_integer():
        cell = int(cell)
    return "" if cell is None else str(cell)


def species_key(name: str) -> str:
    """Returns the form in which names are compared, which ignores case, extra spaces and ё/е."""
    return " ".join(unicodedata.normalize("NFC", name).casefold().replace("ё", "е").split())


def unify_species(cells: Sequence[object]) -> Array:
    """Returns each cell's species in the commonest of its spellings."""
    names = [cell_text(cell).strip() for cell in cells]
    counts, spelling = Counter(names), {}
    for name in sorted(counts, key=lambda name: (counts[name], name)):
        spelling[species_key(name)] = name
    unified = {name: spelling[species_key(name)] for name in counts}
    return np.array([unified[name] for name in names], object)
