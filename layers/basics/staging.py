"""Writes outputs so that either all of a run's arrive whole, or none does and the old ones stay."""

from __future__ import annotations

import contextlib
import errno
import itertools
import os
import shutil
import uuid
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from types import TracebackType

from ...core import PlanningError
from ...i18n import tr
from .database import DatabaseTable, Transaction, can_take_over, list_tables
from .datasets import release_files
from .locations import DataLocation, is_same_file, list_dataset_files

DATABASES = (".sqlite", ".db", ".gdb")  # only Processing's own sink can write just one of their tables
WORKBOOKS = (".xlsx", ".ods")


def make_write_error(path: Path, cause: object) -> PlanningError:
    """Builds the error that tells the user why a file could not be written."""
    if _is_lack_of_room(cause):
        return PlanningError(
            tr("“{path}” could not be written: there is no room for it. Free some, or choose another disk.", path=path)
        )
    return PlanningError(
        tr(
            "“{path}” could not be written: {cause}. Close it in other programs, or choose another name or folder.",
            path=path,
            cause=getattr(cause, "strerror", None) or cause,
        )
    )


def _is_lack_of_room(cause: object) -> bool:
    # SQLite says "database or disk is full", and gives no number.
    return getattr(cause, "errno", None) in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG) or "disk is full" in str(cause)


@dataclass
class _Output:
    target: Path
    folder: Path  # temporary, beside the target
    role: str
    table: str  # for a GeoPackage; if the user named none, it is chosen when the rows are there

    @property
    def staged(self) -> Path:
        return self.folder / "new" / self.target.name

    @property
    def is_layer(self) -> bool:
        return self.target.suffix.lower() == ".gpkg"


