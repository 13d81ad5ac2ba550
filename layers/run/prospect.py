"""Sets the growth after one or more markings beside the growth with no thinning, in figures and in words."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ...core import AreaMarking, PlanningError, Stand
from ...core.basics.arrays import Array
from ...core.basics.monitor import Monitor
from ...core.basics.notice import Level, Notice, format_list
from ...core.growth.forecast import MOST_CUT, Forecast, forecast_growth
from ...core.growth.past_growth import convert_cored_growth
from ...core.mensuration.figures import find_dominant_trees
from ...core.mensuration.tables import format_number
from ...i18n import number, tr
from ..options.settings import Settings
from ..reading.survey import Survey

_RANGE = 1.5  # nine forecasts of growth in ten came within this factor of what was then measured
_EQUAL = 0.05  # a smaller difference in growth means nothing
_CORED_YEARS = 5.0  # the period that a field of growth is taken to cover


@dataclass(frozen=True, eq=False)
class Prospect:
    """The growth under each treatment: no thinning, and then each marking.

    Without a forecast there are only `notes`, which say why. They are empty if no growth figure is given.
    """

    notes: list[Notice]
    labels: Sequence[str] = ()  # of the treatments
    times: Sequence[float] = ()  # years
    basal_areas: Sequence[Array] = ()  # for each treatment, m²/ha at each time
    diameters: Sequence[Array] = ()  # likewise, the followed trees' quadratic mean in metres; empty if there are none
    follows_crop_trees: bool = False
    future: Array | None = None  # each tree's last diameter after the first marking; NaN where it has no forecast

    @property
    def followed_title(self) -> str:
        if self.follows_crop_trees:
            return tr("Crop trees: diameter, cm")
        return tr("Thickest 100 per ha that stay: diameter, cm")

    @property
    def comparisons(self) -> list[Notice]:
        """Sets the first marking beside no thinning, and then beside any other marking."""
        if not self.diameters:
            return []
        unthinned, first, *others = self.diameters
        who = tr("the crop trees") if self.follows_crop_trees else tr("the thickest trees that stay")
        rivals = [(unthinned, tr("with no thinning")), *((other, tr("after the plugin's marking")) for other in others)]
        return [_describe_gain(who, _measure_gain(first, rival), words) for rival, words in rivals]

    @property
    def table(self) -> list[list[str]]:
        """Each treatment's figures now and at the end, with their likely ranges. The first row is the header."""
        if not self.labels:
            return []
        rows = _format_rows(tr("Basal area, m²/ha"), self.basal_areas, self.times[-1])
        if self.diameters:
            rows += _format_rows(self.followed_title, [100 * values for values in self.diameters], self.times[-1])
        return [["", *self.labels], *rows]

    @property
    def notices(self) -> list[Notice]:
        return [*self.comparisons, *self.notes]


def read_past_growth(survey: Survey, settings: Settings) -> tuple[Array | None, float]:
    """Reads each tree's past growth in metres a year, if it is known, and the years that it covers.

    Raises PlanningError for a field that holds no growth.
    """
    if name := settings["INCREMENT_FIELD"]:
        return convert_cored_growth(name, survey.select_columns("INCREMENT_FIELD").numbers(name)), _CORED_YEARS
    census = survey.past_growth
    return (None, _CORED_YEARS) if census is None else (census.yearly, census.years)


def forecast_prospect(
    survey: Survey, settings: Settings, markings: Mapping[str, AreaMarking], monitor: Monitor
) -> Prospect:
    """Forecasts each stand alone after these markings, which are given by their labels, and adds the stands up."""
    try:
        past, past_years = read_past_growth(survey, settings)
    except PlanningError as error:
        return Prospect([Notice(str(error), Level.PROBLEM, error.parameter, "unusable_growth")])
    if past is None and not settings["INCREMENT"]:
        return Prospect([])
    first = next(iter(markings.values()))
    keeps = np.array([np.ones(len(first.trees), bool), *(marking.keep for marking in markings.values())])

    def forecast_stand(stand: Stand, trees: Array) -> list[Forecast]:
        if any(1 - stand.measure_kept_share(keep) > MOST_CUT for keep in keeps[1:, trees]):
            raise PlanningError(tr("Over half of the basal area is cut, and the forecast was not tested on such cuts."))
        return [
            forecast_growth(
                stand,
                keep,
                settings["YEARS"],
                increment=settings["INCREMENT"] or None,
                past=None if past is None else past[trees],
                past_years=past_years,
                monitor=monitor.silent(),
            )
            for keep in keeps[:, trees]
        ]

    grown = []
    left_out: dict[str, list[str]] = {}  # the names of the stands that have no forecast, by the cause
    for part in first.parts:
        try:
            grown.append((part.marking.stand, part.trees, forecast_stand(part.marking.stand, part.trees)))
        except PlanningError as error:
            left_out.setdefault(str(error), []).append(part.name)
    # Nobody asked for a forecast from a census, so its absence is nothing to warn of.
    level = Level.WARNING if settings["INCREMENT"] or settings["INCREMENT_FIELD"] else Level.INFO
    notes = [_describe_refusal(cause, names, len(first.parts), level) for cause, names in left_out.items()]
    if not grown:
        return Prospect(notes)
    hectares = [stand.hectares for stand, _, _ in grown]
    increment = float(np.average([forecasts[0].increment for _, _, forecasts in grown], weights=hectares))
    notes += [_describe_source(survey, settings, increment), *_describe_limits(first)]
    crop = np.any([marking.crop for marking in markings.values()], axis=0)
    return _add_up_stands(grown, keeps, crop, notes, [tr("No thinning"), *markings])


