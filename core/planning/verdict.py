"""Says in plain words whether a marking holds, and what to do if not."""

from __future__ import annotations

import numpy as np

from ...i18n import tr
from ..basics.notice import Level, Notice
from ..mensuration.target_words import (
    describe_amount,
    describe_band,
    describe_kept,
    describe_miss,
    describe_shares,
    explain_target,
    list_kept_amounts,
    qualify_base,
)
from ..review.checks import run_checks
from ..review.cut import Cut
from ..review.finding import downgrade_headline
from ..solvers.problem import ROUNDING, compute_share_slack
from .check import count_close_pairs
from .input_notices import warn_of_plot_area
from .limits import SpacingLimits
from .outcome import Outcome
from .reach import add_reach_caveat, report_out_of_reach
from .unseen import add_unseen_caveat, report_ground_figure
from .ways_out import WaysOut

_ENOUGH_CROP_TREES = 0.9  # of the number asked for
_CUT_ELSEWHERE = 0.15  # of the basal area cut


def write_verdict(marking: Outcome, ways: WaysOut | None) -> list[Notice]:
    """Returns the notices on a marking, starting with whether its band and spacing hold."""
    on_target = explain_target(marking.target)
    if marking.target.is_reached:
        limits = [_add_pairs_left(marking, on_target.pop(0)), *_report_rules_missing_band(marking, Level.PROBLEM)]
    elif marking.feasible:
        limits = [*_report_limits(marking), *_report_tolerance_used(marking)]
    else:
        limits = [*_report_limits(marking), *_explain_failure(marking, ways)]
    return _arrange_notices(marking, limits, on_target, given=False) + _report_crop_trees(marking)


def write_verdict_as_given(marking: Outcome) -> list[Notice]:
    """Returns the notices on a marking that somebody else made, starting with whether its band and spacing hold."""
    on_target = explain_target(marking.target)
    if marking.target.is_reached and marking.feasible:
        limits = [_add_pairs_left(marking, on_target.pop(0))]
    else:
        limits = _report_limits(marking)
        on_target = [notice for notice in on_target if notice.kind != "not_thinned"]
    return _arrange_notices(marking, limits, on_target, given=True)


def _arrange_notices(marking: Outcome, limits: list[Notice], on_target: list[Notice], given: bool) -> list[Notice]:
    """The limits, then the findings, then the rest. A finding takes the place of a plain notice of its kind."""
    stand, wanted = marking.stand, marking.prescription
    findings = run_checks(
        Cut(
            stand,
            wanted,
            marking.target,
            marking.method,
            marking.fixed,
            marking.keep,
            _measure_off_target(marking),
            given,
        )
    )
    found = {finding.kind for finding in findings}
    others = [*report_ground_figure(marking), *on_target, *warn_of_plot_area(stand), *_report_overruled_rules(marking)]
    return downgrade_headline([
        _write_headline(marking, limits[0]),
        *(notice for notice in limits[1:] if notice.kind not in found),
        *report_out_of_reach(marking),
        *findings,
        *(notice for notice in others if notice.kind not in found),
    ])  # fmt: skip


def _report_limits(marking: Outcome) -> list[Notice]:
    check, target, spacing = marking.check, marking.target, float(marking.prescription.min_spacing)
    kept, band = describe_kept(target, marking.keep), describe_band(target)
    if check.feasible:
        own, *others = list_kept_amounts(target, marking.keep)  # the band does not hold of the other share
        met = Notice.of(
            "limits_met",
            "The target is met: {kept} stays, within the allowed {band}.",
            Level.GOOD,
            kept=qualify_base(own, [target.stand]),
            band=band,
        )
        if others:
            met = met.followed_by(tr("By the other measure, that is {share}.", share=others[0]))
        if spacing:
            met = met.followed_by(tr("Kept trees stand at least {spacing} m apart.", spacing=spacing))
        if check.protected_pairs:
            met = met.followed_by(describe_closer_trees([marking]))
        return [met]
    notices = [] if check.in_band else [_report_missed_band(marking, kept, band)]
    if check.close_pairs:
        too_close = Notice.of(
            "too_close",
            "Some kept trees stand too close. Pairs closer than {spacing} m: {pairs}.",
            Level.PROBLEM,
            spacing=spacing,
            pairs=check.close_pairs,
        )
        notices.append(too_close.followed_by(tr("In all, {kept} stays.", kept=kept) if check.in_band else ""))
    return notices


