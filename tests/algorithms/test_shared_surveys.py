"""The invented surveys and the real plots in ../shared come out as their answers say, with no hints."""

import csv

import numpy as np
import pytest
from qgis.core import QgsProcessingException

from thinning_planner.benchmarks.stands import SHARED
from thinning_planner.tests.gis import column, import_survey, mark, refused
from thinning_planner.tests.reference import needs_shared
from thinning_planner.tests.surveys import planned

pytestmark = [pytest.mark.usefixtures("provider"), needs_shared]


def read_answers(folder):
    path = SHARED / folder / "answers.csv"
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines())) if path.exists() else []


ROWS, HARD_ROWS, DOUBTFUL_ROWS = map(read_answers, ("surveys", "misread", "doubtful"))


def marked(path, **parameters):
    return mark(path if path.suffix in (".gpkg", ".shp") else import_survey(path).layer, EFFORT=1, **parameters)


@pytest.mark.parametrize("answer", ROWS, ids=[row["file"] for row in ROWS])
def test_a_survey_is_read_as_its_answer_says(answer):
    path = SHARED / "surveys" / answer["file"]
    if answer["trees_planned"] == "0" or "names the encoding" in answer["also"]:
        with refused("encoding" if "encoding" in answer["also"] else "DIAMETER_FIELD"):
            marked(path)
        return
    run = marked(path)
    rows = zip(column(run.layer, "dbh_cm"), run.status, column(run.layer, "reason"))
    sizes = [size for size, status, reason in rows if status != "skipped" and reason != "dead"]
    assert len(sizes) == int(answer["trees_planned"])
    assert np.mean(sizes) == pytest.approx(float(answer["mean_dbh_cm"]), abs=0.02)


@pytest.mark.parametrize("answer", HARD_ROWS, ids=[row["file"] for row in HARD_ROWS])
def test_a_misleading_survey_is_read_as_its_answer_says(answer):
    path = SHARED / "misread" / answer["file"]
    if answer["trees_planned"] == "0":
        with refused("DIAMETER_FIELD"):
            marked(path)
        return
    run = marked(path)
    assert len(planned(run)) == int(answer["trees_planned"])
    assert np.mean(planned(run)) == pytest.approx(float(answer["mean_dbh_cm"]), abs=0.02)
    plots = set(column(run.layer, "stand")) if "stand" in run.layer.fields().names() else {""}
    assert len(plots) == int(answer["plots"])
    if not answer["question_names"]:
        assert not any(name in run.warnings for name in ("PLOT_FIELD", "CENSUS_FIELD", "LIVING"))


def test_each_real_pine_plot_is_thinned_to_its_own_share():
    run = marked(SHARED / "trees" / "pine_plots.csv", MIN_SPACING=1)
    plot, area = (np.array(column(run.layer, name)) for name in ("stand", "ba_m2"))
    kept = np.array(run.status) == "keep"
    shares = [area[kept & (plot == name)].sum() / area[plot == name].sum() for name in set(plot)]
    assert shares == pytest.approx([0.6] * 66, abs=0.03)
    assert "mm" not in run.warnings


@pytest.mark.parametrize("answer", DOUBTFUL_ROWS, ids=[row["file"] for row in DOUBTFUL_ROWS])
def test_a_doubtful_survey_gives_at_least_what_its_answer_asks(answer):
    try:
        run = marked(SHARED / "doubtful" / answer["file"], MIN_SPACING=0.5)
    except QgsProcessingException as refusal:
        run, asked = None, str(refusal)
    else:
        asked = run.warnings
    if answer["at_least"] == "asked" and answer["question_names"] in asked:
        return
    assert run is not None, asked
    if answer["at_least"] == "shown":
        assert answer["question_names"] in run.log
        assert answer["question_names"] not in asked
        return
    assert len(planned(run)) == int(answer["trees_planned"])
    assert np.mean(planned(run)) == pytest.approx(float(answer["mean_dbh_cm"]), abs=0.02)
    plots = set(column(run.layer, "stand")) if "stand" in run.layer.fields().names() else {""}
    assert len(plots) == int(answer["plots"])
    if answer["mean_height_m"]:
        assert np.mean(column(run.layer, "h_used_m")) == pytest.approx(float(answer["mean_height_m"]), abs=0.1)
