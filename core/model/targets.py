"""The kinds of target. Each says what a tree counts for, how much may stay, and how to put that into words."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

import numpy as np

from ...i18n import number, tr
from ..basics.arrays import Array
from ..basics.errors import PlanningError
from ..basics.notice import Level, Notice
from .prescription import Basis, Prescription
from .stand import Stand
from .stock import (
    counted_hectares,
    first_and_others,
    on_its_ground,
    refuse_wrong_ground,
    shares_as_texts,
    unlisted_stock,
)

_HAIR = 0.005  # of the stand: a smaller cut is within the error of any survey, and only takes saplings
_USUAL_FORM_HEIGHT = 8.0  # metres


def share_left(intensity: float) -> float:
    """The share that stays when `intensity` percent is cut."""
    return (100 - intensity) / 100


def intensity_of(share: float) -> float:
    """The percentage that is cut when `share` stays."""
    return 100 * (1 - share)


class Target:
    """A share of the basal area to keep. The other kinds of target override what differs.

    What a target counts is called the stock: basal area, volume or stems. Every share here is one of that stock.
    """

    field = "keep_share"  # the field of the prescription that holds the target as it was stated
    is_per_hectare = False
    counts_basal_area = True
    counts_unseen = True
    steps_per_unit, least_steps = 1000, 1  # the lower values that may be offered as a way out

    def __init__(self, prescription: Prescription) -> None:
        self.prescription = prescription

    @classmethod
    def is_asked(cls, prescription: Prescription) -> bool:
        return getattr(prescription, cls.field) is not None

    @property
    def value(self) -> float:
        """The target in its own unit."""
        return float(getattr(self.prescription, self.field))

    @property
    def can_be_lowered(self) -> bool:
        """Whether a lower value may be offered, where the target clashes with the spacing."""
        return self.prescription.guide is None and not self.prescription.other_targets

    def with_value(self, value: float) -> Target:
        changes: dict[str, Any] = {self.field: value}
        return type(self)(replace(self.prescription, **changes))

    @property
    def is_reached(self) -> bool:
        """Whether the stand already has no more than is to stay. The prescription must come from `for_stand`."""
        return False

    def for_stand(self, stand: Stand) -> Prescription:
        """Returns the prescription with `keep_share` and `tolerance` worked out for this stand."""
        return self.prescription

    def weights(self, stand: Stand) -> Array:
        """What each tree adds to the stock."""
        return stand.basal_area

    def for_solver(self, stand: Stand) -> tuple[Array, Array]:
        """Each tree's weight, and the size by which trees are compared, both of about the magnitude of basal areas.

        They are rounded, so that the same trees in another unit give the same marking.
        """
        basal_area = np.pi / 4 * _rounded(stand.diameter) ** 2
        return basal_area, basal_area

    def unseen_stock(self, stand: Stand) -> float:
        """The stock of the trees that the list lacks. It stays, except on trails."""
        return stand.unseen

    def unlisted_stock(self, stand: Stand) -> float:
        """What the target adds to the listed stock, before and after the cut: the unseen, less any reserve."""
        return unlisted_stock(stand, self.weights(stand), self.unseen_stock(stand))

    def total(self, stand: Stand) -> float:
        return float(self.weights(stand).sum()) + self.unlisted_stock(stand)

    def share_of(self, stand: Stand, trees: Array) -> float:
        """The share of the stock that goes when the trees in this mask are cut, with what trails fell unmarked."""
        return (float(self.weights(stand)[trees].sum()) + self.estimate_trail_loss(stand, ~trees)) / self.total(stand)

    def share_kept(self, stand: Stand, keep: Array) -> float:
        """The share of the stock that stays, with the unseen trees and less what trails fell unmarked."""
        kept = float(self.weights(stand)[keep].sum()) + self.unlisted_stock(stand)
        return (kept - self.estimate_trail_loss(stand, keep)) / self.total(stand)

    def estimate_trail_loss(self, stand: Stand, keep: Array) -> float:
        """The stock that trails fell of the unseen trees and of those in `keep`."""
        if not self.counts_unseen:
            return 0.0
        return stand.estimate_trail_loss(self.weights(stand), self.unseen_stock(stand), keep)

    def chance_to_stay(self, stand: Stand) -> Array | float:
        """The part of each tree's weight that counts as staying if it is kept."""
        return 1 - stand.trail_loss.chance if stand.trail_loss and self.counts_unseen else 1.0

    def shares_if_kept(self, stand: Stand) -> Array:
        """What each tree adds to the share that stays."""
        return self.weights(stand) * self.chance_to_stay(stand) / self.total(stand)

    def unseen_trail_loss(self, stand: Stand) -> float:
        """The stock that trails fell of the unseen trees, whatever is marked."""
        return self.estimate_trail_loss(stand, np.zeros(len(stand), bool))

    def of_the_list(self, stand: Stand) -> Prescription:
        """The prescription with Δ and the tolerance as shares of the listed trees, which bear the rest of the cut."""
        wanted = self.prescription
        if not self.unlisted_stock(stand):
            return wanted
        listed = float(self.weights(stand).sum())
        harder = self.total(stand) / listed
        share = min(max(1 - (1 - wanted.keep_share) * harder + self.unseen_trail_loss(stand) / listed, 0.0), 1.0)
        return replace(wanted, keep_share=share, tolerance=min(wanted.tolerance * harder, 1.0))

    def value_at(self, stand: Stand, share: float) -> float:
        """The target, in its own unit, that keeps this share."""
        return share

    def kept_in_words(self, stand: Stand, keep: Array) -> str:
        return on_its_ground(stand, self.shares_in_words(stand, keep, stay=True))

    def shares_in_words(self, stand: Stand, trees: Array, stay: bool) -> str:
        """These trees' share of the basal area and, where known, of the volume. If they `stay`, so do the unseen."""
        return first_and_others(shares_as_texts(stand, trees, stay))

    def amount_in_words(self, stand: Stand, share: float) -> str:
        return tr("{share:.1f}%", share=100.0 * share)

    def band_in_words(self, stand: Stand) -> str:
        low, high = self.prescription.band
        return tr("{low:.3g}–{high:.3g}%", low=100.0 * low, high=100.0 * high)

    def miss_in_words(self, stand: Stand, share: float) -> str:
        """Says by how much a marking misses the band."""
        return tr("{off:.2g} percentage points", off=100 * share)

    def as_advice(self) -> str:
        """This target as a way out, to stand in a sentence."""
        return tr("lower Δ to {share:.1f}%", share=100 * self.value)

    def as_offer(self) -> str:
        """The same, to stand on a button."""
        return tr("Lower Δ to {share:.1f}%", share=100 * self.value)

    def summary(self, stand: Stand | None) -> str:
        """The target as a share kept and a share cut, before there is a marking."""
        share = self.prescription.keep_share
        text = tr("Keep {keep:.0f}% of the basal area, cut {cut:.0f}%", keep=100 * share, cut=intensity_of(share))
        if stand is None or not stand.hectares:
            return text
        before = self.total(stand) / counted_hectares(stand)
        return text + ": " + tr("{before:.1f} → {after:.1f} m²/ha", before=before, after=share * before)

    def axis_title(self) -> str:
        """The title of a chart's axis that gives the share kept."""
        return "Δ, %"

    def notices(self, stand: Stand) -> list[Notice]:
        """What there is to say of the target itself, such as that it bound where there are several."""
        if not self.prescription.other_targets:
            return []
        binding = Notice.of(
            "binding_target",
            "Of the targets, “{target}” binds: it allows the lightest cut. The others: {others}.",
            Level.INFO,
            target=self.as_asked(),
            others="; ".join(target_of(other).as_asked() for other in self.prescription.other_targets),
        )
        return [binding]

    def as_asked(self) -> str:
        """The target in a few words, to tell it from others."""
        return tr("cut {cut:.3g}% of the basal area", cut=intensity_of(self.value))


