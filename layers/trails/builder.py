"""Adds the skid trails to the constraints: their lines, their ground and the trees in their way."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from shapely.geometry import LineString
from shapely.geometry.base import BaseGeometry

from ...core import PlanningError, Prescription, Rules, Stand
from ...core.basics.arrays import Array
from ...core.basics.monitor import Monitor
from ...core.basics.notice import Notice
from ...core.model.prescription import CROP_TREES_PER_HA
from ...core.model.zones import join_zones
from ...core.trails.clearance import in_the_way, mask_beyond_reach
from ...core.trails.costs import felling_cost
from ...core.trails.haul import trace_haul
from ...core.trails.layout import lay_trails
from ...core.trails.losses import estimate_trail_chance
from ...core.trails.network import LaidTrails, Route
from ...core.trails.trail_notices import mask_trees_at_crossings
from ...core.trails.work_area import TrailPlan, WorkArea
from ...i18n import tr
from ..options.planning_options import find_method
from ..options.species_lists import read_species_wishes
from ..reading.constraints import Constraints, clip_to_trees, count_rule_matches
from ..reading.pins import Pin, apply_pins
from ..reading.survey import Survey
from .edited_lines import ROW, route_as_drawn
from .trail_inputs import TrailInputs, find_stand_grounds

_FEW_CORRECTED = 0.1  # of the trees
_CROP_TREE_CLEARANCE = 1.0  # metres from the bark to a trail's edge


@dataclass(frozen=True, eq=False)
class TrailBuilder:
    """Finds the trails that the settings ask for.

    It has only the options of `Stage.TRAILS`. No target and no spacing is among them, so a slider moves no trail.
    """

    constraints: Constraints
    survey: Survey
    settings: Mapping[str, Any]
    inputs: TrailInputs

    @property
    def stand(self) -> Stand:
        return self.constraints.appraisal.stand

    @property
    def landing(self) -> BaseGeometry | None:
        return self.inputs.landing

    @cached_property
    def area(self) -> WorkArea:
        return WorkArea(
            find_stand_grounds(self.constraints, self.survey.stand),
            self.constraints.rules.keep_zone_ground,
            self.inputs.terrain,
            self.settings["TRAIL_WIDTH"],
            self.settings["MAX_GRADE"] / 100,
            self.settings["MAX_SIDE_SLOPE"] / 100,
        )

    @cached_property
    def plan(self) -> TrailPlan:
        settings = self.settings
        return TrailPlan(
            settings["TRAIL_SPACING"],
            None if settings["FIND_TRAIL_DIRECTION"] else settings["TRAIL_DIRECTION"],
            settings["TRAIL_OFFSET"],
            settings["TRAIL_SHIFT"],
            settings["TRAIL_RADIUS"],
            settings["BOOM_REACH"],
            settings["TRAIL_EVERY_ROW"],
        )

    @property
    def goes_round_trees(self) -> bool:
        return bool(self.plan.shift) or self.landing is not None

    @property
    def _takes_rows(self) -> bool:
        return bool(self.plan.every_row) or ROW in (self.inputs.laid_as or ())

    @cached_property
    def search_key(self) -> object:
        """All that the lines depend on but the pins and the diameters. Reading the same layers again keeps it."""
        rules, area, digest = self.constraints.rules, self.area, hashlib.sha256()
        by_tree = rules.always_keep, rules.always_cut, rules.crop_trees, rules.lower_storey, rules.quality
        heights = area.terrain and area.terrain.heights
        for values in (
            self.stand.xy,
            self.stand.alive,
            self.stand.species_codes[1],
            *by_tree,
            heights,
            *self.inputs.own,
        ):
            digest.update(b"-" if values is None else np.ascontiguousarray(values).tobytes())
        for shape in (*area.stands, area.keep_zones, self.landing):
            digest.update(b"-" if shape is None else shape.wkb)
        return digest.digest(), self.settings

    def find_pinned(self, pins: Iterable[Pin]) -> Array:
        """A mask of the trees that trails are to go round. A crew's decision moves no trail, as crews work by it."""
        return apply_pins(Rules(), (pin for pin in pins if pin.entry is None), self.survey)[0].pinned_keep

    def can_keep(self, trails: LaidTrails, pinned: Array) -> bool:
        """Tells whether earlier trails still serve.

        A pin moves them only if it is put in their way or taken off, and a few corrected diameters never do.
        """
        if trails.search_key != self.search_key or self._find_corrected(trails).mean() > _FEW_CORRECTED:
            return False
        blocking, released = pinned & ~trails.pinned & trails.in_the_way, trails.pinned & ~pinned
        return not (self.goes_round_trees and (blocking | released).any())

    def keep_route(self, trails: LaidTrails) -> Route:
        """Returns the route of earlier trails, which may now touch the bark of a tree whose diameter was corrected."""
        corrected = self._find_corrected(trails)
        if self._takes_rows or not corrected.any():
            return trails.route
        return replace(trails.route, taken=np.where(corrected, self._in_the_way(trails.lines), trails.in_the_way))

    def _find_corrected(self, trails: LaidTrails) -> Array:
        return np.abs(trails.diameter - self.stand.diameter) > 1e-9

    def find_route(self, pinned: Array, monitor: Monitor) -> Route:
        """Searches for the lines. Those that wind go round the `pinned` trees too."""
        plan, inputs = self.plan, self.inputs
        if inputs.laid_as is not None and not (plan.spacing or plan.every_row or plan.shift):
            return route_as_drawn(self.stand, inputs.own, inputs.laid_as, self.area.width)
        if self.landing is not None and not (plan.spacing or plan.every_row or inputs.own):
            text = tr("A landing needs trails. Give the distance between parallel trails, or your own lines.")
            raise PlanningError(text, "TRAIL_SPACING")
        return lay_trails(self.stand, self._cost(pinned), self.area, plan, inputs.own, self.landing, monitor)

    def add_trails(self, route: Route, pinned: Array) -> Constraints:
        """Returns the constraints with the trails of this route."""
        constraints, stand, lines, taken = self.constraints, self.stand, route.lines, route.taken
        zone, keep_zones = self._zone(lines), constraints.zones.get("keep_zone")
        width = self.area.width
        haul = None if self.landing is None else trace_haul(stand, lines, self.landing, width, self.plan.reach)
        trails = LaidTrails(
            lines,
            width,
            route.kinds,
            taken,
            mask_beyond_reach(stand, lines, self.plan.reach),
            np.zeros(len(stand), bool) if keep_zones is None else mask_trees_at_crossings(stand, zone, keep_zones),
            route.unwound,
            self.inputs.own,
            self.inputs.laid_as,
            self.landing,
            self.area,
            pinned,
            stand.diameter,
            self.search_key,
            self.inputs.notices + count_rule_matches({"trail": taken}) + self._warn_of_narrow_rows(lines, taken),
            haul,
        )
        zones = {**constraints.zones, "trail": zone}
        rules = replace(
            constraints.rules,
            trail=taken,
            trail_ground=zone,
            trail_chance=estimate_trail_chance(stand, lines, width),
            trailside=in_the_way(stand, lines, width + 2 * _CROP_TREE_CLEARANCE),
        )
        if haul is not None and haul.out_of_reach.any():
            zones["out_of_reach"] = self.area.ground.difference(haul.ground)
            rules = replace(
                rules, trail=taken & ~haul.out_of_reach, trailless=haul.out_of_reach, trail_reach=haul.ground
            )
        return replace(constraints, trails=trails, zones=zones, rules=rules)

    def _cost(self, pinned: Array | None) -> Array:
        settings, rules = self.settings, self.constraints.rules
        crop_trees = settings["CROP_TREES_PER_HA"]
        if crop_trees is None and find_method(settings).frees_crop_trees and rules.crop_trees is None:
            crop_trees = CROP_TREES_PER_HA
        without_target = Prescription(
            method=settings["METHOD"],
            thinning_type=settings["THINNING_TYPE"],
            type_strength=settings["TYPE_STRENGTH"],
            crop_trees_per_ha=crop_trees,
            min_diameter=settings["MIN_DIAMETER"] / 100,
            cut_dead=bool(settings["DEAD_TREES"]),
            species=read_species_wishes(settings, self.stand)[0],
        )
        return felling_cost(self.stand, without_target, replace(rules, pinned_keep=pinned))

    def _in_the_way(self, lines: list[Array]) -> Array:
        return in_the_way(self.stand, lines, self.settings["TRAIL_WIDTH"])

    def _zone(self, lines: list[Array]) -> BaseGeometry:
        shapes = [LineString(line) for line in lines]
        return clip_to_trees(join_zones(shapes, self.settings["TRAIL_WIDTH"] / 2, "TRAILS"), self.survey)

    def _warn_of_narrow_rows(self, lines: list[Array], taken: Array) -> list[Notice]:
        count = int((self._in_the_way(lines) & ~taken).sum()) if self._takes_rows else 0
        notice = Notice.of(
            "rows_narrower",
            "Only the rows themselves are taken for trails. Other trees within the trail width: "
            "{count}. Check that the machine fits.",
            parameter="TRAIL_WIDTH",
            count=count,
        )
        return [notice] if count else []
