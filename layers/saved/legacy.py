"""Opens the plans of formats 1 to 3, which releases 1.0.0 to 1.2.0 saved. No other module knows these formats.

They hold the marks and the settings, but not the stands, zones, guide or straight trails. Those come from the sources
where these are still there, and otherwise from the reasons in the marked layer.
"""

from __future__ import annotations

import hashlib
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
from shapely.geometry import LineString
from shapely.geometry.base import BaseGeometry
from shapely.ops import unary_union

from ...core import Appraisal, Compartment, PlanningError, Reason, Rules, Stand, parallel_trails
from ...core.basics.arrays import Array
from ...core.basics.monitor import Monitor
from ...core.geometry.outline import build_convex_hull, mask_covered_points
from ...core.model.compartments import assign_trees, remove_overlaps
from ...core.model.species import cell_text, unify_species
from ...core.model.zones import join_zones
from ...core.survey.plots import UNNAMED
from ...core.text.columns import Columns, FilledDown
from ...core.text.units import Length
from ...core.trails.clearance import in_the_way
from ...core.trails.network import OWN, STRIP, Route, clip_lines, extract_lines
from ..basics.raster_source import RasterSource
from ..options import Stage
from ..options.area_options import has_trails
from ..options.living_expression import build_living_expression, parse_living_rule
from ..options.reading import Reading, encode_dead_values
from ..options.settings import Settings
from ..reading.compartment_layer import CompartmentLayer
from ..reading.conditions import evaluate_condition
from ..reading.constraints import Constraints, read_constraints
from ..reading.coordinates import choose_metre_grid, make_local_grid
from ..reading.overlay import read_overlay
from ..reading.row_positions import find_stated_grid_factor
from ..reading.survey import Survey
from ..reading.user_tables import read_guide
from ..run.job import Job, StoredInputs
from ..run.result import Result
from ..trails.trail_inputs import TrailInputs, read_trail_inputs
from .marked_rows import MarkedRows
from .record import read_pins, read_settings, unpack_line, unpack_mask

# The reasons of trees that no rule decided.
_FREE = (
    "chosen", "thinning", "spacing", "favoured_species", "remove_first_species", "high_quality", "low_quality",
    "at_target", "competitor",
)  # fmt: skip
_TIMBER = {"height": "h_used_m", "volume": "v_used_m3", "value": "value_est"}


def upgrade_entry(entry: dict[str, Any]) -> None:
    """Brings the keys that a record and a project's session share up to date. The format's number stays."""
    settings, pins = entry["settings"], entry["pins"]
    entry.setdefault("by_centre", settings.get("TRAILS_BY_CENTRE", True))
    for flag in ("TRAILS_BY_CENTRE", "READ_AS_1_0", "READ_AS_1_1", "SAMPLE_UNPAIRED"):
        settings.pop(flag, None)
    for own in pins.values() if isinstance(pins, dict) else [pins]:
        own[:] = [[*pin, False, None][:7] for pin in own]  # format 1 has neither crop trees nor crews
    for key, value in {"crop": "", "by_steps": bool(pins), "baseline": None, "trails": None}.items():
        entry.setdefault(key, value)
    rule = settings.get("LIVING", "")
    dead = parse_living_rule(rule) if entry["format"] < 3 else None
    if dead is not None and build_living_expression(dead) == rule:  # or the user has edited it, and it stays theirs
        settings.update(LIVING="", DEAD_VALUES=encode_dead_values(dead))


def rebuild_inputs(record: dict[str, Any], marked: MarkedRows, sources: Job, monitor: Monitor) -> StoredInputs:
    """Rebuilds what the plan was made from. `sources` has the layers that can still be read."""
    settings = read_settings(record)
    survey = _rebuild_survey(record, marked, sources, monitor)
    reason = marked.get_column("reason")[marked.row_of_tree]
    constraints, is_complete = _rebuild_constraints(settings, survey, sources, monitor)
    if settings["KEEP_ZONES"]:
        now = constraints.rules.keep_zone
        inside = reason == Reason.KEEP_ZONE.value
        if now is not None:  # a pin or another keep rule hides the zone in the reason
            inside |= now & ~np.isin(reason, (*_FREE, Reason.TRAIL.value, Reason.ALWAYS_CUT.value))
        is_complete = is_complete and now is not None and bool((inside == now).all())
        constraints = replace(constraints, rules=replace(constraints.rules, keep_zone=inside))
    constraints = replace(constraints, polygons=_match_stands(constraints, marked))
    if settings["STANDS"] and constraints.polygons is None:
        stand = Stand(**{**survey.stand.columns(), "plot": _read_stand_names(marked)})
        survey = replace(survey, stand=stand, has_marked_stands=True)
        constraints = replace(constraints, appraisal=Appraisal(survey.stand, [], []))
        is_complete = False
    inputs, route = TrailInputs(), None
    if has_trails(settings):
        inputs, route, has_lines = _rebuild_trails(record, reason, survey, constraints, sources, monitor)
        is_complete = is_complete and has_lines
    return StoredInputs(settings, record["layers"], survey, constraints, inputs, route, is_complete)


