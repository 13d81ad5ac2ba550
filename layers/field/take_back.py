"""Reads the crews' decisions and notes out of field packages."""

from __future__ import annotations

import json
import sqlite3
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from ...core import PlanningError
from ...core.basics.monitor import Monitor
from ...core.basics.notice import Level, Notice, format_list, format_tree_numbers
from ...core.fieldwork.decisions import AS_PLANNED, CUT, OVERWRITTEN, CrewEntry
from ...core.fieldwork.edits import CrewForm
from ...i18n import tr
from ..reading.pins import Pin, merge_entries
from ..reading.survey import Survey
from ..saved.record import read_pins
from .contents import PackageContents, PackageTree, read_contents
from .inbox import CONFLICT_FILE, ZIP_DAMAGE, FileKind, Inbox, ReturnedFile, find_side_file, report_unread_files
from .package import DATA

_DAMAGE = (sqlite3.Error, ValueError, LookupError, TypeError, AttributeError, *ZIP_DAMAGE)


@dataclass
class Returned:
    """What came back from the forest."""

    entries: list[Pin] = field(default_factory=list)
    sent: list[Pin] = field(default_factory=list)  # every tree as its package showed it, the latest export last
    notices: list[Notice] = field(default_factory=list)
    files: set[Path] = field(default_factory=set)  # those on the disk that belong to the packages


def read_packages(chosen: Path, survey: Survey, layer: str, monitor: Monitor) -> Returned:
    """Reads all the packages in a folder, ZIP file or GeoPackage, and says what became of each file.

    `layer` is the id of the layer of trees, if it has one. A damaged package, or another survey's, gives nothing.
    """
    if not chosen.exists():
        raise PlanningError(tr("“{path}” was not found. Check its name and folder.", path=chosen), "RETURNED")
    returned = Returned()
    exports: dict[tuple[Any, ...], list[Pin]] = {}
    used: set[ReturnedFile] = set()
    with Inbox(monitor) as inbox:
        inbox.add(chosen.resolve())
        for file, error in inbox.unreadable.values():
            returned.notices.append(_report_refusal(_name_package(file), error))
            used.add(file)
        for file in (file for file in inbox.files.values() if file.kind is FileKind.DATABASE and not file.is_hidden):
            monitor.check()
            name, conflict_files = _name_package(file), _find_conflict_files(inbox, file)
            try:
                conflicts = _read_conflicts(inbox, conflict_files, returned.notices)
                with inbox.database(file) as database:
                    packages = read_contents(database, name, conflicts)
                if not packages and file.name.name != DATA:
                    continue
                if not packages:
                    raise sqlite3.DatabaseError
                for contents in packages:
                    if not _is_of_survey(contents, survey, layer):
                        returned.notices.append(_report_other_survey(name, contents))
                        continue
                    about = contents.about
                    sent = [_make_pin(about, name, tree, "", CrewForm(AS_PLANNED)) for tree in contents.trees]
                    _take_entries(name, contents, returned)
                    exports.setdefault((about["made"], about["words"], about["export"]), []).extend(sent)
            except (PlanningError, *_DAMAGE) as error:
                returned.notices.append(_report_refusal(name, error))
            used.update([file, *inbox.find_journals(file).values(), *conflict_files])
        if not returned.notices:
            returned.notices.append(
                Notice.of(
                    "no_package",
                    "There is no field package in “{name}”. Choose the folder or ZIP file that holds {file}.",
                    Level.PROBLEM,
                    name=chosen.name,
                    file=DATA,
                )
            )
        returned.notices += report_unread_files(inbox, used)
        folders = {file.name.parent for file in used}
        sides = [file for file in inbox.files.values() if file.name.parent in folders and find_side_file(file, inbox)]
        returned.files.update(file.path for file in (*used, *sides))
    returned.sent = [pin for export in sorted(exports) for pin in exports[export]]
    return returned


def _name_package(file: ReturnedFile) -> str:
    """Names a package by its folder, unless its GeoPackage has a name of its own."""
    return str(file.name.parent if file.name.name in (DATA, "data.gpkg") and file.name.parent.name else file.name)


def _report_refusal(name: str, error: Exception) -> Notice:
    if isinstance(error, PlanningError):
        return Notice(str(error), Level.PROBLEM, kind="package_refused", values={"name": name})
    if isinstance(error, PermissionError):
        return Notice.of(
            "package_locked",
            "“{name}” was not read: access is denied. Close any program that has it open, or copy it again.",
            Level.PROBLEM,
            name=name,
        )
    return Notice.of(
        "package_damaged",
        "“{name}” is damaged, and nothing was taken from it. Copy its whole folder from the phone again.",
        Level.PROBLEM,
        name=name,
    )


def _find_conflict_files(inbox: Inbox, data: ReturnedFile) -> list[ReturnedFile]:
    start = data.name.stem + CONFLICT_FILE
    return [
        file for name, file in inbox.files.items() if name.name.startswith(start) and name.parent == data.name.parent
    ]


