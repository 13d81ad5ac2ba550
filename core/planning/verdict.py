"""Says in plain words whether a marking holds, and what to do if not."""

from __future__ import annotations

import math

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.notice import Level, Notice
from ..model.prescription import Method, ThinningType
from ..model.target import intensity_of, is_at_target
from ..solvers.problem import ROUNDING, share_slack
from .limits import SpacingLimits
from .outcome import Outcome

_TYPE_SLACK = 0.05
_ENOUGH_CROP_TREES = 0.9  # of the number asked for
_CUT_ELSEWHERE = 0.15  # of the basal area cut
_MIX_SLACK = 0.02


def verdict(marking: Outcome) -> list[Notice]:
    """Returns the notices on a marking, starting with whether its band and spacing hold."""
    constraints = _at_target(marking) if is_at_target(marking.prescription) else _constraints(marking)
    return [
        *constraints,
        *_target(marking),
        *_overruled(marking),
        *_crop_trees(marking),
        *_type_not_reached(marking),
        *_mix_not_held(marking),
    ]


def method_caveat(method: Method) -> str:
    """Returns a warning about the method's known weakness, or "" if there is none."""
    return {
        Method.ARTICLE_STRICT: tr(
            "The article's strict model favours the edge of the stand and takes the thick trees."
        ),
        Method.ARTICLE_GENETIC: tr(
            "The article's genetic algorithm only penalises the limits and usually breaks them."
        ),
    }.get(method, "")


def _constraints(marking: Outcome) -> list[Notice]:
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
        if check.protected_pairs:
            text += " " + tr("Only protected trees stand closer.")
        return [Notice(text, Level.GOOD), *_off_target(marking)]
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
    fixed_cause = _fixed_cause(marking)
    if fixed_cause:
        notices.append(Notice(fixed_cause))
    elif marking.limits is not None:
        notices.append(Notice(_ways_out(marking, marking.limits)))
    elif check.close_pairs == 0 and marking.prescription.method != Method.ARTICLE_GENETIC:
        notices.append(Notice(tr("No choice of whole trees was found that fits this band. Widen the tolerance.")))
    return notices


def _off_target(marking: Outcome) -> list[Notice]:
    wanted, trees = marking.prescription, len(marking.stand)
    if wanted.method.is_article or trees == 0:
        return []
    if abs(marking.kept_share - wanted.keep_share) <= share_slack(trees) + ROUNDING:
        return []
    text = tr(
        "To fit the spacing and the rules, {share:.1f}% stays in place of {wanted:.1f}%. "
        "Narrow the tolerance to forbid that.",
        share=100 * marking.kept_share,
        wanted=100.0 * wanted.keep_share,
    )
    return [Notice(text)]


def _share_of(marking: Outcome, trees: Array) -> float:
    return float(marking.stand.basal_area[trees].sum() / marking.stand.basal_area.sum())


def _fixed_cause(marking: Outcome) -> str:
    (low, high), kept, cut = (
        marking.check.band,
        _share_of(marking, marking.fixed.keep),
        _share_of(marking, marking.fixed.cut),
    )
    if 1 - cut < low - ROUNDING:
        return tr(
            "Pins, cut rules and trails alone take {share:.1f}% of the basal area, {over:.1f} percentage points "
            "more than the band allows. They are obeyed, and no other tree is cut.",
            share=100 * cut,
            over=100 * (low - 1 + cut),
        )
    if kept > high + ROUNDING:
        return tr(
            "Pins and keep rules alone hold {share:.1f}% of the basal area, {over:.1f} percentage points "
            "more than the band allows. They are obeyed, and every other tree is cut.",
            share=100 * kept,
            over=100 * (kept - high),
        )
    return ""


def _at_target(marking: Outcome) -> list[Notice]:
    text = tr(
        "The stand has {before:.1f} m²/ha, at or under its target of {target:.1f} m²/ha, and is not thinned.",
        before=marking.before.basal_area_per_ha,
        target=float(marking.prescription.target_basal_area or 0),
    )
    if marking.close_pairs:
        spacing = float(marking.prescription.min_spacing)
        text += " " + tr(
            "Pairs closer than {spacing} m that stay: {pairs}.", spacing=spacing, pairs=marking.close_pairs
        )
    return [Notice(text), *([] if marking.check.in_band else [Notice(_fixed_cause(marking), Level.PROBLEM)])]


