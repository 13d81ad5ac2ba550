"""Everything the user chose, in the form that the dialog and Processing share."""

from __future__ import annotations

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from ...core import Basis, GeneticSettings, PlanningError, Prescription
from ...core.model.prescription import GENETIC_RANGES
from ...core.model.target import share_left
from ...core.survey.attributes import NO_FIELD, optional_fields
from ...i18n import tr
from . import Kind, all_options
from .planning import CLASS_WIDTHS, output_options

ATTRIBUTE_OPTIONS = tuple(optional_fields())
READING_OPTIONS = (
    "DIAMETER_FIELD", "DIAMETER_UNIT", "DIAMETER_MEASURE", *ATTRIBUTE_OPTIONS, "HEIGHT_UNIT", "COORDINATE_UNIT",
    "LIVING", "ESTIMATE_DIAMETERS", "SAMPLE_TREES", "MEAN_DIAMETER", "READ_AS_1_0",
)  # fmt: skip


class Reading(dict):  # type: ignore[type-arg]
    """The settings that say how to read the layer of trees. What is empty or 0 is detected."""

    def __init__(self, values: Mapping[str, Any] | None = None) -> None:
        super().__init__({name: (values or {}).get(name, defaults()[name]) for name in READING_OPTIONS})

    def field_of(self, option: str) -> str:
        """Returns the field that an option names, or "" if there is none."""
        return "" if self[option] == NO_FIELD else str(self[option])


@lru_cache(maxsize=1)
def defaults() -> Mapping[str, Any]:
    return {name: option.default for name, option in all_options().items()}


@lru_cache
def names_of(kind: Kind) -> list[str]:
    """The names of the options of one kind. Unlike `all_options`, it translates nothing anew."""
    return [name for name, option in all_options().items() if option.kind == kind]


@lru_cache(maxsize=1)
def _planning_names() -> set[str]:
    return defaults().keys() - {option.name for option in output_options()}


class Settings(dict):  # type: ignore[type-arg]
    """A value for each option, by its name; a layer's value is its id. Treat it as immutable, and use `but`."""

    def __init__(self, values: Mapping[str, Any] | None = None) -> None:
        super().__init__({name: (values or {}).get(name, default) for name, default in defaults().items()})

    def but(self, **changes: Any) -> Settings:
        """Returns a copy with the given values changed."""
        return Settings({**self, **changes})

    def of_kind(self, kind: Kind) -> list[Any]:
        """Returns the values that are given for the options of one kind."""
        return [self[name] for name in names_of(kind) if self[name]]

    def plans_as(self, other: Settings) -> bool:
        """Tells whether both ask for the same marking, ignoring the options that only shape the output."""
        return self is other or all(self[name] == other[name] for name in _planning_names())

    @property
    def reading(self) -> Reading:
        return Reading(self)

    @property
    def target_by_stand(self) -> bool:
        """Whether a field of the layer of stands gives each stand its own target."""
        return any(self[name] for name in ("STAND_SHARE_FIELD", "STAND_INTENSITY_FIELD", "STAND_TARGET_FIELD"))

    @property
    def mends_only(self) -> bool:
        """Whether every plan is the marking in PREVIOUS_FIELD, changed only as the limits and rules demand."""
        return bool(self["PREVIOUS_FIELD"] and self["MEND_ONLY"])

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
            cut_dead=bool(self["DEAD_TREES"]),
            basis=Basis(self["INTENSITY_BASIS"] if self["INTENSITY"] is not None else 0),
        )
