"""Where parallel skid trails lie."""

import math

import numpy as np
import pytest

from thinning_planner.core import PlanningError, parallel_trails, trees_within
from thinning_planner.tests.reference import random_stand


@pytest.mark.parametrize("direction", [0, 30, 90, 215])
@pytest.mark.parametrize("offset", [0, 3, -4, 9.5, -9.5, 47])
def test_trails_lie_half_a_spacing_from_the_leftmost_tree_plus_the_offset(direction, offset):
    stand, angle = random_stand(400, side=79), math.radians(direction)
    to_the_right = stand.x * math.cos(angle) - stand.y * math.sin(angle)
    past_a_trail = (to_the_right - to_the_right.min() - 10 - offset) % 20
    on_trail = np.minimum(past_a_trail, 20 - past_a_trail) <= 2
    assert trees_within(stand, parallel_trails(stand, 20, direction, offset), 2).tolist() == on_trail.tolist()


@pytest.mark.parametrize("spacing", [-5, 0, 1e-4])
def test_a_spacing_that_gives_endless_trails_is_refused(spacing):
    with pytest.raises(PlanningError, match="too many skid trails"):
        parallel_trails(random_stand(20), spacing, 0)
