import numpy as np
import pytest

from thinning_planner.core import Compartment, Method, Prescription, Rules, Stand, plan, plan_area, sample_stand
from thinning_planner.core.survey.undergrowth import find_undergrowth_threshold
from thinning_planner.tests.stands import row

CANOPY = sample_stand(300)
THIN = np.arange(400) < 100
STAND = Stand(
    np.append(CANOPY.x[:100] + 0.5, CANOPY.x),
    np.append(CANOPY.y[:100], CANOPY.y),
    np.append(np.linspace(0.01, 0.05, 100), CANOPY.diameter),
    outline=CANOPY.boundary.buffer(1),
)


@pytest.mark.parametrize("method", [Method.EVEN, Method.CROP_TREES])
def test_undergrowth_stays_and_the_rest_is_marked_as_if_it_were_not_there(method):
    wanted, rules = Prescription(method=method, min_diameter=0.06), Rules(trail=THIN)
    alone = plan(Stand(CANOPY.x, CANOPY.y, CANOPY.diameter, outline=STAND.outline), wanted)
    marking, cutting_area = (
        plan(STAND, wanted, rules=rules),
        plan_area(STAND, [Compartment("", STAND.outline, wanted)], rules=rules),
    )
    for found in (marking, cutting_area):
        assert found.keep.tolist() == [True] * 100 + alone.keep.tolist()
        assert set(found.reason[THIN]) == {"undergrowth"}
        assert found.frees[~THIN].tolist() == np.where(alone.frees < 0, -1, alone.frees + 100).tolist()
        assert found.feasible
    assert marking.after == cutting_area.figures[2] == alone.after


def test_a_stem_exactly_at_the_threshold_is_a_tree():
    marking = plan(Stand([0, 9], [0, 0], [0.07, 0.0699]), Prescription(1, min_diameter=7 / 100))
    assert marking.reason.tolist() == ["chosen", "undergrowth"]


def test_a_threshold_is_offered_only_for_a_layer_of_saplings():
    assert 5 < find_undergrowth_threshold(STAND) <= 100 * CANOPY.diameter.min()
    assert find_undergrowth_threshold(CANOPY) == 0
    assert find_undergrowth_threshold(Stand(CANOPY.x, CANOPY.y, CANOPY.diameter / 4)) == 0


def test_the_thickest_hundred_per_hectare():
    marking = plan(CANOPY, Prescription(0.5, thinning_type=2))
    count = round(100 * CANOPY.hectares)
    for figures, trees in ((marking.before, np.ones(300, bool)), (marking.after, marking.keep)):
        assert figures.dominant_diameter == pytest.approx(
            np.sqrt(np.mean(np.sort(CANOPY.diameter[trees])[-count:] ** 2))
        )
    assert marking.cut.dominant_stems + marking.after.dominant_stems == marking.before.dominant_stems == count


def test_a_lower_storey_stays_except_on_a_trail():
    trees = np.arange(8)
    marking = plan(row(8), Prescription(1, 0), rules=Rules(lower_storey=trees < 4, trail=trees < 2))
    assert marking.reason[:4].tolist() == ["trail", "trail", "undergrowth", "undergrowth"]
    assert marking.keep.tolist() == [False, False, *[True] * 6]


def test_no_crop_tree_is_sought_where_every_tree_is_set_aside():
    assert plan(row(3), Prescription(method=3, min_diameter=0.5)).keep.all()
