"""Reads the crews' decisions and notes out of field packages."""

from __future__ import annotations

import json
import sqlite3
from contextlib import closing
from pathlib import Path
from typing import Any
from urllib.parse import quote

import numpy as np
from qgis.core import QgsValueMapFieldFormatter

from ...core import PlanningError
from ...core.basics.monitor import Monitor
from ...core.basics.notice import Level, Notice, listed, listed_trees
from ...core.fieldwork.decisions import CUT, DECISIONS, Word
from ...i18n import tr
from ..reading.pins import Pin
from ..run.record import pins_in
from ..run.result import Result
from .package import DATA, FORMAT

_PLACES = ("*.gpkg", "*/*.gpkg", "*/*/*.gpkg")
_DAMAGE = (sqlite3.Error, OSError, ValueError, KeyError, TypeError, AttributeError)


def read_packages(folder: Path, result: Result, monitor: Monitor) -> tuple[list[Pin], list[Notice]]:
    """Returns the words in the package `folder`, or in all the packages under it, and a sentence on each package.

    A package that cannot be read, or is not of the trees of `result`, gives no word at all.
    """
    pins, notices = [], []
    paths = [path for place in _PLACES for path in sorted(folder.glob(place))]
    for path in paths:
        monitor.check()
        if any(part.startswith(".") for part in path.relative_to(folder).parts):
            continue  # Mergin Maps keeps its own older copies in a hidden folder
        try:
            found, told = _read(path, result)
        except PlanningError as error:
            found, told = [], [Notice(str(error), Level.PROBLEM)]
        except _DAMAGE:
            text = tr(
                "“{name}” is damaged, and nothing was taken from it. Copy its whole folder from the phone again.",
                name=_source(path),
            )
            found, told = [], [Notice(text, Level.PROBLEM)]
        pins += found
        notices += told
    if not notices:
        text = tr(
            "There is no field package in “{name}”. Choose the folder that holds {file}; unpack a ZIP file first.",
            name=folder.name,
            file=DATA,
        )
        notices.append(Notice(text, Level.PROBLEM))
    return pins, notices


def _source(path: Path) -> str:
    """Names a package by its folder and the one above, since two crews' copies may have the same name."""
    return "/".join((path.parent if path.name == DATA else path).parts[-2:])


def _read(path: Path, result: Result) -> tuple[list[Pin], list[Notice]]:
    name = _source(path)
    place = path.absolute().as_posix()
    address = "file://" + quote(place if place.startswith("/") else "/" + place)  # as_uri fails on a network share
    with closing(sqlite3.connect(f"{address}?mode=ro", uri=True)) as database:
        ours = database.execute("SELECT 1 FROM sqlite_master WHERE name = 'thinning_package'").fetchall()
        if not ours and path.name != DATA:
            return [], []
        if database.execute("PRAGMA quick_check").fetchall() != [("ok",)]:
            raise sqlite3.DatabaseError
        about = json.loads(database.execute("SELECT about FROM thinning_package").fetchone()[0])
        if about["format"] > FORMAT:
            raise PlanningError(tr("“{name}” was made by a newer Thinning Planner. Update the plugin.", name=name))
        rows = database.execute("SELECT fid, sent, edits, decision, note FROM trees").fetchall()
    # A tree that was added as a duplicate of another has that one's `sent`, and must not speak for it.
    trees = [(fid, json.loads(sent), *cells) for fid, sent, *cells in rows if sent and fid <= about["trees"]]
    if about["layer"] != result.settings["INPUT"] and not _same_survey([tree[1]["tree"] for tree in trees], result):
        text = tr(
            "“{name}” is of another survey, “{survey}”, and nothing was taken from it. Mark that survey first.",
            name=name,
            survey=about["survey"],
        )
        raise PlanningError(text)
    own = [pin for tree in trees if (pin := _pin(about, name, *tree))]
    words = [pin.word for pin in own if pin.word]
    text = tr(
        "“{name}”: decisions {decisions}, notes {notes}.",
        name=name,
        decisions=sum(bool(word.decision) for word in words),
        notes=sum(bool(word.note) for word in words),
    )
    added = [_text(note) or "–" for fid, sent, _, _, note in rows if not sent or fid > about["trees"]]
    cleared = [str(sent["tree"][4]) for _, sent, _, decision, _ in trees if sent["form"][0] and not _text(decision)]
    warnings = _warnings(name, words, cleared, added, about["trees"] - len(trees))
    return own + [pin for tree in trees for pin in pins_in(tree[1]["pins"])], [Notice(text, Level.INFO), *warnings]


def _pin(about: dict[str, Any], name: str, fid: int, sent: dict[str, Any], edits: Any, *cells: Any) -> Pin | None:
    """The crew's word on one tree, or None if it has not touched the tree."""
    decision, note = map(_text, cells)
    decision = decision.lower() if decision.lower() in DECISIONS else decision
    # What the form held when it went out is an earlier crew's word, which comes back by itself.
    decision, note = ("" if now == then else now for now, then in zip((decision, note), sent["form"]))
    if not (edits or decision or note):
        return None
    (feature, x, y, alone, number, dbh_cm), (planned, crop) = sent["tree"], sent["mark"]
    log = f"{about['export']}:{fid}{edits or ''}"
    rows = int(about.get("rows", 0))
    word = Word(log, decision, note, str(planned), name, str(number), float(dbh_cm), int(about["words"]), rows=rows)
    keep = word.outcome != CUT
    return Pin(int(feature), float(x), float(y), keep, bool(alone), bool(crop) and keep, word)


def _text(cell: Any) -> str:
    return "" if cell in (None, QgsValueMapFieldFormatter.NULL_VALUE) else str(cell).strip()


def _same_survey(trees: list[list[Any]], result: Result) -> bool:
    """Tells whether most trees have the same place and size, as where the layer was added to the project again."""
    survey = result.survey
    ours = set(zip(*survey.map_xy[survey.judged].T.tolist(), np.round(100 * survey.stand.diameter, 6).tolist()))
    return 2 * sum((x, y, dbh_cm) in ours for _, x, y, _, _, dbh_cm in trees) > min(len(trees), len(ours))


def _warnings(name: str, words: list[Word], cleared: list[str], added: list[str], deleted: int) -> list[Notice]:
    unclear = [f"{word.number} ({word.decision})" for word in words if word.is_unclear]
    texts = {
        tr(
            "“{name}” has unknown decisions on these trees, which stay until you settle them: {trees}.",
            name=name,
            trees=listed_trees(unclear),
        ): unclear,
        tr(
            "In “{name}”, an earlier decision was erased on these trees: {trees}. It still stands. "
            "To change it, use “Keep” or “To cut” under “Result” and click the tree.",
            name=name,
            trees=listed_trees(cleared),
        ): cleared,
        tr(
            "Trees were added to “{name}”, and are not taken: {count}. Add them to the survey. Their notes: {notes}.",
            name=name,
            count=len(added),
            notes=listed(added),
        ): added,
        tr(
            "Trees were deleted from “{name}”, and count as not visited: {count}. "
            "For a tree that is gone, choose “Not found”.",
            name=name,
            count=deleted,
        ): deleted > 0,
    }
    return [Notice(text) for text, any_such in texts.items() if any_such]
