import math
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from thinning_planner.benchmarks import rivals
from thinning_planner.benchmarks.stands import real_stand, simulated_stand
from thinning_planner.core import Cancelled, Effort, Method, PlanningError, Prescription, Stand, ThinningType, plan
from thinning_planner.tests import reference
from thinning_planner.tests.reference import needs_shared, random_stand


@settings(max_examples=60)
@given(st.integers(3, 17), st.integers(0, 999), st.floats(0.1, 0.9), st.floats(0.5, 5), st.sampled_from([0.01, 0.05]))
def test_finds_a_feasible_marking_whenever_exhaustive_search_does(trees, seed, share, spacing, tolerance):
    stand, wanted = random_stand(trees, seed, side=8), Prescription(share, spacing, tolerance)
    marking = plan(stand, wanted)
    holds = reference.in_band(stand, marking.keep, wanted) and not reference.close_pairs(stand, marking.keep, spacing)
    assert marking.feasible == holds == bool(reference.feasible_markings(stand, wanted))


@pytest.mark.parametrize("effort", Effort)
def test_holds_share_and_spacing(effort):
    stand = random_stand(500)
    marking = plan(stand, Prescription(effort=effort))
    assert reference.share(stand, marking.keep) == pytest.approx(0.6, abs=0.005)
    assert reference.close_pairs(stand, marking.keep, 2) == []
    assert marking.history[-1, 0] > marking.history[0, 0]


@pytest.mark.parametrize(
    ("kind", "low", "high"),
    [(ThinningType.FROM_BELOW, 1.05, 2), (ThinningType.NEUTRAL, 0.98, 1.02), (ThinningType.FROM_ABOVE, 0.5, 0.96)],
)
def test_thinning_type_moves_the_mean_diameter(kind, low, high):
    stand = random_stand(600)
    keep = plan(stand, Prescription(thinning_type=kind)).keep
    assert low < math.sqrt((stand.diameter[keep] ** 2).mean() / (stand.diameter**2).mean()) < high


def test_where_the_spacing_limits_the_stems_from_above_keeps_no_fewer_than_neutral():
    stand = simulated_stand("uneven_aged")
    neutral, above = (plan(stand, Prescription(thinning_type=kind)).keep.sum() for kind in (1, 2))
    assert above >= neutral


def test_a_seed_repeats_whatever_the_row_order_and_origin():
    stand, order = random_stand(400), np.random.default_rng(1).permutation(400)
    moved = Stand(stand.x[order] + 500_000, stand.y[order] + 6_200_000, stand.diameter[order])
    keep = plan(stand, seed=3).keep
    assert plan(moved, seed=3).keep.tolist() == keep[order].tolist()
    assert plan(stand, seed=4).keep.tolist() != keep.tolist()


@pytest.mark.parametrize("method", Method)
@pytest.mark.parametrize("trees", [0, 1, 2])
def test_the_smallest_stands(trees, method):
    marking = plan(Stand([0, 5][:trees], [0, 0][:trees], [0.2, 0.2][:trees]), Prescription(0.5, method=method))
    assert len(marking.keep) == marking.before.stems == trees
    assert marking.feasible == (trees != 1)
    assert marking.notices


def test_a_lone_tree_that_cannot_fit_the_band_is_spared():
    assert plan(Stand([0], [0], [0.3]), Prescription(0.3)).keep.tolist() == [True]


@pytest.mark.parametrize("method", [Method.EVEN, Method.ARTICLE_STRICT])
@pytest.mark.parametrize("slope", [0, 0.75])
def test_trees_in_a_line(method, slope):
    x = np.arange(60) * 1.2
    stand = Stand(x, slope * x, np.full(60, 0.2))
    marking = plan(stand, Prescription(0.45, method=method))
    assert marking.feasible
    assert reference.close_pairs(stand, marking.keep, 2) == []
    assert marking.after.basal_area_per_ha is None


