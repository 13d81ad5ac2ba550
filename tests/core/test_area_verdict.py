"""Which trees a cutting area gives to which stand, and what it says of them."""

import numpy as np
import pytest
from shapely.geometry import Polygon, box

from thinning_planner.core import Compartment, PlanningError, Prescription, Rules, Stand, plan_area
from thinning_planner.tests.stands import said, texts

# Three squares of 15 m side by side, with nine like trees in each.
X, Y = np.mgrid[0:9, 0:3].reshape(2, -1) * 5 + 2.5 + (np.mgrid[0:9, 0:3].reshape(2, -1) % 3 - 1) * 1.5
TREES = Stand(X, Y, np.full(27, 0.2))


def square(place, share=2 / 3, **more):
    return Compartment("ABC"[place], box(15 * place, 0, 15 * place + 15, 15), Prescription(share, 1), **more)


def test_stands_that_hold_get_one_sentence():
    area = plan_area(TREES, [square(0), square(1, 1 / 3)])
    assert texts(area) == [
        "The target and the spacing are met in 2 of 2 stands. In all, 50.0% of the basal area stays."
    ]
    assert area.notices[0].level.name == "GOOD"
    assert area.part_of.tolist() == [0] * 9 + [1] * 9 + [-1] * 9


def test_failed_and_refused_stands_are_counted_and_named():
    area = plan_area(TREES, [square(0), square(1), square(2, fault="no age.")], rules=Rules(trail=(X > 15) & (X < 25)))
    assert texts(area)[:2] == [
        "The target and the spacing are met in 1 of 3 stands. In all, 50.0% of the basal area stays.",
        "Stand C is not planned: no age.",
    ]
    assert texts(area)[2].startswith("Stand B: Too much is cut: 33.3%")
    assert texts(area)[3].startswith("Stand B: Pins, cut rules and trails alone take 66.7%")
    assert area.notices[0].level.name == "PROBLEM"


def test_a_single_stand_speaks_for_itself():
    area = plan_area(TREES, [square(0)])
    assert texts(area) == texts(area.parts[0].marking)


def test_with_no_stand_to_plan_the_cause_is_raised():
    with pytest.raises(PlanningError, match="no age"):
        plan_area(TREES, [square(0, fault="no age")])


def test_an_empty_polygon_takes_no_tree_and_stops_no_stand():
    area = plan_area(TREES, [Compartment("empty", Polygon()), square(1)])
    assert [(part.name, part.trees.tolist()) for part in area.parts] == [("B", list(range(9, 18)))]
    assert area.feasible


def test_a_tree_on_a_shared_border_goes_to_the_first_stand():
    area = plan_area(Stand([0, 15, 30], [0, 7, 15], [0.2] * 3), [square(1), square(0)])
    assert [part.trees.tolist() for part in area.parts] == [[1, 2], [0]]


@pytest.mark.parametrize(("height", "warned"), [(15, False), (45, True)])
def test_a_polygon_that_is_mostly_bare_is_named(height, warned):
    area = plan_area(TREES, [square(0), Compartment("tall", box(15, 0, 30, height))])
    assert ("cover only part of these stands: tall." in said(area)) == warned


@pytest.mark.parametrize(("overlap", "warned"), [(0.001, False), (0.5, True)])
def test_an_overlap_is_taken_from_the_larger_stand_and_named_unless_it_is_a_sliver(overlap, warned):
    area = plan_area(TREES, [Compartment("wide", box(15 - overlap, 0, 45, 15)), square(0)])
    assert [part.marking.stand.hectares for part in area.parts] == pytest.approx([0.045, 0.0225])
    assert ("Stands overlap: A / wide." in said(area)) == warned


def test_planning_again_from_a_marking_that_holds_changes_nothing():
    stands = [square(0), square(1, 1 / 3)]
    pins = np.arange(27) % 3 == 0
    first = plan_area(TREES, stands, rules=Rules(pinned_cut=pins))
    assert plan_area(TREES, stands, previous=first).keep.tolist() == first.keep.tolist()


def test_progress_only_rises():
    told = []
    plan_area(TREES, [square(0), square(1), square(2)], progress=told.append)
    assert told == sorted(told)
    assert 0 <= told[0] < told[-1] <= 1
