"""The settings with which the panel starts on a survey."""

from __future__ import annotations

from collections.abc import Collection

from ...core import first_prescription
from ..options.settings import Settings
from ..reading.survey import Survey

FIRST_OPTIONS = frozenset({"KEEP_SHARE", "MIN_SPACING", "MIN_DIAMETER"})


def choose_first_settings(survey: Survey, settings: Settings, unset: Collection[str]) -> dict[str, float]:
    """The values of the first prescription for those of `FIRST_OPTIONS` that are `unset`."""
    stand = survey.stand
    if measured := settings["GROUND_BASAL_AREA"]:
        hectares = (settings["PLOT_AREA"] or 0) * len(stand.plots) or stand.hectares
        stand = stand.with_unseen(max(measured * hectares - stand.basal_area[stand.alive].sum(), 0.0))
    first = first_prescription(stand, min_diameter=None if "MIN_DIAMETER" in unset else settings["MIN_DIAMETER"] / 100)
    values = {
        "KEEP_SHARE": first.keep_share,
        "MIN_SPACING": first.min_spacing,
        "MIN_DIAMETER": round(100 * first.min_diameter, 1),
    }
    return {name: value for name, value in values.items() if name in unset}