def describe_closer_trees(markings: list[Outcome]) -> str:
    """Says which trees stand closer than δ in markings that hold."""
    if any(each.fixed.out_of_reach.any() for each in markings):
        return tr("Only trees that are protected or out of reach stand closer.")
    return tr("Only protected trees stand closer.")


def _report_missed_band(marking: Outcome, kept: str, band: str) -> Notice:
    off = describe_miss(marking.target, marking.check.kept_of_target)
    if marking.check.kept_of_target < marking.target.low:
        return Notice.of(
            "too_much_cut",
            "Too much is cut: {kept} stays, {off} under the allowed {band}.",
            Level.PROBLEM,
            kept=kept,
            off=off,
            band=band,
        )
    return Notice.of(
        "too_little_cut",
        "Too little is cut: {kept} stays, {off} over the allowed {band}.",
        Level.PROBLEM,
        kept=kept,
        off=off,
        band=band,
    )


def _add_pairs_left(marking: Outcome, not_thinned: Notice) -> Notice:
    if not marking.close_pairs:
        return not_thinned
    spacing, pairs = float(marking.prescription.min_spacing), marking.close_pairs
    return not_thinned.followed_by(
        tr("Pairs closer than {spacing} m that stay: {pairs}.", spacing=spacing, pairs=pairs)
    )


def _write_headline(marking: Outcome, on_limits: Notice) -> Notice:
    """The first notice. It is no tick where no tree stays, or where unseen trees leave the target in doubt."""
    if len(marking.stand) and not marking.keep.any():
        felled = Notice.of(
            "clear_felling",
            "Every tree is cut: this is a clear felling, not a thinning. Check the target and the rules.",
            max(on_limits.level, Level.WARNING),
        )
        on_limits = felled.followed_by(on_limits.text)
    if marking.is_out_of_reach:
        unreached = Notice.of(
            "stand_out_of_reach",
            "No trail from the landing reaches the stand, so it is not thinned.",
            parameter="LANDING",
        )
        return unreached if marking.feasible else on_limits.followed_by(unreached.text)
    return add_unseen_caveat(add_reach_caveat(add_binding_target(on_limits, marking), [marking]), [marking])


def add_binding_target(headline: Notice, marking: Outcome) -> Notice:
    if not marking.prescription.other_targets:
        return headline
    return headline.followed_by(tr("The limit that binds: {target}.", target=marking.target.stated.as_asked()))


def _explain_failure(marking: Outcome, ways: WaysOut | None) -> list[Notice]:
    if by_rules := _report_rules_missing_band(marking, Level.WARNING):
        return by_rules
    if marking.limits is not None:
        return _explain_clash(marking, marking.limits, ways)
    if marking.close_pairs == 0 and marking.method.keeps_limits:
        notice = Notice.of(
            "no_whole_trees",
            "No choice of whole trees was found that comes near enough to the target. Widen the tolerance.",
        )
        return [notice]
    return []


def _report_rules_missing_band(marking: Outcome, level: Level) -> list[Notice]:
    (low, high), target, stand, fixed = marking.check.band, marking.target, marking.stand, marking.fixed
    if marking.check.in_band:
        return []
    kept, cut = target.share_kept(fixed.keep), target.share_cut(fixed.cut)
    if 1 - cut < low - ROUNDING:
        notice = Notice.of(
            "rules_cut_too_much",
            "Pins, cut rules and trails alone take {share}, {over:.1f} percentage points "
            "more than the tolerance allows. They are obeyed, and no other tree is cut.",
            level,
            share=describe_shares(target, fixed.cut, stay=False),
            over=100 * (low - 1 + cut),
        )
        return [notice]
    if target.share_kept(np.zeros(len(stand), bool)) > high + ROUNDING:
        notice = Notice.of(
            "unseen_hold_too_much",
            "The unseen trees alone hold more than the target leaves. Check the basal area from the ground.",
            level,
            "GROUND_BASAL_AREA",
        )
        return [notice]
    if kept > high + ROUNDING:
        notice = Notice.of(
            "rules_keep_too_much",
            "Pins and keep rules alone hold {share}, {over:.1f} percentage points "
            "more than the tolerance allows. They are obeyed, and every other tree is cut.",
            level,
            share=describe_shares(target, fixed.keep, stay=True),
            over=100 * (kept - high),
        )
        return [notice]
    return []


