"""Finds the files that came back, in folders and ZIP files at any depth, and names those that were not read."""

from __future__ import annotations

import os
import shutil
import sqlite3
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass, replace
from enum import Enum
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from typing import IO
from urllib.parse import quote

from ...core import PlanningError
from ...core.basics.monitor import Monitor
from ...core.basics.notice import Level, Notice, format_list
from ...i18n import tr
from .package import DATA, PROJECT

MAX_UNPACKED_MB = 1000  # from all the ZIP files together
_MAX_NESTING = 20  # a ZIP file can be made to hold itself
_ENCRYPTED, _UTF8_NAMES = 0x1, 0x800
ZIP_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError)
CONFLICT_FILE = " (edit conflict"
_OUR_STEMS = (PurePosixPath(PROJECT).stem, PurePosixPath(DATA).stem)  # a side file named after either is a package's
# These lie beside a package in ordinary work, and hold no decisions of their own.
_SIDE_FILES = (".qgs", ".qgz", ".qgs~", ".qgs.bak", ".qgz.bak", ".qgd", "-shm", "mergin-config.json")
_SIDE_FOLDERS = (".mergin", ".qfieldsync")
_SYSTEM_FILES = ("thumbs.db", "desktop.ini")
_PHOTOS = (".jpg", ".jpeg", ".png", ".heic")
_CONTAINERS = (".rar", ".7z", ".tar", ".eml", ".msg")


class FileKind(Enum):
    """The kinds of file that can hold a package, each with the bytes that it begins with."""

    DATABASE = (b"SQLite format 3\0",)
    ZIP = (b"PK\3\4", b"PK\5\6")
    OTHER_ARCHIVE = (b"Rar!", b"7z\xbc\xaf", b"\x1f\x8b", b"BZh", b"\xfd7zXZ")


# A file that has such a name and another content is a damaged one.
_PROMISED = {".gpkg": FileKind.DATABASE, ".zip": FileKind.ZIP}


@dataclass(frozen=True)
class ReturnedFile:
    """A file on the disk, or a member of the ZIP file there. `name` is only ever shown and compared.

    A hidden file is never read: Mergin Maps keeps its older copies in a hidden folder, and a phone its deleted files.
    """

    name: PurePosixPath
    path: Path
    member: tuple[zipfile.ZipFile, zipfile.ZipInfo] | None = None
    is_hidden: bool = False
    kind: FileKind | None = None

    @property
    def suffix(self) -> str:
        return self.name.suffix.lower()


