"""The plugin's own files, loaded by path: compiled resources do not load on Qt 6."""

from __future__ import annotations

from pathlib import Path

from qgis.PyQt.QtGui import QIcon

RESOURCES = Path(__file__).resolve().parent / "resources"


def icon(name: str) -> QIcon:
    """Loads `resources/<name>.svg`."""
    return QIcon(str(RESOURCES / f"{name}.svg"))
