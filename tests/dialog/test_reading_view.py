"""The view of the reading, its summary, and the memory of corrections. All the trees are simulated."""

import json
import math
import re

import pytest
from qgis.core import QgsFeature, QgsGeometry, QgsRectangle, QgsVectorLayer
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QApplication, QMenu

from thinning_planner.layers.live.attachments import store_with_project
from thinning_planner.tests.desktop import plain_text, wait_until
from thinning_planner.tests.gis import Run, column, mark, survey, tree_layer
from thinning_planner.ui.pages.import_dialog import ImportDialog


def titles(view):
    headings = (view.model.headerData(place, Qt.Orientation.Horizontal) for place in range(view.model.columnCount()))
    return {name: title for title, _, name in (heading.partition(" ▾\n") for heading in headings)}


def cells(view, name):
    place = view.model.columns.index(name)
    return [view.model.index(row, place).data() for row in range(view.model.rowCount())]


def switch_to(desktop, layer):
    desktop.project.addMapLayer(layer)
    desktop.panel.form.set(INPUT=layer.id())
    desktop.settle()
    return layer


def mixed_layer():
    """Of 60 rows, 10 are dead, 10 are stumps, and 2 living ones have no diameter."""
    sizes = [None if row in (0, 6) else 10.0 + row % 6 * 5 for row in range(60)]
    states = ["live", "live", "live", "live", "dead", "stump"] * 10
    return tree_layer(dbh_cm=sizes, condition=states, remark=["<b>x</b>"] * 60)


def test_the_account_adds_up_and_each_figure_leads_to_its_rows(desktop):
    desktop.add(mixed_layer())
    desktop.panel.form.set(PLOT_AREA=0.1)
    desktop.settle()
    view = desktop.panel.trees.view
    assert [titles(view)[name] for name in ("dbh_cm", "condition", "remark")] == ["Diameter, cm", "Status", "not used"]
    assert cells(view, "remark")[0] == "<b>x</b>"
    sizes = [10] * 8 + [15, 20, 25] * 10
    basal_area = sum(math.pi * (size / 200) ** 2 for size in sizes) / 0.1
    assert plain_text(view.summary).splitlines() == [
        "60 rows: 38 living, 20 dead (“condition”: dead, stump), 2 left out: no diameter (2)",
        "No separate plots, 0.100 ha",
        f"380 stems/ha, {basal_area:.1f} m²/ha, mean diameter {sum(sizes) / 38:.1f} cm",
    ]
    view.summary.linkActivated.emit("dead")
    assert cells(view, "condition") == ["dead", "stump"] * 10
    view.summary.linkActivated.emit("left_out")
    assert (cells(view, None), view.model.rows) == (["no diameter"] * 2, [0, 6])


@pytest.mark.parametrize(("thinnest", "planned"), [(0, 38), (12, 30)])
def test_processing_and_the_report_give_the_account(provider, tmp_path, thinnest, planned):
    run = mark(mixed_layer(), MIN_DIAMETER=thinnest, REPORT=str(tmp_path / "report.html"))
    assert run["PLANNED"] == planned
    for text in (run.log, (tmp_path / "report.html").read_text()):
        assert "60 rows: 38 living, 20 dead (“condition”: dead, stump), 2 left out: no diameter (2)." in text
        assert ("planned: 30. The others: undergrowth or lower storey (8)." in text) == (planned == 30)


def follow(desktop, link, *entries):
    """Clicks the link of the summary that has these words, and then each of these entries of its menu."""
    view = desktop.panel.trees.view
    view.summary.linkActivated.emit(re.search(f'href="([^"]*)">[^<]*{link}', view.summary.text())[1])
    for text in entries:
        (action,) = (
            each
            for menu in (view.menu, *view.menu.findChildren(QMenu))
            for each in menu.actions()
            if each.text() == text
        )
        action.trigger()
    view.menu.close()
    desktop.settle()
    return plain_text(view.summary)


def test_each_figure_leads_to_its_correction(desktop):
    east = [x for x, _ in survey()[0]]
    stands = ["7a" if x < sorted(east)[30] else "7b" for x in east]
    desktop.add(tree_layer(dbh_cm=[20.0] * 60, calidad=[1, 2, 5, 6] * 15, stand=stands))
    assert "Not used: calidad (1, 2, 5, 6); stand (7a, 7b)" in plain_text(desktop.panel.trees.view.summary)
    assert "30 living, 30 dead (“calidad”: 5, 6)" in follow(desktop, "calidad", "5", "6")
    assert "45 living, 15 dead (“calidad”: 6)" in follow(desktop, "dead", "5")
    assert "2 stands (“stand”)" in follow(desktop, "stand", "Stand")
    assert not desktop.offers(desktop.widgets["PLOT_AREA"])
    follow(desktop, " ha")
    assert desktop.offers(desktop.widgets["PLOT_AREA"])
    assert column(desktop.mark(), "stand") == stands
    assert "No separate plots" in follow(desktop, "stands", "One stand, with no plots")
    assert "mean diameter 6.4 cm" in follow(desktop, "mean diameter", "girth")


def test_processing_logs_the_summary_with_the_unused_codes(provider, tmp_path):
    xy, _ = survey()
    path = tmp_path / "a.csv"
    path.write_text("x;y;dbh_cm;k\n" + "".join(f"{x};{y};30;{row % 3}\n" for row, (x, y) in enumerate(xy)))
    imported = Run("thinning:importsurvey", FILE=str(path))
    for run in (imported, mark(imported.layer)):
        for words in ("60 living, 0 dead", "mean diameter 30.0 cm", "Not used: k (0, 1, 2)", "LIVING"):
            assert words in run.log


