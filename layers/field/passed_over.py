"""Names what came back from the forest and was not read, and says why."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import PurePosixPath

from ...core.basics.notice import Level, Notice, listed
from .inbox import CONFLICT_FILE, File, Inbox, Kind
from .package import DATA, PROJECT

_OUR_STEMS = (PurePosixPath(PROJECT).stem, PurePosixPath(DATA).stem)  # up to 1.2, the project was named as the data
# These lie beside a package in ordinary work, and hold no decisions of their own.
_SIDE_FILES = (".qgs", ".qgz", ".qgs~", ".qgs.bak", ".qgz.bak", ".qgd", "-shm", "mergin-config.json")
_SIDE_FOLDERS = (".mergin", ".qfieldsync")
_SYSTEM_FILES = ("thumbs.db", "desktop.ini")
_PHOTOS = (".jpg", ".jpeg", ".png", ".heic")
_CONTAINERS = (".rar", ".7z", ".tar", ".eml", ".msg")


def name_passed_over(inbox: Inbox, used: set[File]) -> list[Notice]:
    """Names all but the files in `used`, their side files, and those that the operating system leaves."""
    homes = {file.name.parent for file in used if file.kind is Kind.DATABASE}
    above_packages = {folder for file in used for folder in file.name.parents}
    visible = [*inbox.folders, *inbox.unreadable, *(name for name, file in inbox.files.items() if not file.is_hidden)]
    filled = {folder for name in visible for folder in name.parents}
    empty = inbox.folders - filled - set(inbox.unreadable)
    lacking = {folder for folder in empty if used and folder.parent not in homes}
    hidden, archives, edits, photos, others = [], [], [], [], {}
    for file in (file for file in inbox.files.values() if file not in used and file.name not in above_packages):
        name = file.name
        if side := side_file_of(file, inbox):
            is_foresters_own = side.parent in above_packages and not side.name.startswith(_OUR_STEMS)
            if side.parent not in homes and not is_foresters_own:
                lacking.add(side.parent)
        elif file.is_hidden:
            if file.kind is not None:
                hidden.append(name)
        elif file.kind is Kind.OTHER_ARCHIVE or file.suffix in _CONTAINERS:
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
        names = ", ".join([*first, listed(rest)] if rest else first)
        notices.append(
            Notice.of(
                "files_passed_over", "These files are not field packages, and were passed over: {names}.", names=names
            )
        )
    if photos:
        notices.append(
            Notice.of("photos_not_taken", "Photos are not taken back: {names}.", Level.INFO, names=listed(photos))
        )
    return notices


def side_file_of(file: File, inbox: Inbox) -> PurePosixPath | None:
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
