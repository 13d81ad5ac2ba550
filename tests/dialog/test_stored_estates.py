"""Versions 1.0.0, 1.1.0 and 1.2.0 each saved this simulated estate, and exported its cut list. Never write them anew.

Each has 120 rows, two stands with their own targets, a keep-zone with a buffer, skipped rows and pins. From format 2
there are heights, prices, a stump and dead trees, of which no. 034 is pinned to be cut. Format 3 adds crop trees and
winding trails.
"""

import csv
import shutil
import zipfile
from pathlib import Path

import pytest

from thinning_planner.tests.gis import column

STORED = Path(__file__).parent / "stored"


def copy_estate(name, folder):
    """Returns the project of a copy. It names its price table by an absolute path, which is changed to the copy's."""
    copy = shutil.copytree(STORED / name, folder / name)
    with zipfile.ZipFile(STORED / name / "estate.qgz") as saved, zipfile.ZipFile(copy / "estate.qgz", "w") as moved:
        for member in saved.namelist():
            moved.writestr(member, saved.read(member).replace(b"/tmp/estate", folder.as_posix().encode()))
    return copy / "estate.qgz"


def read_cut_list(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return {row["tree_no"]: row for row in csv.DictReader(file)}


@pytest.mark.parametrize(("version", "skipped"), [(1, 4), (2, 5), (3, 5)])
def test_an_estate_opens_tree_for_tree_and_exports_the_same_cut_list(desktop, tmp_path, choose_file, version, skipped):
    project = copy_estate(f"estate_format_{version}", tmp_path)
    assert desktop.project.read(str(project))
    desktop.settle()
    assert desktop.session.current
    # Version 1.0.0 knew no dead trees, so today it would read the survey differently.
    assert "Read the trees anew" in desktop.messages if version == 1 else desktop.messages == ""
    layer, then = desktop.session.on_map.layer, read_cut_list(project.with_name("cut_list.csv"))
    statuses = dict(zip(column(layer, "tree_no"), column(layer, "status")))
    assert {number for number, status in statuses.items() if status == "cut"} == set(then)
    assert (len(statuses), list(statuses.values()).count("skipped")) == (120, skipped)
    exported = choose_file(tmp_path / "today.csv")
    desktop.panel.exports.cut_list.trigger()
    desktop.settle()
    today = read_cut_list(exported)
    assert set(today) == set(then)
    for number, row in then.items():
        assert {name: today[number][name] for name in row} == row