def test_the_hectares_are_those_of_the_stands_that_have_trees(provider):
    trees = tree_layer(dbh_cm=[20.0] * 60)
    east = sorted(tree.geometry().asPoint().x() for tree in trees.getFeatures())
    border, south = (east[39] + east[40]) / 2, trees.extent().yMinimum() - 1
    stands = QgsVectorLayer(f"Polygon?crs={trees.crs().authid()}", "stands", "memory")
    for right in (border, border - 200):
        polygon = QgsFeature()
        polygon.setGeometry(QgsGeometry.fromRect(QgsRectangle(right - 100, south, right, south + 100)))
        stands.dataProvider().addFeature(polygon)
    log = mark(trees, STANDS=stands).log
    assert "1.00 ha, living trees outside the stands: 20." in log
    assert f"40 stems/ha, {40 * math.pi * 0.1**2:.1f} m²/ha" in log


def test_corrections_are_remembered_given_to_processing_and_forgotten(desktop):
    def table():
        return tree_layer(u=[200.0 + row for row in range(60)], k=["a", "a", "it's"] * 20)

    desktop.add(table())
    view = desktop.panel.trees.view
    assert view.memory.isHidden()
    for name, *entries in (
        ("u", "Diameter"),
        ("u", "Unit", "mm"),
        ("u", "Measured as", "diameter"),
        ("species", "not used"),
        ("k", "Status: which are dead?", "it's"),
    ):
        desktop.correct(view, name, *entries)
    second = switch_to(desktop, table())
    assert "as you corrected it" in plain_text(view.memory)
    marked = desktop.mark()
    assert column(marked, "dbh_cm") == pytest.approx([20 + row / 10 for row in range(60)])
    assert [reason == "dead" for reason in column(marked, "reason")] == [False, False, True] * 20
    view.memory.linkActivated.emit("copy")
    parameters = json.loads(QApplication.clipboard().text())["inputs"]
    assert column(mark(second, **parameters).layer, "reason") == column(marked, "reason")
    assert mark(second)["PLANNED"] == 60
    view.memory.linkActivated.emit("forget")
    switch_to(desktop, table())
    assert (titles(view)["u"], view.memory.isHidden()) == ("not used", True)


def test_remembered_ticks_lapse_for_a_status_that_is_new(desktop):
    desktop.add(tree_layer(status=["1", "1", "2"] * 20))
    desktop.correct(desktop.panel.trees.view, "status", "Status: which are dead?", "2")
    switch_to(desktop, tree_layer(status=["1", "2", "1"] * 20))
    assert (desktop.session.survey.stand.alive.sum(), desktop.session.survey.questions) == (40, [])
    switch_to(desktop, tree_layer(status=["1", "2", "3"] * 20))
    assert [question.parameter for question in desktop.session.survey.questions] == ["LIVING"]


def test_remembered_ticks_lapse_where_an_empty_column_has_been_filled_in(desktop):
    desktop.add(tree_layer(k=["a", "a", "b"] * 20, condition=[None] * 60))
    desktop.correct(desktop.panel.trees.view, "k", "Status: which are dead?", "b")
    switch_to(desktop, tree_layer(k=["a", "a", "b"] * 20, condition=["dead", "live", "live"] * 20))
    assert desktop.session.survey.stand.alive.tolist() == [False, True, True] * 20


def test_the_memory_never_overrides_a_stored_project(desktop, tmp_path):
    desktop.mark(store_with_project(tree_layer()))
    assert desktop.project.write(str(tmp_path / "a.qgz"))
    desktop.correct(desktop.panel.trees.view, "species", "not used")
    desktop.project.clear()
    assert desktop.project.read(str(tmp_path / "a.qgz"))
    desktop.settle()
    assert (desktop.session.current, titles(desktop.panel.trees.view)["species"]) == (True, "Species")


def test_a_layer_that_cannot_be_read_is_shown_and_its_error_leads_there(desktop):
    desktop.add(tree_layer())
    desktop.panel.form.set(DIAMETER_FIELD="species")
    desktop.settle()
    view = desktop.panel.trees.view
    assert "Show the setting" in desktop.verdict
    desktop.panel.steps.setCurrentWidget(desktop.panel.goal)
    desktop.panel.go_to("DIAMETER_FIELD")
    assert view.isVisible()
    desktop.correct(view, "dbh_cm", "Diameter")
    assert "60 rows: 60 living, 0 dead, 0 left out" in plain_text(view.summary)


def test_the_import_dialog_remembers_the_positions_too(desktop, tmp_path, choose_file):
    xy, columns = survey()
    lines = "".join(f"{x};{y};{x + 5};{size}\n" for (x, y), size in zip(xy, columns["dbh_cm"]))
    for name in ("a.csv", "b.csv"):
        choose_file(tmp_path / name).write_text("x;y;u;dbh_cm\n" + lines)
        desktop.press(desktop.panel.trees.table_button)
        (dialog,) = (each for each in desktop.panel.findChildren(ImportDialog) if each.isVisible())
        wait_until(dialog.add_button.isEnabled)
        if name == "a.csv":
            desktop.correct(dialog.view, "u", "X")
            wait_until(dialog.add_button.isEnabled)
        assert ("as you corrected it" in plain_text(dialog.view.memory)) == (name == "b.csv")
        desktop.press(dialog.add_button)
        desktop.settle()
        assert desktop.session.survey.map_xy[:, 0] == pytest.approx([x + 5 for x, _ in xy])
