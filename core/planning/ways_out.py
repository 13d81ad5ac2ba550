"""Settings to offer where the band and the spacing clash. Each is tried on the trees before it is offered."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Callable

from ...i18n import tr
from ..model.prescription import Prescription
from ..model.stated_targets import ShareOfVolume, StatedTarget
from .method_table import DEFAULT_METHOD, get_method
from .outcome import Outcome

Change = Callable[[Prescription], Prescription]
_REFINEMENTS = 5


@dataclass(frozen=True)
class WaysOut:
    """Each value, taken alone, gives a marking that holds; it is None where no such value was found.

    With several stands, it is meant for every stand that now asks for more.
    """

    spacing: float | None = None  # δ in metres
    target: StatedTarget | None = None  # a lower one, of the kind that was asked
    change_method: bool = False  # a method that keeps no limits must give way to the even stand too

    @property
    def share(self) -> float | None:
        """The lower target, if it is a share."""
        return self.target.value if self.target and not self.target.is_per_hectare else None

    @property
    def basal_area(self) -> float | None:
        """The lower target, if it is in m²/ha."""
        return self.target.prescription.target_basal_area if self.target else None

    @property
    def of_volume(self) -> bool:
        """Whether `share` is one of volume."""
        return isinstance(self.target, ShareOfVolume)

    def advice(self, present_spacing: float) -> str:
        """Puts the ways into words."""
        even = tr("Choose the method “Even stand”.") if self.change_method else ""
        target = ""
        if self.target is not None:
            target = tr("keep δ = {wanted} m and {way}", wanted=present_spacing, way=self.target.as_advice())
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
    unlimited = any(not marking.method.keeps_limits for marking in markings)

    def holds_under(name: str, value: float) -> bool:
        def change(old: Prescription) -> Prescription:
            method = old.method if get_method(old).keeps_limits else DEFAULT_METHOD
            return replace(old, method=method, **{name: min(getattr(old, name), value)})

        return holds(change)

    def lowered(name: str, limits: list[float], steps: int, least: int) -> float | None:
        below_present = math.ceil(max(getattr(each, name) for each in wanted) * steps - 1e-5) - 1
        start = min([below_present, *(math.floor(min(limit, 1e9) * steps + 1e-5) for limit in limits)])
        found = _find_highest(start, least, lambda count: holds_under(name, count / steps))
        return None if found is None else found / steps

    if unlimited and holds_under("min_spacing", math.inf):
        return WaysOut(change_method=True)
    spacing = lowered("min_spacing", [limits.max_spacing.low for _, limits in limited], 100, 0)
    # Where some stands count volume and others basal area, the share is offered as a plain Δ.
    stated = [marking.target.stated for marking in markings]
    target = next((each for each in stated if each.counts_basal_area), stated[0])
    lower = None
    if all(each.field == target.field for each in stated) and not any(
        each.guide or each.other_targets for each in wanted
    ):
        most = [marking.target.value_at(limits.max_share.low) for marking, limits in limited]
        value = lowered(target.field, most, target.steps_per_unit, target.least_steps)
        if value is not None:
            lower = target.with_value(value)
    return WaysOut(spacing, lower, change_method=unlimited and (spacing is not None or lower is not None))


def _find_highest(start: int, least: int, works: Callable[[int], bool]) -> int | None:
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
