"""The landing placed with a click, and trails edited with QGIS's own tools."""

import numpy as np
import pytest
from qgis.core import QgsCoordinateReferenceSystem, QgsFeature, QgsGeometry
from qgis.PyQt.QtCore import QPoint, Qt, QUrl
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QPushButton
from shapely.geometry import LineString, Point

from thinning_planner.layers.live.attachments import store_with_project
from thinning_planner.tests.gis import ORIGIN, column, content, layer_of, points, tree_layer, wkt
from thinning_planner.tests.rasters import terrain_layer


def plan_trails(desktop, trees=None, **settings):
    desktop.add(store_with_project(tree_layer(200) if trees is None else trees))
    desktop.panel.form.set(**(settings or {"TRAIL_SPACING": 15.0}))
    desktop.mark()


def open_edit(desktop):
    desktop.press(desktop.panel.rules.trails.editor)
    return desktop.window.active


def delete_first_line(desktop):
    """Returns the lines that are left."""
    lines = open_edit(desktop)
    lines.deleteFeature(min(lines.allFeatureIds()))
    left = list_shapes(lines)
    assert lines.commitChanges()
    desktop.settle()
    return left


def list_shapes(layer):
    return [feature.geometry().asWkt(6) for feature in layer.getFeatures()]


def list_lines_on_map(desktop):
    layers = desktop.project.layerTreeRoot().checkedLayers()
    return [list_shapes(layer) for layer in layers if layer.geometryType() == desktop.window.active.geometryType()]


def mask_taken(desktop):
    return np.array(column(desktop.session.on_map.layer, "reason")) == "trail"


def test_a_click_places_the_landing_and_another_moves_it(desktop):
    trees, canvas, tool = tree_layer(), desktop.window.canvas, desktop.panel.rules.trails.landing
    desktop.mark(trees)
    canvas.setDestinationCrs(QgsCoordinateReferenceSystem("EPSG:3857"))
    canvas.setExtent(canvas.mapSettings().layerExtentToOutputExtent(trees, trees.extent()))
    desktop.press(tool.switch)
    for pixel in (QPoint(100, 100), QPoint(300, 400)):
        QTest.mouseClick(canvas.viewport(), Qt.MouseButton.LeftButton, pos=pixel)
        desktop.settle()
        (landing,) = desktop.project.mapLayersByName("Landing")
        clicked = canvas.mapSettings().mapToLayerCoordinates(trees, tool.toMapCoordinates(pixel))
        assert points(landing) == [pytest.approx((clicked.x(), clicked.y()), abs=1e-3)]
    assert desktop.widgets["LANDING"].currentLayer() is landing
    assert desktop.widgets["TRAIL_SPACING"].value() == 20
    assert desktop.widgets["FIND_TRAIL_DIRECTION"].isChecked()
    QTest.keyClick(canvas, Qt.Key.Key_Escape)
    assert canvas.mapTool() is None
    assert not tool.switch.isChecked()


def test_saved_edits_are_followed_and_kept_with_the_project(desktop, tmp_path):
    plan_trails(desktop)
    lines, before = open_edit(desktop), mask_taken(desktop)
    assert desktop.window.vertex_tool.isChecked()
    added = QgsFeature(lines.fields())
    added.setGeometry(QgsGeometry.fromWkt(wkt("LineString", [(-90, 20), (140, 20)])))
    lines.addFeature(added)
    lines.commitChanges()
    desktop.settle()
    north = np.array(points(desktop.session.layer))[:, 1] - ORIGIN[1]
    on_added = np.abs(north - 20) <= 2 + np.array(column(desktop.session.layer, "dbh_cm")) / 200
    assert (mask_taken(desktop) == before | on_added).all()
    assert column(lines, "length_m")[-1] == 230
    assert [delete_first_line(desktop)] == list_lines_on_map(desktop)
    assert desktop.messages.count("now yours") == 1
    path, taken = str(tmp_path / "plan.qgz"), mask_taken(desktop)
    assert desktop.project.write(path)
    desktop.window.active = None
    desktop.project.clear()
    assert desktop.project.read(path)
    desktop.settle()
    assert not desktop.session.source_changes
    assert (mask_taken(desktop) == taken).all()
    assert [delete_first_line(desktop)] == list_lines_on_map(desktop)
    assert mask_taken(desktop).sum() < taken.sum()


def make_plantation():
    rng, (row, place) = np.random.default_rng(1), np.divmod(np.arange(360), 30)
    xy = np.column_stack([2.0 * row, 1.5 * place]) + rng.normal(0, 0.1, (360, 2))
    return layer_of([tuple(each) for each in xy.tolist()], {"dbh_cm": rng.uniform(12, 30, 360).round(1).tolist()})


