"""Time and memory of the core, on simulated stands."""

from __future__ import annotations

import resource
from functools import partial

import numpy as np
from shapely.geometry import box

from thinning_planner.core import Compartment, Method, PlanningError, Prescription, Stand, plan, plan_area, sample_stand

from .measure import in_new_process, peak_megabytes, print_row, start_table, timed
from .quality import run_method
from .stands import SHARED

_CAP = 3 * 2**30  # bytes of address space


def sizes() -> None:
    start_table("Speed of plan()", "trees", "s", "MB", "closest-pair rule, s")
    for name in ("1000", "10000", "100000", "1000000", *["scbi_25ha"] * SHARED.is_dir()):
        _, seconds, peak = in_new_process(run_method, "even stand", name)
        rule = f"{in_new_process(run_method, 'closest-pair rule', name)[1]:.2f}" if SHARED.is_dir() else "–"
        print_row(name, f"{seconds:.2f}", round(peak), rule)


def steps() -> None:
    start_table(
        "A slider step in plan()", "trees", "step in Δ, s", "step in δ, s", "in Δ at δ = 4 m, s", "in δ at 4 m, s"
    )
    for trees in (1000, 10_000, 100_000):
        stand, seconds = sample_stand(trees), []
        for spacing in (2, 4)[: 1 if trees > 10_000 else 2]:
            first = plan(stand, Prescription(0.6, spacing))
            for share_step, spacing_step in ((0.01, 0), (0, 0.1)):
                wanted = [Prescription(0.6 + way * share_step, spacing + way * spacing_step) for way in (-1, 1, 2)]
                times = [timed(partial(plan, stand, each, previous=first))[1] for each in wanted]
                seconds.append(f"{np.median(times):.2f}")
        print_row(trees, *seconds, *"–" * (4 - len(seconds)))


def _stacked(stems: int) -> Stand:
    stand = sample_stand(stems + 1000)
    return Stand(*np.where(np.arange(len(stand))[:, None] < stems, stand.xy[0], stand.xy).T, stand.diameter)


_EXTREMES = {
    "1,000 trees, δ = 20 m": lambda: plan(sample_stand(1000), Prescription(0.6, 20)),
    "100,000 trees, δ = 5 m": lambda: plan(sample_stand(100_000), Prescription(0.6, 5)),
    "100,000 trees, δ = 20 m": lambda: plan(sample_stand(100_000), Prescription(0.6, 20)),
    "4,000 trees, δ = 1,000 m": lambda: plan(sample_stand(4000), Prescription(0.6, 1000)),
    "100,000 trees, δ = 1,000 m": lambda: plan(sample_stand(100_000), Prescription(0.6, 1000)),
    "3,000 stems on one spot": lambda: plan(_stacked(3000)),
    "50,000 stems on one spot": lambda: plan(_stacked(50_000)),
    "20,000 trees, article, strict": lambda: plan(sample_stand(20_000), Prescription(method=Method.ARTICLE_STRICT)),
    "20,000 trees, article, genetic": lambda: plan(sample_stand(20_000), Prescription(method=Method.ARTICLE_GENETIC)),
}


def _run_capped(case: str) -> tuple[str, float, float]:
    def outcome() -> str:
        try:
            marking = _EXTREMES[case]()
        except PlanningError:
            return "refused"
        return f"share {marking.kept_share:.3f}, {marking.close_pairs} close pairs"

    resource.setrlimit(resource.RLIMIT_AS, (_CAP, _CAP))
    return *timed(outcome), peak_megabytes()


def extremes() -> None:
    start_table("Extremes, under a 3 GB cap", "case", "outcome", "s", "MB")
    for case in _EXTREMES:
        outcome, seconds, peak = in_new_process(_run_capped, case)
        print_row(case, outcome, f"{seconds:.1f}", round(peak))


def _run_cutting_area(columns: int, rows: int) -> tuple[int, int, float, float]:
    one = sample_stand(2000)
    width, height = one.xy.max(axis=0) + 0.1
    corners = [(column * width, row * height) for column in range(columns) for row in range(rows)]
    tiles = [sample_stand(2000, seed) for seed in range(len(corners))]
    xy = np.vstack([tile.xy.clip(0.01, (width - 0.01, height - 0.01)) + corner for tile, corner in zip(tiles, corners)])
    trees = Stand(*xy.T, np.concatenate([tile.diameter for tile in tiles]))
    stands = [Compartment(f"{x:.0f} {y:.0f}", box(x, y, x + width, y + height)) for x, y in corners]
    del tiles
    cutting_area, seconds = timed(lambda: plan_area(trees, stands))
    return (
        sum(part.marking.feasible for part in cutting_area.parts),
        cutting_area.close_pairs,
        seconds,
        peak_megabytes(),
    )


def many_stands() -> None:
    start_table("Adjoining stands of 2,000 trees", "stands", "feasible", "close pairs, borders included", "s", "MB")
    for columns, rows in ((5, 1), (25, 20)):
        feasible, pairs, seconds, peak = in_new_process(_run_cutting_area, columns, rows)
        print_row(columns * rows, feasible, pairs, f"{seconds:.1f}", round(peak))
