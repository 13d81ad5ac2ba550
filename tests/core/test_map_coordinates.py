"""Which trees lie in a shape or near it, at coordinates as large as UTM's."""

import numpy as np
import pytest
from shapely import wkt
from shapely.geometry import GeometryCollection, LineString, Point, Polygon, box

from thinning_planner.core import Compartment, PlanningError, Stand, trees_within
from thinning_planner.core.geometry.ground import Ground, estimate_ground
from thinning_planner.core.geometry.outline import mask_covered_points, split_geometry
from thinning_planner.core.model.compartments import assign_trees, remove_overlaps
from thinning_planner.core.model.zones import join_zones

CORNERS = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])


def frames(count):
    """A generator, and a function that turns local metres and moves them onto the map."""
    for seed in range(count):
        rng = np.random.default_rng(seed)
        angle, origin = rng.uniform(0, 2 * np.pi), rng.uniform((2e5, 1e6), (rng.choice([8e5, 3e7]), 1e7))
        turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
        yield rng, lambda xy, turn=turn, origin=origin: np.asarray(xy) @ turn + origin


def stand_at(xy):
    return Stand(*xy.T, np.full(len(xy), 0.2))


def test_a_slanted_stand_holds_its_trees():
    outline = wkt.loads(
        "POLYGON((500044.04 6169999.3, 499992.86 6170082.18, 500034.49 6170107.89, 500085.67 6170025.01, "
        "500044.04 6169999.3))"
    )
    xy = np.array([(500040, 6170050), (500044.04, 6169999.3), (500044.04, 6169999.299)])
    assert mask_covered_points(outline, xy).tolist() == [True, True, False]


def test_a_turned_rectangle_covers_its_inside_and_its_corners():
    for rng, on_map in frames(500):
        half, local = rng.uniform(5, 60, 2), rng.uniform(-70, 70, (50, 2))
        outline = Polygon(on_map(CORNERS * half))
        assert mask_covered_points(outline, on_map(local)).tolist() == (abs(local) <= half).all(axis=1).tolist()
        assert mask_covered_points(outline, np.array(outline.exterior.coords)).all()


@pytest.mark.parametrize("distance", [1e-9, 1e-7, 1e-4, 0.01, 2, 30])
@pytest.mark.parametrize("kind", ["polygon", "line", "point"])
def test_a_zone_takes_the_trees_within_its_distance(kind, distance):
    for rng, on_map in frames(60):
        half = rng.uniform(5, 60, 2) * {"polygon": (1, 1), "line": (1, 0), "point": (0, 0)}[kind]
        corners = on_map(CORNERS * half)
        shape = {"polygon": Polygon(corners), "line": LineString(corners[:2]), "point": Point(corners[0])}[kind]
        local = np.vstack([[(0, 0)], rng.uniform(-1, 1, (60, 2)) * (1.2 * half + 2 * distance + 1e-4)])
        apart = np.hypot(*np.maximum(abs(local) - half, 0).T)
        clear = (apart == 0) | (abs(apart - distance) > 1e-4 * distance + 2e-5)  # chords for arcs; 0.01 mm at least
        found = trees_within(stand_at(on_map(local)), shape, distance)
        assert found[clear].tolist() == (apart <= distance)[clear].tolist()


def test_a_zone_clipped_to_a_polygon_and_a_line_covers_both():
    shape = GeometryCollection([box(0, 0, 2, 2), LineString([(5, 0), (5, 2)])])
    assert mask_covered_points(shape, np.array([(1.0, 1), (5, 1), (4, 1)])).tolist() == [True, True, False]


def test_a_tree_goes_to_the_smallest_stand_over_it_and_a_joined_zone_takes_it_too():
    for rng, on_map in frames(30):
        centres, halves = rng.uniform(-40, 40, (12, 2)), rng.uniform(5, 30, (12, 2))
        outlines = [Polygon(on_map(centre + CORNERS * half)) for centre, half in zip(centres, halves)]
        local = rng.uniform(-70, 70, (200, 2))
        inside = (abs(local[:, None] - centres) <= halves).all(axis=2)
        home = np.where(inside.any(axis=1), np.where(inside, halves.prod(axis=1), np.inf).argmin(axis=1), -1)
        apart, _ = remove_overlaps([Compartment("", outline) for outline in outlines])
        found = assign_trees(apart, stand_at(on_map(local)))
        assert [trees.tolist() for trees in found] == [np.flatnonzero(home == each).tolist() for each in range(12)]
        assert (
            mask_covered_points(join_zones(outlines, 0, "KEEP_ZONES"), on_map(local)).tolist() == (home >= 0).tolist()
        )


def test_estimated_ground_holds_its_trees_wherever_it_lies():
    for rng, on_map in frames(30):
        local = rng.uniform(0, 60, (rng.choice([5, 200]), 2))
        ground = estimate_ground(on_map(local))
        assert mask_covered_points(Ground.together([ground, ground]).shape, on_map(local)).all()


def test_a_heap_of_stands_is_refused_but_many_within_one_are_not():
    with pytest.raises(PlanningError, match="pairs of stands overlap"):
        remove_overlaps([Compartment("", box(step, 0, step + 500, 10)) for step in range(200)])
    small = [Compartment("", box(2 * step + 1, 1, 2 * step + 2, 2)) for step in range(300)]
    apart, _ = remove_overlaps([Compartment("", box(0, 0, 700, 3)), *small])
    assert apart[0].outline.area == 700 * 3 - 300


def test_a_tangle_of_trails_is_refused_but_a_network_is_not():
    tangle = [LineString(ends) for ends in np.random.default_rng(0).uniform(0, 150, (500, 2, 2))]
    with pytest.raises(PlanningError, match="cross so often"):
        join_zones(tangle, 0.005, "TRAILS")
    trails = [LineString([(20 * step, 0), (20 * step, 1000)]) for step in range(150)]
    roads = [LineString([(0, 200 * step), (2980, 200 * step)]) for step in range(6)]
    assert len(join_zones(trails + roads, 2, "TRAILS").interiors) == 149 * 5


@pytest.mark.parametrize(("spacing", "parts"), [(20, 150), (3, 1)])
def test_many_slanted_trails_make_a_valid_zone_whether_or_not_they_meet(spacing, parts):
    _, on_map = next(frames(1))
    trails = [LineString(on_map([(spacing * step, 0), (spacing * step, 500)])) for step in range(150)]
    zone = join_zones(trails, 2, "TRAILS")
    assert (zone.is_valid, len(split_geometry(zone))) == (True, parts)
    assert zone.area == pytest.approx(500 * (4 + 149 * min(spacing, 4)), rel=0.01)
