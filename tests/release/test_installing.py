import configparser
import os
import shlex
import sys
import zipfile

import pytest
from qgis.core import QgsApplication

from thinning_planner import __version__
from thinning_planner.benchmarks.stands import SHARED
from thinning_planner.dependencies import missing_advice
from thinning_planner.tests.gis import column, opened
from thinning_planner.tests.machine import run
from thinning_planner.tests.reference import ROOT, needs_shared

ENABLE = "qgis_process plugins enable thinning_planner\n"
MARK = "qgis_process run thinning:marktrees -- INPUT=survey.csv OUTPUT=marked.gpkg CUT_LIST=cut.shp"


def assert_marked(folder):
    status = column(opened(folder / "marked.gpkg"), "status")
    assert len(status) == 200
    assert opened(folder / "cut.shp").featureCount() == status.count("cut") > 0


def test_the_zip_meets_the_repositorys_rules(archive):
    with zipfile.ZipFile(archive) as files:
        names, metadata = files.namelist(), configparser.ConfigParser()
        metadata.read_string(files.read("thinning_planner/metadata.txt").decode())
    assert archive.name == f"thinning_planner-{__version__}.zip"
    assert {name.split("/")[0] for name in names} == {"thinning_planner"}
    assert "thinning_planner/LICENSE" in names
    assert [name for name in names if name.endswith(".pyc") or "/tests/" in name or "/." in name] == []
    assert dict(metadata["general"])["author"] == "Thinning Planner contributors"  # reading all fails on a bare %
    assert f"thinning_planner/{metadata['general']['icon']}" in names


def test_the_citation_names_this_version():
    assert f"version: {__version__}" in (ROOT / "CITATION.cff").read_text(encoding="utf-8").splitlines()


@needs_shared
def test_the_zip_marks_the_lidar_stand_to_the_referees_satisfaction(machine, archive):
    machine.unzip(archive)
    machine.shell(
        ENABLE + 'qgis_process run thinning:importsurvey -- FILE="$STAND" OUTPUT=trees.gpkg\n'
        "qgis_process run thinning:marktrees -- INPUT=trees.gpkg OUTPUT=marked.csv",
        STAND=str(SHARED / "stands/pine_beech_lidar.csv"),
    )
    words = run(sys.executable, SHARED / "tools/referee.py", machine.folder / "marked.csv").splitlines()[0].split()
    figures = dict(zip(words[1::2], words[2::2]))
    assert float(figures["share"]) == pytest.approx(0.6, abs=0.005)
    assert float(figures["close_pairs"]) == 0
    assert float(figures["centre_share"]) >= 0.45


def test_a_clone_works_in_russian_with_no_build_step(machine, repository):
    run("git", "clone", repository, machine.plugins / "thinning_planner")
    assert "живых — 200" in machine.shell(ENABLE + MARK, LANG="ru_RU.UTF-8", LC_CTYPE="C.UTF-8")
    assert_marked(machine.folder)


def test_make_install_fills_the_profile(machine, archive):
    machine.shell('make -C "$CLONE" install\n' + ENABLE + MARK, CLONE=str(archive.parents[1]))
    assert_marked(machine.folder)


@pytest.mark.parametrize(
    ("present", "filled"),
    [
        (["QGIS4/profiles/default"], ["QGIS4"]),
        (["QGIS3/profiles/default", "QGIS4/profiles/other"], ["QGIS3"]),
        (["QGIS3/profiles/default", "QGIS4/profiles/default"], ["QGIS3", "QGIS4"]),
        (["QGIS4/profiles/other"], ["QGIS4"]),
        ([], ["QGIS3", "QGIS4"]),
    ],
)
def test_make_install_finds_the_profiles_of_qgis_3_and_4(machine, present, filled):
    data = machine.folder / ".local/share/QGIS"
    for profile in present:
        (data / profile).mkdir(parents=True)
    machine.shell('make -C "$CLONE" install', CLONE=str(ROOT), QGIS_CUSTOM_CONFIG_PATH="")
    found = data.glob("*/profiles/default/python/plugins/thinning_planner/metadata.txt")
    assert sorted(path.relative_to(data).parts[0] for path in found) == filled


@pytest.mark.parametrize("python", ["bin/python3", "python", None])
def test_on_macos_the_advice_names_only_a_python_that_is_there(qgis_app, language, monkeypatch, tmp_path, python):
    programs = tmp_path / "QGIS LTR.app/Contents/MacOS"
    (programs / "bin").mkdir(parents=True)
    if python:
        (programs / python).touch()
    monkeypatch.setitem(sys.modules, "shapely.geometry", None)
    monkeypatch.setattr(sys, "platform", "darwin")
    monkeypatch.setattr(QgsApplication, "applicationDirPath", lambda: str(programs))
    advice = missing_advice()
    assert "newest QGIS" in advice
    if python:
        command = shlex.split(advice.rpartition(": ")[2])
        assert command[:4] == [str(programs / python), "-m", "pip", "install"]
        assert command[-2:] == [os.path.join(QgsApplication.qgisSettingsDirPath(), "python"), "shapely"]
    else:
        assert "pip" not in advice


def test_pip_installs_a_core_that_needs_no_qgis(machine, repository):
    options = "--no-deps", "--no-index", "--no-build-isolation", f"--target={machine.folder}/site"
    run(sys.executable, "-m", "pip", "install", *options, f"git+{repository.as_uri()}")
    program = (
        "import sys; sys.modules['qgis'] = sys.modules['PyQt5'] = None\n"
        "from thinning_planner import core\n"
        "print(core.__file__, core.plan(core.sample_stand(300)).feasible)"
    )
    printed = machine.shell('python3 -c "$PROGRAM"', PROGRAM=program, PYTHONPATH="site")
    assert printed.split() == [f"{machine.folder}/site/thinning_planner/core/__init__.py", "True"]


@pytest.mark.parametrize("module", ["scipy", "shapely"])
def test_without_a_library_it_loads_and_says_how_to_get_it(machine, archive, module):
    machine.unzip(archive)
    (machine.folder / f"hidden/{module}").mkdir(parents=True)
    (machine.folder / f"hidden/{module}/__init__.py").write_text("raise ModuleNotFoundError")
    printed = machine.shell(f"{ENABLE}{MARK} 2>&1 || true", PYTHONPATH=f"{machine.folder}/hidden")
    assert f"apt install python3-{module}" in printed
    assert "Traceback" not in printed
