import math

import pytest
from qgis.core import QgsCoordinateReferenceSystem, QgsPointXY
from qgis.PyQt.QtCore import QPoint, Qt
from qgis.PyQt.QtTest import QTest

from thinning_planner.tests.gis import column, layer_of, points, ring, tree_layer, wkt


@pytest.fixture
def layer(desktop):
    layer = desktop.mark(tree_layer(200, species=["<b>ель"] * 200))
    canvas = desktop.window.canvas
    canvas.setDestinationCrs(QgsCoordinateReferenceSystem("EPSG:3857"))
    canvas.setExtent(canvas.mapSettings().layerExtentToOutputExtent(layer, layer.extent().buffered(5)))
    return layer


def pixel(desktop, layer, row):
    settings = desktop.window.canvas.mapSettings()
    place = settings.mapToPixel().transform(settings.layerToMapCoordinates(layer, QgsPointXY(*points(layer)[row])))
    return QPoint(round(place.x()), round(place.y()))


def drag(desktop, start, end):
    QTest.mousePress(desktop.window.canvas.viewport(), Qt.MouseButton.LeftButton, pos=start)
    QTest.mouseRelease(desktop.window.canvas.viewport(), Qt.MouseButton.LeftButton, pos=end)
    desktop.settle()


def click(desktop, layer, row):
    drag(desktop, *[pixel(desktop, layer, row)] * 2)


def pinned(layer):
    return [row for row, reason in enumerate(column(layer, "reason")) if reason == "pinned"]


def test_the_answer_to_why_stays_until_the_next_click_or_the_tool_is_put_down(desktop, layer):
    bar, status = desktop.panel.map_bar, column(layer, "status")
    bar.why.trigger()
    for mark, word in (("cut", "<b>To cut</b>"), ("keep", "<b>Keep</b>")):
        click(desktop, layer, status.index(mark))
        drag(desktop, QPoint(0, 0), QPoint(300, 300))
        assert desktop.offers(bar.answer)
        assert word in bar.answer.text()
    assert pinned(layer) == []
    bar.why.trigger()
    assert not desktop.offers(bar.answer)


def test_a_click_pins_one_tree_and_undo_brings_back_the_very_marking(desktop, layer):
    before = column(layer, "status")
    tree = before.index("cut")
    desktop.panel.map_bar.pin_keep.trigger()
    click(desktop, layer, tree)
    after = column(layer, "status")
    assert (pinned(layer), after[tree]) == ([tree], "keep")
    assert sum(old != new for old, new in zip(before, after)) <= 5
    assert "The target is met" in desktop.verdict
    desktop.panel.map_bar.undo.trigger()
    desktop.settle()
    assert (pinned(layer), column(layer, "status")) == ([], before)
    desktop.panel.map_bar.redo.trigger()
    desktop.settle()
    assert column(layer, "status") == after


def test_a_drag_pins_many_even_beyond_the_target_and_unpin_frees_them(desktop, layer):
    corner = QPoint(desktop.window.canvas.width() - 5, pixel(desktop, layer, 0).y() + 150)
    inside = [row for row in range(200) if pixel(desktop, layer, row).y() < corner.y() - 1]
    desktop.panel.map_bar.pin_cut.trigger()
    drag(desktop, QPoint(1, 1), corner)
    assert set(inside) <= set(pinned(layer))
    assert len(pinned(layer)) <= len(inside) + 4  # those on the rectangle's very edge
    assert [row for row, status in enumerate(column(layer, "status")) if status == "cut"] == pinned(layer)
    assert "Too much is cut" in desktop.verdict
    desktop.panel.map_bar.unpin.trigger()
    drag(desktop, QPoint(1, 1), corner)
    assert pinned(layer) == []
    assert "The target is met" in desktop.verdict


def test_undo_brings_back_the_very_marking_beside_a_refused_stand(desktop, layer):
    halves = [wkt("Polygon", ring(0, 0, 40, 60)), wkt("Polygon", ring(40, 0, 60, 60))]
    stands = desktop.project.addMapLayer(layer_of(halves, {"share": ["0.6", "half"]}, kind="Polygon"))
    desktop.panel.form.set(STANDS=stands.id(), STAND_SHARE_FIELD="share")
    desktop.settle()
    before = column(layer, "status")
    desktop.panel.map_bar.pin_cut.trigger()
    click(desktop, layer, before.index("keep"))
    desktop.panel.map_bar.undo.trigger()
    desktop.settle()
    assert "skipped" in before
    assert column(layer, "status") == before


def test_a_pin_outlasts_other_settings_and_deleted_rows(desktop, layer):
    desktop.panel.map_bar.pin_cut.trigger()
    click(desktop, layer, 50)
    desktop.session.layer.startEditing()
    desktop.session.layer.deleteFeatures([1, 2])
    desktop.session.layer.commitChanges()
    desktop.set("KEEP_SHARE", 70)
    assert [column(layer, "tree_no")[row] for row in pinned(layer)] == ["051"]


def test_the_tip_tells_the_tree_and_keeps_text_as_text(desktop, layer):
    tree = column(layer, "reason").index("spacing")
    tip = desktop.panel.map_bar.tool.describe_pixel(pixel(desktop, layer, tree))
    for words in (f"Tree {tree + 1:03}", "&lt;b&gt;ель", f"{column(layer, 'dbh_cm')[tree]} cm", "To cut", "Too close"):
        assert words in tip


def test_a_click_makes_a_crop_tree_and_the_tip_says_which_rival_frees_it(desktop, layer):
    desktop.choose(desktop.widgets["METHOD"], "Crop trees")
    desktop.settle()
    desktop.press(desktop.panel.goal.no_spacing)
    desktop.settle()
    assert (desktop.widgets["MIN_SPACING"].value(), desktop.offers(desktop.panel.goal.no_spacing)) == (0, False)
    crop, tree = sum(column(layer, "crop_tree")), column(layer, "status").index("cut")
    desktop.panel.map_bar.pin_crop.trigger()
    click(desktop, layer, tree)
    assert (column(layer, "crop_tree")[tree], sum(column(layer, "crop_tree"))) == (1, crop)
    rival = column(layer, "reason").index("competitor")
    freed = column(layer, "frees")[rival]
    metres = math.dist(points(layer)[rival], points(layer)[column(layer, "tree_no").index(freed)])
    tip = desktop.panel.map_bar.tool.describe_pixel(pixel(desktop, layer, rival))
    assert f"Frees crop tree {freed}, {metres:.1f} m away." in tip
    lines = desktop.project.mapLayer(desktop.session.on_map.ids["rivals"])
    assert lines.featureCount() == column(layer, "reason").count("competitor")
