"""How even the markings are, and which trees they spare."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

import numpy as np

from thinning_planner.core import Effort, Method, Prescription, Stand, ThinningType, plan
from thinning_planner.core.basics.monitor import Monitor
from thinning_planner.core.mensuration.stand_targets import Target
from thinning_planner.core.solvers.even.evenness import build_even_energy
from thinning_planner.core.solvers.even.genetic import Work, evolve_population
from thinning_planner.core.solvers.even.solver import EvenStand
from thinning_planner.core.solvers.problem_builder import build_problem

from . import rivals
from .measure import in_new_process, peak_megabytes, print_row, start_table, timed
from .stands import REAL, SHARED, SIMULATED, stand_named

_SEEDS = range(5)
_PICTURES = Path(__file__).resolve().parents[1] / "build"
_BEST_KNOWN = {"spruces": 121_795, "longleaf": 8_871_074, "pine_beech_lidar": 3_171_936}
_SCORES = {
    "share": "share",
    "close_pairs": "close pairs",
    "thickest_cut": "thickest fifth cut",
    "thinnest_kept": "thinnest quarter kept",
    "clark_evans": "Clark–Evans",
    "patchiness": "patchiness",
    "gap_m": "gap, m",
    "centre_share": "centre share",
    "qmd_ratio": "QMD ratio",
}


def run_method(method: str, name: str) -> tuple[np.ndarray, float, float]:
    stand = stand_named(name)
    return *timed(lambda: rivals.METHODS[method](stand)), peak_megabytes()


def methods() -> None:
    for name in ("pine_beech_lidar", "mixed"):
        runs = {method: in_new_process(run_method, method, name) for method in rivals.METHODS}
        _print_runs(f"Methods on {name}", stand_named(name), runs)
    stand = stand_named("mixed")
    maps = {method: (stand, run[0]) for method, run in runs.items() if "even stand," not in method}
    _draw("methods", maps, {"crop trees": plan(stand, rivals.CROP_TREES).crop})


def max_div() -> None:
    name, method = "pine_beech_lidar", "even stand, strength 0"
    stand, ours = stand_named(name), in_new_process(run_method, method, name)
    _print_runs(f"max-div on {name}", stand, {method: ours, "max-div": rivals.max_div(stand, int(ours[0].sum()))})


def _print_runs(title: str, stand: Stand, runs: dict[str, tuple[np.ndarray, float, float]]) -> None:
    start_table(title, "method", *_SCORES.values(), "s", "MB")
    for method, (keep, seconds, peak) in runs.items():
        scored = rivals.score(stand, keep)
        print_row(method, *(scored[figure] for figure in _SCORES), f"{seconds:.2f}", round(peak))


def evenness() -> None:
    columns = "thickest fifth cut", "thinnest quarter kept", "Clark–Evans", "patchiness", "gap", "gap with nothing cut"
    start_table("Even stand over the closest-pair rule", "stand", *columns, "QMD: below", "neutral", "above")
    rows, maps = {}, {}
    for name in (*REAL, *SIMULATED):
        stand = stand_named(name)
        by_type = {kind: plan(stand, Prescription(thinning_type=kind)) for kind in ThinningType}
        growth = [each.after.quadratic_mean_diameter / each.before.quadratic_mean_diameter for each in by_type.values()]
        uncut, by_rule = (rivals.score(stand, keep) for keep in (np.ones(len(stand), bool), rivals.closest_pair(stand)))
        rows[name] = [*_from_below([stand]), uncut["gap_m"] / by_rule["gap_m"], *growth]
        print_row(name + " (simulated)" * (name in SIMULATED), *rows[name])
        maps[name] = stand, by_type[Prescription().thinning_type].keep
    print_row("mean of the first three", *np.mean([rows[name] for name in REAL[:3]], axis=0))
    _draw("stands", {name: maps[name] for name in SIMULATED}, {})


def strength() -> None:
    stands = [stand_named(name) for name in REAL[:3]]
    columns = "thickest fifth cut", "thinnest quarter kept", "Clark–Evans", "patchiness", "gap"
    start_table("Size before evenness", "strength", *columns)
    for value in (0, 0.35, 0.7, 1):
        print_row(f"{value:g}", *_from_below(stands, type_strength=value))
    by_rule = [rivals.score(stand, rivals.closest_pair(stand)) for stand in stands]
    sizes = np.mean([[scored["thickest_cut"], scored["thinnest_kept"]] for scored in by_rule], axis=0)
    print_row("closest-pair rule", *sizes, 1.0, 1.0, 1.0)


def _from_below(stands: list[Stand], **wishes: object) -> np.ndarray:
    seeds = _SEEDS[: 1 if max(map(len, stands)) > 10_000 else None]
    return np.mean([list(rivals.from_below_figures(stands, seed, **wishes).values()) for seed in seeds], axis=0)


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
    problem, rng = build_problem(Target(stand, Prescription()), EvenStand(), Monitor())[0], np.random.default_rng(seed)
    energy, work = (
        build_even_energy(problem, problem.band.target, Monitor()),
        Work.from_effort(Effort.NORMAL, len(stand)),
    )
    evolved, budget = timed(lambda: evolve_population(energy, work, rng, Monitor()))
    restarts = []
    while budget > 0:
        founders, seconds = timed(lambda: evolve_population(energy, replace(work, generations=0), rng, Monitor()))
        restarts.append(founders.members)
        budget -= seconds
    members = np.hstack([evolved.members[:, :1], *restarts])
    cost = energy.unpriced(members) + energy.excess(members) @ evolved.prices
    return len(cost) - 1, cost[1:].min() - cost[0]


def _draw(name: str, maps: dict[str, tuple[Stand, np.ndarray]], crop_trees: dict[str, np.ndarray]) -> None:
    from matplotlib.figure import Figure

    figure = Figure((12, 6.8), dpi=90, layout="constrained")
    for place, (title, (stand, keep)) in enumerate(maps.items(), 1):
        axes = figure.add_subplot(2, 3, place, title=title, aspect="equal", xticks=[], yticks=[])
        size = 14_000 * stand.basal_area / stand.basal_area.sum()
        axes.scatter(*stand.xy[~keep].T, size[~keep] / 2, "#f0b9a0", "^", linewidths=0)
        axes.scatter(*stand.xy[keep].T, size[keep], "#00573d", linewidths=0)
        if (crop := crop_trees.get(title)) is not None:
            axes.scatter(*stand.xy[crop].T, size[crop], "#ffd60a", edgecolors="#3d3000", linewidths=0.5)
    _PICTURES.mkdir(exist_ok=True)
    figure.savefig(_PICTURES / f"{name}.png")
    print(f"\nMaps: build/{name}.png")
