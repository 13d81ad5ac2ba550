"""Winding trails, judged by shapely and by formulas on simulated stands."""

from dataclasses import replace

import numpy as np
import pytest
from shapely.geometry import LineString, Point, box

from thinning_planner.core import (
    Cancelled,
    Method,
    PlanningError,
    Prescription,
    Rules,
    SpeciesWish,
    Stand,
    felling_cost,
    in_the_way,
    plan,
    sample_stand,
    wind,
)
from thinning_planner.core.basics.monitor import Monitor

NORTH = np.array([[50.0, 0], [50, 100]])
_ANGLES = np.linspace(0, 2 * np.pi, 60)
OWN_LINES = {
    "straight": NORTH,
    "corner": np.array([[10.0, 10], [80, 10], [80, 90]]),
    "slight corners": np.array([[10.0, 5], [14, 35], [23, 60], [28, 95]]),
    "ring": 50 + 42 * np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)]),
    "wave": np.column_stack([np.arange(100.0), 50 + 8 * np.sin(np.arange(100) / 14)]),
    "hairpin": np.array([[40.0, 0], [40, 90], [40, 90], [47, 90], [47, 0]]),
}


def scattered(seed=0, count=700):
    rng = np.random.default_rng(seed)
    return Stand(*rng.uniform(0, 100, (2, count)), 0.22 * rng.lognormal(0, 0.3, count), outline=box(0, 0, 100, 100))


def wound(lines, stand, cost=None, **settings):
    cost = felling_cost(stand, Prescription()) if cost is None else cost
    return wind(lines, stand, cost, **{"width": 4, "shift": 2, "radius": 20, **settings})


def radii(line):
    """The circles through three points 5 m apart, and their middle points."""
    shape = LineString(line)
    points = np.array([shape.interpolate(at).coords[0] for at in np.arange(0, shape.length, 0.5)])
    a, b, c = points[:-20], points[10:-10], points[20:]
    twice_area = np.abs((b - a)[:, 0] * (c - a)[:, 1] - (b - a)[:, 1] * (c - a)[:, 0])
    return np.hypot(*(b - a).T) * np.hypot(*(c - b).T) * np.hypot(*(c - a).T) / (2 * twice_area + 1e-9), b


def test_a_tree_is_in_the_way_where_its_bark_is():
    stand = scattered()
    lines = [*OWN_LINES.values(), np.array([[5.0, 70], [5, 70]])]
    shapes = [*map(LineString, lines[:-1]), Point(5, 70)]
    distance = np.array([min(shape.distance(Point(xy)) for shape in shapes) for xy in stand.xy])
    assert (in_the_way(stand, lines, 4) == (distance - stand.diameter / 2 <= 2)).all()
    assert not in_the_way(stand, [], 4).any()


def test_winding_halves_the_loss_of_thick_trees():
    stand, lines = scattered(), [NORTH + np.array([x, 0]) for x in range(-40, 41, 20)]
    thick = stand.diameter > np.quantile(stand.diameter, 0.8)
    before, after = in_the_way(stand, lines, 4), in_the_way(stand, wound(lines, stand), 4)
    assert after[thick].sum() < 0.5 * before[thick].sum()
    assert stand.basal_area[after].sum() < 0.6 * stand.basal_area[before].sum()


@pytest.mark.parametrize("name", OWN_LINES)
@pytest.mark.parametrize(("shift", "radius"), [(2, 20), (0.5, 20), (5, 12), (3, 40)])
def test_a_line_keeps_its_ends_its_shift_and_its_radius(name, shift, radius):
    line = OWN_LINES[name]
    was, where = radii(line)
    for seed in range(3):
        (new,) = wound([line], scattered(seed), shift=shift, radius=radius, pinned_ends=True)
        assert np.allclose(new[[0, -1]], line[[0, -1]])
        assert LineString(line).buffer(shift + 0.01).contains(LineString(new))
        for now, point in zip(*radii(new)):
            assert now >= 0.9 * min(radius, was[np.hypot(*(where - point).T) < shift + 1].min())


@pytest.mark.parametrize("name", OWN_LINES)
def test_a_line_of_any_shape_gains(name):
    stand, line = scattered(), OWN_LINES[name]
    cost = felling_cost(stand, Prescription())
    new = wound([line], stand, pinned_ends=True)
    assert cost[in_the_way(stand, new, 4)].sum() < 0.9 * cost[in_the_way(stand, [line], 4)].sum()


def test_junctions_stay():
    lines = [NORTH, np.array([[0.0, 31], [100, 31]]), np.array([[50.0, 72], [95, 80]])]
    for seed in range(3):
        main, crossing, spur = map(LineString, wound(lines, scattered(seed), pinned_ends=True))
        assert main.intersection(crossing).distance(Point(50, 31)) < 1e-9
        assert max(line.distance(Point(50, 72)) for line in (main, spur)) < 1e-9


