"""Planting rows are found in simulated and real plantations, and nowhere else."""

import numpy as np
import pytest
from shapely.geometry import LineString, MultiLineString, Point

from thinning_planner.core import Stand
from thinning_planner.core.trails.planting_rows import find_rows
from thinning_planner.tests.reference import SHARED, needs_shared


def turned(x, y, direction):
    angle = np.radians(direction)
    x, y = x * np.cos(angle) + y * np.sin(angle), y * np.cos(angle) - x * np.sin(angle)
    return Stand(x + 500_000, y + 6_000_000, np.full(len(x), 0.2))


def plantation(direction=0, between=3, within=2, noise=0, lost=0, lost_rows=(), bend=0, volunteers=0, size=(24, 50)):
    """A simulated stand, and the row of each tree."""
    random = np.random.default_rng(1)
    row, place = np.indices(size).reshape(2, -1)
    kept = (random.random(len(row)) >= lost) & ~np.isin(row, lost_rows)
    row, y = row[kept], place[kept] * float(within)
    x = np.append(row, random.integers(0, size[0] - 1, volunteers) + 0.5) * between
    y = np.append(y, random.uniform(0, y.max(), volunteers))
    x += bend * np.sin(np.pi * y / y.max())
    x, y = random.normal([x, y], noise)
    return turned(x, y, direction), np.append(row, np.full(volunteers, -1))


def real(name, direction=0):
    return turned(
        *np.loadtxt(SHARED / "stands" / f"{name}.csv", delimiter=",", skiprows=1, usecols=(1, 2)).T, direction
    )


@pytest.mark.parametrize("direction", [17, 90, 141])
@pytest.mark.parametrize(
    "layout",
    [
        {},
        {"within": 3, "noise": 0.2},
        {"within": 2.7, "noise": 0.3, "lost": 0.3},
        {"between": 6, "within": 1.5, "noise": 0.3},
        {"between": 2.5, "within": 0.7, "noise": 0.2, "lost": 0.4},
        {"lost_rows": (4, 11, 12), "noise": 0.2},
        {"lost_rows": range(2, 24, 3), "noise": 0.2},
        {"bend": 4, "noise": 0.2},
        {"volunteers": 300, "noise": 0.2},
    ],
    ids=str,
)
def test_each_tree_gets_its_row_and_trails_follow_the_rows(layout, direction):
    stand, row = plantation(direction, **layout)
    rows = find_rows(stand)
    assert rows.direction == pytest.approx(direction, abs=0.5)
    assert rows.spacing == pytest.approx(layout.get("between", 3), rel=0.01)
    assert (rows.row_of == row).mean() > 0.98
    lines, taken = rows.trails(4, np.where(row % 4 == 1, 1.0, 9.0))
    assert len(lines) == 6
    assert (taken == (row % 4 == 1)).mean() > 0.99
    network = MultiLineString([line.tolist() for line in lines])
    assert np.mean([network.distance(Point(xy)) for xy in stand.xy[taken]]) < layout.get("noise", 0) + 1e-4


def test_rows_too_bent_to_follow_are_not_taken_for_rows_across_them():
    assert find_rows(plantation(25, bend=8, noise=0.2)[0]) is None


def test_trails_take_the_rows_with_the_fewest_trees_that_must_stay():
    stand, row = plantation(30)
    cost = np.where(row % 3 == 2, 5.0, 1.0)
    cost[np.searchsorted(row, [0, 3, 1, 4, 2])] = np.inf
    assert find_rows(stand).trails(3, cost)[1].tolist() == (row % 3 == 2).tolist()


def test_a_row_that_is_gone_is_a_trail_for_nothing():
    stand, row = plantation(30, lost_rows=range(2, 24, 4))
    lines, taken = find_rows(stand).trails(4, np.ones(len(row)))
    assert not taken.any()
    assert [LineString(line).length for line in lines] == pytest.approx([100] * 6)


@needs_shared
@pytest.mark.parametrize("direction", [0, 33, 118])
@pytest.mark.parametrize("every", [3, 4, 5])
def test_a_real_plantation_loses_exactly_its_cheapest_rows(every, direction):
    """Every sixth row of this stand is an empty lane, so the cheapest third of the rows is a fifth of the stems."""
    stand, row = real("douglas_rows", direction), np.rint((real("douglas_rows").x - 500_000) / 3).astype(int)
    rows = find_rows(stand)
    assert (rows.direction, rows.spacing) == pytest.approx((direction, 3))
    assert rows.row_of.tolist() == row.tolist()
    taken = rows.trails(every, np.ones(len(stand)))[1]
    assert taken.tolist() == (row % every == np.bincount(row % every).argmin()).tolist()


@needs_shared
@pytest.mark.parametrize("name", ["spruces", "longleaf", "pine_beech_lidar", "scbi_25ha"])
def test_a_natural_stand_has_no_rows(name):
    assert find_rows(real(name)) is None


@pytest.mark.parametrize("count", [2, 30, 45, 80, 300, 3000])
def test_random_trees_have_no_rows(count):
    for seed in range(5):
        assert find_rows(turned(*np.random.default_rng(seed).uniform(0, 60, (2, count)), 0)) is None


@pytest.mark.parametrize("step", [0, 2])
def test_trees_on_one_spot_or_one_line_have_no_rows(step):
    assert find_rows(turned(np.zeros(60), step * np.arange(60), 0)) is None
