"""The forest's decisions come back, and the plan obeys them."""

import csv

import pytest
from qgis.core import QgsExpression

from thinning_planner.layers.output.explanation import explain_tree
from thinning_planner.tests.gis import layer_of, ring, tree_layer, wkt
from thinning_planner.tests.trip import TREES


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
    layer = desktop.session.on_map.layer
    context = layer.createExpressionContext()
    context.setFeature(layer.getFeature(kept[0] + 1))
    assert "In the forest: To cut. &lt;b&gt;fork" in QgsExpression.replaceExpressionText(
        layer.mapTipTemplate(), context
    )
    assert "<b>fork" in explain_tree(desktop.session.result, kept[0])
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
    legend = [rule.label() for rule in desktop.session.on_map.layer.renderer().rootRule().children()]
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
