"""The growth forecast of a run: its source in the settings or the survey, and its figures in words."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from ...core import AreaMarking, PlanningError
from ...core.basics.arrays import Array
from ...core.basics.monitor import Monitor
from ...core.basics.notice import Level, Notice, listed
from ...core.growth.outlook import Growth, MarkedStand, Outlook, compare_growth, gain_over, likely_range
from ...core.growth.past_growth import cored_growth
from ...core.mensuration.tables import format_number
from ...i18n import number, tr
from ..options.settings import Settings
from ..reading.survey import Survey


@dataclass(frozen=True, eq=False)
class Prospect:
    """A forecast as the user reads it. Without one, `notes` say why; they are empty if no growth figure is given."""

    notes: list[Notice]
    outlook: Outlook | None = None
    labels: list[str] = field(default_factory=list)  # of the outlook's courses

    @property
    def followed_title(self) -> str:
        if self.outlook is not None and self.outlook.follows_crop_trees:
            return tr("Crop trees: diameter, cm")
        return tr("Thickest 100 per ha that stay: diameter, cm")

    @property
    def comparisons(self) -> list[Notice]:
        """Sets the first marking beside no thinning, and then beside any other marking."""
        if self.outlook is None or not self.outlook.followed:
            return []
        unthinned, first, *others = self.outlook.courses
        who = tr("the crop trees") if self.outlook.follows_crop_trees else tr("the thickest trees that stay")
        rivals = [(unthinned, tr("with no thinning")), *((other, tr("after the plugin's marking")) for other in others)]
        return [_comparison(who, gain_over(first.diameter, rival.diameter), words) for rival, words in rivals]

    @property
    def table(self) -> list[list[str]]:
        """Each course's figures now and at the end, with their likely ranges. The first row is the header."""
        if self.outlook is None:
            return []
        courses, years = self.outlook.courses, float(self.outlook.times[-1])
        rows = _rows(tr("Basal area, m²/ha"), [course.basal_area for course in courses], years)
        if self.outlook.followed:
            rows += _rows(self.followed_title, [100 * course.diameter for course in courses], years)
        return [["", *self.labels], *rows]

    @property
    def notices(self) -> list[Notice]:
        return [*self.comparisons, *self.notes]


def growth_in(survey: Survey, settings: Settings) -> Growth | None:
    """The user's growth figures, or None if there are none. Raises PlanningError for a field that holds none."""
    increment, name = settings["INCREMENT"] or None, settings["INCREMENT_FIELD"]
    if name:
        return Growth(increment, cored_growth(name, survey.columns_for("INCREMENT_FIELD").numbers(name)))
    if survey.past_growth is not None:
        return Growth(increment, survey.past_growth.yearly, survey.past_growth.years)
    return Growth(increment) if increment else None


def prospect_of(survey: Survey, settings: Settings, markings: Mapping[str, AreaMarking], monitor: Monitor) -> Prospect:
    """Forecasts growth after these markings of the same stands, which are given by their labels."""
    try:
        growth = growth_in(survey, settings)
    except PlanningError as error:
        return Prospect([Notice(str(error), Level.PROBLEM, error.parameter, "unusable_growth")])
    if growth is None:
        return Prospect([])
    first = next(iter(markings.values()))
    crop = np.any([marking.crop for marking in markings.values()], axis=0)
    stands = [
        MarkedStand(
            part.name,
            part.marking.stand,
            part.trees,
            [marking.keep[part.trees] for marking in markings.values()],
            crop[part.trees],
        )
        for part in first.parts
    ]
    outlook = compare_growth(stands, len(first.trees), growth, settings["YEARS"], monitor)
    # Nobody asked for a forecast from a census, so its absence is nothing to warn of.
    level = Level.WARNING if settings["INCREMENT"] or settings["INCREMENT_FIELD"] else Level.INFO
    refusals = [_refusal(cause, names, len(stands), level) for cause, names in outlook.left_out.items()]
    if not outlook.courses:
        return Prospect(refusals)
    notes = [*refusals, _source(survey, settings, outlook), *_limits(first)]
    return Prospect(notes, outlook, [tr("No thinning"), *markings])


def _comparison(who: str, gain: float, rival: str) -> Notice:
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


def _rows(title: str, courses: list[Array], years: float) -> list[list[str]]:
    ranges = [likely_range(values) for values in courses]
    return [
        [title, *(format_number(values[0], 1) for values in courses)],
        [tr("… in year {years}", years=number(years)), *("≈" + format_number(values[-1], 1) for values in courses)],
        [tr("… likely range"), *(f"{format_number(low[-1], 1)}–{format_number(high[-1], 1)}" for low, high in ranges)],
    ]


def _refusal(cause: str, names: list[str], stands: int, level: Level) -> Notice:
    if len(names) == stands:
        return Notice.of("no_forecast", "There is no growth forecast. {cause}", level, cause=cause)
    return Notice.of(
        "no_forecast",
        "The growth forecast leaves out these stands: {names}. {cause}",
        level,
        names=listed(names),
        cause=cause,
    )


def _source(survey: Survey, settings: Settings, outlook: Outlook) -> Notice:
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
        increment=outlook.increment,
        source=source,
    )


def _limits(marking: AreaMarking) -> list[Notice]:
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
