"""Simulated surveys whose meaning is in doubt are read right or asked about, and ordinary ones draw no warning."""

import numpy as np
import pytest

from thinning_planner.tests.gis import import_survey, refused
from thinning_planner.tests.surveys import marked, planned, written

pytestmark = pytest.mark.usefixtures("provider")
RNG = np.random.default_rng(7)
X, Y = RNG.uniform(0, 36, (2, 60))
CM = RNG.uniform(15, 35, 60).round()
ROW = np.arange(60)
FEET = {"x": X / 0.3048, "y": Y / 0.3048, "dbh": CM}


@pytest.mark.parametrize(
    ("table", "named", "answer"),
    [
        (FEET, "coordinates in feet", {"COORDINATE_UNIT": 4}),
        ({"x": X * 10, "y": Y * 10, "dbh_cm": CM}, "coordinates in dm", {"COORDINATE_UNIT": 3}),
        ({"x": X, "y": Y, "dbh": CM * np.pi}, "girths in cm", {"DIAMETER_MEASURE": 2}),
        ({"x": X, "y": Y, "Çap_cm": CM}, "diameters in cm", {"DIAMETER_MEASURE": 1}),
        ({"x": X, "y": Y, "dbh": CM / 2.54}, "diameters in inch", {"DIAMETER_UNIT": 4}),
    ],
)
def test_an_implausible_stand_names_the_reading_that_fits(tmp_path, table, named, answer):
    assert named in marked(tmp_path, table).warnings
    with refused("A target per hectare depends on it"):
        marked(tmp_path, table, TARGET_BASAL_AREA=15)
    run = marked(tmp_path, table, **answer)
    assert "implausible" not in run.warnings
    assert planned(run) == pytest.approx(CM, abs=0.06)


@pytest.mark.parametrize("stated", [{"COORDINATE_UNIT": 1}, {"DIAMETER_UNIT": 2}, {"PLOT_AREA": 1.4}])
def test_an_open_stand_is_believed_once_its_unit_or_area_is_stated(tmp_path, stated):
    assert "implausible" not in marked(tmp_path, FEET, **stated).warnings


def test_an_open_stand_in_named_units_may_be_a_sample(tmp_path):
    warnings = marked(tmp_path, {"x_m": 4 * X, "y_m": 4 * Y, "dbh_cm": CM}).warnings
    assert "only a sample" in warnings
    assert "feet" not in warnings


@pytest.mark.parametrize(
    ("sizes", "expected"),
    [
        ({"d1": CM, "d2": CM + np.resize([0, 0, 2, 0, 0, -2], 60)}, CM + np.resize([0, 0, 1, 0, 0, -1], 60)),
        ({"d1": CM, "d2": np.where(CM > 28, CM + ROW % 2 * 4 - 2, np.nan)}, CM + (CM > 28) * (ROW % 2 * 2 - 1)),
        ({"dbh": np.array([f"{low:.0f}–{low + 4:.0f}" for low in CM // 4 * 4])}, CM // 4 * 4 + 2),
        ({"d_ba": CM * 1.3, "d_bh": CM}, CM),
    ],
)
def test_the_diameter_is_read_with_no_hint(tmp_path, sizes, expected):
    run = marked(tmp_path, {"x": X, "y": Y, **sizes})
    assert planned(run) == pytest.approx(expected)
    assert "DIAMETER" not in run.warnings


def test_two_censuses_in_which_few_trees_grew_are_not_averaged(tmp_path):
    with refused("Several fields could be the diameter"):
        marked(tmp_path, {"x": X, "y": Y, "d1": CM, "d2": CM + (ROW % 3 == 0)})


@pytest.mark.parametrize(
    ("codes", "measured", "living", "asked"),
    [("LLDM", True, 45, True), ("AAAM", True, 60, True), ("AADM", False, 30, False), ("VVVM", True, 45, False)],
)
def test_the_code_m_is_asked_about_unless_the_survey_shows_its_meaning(tmp_path, codes, measured, living, asked):
    status = np.resize(list(codes), 60)
    sizes = np.where(measured | (status != "M"), CM, np.nan)
    run = marked(tmp_path, {"x": X, "y": Y, "dbh": sizes, "status": status})
    assert (len(planned(run)), "LIVING" in run.warnings) == (living, asked)


@pytest.mark.parametrize(("known", "missing"), [("azimuth", "the distance"), ("distance", "the azimuth")])
def test_a_refusal_names_the_missing_half_of_a_polar_position(tmp_path, known, missing):
    with refused(f"which column is {missing}.*qq"):
        import_survey(written(tmp_path, {"dbh": CM, known: X * 10, "qq": Y}))
