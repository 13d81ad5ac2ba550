"""Says in plain words whether a marking holds, and what to do if not."""

from __future__ import annotations

import math

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.notice import Level, Notice
from ..geometry.neighbours import spatial_index
from ..model.prescription import Basis, Method, ThinningType
from ..model.stand import Stand
from ..model.target import intensity_of, is_at_target, stock, target_for_share
from ..solvers.problem import ROUNDING, share_slack
from .input_notices import plot_area_notices
from .outcome import Outcome
from .ways_out import WaysOut

_TYPE_SLACK = 0.05
_ENOUGH_CROP_TREES = 0.9  # of the number asked for
_CUT_ELSEWHERE = 0.15  # of the basal area cut
_MIX_SLACK = 0.02
_PATCH, _PATCHES_TRIED = 30, 1000  # trees in a patch, and patches
_CLEARED = 0.4  # of the share that the whole stand keeps
_MANY_PATCHES = 0.1  # stands of one age stay under half of this


def verdict(marking: Outcome, ways: WaysOut | None) -> list[Notice]:
    """Returns the notices on a marking, starting with whether its band and spacing hold."""
    constraints = _at_target(marking) if is_at_target(marking.prescription) else _constraints(marking, ways)
    return [
        *constraints,
        *_target(marking),
        *_ground(marking),
        *plot_area_notices(marking.stand),
        *_overruled(marking),
        *_crop_trees(marking),
        *_patches_cleared(marking),
        *_type_not_reached(marking),
        *_mix_not_held(marking),
    ]


