"""What is said and offered when band and spacing clash."""

from dataclasses import replace

import numpy as np
import pytest

from thinning_planner.core import Method, Prescription, Range, Rules, SpacingLimits, plan
from thinning_planner.tests import reference
from thinning_planner.tests.reference import random_stand
from thinning_planner.tests.stands import only, row, said


@pytest.mark.parametrize(("most", "proven"), [(0.6, True), (0.749, True), (0.75, False), (0.78, False), (1, False)])
def test_cannot_both_hold_is_said_only_with_proof(most, proven):
    clash = plan(row(10, step=2), Prescription(0.8, 3, 0.05))
    marking = replace(clash, limits=SpacingLimits(Range(0.5, most), Range(2, 2.5)))
    assert ("cannot both hold" in said(marking)) == proven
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


@pytest.mark.parametrize(
    ("method", "advice"), [(Method.EVEN, "Widen the tolerance."), (Method.ARTICLE_GENETIC, "method “Even stand”.")]
)
def test_where_the_spacing_leaves_room_for_the_band_the_advice_fits_the_method(method, advice):
    clash = plan(row(10, step=2), Prescription(1, 3, 0, method))
    marking = replace(clash, limits=SpacingLimits(Range(1, 1), Range(3, 3)))
    assert advice in said(marking)
    assert "lower the spacing" not in said(marking)
