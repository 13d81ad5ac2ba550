"""Puts a stand's target, and how a marking measures up to it, into words."""

from __future__ import annotations

import numpy as np

from ...i18n import number, tr
from ..basics.arrays import Array
from ..basics.notice import Level, Notice
from ..model.prescription import Basis, Prescription
from ..model.stand import Stand
from ..model.stated_targets import ShareOfVolume, share_to_intensity
from ..model.stock import Stock
from .stand_targets import Target


def describe_kept(target: Target, keep: Array) -> str:
    """What stays, in the target's own unit and in brackets as the other share."""
    return qualify_base(_bracket_second(list_kept_amounts(target, keep)), [target.stand])


def list_kept_amounts(target: Target, keep: Array) -> list[str]:
    """What stays in the target's own unit, and then as the other share if that is known."""
    if not target.stated.is_per_hectare:
        return _list_shares(target, keep, stay=True)
    amount = describe_amount(target, target.share_kept(keep) if len(target.stand) else 0.0)
    return ["≈" + amount if target.estimate_trail_loss(keep) else amount]


def qualify_base(amount: str, stands: list[Stand]) -> str:
    """Adds to the words for an amount what the targets of these stands leave out."""
    reserves = [stand.reserve for stand in stands if stand.reserve is not None]
    if any(reserve.out_of_reach is not None for reserve in reserves):
        amount = tr("{amount} within reach", amount=amount)
    if any(reserve.has_keep_zones for reserve in reserves):
        amount = tr("{amount} outside the keep-zones", amount=amount)
    return amount


def describe_shares(stock: Stock, trees: Array, stay: bool) -> str:
    """These trees' share of the basal area and, where known, of the volume. If they `stay`, so do the unseen."""
    return _bracket_second(_list_shares(stock, trees, stay))


def _bracket_second(amounts: list[str]) -> str:
    return amounts[0] + "".join(f" ({amount})" for amount in amounts[1:])


def _list_shares(stock: Stock, trees: Array, stay: bool) -> list[str]:
    stand = stock.stand

    def measure_percent(basis: Basis) -> float:
        counted = Stock(stand, Prescription(basis=basis))
        amount = counted.amount_kept(trees) if stay else counted.amount_cut(trees)
        return 100 * amount / counted.total if len(stand) else 100.0

    sign = "≈" if stand.trail_loss else ""
    basal_area = sign + tr("{share:.1f}% of the basal area", share=measure_percent(Basis.BASAL_AREA))
    if stand.volume is None or not np.isfinite(stand.volume).all():
        return [basal_area]
    volume = ("≈" if stand.unseen else sign) + tr("{share:.1f}% of the volume", share=measure_percent(Basis.VOLUME))
    return [volume, basal_area] if isinstance(stock.stated, ShareOfVolume) else [basal_area, volume]


def describe_amount(target: Target, share: float) -> str:
    if target.stated.is_per_hectare:
        return target.stated.format_amount(target.value_at(share))
    return tr("{share:.1f}%", share=100.0 * share)


def describe_band(target: Target) -> str:
    if target.stated.is_per_hectare:
        edges = (number(target.value_at(edge), f".{target.stated.decimals}f") for edge in (target.low, target.high))
        return target.stated.add_unit("–".join(edges))
    return tr("{low:.3g}–{high:.3g}%", low=100.0 * target.low, high=100.0 * target.high)


def describe_miss(target: Target, share: float) -> str:
    """Says by how much a marking that keeps this share misses the band."""
    off = max(target.low - share, share - target.high)
    if target.stated.is_per_hectare:
        return target.stated.add_unit(number(target.value_at(off), ".2g"))
    return tr("{off:.2g} percentage points", off=100 * off)


def summarise_target(target: Target, stand: Stand | None = None) -> str:
    """The target as a share kept and a share cut and, given a stand, in its m²/ha before and after."""
    text = target.stated.describe_share(target.aim)
    if stand is None or not stand.hectares or not target.stated.counts_basal_area:
        return text
    stock = Stock(stand)
    before = stock.total / stock.hectares
    return text + ": " + tr("{before:.1f} → {after:.1f} m²/ha", before=before, after=target.aim * before)


def explain_target(target: Target) -> list[Notice]:
    """What there is to say of the target itself, such as that it binds where there are several."""
    binding = Notice.of(
        "binding_target",
        "Of the targets, “{target}” binds: it allows the lightest cut. The others: {others}.",
        Level.INFO,
        target=target.stated.as_asked(),
        others="; ".join(other.stated.as_asked() for other in target.others),
    )
    notices = [binding] if target.others else []
    return [_give_as_share(target), *notices, *_doubt_hectares(target)] if target.stated.is_per_hectare else notices


def _give_as_share(target: Target) -> Notice:
    """Gives an amount per hectare as a share, or says that there is nothing to cut."""
    stated, before = target.stated, target.value_at(1)
    wanted = stated.format_amount(stated.value)
    if not target.is_reached:
        return Notice.of(
            "target_as_share",
            "The target of {target} is {share:.1f}% kept, an intensity of {intensity:.1f}%.",
            Level.INFO,
            target=wanted,
            share=100 * target.aim,
            intensity=share_to_intensity(target.aim),
        ).followed_by(_describe_guide(target.source))
    if before <= stated.value:
        return Notice.of(
            "not_thinned",
            "The stand has {before}, at or under its target of {target}, and is not thinned.",
            before=stated.format_amount(before),
            target=wanted,
        )
    return Notice.of(
        "not_thinned",
        "The stand has {before}, all but its target of {target}, and is not thinned.",
        before=stated.format_amount(before, 1),
        target=stated.format_amount(stated.value, 1),
    )


def _describe_guide(wanted: Prescription) -> str:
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


def _doubt_hectares(target: Target) -> list[Notice]:
    stand, stated = target.stand, target.stated
    if len(stand) == 0 or not stand.ground.error or not stated.value:
        return []
    notice = Notice.of(
        "hectares_estimated",
        "The target rests on {hectares:.3g} ha, estimated from the trees with a likely error of {error:.0f}%, "
        "or {off}. Give the plot area or the stand's polygon to be sure.",
        parameter="PLOT_AREA",
        hectares=stand.hectares,
        error=100 * stand.ground.error,
        off=stated.format_amount(stand.ground.error * stated.value),
    )
    return [notice]
