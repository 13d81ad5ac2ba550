import ctypes
import math
import random
import sys

import pytest
from qgis.core import QgsApplication
from qgis.PyQt import sip
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QAbstractButton, QDockWidget, QLabel, QMessageBox
from scipy.spatial.distance import pdist

from thinning_planner import classFactory
from thinning_planner.core.basics.monitor import Monitor
from thinning_planner.layers.basics.feature_table import make_memory_layer
from thinning_planner.layers.options.reading import Reading
from thinning_planner.layers.reading.sample_layer import build_sample_layer
from thinning_planner.layers.reading.table_file import Dialect
from thinning_planner.layers.reading.table_positions import Placing
from thinning_planner.layers.reading.table_preview import preview_table
from thinning_planner.tests.desktop import plain_text, wait_until
from thinning_planner.tests.gis import (
    column,
    content,
    in_russian,
    layer_of,
    mark,
    points,
    ring,
    survey,
    tree_layer,
    wkt,
)
from thinning_planner.ui.pages.import_dialog import ImportDialog


def kept_share(layer):
    trees = list(zip(column(layer, "ba_m2"), column(layer, "status")))
    return sum(size for size, status in trees if status == "keep") / sum(size for size, _ in trees)


def least_spacing(layer):
    kept = [point for point, status in zip(points(layer), column(layer, "status")) if status == "keep"]
    return min(math.dist(a, b) for a in kept for b in kept if a is not b)


def test_the_plugin_unloads_whole_and_loads_again(desktop):
    desktop.plugin.unload()
    assert QgsApplication.processingRegistry().providerById("thinning") is None
    assert desktop.window.findChildren(QDockWidget) == desktop.window.menu.actions() == []
    desktop.load_plugin()
    assert QgsApplication.processingRegistry().algorithmById("thinning:marktrees")


def test_the_sample_is_marked_with_one_click(desktop):
    desktop.press(desktop.panel.trees.sample_button)
    desktop.settle()
    layer = desktop.session.on_map.layer
    assert (layer.featureCount(), kept_share(layer)) == (1000, pytest.approx(0.6, abs=0.005))
    assert "simulated" in layer.name()
    assert "The target is met" in desktop.verdict
    keep, cut = layer.renderer().rootRule().children()[:2]
    assert cut.label() == f"To cut ({column(layer, 'status').count('cut')})"
    assert keep.symbol().symbolLayer(0).shape() != cut.symbol().symbolLayer(0).shape()
    for view in range(desktop.panel.results.views.count()):
        desktop.panel.results.views.setCurrentIndex(view)
        desktop.panel.grab()  # paints it


def test_the_dialog_marks_as_processing_does_and_leaves_the_input_alone(desktop):
    trees = tree_layer(200)
    before = content(trees)
    assert content(desktop.mark(trees)) == content(mark(trees).layer)
    assert content(trees) == before
    assert "200 rows: 200 living, 0 dead, 0 left out" in plain_text(desktop.panel.trees.view.summary)


