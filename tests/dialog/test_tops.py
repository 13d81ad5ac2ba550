"""From a raster to tree tops in the panel. All the rasters are simulated."""

from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import QgsFeature, QgsPointXY, QgsRasterLayer, QgsRasterRange
from qgis.PyQt.QtCore import QPoint, Qt
from qgis.PyQt.QtTest import QTest

from thinning_planner.core import Estimated
from thinning_planner.core.text.units import Length
from thinning_planner.layers.basics.feature_table import make_point
from thinning_planner.layers.basics.locations import list_locations
from thinning_planner.layers.live.tops_layer import read_search
from thinning_planner.tests.desktop import plain_text
from thinning_planner.tests.gis import ORIGIN, UTM, column, tree_layer
from thinning_planner.tests.rasters import virtual_layer

CONES = [(5.25 + 10 * (n % 4), 5.25 + 10 * (n // 4), 10.0 + n) for n in range(16)]
SLOPE = 2.5  # metres down a cone's side for each metre out


def write(path, cells, crs=UTM):
    file = gdal.GetDriverByName("GTiff").Create(str(path), 80, 80, 1, gdal.GDT_Float32)
    file.SetGeoTransform((ORIGIN[0], 0.5, 0, ORIGIN[1] + 40, 0, -0.5))
    file.SetProjection(crs)
    file.WriteRaster(0, 0, 80, 80, cells[::-1].astype("f4").tobytes())
    return path


def canopy():
    x, y = np.meshgrid(*[np.arange(80) / 2 + 0.25] * 2)
    away = [np.hypot(x - east, y - north) for east, north, _ in CONES]
    return np.max([np.where(out < 3.5, cone[2] - SLOPE * out, 0) for out, cone in zip(away, CONES)], axis=0)


def heights(desktop):
    return dict(zip(column(desktop.session.layer, "tree_no"), column(desktop.session.layer, "height_m")))


@pytest.fixture
def tops(desktop, tmp_path, choose_file):
    choose_file(write(tmp_path / "stand.tif", canopy()))
    desktop.press(desktop.panel.trees.table_button)
    desktop.settle()
    return desktop.panel.trees.tops


def drag(desktop, start, end=None):
    canvas, pixels = desktop.window.canvas, []
    for x, y in (start, end or start):
        pixel = canvas.getCoordinateTransform().transform(QgsPointXY(ORIGIN[0] + x, ORIGIN[1] + y))
        pixels.append(QPoint(round(pixel.x()), round(pixel.y())))
    QTest.mousePress(canvas.viewport(), Qt.MouseButton.LeftButton, pos=pixels[0])
    QTest.mouseRelease(canvas.viewport(), Qt.MouseButton.LeftButton, pos=pixels[1])
    desktop.settle()


def test_a_crown_width_is_obeyed_and_stored_with_the_tops(desktop, tops):
    tops.crown_width.widget.setValue(40)
    desktop.settle()
    assert read_search(desktop.session.layer).crown_width == 40
    assert len(heights(desktop)) < len(CONES)


def test_an_opened_raster_shows_its_tops_before_any_plan(desktop, tops):
    assert sorted(heights(desktop).values()) == [cone[2] for cone in CONES]
    assert "16" in plain_text(tops.text)
    assert desktop.session.result is None
    assert desktop.panel.trees.view.model.headerData(1, Qt.Orientation.Horizontal) == "not read yet ▾\nheight_m"
    assert desktop.project.layerTreeRoot().layerOrder()[0] is desktop.session.layer
    assert not desktop.offers(tops.terrain.widget)
    desktop.project.addMapLayer(tree_layer())
    desktop.choose(desktop.widgets["INPUT"], "trees")
    assert not desktop.offers(tops)
    desktop.choose(desktop.widgets["INPUT"], "stand")
    desktop.settle()
    assert (desktop.session.layer.name(), desktop.project.count()) == ("Tops of stand", 3)


def test_a_surface_that_is_added_asks_for_its_terrain(desktop, tmp_path, choose_file):
    ground, tops = 300 + np.arange(80) / 10 + np.zeros((80, 1)), desktop.panel.trees.tops
    desktop.project.addMapLayer(QgsRasterLayer(str(write(tmp_path / "a.tif", canopy() + ground)), "surface"))
    desktop.settle()
    desktop.settle()
    assert "terrain" in desktop.verdict
    choose_file(write(tmp_path / "b.tif", ground))
    desktop.press(tops.terrain_file)
    desktop.settle()
    assert sorted(heights(desktop).values()) == pytest.approx([cone[2] for cone in CONES], abs=0.02)


def test_tops_are_deleted_added_and_moved_and_each_step_is_undone(desktop, tops):
    found = heights(desktop)
    number = {height: number for number, height in found.items()}
    desktop.press(tops.correct)
    drag(desktop, CONES[0][:2])
    drag(desktop, (17.25, 5.25))
    drag(desktop, CONES[5][:2], (15.25, 17.25))
    drag(desktop, (10.25, 10.25))  # bare ground
    # The highest cell beside one that lies 2 m from a cone's tip lies 1.5 m from it.
    expected = {**found, 17: 11 - 1.5 * SLOPE, number[15]: 15 - 1.5 * SLOPE}
    del expected[number[10]]
    assert heights(desktop) == expected
    for _ in range(3):
        desktop.press(tops.undo)
    assert heights(desktop) == found


def test_tops_edited_with_the_tools_of_qgis_outlive_saving_and_a_new_search(desktop, tops, tmp_path):
    desktop.project.write(str(tmp_path / "a.qgz"))
    desktop.project.read(str(tmp_path / "a.qgz"))
    desktop.settle()
    layer = desktop.session.layer
    feature = QgsFeature(layer.fields())
    feature.setGeometry(make_point(ORIGIN[0] + 17.25, ORIGIN[1] + 5.25))
    layer.startEditing()
    layer.addFeature(feature)
    layer.commitChanges()
    assert heights(desktop)[17] == 11 - 1.5 * SLOPE
    desktop.panel.form.set(ESTIMATE_DIAMETERS=True, MEAN_DIAMETER=20.0)
    for least, count in ((17.4, 8), (13.4, 12)):
        tops.min_height.widget.setValue(least)
        desktop.settle()
        assert len(heights(desktop)) == pytest.approx(count, abs=1)
    assert (layer.featureCount(), desktop.project.count()) == (17, 3)
    assert layer.name() in desktop.messages
    assert desktop.session.settings["MEAN_DIAMETER"] == 20


def test_the_sample_raster_leads_to_a_marking(desktop):
    desktop.plugin.open_sample_raster()
    desktop.settle()
    assert desktop.session.result is None
    assert "cut" in column(desktop.mark(), "status")
    assert (~desktop.session.survey.stand.is_estimated(Estimated.DIAMETER)).sum() >= 12
    assert "paired with their tops" in plain_text(desktop.panel.trees.read_as)
    desktop.plugin.open_sample()
    desktop.settle()
    assert desktop.session.settings["GROUND_BASAL_AREA"] is None


def test_a_guessed_unit_of_heights_can_be_overruled(desktop, tmp_path, choose_file):
    choose_file(write(tmp_path / "stand.tif", 100 * canopy()))
    desktop.press(desktop.panel.trees.table_button)
    desktop.settle()
    unit = desktop.panel.trees.tops.unit.widget
    assert desktop.offers(unit)
    unit.setCurrentIndex(Length.CENTIMETRE)
    desktop.settle()
    assert sorted(heights(desktop).values()) == [cone[2] for cone in CONES]
    assert read_search(desktop.session.layer).height_unit == Length.CENTIMETRE


def test_a_vertical_crs_in_feet_over_heights_in_metres_is_asked_about(desktop, tmp_path, choose_file):
    choose_file(write(tmp_path / "stand.tif", canopy(), UTM + "+8228"))
    desktop.press(desktop.panel.trees.table_button)
    desktop.settle()
    unit = desktop.panel.trees.tops.unit.widget
    assert "State the unit" in desktop.verdict
    assert desktop.offers(unit)
    unit.setCurrentIndex(Length.METRE)
    desktop.settle()
    assert sorted(heights(desktop).values()) == [cone[2] for cone in CONES]


@pytest.mark.parametrize("make", [lambda path: QgsRasterLayer(str(path), "stand"), virtual_layer])
def test_no_data_that_is_set_after_the_search_calls_for_another(desktop, tmp_path, make):
    cells, tops = canopy(), desktop.panel.trees.tops
    cells[20, 20] = 60
    raster = desktop.project.addMapLayer(make(write(tmp_path / "stand.tif", cells)))
    desktop.settle()
    desktop.settle()
    assert max(heights(desktop).values()) == 60
    assert not desktop.offers(tops.retry)
    raster.dataProvider().setUserNoDataValue(1, [QgsRasterRange(50, 70)])
    raster.triggerRepaint()
    assert "no-data" in plain_text(tops.text)
    desktop.press(tops.retry)
    desktop.settle()
    assert sorted(heights(desktop).values()) == [cone[2] for cone in CONES]
    assert not desktop.offers(tops.retry)


@pytest.mark.parametrize("units_stored", [True, False])
def test_a_top_by_hand_keeps_the_unit_of_the_search_in_a_reopened_project(desktop, tmp_path, choose_file, units_stored):
    choose_file(write(tmp_path / "stand.tif", 100 * canopy()))
    desktop.press(desktop.panel.trees.table_button)
    desktop.settle()
    if not units_stored:  # as in release 1.2.0
        desktop.session.layer.removeCustomProperty("thinning_planner/tops_units")
    desktop.project.write(str(tmp_path / "a.qgz"))
    desktop.project.clear()
    if units_stored:  # judged again, this raster would be refused
        write(tmp_path / "stand.tif", np.where(np.indices((80, 80))[0] < 20, 100 * canopy(), 50_000))
    desktop.project.read(str(tmp_path / "a.qgz"))
    desktop.settle()
    desktop.press(desktop.panel.trees.tops.correct)
    drag(desktop, (17.25, 5.25))
    assert heights(desktop)[17] == 11 - 1.5 * SLOPE


@pytest.mark.parametrize("raster_removed", [False, True])
def test_a_project_that_is_moved_with_its_raster_finds_it(desktop, tmp_path, choose_file, raster_removed):
    old, new = tmp_path / "old", tmp_path / "new"
    old.mkdir()
    choose_file(write(old / "stand.tif", canopy()))
    desktop.press(desktop.panel.trees.table_button)
    desktop.settle()
    desktop.project.write(str(old / "a.qgz"))
    desktop.project.clear()
    desktop.settle()
    old.rename(new)
    desktop.project.read(str(new / "a.qgz"))
    desktop.settle()
    if raster_removed:
        desktop.project.removeMapLayer(desktop.project.mapLayersByName("stand")[0])
    desktop.press(desktop.panel.trees.tops.correct)
    drag(desktop, (17.25, 5.25))
    assert heights(desktop)[17] == 11 - 1.5 * SLOPE
    assert new / "stand.tif" in [Path(each.path) for each in list_locations(desktop.session.layer)]


def test_pasted_tops_get_numbers_and_heights_of_their_own(desktop, tops):
    layer, found = desktop.session.layer, heights(desktop)
    copy = next(layer.getFeatures())
    copy.setGeometry(make_point(ORIGIN[0] + 17.25, ORIGIN[1] + 5.25))
    layer.startEditing()
    layer.addFeatures([copy, QgsFeature(copy)])
    layer.commitChanges()
    assert heights(desktop) == {**found, 17: 11 - 1.5 * SLOPE, 18: 11 - 1.5 * SLOPE}


def test_trails_take_the_terrain_of_the_tops_and_follow_its_no_data(desktop, tmp_path, choose_file):
    form, session, ground = desktop.panel.form, desktop.session, np.full((80, 80), 300.0)
    ground[:8] = 299.5
    for name, cells, button in (
        ("dsm", canopy() + ground, desktop.panel.trees.table_button),
        ("dtm", ground, desktop.panel.trees.tops.terrain_file),
    ):
        choose_file(write(tmp_path / f"{name}.tif", cells))
        desktop.press(button)
        desktop.settle()
    form.set(TRAIL_SPACING=20.0)
    desktop.settle()
    layer = form.inputs["TERRAIN"].widget.currentLayer()
    assert (layer.name(), session.job.terrain.name) == ("dtm", "dtm")
    layer.dataProvider().setUserNoDataValue(1, [QgsRasterRange(299.5, 299.5)])
    layer.triggerRepaint()
    desktop.settle()
    assert session.job.terrain.no_data.ranges == ((1, 299.5, 299.5),)
    form.set(TERRAIN="")
    form.set(TRAIL_SPACING=18.0)
    assert session.settings["TERRAIN"] == ""
