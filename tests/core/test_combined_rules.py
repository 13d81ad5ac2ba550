"""Under any mix of rules, a single stand gets a feasible marking if it has one."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from shapely.geometry import box

from thinning_planner.core import Effort, Method, Prescription, Rules, SpeciesWish, ThinningType, plan
from thinning_planner.tests import reference
from thinning_planner.tests.reference import random_stand


@settings(max_examples=40)
@given(
    trees=st.integers(2, 12) | st.integers(17, 20),  # either side of the count at which the solver changes its way
    seed=st.integers(0, 999),
    density=st.sampled_from([0.02, 0.05, 0.15]),
    share=st.sampled_from([0.3, 0.4, 0.5, 0.6, 0.7]),
    spacing=st.sampled_from([2, 2.5, 3]),
    tolerance=st.sampled_from([0.01, 0.05]),
    per_hectare=st.booleans(),
    wish=st.sampled_from(SpeciesWish),
    kind=st.sampled_from(ThinningType),
    hold_mix=st.booleans(),
    method=st.sampled_from([Method.EVEN, Method.EVEN, Method.ARTICLE_STRICT]),
    repin=st.booleans(),
)
def test_a_feasible_marking_is_found_whenever_exhaustive_search_finds_one(
    trees, seed, density, share, spacing, tolerance, per_hectare, wish, kind, hold_mix, method, repin
):
    stand = random_stand(trees, seed, 8, ["pine", "pine", "birch", "aspen"]).of_trees(slice(None), box(0, 0, 25, 20))
    rng = np.random.default_rng(seed + 1)
    pin_keep, pin_cut, keep_rule, zone, cut_rule, trail = rng.random((6, trees)) < density
    shared = {"species": {"aspen": wish}, "hold_mix": hold_mix, "method": method, "thinning_type": kind}
    left = share * sum(np.pi / 4 * stand.diameter**2) / 0.05 if per_hectare else None
    wanted = Prescription(share, spacing, tolerance, effort=Effort.QUICK, target_basal_area=left, **shared)
    unpinned = keep_rule, zone, cut_rule, trail, rng.random(trees)
    previous = plan(stand, wanted, rules=Rules(None, None, *unpinned)) if repin else None
    marking = plan(stand, wanted, rules=Rules(pin_keep, pin_cut, *unpinned), previous=previous)

    never_cut = (stand.species == "aspen") & (wish == SpeciesWish.NEVER_CUT)
    protected = pin_keep | (~pin_cut & (keep_rule | zone | never_cut))
    doomed = ~protected & (pin_cut | cut_rule | trail)
    spaced = reference.ruled_markings(stand, spacing, protected, doomed)
    feasible = [keep.tolist() for keep in spaced if reference.in_band(stand, keep, wanted)]
    assert marking.feasible == (marking.keep.tolist() in feasible) == bool(feasible)
