"""One species, however it was typed."""

from __future__ import annotations

import unicodedata
from collections import Counter
from collections.abc import Sequence

import numpy as np

from ..basics.arrays import Array


def cell_text(cell: object) -> str:
    """Whole numbers lose the ".0" that a real-valued field gives them."""
    if isinstance(cell, float) and cell.is_integer():
        cell = int(cell)
    return "" if cell is None else str(cell)


def species_key(name: str) -> str:
    return " ".join(unicodedata.normalize("NFC", name).casefold().replace("ё", "е").split())


def unified_species(cells: Sequence[object]) -> Array:
    """Each name in the commonest of its spellings."""
    names = [cell_text(cell).strip() for cell in cells]
    counts, spelling = Counter(names), {}
    for name in sorted(counts, key=lambda name: (counts[name], name)):
        spelling[species_key(name)] = name
    unified = {name: spelling[species_key(name)] for name in counts}
    return np.array([unified[name] for name in names], object)