class ShareOfVolume(Target):
    """A share of the stem volume to keep."""

    counts_basal_area = False

    @classmethod
    def is_asked(cls, prescription: Prescription) -> bool:
        return prescription.basis == Basis.VOLUME

    def for_stand(self, stand: Stand) -> Prescription:
        lacking = len(stand) if stand.volume is None else int((np.nan_to_num(stand.volume) <= 0).sum())
        if lacking:
            text = tr(
                "The target is a share of the volume, but trees have none: {count}. Measure the heights of some trees, "
                "give sample trees or a volume table, or cut a share of the basal area.",
                count=lacking,
            )
            raise PlanningError(text, "INTENSITY_BASIS")
        return self.prescription

    def weights(self, stand: Stand) -> Array:
        return np.full(len(stand), np.nan) if stand.volume is None else stand.volume

    def for_solver(self, stand: Stand) -> tuple[Array, Array]:
        volume = _rounded(self.weights(stand)) / _USUAL_FORM_HEIGHT
        return volume, volume

    def shares_in_words(self, stand: Stand, trees: Array, stay: bool) -> str:
        return first_and_others(shares_as_texts(stand, trees, stay)[::-1])

    def unseen_stock(self, stand: Stand) -> float:
        return stand.unseen_volume

    def as_advice(self) -> str:
        return tr("cut {cut:.1f}% of the volume", cut=intensity_of(self.value))

    def as_asked(self) -> str:
        return tr("cut {cut:.3g}% of the volume", cut=intensity_of(self.value))

    def as_offer(self) -> str:
        return tr("Cut {cut:.1f}% of the volume", cut=intensity_of(self.value))

    def summary(self, stand: Stand | None) -> str:
        share = self.prescription.keep_share
        return tr("Keep {keep:.0f}% of the volume, cut {cut:.0f}%", keep=100 * share, cut=intensity_of(share))

    def axis_title(self) -> str:
        return tr("Volume kept, %")


