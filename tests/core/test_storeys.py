"""A lower storey and a young part are told from each other, and from ordinary stands. The trees are simulated."""

import numpy as np
import pytest

from thinning_planner.core import Stand
from thinning_planner.core.geometry.outline import mask_covered_points
from thinning_planner.core.mensuration.storeys import find_lower_storey
from thinning_planner.core.mensuration.young_part import find_young_part


def found(stand):
    return find_lower_storey(stand, stand.alive), find_young_part(stand)


@pytest.mark.parametrize("seed", range(3))
def test_spruce_under_birch_is_a_storey_and_beside_it_a_young_part(seed):
    rng, spruce = np.random.default_rng(seed), np.arange(950) < 600
    x, y = rng.uniform(0, 70, (2, 950))
    diameter, species = np.where(spruce, 0.1, 0.23) * rng.lognormal(0, 0.15, 950), np.where(spruce, "spruce", "birch")
    storey, part = found(Stand(x, y, diameter, species))
    assert (storey.species, storey.trees.tolist(), part) == (["spruce"], spruce.tolist(), None)
    beside = Stand(x, y / 2 + 35 * spruce, diameter, species)
    storey, part = found(beside)
    assert storey is None
    assert (part.trees == spruce).mean() > 0.93
    young, old = part.divide(beside)
    assert (young.area + old.area) / 10_000 == pytest.approx(beside.hectares, rel=0.002)
    assert (mask_covered_points(young, beside.xy) | mask_covered_points(old, beside.xy)).all()


@pytest.mark.parametrize("spread", [0, 0.15, 0.3, 0.6])
@pytest.mark.parametrize("step", [0.001, 0.02, 0.04])
def test_one_storey_is_quiet_whatever_its_classes(spread, step):
    for seed in range(3):
        rng = np.random.default_rng(seed)
        diameter = np.maximum(np.round(0.16 * rng.lognormal(0, spread, 800) / step), 1) * step
        assert found(Stand(*rng.uniform(0, 80, (2, 800)), diameter, rng.choice(["a", "b"], 800))) == (None, None)


def test_thin_trees_as_tall_as_the_rest_are_no_storey():
    rng, thin = np.random.default_rng(0), np.arange(300) < 150
    diameter, height = np.where(thin, 0.13, 0.26) * rng.uniform(0.9, 1.1, 300), rng.uniform(18, 22, 300)
    assert found(Stand(*rng.uniform(0, 45, (2, 300)), diameter, height=height)) == (None, None)


def test_a_young_stand_with_a_few_old_trees_is_no_storey():
    rng = np.random.default_rng(0)
    diameter = np.where(np.arange(1500) < 30, 0.45, 0.1) * rng.uniform(0.8, 1.2, 1500)
    assert found(Stand(*rng.uniform(0, 100, (2, 1500)), diameter)) == (None, None)
