"""A basal area measured on the ground, of which the list holds only part."""

import numpy as np
import pytest
from shapely.geometry import box

from thinning_planner.core import (
    Basis,
    Compartment,
    Estimated,
    Level,
    Method,
    Prescription,
    Stand,
    check_marking,
    plan,
    plan_area,
    spacing_limits,
)
from thinning_planner.tests.reference import random_stand
from thinning_planner.tests.stands import said

TREES = random_stand(100, side=50)
LISTED = float((np.pi / 4 * TREES.diameter**2).sum()) / 0.25  # m²/ha
GROUND = LISTED / 0.7


def tops(**columns):
    flags = np.full(100, Estimated.DIAMETER)
    return Stand(TREES.x, TREES.y, TREES.diameter, outline=box(0, 0, 50, 50), estimated=flags, **columns)


def cut_per_hectare(keep):
    return float((np.pi / 4 * TREES.diameter[~keep] ** 2).sum()) / 0.25


def kinds(marking, level=Level.INFO):
    return {notice.kind: notice for notice in marking.notices if notice.level >= level}


@pytest.mark.parametrize("method", [Method.EVEN, Method.CROP_TREES])
@pytest.mark.parametrize("target", [{"keep_share": 0.7}, {"target_basal_area": 0.7 * GROUND}])
def test_the_listed_trees_bear_the_whole_stands_cut(target, method):
    marking = plan(tops(), Prescription(**target, min_spacing=1, method=method, ground_basal_area=GROUND))
    assert cut_per_hectare(marking.keep) == pytest.approx(0.3 * GROUND, rel=0.03)
    assert marking.before.basal_area_per_ha == pytest.approx(GROUND)
    assert marking.after.basal_area_per_ha == pytest.approx(GROUND - cut_per_hectare(marking.keep))
    assert marking.kept_share == pytest.approx(1 - cut_per_hectare(marking.keep) / GROUND)
    assert marking.after.unseen_per_ha == pytest.approx(GROUND - LISTED)
    assert kinds(marking)["listed_trees_bear_the_cut"].values["own"] == pytest.approx(43, abs=1.5)
    assert check_marking(tops(), marking, marking.prescription).kept_share == pytest.approx(marking.kept_share)


def test_a_share_of_volume_counts_the_unseen_with_the_form_of_the_thinnest():
    stand = tops(volume=9 * np.pi / 4 * TREES.diameter**2)
    marking = plan(stand, Prescription(0.75, 0, basis=Basis.VOLUME, ground_basal_area=GROUND))
    assert cut_per_hectare(marking.keep) == pytest.approx(0.25 * GROUND, rel=0.03)


def test_each_stand_has_its_own_ground_figure():
    halves = [box(0, 0, 25, 50), box(25, 0, 50, 50)]
    wanted = [Prescription(0.8, 0, ground_basal_area=ground) for ground in (40, 50)]
    area = plan_area(tops(), [Compartment(*each) for each in zip("AB", halves, wanted)])
    assert area.figures[0].basal_area_per_ha == pytest.approx(45)
    assert cut_per_hectare(area.keep) == pytest.approx(9, abs=0.4)
    assert area.kept_share == pytest.approx(1 - cut_per_hectare(area.keep) / 45)


def test_the_unseen_trees_stay_at_any_spacing():
    most = spacing_limits(tops(), Prescription(0.3, 500, ground_basal_area=GROUND), seconds=0).max_share.low
    assert most == pytest.approx(0.3 + np.pi / 4 * TREES.diameter.max() ** 2 / 0.25 / GROUND)


def test_without_it_the_verdict_is_of_the_trees_seen_from_above():
    assert "the trees seen from above" in plan(tops(), Prescription(0.7, 1)).notices[0].text
    assert "seen from above" not in said(plan(TREES, Prescription(0.7, 1)))


@pytest.mark.parametrize("target", [{"target_basal_area": 20}, {"target_basal_area": 60}, {"target_stems": 300}])
def test_without_it_a_target_per_hectare_gets_no_tick(target):
    wanted = Prescription(**target, min_spacing=0)
    halves = [Compartment("A", box(0, 0, 25, 50), wanted), Compartment("B", box(25, 0, 50, 50), wanted)]
    for marking in (plan(tops(), wanted), plan_area(tops(), halves)):
        assert marking.notices[0].level == Level.WARNING
        assert "GROUND_BASAL_AREA" in [notice.parameter for notice in kinds(marking, Level.WARNING).values()]


@pytest.mark.parametrize(
    ("ground", "warning"),
    [
        (0.9 * LISTED, "ground_figure_too_low"),
        (2 * LISTED, "listed_trees_bear_the_cut"),
        (9 * LISTED, "unseen_hold_too_much"),
    ],
)
def test_a_doubtful_or_severe_ground_figure_is_warned_of(ground, warning):
    assert warning in kinds(plan(tops(), Prescription(0.7, 1, ground_basal_area=ground)), Level.WARNING)
    assert not kinds(plan(tops(), Prescription(0.7, 1, ground_basal_area=GROUND)), Level.WARNING)


def test_a_ground_figure_well_under_the_lists_own_takes_the_tick_away():
    levels = [plan(tops(), Prescription(0.7, 1, ground_basal_area=LISTED - under)).notices[0].level for under in (1, 5)]
    assert levels == [Level.GOOD, Level.WARNING]


def test_the_articles_band_is_scaled_to_the_listed_trees():
    genetic = {"method": Method.ARTICLE_GENETIC, "min_spacing": 4}
    whole = plan(tops(), Prescription(0.9, tolerance=0.007, ground_basal_area=GROUND, **genetic))
    listed = plan(tops(), Prescription(1 - 0.1 / 0.7, tolerance=0.007 / 0.7, **genetic))
    assert (whole.keep == listed.keep).all()
    assert whole.objective == pytest.approx(listed.objective)
