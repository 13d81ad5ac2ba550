"""A stand's composition in a line: percentages, or in Russian a formula of tenths such as 7С3Б."""

from __future__ import annotations

import re

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..model.species import species_key
from ..model.stand import Stand
from .rounding import round_parts
from .tables import species_label

_GENERA = {
    "С": "сосна pine pinus",
    "Е": "ель spruce picea",
    "П": "пихта abies",
    "Л": "лиственница larch larix",
    "К": "кедр",
    "Б": "береза birch betula",
    "Ос": "осина aspen",
    "Ол": "ольха alder alnus",
    "Д": "дуб oak quercus",
    "Бк": "бук beech fagus",
    "Лп": "липа lime tilia",
    "Кл": "клен maple acer",
    "Я": "ясень fraxinus",
    "Ив": "ива willow salix",
}
_LETTERS = {word: letters for letters, words in _GENERA.items() for word in words.split()}


def describe_composition(stand: Stand, amounts: Array) -> str:
    """The species' shares of `amounts`, which has a value for each tree. The largest comes first."""
    names, code = stand.species_codes
    sums = np.bincount(code, amounts, len(names))
    order = [place for place in np.argsort(-sums, kind="stable") if sums[place] > 0]
    if not order:
        return "–"
    shares = sums[order] / sums.sum()
    if not re.search("[а-я]", tr("Species")):
        percents = round_parts(100 * shares, 0)
        return ", ".join(
            f"{species_label(names[place])} {int(percent) or '<1'}%" for place, percent in zip(order, percents)
        )
    letters = _abbreviate_species(names)
    return "".join(f"{int(tenths) or '+'}{letters[place]}" for place, tenths in zip(order, round_parts(10 * shares, 0)))


def _abbreviate_species(names: list[str]) -> list[str]:
    """Each species' letters. A name that has none, or would share them with another, is given whole in brackets."""
    found = []
    for name in names:
        known = [_LETTERS[word] for word in species_key(name).split() if word in _LETTERS]
        found.append(known[0] if known else name.capitalize() if name.isalpha() and len(name) <= 3 else "")
    return [
        letters if letters and found.count(letters) == 1 else f"({species_label(name)})"
        for name, letters in zip(names, found)
    ]
