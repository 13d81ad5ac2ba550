"""The chart of the growth forecast."""

from __future__ import annotations

from ...i18n import tr
from ..run.prospect import Prospect, estimate_range
from .chart import BLUE, GREEN, GREY, Chart, Look, Series


def growth_chart(prospect: Prospect) -> Chart | None:
    """Charts the followed trees' diameter in each treatment, with the likely range of the first marking's."""
    if not prospect.diameters:
        return None
    times, diameters = prospect.times, [100 * values for values in prospect.diameters]
    low, high = estimate_range(diameters[1])
    looks = (Look.DASHED, GREY), (Look.LINE, GREEN), (Look.LINE, BLUE)
    series = [
        *(Series(label, look, times, y, colour) for label, y, (look, colour) in zip(prospect.labels, diameters, looks)),
        Series(tr("Likely range"), Look.AREA, [*times, *times[::-1]], [*low, *high[::-1]], GREEN),
    ]
    top = max(high[-1], *(y[-1] for y in diameters), low[0] + 0.1)
    return Chart(tr("Years ahead"), prospect.followed_title, (0, times[-1]), (low[0], top), series)
