"""The default method serves the band, then the spacing, then the target. Checked against every marking."""

import itertools

import numpy as np
import pytest

from thinning_planner.core import Prescription, Rules, plan
from thinning_planner.tests import reference
from thinning_planner.tests.reference import random_stand
from thinning_planner.tests.stands import only, row


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("share", [0.3, 0.6])
def test_a_wide_band_is_no_licence_to_miss_the_target(seed, share):
    stand = random_stand(12, seed, side=20)
    off = min(abs(reference.share(stand, keep) - share) for keep in reference.spaced_markings(stand, 4))
    keep = plan(stand, Prescription(share, 4, 0.3)).keep
    assert abs(reference.share(stand, keep) - share) <= max(off, 1 / 12) + 1e-7


@pytest.mark.parametrize("seed", range(8))
def test_a_spacing_that_cannot_hold_is_missed_by_the_least(seed):
    stand, wanted = random_stand(8, seed, side=5), Prescription(0.6, 5, 0.1)
    markings = [np.array([True, *free]) for free in itertools.product([False, True], repeat=7)]
    least = min(reference.shortfall(stand, keep, 5) for keep in markings if reference.in_band(stand, keep, wanted))
    keep = plan(stand, wanted, rules=Rules(always_keep=only(8, 0))).keep
    assert reference.in_band(stand, keep, wanted)
    assert reference.shortfall(stand, keep, 5) == pytest.approx(least, abs=1e-4)


def test_an_earlier_marking_that_just_misses_the_spacing_is_mended():
    stand, first = row(4, step=1.9), only(4, 0, 1)
    previous = plan(stand, rules=Rules(pinned_keep=first, pinned_cut=~first))
    keep = plan(stand, Prescription(0.5, 2), previous=previous).keep
    assert keep.sum() == 2
    assert reference.close_pairs(stand, keep, 2) == []
