"""Writes files so that either all of a run's files arrive whole, or none does and the old ones stay."""

from __future__ import annotations

import os
import shutil
import uuid
from collections.abc import Iterable
from pathlib import Path
from types import TracebackType

from ...core import PlanningError
from ...i18n import tr

# Left beside a new file, the old one's companions would give it a wrong CRS, index or content.
_COMPANIONS = {".shp": (".prj", ".qpj", ".cpg", ".qix", ".sbn", ".sbx"), ".gpkg": (".gpkg-wal", ".gpkg-shm")}


def cannot_write(path: Path, cause: object) -> PlanningError:
    """Builds the error that tells the user why a file could not be written."""
    return PlanningError(
        tr(
            "“{path}” could not be written: {cause}. Close it in other programs, or choose another name or folder.",
            path=path,
            cause=getattr(cause, "strerror", None) or cause,
        )
    )


class Staging:
    """A context manager that gives out temporary paths, and moves their files into place if the block succeeds."""

    def __init__(self, protected: Iterable[str] = ()) -> None:
        """`protected` are the paths of the inputs, which are never overwritten."""
        self._protected = [Path(path) for path in protected if path and os.path.exists(path)]
        self._folders: dict[Path, Path] = {}

    def __enter__(self) -> Staging:
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, _: TracebackType | None) -> None:
        try:
            if error is None:
                self._commit()
            elif isinstance(error, OSError) and self._folders:
                raise cannot_write(list(self._folders)[-1], error) from error
        finally:
            for folder in self._folders.values():
                shutil.rmtree(folder, ignore_errors=True)

    def path_for(self, destination: str | Path) -> Path:
        """Returns the temporary path at which to write the file that is to become `destination`."""
        target = Path(destination).resolve()
        if target in self._folders:
            raise PlanningError(tr("Two outputs are both called “{path}”. Give each its own name.", path=target))
        self._refuse_input(target)
        try:
            if target.is_dir():
                raise cannot_write(target, tr("it is a folder"))
            target.parent.mkdir(parents=True, exist_ok=True)
            # Not mkdtemp: on Windows the files from its folder would stay private to this user.
            folder = target.parent / f".thinning-{uuid.uuid4().hex[:12]}"
            folder.mkdir()
            self._folders[target] = folder
            (folder / "new").mkdir()
        except OSError as error:
            raise cannot_write(target, error) from error
        return folder / "new" / target.name

    def _refuse_input(self, target: Path) -> None:
        if target.exists() and any(target.samefile(path) for path in self._protected):
            raise PlanningError(
                tr("“{path}” holds an input layer and is never overwritten. Choose another name.", path=target)
            )

    def _commit(self) -> None:
        moves: list[tuple[Path, Path]] = []
        for target, folder in self._folders.items():
            new = sorted((folder / "new").iterdir())
            companions = [target.with_suffix(suffix) for suffix in _COMPANIONS.get(target.suffix.lower(), ())]
            old = [path for path in {*(target.with_name(path.name) for path in new), *companions} if path.exists()]
            for path in old:
                self._refuse_input(path)
                _refuse_in_use(path, target)
            moves += [(path, folder / f"old-{path.name}") for path in old]
            moves += [(path, target.with_name(path.name)) for path in new]
        for done, (source, destination) in enumerate(moves):
            try:
                os.replace(source, destination)
            except OSError as error:
                for back_to, moved in reversed(moves[:done]):
                    os.replace(moved, back_to)
                raise cannot_write(source if destination.name.startswith("old-") else destination, error) from error


def _refuse_in_use(path: Path, target: Path) -> None:
    """Raises if the path is a folder, read-only or visibly open. Only Windows would itself refuse the last two."""
    if path.is_dir():
        raise cannot_write(path, tr("it is a folder"))
    if not path.stat().st_mode & 0o222:
        raise cannot_write(path, tr("it is read-only"))
    if path.name.endswith("-wal") or path.with_name(f".~lock.{path.name}#").exists():
        raise cannot_write(target, tr("it is open"))
