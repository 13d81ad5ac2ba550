import numpy as np
import pytest

from thinning_planner.layers.live.attachments import store_with_project
from thinning_planner.tests.desktop import plain_text
from thinning_planner.tests.gis import ORIGIN, UTM, column, content, layer_of


@pytest.fixture
def sets_article_values():
    return False


def rows_layer(step, saplings=0):
    """A hundred trees on a square grid, with saplings beside the first of them."""
    xy = step * np.mgrid[0:10, 0:10].reshape(2, -1).T + ORIGIN
    sizes = [*np.random.default_rng(0).uniform(20, 30, 100).round(1).tolist(), *[2.0] * saplings]
    return store_with_project(layer_of(np.vstack([xy, xy[:saplings] + 0.3]), {"dbh_cm": sizes}, UTM))


def shown(desktop):
    return [desktop.widgets[name].value() for name in ("KEEP_SHARE", "MIN_SPACING", "MIN_DIAMETER")]


def turn_to(desktop, layer):
    desktop.project.addMapLayer(layer)
    desktop.panel.form.set(INPUT=layer.id())
    desktop.settle()


def percent_cut(layer):
    area = np.array(column(layer, "ba_m2"))
    return 100 * area[np.array(column(layer, "status")) == "cut"].sum() / area.sum()


def test_the_first_marking_is_cautious_and_the_articles_is_one_click_away(desktop):
    marked, line = desktop.mark(rows_layer(3, saplings=40)), desktop.panel.first_marking
    assert percent_cut(marked) == pytest.approx(25, abs=1)
    assert column(marked, "reason")[100:] == ["undergrowth"] * 40
    assert line.isVisible()
    assert "not a norm: cut 25% of the basal area, δ = 2 m, spare stems under" in plain_text(line)
    line.linkActivated.emit("article")
    desktop.settle()
    assert percent_cut(marked) == pytest.approx(40, abs=1)
    assert "25%" not in plain_text(line)
    turn_to(desktop, rows_layer(1.6))
    assert (shown(desktop), line.isVisible()) == ([60, 2, 0], False)


def test_only_what_the_user_has_not_set_is_chosen_for_the_next_layer(desktop):
    desktop.set("KEEP_SHARE", 85)
    desktop.add(rows_layer(1.6))
    assert shown(desktop) == [85, 1.5, 0]
    turn_to(desktop, rows_layer(1.3))
    assert shown(desktop) == [85, 1.25, 0]


def test_a_reopened_plan_is_never_changed(desktop, tmp_path):
    desktop.add(rows_layer(1.6))
    desktop.press(desktop.panel.trees.confirm)  # so dense a stand is asked about
    desktop.settle()
    before = content(desktop.mark())
    assert desktop.project.write(str(tmp_path / "a.qgz"))
    desktop.project.clear()
    assert desktop.project.read(str(tmp_path / "a.qgz"))
    desktop.settle()
    assert (content(desktop.session.on_map.layer), desktop.project.isDirty()) == (before, False)
    turn_to(desktop, rows_layer(3, saplings=40))
    assert shown(desktop) == [75, 1.5, 0]


def test_tops_lose_a_quarter_of_the_stand_or_without_the_grounds_figure_of_the_list(desktop):
    desktop.plugin.open_sample_raster()
    desktop.settle()
    marked = desktop.mark()
    assert 25 < percent_cut(marked) < 50
    assert not desktop.session.result.cutting_area.findings
    desktop.panel.form.set(GROUND_BASAL_AREA=None)
    desktop.settle()
    assert percent_cut(desktop.session.on_map.layer) == pytest.approx(25, abs=1)
