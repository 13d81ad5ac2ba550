"""The network from a landing, on simulated stands."""

import numpy as np
import pytest
from shapely.geometry import LineString, MultiPoint, Point, box
from shapely.ops import unary_union

from thinning_planner.core import Stand
from thinning_planner.core.basics.errors import Cancelled, PlanningError
from thinning_planner.core.basics.monitor import Monitor
from thinning_planner.core.trails.layout import lay_trails
from thinning_planner.core.trails.terrain import Terrain
from thinning_planner.core.trails.work_area import TrailPlan, WorkArea

SQUARE, LANDING = box(0, 0, 80, 80), Point(40, -10)
BROOK = box(-200, 36, 300, 44)


def lay(area, landing=LANDING, own=(), plan=None, monitor=None):
    """The lines, their kinds, and the share of the trees outside keep-zones that are within 12 m of one."""
    xy = np.random.default_rng(0).uniform(area.ground.bounds[:2], area.ground.bounds[2:], (400, 2))
    xy = xy[area.mask_workable(xy)]
    stand = Stand(*xy.T, np.full(len(xy), 0.2), outline=area.ground)
    route = lay_trails(stand, np.ones(len(xy)), area, plan or TrailPlan(20), list(own), landing, monitor or Monitor())
    lines = [LineString(line) for line in route.lines]
    network = unary_union(lines)
    assert unary_union([shape.buffer(1e-4) for shape in (landing, *lines)]).geom_type == "Polygon"
    for line, kind in zip(lines, route.kinds):
        if kind != "own":
            assert line.intersection(area.ground).length == pytest.approx(line.length * (kind != "access"), abs=1e-4)
            assert area.keep_zones is None or line.distance(area.keep_zones) >= area.width / 2
    return lines, route.kinds, np.mean([network.distance(Point(tree)) <= 12 for tree in xy])


def tilt(slope):
    """A plane that rises to the north."""
    return Terrain(slope * np.arange(200.0)[:, None] * np.ones(200), (-60, -60), 1)


def test_a_concave_stand_gets_one_network_that_stays_joined_when_it_winds():
    _, kinds, served = lay(WorkArea([SQUARE.difference(box(30, 40, 50, 90))]), plan=TrailPlan(20, None, shift=2))
    assert served > 0.9
    assert set(kinds) == {"main", "strip", "access"}


def test_parallels_leave_a_road_straight():
    lines, kinds, served = lay(WorkArea([SQUARE]), LineString([(-20, -5), (100, -9)]))
    assert served == 1
    assert sorted(kinds) == ["access"] * 4 + ["strip"] * 4
    assert all(line.bounds[2] - line.bounds[0] < 1e-6 for line in lines)


def test_no_trail_runs_across_a_steep_slope():
    lines, _, served = lay(WorkArea([SQUARE], terrain=tilt(0.25)), plan=TrailPlan(20, 90))
    assert served > 0.5
    for line in lines:
        for along in np.arange(0, line.length - 6):
            behind, ahead = line.interpolate(along), line.interpolate(along + 6)
            assert 0.25 * abs(ahead.x - behind.x) / ahead.distance(behind) <= 0.15


def test_a_brook_is_crossed_only_by_the_users_line():
    area, bridge = WorkArea([SQUARE], BROOK), np.array([[30.0, 28], [30, 52]])
    assert max(line.bounds[3] for line in lay(area)[0]) < 36
    lines, _, served = lay(area, own=[bridge])
    assert served > 0.9
    assert np.array_equal(lines[0].coords, bridge)


def test_stands_that_lie_apart_are_joined_by_one_access_line():
    _, kinds, served = lay(WorkArea([box(0, 0, 60, 40), box(0, 90, 60, 130)]))
    assert served > 0.9
    assert kinds.count("access") == 2


@pytest.mark.parametrize(
    ("area", "landing", "cause"),
    [
        (WorkArea([SQUARE], terrain=tilt(0.5)), LANDING, "too steep"),
        (WorkArea([SQUARE], terrain=tilt(0)), Point(40, -90), "does not cover"),
        (WorkArea([SQUARE], LANDING.buffer(5)), LANDING, "inside a keep-zone"),
        (WorkArea([SQUARE]), MultiPoint([(40, -5000), (40, -9000)]), "5000 m"),
    ],
)
def test_a_landing_that_reaches_nothing_is_refused_with_the_cause(area, landing, cause):
    with pytest.raises(PlanningError, match=cause) as refusal:
        lay(area, landing)
    assert refusal.value.parameter == "LANDING"


def test_the_search_can_be_cancelled():
    done = [0.0]
    with pytest.raises(Cancelled):
        lay(WorkArea([SQUARE]), monitor=Monitor(done.append, lambda: done[-1] > 0.3))
    assert done[-1] < 0.85


def test_a_far_landing_leaves_no_more_trees_out_of_reach():
    assert lay(WorkArea([SQUARE]), Point(40, -300))[2] > 0.97
