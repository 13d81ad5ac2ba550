"""The growth forecast against its formulas, worked out tree by tree."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq
from shapely.geometry import Point, box

from thinning_planner.core import Cancelled, PlanningError, Stand, forecast_growth
from thinning_planner.core.basics.monitor import Monitor
from thinning_planner.core.growth import crowding
from thinning_planner.core.growth.rates import estimate_relative_rates

WIDE = box(-20, -20, 50, 50)  # so far out that no tree feels the edge


def stand_of(trees=40, outline=WIDE, **columns):
    rng = np.random.default_rng(1)
    return Stand(*rng.uniform(0, 30, (2, trees)), rng.uniform(0.1, 0.4, trees), None, outline, **columns)


def area(diameter):
    return math.pi / 4 * np.asarray(diameter) ** 2


def everyone(stand):
    return np.ones(len(stand), bool)


def crowding_by_hand(stand, diameter, keep):
    g, found = area(diameter), []
    for i in range(len(stand)):
        total = g[i]
        for j in np.flatnonzero(keep):
            distance = math.dist(stand.xy[i], stand.xy[j])
            if j != i and distance <= 9:
                total += g[j] * 2 * g[j] / (g[i] + g[j]) * math.exp(-(distance**2) / 18)
        found.append(1 + 1e4 / (18 * math.pi) * total)
    return np.array(found)


def test_a_thinned_stand_grows_by_the_formula():
    stand = stand_of()
    keep, diameter = np.arange(40) % 4 > 0, stand.diameter
    before = crowding_by_hand(stand, diameter, everyone(stand))
    rates = diameter**0.8 / np.sqrt(before)
    rates *= brentq(lambda k: (area(diameter + k * rates) - area(diameter)).sum() - 0.1 * 0.49, 0, 10)
    for span in (1, 1, 0.5):
        diameter = diameter + span * keep * rates * (crowding_by_hand(stand, diameter, keep) / before) ** -0.75
    forecast = forecast_growth(stand, keep, 2.5, increment=0.1)
    assert forecast.times.tolist() == [0, 1, 2, 2.5]
    assert forecast.diameter == pytest.approx(diameter, abs=1e-8)
    assert (forecast.diameters[:, ~keep] == stand.diameter[~keep]).all()
    assert not forecast.notices


def test_no_years_give_todays_diameters():
    stand = stand_of()
    assert forecast_growth(stand, everyone(stand), 0, increment=1).diameters.tolist() == [stand.diameter.tolist()]


def test_the_share_inside_is_the_bell_summed_over_the_ground():
    shape = box(0, 0, 40, 30).difference(box(10, 10, 16, 14)).difference(Point(40, 30).buffer(8))
    points = np.array([(0, 0), (25, 0), (25, 15), (9, 12), (12, 12), (2, 27), (33, 24), (-2, 5)], float)
    x, y = np.meshgrid(*[np.arange(-8.975, 9, 0.05)] * 2)
    bell = np.exp(-(x**2 + y**2) / 18) * (np.hypot(x, y) <= 9)
    for point, share in zip(points, crowding.measure_share_inside(points, shape, Monitor())):
        u, v = x + point[0], y + point[1]
        hole = (abs(u - 13) < 3) & (abs(v - 12) < 2)
        inside = (abs(u - 20) < 20) & (abs(v - 15) < 15) & ~hole & (np.hypot(u - 40, v - 30) > 8)
        assert share == pytest.approx(bell[inside].sum() / bell.sum(), abs=0.01)


def test_dead_trees_neither_grow_nor_crowd():
    living = np.arange(40) % 3 > 0
    stand = stand_of(living=living)
    grown = forecast_growth(stand, everyone(stand), 5, increment=0.2).diameter
    without = forecast_growth(stand.without(~living), living[living], 5, increment=0.2).diameter
    assert grown[living] == pytest.approx(without)
    assert (grown[~living] == stand.diameter[~living]).all()


def test_unseen_trees_take_their_share_of_the_increment():
    stand = stand_of()
    grown = forecast_growth(stand.with_unseen(stand.basal_area.sum() / 3), everyone(stand), 1, increment=0.4).diameter
    assert (area(grown) - stand.basal_area).sum() == pytest.approx(0.75 * 0.4 * 0.49)


def test_overlaid_plots_do_not_crowd_each_other():
    one, keep = stand_of(outline=None), np.arange(40) % 4 > 0
    columns = np.append(one.x, one.x + 0.8), np.tile(one.y, 2), np.tile(one.diameter, 2)
    two = Stand(*columns, plot=["a"] * 40 + ["b"] * 40)
    grown = forecast_growth(two, np.append(keep, everyone(one)), 5, increment=0.6).diameter
    assert grown[:40] == pytest.approx(forecast_growth(one, keep, 5, increment=0.6).diameter, rel=1e-4)


def test_a_few_cored_trees_set_the_sum_alone():
    stand, past = stand_of(), np.where(np.arange(40) < 10, 0.004, np.nan)
    cored = stand.diameter[:10]
    implied = (area(cored) - area(cored - 0.032)).sum() / 8 * stand.basal_area.sum() / area(cored).sum() / 0.49
    forecast = forecast_growth(stand, everyone(stand), 5, past=past, past_years=8)
    assert forecast.increment == pytest.approx(implied)
    assert forecast.diameter == pytest.approx(forecast_growth(stand, everyone(stand), 5, increment=implied).diameter)


def test_own_growth_shares_out_the_given_increment():
    stand = stand_of()
    fast = np.arange(40) % 2 == 0
    own, plain = (
        forecast_growth(stand, everyone(stand), 1, increment=0.3, past=past).diameter
        for past in (np.where(fast, 0.008, -0.001), None)
    )
    assert (area(own) - stand.basal_area).sum() == pytest.approx(0.3 * 0.49)
    assert ((own > plain) == fast).all()


def test_the_fit_finds_the_power_that_made_the_growth():
    rng = np.random.default_rng(0)
    diameter, crowded = rng.uniform(0.1, 0.6, 60), rng.uniform(10, 50, 60)
    true = 0.1 * diameter**1.6 / np.sqrt(crowded)
    assert estimate_relative_rates(diameter, crowded, np.where(np.arange(60) < 40, true, np.nan)) == pytest.approx(
        true, rel=1e-4
    )


def test_a_thicket_keeps_few_pairs_and_nearly_the_same_forecast(monkeypatch):
    stand = stand_of(500, box(0, 0, 30, 30))
    keep = stand.x > 10
    exact = forecast_growth(stand, keep, 5, increment=1).diameter - stand.diameter
    monkeypatch.setattr(crowding, "MOST_PAIRS", 0)
    assert len(crowding.Neighbours.of(stand, Monitor()).weight) <= 20 * 500
    assert forecast_growth(stand, keep, 5, increment=1).diameter - stand.diameter == pytest.approx(exact, rel=0.25)


def test_it_says_when_it_is_past_what_was_tested():
    stand = stand_of()
    notices = forecast_growth(stand, ~everyone(stand), 11, increment=0.2).notices
    assert [notice.kind for notice in notices] == ["forecast_too_long", "forecast_cut_too_heavy"]


def test_it_can_be_cancelled():
    with pytest.raises(Cancelled):
        forecast_growth(stand_of(), [True] * 40, 5, increment=1, monitor=Monitor(cancelled=lambda: True))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"increment": None}, "needs a growth figure"),
        ({"increment": -1}, "Give a number"),
        ({"increment": math.nan}, "Give a number"),
        ({"increment": 300}, "Give a number"),
        ({"years": -1}, "Give a number"),
        ({"keep": [True]}, "one value for each"),
        ({"keep": range(40)}, "true or false"),
        ({"past": [0.001]}, "one value for each"),
        ({"past": [0.4] * 40}, "metres of diameter"),
        ({"increment": None, "past": [0.003] * 4 + [math.nan] * 36}, "needs 5"),
        ({"increment": None, "past": [-0.001] * 40}, "no forecast can rest"),
        ({"stand": Stand(range(40), [0] * 40, [0.2] * 40)}, "in a line"),
    ],
)
def test_bad_input_gets_a_sentence(changes, words):
    with pytest.raises(PlanningError, match=words):
        forecast_growth(**{"stand": stand_of(), "keep": [True] * 40, "years": 5, "increment": 1, **changes})
