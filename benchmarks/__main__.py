"""Prints the tables of docs/benchmarks.md. Name some sections to run only those."""

import sys

from . import in_qgis, people, quality, speed, steadiness, timber, tuning
from .stands import SHARED

_NEED_SHARED = [
    quality.methods,
    quality.max_div,
    quality.evenness,
    quality.strength,
    people.people,
    quality.strict_model,
    steadiness.steadiness,
    timber.timber,
]
_SECTIONS = [
    *_NEED_SHARED,
    quality.crossover,
    speed.sizes,
    speed.steps,
    speed.extremes,
    speed.many_stands,
    in_qgis.in_qgis,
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
