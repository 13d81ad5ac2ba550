"""An output that does not fit is refused, and every old file stays as it was."""

import os
import shutil
from contextlib import contextmanager

import pytest
from qgis.core import QgsProject

from thinning_planner.tests.files import save
from thinning_planner.tests.gis import mark, opened, refused, tree_layer

resource = pytest.importorskip("resource")
pytestmark = pytest.mark.usefixtures("provider")


@contextmanager
def files_limited_to(size):
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def assert_refused(folder, limit, layer, **outputs):
    before = contents(folder)
    with refused("could not be written"), files_limited_to(limit):
        mark(layer, **outputs)
    assert contents(folder) == before


@pytest.mark.parametrize(
    ("output", "ending"),
    [
        *(("OUTPUT", ending) for ending in ("csv", "ods", "shp", "geojson", "gml", "gpkg")),
        *(("CUT_LIST", ending) for ending in ("csv", "xlsx", "gpx", "kml")),
    ],
)
def test_a_file_that_lacks_its_end_is_refused(tmp_path, output, ending):
    layer, outputs = tree_layer(20), {output: tmp_path / f"a.{ending}"}
    mark(layer, **outputs)
    size = max(map(len, contents(tmp_path).values()))
    for limit in (size // 2, size - 9):  # a packed file's size varies a little with its date
        assert_refused(tmp_path, limit, layer, **outputs)


@pytest.mark.parametrize("ending", ["xlsx", "ods"])
def test_a_named_sheet_joins_its_workbook_whole_or_not_at_all(tmp_path, ending):
    layer, path = tree_layer(20), tmp_path / f"a.{ending}"
    mark(layer, OUTPUT=path)
    output = f"ogr:dbname='{path}' table=\"second\""
    assert_refused(tmp_path, path.stat().st_size, layer, OUTPUT=output)
    assert mark(layer, OUTPUT=output)["OUTPUT"] == f"{path}|layername=second"
    assert [opened(f"{path}|layername={name}").featureCount() for name in ("a", "second")] == [20, 20]


def test_a_geopackage_beyond_the_limit_is_not_touched(tmp_path):
    path = save(tree_layer(2000), tmp_path / "a.gpkg")
    assert_refused(tmp_path, path.stat().st_size - 50_000, tree_layer(20), OUTPUT=path)


def test_no_geopackage_changes_if_a_later_one_cannot_grow(tmp_path):
    small, large = save(tree_layer(20), tmp_path / "a.gpkg"), save(tree_layer(2000), tmp_path / "b.gpkg")
    assert_refused(tmp_path, large.stat().st_size, tree_layer(20), OUTPUT=small, CUT_LIST=large)


def test_a_loaded_file_is_restored_if_rewriting_it_fails(tmp_path, project, monkeypatch):
    path, copy = tmp_path / "a.shp", shutil.copyfile
    mark(tree_layer(20), OUTPUT=path)
    project.addMapLayer(opened(path))
    allowed = resource.getrlimit(resource.RLIMIT_FSIZE)

    def fill_the_disk(source, backup):
        copy(source, backup)
        if source.suffix == ".dbf":
            resource.setrlimit(resource.RLIMIT_FSIZE, (source.stat().st_size + 100, allowed[1]))

    monkeypatch.setattr(shutil, "copyfile", fill_the_disk)
    assert_refused(tmp_path, allowed[0], tree_layer(40), OUTPUT=path)


def test_a_field_package_with_half_a_project_is_refused(tmp_path, monkeypatch):
    write = QgsProject.write

    def write_half(project, path):  # as QGIS does on a full disk; a limit of size would stop the GeoPackage first
        succeeded = write(project, path)
        os.truncate(path, os.path.getsize(path) // 2)
        return succeeded

    monkeypatch.setattr(QgsProject, "write", write_half)
    with refused("no room"):
        mark(tree_layer(20), FIELD_PACKAGE=tmp_path)
    assert not contents(tmp_path)


def test_files_are_told_apart_on_a_drive_that_numbers_them_all_0(tmp_path, monkeypatch):
    survey = save(tree_layer(20), tmp_path / "survey.gpkg")
    outputs = {"OUTPUT": tmp_path / "a.gpkg", "CUT_LIST": tmp_path / "b.gpkg"}
    mark(tree_layer(10), **outputs)
    (tmp_path / "link.gpkg").symlink_to(survey)
    stat = os.stat

    def unnumbered(*arguments, **options):
        kind, (mode, _, *rest) = os.stat_result, stat(*arguments, **options)
        return kind((mode, 0, *rest))

    with monkeypatch.context() as patch:
        patch.setattr(os, "stat", unnumbered)
        run = mark(str(survey), **outputs)
        with refused("holds an input layer"):
            mark(str(tmp_path / "link.gpkg"), OUTPUT=survey)
    assert opened(outputs["OUTPUT"]).featureCount() == 20
    assert opened(outputs["CUT_LIST"]).featureCount() == run.status.count("cut")
