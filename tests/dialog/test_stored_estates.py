"""This simulated estate was saved in each plan format, and its cut list exported. Never write them anew.

Each has 120 rows, two stands with their own targets, a keep-zone with a buffer, skipped rows and pins. From format 2
there are heights, prices, a stump and dead trees, of which no. 034 is pinned to be cut. Format 3 adds crop trees and
winding trails. Format 4 adds a terrain and a landing.
"""

import csv
import json
import re
import shutil
from pathlib import Path

import pytest
from osgeo import ogr

from thinning_planner.tests.desktop import wait_until
from thinning_planner.tests.gis import column, content, opened

STORED = Path(__file__).parent / "stored"


class Estate:
    """A copy of a stored estate in another folder than it was saved in. "resaved" is format 3, saved again today."""

    def __init__(self, desktop, choose_file, folder, version):
        self.desktop, self._choose_file = desktop, choose_file
        self.folder = shutil.copytree(
            STORED / f"estate_format_{3 if version == 'resaved' else version}", folder / "estate"
        )
        self.cut_list = read_cut_list(self.folder / "cut_list.csv")
        if version == "resaved":
            self.open()
            self.save_and_close()
            self.move_to(folder / "moved")

    def move_to(self, folder):
        """It copies, since QGIS keeps a GeoPackage open for a minute. The old prices are removed."""
        old, self.folder = self.folder, shutil.copytree(self.folder, folder)
        (old / "prices.csv").unlink()

    def open(self):
        self.desktop.project.read(str(self.folder / "estate.qgz"))
        self.desktop.settle()

    def save_and_close(self):
        assert self.desktop.project.write()
        self.desktop.project.clear()
        self.desktop.window.bar.clearWidgets()

    def export(self, action, name):
        path = self._choose_file(self.folder.parent / name)
        said = self.desktop.window.bar.items()
        action.trigger()
        self.desktop.settle()
        for item in set(self.desktop.window.bar.items()) - set(said):
            self.desktop.window.bar.popWidget(item)
        return path

    def read_list_and_map(self):
        """Returns the exported cut list, once it is shown to hold the trees and the values that the map has."""
        listed = read_cut_list(self.export(self.desktop.panel.exports.cut_list, "today.csv"))
        layer = self.desktop.session.on_map.layer
        rows = zip(*(column(layer, name) for name in ("tree_no", "status", "dbh_cm")))
        cut = {number: size for number, status, size in rows if status == "cut"}
        assert {number: float(row["dbh_cm"]) for number, row in listed.items()} == cut
        return listed

    def assert_as_saved(self):
        today = self.read_list_and_map()
        assert set(today) == set(self.cut_list)
        for number, row in self.cut_list.items():
            names = row.keys() - {"neighbours", "north_ref"}  # sentences, whose wording may change
            assert {name: today[number][name] for name in names} == {name: row[name] for name in names}

    def read_report(self):
        page = self.export(self.desktop.panel.exports.report, "report.html").read_text(encoding="utf-8")
        return re.sub(r"<[^>]*>|\d\d:\d\d", " ", page.replace(str(self.folder), "")).splitlines()

    def update_survey(self, assignment):
        source = ogr.Open(str(self.folder / "survey.gpkg"), 1)
        source.ExecuteSQL(f'UPDATE "{source.GetLayer().GetName()}" SET {assignment}')

    def edit_text(self, name, change):
        path = self.folder / name
        path.write_text(change(path.read_text(encoding="utf-8")), encoding="utf-8")

    def hide(self, name):
        (self.folder / name).rename(self.folder.parent / name)


