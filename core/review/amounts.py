"""Checks how much is cut in all."""

from __future__ import annotations

from ...i18n import tr
from ..basics.notice import Notice
from ..model.stand import Stand
from ..model.targets import target_of
from ..solvers.problem import ROUNDING
from .causes import lighter_cut
from .cut import Cut
from .finding import Finding, Mend

SEVERE = 0.505  # of the basal area: over half, in whole percent


def trails_take_target(cut: Cut) -> Finding | None:
    """With the trees that they fell unmarked, the trails alone take more than the target."""
    stand, target, on_trails = cut.stand, target_of(cut.prescription), cut.fixed.on_trail & cut.felled
    if stand.trail_loss is None or target.share_kept(stand, ~on_trails) >= cut.prescription.keep_share - ROUNDING:
        return None
    notice = Notice.of(
        "trails_take_target",
        "The trails alone take more than the target: {share}. Make them narrower, or space them wider.",
        parameter="TRAIL_WIDTH",
        share=target.shares_in_words(stand, on_trails, stay=False),
    )
    return Finding.on(cut.fixed.on_trail | (stand.trail_loss.chance > 0), notice)


def more_than_asked(cut: Cut) -> Finding | None:
    """The plan cuts more than its target, which the tolerance allows but the user may not expect."""
    stand, wanted, target = cut.stand, cut.prescription, target_of(cut.prescription)
    beyond_tolerance = wanted.keep_share + cut.off_target < wanted.band[0] - ROUNDING  # the headline says that
    if cut.given or cut.off_target >= 0 or beyond_tolerance or trails_take_target(cut):
        return None
    notice = Notice.of(
        "tolerance_used",
        "More is cut than you asked for: {kept} stays in place of {wanted}.",
        kept=target.amount_in_words(stand, wanted.keep_share + cut.off_target),
        wanted=target.amount_in_words(stand, wanted.keep_share),
    )
    ruled = float(stand.basal_area[cut.fixed.cut].sum() / stand.basal_area.sum())
    if stand.trail_loss is not None:
        ruled = 1 - stand.measure_kept_share(~cut.fixed.cut)
    if not (cut.felled & cut.fixed.free).any():
        return Finding.on(cut.felled, notice.followed_by(tr("Trails, pins and cut rules take it all.")))
    if ruled:
        cause = tr("Trails and cut rules take {share:.0f}% of the basal area, and δ the rest.", share=100 * ruled)
    else:
        cause = tr("The spacing δ asks for it.")
    mend = Mend(tr("Cut no more than the target"), {"CUT_AT_MOST": True})
    return Finding.on(cut.felled & cut.fixed.free, notice.followed_by(cause if wanted.min_spacing else ""), mend)


def over_half_cut(cut: Cut) -> Finding | None:
    """An amount to leave does not show how heavy a cut it takes, as a share does."""
    if cut.share <= SEVERE or cut.stand.unseen or not target_of(cut.prescription).is_per_hectare:
        return None
    notice = Notice.of(
        "over_half_cut",
        "Over half of the stand is cut: {share:.0f}% of its basal area. Check the target and the hectares.",
        share=100 * cut.share,
    )
    return Finding.on(cut.felled, notice)


def canopy_opened(cut: Cut) -> Finding | None:
    """The trees seen from above bear the cut of the unseen ones too."""
    if not cut.stand.unseen or cut.share <= SEVERE:
        return None
    advice = tr("That opens the canopy severely. Cut less, or take part of the cut from the lower trees on the spot.")
    return Finding.on(cut.felled, borne_by_listed_trees(cut.stand, cut.share).followed_by(advice), lighter_cut(cut))


def borne_by_listed_trees(stand: Stand, share: float) -> Notice:
    """Sets the share that is cut of the listed trees beside that of the whole stand."""
    listed = float(stand.basal_area.sum())
    if stand.trail_loss is not None:
        return Notice.of(
            "listed_trees_bear_the_cut", "Of the listed trees' basal area, {own:.0f}% is cut.", own=100 * share
        )
    return Notice.of(
        "listed_trees_bear_the_cut",
        "The listed trees bear the whole cut: {own:.0f}% of their basal area, for {whole:.0f}% of the stand's.",
        own=100 * share,
        whole=100 * share * listed / (listed + stand.unseen),
    )
