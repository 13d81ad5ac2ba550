"""What trails fell of the unseen and the misplaced stems, on a simulated stand that is seen from above."""

import numpy as np
import pytest
from scipy.stats import norm

from thinning_planner.tests.gis import Run, column, layer_of, mark, ring, wkt

pytestmark = pytest.mark.usefixtures("provider")
SIDE, HECTARES, TRAILS_AT, WIDTH = 60, 0.36, (10, 30, 50), 4
RANDOM = np.random.default_rng(0)
XY, HEIGHT = RANDOM.uniform(0, SIDE, (150, 2)).round(2), RANDOM.uniform(18, 26, 150).round(1)
GROUND = 30.0  # m²/ha, of which the tops hold about 20


def given(borders=(0, SIDE), **changes):
    stands = [wkt("Polygon", ring(left, 0, right, SIDE)) for left, right in zip(borders, borders[1:])]
    lines = [wkt("LineString", [(x, -10), (x, SIDE + 10)]) for x in TRAILS_AT]
    return {
        "INPUT": layer_of(XY.tolist(), {"height_m": HEIGHT.tolist()}),
        "STANDS": layer_of(stands, {"name": list("AB"[: len(stands)])}, kind="Polygon"),
        "TRAILS": layer_of(lines, {}, kind="LineString"),
        "ESTIMATE_DIAMETERS": True,
        "MEAN_DIAMETER": 25,
        "GROUND_BASAL_AREA": GROUND,
        "KEEP_SHARE": 0.7,
        "MIN_SPACING": 0,
        "OUTPUT": "memory:",
        **changes,
    }


def marked(**changes):
    return Run("thinning:marktrees", **given(**changes))


def expected_cut(run):
    """The m²/ha that go: the marked tops, each other by its chance, and a fifth of the unseen."""
    diameter, cut = np.array(column(run.layer, "dbh_cm")) / 100, np.array(run.status) == "cut"
    basal_area, room = np.pi / 4 * diameter**2 / HECTARES, (WIDTH + diameter) / 2
    chance = sum(norm.cdf(x + room, XY[:, 0]) - norm.cdf(x - room, XY[:, 0]) for x in TRAILS_AT)
    return basal_area @ np.where(cut, 1, chance) + (GROUND - basal_area.sum()) * len(TRAILS_AT) * WIDTH / SIDE


@pytest.mark.parametrize(
    "changes",
    [{}, {"borders": (0, 20, SIDE)}, {"TARGET_BASAL_AREA": 21}, {"METHOD": 3}, {"CUT_AT_MOST": True}],
    ids=["share", "two stands", "m²/ha", "crop trees", "at most"],
)
def test_the_target_and_the_figures_count_what_trails_fell_unmarked(changes):
    run = marked(STAND_FIGURES="memory:", **changes)
    cut, figures = expected_cut(run), run.output("STAND_FIGURES")
    assert cut == pytest.approx(0.3 * GROUND, abs=0.3)
    assert run["FEASIBLE"]
    assert run["KEPT_SHARE"] == pytest.approx(1 - cut / GROUND, abs=0.001)
    assert run["KEPT_SHARE"] >= 0.7 or "CUT_AT_MOST" not in changes
    assert run["BASAL_AREA_LEFT"] == pytest.approx(GROUND - cut, abs=0.03)
    assert np.dot(column(figures, "g_cut"), column(figures, "area_ha")) == pytest.approx(cut * HECTARES, abs=0.03)
    assert "trees that are not marked: an estimated" in run.log


def test_the_volume_the_report_and_a_check_count_them_too(tmp_path):
    run = marked(REPORT=tmp_path / "report.html", STAND_FIGURES="memory:")
    cut = np.array(run.status) == "cut"
    listed = np.pi / 4 * (np.array(column(run.layer, "dbh_cm"))[cut] / 100) ** 2
    form_height = np.array(column(run.layer, "v_used_m3"))[cut].sum() / listed.sum()
    assert run["CUT_VOLUME"] == pytest.approx(form_height * expected_cut(run) * HECTARES, rel=0.05)
    assert column(run.output("STAND_FIGURES"), "v_cut") == pytest.approx([run["CUT_VOLUME"]], abs=0.1)
    assert "Unmarked on trails (estimate)" in (tmp_path / "report.html").read_text("utf-8")
    checked = Run("thinning:checkmarking", **given(INPUT=run.layer, MARKING_FIELD="status"))
    assert checked["KEPT_SHARE"] == pytest.approx(run["KEPT_SHARE"], abs=0.001)


@pytest.mark.parametrize(("share", "within_tolerance"), [(0.75, True), (0.9, False)])
def test_trails_that_alone_take_more_than_the_target_are_named(share, within_tolerance):
    run = marked(KEEP_SHARE=share, TOLERANCE=0.05)
    assert expected_cut(run) > (1 - share) * GROUND
    assert run["FEASIBLE"] == within_tolerance
    assert "The trails alone take more than the target" in run.warnings


def test_without_the_ground_figure_trails_take_more_than_is_listed_and_winding_saves_nothing():
    run = marked(GROUND_BASAL_AREA=None, TRAIL_SHIFT=2)
    assert "The trails will take more than is listed." in run.log
    assert "Winding saves" not in run.log


def test_surveyed_stems_lose_only_what_is_marked():
    run = mark(layer_of(XY.tolist(), {"dbh_cm": HEIGHT.tolist()}), TRAIL_SPACING=20, OUTPUT="memory:")
    assert run["KEPT_SHARE"] == pytest.approx((HEIGHT**2)[np.array(run.status) == "keep"].sum() / (HEIGHT**2).sum())
    assert "not marked" not in run.log
