"""The kinds of target as the user states them: what each counts, its unit, and its short labels."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ...i18n import number, tr
from ..basics.arrays import Array
from .prescription import Basis, Prescription
from .stand import Stand

_USUAL_FORM_HEIGHT = 8.0  # metres


def intensity_to_share(intensity: float) -> float:
    """The share that stays when `intensity` percent is cut."""
    return (100 - intensity) / 100


def share_to_intensity(share: float) -> float:
    """The percentage that is cut when `share` stays."""
    return 100 * (1 - share)


class StatedTarget:
    """A share of the basal area to keep. The other kinds of target override what differs."""

    field = "keep_share"  # the field of the prescription that holds the value
    is_per_hectare = False
    counts_basal_area = True
    counts_unseen = True
    steps_per_unit, least_steps = 1000, 1  # the lower values that may be offered as a way out
    decimals = 1

    def __init__(self, prescription: Prescription) -> None:
        self.prescription = prescription
        self.value = float(getattr(prescription, self.field))  # in its own unit

    def with_value(self, value: float) -> StatedTarget:
        changes: dict[str, Any] = {self.field: value}
        return type(self)(replace(self.prescription, **changes))

    def measure_stock(self, stand: Stand) -> tuple[Array, float]:
        """What each tree counts for, and what the unseen trees do together."""
        return stand.basal_area, stand.unseen

    def weigh_for_solver(self, stand: Stand) -> tuple[Array, Array]:
        """Each tree's weight, and the size by which trees are compared, both of about the magnitude of basal areas.

        They are rounded, so that the same trees in another unit give the same marking.
        """
        basal_area = np.pi / 4 * _round_weights(stand.diameter) ** 2
        return basal_area, basal_area

    def add_unit(self, amount: str) -> str:
        """Adds the unit per hectare of what the target counts."""
        return tr("{amount} m²/ha", amount=amount)

    def format_amount(self, per_hectare: float, more_decimals: int = 0) -> str:
        return self.add_unit(number(per_hectare, f".{self.decimals + more_decimals}f"))

    def as_advice(self) -> str:
        """This target as a way out, to stand in a sentence."""
        return tr("lower Δ to {share:.1f}%", share=100 * self.value)

    def as_offer(self) -> str:
        """The same, to stand on a button."""
        return tr("Lower Δ to {share:.1f}%", share=100 * self.value)

    def as_asked(self) -> str:
        """The target in a few words, to tell it from others."""
        return tr("cut {cut:.3g}% of the basal area", cut=share_to_intensity(self.value))

    def describe_share(self, share: float) -> str:
        return tr("Keep {keep:.0f}% of the basal area, cut {cut:.0f}%", keep=100 * share, cut=share_to_intensity(share))

    def axis_title(self) -> str:
        """The title of a chart's axis that gives the share kept."""
        return "Δ, %"


class ShareOfVolume(StatedTarget):
    """A share of the stem volume to keep."""

    counts_basal_area = False

    def measure_stock(self, stand: Stand) -> tuple[Array, float]:
        return np.full(len(stand), np.nan) if stand.volume is None else stand.volume, stand.unseen_volume

    def weigh_for_solver(self, stand: Stand) -> tuple[Array, Array]:
        volume = _round_weights(self.measure_stock(stand)[0]) / _USUAL_FORM_HEIGHT
        return volume, volume

    def as_advice(self) -> str:
        return tr("cut {cut:.1f}% of the volume", cut=share_to_intensity(self.value))

    def as_asked(self) -> str:
        return tr("cut {cut:.3g}% of the volume", cut=share_to_intensity(self.value))

    def as_offer(self) -> str:
        return tr("Cut {cut:.1f}% of the volume", cut=share_to_intensity(self.value))

    def describe_share(self, share: float) -> str:
        return tr("Keep {keep:.0f}% of the volume, cut {cut:.0f}%", keep=100 * share, cut=share_to_intensity(share))

    def axis_title(self) -> str:
        return tr("Volume kept, %")


class BasalAreaLeft(StatedTarget):
    """The m²/ha to leave."""

    field = "target_basal_area"
    is_per_hectare = True
    steps_per_unit, least_steps = 10, 20

    def as_advice(self) -> str:
        return tr("leave {amount}", amount=self.format_amount(self.value))

    def as_asked(self) -> str:
        return self.as_advice()

    def as_offer(self) -> str:
        return tr("Leave {amount}", amount=self.format_amount(self.value))


class StemsLeft(BasalAreaLeft):
    """The stems per hectare to leave."""

    field = "target_stems"
    counts_basal_area = False
    counts_unseen = False
    steps_per_unit, least_steps = 1, 1
    decimals = 0

    def measure_stock(self, stand: Stand) -> tuple[Array, float]:
        return np.ones(len(stand)), 0.0  # an unseen basal area does not tell how many stems hold it

    def weigh_for_solver(self, stand: Stand) -> tuple[Array, Array]:
        size = super().weigh_for_solver(stand)[1]
        return np.full(len(stand), _round_weights(size.mean())), size

    def add_unit(self, amount: str) -> str:
        return tr("{amount} stems/ha", amount=amount)

    def describe_share(self, share: float) -> str:
        return tr("Keep {keep:.0f}% of the stems, cut {cut:.0f}%", keep=100 * share, cut=share_to_intensity(share))

    def axis_title(self) -> str:
        return tr("Stems kept, %")


def get_stated_target(prescription: Prescription) -> StatedTarget:
    """Returns the prescription's own target. A guide must be looked up first."""
    if prescription.target_basal_area is not None:
        return BasalAreaLeft(prescription)
    if prescription.target_stems is not None:
        return StemsLeft(prescription)
    return ShareOfVolume(prescription) if prescription.basis == Basis.VOLUME else StatedTarget(prescription)


def clear_targets(prescription: Prescription) -> Prescription:
    """Returns the prescription with every target cleared but `keep_share`, which is then one of basal area."""
    return replace(
        prescription, guide=None, basis=Basis.BASAL_AREA, other_targets=(), target_basal_area=None, target_stems=None
    )


def _round_weights(values: Array) -> Array:
    return np.round(values * 2**32) / 2**32
