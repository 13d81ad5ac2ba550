"""The errors of estimated heights, volumes and diameters on real trees, and the time that they take."""

from __future__ import annotations

import csv
from functools import partial

import numpy as np

from ..core import Prices, Stand, appraise, estimate_diameters, sample_stand
from ..core.basics.arrays import Array
from ..core.timber.volumes import compute_formula_volume
from .measure import print_row, start_table, timed
from .stands import SHARED


def _trees(name: str) -> dict[str, Array]:
    with (SHARED / "trees" / f"{name}.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    return {
        key: np.array([row[key] if key == "species" else float(row[key] or "nan") for row in rows]) for key in rows[0]
    }


def left_out_heights() -> Array:
    """The error in metres of each measured height, when a random fifth is left out in turn."""
    trees = _trees("pine_plots")
    true = trees["height_m"]
    fold, found = np.random.default_rng(0).integers(5, size=len(true)), np.empty(len(true))
    for left_out in (fold == each for each in range(5)):
        height = np.where(left_out, np.nan, true)
        stand = Stand(trees["x"], trees["y"], trees["dbh_cm"] / 100, height=height, plot=trees["plot"])
        found[left_out] = appraise(stand).stand.height[left_out]
    return (found - true)[np.isfinite(true)]


def formula_errors(name: str) -> dict[str, tuple[int, float, float]]:
    """For each genus of 8 trees or more: their number, and the percent error of the sum and of the median tree."""
    trees = _trees(name)
    found, true = compute_formula_volume(trees["dbh_cm"] / 100, trees["height_m"]), trees["volume_dm3"] / 1000
    genus, errors = np.array([species.split()[0] for species in trees["species"]]), {}
    for each in np.unique(genus):
        own = (genus == each) & np.isfinite(found / true)
        if own.sum() >= 8:
            one = np.median(np.abs(found[own] / true[own] - 1))
            errors[str(each)] = int(own.sum()), 100 * (found[own].sum() / true[own].sum() - 1), 100 * one
    return errors


def one_in_twelve(draws: int) -> tuple[Array, Array]:
    """For each random draw of measured trees: the error of the total basal area and the error shown, in percent."""
    trees, rng, results = _trees("pine_laser_heights"), np.random.default_rng(0), []
    true = trees["dbh_cm"] / 100
    for _ in range(draws):
        measured = np.where(rng.permutation(len(true)) % 12 == 0, true, np.nan)
        found = estimate_diameters(trees["lidar_hmax_m"], measured)
        results.append((np.nansum(found.diameter**2) / (true**2).sum() - 1, found.error))
    off, shown = 100 * np.array(results).T
    return off, shown


def timber() -> None:
    off = left_out_heights()
    start_table("Left-out heights", "trees", "bias, m", "RMSE, m")
    print_row(len(off), off.mean(), np.sqrt(np.mean(off**2)))
    start_table("The volume formula", "data", "species", "trees", "sum, %", "median tree, %")
    for name in ("volumes_russia", "volumes_finland"):
        for genus, (count, total, one) in formula_errors(name).items():
            print_row(name, genus, count, f"{total:+.1f}", f"{one:.0f}")
    off, shown = one_in_twelve(1000)
    start_table("Basal area with one tree in twelve measured", "bias, %", "spread, %", "shown, ±%", "covered")
    print_row(off.mean(), off.std(), shown.mean(), (np.abs(off) <= shown).mean())
    stand, prices = sample_stand(1_000_000), Prices.of_rows([("", 0, None, 1.0)])
    start_table("Heights, volumes and values", "trees", "stands", "seconds")
    for stands in (1, 400):
        groups = np.argsort(np.argsort(stand.x)) * stands // len(stand)
        print_row(len(stand), stands, timed(partial(appraise, stand, prices=prices, groups=groups))[1])
