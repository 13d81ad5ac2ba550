import json
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import pytest
from qgis.core import QgsField, QgsLayoutExporter, QgsLayoutItemScaleBar
from qgis.PyQt.QtCore import QDate, QDateTime, QTime, QVariant
from qgis.PyQt.QtWidgets import QFileDialog

from thinning_planner.core.basics.monitor import Monitor
from thinning_planner.layers.basics.compat import make_field
from thinning_planner.layers.basics.feature_table import make_memory_layer
from thinning_planner.layers.live.attachments import store_with_project
from thinning_planner.layers.output.marked_layer import build_marked_table
from thinning_planner.layers.reading.pins import repin_rows
from thinning_planner.layers.run.caches import MarkingCache
from thinning_planner.tests.files import save
from thinning_planner.tests.gis import UTM, column, content, opened, tree_layer

STORED = Path(__file__).parent / "stored"
ENTRY = "thinning_planner", "session"


def pinned_marking(desktop, crs=UTM):
    layer = desktop.mark(store_with_project(tree_layer(crs=crs)))
    desktop.set("KEEP_SHARE", 55)
    desktop.session.set_pins(repin_rows((), desktop.session.survey, [3, 4], True))
    desktop.settle()
    return layer


def reopen(desktop, path):
    desktop.project.clear()
    assert desktop.widgets["KEEP_SHARE"].value() == 60
    assert desktop.project.read(str(path))
    desktop.settle()


@pytest.mark.parametrize(("name", "crs"), [("a.qgz", UTM), ("a.qgs", "")])
def test_a_project_comes_back_with_its_marking_settings_and_pins(desktop, tmp_path, name, crs):
    before = content(pinned_marking(desktop, crs))
    for _ in range(2):
        assert desktop.project.write(str(tmp_path / name))
        reopen(desktop, tmp_path / name)
    layer = desktop.session.on_map.layer
    assert (content(layer), layer.crs().authid(), desktop.messages) == (before, crs, "")
    assert desktop.widgets["KEEP_SHARE"].value() == 55
    assert desktop.session.current
    assert not desktop.project.isDirty()
    desktop.set("KEEP_SHARE", 45)
    assert column(layer, "reason")[3:5] == ["pinned"] * 2
    assert desktop.project.count() == 3


@pytest.mark.parametrize("rule", ["dbh_cm > 40", '"habitat"'])
def test_a_rule_outlasts_changed_fields_and_reopening(desktop, tmp_path, rule):
    trees = store_with_project(tree_layer(habitat=[1, 0, 0] * 20))
    desktop.mark(trees)
    desktop.widgets["ALWAYS_KEEP"].setExpression(rule)
    desktop.settle()
    before = column(desktop.session.on_map.layer, "reason")
    trees.startEditing()
    trees.addAttribute(make_field("new", int))
    trees.deleteAttribute(0)
    trees.commitChanges()
    desktop.settle()
    desktop.project.write(str(tmp_path / "a.qgz"))
    reopen(desktop, tmp_path / "a.qgz")
    assert desktop.session.settings["ALWAYS_KEEP"] == desktop.widgets["ALWAYS_KEEP"].asExpression() == rule
    assert column(desktop.session.on_map.layer, "reason") == before
    assert "always_keep" in before


def test_a_reloaded_plugin_takes_up_the_marking(desktop):
    layer = pinned_marking(desktop)
    before = content(layer)
    desktop.plugin.unload()
    desktop.load_plugin()
    desktop.settle()
    assert desktop.session.current
    assert (desktop.session.on_map.layer, content(layer)) == (layer, before)


def test_a_cancelled_change_is_not_planned_on_opening(desktop, tmp_path):
    before = content(pinned_marking(desktop))
    desktop.widgets["KEEP_SHARE"].setValue(80)
    desktop.panel.cancel()
    assert desktop.project.write(str(tmp_path / "a.qgz"))
    reopen(desktop, tmp_path / "a.qgz")
    assert (content(desktop.session.on_map.layer), desktop.widgets["KEEP_SHARE"].value()) == (before, 80)
    assert "still show the earlier marking" in desktop.verdict


def test_cells_of_every_type_come_back_unchanged(desktop, tmp_path):
    trees = tree_layer(20)
    kinds = {"day": QVariant.Date, "when": QVariant.DateTime, "hour": QVariant.Time, "flag": QVariant.Bool}
    trees.dataProvider().addAttributes([QgsField(name, kind) for name, kind in kinds.items()])
    day, hour = QDate(2026, 5, 4), QTime(9, 30)
    trees.dataProvider().changeAttributeValues({1: {3: day, 4: QDateTime(day, hour), 5: hour, 6: True}})
    trees.updateFields()
    desktop.mark(opened(save(trees, tmp_path / "trees.geojson")))
    assert desktop.project.write(str(tmp_path / "a.qgz"))
    reopen(desktop, tmp_path / "a.qgz")
    assert (desktop.messages, desktop.session.current) == ("", True)