def read_cut_list(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return {row["tree_no"]: row for row in csv.DictReader(file)}


def move_shapes(text):
    collection = json.loads(text)
    for feature in collection["features"]:
        shape = ogr.CreateGeometryFromJson(json.dumps(feature["geometry"]))
        feature["geometry"] = json.loads(shape.Buffer(4).ExportToJson())
    return json.dumps(collection)


@pytest.fixture
def estate(request, desktop, choose_file, tmp_path):
    return Estate(desktop, choose_file, tmp_path, request.param)


def in_formats(*versions):
    return pytest.mark.parametrize("estate", versions, indirect=True)


CHANGES = {
    "renumbered": (lambda estate: estate.update_survey("tree_no = 'N' || fid"), "“survey.gpkg”: “tree_no” has changed"),
    "heights": (lambda estate: estate.update_survey("height_m = height_m + 1"), "“height_m” has changed"),
    "one diameter": (
        lambda estate: estate.update_survey("dbh_cm = dbh_cm + 0.1 WHERE tree_no = '010'"),
        "“dbh_cm” has changed (rows: 1)",
    ),
    "prices": (
        lambda estate: estate.edit_text("prices.csv", lambda text: re.sub(r"(?m)(\d)$", r"\g<1>5", text)),
        "“prices.csv”: the prices have changed",
    ),
    "a stand's target": (
        lambda estate: estate.edit_text("stands.geojson", lambda text: text.replace('"cut_pct": 35', '"cut_pct": 30')),
        "“stands.geojson”",
    ),
    "keep-zones": (lambda estate: estate.edit_text("keep_zones.geojson", move_shapes), "“keep_zones.geojson”"),
}


@in_formats(2, 3, 4, "resaved")
def test_a_moved_estate_opens_tree_for_tree(desktop, estate):
    estate.open()
    assert (desktop.session.current, desktop.messages) == (True, "")
    assert column(desktop.session.on_map.layer, "status").count("skipped") == 5
    estate.assert_as_saved()


@in_formats("resaved")
def test_a_tables_path_is_stored_as_qgis_stores_its_own(desktop, estate):
    estate.open()
    entry = json.loads(desktop.project.readEntry("thinning_planner", "session")[0])
    assert entry["settings"]["PRICES"] == entry["marking"]["settings"]["PRICES"] == "./prices.csv"


@in_formats(1)
def test_an_estate_that_is_read_differently_today_stands_as_saved(desktop, estate):
    """Version 1.0.0 knew no dead trees."""
    estate.open()
    assert "today the trees are read differently" in desktop.messages
    estate.assert_as_saved()


@in_formats(3, "resaved")
@pytest.mark.parametrize("change", CHANGES)
def test_a_changed_source_is_named_and_taken_in_only_on_request(desktop, estate, change):
    edit, words = CHANGES[change]
    edit(estate)
    estate.open()
    assert len(desktop.window.bar.items()) == 1
    assert words in desktop.messages
    estate.assert_as_saved()
    layer, pins = desktop.session.on_map.layer, desktop.session.pins
    rows = content(layer)
    before, pinned = column(layer, "status"), [reason == "pinned" for reason in column(layer, "reason")]
    desktop.press(desktop.panel.take_in)
    desktop.settle()
    assert (desktop.messages, desktop.session.current, desktop.session.pins) == ("", True, pins)
    assert estate.read_list_and_map()
    assert content(layer) != rows
    assert [reason == "pinned" for reason in column(layer, "reason")] == pinned
    changed = sum(old != new for old, new in zip(before, column(layer, "status")))
    assert changed <= {"keep-zones": 40, "a stand's target": 10}.get(change, 2)


@in_formats(3, "resaved")
@pytest.mark.parametrize("name", ["survey.gpkg", "keep_zones.geojson", "stands.geojson", "prices.csv"])
def test_a_missing_source_costs_nothing_and_reconnects(desktop, estate, name):
    estate.hide(name)
    estate.open()
    estate.save_and_close()
    estate.open()
    assert f"“{name}” cannot be found" in desktop.messages
    assert not desktop.panel.take_in.isEnabled()
    estate.assert_as_saved()
    shutil.copy(estate.folder.parent / name, estate.folder / "part")
    (estate.folder / "part").rename(estate.folder / name)
    wait_until(lambda: not desktop.session.has_saved_plan)
    desktop.settle()
    assert (desktop.messages, desktop.session.current) == ("", True)
    estate.assert_as_saved()


@in_formats("resaved")
def test_with_no_source_at_all_a_plan_gives_its_report_and_follows_a_slider(desktop, estate):
    estate.open()
    report, verdict, rows = estate.read_report(), desktop.verdict, content(desktop.session.on_map.layer)
    zone = desktop.session.result.constraints.zones["keep_zone"]
    desktop.project.clear()
    estate.move_to(estate.folder.with_name("third"))
    for name in ("survey.gpkg", "keep_zones.geojson", "stands.geojson", "prices.csv"):
        estate.hide(name)
    estate.open()
    assert estate.read_report() == report
    assert desktop.session.result.constraints.zones["keep_zone"].area == pytest.approx(zone.area)
    assert desktop.verdict == verdict
    assert content(desktop.session.on_map.layer) == rows
    desktop.set("MIN_SPACING", 2.5)
    listed = estate.read_list_and_map()
    assert listed != estate.cut_list
    estate.save_and_close()
    estate.open()
    assert estate.read_list_and_map() == listed
    desktop.panel.form.set(KEEP_ZONE_BUFFER=20.0)
    desktop.settle()
    assert "cannot follow this change" in desktop.verdict
    assert column(desktop.session.on_map.layer, "status").count("cut") == len(listed)


@in_formats(3)
def test_an_old_plan_without_its_stands_gets_no_tick(desktop, estate):
    estate.hide("stands.geojson")
    estate.open()
    assert "It is not checked" in desktop.verdict
    assert "✔" not in desktop.verdict


@in_formats(4)
def test_a_saved_geopackage_opens_in_an_empty_project(desktop, estate):
    estate.open()
    path = estate.export(desktop.panel.exports.marking, "marking.gpkg")
    desktop.project.clear()
    desktop.window.active = desktop.project.addMapLayer(opened(path))
    desktop.plugin.take_up_saved_marking()
    desktop.settle()
    assert "is not in the project" in desktop.messages
    estate.assert_as_saved()
