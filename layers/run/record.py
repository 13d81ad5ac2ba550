"""The stored form of settings, pins and a marking. docs/formats.md describes it."""

from __future__ import annotations

import base64
import hashlib
import json
from typing import Any

import numpy as np
from qgis.core import QgsMapLayer, QgsProject

from ... import __version__
from ...core import PlanningError
from ...core.basics.arrays import Array
from ...core.fieldwork.decisions import CrewEntry
from ...core.model.attributes import NO_FIELD
from ...core.trails.network import LaidTrails
from ...i18n import tr
from ..options import defaults
from ..options.dead_ticks import living_rule, ticks_of_version_1_1
from ..options.reading import ATTRIBUTE_OPTIONS, Reading, dead_values_setting
from ..options.settings import Settings
from ..reading.pins import Pin
from ..reading.survey import Survey
from ..trails.builder import Route
from .field_decisions import Baseline
from .result import Result

FORMAT = 3
PROPERTY = "thinning_planner/marking"


def record_of(result: Result) -> dict[str, Any]:
    """Returns the data, ready for JSON, from which a marking can be restored."""
    before = result.baseline
    return {
        "format": FORMAT,
        "version": __version__,
        "settings": dict(result.settings),
        "read_as": _read_as(result.survey),
        "plots_by_position": result.survey.stand.plot is not None and not result.survey.reading["PLOT_FIELD"],
        "layers": {name: feed.name for name, feed in result.request.feeds.items()},
        "pins": result.request.pins,
        "selection": result.request.selection,
        "trees": len(result.cutting_area.keep),
        "keep": _packed(result.cutting_area.keep),
        "crop": _packed(result.cutting_area.crop),
        "by_steps": result.cutting_area.by_steps,
        "baseline": before and {"keep": _packed(before.keep), "crop": _packed(before.crop), "words": before.entries},
        "trails": _stored_trails(result.constraints.trails),
        "fingerprint": fingerprint(result),
    }


def _stored_trails(trails: LaidTrails | None) -> dict[str, Any] | None:
    """Lines that were searched for are stored, since another version could find others."""
    if trails is None or trails.source is None:
        return None
    lines = [base64.b64encode(np.asarray(line, "<f8").tobytes()).decode() for line in trails.lines]
    return {"lines": lines, "in_the_way": _packed(trails.in_the_way), "source": trails.source}


def route_in(record: dict[str, Any]) -> Route:
    stored = {**record["trails"], "trees": record["trees"]}
    lines = [np.frombuffer(base64.b64decode(line), "<f8").reshape(-1, 2).copy() for line in stored["lines"]]
    return Route(lines, mask_in(stored, "in_the_way"))


def _read_as(survey: Survey) -> dict[str, Any]:
    if survey.dead_values is None:
        return dict(survey.reading)
    return {**survey.reading, "LIVING": "", "DEAD_VALUES": dead_values_setting(survey.dead_values)}


def fingerprint(result: Result) -> str:
    """Hashes the trees, their statuses and the targets, to tell whether a stored marking still fits its sources."""
    survey, digest = result.survey, hashlib.sha256("".join(result.status).encode())
    wishes = [part.marking.prescription for part in result.cutting_area.parts]
    targets = [(wish.min_spacing, wish.target_basal_area or wish.keep_share) for wish in wishes]
    for values in (survey.map_xy[survey.row_of_tree], survey.stand.diameter, targets):
        digest.update(np.round(values, 7).astype("<f8").tobytes())
    return digest.hexdigest()


def parsed(text: str) -> dict[str, Any]:
    """Parses a stored record or session into today's format. Raises PlanningError if a newer format is found."""
    record: dict[str, Any] = json.loads(text)
    if record["format"] > FORMAT:
        raise PlanningError(tr("The stored plan was saved by a newer Thinning Planner. Update the plugin to open it."))
    _upgrade(record)
    return record