def test_after_a_fast_drag_the_same_layer_shows_the_last_setting(desktop):
    layer, target = desktop.mark(tree_layer(400)), desktop.panel.target
    for percent in range(75, 39, -5):
        target.share_slider.setValue(percent)
        target.spacing_slider.setValue(65 - percent // 2 - 15)
        QTest.qWait(80)
    desktop.settle()
    assert desktop.session.on_map.layer is layer
    assert (desktop.widgets["KEEP_SHARE"].value(), desktop.widgets["MIN_SPACING"].value()) == (40, 3)
    assert kept_share(layer) == pytest.approx(0.4, abs=0.01)
    assert pdist([xy for xy, status in zip(points(layer), column(layer, "status")) if status == "keep"]).min() >= 3
    assert desktop.project.count() == 3  # with the estimated outline


def test_a_large_layer_waits_for_run(desktop, monkeypatch):
    monkeypatch.setattr("thinning_planner.core.solvers.method.MarkingMethod.live_trees", 100)
    layer = desktop.mark(tree_layer(200))
    desktop.set("KEEP_SHARE", 40)
    assert kept_share(layer) == pytest.approx(0.6, abs=0.01)
    assert "still show the earlier marking" in desktop.verdict
    assert kept_share(desktop.mark()) == pytest.approx(0.4, abs=0.01)


def test_an_edit_to_the_trees_reaches_the_marking(desktop):
    trees = tree_layer()
    layer = desktop.mark(trees)
    trees.startEditing()
    trees.changeAttributeValue(1, 2, 55.0)
    trees.deleteFeature(60)
    desktop.settle()
    assert column(layer, "dbh_cm") == [55.0, *survey()[1]["dbh_cm"][1:59]]
    trees.rollBack()
    desktop.settle()
    desktop.set("KEEP_SHARE", 50)
    assert column(layer, "dbh_cm") == survey()[1]["dbh_cm"]
    assert kept_share(layer) == pytest.approx(0.5, abs=0.02)
    assert content(desktop.mark()) == content(mark(trees, KEEP_SHARE=0.5).layer)


def test_only_the_selected_trees(desktop):
    trees = desktop.add(tree_layer())
    trees.selectByIds(list(range(11, 41)))
    desktop.panel.trees.selected.click()
    desktop.settle()
    assert column(desktop.mark(), "tree_no") == survey()[1]["tree_no"][10:40]


@pytest.mark.parametrize("event", ["cancel", "close", "remove", "clear", "reload"])
def test_an_interrupted_run_leaves_no_marking(desktop, event):
    trees = desktop.add(build_sample_layer(8000))
    desktop.press(desktop.panel.run_button)
    wait_until(lambda: any("Marking" in task.description() for task in QgsApplication.taskManager().activeTasks()))
    {
        "cancel": lambda: desktop.press(desktop.panel.cancel_button),
        "close": desktop.plugin.dock.close,
        "remove": lambda: desktop.project.removeMapLayer(trees),
        "clear": desktop.project.clear,
        "reload": lambda: (desktop.plugin.unload(), desktop.load_plugin()),
    }[event]()
    wait_until(lambda: not any("Marking" in task.description() for task in QgsApplication.taskManager().activeTasks()))
    desktop.settle()
    assert desktop.project.count() == (event not in ("remove", "clear"))
    assert desktop.session.result is None


@pytest.mark.parametrize("seed", range(6))
def test_removing_several_layers_at_once_never_chooses_another(desktop, seed):
    trees = tree_layer()
    desktop.mark(trees)
    others = [desktop.project.addMapLayer(tree_layer(20)) for _ in range(5)]
    random.Random(seed).shuffle(others)
    desktop.widgets["KEEP_ZONES"].setLayer(others[0])
    desktop.set("MIN_SPACING", 8)
    desktop.panel.map_bar.pairs.trigger()
    before = desktop.session.settings
    desktop.project.removeMapLayers([layer.id() for layer in others[1:4]])
    desktop.settle()
    assert desktop.session.settings == before
    assert [desktop.widgets[name].currentLayer() for name in ("INPUT", "KEEP_ZONES")] == [trees, others[0]]
    desktop.project.removeAllMapLayers()
    desktop.settle()
    assert desktop.session.settings["KEEP_ZONES"] == before["KEEP_ZONES"]


def cpp_class(shape):
    """Its table of virtual methods. A shape that Python built has another than its clone."""
    return ctypes.c_void_p.from_address(sip.unwrapinstance(shape)).value


def test_no_layer_of_ours_needs_python_to_be_drawn(desktop, tmp_path):
    """The map is drawn on other threads, which would hang while the main one holds Python and waits for them."""
    (tmp_path / "a.csv").write_text("x,y,dbh\n1,2,30\n4,5,20\n")
    desktop.project.addMapLayer(
        make_memory_layer("", preview_table(str(tmp_path / "a.csv"), Dialect(), Placing(), Reading(), Monitor()).sheet)
    )
    desktop.press(desktop.panel.trees.sample_button)
    desktop.panel.form.set(MIN_SPACING=5.0, TRAIL_SPACING=30.0)
    desktop.settle()
    desktop.panel.map_bar.pairs.trigger()
    desktop.panel.exports.field_maps["A4"].trigger()
    desktop.settle()
    assert desktop.project.count() == 12
    for layer in desktop.project.mapLayers().values():
        geometry = next(layer.getFeatures()).geometry()
        assert cpp_class(geometry.constGet()) == cpp_class(geometry.constGet().clone()), layer.name()


def test_a_removed_marking_comes_back_on_run(desktop):
    desktop.project.removeMapLayer(desktop.mark(tree_layer()))
    assert not desktop.panel.export_button.isEnabled()
    assert desktop.mark().featureCount() == 60


@pytest.mark.parametrize("way_out", [0, 1], ids=["spacing", "share"])
def test_one_click_leads_from_an_impossible_setting_to_a_possible_one(desktop, way_out):
    layer = desktop.mark(tree_layer())
    desktop.set("MIN_SPACING", 8)
    assert "Some kept trees stand too close" in desktop.verdict
    desktop.panel.map_bar.pairs.trigger()
    pairs = desktop.project.mapLayer(desktop.session.on_map.ids["pairs"])
    assert f"closer than 8 m: {pairs.featureCount()}." in desktop.verdict
    desktop.press(desktop.panel.verdict.buttons[way_out])
    desktop.settle()
    assert least_spacing(layer) >= desktop.widgets["MIN_SPACING"].value()
    assert kept_share(layer) == pytest.approx(desktop.widgets["KEEP_SHARE"].value() / 100, abs=0.05)
    assert desktop.project.count() == 3  # with the estimated outline


def test_a_click_on_the_chart_sets_both_limits(desktop):
    desktop.mark(tree_layer())
    limits = desktop.panel.goal.limits
    desktop.panel.steps.setCurrentWidget(desktop.panel.goal)
    wait_until(lambda: len(desktop.panel.limit_curve.curve) > 8)
    frame = limits.plot().frame
    QTest.mouseClick(limits, Qt.MouseButton.LeftButton, pos=frame.center().toPoint())
    assert desktop.widgets["KEEP_SHARE"].value() == pytest.approx(50, abs=2)
    assert desktop.widgets["MIN_SPACING"].value() == pytest.approx(desktop.panel.limit_curve.reach / 2, abs=0.2)


def test_the_target_is_the_same_in_each_of_its_terms(desktop):
    layer = desktop.mark(tree_layer(200))
    desktop.choose(desktop.panel.target.mode, "Cut, intensity")
    assert desktop.widgets["INTENSITY"].value() == 40
    desktop.choose(desktop.panel.target.mode, "Leave, m²/ha")
    desktop.settle()
    assert kept_share(layer) == pytest.approx(0.6, abs=0.01)


def test_a_zero_is_shown_and_only_an_unset_number_is_a_dash(desktop):
    assert [desktop.widgets[name].text() for name in ("SEED", "AGE")] == ["0", "–"]


def test_a_kept_copy_stays_as_it_was(desktop):
    layer = desktop.mark(tree_layer())
    before = content(layer)
    desktop.panel.map_bar.copy.trigger()
    desktop.set("KEEP_SHARE", 30)
    (copy,) = (other for other in desktop.project.mapLayers().values() if "δ 2" in other.name())
    assert content(copy) == before != content(layer)


def test_a_doubtful_reading_is_asked_about_before_any_marking(desktop):
    desktop.add(tree_layer(girth_cm=[90.0] * 60))
    assert not desktop.panel.run_button.isEnabled()
    assert "could also be in: girth_cm" in plain_text(desktop.panel.trees.questions.texts["DIAMETER_FIELD"])
    desktop.press(desktop.panel.trees.confirm)
    desktop.settle()
    assert column(desktop.mark(), "dbh_cm") == survey()[1]["dbh_cm"]


def test_folded_rules_act_and_a_lost_zone_stops_the_plan(desktop):
    layer = desktop.mark(tree_layer())
    zone = desktop.project.addMapLayer(
        layer_of([wkt("Polygon", ring(0, 0, 8, 40))], {"id": [1]}, kind="Polygon", name="z")
    )
    desktop.widgets["KEEP_ZONES"].setLayer(zone)
    desktop.widgets["ALWAYS_CUT"].setExpression("tree_no = '002'")
    species = desktop.panel.rules.species
    desktop.choose(species.cellWidget(0, 2), "remove first")
    desktop.settle()
    reasons = column(layer, "reason")
    assert [reason == "keep_zone" for reason in reasons] == [x <= 8 for x, _ in survey()[0]]
    assert reasons[1] in ("always_cut", "keep_zone")
    assert {name for name, why in zip(column(layer, "species"), reasons) if why == "remove_first_species"} == {
        species.item(0, 0).text()
    }
    desktop.project.removeMapLayer(zone)
    desktop.settle()
    assert "is not in the project" in desktop.verdict


def test_a_table_is_previewed_corrected_and_marked(desktop, tmp_path, choose_file):
    xy, columns = survey()
    lines = (f"{y};{x};{size * math.pi}\n" for (x, y), size in zip(xy, columns["dbh_cm"]))
    choose_file(tmp_path / "a.csv").write_text("X;Y;C13\n" + "".join(lines))
    desktop.press(desktop.panel.trees.table_button)
    dialog = desktop.panel.findChild(ImportDialog)  # not a child of the window, which only C++ holds in QGIS
    wait_until(lambda: not dialog.runner.busy)
    for entries in (["Diameter"], ["Unit", "cm"], ["Measured as", "girth"]):
        desktop.correct(dialog.view, "C13", *entries)
        wait_until(lambda: not dialog.runner.busy)
    dialog.swap.click()
    wait_until(dialog.add_button.isEnabled)
    desktop.press(dialog.add_button)
    desktop.settle()
    layer = desktop.mark()
    assert column(layer, "dbh_cm") == pytest.approx(columns["dbh_cm"])
    assert (points(layer), layer.crs().isValid()) == (list(map(tuple, xy)), False)


@in_russian
def test_in_russian_no_label_is_english(desktop):
    layer = desktop.mark(tree_layer())
    texts = [widget.text() for kind in (QAbstractButton, QLabel) for widget in desktop.panel.findChildren(kind)]
    assert [text for text in texts if text.isascii() and " " in text and "<" not in text] == []
    assert not any(rule.label().isascii() for rule in layer.renderer().rootRule().children())


def test_without_scipy_the_button_says_how_to_get_it(desktop, monkeypatch):
    desktop.plugin.unload()
    said = []
    monkeypatch.setitem(sys.modules, "scipy.spatial", None)
    monkeypatch.setattr(QMessageBox, "warning", lambda *arguments: said.append(arguments[2]))
    desktop.plugin = classFactory(desktop.window)
    desktop.plugin.initGui()
    desktop.window.tools.actions()[0].trigger()
    assert "python3-scipy" in said[0]
