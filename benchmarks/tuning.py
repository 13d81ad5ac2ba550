"""How each tuned constant of the solver moves the figures that it was tuned for. See docs/tuning.md."""

from __future__ import annotations

from functools import partial
from types import ModuleType
from typing import Callable

import numpy as np

from thinning_planner.core.mensuration import competition
from thinning_planner.core.solvers import release
from thinning_planner.core.solvers.even import evenness, steering

from . import people, rivals
from .measure import print_row, start_table
from .stands import REAL, stand_named

_TRIALS_PER_CONSTANT = 4
_SPREAD = 0.15  # of a constant's logarithm between trials


def tune_even_stand() -> None:
    stands = [stand_named(name) for name in REAL[:3]]

    def figures(seed: int) -> dict[str, float]:
        low = people.low_thinning_figures(partial(people.from_below, seed=seed))
        return {**rivals.from_below_figures(stands, seed), **{f"plots: {name}": low[name] for name in low}}

    _print_slopes([evenness, steering], figures)


def tune_crop_trees() -> None:
    _print_slopes([release, competition], people.crown_thinning_figures)


def _print_slopes(modules: list[ModuleType], figures: Callable[[int], dict[str, float]]) -> None:
    """Varies all the constants at once and fits a plane, since one run alone is too noisy to show a slope."""
    constants = [
        (module, name, value)
        for module in modules
        for name, value in vars(module).items()
        if name.startswith("_") and name.isupper() and isinstance(value, float)
    ]
    steps = np.random.default_rng(0).normal(0, _SPREAD, (_TRIALS_PER_CONSTANT * len(constants), len(constants)))
    trials = []
    for seed, step in enumerate(steps):
        for (module, name, value), factor in zip(constants, np.exp(step)):
            setattr(module, name, value * float(factor))
        trials.append(figures(seed))
    for module, name, value in constants:
        setattr(module, name, value)
    design = np.column_stack([np.ones(len(steps)), steps / np.log(1.5)])
    level, *slopes = np.linalg.lstsq(design, [list(trial.values()) for trial in trials], rcond=None)[0]
    start_table("Change of each figure when a constant grows by half", "constant", "value", *trials[0])
    print_row("as they stand", "", *level)
    for (_, name, value), slope in zip(constants, slopes):
        print_row(name, f"{value:g}", *slope)
