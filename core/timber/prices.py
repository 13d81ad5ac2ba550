"""The user's prices for a cubic metre."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import Any

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.errors import PlanningError, require_between
from ..model.species import cell_text, species_key
from ..model.stand import Stand

_HAIR = 2e-9  # metres, just over what sizes are rounded to
_STEP = 0.0401  # metres: ranges such as 8-12 and 16-24 are in diameter classes, and leave no gap


@dataclass(frozen=True, eq=False)
class Prices:
    """Prices per m³ by species, quality and least diameter. An empty species or quality stands for any other."""

    steps: dict[tuple[str, str], dict[float, float]]  # by species and quality: the price from each diameter up
    ends: dict[tuple[str, str, float], float] = field(default_factory=dict)  # the largest diameter of a step, if any

    @classmethod
    def of_rows(cls, rows: Iterable[tuple[str, float, Any, float]], lines: Sequence[int] = ()) -> Prices:
        """Takes rows of species, least diameter in metres, quality or None, and price. Bad ones are refused."""
        steps: dict[tuple[str, str], dict[float, float]] = {}
        for number, (species, least, quality, price) in zip(lines or count(1), rows):
            require_between(tr("Row {row}", row=number) + ": " + tr("Diameter, m"), least, 0, 12)
            require_between(tr("Row {row}", row=number) + ": " + tr("Price"), price, 0, 1e12)
            own = steps.setdefault((species_key(species), _normalise_grade(quality)), {})
            if own.setdefault(round(least, 9), price) != price:
                raise PlanningError(
                    tr("Row {row} gives another price for the same tree as an earlier row. Leave one.", row=number)
                )
        return cls(steps)

    @classmethod
    def of_ranges(cls, rows: Sequence[tuple[str, float, float, Any, float]], lines: Sequence[int] = ()) -> Prices:
        """Takes rows of species, least and largest diameter, quality and price. An open end is infinite.

        A row with no least diameter starts above the row before it.
        """
        alike: dict[tuple[str, str], list[tuple[float, float]]] = {}
        for species, least, most, quality, _ in rows:
            alike.setdefault((species_key(species), _normalise_grade(quality)), []).append((least, most))
        bounds = {key: np.sort(np.array(own), axis=0).T for key, own in alike.items()}
        plain, ends = [], {}
        for species, least, most, quality, price in rows:
            key, start = (species_key(species), _normalise_grade(quality)), least
            starts, stops = bounds[key]
            if np.isinf(least):
                before = np.searchsorted(stops, most)
                start = stops[before - 1] + _HAIR if before and (np.isfinite(most) or np.isinf(starts).all()) else 0.0
            plain.append((species, start, quality, price))
            following = starts[np.searchsorted(starts, start, "right") :][:1]
            if np.isfinite(most) and not (following - most <= _STEP).any():
                ends[(*key, round(start, 9))] = round(most, 9)
        return cls(cls.of_rows(plain, lines).steps, ends)

    @property
    def by_quality(self) -> bool:
        return any(grade for _, grade in self.steps)

    def of_trees(self, stand: Stand, quality: Any = None) -> Array:
        """The price per m³ of each tree, or NaN where no row applies. A row that names its quality comes first."""
        price, (names, code), size = np.full(len(stand), np.nan), stand.species_codes, np.round(stand.diameter, 9)
        is_graded = self.by_quality and quality is not None
        grades = np.array(list(map(_normalise_grade, quality)), object) if is_graded else None
        named = {species for species, _ in self.steps}
        keys = np.array([key if key in named else "" for key in map(species_key, names)], object)
        for (species, grade), steps in sorted(self.steps.items(), key=lambda item: bool(item[0][1])):
            trees = (keys == species)[code] & (not grade or (grades is not None and grades == grade))
            own = np.full(len(stand), np.nan)
            for least in sorted(steps):
                own[size >= least] = steps[least]
                own[size > self.ends.get((species, grade, least), np.inf)] = np.nan
            price = np.where(trees & np.isfinite(own), own, price)
        return price


def _normalise_grade(value: Any) -> str:
    return "" if value != value else species_key(cell_text(value))
