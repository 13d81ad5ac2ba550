"""The ways to state a target. The options, the panel's list and the stands' fields follow from them."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Callable

from ...core import Basis, Prescription, Stand
from ...core.model.stated_targets import (
    StatedTarget,
    clear_targets,
    get_stated_target,
    intensity_to_share,
    share_to_intensity,
)
from ...core.model.stock import Stock
from ...i18n import tr
from .option import Kind, Option, Stage


@dataclass(frozen=True)
class TargetForm:
    """One way to state the target: for all stands in `option`, or for each in the field that `stand_option` names."""

    option: str
    stand_option: str
    title: Callable[[], str]  # in the panel's list
    usual: float = 0.0  # of an amount per hectare: what a stand is taken to have before any trees are read
    basis: Basis = Basis.BASAL_AREA

    @property
    def key(self) -> str:
        """The name under which a value of this form is stored for one stand."""
        return self.option + ("_OF_VOLUME" if self.basis else "")

    def stated(self, prescription: Prescription, value: float) -> Prescription:
        """The prescription with this value as its only target."""
        if self.option == "INTENSITY":
            return replace(clear_targets(prescription), keep_share=intensity_to_share(value), basis=self.basis)
        changes: dict[str, Any] = {self.option.lower(): value}
        return replace(clear_targets(prescription), **changes)

    def apply_to_stand(self, common: Prescription, value: float) -> Prescription:
        """The common prescription with a stand's own value. Of several targets, it replaces only that of its kind."""
        own = self.stated(common, value)
        if not common.other_targets:
            return own
        targets = replace(common, other_targets=()), *common.other_targets
        others = [each for each in targets if each.guide or type(get_stated_target(each)) is not type(self.kind)]
        return replace(own, other_targets=others)

    @property
    def kind(self) -> StatedTarget:
        """A target of this form, for its weights and its words."""
        return get_stated_target(self.stated(Prescription(), 1))

    def value_for(self, share: float, stand: Stand | None) -> float:
        """The option's value that keeps this share of the stand."""
        kind = self.kind
        if not kind.is_per_hectare:
            return round(share_to_intensity(share), 1) if self.option == "INTENSITY" else round(share, 3)
        amount = Stock(stand, kind.prescription).value_at(share) if stand and stand.hectares else share * self.usual
        # Rounded down, so that a share which is just possible stays so.
        return math.floor(kind.steps_per_unit * amount + 1e-6) / kind.steps_per_unit


# Where a stand has values in several fields, the later one wins.
TARGET_FORMS = (
    TargetForm("KEEP_SHARE", "STAND_SHARE_FIELD", lambda: tr("Keep Δ")),
    TargetForm("INTENSITY", "STAND_INTENSITY_FIELD", lambda: tr("Cut, intensity")),
    TargetForm("TARGET_BASAL_AREA", "STAND_TARGET_FIELD", lambda: tr("Leave, m²/ha"), usual=30),
    TargetForm("INTENSITY", "STAND_INTENSITY_FIELD", lambda: tr("Cut, % of volume"), basis=Basis.VOLUME),
    TargetForm("TARGET_STEMS", "STAND_STEMS_FIELD", lambda: tr("Leave, stems/ha"), usual=1000),
)
TARGET_OPTIONS = tuple(dict.fromkeys(form.option for form in TARGET_FORMS))
STAND_TARGET_OPTIONS = tuple(dict.fromkeys(form.stand_option for form in TARGET_FORMS))


def list_target_forms(settings: Mapping[str, Any]) -> list[TargetForm]:
    """One form for each option. Of the two intensities it is that which INTENSITY_BASIS chooses."""
    forms = [form for form in TARGET_FORMS if form.option != "INTENSITY" or form.basis == settings["INTENSITY_BASIS"]]
    return sorted(forms, key=lambda form: TARGET_OPTIONS.index(form.option))


def target_options() -> list[Option]:
    default = Prescription()
    return [
        Option(
            "KEEP_SHARE",
            Kind.NUMBER,
            tr("Basal area to keep Δ"),
            tr("The share of the stand's basal area that stays after the thinning."),
            default.keep_share,
            (0, 1),
            decimals=1,
            percent=True,
        ),
        Option(
            "INTENSITY",
            Kind.NUMBER,
            tr("Intensity, % removed"),
            tr(
                "The percentage of the basal area or the volume to cut, in place of Δ. "
                "Of several targets, the lightest cut wins."
            ),
            None,
            (0, 100),
            decimals=1,
        ),
        Option(
            "INTENSITY_BASIS",
            Kind.CHOICE,
            tr("Intensity is a share of"),
            tr("Holds for the intensity and for the stands' field with it. Δ is always a share of basal area."),
            0,
            choices=[tr("basal area"), tr("volume")],
        ),
        Option(
            "TARGET_BASAL_AREA",
            Kind.NUMBER,
            tr("Basal area to leave, m²/ha"),
            tr("In place of Δ. A stand already at or under it is not thinned."),
            None,
            (0, 1000),
            decimals=1,
        ),
        Option(
            "TARGET_STEMS",
            Kind.NUMBER,
            tr("Stems to leave, per ha"),
            tr("In place of Δ. A stand already at or under it is not thinned."),
            None,
            (0, 1_000_000),
            decimals=0,
        ),
        Option("ON_SLIDER", Kind.TEXT, tr("Target on the slider"), "", internal=True, stage=Stage.OUTPUT),
    ]
