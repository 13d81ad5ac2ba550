"""Every floor outranks δ, whatever the targets, the method and the marking that a plan starts from."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.distance import pdist

from thinning_planner.benchmarks.stands import SHARED
from thinning_planner.core import Basis, Guide, Method, Prescription, Rules, Stand, ThinningType, plan
from thinning_planner.tests.reference import needs_shared


def random_case(seed):
    """A tiny stand with some mix of targets. Also returns each floor, as what the trees count for and the least sum."""
    rng = np.random.default_rng(seed)
    count = int(rng.choice([rng.integers(4, 15), rng.integers(15, 45)]))
    side, diameter = rng.uniform(2, 4) * math.sqrt(count), rng.lognormal(-1.6, rng.uniform(0.1, 0.7), count)
    species, hectares = rng.choice(["pine", "oak", "ash"][: rng.integers(1, 4)], count), (side + 2) ** 2 / 10_000
    stand = Stand(*rng.uniform(0, side, (2, count)), diameter, species, plot_area=hectares, volume=12 * diameter**2.5)
    area, stems, shares = math.pi / 4 * diameter**2, np.ones(count), rng.uniform(0.4, 0.8) + rng.uniform(-0.15, 0.15, 6)
    amounts = [area, stand.volume, area, stems, area, stems]
    floors = [(each, share * each.sum()) for each, share in zip(amounts, shares)]
    guide = Guide.of_rows([("pine", age, floors[4][1] / hectares, floors[5][1] / hectares) for age in (20, 80)])
    kinds = [
        (Prescription(shares[0]), floors[:1]),
        (Prescription(shares[1], basis=Basis.VOLUME), floors[1:2]),
        (Prescription(target_basal_area=floors[2][1] / hectares), floors[2:3]),
        (Prescription(target_stems=floors[3][1] / hectares), floors[3:4]),
        (Prescription(guide=guide), floors[4:]),
    ]
    asked = [kinds[kind] for kind in rng.permutation(5)[: rng.integers(1, 4)]]
    wanted = replace(
        asked[0][0],
        other_targets=[each for each, _ in asked[1:]],
        cut_at_most=len(asked) == 1 or rng.random() < 0.5,
        age=40,
        main_species="pine",
        min_spacing=rng.choice([0, 1.5, 2.5, 4]),
        tolerance=rng.choice([0, 0.02, 0.05]),
        method=[Method.EVEN, Method.CROP_TREES][rng.integers(2)],
        thinning_type=list(ThinningType)[rng.integers(3)],
        crop_trees_per_ha=rng.choice([100, 400]),
    )
    ruled = rng.random((2, count)) < rng.choice([0, 0.1, 0.25])
    start = [{}, {"previous": rng.random(count) < 0.6}, {"previous": rng.random(count) < 0.5, "mend_only": True}, None]
    how = {"rules": Rules(always_keep=ruled[0] & ~ruled[1], always_cut=ruled[1])}
    start = start[rng.integers(4)]
    if start is None:
        start = {"previous": plan(stand, replace(wanted, min_spacing=wanted.min_spacing * 0.9), **how)}
    return stand, wanted, {**how, **start}, [floor for _, own in asked for floor in own]


def test_no_floor_is_cut_through_but_by_the_rules_and_close_pairs_are_told():
    for seed in [*range(12), 54, 63, 80]:
        stand, wanted, how, floors = random_case(seed)
        marking, rules = plan(stand, wanted, **how), how["rules"]
        for amounts, least in floors:
            assert amounts[marking.keep].sum() >= min(least, amounts[~rules.always_cut].sum()) - 1e-6, seed
        pairs = [(pdist(stand.xy[trees]) < wanted.min_spacing).sum() for trees in (marking.keep, rules.always_keep)]
        if pairs[0] > pairs[1] and not marking.target.is_reached:
            assert not marking.feasible, seed
            assert "too_close" in [notice.kind for notice in marking.notices], seed


@needs_shared
@pytest.mark.parametrize("method", [Method.EVEN, Method.CROP_TREES])
def test_a_real_stand_keeps_both_floors_where_the_spacing_could_hold_with_either(method):
    x, y, diameter = np.loadtxt(SHARED / "stands/excerpts/two_floors.csv", delimiter=",", skiprows=1).T
    stand, stems = Stand(x, y, diameter / 100, plot_area=0.072), Prescription(target_stems=500)
    marking = plan(stand, Prescription(min_spacing=2.5, method=method, target_basal_area=32, other_targets=[stems]))
    assert marking.keep.sum() >= 36
    assert stand.basal_area[marking.keep].sum() >= 32 * 0.072
    assert marking.notices[0].kind == "too_close"


def test_the_crop_tree_of_a_tiny_stand_leaves_room_for_the_minor_species():
    for seed in (28, 34, 66):
        rng = np.random.default_rng(seed)
        count = rng.integers(6, 13)
        side = 3.5 * math.sqrt(count)
        xy, diameter = rng.uniform(0, side, (2, count)), rng.lognormal(-1.6, 0.35, count)
        species = rng.choice(list("abc"), count, p=[0.6, 0.25, 0.15])
        stand = Stand(*xy, diameter, species, plot_area=(side + 2) ** 2 / 10_000)
        marking = plan(stand, Prescription(method=Method.CROP_TREES))
        assert marking.feasible
        assert marking.crop.any()
        for name in set(species):
            area = diameter**2 * (species == name)
            assert area[marking.keep].sum() >= marking.kept_share / 2 * area.sum(), seed
