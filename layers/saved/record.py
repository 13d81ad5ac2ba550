"""Writes and reads a plan's record: all that its marked layer does not hold. docs/formats.md describes it."""

from __future__ import annotations

import base64
import io
import zlib
from collections.abc import Iterable
from dataclasses import astuple, fields
from typing import Any

import numpy as np
from qgis.core import QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsFields, QgsGeometry, QgsWkbTypes
from qgis.PyQt.QtCore import QByteArray, Qt
from shapely import wkb

from ... import __version__
from ...core import Appraisal, Guide, Level, Notice, Rules, Stand
from ...core.basics.arrays import Array
from ...core.fieldwork.decisions import CrewEntry
from ...core.growth.past_growth import PastGrowth
from ...core.model.guide import Curve
from ...core.timber.height_curves import HeightCurve
from ...core.trails.network import LaidTrails, Route
from ...core.trails.terrain import Terrain
from ..basics.compat import get_value_type, make_field
from ..basics.rows import Rows
from ..options import Stage, defaults, find_option_names
from ..options.reading import Reading
from ..options.settings import Settings
from ..reading.compartment_layer import CompartmentLayer
from ..reading.constraints import Constraints, clip_to_trees
from ..reading.coordinates import MetreGrid
from ..reading.pins import Pin
from ..reading.survey import Survey
from ..run.field_decisions import Baseline
from ..run.job import StoredInputs
from ..run.result import Result
from ..trails.trail_inputs import TrailInputs
from .marked_rows import MarkedRows

FORMAT = 4
PROPERTY = "thinning_planner/marking"
_KINDS = {"text": str, "integer": int, "number": float}


def write_record(result: Result) -> dict[str, Any]:
    """Returns the record, ready for JSON. A plan that stands as it was saved changes only its output options."""
    if result.record is not None:
        since = {name: result.settings[name] for name in (*find_option_names(stage=Stage.OUTPUT), "STAND_VALUES")}
        return {**result.record, "settings": {**result.record["settings"], **since}}
    marking, before, trails = result.cutting_area, result.baseline, result.constraints.trails
    return {
        "format": FORMAT,
        "version": __version__,
        "settings": dict(result.settings),
        "read_as": dict(result.survey.reading),
        "layers": result.request.layer_names,
        "pins": result.request.pins,
        "selection": result.request.selection,
        "trees": len(marking.keep),
        "keep": _pack_mask(marking.keep),
        "crop": _pack_mask(marking.crop),
        "by_steps": marking.by_steps,
        "baseline": before
        and {"keep": _pack_mask(before.keep), "crop": _pack_mask(before.crop), "words": before.entries},
        "survey": _write_survey(result.survey, result.constraints.appraisal.stand),
        "constraints": _write_constraints(result.constraints),
        "trails": trails and _write_trails(trails),
    }


def read_inputs(record: dict[str, Any], marked: MarkedRows) -> StoredInputs:
    """Rebuilds what a plan of today's format was made from, with no source and no reader."""
    survey, trails = _read_survey(record, marked), record["trails"]
    return StoredInputs(
        read_settings(record),
        record["layers"],
        survey,
        _read_constraints(record["constraints"], survey),
        _read_trail_inputs(trails) if trails else TrailInputs(),
        read_route(record) if trails else None,
    )


def read_settings(record: dict[str, Any]) -> Settings:
    """Returns a record's settings. Raises ValueError where a text stands in place of another type, or the reverse."""
    values = record["settings"]
    for name, default in defaults().items():
        if isinstance(values.get(name, default), str) != isinstance(default, str):
            raise ValueError(name)
    return Settings(values)


def read_pins(stored: list[list[Any]]) -> tuple[Pin, ...]:
    return tuple(
        Pin(int(fid), float(x), float(y), bool(keep), bool(alone), bool(crop), entry and _read_entry(entry))
        for fid, x, y, keep, alone, crop, entry in stored
    )


def _read_entry(stored: list[Any]) -> CrewEntry:
    edits, decision, note, planned, source, number = map(str, stored[:6])
    dbh_cm, entries_before, overrules, *rows = stored[6:]
    known = tuple((str(log), str(outcome)) for log, outcome in overrules)
    return CrewEntry(
        edits, decision, note, planned, source, number, float(dbh_cm), int(entries_before), known, *map(int, rows)
    )


