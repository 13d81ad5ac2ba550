"""The reason given for each tree is true of that tree."""

import numpy as np
import pytest

from thinning_planner.core import Effort, Method, Prescription, Rules, SpeciesWish, plan
from thinning_planner.tests import reference
from thinning_planner.tests.reference import random_stand
from thinning_planner.tests.stands import row

# The median is 50.
QUALITY = np.array([1, 2, 3, 4, 50, 60, 70, 80, 900, np.nan])
POOR, GOOD = QUALITY < 50, QUALITY > 50


@pytest.mark.parametrize("share", [0.2, 0.5, 0.8, 1, 0])
def test_quality_is_the_reason_only_for_good_trees_kept_and_poor_trees_cut(share):
    marking = plan(row(10), Prescription(share, 2, 0.01), rules=Rules(quality=QUALITY))
    kept, cut = np.where(GOOD, "high_quality", "chosen"), np.where(POOR, "low_quality", "thinning")
    assert marking.reason.tolist() == np.where(marking.keep, kept, cut).tolist()


def test_spacing_is_the_reason_only_within_the_spacing_of_a_kept_tree():
    stand = random_stand(80)
    marking = plan(stand, Prescription(0.4, 2.5, effort=Effort.QUICK))
    kept, cut = np.flatnonzero(marking.keep), np.flatnonzero(~marking.keep)
    crowded = [any(reference.distance(stand, i, j) < 2.5 for j in kept) for i in cut]
    assert marking.reason[cut].tolist() == ["spacing" if close else "thinning" for close in crowded]
    assert set(crowded) == {True, False}


@pytest.mark.parametrize(("step", "reason"), [(1.99, "spacing"), (2, "thinning"), (3, "thinning")])
def test_a_tree_exactly_the_spacing_away_is_not_too_close(step, reason):
    assert sorted(plan(row(2, step), Prescription(0.5, 2)).reason) == ["chosen", reason]


def test_wishes_are_no_reason_under_a_method_that_ignores_them():
    wishes = {"pine": SpeciesWish.FAVOUR, "aspen": SpeciesWish.REMOVE_FIRST}
    wanted = Prescription(0.5, method=Method.ARTICLE_STRICT, species=wishes)
    marking = plan(row(10, species=["pine", "aspen"] * 5), wanted, rules=Rules(quality=QUALITY))
    assert set(marking.reason) == {"chosen", "thinning"}