def make_trees_in_degrees():
    xy = np.random.default_rng(1).uniform(0, 1, (150, 2)) * [0.001, 0.0005] + [30, 60]
    return layer_of([f"Point ({x} {y})" for x, y in xy], {"dbh_cm": np.linspace(12, 40, 150).tolist()}, "EPSG:4326")


@pytest.mark.parametrize(
    ("make_trees", "settings"), [(make_plantation, {"TRAIL_EVERY_ROW": 4}), (make_trees_in_degrees, {})]
)
def test_untouched_lines_take_the_same_trees(desktop, make_trees, settings):
    plan_trails(desktop, make_trees(), **settings)
    for _ in range(2):
        before, trails = mask_taken(desktop), desktop.session.result.constraints.trails
        xy = desktop.session.survey.stand.xy
        nearest = np.argmin([[LineString(line).distance(Point(each)) for each in xy] for line in trails.lines], axis=0)
        delete_first_line(desktop)
        assert (mask_taken(desktop) == before & (nearest != 0)).all()


def test_deleted_trails_do_not_come_back_for_a_landing(desktop):
    landing = desktop.project.addMapLayer(layer_of([(20, -60)], {"id": [1]}, name="landing"))
    desktop.project.addMapLayer(trees := tree_layer(200))
    plan_trails(desktop, trees, INPUT=trees.id(), TRAIL_SPACING=15.0, LANDING=landing.id())
    kinds = column(desktop.session.layers.get("trail_lines"), "kind")
    assert [delete_first_line(desktop)] == list_lines_on_map(desktop)
    assert column(desktop.window.active, "kind") == kinds[1:]
    lines = open_edit(desktop)
    lines.deleteFeatures(lines.allFeatureIds())
    lines.commitChanges()
    desktop.settle()
    assert desktop.session.result.cutting_area.keep.all()


def test_an_open_edit_outlasts_other_changes_and_its_rollback_changes_nothing(desktop):
    plan_trails(desktop)
    lines = open_edit(desktop)
    lines.deleteFeature(min(lines.allFeatureIds()))
    edited = content(lines)
    for spacing in (None, 25.0):
        desktop.panel.form.set(TRAIL_SPACING=spacing)
        desktop.settle()
        assert content(lines) == edited
    result = desktop.session.result
    lines.rollBack()
    desktop.settle()
    assert desktop.session.result is result
    assert column(lines, "length_m") == pytest.approx(result.constraints.trails.lengths, abs=0.01)
    assert desktop.session.layers.get("trail").readOnly()


def test_a_warning_leads_to_the_edit_which_spares_the_users_layer_and_can_be_taken_back(desktop):
    own = layer_of([wkt("LineString", [(x, 0), (x, 40)]) for x in (10, 30)], {"id": [1, 2]}, kind="LineString")
    desktop.project.addMapLayer(own)
    plan_trails(desktop, TRAILS=own.id(), ALWAYS_KEEP="dbh_cm > 25")
    drawn, taken = content(own), mask_taken(desktop)
    assert "Edit the trails" in desktop.verdict
    desktop.panel.verdict.text.anchorClicked.emit(QUrl("edit_trails"))
    desktop.window.active.rollBack()
    assert [delete_first_line(desktop)] == list_lines_on_map(desktop)
    assert content(own) == drawn
    desktop.window.bar.currentItem().findChild(QPushButton).click()
    desktop.settle()
    assert desktop.widgets["TRAILS"].currentLayer() is own
    assert (mask_taken(desktop) == taken).all()


def test_a_network_reopens_line_for_line_without_its_terrain(desktop, tmp_path):
    terrain = desktop.project.addMapLayer(terrain_layer(tmp_path / "ground.tif", lambda x, y: 0.1 * y + 0 * x))
    landing = desktop.project.addMapLayer(store_with_project(layer_of([(25, -3)], {"id": [1]}, name="landing")))
    plan_trails(desktop, TRAIL_SPACING=20.0, LANDING=landing.id(), TERRAIN=terrain.id())
    lines, marks = desktop.session.result.constraints.trails.lines, content(desktop.session.on_map.layer)
    assert desktop.project.write(str(tmp_path / "a.qgz"))
    for is_lost in (False, True):
        desktop.project.clear()
        if is_lost:
            (tmp_path / "ground.tif").unlink()
        desktop.project.read(str(tmp_path / "a.qgz"))
        desktop.settle()
        assert ("“ground.tif” cannot be found" in desktop.messages, desktop.session.current) == (is_lost, True)
        trails = desktop.session.result.constraints.trails
        assert [line.tolist() for line in trails.lines] == [line.tolist() for line in lines]
        assert max(trails.slopes.max_grade) == pytest.approx(0.1, abs=0.005)
        assert content(desktop.session.on_map.layer) == marks