def read_baseline(record: dict[str, Any]) -> Baseline | None:
    stored, trees = record["baseline"], record["trees"]
    if not stored:
        return None
    return Baseline(unpack_mask(stored["keep"], trees), unpack_mask(stored["crop"], trees), int(stored["words"]))


def _write_survey(survey: Survey, appraised: Stand) -> dict[str, Any]:
    grid, growth = survey.grid, survey.past_growth
    return {
        "fields": survey.rows.fields.names(),
        "ids": _pack_array(survey.rows.ids),
        "grid": [grid.description, grid.factor, grid.projection and grid.projection.destinationCrs().toProj()],
        "columns": {
            name: _pack_array(values) for name, values in appraised.columns().items() if name not in ("x", "y")
        },
        "marked_stands": survey.has_marked_stands,
        "dead_values": survey.dead_values,
        "past_growth": growth and [_pack_array(growth.yearly), growth.years],
        "notices": _write_notices(survey.notices),
    }


def _read_survey(record: dict[str, Any], marked: MarkedRows) -> Survey:
    stored = record["survey"]
    rows = marked.extract_input(stored["fields"], _unpack_array(stored["ids"]).tolist())
    description, factor, projection = stored["grid"]
    if projection:
        local = QgsCoordinateReferenceSystem.fromProj(projection)
        projection = QgsCoordinateTransform(rows.crs, local, rows.transform_context)
    columns = {name: _unpack_array(values) for name, values in stored["columns"].items()}
    growth = stored["past_growth"] and PastGrowth(_unpack_array(stored["past_growth"][0]), stored["past_growth"][1])
    return marked.build_survey(
        rows,
        Reading(record["read_as"]),
        MetreGrid(description, factor, projection),
        columns,
        notices=_read_notices(stored["notices"]),
        has_marked_stands=stored["marked_stands"],
        dead_values=stored["dead_values"],
        read_past_growth=lambda: growth,
    )


def _write_constraints(constraints: Constraints) -> dict[str, Any]:
    rules, guide = constraints.rules, constraints.guide
    by_tree = {each.name: getattr(rules, each.name) for each in fields(rules) if not each.name.startswith("trail")}
    ground = by_tree.pop("keep_zone_ground")
    return {
        "rules": {name: _pack_array(values) for name, values in by_tree.items() if values is not None},
        "keep_zone": None if ground is None else ground.wkb_hex,
        "stands": constraints.polygons and _write_stands(constraints.polygons),
        "guide": guide and {"curves": list(map(astuple, guide.curves)), "by_height": guide.by_height},
        "height_curves": [
            [each.a, each.b, *map(_pack_array, (each.diameter, each.height, each.used)), each.species, int(each.group)]
            for each in constraints.appraisal.curves
        ],
        "notices": _write_notices(constraints.notices),
    }


def _read_constraints(stored: dict[str, Any], survey: Survey) -> Constraints:
    ground, guide = stored["keep_zone"] and wkb.loads(stored["keep_zone"], hex=True), stored["guide"]
    if guide:
        guide = Guide(tuple(Curve(name, *map(tuple, lists)) for name, *lists in guide["curves"]), guide["by_height"])
    curves = [
        HeightCurve(a, b, _unpack_array(diameter), _unpack_array(height), _unpack_array(used), species, group)
        for a, b, diameter, height, used, species, group in stored["height_curves"]
    ]
    return Constraints(
        stored["stands"] and _read_stands(stored["stands"], survey),
        Rules(**{name: _unpack_array(values) for name, values in stored["rules"].items()}, keep_zone_ground=ground),
        {} if ground is None else {"keep_zone": clip_to_trees(ground, survey)},
        Appraisal(survey.stand, curves, []),
        guide,
        _read_notices(stored["notices"]),
    )


def _write_stands(stands: CompartmentLayer) -> dict[str, Any]:
    """Only the polygons near the trees are stored, as the layer may cover a whole district."""
    rows, near = stands.rows, [row for row, outline in enumerate(stands.outlines) if not outline.is_empty]
    names = {kind: name for name, kind in _KINDS.items()}
    return {
        "name": rows.name,
        "crs": rows.crs.toWkt(QgsCoordinateReferenceSystem.WktVariant.WKT_PREFERRED),
        "fields": [[field.name(), names[get_value_type(field) or str]] for field in rows.fields],
        "values": [list(map(simplify_cell, rows.values[row])) for row in near],
        "shapes": [rows.geometries[row].asWkb().data().hex() for row in near],
        "names": [stands.names[row] for row in near],
        "outlines": [stands.outlines[row].wkb_hex for row in near],
        "notices": _write_notices(stands.notices),
    }


