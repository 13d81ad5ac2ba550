import numpy as np
import pytest

from thinning_planner.core import Compartment, PlanningError, Prescription, Stand, plan, plan_area
from thinning_planner.tests.reference import random_stand


def test_a_plot_is_marked_as_it_would_be_alone():
    plots, wanted = [random_stand(60, 1), random_stand(35, 2)], Prescription(min_spacing=1.5)
    x, y, diameter = (np.concatenate([getattr(plot, name) for plot in plots]) for name in ("x", "y", "diameter"))
    trees = Stand(x, y, diameter, plot=["a"] * 60 + ["b"] * 35)
    alone = [plan(Stand(plot.x, plot.y, plot.diameter), wanted).keep for plot in plots]
    area = plan_area(trees, [Compartment("", None, wanted)])
    assert [part.name for part in area.parts] == ["a", "b"]
    assert area.keep.tolist() == np.concatenate(alone).tolist()
    with pytest.raises(PlanningError, match="plan_area"):
        plan(trees, wanted)


@pytest.mark.parametrize("cut_dead", [False, True])
def test_dead_trees_count_in_no_target_and_force_no_neighbour_out(cut_dead):
    live, wanted = random_stand(50, 3), Prescription(min_spacing=1.5, cut_dead=cut_dead)
    living = np.arange(100) < 50
    stand = Stand(np.r_[live.x, live.x + 0.1], np.tile(live.y, 2), np.r_[live.diameter, [0.6] * 50], living=living)
    marking, alone = plan(stand, wanted), plan(Stand(live.x, live.y, live.diameter), wanted)
    assert marking.keep[living].tolist() == alone.keep.tolist()
    assert marking.kept_share == pytest.approx(alone.kept_share)
    assert set(marking.keep[~living]) == {not cut_dead}
    assert set(marking.reason[~living]) == {"dead"}
