"""The markings beside those of people who marked the same real plots, and beside Johann's rule."""

from __future__ import annotations

import functools
from typing import Any, Callable

import numpy as np
from scipy.spatial import cKDTree

from thinning_planner.core import Method, Prescription, Stand, check_marking, plan

from . import rivals
from .measure import print_row, start_table

_LOW_SPACING = 1.0  # metres: these young plots are too dense for the default


@functools.cache
def exercises(kind: str) -> list[Any]:
    return [exercise for exercise in rivals.shared_tool("markers").exercises() if exercise.kind == kind]


def low_thinning_figures(mark: Callable[[Any], np.ndarray]) -> dict[str, float]:
    """Means over the low thinnings. `mark` gives the keep flags for an exercise."""
    rows = []
    for place, exercise in enumerate(exercises("low")):
        keep = mark(exercise)
        ours = _low_scores(exercise, keep)
        rows.append([exercise.agreement(~keep), ours[0], *(ours / _peoples_scores(place))[1:]])
    names = "agreement", "thickest fifth cut", "Clark–Evans ÷ people's", "patchiness ÷ people's"
    return dict(zip(names, np.mean(rows, axis=0).tolist()))


def from_below(exercise: Any, seed: int = 0, **wishes: object) -> np.ndarray:
    wanted = Prescription(exercise.keep_share, _LOW_SPACING, **wishes)
    return plan(Stand(*exercise.xy.T, exercise.dbh / 100), wanted, seed).keep


def crown_thinning_figures(seed: int = 0, heights: bool = False, johann: bool = False) -> dict[str, float]:
    """Means over the crown thinnings, at the median person's number of crop trees and share."""
    markers, frames, rows = rivals.shared_tool("markers"), {each.name: each for each in exercises("frame")}, []
    for exercise in exercises("crown"):
        frame, xy, dbh = frames[exercise.name], exercise.xy, exercise.dbh
        stand = Stand(*xy.T, dbh / 100, height=exercise.height if heights else None)
        density = round(np.median(frame.chosen.sum(axis=1))) / stand.hectares
        wanted = Prescription(exercise.keep_share, 0, method=Method.CROP_TREES, crop_trees_per_ha=density)
        marking = plan(stand, wanted, seed)
        by_rule = markers.johann_rule(xy, dbh, exercise.height, marking.crop, exercise.keep_share)
        keep = by_rule if johann else marking.keep
        ours, rules = (markers.relief(xy, dbh, flags, marking.crop) for flags in (keep, by_rule))
        reliefs = ours.mean(), np.quantile(ours, 0.1), rules.mean(), np.quantile(rules, 0.1)
        rows.append([frame.agreement(marking.crop), exercise.agreement(~keep), *reliefs])
    on_crop, on_cut, mean, tenth, rules_mean, rules_tenth = np.mean(rows, axis=0).tolist()
    return {
        "agreement on crop trees": on_crop,
        "on the cut": on_cut,
        "mean relief": mean,
        "least-freed tenth": tenth,
        "mean ÷ Johann's": mean / rules_mean,
        "tenth ÷ Johann's": tenth / rules_tenth,
    }


def people() -> None:
    def rule(exercise: Any) -> np.ndarray:
        return rivals.referee().closest_pair_rule(exercise.xy, exercise.dbh, exercise.keep_share, False)

    low = {
        "from below": _over_seeds(lambda seed: low_thinning_figures(functools.partial(from_below, seed=seed))),
        "from below, strength 0": low_thinning_figures(functools.partial(from_below, type_strength=0)),
        "closest-pair rule": low_thinning_figures(rule),
    }
    thickest = float(np.mean([_peoples_scores(place)[0] for place in range(len(exercises("low")))]))
    _print("Low thinning", low, ("another person", _among_people("low"), thickest, 1.0, 1.0))
    crown = {
        "crop trees": _over_seeds(crown_thinning_figures),
        "crop trees, with heights": _over_seeds(functools.partial(crown_thinning_figures, heights=True)),
        "Johann's rule, same crop trees": crown_thinning_figures(johann=True),
    }
    _print("Crown thinning", crown, ("another person", _among_people("frame"), _among_people("crown"), *"––––"))
    start_table("Taking up a person's marking", "markings", "pass", "agreement", "changed", "fewest", "afresh", "hold")
    print_row(*taking_up_figures())


def taking_up_figures() -> list[float]:
    """Checks every low thinning at the median person's share. The counts of trees are means over those that fail."""
    agreements, rows = [], []
    for exercise in exercises("low"):
        stand, wanted = Stand(*exercise.xy.T, exercise.dbh / 100), Prescription(exercise.keep_share, _LOW_SPACING)
        fresh = plan(stand, wanted).keep
        for keep in ~exercise.chosen:
            found = check_marking(stand, keep, wanted)
            agreements.append(found.agreement)
            if not found.feasible:
                mended = plan(stand, wanted, previous=keep, mend_only=True)
                fewest = _fewest_changes(stand, keep, wanted)
                rows.append([(mended.keep != keep).sum(), fewest, (fresh != keep).sum(), mended.feasible])
    return [len(agreements), len(agreements) - len(rows), float(np.mean(agreements)), *np.mean(rows, axis=0).tolist()]


def _fewest_changes(stand: Stand, keep: np.ndarray, wanted: Prescription) -> int:
    """By an integer programme that cares nothing for which trees go."""
    from scipy.optimize import Bounds, LinearConstraint, milp

    pairs = cKDTree(stand.xy).query_pairs(wanted.min_spacing - 1e-6, output_type="ndarray")
    limits = [
        LinearConstraint(stand.basal_area / stand.basal_area.sum(), *wanted.band),
        *[LinearConstraint(np.eye(len(keep))[pairs].sum(axis=1), 0, 1)] * bool(len(pairs)),
    ]
    best = milp(np.where(keep, -1, 1), constraints=limits, integrality=np.ones(len(keep)), bounds=Bounds(0, 1))
    return round(best.fun + keep.sum())


def _over_seeds(figures: Callable[[int], dict[str, float]]) -> dict[str, float]:
    runs = [figures(seed) for seed in range(5)]
    return {name: float(np.mean([run[name] for run in runs])) for name in runs[0]}


def _print(title: str, rows: dict[str, dict[str, float]], of_people: tuple[object, ...]) -> None:
    start_table(title, "marked by", *next(iter(rows.values())))
    for name, figures in rows.items():
        print_row(name, *figures.values())
    print_row(*of_people)


def _among_people(kind: str) -> float:
    return float(np.mean([exercise.among_people for exercise in exercises(kind)]))


def _low_scores(exercise: Any, keep: np.ndarray) -> np.ndarray:
    scored = rivals.referee().score(exercise.xy, exercise.dbh, keep, _LOW_SPACING)
    return np.array([scored[name] for name in ("thickest_cut", "clark_evans", "patchiness")])


@functools.cache
def _peoples_scores(place: int) -> np.ndarray:
    exercise = exercises("low")[place]
    return np.mean([_low_scores(exercise, ~cut) for cut in exercise.chosen], axis=0) + 1e-12
