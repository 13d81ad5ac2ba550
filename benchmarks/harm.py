"""What a marking does to minor species, and to the ground behind a protected belt."""

from __future__ import annotations

import csv
from dataclasses import replace

import numpy as np
from scipy.spatial import cKDTree

from thinning_planner.core import Method, MinorSpecies, Prescription, Rules, SpeciesWish, Stand, plan
from thinning_planner.core.basics.monitor import Monitor
from thinning_planner.core.geometry.neighbours import build_shortfall_matrix, make_sparsity_pattern
from thinning_planner.core.solvers.packing.greedy import pack_with_swaps

from .measure import print_row, start_table
from .stands import SHARED, real_stand

_BEHIND = 5.0  # metres
# The stand's width and length in metres, and each point's distance from the protected ground.
BELTS = {
    "15 m along a 50 m wide stand": (50, 200, lambda x, y: x - 15),
    "15 m along a 150 m wide stand": (150, 200, lambda x, y: x - 15),
    "10 m through the middle": (100, 200, lambda x, y: np.abs(x - 50) - 5),
    "round patches of 24 m": (120, 180, lambda x, y: np.hypot(x % 60 - 30, y % 60 - 30) - 12),
}


def species_parts(stand: Stand, keep: np.ndarray) -> np.ndarray:
    """The share of its basal area that each species keeps, over the stand's."""
    code, area = stand.species_codes[1], stand.basal_area
    return np.bincount(code, area * keep) / np.bincount(code, area) / (area[keep].sum() / area.sum())


def _chablais() -> Stand:
    with (SHARED / "trees" / "chablais.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    x, y, dbh = (np.array([float(row[column]) for row in rows]) for column in ("x", "y", "dbh_cm"))
    return Stand(x, y, dbh / 100, [row["species"] for row in rows])


def spruce_under_birch() -> Stand:
    rng = np.random.default_rng(0)
    diameter = np.repeat([0.10, 0.23], [600, 350]) * rng.lognormal(0, 0.15, 950)
    return Stand(*rng.uniform(0, 70, (2, 950)), diameter, ["spruce"] * 600 + ["birch"] * 350)


def minor_species() -> None:
    columns = "minor species", "lost", "under half", "least part", "share", "close pairs"
    start_table("Minor species", "stand", *columns)
    favour = {"spruce": SpeciesWish.FAVOUR}
    cases = {
        "chablais": (_chablais(), Prescription()),
        "chablais, crop trees": (_chablais(), Prescription(method=Method.CROP_TREES)),
        "scbi_25ha": (real_stand("scbi_25ha"), Prescription()),
        **{
            f"favoured spruce under birch (simulated), δ = {spacing} m": (
                spruce_under_birch(),
                Prescription(0.75, spacing, species=favour),
            )
            for spacing in (1, 1.5, 2)
        },
    }
    for name, (stand, wanted) in cases.items():
        for minor in MinorSpecies:
            marking = plan(stand, replace(wanted, minor_species=minor))
            parts = species_parts(stand, marking.keep)
            figures = (parts == 0).sum(), (parts < 0.5).sum(), parts.min(), marking.kept_share
            print_row(name, minor.name, *figures, marking.check.close_pairs)


def _fullest(stand: Stand, zone: np.ndarray, spacing: float) -> np.ndarray:
    """Nearly the most basal area that can stay outside the zone."""
    keep = cKDTree(stand.xy[zone]).query(stand.xy)[0] >= spacing
    close, area = (
        make_sparsity_pattern(build_shortfall_matrix(stand.xy[keep], spacing, Monitor())),
        stand.basal_area[keep],
    )
    keep[keep] = pack_with_swaps(close, area, area, Monitor())
    return keep


def loss_behind(belt: str, spacing: float, seeds: range) -> tuple[float, float]:
    """The share of basal area cut just behind the belt over that of the rest, in the plan and where only δ cuts."""
    width, length, distance = BELTS[belt]
    sums = np.zeros((3, 2))
    for seed in seeds:
        rng, count = np.random.default_rng(seed), width * length // 10
        stand = Stand(*rng.uniform(0, (width, length), (count, 2)).T, 0.2 * rng.lognormal(0, 0.25, count))
        away = distance(stand.x, stand.y)
        zone = away <= 0
        keep = plan(stand, Prescription(0.7, spacing), seed, rules=Rules(keep_zone=zone)).keep
        parts = np.array([~zone & (away <= _BEHIND), away > _BEHIND]) * stand.basal_area
        sums += [parts.sum(axis=1), parts @ ~keep, parts @ ~_fullest(stand, zone, spacing)]
    lost, forced = sums[1:] / sums[0]
    return lost[0] / lost[1], forced[0] / forced[1] if spacing else 1.0


def belts() -> None:
    start_table(
        "Loss in the 5 m behind a belt over the rest's (simulated)", "belt", "δ = 0", "δ = 2 m", "where only δ cuts"
    )
    for belt in BELTS:
        print_row(belt, loss_behind(belt, 0, range(6))[0], *loss_behind(belt, 2, range(6)))
