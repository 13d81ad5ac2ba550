"""The hectares of a survey with no polygon, against the known ground of simulated ones."""

import numpy as np
import pytest
from shapely.geometry import Point, box

from thinning_planner.benchmarks.stands import real_stand
from thinning_planner.core import (
    Compartment,
    PlanningError,
    Prescription,
    Stand,
    check_marking,
    plan,
    plan_area,
    spacing_limits,
)
from thinning_planner.tests.reference import needs_shared, random_stand
from thinning_planner.tests.stands import diameter_of, row, said


def stand_at(xy, **more):
    return Stand(*xy.T, np.full(len(xy), 0.25), **more)


def hectare(rng, trees):
    return rng.uniform(0, 100, (trees, 2))


def with_a_bay(rng):
    xy = hectare(rng, 900)
    return xy[(xy < 50).any(axis=1)]


@pytest.mark.parametrize(
    ("survey", "hectares"),
    [
        (lambda rng: hectare(rng, 50), 1),
        (lambda rng: hectare(rng, 400), 1),
        (lambda rng: np.vstack([hectare(rng, 300), [[160, 50]]]), 1),
        (lambda rng: np.vstack([hectare(rng, 50), [[900, 50]]]), 1),
        (lambda rng: np.vstack([hectare(rng, 150), hectare(rng, 150) + np.array([170, 20])]), 2),
        (with_a_bay, 0.75),
    ],
    ids=["few", "many", "stray", "far stray", "two patches", "bay"],
)
def test_the_estimate_is_right_on_average_and_its_error_covers_the_spread(survey, hectares):
    stands = [stand_at(survey(np.random.default_rng(seed))) for seed in range(30)]
    off = np.array([stand.hectares / hectares - 1 for stand in stands])
    assert abs(off.mean()) < 0.02 + 2 * off.std() / np.sqrt(len(off))
    assert np.mean(np.abs(off) < [2 * stand.ground.error for stand in stands]) >= 0.85
    assert stands[0].boundary.area == pytest.approx(10_000 * stands[0].hectares, rel=0.005)


def test_a_plantation_reaches_half_a_row_beyond_its_outer_trees():
    assert stand_at(np.mgrid[0:20, 0:10].reshape(2, -1).T * 2.0).hectares == pytest.approx(40 * 20 / 10_000)


def test_a_wide_clearing_with_trees_all_around_it_is_no_ground():
    xy = hectare(np.random.default_rng(0), 3000)
    stand = stand_at(xy[np.hypot(*(xy - 50).T) > 30])
    assert stand.hectares == pytest.approx(1 - np.pi * 30**2 / 10_000, rel=0.03)
    assert not stand.boundary.contains(Point(50, 50))


def test_a_large_survey_has_the_same_ground_in_any_order_of_its_rows():
    xy = hectare(np.random.default_rng(0), 20_000)
    assert stand_at(xy).hectares == stand_at(xy[::-1]).hectares == pytest.approx(1, abs=0.01)


@needs_shared
@pytest.mark.parametrize(("name", "hectares"), [("spruces", 0.2128), ("longleaf", 4), ("pine_beech_lidar", 1)])
def test_real_stands_come_near_their_published_size(name, hectares):
    assert real_stand(name).hectares == pytest.approx(hectares, rel=0.05)


def test_a_target_on_estimated_ground_is_warned_of_and_one_on_a_stated_area_is_not():
    xy, wanted = hectare(np.random.default_rng(0), 400), Prescription(min_spacing=0, target_basal_area=12)
    assert "likely error" in said(plan(stand_at(xy), wanted))
    assert "likely error" not in said(plan(stand_at(xy), Prescription(min_spacing=0)))
    stated = plan(stand_at(xy, plot_area=1.1), wanted)
    assert "likely error" not in said(stated)
    assert stated.stand.basal_area[stated.keep].sum() == pytest.approx(12 * 1.1, abs=0.1)


def test_undergrowth_still_shows_where_the_ground_is():
    stand = random_stand(200, side=60)
    whole, spared = plan(stand), plan(stand, Prescription(min_diameter=float(np.median(stand.diameter))))
    assert spared.before.stems / spared.before.stems_per_ha == pytest.approx(whole.stand.hectares)


def test_a_plot_area_that_does_not_fit_the_trees_is_refused_or_warned_of():
    xy = hectare(np.random.default_rng(0), 400)
    with pytest.raises(PlanningError, match=r"plot area is 0\.1 ha"):
        plan(stand_at(xy, plot_area=0.1), Prescription(target_basal_area=12))
    assert "Check that it is in hectares" in said(plan(stand_at(xy, plot_area=10_000), Prescription(min_spacing=0)))


def test_the_band_of_a_target_per_hectare_is_stated_per_hectare():
    marking = plan(row(20, step=4, diameter=diameter_of(1)), Prescription(target_basal_area=12))
    assert "12.0 m²/ha stays, within the allowed 11.0–13.0 m²/ha" in said(marking)


@pytest.mark.parametrize(("under", "most_cut"), [(0.0003, 0), (0.02, 0.021)])
def test_a_target_just_under_the_stand_is_not_overcut_for_a_spacing_that_fails_anyway(under, most_cut):
    stand = random_stand(300, side=50)
    target = (1 - under) * stand.basal_area.sum() / stand.hectares
    assert 1 - plan(stand, Prescription(min_spacing=3, target_basal_area=target)).kept_share <= most_cut + 1e-12


@pytest.mark.parametrize(
    "ground",
    [{"outline": box(0, 0, 120, 120)}, {"plot_area": 1.44}, {"outline": box(0, 0, 120, 120), "plot_area": 0.1}],
)
@pytest.mark.parametrize("stems", [20, 200])
def test_every_function_takes_the_ground_that_is_given_with_the_trees(ground, stems):
    stand = stand_at(np.random.default_rng(0).uniform(-1, 30, (50, 2)), **ground)
    wanted = Prescription(target_stems=stems, min_spacing=0, tolerance=0)
    whole, alone = [Compartment("", None, wanted)], plan(stand, wanted)
    assert alone.keep.sum() == min(round(1.44 * stems), 50)
    assert (plan_area(stand, whole).keep == alone.keep).all()
    for asked in (wanted, whole):
        checked = check_marking(stand, alone, asked)
        assert checked.feasible
        assert checked.marking.parts[0].marking.stand.boundary.equals(stand.boundary)
    same_share = Prescription(alone.keep.mean(), 0, tolerance=0)
    assert spacing_limits(stand, wanted).max_spacing.low == spacing_limits(stand, same_share).max_spacing.low


def test_a_compartment_with_no_outline_gets_the_ground_that_the_others_leave():
    stand = stand_at(hectare(np.random.default_rng(0), 24), outline=box(0, 0, 100, 100))
    area = plan_area(stand, [Compartment("west", box(-50, 0, 30, 100)), Compartment("rest", None)])
    assert area.parts[1].marking.stand.hectares == pytest.approx(0.7)
