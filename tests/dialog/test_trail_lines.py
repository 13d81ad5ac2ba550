"""The trails' centre lines on the map, on the field map and in the Export menu."""

import pytest
from qgis.core import QgsMapRendererSequentialJob, QgsMapSettings
from qgis.PyQt.QtCore import QSize
from qgis.PyQt.QtGui import QColor, qGray

from thinning_planner.core.basics.monitor import Monitor
from thinning_planner.layers.live.attachments import store_with_project
from thinning_planner.layers.report.field_map import make_field_map
from thinning_planner.tests.gis import column, content, opened, tree_layer

TITLE = "Trail centre lines"


def with_trails(desktop, spacing):
    desktop.panel.form.set(TRAIL_SPACING=spacing)
    desktop.settle()
    return desktop.project.mapLayersByName(TITLE)


def test_the_lines_and_their_export_come_and_go_with_the_trails(desktop, tmp_path, choose_file):
    desktop.mark(tree_layer())
    entry = desktop.panel.exports.trail_lines
    assert not entry.isVisible()
    (lines,) = with_trails(desktop, 15.0)
    assert entry.isVisible()
    assert lines.labelsEnabled()
    path = choose_file(tmp_path / "trails.gpx")
    entry.trigger()
    desktop.settle()
    assert column(opened(f"{path}|layername=tracks"), "number") == column(lines, "trail_no") != []
    _, printed = make_field_map(desktop.session.result, desktop.project, "A4", Monitor())
    assert [content(layer) for layer in printed if layer.name() == TITLE] == [content(lines)]
    assert not with_trails(desktop, None)
    assert not entry.isVisible()


def test_the_lines_are_saved_with_the_project(desktop, tmp_path):
    desktop.mark(store_with_project(tree_layer()))
    saved, path = content(with_trails(desktop, 15.0)[0]), str(tmp_path / "plan.qgz")
    assert desktop.project.write(path)
    desktop.project.clear()
    assert desktop.project.read(path)
    desktop.settle()
    (lines,) = desktop.project.mapLayersByName(TITLE)
    assert content(lines) == saved
    assert lines.labelsEnabled()
    assert desktop.panel.exports.trail_lines.isVisible()


@pytest.mark.parametrize(("role", "on_white"), [("trail", 20), ("trail_lines", 100), ("ground", 100)])
def test_trails_and_outlines_show_on_a_dark_raster_as_on_paper(desktop, role, on_white):
    desktop.mark(tree_layer())
    with_trails(desktop, 15.0)
    layer, settings = desktop.session.layers.get(role), QgsMapSettings()
    layer.setLabelsEnabled(False)
    settings.setLayers([layer])
    settings.setExtent(layer.extent())
    settings.setOutputSize(QSize(100, 100))
    for ground, contrast in ((0, 100), (255, on_white)):
        settings.setBackgroundColor(QColor(ground, ground, ground))
        job = QgsMapRendererSequentialJob(settings)
        job.start()
        job.waitForFinished()
        image = job.renderedImage()
        assert max(abs(qGray(image.pixel(x, y)) - ground) for x in range(100) for y in range(100)) > contrast
