"""What is remembered between a slider's steps."""

import numpy as np
import pytest
from scipy.spatial.distance import pdist, squareform

from thinning_planner.core import Prescription, Stand, plan
from thinning_planner.core.basics import array_cache as reuse
from thinning_planner.core.basics.monitor import Monitor
from thinning_planner.core.geometry.neighbours import measure_nearest_among


@pytest.fixture
def scaled():
    calls = []

    @reuse.cache_by_content
    def function(values, factor, monitor):
        calls.append(factor)
        return values * factor

    yield lambda values, factor: function(values, factor, Monitor()), calls
    reuse.clear_cache()


def test_only_the_same_contents_are_recalled_and_no_caller_can_spoil_them(scaled):
    function, calls = scaled
    values = np.arange(3000.0)
    for _ in range(2):
        function(values.copy(), 2)[:] = 0
    assert (function(values, 2) == 2 * values).all()
    assert calls == [2]
    values[1500] = -1
    assert (function(values, 2)[1500], function(values, 3)[1500]) == (-2, -3)


def test_the_longest_unused_value_makes_room(scaled, monkeypatch):
    function, calls = scaled
    values = np.arange(100_000.0)
    monkeypatch.setattr(reuse, "MAX_BYTES", 2 * values.nbytes)
    for factor in (1, 2, 1, 3, 1, 2):
        function(values, factor)
    assert calls == [1, 2, 3, 2]


def test_steps_mark_the_same_trees_with_nothing_remembered(monkeypatch):
    rng = np.random.default_rng(1)
    stand = Stand(*rng.uniform(0, 200, (2, 2500)), rng.uniform(0.1, 0.4, 2500))

    def stepped():
        marking = plan(stand, Prescription(0.6, 2))
        for wanted in (Prescription(0.59, 2), Prescription(0.59, 2.1)):
            marking = plan(stand, wanted, previous=marking)
        return marking.keep

    remembering = stepped()
    monkeypatch.setattr(reuse, "ROWS", range(0))
    assert (stepped() == remembering).all()


@pytest.mark.parametrize("share", [0.02, 0.4, 0.9])
def test_the_nearest_among_some_points_is_that_of_brute_force(share):
    rng = np.random.default_rng(2)
    xy, chosen = rng.uniform(0, 100, (2100, 2)).round(), rng.random(2100) < share
    xy[:20] = xy[0]
    apart = squareform(pdist(xy[chosen]))
    np.fill_diagonal(apart, np.inf)
    assert measure_nearest_among(xy, chosen) == pytest.approx(apart.min(axis=1))