class Staging:
    """A context manager that gives out temporary paths, and puts their content into place if the block succeeds.

    A GeoPackage gains or changes one layer for each output. Any other file is replaced whole.
    """

    def __init__(self, inputs: Iterable[DataLocation] = (), edited: Iterable[DataLocation] = ()) -> None:
        """Neither the `inputs` nor the layers that are being `edited` are ever overwritten."""
        self._inputs, self._edited = list(inputs), list(edited)
        self._outputs: list[_Output] = []
        self.swap = Swap()

    def __enter__(self) -> Staging:
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, _: TracebackType | None) -> None:
        try:
            if error is None:
                self._commit()
            elif isinstance(error, OSError) and self._outputs:
                raise make_write_error(self._outputs[-1].target, error) from error
        except BaseException as failure:
            error = failure
            raise
        finally:
            release_files(error)
            for output in self._outputs:
                shutil.rmtree(output.folder, ignore_errors=True)

    def path_for(self, destination: str | Path, role: str = "layer", table: str = "") -> Path:
        """Returns the temporary path at which to write what is to go to `destination`.

        `role` says what the output is. In a GeoPackage it replaces `table`, or else the last output of that role.
        """
        target = Path(destination).resolve()
        # Not mkdtemp: on Windows the files from its folder would stay private to this user.
        output = _Output(target, target.parent / f".thinning-{uuid.uuid4().hex[:12]}", role, table)
        if table and target.suffix.lower() in (*DATABASES, *WORKBOOKS):
            raise PlanningError(tr("“{name}” cannot take a named layer. End the name with .gpkg.", name=target.name))
        with _report_write_errors(target):
            if not output.is_layer:
                self.refuse_taken(DataLocation(str(target)))
                if sum(each.fields is not None for each in list_tables(target) or []) > 1:
                    raise PlanningError(
                        tr("“{path}” holds other layers, which would be lost. Choose another name.", path=target)
                    )
            if target.exists():
                _refuse_in_use(target)
            self._outputs.append(output)
            output.staged.parent.mkdir(parents=True)
        return output.staged

    def copy_workbook(self, destination: str, role: str) -> Path:
        """Returns a temporary copy of a workbook, to which sheets can be added. All outputs to it share the copy."""
        target = Path(destination).resolve()
        if shared := [each for each in self._outputs if is_same_file(each.target, target)]:
            return shared[0].staged
        staged = self.path_for(target, role)
        if target.exists():
            shutil.copyfile(target, staged)
        return staged

    def refuse_taken(self, location: DataLocation) -> None:
        """Raises if the table, or with none named the file, is an input or is being edited."""
        name = f"{location.path} ({location.table})" if location.table else location.path
        if any(_is_overwriting(location, each) for each in self._inputs):
            raise PlanningError(
                tr("“{path}” holds an input layer and is never overwritten. Choose another name.", path=name)
            )
        if any(_is_overwriting(location, each) for each in self._edited):
            raise PlanningError(tr("“{path}” is being edited. Stop editing it, or choose another name.", path=name))

    def get_layer_name(self, role: str) -> str:
        """Returns the name of the layer that an output became, or "" if the path alone leads to it."""
        for output in self._outputs:
            if output.role == role and output.is_layer:
                layers = [table.name for table in list_tables(output.target) or [] if table.fields is not None]
                return output.table if layers != [output.target.stem] else ""
        return ""

    def has_replaced(self, location: DataLocation) -> bool:
        """Tells whether an output went to the location that a layer is read from."""
        return any(
            _is_overwriting(DataLocation(str(output.target), output.table if output.is_layer else ""), location)
            for output in self._outputs
        )

    def _commit(self) -> None:
        packages: dict[Path, list[_Output]] = {}
        # The marking comes first, as the layer that a bare path opens.
        for output in sorted(self._outputs, key=lambda output: output.role != "marking"):
            if output.is_layer:
                known = next((path for path in packages if is_same_file(path, output.target)), output.target)
                packages.setdefault(known, []).append(output)
        files = [output for output in self._outputs if not output.is_layer]
        with contextlib.ExitStack() as stack:
            pending: dict[Path, Transaction] = {}
            for target, outputs in packages.items():
                with _report_write_errors(target):
                    tables = list_tables(target)
                    self._name_layers(outputs, tables or [])
                    if tables is None:
                        _refuse_damaged(target)
                    first, fresh = outputs[0], outputs[0].folder / "fresh.gpkg"
                    taken_over = tables is None and can_take_over(first.staged, first.table)
                    if taken_over:
                        shutil.copyfile(first.staged, fresh)
                    transaction = Transaction(fresh if tables is None else target)
                    stack.callback(transaction.close)
                    if taken_over:
                        transaction.take_over(first.table, first.role)
                    for output in outputs[taken_over:]:
                        transaction.copy_layer(output.staged, output.table, output.role)
                    if tables is None:
                        transaction.commit()
                        transaction.close()
                        shutil.rmtree(first.staged.parent, ignore_errors=True)
                        first.staged.parent.mkdir(exist_ok=True)
                        os.replace(fresh, first.staged)
                        files.append(first)
                    else:
                        pending[target] = transaction
            self._put_in_place(files, pending)

    def _name_layers(self, outputs: list[_Output], tables: list[DatabaseTable]) -> None:
        by_name = {_fold_table_name(table.name): table for table in tables}
        used: set[bytes] = set()
        for output in sorted(outputs, key=lambda output: not output.table):
            name = output.table or next(
                name
                for name in _propose_layer_names(output)
                if _fold_table_name(name) not in used and self._is_free(output, by_name.get(_fold_table_name(name)))
            )
            old = by_name.get(_fold_table_name(name))
            if _fold_table_name(name) in used:
                raise _make_same_name_error(f"{output.target} ({name})")
            if _is_reserved(name) or (old is not None and (old.fields is None or old.is_view)):
                raise PlanningError(tr("The GeoPackage needs “{name}” for itself. Choose another name.", name=name))
            output.table = old.name if old else name
            self.refuse_taken(DataLocation(str(output.target), output.table))
            used.add(_fold_table_name(name))

    def _is_free(self, output: _Output, old: DatabaseTable | None) -> bool:
        """Tells whether a name is unused, or that of an earlier such output which is not an input now."""
        if old is None:
            return True
        if any(_is_overwriting(DataLocation(str(output.target), old.name), each) for each in self._inputs):
            return False
        if old.role:
            return old.role == output.role
        # A layer with no signature is taken for such an output only if it has the very same fields.
        return not old.is_view and old.fields == (list_tables(output.staged) or [DatabaseTable("")])[0].fields

    def _put_in_place(self, files: list[_Output], pending: dict[Path, Transaction]) -> None:
        steps: dict[Path, tuple[Path | None, Path]] = {}
        for output in files:
            with _report_write_errors(output.target):
                new = {output.target.with_name(path.name): path for path in sorted(output.staged.parent.iterdir())}
                # Left beside a new file, the old one's sidecars would give it a wrong CRS, index or content.
                stale = [old for old in list_dataset_files(output.target) if not _is_among(old, new)]
                for path in (*stale, *new):
                    if _is_among(path, steps):
                        raise _make_same_name_error(path)
                    if path.exists():
                        self.refuse_taken(DataLocation(str(path)))
                        _refuse_in_use(path)
                    steps[path] = new.get(path), output.folder / f"old-{path.name}"
        try:
            for path, (source, backup) in steps.items():
                with _report_write_errors(path):
                    self.swap.replace(path, source, backup)
            # A commit cannot be taken back, so there must be room for all of them before the first.
            growth = 0
            for path, transaction in pending.items():
                with _report_write_errors(path):
                    growth += transaction.measure_growth()
                    transaction.require_room(growth)
            for path, transaction in pending.items():
                with _report_write_errors(path):
                    transaction.commit()
        except BaseException:
            outputs, self._outputs = self._outputs, []  # should undoing fail too, their folders keep the old files
            self.swap.undo()
            self._outputs = outputs
            raise


