"""A change starts from the marking on the map, and the map keeps up with a slider."""

import pytest
from qgis.core import QgsRectangle
from scipy.spatial.distance import pdist

from thinning_planner.core import ThinningType
from thinning_planner.layers.live.attachments import store_with_project
from thinning_planner.tests.desktop import wait_until
from thinning_planner.tests.gis import column, content, layer_of, mark, points, survey, tree_layer

TREES = 400


def differing(first, second):
    return [row for row, (one, other) in enumerate(zip(first, second)) if one != other]


def ringed(desktop):
    band = desktop.panel.rings.band
    return [] if band is None else sorted((point.x(), point.y()) for point in band.asGeometry().asMultiPoint())


def look_at(desktop, extent):
    desktop.window.canvas.setDestinationCrs(desktop.session.on_map.layer.crs())
    desktop.window.canvas.setExtent(extent)


def stepped(desktop):
    """The trees, and the layer of a marking that a fresh plan would not give."""
    trees = store_with_project(tree_layer(TREES))
    layer = desktop.mark(trees)
    for percent in (59, 58, 57):
        desktop.set("KEEP_SHARE", percent)
    assert column(layer, "status") != mark(trees, KEEP_SHARE=0.57).status
    return trees, layer


@pytest.mark.parametrize("name", ["KEEP_SHARE", "MIN_SPACING"])
def test_a_slider_step_changes_few_trees_and_points_them_out(desktop, name):
    layer = desktop.mark(tree_layer(TREES))
    assert ringed(desktop) == []
    desktop.set("MIN_SPACING", 2.2)
    look_at(desktop, layer.extent().buffered(1))
    before = column(layer, "status")
    closest = pdist([xy for xy, status in zip(points(layer), before) if status == "keep"]).min()
    desktop.set(name, 59 if name == "KEEP_SHARE" else closest + 0.01)
    changed = differing(before, column(layer, "status"))
    assert 0 < len(changed) <= 0.025 * TREES
    assert f"Trees changed: {len(changed)}." in desktop.verdict
    assert ringed(desktop) == sorted(points(layer)[row] for row in changed)
    wait_until(lambda: not ringed(desktop))


def test_changed_trees_are_counted_from_where_the_drag_began(desktop):
    layer, slider = desktop.mark(tree_layer(TREES)), desktop.panel.target.share_slider
    for percents in ((62, 66, 70), (68, 65)):
        before = column(layer, "status")
        slider.setSliderDown(True)
        for percent in percents:
            slider.setValue(percent)
            desktop.settle()
        slider.setSliderDown(False)
        assert f"Trees changed: {len(differing(before, column(layer, 'status')))}." in desktop.verdict
    before = column(layer, "status")
    desktop.set("KEEP_SHARE", 64)
    assert f"Trees changed: {len(differing(before, column(layer, 'status')))}." in desktop.verdict


def test_only_the_plot_in_view_is_ringed(desktop):
    xy, columns = survey(200)
    layer = desktop.mark(layer_of(xy, {**columns, "plot": ["a", "b"] * 100}))
    look_at(desktop, QgsRectangle(499_900, 6_199_900, 500_200, 6_200_200))
    before = column(layer, "status")
    assert len(before) == 100
    desktop.set("KEEP_SHARE", 50)
    changed = differing(before, column(layer, "status"))
    assert 0 < len(changed) < desktop.session.result.changed.sum()
    assert ringed(desktop) == sorted(points(layer)[row] for row in changed)


def test_too_many_changes_are_ringed_only_once_the_map_is_zoomed_in(desktop, monkeypatch):
    monkeypatch.setattr("thinning_planner.layers.live.marking_layers._MOST_POINTED_OUT", 20)
    layer = desktop.mark(tree_layer(TREES))
    extent = layer.extent()
    look_at(desktop, extent)
    desktop.set("KEEP_SHARE", 40)
    assert ringed(desktop) == []
    extent.scale(0.25)
    look_at(desktop, extent)
    desktop.set("KEEP_SHARE", 20)
    assert 0 < len(ringed(desktop)) <= 20 < desktop.session.result.changed.sum()


