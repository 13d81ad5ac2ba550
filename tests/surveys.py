"""Simulated surveys, laid out as inventories and laser-scanning programs write them."""

import csv

import numpy as np

from thinning_planner.tests.gis import column, import_survey, mark

TREES = 60
_rng = np.random.default_rng(5)
ROW = np.arange(TREES)
X, Y = ((axis * 4.0 + _rng.uniform(0.5, 3.5, TREES)).round(2) for axis in (ROW % 8, ROW // 8))
DBH = _rng.uniform(14, 40, TREES).round(1)
HEIGHT = (8 + 0.5 * DBH + _rng.normal(0, 1, TREES)).round(1)
DEAD = ROW % 5 == 2
_bearing = np.arctan2(X - 16, Y - 16) % (2 * np.pi)
SOURCES = {
    "no": ROW + 1,
    "x": X,
    "y": Y,
    "d": DBH,
    "h": HEIGHT,
    "east": X + 500_000,
    "north": Y + 5_500_000,
    "x_ft": X / 0.3048,
    "y_ft": Y / 0.3048,
    "h_ft": HEIGHT / 0.3048,
    "mm": DBH * 10,
    "m": DBH / 100,
    "radius": DBH / 200,
    "inch": DBH / 2.54,
    "girth": DBH * np.pi,
    "earlier": DBH - _rng.uniform(0.5, 3, TREES),
    "crown": DBH / 6,
    "base": HEIGHT / 2,
    "count": _rng.permutation(4000)[:TREES] + 200,
    "grade": _rng.integers(1, 4, TREES),
    "species": np.array(["PISY", "PIAB", "BEPE"])[ROW % 3],
    "one": np.ones(TREES, int),
    "quadrat": (X // 16 * 100 + Y // 16 + 101).astype(int),
    "x_within": X % 16,
    "y_within": Y % 16,
    "degrees": np.degrees(_bearing),
    "gon": _bearing * 200 / np.pi,
    "reach": np.hypot(X - 16, Y - 16),
}
PLAIN = "tree=no|x=x|y=y|dbh=d"


def laid_out(layout=PLAIN, **further):
    """Columns from "name=source|name=source". A further column replaces one of its name."""
    columns = {name: SOURCES[source] for name, source in (part.split("=") for part in layout.split("|"))}
    return {name: np.broadcast_to(values, TREES) for name, values in {**columns, **further}.items()}


def stacked(*tables):
    return {name: np.concatenate([table[name] for table in tables]) for name in tables[0]}


def rows_of(table, rows):
    return {name: values[rows] for name, values in table.items()}


def written(folder, table, encoding="utf-8"):
    path = folder / "survey.csv"
    with path.open("w", encoding=encoding, newline="") as file:
        cells = [values.round(5) if values.dtype == float else values for values in table.values()]
        csv.writer(file, delimiter=";").writerows([list(table), *zip(*cells)])
    return path


def marked(folder, table, encoding="utf-8", **parameters):
    imported = import_survey(written(folder, table, encoding))
    run = mark(imported.layer, EFFORT=1, MIN_SPACING=0.5, **parameters)
    assert run.layer.featureCount() == len(next(iter(table.values())))
    return run


def planned(run):
    """The diameters in cm of the living trees that were planned."""
    rows = zip(column(run.layer, "dbh_cm"), run.status, column(run.layer, "reason"))
    return [size for size, status, reason in rows if status != "skipped" and reason != "dead"]