def has_same_targets(record: dict[str, Any], result: Result) -> bool:
    """Tells whether each stand has the target that it was planned for, as far as a layer or a guide gave that."""
    settings = result.settings
    if "fingerprint" not in record or not (settings["STANDS"] or settings["GUIDE"]):
        return True
    if settings["STANDS"] and result.constraints.polygons is None:
        return False
    if not (settings["GUIDE"] or settings.has_stand_targets or settings.has_stand_spacings):
        return True
    survey, digest = result.survey, hashlib.sha256("".join(result.status).encode())
    wishes = [part.marking.prescription for part in result.cutting_area.parts]
    targets = [(wish.min_spacing, wish.target_basal_area or wish.keep_share) for wish in wishes]
    for values in (survey.map_xy[survey.row_of_tree], survey.stand.diameter, targets):
        digest.update(np.round(values, 7).astype("<f8").tobytes())
    return bool(digest.hexdigest() == record["fingerprint"])


def _rebuild_survey(record: dict[str, Any], marked: MarkedRows, sources: Job, monitor: Monitor) -> Survey:
    reading, trees, ours = Reading(record["read_as"]), marked.row_of_tree, marked.our_names
    names = [
        name[:-3] if name.endswith("_in") and name[:-3].casefold() in ours else name for name in marked.input_names
    ]
    names += [
        name for name in dict.fromkeys(map(str, reading.values())) if name.casefold() in ours and name not in names
    ]
    rows = marked.extract_input(names, record["selection"] or _guess_ids(record, marked))
    cells = Columns(rows.fields.names(), rows.column)
    grid = choose_metre_grid(marked.map_xy[np.isfinite(marked.map_xy[:, 0])], rows.crs, rows.transform_context)
    if not rows.crs.isValid() and not record["read_as"].get("READ_AS_1_0", True):
        grid = make_local_grid(find_stated_grid_factor(cells, marked.map_xy, Length(reading["COORDINATE_UNIT"])) or 1.0)
    columns = {
        column: marked.get_column(field)[trees].astype(float) for column, field in _TIMBER.items() if field in ours
    }
    columns["diameter"] = marked.get_column("dbh_cm")[trees].astype(float) / 100
    if field := reading.field_of("SPECIES_FIELD"):
        columns["species"] = unify_species(rows.column(field))[trees]
    if "estimated" in ours:
        words = marked.get_column("estimated")[trees]
        columns["estimated"] = [
            sum(1 << "dhv".index(each) for each in (word or "").split(",") if each) for word in words
        ]
    has_plots = "stand" in ours and not record["settings"].get("STANDS")
    if has_plots:
        columns["plot"] = _read_stand_names(marked)
    elif field := reading.field_of("PLOT_FIELD"):
        columns["plot"] = np.array([cell_text(cell).strip() for cell in FilledDown(cells).cells(field)])[trees]
    survey = marked.build_survey(rows, reading, grid, columns, notices=[], has_marked_stands=has_plots)
    reason = marked.get_column("reason")[trees]
    living = reason != Reason.DEAD.value
    if rule := reading["LIVING"] or build_living_expression(reading.dead_values or {}):
        with suppress(PlanningError):  # a dead tree that a pin or a rule decides has lost "dead" from its reason
            living &= evaluate_condition(survey, rule, "LIVING", sources.context, monitor, True)[0] | np.isin(
                reason, _FREE
            )
    stand = Stand(**survey.stand.columns(), living=None if living.all() else living)
    return replace(survey, stand=stand, dead_values=reading.dead_values)


def _guess_ids(record: dict[str, Any], marked: MarkedRows) -> list[int]:
    """Feature ids were not stored. They mostly run on from one number, which the pins show."""
    row_at = {spot: row for row, spot in enumerate(map(tuple, marked.map_xy.tolist()))}
    pins = [pin for pin in read_pins(record["pins"]) if (pin.x, pin.y) in row_at]
    offsets = Counter(pin.id - row_at[pin.x, pin.y] for pin in pins if pin.alone)
    first = offsets.most_common(1)[0][0] if offsets else 1
    return list(range(first, first + len(marked.rows)))


def _read_stand_names(marked: MarkedRows) -> Array:
    return np.array([name or UNNAMED for name in marked.get_column("stand")[marked.row_of_tree]], object)


def _rebuild_constraints(
    settings: Settings, survey: Survey, sources: Job, monitor: Monitor
) -> tuple[Constraints, bool]:
    """Applies the rules that can still be read, and tells whether that is all of them. The timber stays as saved."""
    options = {**settings.of_stage(Stage.CONSTRAINTS), "PRICES": "", "VOLUME_TABLE": "", "GUIDE": ""}
    layers = {name: feed.rows(monitor.silent()) for name, feed in sources.feeds.items() if options.get(name)}
    constraints, is_complete = Constraints(None, Rules(), {}, Appraisal(survey.stand, [], []), None, []), False
    with suppress(PlanningError):
        read = read_constraints(survey, layers, options, sources.context, monitor)
        constraints = replace(read, appraisal=constraints.appraisal)
        if settings["GUIDE"]:
            constraints = replace(constraints, guide=read_guide(sources.settings["GUIDE"])[0])
        is_complete = True
    return constraints, is_complete


