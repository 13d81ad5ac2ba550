import math

import numpy as np
import pytest
from shapely.geometry import box

from thinning_planner.core import Stand, plan
from thinning_planner.core.mensuration.figures import measure_trees
from thinning_planner.tests.reference import random_stand


def test_figures_of_a_grid_follow_the_formulas():
    x, y = np.mgrid[0:10, 0:10].reshape(2, -1) * 5 + 2.5
    stand = Stand(x, y, np.tile([0.2, 0.4], 50), np.tile(["birch", "pine"], 50), box(0, 0, 50, 50))
    figures = measure_trees(stand, np.ones(100, bool))
    assert (figures.stems, figures.stems_per_ha, figures.least_spacing, figures.mean_spacing) == (100, 400, 5, 5)
    assert figures.basal_area == pytest.approx(50 * math.pi * (0.1**2 + 0.2**2))
    assert figures.basal_area_per_ha == pytest.approx(4 * figures.basal_area)
    assert figures.quadratic_mean_diameter == pytest.approx(math.sqrt(0.1))
    assert figures.clark_evans == pytest.approx(5 / (2.5 + (0.0514 + 0.00412) * 2))
    assert {name: part.share for name, part in figures.species.items()} == pytest.approx({"pine": 0.8, "birch": 0.2})


def test_cut_and_after_add_up_to_before():
    marking = plan(random_stand(200))
    assert marking.cut.stems + marking.after.stems == marking.before.stems == 200
    assert marking.cut.basal_area_per_ha + marking.after.basal_area_per_ha == pytest.approx(
        marking.before.basal_area_per_ha
    )