def _read_stands(stored: dict[str, Any], survey: Survey) -> CompartmentLayer:
    columns, shapes = QgsFields(), [QgsGeometry() for _ in stored["shapes"]]
    for name, kind in stored["fields"]:
        columns.append(make_field(name, _KINDS[kind]))
    for shape, text in zip(shapes, stored["shapes"]):
        shape.fromWkb(bytes.fromhex(text))
        shape.convertToMultiType()
    rows = Rows(
        stored["name"],
        columns,
        QgsCoordinateReferenceSystem.fromWkt(stored["crs"]),
        shapes[0].wkbType() if shapes else QgsWkbTypes.Type.MultiPolygon,
        survey.rows.transform_context,
        list(range(len(shapes))),
        stored["values"],
        shapes,
    )
    outlines = [wkb.loads(text, hex=True) for text in stored["outlines"]]
    return CompartmentLayer(rows, stored["names"], outlines, _read_notices(stored["notices"]))


def _write_trails(trails: LaidTrails) -> dict[str, Any]:
    lines, own = ([_encode(np.asarray(line, "<f8").tobytes()) for line in each] for each in (trails.lines, trails.own))
    terrain = trails.area.terrain
    return {
        "lines": lines,
        "kinds": trails.kinds,
        "in_the_way": _pack_mask(trails.in_the_way),
        "unwound": None if trails.unwound is None else _pack_mask(trails.unwound),
        "own": own,
        "laid_as": trails.laid_as,
        "landing": None if trails.landing is None else trails.landing.wkb_hex,
        "terrain": terrain and [_pack_array(terrain.heights), list(map(float, terrain.origin)), float(terrain.cell)],
    }


def read_route(record: dict[str, Any]) -> Route:
    stored, trees = record["trails"], record["trees"]
    unwound = None if stored["unwound"] is None else unpack_mask(stored["unwound"], trees)
    return Route(
        list(map(unpack_line, stored["lines"])), stored["kinds"], unpack_mask(stored["in_the_way"], trees), unwound
    )


def _read_trail_inputs(stored: dict[str, Any]) -> TrailInputs:
    landing, terrain = stored["landing"], stored["terrain"]
    return TrailInputs(
        list(map(unpack_line, stored["own"])),
        landing and wkb.loads(landing, hex=True),
        terrain and Terrain(_unpack_array(terrain[0]), tuple(terrain[1]), terrain[2]),
        laid_as=stored["laid_as"],
    )


def _write_notices(notices: Iterable[Notice]) -> list[list[Any]]:
    return [
        [each.text, int(each.level), each.parameter, each.kind, {k: simplify_cell(v) for k, v in each.values.items()}]
        for each in notices
    ]


def _read_notices(stored: list[list[Any]]) -> list[Notice]:
    return [Notice(text, Level(level), parameter, kind, values) for text, level, parameter, kind, values in stored]


def simplify_cell(value: Any) -> Any:
    """Converts a value to one that JSON holds and that compares alike from any format: a number, a text or None."""
    if isinstance(value, (bool, np.bool_)):
        return int(value)
    if value is None or isinstance(value, (str, int, float)):
        return value
    if isinstance(value, QByteArray):
        return value.data().hex() or None
    if hasattr(value, "toUTC"):
        value = value.toUTC()
    return value.toString(Qt.DateFormat.ISODate) or None if hasattr(value, "toString") else str(value)


def unpack_line(text: str) -> Array:
    return np.frombuffer(base64.b64decode(text), "<f8").reshape(-1, 2).copy()


def unpack_mask(text: str, trees: int) -> Array:
    """Unpacks one flag for each tree. An empty text is false for all."""
    bits = np.frombuffer(base64.b64decode(text), np.uint8)
    return np.unpackbits(bits, count=trees).astype(bool) if len(bits) else np.zeros(trees, bool)


def _pack_mask(mask: Array) -> str:
    return _encode(np.packbits(mask).tobytes())


def _pack_array(values: Any) -> str:
    array, file = np.asarray(values), io.BytesIO()
    np.save(file, array.astype(str) if array.dtype == object else array, allow_pickle=False)
    return _encode(zlib.compress(file.getvalue(), 1))


def _unpack_array(text: str) -> Array:
    return np.load(io.BytesIO(zlib.decompress(base64.b64decode(text))), allow_pickle=False)


def _encode(data: bytes) -> str:
    return base64.b64encode(data).decode()
