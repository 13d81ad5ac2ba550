"""The panel on a small screen: what stays in place, what hides, and that no text is cut off."""

import pytest
from qgis.core import QgsApplication
from qgis.gui import QgsCollapsibleGroupBoxBasic
from qgis.PyQt.QtCore import QPoint, QRect, Qt, QUrl
from qgis.PyQt.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QCheckBox,
    QComboBox,
    QLabel,
    QLineEdit,
    QPushButton,
    QScrollArea,
    QSlider,
)

from thinning_planner.layers.options import all_options
from thinning_planner.tests.gis import column, layer_of, survey, tree_layer
from thinning_planner.ui.controls.roles import ROLE_OF_OPTION

DOCK_WIDTH = 440
LEAST_SIZE = 150  # of the dock, which must leave room for others, such as Identify


@pytest.fixture(autouse=True)
def desktop_font(qgis_app):
    """Ten points, as on a desktop. With no display Qt takes a larger font."""
    old, font = qgis_app.font(), qgis_app.font()
    font.setPixelSize(13)
    qgis_app.setFont(font)
    yield
    qgis_app.setFont(old)


def place(widget):
    return QRect(widget.mapTo(widget.window(), QPoint()), widget.size())


def lay_out():
    for _ in range(4):
        QgsApplication.processEvents()


def test_three_clicks_lead_from_the_sample_to_a_cut_list(desktop, choose_file, tmp_path):
    desktop.press(desktop.panel.trees.sample_button)
    desktop.settle()
    path = choose_file(tmp_path / "list.csv")
    desktop.press(desktop.panel.cut_list_button)
    desktop.settle()
    assert len(path.read_text(encoding="utf-8-sig").splitlines()) == 1 + desktop.session.result.count("cut")


def test_the_target_the_verdict_and_the_buttons_never_move(desktop):
    panel = desktop.panel
    fixed = (panel.target.share_slider, panel.target.spacing_slider, panel.verdict, panel.run_button, panel.steps)
    lay_out()
    before = list(map(place, fixed))
    desktop.mark(tree_layer())
    for changes in ({}, {"MIN_SPACING": 9.0}, {"METHOD": 3}, {"ALWAYS_CUT": "no_such_field_" * 30}):
        panel.form.set(**changes)
        desktop.settle()
        for step in range(panel.steps.count()):
            panel.steps.setCurrentIndex(step)
            lay_out()
            assert list(map(place, fixed)) == before
            assert all(widget.isVisible() for widget in fixed)


def test_the_verdict_gives_what_the_marking_leaves_and_not_what_was_asked(desktop):
    desktop.add(tree_layer())
    desktop.panel.form.set(PLOT_AREA=0.1, ALWAYS_KEEP="dbh_cm > 20", MIN_SPACING=0.0, KEEP_SHARE=0.3)
    layer = desktop.mark()
    kept = [area for area, status in zip(column(layer, "ba_m2"), column(layer, "status")) if status == "keep"]
    assert f"Trees to cut: {layer.featureCount() - len(kept)};" in desktop.verdict
    assert f"→ {sum(kept) / 0.1:.1f} m²/ha" in desktop.verdict


def test_the_verdict_says_when_more_is_cut_than_asked_and_counts_the_dead_apart(desktop):
    # Pairs too close, of which one each can stay, and a dead tree far from each.
    xy = [(10 * pair + along, 20 * (along == 5)) for pair in range(100) for along in (0, 1, 5)]
    desktop.add(layer_of(xy, {"dbh_cm": [20.0] * 300, "condition": ["live", "live", "dead"] * 100}))
    desktop.panel.form.set(KEEP_SHARE=0.55, DEAD_TREES=1)
    desktop.mark()
    assert "More is cut than you asked for" in desktop.verdict
    assert "To cut: 100 living trees and 100 dead;" in desktop.verdict
    desktop.set("KEEP_SHARE", 30)
    assert ("More is cut" in desktop.verdict, "Over half of the stand is cut." in desktop.verdict) == (False, True)


def test_every_setting_has_a_place(desktop):
    parts = desktop.panel.steps, desktop.panel.target
    placed = {name for name, widget in desktop.widgets.items() if any(part.isAncestorOf(widget) for part in parts)}
    assert all(map(desktop.panel.isAncestorOf, desktop.widgets.values()))
    elsewhere = {"INTENSITY_BASIS", "MEAN_DIAMETER", "FAVOUR_SPECIES", "REMOVE_FIRST_SPECIES", "NEVER_CUT_SPECIES"}
    assert {name for name, option in all_options().items() if not option.internal} - placed == elsewhere | {
        *ROLE_OF_OPTION,
        "STAND_VALUES",
        "ORDER_HEADING",
    }
    assert desktop.panel.steps.isAncestorOf(desktop.panel.form.rows["ORDER_HEADING"])


