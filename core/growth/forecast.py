"""Grows the kept trees year by year. It knows no deaths, ingrowth, weather or ageing."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.errors import PlanningError, require_between
from ..basics.monitor import Monitor
from ..basics.notice import Notice
from ..model.stand import Stand
from .crowding import Neighbours
from .rates import estimate_relative_rates, measure_past_share, scale_rates

MOST_YEARS = 10  # the longest period, and the heaviest cut of basal area, that the model was tested on
MOST_CUT = 0.5
MOST_INCREMENT = 20.0  # m²/ha a year; this and the next catch a wrong unit, and are no forestry norms
_MOST_PAST = 0.1  # metres a year
FEWEST_MEASURED = 5  # trees from which a stand's increment is worked out
_LONGEST = 1000  # years
_RELEASE_POWER = -0.75


@dataclass(frozen=True, eq=False)
class Forecast:
    """The diameters in metres through the period. A cut or dead tree keeps its own."""

    times: Array  # 0, 1, …, and last the period itself, in years
    diameters: Array  # a row for each time, and a column for each tree
    increment: float  # the m²/ha a year of the unthinned stand, to which it is scaled
    notices: Sequence[Notice] = ()

    @property
    def diameter(self) -> Array:
        """Each tree's diameter at the end of the period."""
        return self.diameters[-1]


def forecast_growth(
    stand: Stand,
    keep: Any,
    years: float,
    *,
    increment: float | None = None,
    past: Any = None,
    past_years: float = 5.0,
    monitor: Monitor | None = None,
) -> Forecast:
    """Forecasts the diameters of the trees in the mask `keep`, `years` after the others are cut.

    `increment` is the unthinned stand's, in m²/ha a year. `past` is each tree's diameter growth in metres a year over
    the last `past_years`, or NaN. One is needed. Given both, `increment` sets the sum and `past` shares it out.
    """
    monitor, alive = monitor or Monitor(), stand.alive
    require_between(tr("Years ahead"), years, 0, _LONGEST)
    kept = _validate_keep(stand, keep)[alive]
    past = None if past is None else _validate_past(stand, past)[alive]
    increment = _resolve_increment(stand, increment, past, past_years)
    diameter, basal_area = stand.diameter[alive], stand.basal_area[alive]
    listed = basal_area.sum() / (basal_area.sum() + stand.unseen)

    neighbours = Neighbours.of(stand, monitor)
    before = neighbours.crowding(diameter, monitor)
    rates = (
        scale_rates(estimate_relative_rates(diameter, before, past), diameter, increment * stand.hectares * listed)
        * kept
    )
    neighbours = neighbours.among(kept)
    times = np.append(np.arange(math.ceil(years), dtype=float), years)
    diameters = np.tile(stand.diameter, (len(times), 1))
    for year, span in enumerate(np.diff(times), 1):
        diameter = diameter + span * rates * (neighbours.crowding(diameter, monitor) / before) ** _RELEASE_POWER
        diameters[year, alive] = diameter
        monitor.report(year / (len(times) - 1))
    return Forecast(
        times, diameters, increment, _list_caveats(years, float(basal_area[~kept].sum() / basal_area.sum()))
    )


def _validate_per_tree(stand: Stand, name: str, values: Any) -> Array:
    try:
        numbers = np.array(values, float)
    except (TypeError, ValueError):
        numbers = np.array(np.nan)
    if numbers.shape != (len(stand),):
        raise PlanningError(tr("“{name}” must have one value for each tree.", name=name))
    return numbers


def _validate_keep(stand: Stand, keep: Any) -> Array:
    values = _validate_per_tree(stand, "keep", keep)
    if not np.isin(values, (0, 1)).all():
        raise PlanningError(tr("“{name}” must be true or false for each tree.", name="keep"))
    return values.astype(bool)


def _validate_past(stand: Stand, past: Any) -> Array:
    values = _validate_per_tree(stand, "past", past)
    if (np.abs(np.nan_to_num(values)) > _MOST_PAST).any():
        raise PlanningError(
            tr("No tree grows as fast as “past” says. Give metres of diameter a year, and NaN where it is unknown.")
        )
    return values


def _resolve_increment(stand: Stand, given: float | None, past: Array | None, past_years: float) -> float:
    """The m²/ha a year: as given, or else as the measured trees imply. They stand for the rest by basal area."""
    if not stand.alive.any():
        raise PlanningError(tr("No tree counts as living."))
    if not stand.hectares:
        raise PlanningError(tr("The trees stand in a line, so they have no growth per hectare. Give the plot's area."))
    if given is not None:
        require_between(tr("Stand increment, m²/ha a year"), given, 0, MOST_INCREMENT)
        return float(given)
    if past is None:
        text = tr("A forecast needs a growth figure. Give the stand's increment, or each tree's own.")
        raise PlanningError(text, "INCREMENT", ["INCREMENT_FIELD"])
    require_between(tr("Years of past growth"), past_years, 0.1, _LONGEST)
    measured = int(np.isfinite(past).sum())
    if measured < FEWEST_MEASURED:
        text = tr(
            "Trees with a measured growth: {count}. A forecast needs {fewest}, or else the stand's increment.",
            count=measured,
            fewest=FEWEST_MEASURED,
        )
        raise PlanningError(text, "INCREMENT", ["INCREMENT_FIELD"])
    standing = (stand.basal_area[stand.alive].sum() + stand.unseen) / stand.hectares
    implied = float(measure_past_share(stand.diameter[stand.alive], past, past_years) * standing)
    if not 0 < implied <= MOST_INCREMENT:
        text = tr(
            "The trees' measured growth comes to {increment:.1f} m²/ha a year, on which no forecast can rest. "
            "Check it, or give the stand's increment.",
            increment=implied,
        )
        raise PlanningError(text, "INCREMENT", ["INCREMENT_FIELD"])
    return implied


def _list_caveats(years: float, cut: float) -> list[Notice]:
    notices = []
    if years > MOST_YEARS:
        notices.append(
            Notice.of(
                "forecast_too_long",
                "The forecast is untested for periods of over {most} years.",
                parameter="YEARS",
                most=MOST_YEARS,
            )
        )
    if cut > MOST_CUT + 1e-9:
        notices.append(
            Notice.of("forecast_cut_too_heavy", "The forecast is untested after a cut of over half of the basal area.")
        )
    return notices
