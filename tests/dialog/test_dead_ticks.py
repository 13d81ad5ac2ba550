"""The ticks for dead trees outlast saving, also from version 1.1.0. All the trees are simulated."""

import json
import shutil
from pathlib import Path

import pytest

from thinning_planner.layers.options.living_expression import build_living_expression
from thinning_planner.layers.saved.opening import parse_entry
from thinning_planner.layers.saved.record import read_settings
from thinning_planner.tests.gis import column, opened, tree_layer

STORED = Path(__file__).parent / "stored"
CODES = ["1", "1", "2", "3"] * 15


def in_format_2(rule):
    marking = {"format": 2, "settings": {"LIVING": rule}, "pins": []}
    state = parse_entry(json.dumps({"format": 2, "settings": {"LIVING": rule}, "pins": {}, "marking": marking}))
    return [read_settings(state).reading, read_settings(state["marking"]).reading]


@pytest.mark.parametrize("dead", [{}, {'a "b"': ["it's", "", "a\\b", "x', 'y"], "Категория": ["5а", "6"]}])
def test_the_expression_of_format_2_becomes_ticks(qgis_app, dead):
    assert [(each["LIVING"], each.dead_values) for each in in_format_2(build_living_expression(dead))] == [
        ("", dead)
    ] * 2


@pytest.mark.parametrize("rule", ["status = 1", build_living_expression({"status": ["2"]}) + " AND dbh_cm > 8"])
def test_the_users_own_expression_stays(qgis_app, rule):
    assert [(each["LIVING"], each.dead_values) for each in in_format_2(rule)] == [(rule, None)] * 2


@pytest.mark.parametrize("name", ["format_2_ticks", "format_3"])
@pytest.mark.parametrize("source", ["project", "GeoPackage"])
def test_stored_ticks_come_back_tree_for_tree(desktop, tmp_path, name, source):
    """Codes 2 and 3 were ticked. Version 1.1.0 saved the files of format 2. None must ever be written anew."""
    assert desktop.project.read(str(shutil.copy(STORED / f"{name}.qgz", tmp_path)))
    desktop.settle()
    saved = desktop.project.addMapLayer(opened(shutil.copy(STORED / f"{name}.gpkg", tmp_path)))
    line = desktop.panel.trees.questions.dead_values.lines[0]
    if source == "GeoPackage":
        line.box.deselectAllOptions()
        desktop.settle()
        desktop.window.active = saved
        desktop.plugin.take_up_saved_marking()
        desktop.settle()
    assert (desktop.session.current, desktop.messages) == (True, "")
    assert (line.field, line.ticked, desktop.session.settings["LIVING"]) == ("status", ["2", "3"], "")
    assert desktop.session.survey.stand.alive.tolist() == [code == "1" for code in CODES]
    assert desktop.session.result.status.tolist() == column(saved, "status")


def test_ticks_on_a_field_that_is_gone_can_be_cleared(desktop):
    trees = tree_layer(status=CODES)
    desktop.add(trees)
    questions = desktop.panel.trees.questions
    assert not desktop.offers(questions.clear_ticks)
    questions.dead_values.lines[0].box.setCheckedItems(["3"])
    desktop.settle()
    trees.startEditing()
    trees.deleteAttribute(trees.fields().lookupField("status"))
    trees.commitChanges()
    desktop.settle()
    assert "has no field “status”" in str(desktop.session.error)
    desktop.press(questions.clear_ticks)
    desktop.settle()
    assert desktop.session.survey.stand.alive.all()


def test_the_species_shares_are_those_of_the_living(desktop):
    species, status = ["pine", "pine", "pine", "birch"] * 15, ["dead", "dead", "live", "live"] * 15
    desktop.add(tree_layer(dbh_cm=[20.0] * 60, species=species, status=status))
    assert [desktop.panel.rules.species.item(row, 1).text() for row in range(2)] == ["50.0", "50.0"]
