"""How well the trail network from a landing can be driven, and how long it takes to find."""

from __future__ import annotations

import resource
import runpy
import time

import numpy as np
from scipy import ndimage
from shapely.geometry import Point, box
from shapely.geometry.base import BaseGeometry

from thinning_planner.core import Prescription, Stand, felling_cost
from thinning_planner.core.basics.monitor import Monitor
from thinning_planner.core.trails.layout import lay_trails
from thinning_planner.core.trails.terrain import Terrain
from thinning_planner.core.trails.work_area import TrailPlan, WorkArea

from .measure import print_row, start_table
from .stands import SHARED

_SLOPE = 0.15  # the mean of the simulated hills
_FIGURES = "connected", "too_steep", "served", "parallel", "switchbacks"


def _time_network(
    stand: Stand, area: WorkArea, landing: BaseGeometry, direction: float | None
) -> tuple[list[np.ndarray], float]:
    cost, start = felling_cost(stand, Prescription()), time.process_time()
    route = lay_trails(stand, cost, area, TrailPlan(20, direction, shift=2), [], landing, Monitor())
    return route.lines, time.process_time() - start


def trail_network() -> None:
    score = runpy.run_path(str(SHARED / "tools" / "terrain_referee.py"))["score"]
    columns = (f"{name.replace('_', ' ')}, %" for name in _FIGURES)
    start_table("The network from a landing", "case", "direction", *columns, "m/ha", "detour", "processor, s")
    for name, case in runpy.run_path(str(SHARED / "tools" / "terrain_cases.py"))["cases"]().items():
        heights, transform = case.raster()
        west, cell, _, north, _, _ = transform
        terrain = Terrain(heights[::-1], (west + cell / 2, north - cell * (len(heights) - 0.5)), cell)
        stand = Stand(*case.xy.T, case.dbh_cm / 100, outline=case.stand)
        area = WorkArea([case.stand], case.keep_zone, terrain)
        trees = case.xy[area.mask_workable(case.xy)]
        for direction in (None, 0):
            lines, seconds = _time_network(stand, area, case.landing, direction)
            found = score(lines, heights, transform, np.array(case.landing.coords), trees, case.stand.area / 10_000)
            shares = (100 * float(np.mean(found[key])) for key in _FIGURES)
            label = "found" if direction is None else "north"
            print_row(name, label, *shares, found["m_per_ha"], found["detour"], seconds)


def trail_network_speed() -> None:
    start_table("The network on 100 ha with 60,000 trees (simulated)", "mean slope, %", "km", "processor, s", "peak MB")
    random, ground = np.random.default_rng(0), box(0, 0, 1000, 1000)
    stand = Stand(*random.uniform(0, 1000, (2, 60_000)), random.uniform(0.1, 0.4, 60_000), outline=ground)
    hills = ndimage.gaussian_filter(random.normal(size=(1100, 1100)), 25)
    hills /= np.hypot(*np.gradient(hills)).mean()
    area = WorkArea([ground], terrain=Terrain(_SLOPE * hills, (-50, -50), 1))
    lines, seconds = _time_network(stand, area, Point(500, -2), None)
    length = sum(np.hypot(*np.diff(line, axis=0).T).sum() for line in lines)
    print_row(100 * _SLOPE, length / 1000, seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)
