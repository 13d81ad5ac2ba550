import numpy as np
import pytest

from thinning_planner.benchmarks import people, rivals
from thinning_planner.benchmarks.stands import REAL, real_stand, simulated_stand
from thinning_planner.core import Prescription, Rules, Stand, ThinningType, plan
from thinning_planner.tests import reference
from thinning_planner.tests.reference import needs_shared, random_stand


def thickest_fifth(stand):
    return stand.diameter >= np.quantile(stand.diameter, 0.8)


@needs_shared
def test_real_stands_keep_their_best_trees_and_stay_more_even_than_by_the_rule():
    stands = [real_stand(name) for name in REAL[:3]]
    runs = [list(rivals.from_below_figures(stands, seed).values()) for seed in range(3)]
    thickest_cut, thinnest_kept, clark_evans, patchiness, gap = np.mean(runs, axis=0)
    assert thickest_cut <= 0.10
    assert thinnest_kept <= 0.15
    assert clark_evans >= 0.99
    assert patchiness <= 0.87
    assert gap <= 0.92


@needs_shared
def test_it_agrees_with_people_as_well_as_they_do_with_each_other():
    agreement, _, clark_evans, patchiness = people.low_thinning_figures(people.from_below).values()
    assert agreement >= np.mean([exercise.among_people for exercise in people.exercises("low")])
    assert clark_evans >= 1.05
    assert patchiness <= 0.90


@pytest.mark.parametrize("kind", ["mixed", "rows", "clumped", "uneven_aged"])
def test_a_thick_tree_falls_only_beside_a_thicker_one_or_to_spare_two(kind):
    stand = simulated_stand(kind)
    keep = plan(stand).keep
    beside = 1.2 * np.sqrt(stand.boundary.area / keep.sum())
    for tree in np.flatnonzero(thickest_fifth(stand) & ~keep):
        distance = np.hypot(*(stand.xy - stand.xy[tree]).T)
        spared = keep & thickest_fifth(stand) & (distance < Prescription().min_spacing)
        assert (stand.diameter[keep & (distance <= beside)] >= stand.diameter[tree]).any() or spared.sum() >= 2


@pytest.mark.parametrize(("kind", "sign"), [(ThinningType.FROM_BELOW, 1), (ThinningType.FROM_ABOVE, -1)])
def test_the_strength_trades_size_against_evenness(kind, sign):
    stand = random_stand(600)
    weak, middle, strong = (
        plan(stand, Prescription(0.6, 1, thinning_type=kind, type_strength=strength)).after for strength in (0, 0.5, 1)
    )
    assert sign * weak.stems > sign * middle.stems > sign * strong.stems
    assert weak.clark_evans > strong.clark_evans


@pytest.mark.parametrize(
    ("kind", "by_quality", "sign"),
    [(ThinningType.FROM_BELOW, False, 1), (ThinningType.FROM_ABOVE, False, -1), (ThinningType.NEUTRAL, True, 1)],
)
def test_where_the_spacing_cannot_hold_the_better_of_a_close_pair_stays(kind, by_quality, sign):
    rng = np.random.default_rng(0)
    x, y = np.mgrid[0:10, 0:10].reshape(2, -1) * 6.0
    stand = Stand(np.append(x, x + 1), np.append(y, y), rng.uniform(0.18, 0.26, 200))
    worth = rng.random(200) if by_quality else stand.diameter
    marking = plan(stand, Prescription(0.8, 2, thinning_type=kind), rules=Rules(quality=worth if by_quality else None))
    keep, lead = marking.keep.reshape(2, -1), sign * (worth[:100] - worth[100:])
    parted = keep[0] != keep[1]
    assert not marking.feasible
    assert reference.share(stand, marking.keep) >= 0.75 - 1e-7
    assert ((lead > 0) == keep[0])[parted].mean() >= 0.9
