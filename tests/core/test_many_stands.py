"""Stands that are under their target, unnamed, tiny, or drawn round each other."""

from dataclasses import replace

import numpy as np
import pytest
from shapely.geometry import box

from thinning_planner.core import (
    Basis,
    Compartment,
    PlanningError,
    Prescription,
    Stand,
    ThinningType,
    check_marking,
    plan,
    plan_area,
)
from thinning_planner.core.geometry.frames import measure_overlaid_share
from thinning_planner.tests.reference import close_pairs, random_stand
from thinning_planner.tests.stands import said

UNDER_TARGET = Prescription(target_basal_area=90, min_spacing=3)


def halves(first, second, name=""):
    return [Compartment(name, box(0, 0, 20, 40), first), Compartment(name, box(20, 0, 40, 40), second)]


def test_a_stand_under_its_target_is_left_uncut_and_is_feasible():
    stand = random_stand(100)
    marking = plan(stand, UNDER_TARGET)
    assert marking.keep.all()
    assert marking.close_pairs == len(close_pairs(stand, marking.keep, 3)) > 0
    assert marking.feasible
    checked = check_marking(stand, marking, UNDER_TARGET)
    assert checked.feasible
    assert "at least 3 m apart" not in said(checked)


def test_two_stands_under_their_targets_are_feasible_across_their_border():
    area = plan_area(random_stand(100), halves(UNDER_TARGET, UNDER_TARGET))
    assert area.keep.all()
    assert area.border_pairs > 0
    assert area.feasible
    assert "met in 2 of 2" in said(area)


@pytest.mark.parametrize("name", ["", "twin"])
def test_stands_of_one_name_each_step_from_their_own_marking(name):
    stand, below = random_stand(100), Prescription(0.7, 0)
    compartments = halves(below, replace(below, thinning_type=ThinningType.FROM_ABOVE), name)
    first = plan_area(stand, compartments, seed=1)
    assert (plan_area(stand, compartments, seed=2, previous=first).keep == first.keep).all()


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("basis", list(Basis))
def test_with_no_tolerance_the_target_is_met_to_a_hundredth_of_a_point(seed, basis):
    trees = random_stand(200, seed)
    stand = Stand(trees.x, trees.y, trees.diameter, volume=12 * trees.diameter**2.4)
    marking = plan(stand, Prescription(0.75, 2, 0, basis=basis))
    amounts = stand.volume if basis else stand.diameter**2
    assert amounts[marking.keep].sum() / amounts.sum() == pytest.approx(0.75, abs=1.01e-4)
    assert marking.feasible


def test_a_grid_of_cells_is_refused_as_stands():
    cells = [Compartment(f"{i}/{j}", box(i, j, i + 3, j + 3)) for i in range(0, 75, 3) for j in range(0, 75, 3)]
    with pytest.raises(PlanningError, match="the limit is 400"):
        plan_area(random_stand(900, side=75), cells)


@pytest.mark.parametrize("seed", range(5))
def test_a_stand_round_another_does_not_lie_over_it(seed):
    xy = random_stand(300, seed, side=60).xy
    assert measure_overlaid_share(xy, (np.abs(xy - 30) < 12).all(axis=1).astype(int)) == 0
    assert measure_overlaid_share(xy, np.arange(300) % 2) == 1


@pytest.mark.parametrize(("failing", "for_all"), [(1, False), (2, True)])
def test_advice_is_for_all_stands_only_where_most_need_it(failing, for_all):
    stands = [
        Compartment(name, box(16 * at, 0, 16 * at + 9, 40), Prescription(0.8, 6 if at < failing else 0))
        for at, name in enumerate("ABC")
    ]
    area = plan_area(random_stand(150), stands)
    assert ("For all stands" in said(area)) == for_all
    assert ("is not met in: A." in said(area)) != for_all