def test_lines_too_short_to_wind_come_back_as_they_were():
    lines = [np.array([[5.0, 5], [5, 5]]), np.array([[9.0, 9]]), np.array([[20.0, 20], [21, 20]])]
    assert all(map(np.array_equal, wound(lines, scattered()), lines))
    assert wound([], scattered()) == []


@pytest.mark.parametrize("name", ["straight", "ring", "slight corners"])
def test_a_protected_tree_is_gone_round(name):
    line = OWN_LINES[name]
    for seed in range(15):
        stand, rng = scattered(seed), np.random.default_rng(seed)
        xy = stand.xy.copy()
        xy[0] = np.array(LineString(line).interpolate(rng.uniform(0.4, 0.6), True).coords[0]) + rng.normal(0, 1, 2)
        stand = Stand(*xy.T, stand.diameter)
        cost = felling_cost(stand, Prescription(), Rules(always_keep=np.arange(len(stand)) == 0))
        assert not in_the_way(stand, wound([line], stand, cost, shift=3, pinned_ends=True), 4)[0]


def test_a_zone_is_gone_round_or_else_entered_least():
    stand = scattered()
    for zone in (box(49, 40, 70, 60), Point(51, 50).buffer(0.5)):
        assert LineString(wound([NORTH], stand, shift=3.5, barrier=zone)[0]).distance(zone) >= 2
    zone = box(49, 40, 70, 60)
    (line,) = wound([NORTH], stand, barrier=zone)
    assert LineString(line).buffer(2).intersection(zone).area == pytest.approx(20, rel=0.05)
    assert np.isfinite(wound([NORTH], stand, np.full(len(stand), np.inf), barrier=box(0, 0, 100, 100))[0]).all()


def test_a_trail_does_not_dodge_out_of_the_stand():
    for seed in range(4):
        (line,) = wound([np.array([[2.0, 0], [2, 100]])], scattered(seed, 2000))
        assert line[:, 0].mean() > 1.7


def test_a_line_with_nothing_in_its_way_stays_straight():
    stand = scattered()
    assert np.array_equal(wound([NORTH], stand.without(np.abs(stand.x - 50) < 3))[0], NORTH)


def test_lines_are_the_same_at_map_coordinates_and_in_any_order_of_trees():
    stand, origin = scattered(), np.array([500_000, 6_500_000])
    moved = Stand(*(stand.xy + origin)[::-1].T, stand.diameter[::-1], outline=box(*origin, *(origin + 100)))
    assert np.allclose(wound([NORTH + origin], moved)[0] - origin, wound([NORTH], stand)[0])


def test_winding_can_be_cancelled_and_refuses_bad_input():
    with pytest.raises(Cancelled):
        wound([NORTH], scattered(), monitor=Monitor(cancelled=lambda: True))
    for lines, settings in (([NORTH * np.nan], {}), ([NORTH], {"shift": -1}), ([NORTH], {"cost": [1.0]})):
        with pytest.raises(PlanningError):
            wound(lines, scattered(), **settings)


def test_costs_follow_the_rules():
    names = "plain", "always_keep", "pinned_keep", "keep_zone", "crop_trees", "always_cut", "not_found"
    names += "oak", "aspen", "dead", "first"
    tree = {name: np.array(names) == name for name in names}
    stand = Stand(np.arange(11), np.arange(11) % 3, np.full(11, 0.3), names, living=~tree["dead"])
    rules = Rules(**{name: tree[name] for name in names[1:7]}, quality=np.where(tree["first"], -np.inf, np.nan))
    wanted = Prescription(species={"oak": SpeciesWish.NEVER_CUT, "aspen": SpeciesWish.REMOVE_FIRST}, cut_dead=True)
    cost = dict(zip(names, felling_cost(stand, wanted, rules)))
    assert {name for name in names if np.isinf(cost[name])} == {"always_keep", "pinned_keep", "keep_zone", "oak"}
    assert cost["crop_trees"] > cost["plain"] > 2 * max(cost[name] for name in ("always_cut", "aspen", "dead", "first"))
    assert cost["not_found"] == 0


def test_a_trail_goes_round_the_favoured_one_of_two_equal_trees():
    stand = Stand([48.2, 51.8], [50, 50], [0.3, 0.3], ["oak", "ash"], outline=box(0, 0, 100, 100))
    for favoured, felled in (("oak", [False, True]), ("ash", [True, False])):
        cost = felling_cost(stand, Prescription(species={favoured: SpeciesWish.FAVOUR}))
        assert in_the_way(stand, wound([NORTH], stand, cost), 4).tolist() == felled


def test_crop_trees_are_dear_whatever_the_sliders():
    stand, wanted = sample_stand(400), Prescription(method=Method.CROP_TREES)
    cost = felling_cost(stand, wanted)
    assert np.array_equal(cost, felling_cost(stand, replace(wanted, keep_share=0.2, min_spacing=6)))
    dearer = cost > 2 * felling_cost(stand, Prescription())
    assert dearer[plan(stand, wanted).crop].mean() > 0.9
    assert dearer.sum() <= 150 * stand.hectares + 1
