"""A marking goes to the forest in a package, and comes back."""

import csv
import shutil
import sqlite3
from contextlib import closing
from itertools import dropwhile, takewhile

import pytest
from qgis.core import QgsExpression, QgsFeature, QgsGeometry, QgsProject, QgsVectorFileWriter
from qgis.PyQt.QtWidgets import QFileDialog

from thinning_planner.core import Cancelled
from thinning_planner.core.basics.monitor import Monitor
from thinning_planner.layers.field.package import DATA, PROJECT, write_package
from thinning_planner.layers.live.attachments import store_with_project
from thinning_planner.layers.output.explanation import why
from thinning_planner.tests.gis import UTM, Run, column, layer_of, mark, opened, ring, survey, tree_layer, wkt

TREES = 200


class Trip:
    """The forester's and the crews' actions. Trees are given by their rows."""

    def __init__(self, desktop, folder, monkeypatch):
        self.desktop, self.folder, self._monkeypatch = desktop, folder, monkeypatch
        self.page = desktop.panel.forest

    def press_with(self, button, folder):
        self._monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(folder))
        self.desktop.window.bar.clearWidgets()
        self.desktop.press(button)
        self.desktop.settle()

    def send(self):
        before = set(self.folder.iterdir())
        self.press_with(self.page.send, self.folder)
        (package,) = set(self.folder.iterdir()) - before
        return package

    def copy(self, package, name):
        return shutil.copytree(package, self.folder / name)

    def enter(self, package, decisions=(), notes=()):
        layer = opened(f"{package / DATA}|layername=trees")
        layer.startEditing()
        for field, values in (("decision", decisions), ("note", notes)):
            for row, value in dict(values).items():
                layer.changeAttributeValue(row + 1, layer.fields().indexOf(field), value)
        assert layer.commitChanges()

    def take(self, *packages):
        for package in packages:
            self.press_with(self.page.take, package)

    def reopen(self):
        path, project = str(self.folder / "plan.qgz"), self.desktop.project
        assert project.write(path)
        project.clear()
        assert project.read(path)
        self.desktop.settle()

    def field(self, name):
        return column(self.desktop.session.shown.layer, name)

    def rows(self, status):
        return [row for row, its in enumerate(self.field("status")) if its == status]

    def listed(self, heading):
        items = map(self.page.lines.item, range(self.page.lines.count()))
        rest = list(dropwhile(lambda item: not item.text().startswith(heading), items))[1:]
        return list(takewhile(lambda item: not item.font().bold(), rest))

    def listed_rows(self, heading):
        return [int(item.text().split()[1].rstrip(".")) - 1 for item in self.listed(heading)]


@pytest.fixture
def unmarked(desktop, tmp_path, monkeypatch):
    return Trip(desktop, tmp_path, monkeypatch)


@pytest.fixture
def trip(desktop, unmarked):
    desktop.mark(store_with_project(tree_layer(TREES)))
    return unmarked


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
    assert set(layers) == {"Trees", "Walking order", "Skid trails", "Stands"}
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