def _target(marking: Outcome) -> list[Notice]:
    wanted = marking.prescription
    if wanted.target_basal_area is None or is_at_target(wanted):
        return []
    text = tr(
        "The target of {target:.1f} m²/ha is {share:.1f}% kept, an intensity of {intensity:.1f}%.",
        target=float(wanted.target_basal_area),
        share=100 * wanted.keep_share,
        intensity=intensity_of(wanted.keep_share),
    )
    if wanted.guide is not None:
        species, age = wanted.main_species, float(wanted.age or 0)
        text += " " + tr("It is the guide's floor for {species} at age {age}.", species=species, age=age)
    return [Notice(text, Level.INFO)]


def _overruled(marking: Outcome) -> list[Notice]:
    pairs, fixed = marking.check.protected_pairs, marking.fixed
    counted = {
        tr("Pairs of protected trees closer than δ, which both stay: {count}.", count=pairs): pairs,
        tr(
            "Trees where a keep rule overrules a cut rule or a trail: {count}.", count=fixed.keeps_over_cuts
        ): fixed.keeps_over_cuts,
        tr("Trees where a pin overrules a rule: {count}.", count=fixed.pins_over_rules): fixed.pins_over_rules,
    }
    return [Notice(text) for text, count in counted.items() if count]


def _crop_trees(marking: Outcome) -> list[Notice]:
    if marking.prescription.method != Method.CROP_TREES or not len(marking.stand):
        return []
    count, wanted, cut = int(marking.crop.sum()), marking.crop_trees_wanted, ~marking.keep & marking.fixed.free
    if count == 0:
        text = tr("There are no crop trees, so the stand is thinned evenly. Name some, or give a number per hectare.")
        return [Notice(text, parameter="CROP_TREES_PER_HA")]
    notices = []
    if count < _ENOUGH_CROP_TREES * wanted:
        text = tr(
            "Crop trees: {count} of the {wanted} asked for. The others would be too thin, stand too close, "
            "or hold more basal area than the target leaves.",
            count=count,
            wanted=wanted,
        )
        notices.append(Notice(text))
    elsewhere = _share_of(marking, cut & (marking.frees < 0)) / _share_of(marking, cut) if cut.any() else 0.0
    if elsewhere > _CUT_ELSEWHERE:
        text = tr(
            "{share:.0f}% of the cut frees no crop tree: the target, δ or a species wish asks for it. "
            "For a pure release, cut less and set δ to 0.",
            share=100 * elsewhere,
        )
        notices.append(Notice(text))
    return notices


def _mix_not_held(marking: Outcome) -> list[Notice]:
    if not marking.prescription.hold_mix or not marking.keep.any():
        return []
    after = {name: part.share for name, part in marking.after.species.items()}
    shift = max(abs(part.share - after.get(name, 0)) for name, part in marking.before.species.items())
    text = tr(
        "The species mix gave way to the other rules: a share moves by {shift:.1f} percentage points.",
        shift=100 * shift,
    )
    return [Notice(text)] if shift > _MIX_SLACK else []


def nearest_possible(marking: Outcome) -> tuple[float, float] | None:
    """The spacing that reaches the band, and the share that the spacing allows; None unless the two clash.

    Rounded down, so that the numbers work when typed in.
    """
    limits, wanted = marking.limits, marking.prescription
    if limits is None or limits.max_share.low >= wanted.band[0] or _fixed_cause(marking):
        return None
    spacing = math.floor(min(limits.max_spacing.low, wanted.min_spacing) * 100 + 1e-5) / 100
    return spacing, math.floor(limits.max_share.low * 1000) / 1000


def _ways_out(marking: Outcome, limits: SpacingLimits) -> str:
    prescription, nearest = marking.prescription, nearest_possible(marking)
    if nearest is None:
        if prescription.method == Method.ARTICLE_GENETIC:
            return tr("Both can hold in this stand. Choose the method “Even stand”.")
        return tr("No choice of whole trees was found that meets both. Widen the tolerance.")
    spacing, share = nearest[0], 100 * nearest[1]
    cause = (
        tr("Band and spacing cannot both hold in this stand.")
        if limits.max_share.high < prescription.band[0]
        else tr("No marking was found in which both band and spacing hold.")
    )
    advice = tr(
        "Either lower the spacing δ to {spacing:.2f} m, or keep δ = {wanted} m and lower Δ to {share:.1f}%.",
        spacing=spacing,
        wanted=float(prescription.min_spacing),
        share=share,
    )
    return f"{cause} {advice}"


def _type_not_reached(marking: Outcome) -> list[Notice]:
    basal_area, keep = marking.stand.basal_area, marking.keep
    if marking.prescription.method != Method.EVEN or keep[marking.fixed.free].all() or not keep.any():
        return []
    change = math.sqrt(basal_area[keep].mean() / basal_area.mean()) - 1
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
