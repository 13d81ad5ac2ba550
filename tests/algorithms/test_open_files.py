"""Windows renames and removes no open file, so nothing of ours stays open, even after a failure."""

import gc
import os
import shutil
from contextlib import closing

import pytest
from osgeo import gdal

from thinning_planner.core import Cancelled, PlanningError
from thinning_planner.layers.basics.database import Transaction, list_tables
from thinning_planner.layers.basics.staging import Staging
from thinning_planner.layers.export import spreadsheet
from thinning_planner.tests.files import save
from thinning_planner.tests.gis import mark, opened, refused, tree_layer
from thinning_planner.tests.windows import HANDLES, open_files

pytestmark = [pytest.mark.usefixtures("provider"), pytest.mark.skipif(not HANDLES.exists(), reason="needs Linux")]


@pytest.fixture(autouse=True, params=["quiet", "raising"])
def _gdal_in_either_mood(request, provider):
    """The collector is off, as it would close a forgotten file now and then."""
    turned_on = request.param == "raising" and not gdal.GetUseExceptions()
    if turned_on:
        gdal.UseExceptions()
    gc.disable()
    yield
    gc.enable()
    if turned_on:
        gdal.DontUseExceptions()


def held_in(folder):
    return [path for path in open_files() if folder in path.parents]


def test_the_tests_obey_the_rule(tmp_path):
    folder, other = tmp_path / "folder", tmp_path / "other"
    folder.mkdir()
    other.touch()
    path = save(tree_layer(), folder / "a.gpkg")
    dataset = gdal.OpenEx(str(path))
    for change, *paths in (
        (os.remove, path),
        (os.rename, path, tmp_path / "b"),
        (os.replace, other, path),
        (os.rename, folder, tmp_path / "b"),
        (shutil.rmtree, folder),
    ):
        with pytest.raises(PermissionError):
            change(*paths)
    del dataset
    folder.rename(tmp_path / "b")


@pytest.mark.parametrize("committed", [False, True])
def test_a_transaction_lets_go_of_both_files(tmp_path, committed):
    source, target = save(tree_layer(), tmp_path / "a.gpkg"), tmp_path / "b.gpkg"
    with closing(Transaction(target)) as transaction:
        transaction.copy_layer(source, "trees", "marking")
        with pytest.raises(OSError, match="gpkg") as kept:
            transaction.copy_layer(source, "gpkg_contents", "marking")
        if committed:
            transaction.commit()
    assert not held_in(tmp_path), kept
    assert ("trees" in [table.name for table in list_tables(target)]) == committed


def test_an_error_that_is_kept_holds_no_staged_file(tmp_path):
    def write(path):
        layer = opened(save(tree_layer(), path))
        raise OSError(layer.name())

    with pytest.raises(PlanningError) as kept, Staging() as staging:
        write(staging.path_for(tmp_path / "a.gpkg"))
    assert not held_in(tmp_path), kept
    assert not list(tmp_path.iterdir())


def test_a_workbook_that_is_cancelled_half_way_leaves_nothing(tmp_path, monkeypatch):
    add_sheet = spreadsheet._fill_worksheet

    def cancelling(*arguments):
        add_sheet(*arguments)
        raise Cancelled

    monkeypatch.setattr(spreadsheet, "_fill_worksheet", cancelling)
    with refused("Cancelled"):
        mark(tree_layer(), CUT_LIST=tmp_path / "a.xlsx")
    gc.collect()
    assert not list(tmp_path.iterdir())
