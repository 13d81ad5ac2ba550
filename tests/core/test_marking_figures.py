"""The before, cut and after figures of a stand and of a cutting area."""

import math

import numpy as np
import pytest
from shapely.geometry import box

from thinning_planner.core import Compartment, Prescription, Rules, plan, plan_area
from thinning_planner.tests import reference
from thinning_planner.tests.reference import random_stand

GROUND = box(0, 0, 40, 50)
TREES = random_stand(40, side=40, species=["pine", "birch", "oak"]).of_trees(slice(None), GROUND)
KEEP = np.arange(40) % 3 > 0
PINS = Rules(pinned_keep=KEEP, pinned_cut=~KEEP)


def assert_describes(figures, chosen, ground):
    trees, hectares = np.flatnonzero(chosen), ground.area / 10_000
    areas = {i: math.pi * (TREES.diameter[i] / 2) ** 2 for i in trees}
    nearest = [min(reference.distance(TREES, i, j) for j in trees if j != i) for i in trees]
    stems, total, mean = len(trees), sum(areas.values()), sum(nearest) / len(nearest)
    donnelly = 0.5 * math.sqrt(ground.area / stems) + (0.0514 + 0.0412 / math.sqrt(stems)) * ground.length / stems
    expected = {
        "stems": stems,
        "basal_area": total,
        "stems_per_ha": stems / hectares,
        "basal_area_per_ha": total / hectares,
        "quadratic_mean_diameter": math.sqrt(sum(TREES.diameter[i] ** 2 for i in trees) / stems),
        "least_spacing": min(nearest),
        "mean_spacing": mean,
        "clark_evans": mean / donnelly,
    }
    assert {name: getattr(figures, name) for name in expected} == pytest.approx(expected)
    by_species = {name: [areas[i] for i in trees if TREES.species[i] == name] for name in set(TREES.species[trees])}
    assert list(figures.species) == sorted(by_species, key=lambda name: -sum(by_species[name]))
    for name, own in by_species.items():
        part = figures.species[name]
        assert (part.stems, part.basal_area, part.share) == pytest.approx((len(own), sum(own), sum(own) / total))


def test_the_figures_of_a_stand_follow_the_formulas():
    marking = plan(TREES, rules=PINS)
    for figures, chosen in zip((marking.before, marking.cut, marking.after), (KEEP | ~KEEP, ~KEEP, KEEP)):
        assert_describes(figures, chosen, GROUND)


@pytest.mark.parametrize("stands", [1, 2])
def test_the_figures_of_a_cutting_area_cover_its_planned_stands(stands):
    area = plan_area(TREES, [Compartment(str(i), box(15 * i, 0, 15 * i + 15, 50)) for i in range(stands)], rules=PINS)
    inside = TREES.x < 15 * stands
    assert area.planned.tolist() == inside.tolist()
    for figures, chosen in zip(area.figures, (inside, inside & ~KEEP, inside & KEEP)):
        assert_describes(figures, chosen, box(0, 0, 15 * stands, 50))
    assert area.kept_share == pytest.approx(reference.share(TREES, inside & KEEP) / reference.share(TREES, inside))


def test_too_few_trees_have_no_spacing_and_none_have_no_diameter():
    marking = plan(TREES.of_trees([0], GROUND), Prescription(1, 2, 0))
    assert (marking.after.least_spacing, marking.after.mean_spacing, marking.after.clark_evans) == (None, None, None)
    assert marking.after.quadratic_mean_diameter == pytest.approx(TREES.diameter[0])
    assert (marking.cut.stems_per_ha, marking.cut.quadratic_mean_diameter, marking.cut.species) == (0, None, {})
