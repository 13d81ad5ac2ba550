import sys

import pytest
from qgis.core import QgsSettings
from qgis.PyQt import sip
from qgis.PyQt.QtWidgets import QFileDialog, QMessageBox

from thinning_planner.layers.live.attachments import store_with_project
from thinning_planner.layers.options.corrections import GROUP
from thinning_planner.layers.options.order_options import ORDER_GROUP
from thinning_planner.tests.desktop import Desktop
from thinning_planner.tests.gis import tree_layer
from thinning_planner.tests.trip import TREES, Trip


@pytest.fixture
def sets_article_values():
    return True


@pytest.fixture
def desktop(qgis_app, project, language, monkeypatch, sets_article_values):
    escaped = []  # from a slot, which in QGIS would show the user a traceback
    monkeypatch.setattr(sys, "excepthook", lambda _, error, __: escaped.append(error))
    QgsSettings().remove(GROUP)
    QgsSettings().remove(ORDER_GROUP)
    desktop = Desktop(sets_article_values)
    yield desktop
    desktop.plugin.unload()
    project.clear()
    sip.delete(desktop.window)
    if escaped:
        raise escaped[0]


@pytest.fixture
def choose_file(monkeypatch):
    """Answers the next file dialog, and agrees to replace the file."""

    def answer(path):
        for dialog in ("getOpenFileName", "getSaveFileName"):
            monkeypatch.setattr(QFileDialog, dialog, lambda *_: (str(path), ""))
        monkeypatch.setattr(QMessageBox, "question", lambda *_: QMessageBox.StandardButton.Yes)
        return path

    return answer


@pytest.fixture
def unmarked(desktop, tmp_path, monkeypatch):
    return Trip(desktop, tmp_path, monkeypatch)


@pytest.fixture
def trip(desktop, unmarked):
    desktop.mark(store_with_project(tree_layer(TREES)))
    return unmarked
