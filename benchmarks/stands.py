"""Stands to measure on: simulated ones of each awkward kind, and the real ones in ../shared where that exists."""

from __future__ import annotations

import csv
from pathlib import Path

import numpy as np

from thinning_planner.core import Stand, sample_stand

SHARED = Path(__file__).resolve().parents[2] / "shared"
REAL = ("spruces", "longleaf", "pine_beech_lidar", "douglas_rows", "scbi_25ha")
SIMULATED = ("mixed", "rows", "clumped", "uneven_aged", "bays")


def real_stand(name: str) -> Stand:
    with (SHARED / "stands" / f"{name}.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    x, y, dbh = (np.array([float(row[column]) for row in rows]) for column in ("x", "y", "dbh_cm"))
    return Stand(x, y, dbh / 100, [row["species"] for row in rows])


def simulated_stand(kind: str, seed: int = 1) -> Stand:
    rng = np.random.default_rng(seed)
    if kind == "rows":
        xy = np.mgrid[0:100:2.5, 0:100:2.0].reshape(2, -1).T
        xy = xy[rng.random(len(xy)) > 0.08]
        xy += rng.normal(0, 0.15, xy.shape)
        return Stand(*xy.T, rng.normal(0.17, 0.035, len(xy)).clip(0.05))
    if kind == "clumped":
        clumps = rng.uniform(0, 150, (60, 2))[rng.integers(60, size=1200)] + rng.normal(0, 5, (1200, 2))
        xy = np.vstack([clumps, rng.uniform(0, 150, (400, 2))])
        xy = xy[((xy > 0) & (xy < 150)).all(axis=1)]
        return Stand(*xy.T, 0.22 * rng.lognormal(0, 0.35, len(xy)))
    if kind == "uneven_aged":
        return Stand(*rng.uniform(0, 120, (2, 2000)), 0.04 + rng.exponential(0.11, 2000))
    stand = sample_stand(2000 if kind == "bays" else 1000, seed)
    if kind == "bays":
        hole = np.hypot(stand.x - 60, stand.y - 80) < 28
        bay = (np.abs(stand.x - 150) < 22) & (stand.y > 60)
        return Stand(*stand.xy[~hole & ~bay].T, stand.diameter[~hole & ~bay])
    return stand


def stand_named(name: str) -> Stand:
    """A real stand, a simulated kind, or a number of trees of the simulated mixed stand."""
    if name.isdigit():
        return sample_stand(int(name))
    return real_stand(name) if name in REAL else simulated_stand(name)
