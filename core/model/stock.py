"""The ground and the stock that a target counts: the listed trees with the unseen ones, less any reserve."""

from __future__ import annotations

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.errors import PlanningError
from .stand import Stand

_DENSEST = 1000.0  # m²/ha: stems on a tenth of the ground


def unlisted_stock(stand: Stand, amounts: Array, unseen: float) -> float:
    """What to add to the trees' `amounts`: the `unseen` amount on the ground that counts, less the reserve's trees."""
    reserve = stand.reserve
    return unseen if reserve is None else unseen * (1 - reserve.share) - float(amounts[reserve.trees].sum())


def counted_hectares(stand: Stand) -> float:
    return stand.hectares * (1 if stand.reserve is None else 1 - stand.reserve.share)


def on_its_ground(stand: Stand, amount: str) -> str:
    return amount if stand.reserve is None else tr("{amount} outside the keep-zones", amount=amount)


def shares_as_texts(stand: Stand, trees: Array, stay: bool) -> list[str]:
    def percent(amounts: Array, unseen: float) -> float:
        beside = unlisted_stock(stand, amounts, unseen)
        lost = stand.estimate_trail_loss(amounts, unseen, trees if stay else ~trees)
        part = amounts[trees].sum() + (beside - lost if stay else lost)
        return float(100 * part / (amounts.sum() + beside)) if len(stand) else 100.0

    sign = "≈" if stand.trail_loss else ""
    texts = [sign + tr("{share:.1f}% of the basal area", share=percent(stand.basal_area, stand.unseen))]
    if stand.volume is not None and np.isfinite(stand.volume).all():
        volume = tr("{share:.1f}% of the volume", share=percent(stand.volume, stand.unseen_volume))
        texts.append(("≈" if stand.unseen else sign) + volume)
    return texts


def first_and_others(texts: list[str]) -> str:
    return texts[0] + "".join(f" ({other})" for other in texts[1:])


def refuse_wrong_ground(stand: Stand) -> None:
    """Refuses what would make the stand look far denser than it is, since a target in m²/ha would then clear it."""
    density = float(stand.basal_area.sum()) / stand.hectares
    if stand.outline is None and stand.hectares < stand.surveyed.hectares * (1 - 2 * stand.surveyed.error) / 2:
        text = tr(
            "The plot area is {given:.3g} ha, but the trees stand on about {spanned:.3g} ha. Correct it, or clear it.",
            given=float(stand.hectares),
            spanned=stand.surveyed.hectares,
        )
        raise PlanningError(text, "PLOT_AREA")
    if density > _DENSEST:
        text = tr(
            "The stand has {density:.0f} m²/ha, which no forest has. Check the units: in Python, diameters and "
            "coordinates are in metres.",
            density=density,
        )
        raise PlanningError(text, "DIAMETER_UNIT")
