"""Across a border between stands, the wider of the two spacings holds."""

import numpy as np
import pytest
from shapely.geometry import box

from thinning_planner.core import Compartment, Prescription, Rules, Stand, plan_area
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


@pytest.mark.parametrize(("protected", "pairs"), [((0,), 1), ((1,), 1), ((0, 1), 0)])
def test_a_pair_across_a_border_is_excused_only_if_both_are_protected(protected, pairs):
    trees, rules = Stand([-1, 1], [0, 0], [0.2] * 2), Rules(always_keep=only(2, *protected))
    area = plan_area(trees, [uncut("west", WEST, 4), uncut("east", EAST, 4)], rules=rules)
    assert (area.border_pairs, area.feasible) == (pairs, not pairs)
