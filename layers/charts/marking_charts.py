"""The charts of a marking and of its growth forecast."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ...core import Marking, Range
from ...core.mensuration.tally import classify_diameters
from ...core.timber.height_curves import HeightCurve
from ...i18n import tr
from ..output.style import CUT_COLOUR
from ..run.prospect import Prospect, estimate_range
from ..run.result import Result
from .chart import BLUE, GREEN, GREY, ORANGE, Chart, Series, SeriesStyle


def make_diameter_chart(result: Result) -> Chart:
    """Charts the kept and the cut stems in each diameter class."""
    width, keep = result.settings.class_width, result.cutting_area.keep[result.cutting_area.planned]
    classes = classify_diameters(result.cutting_area.stand.diameter, width)
    edges = np.arange(classes.min() - width / 2, classes.max() + width, width).clip(0)
    kept, cut = (np.histogram(classes[chosen], edges)[0] for chosen in (keep, ~keep))
    series = [
        Series(tr("Keep"), SeriesStyle.BARS, edges, kept, GREEN),
        Series(tr("To cut"), SeriesStyle.HATCHED_BARS, edges, cut, ORANGE),
    ]
    return Chart(tr("Diameter, cm"), tr("Stems"), (edges[0], edges[-1]), (0, max(1.05 * (kept + cut).max(), 4)), series)


def make_spacing_chart(result: Result) -> Chart:
    """Charts the trees' distances to their nearest neighbours, before and after the thinning."""
    before, after = result.nearest_distances
    spacings = sorted({part.marking.prescription.min_spacing for part in result.cutting_area.parts})
    reach = max(
        1.1 * spacings[-1], 1.0, *(1.2 * float(np.quantile(found, 0.98)) for found in (before, after) if len(found))
    )
    # A bin's edge falls on δ, so that a marking that holds shows nothing to the left of it.
    step = spacings[0] / max(round(24 * spacings[0] / reach), 1) if spacings[0] > reach / 100 else reach / 24
    edges = np.arange(0, reach + step, step)
    counts = [np.histogram(found + 1e-6, edges)[0] for found in (before, after)]
    top = max(1.05 * np.max(counts), 4)
    series = [
        Series(tr("After"), SeriesStyle.BARS, edges, counts[1], GREEN),
        Series(tr("Before"), SeriesStyle.STEPS, edges, counts[0], GREY),
        *(
            Series("δ" if spacing == spacings[0] else "", SeriesStyle.DASHED, [spacing] * 2, [0, top])
            for spacing in spacings
        ),
    ]
    return Chart(tr("Distance to the nearest neighbour, m"), tr("Stems"), (0, edges[-1]), (0, top), series)


def make_search_chart(marking: Marking) -> Chart | None:
    """Charts the solver's fitness over its search. Returns None if fewer than two steps were recorded."""
    history, method = marking.history, marking.method
    if len(history) < 2:
        return None
    if not method.has_objective:
        history = history - history[0, 1]  # its zero is arbitrary
    (axis, second), steps = method.history_titles(), np.arange(1, len(history) + 1)
    series = [
        Series(tr("Best"), SeriesStyle.LINE, steps, history[:, 0], BLUE),
        Series(second, SeriesStyle.DASHED, steps, history[:, 1], GREY),
    ]
    margin = 0.05 * np.ptp(history) or 1.0
    heights = history.min() - margin, history.max() + margin
    return Chart(axis, tr("Fitness"), (1, len(history)), heights, series)


def make_guide_chart(marking: Marking) -> Chart | None:
    """Charts the stand against the thinning guide's curve. Returns None without a guide."""
    target = next((each for each in (marking.target, *marking.target.others) if each.source.guide), marking.target)
    wanted = target.source
    if wanted.guide is None:
        return None
    curve = wanted.guide.curve(wanted.main_species)
    at, x_title = (
        (wanted.dominant_height, tr("Dominant height, m")) if wanted.guide.by_height else (wanted.age, tr("Stand age"))
    )
    floor, y_title = (
        (curve.basal_areas, tr("Basal area, m²/ha"))
        if target.stated.counts_basal_area
        else (curve.stems, tr("Stems per ha"))
    )
    before, after = target.value_at(1), target.value_at(target.share_kept(marking.keep))
    series = [
        Series(curve.species, SeriesStyle.LINE, curve.x_values, floor, BLUE),
        Series("", SeriesStyle.DASHED, [at or 0] * 2, [before, after], GREY),
        Series(tr("Before"), SeriesStyle.RING, [at or 0], [before]),
        Series(tr("After"), SeriesStyle.POINT, [at or 0], [after], GREEN),
    ]
    return Chart(
        x_title,
        y_title,
        (max(curve.x_values[0] - 2, 0), curve.x_values[-1] + 2),
        (0, 1.1 * max(before, *floor)),
        series,
    )


