"""What a field package holds, and what is said of one that cannot be written or read."""

import sqlite3
from contextlib import closing

import pytest
from qgis.core import QgsFeature, QgsProject

from thinning_planner.core import Cancelled
from thinning_planner.core.basics.monitor import Monitor
from thinning_planner.layers.field.package import DATA, PROJECT, write_package
from thinning_planner.tests.gis import UTM, column, layer_of, opened, ring, survey, tree_layer, wkt
from thinning_planner.tests.trip import TREES


@pytest.mark.parametrize("crs", [UTM, ""])
def test_a_moved_package_opens_with_its_layers_and_a_locked_form(desktop, unmarked, crs):
    desktop.add(tree_layer(TREES, crs))
    stands = desktop.project.addMapLayer(layer_of([wkt("Polygon", ring(-1, -1, 99, 99))], {"n": ["7"]}, crs, "Polygon"))
    desktop.panel.form.set(TRAIL_SPACING=20.0, STANDS=stands.id())
    desktop.mark()
    package = unmarked.send().rename(unmarked.folder / "на телефоне #1")
    assert ("GPS will not" in desktop.messages) == (not crs)
    assert [path.name for path in package.glob("*.gpkg")] == [DATA]
    assert str(unmarked.folder) not in (package / PROJECT).read_text(encoding="utf-8")
    project = QgsProject()
    assert project.read(str(package / PROJECT))
    layers = {layer.name(): layer for layer in project.mapLayers().values()}
    assert set(layers) == {"Trees", "Walking order", "Trail centre lines", "Skid trails", "Stands"}
    assert all(layer.featureCount() > 0 and layer.crs().authid() == crs for layer in layers.values())
    assert [name for name, layer in layers.items() if not layer.readOnly()] == ["Trees"]
    trees = layers["Trees"]
    editable = [
        field.name() for index, field in enumerate(trees.fields()) if not trees.editFormConfig().readOnly(index)
    ]
    assert editable == ["decision", "note"]
    assert column(trees, "status") == unmarked.field("status")
    assert sorted(filter(None, column(trees, "walk_order"))) == list(range(1, len(unmarked.rows("cut")) + 1))
    project.clear()
    unmarked.enter(package, {0: "cut"})
    unmarked.take(package)
    assert unmarked.field("decision")[0] == "cut"


def test_a_duplicated_tree_does_not_speak_for_its_original(desktop, trip):
    package, tree = trip.send(), trip.rows("keep")[0]
    trees = opened(f"{package / DATA}|layername=trees")
    copy = trees.getFeature(tree + 1)
    copy["fid"], copy["decision"], copy["note"] = None, "cut", "one more"
    assert trees.dataProvider().addFeatures([copy])[0]
    trip.take(package)
    assert trip.field("status")[tree] == "keep"
    assert "are not taken: 1. Add them to the survey. Their notes: one more" in desktop.messages


def test_of_plots_that_lie_over_each_other_the_one_in_view_goes_out(desktop, unmarked):
    trip, (xy, columns) = unmarked, survey(60)
    twice = {name: values * 2 for name, values in columns.items()}
    twice["dbh_cm"] = columns["dbh_cm"] + columns["dbh_cm"][::-1]
    desktop.add(layer_of(xy * 2, {**twice, "plot": ["A"] * 60 + ["B"] * 60}))
    desktop.panel.form.set(PLOT_FIELD="plot")
    desktop.mark()
    desktop.session.on_map.show_plot("B")
    package = trip.send()
    assert column(opened(f"{package / DATA}|layername=trees"), "stand") == ["B"] * 60
    trip.enter(package, {3: "not_found"})
    desktop.session.on_map.show_plot("A")
    trip.take(package)
    assert list(desktop.session.result.crew_decisions.by_row) == [63]
    (line,) = trip.listed("Changed by the crews")
    trip.page.lines.setCurrentItem(line)
    trip.page.lines.itemClicked.emit(line)
    assert desktop.session.on_map.plot == "B"


def test_whatever_cannot_be_taken_gets_a_sentence(desktop, trip):
    package, tree = trip.send(), trip.rows("cut")[0]
    torn, newer = trip.copy(package, "torn"), trip.copy(package, "newer")
    (torn / DATA).write_bytes((torn / DATA).read_bytes()[:70_000])
    with closing(sqlite3.connect(newer / DATA)) as database, database:
        database.execute("""UPDATE thinning_package SET about = '{"format": 99}'""")
    trip.enter(package, {tree: "maybe"})
    trees = opened(f"{package / DATA}|layername=trees")
    added = QgsFeature(trees.fields())
    added["note"] = "an oak"
    assert trees.dataProvider().addFeatures([added])[0]
    assert trees.dataProvider().deleteFeatures([TREES])
    trip.take(trip.folder)
    for words in ("torn” is damaged", "newer Thinning", f"{tree + 1:03} (maybe)", "an oak", "were deleted"):
        assert words in desktop.messages
    assert trip.field("status")[tree] == "keep"
    (trip.folder / "empty").mkdir()
    trip.take(trip.folder / "empty")
    assert "no field package" in desktop.messages
    for layer, taken in ((tree_layer(TREES, dbh_cm=[30.0] * TREES), False), (tree_layer(TREES), True)):
        desktop.project.clear()
        desktop.mark(layer)
        trip.take(package)
        assert ("of another survey" not in desktop.messages, bool(desktop.session.pins)) == (taken, taken)


def test_a_package_that_cannot_be_written_leaves_nothing(desktop, trip):
    trip.press_with(trip.page.send, trip.folder / "unplugged")
    assert "could not be written" in desktop.messages
    with pytest.raises(Cancelled):
        write_package(desktop.session.result, trip.folder, Monitor(None, lambda: any(trip.folder.glob("*/*.qgs"))))
    assert list(trip.folder.iterdir()) == []