def _read_conflicts(inbox: Inbox, files: list[ReturnedFile], notices: list[Notice]) -> list[Any]:
    """The items of the files in which Mergin Maps keeps the values that a merge has overwritten."""
    conflicts = []
    for file in files:
        try:
            conflicts += json.loads(inbox.read(file))["geodiff"]
        except _DAMAGE as error:
            notices.append(_report_refusal(str(file.name), error))
    return conflicts


def _is_of_survey(contents: PackageContents, survey: Survey, layer: str) -> bool:
    same_layer = bool(layer) and contents.about["layer"] == layer
    return same_layer or _has_same_trees([tree.sent["tree"] for tree in contents.trees], survey)


def _report_other_survey(name: str, contents: PackageContents) -> Notice:
    text = tr(
        "“{name}” is of another survey, “{survey}”, and nothing was taken from it. Mark that survey first.",
        name=name,
        survey=contents.about["survey"],
    )
    return _report_refusal(name, PlanningError(text))


def _take_entries(name: str, contents: PackageContents, returned: Returned) -> None:
    """Adds the package's own entries to `returned`, and the earlier ones that it carried."""
    own = merge_entries(
        (), [_make_pin(contents.about, name, tree, *entry) for tree in contents.trees for entry in tree.entries.items()]
    )
    carried = [pin for tree in contents.trees for pin in read_pins(tree.sent["pins"])]
    entries = [pin.entry for pin in own if pin.entry]
    returned.entries += [*own, *carried]
    if entries:
        returned.notices.append(
            Notice.of(
                "package_taken",
                "“{name}”: decisions {decisions}, notes {notes}.",
                Level.INFO,
                name=name,
                decisions=sum(bool(entry.decision) for entry in entries),
                notes=sum(bool(entry.note) for entry in entries),
            )
        )
    returned.notices += _list_warnings(name, entries, contents)


def _make_pin(about: dict[str, Any], name: str, tree: PackageTree, edits: str, form: CrewForm) -> Pin:
    (feature, x, y, alone, number, dbh_cm), (planned, crop) = tree.sent["tree"], tree.sent["mark"]
    entry = CrewEntry(
        f"{about['export']}:{tree.row}{edits}",
        form.decision,
        form.note,
        str(planned),
        name,
        str(number),
        float(dbh_cm),
        int(about["words"]),
        rows=int(about["rows"]),
    )
    keep = entry.outcome != CUT
    return Pin(int(feature), float(x), float(y), keep, bool(alone), bool(crop) and keep, entry)


def _has_same_trees(trees: list[list[Any]], survey: Survey) -> bool:
    """Tells whether most trees have the same place and size, as where the layer was added to the project again."""
    ours = set(zip(*survey.map_xy[survey.row_of_tree].T.tolist(), np.round(100 * survey.stand.diameter, 6).tolist()))
    return 2 * sum((x, y, dbh_cm) in ours for _, x, y, _, _, dbh_cm in trees) > min(len(trees), len(ours))


def _list_warnings(name: str, entries: list[CrewEntry], contents: PackageContents) -> list[Notice]:
    unclear = [
        f"{each.number} ({each.decision})" for each in entries if each.is_unclear and each.decision != OVERWRITTEN
    ]
    cleared = [str(tree.sent["tree"][4]) for tree in contents.trees if tree.sent["form"][0] and not tree.form.decision]
    added, deleted = contents.added, contents.deleted
    notices = []
    if not (entries or cleared or added or deleted):
        notices.append(
            Notice.of(
                "package_unedited",
                "“{name}” has no edits. If a crew has worked in it, bring back the copy from the phone, "
                "with any file that ends in -wal.",
                name=name,
            )
        )
    if unclear:
        notices.append(
            Notice.of(
                "unknown_decisions",
                "“{name}” has unknown decisions on these trees, which stay until you settle them: {trees}.",
                name=name,
                trees=format_tree_numbers(unclear),
            )
        )
    if cleared:
        notices.append(
            Notice.of(
                "decisions_erased",
                "In “{name}”, an earlier decision was erased on these trees: {trees}. It still stands. "
                "To change it, use “Keep” or “To cut” under “Result” and click the tree.",
                name=name,
                trees=format_tree_numbers(cleared),
            )
        )
    if added:
        notices.append(
            Notice.of(
                "trees_added",
                "Trees were added to “{name}”, and are not taken: {count}. "
                "Add them to the survey. Their notes: {notes}.",
                name=name,
                count=len(added),
                notes=format_list(added),
            )
        )
    if deleted > 0:
        notices.append(
            Notice.of(
                "trees_deleted",
                "Trees were deleted from “{name}”, and count as not visited: {count}. "
                "For a tree that is gone, choose “Not found”.",
                name=name,
                count=deleted,
            )
        )
    return notices
