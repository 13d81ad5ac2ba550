"""Says in plain words whether a marking holds, and what to do if not."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from ..i18n import tr
from .limits import SpacingLimits
from .notice import Level, Notice
from .prescription import Method, Prescription, ThinningType

if TYPE_CHECKING:
    from .marking import Marking

_TYPE_SLACK = 0.05


def verdict(marking: Marking) -> list[Notice]:
    return [*_constraints(marking), *_type_not_reached(marking)]


def method_caveat(method: Method) -> str:
    return {
        Method.ARTICLE_STRICT: tr(
            "The article's strict model favours the edge of the stand and takes the thick trees."
        ),
        Method.ARTICLE_GENETIC: tr(
            "The article's genetic algorithm only penalises the limits and usually breaks them."
        ),
    }.get(method, "")


def _constraints(marking: Marking) -> list[Notice]:
    check, spacing = marking.check, float(marking.prescription.min_spacing)
    share, (low, high) = 100 * check.kept_share, (100.0 * edge for edge in check.band)
    if check.feasible:
        text = tr(
            "Band and spacing hold: {share:.1f}% of the basal area stays (band {low:.3g}–{high:.3g}%), "
            "with a spacing of at least {spacing} m.",
            share=share,
            low=low,
            high=high,
            spacing=spacing,
        )
        return [Notice(text, Level.GOOD)]
    notices = []
    if not check.in_band:
        text = tr(
            "The band does not hold: {share:.1f}% of the basal area stays, "
            "{off:.2g} percentage points outside {low:.3g}–{high:.3g}%.",
            share=share,
            off=max(low - share, share - high),
            low=low,
            high=high,
        )
        notices.append(Notice(text, Level.PROBLEM))
    if check.close_pairs:
        text = tr(
            "The spacing does not hold. Pairs of kept trees closer than {spacing} m: {pairs}.",
            spacing=spacing,
            pairs=check.close_pairs,
        )
        if check.in_band:
            text += " " + tr("The band holds: {share:.1f}% of the basal area stays.", share=share)
        notices.append(Notice(text, Level.PROBLEM))
    if marking.limits is not None:
        notices.append(Notice(ways_out(marking.prescription, marking.limits)))
    elif check.close_pairs == 0 and marking.prescription.method != Method.ARTICLE_GENETIC:
        notices.append(Notice(tr("No choice of whole trees was found that fits this band. Widen the tolerance.")))
    return notices


def ways_out(prescription: Prescription, limits: SpacingLimits) -> str:
    if limits.max_share.low >= prescription.band[0]:
        if prescription.method == Method.ARTICLE_GENETIC:
            return tr("Both can hold in this stand. Choose the method “Even stand”.")
        return tr("No choice of whole trees was found that meets both. Widen the tolerance.")
    # Rounded down, so that the numbers work when typed in.
    spacing = math.floor(min(limits.max_spacing.low, prescription.min_spacing) * 100 + 1e-5) / 100
    share = math.floor(limits.max_share.low * 1000) / 10
    cause = (
        tr("Band and spacing cannot both hold in this stand.")
        if limits.max_share.high < prescription.band[0]
        else tr("No marking was found in which both band and spacing hold.")
    )
    return (
        cause
        + " "
        + tr(
            "Either lower the spacing δ to {spacing:.2f} m, or keep δ = {wanted} m and lower Δ to {share:.1f}%.",
            spacing=spacing,
            wanted=float(prescription.min_spacing),
            share=share,
        )
    )


def _type_not_reached(marking: Marking) -> list[Notice]:
    area, keep = marking.stand.basal_area, marking.keep
    if marking.prescription.method != Method.EVEN or keep.all() or not keep.any():
        return []
    change = math.sqrt(area[keep].mean() / area.mean()) - 1
    reached = {
        ThinningType.FROM_BELOW: change > -0.005,
        ThinningType.NEUTRAL: abs(change) <= _TYPE_SLACK,
        ThinningType.FROM_ABOVE: change < 0.005,
    }[marking.prescription.thinning_type]
    text = tr(
        "The thinning type gave way to the spacing and the other rules: the mean diameter changes by {change:+.0f}%.",
        change=100 * change,
    )
    return [] if reached else [Notice(text)]
