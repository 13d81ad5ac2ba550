"""The direction and offset of parallel trails that cost least."""

import numpy as np
import pytest
from shapely.geometry import MultiPoint, Point

from thinning_planner.core import Stand, parallel_trails
from thinning_planner.core.basics.monitor import Monitor
from thinning_planner.core.trails.parallel_layout import find_cheapest_placing
from thinning_planner.core.trails.work_area import TrailPlan, WorkArea
from thinning_planner.tests.reference import random_stand


def place(stand, cost, shift):
    area = WorkArea([MultiPoint(stand.xy.tolist()).convex_hull.buffer(1)])
    plan = find_cheapest_placing(stand, cost, area, TrailPlan(20, None, shift=shift), Monitor())
    return plan.direction, plan.offset


def from_trails(stand, direction, offset):
    lines = parallel_trails(stand, 20, direction, offset)
    return np.array([lines.distance(Point(xy)) for xy in stand.xy])


def in_the_way(stand, *placing):
    return from_trails(stand, *placing) < 2 + stand.diameter / 2


@pytest.mark.parametrize("shift", [0, 2])
def test_old_lanes_are_found(shift):
    stand = random_stand(900, side=80)
    stand = stand.of_trees(from_trails(stand, 0, 0) > 2.6 - shift / 4, None)
    stand = Stand(stand.y, stand.x, stand.diameter)
    direction, offset = place(stand, stand.diameter**2, shift)
    assert direction == pytest.approx(90, abs=shift)
    assert from_trails(stand, direction, offset).min() > 2.2 - 1.1 * shift


@pytest.mark.parametrize("seed", range(3))
def test_it_beats_blind_trails(seed):
    stand = random_stand(300, seed)
    cost = stand.diameter**2
    blind = min(cost[in_the_way(stand, direction, 0)].sum() for direction in (0, 45, 90, 135))
    assert cost[in_the_way(stand, *place(stand, cost, 0))].sum() < blind


@pytest.mark.parametrize("side", [15, 38, 47, 58])
def test_the_edge_is_in_reach_of_trails_inside_the_stand(side):
    stand = random_stand(150, side=side)
    direction, offset = place(stand, np.ones(150), 0)
    across = stand.xy @ [np.cos(np.radians(direction)), -np.sin(np.radians(direction))]
    places = np.arange(across.min() + 10 + offset, across.max(), 20)
    assert np.abs(across[:, None] - places).min(axis=1).max() <= 12 + 1e-6


def test_trees_that_must_stay_are_passed():
    stand, cost = random_stand(300), np.ones(300)
    cost[np.flatnonzero(in_the_way(stand, *place(stand, cost, 0)))[:10]] = np.inf
    assert np.isfinite(cost[in_the_way(stand, *place(stand, cost, 0))]).all()


def test_in_a_plantation_trails_follow_the_rows():
    x, y = np.indices((20, 30)).reshape(2, -1) * [[3], [2]]
    stand = Stand(0.8 * x + 0.6 * y, 0.8 * y - 0.6 * x, np.full(600, 0.2))
    assert place(stand, np.ones(600), 0)[0] == pytest.approx(np.degrees(np.arctan2(3, 4)))


@pytest.mark.parametrize("count", [1, 3, 40])
@pytest.mark.parametrize("step", [0, 2])
def test_trees_on_one_spot_or_one_line_get_a_placing(count, step):
    stand = Stand(np.zeros(count), step * np.arange(count), np.full(count, 0.2))
    assert np.isfinite(place(stand, np.ones(count), 2)).all()
