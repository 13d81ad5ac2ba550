"""A thinning guide: the least basal area to leave, by main species and age. The figures are the user's own."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ...i18n import tr
from ..basics.errors import PlanningError
from .species import species_key


@dataclass(frozen=True)
class Curve:
    """The least basal area to leave for one species, at ascending ages."""

    species: str
    ages: tuple[float, ...]
    basal_areas: tuple[float, ...]  # m²/ha

    def at(self, age: float) -> float:
        """Interpolates the basal area in m²/ha. Raises `PlanningError` for an age outside the table."""
        if not self.ages[0] <= age <= self.ages[-1]:
            raise PlanningError(
                tr(
                    "The guide for “{species}” covers ages {first} to {last}, not {age}. Extend it, or check the age.",
                    species=self.species,
                    first=self.ages[0],
                    last=self.ages[-1],
                    age=float(age),
                ),
                "AGE",
            )
        return float(np.interp(age, self.ages, self.basal_areas))


@dataclass(frozen=True)
class Guide:
    """A table of the least basal area to leave after thinning, with one curve for each species."""

    curves: tuple[Curve, ...]

    @classmethod
    def of_rows(cls, rows: Iterable[tuple[str, float, float]]) -> Guide:
        """Builds a guide from rows of species, age and least basal area in m²/ha."""
        names: dict[str, str] = {}
        points: dict[str, dict[float, float]] = {}
        for species, age, basal_area in rows:
            name = names.setdefault(species_key(species), species.strip())
            if points.setdefault(name, {}).setdefault(float(age), float(basal_area)) != basal_area:
                raise PlanningError(
                    tr(
                        "The guide has two values for “{species}” at age {age}. Keep one.", species=name, age=float(age)
                    ),
                    "GUIDE",
                )
        return cls(tuple(Curve(name, *zip(*sorted(curve.items()))) for name, curve in points.items()))

    def curve(self, species: str) -> Curve:
        for curve in self.curves:
            if species_key(curve.species) == species_key(species):
                return curve
        raise PlanningError(
            tr(
                "The guide has no rows for the main species “{species}”. Add them, or name one of: {names}.",
                species=species,
                names=", ".join(curve.species for curve in self.curves),
            ),
            "MAIN_SPECIES",
        )
