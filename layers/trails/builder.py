"""Adds the skid trails to the constraints: their lines, their ground and the trees in their way."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from shapely.geometry import LineString
from shapely.geometry.base import BaseGeometry

from ...core import Prescription, Stand
from ...core.basics.arrays import Array
from ...core.basics.monitor import Monitor
from ...core.basics.notice import Level, Notice
from ...core.geometry.outline import covers
from ...core.model.prescription import CROP_TREES_PER_HA
from ...core.model.zones import joined_zone
from ...core.trails.clearance import in_the_way
from ...core.trails.costs import felling_cost
from ...core.trails.findings import trees_at_crossings
from ...core.trails.losses import estimate_trail_chance
from ...core.trails.network import LaidTrails
from ...core.trails.placing import cheapest_placing
from ...core.trails.reach import beyond_reach
from ...core.trails.winding import wind
from ..basics.rows import Rows
from ..options.settings import Settings
from ..options.species_lists import WISH_OPTIONS, species_wishes
from ..reading.constraints import Constraints, near_the_trees, rule_counts
from ..reading.survey import Survey
from .lines import own_lines, parallel_lines, planned_ground, require_one_frame, require_room, row_lines

# No target and no spacing is among these, so the lines stay put while a slider moves.
_SHAPING = (
    "TRAIL_WIDTH", "TRAIL_SPACING", "TRAIL_DIRECTION", "TRAIL_OFFSET", "TRAIL_SHIFT", "TRAIL_RADIUS", "TRAIL_EVERY_ROW",
    "METHOD", "THINNING_TYPE", "TYPE_STRENGTH", "CROP_TREES_PER_HA", "MIN_DIAMETER", "DEAD_TREES", *WISH_OPTIONS,
)  # fmt: skip
TRAIL_OPTIONS = (*_SHAPING, "BOOM_REACH", "TRAILS_BY_CENTRE")


@dataclass(frozen=True, eq=False)
class Route:
    """What a search found, and a saved plan stores: the lines, and a mask of the trees in their way."""

    lines: list[Array]
    in_the_way: Array


@dataclass(frozen=True, eq=False)
class TrailBuilder:
    """The trails that are asked for. Of the settings, it reads only TRAIL_OPTIONS."""

    constraints: Constraints
    survey: Survey
    settings: Settings
    ground: BaseGeometry
    own: list[Array]
    notices: list[Notice]

    @classmethod
    def of(
        cls, constraints: Constraints, survey: Survey, layer: Rows | None, settings: Settings, monitor: Monitor
    ) -> TrailBuilder:
        ground = planned_ground(constraints, survey.stand)
        return cls(constraints, survey, settings, ground, *own_lines(survey, layer, ground, settings, monitor))

    @property
    def stand(self) -> Stand:
        return self.constraints.appraisal.stand

    @cached_property
    def parallel(self) -> list[Array]:
        return parallel_lines(self.stand, self.ground, self.settings)

    @property
    def winds(self) -> bool:
        return bool(self.settings["TRAIL_SHIFT"] and (self.own or self.parallel))

    @property
    def is_searched(self) -> bool:
        """Whether the lines are fitted to the trees, and so do not follow from the settings alone."""
        return self.winds or bool(self.settings["TRAIL_EVERY_ROW"])

    @cached_property
    def source(self) -> str:
        """A digest of the user's lines, which tells whether a stored route still belongs to them."""
        return _digest([np.round(line, 3) for line in self.own])

    @cached_property
    def key(self) -> object:
        """All that a search depends on but the pins. It is the same when the same layers are read again."""
        stand, zone = self.stand, self.constraints.rules.keep_zone_ground
        trees = _digest([stand.xy, stand.diameter, self._cost(None), *self.parallel])
        return trees, self.source, zone and zone.wkb, [self.settings[name] for name in _SHAPING]

    def route(self, pinned: Array | None, monitor: Monitor) -> Route:
        """Finds the lines. Those that wind go round the `pinned` trees too."""
        lines = self._wound(pinned, monitor) if self.winds else self.own + self.parallel
        trees = self._in_the_way(lines)
        if not self.settings["TRAIL_EVERY_ROW"]:
            return Route(lines, trees)
        along_rows, in_rows = row_lines(self.stand, self.ground, self._cost(None), self.settings)
        return Route(lines + along_rows, trees | in_rows)

    def site_with(self, route: Route) -> Constraints:
        constraints, stand, settings = self.constraints, self.stand, self.settings
        zone, keep_zones = self._zone(route.lines), constraints.zones.get("keep_zone")
        trails = LaidTrails(
            route.lines,
            settings["TRAIL_WIDTH"],
            route.in_the_way,
            beyond_reach(stand, route.lines, settings["BOOM_REACH"]),
            np.zeros(len(stand), bool) if keep_zones is None else trees_at_crossings(stand, zone, keep_zones),
            self._unwound(route),
            self.source if self.is_searched else None,
        )
        chance = estimate_trail_chance(stand, route.lines, trails.width)
        return replace(
            constraints,
            trails=trails,
            zones={**constraints.zones, "trail": zone},
            rules=replace(constraints.rules, trail=route.in_the_way, trail_ground=zone, trail_chance=chance),
            notices=constraints.notices
            + self.notices
            + rule_counts({"trail": route.in_the_way})
            + self._caveats(route),
        )

    def cheapest_placing(self, pinned: Array) -> tuple[float, float]:
        """The direction and offset at which the parallel trails cost least."""
        require_room(self.settings)
        require_one_frame(self.stand, "TRAIL_DIRECTION")
        sizes = (self.settings[name] for name in ("TRAIL_SPACING", "TRAIL_WIDTH", "TRAIL_SHIFT"))
        return cheapest_placing(self.stand, self._cost(pinned), *sizes)

    def _cost(self, pinned: Array | None) -> Array:
        settings, rules = self.settings, self.constraints.rules
        crop_trees = settings["CROP_TREES_PER_HA"]
        if crop_trees is None and settings.method.frees_crop_trees and rules.crop_trees is None:
            crop_trees = CROP_TREES_PER_HA
        without_target = Prescription(
            method=settings["METHOD"],
            thinning_type=settings["THINNING_TYPE"],
            type_strength=settings["TYPE_STRENGTH"],
            crop_trees_per_ha=crop_trees,
            min_diameter=settings["MIN_DIAMETER"] / 100,
            cut_dead=bool(settings["DEAD_TREES"]),
            species=species_wishes(settings, self.stand)[0],
        )
        return felling_cost(self.stand, without_target, replace(rules, pinned_keep=pinned))

    def _wound(self, pinned: Array | None, monitor: Monitor) -> list[Array]:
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

    def _unwound(self, route: Route) -> Array | None:
        """The trees that the trails would take if they did not wind."""
        if not self.winds:
            return None
        trees = self._in_the_way(self.own + self.parallel)
        if self.settings["TRAIL_EVERY_ROW"]:  # the rows are taken either way
            trees |= route.in_the_way & ~self._in_the_way(route.lines[: len(self.own)])
        return trees

    def _in_the_way(self, lines: list[Array]) -> Array:
        if self.settings["TRAILS_BY_CENTRE"]:
            return covers(self._zone(lines), self.stand.xy)
        return in_the_way(self.stand, lines, self.settings["TRAIL_WIDTH"])

    def _zone(self, lines: list[Array]) -> BaseGeometry:
        shapes = [LineString(line) for line in lines]
        return near_the_trees(joined_zone(shapes, self.settings["TRAIL_WIDTH"] / 2, "TRAILS"), self.survey)

    def _caveats(self, route: Route) -> list[Notice]:
        notices = []
        if self.settings["TRAILS_BY_CENTRE"]:
            notice = Notice.of(
                "trails_by_centre",
                "As in the stored marking, a trail takes the stems whose centre is on it. "
                "Once you change the trails, they take every stem whose bark is.",
                Level.INFO,
            )
            notices.append(notice)
        if self.settings["TRAIL_EVERY_ROW"] and (beside := self._in_the_way(route.lines) & ~route.in_the_way).any():
            notice = Notice.of(
                "rows_narrower",
                "Only the rows themselves are taken for trails. Other trees within the trail width: "
                "{count}. Check that the machine fits.",
                parameter="TRAIL_WIDTH",
                count=int(beside.sum()),
            )
            notices.append(notice)
        return notices


@dataclass(frozen=True, eq=False)
class KnownRoute:
    """A route, with what it was found for."""

    route: Route
    key: object
    pinned: Array

    def serves(self, laying: TrailBuilder, pinned: Array) -> bool:
        """A pin starts a new search only if it is put on a winding trail, or if one that was heeded is taken off."""
        if self.key != laying.key:
            return False
        in_the_way, released = pinned & ~self.pinned & self.route.in_the_way, self.pinned & ~pinned
        return not (laying.winds and (in_the_way | released).any())


def _digest(arrays: Sequence[Array]) -> str:
    digest = hashlib.sha256()
    for values in arrays:
        digest.update(np.asarray(values, "<f8").tobytes())
    return digest.hexdigest()
