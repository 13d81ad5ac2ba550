"""Everything the user chose, in the form that the dialog and Processing share."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any

from ...core import GeneticSettings, Guide, PlanningError, Prescription
from ...core.model.prescription import GENETIC_RANGES
from ...core.model.stated_targets import clear_targets
from ...core.solvers.method import MarkingMethod
from . import Kind, Stage, defaults, find_option_names
from .planning_options import CLASS_WIDTHS, find_method
from .reading import Reading
from .stand_values import TYPED_TARGETS, encode_stand_values, parse_stand_values
from .target_forms import TargetForm, list_target_forms


def list_names_of_kind(kind: Kind) -> tuple[str, ...]:
    """The names of the options of one kind."""
    return find_option_names(kind=kind)


class Settings(dict):  # type: ignore[type-arg]
    """A value for each option, by its name; a layer's value is its id. Treat it as immutable, and use `but`."""

    def __init__(self, values: Mapping[str, Any] | None = None) -> None:
        super().__init__({name: (values or {}).get(name, default) for name, default in defaults().items()})

    def but(self, **changes: Any) -> Settings:
        """Returns a copy with the given values changed. Raises KeyError for a name that is no option."""
        if unknown := changes.keys() - self.keys():
            raise KeyError(*sorted(unknown))
        return Settings({**self, **changes})

    def of_stage(self, stage: Stage) -> dict[str, Any]:
        """Returns the options of that stage alone: all that the stage may read, and so its cache key."""
        return {name: self[name] for name in find_option_names(stage=stage)}

    def must_restart_from(self, other: Settings) -> bool:
        """Tells whether a marking made with the other settings is no start for these."""
        return any(self[name] != other[name] for name in find_option_names(restarts=True))

    def of_kind(self, kind: Kind) -> list[Any]:
        """Returns the values that are given for the options of one kind."""
        return [self[name] for name in list_names_of_kind(kind) if self[name]]

    def has_same_marking_options(self, other: Settings) -> bool:
        """Tells whether both ask for the same marking, ignoring the options that only shape the output."""
        return self is other or self._marking_options == other._marking_options

    @cached_property
    def _marking_options(self) -> dict[str, Any]:
        options = {name: self[name] for name in self.keys() - find_option_names(stage=Stage.OUTPUT)}
        with suppress(PlanningError):  # unreadable text is compared as it is
            options["STAND_VALUES"] = encode_stand_values(
                {
                    name: {key: value for key, value in sorted(own.items()) if key != "NORMAL_BASAL_AREA"}
                    for name, own in parse_stand_values(self["STAND_VALUES"]).items()
                }
            )
        return options

    @property
    def reading(self) -> Reading:
        return Reading(self)

    @property
    def method(self) -> MarkingMethod:
        return find_method(self)

    @property
    def target_form(self) -> TargetForm:
        """The form of the target on the slider."""
        forms = self.target_forms
        return next((form for form in forms if form.option == self["ON_SLIDER"]), forms[0])

    @property
    def target_forms(self) -> list[TargetForm]:
        """The forms of all the targets. Δ always has a value, and counts only where no other is given."""
        share, *others = list_target_forms(self)
        return [form for form in others if self[form.option] is not None] or [share]

    @property
    def has_limit_target(self) -> bool:
        """Whether any target is a percent to cut or an amount to leave, which foresters mostly mean as a limit."""
        return any(form.option != "KEEP_SHARE" for form in (*self.target_forms, *self.stand_target_forms))

    @property
    def stand_values(self) -> Mapping[str, Mapping[str, Any]]:
        """What is typed for each stand, by its name. Unreadable text counts as none here, and a run refuses it."""
        try:
            return parse_stand_values(self["STAND_VALUES"])
        except PlanningError:
            return {}

    @property
    def field_target_forms(self) -> list[TargetForm]:
        """The forms in which fields of the layer of stands give each stand its own target."""
        return [form for form in list_target_forms(self) if self[form.stand_option]]

    @property
    def stand_target_forms(self) -> list[TargetForm]:
        """The forms of all the stands' own targets, from fields or typed."""
        typed = set().union(*self.stand_values.values())
        return self.field_target_forms + [form for key, form in TYPED_TARGETS.items() if key in typed]

    @property
    def has_stand_spacings(self) -> bool:
        return bool(self["STAND_SPACING_FIELD"]) or any("MIN_SPACING" in own for own in self.stand_values.values())

    @property
    def has_stand_targets(self) -> bool:
        return bool(self.stand_target_forms)

    @property
    def has_target_per_hectare(self) -> bool:
        forms = [*self.target_forms, *self.stand_target_forms]
        return bool(self["GUIDE"]) or any(form.kind.is_per_hectare for form in forms)

    @property
    def is_mending(self) -> bool:
        """Whether every plan is the marking in PREVIOUS_FIELD, changed only as the limits and rules demand."""
        return bool(self["PREVIOUS_FIELD"] and self["MEND_ONLY"])

    @property
    def class_width(self) -> int:
        """The width of a diameter class, in centimetres."""
        return CLASS_WIDTHS[int(self["CLASS_WIDTH"])]

    @property
    def prescription(self) -> Prescription:
        """The prescription without its guide and species wishes, which need a file and the trees."""
        common = Prescription(
            keep_share=self["KEEP_SHARE"],
            min_spacing=self["MIN_SPACING"],
            tolerance=self["TOLERANCE"],
            method=self["METHOD"],
            thinning_type=self["THINNING_TYPE"],
            effort=self["EFFORT"],
            genetic=GeneticSettings(**{name: self[name.upper()] for name in GENETIC_RANGES}),
            ground_basal_area=self["GROUND_BASAL_AREA"] or None,
            minor_species=self["MINOR_SPECIES"],
            cut_at_most=self["CUT_AT_MOST"],
            exclude_keep_zones=self["EXCLUDE_KEEP_ZONES"],
            age=self["AGE"],
            main_species=self["MAIN_SPECIES"].strip(),
            hold_mix=self["HOLD_MIX"],
            type_strength=self["TYPE_STRENGTH"],
            min_diameter=self["MIN_DIAMETER"] / 100,
            crop_trees_per_ha=self["CROP_TREES_PER_HA"],
            cut_dead=bool(self["DEAD_TREES"]),
            normal_basal_area=self["NORMAL_BASAL_AREA"] or None,
        )
        first, *others = (form.stated(common, self[form.option]) for form in self.target_forms)
        return replace(first, other_targets=others)

    def with_guide(self, prescription: Prescription, guide: Guide) -> Prescription:
        """Adds the guide as a target. It takes the place of Δ, and stands beside any other."""
        guided = replace(clear_targets(prescription), guide=guide)
        if self.target_form.option == "KEEP_SHARE":
            return guided
        return replace(prescription, other_targets=[*prescription.other_targets, guided])
