"""Trails in the panel: they wind, stay put, reopen, and say where they are not open."""

import numpy as np
import pytest
from shapely.geometry import LineString, MultiLineString, MultiPoint, Point

from thinning_planner.core import Level
from thinning_planner.layers.reading.pins import repin_rows
from thinning_planner.layers.trails import builder
from thinning_planner.tests.desktop import plain_text, wait_until
from thinning_planner.tests.dialog.test_checking import choose
from thinning_planner.tests.files import save
from thinning_planner.tests.gis import ORIGIN, column, layer_of, opened, survey, tree_layer, wkt
from thinning_planner.tests.rasters import terrain_layer

CM = np.array(survey(400)[1]["dbh_cm"])


def planned(desktop, layer=None, **settings):
    desktop.add(layer or tree_layer(400))
    desktop.panel.form.set(EFFORT=1, **settings)
    desktop.mark()
    return desktop.session.result


def changed(desktop, **settings):
    desktop.panel.form.set(**settings)
    desktop.settle()
    assert desktop.session.current
    return desktop.session.result


def lines(result):
    return [line.tolist() for line in result.constraints.trails.lines]


def distances(result):
    network = MultiLineString(lines(result))
    return np.array([network.distance(Point(xy)) for xy in result.survey.stand.xy])


def told(result, kind):
    return next((notice for notice in result.notices if notice.kind == kind), None)


def test_new_trails_wind_and_the_report_can_say_what_that_saved(desktop):
    wound = planned(desktop, TRAIL_SPACING=20.0)
    assert wound.settings["TRAIL_SHIFT"] == 2
    assert ((wound.reason == "trail") == (distances(wound) <= 2 + CM / 200)).all()
    assert "Winding saves" not in desktop.panel.verdict.text.toPlainText()
    assert not told(wound, "trail_blocked")
    straight = changed(desktop, TRAIL_SHIFT=0.0)
    now, before = wound.reason == "trail", straight.reason == "trail"
    area, thick = np.pi * (CM / 200) ** 2, np.quantile(CM, 0.8) <= CM
    assert wound.winding_notices[0].values == pytest.approx(
        {"saved": area[before].sum() - area[now].sum(), "now": (thick & now).sum(), "before": (thick & before).sum()}
    )
    assert area[now].sum() < area[before].sum()
    assert not straight.winding_notices
    assert not told(straight, "beyond_reach")


def test_neither_a_slider_nor_reopening_searches_again(desktop, unmarked, monkeypatch, tmp_path):
    first = planned(desktop, opened(save(tree_layer(400), tmp_path / "stand.gpkg")), TRAIL_SPACING=20.0)
    monkeypatch.delattr(builder, "lay_trails")
    moved = changed(desktop, KEEP_SHARE=0.7, MIN_SPACING=1.0)
    assert lines(moved) == lines(first)
    unmarked.reopen()
    assert lines(desktop.session.result) == lines(first)
    assert (desktop.session.result.status == moved.status).all()
    assert lines(changed(desktop, KEEP_SHARE=0.65)) == lines(first)


def test_a_trail_goes_round_a_pinned_tree_or_says_that_it_cannot(desktop):
    first, session = planned(desktop, TRAIL_SPACING=20.0), desktop.session
    row = int(np.where(first.reason == "trail", distances(first), 0).argmax())
    session.set_pins(repin_rows((), first.survey, [row], True))
    desktop.settle()
    assert distances(session.result)[row] > 2 + CM[row] / 200
    assert not told(session.result, "trail_blocked")
    straight = changed(desktop, TRAIL_SHIFT=0.0)
    row = int(distances(straight).argmin())
    session.set_pins(repin_rows((), first.survey, [row], True))
    desktop.settle()
    assert told(session.result, "trail_blocked").trees.tolist() == [row]
    assert session.result.notices[0].level == Level.WARNING
    assert "not open" in desktop.panel.verdict.text.toPlainText()


def test_a_keep_zone_with_no_trees_still_breaks_a_trail(desktop):
    stream = layer_of([wkt("LineString", [(-20, 41.234), (100, 41.234)])], {"id": [1]}, kind="LineString")
    desktop.add(tree_layer(400))
    desktop.project.addMapLayer(stream)
    desktop.panel.form.set(TRAIL_SPACING=20.0, KEEP_ZONES=stream.id(), KEEP_ZONE_BUFFER=0.003)
    desktop.mark()
    result = desktop.session.result
    assert "keep_zone" not in result.reason
    assert told(result, "trail_in_keep_zone") is None
    brook = LineString(np.array([(-20, 41.234), (100, 41.234)]) + result.survey.stand.xy[0] - survey(400)[0][0])
    assert 2 <= MultiLineString(lines(result)).distance(brook) < 2.5


