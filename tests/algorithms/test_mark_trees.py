import math

import numpy as np
import pytest
from qgis.core import QgsApplication, QgsProcessingFeatureSourceDefinition, QgsProcessingModelAlgorithm, QgsVectorLayer
from qgis.core import QgsProcessingModelChildAlgorithm as Step
from qgis.core import QgsProcessingModelChildParameterSource as Source
from qgis.PyQt.QtCore import QByteArray, QDateTime

from thinning_planner.core import Prescription, Stand
from thinning_planner.tests import reference
from thinning_planner.tests.gis import (
    Log,
    Run,
    column,
    content,
    in_russian,
    layer_of,
    mark,
    opened,
    points,
    refused,
    survey,
    tree_layer,
)

pytestmark = pytest.mark.usefixtures("provider")


def stand_of(layer):
    return Stand(*np.transpose(points(layer)), np.array(column(layer, "dbh_cm")) / 100)


def test_the_results_are_true_of_the_output():
    layer = tree_layer(200)
    before, run = content(layer), mark(layer)
    stand, keep = stand_of(run.layer), np.array(run.status) == "keep"
    assert run["KEPT_SHARE"] == pytest.approx(reference.share(stand, keep))
    assert run["KEPT_SHARE"] == pytest.approx(0.6, abs=0.005)
    assert (run["CLOSE_PAIRS"], run["FEASIBLE"], run["SKIPPED"]) == (0, True, 0)
    assert reference.close_pairs(stand, keep, 2) == []
    assert run.layer.fields().names() == ["tree_no", "species", "status", "reason", "dbh_cm", "ba_m2"]
    assert column(run.layer, "ba_m2") == pytest.approx(math.pi / 4 * stand.diameter**2)
    assert (points(run.layer), run.layer.crs()) == (points(layer), layer.crs())
    assert content(layer) == before
    assert "estimated from the trees" in run.log


@pytest.mark.parametrize("method", [1, 2])
def test_the_objective_is_the_articles_f(method):
    run = mark(tree_layer(), METHOD=method, GENERATIONS=5)
    stand, keep = stand_of(run.layer), np.array(run.status) == "keep"
    assert run["OBJECTIVE"] == pytest.approx(reference.fitness(stand, keep, Prescription()))
    assert run["CLOSE_PAIRS"] == len(reference.close_pairs(stand, keep, 2))


def test_an_impossible_setting_is_a_warning_with_both_ways_out():
    run = mark(tree_layer(), MIN_SPACING=20)
    assert not run["FEASIBLE"]
    assert "Some kept trees stand too close" in run.warnings
    assert "Either lower the spacing" in run.warnings


def test_a_seed_repeats_and_another_differs():
    # On a few hundred trees, different seeds can reach the same best marking.
    first, again, other = (mark(tree_layer(1500), SEED=seed).status for seed in (3, 3, 4))
    assert first == again != other


def test_a_run_on_our_own_output_loses_nothing():
    first = mark(tree_layer(dbh_cm=None, dbh_mm=[10 * size for size in survey()[1]["dbh_cm"]]))
    second = mark(first.layer, KEEP_SHARE=0.3)
    assert column(second.layer, "status_in") == first.status != second.status
    assert column(second.layer, "dbh_cm") == column(first.layer, "dbh_cm")
    assert second.warnings == ""


@pytest.mark.parametrize("ending", ["gpkg", "shp"])
def test_namesakes_and_a_repeating_fid_survive(tmp_path, ending):
    theirs = {"status": ["живое"] * 60, "Reason": ["x"] * 60, "fid": [7] * 60}
    layer = mark(tree_layer(**theirs), OUTPUT=tmp_path / f"out.{ending}").layer
    assert [column(layer, name) for name in ("status_in", "Reason_in", "fid")] == list(theirs.values())


def test_long_and_cyrillic_names_stay_apart_in_a_shapefile(tmp_path):
    theirs = {"Высота дерева, м": [20.5] * 60, "Высота кроны, м": [7.5] * 60, "remark_of_2024": ["ёлка"] * 60}
    run = mark(tree_layer(**theirs), OUTPUT=tmp_path / "out.shp")
    shortened = dict(
        pair.split(" → ") for pair in run.log.split("shapefile: ")[1].split(".\n")[0].rstrip(".").split("; ")
    )
    assert {name: column(run.layer, shortened[name]) for name in theirs} == theirs


