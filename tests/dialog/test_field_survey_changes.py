"""What becomes of the forest's decisions when the layer of trees is edited, replaced or removed."""

import pytest
from qgis.core import QgsGeometry, QgsVectorFileWriter

from thinning_planner.tests.gis import Run, column, layer_of, mark, opened, ring, survey, tree_layer, wkt
from thinning_planner.tests.trip import TREES


def test_stems_on_one_spot_and_moved_or_deleted_trees(desktop, unmarked):
    trip, (xy, columns) = unmarked, survey(60)
    xy[1] = xy[2] = xy[0]
    desktop.mark(layer_of(xy, columns))
    package, layer = trip.send(), desktop.session.layer
    trip.enter(package, {0: "cut", 1: "keep", 2: "not_found", 5: "not_found"})
    moved = layer.getFeature(6).geometry()
    moved.translate(0.5, 0)
    layer.startEditing()
    layer.deleteFeature(1)
    layer.changeGeometry(6, moved)
    layer.commitChanges()
    desktop.mark()
    trip.take(package)
    assert trip.field("decision")[:5] == ["keep", "not_found", None, None, "not_found"]
    assert trip.listed_rows("Not in this survey") == [0]
    assert any("match no tree of this marking: no. 001" in notice.text for notice in desktop.session.result.notices)


@pytest.mark.parametrize(
    ("edit", "follows"),
    [("deleted", False), ("moved", True), ("measured", True), ("twin deleted", False), ("replaced", False)],
)
def test_a_decision_never_passes_to_another_tree_when_the_survey_is_edited(desktop, unmarked, edit, follows):
    """The survey is a shapefile, whose ids shift, with diameters in classes."""
    trip, (xy, _), path = unmarked, survey(60), str(unmarked.folder / "trees.shp")
    columns = {"dbh_cm": [20.0, 24.0, 24.0, 28.0] * 15}
    if edit in ("twin deleted", "replaced"):
        xy[2], columns["dbh_cm"][2] = xy[1 if edit == "twin deleted" else 2], 16.0
        columns["tree_no"] = [1, 2, 2, *range(4, 61)]
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName = "ESRI Shapefile"
    QgsVectorFileWriter.writeAsVectorFormatV3(layer_of(xy, columns), path, desktop.project.transformContext(), options)
    layer = desktop.add(opened(path))
    desktop.panel.form.set(NUMBER_FIELD="tree_no" * ("tree_no" in columns))
    desktop.mark()
    package = trip.send()
    trip.enter(package, {1: "cut"})
    trip.take(package)
    tree = layer.getFeature(1)
    if edit == "moved":
        tree.setGeometry(QgsGeometry.fromPointXY(tree.geometry().asPoint().project(1.0, 0)))
    else:
        tree.setAttributes([32.0, 99][: len(columns)])
    layer.startEditing()
    layer.deleteFeature(1) if "deleted" in edit else layer.updateFeature(tree)
    assert layer.commitChanges()
    desktop.mark()
    forest = desktop.session.result.crew_decisions
    assert (list(forest.by_row), len(forest.lost)) == (([1], 0) if follows else ([], 1))


@pytest.fixture
def saved(desktop, trip, choose_file):
    """A saved marking with keep-zones, in which the forest has kept tree 0 and not found the next twenty."""
    zones = layer_of([wkt("Polygon", ring(0, 0, 5, 5))], {"n": [1]}, kind="Polygon", name="zones")
    desktop.panel.form.set(KEEP_ZONES=desktop.project.addMapLayer(zones).id())
    desktop.settle()
    package = trip.send()
    trip.enter(package, {0: "keep", **dict.fromkeys(range(1, 21), "not_found")})
    trip.take(package)
    path = choose_file(trip.folder / "saved.gpkg")
    desktop.panel.exports.marking.trigger()
    desktop.settle()
    return opened(path)


def test_trees_not_found_stay_out_where_a_saved_marking_is_read_as_trees(desktop, saved):
    planned = desktop.session.result.cutting_area
    checked = Run("thinning:checkmarking", INPUT=saved, MARKING_FIELD="status")
    assert (checked["KEPT_SHARE"], checked["CLOSE_PAIRS"]) == (pytest.approx(planned.kept_share), planned.close_pairs)
    again = mark(saved)
    assert column(mark(again.layer).layer, "reason")[1:21] == ["not_found"] * 20
    assert "decisions from the forest" in again.warnings


def test_a_saved_marking_brings_its_decisions_though_another_layer_is_missing(desktop, trip, saved):
    desktop.project.clear()
    desktop.add(tree_layer(TREES))
    desktop.window.active = desktop.project.addMapLayer(saved)
    desktop.plugin.dock.take_up_saved_marking()
    desktop.settle()
    assert "“zones” is not in the project" in desktop.messages
    desktop.panel.form.set(KEEP_ZONES="")
    desktop.settle()
    desktop.press(desktop.panel.take_in)
    desktop.settle()
    assert desktop.session.current
    assert "keep_zone" not in trip.field("reason")
    assert trip.field("decision")[:22] == ["keep", *["not_found"] * 20, None]


def test_removing_the_trees_warns_that_the_decisions_go_with_them(desktop, trip):
    package = trip.send()
    trip.enter(package, {0: "keep"})
    trip.take(package)
    desktop.project.removeMapLayer(desktop.session.layer)
    desktop.settle()
    assert "take the packages back again" in desktop.messages
