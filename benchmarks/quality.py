"""How even the markings are."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

import numpy as np

from thinning_planner.core import Effort, Method, Prescription, Stand, ThinningType, plan
from thinning_planner.core.basics.monitor import Monitor
from thinning_planner.core.solvers.even.evenness import even_energy
from thinning_planner.core.solvers.even.genetic import Work, evolve
from thinning_planner.core.solvers.problem_builder import build_problem

from . import rivals
from .measure import in_new_process, peak_megabytes, print_row, start_table, timed
from .stands import REAL, SHARED, SIMULATED, stand_named

_SEEDS = range(5)
_PICTURES = Path(__file__).resolve().parents[1] / "build"
_BEST_KNOWN = {"spruces": 121_795, "longleaf": 8_871_074, "pine_beech_lidar": 3_171_936}


def run_method(method: str, name: str) -> tuple[np.ndarray, float, float]:
    stand = stand_named(name)
    return *timed(lambda: rivals.METHODS[method](stand)), peak_megabytes()


def methods() -> None:
    columns = "share", "close pairs", "Clark–Evans", "patchiness", "gap, m", "centre share", "QMD ratio", "s", "MB"
    for name in ("pine_beech_lidar", "mixed"):
        start_table(f"Methods on {name}", "method", *columns)
        stand, runs = stand_named(name), {method: in_new_process(run_method, method, name) for method in rivals.METHODS}
        runs["max-div"] = rivals.max_div(stand, int(runs["even stand"][0].sum()))
        for method, (keep, seconds, peak) in runs.items():
            print_row(method, *list(rivals.score(stand, keep).values())[1:], f"{seconds:.2f}", round(peak))
    _draw("methods", {method: (stand, run[0]) for method, run in runs.items() if "even stand," not in method})


def evenness() -> None:
    ratios = "Clark–Evans", "patchiness", "gap", "gap with nothing cut"
    start_table("Even stand over the closest-pair rule", "stand", *ratios, "QMD: below", "neutral", "above")
    rows, maps = {}, {}
    for name in (*REAL, *SIMULATED):
        stand = stand_named(name)
        keeps = [plan(stand, seed=seed).keep for seed in _SEEDS[: 1 if len(stand) > 10_000 else None]]
        by_type = [plan(stand, Prescription(thinning_type=kind)) for kind in ThinningType]
        growth = [marking.after.quadratic_mean_diameter / marking.before.quadratic_mean_diameter for marking in by_type]
        uncut, by_rule = (rivals.score(stand, keep) for keep in (np.ones(len(stand), bool), rivals.closest_pair(stand)))
        ours = np.mean([rivals.ratios_to_rule(stand, keep) for keep in keeps], axis=0)
        rows[name] = [*ours, uncut["gap_m"] / by_rule["gap_m"], *growth]
        print_row(name + " (simulated)" * (name in SIMULATED), *rows[name])
        maps[name] = stand, keeps[0]
    print_row("mean of the first three", *np.mean([rows[name] for name in REAL[:3]], axis=0))
    _draw("stands", {name: maps[name] for name in SIMULATED})


def strict_model() -> None:
    start_table("The article's strict model", "stand", "objective over the best known", "s")
    for name, best in _BEST_KNOWN.items():
        stand = stand_named(name)
        marking, seconds = timed(lambda stand=stand: plan(stand, Prescription(method=Method.ARTICLE_STRICT)))
        print_row(name, f"{marking.objective / best:.4f}", f"{seconds:.1f}")


def crossover() -> None:
    start_table("Generations against restarts", "stand", "restarts", "seeds won by generations", "lead per 1,000 trees")
    for name in (*REAL[:3] * SHARED.is_dir(), "mixed", "rows", "10000"):
        stand = stand_named(name)
        restarts, leads = np.array([_race(stand, seed) for seed in _SEEDS]).T
        print_row(
            name,
            round(restarts.mean()),
            f"{(leads > 0).sum()} of {len(leads)}",
            f"{leads.mean() / len(stand) * 1000:.1f}",
        )


def _race(stand: Stand, seed: int) -> tuple[int, float]:
    """How many restarts fit in the time of the generations, and by how much energy the best of them loses."""
    problem, rng = build_problem(stand, Prescription(), Monitor())[0], np.random.default_rng(seed)
    energy, work = even_energy(problem, problem.band.target, Monitor()), Work.for_effort(Effort.NORMAL, len(stand))
    evolved, budget = timed(lambda: evolve(energy, work, rng, Monitor()))
    restarts = []
    while budget > 0:
        founders, seconds = timed(lambda: evolve(energy, replace(work, generations=0), rng, Monitor()))
        restarts.append(founders.members)
        budget -= seconds
    members = np.hstack([evolved.members[:, :1], *restarts])
    cost = energy.unpriced(members) + energy.excess(members) @ evolved.prices
    return len(cost) - 1, cost[1:].min() - cost[0]


def _draw(name: str, maps: dict[str, tuple[Stand, np.ndarray]]) -> None:
    from matplotlib.figure import Figure

    figure = Figure((12, 6.8), dpi=90, layout="constrained")
    for place, (title, (stand, keep)) in enumerate(maps.items(), 1):
        axes = figure.add_subplot(2, 3, place, title=title, aspect="equal", xticks=[], yticks=[])
        size = 14_000 * stand.basal_area / stand.basal_area.sum()
        axes.scatter(*stand.xy[~keep].T, size[~keep] / 2, "#f0b9a0", "^", linewidths=0)
        axes.scatter(*stand.xy[keep].T, size[keep], "#00573d", linewidths=0)
    _PICTURES.mkdir(exist_ok=True)
    figure.savefig(_PICTURES / f"{name}.png")
    print(f"\nMaps: build/{name}.png")
