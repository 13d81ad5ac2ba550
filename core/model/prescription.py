"""What the forester asks for."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.errors import PlanningError, require_between
from .guide import Guide
from .species import species_key


class Method(IntEnum):
    """The algorithm that chooses the trees. docs/methods.md describes each."""

    EVEN = 0
    ARTICLE_STRICT = 1
    ARTICLE_GENETIC = 2
    CROP_TREES = 3


class ThinningType(IntEnum):
    """Which trees are mostly cut: thin ones (from below), all sizes alike, or thick ones (from above)."""

    FROM_BELOW = 0
    NEUTRAL = 1
    FROM_ABOVE = 2


class Effort(IntEnum):
    """How much work the search does. It is counted in steps, not in seconds."""

    NORMAL = 0
    QUICK = 1
    THOROUGH = 2


class Basis(IntEnum):
    """What the share to keep is a share of."""

    BASAL_AREA = 0
    VOLUME = 1


class SpeciesWish(IntEnum):
    """How a species is to be treated. The lower the value, the sooner it is cut."""

    REMOVE_FIRST = -1
    NEUTRAL = 0
    FAVOUR = 1
    NEVER_CUT = 2


class MinorSpecies(IntEnum):
    """Whether every species keeps a fair part of its basal area, or its trees are treated as any others."""

    SPARE = 0
    AS_ANY_OTHER = 1


def _parse_choice(name: str, value: Any, choices: Any) -> Any:
    try:
        return choices(value)
    except ValueError:
        names = ", ".join(f"{choices.__name__}.{choice.name}" for choice in choices)
        raise PlanningError(
            tr("{name} is {value}. Give one of: {names}.", name=name, value=value, names=names)
        ) from None


CROP_TREES_PER_HA = 150.0
MOST_GROUND_BASAL_AREA = 300  # m²/ha
_LEAST_TOLERANCE = 0.0001  # whole trees hit no share exactly, and a hundredth of a point is within any tape's error


def find_band(share: float, tolerance: float, is_ceiling: bool) -> tuple[float, float]:
    """The least and the most share that may stay."""
    tolerance = max(tolerance, min(_LEAST_TOLERANCE, share, 1 - share))
    return share if is_ceiling else max(share - tolerance, 0.0), min(share + tolerance, 1.0)


def default_strength(kind: ThinningType) -> float:
    """From below spares the best trees. From above stays mild, since strictly by size it would fell them all."""
    return 0.7 if kind == ThinningType.FROM_BELOW else 0.0


GENETIC_RANGES = {
    "population": (2, 2000),
    "generations": (1, 100_000),
    "patience": (0, 100_000),
    "crossover": (0.0, 1.0),
    "mutation": (0.0, 1.0),
    "area_penalty": (0.0, 1e12),
    "spacing_penalty": (0.0, 1e12),
}


@dataclass(frozen=True)
class GeneticSettings:
    """The settings of the article's genetic algorithm. The defaults are the published values."""

    population: int = 20
    generations: int = 30
    crossover: float = 1.0
    mutation: float = 0.01
    area_penalty: float = 1000.0
    spacing_penalty: float = 1000.0
    patience: int = 0  # generations with no gain before it stops; 0 never stops early

    def __post_init__(self) -> None:
        require_between(tr("Population"), self.population, *GENETIC_RANGES["population"])
        require_between(tr("Generations"), self.generations, *GENETIC_RANGES["generations"])
        require_between(tr("Crossover probability"), self.crossover, *GENETIC_RANGES["crossover"])
        require_between(tr("Mutation probability"), self.mutation, *GENETIC_RANGES["mutation"])
        require_between(tr("Basal area penalty Λ₁"), self.area_penalty, *GENETIC_RANGES["area_penalty"])
        require_between(tr("Spacing penalty Λ₂"), self.spacing_penalty, *GENETIC_RANGES["spacing_penalty"])
        require_between(tr("Stop after generations with no gain"), self.patience, *GENETIC_RANGES["patience"])
        if self.population % 2:
            raise PlanningError(tr("The population breeds in pairs. Give an even number."))


