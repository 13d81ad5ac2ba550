"""Plots, dead trees, questions and azimuths, as the user meets them. All the trees are simulated."""

import math
import re

import numpy as np
import pytest
from qgis.core import QgsLayoutItemLabel, QgsRenderContext
from qgis.PyQt.QtCore import QPoint, Qt
from qgis.PyQt.QtTest import QTest

from thinning_planner.layers.live.attachments import store_with_project
from thinning_planner.tests.desktop import plain_text, wait_until
from thinning_planner.tests.gis import UTM, column, layer_of, opened, points, survey, tree_layer
from thinning_planner.ui.pages.import_dialog import ImportDialog


def overlaid(plots=3, field="plot", **columns):
    rng, count = np.random.default_rng(1), 30 * plots
    xy = survey(1)[0][0] + rng.uniform(0, 25, (count, 2))
    values = {
        field: [1 + row // 30 for row in range(count)],
        "tree_no": [1 + row % 30 for row in range(count)],
        "dbh_cm": rng.uniform(12, 35, count).round(1).tolist(),
    }
    return store_with_project(layer_of(xy, {**values, **columns}, UTM))


def export(desktop, choose_file, action, path):
    choose_file(path)
    action.trigger()
    desktop.settle()
    return path


def drawn(layer):
    """The legend's label for each row that is drawn, by feature id."""
    renderer, context = layer.renderer().clone(), QgsRenderContext()
    context.setExpressionContext(layer.createExpressionContext())
    renderer.startRender(context, layer.fields())
    labels, found = {rule.ruleKey(): rule.label() for rule in renderer.rootRule().children()}, {}
    for feature in layer.getFeatures():
        context.expressionContext().setFeature(feature)
        if renderer.willRenderFeature(feature, context):
            (found[feature.id()],) = (
                labels[key] for key in renderer.legendKeysForFeature(feature, context) if key in labels
            )
    renderer.stopRender(context)
    return found


def test_overlaid_plots_are_shown_and_pinned_one_at_a_time(desktop, tmp_path):
    layer, chooser = desktop.mark(overlaid()), desktop.panel.plots
    assert column(layer, "plot") == [1] * 30
    desktop.press(chooser.next)
    assert column(layer, "plot") == [2] * 30
    assert "Plot 2. The target is met" in desktop.verdict
    cut = column(layer, "status").count("cut")
    assert re.search(rf"Stems\s+30\s+{cut}\s", desktop.panel.results.summary.toPlainText())
    assert set(drawn(layer).values()) == {f"To cut ({cut})", f"Keep ({30 - cut})"}
    desktop.panel.map_bar.pin_keep.trigger()
    viewport = desktop.window.canvas.viewport()
    QTest.mousePress(viewport, Qt.MouseButton.LeftButton, pos=QPoint(1, 1))
    QTest.mouseRelease(viewport, Qt.MouseButton.LeftButton, pos=viewport.rect().bottomRight())
    desktop.settle()
    assert sorted(pin.id for pin in desktop.session.pins) == list(range(31, 61))
    assert desktop.project.write(str(tmp_path / "plots.qgz"))
    desktop.project.clear()
    assert chooser.isHidden()
    assert desktop.project.read(str(tmp_path / "plots.qgz"))
    desktop.settle()
    layer = desktop.session.on_map.layer
    assert (column(layer, "plot"), chooser.box.currentData()) == ([2] * 30, "2")
    desktop.choose(chooser.box, "All plots (3)")
    assert column(layer, "status") == desktop.session.result.status.tolist()


def test_exports_hold_all_plots_and_no_map_overlays_them(desktop, tmp_path, choose_file):
    desktop.mark(overlaid())
    exports = desktop.panel.exports
    desktop.choose(desktop.panel.plots.box, "Plot 3")
    assert opened(export(desktop, choose_file, exports.marking, tmp_path / "all.gpkg")).featureCount() == 90
    listed = opened(export(desktop, choose_file, exports.cut_list, tmp_path / "cut.gpkg"))
    gpx = export(desktop, choose_file, exports.cut_list, tmp_path / "cut.gpx").read_text()
    for tree in listed.getFeatures():
        assert f"<name>{tree['walk_order']} ({tree['plot']}/{tree['tree_no']})</name>" in gpx
    report = export(desktop, choose_file, exports.report, tmp_path / "report.html").read_text()
    on_page_one, on_own_pages = ["Plot 1", "Plot 2"], ["Plot 1", "Plot 2", "Plot 3"]
    assert re.findall(r'alt="((?:Plot|Stand) \d|Map)"', report) == on_page_one + on_own_pages
    exports.field_maps["A4"].trigger()
    desktop.settle()
    (layout,) = desktop.window.layouts
    trees = layout.referenceMap().layers()[0]
    assert column(trees, "stand") == ["3"] * 30
    of_plot = {tree["walk_order"] for tree in listed.getFeatures() if tree["plot"] == 3}
    assert set(column(trees, "walk_order")) - {None} == of_plot
    assert any("Plot 3" in item.text() for item in layout.items() if isinstance(item, QgsLayoutItemLabel))
    desktop.choose(desktop.panel.plots.box, "All plots (3)")
    exports.field_maps["A4"].trigger()
    desktop.settle()
    assert (len(desktop.window.layouts), "Choose one plot" in desktop.messages) == (1, True)


def test_a_warning_that_all_plots_share_is_given_once(desktop):
    desktop.add(overlaid(6))
    desktop.panel.form.set(TARGET_BASAL_AREA=12.0)
    desktop.mark()
    (text,) = (notice.text for notice in desktop.session.result.notices if "The target rests on" in notice.text)
    assert text.endswith("(5): 2, 3, 4, 5, 6")


def test_dead_trees_are_drawn_and_tallied_apart_and_stumps_are_hidden(desktop, tmp_path, choose_file):
    assert not desktop.offers(desktop.widgets["DEAD_TREES"])
    states = ["live", "live", "live", "live", "dead", "stump"] * 10
    layer = desktop.mark(tree_layer(condition=states))
    assert "20 dead (“condition”: dead, stump)" in plain_text(desktop.panel.trees.view.summary)
    assert desktop.offers(desktop.widgets["DEAD_TREES"])
    for choice, label in (("Leave standing", "Dead, left standing (10)"), ("Cut them", "Dead, to cut (10)")):
        desktop.choose(desktop.widgets["DEAD_TREES"], choice)
        desktop.settle()
        labels = drawn(layer)
        assert [labels.get(row + 1) == label for row in range(60)] == [state == "dead" for state in states]
        assert [row + 1 in labels for row in range(60)] == [state != "stump" for state in states]
    book = export(desktop, choose_file, desktop.panel.exports.cut_list, tmp_path / "cut.xlsx")
    totals = [column(opened(f"{book}|layername={name}"), "Total")[-1] for name in ("Tally", "Tally of dead trees")]
    assert totals == [column(layer, "status").count("cut") - 10, 10]
    report = export(desktop, choose_file, desktop.panel.exports.report, tmp_path / "report.html")
    assert "Tally of dead trees" in report.read_text()


def test_unknown_status_codes_are_settled_by_ticking_the_dead(desktop):
    codes = ["1", "1", "2", "3"] * 15
    desktop.add(tree_layer(status=codes))
    box = desktop.panel.trees.questions.dead_values.lines[0].box
    assert (desktop.offers(box), desktop.panel.run_button.isEnabled()) == (True, False)
    for ticked in (["3"], ["1", "2", "3"], ["2", "3"]):  # the second leaves no living tree
        box.deselectAllOptions()
        box.setCheckedItems(ticked)
        desktop.settle()
        assert (desktop.offers(box), box.checkedItems()) == (True, ticked)
    assert [reason == "dead" for reason in column(desktop.mark(), "reason")] == [code != "1" for code in codes]


def test_each_field_on_condition_is_shown_and_another_can_be_added(desktop):
    categories, notes = ["3", "6", "1", "5А", "2", "1"] * 10, ["", "сухостой", "", "", "", ""] * 10
    desktop.add(tree_layer(**{"Категория состояния": categories, "Примечание": notes, "k": [0, 0, 0, 0, 9, 0] * 10}))
    questions = desktop.panel.trees.questions
    asked = questions.dead_values
    assert {line.field: line.ticked for line in asked.lines} == {"Категория состояния": ["5А", "6"]}
    assert [asked.lines[0].box.itemText(row) for row in range(5)] == ["1", "2", "3", "5А", "6"]
    assert not desktop.panel.run_button.isEnabled()
    desktop.press(questions.confirm)
    desktop.settle()
    assert desktop.session.survey.stand.alive.tolist() == [True, False, True, False, True, True] * 10
    desktop.correct(desktop.panel.trees.view, "k", "Status: which are dead?", "9")
    assert (asked.lines[1].field, asked.lines[1].ticked) == ("k", ["9"])
    assert desktop.session.survey.stand.alive.tolist() == [True, False, True, False, False, True] * 10


def test_a_field_of_classes_presets_that_lower_is_better(desktop):
    desktop.add(tree_layer(kraft_class=[1, 2, 3] * 20, score=[1, 2, 3] * 20))
    for field, low_is_best in (("kraft_class", True), ("score", False)):
        desktop.panel.form.set(QUALITY_FIELD=field)
        assert desktop.session.settings["QUALITY_LOW_IS_BEST"] == low_is_best


@pytest.mark.parametrize(("answer", "plots"), [("Separate plots, by “batch”", 3), ("One stand, with no plots", 0)])
def test_a_question_is_answered_where_it_is_asked(desktop, answer, plots):
    desktop.add(overlaid(field="batch"))
    box = desktop.panel.trees.questions.answers["PLOT_FIELD"]
    assert (desktop.offers(box), "answer the questions" in desktop.verdict) == (True, True)
    desktop.choose(box, answer)
    desktop.settle()
    desktop.mark()
    assert (len(desktop.session.result.plots), desktop.offers(box)) == (plots, False)


def test_any_columns_can_be_named_as_azimuth_and_distance(desktop, tmp_path, choose_file):
    rows = [(7.0 * row, 3.0 + row % 9) for row in range(40)]
    choose_file(tmp_path / "a.csv").write_text("u,v,dbh_cm\n" + "".join(f"{u},{v},25\n" for u, v in rows))
    desktop.press(desktop.panel.trees.table_button)
    dialog = desktop.panel.findChild(ImportDialog)
    wait_until(dialog.polar.isVisible)
    for name, role in (("u", "Azimuth"), ("v", "Distance")):
        desktop.correct(dialog.view, name, role)
        wait_until(lambda: not dialog.runner.busy)
    desktop.choose(dialog.guesses["AZIMUTH_UNIT"], "gon (400)")
    dialog.centre[0].setText("100,5")
    assert "two numbers" in plain_text(dialog.notices)
    dialog.centre[1].setText("200")
    wait_until(dialog.add_button.isEnabled)
    desktop.press(dialog.add_button)
    desktop.settle()
    expected = [(100.5 + v * math.sin(u * math.pi / 200), 200 + v * math.cos(u * math.pi / 200)) for u, v in rows]
    assert np.allclose(points(desktop.session.layer), expected)


@pytest.mark.parametrize("is_girth", [True, False])
def test_an_implausible_stand_is_read_otherwise_or_confirmed(desktop, is_girth):
    xy = np.random.default_rng(1).uniform(0, 30, (50, 2))
    desktop.add(layer_of(xy, {"dbh_cm": [25 * math.pi] * 50}))
    questions = desktop.panel.trees.questions
    box = questions.answers["DIAMETER_MEASURE"]
    if is_girth:
        desktop.choose(box, "girth")
    else:
        desktop.press(questions.confirm)
    desktop.settle()
    assert desktop.session.survey.questions == []
    assert desktop.session.survey.stand.diameter == pytest.approx(0.25 if is_girth else 0.25 * math.pi)
