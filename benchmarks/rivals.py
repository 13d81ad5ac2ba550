"""Each method as a function from a stand to its keep flags, and the referee that scores them all."""

from __future__ import annotations

import functools
import importlib.util
import subprocess
import sys
import tempfile
from pathlib import Path
from types import ModuleType
from typing import Callable

import numpy as np

from thinning_planner.core import Effort, Method, Prescription, Stand, plan

from .stands import SHARED

_MAX_DIV_HOME = Path(__file__).resolve().parents[1] / "build" / "max-div"
# A light cut with no least spacing, as the method is meant to be used.
CROP_TREES = Prescription(0.8, 0, method=Method.CROP_TREES, crop_trees_per_ha=80)


@functools.cache
def shared_tool(name: str) -> ModuleType:
    spec = importlib.util.spec_from_file_location(name, SHARED / "tools" / f"{name}.py")
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def referee() -> ModuleType:
    return shared_tool("referee")


def score(stand: Stand, keep: np.ndarray) -> dict[str, float]:
    return referee().score(stand.xy, stand.diameter, keep, Prescription().min_spacing)


def closest_pair(stand: Stand, share: float = Prescription().keep_share) -> np.ndarray:
    return referee().closest_pair_rule(stand.xy, stand.diameter, share, False)


def ratios_to_rule(stand: Stand, keep: np.ndarray) -> list[float]:
    """Clark–Evans, patchiness and gap, each over the rule's at the same basal area."""
    ours = score(stand, keep)
    rule = score(stand, closest_pair(stand, ours["share"]))
    return [ours[figure] / rule[figure] for figure in ("clark_evans", "patchiness", "gap_m")]


def from_below_figures(stands: list[Stand], seed: int = 0, **wishes: object) -> dict[str, float]:
    """Means over the stands of what a thinning from below is judged by."""
    rows = []
    for stand in stands:
        keep = plan(stand, Prescription(**wishes), seed).keep
        scored = score(stand, keep)
        rows.append([scored["thickest_cut"], scored["thinnest_kept"], *ratios_to_rule(stand, keep)])
    names = "thickest fifth cut", "thinnest quarter kept", "Clark–Evans", "patchiness", "gap"
    return dict(zip(names, np.mean(rows, axis=0).tolist()))


def at_random(stand: Stand) -> np.ndarray:
    order, keep = np.random.default_rng(0).permutation(len(stand)), np.zeros(len(stand), bool)
    keep[order] = np.cumsum(stand.basal_area[order]) <= Prescription().keep_share * stand.basal_area.sum()
    return keep


def max_div(stand: Stand, stems: int) -> tuple[np.ndarray, float, float]:
    """Its marking, seconds and peak MB. It needs a newer numpy than QGIS may have, so it gets its own venv."""
    python = _MAX_DIV_HOME / "bin" / "python"
    if not (_MAX_DIV_HOME / "ready").exists():
        subprocess.run([sys.executable, "-m", "venv", _MAX_DIV_HOME], check=True)
        subprocess.run([python, "-m", "pip", "install", "--quiet", "max-div==0.17.0"], check=True)
        (_MAX_DIV_HOME / "ready").touch()
    with tempfile.TemporaryDirectory() as folder:
        exchange = Path(folder) / "stand.npz"
        np.savez(exchange, xy=stand.xy, stems=stems)
        subprocess.run([python, Path(__file__).with_name("run_max_div.py"), exchange], check=True)
        with np.load(exchange) as found:
            return np.isin(np.arange(len(stand)), found["chosen"]), float(found["seconds"]), float(found["peak"])


def _planned(**wishes: object) -> Callable[[Stand], np.ndarray]:
    return lambda stand: plan(stand, Prescription(**wishes)).keep


METHODS = {
    "even stand": _planned(),
    "even stand, quick": _planned(effort=Effort.QUICK),
    "even stand, thorough": _planned(effort=Effort.THOROUGH),
    "even stand, strength 0": _planned(type_strength=0),
    "crop trees": lambda stand: plan(stand, CROP_TREES).keep,
    "article, strict": _planned(method=Method.ARTICLE_STRICT),
    "article, genetic": _planned(method=Method.ARTICLE_GENETIC),
    "closest-pair rule": closest_pair,
    "random": at_random,
}
