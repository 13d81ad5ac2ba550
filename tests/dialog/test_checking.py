"""The page that checks a marking, and the plan that starts from it."""

import pytest
from qgis.core import QgsPointXY
from qgis.PyQt.QtCore import Qt, QUrl

from thinning_planner.tests.desktop import wait_until
from thinning_planner.tests.dialog.test_panel import DOCK_WIDTH, desktop_font, lay_out  # noqa: F401
from thinning_planner.tests.gis import column, content, points, tree_layer

IS_CUT = [row % 3 == 0 for row in range(60)]
STATUS = ["cut" if cut else "keep" for cut in IS_CUT]


def settle(desktop):
    desktop.settle()
    wait_until(lambda: not desktop.panel.check.checker.busy)


def choose(desktop, field):
    page = desktop.panel.check
    desktop.panel.steps.setCurrentWidget(page)
    page.field.widget.setField(field)
    page.field.widget.activated.emit(page.field.widget.currentIndex())
    settle(desktop)
    return page


def visible(desktop, layer):
    return desktop.project.layerTreeRoot().findLayer(layer).isVisible()


def test_it_asks_which_value_means_cut_before_it_checks(desktop):
    desktop.add(tree_layer(first=[int(not cut) for cut in IS_CUT], second=[int(cut) for cut in IS_CUT]))
    page = choose(desktop, "first")
    assert "Which values mean cut?" in desktop.verdict
    assert (page.checker.layer, page.take_up.isEnabled()) == (None, False)
    page.cut_values.setItemCheckState(0, Qt.CheckState.Checked)
    page.cut_values.setItemCheckState(1, Qt.CheckState.Unchecked)
    desktop.press(page.confirm)
    settle(desktop)
    assert column(page.checker.layer, "status") == STATUS
    assert desktop.session.result is None
    choose(desktop, "second")
    assert "Which values mean cut?" in desktop.verdict


def test_the_check_follows_the_settings_and_takes_the_place_of_the_plan_only_while_in_view(desktop):
    plan = desktop.mark(tree_layer(mark=STATUS))
    page = choose(desktop, "mark")
    assert "does not pass" in desktop.verdict
    assert (visible(desktop, plan), visible(desktop, page.checker.layer)) == (False, True)
    assert not desktop.panel.cut_list_button.isEnabled()
    desktop.panel.form.set(MIN_SPACING=0.0, TOLERANCE=0.2)
    settle(desktop)
    assert "meets the target, the spacing and the rules" in desktop.verdict
    assert set(column(page.checker.layer, "breach")) == {None}
    desktop.panel.steps.setCurrentWidget(desktop.panel.results)
    assert (visible(desktop, plan), visible(desktop, page.checker.layer)) == (True, False)
    assert "The target is met" in desktop.verdict


def test_a_click_on_a_breach_shows_its_tree(desktop):
    layer = desktop.add(tree_layer(mark=STATUS))
    desktop.panel.form.set(ALWAYS_KEEP="tree_no = '004'")
    page = choose(desktop, "mark")
    assert "Tree 004 is cut, but must stay" in page.findings.toPlainText()
    page.findings.anchorClicked.emit(QUrl("0"))
    assert [feature["tree_no"] for feature in page.checker.layer.selectedFeatures()] == ["004"]
    assert desktop.window.canvas.center().distance(QgsPointXY(*points(layer)[3])) < 0.1


def test_a_plan_starts_from_it_says_so_survives_saving_and_can_be_undone(desktop, tmp_path):
    own = column(desktop.mark(tree_layer(mark=STATUS)), "status")
    page = choose(desktop, "mark")
    pairs = page.checker.checked.inspection.close_pairs
    desktop.press(page.take_up)
    settle(desktop)
    mended = column(desktop.session.on_map.layer, "status")
    changed = sum(first != second for first, second in zip(mended, STATUS))
    assert 0 < changed <= pairs
    assert f"Trees changed from the marking in “mark”: {changed}." in desktop.verdict
    for spacing, expected in ((0.0, STATUS), (2.0, mended)):
        desktop.panel.form.set(MIN_SPACING=spacing, TOLERANCE=0.05 if spacing else 0.2)
        settle(desktop)
        assert column(desktop.session.on_map.layer, "status") == expected
    desktop.panel.verdict.text.anchorClicked.emit(QUrl("let_go"))
    settle(desktop)
    assert column(desktop.session.on_map.layer, "status") == own
    desktop.panel.steps.setCurrentWidget(page)
    settle(desktop)
    desktop.press(page.take_up)
    settle(desktop)
    desktop.plugin.unload()
    desktop.load_plugin()
    settle(desktop)
    assert f"Trees changed from the marking in “mark”: {changed}." in desktop.verdict


@pytest.mark.parametrize("language", ["en_US", "ru"], indirect=True)
def test_the_findings_fit_the_page_and_the_report_is_written(desktop, choose_file, tmp_path):
    desktop.add(tree_layer(mark=STATUS))
    page = choose(desktop, "mark")
    desktop.window.resizeDocks([desktop.plugin.dock], [DOCK_WIDTH], Qt.Orientation.Horizontal)
    lay_out()
    assert page.findings.document().size().width() <= page.findings.viewport().width()
    assert all(button.width() >= button.sizeHint().width() for button in (page.take_up, page.report))
    assert desktop.panel.width() <= DOCK_WIDTH
    path = choose_file(tmp_path / "check.html")
    desktop.press(page.report)
    settle(desktop)
    assert page.checker.checked.describe_first_breaches(1)[0].text in path.read_text(encoding="utf-8")


def test_removing_the_trees_ends_the_check(desktop):
    layer = desktop.add(tree_layer(mark=STATUS))
    page = choose(desktop, "mark")
    desktop.project.removeMapLayer(layer)
    settle(desktop)
    assert (page.checker.checked, page.take_up.isEnabled()) == (None, False)


def test_the_layer_of_a_check_is_never_taken_for_the_survey_unasked(desktop):
    layer = desktop.add(tree_layer(mark=STATUS))
    choose(desktop, "mark")
    desktop.project.removeMapLayer(layer)
    settle(desktop)
    desktop.plugin.dock.bring_up()
    assert desktop.session.layer is None


def test_the_layer_of_a_check_is_left_alone_once_it_is_chosen_as_the_trees(desktop):
    desktop.add(tree_layer(mark=STATUS))
    first = choose(desktop, "mark").checker.layer
    before = content(first)
    desktop.panel.form.set(INPUT=first.id())
    settle(desktop)
    checker = choose(desktop, "plan_says").checker
    assert column(checker.layer, "status") == column(first, "plan_says")
    checker.choose("")
    assert content(desktop.session.layer) == before


def test_the_text_and_the_legend_count_the_same_trees_when_some_are_dead(desktop):
    desktop.add(tree_layer(mark=STATUS, condition=["dead"] * 12 + ["alive"] * 48))
    desktop.panel.form.set(DEAD_TREES=1)
    page = choose(desktop, "mark")
    pairs = list(zip(STATUS, column(page.checker.layer, "plan_says")))
    both, theirs, ours = (pairs.count(pair) for pair in (("cut", "cut"), ("cut", "keep"), ("keep", "cut")))
    assert f"Both cut ({both})" in [rule.label() for rule in page.checker.layer.renderer().rootRule().children()]
    text = desktop.verdict + page.findings.toPlainText()
    assert f"Both cut {both} trees; only the checked marking cuts {theirs}, and only the plugin {ours}." in text
    assert "which the agreement leaves out: 12." in text