def test_trees_to_cut_beyond_the_boom_are_marked(desktop):
    result = planned(desktop, TRAIL_SPACING=40.0, BOOM_REACH=9.0)
    far = (result.status == "cut") & (distances(result) > 9)
    assert column(desktop.session.on_map.layer, "unreached") == far.astype(int).tolist()
    assert told(result, "beyond_reach").trees.tolist() == np.flatnonzero(far).tolist()


def test_the_best_direction_hides_the_fixed_one_and_takes_less(desktop):
    before, form = planned(desktop, TRAIL_SPACING=20.0, TRAIL_SHIFT=0.0), desktop.panel.form
    assert "wet ground" in plain_text(desktop.panel.rules.trails.caveat)
    form.inputs["FIND_TRAIL_DIRECTION"].widget.click()
    desktop.settle()
    assert form.rows["TRAIL_DIRECTION"].isHidden()
    assert form.rows["TRAIL_OFFSET"].isHidden()
    assert (CM[desktop.session.result.reason == "trail"] ** 2).sum() < (CM[before.reason == "trail"] ** 2).sum()


def test_a_steep_stretch_withholds_the_tick_and_is_shown(desktop, tmp_path):
    line = layer_of([wkt("LineString", [(20, 10), (20, 50)])], {"id": [1]}, kind="LineString")
    terrain = terrain_layer(tmp_path / "dtm.tif", lambda x, y: 300 + 0.5 * np.clip(y - 25, 0, 10))
    desktop.project.addMapLayers([line, terrain])
    assert not planned(desktop, TRAILS=line.id()).notices.find("trail_too_steep")
    desktop.panel.form.set(TERRAIN=terrain.id())
    desktop.settle()
    result, layers = desktop.session.result, desktop.session.layers
    assert told(result, "trail_too_steep") in result.open_notices
    assert result.notices.headline.level == Level.WARNING
    centre = layers.get("too_steep").extent().center()
    assert np.subtract((centre.x(), centre.y()), ORIGIN) == pytest.approx([20, 30], abs=0.5)
    assert column(layers.get("trail_lines"), "max_grade") == [50]


def test_rows_are_offered_in_a_plantation_and_taken_exactly(desktop):
    rng = np.random.default_rng(1)
    row, place = np.divmod(np.arange(480), 30)
    xy = np.column_stack([3.0 * row, 2.0 * place]) + rng.normal(0, 0.1, (480, 2))
    desktop.add(layer_of([tuple(each) for each in xy.tolist()], {"dbh_cm": rng.uniform(12, 30, 480).round(1).tolist()}))
    desktop.panel.go_to("TRAIL_SPACING")
    wait_until(lambda: desktop.offers(desktop.panel.form.rows["TRAIL_EVERY_ROW"]))
    desktop.panel.form.set(TRAIL_EVERY_ROW=4)
    desktop.mark()
    taken = desktop.session.result.reason == "trail"
    assert (taken == (row % 4 == row[taken][0] % 4)).all()
    assert len(lines(desktop.session.result)) == 4


def test_rows_are_refused_where_there_are_none(desktop):
    planned(desktop, TRAIL_EVERY_ROW=4)
    assert desktop.session.error.parameter == "TRAIL_EVERY_ROW"
    assert "distance between parallel trails" in str(desktop.session.error)


@pytest.mark.parametrize("direction", [0.0, 50.0])
def test_trails_lie_in_the_stand_and_reach_its_edges(desktop, direction):
    planned(desktop, TRAIL_SPACING=20.0, TRAIL_SHIFT=0.0, TRAIL_DIRECTION=direction)
    for offset in (0.0, 4.0, 8.0, 9.0, 13.0):
        result = changed(desktop, TRAIL_OFFSET=offset)
        assert MultiPoint(result.survey.stand.xy).convex_hull.buffer(1.001).covers(MultiLineString(lines(result)))
        assert distances(result).max() <= 12.001
        assert ((result.reason == "trail") == (distances(result) <= 2 + CM / 200)).all()


def test_a_stand_that_every_parallel_passes_by_gets_one_trail(desktop):
    result = planned(desktop, TRAIL_SPACING=300.0)
    assert len(lines(result)) == 1
    assert result.cutting_area.feasible


def test_the_check_of_a_sound_marking_says_that_a_trail_is_not_open(desktop):
    rules = {"TRAIL_SPACING": 20.0, "TRAIL_SHIFT": 0.0, "ALWAYS_KEEP": "dbh_cm > " + str(np.quantile(CM, 0.9))}
    plan = planned(desktop, **rules)
    blocking = np.flatnonzero((distances(plan) <= 2 + CM / 200) & (plan.status == "keep"))
    layer = desktop.project.addMapLayer(tree_layer(400, crew=plan.status.tolist()))
    desktop.panel.form.set(INPUT=layer.id(), **rules)
    desktop.settle()
    inspection = choose(desktop, "crew").checker.checked.inspection
    assert inspection.feasible
    assert inspection.verdict[0].level == Level.WARNING
    assert inspection.findings[0].trees.tolist() == blocking.tolist()
    assert "A skid trail is not open" in desktop.verdict