def test_a_saved_marking_is_not_passed_off_for_changed_trees(desktop, tmp_path, choose_file):
    path = tmp_path / "trees.geojson"
    trees = [
        {
            "type": "Feature",
            "properties": {"dbh_cm": 20 + n},
            "geometry": {"type": "Point", "coordinates": [51 + n / 1e4, 55 + n % 3 / 1e4]},
        }
        for n in range(20)
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": trees}))
    before = content(desktop.mark(opened(path)))
    desktop.project.write(str(tmp_path / "a.qgz"))
    desktop.project.clear()
    path.write_text(path.read_text().replace('"dbh_cm": 20', '"dbh_cm": 60'))
    reopen(desktop, tmp_path / "a.qgz")
    assert "“trees.geojson”: “dbh_cm” has changed (rows: 1)." in desktop.messages
    assert content(desktop.session.on_map.layer) == before


@pytest.mark.parametrize(("text", "words"), [('{"format": 99}', "newer"), ("{broken", "damaged")])
def test_a_plan_that_cannot_be_read_is_said_so(desktop, text, words):
    desktop.plugin.unload()
    desktop.project.writeEntry(*ENTRY, text)
    desktop.load_plugin()
    assert words in desktop.messages


def test_format_1_opens_whole(desktop, tmp_path):
    """The files were saved by version 1.0.0, and must never be written anew."""
    reopen(desktop, shutil.copy(STORED / "format_1.qgz", tmp_path))
    saved = desktop.project.addMapLayer(opened(shutil.copy(STORED / "format_1.gpkg", tmp_path)))
    assert desktop.session.current
    assert column(desktop.session.on_map.layer, "status") == column(saved, "status")
    assert [pin.id for pin in desktop.session.pins] == [4, 5]
    desktop.set("KEEP_SHARE", 30)
    desktop.window.active = saved
    desktop.plugin.take_up_saved_marking()
    desktop.settle()
    assert desktop.widgets["KEEP_SHARE"].value() == 55
    assert column(desktop.session.on_map.layer, "reason") == column(saved, "reason")


@pytest.mark.parametrize("source", ["project", "GeoPackage"])
def test_a_plan_of_1_0_keeps_its_reading_until_the_user_asks(desktop, tmp_path, source):
    """Version 1.0.0 saved these simulated trees as one living stand: two overlaid plots, every sixth tree dead, and
    three diameters of 999 mm. The files must never be written anew.
    """
    session, button = desktop.session, desktop.panel.take_in
    assert button.isHidden()
    reopen(desktop, shutil.copy(STORED / "format_1_plots.qgz", tmp_path))
    saved = desktop.project.addMapLayer(opened(shutil.copy(STORED / "format_1_plots.gpkg", tmp_path)))
    if source == "GeoPackage":
        desktop.press(button)
        desktop.settle()
        desktop.window.bar.clearWidgets()
        desktop.window.active = saved
        desktop.plugin.take_up_saved_marking()
        desktop.settle()
        desktop.window.active = None
    assert "read differently" in desktop.messages
    for _ in range(2):
        assert session.current
        assert column(session.on_map.layer, "dbh_cm").count(99.9) == 3
        for name in ("status", "reason", "dbh_cm"):
            assert column(session.on_map.layer, name) == column(saved, name)
        assert session.result.status.tolist() == column(saved, "status")
        saved_id = saved.id()
        assert desktop.project.write(str(tmp_path / "again.qgz"))
        reopen(desktop, tmp_path / "again.qgz")
        saved = desktop.project.mapLayer(saved_id)
    assert desktop.offers(button)
    desktop.press(button)
    desktop.settle()
    assert (session.result.plots, session.result.dead.sum(), session.result.count("skipped")) == (["1", "2"], 10, 3)
    assert button.isHidden()


@pytest.mark.parametrize("source", ["project", "GeoPackage"])
def test_format_2_opens_whole_and_takes_its_package_back(desktop, tmp_path, monkeypatch, source):
    """Version 1.1.0 saved this crop-tree thinning of simulated trees by volume, with dead trees, a pin and two crews'
    decisions. A third crew's package is still out. The files must never be written anew.
    """
    reopen(desktop, shutil.copy(STORED / "format_2.qgz", tmp_path))
    saved = desktop.project.addMapLayer(opened(shutil.copy(STORED / "format_2.gpkg", tmp_path)))
    if source == "GeoPackage":
        desktop.session.set_pins(())
        desktop.set("INTENSITY", 50)
        desktop.window.active = saved
        desktop.plugin.take_up_saved_marking()
        desktop.settle()
    layer = desktop.session.on_map.layer
    assert (desktop.session.current, desktop.messages, desktop.widgets["INTENSITY"].value()) == (True, "", 29)
    assert desktop.session.result.status.tolist() == column(saved, "status")
    for name in ("status", "reason", "crop_tree", "decision", "crew_note"):
        assert column(layer, name) == column(saved, name)
    package = shutil.copytree(STORED / "format_2_package", tmp_path / "crew_3")
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(package))
    desktop.press(desktop.panel.forest.take)
    desktop.settle()
    decisions = {row: value for row, value in enumerate(column(layer, "decision")) if value}
    assert decisions == {
        10: "as_planned",
        11: "keep",
        12: "cut",
        13: "not_found",
        14: "conflict",
        20: "cut",
        21: "keep",
    }
    assert list(filter(None, column(layer, "crew_note"))) == ["forked", "rotten"]


