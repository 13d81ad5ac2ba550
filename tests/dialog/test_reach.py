"""Ground out of reach, and a keep-zone without a buffer, in the panel."""

import numpy as np
from qgis.core import QgsProject

from thinning_planner.core import Level
from thinning_planner.layers.output.explanation import explain_tree
from thinning_planner.tests.algorithms.test_out_of_reach import FROM_JOINED, JOINED, landing, lines
from thinning_planner.tests.dialog.test_trails import changed, planned
from thinning_planner.tests.files import save
from thinning_planner.tests.gis import opened, tree_layer


def test_what_is_out_of_reach_is_shown_and_explained_also_in_a_saved_plan(desktop, unmarked, tmp_path):
    given = {"TRAILS": lines(JOINED), "LANDING": landing(10, -2)}
    given = {name: opened(save(layer, tmp_path / f"{name}.gpkg")) for name, layer in given.items()}
    QgsProject.instance().addMapLayers(list(given.values()))
    trees = opened(save(tree_layer(400), tmp_path / "stand.gpkg"))
    planned(desktop, trees, MIN_SPACING=1.0, **{name: layer.id() for name, layer in given.items()})
    unmarked.reopen()
    result = desktop.session.result
    assert np.array_equal(result.reason == "out_of_reach", FROM_JOINED > 12)
    assert f"{100 * (FROM_JOINED > 12).mean():.0f}% of the trees" in desktop.verdict
    assert "12 m" in explain_tree(result, int(FROM_JOINED.argmax()))
    assert QgsProject.instance().mapLayersByName("Ground out of reach")
    assert "out_of_reach" not in changed(desktop, LANDING="").reason
    assert not QgsProject.instance().mapLayersByName("Ground out of reach")


def test_a_line_as_a_keep_zone_asks_for_its_buffer(desktop):
    brook = QgsProject.instance().addMapLayer(lines(JOINED))
    assert planned(desktop, MIN_SPACING=1.0, KEEP_ZONES=brook.id()).notices.headline.level == Level.WARNING
    assert 'href="KEEP_ZONE_BUFFER"' in desktop.panel.verdict.text.toHtml()
    changed(desktop, KEEP_ZONE_BUFFER=5.0)
    assert "buffer" not in desktop.verdict