class BasalAreaLeft(Target):
    """The m²/ha to leave. Other amounts per hectare override the weights and the unit."""

    field = "target_basal_area"
    is_per_hectare = True
    steps_per_unit, least_steps = 10, 20
    decimals = 1

    def with_unit(self, amount: str) -> str:
        return tr("{amount} m²/ha", amount=amount)

    @property
    def is_reached(self) -> bool:
        return self.prescription.keep_share == 1

    def for_stand(self, stand: Stand) -> Prescription:
        if not stand.hectares:
            raise PlanningError(
                tr("The trees span no ground, so a target per hectare has no meaning. Give a share, or the plot area."),
                self.field.upper(),
            )
        refuse_wrong_ground(stand)
        share = self.share_in(stand) if len(stand) else 1.0
        if share >= 1 - _HAIR:
            share = 1.0
        # The tolerance at most doubles the cut, and so fades as the target nears what the stand has.
        tolerance = min(self.prescription.tolerance, 1 - share)
        return replace(self.prescription, keep_share=share, tolerance=tolerance, basis=Basis.BASAL_AREA)

    def share_in(self, stand: Stand) -> float:
        """The share of this stand that the target keeps, which is 1 where the stand has no more."""
        return min(self.value * counted_hectares(stand) / self.total(stand), 1.0)

    def value_at(self, stand: Stand, share: float) -> float:
        return share * self.total(stand) / counted_hectares(stand) if stand.hectares else 0.0

    def in_words(self, value: float, more_decimals: int = 0) -> str:
        return self.with_unit(number(value, f".{self.decimals + more_decimals}f"))

    def kept_in_words(self, stand: Stand, keep: Array) -> str:
        amount = self.amount_in_words(stand, self.share_kept(stand, keep) if len(stand) else 0.0)
        return on_its_ground(stand, "≈" + amount if self.estimate_trail_loss(stand, keep) else amount)

    def amount_in_words(self, stand: Stand, share: float) -> str:
        return self.in_words(self.value_at(stand, share))

    def band_in_words(self, stand: Stand) -> str:
        edges = (number(self.value_at(stand, edge), f".{self.decimals}f") for edge in self.prescription.band)
        return self.with_unit("–".join(edges))

    def miss_in_words(self, stand: Stand, share: float) -> str:
        return self.with_unit(number(self.value_at(stand, share), ".2g"))

    def as_advice(self) -> str:
        return tr("leave {amount}", amount=self.in_words(self.value))

    def as_asked(self) -> str:
        return self.as_advice()

    def as_offer(self) -> str:
        return tr("Leave {amount}", amount=self.in_words(self.value))

    def notices(self, stand: Stand) -> list[Notice]:
        return [self._as_a_share(stand), *super().notices(stand), *self._doubt_on_hectares(stand)]

    def _as_a_share(self, stand: Stand) -> Notice:
        """Gives the target as a share, or says that there is nothing to cut."""
        before, share = self.value_at(stand, 1), self.prescription.keep_share
        if not self.is_reached:
            return Notice.of(
                "target_as_share",
                "The target of {target} is {share:.1f}% kept, an intensity of {intensity:.1f}%.",
                Level.INFO,
                target=self.in_words(self.value),
                share=100 * share,
                intensity=intensity_of(share),
            ).followed_by(self._source())
        if before <= self.value:
            return Notice.of(
                "not_thinned",
                "The stand has {before}, at or under its target of {target}, and is not thinned.",
                before=self.in_words(before),
                target=self.in_words(self.value),
            )
        return Notice.of(
            "not_thinned",
            "The stand has {before}, all but its target of {target}, and is not thinned.",
            before=self.in_words(before, 1),
            target=self.in_words(self.value, 1),
        )

    def _source(self) -> str:
        wanted = self.prescription
        if wanted.guide is None:
            return ""
        if wanted.guide.by_height:
            return tr(
                "It is the guide's floor for {species} at a dominant height of {height:.1f} m.",
                species=wanted.main_species,
                height=float(wanted.dominant_height or 0),
            )
        return tr(
            "It is the guide's floor for {species} at age {age}.",
            species=wanted.main_species,
            age=float(wanted.age or 0),
        )

    def _doubt_on_hectares(self, stand: Stand) -> list[Notice]:
        if len(stand) == 0 or not stand.ground.error or not self.value:
            return []
        notice = Notice.of(
            "hectares_estimated",
            "The target rests on {hectares:.3g} ha, estimated from the trees with a likely error of {error:.0f}%, "
            "or {off}. Give the plot area or the stand's polygon to be sure.",
            parameter="PLOT_AREA",
            hectares=stand.hectares,
            error=100 * stand.ground.error,
            off=self.in_words(stand.ground.error * self.value),
        )
        return [notice]


