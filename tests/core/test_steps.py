"""A marking that starts from an earlier one holds still, and does not drift from a fresh plan."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial import cKDTree
from shapely.geometry import box

from thinning_planner.core import (
    Compartment,
    Method,
    PlanningError,
    Prescription,
    Rules,
    SpeciesWish,
    Stand,
    ThinningType,
    plan,
    plan_area,
    sample_stand,
)
from thinning_planner.core.basics.monitor import Monitor
from thinning_planner.core.model.stock import Stock
from thinning_planner.core.planning.limits import Capacity
from thinning_planner.tests.stands import said

STAND = sample_stand(400, seed=3)
FIRST = plan(STAND)


def changed(first, second):
    return int((first.keep != second.keep).sum())


def traits(keep):
    nearest = cKDTree(STAND.xy[keep]).query(STAND.xy[keep], 2)[0][:, 1]
    thickest = STAND.diameter >= np.quantile(STAND.diameter, 0.8)
    return nearest.mean() * np.sqrt(keep.sum()), np.sqrt(np.mean(STAND.diameter[keep] ** 2)), keep[thickest].mean()


@pytest.mark.parametrize("handed_on", [lambda marking: marking, lambda marking: marking.keep], ids=["marking", "flags"])
def test_twenty_small_steps_each_change_few_trees_and_end_near_a_fresh_plan(handed_on):
    marking = plan(STAND, Prescription(0.8, 1.5))
    for percent in range(79, 59, -1):
        before, marking = marking, plan(STAND, Prescription(percent / 100, 1.5), previous=handed_on(marking))
        assert changed(before, marking) <= 0.025 * len(STAND)
        assert marking.feasible
        assert marking.kept_share == pytest.approx(percent / 100, abs=0.005)
    assert traits(marking.keep) == pytest.approx(traits(plan(STAND, Prescription(0.6, 1.5)).keep), rel=0.035)


@pytest.mark.parametrize("spacing", [1.9, 2.1])
def test_a_step_in_the_spacing_changes_few_trees(spacing):
    marking = plan(STAND, Prescription(min_spacing=spacing), previous=FIRST)
    assert marking.feasible
    assert changed(FIRST, marking) <= 0.025 * len(STAND)


@pytest.mark.parametrize(
    "wanted", [Prescription(), Prescription(0.8, 0, method=Method.CROP_TREES), Prescription(0.6, 6)]
)
def test_a_corrected_diameter_changes_at_most_three_trees(wanted):
    first = plan(STAND, wanted)
    for tree, factor in zip(range(0, 400, 50), [1.04, 0.6, 1.5, 0.96] * 2):
        edited = Stand(
            STAND.x,
            STAND.y,
            STAND.diameter * np.where(np.arange(400) == tree, factor, 1),
            STAND.species,
            height=STAND.height,
        )
        assert changed(first, plan(edited, wanted, previous=first)) <= 3


@pytest.mark.parametrize("previous", [FIRST, FIRST.keep], ids=["marking", "flags"])
@pytest.mark.parametrize(
    "change",
    [
        {"thinning_type": ThinningType.FROM_ABOVE},
        {"thinning_type": ThinningType.NEUTRAL},
        {"method": Method.CROP_TREES},
        {"species": {"birch": SpeciesWish.FAVOUR}},
        {"species": {"pine": SpeciesWish.REMOVE_FIRST}},
    ],
)
def test_another_type_method_or_wish_is_planned_afresh_and_says_so(previous, change):
    wanted = replace(Prescription(), **change)
    marking = plan(STAND, wanted, previous=previous)
    assert changed(marking, plan(STAND, wanted)) == 0
    assert "afresh" in said(marking)


@pytest.mark.parametrize("strength", [0.65, 0.2])
def test_another_strength_is_planned_afresh(strength):
    wanted = Prescription(type_strength=strength)
    marking = plan(STAND, wanted, previous=FIRST)
    assert changed(marking, FIRST) > 0
    assert changed(marking, plan(STAND, wanted)) == 0


def test_the_same_settings_change_nothing():
    assert changed(FIRST, plan(STAND, previous=FIRST.keep)) == changed(FIRST, plan(STAND, previous=FIRST)) == 0


def test_a_trail_that_is_taken_away_leaves_no_empty_strip():
    strip = np.abs(STAND.x - 45) < 6
    marking = plan(STAND, previous=plan(STAND, rules=Rules(trail=strip)))
    assert marking.keep[strip].sum() >= 0.7 * FIRST.keep[strip].sum()


def test_a_step_in_one_stand_leaves_its_neighbour_alone():
    west, east = Compartment("w", box(0, 0, 48, 99)), Compartment("e", box(48, 0, 99, 99))
    first = plan_area(STAND, [west, east])
    second = plan_area(STAND, [west, replace(east, prescription=Prescription(0.62))], previous=first)
    assert (first.by_steps, second.by_steps, second.feasible) == (False, True, True)
    assert 0 < changed(first, second) == (first.keep != second.keep)[STAND.x > 48].sum()


def test_flags_that_are_no_marks_are_refused():
    with pytest.raises(PlanningError, match="True or False"):
        plan(STAND, previous=["cut"] * 400)


def test_the_limits_follow_each_change_of_the_trees_the_rules_and_the_settings():
    thicker = Stand(STAND.x, STAND.y, STAND.diameter + 0.2 * (STAND.x < 30))
    for stand, wanted, cut in [
        (STAND, Prescription(0.6, 6), None),
        (STAND, Prescription(0.7, 6), None),
        (STAND, Prescription(0.6, 7), None),
        (thicker, Prescription(0.6, 6), None),
        (STAND, Prescription(0.6, 6), STAND.x < 15),
    ]:
        limits, capacity = plan(stand, wanted, rules=Rules(trail=cut)).limits, Capacity(Stock(stand), must_cut=cut)
        assert limits.max_share == capacity.max_share(wanted.min_spacing, Monitor(), within=0.001)
        assert limits.max_spacing == capacity.max_spacing(wanted.band[0], Monitor(), within=0.01)