def test_keeping_nothing_and_keeping_all():
    stand = random_stand(100)
    assert not plan(stand, Prescription(0)).keep.any()
    assert plan(stand, Prescription(1, 0)).keep.all()


def test_no_spacing_still_meets_the_share():
    stand = random_stand(300)
    assert reference.share(stand, plan(stand, Prescription(0.6, 0)).keep) == pytest.approx(0.6, abs=0.005)


def test_trees_exactly_the_spacing_apart_may_both_stay():
    x, y = np.mgrid[0:10, 0:10].reshape(2, -1) * 0.3 + 1000.1
    marking = plan(Stand(x, y, np.full(100, 0.02)), Prescription(1, 0.3, 0))
    assert marking.keep.all()
    assert marking.feasible


def test_an_impossible_spacing_never_overcuts_and_both_ways_out_work():
    stand = random_stand(300)
    marking = plan(stand, Prescription(0.6, 20))
    assert 0.55 - 1e-7 <= reference.share(stand, marking.keep) <= 0.56
    thickest = stand.diameter >= np.sort(stand.diameter)[-int(marking.keep.sum())]
    assert reference.shortfall(stand, marking.keep, 20) < reference.shortfall(stand, thickest, 20)
    spacing, share = math.floor(marking.limits.max_spacing.low * 100) / 100, marking.limits.max_share.low
    assert f"δ to {spacing:.2f} m" in marking.notices[1].text
    assert plan(stand, Prescription(0.6, spacing)).feasible
    assert plan(stand, Prescription(share, 20)).feasible


@needs_shared
@pytest.mark.parametrize(
    ("name", "spacing", "most"),
    [("spruces", 4, 0.5724), ("longleaf", 5, 0.7621), ("pine_beech_lidar", 5, 0.5689), ("douglas_rows", 3.5, 0.6016)],
)
def test_the_tightest_band_is_met(name, spacing, most):
    assert plan(real_stand(name), Prescription(most - 0.0001 + 0.05, spacing)).feasible


@needs_shared
def test_at_strength_zero_it_is_far_more_even_than_the_closest_pair_rule():
    stands = [real_stand(name) for name in ("spruces", "longleaf", "pine_beech_lidar")]
    *_, clark_evans, patchiness, gap = rivals.from_below_figures(stands, type_strength=0).values()
    assert clark_evans >= 1.0
    assert patchiness <= 0.78
    assert gap <= 0.88


@pytest.mark.parametrize("method", Method)
def test_progress_rises_to_one_and_cancel_stops_the_run(method):
    seen, wanted = [], Prescription(method=method, effort=Effort.QUICK)
    plan(random_stand(200), wanted, progress=seen.append)
    assert seen[-1] == 1
    assert (np.diff(seen) >= -1e-9).all()
    seen.clear()
    with pytest.raises(Cancelled):
        plan(random_stand(200), wanted, progress=seen.append, cancelled=lambda: len(seen) > 3)
    assert seen[-1] < 1


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Stand([0, 1], [0], [0.2, 0.2]), "one value for each tree"),
        (lambda: Stand([0], [np.nan], [0.2]), "none missing"),
        (lambda: Stand([0], [0], [0]), "above zero"),
        (lambda: Prescription(60), "from 0 to 1"),
        (lambda: Prescription(min_spacing=-1), "Least spacing"),
        (lambda: plan(random_stand(20_000), Prescription(0.6, 500)), "smaller spacing"),
        (lambda: plan(Stand(np.zeros(9000), np.zeros(9000), np.full(9000, 0.2))), "one spot"),
    ],
)
def test_bad_input_gets_a_sentence(make, words):
    with pytest.raises(PlanningError, match=words):
        make()


def test_core_imports_neither_qgis_nor_qt():
    code = "import sys, thinning_planner.core; print([name for name in sys.modules if 'qgis' in name or 'Qt' in name])"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
