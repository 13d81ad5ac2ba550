"""Programs run as a user would run them, away from the checkout."""

import os
import shutil
import subprocess
import sys
import zipfile

from thinning_planner.tests.gis import survey


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, encoding="utf-8", **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


class Machine:
    """An empty QGIS profile, and a folder with a survey in it. Nothing of the checkout is in reach."""

    def __init__(self, folder):
        self.folder, self.plugins = folder, folder / "profiles/default/python/plugins"
        self.plugins.mkdir(parents=True)
        (folder / "bin").mkdir()
        # Debian 12's wrapper passes an option that the program rejects.
        (folder / "bin/qgis_process").symlink_to(shutil.which("qgis_process.bin") or shutil.which("qgis_process"))
        (folder / "bin/python3").symlink_to(os.path.realpath(sys.executable))
        self.environment = {
            "PATH": f"{folder}/bin:/usr/bin:/bin",
            "HOME": str(folder),
            "LANG": "C.UTF-8",
            "QT_QPA_PLATFORM": "offscreen",
            "QGIS_CUSTOM_CONFIG_PATH": str(folder),
        }
        xy, columns = survey(200)
        lines = [
            f"{x + 500_000},{y + 6_200_000},{name},{size}\n" for (x, y), _, name, size in zip(xy, *columns.values())
        ]
        (folder / "survey.csv").write_text("x,y,species,dbh_cm\n" + "".join(lines), encoding="utf-8")

    def unzip(self, archive):
        with zipfile.ZipFile(archive) as files:
            files.extractall(self.plugins)

    def shell(self, script, **environment):
        return run("bash", "-ec", script, cwd=self.folder, env={**self.environment, **environment})
