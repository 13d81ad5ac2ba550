"""What the verdict must say of the trees that a survey from above does not see."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.notice import Level, Notice
from ..model.stand import RELASCOPE_ERROR, Stand
from ..review.checks import describe_listed_share
from .outcome import Outcome

_PARAMETER = "GROUND_BASAL_AREA"


def add_unseen_caveat(headline: Notice, markings: Sequence[Outcome]) -> Notice:
    """Says where the verdict holds only of the list. An amount per hectare is then not known to be met."""
    if any(_contradicts_ground(each) for each in markings):
        doubt = tr("But the list holds more than was measured from the ground.")
        headline = replace(headline.followed_by(doubt), level=max(headline.level, Level.WARNING))
    of_list_only = [each for each in markings if _is_of_list_only(each)]
    if not of_list_only:
        return headline
    headline = headline.followed_by(tr("This counts only the trees seen from above."))
    if any(_has_uncounted_trails(each) for each in of_list_only):
        headline = headline.followed_by(tr("The trails will take more than is listed."))
    if any(each.target.stated.is_per_hectare for each in of_list_only):
        return replace(headline, level=max(headline.level, Level.WARNING))
    return headline


def report_ground_figure(marking: Outcome) -> list[Notice]:
    """Asks for the ground figure, questions it, or says what follows from it."""
    stand, measured, target = marking.stand, marking.prescription.ground_basal_area, marking.target.stated
    if len(stand) == 0:
        return []
    notices = report_unseen_trees(stand, marking.keep)
    if _is_of_list_only(marking) and not target.counts_unseen:
        notice = Notice.of(
            "stems_unseen",
            "The target counts only the trees seen from above. More stems will stand, and a basal area from the "
            "ground cannot tell how many.",
            parameter=_PARAMETER,
        )
        notices.append(notice)
    elif _is_of_list_only(marking) and target.is_per_hectare:
        notice = Notice.of(
            "ground_figure_needed",
            "The target is per hectare, but the trees seen from above hold only part of the stand's basal area, so "
            "more stays than is shown. Measure the basal area from the ground, and give it.",
            parameter=_PARAMETER,
        )
        notices.append(notice)
    elif _has_uncounted_trails(marking):
        notice = Notice.of(
            "ground_figure_needed",
            "The trees seen from above hold only part of the stand's basal area, and the trails also fell the others "
            "in their way. Measure the basal area from the ground, and give it.",
            parameter=_PARAMETER,
        )
        notices.append(notice)
    elif measured is None and stand.is_seen_from_above:
        notice = Notice.of(
            "ground_figure_needed",
            "The trees seen from above hold only part of the stand's basal area, so a smaller share of the stand is "
            "cut than is shown. Measure the basal area from the ground, and give it.",
            parameter=_PARAMETER,
        )
        notices.append(notice)
    if measured is not None and not stand.unseen:
        notice = Notice.of(
            "ground_figure_too_low",
            "The basal area from the ground, {measured:.1f} m²/ha, is no more than the listed trees hold, and is not "
            "used. Check it, the diameters and the stand's hectares.",
            parameter=_PARAMETER,
            measured=float(measured),
        )
        notices.append(notice)
    return notices


def report_unseen_trees(stand: Stand, keep: Array) -> list[Notice]:
    """Gives the unseen basal area, and the parts that the listed trees and the trails have in the cut."""
    if stand.trail_loss is not None:
        return _report_trail_loss(stand, keep)
    if not stand.unseen:
        return []
    counted = Notice.of(
        "unseen_trees",
        "By the basal area from the ground, about {unseen:.1f} m²/ha stand unseen. They count as staying. Stems, "
        "diameters, species, spacing and m³ are those of the listed trees; a share of the volume includes a rough "
        "m³ for the unseen.",
        Level.INFO,
        unseen=stand.unseen / stand.hectares,
    )
    if keep.all():
        return [counted]
    share = float(stand.basal_area[~keep].sum() / stand.basal_area.sum())
    return [counted, replace(describe_listed_share(stand, share), level=Level.INFO)]


def _report_trail_loss(stand: Stand, keep: Array) -> list[Notice]:
    lost = Notice.of(
        "trail_loss",
        "The trails will also fell trees that are not marked: an estimated {share:.1f}% of the basal area. "
        "The shares, m²/ha and m³ include them, and the counts of stems do not.",
        Level.INFO,
        share=100 * stand.estimate_lost_basal_area(keep) / (stand.basal_area.sum() + stand.unseen),
    )
    if not stand.unseen:
        return [lost]
    counted = Notice.of(
        "unseen_trees",
        "By the basal area from the ground, about {unseen:.1f} m²/ha stand unseen. Those off the trails count as "
        "staying. Stems, diameters, species and spacing are those of the listed trees.",
        Level.INFO,
        unseen=stand.unseen / stand.hectares,
    )
    return [counted, lost]


def _has_uncounted_trails(marking: Outcome) -> bool:
    """Whether trails run among tops, with no ground figure to tell what else stands on them."""
    return marking.prescription.ground_basal_area is None and marking.stand.trail_loss is not None


def _contradicts_ground(marking: Outcome) -> bool:
    measured, stand = marking.prescription.ground_basal_area, marking.stand
    return measured is not None and float(stand.basal_area.sum()) > (measured + RELASCOPE_ERROR) * stand.hectares


def _is_of_list_only(marking: Outcome) -> bool:
    if marking.prescription.ground_basal_area is None:
        return marking.stand.is_seen_from_above
    return bool(marking.stand.unseen) and not marking.target.stated.counts_unseen
