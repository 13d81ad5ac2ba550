"""Everything the user chose, in the form that the dialog and Processing share."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from ...core import GeneticSettings, PlanningError, Prescription
from ...core.model.prescription import GENETIC_RANGES
from ...core.model.target import share_left
from ...core.survey.attributes import tree_attributes
from ...core.survey.units import Measure, Unit
from ...i18n import tr
from . import Kind, all_options
from .planning import CLASS_WIDTHS, output_options

NO_FIELD = "-"  # in place of a field's name: use none, though one could be recognised
ATTRIBUTE_OPTIONS = tuple(attribute.option for attribute in tree_attributes())


@dataclass(frozen=True)
class Reading:
    """Says how to read the layer of trees. A field whose name is empty or absent is detected from the layer."""

    diameter_field: str = ""
    unit: Unit = Unit.DETECT
    measure: Measure = Measure.DETECT
    fields: Mapping[str, str] = field(default_factory=dict)  # each tree attribute's field, by option name

    def field_of(self, option: str) -> str:
        """Returns the field named for a tree attribute's option, or "" if there is none."""
        return self.fields.get(option, "")

    def as_options(self) -> dict[str, Any]:
        """Returns the reading as values of settings, by option name."""
        return {
            "DIAMETER_FIELD": self.diameter_field,
            "DIAMETER_UNIT": self.unit,
            "DIAMETER_MEASURE": self.measure,
            **{option: self.field_of(option) for option in ATTRIBUTE_OPTIONS},
        }


@lru_cache(maxsize=1)
def defaults() -> Mapping[str, Any]:
    return {name: option.default for name, option in all_options().items()}


class Settings(dict):  # type: ignore[type-arg]
    """A value for each option, by its name; a layer's value is its id. Treat it as immutable, and use `but`."""

    def __init__(self, values: Mapping[str, Any] | None = None) -> None:
        super().__init__({name: (values or {}).get(name, default) for name, default in defaults().items()})

    def but(self, **changes: Any) -> Settings:
        """Returns a copy with the given values changed."""
        return Settings({**self, **changes})

    def of_kind(self, kind: Kind) -> list[Any]:
        """Returns the values that are given for the options of one kind."""
        return [self[name] for name, option in all_options().items() if option.kind == kind and self[name]]

    def plans_as(self, other: Settings) -> bool:
        """Tells whether both ask for the same marking, ignoring the options that only shape the output."""
        return self.but(**{option.name: other[option.name] for option in output_options()}) == other

    @property
    def reading(self) -> Reading:
        fields = {option: self[option] for option in ATTRIBUTE_OPTIONS}
        return Reading(self["DIAMETER_FIELD"], Unit(self["DIAMETER_UNIT"]), Measure(self["DIAMETER_MEASURE"]), fields)

    @property
    def target_by_stand(self) -> bool:
        """Whether a field of the layer of stands gives each stand its own target."""
        return any(self[name] for name in ("STAND_SHARE_FIELD", "STAND_INTENSITY_FIELD", "STAND_TARGET_FIELD"))

    @property
    def class_width(self) -> int:
        """The width of a diameter class, in centimetres."""
        return CLASS_WIDTHS[int(self["CLASS_WIDTH"])]

    @property
    def prescription(self) -> Prescription:
        """The prescription without its guide and species wishes, which need a file and the trees.

        Raises PlanningError if several targets are given.
        """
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
            type_strength=self["TYPE_STRENGTH"],
            min_diameter=self["MIN_DIAMETER"] / 100,
            crop_trees_per_ha=self["CROP_TREES_PER_HA"],
        )
