"""Volumes, prices and tree tops, as the user meets them. All the trees are simulated."""

import math
import re

import numpy as np
import pytest
from osgeo import ogr
from qgis.core import QgsWkbTypes

from thinning_planner.core.basics.monitor import Monitor
from thinning_planner.layers.basics.feature_table import Column, FeatureTable, make_memory_layer, make_point
from thinning_planner.layers.charts.marking_charts import list_height_curves
from thinning_planner.layers.export.cut_list import FORMATS, write_cut_list
from thinning_planner.layers.output.marked_layer import build_stand_table
from thinning_planner.layers.report.document import write_report
from thinning_planner.tests.gis import UTM, column, layer_of, opened, survey, tree_layer

XY = survey(1)[0][0] + np.random.default_rng(0).uniform(0, 60, (200, 2))
HEIGHTS = np.random.default_rng(1).uniform(12, 26, 200).round(1)
DBH = (1.2 * HEIGHTS + np.random.default_rng(2).normal(0, 1.5, 200)).round(1)


def every(step, values):
    return [None if row % step else value for row, value in enumerate(values.tolist())]


def inventory(**columns):
    return layer_of(XY, {"dbh_cm": DBH.tolist(), "height_m": every(5, HEIGHTS), **columns}, UTM)


def cut_share(layer, field):
    values, cut = np.array(column(layer, field)), np.array(column(layer, "status")) == "cut"
    return values[cut].sum() / values.sum()


def test_a_share_of_volume_is_cut_and_converts_back_to_basal_area(desktop):
    target = desktop.panel.target
    desktop.add(inventory())
    desktop.set("MIN_SPACING", 1)
    desktop.choose(target.mode, "Cut, % of volume")
    desktop.set("INTENSITY", 25)
    layer = desktop.session.on_map.layer
    assert cut_share(layer, "v_used_m3") == pytest.approx(0.25, abs=0.005)
    of_area = 100 * cut_share(layer, "ba_m2")
    assert f"{of_area:.1f}% of the basal area" in desktop.verdict
    assert desktop.panel.goal.limits.chart.y_label == "Volume kept, %"
    desktop.choose(target.mode, "Cut, intensity")
    assert desktop.session.settings["INTENSITY_BASIS"] == 0
    assert desktop.session.settings["INTENSITY"] == pytest.approx(of_area, abs=0.051)


def test_without_heights_neither_volume_nor_curves_are_offered(desktop):
    desktop.mark(tree_layer())
    results = desktop.panel.results
    assert not desktop.panel.target.mode.model().item(3).isEnabled()
    assert results.choice.findText("Height curves") < 0


def test_tree_tops_are_marked_once_a_mean_diameter_is_given(desktop):
    desktop.add(layer_of(XY, {"height_m": HEIGHTS.tolist()}, UTM))
    offer = desktop.panel.trees.offer
    assert desktop.offers(offer)
    assert "_" not in desktop.verdict
    offer.inputs["MEAN_DIAMETER"].widget.setValue(22)
    desktop.settle()
    assert np.sqrt(np.mean(np.square(column(desktop.session.on_map.layer, "dbh_cm")))) == pytest.approx(22)
    assert "Diameters are estimates" in desktop.verdict
    assert "under the canopy" in desktop.panel.results.summary.toPlainText()


def test_missing_diameters_are_estimated_at_a_press(desktop):
    desktop.add(layer_of(XY, {"dbh_cm": every(2, DBH), "height_m": HEIGHTS.tolist()}, UTM))
    assert desktop.offers(desktop.panel.trees.offer.estimate)
    desktop.press(desktop.panel.trees.offer.estimate)
    assert "skipped" not in column(desktop.mark(), "status")