@pytest.mark.parametrize(
    ("name", "shown_by"),
    [
        ("CROP_TREES_PER_HA", {"METHOD": 3}),
        ("POPULATION", {"METHOD": 2}),
        ("TRAIL_DIRECTION", {"TRAIL_SPACING": 20.0}),
        ("QUALITY_LOW_IS_BEST", {"QUALITY_FIELD": "dbh_cm"}),
        ("DEAD_TREES", {"LIVING": "dbh_cm > 20"}),
        ("COORDINATE_UNIT", {"COORDINATE_UNIT": 1}),
    ],
)
def test_a_setting_shows_only_where_it_applies(desktop, name, shown_by):
    desktop.add(tree_layer())
    assert desktop.panel.form.rows[name].isHidden()
    desktop.panel.form.set(**shown_by)
    desktop.settle()
    assert not desktop.panel.form.rows[name].isHidden()


def test_the_articles_methods_are_chosen_under_advanced(desktop):
    desktop.add(tree_layer())
    article, methods = desktop.panel.goal.article, desktop.widgets["METHOD"]
    desktop.panel.steps.setCurrentWidget(desktop.panel.goal)
    assert (methods.isVisible(), article.isVisible()) == (True, False)
    assert [methods.view().isRowHidden(row) for row in range(4)] == [False, True, True, False]
    desktop.choose(article, methods.itemText(1))
    assert desktop.session.settings["METHOD"] == methods.currentIndex() == 1


def test_an_error_leads_to_its_setting(desktop):
    desktop.mark(tree_layer())
    desktop.panel.form.set(PRICES="no such file.csv")
    desktop.settle()
    assert 'href="PRICES"' in desktop.panel.verdict.text.toHtml()
    desktop.panel.verdict.text.anchorClicked.emit(QUrl("PRICES"))
    lay_out()
    assert not desktop.widgets["PRICES"].visibleRegion().isEmpty()


@pytest.mark.parametrize("language", ["en_US", "ru"], indirect=True)
@pytest.mark.parametrize("method", range(4))
def test_nothing_is_clipped_or_scrolls_sideways(desktop, method):
    xy, columns = survey(60)
    heights = [8 + diameter / 3 for diameter in columns["dbh_cm"]]
    desktop.add(layer_of(xy, {**columns, "status": ["live", "live", "dead"] * 20, "height": heights}))
    panel = desktop.panel
    panel.form.set(METHOD=method, TRAIL_SPACING=20.0, QUALITY_FIELD="dbh_cm", MIN_SPACING=9.0, GENERATIONS=5)
    desktop.mark()
    least = desktop.plugin.dock.minimumSizeHint()
    assert max(least.width(), least.height()) <= LEAST_SIZE
    desktop.window.resizeDocks([desktop.plugin.dock], [DOCK_WIDTH], Qt.Orientation.Horizontal)
    lay_out()
    assert panel.width() <= DOCK_WIDTH
    assert panel.steps.tabBar().sizeHint().width() <= panel.width()
    for box in panel.findChildren(QgsCollapsibleGroupBoxBasic):
        box.setCollapsed(False)
    clipped = set()
    for step in range(panel.steps.count()):
        panel.steps.setCurrentIndex(step)
        lay_out()
        for area in panel.findChildren(QScrollArea):
            assert not area.isVisible() or area.widget().width() <= area.viewport().width()
        for widget in panel.findChildren((QLabel, QPushButton, QCheckBox)):
            wraps = isinstance(widget, QLabel) and widget.wordWrap()
            if widget.isVisible() and widget.text():
                needed = widget.minimumSizeHint().width(), widget.heightForWidth(widget.width()) if wraps else 0
                if needed[0] > widget.width() or needed[1] > widget.height():
                    clipped.add(widget.text())
    assert clipped == set()


def test_the_sample_shows_few_controls(desktop):
    kinds = QAbstractButton, QAbstractItemView, QAbstractSpinBox, QComboBox, QLineEdit, QSlider

    def in_view(parent):
        children = [child for child in parent.children() if child.isWidgetType() and child.isVisible()]
        return {control for child in children for control in ([child] if isinstance(child, kinds) else in_view(child))}

    desktop.press(desktop.panel.trees.sample_button)
    desktop.settle()
    controls = set()
    for page in range(desktop.panel.steps.count()):
        desktop.panel.steps.setCurrentIndex(page)
        QgsApplication.processEvents()
        controls |= in_view(desktop.panel)
    assert {desktop.panel.run_button, desktop.panel.trees.sample_button} <= controls
    assert len(controls) <= 42
