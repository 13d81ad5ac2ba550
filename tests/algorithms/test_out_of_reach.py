"""What a landing, the trails and a keep-zone without a buffer mean for a marking, through Processing."""

import re

import numpy as np
import pytest
from shapely.geometry import LineString, Point, box

from thinning_planner.core import Method
from thinning_planner.tests.gis import Log, Run, column, layer_of, mark, refused, survey, tree_layer, wkt

pytestmark = pytest.mark.usefixtures("provider")
XY, COLUMNS = survey(400)
CM = np.array(COLUMNS["dbh_cm"])
JOINED, APART = [(10, 0), (10, 60)], [(45, 10), (45, 40)]
FROM_JOINED = np.array([LineString(JOINED).distance(Point(xy)) for xy in XY])


def lines(*shapes):
    return layer_of([wkt("LineString", line) for line in shapes], {"id": list(range(len(shapes)))}, kind="LineString")


def landing(x, y):
    return layer_of([wkt("Point", [(x, y)])], {"id": [1]})


def ditch():
    """A keep-zone around the line APART, so that no link can be laid to it."""
    return {"KEEP_ZONES": lines(box(38, 3, 52, 47).exterior.coords), "KEEP_ZONE_BUFFER": 0.001}


class LogWithTables(Log):
    def pushConsoleInfo(self, text):  # noqa: N802
        self.pushInfo(text)


def figure(run, label):
    return float(re.search(re.escape(label) + r"\s+([\d.]+)", run.log)[1])


def test_only_the_line_that_leads_to_the_landing_serves(tmp_path):
    stands = layer_of([wkt("Polygon", box(0, 0, 60, 60).exterior.coords)], {"id": [1]}, kind="Polygon")
    given = {"TRAILS": lines(JOINED, APART), "LANDING": landing(10, -2), "STANDS": stands, "KEEP_SHARE": 0.7, **ditch()}
    run = mark(tree_layer(400), feedback=LogWithTables(), MIN_SPACING=1, REPORT=tmp_path / "report.html", **given)
    cut, far = np.array(run.status) == "cut", FROM_JOINED > 12
    inside = (np.array(XY) <= 60).all(axis=1)
    far, near = far & inside, ~far & inside
    assert (np.array(column(run.layer, "reason")) == "out_of_reach").tolist() == far.tolist()
    assert (CM[cut] ** 2).sum() / (CM[near] ** 2).sum() == pytest.approx(0.3, abs=0.02)
    assert figure(run, "Length of all trails, m") == 90
    assert figure(run, "Ground under trails, %") == pytest.approx(100 * (90 * 4 + 4 * np.pi) / 3600, abs=0.2)
    assert figure(run, "Mean haul, m") == pytest.approx(np.array(XY)[cut, 1].mean() + 2, abs=1)
    assert figure(run, "Out of reach, ha") == 0.23
    assert "serve no tree: T2" in run.log
    assert "Out of reach: 0.23 ha" in (tmp_path / "report.html").read_text(encoding="utf-8")

    marks = np.where(cut | (np.arange(400) == far.argmax()), "cut", "keep").tolist()
    checked = Run(
        "thinning:checkmarking", INPUT=tree_layer(400, mark=marks), MARKING_FIELD="mark", MIN_SPACING=1, **given
    )
    assert [each for each in column(checked.layer, "breach") if each] == ["out_of_reach"]


def test_a_landing_that_reaches_nothing_says_why():
    with refused("No skid trail reaches the landing, because keep-zones"):
        mark(tree_layer(400), TRAILS=lines(APART), LANDING=landing(10, -2), **ditch())


def test_chosen_crop_trees_stand_clear_of_the_trail_and_the_users_own_are_left():
    clear = FROM_JOINED - CM / 200 - 2
    own = (clear > 0) & (clear < 0.6)
    layer = tree_layer(400, own=own.astype(int).tolist())
    run = mark(layer, TRAILS=lines(JOINED), METHOD=Method.CROP_TREES, CROP_TREES="own = 1", CROP_TREES_PER_HA=400)
    crop = np.array(column(run.layer, "crop_tree")) == 1
    assert own.any()
    assert crop[own].all()
    assert clear[crop & ~own].min() >= 1


@pytest.mark.parametrize(("buffer", "asked"), [(0, True), (3, False)])
def test_a_line_as_a_keep_zone_needs_a_buffer(buffer, asked):
    run = mark(tree_layer(), KEEP_ZONES=lines(JOINED), KEEP_ZONE_BUFFER=buffer, EXCLUDE_KEEP_ZONES=True, MIN_SPACING=0)
    assert run.log.count("protect no tree without a buffer") == asked
    assert ("KEEP_ZONE_BUFFER" in run.warnings) == asked
    assert not asked or "needs a second look" in run.log