class Inbox(ExitStack):
    """The files in a folder or ZIP file, or a GeoPackage with its side files. Use it as a context manager.

    It changes none of them.
    """

    def __init__(self, monitor: Monitor) -> None:
        super().__init__()
        self.files: dict[PurePosixPath, ReturnedFile] = {}
        self.folders: set[PurePosixPath] = set()
        self.unreadable: dict[PurePosixPath, tuple[ReturnedFile, Exception]] = {}
        self._monitor, self._unpacked = monitor, 0

    def add(self, chosen: Path) -> None:
        # Two crews' copies may have the same name, so a package is named with the folder above it.
        top = chosen.parent.parent if chosen.is_file() or any(chosen.glob("*.gpkg")) else chosen.parent
        name = PurePosixPath(chosen.relative_to(top).as_posix())
        self._add_path(ReturnedFile(name, chosen), set())
        if chosen.is_file():
            sides = (f"{chosen.name}-wal", f"{chosen.name}-journal", chosen.stem + CONFLICT_FILE)
            for path in sorted(path for path in chosen.parent.iterdir() if path.name.startswith(sides)):
                self._add_path(ReturnedFile(name.with_name(path.name), path), set())

    def read(self, file: ReturnedFile) -> bytes:
        with self._open_stream(file) as stream:
            return stream.read()

    @contextmanager
    def database(self, file: ReturnedFile) -> Iterator[sqlite3.Connection]:
        """Opens a GeoPackage with the last edits, which may still lie in a side file."""
        sides = self.find_journals(file)
        if file.member is None and not sides:
            place = file.path.as_posix()
            address = quote(place if place.startswith("/") else "/" + place)  # as_uri fails on a network share
            with closing(sqlite3.connect(f"file://{address}?mode=ro&immutable=1", uri=True)) as database:
                yield database
            return
        with TemporaryDirectory() as folder:
            for end, part in {"": file, **sides}.items():
                self._copy(part, Path(folder, "copy.gpkg" + end))
            with closing(sqlite3.connect(Path(folder, "copy.gpkg"))) as database:
                yield database

    def find_journals(self, file: ReturnedFile) -> dict[str, ReturnedFile]:
        """The side files that SQLite reads with a database, by the endings of their names."""
        names = {end: file.name.with_name(file.name.name + end) for end in ("-wal", "-journal")}
        return {end: self.files[name] for end, name in names.items() if name in self.files}

    def _add_path(self, file: ReturnedFile, visited: set[str]) -> None:
        """Adds a file, or all that is in a folder. Links are followed, to each folder once."""
        try:
            if not file.path.is_dir():
                self._add_file(file, 0)
            elif (place := os.path.realpath(file.path)) not in visited:
                visited.add(place)
                if not file.is_hidden:
                    self.folders.add(file.name)
                for path in sorted(file.path.iterdir()):
                    self._add_path(
                        ReturnedFile(file.name / path.name, path, None, _is_hidden_path(file, [path.name])), visited
                    )
        except OSError as error:
            if not file.is_hidden:
                self.unreadable[file.name] = file, error

    def _add_file(self, file: ReturnedFile, depth: int) -> None:
        self._monitor.check()
        while file.name in self.files:  # a ZIP file can hold one name twice
            file = replace(file, name=file.name.parent / "+" / file.name.name)
        try:
            file = self.files[file.name] = replace(file, kind=_detect_kind(file))
            if file.kind is FileKind.ZIP and not file.is_hidden:
                self._add_members(file, depth + 1)
        except (PlanningError, ValueError, *ZIP_DAMAGE) as error:
            if not file.is_hidden:
                self.unreadable[file.name] = file, error

    def _add_members(self, file: ReturnedFile, depth: int) -> None:
        path = file.path
        if file.member is not None:
            path = Path(self.enter_context(TemporaryDirectory()), "inner.zip")
            self._copy(file, path)
        archive = self.enter_context(zipfile.ZipFile(path))
        if depth > _MAX_NESTING or not all(map(_can_be_unpacked, archive.infolist())):
            text = tr(
                "“{name}” was not read: it has a password, or is packed in an unusual way. "
                "Unpack it yourself and choose the folder.",
                name=file.name,
            )
            raise PlanningError(text)
        for member in archive.infolist():
            parts = [
                part
                for part in _decode_member_name(member).replace("\\", "/").split("/")
                if part not in ("", ".", "..")
            ]
            inner = ReturnedFile(file.name.joinpath(*parts), file.path, (archive, member), _is_hidden_path(file, parts))
            if parts and not member.is_dir():
                self._add_file(inner, depth)
            elif not inner.is_hidden:
                self.folders.add(inner.name)

    def _open_stream(self, file: ReturnedFile) -> IO[bytes]:
        self._monitor.check()
        if file.member is None:
            return file.path.open("rb")
        archive, member = file.member
        if self._unpacked + member.file_size > MAX_UNPACKED_MB * 10**6:  # zipfile gives no more than is declared
            text = tr(
                "“{name}” was not read: no more than {size} MB are unpacked. Unpack it yourself and choose the folder.",
                name=file.name,
                size=MAX_UNPACKED_MB,
            )
            raise PlanningError(text)
        self._unpacked += member.file_size
        return archive.open(member)

    def _copy(self, file: ReturnedFile, target: Path) -> None:
        with self._open_stream(file) as source, target.open("wb") as copy:
            shutil.copyfileobj(source, copy)


def _detect_kind(file: ReturnedFile) -> FileKind | None:
    if file.member is None and file.path.exists() and not file.path.is_file():  # reading a pipe would never end
        return None
    with file.path.open("rb") if file.member is None else file.member[0].open(file.member[1]) as stream:
        start = stream.read(16)
    promised = None if file.is_hidden else _PROMISED.get(file.suffix)
    return next((kind for kind in FileKind if start.startswith(kind.value)), promised)


def _can_be_unpacked(member: zipfile.ZipInfo) -> bool:
    known = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA)
    return member.compress_type in known and not member.flag_bits & _ENCRYPTED


def _is_hidden_path(folder: ReturnedFile, parts: list[str]) -> bool:
    """Tells whether the path of these parts under `folder` is a hidden one."""
    return folder.is_hidden or any(part.startswith(".") or part in ("__MACOSX", "$RECYCLE.BIN") for part in parts)


