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
from ...core.fieldwork.decisions import Word
from ...core.survey.attributes import NO_FIELD
from ...i18n import tr
from ..options.settings import ATTRIBUTE_OPTIONS, Reading, Settings, defaults
from ..reading.pins import Pin
from .forest import Baseline
from .result import Result

FORMAT = 2
PROPERTY = "thinning_planner/marking"


def record_of(result: Result) -> dict[str, Any]:
    """Returns the data, ready for JSON, from which a marking can be restored."""
    before = result.baseline
    return {
        "format": FORMAT,
        "version": __version__,
        "settings": dict(result.settings),
        "read_as": dict(result.survey.reading),
        "layers": {name: feed.name for name, feed in result.request.feeds.items()},
        "pins": result.request.pins,
        "selection": result.request.selection,
        "trees": len(result.cutting_area.keep),
        "keep": _packed(result.cutting_area.keep),
        "crop": _packed(result.cutting_area.crop),
        "by_steps": result.cutting_area.by_steps,
        "baseline": before and {"keep": _packed(before.keep), "crop": _packed(before.crop), "words": before.words},
        "fingerprint": fingerprint(result),
    }


def fingerprint(result: Result) -> str:
    """Hashes the trees, their statuses and the targets, to tell whether a stored marking still fits its sources."""
    survey, digest = result.survey, hashlib.sha256("".join(result.status).encode())
    wishes = [part.marking.prescription for part in result.cutting_area.parts]
    targets = [(wish.min_spacing, wish.target_basal_area or wish.keep_share) for wish in wishes]
    for values in (survey.map_xy[survey.judged], survey.stand.diameter, targets):
        digest.update(np.round(values, 7).astype("<f8").tobytes())
    return digest.hexdigest()


def parsed(text: str) -> dict[str, Any]:
    """Parses a stored record. Raises PlanningError if a newer format is found."""
    record: dict[str, Any] = json.loads(text)
    if record["format"] > FORMAT:
        raise PlanningError(tr("The stored plan was saved by a newer Thinning Planner. Update the plugin to open it."))
    return record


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
    return Reading(
        {**then, **unused, "LIVING": then.get("LIVING") or "true", "READ_AS_1_0": then.get("READ_AS_1_0", True)}
    )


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
    except (ValueError, KeyError, TypeError):
        text = tr("Click a saved marking in the Layers panel first: a GeoPackage or a layer kept by this plugin.")
        raise PlanningError(text) from None
    return record, settings.but(**ids), absent


def pins_in(stored: list[list[Any]]) -> tuple[Pin, ...]:
    """Format 1 has neither of the last two items of a pin."""
    return tuple(
        Pin(int(fid), float(x), float(y), bool(keep), bool(alone), any(more[:1]), _word_in(*more[1:]))
        for fid, x, y, keep, alone, *more in stored
    )


def _word_in(stored: list[Any] | None = None) -> Word | None:
    if stored is None:
        return None
    edits, decision, note, planned, source, number = map(str, stored[:6])
    dbh_cm, words_before, overrules, *rows = stored[6:]
    known = tuple((str(log), str(outcome)) for log, outcome in overrules)
    return Word(
        edits, decision, note, planned, source, number, float(dbh_cm), int(words_before), known, *map(int, rows)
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
