"""Packs the plugin: `zip` writes the ZIP, `install [PROFILE]` puts the same files into a QGIS profile."""

from __future__ import annotations

import configparser
import os
import re
import shutil
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
NAME = "thinning_planner"
_PACKAGES = ("algorithms", "core", "i18n", "layers", "ui")


def shipped_files() -> list[Path]:
    assets = re.findall(r"<file>(.+?)</file>", (ROOT / "resources.qrc").read_text(encoding="utf-8"))
    code = [*ROOT.glob("*.py"), *(path for package in _PACKAGES for path in (ROOT / package).rglob("*.py"))]
    named = ["metadata.txt", "LICENSE", "README.md", "resources.qrc", *assets]
    return sorted([*(path.relative_to(ROOT) for path in code), *map(Path, named)])


def write_zip(folder: Path) -> Path:
    metadata = configparser.ConfigParser()
    metadata.read(ROOT / "metadata.txt", encoding="utf-8")
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"{NAME}-{metadata['general']['version']}.zip"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in shipped_files():
            archive.write(ROOT / file, f"{NAME}/{file.as_posix()}")
    return path


def profiles_named(name: str) -> list[Path]:
    """The profile of that name in each of QGIS 3 and 4 that has one. QGIS 4 does not take over QGIS 3's plugins."""
    if os.environ.get("QGIS_CUSTOM_CONFIG_PATH"):
        return [Path(os.environ["QGIS_CUSTOM_CONFIG_PATH"]) / "profiles" / name]
    data = {
        "win32": os.environ.get("APPDATA"),
        "darwin": Path.home() / "Library/Application Support",
    }.get(sys.platform) or os.environ.get("XDG_DATA_HOME")
    both = [Path(data or Path.home() / ".local/share") / f"QGIS/QGIS{major}/profiles" / name for major in (3, 4)]
    # A new profile goes to each QGIS that has been started, and if none has, to both.
    return [path for path in both if path.is_dir()] or [path for path in both if path.parent.is_dir()] or both


def install(profile: Path) -> Path:
    target = profile / "python/plugins" / NAME
    if target.is_symlink() or (target / ".git").exists():
        raise SystemExit(f"{target} is a link or a git clone, and is left alone. Update it with git, or remove it.")
    shutil.rmtree(target, ignore_errors=True)
    for file in shipped_files():
        (target / file).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(ROOT / file, target / file)
    return target


if __name__ == "__main__":
    if sys.argv[1] == "zip":
        print(write_zip(ROOT / "dist"))
    else:
        for profile in profiles_named((sys.argv[2:] or ["default"])[0]):
            print("Installed in", install(profile))
        print("Restart QGIS, and tick Thinning Planner in Plugins > Manage and Install Plugins > Installed.")