class StemsLeft(BasalAreaLeft):
    """The stems per hectare to leave."""

    field = "target_stems"
    counts_basal_area = False
    counts_unseen = False
    steps_per_unit, least_steps = 1, 1
    decimals = 0

    def with_unit(self, amount: str) -> str:
        return tr("{amount} stems/ha", amount=amount)

    def weights(self, stand: Stand) -> Array:
        return np.ones(len(stand))

    def unseen_stock(self, stand: Stand) -> float:
        return 0.0  # a basal area does not tell how many stems hold it

    def share_in(self, stand: Stand) -> float:
        stems = super().share_in(stand) * self.total(stand)
        whole = math.ceil(stems - 1e-6) if self.prescription.is_ceiling else round(stems)
        return whole / self.total(stand)

    def for_solver(self, stand: Stand) -> tuple[Array, Array]:
        size = super().for_solver(stand)[1]
        return np.full(len(stand), _rounded(size.mean())), size

    def summary(self, stand: Stand | None) -> str:
        share = self.prescription.keep_share
        return tr("Keep {keep:.0f}% of the stems, cut {cut:.0f}%", keep=100 * share, cut=intensity_of(share))

    def axis_title(self) -> str:
        return tr("Stems kept, %")


KINDS: tuple[type[Target], ...] = (BasalAreaLeft, StemsLeft, ShareOfVolume, Target)


def target_of(prescription: Prescription) -> Target:
    """Returns the prescription's target: the first of KINDS that it asks for. A guide must be looked up first."""
    return next(kind for kind in KINDS if kind.is_asked(prescription))(prescription)


def without_target(prescription: Prescription) -> Prescription:
    """Returns the prescription with every target cleared but `keep_share`, which is then one of basal area."""
    cleared: dict[str, Any] = {kind.field: None for kind in KINDS if kind.is_per_hectare}
    return replace(prescription, guide=None, basis=Basis.BASAL_AREA, other_targets=(), **cleared)


def _rounded(values: Array) -> Array:
    return np.round(values * 2**32) / 2**32
