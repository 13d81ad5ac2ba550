import numpy as np
import pytest

from thinning_planner.core.survey.height_field import find_height_fields
from thinning_planner.core.text.columns import Columns


@pytest.mark.parametrize(
    ("name", "lowest", "believed"),
    [
        ("height_m", 8, True),
        ("Tree height", 8, True),
        ("Высота дерева, м", 8, True),
        ("Высота точки", 8, False),
        ("height_m", 300, False),
    ],
)
def test_a_sure_name_is_believed_though_neighbours_are_alike(name, lowest, believed):
    rng = np.random.default_rng(1)
    xy = rng.uniform(0, 90, (200, 2))
    heights = lowest + 9 * (xy[:, 0] // 30) + rng.uniform(0, 1, 200)
    found = find_height_fields(Columns.of({name: heights.tolist()}), xy, np.ones(200, bool))
    assert found == [name] * believed
