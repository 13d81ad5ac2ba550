"""Sets the growth after one or more markings beside the growth with no thinning."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.errors import PlanningError
from ..basics.monitor import Monitor
from ..mensuration.figures import dominant_trees
from ..model.stand import Stand
from .forecast import MOST_CUT, Forecast, forecast_growth

RANGE = 1.5  # nine forecasts of growth in ten came within this factor of what was then measured
EQUAL = 0.05  # a smaller difference in growth means nothing


@dataclass(frozen=True, eq=False)
class Growth:
    """The user's own figures, to which a forecast is scaled."""

    increment: float | None  # m²/ha a year, in every stand
    past: Array | None = None  # metres of diameter a year for each tree of the cutting area, or NaN
    past_years: float = 5.0


@dataclass(frozen=True, eq=False)
class MarkedStand:
    """One stand of the cutting area, with each of the markings to compare."""

    name: str
    stand: Stand
    trees: Array  # where its trees are among all
    keeps: Sequence[Array]
    crop: Array


@dataclass(frozen=True, eq=False)
class Course:
    """How the stands develop under one treatment, at each of the outlook's times."""

    basal_area: Array  # m²/ha
    diameter: Array  # the quadratic mean of the followed trees, in metres
    future: Array  # the last diameter of each tree of the cutting area; NaN where there is no forecast


@dataclass(frozen=True, eq=False)
class Outlook:
    """The course with no thinning, and then one for each marking. There are none if no stand has a forecast."""

    times: Array
    courses: list[Course]
    followed: int  # the trees whose diameter is given: the same in every course
    follows_crop_trees: bool
    increment: float  # m²/ha a year, with no thinning
    left_out: dict[str, list[str]]  # the names of the stands that have no forecast, by the cause


def compare_growth(
    stands: Sequence[MarkedStand], trees: int, growth: Growth, years: float, monitor: Monitor
) -> Outlook:
    """Forecasts each stand alone, and adds them up. `trees` is the number of trees in the cutting area."""
    grown: list[tuple[MarkedStand, list[Forecast]]] = []
    left_out: dict[str, list[str]] = {}
    for place, marked in enumerate(stands):
        part = monitor.part(place / len(stands), (place + 1) / len(stands))
        try:
            grown.append((marked, _forecasts(marked, growth, years, part)))
        except PlanningError as error:
            left_out.setdefault(str(error), []).append(marked.name)
    if not grown:
        return Outlook(np.empty(0), [], 0, False, 0.0, left_out)
    by_crop = any((marked.crop & _always_kept(marked)).any() for marked, _ in grown)
    followed = [_followed(marked, by_crop) for marked, _ in grown]
    hectares = [marked.stand.hectares for marked, _ in grown]
    return Outlook(
        grown[0][1][0].times,
        [_course(grown, followed, treatment, trees) for treatment in range(len(grown[0][1]))],
        sum(map(len, followed)),
        by_crop,
        float(np.average([forecasts[0].increment for _, forecasts in grown], weights=hectares)),
        left_out,
    )


def _treatments(marked: MarkedStand) -> list[Array]:
    return [np.ones(len(marked.stand), bool), *marked.keeps]


def _forecasts(marked: MarkedStand, growth: Growth, years: float, monitor: Monitor) -> list[Forecast]:
    stand = marked.stand
    if any(1 - stand.measure_kept_share(keep) > MOST_CUT for keep in marked.keeps):
        raise PlanningError(tr("Over half of the basal area is cut, and the forecast was not tested on such cuts."))
    past = None if growth.past is None else growth.past[marked.trees]
    return [
        forecast_growth(
            stand,
            keep,
            years,
            increment=growth.increment,
            past=past,
            past_years=growth.past_years,
            monitor=monitor.silent(),
        )
        for keep in _treatments(marked)
    ]


def _always_kept(marked: MarkedStand) -> Array:
    return np.all(marked.keeps, axis=0)


def _followed(marked: MarkedStand, by_crop: bool) -> Array:
    """Only trees that every marking keeps are followed, or a cut of thin trees would pass for growth."""
    kept = _always_kept(marked)
    return np.flatnonzero(marked.crop & kept) if by_crop else dominant_trees(marked.stand, kept)


def _course(
    grown: list[tuple[MarkedStand, list[Forecast]]], followed: list[Array], treatment: int, trees: int
) -> Course:
    basal_areas, squares, future = [], [], np.full(trees, np.nan)
    for (marked, forecasts), chosen in zip(grown, followed):
        stand, forecast = marked.stand, forecasts[treatment]
        keep, loss = _treatments(marked)[treatment], stand.trail_loss if treatment else None  # no thinning, no trails
        spared, unseen = (1 - loss.chance[keep], stand.unseen * (1 - loss.unseen_share)) if loss else (1, stand.unseen)
        listed = np.pi / 4 * (spared * forecast.diameters[:, keep] ** 2).sum(axis=1)
        yearly_share = forecast.increment * stand.hectares / (stand.basal_area.sum() + stand.unseen)
        basal_areas.append(listed + unseen * (1 + yearly_share * forecast.times))
        squares.append((forecast.diameters[:, chosen] ** 2).sum(axis=1))
        future[marked.trees] = forecast.diameter
    hectares = sum(marked.stand.hectares for marked, _ in grown)
    mean_square = np.sum(squares, axis=0) / max(sum(map(len, followed)), 1)
    return Course(np.sum(basal_areas, axis=0) / hectares, np.sqrt(mean_square), future)


def likely_range(values: Array) -> tuple[Array, Array]:
    """The least and the most that a figure is likely to reach. The factor applies to its growth."""
    gain = values - values[0]
    return values[0] + gain / RANGE, values[0] + gain * RANGE


def gain_over(values: Array, others: Array) -> float:
    """By what share the first figure grows more than the second; 0 where they count as equal."""
    gain, other = float(values[-1] - values[0]), float(others[-1] - others[0])
    if other <= 0 or abs(gain / other - 1) <= EQUAL:
        return 0.0
    return gain / other - 1
