"""The terrain under the trails, through Processing. All the ground is simulated."""

import shutil

import numpy as np
import pytest

from thinning_planner.tests.gis import Run, layer_of, mark, refused, tree_layer, wkt
from thinning_planner.tests.rasters import terrain_layer

pytestmark = pytest.mark.usefixtures("provider")


def draw(*lines):
    return layer_of([wkt("LineString", line) for line in lines], {"id": list(range(len(lines)))}, kind="LineString")


def find_tops(folder, output):
    def crowns(x, y):
        return 300 + 0.1 * x + np.maximum(20 + x // 8 - 6 * np.hypot(x % 8 - 4.25, y % 8 - 4.25), 0)

    surface = terrain_layer(folder / "dsm.tif", crowns, 0.5, 0, 40)
    ground = terrain_layer(folder / "ground.tif", lambda x, _: 300 + 0.1 * x)
    return Run("thinning:findtrees", CANOPY=surface, TERRAIN=ground, OUTPUT=output)


@pytest.mark.parametrize("where", ["memory", "file", "table", "moved"])
def test_tops_bring_their_terrain(tmp_path, where):
    (old := tmp_path / "old").mkdir()
    outputs = {"memory": "TEMPORARY_OUTPUT", "table": f"{old}/tops.gpkg|layername=mine"}
    found = find_tops(old, outputs.get(where, old / "tops.gpkg"))
    tops = found.layer if where == "memory" else found["OUTPUT"]
    if where == "moved":
        del found
        tops = shutil.move(old, tmp_path / "new") / "tops.gpkg"
    diameters = {"ESTIMATE_DIAMETERS": True, "MEAN_DIAMETER": 25}
    run = mark(tops, TRAILS=draw([(0, 8), (40, 8)]), TRAIL_LINES="TEMPORARY_OUTPUT", **diameters)
    assert "the terrain that gave the tops: “ground”" in run.log
    assert "terrain" not in mark(tops, **diameters).log


def test_the_terrain_is_not_overwritten(tmp_path):
    terrain_layer(tmp_path / "ground.tif", lambda x, _: 300 + 0.1 * x)
    shutil.copy(tmp_path / "ground.tif", path := tmp_path / "ground.html")
    before = path.read_bytes()
    with refused("ground.html"):
        mark(tree_layer(), TRAILS=draw([(0, 8), (20, 8)]), TERRAIN=path, MAX_GRADE=np.float32(20), REPORT=path)
    assert path.read_bytes() == before