def test_decisions_are_obeyed_and_only_unvisited_trees_make_up_for_them(desktop, trip, choose_file):
    package, before, cut, kept = trip.send(), trip.field("status"), trip.rows("cut"), trip.rows("keep")
    decisions = {**dict.fromkeys(cut[3:40] + kept[3:40], "as_planned"), **dict.fromkeys(cut[:2], "keep")}
    trip.enter(package, {**decisions, kept[0]: "cut", cut[2]: "not_found"}, {kept[0]: "<b>fork", kept[50]: "nest"})
    trip.take(package)
    after = trip.field("status")
    assert [after[row] for row in (*cut[:3], kept[0])] == ["keep", "keep", "skipped", "cut"]
    assert all(after[row] == before[row] for row in cut[3:40] + kept[3:40])
    assert trip.field("reason")[cut[2]] == "not_found"
    assert desktop.session.result.cutting_area.figures[0].stems == TREES - 1
    assert "The target is met" in desktop.verdict
    by_crews, by_plan = trip.listed_rows("Changed by the crews"), trip.listed_rows("Changed by the plan")
    assert by_crews == sorted([*cut[:3], kept[0]])
    assert sorted(by_crews + by_plan) == [row for row in range(TREES) if after[row] != before[row]]
    assert len(by_plan) <= 10
    trip.reopen()
    assert (trip.field("status"), trip.listed_rows("Changed by the plan")) == (after, by_plan)
    assert (trip.field("crew_note")[kept[50]], trip.field("decision")[kept[50]]) == ("nest", None)
    layer = desktop.session.shown.layer
    context = layer.createExpressionContext()
    context.setFeature(layer.getFeature(kept[0] + 1))
    assert "In the forest: To cut. &lt;b&gt;fork" in QgsExpression.replaceExpressionText(
        layer.mapTipTemplate(), context
    )
    assert "<b>fork" in why(desktop.session.result, kept[0])
    for action, name in ((desktop.panel.exports.cut_list, "list.csv"), (desktop.panel.exports.report, "report.html")):
        choose_file(trip.folder / name)
        action.trigger()
        desktop.settle()
    listed = list(csv.DictReader((trip.folder / "list.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert (len(listed), {row["crew_note"] for row in listed} - {"nest"}) == (after.count("cut"), {"", "<b>fork"})
    assert all(note in (trip.folder / "report.html").read_text(encoding="utf-8") for note in ("&lt;b&gt;fork", "nest"))


def test_as_planned_means_what_the_package_showed_and_nothing_overrules_it(desktop, trip):
    package, shown = trip.send(), trip.field("status")
    trip.enter(package, dict.fromkeys(range(100), "as_planned"))
    desktop.set("KEEP_SHARE", 40)
    trip.reopen()
    assert trip.field("status")[:100] != shown[:100]
    trip.take(package)
    bar, form = desktop.panel.map_bar, desktop.panel.form
    for act in (
        lambda: None,
        desktop.mark,
        lambda: form.set(MIN_SPACING=5.0, TRAIL_SPACING=15.0, ALWAYS_CUT="dbh_cm > 20"),
        lambda: form.set(MIN_DIAMETER=18.0, LIVING="dbh_cm < 24", DEAD_TREES=1, ALWAYS_KEEP="dbh_cm < 20"),
        lambda: (bar.pin_cut.trigger(), bar.tool.picked.emit(list(range(TREES)), False)),
        lambda: (bar.unpin.trigger(), bar.tool.picked.emit(list(range(150)), False)),
        bar.clear_pins.trigger,
        lambda: [bar.history.undo() for _ in range(9)],
    ):
        act()
        desktop.settle()
        assert desktop.session.current
        assert trip.field("status")[:100] == shown[:100]


def test_a_click_on_the_tree_overrules_the_forest_and_can_be_undone(desktop, trip):
    package, tree, bar = trip.send(), trip.rows("cut")[0], desktop.panel.map_bar
    trip.enter(package, {tree: "keep"}, {tree: "sound"})
    trip.take(package)
    legend = [rule.label() for rule in desktop.session.shown.layer.renderer().rootRule().children()]
    assert "Pinned or from the forest (1)" in legend
    bar.pin_keep.trigger()
    bar.tool.picked.emit([tree], True)
    assert "Nothing has changed" in desktop.messages
    bar.pin_cut.trigger()
    bar.tool.picked.emit([tree], True)
    desktop.settle()
    assert "You have overruled the forest" in desktop.messages
    trip.take(package)
    assert [trip.field(name)[tree] for name in ("status", "decision", "crew_note")] == ["cut", "settled", "sound"]
    bar.undo.trigger()
    desktop.settle()
    assert trip.field("status")[tree] == "keep"


def test_the_verdict_names_decisions_that_make_the_target_impossible(desktop, trip):
    package = trip.send()
    trip.enter(package, dict.fromkeys(range(150), "cut"))
    trip.take(package)
    assert trip.rows("cut") == list(range(150))
    assert "The decisions from the forest make the target impossible" in desktop.verdict


def test_a_correction_replaces_the_earlier_word_wherever_the_package_lies(desktop, trip):
    package, (one, other, *_) = trip.send(), trip.rows("cut")
    trip.enter(package, {one: "keep", other: "keep"}, {one: "sound"})
    monday = trip.copy(package, "monday")
    trip.take(monday)
    first = desktop.session.result
    trip.take(monday)
    assert (desktop.session.result is first, "Nothing in it is new" in desktop.messages) == (True, True)
    trip.enter(package, {one: "cut", other: None}, {one: "rotten"})
    trip.take(trip.copy(package, "tuesday"), monday)
    assert [trip.field(name)[one] for name in ("status", "decision", "crew_note")] == ["cut", "cut", "rotten"]
    assert trip.field("decision")[other] is None


@pytest.mark.parametrize("one_export", [True, False])
def test_two_crews_disagree_and_the_tree_stays_until_it_is_settled(desktop, trip, choose_file, one_export):
    north, cut, kept = trip.send(), trip.rows("cut"), trip.rows("keep")
    south, tree = trip.copy(north, "south") if one_export else trip.send(), cut[0]
    trip.enter(north, {tree: "as_planned", cut[1]: "cut", **dict.fromkeys(kept[:5], "cut")}, {tree: "rot"})
    trip.enter(south, {tree: "keep", cut[1]: "as_planned", **dict.fromkeys(cut[2:9], "keep")}, {tree: "nest"})
    trip.reopen()
    outcomes = []
    for first, second in (([north], [south]), ([south], [north]), ([], [trip.folder])):
        desktop.project.read(str(trip.folder / "plan.qgz"))
        desktop.settle()
        trip.take(*first)
        assert desktop.project.write(str(trip.folder / "later.qgz"))
        desktop.project.read(str(trip.folder / "later.qgz"))
        desktop.settle()
        trip.take(*second)
        outcomes.append([trip.field(name) for name in ("status", "decision", "crew_note")])
    assert outcomes[0] == outcomes[1] == outcomes[2]
    assert [values[tree] for values in outcomes[0]] == ["keep", "conflict", "nest; rot"]
    (line,) = trip.listed("To settle")
    assert all(words in line.text() for words in ("To cut, as planned “rot”", "Keep “nest”", south.name))
    trip.page.lines.setCurrentItem(line)
    trip.page.lines.itemClicked.emit(line)
    assert desktop.session.shown.layer.selectedFeatureIds() == [tree + 1]
    desktop.press(trip.page.settle["cut"])
    desktop.settle()
    trip.enter(south, notes={tree: "an old nest"})
    trip.take(north, south)
    assert (trip.field("status")[tree], trip.listed("To settle")) == ("cut", [])
    trip.enter(south, {tree: "not_found"})
    trip.take(south)
    assert (trip.field("status")[tree], trip.listed_rows("To settle")) == ("keep", [tree])


def test_another_crews_copy_in_the_same_folder_is_no_correction(trip):
    package = trip.send()
    other = trip.copy(package, "other")
    trip.enter(package, {0: "keep"})
    trip.enter(other, {0: "cut"})
    trip.take(package)
    shutil.rmtree(package)
    trip.take(other.rename(package))
    assert trip.field("decision")[0] == "conflict"


def test_a_second_package_harms_no_first_and_carries_its_decisions(desktop, trip, choose_file):
    first, cut = trip.send(), trip.rows("cut")
    trip.enter(first, {**dict.fromkeys(cut[:8], "keep"), cut[8]: "not_found"}, {cut[0]: "sound"})
    trip.take(first)
    data, balanced = (first / DATA).read_bytes(), trip.field("status")
    second = trip.send()
    assert (first / DATA).read_bytes() == data
    trees = opened(f"{second / DATA}|layername=trees")
    assert (column(trees, "decision"), column(trees, "note")) == (trip.field("decision"), trip.field("crew_note"))
    trip.enter(second, dict.fromkeys(cut[20:30], "as_planned"))
    trip.take(second)
    assert trip.field("status") == balanced
    choose_file("")
    desktop.press(trip.page.forget)
    desktop.settle()
    assert desktop.session.pins == ()
    trip.take(second)
    assert trip.field("decision")[cut[0]] == "keep"
    trip.enter(first, {cut[0]: "cut"})
    trip.take(first, second)
    assert trip.field("decision")[cut[0]] == "cut"


def test_an_earlier_decision_that_a_crew_erases_stands_with_a_warning(desktop, trip):
    first, (erased, left) = trip.send(), trip.rows("keep")[:2]
    trip.enter(first, {erased: "cut", left: "cut"})
    trip.take(first)
    second = trip.send()
    trip.take(second)
    assert "erased" not in desktop.messages
    trip.enter(second, {erased: None})
    trip.take(second)
    assert f"erased on these trees: no. {erased + 1:03}. It still stands." in desktop.messages
    assert trip.field("status")[erased] == "cut"


@pytest.mark.parametrize("per_hectare", [150.0, None])
def test_confirming_crop_trees_and_rivals_changes_nothing(desktop, trip, per_hectare):
    desktop.panel.form.set(METHOD=3, MIN_SPACING=0.0, KEEP_SHARE=0.8, CROP_TREES_PER_HA=per_hectare)
    desktop.settle()
    package, before = trip.send(), [trip.field(name) for name in ("status", "crop_tree", "frees")]
    assert any(before[1][:100])
    trip.enter(package, dict.fromkeys(range(100), "as_planned"))
    trip.take(package)
    assert [trip.field(name) for name in ("status", "crop_tree", "frees")] == before


def test_the_list_names_a_felled_crop_tree_and_those_that_take_its_place(desktop, trip):
    desktop.panel.form.set(METHOD=3, MIN_SPACING=0.0, KEEP_SHARE=0.8, CROP_TREES_PER_HA=150.0)
    desktop.settle()
    package, before = trip.send(), trip.field("crop_tree")
    trip.enter(package, {before.index(1): "cut"})
    trip.take(package)
    (line,) = trip.listed("Changed by the crews")
    assert line.text().endswith("Crop tree → To cut")
    new = [row for row, crop in enumerate(trip.field("crop_tree")) if crop > before[row]]
    lines = zip(trip.listed_rows("Changed by the plan"), trip.listed("Changed by the plan"))
    assert [row for row, line in lines if line.text().endswith("→ Crop tree")] == new != []


def test_a_skipped_tree_that_the_crew_would_cut_is_listed_as_skipped(desktop, trip):
    stands = layer_of([wkt("Polygon", ring(-1, -1, 25, 99))], {"n": ["7"]}, kind="Polygon")
    desktop.panel.form.set(STANDS=desktop.project.addMapLayer(stands).id())
    desktop.settle()
    package, tree = trip.send(), trip.rows("skipped")[0]
    trip.enter(package, {tree: "cut"})
    trip.take(package)
    (line,) = trip.listed("Decided in the forest, but skipped")
    assert line.text() == f"Tree {tree + 1:03}. Skipped: outside every stand. {package.name}: To cut"
    assert trip.listed("Changed by") == []
    assert any(f"are skipped: no. {tree + 1:03}." in notice.text for notice in desktop.session.result.notices)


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
    forest = desktop.session.result.forest
    assert (list(forest.visits), len(forest.lost)) == (([1], 0) if follows else ([], 1))


def test_a_duplicated_tree_does_not_speak_for_its_original(desktop, trip):
    package, tree = trip.send(), trip.rows("keep")[0]
    trees = opened(f"{package / DATA}|layername=trees")
    copy = trees.getFeature(tree + 1)
    copy["fid"], copy["decision"], copy["note"] = None, "cut", "one more"
    assert trees.dataProvider().addFeatures([copy])[0]
    trip.take(package)
    assert trip.field("status")[tree] == "keep"
    assert "are not taken: 1. Add them to the survey. Their notes: one more" in desktop.messages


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
    assert "not here: zones" in desktop.messages
    desktop.panel.form.set(KEEP_ZONES="")
    desktop.mark()
    assert trip.field("decision")[:22] == ["keep", *["not_found"] * 20, None]


def test_removing_the_trees_warns_that_the_decisions_go_with_them(desktop, trip):
    package = trip.send()
    trip.enter(package, {0: "keep"})
    trip.take(package)
    desktop.project.removeMapLayer(desktop.session.layer)
    desktop.settle()
    assert "take the packages back again" in desktop.messages


def test_of_plots_that_lie_over_each_other_the_one_in_view_goes_out(desktop, unmarked):
    trip, (xy, columns) = unmarked, survey(60)
    twice = {name: values * 2 for name, values in columns.items()}
    twice["dbh_cm"] = columns["dbh_cm"] + columns["dbh_cm"][::-1]
    desktop.add(layer_of(xy * 2, {**twice, "plot": ["A"] * 60 + ["B"] * 60}))
    desktop.panel.form.set(PLOT_FIELD="plot")
    desktop.mark()
    desktop.session.shown.show_plot("B")
    package = trip.send()
    assert column(opened(f"{package / DATA}|layername=trees"), "stand") == ["B"] * 60
    trip.enter(package, {3: "not_found"})
    desktop.session.shown.show_plot("A")
    trip.take(package)
    assert list(desktop.session.result.forest.visits) == [63]
    (line,) = trip.listed("Changed by the crews")
    trip.page.lines.setCurrentItem(line)
    trip.page.lines.itemClicked.emit(line)
    assert desktop.session.shown.plot == "B"


def test_a_marking_from_a_field_yields_to_the_forest_too(desktop, unmarked):
    trip = unmarked
    desktop.add(tree_layer(TREES, mark=["cut", "keep", "keep", "cut", "keep"] * 40))
    desktop.panel.form.set(PREVIOUS_FIELD="mark", MEND_ONLY=True, MIN_SPACING=0.0)
    desktop.mark()
    package, before, cut = trip.send(), trip.field("status"), trip.rows("cut")
    trip.enter(package, {0: "not_found", **dict.fromkeys(cut[1:30], "keep")})
    trip.take(package)
    after = trip.field("status")
    assert (after[0], desktop.session.result.cutting_area.keep[0], {after[row] for row in cut[1:30]}) == (
        "skipped",
        True,
        {"keep"},
    )
    by_plan = [row for row in range(TREES) if after[row] != before[row] and row not in (0, *cut[1:30])]
    assert trip.listed_rows("Changed by the plan") == by_plan != []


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
