"""Stem volumes in m³, from the user's table or from a formula."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import count

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.errors import PlanningError, require_between
from ..model.species import species_key

FORMULA_ERRORS = (7, 15)  # percent, of a species' sum and of most single trees; docs/benchmarks.md has the measurement
_STEEPNESS = (1.5, 3.0)  # the powers of diameter by which a table may be carried on beyond its ends


def compute_formula_volume(diameter: Array, height: Array) -> Array:
    """The volume over bark by form height, 0.4 · g · (h + 3), for any species."""
    return 0.4 * np.pi / 4 * diameter**2 * (height + 3)


@dataclass(frozen=True, eq=False)
class VolumeTable:
    """Stem volumes by species, diameter and optionally height. The species "" stands for all that are not named."""

    by_species: dict[str, Array]  # rows of diameter, height or NaN, and volume, in that order
    by_class: dict[str, VolumeTable] = field(default_factory=dict)  # in its place, a table for each height class

    @classmethod
    def of_rows(cls, rows: Iterable[tuple[str, float, float | None, float]], lines: Sequence[int] = ()) -> VolumeTable:
        """Takes rows of species, diameter in metres, height or None, and m³. A bad row raises `PlanningError`."""
        found: dict[str, dict[tuple[float, float], float]] = {}
        for number, (species, diameter, height, volume) in zip(lines or count(1), rows):
            for label, value, most in (
                (tr("Diameter, m"), diameter, 12),
                (tr("Height, m"), height or 1, 125),
                (tr("Volume, m³"), volume, 2000),
            ):
                require_between(tr("Row {row}", row=number) + ": " + label, value, 1e-6, most)
            own = found.setdefault(species_key(species), {})
            if own.setdefault((diameter, height or 0), volume) != volume:
                raise PlanningError(
                    tr("Row {row} gives another volume for the same tree as an earlier row. Leave one.", row=number)
                )
            if bool(height) != bool(next(iter(own))[1]):
                raise PlanningError(tr("Row {row}: a species needs a height in all its rows, or in none.", row=number))
        return cls(
            {key: np.array([(d, h or np.nan, v) for (d, h), v in sorted(own.items())]) for key, own in found.items()}
        )

    def rows_for(self, species: str) -> Array | None:
        """A species' rows. Trees of no known species take a table that has only one."""
        only = next(iter(self.by_species.values())) if len(self.by_species) == 1 and not species else None
        return self.by_species.get(species_key(species), self.by_species.get("", only))

    def classes_for(self, species: str) -> dict[str, Array]:
        """A species' rows in each height class that has it."""
        names = {name for table in self.by_class.values() for name in table.by_species}
        key = species_key(species) if species_key(species) in names else ""
        if len(names) == 1 and not species:
            (key,) = names
        return {label: table.by_species[key] for label, table in self.by_class.items() if key in table.by_species}


def interpolate_volume(rows: Array, diameter: Array, height: Array) -> tuple[Array, Array]:
    """Interpolates one species' rows in a straight line. Returns the volumes, and a mask of the trees beyond the table.

    Where the rows have heights, a tree with none gets NaN.
    """
    sizes, starts = np.unique(rows[:, 0], return_index=True)
    upper = np.clip(np.searchsorted(sizes, diameter), min(1, len(sizes) - 1), len(sizes) - 1)
    lower = np.maximum(upper - 1, 0)
    ends, beyond = np.empty((2, len(diameter))), np.ones((2, len(diameter)), bool)
    for index, (_, heights, volumes) in enumerate(part.T for part in np.split(rows, starts[1:])):
        for end, trees in enumerate((lower == index, upper == index)):
            if np.isnan(heights[0]):
                ends[end, trees], beyond[end, trees] = volumes[0], False
            else:
                within = np.clip(height[trees], heights[0], heights[-1])
                ends[end, trees] = np.interp(within, heights, volumes) * (height[trees] + 3) / (within + 3)
                beyond[end, trees] = np.abs(height[trees] - within) > 0.1 * within
    inside, span = np.clip(diameter, sizes[0], sizes[-1]), np.maximum(sizes[upper] - sizes[lower], 1e-12)
    power = np.clip(np.log(ends[1] / ends[0]) / np.log1p(span / sizes[lower]), *_STEEPNESS) if len(sizes) > 1 else 2.0
    volume = (ends[0] + (ends[1] - ends[0]) * (inside - sizes[lower]) / span) * (diameter / inside) ** power
    return volume, (np.abs(diameter - inside) > 1e-9) | beyond.all(axis=0)
