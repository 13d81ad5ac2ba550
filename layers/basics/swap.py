"""Puts new files in the place of old ones, in steps that can be taken back."""

from __future__ import annotations

import os
import shutil
from pathlib import Path


class Swap:
    """Replaces files by renaming. Windows renames no file that QGIS has open, so such a one is rewritten in place."""

    def __init__(self) -> None:
        self._renamed: list[tuple[Path, Path]] = []
        self._rewritten: list[tuple[Path, Path]] = []
        self.emptied: list[Path] = []  # old files that had to go, but could only be emptied

    def replace(self, path: Path, new: Path | None, backup: Path) -> None:
        """Moves `new` to `path`, or with None removes `path`. The old content goes to `backup`."""
        if os.path.lexists(path):
            try:
                self._rename(path, backup)
            except PermissionError:
                self._rewrite(path, new, backup)
                return
        if new is not None:
            self._rename(new, path)

    def undo(self) -> None:
        for source, destination in reversed(self._renamed):
            os.replace(destination, source)
        for path, backup in reversed(self._rewritten):  # the last one may have taken the room that the others need
            with path.open("r+b") as file:  # not emptied first, so that it keeps its room on a full disk
                file.write(backup.read_bytes())
                file.truncate()

    def _rename(self, source: Path, destination: Path) -> None:
        os.replace(source, destination)
        self._renamed.append((source, destination))

    def _rewrite(self, path: Path, new: Path | None, backup: Path) -> None:
        shutil.copyfile(path, backup)
        with path.open("r+b") as file:  # refused where Excel has the file
            self._rewritten.append((path, backup))
            file.write(new.read_bytes() if new else b"")
            file.truncate()
        if new is None:
            self.emptied.append(path)