def _explain_clash(marking: Outcome, limits: SpacingLimits, ways: WaysOut | None) -> list[Notice]:
    least = marking.target.low
    advice = ways.advice(float(marking.prescription.min_spacing)) if ways else ""
    if limits.max_share.low >= least:
        return [Notice(advice, kind="way_out")] if advice else []
    if limits.max_share.high < least:
        cause = Notice.of("limits_clash", "The target and the spacing cannot both be met in this stand.")
    else:
        cause = Notice.of("limits_may_clash", "No marking was found that meets both the target and the spacing.")
    if marking.fixed.cut.any():
        share = describe_shares(marking.target, marking.fixed.cut, stay=False)
        cause = cause.followed_by(tr("Trails and cut rules take {share}, which leaves too little for δ.", share=share))
    return [cause.followed_by(advice)]


def _measure_off_target(marking: Outcome) -> float:
    """The share by which more stays than was asked, or 0 where whole trees explain the difference."""
    if not marking.method.aims_at_target or len(marking.stand) == 0:
        return 0.0
    off = marking.check.kept_of_target - marking.target.aim
    return float(off) if abs(off) > compute_share_slack(len(marking.stand)) + ROUNDING else 0.0


def _report_tolerance_used(marking: Outcome) -> list[Notice]:
    if not _measure_off_target(marking):
        return []
    notice = Notice.of(
        "tolerance_used",
        "To fit the spacing and the rules, {kept} stays in place of {wanted}. Narrow the tolerance to forbid that.",
        kept=describe_amount(marking.target, marking.check.kept_of_target),
        wanted=describe_amount(marking.target, marking.target.aim),
    )
    return [notice]


def _report_overruled_rules(marking: Outcome) -> list[Notice]:
    notices = []
    out_of_reach = count_close_pairs(
        marking.stand.xy[marking.fixed.out_of_reach & marking.keep], marking.prescription.min_spacing
    )
    if count := marking.check.protected_pairs - out_of_reach:
        notices.append(
            Notice.of(
                "protected_pairs", "Pairs of protected trees closer than δ, which both stay: {count}.", count=count
            )
        )
    if count := marking.fixed.keeps_over_cuts:
        notices.append(
            Notice.of("keep_over_cut", "Trees where a keep rule overrules a cut rule or a trail: {count}.", count=count)
        )
    if count := marking.fixed.pins_over_rules:
        notices.append(Notice.of("pin_over_rule", "Trees where a pin overrules a rule: {count}.", count=count))
    return notices


def _report_crop_trees(marking: Outcome) -> list[Notice]:
    if not marking.method.frees_crop_trees or not len(marking.stand) or marking.is_out_of_reach:
        return []
    count, wanted, cut = int(marking.crop.sum()), marking.crop_trees_wanted, ~marking.keep & marking.fixed.free
    if count == 0:
        notice = Notice.of(
            "no_crop_trees",
            "There are no crop trees, so the stand is thinned evenly. Name some, or give a number per hectare.",
            parameter="CROP_TREES_PER_HA",
        )
        return [notice]
    notices = []
    if count < _ENOUGH_CROP_TREES * wanted:
        notice = Notice.of(
            "few_crop_trees",
            "Crop trees: {count} of the {wanted} asked for. The others would be too thin, stand too close, "
            "or hold more basal area than the target leaves.",
            count=count,
            wanted=wanted,
        )
        notices.append(notice)
    weights = marking.target.weights
    elsewhere = weights[cut & (marking.frees < 0)].sum() / weights[cut].sum() if cut.any() else 0.0
    if elsewhere > _CUT_ELSEWHERE:
        notice = Notice.of(
            "cut_frees_no_crop_tree",
            "{share:.0f}% of the cut frees no crop tree: the target, δ or a species wish asks for it. "
            "For a pure release, cut less and set δ to 0.",
            share=100 * elsewhere,
        )
        notices.append(notice)
    return notices
