"""What a Python caller gets for input that would otherwise fell the wrong trees."""

import numpy as np
import pytest

from thinning_planner.core import Compartment, PlanningError, Prescription, Rules, SpeciesWish, Stand, plan, plan_area
from thinning_planner.tests.reference import random_stand
from thinning_planner.tests.stands import row, said

MASKS = ["pinned_keep", "pinned_cut", "always_keep", "keep_zone", "always_cut", "trail", "crop_trees"]
either_planner = pytest.mark.parametrize(
    "planned",
    [plan, lambda stand, wanted, **more: plan_area(stand, [Compartment("", None, wanted)], **more)],
    ids=["plan", "plan_area"],
)


@either_planner
@pytest.mark.parametrize("name", MASKS)
@pytest.mark.parametrize("values", [[0, np.nan, 0], np.array([0, np.nan, 0]), [False, "no", False], [0, [1], 0]])
def test_a_mask_with_an_unclear_value_is_refused(planned, name, values):
    with pytest.raises(PlanningError, match=f"“{name}” has .* at index 1"):
        planned(row(3), Prescription(), rules=Rules(**{name: values}))


def test_ones_zeros_and_none_are_clear():
    marking = plan(row(3), Prescription(0.67), rules=Rules(always_cut=[None, 1.0, 0]))
    assert marking.reason.tolist() == ["chosen", "always_cut", "chosen"]


@either_planner
@pytest.mark.parametrize("quality", [["good", "bad", "good"], [1, 2], 3])
def test_a_bad_quality_is_refused(planned, quality):
    with pytest.raises(PlanningError, match="quality"):
        planned(row(3), Prescription(), rules=Rules(quality=quality))


@either_planner
def test_a_previous_marking_of_other_trees_is_refused(planned):
    for previous in (planned(row(4), Prescription()), "yesterday's"):
        with pytest.raises(PlanningError, match="previous"):
            planned(row(3), Prescription(), previous=previous)


@pytest.mark.parametrize(
    "wrong",
    [{"species": {"oak": "never"}}, {"species": {"oak": 7}}, {"species": ["oak"]}, {"method": 1.5}, {"hold_mix": "no"}],
)
def test_a_bad_wish_is_refused(wrong):
    with pytest.raises(PlanningError):
        Prescription(**wrong)


@either_planner
def test_a_misspelt_species_is_named(planned):
    stand = row(4, species=["oak", "pine"] * 2)
    assert "No tree is of the species oek" in said(planned(stand, Prescription(species={"oek": SpeciesWish.NEVER_CUT})))
    assert "No tree is" not in said(planned(stand, Prescription(species={"Oak": SpeciesWish.NEVER_CUT})))


@either_planner
def test_diameters_in_centimetres_never_clear_a_stand(planned):
    metres = random_stand(60, side=40)
    centimetres = Stand(metres.x, metres.y, 100 * metres.diameter)
    with pytest.raises(PlanningError, match="in metres"):
        planned(centimetres, Prescription(target_basal_area=20))
    assert "Diameters are in metres" in said(planned(centimetres, Prescription()))
