"""What is said and offered when band and spacing clash."""

from dataclasses import replace

import numpy as np
import pytest
from shapely.geometry import box

from thinning_planner.core import Compartment, Method, Prescription, Range, Rules, SpacingLimits, Stand, plan, plan_area
from thinning_planner.tests import reference
from thinning_planner.tests.reference import random_stand
from thinning_planner.tests.stands import diameter_of, only, row, said


@pytest.mark.parametrize(("most", "proven"), [(0.6, True), (0.749, True), (0.75, False), (0.78, False), (1, False)])
def test_cannot_both_hold_is_said_only_with_proof(most, proven):
    clash = plan(row(10, step=2), Prescription(0.8, 3, 0.05))
    marking = replace(clash, limits=SpacingLimits(Range(0.5, most), Range(2, 2.5)))
    assert ("cannot both be met" in said(marking)) == proven
    assert ("No marking was found" in said(marking)) != proven
    assert "lower the spacing δ to 2.00 m, or keep δ = 3 m and lower Δ to 50.0%" in said(marking)


@pytest.mark.parametrize(
    ("rules", "spacing", "share"),
    [
        # Nine like trees 2 m apart, of which five must stay, 4.5 m apart.
        (Rules(), "4.00", "33.3"),
        (Rules(pinned_keep=only(9, 1)), "2.00", "33.3"),
        (Rules(always_cut=only(9, 0, 1, 2)), "2.00", "22.2"),
        (Rules(keep_zone=only(9, 2, 6)), "4.00", "22.2"),
    ],
)
def test_the_ways_out_obey_the_rules(rules, spacing, share):
    marking = plan(row(9, step=2), Prescription(0.55, 4.5, 0.02), rules=rules)
    assert f"lower the spacing δ to {spacing} m, or keep δ = 4.5 m and lower Δ to {share}%." in said(marking)


@pytest.mark.parametrize("seed", range(6))
def test_the_limits_under_rules_enclose_those_of_exhaustive_search(seed):
    stand, protected, doomed = random_stand(11, seed, side=7), only(11, 0, 1), only(11, 2)

    def most_share(spacing):
        return max(reference.share(stand, keep) for keep in reference.ruled_markings(stand, spacing, protected, doomed))

    limits = plan(stand, Prescription(0.7, 5), rules=Rules(always_keep=protected, trail=doomed)).limits
    distances = sorted(reference.distance(stand, i, j) for i, j in reference.kept_pairs(np.ones(11, bool)))
    widest = max(spacing for spacing in distances if most_share(spacing) >= 0.65)
    assert limits.max_share.low - 1e-9 <= most_share(5) <= limits.max_share.high + 1e-9
    assert limits.max_spacing.low - 1e-6 <= widest <= limits.max_spacing.high + 1e-6
    assert (limits.max_share.low, limits.max_spacing.low) == pytest.approx((most_share(5), widest), abs=0.01)


def test_the_articles_algorithm_is_told_to_give_way_where_the_even_stand_holds():
    marking = plan(random_stand(60, side=25), Prescription(0.6, 2, method=Method.ARTICLE_GENETIC))
    assert marking.close_pairs
    assert "method “Even stand”." in said(marking)
    assert "lower the spacing" not in said(marking)


def test_no_spacing_is_offered_where_no_choice_of_trees_fits_the_band():
    # The trees hold 47, 47 and 5%, so nothing lies between 70 and 80%.
    marking = plan(Stand([0, 1, 10], [0, 0, 0], [0.3, 0.3, 0.1]), Prescription(0.75))
    assert (marking.ways_out.spacing, marking.ways_out.share) == (None, 0.526)
    assert "lower the spacing" not in said(marking)


@pytest.mark.parametrize("method", [Method.EVEN, Method.CROP_TREES])
@pytest.mark.parametrize(("trees", "tolerance"), [(4, 0.05), (7, 0.05), (10, 0.01), (18, 0.01), (60, 0.05)])
@pytest.mark.parametrize("seed", range(2))
def test_every_way_out_that_is_offered_works(method, trees, tolerance, seed):
    stand, wanted = random_stand(trees, seed, side=1.5 * trees**0.5), Prescription(0.8, 3, tolerance, method)
    ways = plan(stand, wanted).ways_out
    offered = {name: value for name, value in (("min_spacing", ways.spacing), ("keep_share", ways.share)) if value}
    assert offered
    for name, value in offered.items():
        assert plan(stand, replace(wanted, **{name: value})).feasible


def test_a_target_per_hectare_gets_a_way_out_in_its_own_terms():
    # Ten trees of 0.5 m² stand 2 m apart on a hectare, so at 3 m every second one can stay.
    stand = row(10, step=2, diameter=diameter_of(0.5))
    marking = plan(stand, Prescription(min_spacing=3, target_basal_area=4))
    assert "keep δ = 3 m and leave 2.5 m²/ha" in said(marking)


def test_the_ways_out_of_a_cutting_area_work_across_its_borders():
    trees = random_stand(90, side=24)

    def planned(share, spacing):
        strips = [Compartment(str(k), box(6 * k, 0, 6 * k + 6, 24), Prescription(share, spacing)) for k in range(4)]
        return plan_area(trees, strips)

    ways = planned(0.75, 3).ways_out
    assert planned(0.75, ways.spacing).feasible
    assert planned(ways.share, 3).feasible
