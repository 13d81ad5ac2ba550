"""The growth forecast in Processing's outputs and reports."""

import math
import re

import pytest

from thinning_planner.tests.gis import Run, column, layer_of, mark, refused, survey, tree_layer

pytestmark = pytest.mark.usefixtures("provider")
XY, COLUMNS = survey(60)
DIAMETERS = COLUMNS["dbh_cm"]
UNCUT = {"KEEP_SHARE": 1, "TOLERANCE": 0, "MIN_SPACING": 0, "PLOT_AREA": 0.1, "YEARS": 1}


def basal_area(centimetres):
    return sum(math.pi / 4 * (size / 100) ** 2 for size in centimetres)


def has_forecast(run):
    return "dbh_future" in run.layer.fields().names()


def gain(run):
    return basal_area(column(run.layer, "dbh_future")) - basal_area(column(run.layer, "dbh_cm"))


def test_with_no_growth_figure_there_is_no_forecast(tmp_path):
    run = mark(tree_layer(), REPORT=tmp_path / "report.html")
    assert not has_forecast(run)
    assert "forecast" not in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_an_uncut_stand_gains_its_increment():
    assert gain(mark(tree_layer(), INCREMENT=0.8, **UNCUT)) == pytest.approx(0.8 * 0.1, rel=0.01)


def test_each_plot_gains_the_increment():
    twice = {name: values * 2 for name, values in COLUMNS.items()}
    layer = layer_of(XY * 2, {**twice, "plot": ["p"] * 60 + ["q"] * 60})
    assert gain(mark(layer, PLOT_FIELD="plot", INCREMENT=0.8, **UNCUT)) == pytest.approx(0.8 * 0.2, rel=0.01)


def test_the_kept_trees_gain_from_the_cut_and_the_marking_stays_the_same(tmp_path):
    run = mark(tree_layer(), INCREMENT=0.8, REPORT=tmp_path / "report.html")
    uncut = mark(tree_layer(), INCREMENT=0.8, KEEP_SHARE=1, TOLERANCE=0, MIN_SPACING=0)
    assert run.status == mark(tree_layer()).status
    trees = zip(run.status, DIAMETERS, column(run.layer, "dbh_future"), column(uncut.layer, "dbh_future"))
    for status, now, thinned, unthinned in trees:
        assert thinned == pytest.approx(now) if status == "cut" else thinned >= unthinned > now
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    for words in ("faster than with no thinning", "÷ 1.5 and × 1.5", "no deaths, weather or ageing"):
        assert words in report


def test_the_reports_range_is_that_of_the_growth(tmp_path):
    mark(tree_layer(), INCREMENT=3, REPORT=tmp_path / "report.html", **UNCUT)
    now, report = basal_area(DIAMETERS) / 0.1, (tmp_path / "report.html").read_text(encoding="utf-8")
    assert f"{now + 2:.1f}–{now + 4.5:.1f}" in report
    assert "as fast as with no thinning" in report


def test_cores_or_an_earlier_census_set_the_level():
    cored = mark(tree_layer(rings=[0.4] * 60), INCREMENT_FIELD="rings", **UNCUT)
    earlier = [size - 2 for size in DIAMETERS]
    both = {**{name: values * 2 for name, values in COLUMNS.items()}, "dbh_cm": earlier + DIAMETERS}
    census = mark(layer_of(XY * 2, {**both, "year": [2015] * 60 + [2020] * 60}), **UNCUT)
    yearly = (basal_area(DIAMETERS) - basal_area(earlier)) / 5
    assert gain(cored) == pytest.approx(yearly, rel=0.02)
    future = column(census.layer, "dbh_future")
    assert future[:60] == [None] * 60
    assert basal_area(future[60:]) - basal_area(DIAMETERS) == pytest.approx(yearly, rel=0.02)


def test_there_is_none_after_a_cut_of_over_half():
    run = mark(tree_layer(), INCREMENT=0.8, KEEP_SHARE=0.4)
    assert not has_forecast(run)
    assert "Over half" in run.warnings


def test_there_is_none_past_ten_years():
    with refused("YEARS|Years ahead"):
        mark(tree_layer(), INCREMENT=0.8, YEARS=11)


def test_a_field_that_holds_no_growth_is_refused():
    with refused("INCREMENT_FIELD"):
        mark(tree_layer(), INCREMENT_FIELD="species")


def test_the_forecast_is_not_read_as_a_diameter():
    first = mark(tree_layer(), INCREMENT=0.8)
    again = mark(first.layer)
    assert column(again.layer, "dbh_cm") == DIAMETERS
    assert again.warnings == mark(mark(tree_layer()).layer).warnings


def test_a_checked_marking_is_compared_too(tmp_path):
    layer = tree_layer(marks=["cut", "keep", "keep"] * 20)
    run = Run(
        "thinning:checkmarking", INPUT=layer, MARKING_FIELD="marks", INCREMENT=0.8, REPORT=tmp_path / "check.html"
    )
    grows = [future > now + 1e-6 for future, now in zip(column(run.layer, "dbh_future"), DIAMETERS)]
    assert grows == [False, True, True] * 20
    assert "after the plugin&#x27;s marking" in (tmp_path / "check.html").read_text(encoding="utf-8")


def test_only_the_trees_that_both_markings_keep_are_followed(tmp_path):
    thickest = sorted(DIAMETERS)[-3:]
    layer = tree_layer(marks=["cut" if size in thickest else "keep" for size in DIAMETERS])
    settings = {"INCREMENT": 0.8, "PLOT_AREA": 0.1, "MIN_SPACING": 0, "REPORT": tmp_path / "check.html"}
    run = Run("thinning:checkmarking", INPUT=layer, MARKING_FIELD="marks", **settings)
    marks = zip(DIAMETERS, column(run.layer, "status"), column(run.layer, "plan_says"))
    kept = sorted(size for size, theirs, ours in marks if "cut" not in (theirs, ours))
    quadratic_mean = math.sqrt(sum(size**2 for size in kept[-10:]) / 10)  # 100 per ha on 0.1 ha
    words = re.sub("<[^>]+>", " ", (tmp_path / "check.html").read_text(encoding="utf-8"))
    assert words.split("that stay: diameter, cm")[1].split()[:3] == [f"{quadratic_mean:.1f}"] * 3
