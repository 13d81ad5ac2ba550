"""What the plugin needs beyond QGIS, and how to get it."""

from __future__ import annotations

import importlib
import os
import sys

from .i18n import tr

_MODULES = ("numpy", "scipy.spatial", "shapely.geometry")


def missing_advice() -> str:
    """Tells the user which Python packages are missing and how to install them. Returns "" if none is."""
    missing = [module.split(".")[0] for module in _MODULES if not _imports(module)]
    if not missing:
        return ""
    names = " ".join(missing)
    command = {
        "win32": f"OSGeo4W Shell: python -m pip install {names}",
        "darwin": f"/Applications/QGIS.app/Contents/MacOS/bin/python3 -m pip install {names}",
    }.get(sys.platform, "sudo apt install " + " ".join(f"python3-{name}" for name in missing))
    if sys.platform == "linux" and os.path.exists("/.flatpak-info"):
        command = f"flatpak run --command=pip3 org.qgis.qgis install --user {names}"
    return tr(
        "Thinning Planner needs the Python packages {names}, which this QGIS lacks. "
        "Install them and restart QGIS: {command}",
        names=", ".join(missing),
        command=command,
    )


def _imports(module: str) -> bool:
    try:
        importlib.import_module(module)
    except (ImportError, OSError, ValueError):  # the last two come from a broken install
        return False
    return True