def _add_up_stands(
    grown: list[tuple[Stand, Array, list[Forecast]]], keeps: Array, crop: Array, notes: list[Notice], labels: list[str]
) -> Prospect:
    """`grown` holds each stand, the indexes of its trees, and a forecast for each row of the masks `keeps`."""
    # Only trees that every marking keeps are followed, or a cut of thin trees would pass for growth.
    always_kept = keeps.all(axis=0)
    crop = crop & always_kept
    by_crop = any(crop[trees].any() for _, trees, _ in grown)
    basal_areas, squares, followed, future = [], [], 0, np.full(len(crop), np.nan)
    for stand, trees, forecasts in grown:
        chosen = np.flatnonzero(crop[trees]) if by_crop else find_dominant_trees(stand, always_kept[trees])
        followed += len(chosen)
        squares.append([(forecast.diameters[:, chosen] ** 2).sum(axis=1) for forecast in forecasts])
        basal_areas.append([
            _sum_basal_area(stand, keeps[treatment, trees], forecast, has_trails=treatment > 0)
            for treatment, forecast in enumerate(forecasts)
        ])  # fmt: skip
        future[trees] = forecasts[1].diameter
    per_hectare = list(np.sum(basal_areas, axis=0) / sum(stand.hectares for stand, _, _ in grown))
    diameters = list(np.sqrt(np.sum(squares, axis=0) / followed)) if followed else []
    return Prospect(notes, labels, forecasts[0].times.tolist(), per_hectare, diameters, by_crop, future)


def _sum_basal_area(stand: Stand, keep: Array, forecast: Forecast, has_trails: bool) -> Array:
    """Sums the m² of the kept and the unseen trees at each time."""
    loss = stand.trail_loss if has_trails else None
    spared, unseen = (1 - loss.chance[keep], stand.unseen * (1 - loss.unseen_share)) if loss else (1, stand.unseen)
    seen = np.pi / 4 * (spared * forecast.diameters[:, keep] ** 2).sum(axis=1)
    yearly_share = forecast.increment * stand.hectares / (stand.basal_area.sum() + stand.unseen)
    return seen + unseen * (1 + yearly_share * forecast.times)


def estimate_range(values: Array) -> tuple[Array, Array]:
    """Gives the least and the most that a figure is likely to reach. The factor applies to its growth."""
    gain = values - values[0]
    return values[0] + gain / _RANGE, values[0] + gain * _RANGE


def _measure_gain(values: Array, others: Array) -> float:
    """Gives the share by which the first figure grows more than the second; 0 where they count as equal."""
    gain, other = float(values[-1] - values[0]), float(others[-1] - others[0])
    if other <= 0 or abs(gain / other - 1) <= _EQUAL:
        return 0.0
    return gain / other - 1


def _describe_gain(who: str, gain: float, rival: str) -> Notice:
    if gain > 0:
        sentence = tr(
            "By the forecast, {who} thicken about {percent:.0f}% faster than {rival}.",
            who=who,
            percent=100 * gain,
            rival=rival,
        )
    elif gain < 0:
        sentence = tr(
            "By the forecast, {who} thicken about {percent:.0f}% slower than {rival}.",
            who=who,
            percent=-100 * gain,
            rival=rival,
        )
    else:
        sentence = tr("By the forecast, {who} thicken as fast as {rival}, to within 5%.", who=who, rival=rival)
    return Notice(sentence, Level.INFO, kind="growth_compared", values={"gain": gain})


def _format_rows(title: str, series: Sequence[Array], years: float) -> list[list[str]]:
    ranges = [estimate_range(values) for values in series]
    return [
        [title, *(format_number(values[0], 1) for values in series)],
        [tr("… in year {years}", years=number(years)), *("≈" + format_number(values[-1], 1) for values in series)],
        [tr("… likely range"), *(f"{format_number(low[-1], 1)}–{format_number(high[-1], 1)}" for low, high in ranges)],
    ]


def _describe_refusal(cause: str, names: list[str], stands: int, level: Level) -> Notice:
    if len(names) == stands:
        return Notice.of("no_forecast", "There is no growth forecast. {cause}", level, cause=cause)
    return Notice.of(
        "no_forecast",
        "The growth forecast leaves out these stands: {names}. {cause}",
        level,
        names=format_list(names),
        cause=cause,
    )


def _describe_source(survey: Survey, settings: Settings, increment: float) -> Notice:
    if settings["INCREMENT"]:
        source = tr("your own figure")
    elif settings["INCREMENT_FIELD"]:
        source = tr("worked out from “{field}”", field=settings["INCREMENT_FIELD"])
    else:
        source = tr("worked out from the earlier census in “{field}”", field=survey.reading["CENSUS_FIELD"])
    return Notice.of(
        "growth_source",
        "The forecast is scaled to an increment of {increment:.2f} m²/ha a year: {source}.",
        Level.INFO,
        increment=increment,
        source=source,
    )


def _describe_limits(marking: AreaMarking) -> list[Notice]:
    notices = [
        Notice.of(
            "growth_limits",
            "It is an estimate: growth is likely to lie between ÷ 1.5 and × 1.5 of it. It knows no deaths, weather "
            "or ageing, and runs high in young, fast stands. The trees were not chosen by it.",
            Level.INFO,
        )
    ]
    if marking.stand.unseen:
        unseen = Notice.of(
            "growth_of_unseen",
            "Trees unseen from above take their share of the increment and count in the basal area. Their places "
            "are unknown, so they neither crowd the listed trees nor gain from the cut.",
            Level.INFO,
        )
        notices.append(unseen)
    elif marking.stand.is_seen_from_above:
        tops = Notice.of(
            "growth_of_tops",
            "Trees unseen from above are left out, so the listed trees get the whole increment and their growth "
            "is overstated. Give the basal area from the ground.",
            parameter="GROUND_BASAL_AREA",
        )
        notices.append(tops)
    return notices
