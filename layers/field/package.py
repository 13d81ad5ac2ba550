"""Writes a field package: one folder with a GeoPackage and a QGIS project."""

from __future__ import annotations

import json
import re
import shutil
import sqlite3
import sys
import time
import uuid
from collections import defaultdict
from contextlib import closing
from pathlib import Path
from typing import Any

import numpy as np
from qgis.core import QgsWkbTypes

from ...core import PlanningError, Reason
from ...core.basics.arrays import Array
from ...core.basics.monitor import Monitor
from ...core.basics.notice import Level, Notice
from ...core.fieldwork.decisions import CONFLICT, CUT, KEEP, NOT_FOUND, SETTLED, TreeEntries
from ...core.text.latin import spell_in_latin
from ...core.text.table import claim_unused_name
from ...i18n import tr
from ..basics.database import Transaction
from ..basics.datasets import release_files
from ..basics.feature_table import Column, FeatureTable, make_point
from ..basics.staging import make_write_error
from ..basics.task import run_outside_task
from ..export.clues import build_clue_columns
from ..export.gps import check_gps_accuracy
from ..export.vector import write_vector
from ..output.marked_layer import build_marking_columns
from ..output.shape_layers import (
    build_trail_table,
    collect_zone_shapes,
    convert_to_map_polygon,
    has_trail_lines,
    make_line,
)
from ..reading.pins import collect_crew_entries, locate_pins, make_pins, select_field_pins
from ..run.result import Result
from .history import LOG_SCHEMA
from .project import ROUTE, TRAIL_LINES, TREES, write_project

FORMAT = 2
DATA, PROJECT = "field_package.gpkg", "field_project.qgs"  # QFieldSync warns of two files with one base name


def write_package(result: Result, parent: Path, monitor: Monitor) -> tuple[Path, list[Notice]]:
    """Writes the package into a new folder under `parent`, and returns that folder. It never replaces anything."""
    survey = result.survey
    if result.cutting_area.plot is None and survey.stand.plots_overlap:
        raise PlanningError(tr("The plots lie over each other. Choose one plot, and make its field package."))
    title = spell_in_latin(f"{survey.rows.name[:60]} {result.cutting_area.plot or ''} field")
    name = re.sub(r"\W+", "_", title, flags=re.ASCII).strip("_")  # QFieldSync warns of any other letters in a path
    staged = parent / f".thinning-{uuid.uuid4().hex[:12]}"
    try:
        staged.mkdir()
        about = _build_metadata(result)
        tables = _build_tables(result, about, monitor.part(0, 0.3))
        _write_data(about, tables, staged / DATA, monitor.part(0.3, 0.9))
        run_outside_task(lambda: write_project(result, list(tables), staged / DATA, staged / PROJECT), monitor)
        monitor.check()
        folder = parent / claim_unused_name(name, {path.name.casefold() for path in parent.iterdir()})
        staged.rename(folder)
    except (OSError, sqlite3.Error) as error:
        raise make_write_error(parent / name, error) from error
    finally:
        release_files(sys.exc_info()[1])
        shutil.rmtree(staged, ignore_errors=True)
    notices = [
        Notice.of(
            "copy_to_phone", "Copy the whole folder to the phone, and open it in QField or Mergin Maps.", Level.INFO
        )
    ]
    notices += check_gps_accuracy(result, folder.name)
    if not survey.rows.crs.isValid():
        notices.append(
            Notice.of("no_crs_for_gps", "The trees have no CRS, so GPS will not show where you stand among them.")
        )
    if result.crew_decisions.conflicts:
        notices.append(
            Notice.of(
                "unsettled_trees_sent",
                "Trees not yet settled go out as trees that stay: {count}.",
                count=len(result.crew_decisions.conflicts),
            )
        )
    return folder, notices


def _build_metadata(result: Result) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "export": uuid.uuid4().hex[:12],
        "made": round(time.time(), 3),
        "layer": result.settings["INPUT"],
        "survey": result.survey.rows.name,
        "trees": int(result.in_view[result.survey.row_of_tree].sum()),
        "rows": len(result.survey.rows),
        "words": len(collect_crew_entries(result.request.pins)),
    }


