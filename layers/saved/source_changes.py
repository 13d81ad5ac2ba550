"""Says how the sources of a saved plan differ from what it was made from."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from shapely.geometry.base import BaseGeometry

from ...core import PlanningError, Stand
from ...core.basics.arrays import Array
from ...core.basics.monitor import Monitor
from ...core.basics.notice import format_list
from ...core.model.species import cell_text
from ...core.survey.plots import UNNAMED
from ...i18n import tr
from ..basics.feature_table import is_same_cell
from ..options import Kind, all_options
from ..reading.compartment_layer import CompartmentLayer
from ..reading.constraints import Constraints
from ..reading.survey import Survey
from ..run.continuity import match_trees
from ..run.job import Job, StoredInputs
from ..trails.trail_inputs import TrailInputs
from .record import simplify_cell

_SAME_PLACE, _SAME_LANDING = 1e-4, 0.1  # metres
# Each column with the table that it may come from, and the last digit that a marked layer holds of it.
_TIMBER = (("height", "SAMPLE_TREES", 0.01), ("volume", "VOLUME_TABLE", 1e-6), ("value", "PRICES", 1e-4))
_RULES = {"keep_zone": "KEEP_ZONES", "quality": "QUALITY_FIELD"}
_RULES.update({name: name.upper() for name in ("always_keep", "always_cut", "crop_trees", "lower_storey")})


def list_changes(saved: StoredInputs, job: Job, monitor: Monitor) -> list[str]:
    """Returns a sentence for each source that would now give the plan other data. `job` reads today's sources."""
    changes: dict[str, list[str]] = {}
    try:
        for option, phrase in _compare(saved, job, monitor):
            changes.setdefault(option, []).append(phrase)
    except PlanningError as error:
        changes.setdefault(error.parameter if error.parameter in job.feeds else "", []).append(str(error).rstrip("."))
    return [describe_change(job, option, "; ".join(phrases)) for option, phrases in changes.items()]


def describe_change(job: Job, option: str, phrase: str) -> str:
    """Puts the name of the option's file or layer before the phrase."""
    if not option:
        return f"{phrase}."
    name, feed = all_options()[option].label, job.feeds.get(option)
    if feed is not None:
        name = Path(feed.places[0].path).name if feed.places else feed.name
    elif option == "TERRAIN" and job.terrain.path:
        name = job.terrain.name
    elif all_options()[option].kind == Kind.FILE and job.settings[option]:
        name = Path(job.settings[option]).name
    return tr("“{name}”: {change}.", name=name, change=phrase)


def _compare(saved: StoredInputs, job: Job, monitor: Monitor) -> Iterator[tuple[str, str]]:
    survey = job.survey(monitor)
    changes = [("INPUT", phrase) for phrase in _compare_rows(saved.survey, survey)]
    if not changes and (readings := _compare_readings(saved, survey)):
        is_estimated = job.settings["ESTIMATE_DIAMETERS"] and job.settings["SAMPLE_TREES"]
        phrase = tr("today the trees are read differently, as to {what}", what=", ".join(readings))
        changes.append(("SAMPLE_TREES" if is_estimated else "INPUT", phrase))
    yield from changes
    # Laid over the same trees, the other sources show only what has changed in themselves.
    trees = saved.survey if changes else survey
    then, now = saved.constraints, job.find_constraints(trees, monitor)
    stand_fields = [job.settings[name] for name, option in all_options().items() if option.parent == "STANDS"]
    if stands := _compare_stands(then.polygons, now.polygons, stand_fields):
        yield (
            "STANDS",
            tr("the names, outlines or targets of these stands have changed: {names}", names=format_list(stands)),
        )
    elif timber := _compare_timber(then.appraisal.stand, now.appraisal.stand, is_rounded=bool(changes)):
        yield timber[0] if job.settings[timber[0]] else "INPUT", timber[1]
    yield from _compare_rules(then, now)
    if then.guide != now.guide:
        yield "GUIDE", tr("its figures have changed")
    yield from _compare_trails(
        saved.trail_inputs, job.prepare_trails(trees, monitor).inputs if job.has_trails else TrailInputs()
    )


def _compare_rows(old: Survey, new: Survey) -> Iterator[str]:
    if old.map_xy.shape == new.map_xy.shape and np.array_equal(old.map_xy, new.map_xy, equal_nan=True):
        pairs = list(zip(range(len(old.rows)), range(len(new.rows))))
    else:
        trees = match_trees(old, new)
        old_rows, new_rows = old.row_of_tree[trees[trees >= 0]], new.row_of_tree[trees >= 0]
        pairs = list(zip(old_rows.tolist(), new_rows.tolist()))
        yield tr(
            "rows have been added, removed, moved or reordered (rows: {then} then, {now} now; trees moved: {moved})",
            then=len(old.rows),
            now=len(new.rows),
            moved=int((old.map_xy[old_rows] != new.map_xy[new_rows]).any(axis=1).sum()),
        )
    if old.rows.crs != new.rows.crs and (old.rows.crs.isValid() or new.rows.crs.isValid()):
        yield tr("the CRS has changed")
    for name in old.rows.fields.names():
        if new.rows.fields.indexOf(name) < 0:
            yield tr("the field “{field}” is gone", field=name)
            continue
        then, now = old.rows.column(name), new.rows.column(name)
        differing = ((then[one], now[other]) for one, other in pairs if then[one] != now[other])
        if count := sum(not is_same_cell(simplify_cell(one), simplify_cell(other)) for one, other in differing):
            yield tr("“{field}” has changed (rows: {count})", field=name, count=count)