def test_fields_of_types_that_a_shapefile_lacks_become_text(tmp_path):
    layer = QgsVectorLayer(
        "Point?field=dbh:double&field=photo:binary&field=tags:string[]&field=at:datetime", "", "memory"
    )
    feature = next(tree_layer(1).getFeatures())
    feature.setAttributes([20.0, QByteArray(b"ab"), ["ё", "b"], QDateTime(2020, 1, 2, 3, 4)])
    layer.dataProvider().addFeature(feature)
    layer.setCrs(tree_layer(1).crs())
    written = next(mark(layer, OUTPUT=tmp_path / "out.shp").layer.getFeatures())
    assert (written["photo"], written["tags"]) == ("6162", '["ё", "b"]')
    assert "03:04" in written["at"]


def test_filters_selections_and_unsaved_edits_are_respected(project):
    layer = project.addMapLayer(tree_layer())
    layer.setSubsetString("tree_no <= '040'")
    layer.startEditing()
    layer.changeAttributeValue(1, 2, 77.0)
    layer.deleteFeature(2)
    assert column(mark(layer).layer, "dbh_cm") == [77.0, *survey()[1]["dbh_cm"][2:40]]
    layer.selectByIds([5, 3, 9])
    chosen = mark(QgsProcessingFeatureSourceDefinition(layer.id(), True))
    assert column(chosen.layer, "tree_no") == ["003", "005", "009"]
    layer.rollBack()


def test_the_input_file_is_never_overwritten(tmp_path):
    path = tmp_path / "trees.gpkg"
    mark(tree_layer(), OUTPUT=path)
    before = content(opened(path))
    with refused("holds an input layer"):
        mark(path, OUTPUT=path, KEEP_SHARE=0.2)
    assert content(opened(path)) == before


@pytest.mark.parametrize("percent", [0, 85])
def test_a_cancelled_run_writes_nothing_and_harms_nothing(tmp_path, monkeypatch, percent):
    monkeypatch.setattr("thinning_planner.layers.basics.task._PROGRESS_INTERVAL", -1)
    old, feedback = tmp_path / "cut.csv", Log()
    old.write_text("old")
    feedback.progressChanged.connect(lambda done: done >= percent and feedback.cancel())
    with refused("Cancelled"):
        mark(tree_layer(3000), feedback=feedback, EFFORT=1, CUT_LIST=old, OUTPUT=tmp_path / "out.gpkg")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("cut.csv", "old")]


def test_it_works_in_a_model(tmp_path):
    xy, columns = survey()
    table = tmp_path / "trees.csv"
    table.write_text("x,y,dbh_cm\n" + "".join(f"{x},{y},{size}\n" for (x, y), size in zip(xy, columns["dbh_cm"])))
    model, importing, marking = (
        QgsProcessingModelAlgorithm("m", "g"),
        Step("thinning:importsurvey"),
        Step("thinning:marktrees"),
    )
    importing.addParameterSources("FILE", [Source.fromStaticValue(str(table))])
    marking.addParameterSources("INPUT", [Source.fromChildOutput(model.addChildAlgorithm(importing), "OUTPUT")])
    marking.addParameterSources("CUT_LIST", [Source.fromStaticValue(str(tmp_path / "cut.gpkg"))])
    model.addChildAlgorithm(marking)
    Run(model)
    assert opened(tmp_path / "cut.gpkg").featureCount() == mark(tree_layer()).status.count("cut")


def test_spacing_limits_of_three_trees_in_a_line():
    layer = layer_of([(0, 0), (1.5, 0), (5, 0)], {"dbh_cm": [10.0, 20.0, 20.0]})
    run = Run("thinning:spacinglimits", INPUT=layer)
    assert run["MAX_SHARE"] == pytest.approx(8 / 9)
    assert run["MAX_SPACING"] == pytest.approx(5)  # the outer two hold 5/9, just inside the band
    assert run["PROVEN"]


@in_russian
def test_in_russian_the_words_change_and_the_stored_values_do_not():
    run = mark(tree_layer())
    assert set(run.status) == {"keep", "cut"}
    assert set(column(run.layer, "reason")) == {"chosen", "thinning", "spacing"}
    assert "живых — 60" in run.log
    assert "basal" not in run.log
    assert "Mark" not in QgsApplication.processingRegistry().algorithmById("thinning:marktrees").displayName()


def test_a_target_per_hectare_rests_on_the_plot_area():
    run = mark(tree_layer(), PLOT_AREA=0.11, TARGET_BASAL_AREA=24, MIN_SPACING=0)
    kept = [area for area, status in zip(column(run.layer, "ba_m2"), run.status) if status == "keep"]
    assert sum(kept) / 0.11 == pytest.approx(24, abs=0.7)
    assert "likely error" not in run.log
