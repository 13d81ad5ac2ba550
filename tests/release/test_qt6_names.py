import subprocess
import sys
from pathlib import Path

import pytest

from thinning_planner.tests.reference import ROOT

PYTHON = Path(sys.prefix) / "qt6/bin/python"
IMPORTS = """
from qgis.PyQt.QtCore import Qt, QTimer
from qgis.PyQt.QtGui import QFontMetricsF
from qgis.PyQt.QtWidgets import QDialog
"""

pytestmark = pytest.mark.skipif(not PYTHON.exists(), reason="needs `make setup-qt6`")


@pytest.mark.parametrize(
    ("template", "old", "new"),
    [
        ("from qgis.PyQt.{}", "QtWidgets import QUndoStack", "QtGui import QUndoStack"),
        ("from {} import QSize", "PyQt5.QtCore", "qgis.PyQt.QtCore"),
        ("side = Qt.{}", "AlignLeft", "AlignmentFlag.AlignLeft"),
        ("buttons = Qt.MouseButton\nbuttons.{}", "MidButton", "MiddleButton"),
        ("QDialog().{}()", "exec_", "exec"),
        ("class Ask(QDialog):\n    def ask(self):\n        self.{}()", "exec_", "exec"),
        ("def wide(metrics: QFontMetricsF):\n    return metrics.{}('a')", "width", "horizontalAdvance"),
        ("QTimer({}=True, timeout=print)", "single", "singleShot"),
    ],
)
def test_a_name_that_qt6_lacks_fails_the_check(tmp_path, template, old, new):
    for name, text in (("old.py", old), ("new.py", new)):
        (tmp_path / name).write_text(IMPORTS + template.format(text))
    check = [PYTHON, "-E", "-B", ROOT / "scripts/check_qt6.py", "old.py", "new.py"]
    done = subprocess.run(check, cwd=tmp_path, capture_output=True, text=True)
    (fault,) = done.stderr.splitlines()
    assert done.returncode == 1
    assert fault.startswith("old.py:")
    assert old.split()[-1] in fault