def _write_data(about: dict[str, Any], tables: dict[str, FeatureTable], path: Path, monitor: Monitor) -> None:
    with closing(Transaction(path)) as transaction:
        for name, table in tables.items():
            single = path.with_name(f"{name}.gpkg")
            write_vector(table, single, monitor if name == TREES else monitor.silent())
            transaction.copy_layer(single, name, "field_package")
            single.unlink()
        transaction.commit()
    with closing(sqlite3.connect(path)) as database, database:
        database.executescript(LOG_SCHEMA)
        database.execute("CREATE TABLE thinning_package (about TEXT)")
        database.execute("INSERT INTO thinning_package VALUES (?)", [json.dumps(about)])


def _build_tables(result: Result, about: dict[str, Any], monitor: Monitor) -> dict[str, FeatureTable]:
    survey, whole = result.survey, result.whole
    walk = whole.walking_order(~whole.cutting_area.keep, monitor)
    tables = {TREES: _build_tree_table(result, walk, about)}
    rows = survey.row_of_tree[walk]
    if (route := rows[result.in_view[rows]]).size > 1:
        line = make_line(survey.map_xy[route])
        tables[ROUTE] = FeatureTable([Column.of("id", int, [1])], [line], QgsWkbTypes.Type.LineString, survey.rows.crs)
    if has_trail_lines(result):
        tables[TRAIL_LINES] = build_trail_table(result)
    stands = [part.name for part in result.cutting_area.parts if part.marking.stand.outline is not None]
    for name, shapes in collect_zone_shapes(result).items():
        names = stands if name == "stand" and len(stands) == len(shapes) else [""] * len(shapes)
        polygons = [convert_to_map_polygon(result, shape) for shape in shapes]
        tables[name] = FeatureTable(
            [Column.of("name", str, names)], polygons, QgsWkbTypes.Type.MultiPolygon, survey.rows.crs
        )
    return tables


def _build_tree_table(result: Result, walk: Array, about: dict[str, Any]) -> FeatureTable:
    survey, drawn = result.survey, result.in_view[result.survey.row_of_tree]
    rows = survey.row_of_tree[drawn].tolist()
    places = {row: place for place, row in enumerate(survey.row_of_tree[walk].tolist(), 1)}
    entries = [result.crew_decisions.by_row.get(row, TreeEntries(())) for row in rows]
    sent_out = ("status", "reason", "dbh_cm", "stand", "frees")
    ours = [column.select_rows(rows) for column in build_marking_columns(result) if column.name in sent_out]
    columns = [
        Column.of("tree_no", str, [survey.numbers[row] or None for row in rows]),
        Column.of("walk_order", int, [places.get(row) for row in rows]),
        Column.of("species", str, [name or None for name in survey.stand.species[drawn]]),
        *ours,
        Column.of("decision", str, [_choose_decision_to_send(said) or None for said in entries]),
        Column.of("note", str, [said.note or None for said in entries]),
        Column.of("earlier", str, [said.in_words() or None for said in entries]),
        Column.of("sent", str, _build_sent_records(result, np.flatnonzero(drawn), entries, about)),
        Column.of("edits", str, [None] * len(rows)),
        *build_clue_columns(result, np.flatnonzero(drawn), walk),
    ]
    return FeatureTable(
        columns, [make_point(*xy) for xy in survey.map_xy[rows].tolist()], QgsWkbTypes.Type.Point, survey.rows.crs
    )


def _choose_decision_to_send(said: TreeEntries) -> str:
    """The decision with which a tree goes out again."""
    return {CONFLICT: "", SETTLED: said.outcome}.get(said.decision, said.decision)


def _build_sent_records(result: Result, trees: Array, entries: list[TreeEntries], about: dict[str, Any]) -> list[str]:
    """For each tree, JSON with all that taking back needs, whatever happens to the other fields and tables."""
    survey, planned, earlier = result.survey, result.cutting_area, defaultdict(list)
    sent: list[str] = []
    rows = survey.row_of_tree[trees].tolist()
    pins = make_pins(survey, rows)
    for pin, row in locate_pins(select_field_pins(result.request.pins), survey).items():
        earlier[row].append(pin)
    for tree, row, said in zip(trees.tolist(), rows, entries):
        pin = pins[row]
        mark = NOT_FOUND if planned.reason[tree] == Reason.NOT_FOUND else KEEP if planned.keep[tree] else CUT
        cell = {
            "package": about,
            "row": len(sent) + 1,
            "tree": [pin.id, pin.x, pin.y, pin.alone, survey.numbers[row], round(100 * survey.stand.diameter[tree], 6)],
            "mark": [mark, bool(planned.crop[tree])],
            "form": [_choose_decision_to_send(said), said.note],
            "pins": earlier.get(row, []),
        }
        sent.append(json.dumps(cell, separators=(",", ":")))
    return sent
