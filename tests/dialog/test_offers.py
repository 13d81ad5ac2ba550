"""A lower storey and a young part are offered, taken with one click, and saved. All the trees are simulated."""

import numpy as np
import pytest

from thinning_planner.layers.live.attachments import store_with_project
from thinning_planner.layers.run.mends import find_lower_storey, find_young_part, list_findings, plan_part_apart
from thinning_planner.tests.gis import column, layer_of, tree_layer

SPRUCE = 'it\'s "spruce" \\'


def trees(xy, **columns):
    columns = {name: np.asarray(values).tolist() for name, values in columns.items()}
    return store_with_project(layer_of(xy.tolist(), columns))


def take(desktop, mend):
    desktop.panel.form.set(**desktop.session.prepare_changes(mend))
    desktop.settle()
    assert desktop.session.current
    return desktop.session.result


def plan_young_part_apart(desktop):
    result = desktop.session.result
    return take(desktop, plan_part_apart(result, find_young_part(result)))


def reopened(desktop, tmp_path):
    path = str(tmp_path / "plan.qgz")
    assert desktop.project.write(path)
    desktop.project.clear()
    assert desktop.project.read(path)
    desktop.settle()
    assert (desktop.session.current, desktop.messages) == (True, "")
    return desktop.session.result


@pytest.mark.parametrize("told_by", ["species", "diameter", "height"])
def test_a_lower_storey_is_set_aside(desktop, tmp_path, told_by):
    rng, low = np.random.default_rng(0), np.arange(190) < 120
    columns = {"dbh_mm": np.round(np.where(low, 100, 230) * rng.uniform(0.85, 1.15, 190))}
    if told_by == "species":
        columns["species"] = np.where(low, SPRUCE, "birch")
    if told_by == "height":
        columns["height_m"] = np.where(low, 9, 21) * rng.uniform(0.9, 1.1, 190)
    desktop.mark(trees(rng.uniform(0, 31, (190, 2)), **columns))
    assert find_young_part(desktop.session.result) is None
    assert find_lower_storey(desktop.session.result).tolist() == low.tolist()
    mends = [finding.mend for finding in list_findings(desktop.session.result) if finding.mend]
    result = take(desktop, next(mend for mend in mends if mend.label == "Set the lower storey aside"))
    assert (result.reason == "undergrowth").tolist() == low.tolist()
    assert set(result.status[low]) == {"keep"}
    assert find_lower_storey(result) is None
    legend = [item.label() for item in desktop.session.on_map.layer.renderer().legendSymbolItems()]
    assert "Lower storey and undergrowth (120)" in legend
    assert reopened(desktop, tmp_path).reason.tolist() == result.reason.tolist()


@pytest.mark.parametrize("plot_area", [None, 0.4])
def test_a_young_part_becomes_a_stand(desktop, tmp_path, plot_area):
    rng = np.random.default_rng(0)
    xy = rng.uniform(0, 60, (400, 2))
    north = xy[:, 1] > 35
    desktop.mark(trees(xy, dbh_cm=np.where(north, 11, 26) * rng.uniform(0.8, 1.2, 400)))
    desktop.panel.form.set(PLOT_AREA=plot_area)
    desktop.settle()
    before = desktop.session.result
    assert find_lower_storey(before) is None
    result = plan_young_part_apart(desktop)
    assert result.cutting_area.planned.all()
    assert ((result.stand_names == "Young part") == north).mean() > 0.93
    assert result.cutting_area.stand.hectares == pytest.approx(before.cutting_area.stand.hectares, rel=0.002)
    assert find_young_part(result) is None
    assert reopened(desktop, tmp_path).status.tolist() == result.status.tolist()
    stands = desktop.project.mapLayer(desktop.session.settings["STANDS"])
    assert column(stands, "stand") == ["Young part", "Old part"]
    assert stands.startEditing()
    stands.rollBack()


def test_the_parts_share_the_basal_area_from_the_ground(desktop):
    rng = np.random.default_rng(0)
    xy = rng.uniform(0, 60, (400, 2))
    desktop.mark(trees(xy, dbh_cm=np.where(xy[:, 1] > 35, 11, 26) * rng.uniform(0.8, 1.2, 400)))
    desktop.panel.form.set(GROUND_BASAL_AREA=45.0)
    desktop.settle()
    unseen = desktop.session.result.cutting_area.stand.unseen
    result = plan_young_part_apart(desktop)
    assert result.cutting_area.stand.unseen == pytest.approx(unseen, abs=0.01)


def test_an_ordinary_stand_gets_no_offer(desktop):
    desktop.mark(tree_layer(200))
    assert (find_lower_storey(desktop.session.result), find_young_part(desktop.session.result)) == (None, None)
