"""What the plugin needs beyond QGIS, and how to get it."""

from __future__ import annotations

import importlib.util
import os
import shlex
import sys

from qgis.core import QgsApplication

from .i18n import tr

_MODULES = ("numpy", "scipy.spatial", "shapely.geometry")


def missing_advice() -> str:
    """Tells the user which Python packages are missing and how to install them. Returns "" if none is."""
    missing = [module.split(".")[0] for module in _MODULES if not _imports(module)]
    if not missing:
        return ""
    if sys.platform == "darwin":
        return _macos_advice(missing)
    names = " ".join(missing)
    command = "sudo apt install " + " ".join(f"python3-{name}" for name in missing)
    if sys.platform == "win32":
        command = f"OSGeo4W Shell: python -m pip install {names}"
    if sys.platform == "linux" and os.path.exists("/.flatpak-info"):
        command = f"flatpak run --command=pip3 org.qgis.qgis install --user {names}"
    return tr(
        "Thinning Planner needs the Python packages {names}, which this QGIS lacks. "
        "Install them and restart QGIS: {command}",
        names=", ".join(missing),
        command=command,
    )


def _macos_advice(missing: list[str]) -> str:
    """The newest bundles carry the packages. Some before them have neither the packages nor pip."""
    advice = tr(
        "Thinning Planner needs the Python packages {names}, which this QGIS lacks. "
        "Install the newest QGIS from qgis.org, which includes them.",
        names=", ".join(missing),
    )
    pythons = [os.path.join(QgsApplication.applicationDirPath(), name) for name in ("bin/python3", "python")]
    python = next(filter(os.path.isfile, pythons), None)
    if python is None or importlib.util.find_spec("pip") is None:
        return advice
    # Into the profile, as a change to the bundle breaks its signature. Another numpy there would hide QGIS's own.
    folder = os.path.join(QgsApplication.qgisSettingsDirPath(), "python")
    command = shlex.join([python, "-m", "pip", "install", "--no-deps", "--target", folder, *missing])
    return advice + " " + tr("Or run this in Terminal and restart QGIS: {command}", command=command)


def _imports(module: str) -> bool:
    try:
        importlib.import_module(module)
    except (ImportError, OSError, ValueError):  # the last two come from a broken install
        return False
    return True