@dataclass(frozen=True)
class Prescription:
    """What is asked of one stand: the share Δ of basal area to keep, the least spacing δ, and the method.

    A value out of range raises `PlanningError`.
    """

    keep_share: float = 0.6  # Δ
    min_spacing: float = 2.0  # δ, metres
    tolerance: float = 0.05
    method: Method = Method.EVEN
    thinning_type: ThinningType = ThinningType.FROM_BELOW
    effort: Effort = Effort.NORMAL
    genetic: GeneticSettings = field(default_factory=GeneticSettings)
    target_basal_area: float | None = None  # m²/ha to leave, in place of keep_share
    guide: Guide | None = None  # in place of either; its figure is a floor
    age: float | None = None  # for the guide
    main_species: str = ""  # for the guide; without one, the species with the most basal area
    species: Mapping[str, SpeciesWish] = field(default_factory=dict)
    hold_mix: bool = False
    type_strength: float | None = None  # 0 to 1: how far size outweighs evenness; None takes the type's default
    min_diameter: float = 0.0  # metres: thinner stems are undergrowth, which stays and counts in nothing
    crop_trees_per_ha: float | None = None  # to choose up to; None is 150, or only the user's own where given
    cut_dead: bool = False  # dead trees are listed for cutting, and not left standing
    basis: Basis = Basis.BASAL_AREA  # of keep_share and the tolerance; a target in m²/ha is always of basal area
    target_stems: float | None = None  # stems per hectare to leave, in place of keep_share
    ground_basal_area: float | None = None  # m²/ha measured on the ground; what the list lacks of it counts as standing
    minor_species: MinorSpecies = MinorSpecies.SPARE
    cut_at_most: bool = False  # the target is a ceiling, so the band lies on its light side alone
    exclude_keep_zones: bool = False  # the target is for the ground outside the keep-zones
    # Further targets, of whose prescriptions nothing else is read. All are then ceilings, and the lightest cut wins.
    other_targets: Sequence[Prescription] = ()
    dominant_height: float | None = None  # metres, for a guide by height; without one, that of the trees
    # m²/ha of a fully stocked stand, for the relative density. It changes no marking, so comparisons ignore it.
    normal_basal_area: float | None = field(default=None, compare=False, repr=False)

    def __post_init__(self) -> None:
        require_between(tr("Dead trees"), self.cut_dead or 0, 0, 1)
        require_between(tr("Basal area to keep Δ"), self.keep_share, 0, 1)
        require_between(tr("Least spacing δ"), self.min_spacing, 0, 1_000_000)
        require_between(tr("Tolerance"), self.tolerance, 0, 1)
        if self.target_basal_area is not None:
            require_between(tr("Basal area to leave"), self.target_basal_area, 0, 1000)
        if self.target_stems is not None:
            require_between(tr("Stems to leave, per ha"), self.target_stems, 0, 1_000_000)
        if self.ground_basal_area is not None:
            require_between(tr("Basal area from the ground, m²/ha"), self.ground_basal_area, 0, MOST_GROUND_BASAL_AREA)
        if self.normal_basal_area is not None:
            require_between(tr("Normal basal area, m²/ha"), self.normal_basal_area, 0, MOST_GROUND_BASAL_AREA)
            object.__setattr__(self, "normal_basal_area", self.normal_basal_area or None)  # nothing divides by zero
        if self.type_strength is not None:
            require_between(tr("Size before evenness"), self.type_strength, 0, 1)
        if self.crop_trees_per_ha is not None:
            require_between(tr("Crop trees per ha"), self.crop_trees_per_ha, 0, 10_000)
        require_between(tr("Undergrowth below, m"), self.min_diameter, 0, 2)
        if self.dominant_height is not None:
            require_between(tr("Dominant height, m"), self.dominant_height, 0, 150)
        if not all(isinstance(other, Prescription) for other in self.other_targets):
            raise PlanningError(tr("“{name}” must be a list of prescriptions.", name="other_targets"))
        object.__setattr__(self, "other_targets", tuple(self.other_targets))
        if self.age is not None:
            require_between(tr("Stand age"), self.age, 0, 5000)
        for name, label, choices in (
            ("method", tr("Method"), Method),
            ("thinning_type", tr("Thinning type"), ThinningType),
            ("effort", tr("Effort"), Effort),
            ("basis", tr("Intensity is a share of"), Basis),
            ("minor_species", tr("Minor species"), MinorSpecies),
        ):
            object.__setattr__(self, name, _parse_choice(label, getattr(self, name), choices))
        if not isinstance(self.species, Mapping) or not all(isinstance(name, str) for name in self.species):
            raise PlanningError(tr("“{name}” must give a wish for each species' name.", name="species"))
        object.__setattr__(
            self, "species", {name: _parse_choice(name, wish, SpeciesWish) for name, wish in self.species.items()}
        )
        require_between(tr("Hold the present species mix"), self.hold_mix or 0, 0, 1)

    @property
    def is_ceiling(self) -> bool:
        """Whether no more may be cut than the target allows, whatever the tolerance."""
        return bool(self.cut_at_most or self.guide is not None or self.other_targets)

    @property
    def band(self) -> tuple[float, float]:
        """The least and the most share that may stay."""
        return find_band(self.keep_share, self.tolerance, self.is_ceiling)

    @property
    def strength(self) -> float:
        """The type strength in force."""
        return default_strength(self.thinning_type) if self.type_strength is None else self.type_strength

    def wishes_for(self, species: Array) -> Array:
        """The SpeciesWish of each tree."""
        if not self.species:
            return np.zeros(len(species), int)
        by_key = {species_key(name): wish for name, wish in self.species.items()}
        by_name = {name: by_key.get(species_key(name), SpeciesWish.NEUTRAL) for name in set(species)}
        return np.array([by_name[name] for name in species], int)