def _upgrade(record: dict[str, Any]) -> None:
    """Before format 3, the ticks for dead trees were kept as an expression in LIVING, and trails took stem centres."""
    settings = record["settings"]
    had_trails = settings.get("TRAILS") or settings.get("TRAIL_SPACING") or "TRAILS" in record.get("layers", ())
    settings.setdefault("TRAILS_BY_CENTRE", bool(had_trails))
    if record["format"] < 3:
        for values in (record["settings"], record.get("read_as", {})):
            rule = values.get("LIVING", "")
            dead = ticks_of_version_1_1(rule)
            if dead is not None and living_rule(dead) == rule:  # or the user has edited it, and it stays theirs
                values.update(LIVING="", DEAD_VALUES=dead_values_setting(dead))
    record["format"] = FORMAT
    if record.get("marking"):
        _upgrade(record["marking"])


def settings_in(record: dict[str, Any]) -> Settings:
    """Returns a record's settings. Raises ValueError where a text stands in place of another type, or the reverse."""
    values = record["settings"]
    for name, default in defaults().items():
        if isinstance(values.get(name, default), str) != isinstance(default, str):
            raise ValueError(name)
    return Settings(values)


def reading_in(record: dict[str, Any]) -> Reading:
    """Returns the reading that leaves nothing to detect, and gives the trees as they were read for this marking."""
    then = {**dict.fromkeys(ATTRIBUTE_OPTIONS, ""), **record["read_as"]}
    unused = {name: NO_FIELD for name in ATTRIBUTE_OPTIONS if not then[name]}
    if record.get("plots_by_position"):
        del unused["PLOT_FIELD"]  # no field holds them, so they are found again
    if not then.get("LIVING") and not then.get("DEAD_VALUES"):
        then["DEAD_VALUES"] = dead_values_setting({})
    then.setdefault("READ_AS_1_0", True)
    then.setdefault("READ_AS_1_1", "plots_by_position" not in record)
    then.setdefault("SAMPLE_UNPAIRED", bool(then.get("SAMPLE_TREES") and then.get("ESTIMATE_DIAMETERS")))
    return Reading({**then, **unused})


def saved_with(layer: QgsMapLayer | None, project: QgsProject) -> tuple[dict[str, Any], Settings, list[str]]:
    """Returns the record saved in a layer, its settings, and the names of its input layers that were not found.

    Those are looked up by id, then by name. Raises PlanningError if the layer holds no readable record.
    """
    try:
        record = parsed(layer.customProperty(PROPERTY) or "" if layer is not None else "")
        settings, ids, absent = settings_in(record), {}, []
        for option, name in record["layers"].items():
            found = [project.mapLayer(settings[option]) or other for other in project.mapLayersByName(name) or [None]]
            if len(set(found)) == 1 and found[0] is not None:
                ids[option] = found[0].id()
            else:
                absent.append(name)
    except PlanningError:
        raise
    except (ValueError, KeyError, TypeError, AttributeError):
        text = tr("Click a saved marking in the Layers panel first: a GeoPackage or a layer kept by this plugin.")
        raise PlanningError(text) from None
    return record, settings.but(**ids), absent


def pins_in(stored: list[list[Any]]) -> tuple[Pin, ...]:
    """Format 1 has neither of the last two items of a pin."""
    return tuple(
        Pin(int(fid), float(x), float(y), bool(keep), bool(alone), any(more[:1]), _entry_in(*more[1:]))
        for fid, x, y, keep, alone, *more in stored
    )


def _entry_in(stored: list[Any] | None = None) -> CrewEntry | None:
    if stored is None:
        return None
    edits, decision, note, planned, source, number = map(str, stored[:6])
    dbh_cm, entries_before, overrules, *rows = stored[6:]
    known = tuple((str(log), str(outcome)) for log, outcome in overrules)
    return CrewEntry(
        edits, decision, note, planned, source, number, float(dbh_cm), int(entries_before), known, *map(int, rows)
    )


def baseline_in(record: dict[str, Any]) -> Baseline | None:
    if not record.get("baseline"):
        return None
    stored = {**record["baseline"], "trees": record["trees"]}
    return Baseline(mask_in(stored, "keep"), mask_in(stored, "crop"), int(stored["words"]))


def mask_in(record: dict[str, Any], key: str) -> Array:
    """Unpacks one flag for each tree. Format 1 has no "crop", which is then false for all."""
    bits = np.frombuffer(base64.b64decode(record.get(key, "")), np.uint8)
    return np.unpackbits(bits, count=record["trees"]).astype(bool) if len(bits) else np.zeros(record["trees"], bool)


def _packed(mask: Array) -> str:
    return base64.b64encode(np.packbits(mask).tobytes()).decode()