def _decode_member_name(member: zipfile.ZipInfo) -> str:
    """Decodes a member's name. One that is not flagged as UTF-8 is tried as that, and then as Russian Windows'."""
    if not member.flag_bits & _UTF8_NAMES:
        for encoding in ("utf-8", "cp866"):
            with suppress(UnicodeError):
                return member.filename.encode("cp437").decode(encoding)
    return member.filename


def report_unread_files(inbox: Inbox, used: set[ReturnedFile]) -> list[Notice]:
    """Names all but the files in `used`, their side files, and those that the operating system leaves."""
    homes = {file.name.parent for file in used if file.kind is FileKind.DATABASE}
    above_packages = {folder for file in used for folder in file.name.parents}
    visible = [*inbox.folders, *inbox.unreadable, *(name for name, file in inbox.files.items() if not file.is_hidden)]
    filled = {folder for name in visible for folder in name.parents}
    empty = inbox.folders - filled - set(inbox.unreadable)
    lacking = {folder for folder in empty if used and folder.parent not in homes}
    hidden, archives, edits, photos, others = [], [], [], [], {}
    for file in (file for file in inbox.files.values() if file not in used and file.name not in above_packages):
        name = file.name
        if side := find_side_file(file, inbox):
            is_foresters_own = side.parent in above_packages and not side.name.startswith(_OUR_STEMS)
            if side.parent not in homes and not is_foresters_own:
                lacking.add(side.parent)
        elif file.is_hidden:
            if file.kind is not None:
                hidden.append(name)
        elif file.kind is FileKind.OTHER_ARCHIVE or file.suffix in _CONTAINERS:
            archives.append(name)
        elif "-wal" in file.suffix or name.name.endswith("-wal") or CONFLICT_FILE in name.name:
            edits.append(name)
        elif file.suffix in _PHOTOS:
            photos.append(name.name)
        elif name not in filled and name.name.lower() not in _SYSTEM_FILES:
            # A spreadsheet is a ZIP file too, and its members would mean nothing to a forester.
            whole = [folder for folder in name.parents if folder in inbox.files and folder not in above_packages]
            named = inbox.files[whole[-1]] if whole else file
            others[str(named.name)] = named.kind is not None or named.suffix == ".json"
    notices = []
    if lacking:
        notices.append(
            Notice.of(
                "package_missing",
                "The file with the crew's decisions, {file}, is missing from: {names}. "
                "Copy the whole folder from the phone again.",
                file=DATA,
                names=_join_names(lacking),
            )
        )
    if edits:
        notices.append(
            Notice.of(
                "edits_without_package",
                "These files hold a crew's edits, and were not read because no package of the same name lies beside "
                "them: {names}. Copy the whole folder from the phone again.",
                names=_join_names(edits),
            )
        )
    if archives:
        notices.append(
            Notice.of(
                "archives_not_read",
                "Only ZIP files are unpacked, so these were not read: {names}. Unpack them yourself.",
                names=_join_names(archives),
            )
        )
    if hidden:
        notices.append(
            Notice.of(
                "hidden_files_not_read",
                "These files are hidden or deleted, and were not read: {names}. "
                "If one holds a crew's work, take it back by itself.",
                names=_join_names(hidden),
            )
        )
    if others:
        # One that could hold a crew's work is named however many others there are.
        first = [name for name, could_hold_work in others.items() if could_hold_work]
        rest = [name for name in others if name not in first]
        names = ", ".join([*first, format_list(rest)] if rest else first)
        notices.append(
            Notice.of(
                "files_passed_over", "These files are not field packages, and were passed over: {names}.", names=names
            )
        )
    if photos:
        notices.append(
            Notice.of("photos_not_taken", "Photos are not taken back: {names}.", Level.INFO, names=format_list(photos))
        )
    return notices


def find_side_file(file: ReturnedFile, inbox: Inbox) -> PurePosixPath | None:
    """The project, or other side file of a package, that this file is or lies in."""
    for name in [*reversed(file.name.parents), file.name]:
        stem, is_attachments, _ = name.name.rpartition("_attachments.zip")
        if is_attachments and (stem in _OUR_STEMS or name.with_name(f"{stem}.qgs") in inbox.files):
            return name
        if name.name in _SIDE_FOLDERS or (name in inbox.files and name.name.lower().endswith(_SIDE_FILES)):
            return None if file.is_hidden and name.name not in _SIDE_FOLDERS else name
    return None


def _join_names(names: Iterable[PurePosixPath]) -> str:
    return ", ".join(sorted(map(str, names)))
