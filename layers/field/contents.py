"""Reads one returned GeoPackage, as it was written or as converted for offline editing.

No other file knows earlier formats of a package: they leave here in today's form.
"""

from __future__ import annotations

import hashlib
import json
import sqlite3
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from ...core import PlanningError
from ...core.fieldwork.edits import CrewForm, resolve_entries
from ...i18n import tr
from .history import LOG, parse_form, parse_history
from .package import FORMAT
from .project import TREES

_FIELDS = {"sent", "edits", "decision", "note"}
_ADDED_LATER = {"made": 0, "rows": 0}  # what an earlier package may not tell of itself
Cells = dict[str, Any]


@dataclass
class PackageTree:
    """A tree of the package. `entries` are keyed by their edits."""

    row: int
    sent: dict[str, Any]
    form: CrewForm
    entries: dict[str, CrewForm]


@dataclass
class PackageContents:
    """What one package holds."""

    about: dict[str, Any]
    trees: list[PackageTree] = field(default_factory=list)
    added: list[str] = field(default_factory=list)  # the notes of the trees that a crew has added
    deleted: int = 0


def read_contents(database: sqlite3.Connection, name: str, conflicts: list[Any]) -> list[PackageContents]:
    """Returns each package in the file, as an offline-editing copy can hold several.

    `conflicts` are the items of its Mergin Maps conflict files.
    """
    tables = [table for (table,) in database.execute("SELECT name FROM sqlite_master WHERE type = 'table'")]
    about = None
    if "thinning_package" in tables:
        about = json.loads(database.execute("SELECT about FROM thinning_package").fetchone()[0])
        _refuse_newer(about, name)
    ours = [
        table for table in tables if not table.startswith("rtree_") and set(_list_columns(database, table)) >= _FIELDS
    ]
    if not ours and about is None:
        return []
    if not ours or database.execute("PRAGMA quick_check").fetchall() != [("ok",)]:
        raise sqlite3.DatabaseError
    own = TREES if TREES in ours else ours[0]
    log = database.execute("SELECT tree, edits FROM thinning_log").fetchall() if LOG in tables else []
    return [
        _read_table(database, table, name, conflicts, about, log)
        if table == own
        else _read_table(database, table, name, conflicts, None, [])
        for table in ours
    ]


def _read_table(
    database: sqlite3.Connection, table: str, name: str, conflicts: list[Any], about: Cells | None, log: list[Any]
) -> PackageContents:
    columns, is_converted = _list_columns(database, table), about is None
    rows = {rowid: dict(zip(columns, cells)) for rowid, *cells in _select_rows(database, table)}
    contents = PackageContents({**_ADDED_LATER, **(about or _infer_metadata(rows))})
    _refuse_newer(contents.about, name)
    overwritten = _find_overwritten_cells(conflicts, table, columns)
    logged = defaultdict(list)
    for rowid, edits in log:
        logged[rowid].append(edits)
    seen = set()
    for rowid, cells in rows.items():
        sent, form = json.loads(cells["sent"] or "{}"), parse_form(cells["decision"], cells["note"])
        row = sent.get("row", cells.get("fid") or rowid)
        # A tree that was added as a duplicate of another has that one's `sent`, and must not speak for it.
        if not sent or row in seen or (not is_converted and rowid > contents.about["trees"]):
            contents.added.append(form.note or "–")
            continue
        seen.add(row)
        if contents.about["format"] == 1:
            entries = _read_format_1_entries(CrewForm(*sent["form"]), cells, overwritten[rowid])
        else:
            others = logged[rowid] + [lost.get("edits") for lost in overwritten[rowid]]
            entries = resolve_entries(
                CrewForm(*sent["form"]), form, parse_history(cells["edits"]), map(parse_history, others)
            )
            entries.update(_find_entries_without_history(overwritten[rowid], CrewForm(*sent["form"])))
        contents.trees.append(PackageTree(row, sent, form, entries))
    if not is_converted:  # a converted project may hold only a part of the map
        contents.deleted = contents.about["trees"] - len(contents.trees)
    return contents


def _refuse_newer(about: dict[str, Any], name: str) -> None:
    if about["format"] > FORMAT:
        raise PlanningError(tr("“{name}” was made by a newer Thinning Planner. Update the plugin.", name=name))


def _list_columns(database: sqlite3.Connection, table: str) -> list[str]:
    try:
        return [name for (name,) in database.execute("SELECT name FROM pragma_table_info(?)", [table])]
    except sqlite3.OperationalError:  # a virtual table of a kind that this SQLite lacks
        return []


def _select_rows(database: sqlite3.Connection, table: str) -> sqlite3.Cursor:
    """SQLite binds no table names, so the name is quoted as an identifier."""
    quoted = '"' + table.replace('"', '""') + '"'
    return database.execute(" ".join(["SELECT rowid, * FROM", quoted, "ORDER BY rowid"]))


def _infer_metadata(rows: dict[int, Cells]) -> dict[str, Any]:
    """Returns the package's metadata from its trees. Those of format 1 have none, so their hash identifies it."""
    sent = [cells["sent"] for cells in rows.values() if cells["sent"]]
    export = hashlib.sha256("".join(sent).encode()).hexdigest()[:12]
    unknown = {"format": 1, "export": export, "layer": "", "survey": "?", "words": 0}
    return json.loads(sent[0]).get("package", unknown)


def _find_overwritten_cells(conflicts: list[Any], table: str, columns: list[str]) -> dict[int, list[Cells]]:
    """For each row, the cells that lost in each conflict."""
    lost = defaultdict(list)
    for conflict in conflicts:
        if conflict["table"] == table:
            cells = {columns[change["column"]]: change.get("old") for change in conflict["changes"]}
            lost[int(conflict["fid"])].append(cells)
    return lost


def _find_changes(sent: CrewForm, cells: Cells) -> CrewForm:
    """Returns only the changed cells. What the form held when it went out is an earlier crew's entry."""
    form = parse_form(cells.get("decision"), cells.get("note"))
    return CrewForm(*("" if now == then else now for now, then in zip(form, sent)))


def _find_entries_without_history(overwritten: list[Cells], sent: CrewForm) -> dict[str, CrewForm]:
    """The overwritten values that came with no edits, each under a name of its own that nothing corrects."""
    forms = [_find_changes(sent, cells) for cells in overwritten if not cells.get("edits")]
    return {f"-{number}": form for number, form in enumerate(forms) if any(form)}


def _read_format_1_entries(sent: CrewForm, cells: Cells, overwritten: list[Cells]) -> dict[str, CrewForm]:
    """Reads a tree's entries in format 1, whose `edits` holds only the ids of the edits."""
    entries = _find_entries_without_history(overwritten, sent)
    for each in overwritten:
        if each.get("edits") and any(_find_changes(sent, each)):
            entries[each["edits"]] = _find_changes(sent, each)
    if cells["edits"] or any(_find_changes(sent, cells)):
        entries[cells["edits"] or ""] = _find_changes(sent, cells)
    return entries
