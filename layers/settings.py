"""Everything the user chose, in the form that the dialog and Processing share."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import astuple, dataclass
from functools import lru_cache
from typing import Any

from ..core import GeneticSettings, PlanningError, Prescription
from ..core.prescription import GENETIC_RANGES
from ..core.survey.units import Measure, Unit
from ..i18n import tr
from .options import all_options
from .options.planning import CLASS_WIDTHS, output_options

NO_FIELD = "-"  # in place of a field's name: use none, though one could be recognised
_READING_OPTIONS = (
    "DIAMETER_FIELD",
    "DIAMETER_UNIT",
    "DIAMETER_MEASURE",
    "SPECIES_FIELD",
    "NUMBER_FIELD",
    "VOLUME_FIELD",
)


@dataclass(frozen=True)
class Reading:
    """How to read the layer. An empty field name means: recognise it."""

    diameter_field: str = ""
    unit: Unit = Unit.DETECT
    measure: Measure = Measure.DETECT
    species_field: str = ""
    number_field: str = ""
    volume_field: str = ""

    def as_options(self) -> dict[str, Any]:
        return dict(zip(_READING_OPTIONS, astuple(self)))


@lru_cache(maxsize=1)
def defaults() -> Mapping[str, Any]:
    return {name: option.default for name, option in all_options().items()}


class Settings(dict):  # type: ignore[type-arg]
    """A value for each option, by its name; a layer's is its id. Never changed once made."""

    def __init__(self, values: Mapping[str, Any] | None = None) -> None:
        super().__init__({name: (values or {}).get(name, default) for name, default in defaults().items()})

    def but(self, **changes: Any) -> Settings:
        return Settings({**self, **changes})

    def plans_as(self, other: Settings) -> bool:
        """Whether both ask for the same marking, however it is then written out."""
        return self.but(**{option.name: other[option.name] for option in output_options()}) == other

    @property
    def reading(self) -> Reading:
        field, unit, measure, *others = (self[name] for name in _READING_OPTIONS)
        return Reading(field, Unit(unit), Measure(measure), *others)

    @property
    def target_by_stand(self) -> bool:
        return any(self[name] for name in ("STAND_SHARE_FIELD", "STAND_INTENSITY_FIELD", "STAND_TARGET_FIELD"))

    @property
    def class_width(self) -> int:
        return CLASS_WIDTHS[int(self["CLASS_WIDTH"])]

    @property
    def prescription(self) -> Prescription:
        """Without the guide and the species wishes, which need a file and the trees."""
        targets = [name for name in ("INTENSITY", "TARGET_BASAL_AREA", "GUIDE") if self[name] not in (None, "")]
        if len(targets) > 1:
            labels = "; ".join(all_options()[name].label for name in targets)
            raise PlanningError(tr("Several targets are given: {names}. Leave one.", names=labels), targets[-1])
        return Prescription(
            keep_share=self["KEEP_SHARE"] if self["INTENSITY"] is None else share_left(self["INTENSITY"]),
            min_spacing=self["MIN_SPACING"],
            tolerance=self["TOLERANCE"],
            method=self["METHOD"],
            thinning_type=self["THINNING_TYPE"],
            effort=self["EFFORT"],
            genetic=GeneticSettings(**{name: self[name.upper()] for name in GENETIC_RANGES}),
            target_basal_area=self["TARGET_BASAL_AREA"],
            age=self["AGE"],
            main_species=self["MAIN_SPECIES"].strip(),
            hold_mix=self["HOLD_MIX"],
        )


def share_left(intensity: float) -> float:
    return (100 - intensity) / 100
