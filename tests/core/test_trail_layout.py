"""Generated trails keep to ground that a machine can drive. The stands and terrains are simulated."""

import numpy as np
import pytest
from shapely.geometry import LineString, MultiLineString, Point, Polygon, box

from thinning_planner.core import Stand
from thinning_planner.core.basics.monitor import Monitor
from thinning_planner.core.trails.layout import lay_trails
from thinning_planner.core.trails.terrain import Terrain
from thinning_planner.core.trails.winding import wind_within
from thinning_planner.core.trails.work_area import TrailPlan, WorkArea

SQUARE = box(0, 0, 100, 100)
CONCAVE = Polygon([(0, 0), (100, 0), (100, 100), (75, 100), (68, 30), (28, 35), (28, 100), (0, 90)])


def plant(ground):
    rng = np.random.default_rng(0)
    xy = np.array([point for point in rng.uniform(0, 100, (500, 2)) if ground.contains(Point(point))])
    return Stand(*xy.T, rng.uniform(0.1, 0.5, len(xy)))


def lay(area, plan, own=(), stand=None):
    stand = stand or plant(area.ground)
    return lay_trails(stand, stand.diameter**2, area, plan, list(own), None, Monitor())


def join(route):
    return MultiLineString([line.tolist() for line in route.lines])


def shape_terrain(height):
    return Terrain(height(*np.meshgrid(np.arange(-20.0, 121), np.arange(-20.0, 121))), (-20, -20), 1)


@pytest.mark.parametrize("direction", [0, 12, 70, None])
def test_winding_trails_stay_in_a_concave_stand_and_out_of_a_brook(direction):
    brook = LineString([(-10, 60), (40, 15), (110, 50)]).buffer(3)
    trails = join(lay(WorkArea([CONCAVE], brook), TrailPlan(20, direction, shift=2)))
    assert trails.length > 200
    assert CONCAVE.covers(trails)
    assert trails.distance(brook) >= 2


@pytest.mark.parametrize("ground", [CONCAVE, box(0, 0, 89, 100), box(40, 0, 46, 100)])
@pytest.mark.parametrize("direction", [0, 8])
def test_the_edges_are_within_reach(ground, direction):
    trails = join(lay(WorkArea([ground]), TrailPlan(20, direction)))
    assert max(trails.distance(Point(xy)) for xy in plant(ground).xy) <= 12.001
    assert trails.length < max(ground.area / 14, 101)


def test_one_direction_runs_on_through_adjoining_stands():
    route = lay(WorkArea([box(0, 0, 100, 50), box(0, 50.001, 100, 100)]), TrailPlan(20))
    assert [LineString(line).length for line in route.lines] == pytest.approx([100] * 5, abs=0.01)


def test_a_parallel_beside_an_own_line_is_dropped_unless_it_serves_a_tree():
    assert lay(WorkArea([SQUARE]), TrailPlan(20), [np.array([[50.0, 0], [50, 100]])]).kinds == ["own"] + ["strip"] * 4


def test_each_stand_runs_up_its_own_slope():
    terrain = shape_terrain(lambda x, y: 0.28 * np.where(x < 50, x, y))
    west, east = box(0, 0, 44, 100), box(56, 0, 100, 100)
    route = lay(WorkArea([west, east], terrain=terrain), TrailPlan(20, None, shift=2))
    assert min(join(route).intersection(stand).length for stand in (west, east)) > 170
    for line in route.lines:
        steps = np.diff(line, axis=0)
        across = steps[:, 1 if line[0, 0] < 50 else 0] / np.hypot(*steps.T)
        assert 0.28 * np.abs(across).mean() <= 0.15


@pytest.mark.parametrize("obstacle", [5, np.nan])
def test_lines_end_at_a_bank_or_unknown_ground_and_the_island_between_two_is_dropped(obstacle):
    terrain = shape_terrain(lambda x, y: np.where((abs(y - 30) < 3) | (abs(y - 70) < 3), obstacle, 0.0))
    route = lay(WorkArea([SQUARE], terrain=terrain), TrailPlan(20, shift=2))
    assert len(route.lines) == 10
    assert not join(route).intersects(box(0, 27, 100, 73))


def test_a_terrain_that_ends_with_the_stand_can_be_entered():
    area = WorkArea([SQUARE], terrain=Terrain(np.zeros((100, 100)), (0.5, 0.5), 1))
    assert join(lay(area, TrailPlan(20))).length == pytest.approx(5 * 93, abs=5)


def test_a_row_is_not_felled_where_its_trail_cannot_go():
    x, y = np.indices((20, 30)).reshape(2, -1) * [[3.0], [2.0]]
    stand, pond = Stand(x, y, np.full(600, 0.2)), box(-5, 25, 65, 35)
    route = lay(WorkArea([box(-1, -1, 58, 45)], pond), TrailPlan(every_row=5), stand=stand)
    assert len(route.lines) == 8
    assert set(y[route.taken]) == {*range(0, 25, 2), *range(36, 47, 2)}


def test_a_network_stays_joined_when_it_winds():
    stand, landing = plant(SQUARE), Point(40, 5)
    lines = [np.array([[1.0, 5], [99, 5]]), *(np.array([[x, 5.0], [x, 99]]) for x in (20, 60, 80))]
    main, *strips = wind_within(
        lines, stand, stand.diameter**2, WorkArea([SQUARE]), TrailPlan(20, shift=2), Monitor(), [landing]
    )
    assert all(np.ptp(strip[:, 0]) > 0.5 for strip in strips)
    assert max(LineString(main).distance(each) for each in [landing, *(Point(strip[0]) for strip in strips)]) < 1e-6


def test_the_main_trail_across_planting_rows_is_cleared_too():
    x, y = np.indices((20, 30)).reshape(2, -1) * [[3.0], [2.0]]
    stand, area = Stand(x, y, np.full(600, 0.2)), WorkArea([box(-1, -1, 58, 59)])
    route = lay_trails(stand, stand.diameter, area, TrailPlan(every_row=5), [], Point(25, -3), Monitor())
    trails = join(route)
    apart = np.array([trails.distance(Point(xy)) for xy in stand.xy])
    assert trails.buffer(0.01).geom_type == "Polygon"
    assert route.taken[apart < 1].all()
    assert not route.taken[apart > 2.11].any()
    assert len(set(x[route.taken])) > 10
