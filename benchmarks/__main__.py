"""Prints the tables of docs/benchmarks.md. Name some sections to run only those."""

import sys

from . import (
    canopy,
    findings,
    first_marking,
    growth,
    harm,
    in_qgis,
    limits,
    overcut,
    people,
    quality,
    speed,
    steadiness,
    timber,
    trail_network,
    trails,
    tuning,
    unseen,
)
from .stands import SHARED

_NEED_SHARED = [
    quality.methods,
    quality.max_div,
    quality.evenness,
    quality.strength,
    people.people,
    harm.minor_species,
    findings.findings,
    first_marking.first_marking,
    quality.strict_model,
    steadiness.steadiness,
    timber.timber,
    canopy.tops,
    unseen.unseen,
    overcut.overcut,
    trails.trails,
    trail_network.trail_network,
    growth.growth,
]
_SECTIONS = [
    *_NEED_SHARED,
    harm.belts,
    quality.crossover,
    speed.sizes,
    speed.steps,
    speed.extremes,
    speed.many_stands,
    trails.trail_speed,
    trail_network.trail_network_speed,
    growth.growth_speed,
    in_qgis.in_qgis,
    canopy.large_rasters,
    limits.limits,
    limits.field_maps,
]
_ON_REQUEST = [tuning.tune_even_stand, tuning.tune_crop_trees]

if __name__ == "__main__":
    by_name = {section.__name__: section for section in _SECTIONS + _ON_REQUEST}
    for name in sys.argv[1:] or [section.__name__ for section in _SECTIONS]:
        if name not in by_name:
            raise SystemExit(f"No section is called {name}. Choose among: {', '.join(by_name)}.")
        if by_name[name] in _NEED_SHARED + _ON_REQUEST and not SHARED.is_dir():
            print(f"\nSkipped {name}: the real stands and the referee in ../shared are absent.")
        else:
            by_name[name]()
