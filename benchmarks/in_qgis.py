"""Time through QGIS, from the dialog, with how long the window ever stands still."""

from __future__ import annotations

import os
import statistics
import tempfile
import time
from pathlib import Path
from typing import Any, Callable

from .measure import in_new_process, peak_megabytes, print_row, start_table, timed

held: list[Any] = []  # to the end of the process, as QGIS objects must outlive their users


def start_qgis_with(trees: int, folder: str, driver: str = "GPKG") -> str:
    """Returns the path of a file of simulated trees."""
    from qgis.core import QgsApplication, QgsVectorFileWriter

    held.append(QgsApplication([], True, folder))
    QgsApplication.initQgis()
    from thinning_planner.layers.reading.sample_layer import build_sample_layer

    path, options = os.path.join(folder, f"trees.{driver.lower()}"), QgsVectorFileWriter.SaveVectorOptions()
    options.driverName, options.layerOptions = driver, ["GEOMETRY=AS_XY"] * (driver == "CSV")
    sample = build_sample_layer(trees)
    QgsVectorFileWriter.writeAsVectorFormatV3(sample, path, sample.transformContext(), options)
    return path


def desktop_with(trees: int, folder: str) -> Any:
    path = start_qgis_with(trees, folder)
    from qgis.core import QgsVectorLayer

    from thinning_planner.tests.desktop import Desktop

    held.append(Desktop())
    return held[-1], QgsVectorLayer(path, "trees", "ogr")


def _file_to_file(driver: str, cut_list: str, folder: str) -> float:
    path = start_qgis_with(100_000, folder, driver)
    from thinning_planner import classFactory
    from thinning_planner.tests.gis import mark

    held.append(classFactory(None))
    held[-1].initProcessing()
    lists = {"CUT_LIST": Path(folder, cut_list)} if cut_list else {}
    return timed(lambda: mark(path, OUTPUT=Path(folder, "marked.gpkg"), **lists))[1]


def with_longest_pause(work: Callable[[], object]) -> tuple[float, float]:
    from qgis.PyQt.QtCore import QTimer

    beats = [time.perf_counter()]
    heart = QTimer(interval=10, timeout=lambda: beats.append(time.perf_counter()))
    heart.start()
    work()
    beats.append(time.perf_counter())
    return beats[-1] - beats[0], max(later - earlier for earlier, later in zip(beats, beats[1:]))


def _large_run(folder: str) -> list[tuple[str, float, float]]:
    desktop, layer = desktop_with(100_000, folder)
    from qgis.PyQt.QtWidgets import QFileDialog

    def export(action: Any, name: str) -> None:
        QFileDialog.getSaveFileName = lambda *_: (str(Path(folder, name)), "")
        action.trigger()
        desktop.settle()

    steps = {
        "read a GeoPackage": lambda: desktop.add(layer),
        "mark and show": desktop.mark,
        "save the marking as a GeoPackage": lambda: export(desktop.panel.exports.marking, "marking.gpkg"),
        "write the cut list as a shapefile": lambda: export(desktop.panel.exports.cut_list, "cut.shp"),
    }
    return [(name, *with_longest_pause(step), peak_megabytes()) for name, step in steps.items()]


def _cancel_delays(folder: str) -> list[float]:
    desktop, layer = desktop_with(100_000, folder)
    from qgis.core import QgsApplication

    from thinning_planner.tests.desktop import wait_until

    desktop.add(layer)
    delays = []
    for seconds in (0.3, 0.6, 1, 1.5, 2, 2.5):
        desktop.press(desktop.panel.run_button)
        moment = time.monotonic() + seconds
        wait_until(lambda moment=moment: time.monotonic() > moment)
        desktop.panel.cancel()
        delays.append(timed(lambda: wait_until(lambda: not QgsApplication.taskManager().countActiveTasks()))[1])
    return delays


def _preview_delays(trees: int, folder: str) -> tuple[list[float], list[float]]:
    desktop, layer = desktop_with(trees, folder)
    desktop.mark(layer)
    # None comes twice, as an earlier marking is not planned again.
    steps = [("KEEP_SHARE", percent) for percent in (59, 58, 57, 56)]
    steps += [("MIN_SPACING", metres) for metres in (2.1, 2.2, 2.3, 2.4)]
    jumps = [("KEEP_SHARE", 65), ("KEEP_SHARE", 50), ("MIN_SPACING", 1.5), ("MIN_SPACING", 3.0)]
    delays = [timed(lambda move=move: desktop.set(*move))[1] for move in steps + jumps]
    return delays[: len(steps)], delays[len(steps) :]


def in_new_qgis(function: Callable[..., Any], *arguments: object) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        return in_new_process(function, *arguments, folder)


def in_qgis() -> None:
    start_table("100,000 trees from the dialog", "step", "s", "longest pause of the window, s", "MB")
    for step, seconds, pause, peak in in_new_qgis(_large_run):
        print_row(step, f"{seconds:.1f}", f"{pause:.2f}", round(peak))
    print(f"\nCancel stops the work within {max(in_new_qgis(_cancel_delays)):.2f} s.")
    start_table("Preview delay", "trees", "median step, s", "longest step, s", "median jump, s")
    for trees in (1000, 10_000, 100_000):
        steps, jumps = in_new_qgis(_preview_delays, trees)
        print_row(
            trees, *(f"{delay:.2f}" for delay in (statistics.median(steps), max(steps), statistics.median(jumps)))
        )
    start_table("100,000 trees from file to file", "input", "marking alone, s", "with a cut list, s")
    for driver in ("GPKG", "CSV"):
        print_row(driver, *(f"{in_new_qgis(_file_to_file, driver, name):.1f}" for name in ("", "cut.gpkg")))
