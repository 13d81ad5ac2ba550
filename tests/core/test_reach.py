"""What the trails from a landing serve, and what becomes of the trees that they do not."""

from dataclasses import replace

import numpy as np
import pytest
from shapely.geometry import Point, box

from thinning_planner.core import Compartment, Level, Method, Prescription, Rules, Stand, check_marking, plan, plan_area
from thinning_planner.core.trails.haul import trace_haul

RANDOM = np.random.default_rng(3)
X, Y, DIAMETER = RANDOM.uniform(0, 60, 400), RANDOM.uniform(0, 40, 400), RANDOM.uniform(0.15, 0.35, 400)
STAND = Stand(X, Y, DIAMETER, outline=box(0, 0, 60, 40), volume=10 * DIAMETER**2.5)
FAR = X > 30
RULES = Rules(trailless=FAR, trail_reach=box(-10, -10, 30, 50))
NEAR_ALONE = STAND.of_trees(~FAR, box(0, 0, 30, 40))


@pytest.mark.parametrize(
    ("gap", "to_landing", "joined"), [(0.99, 2.99, [1, 1, 1]), (1.1, 0, [1, 0, 0]), (0, 3.1, [0] * 3)]
)
def test_the_haul_follows_the_lines_that_meet(gap, to_landing, joined):
    lines = [np.array(line) for line in ([(0, 0), (100.3, 0)], [(40.1, gap), (40.1, 60)], [(20, 50), (90, 50)])]
    trees = Stand([70, 45, 80, 10], [-9.9, 25, 55, 10.1], [0.2] * 4)
    haul = trace_haul(trees, lines, Point(-to_landing, 0), 4, 10)
    assert haul.joined.tolist() == joined
    expected = np.where([*joined, 0], np.add([70, 65.1, 130, 0], to_landing), np.nan)
    assert haul.distance == pytest.approx(expected, abs=1.5, nan_ok=True)


@pytest.mark.parametrize(
    "target",
    [{"keep_share": 0.7}, {"keep_share": 0.7, "basis": 1}, {"target_basal_area": 55.0}, {"target_stems": 1100}],
)
def test_the_rest_is_cut_as_if_it_stood_alone(target):
    wanted = Prescription(min_spacing=1.0, **target)
    marking, alone = plan(STAND, wanted, rules=replace(RULES, always_cut=FAR)), plan(NEAR_ALONE, wanted)
    assert set(marking.reason[FAR]) == {"out_of_reach"}
    assert marking.keep[FAR].all()
    assert marking.feasible
    assert marking.target.aim == pytest.approx(alone.target.aim)
    assert marking.target.share_kept(marking.keep) == pytest.approx(alone.target.share_kept(marking.keep[~FAR]))
    assert "protected_pairs" not in [notice.kind for notice in marking.notices]
    assert marking.notices[0].level == Level.WARNING
    assert f"Out of reach: 0.12 ha, with {100 * FAR.mean():.0f}% of the trees." in marking.notices[0].text


def test_unseen_trees_out_of_reach_are_left_out_too():
    listed = STAND.basal_area.sum()
    marking = plan(STAND, Prescription(0.8, 0.0, ground_basal_area=(listed + 4) / 0.24), rules=RULES)
    cut = STAND.basal_area[~marking.keep].sum()
    assert cut / (NEAR_ALONE.basal_area.sum() + 2) == pytest.approx(0.2, abs=0.01)


def test_only_a_pin_fells_a_tree_out_of_reach():
    dead, pinned = np.flatnonzero(FAR)[:2]
    stand = STAND.with_columns(living=np.arange(400) != dead)
    wanted = Prescription(0.7, 0.0, cut_dead=True)
    keep = plan(stand, wanted, rules=replace(RULES, pinned_cut=np.arange(400) == pinned)).keep
    assert np.flatnonzero(FAR & ~keep).tolist() == [pinned]
    breaches = check_marking(stand, keep, wanted, rules=RULES).breaches
    assert [(breach.tree, breach.rule) for breach in breaches] == [(pinned, "out_of_reach")]


def test_a_stand_wholly_out_of_reach_is_not_cut_and_gets_no_tick():
    wanted = Prescription(min_spacing=1.0, target_basal_area=55.0, method=Method.CROP_TREES)
    stands = [Compartment("1", box(0, 0, 30, 40), wanted), Compartment("2", box(30, 0, 60, 40), wanted)]
    area = plan_area(STAND, stands, rules=RULES)
    assert set(area.reason[FAR]) == {"out_of_reach"}
    assert area.notices[0].level == Level.WARNING
    assert "met in 1 of 2 stands" in area.notices[0].text
    assert "Stand 2: No trail from the landing reaches the stand, so it is not thinned." in [
        n.text for n in area.notices
    ]
