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

from ...core import Prescription, Rules, Stand
from ...core.basics.arrays import Array
from ...core.basics.monitor import Monitor
from ...core.basics.notice import Notice
from ...core.model.prescription import CROP_TREES_PER_HA
from ...core.model.zones import join_zones
from ...core.trails.clearance import in_the_way, mask_beyond_reach
from ...core.trails.costs import felling_cost
from ...core.trails.losses import estimate_trail_chance
from ...core.trails.network import LaidTrails
from ...core.trails.parallel_layout import find_cheapest_placing
from ...core.trails.trail_notices import mask_trees_at_crossings
from ...core.trails.winding import wind
from ..options.planning_options import find_method
from ..options.species_lists import read_species_wishes
from ..reading.constraints import Constraints, clip_to_trees, count_rule_matches
from ..reading.pins import Pin, apply_pins
from ..reading.survey import Survey
from .lines import find_planned_ground, lay_parallel_lines, lay_row_lines, require_one_frame, require_room


@dataclass(frozen=True, eq=False)
class TrailBuilder:
    """Finds the trails that the settings ask for.

    It has only the options of `Stage.TRAILS`. No target and no spacing is among them, so a slider moves no trail.
    """

    constraints: Constraints
    survey: Survey
    settings: Mapping[str, Any]
    own: list[Array]  # the user's lines
    notices: list[Notice]  # on those

    @cached_property
    def ground(self) -> BaseGeometry:
        return find_planned_ground(self.constraints, self.survey.stand)

    @property
    def stand(self) -> Stand:
        return self.constraints.appraisal.stand

    @cached_property
    def parallel(self) -> list[Array]:
        return lay_parallel_lines(self.stand, self.ground, self.settings)

    @property
    def winds(self) -> bool:
        return bool(self.settings["TRAIL_SHIFT"] and (self.own or self.parallel))

    @cached_property
    def search_key(self) -> object:
        """All that the lines depend on but the pins. It is the same when the same layers are read again."""
        stand, zone, digest = self.stand, self.constraints.rules.keep_zone_ground, hashlib.sha256()
        costs = [self._cost(None)] if self.winds or self.settings["TRAIL_EVERY_ROW"] else []
        for values in (stand.xy, stand.diameter, *costs, *self.own, *self.parallel):
            digest.update(np.asarray(values, "<f8").tobytes())
        return digest.digest(), zone and zone.wkb, {**self.settings, "BOOM_REACH": None}  # reach moves no line

    def find_pinned(self, pins: Iterable[Pin]) -> Array:
        """A mask of the trees that trails are to go round. A crew's decision moves no trail, as crews work by it."""
        return apply_pins(Rules(), (pin for pin in pins if pin.entry is None), self.survey)[0].pinned_keep

    def can_keep(self, trails: LaidTrails, pinned: Array) -> bool:
        """Tells whether earlier trails still serve. A pin moves them only if put in their way, or taken off."""
        in_the_way, released = pinned & ~trails.pinned & trails.in_the_way, trails.pinned & ~pinned
        return trails.search_key == self.search_key and not (self.winds and (in_the_way | released).any())

    def find_route(self, pinned: Array, monitor: Monitor) -> tuple[list[Array], Array]:
        """Returns the lines and a mask of the trees in their way. Lines that wind go round the `pinned` trees too."""
        lines = self._wind_lines(pinned, monitor) if self.winds else self.own + self.parallel
        trees = self._in_the_way(lines)
        if not self.settings["TRAIL_EVERY_ROW"]:
            return lines, trees
        along_rows, in_rows = lay_row_lines(self.stand, self.ground, self._cost(None), self.settings)
        return lines + along_rows, trees | in_rows

    def add_trails(self, lines: list[Array], taken: Array, pinned: Array) -> Constraints:
        """Returns the constraints with these lines, which take the trees in the mask `taken`."""
        constraints, stand, settings = self.constraints, self.stand, self.settings
        zone, keep_zones = self._zone(lines), constraints.zones.get("keep_zone")
        trails = LaidTrails(
            lines,
            settings["TRAIL_WIDTH"],
            taken,
            mask_beyond_reach(stand, lines, settings["BOOM_REACH"]),
            np.zeros(len(stand), bool) if keep_zones is None else mask_trees_at_crossings(stand, zone, keep_zones),
            self._find_unwound(lines, taken),
            self.own,
            pinned,
            self.search_key,
            self.notices + count_rule_matches({"trail": taken}) + self._warn_of_narrow_rows(lines, taken),
        )
        chance = estimate_trail_chance(stand, lines, trails.width)
        return replace(
            constraints,
            trails=trails,
            zones={**constraints.zones, "trail": zone},
            rules=replace(constraints.rules, trail=taken, trail_ground=zone, trail_chance=chance),
        )

    def cheapest_placing(self, pinned: Array) -> tuple[float, float]:
        """The direction and offset at which the parallel trails cost least."""
        require_room(self.settings)
        require_one_frame(self.stand, "TRAIL_DIRECTION")
        sizes = (self.settings[name] for name in ("TRAIL_SPACING", "TRAIL_WIDTH", "TRAIL_SHIFT"))
        return find_cheapest_placing(self.stand, self._cost(pinned), *sizes)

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

    def _wind_lines(self, pinned: Array | None, monitor: Monitor) -> list[Array]:
        require_one_frame(self.stand, "TRAIL_SHIFT")
        cost, settings, wound = self._cost(pinned), self.settings, []
        shift = settings["TRAIL_SHIFT"]
        room = ((settings["TRAIL_SPACING"] or 0) - settings["TRAIL_WIDTH"]) / 2  # or two trails could run together
        groups = (self.own, True, shift, (0, 0.5)), (self.parallel, False, min(shift, room), (0.5, 1))
        for lines, pinned_ends, allowed, part in groups:
            if lines:
                wound += wind(
                    lines,
                    self.stand,
                    cost,
                    width=settings["TRAIL_WIDTH"],
                    shift=allowed,
                    radius=settings["TRAIL_RADIUS"],
                    pinned_ends=pinned_ends,
                    monitor=monitor.part(*part),
                    barrier=self.constraints.rules.keep_zone_ground,
                )
        return wound

    def _find_unwound(self, lines: list[Array], taken: Array) -> Array | None:
        """The trees that the trails would take if they did not wind."""
        if not self.winds:
            return None
        trees = self._in_the_way(self.own + self.parallel)
        if self.settings["TRAIL_EVERY_ROW"]:  # the rows are taken either way
            trees |= taken & ~self._in_the_way(lines[: len(self.own)])
        return trees

    def _in_the_way(self, lines: list[Array]) -> Array:
        return in_the_way(self.stand, lines, self.settings["TRAIL_WIDTH"])

    def _zone(self, lines: list[Array]) -> BaseGeometry:
        shapes = [LineString(line) for line in lines]
        return clip_to_trees(join_zones(shapes, self.settings["TRAIL_WIDTH"] / 2, "TRAILS"), self.survey)

    def _warn_of_narrow_rows(self, lines: list[Array], taken: Array) -> list[Notice]:
        count = int((self._in_the_way(lines) & ~taken).sum()) if self.settings["TRAIL_EVERY_ROW"] else 0
        notice = Notice.of(
            "rows_narrower",
            "Only the rows themselves are taken for trails. Other trees within the trail width: "
            "{count}. Check that the machine fits.",
            parameter="TRAIL_WIDTH",
            count=count,
        )
        return [notice] if count else []
