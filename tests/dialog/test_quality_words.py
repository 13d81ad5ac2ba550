"""Quality in words, and the order of the methods. All the trees are simulated."""

import numpy as np
import pytest

from thinning_planner.layers.live.attachments import store_with_project
from thinning_planner.tests.gis import column, mark, refused, tree_layer

NOTES = ["forked", "sound", None, "sound", "Injury; old", "sound", "sound", "sound", "sound", "sound"] * 12
POOR = np.isin(np.array(NOTES, str), ["forked", "Injury; old"])


def test_words_are_ticked_and_saved(desktop, tmp_path):
    desktop.mark(store_with_project(tree_layer(120, defect=NOTES)))
    ticks = desktop.panel.rules.cut_first
    assert ticks.isHidden()
    desktop.panel.form.set(QUALITY_FIELD="defect")
    desktop.settle()
    assert "Tick the values to cut first" in str(desktop.session.error)
    assert not ticks.isHidden()
    ticks.box.setCheckedItems(["forked", "Injury; old"])
    desktop.settle()
    status = desktop.session.result.status
    assert desktop.session.current
    assert set(status[POOR]) == {"cut"}
    assert desktop.project.write(str(tmp_path / "plan.qgz"))
    desktop.project.clear()
    assert desktop.project.read(str(tmp_path / "plan.qgz"))
    desktop.settle()
    assert ticks.ticked == ["forked", "Injury; old"]
    assert desktop.session.result.status.tolist() == status.tolist()


@pytest.mark.usefixtures("provider")
def test_processing_takes_the_values_and_names_those_that_no_tree_has():
    run = mark(tree_layer(120, defect=NOTES), QUALITY_FIELD="defect", CUT_FIRST_VALUES="FORKED, rotten")
    assert "(FORKED): 12." in run.log
    assert "No tree has these values in “defect”: rotten." in run.log


@pytest.mark.usefixtures("provider")
def test_a_keep_rule_holds_for_ticked_trees():
    rules = {"QUALITY_FIELD": "defect", "CUT_FIRST_VALUES": "forked", "ALWAYS_KEEP": "defect = 'forked'"}
    assert set(column(mark(tree_layer(120, defect=NOTES), **rules).layer, "status")[::10]) == {"keep"}


@pytest.mark.usefixtures("provider")
def test_values_need_their_field():
    with refused("Choose the quality field"):
        mark(tree_layer(120, defect=NOTES), CUT_FIRST_VALUES="forked")
