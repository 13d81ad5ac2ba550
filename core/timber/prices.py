"""The user's prices for a cubic metre."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.errors import PlanningError, require_between
from ..model.species import cell_text, species_key
from ..model.stand import Stand


@dataclass(frozen=True, eq=False)
class Prices:
    """Prices per m³ by species, quality and least diameter. An empty species or quality stands for any other."""

    steps: dict[tuple[str, str], dict[float, float]]  # by species and quality: the price from each diameter up

    @classmethod
    def of_rows(cls, rows: Iterable[tuple[str, float, Any, float]], lines: Sequence[int] = ()) -> Prices:
        """Takes rows of species, least diameter in metres, quality or None, and price. Bad ones are refused."""
        steps: dict[tuple[str, str], dict[float, float]] = {}
        for number, (species, least, quality, price) in zip(lines or count(1), rows):
            require_between(tr("Row {row}", row=number) + ": " + tr("Diameter, m"), least, 0, 12)
            require_between(tr("Row {row}", row=number) + ": " + tr("Price"), price, 0, 1e12)
            if (
                steps.setdefault((species_key(species), _grade(quality)), {}).setdefault(round(least, 9), price)
                != price
            ):
                raise PlanningError(
                    tr("Row {row} gives another price for the same tree as an earlier row. Leave one.", row=number)
                )
        return cls(steps)

    @property
    def by_quality(self) -> bool:
        return any(grade for _, grade in self.steps)

    def of_trees(self, stand: Stand, quality: Any = None) -> Array:
        """The price per m³ of each tree, or NaN where no row applies. A row that names its quality comes first."""
        price, (names, code), size = np.full(len(stand), np.nan), stand.species_codes, np.round(stand.diameter, 9)
        grades = np.array(list(map(_grade, quality)), object) if self.by_quality and quality is not None else None
        named = {species for species, _ in self.steps}
        keys = np.array([key if key in named else "" for key in map(species_key, names)], object)
        for (species, grade), steps in sorted(self.steps.items(), key=lambda item: bool(item[0][1])):
            trees = (keys == species)[code] & (not grade or (grades is not None and grades == grade))
            for least in sorted(steps):
                price[trees & (size >= least)] = steps[least]
        return price


def _grade(value: Any) -> str:
    return "" if value != value else species_key(cell_text(value))
