import subprocess
import sys

import pytest

from thinning_planner.tests.machine import run


@pytest.mark.parametrize(
    ("path", "line", "words"),
    [
        ("core/model/stand.py", "from ..planning.check import check", "folder comes later"),
        ("core/planning/verdict.py", "if TYPE_CHECKING:\n    from .marking import Marking", "in a circle"),
        ("core/basics/arrays.py", "from ..model.reasons import Reason", "in a circle"),
        ("core/basics/errors.py", "import qgis.core", "core runs without QGIS"),
    ],
)
def test_a_wrong_import_fails_the_check(repository, tmp_path, path, line, words):
    run("git", "clone", repository, tmp_path)
    check = [sys.executable, tmp_path / "scripts/check_layout.py"]
    run(*check)
    with (tmp_path / path).open("a", encoding="utf-8") as file:
        file.write(line)
    assert words in subprocess.run(check, capture_output=True, text=True).stderr
