"""Findings in the panel and in Processing: the sentence, the trees on the map, and the mend."""

import numpy as np
import pytest
from qgis.PyQt.QtCore import Qt, QUrl

from thinning_planner.tests.core.test_review import DIAMETER, X, Y, spruce_under_birch
from thinning_planner.tests.dialog.test_checking import choose
from thinning_planner.tests.dialog.test_panel import DOCK_WIDTH, desktop_font, lay_out  # noqa: F401
from thinning_planner.tests.gis import column, layer_of, points, ring, tree_layer, wkt


def grid_layer(**columns):
    return layer_of(list(zip(X.tolist(), Y.tolist())), {"dbh_cm": (100 * DIAMETER).tolist(), **columns})


def mark_by_the_strict_model(desktop):
    desktop.add(grid_layer())
    desktop.panel.form.set(METHOD=1)
    return desktop.mark()


def test_a_finding_shows_its_trees_and_its_button_mends_it(desktop):
    layer = mark_by_the_strict_model(desktop)
    assert "✔" not in desktop.verdict
    assert "Of the thickest fifth" in desktop.verdict
    assert "Of the thickest fifth" not in desktop.panel.results.summary.toPlainText()
    desktop.panel.results.summary.anchorClicked.emit(QUrl("show/0"))
    felled = (np.array(column(layer, "status")) == "cut") & (np.quantile(DIAMETER, 0.8) < DIAMETER)
    assert np.array_equal(points(desktop.session.layers.get("finding")), np.array(points(layer))[felled])
    desktop.press(desktop.panel.verdict.buttons[0])
    desktop.settle()
    assert "✔" in desktop.verdict
    assert desktop.session.layers.get("finding") is None


@pytest.mark.parametrize("language", ["en_US", "ru"], indirect=True)
def test_the_verdict_is_not_clipped_by_its_button(desktop):
    mark_by_the_strict_model(desktop)
    desktop.window.resizeDocks([desktop.plugin.dock], [DOCK_WIDTH], Qt.Orientation.Horizontal)
    lay_out()
    verdict = desktop.panel.verdict
    assert verdict.buttons[0].isVisible()
    assert verdict.text.verticalScrollBar().maximum() == 0
    assert desktop.session.result.open_notices[0].text in desktop.verdict


def test_a_favoured_storey_is_mended_by_setting_it_aside(desktop):
    stand = spruce_under_birch()
    desktop.add(
        layer_of(stand.xy.tolist(), {"dbh_cm": (100 * stand.diameter).tolist(), "species": list(stand.species)})
    )
    desktop.panel.form.set(KEEP_SHARE=0.75, MIN_SPACING=1.5, FAVOUR_SPECIES="spruce")
    desktop.mark()
    assert "spruce is favoured, yet loses" in desktop.verdict
    desktop.panel.results.summary.anchorClicked.emit(QUrl("mend/0"))
    desktop.settle()
    assert desktop.session.settings["LOWER_STOREY"]
    assert desktop.session.result.cutting_area.keep[:600].mean() > 0.99


def test_the_users_own_marking_is_looked_at_too(desktop):
    thick = np.quantile(DIAMETER, 0.7) < DIAMETER
    desktop.add(grid_layer(mark=np.where(thick, "cut", "keep").tolist()))
    page = choose(desktop, "mark")
    assert "Of the thickest fifth of the trees, 100% are cut" in page.findings.toPlainText()
    assert page.checker.checked.inspection.feasible
    assert "✔" not in desktop.verdict
    page.findings.anchorClicked.emit(QUrl("show/0"))
    assert page.checker.layer.selectedFeatureCount() == 80


@pytest.mark.parametrize("language", ["en_US", "ru"], indirect=True)
def test_one_click_lightens_the_first_cut_of_the_sample_raster(desktop):
    desktop.plugin.open_sample_raster()
    desktop.settle()
    desktop.window.resizeDocks([desktop.plugin.dock], [DOCK_WIDTH], Qt.Orientation.Horizontal)
    layer, verdict = desktop.mark(), desktop.panel.verdict

    def percent_cut():
        lay_out()
        assert verdict.text.verticalScrollBar().maximum() == 0
        basal_area = np.array(column(layer, "ba_m2"))
        return 100 * basal_area[np.array(column(layer, "status")) == "cut"].sum() / basal_area.sum()

    assert desktop.verdict.count(f"{percent_cut():.0f}%") == 1
    desktop.press(verdict.buttons[0])
    desktop.settle()
    assert 25 < percent_cut() < 33
    assert "✔" in desktop.verdict


def test_a_lighter_cut_of_slender_trees_keeps_a_ceiling_on_volume(desktop):
    desktop.add(grid_layer(height_m=(100 * DIAMETER).tolist()))
    desktop.panel.form.set(INTENSITY=45.0, INTENSITY_BASIS=1, MIN_SPACING=0.0)
    desktop.mark()
    assert "Height ÷ diameter is 100" in desktop.verdict
    desktop.press(desktop.panel.verdict.buttons[0])
    desktop.settle()
    assert desktop.panel.target.mode.currentText() == "Cut, % of volume"
    assert 20 < desktop.session.settings["INTENSITY"] <= 30
    assert "✔" in desktop.verdict


@pytest.mark.parametrize("language", ["en_US", "ru"], indirect=True)
def test_the_verdict_on_a_raster_has_room_to_say_that_no_saving_is_counted(desktop):
    desktop.plugin.open_sample_raster()
    desktop.settle()
    desktop.window.resizeDocks([desktop.plugin.dock], [DOCK_WIDTH], Qt.Orientation.Horizontal)
    desktop.panel.form.set(INTENSITY=22.0)
    desktop.mark()
    desktop.panel.form.set(TRAIL_SPACING=20.0)
    desktop.settle()
    lay_out()
    assert not desktop.session.result.winding_notices
    assert desktop.panel.verdict.text.verticalScrollBar().maximum() == 0


def test_the_verdict_links_to_the_warnings_only_while_they_are_out_of_view(desktop):
    desktop.plugin.open_sample_raster()
    desktop.settle()
    desktop.mark()
    panel = desktop.panel
    panel.steps.setCurrentWidget(panel.goal)
    assert "Warnings to read" in desktop.verdict
    panel.verdict.text.anchorClicked.emit(QUrl("warnings"))
    assert panel.results.summary.isVisible()
    assert "Warnings to read" not in desktop.verdict


def test_no_lower_spacing_is_offered_to_stands_that_have_their_own(desktop):
    desktop.add(tree_layer())
    outline = [wkt("Polygon", ring(0, 0, 60, 60))]
    stands = desktop.project.addMapLayer(layer_of(outline, {"spacing": [8.0]}, kind="Polygon"))
    desktop.panel.form.set(STANDS=stands.id(), STAND_SPACING_FIELD="spacing")
    desktop.mark()
    assert desktop.session.result.cutting_area.ways_out.spacing < 8
    assert [button.text()[:7] for button in desktop.panel.verdict.buttons if desktop.offers(button)] == ["Lower Δ"]
