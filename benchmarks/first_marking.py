"""The marking with which the panel starts, on every real stem map."""

from __future__ import annotations

import csv
import time
from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np

from thinning_planner.core import Marking, Stand, first_prescription, plan, sample_stand

from .measure import print_row, start_table
from .stands import SHARED

_FILES = {
    "Stands": ["stands/*.csv"],
    "Plots under rasters": ["canopy/*_stems.csv"],
    "Remeasured plots, each census": ["growth/*_*.csv"],
    "British plots": ["markings/britain.csv"],
    "Plots with heights": ["trees/pine_plots.csv", "trees/chablais.csv"],
}


def first_marking() -> None:
    columns = "maps", "feasible", "δ, m", "stems cut, %", "most of the thickest fifth, %", "over a tenth", "findings"
    start_table("The first marking", "stem maps", *columns)
    for label, patterns in _FILES.items():
        markings = [plan(stand, first_prescription(stand)) for stand in _read_stem_maps(patterns)]
        spacings = [each.prescription.min_spacing for each in markings]
        stems = [100 * each.cut.stems / each.before.stems for each in markings]
        thick = np.array([_measure_thickest_cut(each) for each in markings])
        fired = Counter(finding.kind for each in markings for finding in each.findings)
        print_row(
            label,
            len(markings),
            sum(each.feasible for each in markings),
            f"{min(spacings):g}–{max(spacings):g}",
            f"{min(stems):.0f}–{max(stems):.0f}",
            f"{100 * thick.max():.0f}",
            int((thick > 0.1).sum()),
            ", ".join(f"`{kind}` {count}" for kind, count in fired.most_common()) or "–",
        )
    stand, start = sample_stand(100_000), time.process_time()
    first_prescription(stand)
    print(f"\nThe choice takes {time.process_time() - start:.2f} s of processor time at 100,000 trees.")


def _measure_thickest_cut(marking: Marking) -> float:
    """The share that is cut of the thickest fifth of the trees above the undergrowth."""
    diameter = marking.stand.diameter
    thick = diameter > np.quantile(diameter[diameter >= marking.prescription.min_diameter], 0.8)
    return float((~marking.keep[thick]).mean())


def _read_stem_maps(patterns: list[str]) -> Iterator[Stand]:
    """A stand for each plot and census, or for each course, in these files."""
    for path in sorted(path for pattern in patterns for path in SHARED.glob(pattern)):
        maps = defaultdict(list)
        with path.open(encoding="utf-8") as file:
            for row in csv.DictReader(file):
                if float(row["dbh_cm"] or 0) > 0 and row.get("exercise", "low") == "low":
                    maps[row.get("plot"), row.get("year"), row.get("course")].append(row)
        for rows in maps.values():
            x, y, dbh = (np.array([float(row[column]) for row in rows]) for column in ("x", "y", "dbh_cm"))
            living = [row.get("appearance") not in ("3", "4") for row in rows]
            yield Stand(x, y, dbh / 100, [row["species"] for row in rows], living=living)