def verdict_as_given(marking: Outcome) -> list[Notice]:
    """Returns the notices on a marking that somebody else made, starting with whether its band and spacing hold."""
    return [
        *_limits(marking),
        *_target(marking),
        *_ground(marking),
        *plot_area_notices(marking.stand),
        *_overruled(marking),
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


def _limits(marking: Outcome) -> list[Notice]:
    check, spacing = marking.check, float(marking.prescription.min_spacing)
    kept, band = _kept(marking), _band(marking)
    if check.feasible:
        text = tr("The target is met: {kept} stays, within the allowed {band}.", kept=kept, band=band)
        if spacing:
            text += " " + tr("Kept trees stand at least {spacing} m apart.", spacing=spacing)
        if check.protected_pairs:
            text += " " + tr("Only protected trees stand closer.")
        return [Notice(text, Level.GOOD)]
    notices = []
    if not check.in_band:
        figures = {"kept": kept, "off": _off_band(marking), "band": band}
        text = (
            tr("Too much is cut: {kept} stays, {off} under the allowed {band}.", **figures)
            if check.kept_of_target < check.band[0]
            else tr("Too little is cut: {kept} stays, {off} over the allowed {band}.", **figures)
        )
        notices.append(Notice(text, Level.PROBLEM))
    if check.close_pairs:
        text = tr(
            "Some kept trees stand too close. Pairs closer than {spacing} m: {pairs}.",
            spacing=spacing,
            pairs=check.close_pairs,
        )
        if check.in_band:
            text += " " + tr("In all, {kept} stays.", kept=kept)
        notices.append(Notice(text, Level.PROBLEM))
    return notices


def _constraints(marking: Outcome, ways: WaysOut | None) -> list[Notice]:
    check, notices = marking.check, _limits(marking)
    if check.feasible:
        return notices + _tolerance_used(marking)
    fixed_cause = _fixed_cause(marking)
    if fixed_cause:
        notices.append(Notice(fixed_cause))
    elif marking.limits is not None:
        notices += [Notice(text) for text in [_clash(marking, ways)] if text]
    elif check.close_pairs == 0 and marking.prescription.method != Method.ARTICLE_GENETIC:
        notices.append(
            Notice(tr("No choice of whole trees was found that comes near enough to the target. Widen the tolerance."))
        )
    return notices


def _kept(marking: Outcome) -> str:
    """What stays, in the terms of the target."""
    if marking.prescription.target_basal_area is None:
        return shares_in_words(marking.stand, marking.keep, marking.prescription.basis)
    return _amount(marking, marking.kept_share)


def shares_in_words(stand: Stand, trees: Array, basis: Basis) -> str:
    """These trees' share of the basal area and, where it is known, of the volume. That of the `basis` comes first."""

    def percent(amounts: Array) -> float:
        return float(100 * amounts[trees].sum() / amounts.sum()) if len(stand) else 100.0

    texts = [tr("{share:.1f}% of the basal area", share=percent(stand.basal_area))]
    if stand.volume is not None and np.isfinite(stand.volume).all():
        texts.insert(int(basis != Basis.VOLUME), tr("{share:.1f}% of the volume", share=percent(stand.volume)))
    return texts[0] + "".join(f" ({other})" for other in texts[1:])


def _amount(marking: Outcome, share: float) -> str:
    if marking.prescription.target_basal_area is None:
        return tr("{share:.1f}%", share=100.0 * share)
    return tr("{target:.1f} m²/ha", target=target_for_share(share, marking.stand))


def _band(marking: Outcome) -> str:
    if marking.prescription.target_basal_area is None:
        low, high = (100.0 * edge for edge in marking.check.band)
        return tr("{low:.3g}–{high:.3g}%", low=low, high=high)
    low, high = (target_for_share(edge, marking.stand) for edge in marking.check.band)
    return tr("{low:.1f}–{high:.1f} m²/ha", low=low, high=high)


def _off_band(marking: Outcome) -> str:
    off = max(
        marking.check.band[0] - marking.check.kept_of_target, marking.check.kept_of_target - marking.check.band[1]
    )
    if marking.prescription.target_basal_area is None:
        return tr("{off:.2g} percentage points", off=100 * off)
    return tr("{off:.2g} m²/ha", off=target_for_share(off, marking.stand))


def _ground(marking: Outcome) -> list[Notice]:
    ground, target = marking.stand.ground if len(marking.stand) else None, marking.prescription.target_basal_area
    if ground is None or not ground.error or not target:
        return []
    text = tr(
        "The target rests on {hectares:.3g} ha, estimated from the trees with a likely error of {error:.0f}%, "
        "or {off:.1f} m²/ha. Give the plot area or the stand's polygon to be sure.",
        hectares=ground.hectares,
        error=100 * ground.error,
        off=ground.error * target,
    )
    return [Notice(text, parameter="PLOT_AREA")]


def off_target(marking: Outcome) -> float:
    """The share by which more stays than was asked, or 0 where whole trees explain the difference."""
    wanted, trees = marking.prescription, len(marking.stand)
    if wanted.method.is_article or trees == 0:
        return 0.0
    off = marking.check.kept_of_target - wanted.keep_share
    return float(off) if abs(off) > share_slack(trees) + ROUNDING else 0.0


def _tolerance_used(marking: Outcome) -> list[Notice]:
    wanted = marking.prescription
    if not off_target(marking):
        return []
    text = tr(
        "To fit the spacing and the rules, {kept} stays in place of {wanted}. Narrow the tolerance to forbid that.",
        kept=_amount(marking, marking.check.kept_of_target),
        wanted=_amount(marking, wanted.keep_share),
    )
    return [Notice(text)]


def _share_of(marking: Outcome, trees: Array) -> float:
    amounts = stock(marking.stand, marking.prescription.basis)
    return float(amounts[trees].sum() / amounts.sum())


def _fixed_cause(marking: Outcome) -> str:
    (low, high), kept, cut = (
        marking.check.band,
        _share_of(marking, marking.fixed.keep),
        _share_of(marking, marking.fixed.cut),
    )
    if 1 - cut < low - ROUNDING:
        return tr(
            "Pins, cut rules and trails alone take {share}, {over:.1f} percentage points "
            "more than the tolerance allows. They are obeyed, and no other tree is cut.",
            share=shares_in_words(marking.stand, marking.fixed.cut, marking.prescription.basis),
            over=100 * (low - 1 + cut),
        )
    if kept > high + ROUNDING:
        return tr(
            "Pins and keep rules alone hold {share}, {over:.1f} percentage points "
            "more than the tolerance allows. They are obeyed, and every other tree is cut.",
            share=shares_in_words(marking.stand, marking.fixed.keep, marking.prescription.basis),
            over=100 * (kept - high),
        )
    return ""


def _at_target(marking: Outcome) -> list[Notice]:
    figures = {
        "before": marking.before.basal_area_per_ha or 0.0,
        "target": float(marking.prescription.target_basal_area or 0),
    }
    text = (
        tr(
            "The stand has {before:.1f} m²/ha, at or under its target of {target:.1f} m²/ha, and is not thinned.",
            **figures,
        )
        if figures["before"] <= figures["target"]
        else tr(
            "The stand has {before:.2f} m²/ha, all but its target of {target:.2f} m²/ha, and is not thinned.", **figures
        )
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


def _patches_cleared(marking: Outcome) -> list[Notice]:
    """Size outweighs evenness, so a young part of a stand can lose nearly all its trees while the target is met."""
    free = marking.fixed.free
    xy, area, keep = marking.stand.xy[free], marking.stand.basal_area[free], marking.keep[free]
    if marking.prescription.method != Method.EVEN or len(xy) < 3 * _PATCH:
        return []
    patches = spatial_index(xy).query(xy[:: 1 + len(xy) // _PATCHES_TRIED], _PATCH)[1]
    stays = (area * keep)[patches].sum(axis=1) / area[patches].sum(axis=1)
    cleared = float((stays < _CLEARED * area[keep].sum() / area.sum()).mean())
    text = tr(
        "About {share:.0f}% of the trees stand in patches that are nearly cleared. If those are younger, "
        "plan them as stands of their own or spare them as undergrowth; or lower “Size before evenness”.",
        share=100 * cleared,
    )
    return [Notice(text, parameter="STANDS")] if cleared >= _MANY_PATCHES else []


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


def _clash(marking: Outcome, ways: WaysOut | None) -> str:
    limits, wanted = marking.limits, marking.prescription
    if limits is None or limits.max_share.low >= wanted.band[0]:
        cause = ""
    elif limits.max_share.high < wanted.band[0]:
        cause = tr("The target and the spacing cannot both be met in this stand.")
    else:
        cause = tr("No marking was found that meets both the target and the spacing.")
    return f"{cause} {ways.advice(float(wanted.min_spacing)) if ways else ''}".strip()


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
