"""Which trees no boom can reach."""

import numpy as np
import pytest
from shapely.geometry import LineString, Point

from thinning_planner.core.trails.clearance import mask_beyond_reach
from thinning_planner.tests.reference import random_stand


@pytest.mark.parametrize("reach", [3, 10])
def test_reach_is_measured_to_the_nearest_point_of_any_line(reach):
    stand = random_stand(400)
    lines = [np.array([[5.0, -10], [20, 60]]), np.array([[50.0, 10], [55, 30], [48, 50], [70, 70]])]
    expected = [min(LineString(line).distance(Point(xy)) for line in lines) > reach for xy in stand.xy]
    assert mask_beyond_reach(stand, lines, reach).tolist() == expected


def test_with_no_trail_no_tree_is_in_reach():
    assert mask_beyond_reach(random_stand(5), [], 10).all()
