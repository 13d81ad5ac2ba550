"""What the verdict says of the trees that no trail from the landing serves."""

from __future__ import annotations

from collections.abc import Sequence

from ...i18n import tr
from ..basics.notice import Level, Notice
from ..review.finding import Finding
from .outcome import Outcome

_MUCH = 0.1  # of a stand's trees; the corners and the gaps between winding trails hold fewer


def report_out_of_reach(marking: Outcome) -> list[Notice]:
    """A finding on the trees that stay for want of a trail. It is open where they are many."""
    trees = marking.fixed.out_of_reach
    if not trees.any():
        return []
    notice = Notice.of(
        "out_of_reach",
        "Trees that no trail from the landing serves: {count}, on {hectares:.2f} ha. "
        "They stay, and the target leaves them out.",
        Level.WARNING if trees.mean() > _MUCH else Level.INFO,
        count=int(trees.sum()),
        hectares=marking.hectares_out_of_reach,
    )
    return [Finding.on(trees, notice)]


def add_reach_caveat(headline: Notice, markings: Sequence[Outcome]) -> Notice:
    """Says how much is out of reach in all, if that is much of any stand."""
    if not any(each.fixed.out_of_reach.sum() > _MUCH * len(each.stand) for each in markings):
        return headline
    text = tr(
        "Out of reach: {hectares:.2f} ha, with {share:.0f}% of the trees.",
        hectares=sum(each.hectares_out_of_reach for each in markings),
        share=100
        * sum(int(each.fixed.out_of_reach.sum()) for each in markings)
        / sum(len(each.stand) for each in markings),
    )
    return headline.followed_by(text)
