"""Ceilings and several targets, in the panel and in Processing."""

import pytest

from thinning_planner.layers.options.target_forms import TARGET_FORMS
from thinning_planner.layers.report.first_page import FirstPage
from thinning_planner.layers.report.report_tables import tabulate_settings
from thinning_planner.tests.gis import column, layer_of, mark, ring, survey, tree_layer, wkt


def left(layer, hectares=0.16):
    return sum(g for g, status in zip(column(layer, "ba_m2"), column(layer, "status")) if status == "keep") / hectares


def test_a_percent_to_cut_is_a_ceiling_and_keep_zones_are_left_out(desktop):
    desktop.mark(tree_layer())
    assert not desktop.session.settings["CUT_AT_MOST"]
    desktop.choose(desktop.panel.target.mode, "Cut, intensity")
    assert desktop.session.settings["CUT_AT_MOST"]
    desktop.panel.form.set(CUT_AT_MOST=False)
    desktop.set("INTENSITY", 30)
    assert not desktop.session.settings["CUT_AT_MOST"]
    belt = desktop.project.addMapLayer(layer_of([wkt("Polygon", ring(0, 0, 8, 40))], {"id": [1]}, kind="Polygon"))
    desktop.panel.form.set(KEEP_ZONES=belt.id(), MIN_SPACING=0.0)
    desktop.settle()
    assert "outside the keep-zones" in desktop.verdict


def test_a_further_limit_binds_and_the_verdict_says_so(desktop):
    desktop.add(tree_layer(100))
    desktop.panel.form.set(PLOT_AREA=0.16, MIN_SPACING=0.0)
    layer = desktop.mark()
    light = left(layer)
    floor = desktop.panel.goal.further_limits.inputs[TARGET_FORMS[2]].widget
    floor.setValue(round(light) + 4)
    desktop.settle()
    desktop.panel.goal.further_limits.inputs[TARGET_FORMS[4]].widget.setValue(10)
    desktop.settle()
    assert "Trees changed" not in desktop.verdict
    desktop.panel.goal.further_limits.inputs[TARGET_FORMS[4]].widget.clear()
    desktop.settle()
    assert desktop.panel.target.mode.currentText() == "Cut, intensity"
    assert 0 <= left(layer) - (round(light) + 4) < 0.4
    assert f"The limit that binds: leave {round(light) + 4}.0 m²/ha" in desktop.verdict
    floor.clear()
    desktop.settle()
    assert left(layer) == pytest.approx(light, abs=0.5)


def test_processing_takes_several_targets_and_a_stand_replaces_only_its_own_kind(provider):
    stands = layer_of([wkt("Polygon", ring(0, 0, 40, 40))], {"name": ["A"], "floor": [10]}, kind="Polygon")
    given = {"INTENSITY": 25, "TARGET_BASAL_AREA": 36, "MIN_SPACING": 0, "STANDS": stands}
    assert mark(tree_layer(100), **given)["BASAL_AREA_LEFT"] == pytest.approx(36.2, abs=0.2)
    assert mark(tree_layer(100), STAND_TARGET_FIELD="floor", **given)["KEPT_SHARE"] == pytest.approx(0.755, abs=0.005)


@pytest.mark.parametrize(
    "header", ["species,dominant height,stems per ha", "Порода;Верхняя высота, м;Густота, шт./га", "species,Hdom,N/ha"]
)
def test_a_guide_by_height_is_recognised(provider, header, tmp_path):
    rows = "pine,10,500\npine,30,300\n"
    (tmp_path / "guide.csv").write_text(header + "\n" + (rows.replace(",", ";") if ";" in header else rows), "utf-8")
    layer = tree_layer(100, species=["pine"] * 100, height_m=[20.0] * 100)
    run = mark(layer, GUIDE=tmp_path / "guide.csv", HEIGHT_FIELD="height_m", PLOT_AREA=0.16, MIN_SPACING=0)
    assert run.status.count("keep") == 64
    assert "dominant height of 20.0 m" in run.log


def test_the_way_to_a_ceiling_on_volume_is_shown_and_the_report_words_it(desktop):
    desktop.mark(tree_layer(100, height_m=[round(4 * cm**0.5, 1) for cm in survey(100)[1]["dbh_cm"]]))
    limits = desktop.panel.goal.further_limits
    assert not limits.volume_hint.isHidden()
    desktop.choose(desktop.panel.target.mode, "Cut, % of volume")
    desktop.set("INTENSITY", 25)
    assert limits.volume_hint.isHidden()
    result = desktop.session.result
    assert "Cut 25% of the volume" in "".join(FirstPage("", result, result.notices).sections())
    assert "ON_SLIDER" not in str(tabulate_settings(result))
