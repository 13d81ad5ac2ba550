"""Versions 1.0.0 and 1.1.0 saved these plans of simulated trees, and each row's marks. Never write them anew.

They stored neither their trails, which took a stem by its centre, nor the names that 1.0.0 gave its stands.
"""

import json
import shutil
from pathlib import Path

import pytest

from thinning_planner.tests.gis import column

STORED = Path(__file__).parent / "stored"


def open_copy(desktop, name, folder, with_sources=True):
    copy = shutil.copytree(
        STORED / name, folder / name, ignore=None if with_sources else shutil.ignore_patterns("*.gpkg")
    )
    desktop.project.read(str(copy / "plan.qgz"))
    desktop.settle()
    result, marks = desktop.session.result, json.loads((copy / "marks.json").read_text())
    assert {"status": result.status.tolist(), "reason": result.reason.tolist()} == marks
    return marks


@pytest.mark.parametrize("with_sources", [True, False])
@pytest.mark.parametrize("name", ["format_1_own_trails", "format_2_parallel_trails"])
def test_the_trails_take_the_trees_that_they_took(desktop, tmp_path, name, with_sources):
    marks = open_copy(desktop, name, tmp_path, with_sources)
    assert (desktop.messages == "") == with_sources
    desktop.set("KEEP_SHARE", 65)
    on_trails = [reason == "trail" for reason in column(desktop.session.on_map.layer, "reason")]
    assert on_trails == [reason == "trail" for reason in marks["reason"]]


def test_numbered_stands_keep_their_numbers_and_their_hectares(desktop, tmp_path):
    open_copy(desktop, "format_1_numbered_stands", tmp_path)
    parts = desktop.session.result.cutting_area.parts
    assert [(part.name, part.marking.stand.hectares) for part in parts] == [
        ("1", pytest.approx(0.12)),
        ("2", pytest.approx(0.15)),
    ]
