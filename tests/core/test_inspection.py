"""Checking a marking, and mending it, against brute force and the markings of real people."""

import itertools

import numpy as np
import pytest
from shapely.geometry import box

from thinning_planner.benchmarks.people import exercises
from thinning_planner.core import (
    Compartment,
    Method,
    PlanningError,
    Prescription,
    Reason,
    Rules,
    SpeciesWish,
    Stand,
    check_marking,
    plan,
    plan_area,
)
from thinning_planner.tests import reference
from thinning_planner.tests.reference import needs_shared, random_stand

STAND = random_stand(120, species=["pine", "oak", "birch"])
KEEP = np.random.default_rng(1).random(120) < 0.62


def pairs_of(inspection):
    return {(each.tree, each.other): each.shortfall for each in inspection.breaches if each.other is not None}


def test_every_breach_is_found_and_no_mark_is_overruled():
    tree = np.arange(120)
    rules = Rules(always_keep=tree < 20, trail=(tree >= 15) & (tree < 40), crop_trees=tree >= 115)
    found = check_marking(STAND, KEEP, Prescription(species={"oak": SpeciesWish.NEVER_CUT}), rules=rules)
    protected = (tree < 20) | (tree >= 115) | (STAND.species == "oak")
    doomed = rules.trail & ~protected
    assert (found.marking.keep == KEEP).all()
    assert {(each.tree, each.is_cut) for each in found.breaches if each.other is None} == {
        (i, not KEEP[i]) for i in np.flatnonzero((protected & ~KEEP) | (doomed & KEEP))
    }
    pairs = [(i, j) for i, j in reference.close_pairs(STAND, KEEP, 2) if not (protected[i] and protected[j])]
    assert pairs_of(found) == pytest.approx({(i, j): 2 - reference.distance(STAND, i, j) for i, j in pairs})
    assert (found.close_pairs, found.feasible) == (len(pairs), False)
    assert found.plan.keep[protected].all()
    assert not found.plan.keep[doomed].any()


def test_a_broken_rule_alone_fails_a_marking():
    keep = plan(STAND).keep
    assert check_marking(STAND, keep).feasible
    found = check_marking(STAND, keep, rules=Rules(keep_zone=np.arange(120) == keep.argmin()))
    assert (found.feasible, found.close_pairs) == (False, 0)
    assert [(each.tree, each.rule) for each in found.breaches] == [(keep.argmin(), Reason.KEEP_ZONE)]


def test_each_stand_is_compared_at_its_own_basal_area_and_the_wider_spacing_holds_across_the_border():
    west = STAND.x < 22
    keep = KEEP | (west & (np.arange(120) % 2 == 0))
    stands = [Compartment("w", box(0, 0, 22, 50), Prescription(0.3, 1)), Compartment("e", box(22, 0, 50, 50))]
    found = check_marking(STAND, keep, stands)
    area = STAND.diameter**2
    for side in (west, ~west):
        assert area[side & found.plan.keep].sum() == pytest.approx(
            area[side & keep].sum(), abs=0.005 * area[side].sum()
        )
    assert set(pairs_of(found)) == {
        (i, j)
        for i, j in reference.close_pairs(STAND, keep, 2)
        if not (west[i] and west[j]) or reference.distance(STAND, i, j) < 1
    }


@pytest.mark.parametrize("stays", [True, False])
@pytest.mark.parametrize("method", list(Method))
def test_a_marking_of_all_trees_or_none(method, stays):
    found = check_marking(STAND, [stays] * 120, Prescription(method=method))
    assert (found.kept_share, found.feasible) == (pytest.approx(float(stays)), False)
    assert 0 <= found.agreement <= 1
    assert "tells nothing" in found.comparison[0].text


def test_the_plugins_own_choice_of_crop_trees_is_no_rule():
    found = check_marking(STAND, KEEP, Prescription(0.62, 0, 0.1, Method.CROP_TREES))
    assert (found.plan.crop & ~KEEP).any()
    assert found.feasible


def test_dead_trees_may_be_cut_unless_protected_and_undergrowth_may_not():
    stand = Stand([0, 5, 10, 15, 20, 25], [0, 3] * 3, [0.3, 0.3, 0.3, 0.3, 0.3, 0.03], living=[1, 1, 0, 0, 0, 1])
    keep, rules = [1, 0, 0, 0, 1, 0], Rules(keep_zone=[0, 0, 0, 1, 0, 0])
    for cut_dead, broken in ((False, [3, 5]), (True, [3, 4, 5])):
        found = check_marking(stand, keep, Prescription(0.5, min_diameter=0.06, cut_dead=cut_dead), rules=rules)
        assert [each.tree for each in found.breaches] == broken
        assert (found.marking.keep.tolist(), found.kept_share) == (keep, pytest.approx(0.5))
    wanted = Prescription(0.5, min_diameter=0.06)
    for mended in (
        plan(stand, wanted, rules=rules, previous=keep, mend_only=True),
        plan_area(stand, [Compartment("", None, wanted)], rules=rules, previous=keep, mend_only=True),
    ):
        assert mended.keep.tolist() == [1, 0, 0, 1, 1, 1]


def test_flags_of_another_length_are_refused():
    with pytest.raises(PlanningError, match="“keep” must have one value for each tree"):
        check_marking(STAND, KEEP[1:])


@pytest.mark.parametrize("method", [Method.EVEN, Method.CROP_TREES, Method.ARTICLE_STRICT])
def test_a_marking_that_passes_is_taken_up_as_it_is_whatever_its_type(method):
    from_above = plan(STAND, Prescription(0.57, thinning_type=2, type_strength=1)).keep
    assert (plan(STAND, Prescription(method=method), previous=from_above, mend_only=True).keep == from_above).all()


@pytest.mark.parametrize("share", [0.4, 0.6, 0.72])
@pytest.mark.parametrize("method", [Method.EVEN, Method.CROP_TREES])
def test_no_change_to_a_marking_that_is_taken_up_could_be_undone(method, share):
    wanted = Prescription(share, method=method)
    mended = plan(STAND, wanted, previous=KEEP, mend_only=True)
    assert mended.feasible
    for tree in np.flatnonzero(mended.keep != KEEP):
        undone = mended.keep ^ (np.arange(120) == tree)
        assert reference.close_pairs(STAND, undone, 2) or not reference.in_band(STAND, undone, wanted)


@needs_shared
def test_the_markings_of_real_people():
    for exercise in exercises("low")[::2] + exercises("crown")[::4]:
        stand, keep = Stand(*exercise.xy.T, exercise.dbh / 100), ~exercise.chosen[0]
        found = check_marking(stand, keep, Prescription(exercise.keep_share, 1))
        assert found.kept_share == pytest.approx(reference.share(stand, keep))
        assert reference.share(stand, found.plan.keep) == pytest.approx(found.kept_share, abs=0.0051)
        assert set(pairs_of(found)) == set(reference.close_pairs(stand, keep, 1))
        a, b, c, d = (((keep == i) & (found.plan.keep == j)).sum() for i, j in itertools.product((0, 1), repeat=2))
        assert found.agreement == pytest.approx(2 * (a * d - b * c) / ((a + b) * (b + d) + (a + c) * (c + d)))
