"""Time through QGIS, from the dialog, with how long the window ever stands still."""

from __future__ import annotations

import os
import statistics
import tempfile
import time
from pathlib import Path
from typing import Any, Callable

from .measure import in_new_process, peak_megabytes, print_row, start_table, timed

_held: list[Any] = []  # to the end of the process, as QGIS objects must outlive their users


def _desktop_with(trees: int, folder: str) -> Any:
    from qgis.core import QgsApplication, QgsVectorFileWriter, QgsVectorLayer

    _held.append(QgsApplication([], True, folder))
    QgsApplication.initQgis()
    from thinning_planner.layers.reading.sample import sample_layer
    from thinning_planner.tests.desktop import Desktop

    path, options = os.path.join(folder, "trees.gpkg"), QgsVectorFileWriter.SaveVectorOptions()
    sample = sample_layer(trees)
    QgsVectorFileWriter.writeAsVectorFormatV3(sample, path, sample.transformContext(), options)
    _held.append(Desktop())
    return _held[-1], QgsVectorLayer(path, "trees", "ogr")


def _with_longest_pause(work: Callable[[], object]) -> tuple[float, float]:
    from qgis.PyQt.QtCore import QTimer

    beats = [time.perf_counter()]
    heart = QTimer(interval=10, timeout=lambda: beats.append(time.perf_counter()))
    heart.start()
    work()
    beats.append(time.perf_counter())
    return beats[-1] - beats[0], max(later - earlier for earlier, later in zip(beats, beats[1:]))


def _large_run(folder: str) -> list[tuple[str, float, float]]:
    desktop, layer = _desktop_with(100_000, folder)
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
    return [(name, *_with_longest_pause(step), peak_megabytes()) for name, step in steps.items()]


def _cancel_delays(folder: str) -> list[float]:
    desktop, layer = _desktop_with(100_000, folder)
    from qgis.core import QgsApplication

    from thinning_planner.tests.desktop import wait_until

    desktop.add(layer)
    delays = []
    for seconds in (0.3, 1, 2, 3, 4, 5):
        desktop.press(desktop.panel.run_button)
        moment = time.monotonic() + seconds
        wait_until(lambda moment=moment: time.monotonic() > moment)
        desktop.panel.cancel()
        delays.append(timed(lambda: wait_until(lambda: not QgsApplication.taskManager().countActiveTasks()))[1])
    return delays


def _preview_delays(trees: int, folder: str) -> list[float]:
    desktop, layer = _desktop_with(trees, folder)
    desktop.mark(layer)
    # None comes twice, as an earlier marking is not planned again.
    moves = [("KEEP_SHARE", percent) for percent in (65, 55, 50, 59)]
    moves += [("MIN_SPACING", metres) for metres in (1.5, 2.5, 3.0, 2.1)]
    return [timed(lambda move=move: desktop.set(*move))[1] for move in moves]


def _in_new_qgis(function: Callable[..., Any], *arguments: object) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        return in_new_process(function, *arguments, folder)


def in_qgis() -> None:
    start_table("100,000 trees from the dialog", "step", "s", "longest pause of the window, s", "MB")
    for step, seconds, pause, peak in _in_new_qgis(_large_run):
        print_row(step, f"{seconds:.1f}", f"{pause:.2f}", round(peak))
    print(f"\nCancel stops the work within {max(_in_new_qgis(_cancel_delays)):.2f} s.")
    start_table("Preview delay", "trees", "median, s", "longest, s")
    for trees in (1000, 10_000):
        delays = _in_new_qgis(_preview_delays, trees)
        print_row(trees, f"{statistics.median(delays):.2f}", f"{max(delays):.2f}")
