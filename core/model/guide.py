"""A thinning guide: the least to leave, by main species and by age or dominant height. The figures are the user's."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from ...i18n import tr
from ..basics.errors import PlanningError
from .species import species_key


@dataclass(frozen=True)
class Curve:
    """The least to leave for one species. Either of the two amounts may be empty."""

    species: str
    x_values: tuple[float, ...]  # ascending ages or, in a guide by height, dominant heights in metres
    basal_areas: tuple[float, ...]  # m²/ha
    stems: tuple[float, ...] = ()  # per hectare

    def require_age(self, age: float) -> None:
        if not self.x_values[0] <= age <= self.x_values[-1]:
            text = tr(
                "The guide for “{species}” covers ages {first} to {last}, not {age}. Extend it, or check the age.",
                species=self.species,
                first=self.x_values[0],
                last=self.x_values[-1],
                age=float(age),
            )
            raise PlanningError(text, "AGE")

    def require_height(self, height: float) -> None:
        if not self.x_values[0] <= height <= self.x_values[-1]:
            text = tr(
                "The guide for “{species}” covers dominant heights of {first} to {last} m, not {height:.1f} m. "
                "Extend it, or check the heights.",
                species=self.species,
                first=self.x_values[0],
                last=self.x_values[-1],
                height=float(height),
            )
            raise PlanningError(text, "GUIDE")


@dataclass(frozen=True)
class Guide:
    """A table of the least basal area or stems to leave after thinning, with one curve for each species."""

    curves: tuple[Curve, ...]
    by_height: bool = False

    @classmethod
    def of_rows(cls, rows: Iterable[Sequence[Any]], by_height: bool = False) -> Guide:
        """Builds a guide from rows of species, age or dominant height, least m²/ha and, optionally, least stems/ha.

        An amount may be None in all the rows of a species.
        """
        names: dict[str, str] = {}
        points: dict[str, dict[float, tuple[float | None, float | None]]] = {}
        for species, age, basal_area, *stems in rows:
            name = names.setdefault(species_key(species), species.strip())
            amounts = basal_area, next(iter(stems), None)
            if points.setdefault(name, {}).setdefault(float(age), amounts) != amounts:
                text = tr("The guide has two values for “{species}” at {age}. Keep one.", species=name, age=float(age))
                raise PlanningError(text, "GUIDE")
        return cls(tuple(_build_curve(name, own) for name, own in points.items()), by_height)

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


def _build_curve(species: str, points: dict[float, tuple[float | None, float | None]]) -> Curve:
    ages = tuple(sorted(points))
    basal_areas, stems = (
        tuple(float(value) for value in values if value is not None) for values in zip(*(points[age] for age in ages))
    )
    if not (basal_areas or stems) or {len(basal_areas), len(stems)} - {0, len(ages)}:
        raise PlanningError(tr("The guide lacks some values for “{species}”. Fill them in.", species=species), "GUIDE")
    return Curve(species, ages, basal_areas, stems)