def _match_stands(constraints: Constraints, marked: MarkedRows) -> CompartmentLayer | None:
    """Returns the polygons under their saved names, or None unless they still group the trees as they were planned."""
    polygons, stand = constraints.polygons, constraints.appraisal.stand
    if polygons is None:
        return None
    compartments = remove_overlaps(list(map(Compartment, polygons.names, polygons.outlines)))[0]
    now = np.full(len(stand), None, object)
    for compartment, trees in zip(compartments, assign_trees(compartments, stand)):
        now[trees] = compartment.name
    then, reasons = (marked.get_column(name)[marked.row_of_tree] for name in ("stand", "reason"))
    pairs = {
        (new, old and (old.partition(" / ")[2] if stand.plots_overlap else old))  # "plot / stand"
        for new, old, reason in zip(now, then, reasons)
        if reason != Reason.STAND_NOT_PLANNED
    }
    saved_name = dict(pairs)
    if len(pairs) != len(set(saved_name.values())) or any((new is None) != (old is None) for new, old in pairs):
        return None
    return replace(polygons, names=[saved_name.get(name, name) for name in polygons.names])


def _rebuild_trails(
    record: dict[str, Any], reason: Array, survey: Survey, constraints: Constraints, sources: Job, monitor: Monitor
) -> tuple[TrailInputs, Route, bool]:
    """Returns the user's own lines and the route, and tells whether the own lines are those of the plan."""
    options, feed, stand = read_settings(record).of_stage(Stage.TRAILS), sources.feeds.get("TRAILS"), survey.stand
    ground = unary_union([build_convex_hull(stand.xy[trees]).buffer(1) for trees in stand.plots])
    if constraints.polygons is not None:
        ground = unary_union(constraints.polygons.outlines).intersection(ground)
    inputs, own, width = TrailInputs(), [], options["TRAIL_WIDTH"]
    with suppress(PlanningError):
        if feed is not None:
            layers, margin = {"TRAILS": feed.rows(monitor.silent())}, width / 2 + max(15, options["BOOM_REACH"])
            inputs = read_trail_inputs(survey, constraints, layers, RasterSource(), options, monitor)
            shapes = read_overlay(survey, layers["TRAILS"], margin, "TRAILS", monitor).shapes
            own = clip_lines(extract_lines(shapes.values()), ground.buffer(margin))
    if stored := record["trails"]:  # format 3 stored the lines that were searched for
        lines, taken = list(map(unpack_line, stored["lines"])), unpack_mask(stored["in_the_way"], len(stand))
        digest = hashlib.sha256(b"".join(np.asarray(np.round(line, 3), "<f8").tobytes() for line in own))
        is_same = digest.hexdigest() == stored["source"]
    else:
        lines = own + _lay_parallels(stand, ground, options)
        if record["by_centre"]:  # before 1.2.0 a trail took a stem by its centre, and not by its bark
            taken = mask_covered_points(join_zones(list(map(LineString, lines)), width / 2, "TRAILS"), stand.xy)
        else:
            taken = in_the_way(stand, lines, width)
        felled = reason == Reason.TRAIL.value
        is_same = not ((felled & ~taken).any() or (taken & np.isin(reason, _FREE)).any())
        if not is_same:
            lines, taken = [], felled
    kinds = [OWN if index < len(own) else STRIP for index in range(len(lines))]
    inputs = (
        inputs if is_same else TrailInputs(own=lines if options["TRAILS"] else [])
    )  # so that they differ from today's
    return inputs, Route(lines, kinds, taken), is_same and bool(feed or not options["TRAILS"])


def _lay_parallels(stand: Stand, ground: BaseGeometry, options: dict[str, Any]) -> list[Array]:
    """Straight trails were not stored. These are the lines that 1.2.0 drew, across bays and keep-zones too."""
    spacing, width = options["TRAIL_SPACING"], options["TRAIL_WIDTH"]
    if not spacing:
        return []
    xy, lines = stand.xy[mask_covered_points(ground, stand.xy)], []
    for start, end in extract_lines(
        [parallel_trails(stand, spacing, options["TRAIL_DIRECTION"], options["TRAIL_OFFSET"])]
    ):
        along = (end - start) / np.hypot(*(end - start))
        places = (xy[np.abs((xy - start) @ [along[1], -along[0]]) <= spacing / 2] - start) @ along
        if len(places):
            lines.append(start + np.outer([places.min() - 1, places.max() + 1], along))
    lines = clip_lines(lines, ground.buffer(spacing / 2 + 1))
    return [line for line in lines if ground.intersects(LineString(line)) or in_the_way(stand, [line], width).any()]
