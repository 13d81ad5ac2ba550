import numpy as np
import pytest
from scipy.spatial.distance import cdist

from thinning_planner.core import Stand, first_prescription, plan, sample_stand


def scatter(count, side, seed=0):
    rng = np.random.default_rng(seed)
    return Stand(*rng.uniform(0, side, (2, count)), rng.uniform(0.12, 0.3, count))


@pytest.mark.parametrize("side", [30, 45, 60])
def test_the_spacing_leaves_most_of_the_cut_to_free_choice(side):
    stand = scatter(300, side)
    first = first_prescription(stand)
    gives_way = (cdist(stand.xy, stand.xy) < first.min_spacing) & (stand.diameter[:, None] < stand.diameter)
    assert 0 < stand.basal_area[gives_way.any(axis=1)].sum() <= stand.basal_area.sum() / 12
    marking = plan(stand, first)
    assert (marking.feasible, marking.findings, first.keep_share) == (True, [], 0.75)


def test_saplings_are_spared_and_neither_they_nor_the_dead_narrow_the_spacing():
    x, y = np.tile(np.mgrid[0:30:3, 0:30:3].reshape(2, -1), 3) + np.repeat([0, 0.1, 0.2], 100)
    diameter = np.concatenate([np.linspace(0.2, 0.4, 100), np.full(100, 0.02), np.full(100, 0.3)])
    stand = Stand(x, y, diameter, living=np.arange(300) < 200)
    first = first_prescription(stand)
    assert first.min_spacing == 2
    assert 0.02 < first.min_diameter < 0.2
    assert first_prescription(stand, min_diameter=0).min_diameter == 0


def test_overlaid_plots_are_no_neighbours_and_the_densest_one_is_feasible():
    x, y = np.tile(np.mgrid[0:15:3, 0:15:3].reshape(2, -1).astype(float), 20)
    diameter, plot = np.tile(np.linspace(0.2, 0.3, 25), 20), np.repeat(np.arange(20), 25)
    assert first_prescription(Stand(x, y, diameter, plot=plot)).min_spacing == 2
    x[:25] /= 3
    assert first_prescription(Stand(x, y, diameter, plot=plot)).min_spacing == 1


@pytest.mark.parametrize("count", [1, 2, 3, 4, 6, 9])
def test_a_tiny_stand_gets_a_target_that_whole_trees_can_meet(count):
    stand = scatter(count, 6)
    assert plan(stand, first_prescription(stand)).feasible


def test_no_living_tree_and_stems_on_one_spot_get_no_spacing():
    for stand in (Stand([], [], []), Stand([0], [0], [0.2], living=[False]), Stand([0] * 50, [0] * 50, [0.2] * 50)):
        assert first_prescription(stand).min_spacing == 0


def test_the_listed_trees_do_not_lose_half_for_the_unseen():
    stand = sample_stand(200)
    assert 3 * (1 - first_prescription(stand.with_unseen(2 * stand.basal_area.sum())).keep_share) < 0.5
