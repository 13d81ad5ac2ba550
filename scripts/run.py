"""With a display, opens QGIS on the sample stand. Without one, marks the sample and says where the files are."""

from __future__ import annotations

import os
import shutil
import sys
from dataclasses import replace

from package import NAME, ROOT, install

FOLDER = ROOT / "build" / "run"
_START_UP = f"""
from qgis import utils
from qgis.core import QgsSettings
from qgis.PyQt.QtCore import QTimer

if "{NAME}" not in utils.plugins:
    utils.loadPlugin("{NAME}")
    utils.startPlugin("{NAME}")
    QgsSettings().setValue("PythonPlugins/{NAME}", True)
QTimer.singleShot(300, utils.iface.mainWindow().showMaximized)
QTimer.singleShot(1000, utils.plugins["{NAME}"].open_sample)
"""


def open_qgis() -> None:
    """In a profile of its own, which leaves the user's QGIS as it is."""
    install(FOLDER / "profiles" / "default")
    script = FOLDER / "start_up.py"
    script.write_text(_START_UP, encoding="utf-8")
    options = ["--profiles-path", str(FOLDER), "--nologo", "--noversioncheck", "--code", str(script)]
    os.execv(shutil.which("qgis") or "qgis", ["qgis", *options])


def mark_sample() -> None:
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    from qgis.core import QgsApplication

    application = QgsApplication([], False, str(FOLDER / "profiles" / "default"))
    application.initQgis()
    _mark_and_write()
    application.exitQgis()


def _mark_and_write() -> None:
    from thinning_planner.core.basics.monitor import Monitor
    from thinning_planner.core.mensuration.tables import format_table
    from thinning_planner.layers.basics.rows import CachedRows, Source
    from thinning_planner.layers.basics.staging import Staging
    from thinning_planner.layers.export.cut_list import write_cut_list
    from thinning_planner.layers.export.geopackage import write_marking
    from thinning_planner.layers.options.settings import Settings
    from thinning_planner.layers.reading.sample_layer import build_sample_layer
    from thinning_planner.layers.report.document import write_report
    from thinning_planner.layers.run.first_marking import FIRST_OPTIONS, choose_first_settings
    from thinning_planner.layers.run.job import Job

    layer = build_sample_layer()
    job = Job(Settings(), {"INPUT": CachedRows(Source.of_layer(layer))})
    first = choose_first_settings(job.survey(Monitor()), job.settings, FIRST_OPTIONS)
    result = replace(job, settings=Settings(first)).mark(Monitor())
    print(layer.name(), *(notice.text for notice in result.survey.notices + result.notices), sep="\n", end="\n\n")
    print(*map(format_table, result.tables), result.hectare_base, "The files:", sep="\n\n")
    with Staging() as staging:
        for name, write in (
            ("marking.gpkg", write_marking),
            ("cut.shp", write_cut_list),
            ("report.html", write_report),
        ):
            write(result, staging.path_for(FOLDER / name, name.partition(".")[0]), Monitor())
            print(" ", FOLDER / name)


if __name__ == "__main__":
    has_display = sys.platform != "linux" or os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    open_qgis() if has_display else mark_sample()