def _is_overwriting(written: DataLocation, read: DataLocation) -> bool:
    """Tells whether writing to one location changes what is read from the other."""
    if not read.path:
        return False
    if not (written.table and is_same_file(written.path, read.path)):
        parts = [
            part for path in (Path(read.path), Path(os.path.realpath(read.path))) for part in list_dataset_files(path)
        ]
        return _is_among(Path(written.path), parts)
    name = str(written.table).casefold()
    tables = list_tables(Path(read.path))
    if tables is None:  # a table on a server, or a file that is written whole
        return os.path.exists(read.path) or name == str(read.table).casefold()
    source = next(
        (
            table
            for index, table in enumerate(tables)
            if read.table == index or str(read.table).casefold() == table.name.casefold()
        ),
        None,
    )
    # A view or a query may read any table but a new one.
    return name in [table.name.casefold() for table in (tables if source is None or source.is_view else [source])]


def _is_among(path: Path, others: Iterable[Path]) -> bool:
    return any(is_same_file(path, other) for other in others)


def _propose_layer_names(output: _Output) -> Iterator[str]:
    stem = "layer" if _is_reserved(output.target.stem) else output.target.stem
    yield stem
    yield f"{stem}_{output.role}"
    yield from (f"{stem}_{output.role}_{number}" for number in itertools.count(2))


def _fold_table_name(name: str) -> bytes:
    """Folds a table's name as SQLite does, which ignores the case of Latin letters only."""
    return name.encode().lower()


def _is_reserved(name: str) -> bool:
    return name.lower().startswith(("gpkg", "sqlite_", "rtree_")) or name.lower() in ("layer_styles", "qgis_projects")


def _make_same_name_error(name: object) -> PlanningError:
    return PlanningError(tr("Two outputs are both called “{path}”. Give each its own name.", path=name))


@contextlib.contextmanager
def _report_write_errors(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise make_write_error(path, error) from error


def _refuse_damaged(path: Path) -> None:
    """Raises if a database that would not open is there. Replacing it would lose whatever it holds."""
    if path.exists():
        with path.open("rb") as file:
            if file.read(6) == b"SQLite":
                raise make_write_error(path, tr("it is locked or damaged"))


def _refuse_in_use(path: Path) -> None:
    """Raises if the path is a folder, read-only or visibly open. Only Windows would itself refuse the last two."""
    if path.is_dir():
        raise make_write_error(path, tr("it is a folder"))
    if not path.stat().st_mode & 0o222:
        raise make_write_error(path, tr("it is read-only"))
    if path.name.endswith(".sqlite-wal") or path.with_name(f".~lock.{path.name}#").exists():
        raise make_write_error(path, tr("it is open"))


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
