import itertools

import pytest
from scipy import optimize

from thinning_planner.benchmarks.stands import real_stand
from thinning_planner.core import Prescription, spacing_limits
from thinning_planner.core.basics.monitor import Monitor
from thinning_planner.core.model.stock import Stock
from thinning_planner.core.planning.limits import Capacity
from thinning_planner.tests import reference
from thinning_planner.tests.reference import needs_shared, random_stand

PUBLISHED = {
    "spruces": {2: 0.9214, 3: 0.7170, 4: 0.5724, 5: 0.4529},
    "longleaf": {2: 0.9468, 3: 0.8789, 4: 0.8176, 5: 0.7621},
    "pine_beech_lidar": {2: 0.9662, 3: 0.8298, 4: 0.7208, 5: 0.5689},
    "douglas_rows": {3: 1.0, 3.5: 0.6016},
    "scbi_25ha": {2: 0.9136},
}


def most_share(stand, spacing):
    return max(reference.share(stand, keep) for keep in reference.spaced_markings(stand, spacing))


@pytest.mark.parametrize("seed", range(5))
def test_limits_equal_exhaustive_search(seed):
    stand = random_stand(13, seed, side=8)
    limits = spacing_limits(stand, Prescription(0.6, 3))
    distances = sorted(reference.distance(stand, i, j) for i, j in itertools.combinations(range(13), 2))
    widest = list(itertools.takewhile(lambda spacing: most_share(stand, spacing) >= 0.55, distances))[-1]
    assert limits.proven
    assert limits.max_share.low == pytest.approx(most_share(stand, 3))
    assert limits.max_spacing.low == pytest.approx(widest)


@needs_shared
@pytest.mark.parametrize(("name", "spacing"), [(name, spacing) for name in PUBLISHED for spacing in PUBLISHED[name]])
def test_most_share_matches_the_published_table(name, spacing):
    found = Capacity(Stock(real_stand(name))).max_share(spacing, Monitor(), seconds=60)
    assert found.proven
    assert found.low == pytest.approx(PUBLISHED[name][spacing], abs=6e-5)


@needs_shared
def test_without_milp_a_narrow_range_holds_the_true_value(monkeypatch):
    monkeypatch.delattr(optimize, "milp")
    found = spacing_limits(real_stand("pine_beech_lidar"), Prescription(0.6, 5)).max_share
    assert 0.56 < found.low <= 0.56895
    assert 0.56885 <= found.high < 0.58