def test_a_corrected_diameter_changes_at_most_three_trees(desktop):
    trees, layer = stepped(desktop)
    trees.startEditing()
    for row in (7, 150, 333):
        before, size = column(layer, "status"), column(layer, "dbh_cm")[row] + 1
        trees.changeAttributeValue(row + 1, 2, size)
        desktop.settle()
        assert column(layer, "dbh_cm")[row] == pytest.approx(size)
        assert len(differing(before, column(layer, "status"))) <= 3


def test_a_new_rule_changes_little_besides_its_tree(desktop):
    _, layer = stepped(desktop)
    before = column(layer, "status")
    row = before.index("keep")
    desktop.widgets["ALWAYS_CUT"].setExpression(f"tree_no = '{row + 1:03}'")
    desktop.settle()
    changed = differing(before, column(layer, "status"))
    assert row in changed
    assert len(changed) <= 0.025 * TREES


def test_a_changed_type_takes_full_effect(desktop):
    trees, layer = stepped(desktop)
    desktop.panel.form.set(THINNING_TYPE=int(ThinningType.FROM_ABOVE))
    desktop.settle()
    assert column(layer, "status") == mark(trees, KEEP_SHARE=0.57, THINNING_TYPE=int(ThinningType.FROM_ABOVE)).status


def test_mark_trees_plans_afresh_as_processing_does(desktop):
    desktop.panel.form.set(SEED=5)
    trees, _ = stepped(desktop)
    assert content(desktop.mark()) == content(mark(trees, KEEP_SHARE=0.57, SEED=5).layer)


def test_a_slider_that_moves_during_mark_trees_still_gives_a_fresh_plan(desktop):
    trees, layer = stepped(desktop)
    desktop.press(desktop.panel.run_button)
    wait_until(lambda: desktop.session.runner.busy)
    desktop.set("KEEP_SHARE", 56)
    assert column(layer, "status") == mark(trees, KEEP_SHARE=0.56).status


def test_a_marking_reached_by_steps_reopens_tree_for_tree(desktop, tmp_path):
    before = content(stepped(desktop)[1])
    assert desktop.project.write(str(tmp_path / "a.qgz"))
    desktop.project.clear()
    assert desktop.project.read(str(tmp_path / "a.qgz"))
    desktop.settle()
    session = desktop.session
    assert (content(session.on_map.layer), desktop.messages) == (before, "")
    assert session.result.status.tolist() == column(session.on_map.layer, "status")
    assert session.current
    assert session.result.cutting_area.by_steps


def test_the_map_follows_a_slider_that_never_rests(desktop, monkeypatch):
    monkeypatch.setattr("thinning_planner.layers.live.session._PATIENCE", 100_000)
    desktop.mark(tree_layer(TREES))
    session, shares = desktop.session, []
    session.on_map.marked.connect(lambda: shares.append(round(100 * session.result.settings["KEEP_SHARE"])))
    for percent in range(59, 54, -1):  # each move comes while the step to the one before is in hand
        desktop.panel.target.share_slider.setValue(percent)
        wait_until(lambda: session.runner.busy and len(shares) == 59 - percent)  # noqa: B023
        assert f"Trees to cut: {session.result.count('cut')};" in desktop.verdict
    desktop.settle()
    assert shares == [59, 58, 57, 56, 55]
    assert session.current


def test_a_slider_at_rest_does_not_wait_for_a_value_that_it_has_left(desktop, monkeypatch):
    monkeypatch.setattr("thinning_planner.layers.live.session._PATIENCE", 0)
    monkeypatch.setattr("thinning_planner.layers.live.session._PATIENCE_PER_TREE", 0)
    desktop.mark(tree_layer(2000))
    session, spacings = desktop.session, []
    session.on_map.marked.connect(lambda: spacings.append(session.result.settings["MIN_SPACING"]))
    desktop.widgets["MIN_SPACING"].setValue(5)
    wait_until(lambda: session.runner.busy)
    desktop.set("MIN_SPACING", 2.1)
    assert spacings == [2.1]


def test_a_refusal_of_a_value_that_the_slider_has_left_is_not_shown(desktop):
    desktop.mark(tree_layer())
    session, errors = desktop.session, []
    session.changed.connect(lambda: errors.append(session.error))
    desktop.panel.form.set(KEEP_SHARE=2.0)
    wait_until(lambda: session.runner.busy)
    desktop.set("KEEP_SHARE", 55)
    assert (any(errors), session.current) == (False, True)
