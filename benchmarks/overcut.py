"""Plans with skid trails on real tree tops, and fells the trails and the marking in the stem maps under them."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from shapely import wkt
from shapely.geometry import Point
from shapely.ops import unary_union

from .in_qgis import held, in_new_qgis
from .measure import print_row, start_table
from .stands import SHARED

_FOLDER = SHARED / "canopy"
_SOURCES = (
    *(f"{plot}_chm.tif" for plot in ("chablais", "lysva01", "lysva05")),
    *(f"lysva{number:02}_tops.csv" for number in (1, 2, 3, 5, 6)),
)
_PLACINGS = ((0, 0), (30, 7), (60, 14), (90, 3), (120, 10), (150, 17))  # direction and offset
_SHIFTS = {"straight": 0, "winding 2 m": 2}
_LOWEST = {"without the low ones": 0.4, "all": 0.0}  # of the height of the tallest tops
_WIDTH, _SAMPLE_TREES = 4, 20


def _run(algorithm: str, **parameters: Any) -> dict[str, Any]:
    import processing

    return dict(processing.run(f"thinning:{algorithm}", parameters))


def _read_tops(source: str, crs: str, outline: Any) -> Any:
    """The x, y and height of the tops within the outline."""
    from qgis.core import QgsCoordinateReferenceSystem, QgsRasterLayer

    if source.endswith(".csv"):
        tops = np.loadtxt(_FOLDER / source, delimiter=",", skiprows=1)
    else:
        raster = QgsRasterLayer(str(_FOLDER / source))
        raster.setCrs(QgsCoordinateReferenceSystem(crs))
        found = _run("findtrees", CANOPY=raster, OUTPUT="memory:")["OUTPUT"]
        tops = np.array([[*top.geometry().asPoint(), top["height_m"]] for top in found.getFeatures()])
    return tops[[outline.contains(Point(top[:2])) for top in tops]]


def _fell(source: str, lowest: float, folder: str) -> Iterator[tuple[str, float, float]]:
    """For each course and placing of the trails, the share really cut and the share shown as cut."""
    from canopy_referee import match, stems_of_tops

    from thinning_planner.tests.gis import column, layer_of

    plot = source.split("_")[0]
    crs = "EPSG:2154" if plot == "chablais" else "EPSG:32640"
    outline = wkt.loads((_FOLDER / f"{plot}_outline.wkt").read_text())
    x, y, dbh_cm, height = np.loadtxt(_FOLDER / f"{plot}_stems.csv", delimiter=",", skiprows=1, usecols=range(4)).T
    stems, basal_area = np.column_stack([x, y, height]), np.pi / 4 * (dbh_cm / 100) ** 2 / (outline.area / 10_000)
    tops = _read_tops(source, crs, outline)
    tops = tops[tops[:, 2] >= lowest * np.quantile(tops[:, 2], 0.95)]
    pairs, own_stem = match(tops, stems), stems_of_tops(tops, stems)
    given = {
        "INPUT": layer_of([Point(top[:2]).wkt for top in tops], {"height_m": tops[:, 2].tolist()}, crs),
        "STANDS": layer_of([outline.wkt], {"name": [plot]}, crs, "Polygon"),
        "ESTIMATE_DIAMETERS": True,
        "GROUND_BASAL_AREA": float(basal_area.sum()),
        "KEEP_SHARE": 0.7,
        "MIN_SPACING": 2,
        "TRAIL_SPACING": 20,
        "TRAIL_WIDTH": _WIDTH,
        "OUTPUT": "memory:",
        "TRAIL_LINES": "memory:",
    }
    for seed, (direction, offset) in enumerate(_PLACINGS):
        top, stem = np.random.default_rng(seed).choice(pairs, _SAMPLE_TREES, replace=False, axis=1)
        sample = Path(folder, f"{source}_{lowest}_{seed}.csv")
        np.savetxt(sample, np.c_[dbh_cm[stem], tops[top, 2]], "%.2f", ",", header="dbh_cm,height_m", comments="")
        placing = {"SAMPLE_TREES": str(sample), "TRAIL_DIRECTION": direction, "TRAIL_OFFSET": offset}
        for course, shift in _SHIFTS.items():
            result = _run("marktrees", **given, **placing, TRAIL_SHIFT=shift)
            lines = unary_union([wkt.loads(line.geometry().asWkt()) for line in result["TRAIL_LINES"].getFeatures()])
            felled = np.array([lines.distance(Point(stem[:2])) for stem in stems]) <= (_WIDTH + dbh_cm / 100) / 2
            marked = own_stem[np.array(column(result["OUTPUT"], "status")) == "cut"]
            felled[marked[marked >= 0]] = True
            yield course, basal_area[felled].sum() / basal_area.sum(), 1 - result["KEPT_SHARE"]


def _fell_all(lowest: float, folder: str) -> list[tuple[str, float, float]]:
    from qgis.core import QgsApplication

    held.append(QgsApplication([], True, folder))
    QgsApplication.initQgis()
    sys.path += [str(SHARED / "tools"), str(Path(QgsApplication.pkgDataPath(), "python", "plugins"))]
    from thinning_planner import classFactory

    held.append(classFactory(None))
    held[-1].initProcessing()
    return [run for source in _SOURCES for run in _fell(source, lowest, folder)]


def overcut() -> None:
    columns = "tops", "trails", "shown as cut", "really cut", "least", "most", "runs over 37%"
    start_table("Cut 30% with trails among tops", *columns)
    for tops, lowest in _LOWEST.items():
        runs = in_new_qgis(_fell_all, lowest)
        for course in _SHIFTS:
            cut, shown = np.array([run[1:] for run in runs if run[0] == course]).T
            shares = (f"{share:.1%}" for share in (shown.mean(), cut.mean(), cut.min(), cut.max()))
            print_row(tops, course, *shares, f"{(cut > 0.37).sum()} of {len(cut)}")