def list_height_curves(result: Result) -> list[tuple[str, HeightCurve]]:
    """The height curves with their titles, those on the most trees first. A plot in view has only its own."""
    stand, polygons, plot = result.survey.stand, result.constraints.polygons, result.cutting_area.plot
    by_polygon = polygons is not None and stand.height is not None and not stand.plots_overlap
    places = ["", *polygons.names] if polygons is not None and by_polygon else stand.plot_codes[0]
    curves = sorted(result.constraints.appraisal.curves, key=lambda curve: -len(curve.height))
    if plot is not None and not by_polygon:
        own = [curve for curve in curves if curve.group >= 0 and places[curve.group] == plot]
        curves = own or [curve for curve in curves if curve.group < 0]

    def title(curve: HeightCurve) -> str:
        place = places[curve.group] if curve.group >= 0 else ""
        return tr(
            "{name}: measured {count}, likely error {error:.1f} m",
            name=", ".join(filter(None, (place, curve.species or tr("all species")))),
            count=len(curve.height),
            error=curve.error,
        )

    return [(title(curve), curve) for curve in curves]


def make_height_chart(curve: HeightCurve) -> Chart:
    """Charts a height curve over the measured trees, and rings those that had no say in it."""
    x, used = np.linspace(0.8 * curve.diameter.min(), 1.05 * curve.diameter.max(), 60), curve.used
    series = [
        Series(tr("Measured"), SeriesStyle.POINT, 100 * curve.diameter[used], curve.height[used], GREEN),
        Series(tr("Not used"), SeriesStyle.RING, 100 * curve.diameter[~used], curve.height[~used], ORANGE),
        Series(tr("Curve"), SeriesStyle.LINE, 100 * x, curve.at(x), BLUE),
    ]
    heights = np.append(curve.height, curve.at(x))
    shown = [each for each in series if len(each.x)]
    return Chart(
        tr("Diameter, cm"),
        tr("Height, m"),
        (100 * x[0], 100 * x[-1]),
        (max(10 * (heights.min() // 10), 0), 1.05 * heights.max()),
        shown,
    )


def make_limits_chart(
    curve: Mapping[float, Range], reach: float, spacing: float, share: float, band: tuple[float, float], kept: str
) -> Chart:
    """Charts the largest share that can stay at each spacing, with the band and the present setting.

    `curve` holds the shares found so far, by spacing. `reach` is the end of the x axis, in metres, and `kept` the
    title of the y axis.
    """
    x = sorted(curve)
    low, high = [100 * curve[at].low for at in x], [100 * curve[at].high for at in x]
    series = [
        Series(tr("Can stay"), SeriesStyle.AREA, [*x, *x[-1:], 0], [*low, 0, 0], GREEN),
        Series("", SeriesStyle.AREA, [*x, *x[::-1]], [*low, *high[::-1]], GREY),
        Series("", SeriesStyle.LINE, x, low, GREEN),
        Series(tr("Target"), SeriesStyle.AREA, [0, reach, reach, 0], np.repeat(band, 2) * 100, BLUE),
        Series(tr("Your choice"), SeriesStyle.POINT, [spacing], [100 * share], CUT_COLOUR),
    ]
    return Chart(tr("Least spacing δ") + ", " + tr("m"), kept, (0, reach), (0, 100), series)


def make_growth_chart(prospect: Prospect) -> Chart | None:
    """Charts the followed trees' diameter in each treatment, with the likely range of the first marking's."""
    if not prospect.diameters:
        return None
    times, diameters = prospect.times, [100 * values for values in prospect.diameters]
    low, high = estimate_range(diameters[1])
    looks = (SeriesStyle.DASHED, GREY), (SeriesStyle.LINE, GREEN), (SeriesStyle.LINE, BLUE)
    series = [
        *(Series(label, look, times, y, colour) for label, y, (look, colour) in zip(prospect.labels, diameters, looks)),
        Series(tr("Likely range"), SeriesStyle.AREA, [*times, *times[::-1]], [*low, *high[::-1]], GREEN),
    ]
    top = max(high[-1], *(y[-1] for y in diameters), low[0] + 0.1)
    return Chart(tr("Years ahead"), prospect.followed_title, (0, times[-1]), (max(low[0], 0), top), series)
