"""Settings to offer where the band and the spacing clash. Each is tried on the trees before it is offered."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Callable

from ...i18n import tr
from ..model.prescription import Basis, Method, Prescription
from ..model.target import intensity_of, target_for_share
from .outcome import Outcome

Change = Callable[[Prescription], Prescription]
_REFINEMENTS = 5


@dataclass(frozen=True)
class WaysOut:
    """Each value, taken alone, gives a marking that holds; it is None where no such value was found.

    With several stands, it is meant for every stand that now asks for more.
    """

    spacing: float | None = None  # δ in metres
    share: float | None = None  # Δ
    basal_area: float | None = None  # m²/ha, where the target is given so
    change_method: bool = False  # the article's genetic algorithm must give way to the even stand too
    of_volume: bool = False  # whether `share` is one of volume

    def advice(self, present_spacing: float) -> str:
        """Puts the ways into words."""
        even = tr("Choose the method “Even stand”.") * self.change_method
        if self.share is not None and self.of_volume:
            target = tr(
                "keep δ = {wanted} m and cut {cut:.1f}% of the volume",
                wanted=present_spacing,
                cut=intensity_of(self.share),
            )
        elif self.share is not None:
            target = tr(
                "keep δ = {wanted} m and lower Δ to {share:.1f}%", wanted=present_spacing, share=100 * self.share
            )
        elif self.basal_area is not None:
            target = tr(
                "keep δ = {wanted} m and leave {target:.1f} m²/ha", wanted=present_spacing, target=self.basal_area
            )
        else:
            target = ""
        spacing = "" if self.spacing is None else tr("lower the spacing δ to {spacing:.2f} m", spacing=self.spacing)
        if spacing and target:
            text = tr("Either {first}, or {second}.", first=spacing, second=target)
        elif spacing or target:
            text = tr("To meet both, {way}.", way=spacing or target)
        else:
            text = "" if even else tr("No choice of whole trees was found that meets both. Widen the tolerance.")
        return f"{text} {even}".strip()


def find_ways_out(markings: Sequence[Outcome], holds: Callable[[Change], bool]) -> WaysOut:
    """Searches down from the stands' limits. `holds` plans the stands with a changed prescription, as a trial."""
    wanted = [marking.prescription for marking in markings]
    limited = [(marking, marking.limits) for marking in markings if marking.limits is not None]
    genetic = any(each.method == Method.ARTICLE_GENETIC for each in wanted)

    def holds_under(name: str, value: float) -> bool:
        def change(old: Prescription) -> Prescription:
            method = Method.EVEN if old.method == Method.ARTICLE_GENETIC else old.method
            return replace(old, method=method, **{name: min(getattr(old, name), value)})

        return holds(change)

    def lowered(name: str, limits: list[float], steps: int, least: int) -> float | None:
        below_present = math.ceil(max(getattr(each, name) for each in wanted) * steps - 1e-5) - 1
        start = min([below_present, *(math.floor(min(limit, 1e9) * steps + 1e-5) for limit in limits)])
        found = _highest(start, least, lambda count: holds_under(name, count / steps))
        return None if found is None else found / steps

    if genetic and holds_under("min_spacing", math.inf):
        return WaysOut(change_method=True)
    spacing = lowered("min_spacing", [limits.max_spacing.low for _, limits in limited], 100, 0)
    ways = WaysOut(spacing)
    if all(each.target_basal_area is None for each in wanted):
        ways = WaysOut(spacing, share=lowered("keep_share", [limits.max_share.low for _, limits in limited], 1000, 1))
    elif all(each.target_basal_area is not None and each.guide is None for each in wanted):
        most = [target_for_share(limits.max_share.low, marking.stand) for marking, limits in limited]
        ways = WaysOut(spacing, basal_area=lowered("target_basal_area", most, 10, 20))
    of_volume = ways.share is not None and all(each.basis == Basis.VOLUME for each in wanted)
    return replace(ways, change_method=genetic and ways != WaysOut(), of_volume=of_volume)


def _highest(start: int, least: int, works: Callable[[int], bool]) -> int | None:
    """A number from `least` to `start` that works, and nearly the highest. It strides down, then bisects back."""
    failed, good, stride = start + 1, start, 2
    while good >= least and not works(good):
        failed, good, stride = good, max(good - stride, least) if good > least else least - 1, 4 * stride
    if good < least:
        return None
    for _ in range(_REFINEMENTS):
        middle = (good + failed) // 2
        if middle > good:
            good, failed = (middle, failed) if works(middle) else (good, middle)
    return good