@pytest.mark.parametrize("detour", ["filter", "slider", "other layer", "saved file"])
def test_the_very_marking_comes_back_after_a_detour(desktop, tmp_path, choose_file, detour):
    before, trees = content(pinned_marking(desktop)), desktop.session.layer
    if detour == "filter":
        for subset in ("tree_no < '030'", ""):
            trees.setSubsetString(subset)
            desktop.settle()
    elif detour == "slider":
        for percent in (40, 55):
            desktop.set("KEEP_SHARE", percent)
    elif detour == "other layer":
        desktop.window.active = desktop.session.on_map.layer
        for layer in (desktop.project.addMapLayer(tree_layer(30)), trees):
            desktop.widgets["INPUT"].setLayer(layer)
            desktop.settle()
            desktop.mark()
        assert len(desktop.project.layerTreeRoot().checkedLayers()) == 3  # a marking of each, and one outline
        desktop.plugin.take_up_saved_marking()
        desktop.settle()
    else:
        choose_file(tmp_path / "a.gpkg")
        desktop.panel.exports.marking.trigger()
        desktop.settle()
        desktop.project.clear()
        desktop.add(tree_layer())
        desktop.window.active = desktop.project.addMapLayer(opened(tmp_path / "a.gpkg"))
        desktop.plugin.take_up_saved_marking()
        desktop.settle()
    assert content(desktop.session.on_map.layer) == before
    assert before != content(mark_afresh(desktop))


def mark_afresh(desktop):
    """Shows that planning anew with the same pins would not have given the same."""
    job = replace(desktop.session.result.request, markings=MarkingCache())
    return make_memory_layer("", build_marked_table(job.mark(Monitor())))


def test_exports_are_what_is_on_the_map(desktop, tmp_path, choose_file):
    layer, exports = pinned_marking(desktop), desktop.panel.exports
    for action, name in ((exports.cut_list, "cut.shp"), (exports.marking, "all"), (exports.report, "report.pdf")):
        choose_file(tmp_path / name)
        action.trigger()
        desktop.settle()
    cut = [number for number, status in zip(column(layer, "tree_no"), column(layer, "status")) if status == "cut"]
    assert sorted(column(opened(tmp_path / "cut.shp"), "tree_no")) == cut
    saved = opened(tmp_path / "all.gpkg")
    assert column(saved, "reason") == column(layer, "reason")
    assert f"To cut ({len(cut)})" in [rule.label() for rule in saved.renderer().rootRule().children()]
    assert f"To cut {len(cut)} " in " ".join(
        subprocess.check_output(["pdftotext", "-layout", tmp_path / "report.pdf", "-"], text=True).split()
    )


def test_a_failed_export_says_why(desktop, tmp_path, choose_file):
    desktop.mark(tree_layer(crs=""))
    choose_file(tmp_path / "cut.gpx")
    desktop.panel.exports.cut_list.trigger()
    desktop.settle()
    assert "no CRS" in desktop.messages
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(("paper", "crs", "trees"), [("A4", UTM, 60), ("A3", "", 60), ("A4", UTM, 12), ("A4", UTM, 80)])
def test_the_field_map_numbers_the_trees_as_the_list_does(desktop, tmp_path, choose_file, paper, crs, trees):
    desktop.mark(tree_layer(trees, crs))
    choose_file(tmp_path / "cut.gpkg")
    desktop.panel.exports.cut_list.trigger()
    desktop.settle()
    desktop.panel.exports.field_maps[paper].trigger()
    desktop.settle()
    desktop.set("KEEP_SHARE", 30)  # must not reach the layout
    (layout,) = desktop.window.layouts

    def numbered(layer):
        return {
            feature["walk_order"]: feature.geometry().asWkt(3)
            for feature in layer.getFeatures()
            if feature["walk_order"]
        }

    view = layout.referenceMap()
    assert numbered(view.layers()[0]) == numbered(opened(tmp_path / "cut.gpkg"))
    (bar,) = (item for item in layout.items() if isinstance(item, QgsLayoutItemScaleBar))
    drawn = bar.numberOfSegments() * bar.unitsPerSegment() / view.extent().width() * view.rect().width()
    assert drawn < bar.rect().width() < drawn + 20
    assert QgsLayoutExporter(layout).exportToPdf(str(tmp_path / "map.pdf"), QgsLayoutExporter.PdfExportSettings()) == 0
