import numpy as np
import pytest

from thinning_planner.core import PlanningError
from thinning_planner.core.fieldwork.map_sheets import lay_out_sheets
from thinning_planner.tests.reference import random_stand

FRAMES = [(190, 238), (277, 151)]


@pytest.mark.parametrize(("trees", "stretch"), [(1, 1), (40, 1), (40, 9), (3000, 1), (3000, 9)])
def test_every_tree_is_on_a_sheet_and_the_sheets_fit_the_frame(trees, stretch):
    xy = random_stand(trees).xy * (stretch, 1)
    frame, sheets = lay_out_sheets(xy, xy[::2], FRAMES)
    assert ((sheets[:, None, :2] < xy) & (xy < sheets[:, None, 2:])).all(axis=2).any(axis=0).all()
    assert np.ptp((sheets[:, 2:] - sheets[:, :2]) / frame) == pytest.approx(0)
    assert (len(sheets) == 1) == (trees < 100)


def test_too_many_numbers_are_refused():
    xy = random_stand(60_000).xy
    with pytest.raises(PlanningError, match="Plan fewer stands"):
        lay_out_sheets(xy, xy, FRAMES)