def test_lists_report_and_stand_figures_agree_on_the_volume(desktop, tmp_path):
    desktop.add(inventory(plot=[1 + int(x > XY[:, 0].mean()) for x in XY[:, 0]]))
    desktop.panel.form.set(PLOT_FIELD="plot")
    layer = desktop.mark()
    result, cubes = desktop.session.result, cut_share(layer, "v_used_m3") * sum(column(layer, "v_used_m3"))
    for suffix in FORMATS:
        write_cut_list(result, tmp_path / f"cut{suffix}", Monitor())
    for suffix in (".shp", ".gpkg", ".csv"):
        listed = opened(tmp_path / f"cut{suffix}")
        assert sum(map(float, column(listed, "v_used_m3"))) == pytest.approx(cubes)
        assert set(column(listed, "estimated")) == {"v", "h,v"}
    for suffix in (".gpx", ".kml"):
        assert re.search(r"≈\d\.\d{3} m³", (tmp_path / f"cut{suffix}").read_text())
    book = ogr.Open(str(tmp_path / "cut.xlsx"))
    first, crew = (opened(f"{tmp_path / 'cut.xlsx'}|layername={name}") for name in ("Cut list", "For the crew"))
    assert column(crew, "≈ Volume, m³") == [round(volume, 3) for volume in column(first, "v_used_m3")]
    assert {"Stand", "Diameter, cm", "≈ Height, m"} < set(crew.fields().names())
    *_, total = book.GetLayerByName("Estimated volume, m³")
    assert total["Total"] == pytest.approx(cubes, abs=0.001)
    assert sum(column(make_memory_layer("", build_stand_table(result)), "v_cut")) == pytest.approx(cubes, abs=0.001)
    write_report(result, tmp_path / "report.html", Monitor())
    page = (tmp_path / "report.html").read_text()
    assert f"≈{cubes:.1f}" in page
    assert "Height curves" in page
    assert [title[:3] for title, _ in list_height_curves(result.of_plot("2"))] == ["2, "]


def test_the_way_out_speaks_in_volume(desktop):
    desktop.add(inventory())
    desktop.choose(desktop.panel.target.mode, "Cut, % of volume")
    desktop.set("INTENSITY", 10)
    desktop.set("MIN_SPACING", 5)
    button = desktop.panel.verdict.buttons[1]
    offered = float(re.fullmatch(r"Cut (.*)% of the volume", button.text())[1])
    desktop.press(button)
    desktop.settle()
    assert (desktop.session.settings["INTENSITY"], desktop.session.settings["INTENSITY_BASIS"]) == (offered, 1)
    assert desktop.session.result.cutting_area.feasible


@pytest.mark.parametrize(("radius", "taken"), [(2, True), (80, False)])
def test_crowns_are_taken_for_a_survey_and_stands_are_not(desktop, radius, taken):
    shapes = [make_point(x, y).buffer(radius, 4) for x, y in XY.tolist()]
    crs = inventory().crs()
    sheet = FeatureTable([Column.of("height_m", float, HEIGHTS.tolist())], shapes, QgsWkbTypes.Type.Polygon, crs)
    desktop.project.addMapLayer(layer := make_memory_layer("polygons", sheet))
    desktop.window.active = layer
    desktop.panel.trees.choose_a_layer()
    desktop.settle()
    assert (desktop.session.layer is layer) == desktop.offers(desktop.panel.trees.offer) == taken


@pytest.mark.parametrize("measured", [0, 15])
def test_tops_with_their_height_in_z_are_led_to_estimates(desktop, measured):
    xy, columns = survey(150)
    heights = [round(1.3 + (size / (1.5 + 0.185 * size)) ** 2, 2) for size in columns["dbh_cm"]]
    some = {"dbh": columns["dbh_cm"][:measured] + [None] * (150 - measured)} if measured else {}
    layer = layer_of(xy, {"treeID": list(range(1, 151)), "Z": heights, **some})
    desktop.project.addMapLayer(layer)
    desktop.panel.form.set(INPUT=layer.id())
    desktop.settle()
    if measured:
        desktop.mark()
        assert "135 of 150 trees are skipped" in desktop.verdict
    inputs = desktop.panel.trees.offer.inputs
    assert desktop.offers(inputs["HEIGHT_FIELD"].widget)
    desktop.choose(inputs["HEIGHT_FIELD"].widget, "Z")
    desktop.settle()
    if not measured:
        inputs["MEAN_DIAMETER"].widget.setValue(25)
        desktop.settle()
    assert set(column(desktop.mark(), "status")) == {"keep", "cut"}


def test_the_basal_area_before_marking_leaves_out_the_dead(desktop):
    xy, _ = survey(40)
    desktop.add(layer_of(xy, {"dbh_cm": [20.0] * 40, "condition": ["live", "dead"] * 20}))
    desktop.set("PLOT_AREA", 0.1)
    assert f"{20 * math.pi * 0.1**2 / 0.1:.1f} →" in desktop.verdict