def _compare_readings(saved: StoredInputs, new: Survey) -> list[str]:
    """Names what differs between two readings of the same rows."""
    old = saved.survey
    if not np.array_equal(old.row_of_tree, new.row_of_tree):
        return [tr("the rows that are left out")]
    then, now = old.stand, new.stand
    named = np.ones(len(then), bool) if then.plot is None else then.plot != UNNAMED
    if saved.settings["STANDS"] and saved.constraints.polygons is None:
        named[:] = False  # its plots stand in for the polygons that were lost
    plots = then.plot_codes[1][named], now.plot_codes[1][named]
    is_same = {
        tr("positions"): np.allclose(then.xy, now.xy, rtol=0, atol=_SAME_PLACE),
        tr("diameters"): np.allclose(then.diameter, now.diameter, rtol=0, atol=1e-9),
        tr("species"): np.array_equal(then.species, now.species),
        tr("dead trees"): np.array_equal(then.alive, now.alive),
        tr("plots"): len(set(zip(*plots))) == len(set(plots[0])) == len(set(plots[1])),
        tr("tree numbers"): old.numbers == new.numbers,
    }
    return [what for what, same in is_same.items() if not same]


def _compare_stands(old: CompartmentLayer | None, new: CompartmentLayer | None, fields: list[str]) -> list[str]:
    """Returns the names of the stands that are new or gone, or whose outline or values in these fields differ."""

    def describe(layer: CompartmentLayer | None) -> dict[str, tuple[BaseGeometry, list[str]]]:
        if layer is None:
            return {}
        columns = [layer.rows.column(field) for field in fields if layer.rows.fields.lookupField(field) >= 0]
        return {
            name: (outline, [cell_text(simplify_cell(column[row])) for column in columns])
            for row, (name, outline) in enumerate(zip(layer.names, layer.outlines))
            if not outline.is_empty
        }

    then, now = describe(old), describe(new)
    same = {
        name
        for name in then.keys() & now.keys()
        if then[name][1] == now[name][1] and then[name][0].equals_exact(now[name][0], _SAME_PLACE)
    }
    return [name for name in {**then, **now} if name not in same]


def _compare_timber(old: Stand, new: Stand, is_rounded: bool) -> tuple[str, str] | None:
    """Returns the option and the phrase for the first of height, volume and value that differs. The others follow it.

    With `is_rounded`, the new values were worked out from the rounded volumes of a marked layer.
    """
    for column, option, digit in _TIMBER:
        then, now = getattr(old, column), getattr(new, column)
        if then is None:
            continue
        now = np.full(len(then), np.nan) if now is None else now
        count = int((~np.isclose(then, now, rtol=1e-3 if is_rounded else 0, atol=digit, equal_nan=True)).sum())
        phrases = {
            "height": tr("the estimated heights have changed (trees: {count})", count=count),
            "volume": tr("the volumes have changed (trees: {count})", count=count),
            "value": tr("the prices have changed (trees: {count})", count=count),
        }
        if count:
            return option, phrases[column]
    return None


def _compare_rules(old: Constraints, new: Constraints) -> Iterator[tuple[str, str]]:
    for name, option in _RULES.items():
        then, now = (getattr(each.rules, name) for each in (old, new))
        if then is None and now is None:
            continue
        values = [np.asarray(0 if each is None else each, float) for each in (then, now)]
        if count := int((~np.isclose(*values, equal_nan=True)).sum()):
            yield option, tr("it now applies to other trees (trees: {count})", count=count)
        elif name == "keep_zone" and not _is_same_zone(old, new):
            yield option, tr("the outlines have changed")


def _compare_trails(old: TrailInputs, new: TrailInputs) -> Iterator[tuple[str, str]]:
    if len(old.own) != len(new.own) or not all(map(_is_same_line, old.own, new.own)):
        yield "TRAILS", tr("the lines have changed")
    if old.landing is None or new.landing is None:
        is_same = old.landing is new.landing
    else:
        is_same = old.landing.hausdorff_distance(new.landing) < _SAME_LANDING
    if not is_same:
        yield "LANDING", tr("the landing has moved")
    then, now = (np.empty(0) if each.terrain is None else each.terrain.heights for each in (old, new))
    # Where trees were added or moved, another window of the same raster is read.
    if (then.shape == now.shape or 0 in (then.size, now.size)) and not _has_same_heights(then, now):
        yield "TERRAIN", tr("the heights have changed")


def _has_same_heights(then: Array, now: Array) -> bool:
    return then.shape == now.shape and np.allclose(then, now, rtol=0, atol=0.01, equal_nan=True)


def _is_same_zone(old: Constraints, new: Constraints) -> bool:
    then, now = old.zones.get("keep_zone"), new.zones.get("keep_zone")
    return then is None or now is None or abs(then.area - now.area) + abs(then.length - now.length) < 0.01


def _is_same_line(one: Array, other: Array) -> bool:
    return one.shape == other.shape and np.allclose(one, other, rtol=0, atol=_SAME_PLACE)
