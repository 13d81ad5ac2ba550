"""The simulated stand that a newcomer tries first."""

import numpy as np
import pytest

from thinning_planner.core import sample_stand


def test_the_sample_is_a_mixed_stand_with_17_square_metres_to_a_tree():
    stand = sample_stand(2000)
    assert len(stand) == 2000
    assert np.ptp(stand.x) * np.ptp(stand.y) / 2000 == pytest.approx(17, rel=0.02)
    assert set(stand.species) == {"pine", "spruce", "birch"}
