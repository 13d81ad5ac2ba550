"""Across a border between stands, the wider of the two spacings holds."""

import numpy as np
import pytest
from shapely.geometry import box

from thinning_planner.benchmarks.stands import real_stand
from thinning_planner.core import Compartment, Prescription, Rules, Stand, plan_area
from thinning_planner.tests import reference
from thinning_planner.tests.reference import needs_shared, random_stand
from thinning_planner.tests.stands import only, said

WEST, EAST = box(-50, -5, 0, 50), box(0, -5, 50, 50)
either_order = pytest.mark.parametrize("order", [1, -1])


def uncut(name, outline, spacing):
    return Compartment(name, outline, Prescription(1, spacing, 0))


@either_order
def test_a_stand_gives_way_to_the_wider_spacing_of_its_neighbour(order):
    # The east keeps half. Its thick trees stand 3 m from the west's, so only its thin ones can stay.
    x, y = [-1] * 2 + [2] * 2 + [5] * 8, [0, 35, 0, 35, *range(0, 40, 5)]
    trees = Stand(x, y, [0.4] * 4 + [0.2] * 8)
    stands = [uncut("west", WEST, 4), Compartment("east", EAST, Prescription(0.5, 1, 0.01))]
    area = plan_area(trees, stands[::order])
    assert area.keep.tolist() == [True] * 2 + [False] * 2 + [True] * 8
    assert area.feasible


@either_order
@pytest.mark.parametrize("rows", [1, -1])
@pytest.mark.parametrize(("gap", "pairs"), [(0.5, 2), (3, 2), (3.99, 2), (4, 0)])
def test_a_close_pair_across_a_border_is_a_failure(order, rows, gap, pairs):
    trees = Stand(np.array([-gap, gap, -gap, gap])[::rows] / 2, [0, 0, 20, 20], [0.2] * 4)
    area = plan_area(trees, [uncut("west", WEST, 4), uncut("east", EAST, 1)][::order])
    assert all(part.marking.feasible for part in area.parts)
    assert (area.border_pairs, area.close_pairs, area.feasible) == (pairs, pairs, not pairs)
    assert ("across a border between stands: 2." in said(area)) == bool(pairs)
    assert area.holding.tolist() == [not pairs] * 2
    assert ("in 0 of 2 stands" in area.notices[0].text) == bool(pairs)


@pytest.mark.parametrize(("protected", "pairs"), [((0,), 1), ((1,), 1), ((0, 1), 0)])
def test_a_pair_across_a_border_is_excused_only_if_both_are_protected(protected, pairs):
    trees, rules = Stand([-1, 1], [0, 0], [0.2] * 2), Rules(always_keep=only(2, *protected))
    area = plan_area(trees, [uncut("west", WEST, 4), uncut("east", EAST, 4)], rules=rules)
    assert (area.border_pairs, area.feasible) == (pairs, not pairs)


@either_order
def test_a_tree_cut_for_a_neighbour_across_the_border_says_spacing(order):
    trees = Stand([-1, 1, 20], [0, 0, 0], [0.2] * 3)
    area = plan_area(trees, [uncut("west", WEST, 4), Compartment("east", EAST, Prescription(0.5, 1))][::order])
    assert area.reason.tolist() == ["chosen", "spacing", "chosen"]


@pytest.mark.parametrize("seed", range(8))
def test_strips_find_the_tightest_marking_that_exhaustive_search_finds(seed):
    trees = random_stand(13, seed, side=9)
    strip = (trees.x // 3).astype(int)
    shares = [
        np.bincount(strip, trees.basal_area * keep, 3) / np.maximum(np.bincount(strip, trees.basal_area, 3), 1e-12)
        for keep in reference.spaced_markings(trees, 3)
    ]
    tightest = max(shares, key=lambda share: (share.min(), share.sum()))
    strips = [Compartment(str(k), box(3 * k, 0, 3 * k + 3, 9), Prescription(tightest[k], 3, 0.01)) for k in range(3)]
    assert plan_area(trees, strips).feasible


@needs_shared
@pytest.mark.parametrize("share", [0.56, 0.57])
def test_four_quarters_of_a_real_stand_give_way_to_each_other(share):
    trees, corners = real_stand("spruces"), [(0, 0), (28, 0), (0, 19), (28, 19)]
    area = plan_area(
        trees, [Compartment(f"{x} {y}", box(x, y, x + 28, y + 19), Prescription(share, 4)) for x, y in corners]
    )
    assert area.feasible
    assert reference.close_pairs(trees, area.keep, 4) == []
