import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from thinning_planner.core import Cancelled, PlanningError, find_tops
from thinning_planner.core.basics.monitor import Monitor
from thinning_planner.core.canopy.finder import find_tops_by_tile
from thinning_planner.core.canopy.grid import Grid
from thinning_planner.tests.crowns import SIDE, TREES, crowns


def listed(tops):
    return list(zip(tops.row.tolist(), tops.column.tolist(), tops.height.tolist()))


def canopy(row_step, column_step):
    y, x = np.meshgrid(*(np.arange(step / 2, SIDE, step) for step in (row_step, column_step)), indexing="ij")
    return crowns(x, y)


@settings(max_examples=40)
@given(
    st.integers(0, 1000),
    st.tuples(*[st.sampled_from([0.12, 0.3, 0.5, 1.0, 2.0])] * 2),
    st.sampled_from([1, 3, 11]),
    st.sampled_from([0, 0.3, 0.95]),
    st.integers(7, 40),
    st.sampled_from([None, None, 6]),
)
def test_tiles_change_no_top(seed, steps, plateau, empty_share, tile, width):
    rng = np.random.default_rng(seed)
    cells = np.kron(rng.choice([0, 6, 20, 20, 119], (70, 70)), np.ones((plateau, plateau)))[:67, :59]
    cells[rng.random(cells.shape) < empty_share] = np.nan
    cells[20:45, 30:] = np.nan
    tiled = find_tops_by_tile(
        lambda rows, columns: cells[rows, columns], Grid(*cells.shape, *steps), 5, Monitor(), tile, width
    )
    assert listed(tiled) == listed(find_tops(cells, steps, crown_width=width)) == sorted(listed(tiled))


@pytest.mark.parametrize("steps", [(0.05, 0.05), (0.3, 0.3), (0.5, 0.5), (1, 1), (2, 2), (0.1, 1)])
def test_each_crown_has_one_top_at_any_cell_size(steps):
    tops = find_tops(canopy(*steps), steps)
    assert len(tops) == len(TREES)
    reach = max(*steps, 0.6)
    for x, y, height in TREES:
        away = np.hypot(tops.column * steps[1] - x, tops.row * steps[0] - y)
        assert away.min() <= reach
        assert tops.height[away.argmin()] == pytest.approx(height, abs=2.2 * reach)


def test_a_flat_crown_has_one_top():
    cells = np.zeros((60, 60))
    cells[10:40, 15:45] = 18
    assert find_tops(cells, 0.5).height.tolist() == [18]


def test_a_taller_top_needs_more_room():
    for height, count in ((10, 2), (60, 1)):
        cells = np.full((30, 30), height - 4.0)
        cells[15, 12], cells[15, 16] = height, height - 1
        tops = find_tops(cells, 0.5, height - 2)
        assert len(tops) == count


def test_the_lowest_tree_is_judged_by_its_own_height():
    every = listed(find_tops(canopy(0.5, 0.5), 0.5))
    limit = sorted(height for *_, height in every)[5]
    assert listed(find_tops(canopy(0.5, 0.5), 0.5, limit)) == [top for top in every if top[2] >= limit]


def test_masked_cells_and_birds_are_no_tops():
    cells = np.ma.masked_array(canopy(0.5, 0.5))
    cells[0, 0], cells[0, 20], cells[0, 40] = 90, 400, math.inf
    cells[0, 0] = np.ma.masked
    assert len(find_tops(cells, 0.5)) == len(TREES)


def test_progress_rises_to_the_end_and_a_search_can_be_cancelled():
    cells, done = np.zeros((600, 600)), []
    assert len(find_tops(cells, 0.5, 0, progress=done.append)) == 0
    assert done == [0, 0.25, 0.5, 0.75, 1]
    with pytest.raises(Cancelled):
        find_tops(cells, 0.5, cancelled=lambda: True)


@pytest.mark.parametrize("arguments", [([1, 2], 0.5), ([[1]], 0), ([[1]], math.nan), ([[1]], 1, -1), ([["a"]], 1)])
def test_bad_arguments_get_a_sentence(arguments):
    with pytest.raises(PlanningError):
        find_tops(*arguments)


@pytest.mark.parametrize("margin", [0, 2, 20])
def test_crowns_that_rise_to_the_edge_of_the_data_are_no_trees(margin):
    cells = canopy(0.5, 0.5)[:, 22:]  # just east of the first column of trees
    tops = find_tops(np.pad(cells, margin, constant_values=np.nan), 0.5)
    assert len(tops) == sum(x > 11 for x, _, _ in TREES) == 12


def test_a_small_hole_beside_a_top_is_no_edge():
    cells = canopy(0.5, 0.5)
    cells[11:14, 15:18] = np.nan
    assert len(find_tops(cells, 0.5)) == len(TREES)
