"""The terrain under the trails, through Processing. All the ground is simulated."""

import shutil

import numpy as np
import pytest

from thinning_planner.tests.gis import Run, column, layer_of, mark, refused, tree_layer, wkt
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
    assert column(run.output("TRAIL_LINES"), "max_grade") == pytest.approx([10], abs=0.1)


def tilt(x, _):
    """Level to the west of x = 12, and rising by 25% to the east."""
    return 300 + 0.25 * np.maximum(x - 12, 0)


@pytest.mark.parametrize("name", ["marktrees", "checkmarking"])
def test_a_steep_stretch_of_own_lines_is_a_finding(tmp_path, name):
    given = {
        "INPUT": tree_layer(mark=["keep", "keep", "cut"] * 20),
        "TRAILS": draw([(4, 2), (4, 22)], [(20, 3), (20, 18)]),
        "TERRAIN": terrain_layer(tmp_path / "dtm.tif", tilt),
        **({"MARKING_FIELD": "mark"} if name == "checkmarking" else {}),
    }
    run = Run(f"thinning:{name}", TRAIL_LINES="TEMPORARY_OUTPUT", REPORT=tmp_path / "report.html", **given)
    assert "across: T2 on 15 m (up to 0% along and 25% across)." in run.warnings
    assert "No open points" not in (tmp_path / "report.html").read_text("utf-8")
    lines = run.output("TRAIL_LINES")
    assert [column(lines, field) for field in ("kind", "max_grade", "max_side")] == [["own"] * 2, [0, 0], [0, 25]]
    assert "Too steep" not in Run(f"thinning:{name}", MAX_SIDE_SLOPE=26, **given).log


def test_a_stretch_off_the_terrain_is_unchecked(tmp_path):
    terrain = terrain_layer(tmp_path / "dtm.tif", lambda x, y: np.where(y > 15, np.nan, 300 + 0 * x))
    run = mark(tree_layer(), TRAILS=draw([(4, 2), (4, 22)]), TERRAIN=terrain)
    assert "not checked on 10 m of T1" in run.warnings  # from half a machine before the last cell's centre


def test_with_no_terrain_the_signed_page_says_so(tmp_path):
    run = mark(tree_layer(), TRAILS=draw([(4, 2), (4, 22)]), REPORT=tmp_path / "report.html")
    assert "Slope was not checked" in (tmp_path / "report.html").read_text("utf-8").partition("Checked by")[0]
    assert "Slope" not in run.warnings


def test_the_terrain_is_not_overwritten(tmp_path):
    terrain_layer(tmp_path / "ground.tif", lambda x, _: 300 + 0.1 * x)
    shutil.copy(tmp_path / "ground.tif", path := tmp_path / "ground.html")
    before = path.read_bytes()
    with refused("ground.html"):
        mark(tree_layer(), TRAILS=draw([(0, 8), (20, 8)]), TERRAIN=path, MAX_GRADE=np.float32(20), REPORT=path)
    assert path.read_bytes() == before
