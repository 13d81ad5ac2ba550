import re

import pytest
from qgis.core import QgsApplication

from thinning_planner.core import Reason
from thinning_planner.tests.gis import opened
from thinning_planner.tests.reference import ROOT


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def examples(name, language):
    return "".join(re.findall(f"(?s)```{language}\n(.*?)```", page(name)))


def test_the_python_examples_run():
    names = {}
    exec(examples("python.md", "python"), names)
    assert names["area"].feasible
    assert names["limits"].proven


def test_the_processing_examples_run_from_the_zip(machine, archive):
    machine.unzip(archive)
    assert re.search(r"FEASIBLE:\s+true", machine.shell(examples("processing.md", "sh")))
    assert opened(machine.folder / "cut.xlsx").featureCount() > 0


@pytest.mark.usefixtures("provider")
def test_every_parameter_result_and_reason_is_documented():
    algorithms = QgsApplication.processingRegistry().providerById("thinning").algorithms()
    names = {part.name() for each in algorithms for part in each.parameterDefinitions() + each.outputDefinitions()}
    assert set(re.findall("`([A-Z_]+)`", page("processing.md"))) == names
    assert {reason.value for reason in Reason} <= set(re.findall("`([a-z_]+)`", page("formats.md")))


def test_no_link_is_dead():
    for path in (ROOT / "README.md", *(ROOT / "docs").glob("*.md")):
        for target in re.findall(r"\]\(([^)#:]+)[)#]", path.read_text(encoding="utf-8")):
            assert (path.parent / target).exists(), f"{path.name}: {target}"
