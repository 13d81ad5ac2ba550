"""Version 1.2.0 saved these plans of simulated trees, and the trails' corners beside them. Never write them anew."""

import json
import shutil
from pathlib import Path

import pytest

from thinning_planner.layers.trails import builder
from thinning_planner.tests.gis import column, opened

STORED = Path(__file__).parent / "stored"


@pytest.fixture(params=["project", "GeoPackage"])
def restore(request, desktop, tmp_path, monkeypatch):
    """Opens a stored plan in another folder, and checks that every tree and trail is as it was saved."""
    monkeypatch.delattr(builder, "lay_trails")  # another search could find other lines

    def restore(name):
        for path in STORED.glob(f"{name}.*"):
            shutil.copy(path, tmp_path)
        assert desktop.project.read(str(tmp_path / f"{name}.qgz"))
        desktop.settle()
        saved = desktop.project.addMapLayer(opened(tmp_path / f"{name}.gpkg"))
        if request.param == "GeoPackage":
            desktop.session.set_pins(())
            desktop.panel.form.set(TRAIL_SPACING=None, TARGET_BASAL_AREA=None, MIN_SPACING=3.0)
            desktop.settle()
            desktop.window.active = saved
            desktop.plugin.take_up_saved_marking()
            desktop.settle()
        layer, result = desktop.session.on_map.layer, desktop.session.result
        assert (desktop.session.current, desktop.messages) == (True, "")
        assert result.status.tolist() == column(saved, "status")
        for field in set(saved.fields().names()) - {"fid"}:
            assert column(layer, field) == column(saved, field), field
        lines = json.loads((STORED / f"{name}_lines.json").read_text(encoding="utf-8"))
        assert [line.tolist() for line in result.constraints.trails.lines] == lines
        return layer

    return restore


def test_winding_trails_two_targets_and_a_crews_decisions_open_whole(desktop, restore):
    layer, settings = restore("format_3_trails"), desktop.session.settings
    assert (settings["INTENSITY"], settings["CUT_AT_MOST"], settings["TARGET_BASAL_AREA"]) == (45, True, 26)
    assert (layer.featureCount(), column(layer, "status").count("cut")) == (150, 86)
    assert (column(layer, "decision")[:2], column(layer, "crew_note")[1]) == (["cut", "keep"], "nest")


def test_corrected_tree_tops_open_whole(desktop, restore):
    """Of 16 cones from 10 to 25 m high, the lowest was deleted, and a top was added on the side of the next."""
    layer = restore("format_3_tops")
    assert sorted(column(layer, "height_m")) == [7.25, *range(11, 26)]
    assert (desktop.session.settings["MEAN_DIAMETER"], column(layer, "status").count("cut")) == (20, 8)
