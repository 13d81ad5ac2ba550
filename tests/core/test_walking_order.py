"""The order in which the trees to cut are visited."""

import itertools
import math

import numpy as np
import pytest

from thinning_planner.core.basics.monitor import Monitor
from thinning_planner.core.fieldwork.walking_order import order_walk_by_stand
from thinning_planner.tests.reference import random_stand


def length(xy):
    return sum(math.dist(a, b) for a, b in zip(xy, xy[1:]))


def walked(xy, stand=None):
    order = order_walk_by_stand(xy, np.zeros(len(xy), int) if stand is None else stand, Monitor())
    assert sorted(order) == list(range(len(xy)))
    return order


@pytest.mark.parametrize("trees", [0, 1, 2, 3, 4, 30])
def test_a_line_is_walked_from_end_to_end(trees):
    xy = np.random.default_rng(0).permutation(trees)[:, None] * [3.0, 4.0]
    assert length(xy[walked(xy)]) == pytest.approx(5 * max(trees - 1, 0))


@pytest.mark.parametrize("seed", range(30))
def test_no_stretch_of_a_short_walk_is_better_walked_backward(seed):
    xy = random_stand(9, seed).xy
    path = xy[walked(xy)].tolist()
    others = [path[:i] + path[i:j][::-1] + path[j:] for i, j in itertools.combinations(range(10), 2)]
    assert length(path) <= min(map(length, others)) + 1e-6


def test_a_long_walk_is_near_the_shortest():
    """The shortest tour of n random points on an area A tends to 0.7124 √(nA) (Beardwood–Halton–Hammersley)."""
    xy = random_stand(1000, side=100).xy
    assert length(xy[walked(xy)]) < 1.2 * 0.7124 * math.sqrt(1000 * 100**2)


@pytest.mark.parametrize("seed", range(4))
def test_each_stand_is_finished_and_the_next_entered_at_its_near_end(seed):
    places = np.random.default_rng(seed).permutation(20)
    xy, stand = places[:, None] * [3.0, 4.0], np.array([2, 0, 3, 1])[places // 5]
    order = walked(xy, stand)
    assert (places[order] // 5).tolist() in (sorted(places // 5), sorted(places // 5, reverse=True))
    assert length(xy[order[5:]]) == pytest.approx(5 * 14)
