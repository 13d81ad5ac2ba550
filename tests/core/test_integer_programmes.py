"""The two integer programmes, whose answers are taken as proof, against exhaustive search."""

import numpy as np
import pytest
from scipy import optimize, sparse

from thinning_planner.core import Prescription, Rules, Stand
from thinning_planner.core.basics.monitor import Monitor
from thinning_planner.core.model.stock import Stock
from thinning_planner.core.planning.limits import Capacity
from thinning_planner.core.planning.stand_planner import StandPlanner
from thinning_planner.core.solvers.packing.exact import MAX_DOUBTFUL, solve_heaviest_packing, solve_nearest_marking
from thinning_planner.core.solvers.problem_builder import Surroundings
from thinning_planner.tests import reference
from thinning_planner.tests.reference import random_stand
from thinning_planner.tests.stands import only

pytestmark = pytest.mark.skipif(not hasattr(optimize, "milp"), reason="this scipy has no milp")


@pytest.fixture(params=range(4))
def stand(request):
    return random_stand(10, request.param, side=7)


def test_the_heaviest_packing_is_the_heaviest(stand):
    pairs = [only(10, *pair) for pair in reference.close_pairs(stand, np.ones(10, bool), 3)]
    most = max(stand.basal_area[keep].sum() for keep in reference.spaced_markings(stand, 3))
    keep, bound = solve_heaviest_packing(sparse.csr_matrix(np.array(pairs, float)), stand.basal_area)
    assert reference.close_pairs(stand, keep, 3) == []
    assert (stand.basal_area[keep].sum(), bound) == pytest.approx((most, most))


def test_a_marking_moved_into_a_band_has_no_close_pair_and_no_barred_tree(stand):
    area, everything = stand.basal_area, np.ones(10, bool)
    close = np.array([[0 < reference.distance(stand, i, j) < 3 for j in range(10)] for i in range(10)], float)
    most = max(area[keep].sum() for keep in reference.spaced_markings(stand, 3) if not keep[0])
    low, high = np.array([0.9 * most]), np.array([area.sum()])
    keep = solve_nearest_marking(
        everything & ~only(10, 0), area[None], low, high, sparse.csr_matrix(close), np.arange(1, 10)
    )
    assert reference.close_pairs(stand, keep, 3) == []
    assert not keep[0]
    assert area[keep].sum() >= 0.9 * most - 1e-6


def test_marking_a_plantation_uses_only_small_programmes_and_no_clock(monkeypatch):
    calls, milp = [], optimize.milp

    def recorded(cost, **more):
        calls.append((len(cost), dict(more["options"])))
        return milp(cost, **more)

    monkeypatch.setattr(optimize, "milp", recorded)
    rng = np.random.default_rng(0)
    x, y = np.mgrid[0:20, 0:20].reshape(2, -1) * 2 + rng.normal(0, 0.3, (2, 400))
    stand = Stand(x, y, rng.normal(0.2, 0.01, 400))
    most = Capacity(Stock(stand)).max_share(4.2, Monitor())
    StandPlanner(stand, Prescription((most.low + most.high) / 2, 4.2, 0), 0, Rules()).can_hold(
        Monitor(), Surroundings()
    )
    assert calls
    assert all(
        size <= MAX_DOUBTFUL and "time_limit" not in options and options["threads"] == 1 for size, options in calls
    )
