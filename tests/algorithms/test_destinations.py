"""What an output may and may not do to the user's files."""

import gc
import os
import sqlite3
import threading
from contextlib import closing
from pathlib import Path

import pytest
from osgeo import ogr
from qgis.core import (
    QgsApplication,
    QgsExpressionContextUtils,
    QgsFeatureRequest,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingOutputLayerDefinition,
    QgsVectorLayer,
    QgsVectorLayerJoinInfo,
)

from thinning_planner.layers.basics.locations import DataLocation, parse_layer_source
from thinning_planner.layers.basics.staging import Staging
from thinning_planner.layers.export.replaced_layers import reload_replaced_layers
from thinning_planner.tests.files import dump, estate, layer_names, save
from thinning_planner.tests.gis import Log, column, import_survey, mark, opened, refused, tree_layer

pytestmark = pytest.mark.usefixtures("provider")
USERS = {"trees", "stands", "trails", "estate"}


def inputs_in(path):
    return {"STANDS": f"{path}|layername=stands", "TRAILS": f"{path}|layername=trails"}


def files_in(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_outputs_join_an_estate_and_replace_only_themselves(tmp_path, project):
    path = estate(tmp_path)
    before, trees = dump(path), project.addMapLayer(opened(f"{path}|layername=trees"))
    for share in (0.7, 0.5, 0.6):
        run = mark(trees, KEEP_SHARE=share, OUTPUT=path, CUT_LIST=path, STAND_FIGURES=path, **inputs_in(path))
        assert len(run.status) == 60
        assert opened(run["CUT_LIST"]).featureCount() == run.status.count("cut")
        assert column(opened(run["STAND_FIGURES"]), "kept_share") == [pytest.approx(share, abs=0.05)]
    assert layer_names(path) == USERS | {"estate_marking", "estate_cut_list", "estate_stands"}
    assert dump(path) == before


@pytest.mark.parametrize("spelling", ["ogr:dbname='{}' table=\"it's new\" (geom)", "{}|layername=it's new"])
@pytest.mark.parametrize("name", ["estate.gpkg", "other.gpkg"])
def test_a_named_table_is_written_and_loaded(tmp_path, project, spelling, name):
    path = estate(tmp_path)
    before, asked = dump(path), QgsProcessingOutputLayerDefinition(spelling.format(tmp_path / name), project)
    for _ in range(2):
        run = mark(f"{path}|layername=trees", OUTPUT=asked)
    assert list(run.context.layersToLoadOnCompletion()) == [run["OUTPUT"]] == [f"{tmp_path / name}|layername=it's new"]
    assert len(run.status) == 60
    assert dump(path) == before


def test_the_layer_that_is_loaded_is_ours_and_not_the_first(tmp_path, project):
    run = mark(tree_layer(), OUTPUT=QgsProcessingOutputLayerDefinition(str(path := estate(tmp_path)), project))
    assert list(run.context.layersToLoadOnCompletion()) == [f"{path}|layername=estate_marking"]


def test_a_replaced_layer_keeps_its_index(tmp_path):
    path = tmp_path / "a.gpkg"
    for _ in range(2):
        mark(tree_layer(), OUTPUT=path, CUT_LIST=path)
        mark(tree_layer(), OUTPUT=path)
        assert opened(path).featureCount() == 60


def test_no_spelling_reaches_an_input_table(tmp_path, monkeypatch):
    path = estate(tmp_path)
    before = dump(path)
    monkeypatch.chdir(tmp_path)
    Path("soft.gpkg").symlink_to(path)
    os.link(path, "hard.gpkg")
    cases = [(file, "trees") for file in ("estate.gpkg", f"../{tmp_path.name}/estate.gpkg", "soft.gpkg", "hard.gpkg")]
    for file, table in (*cases, (path, "TREES"), (path, "stands"), (path, "trails")):
        for name, text in (
            ("OUTPUT", f"ogr:dbname='{file}' table=\"{table}\" (geom)"),
            ("CUT_LIST", f"{file}|layername={table}"),
        ):
            with refused("holds an input layer"):
                mark(path, **inputs_in(path), **{name: text})  # the bare path reads the first layer
    for name, text in (
        ("REPORT", f"{path}|layername=trees"),
        ("OUTPUT", f"spatialite:dbname='{path}' table=\"trees\""),
    ):
        with refused("holds an input layer|could not be written"):
            mark(path, **{name: text})
    for table in ("layer_styles", "qgis_projects", "gpkg_contents"):
        with refused("for itself"):
            mark(path, OUTPUT=f"{path}|layername={table}")
    assert dump(path) == before
    assert layer_names(path) == USERS


def test_a_selection_does_not_replace_its_survey(tmp_path, project):
    path = estate(tmp_path)
    before, layer = dump(path), project.addMapLayer(opened(f"{path}|layername=trees"))
    layer.selectByIds(list(range(1, 21)))
    with refused("holds an input layer"):
        mark(QgsProcessingFeatureSourceDefinition(layer.id(), True), OUTPUT=f"ogr:dbname='{path}' table=\"trees\"")
    assert dump(path) == before


def test_no_spelling_reaches_an_input_file(tmp_path):
    trees, guide = save(tree_layer(), tmp_path / "trees.shp"), tmp_path / "guide.csv"
    guide.write_text("species,age,basal_area\nсосна,10,5\nсосна,90,9\n", encoding="utf-8")
    os.link(tmp_path / "trees.dbf", tmp_path / "twin.dbf")
    (tmp_path / "link.html").symlink_to(guide)
    before = files_in(tmp_path)
    for name, text in (
        ("OUTPUT", "ogr:{}/trees.shp"), ("OUTPUT", "ogr:dbname='{}/trees.shp' table=\"a\""), ("OUTPUT", "{}/trees.SHP"),
        ("OUTPUT", "{}/trees.dbf"), ("OUTPUT", "{}/twin.shp"), ("REPORT", "{}/trees.prj"), ("REPORT", "{}/link.html"),
        ("CUT_LIST", "{}/guide.csv"), ("CROP_LIST", "{}/trees.shp|layername=b"),
    ):  # fmt: skip
        with refused("holds an input layer"):
            mark(trees, GUIDE=guide, AGE=50, MAIN_SPECIES="сосна", **{name: text.format(tmp_path)})
    assert files_in(tmp_path) == before


def test_what_an_input_reads_is_an_input(tmp_path, project):
    path = save(tree_layer(), tmp_path / "trees.shp")
    vrt = tmp_path / "a.vrt"
    vrt.write_text(
        f'<OGRVRTDataSource><OGRVRTLayer name="trees"><SrcDataSource>{path}</SrcDataSource>'
        "</OGRVRTLayer></OGRVRTDataSource>"
    )
    joined, join, stored = tree_layer(), QgsVectorLayerJoinInfo(), project.addMapLayer(opened(path))
    join.setJoinLayer(stored)
    join.setJoinFieldName("tree_no")
    join.setTargetFieldName("tree_no")
    join.setJoinFieldNamesSubset(["species"])
    joined.addJoin(join)
    virtual = [
        QgsVectorLayer(f"?{source}:t&query=SELECT * FROM t", "", "virtual")
        for source in (f"layer=ogr:{path}", f"layer_ref={stored.id()}")
    ]
    for layer in (vrt, joined, *virtual, f"{tmp_path}|layername=trees"):
        with refused("holds an input layer"):
            mark(layer, CUT_LIST=path)


@pytest.mark.parametrize(
    "rule",
    [
        "overlay_intersects('owl''s nests')",
        "aggregate('{id}', 'count', 1) = 0",
        "get_feature(@protected, 'tree_no', 0) IS NOT NULL",
    ],
)
def test_a_layer_that_a_rule_names_is_an_input(tmp_path, project, rule):
    path, other = save(tree_layer(5), tmp_path / "nests.shp"), save(tree_layer(5), tmp_path / "other.shp")
    nests, _ = project.addMapLayers([QgsVectorLayer(str(path), "owl's nests"), QgsVectorLayer(str(other), "nests")])
    QgsExpressionContextUtils.setProjectVariable(project, "protected", nests.name())
    before, rule = files_in(tmp_path), rule.format(id=nests.id())
    with refused("holds an input layer"):
        mark(tree_layer(), ALWAYS_KEEP=rule, CUT_LIST=path)
    assert files_in(tmp_path) == before
    run = mark(tree_layer(), ALWAYS_KEEP=rule, CUT_LIST=other)
    assert opened(other).featureCount() == column(run.layer, "status").count("cut")


def test_a_table_on_a_server_is_known_in_both_spellings():
    staging = Staging([parse_layer_source("postgres", "dbname='forest' key='id' table=\"public\".\"trees\" (geom)")])
    staging.refuse_taken(DataLocation.from_destination("postgres://dbname='forest' table=\"marked\" (geom)"))
    for prefix in ("postgis:", "postgres://"):
        with pytest.raises(ValueError, match="holds an input layer"):
            staging.refuse_taken(DataLocation.from_destination(prefix + "dbname='forest' table=\"trees\" (geom)"))


def test_an_import_spares_its_table_and_joins_an_estate(tmp_path):
    path, table = estate(tmp_path), tmp_path / "survey.csv"
    before = dump(path)
    table.write_text("x,y,dbh\n1,2,30\n5,6,20\n")
    with refused("holds an input layer"):
        import_survey(table, OUTPUT=f"ogr:{table}")
    assert import_survey(table, OUTPUT=path).layer.featureCount() == 2
    assert dump(path) == before


@pytest.mark.parametrize("mishap", ["cancelled", "refused", "locked"])
def test_a_run_that_fails_changes_nothing(tmp_path, monkeypatch, mishap):
    path, feedback = estate(tmp_path), Log()
    outputs = {"OUTPUT": path, "CUT_LIST": tmp_path / "cut.shp"}
    mark(tree_layer(), **outputs)
    gc.collect()  # closes the layers of that run, whose journal files would otherwise go at any moment
    before = files_in(tmp_path)

    def full(source, destination, replace=os.replace):
        if Path(source).match("new/cut.shp"):
            raise OSError(28, "No space left on device")
        replace(source, destination)

    if mishap == "cancelled":
        feedback.progressChanged.connect(lambda _: list(tmp_path.glob(".thinning*")) and feedback.cancel())
        monkeypatch.setattr("thinning_planner.layers.basics.task._PROGRESS_INTERVAL", -1)
    elif mishap == "refused":
        monkeypatch.setattr(os, "replace", full)
    with closing(sqlite3.connect(path)) as other:
        if mishap == "locked":
            other.execute("BEGIN IMMEDIATE")
        with refused("Cancelled" if mishap == "cancelled" else "could not be written"):
            mark(tree_layer(40), feedback=feedback, **outputs)
    assert files_in(tmp_path) == before


@pytest.mark.also_on_linux
def test_a_replaced_shapefile_loses_its_indexes(tmp_path, project):
    path = tmp_path / "a.shp"
    mark(tree_layer(30), OUTPUT=path)
    own, dataset = set(files_in(tmp_path)), ogr.Open(str(path), 1)
    for statement in ("CREATE INDEX ON a USING status", "CREATE SPATIAL INDEX ON a"):
        dataset.ExecuteSQL(statement)
    del dataset
    (tmp_path / "a.SBN").touch()
    assert set(files_in(tmp_path)) - own == {"a.idm", "a.ind", "a.qix", "a.SBN"}
    layer, kept = project.addMapLayer(opened(path)), QgsFeatureRequest().setFilterExpression("status = 'keep'")
    assert list(layer.getFeatures(kept))
    assert list(layer.getFeatures(layer.extent().scaled(0.5)))
    status = mark(tree_layer(120), OUTPUT=path).status
    assert len(list(layer.getFeatures(kept))) == status.count("keep")
    assert set(files_in(tmp_path)) == own


@pytest.mark.also_on_linux
@pytest.mark.parametrize("ending", ["gpkg", "shp", "csv", "xlsx", "kml", "text"])
def test_a_loaded_list_shows_each_new_export(tmp_path, project, ending):
    path = tmp_path / f"cut.{ending.replace('text', 'csv')}"
    mark(tree_layer(), CUT_LIST=path)
    source = (f"{path.as_uri()}?geomType=none", "", "delimitedtext") if ending == "text" else (str(path), "", "ogr")
    layers = project.addMapLayers([QgsVectorLayer(*source) for _ in range(2)])
    for trees in (90, 30, 70):
        count = mark(tree_layer(trees, **{f"f{trees}": [1] * trees}), CUT_LIST=path).status.count("cut")
        for layer in layers:
            assert len(list(layer.getFeatures())) == layer.featureCount() == count
            assert ending == "kml" or list(map(int, column(layer, f"f{trees}"))) == [1] * count
    assert not list(tmp_path.glob(".thinning*"))


def test_a_models_thread_leaves_the_reloading_to_the_main_one(tmp_path, project):
    layer = project.addMapLayer(opened(save(tree_layer(), tmp_path / "a.shp")))
    with Staging() as staging:
        save(tree_layer(20), staging.path_for(tmp_path / "a.shp"))
    thread = threading.Thread(target=reload_replaced_layers, args=(project, staging))
    thread.start()
    thread.join()
    assert layer.featureCount() == 60
    QgsApplication.processEvents()
    assert layer.featureCount() == 20


def test_a_layer_that_is_being_edited_is_not_replaced(tmp_path, project):
    layer = project.addMapLayer(mark(tree_layer(), OUTPUT=tmp_path / "a.gpkg").layer)
    layer.startEditing()
    with refused("being edited"):
        mark(tree_layer(), OUTPUT=tmp_path / "a.gpkg")
    layer.rollBack()


def test_another_layer_of_the_file_may_be_edited_meanwhile(tmp_path, project):
    path = estate(tmp_path)
    trails = project.addMapLayer(opened(f"{path}|layername=trails"))
    trails.startEditing()
    trails.changeAttributeValue(1, 1, "new")
    for trees in (30, 40):
        assert len(mark(tree_layer(trees), OUTPUT=path).status) == trees
    assert trails.commitChanges()
    assert column(opened(f"{path}|layername=trails"), "name") == ["new"]


def test_a_list_of_the_first_release_is_replaced(tmp_path):
    path = tmp_path / "cut.gpkg"
    mark(tree_layer(), CUT_LIST=path)
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("UPDATE gpkg_contents SET description = ''")
    count = mark(tree_layer(30), CUT_LIST=path).status.count("cut")
    assert (layer_names(path), opened(path).featureCount()) == ({"cut"}, count)


def test_a_spatialite_file_keeps_its_layers(tmp_path):
    path = tmp_path / "estate.sqlite"
    for table in ("trees", "old"):
        save(tree_layer(), path, table)
    with refused("holds other layers"):
        mark(tree_layer(), OUTPUT=path)
    with refused("holds an input layer"):
        mark(f"{path}|layername=trees", OUTPUT=f"ogr:dbname='{path}' table=\"trees\" (geom)")
    mark(f"{path}|layername=trees", OUTPUT=f"ogr:dbname='{path}' table=\"new\" (geom)")
    assert [opened(f"{path}|layername={table}").featureCount() for table in ("trees", "old", "new")] == [60] * 3
