"""Grows one network of trails from the landing.

Each round finds the cheapest ways out from the trails so far, and takes those that gain most: by the trees that
they serve, and by the parallels that can leave them. So the first is a main trail across the parallels, and the
later ones are links and spurs.
"""

from __future__ import annotations

import heapq
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import ndimage
from scipy.spatial import cKDTree
from shapely.geometry import LineString, MultiLineString
from shapely.geometry.base import BaseGeometry
from shapely.ops import nearest_points, unary_union

from ....i18n import tr
from ...basics.arrays import Array
from ...basics.errors import PlanningError
from ...basics.monitor import Monitor
from ...geometry.lines import interpolate_points, measure_distances_along
from ...geometry.outline import mask_covered_points, split_geometry
from ...model.stand import Stand
from ..network import extract_lines
from ..work_area import TrailPlan, WorkArea, sample_line
from .branches import Branch, OwnLines, draw_branches, prune_branches, round_elbows
from .comb import PRICE, SQUARE, STEP, Comb, compute_headings, densify_line
from .lattice import HEADINGS, Lattice, Ways
from .offer import offer_strips

_FARTHEST = 2000.0  # metres from the landing to a stand
_AROUND = 30.0  # metres outside the stands in which a way is looked for
_CLEAR = 0.35  # of the spacing: a parallel stops this far short of another trail
_BETWEEN_TURNS = round(8 / STEP)  # points from a junction to the next, or two turns would add up to a hairpin
_SMOOTHING = 8.0, 4.0, 2.0, 0.7  # metres; each stretch takes the smoothest course that can be driven
# What a metre of a way costs, over the 1 of a metre along or across the parallels through waiting trees.
_SLANTING, _IDLE, _OUTSIDE, _FELLING = 0.4, 0.6, 3.0, 0.15
_HAUL = 0.25  # for each metre from a way's start to the landing
_STAYING_TREE = 100.0  # metres of trail that it is worth to go round one
# Gains, in metres of a trail that has its full share of the trees.
_LEAST_GAIN = 3.0
_BENDING = 3.0  # lost for each radian that a way turns
_FAIR_DETOUR = 1.2  # of the straight distance; a parallel with a longer haul gains less
_SECOND_ACCESS = 3.0  # lost for each metre outside, on the way to a stand that has a trail already
_JOINING = 1000.0  # the gain in joining one of the user's lines
_GOOD_ENOUGH = 0.3  # of a round's best gain; lesser ways wait, since a later comb may serve their trees
# A way that costs so much more than the cheapest to the same cell has turned back: at its end, or anywhere.
_HOOK, _LOOP = 15.0, 70.0
_PATIENCE = 20  # rounds in a row in which every way proves undrivable


def lay_network(
    stand: Stand,
    cost: Array,
    area: WorkArea,
    plan: TrailPlan,
    own: Sequence[Array],
    landing: BaseGeometry,
    monitor: Monitor,
) -> tuple[list[Array], list[str]]:
    """Returns the lines that join the plan's parallels and the user's lines to the landing, unwound, and their kinds.

    The user's lines are not among them. A plan with no spacing gets only the joining lines, and no spurs.
    """
    ends = unary_union([landing, MultiLineString([line.tolist() for line in own])]) if len(own) else landing
    near = [part for part in split_geometry(area.ground) if part.distance(ends) <= _FARTHEST]
    if not near:
        raise _explain_dead_end(landing, area)
    gaps = [LineString(nearest_points(part, landing)) for part in near]
    corridors = [gap.buffer(_AROUND + gap.length / 4) for gap in gaps if 0 < gap.length <= _FARTHEST]
    region = unary_union([unary_union(near).convex_hull.buffer(_AROUND), *corridors])
    strips = offer_strips(stand, cost, area, plan, landing, monitor.part(0, 0.2))
    network = _Network(stand, cost, area, plan, strips, own, landing, region, monitor.part(0.2, 0.35))
    network.grow(monitor.part(0.35, 1))
    prune_branches(network.branches, stand.xy, network.worth, network.reach, network.joins)
    if not network.branches and not np.isfinite(network.own.haul).any():
        raise _explain_dead_end(landing, area)
    round_elbows(network.branches, area)
    return draw_branches(network.branches, area.ground)


class _Gates(NamedTuple):
    """The points at which a new branch may start. Those of the landing have no heading, so any way leaves them."""

    xy: Array
    heading: Array
    haul: Array
    branch: Array  # its number, or -1
    place: Array


class _Network:
    def __init__(
        self,
        stand: Stand,
        cost: Array,
        area: WorkArea,
        plan: TrailPlan,
        strips: Sequence[Array],
        own: Sequence[Array],
        landing: BaseGeometry,
        region: BaseGeometry,
        monitor: Monitor,
    ) -> None:
        self.area, self.trees, self.spurs = area, cKDTree(stand.xy), bool(plan.spacing)
        self.spacing = plan.spacing or 2 * area.width
        # Winding moves the lines a little. A boom that is long or short for the spacing changes no parallel.
        self.reach = float(np.clip(plan.reach - plan.shift / 2, 0.5 * self.spacing, 0.75 * self.spacing))
        self.branches: list[Branch] = []
        self.joins: set[Branch] = set()
        self.parts = split_geometry(area.ground)
        roads = _trace_landing(landing)
        self.landing = np.vstack(roads)
        self.home = cKDTree(self.landing)
        self.own = OwnLines(own, self.home)
        self.landing = self.landing[mask_covered_points(region, self.landing)]
        self.comb = Comb(strips, stand.xy, self.reach, _CLEAR * self.spacing)
        along = max((strip[-1] - strip[0] for strip in strips), key=np.linalg.norm, default=np.array([0.0, 1.0]))
        self.lattice = Lattice(region, along / np.linalg.norm(along), area, monitor)
        self.crossed = self.comb.find_crossed_points(self.lattice)
        self.part = self._number_parts(self.lattice.xy)
        self.toll = self._price_moves(stand, cost)
        workable = area.mask_workable(stand.xy)
        self.worth = workable * area.open_ground.area / max(workable.sum(), 1) / self.spacing
        self.waiting = self.worth.copy()  # zero for a tree that is served
        self.entered = np.zeros(len(self.parts) + 1, bool)
        if len(own):
            self._serve_trees(self.own.xy)
        for road in roads:
            if len(road) > 1:
                for _, xy, _ in list(self.comb.find_teeth(road, self._rate_comb(self.waiting), 0, any_way=True)):
                    self._add_branch(Branch(xy, 0.0))

    def grow(self, monitor: Monitor) -> None:
        failures = 0
        while failures < _PATIENCE:
            monitor.report(1 - self.waiting.sum() / max(self.worth.sum(), 1))
            count, states = len(self.branches), self.lattice.open.sum()
            self._grow_once(monitor)
            if len(self.branches) == count and self.lattice.open.sum() == states:
                return
            failures = failures + 1 if len(self.branches) == count else 0

    def _grow_once(self, monitor: Monitor) -> None:
        lattice, gates = self.lattice, self._collect_gates()
        served = lattice.spread_points(self.trees.data, self.waiting, self.reach) * self.spacing
        cost = self.toll + _IDLE * (1 - served).clip(0)[:, None] * lattice.lengths
        trails = np.vstack([self.own.xy, *(branch.xy for branch in self.branches)])
        if len(trails):  # no way crosses a trail
            cost[np.isfinite(cKDTree(trails).query(lattice.xy, distance_upper_bound=1.15 * lattice.cell)[0])] = np.inf
        starts, gate, lead = self._find_leads(gates.xy, gates.heading, _HAUL * gates.haul, 1)
        ways = lattice.find_ways(cost, starts, lead)
        monitor.check()
        hauls = np.tile(lattice.lengths, len(lattice.xy))
        hauls[starts] += gates.haul[gate] * (ways.before[starts] < 0)
        gains, targets = self._rate_ways(ways, ways.sum_along(hauls), served)

        # Each way is rated again when its turn comes, as the ones before it may have taken its trees.
        queue = [(-gains[end], end) for end in self._pick_ends(gains)]
        heapq.heapify(queue)
        least, fresh = _LEAST_GAIN, np.zeros(len(lattice.xy), bool)
        courses: dict[int, Branch | None] = {}
        while queue and -queue[0][0] >= least:
            monitor.check()
            end = heapq.heappop(queue)[1]
            states, target = ways.trace_states(end), targets.get(end)
            if fresh[states // HEADINGS].any() or (target is not None and np.isfinite(self.own.haul[target])):
                continue
            if end not in courses:
                courses[end] = self._draw_way(gates, gate[np.searchsorted(starts, states[0])], states, target)
            branch = courses[end]
            if branch is None:  # it is worth waiting for, since the next round may find it a course
                least = max(least, _GOOD_ENOUGH * gains[end] if fresh.any() else 0.8 * gains[end])
                continue
            teeth, gain = self._rate_branch(branch)
            gain = min(gains[end], gain if target is None else np.inf)
            if gain < least or (queue and gain < -0.8 * queue[0][0]):
                heapq.heappush(queue, (-gain, end))
                continue
            least = max(least, _GOOD_ENOUGH * gain)
            for each in (branch, *teeth):
                self._add_branch(each)
                beside = each.xy[:, None] + 1.5 * lattice.cell * np.vstack([lattice.headings, [0, 0]])
                fresh[lattice.locate_cells(beside)] = True
            if target is not None:
                self.joins.add(branch)
                self.own.join_at(target, branch.hauls[-1])

    def _rate_ways(self, ways: Ways, hauls: Array, served: Array) -> tuple[Array, dict[int, int]]:
        """A guess at the gain of the way to each state, and the point of the user's lines that some states lead to."""
        lattice = self.lattice
        gains = np.zeros(lattice.open.shape)
        for states, gain, middle in self.comb.rate_moves(self.crossed, lattice, self._rate_comb(self.waiting)):
            gains.ravel()[states] += gain * self._discount_haul(hauls[states] + gain / 2, middle)
        if self.spurs:
            gains += served[:, None] * lattice.lengths
        # The way to a stand that has no trail yet is needed whatever its length.
        outside = ways.sum_along(((self.part < 0)[:, None] * lattice.lengths).ravel())
        paid = PRICE / 2 * (ways.cost - _HAUL * hauls - (1 + _IDLE + _OUTSIDE - _HAUL) * outside)
        paid += _SECOND_ACCESS * outside * np.repeat(self.entered[self.part], HEADINGS)
        cheapest = ways.cost.reshape(-1, HEADINGS).min(axis=1).repeat(HEADINGS)
        gains.ravel()[ways.cost > cheapest + _LOOP] = -np.inf
        turns = (ways.before >= 0) & ((np.arange(len(ways.before)) - ways.before) % HEADINGS > 0)
        gains = ways.sum_along(gains.ravel() - _BENDING * 2 * np.pi / HEADINGS * turns) - paid
        gains[np.repeat(self.part < 0, HEADINGS) | (ways.cost > cheapest + _HOOK)] = -np.inf
        apart = np.flatnonzero(np.isinf(self.own.haul))
        ends, point, lead = self._find_leads(self.own.xy[apart], np.zeros((len(apart), 2)), np.zeros(len(apart)), -1)
        slant = 1 - np.abs((self.own.heading[apart[point]] * lattice.headings[ends % HEADINGS]).sum(axis=1))
        gains[ends] = _JOINING * 100 / (100 + ways.cost[ends] + lead + 30 * slant)
        return gains, dict(zip(ends, apart[point]))

    def _pick_ends(self, gains: Array) -> Array:
        """The best state in each square of the ground that is a spacing wide."""
        states = gains.reshape(-1, HEADINGS).argmax(axis=1) + HEADINGS * np.arange(len(self.lattice.xy))
        states = states[gains[states] >= _LEAST_GAIN]
        states = states[np.argsort(-gains[states], kind="stable")]
        squares = self.lattice.xy[states // HEADINGS] // max(self.spacing, 20)
        return states[np.unique(squares @ [1, 1j], return_index=True)[1]]

    def _collect_gates(self) -> _Gates:
        def describe(xy: Array, heading: Array, haul: Array, number: int) -> tuple[Array, ...]:
            return xy, heading, haul, np.full(len(xy), number), np.arange(len(xy))

        joined = np.isfinite(self.own.haul)
        lines = [
            describe(self.landing, 0 * self.landing, np.zeros(len(self.landing)), -1),
            describe(self.own.xy[joined], self.own.heading[joined], self.own.haul[joined], -1),
            *(describe(b.xy, compute_headings(b.xy, 3), b.hauls, number) for number, b in enumerate(self.branches)),
        ]
        gates = _Gates(*map(np.concatenate, zip(*lines)))
        return _Gates(*(each[(gates.branch < 0) | (gates.place >= _BETWEEN_TURNS)] for each in gates))

    def _find_leads(self, xy: Array, heading: Array, cost: Array, way: int) -> tuple[Array, Array, Array]:
        """The states, in order, that a short straight lead joins to these points; and each one's point and cost.

        The lead runs from the point if `way` is 1, and to it if -1. It is long enough to get clear of the trail.
        """
        lattice = self.lattice
        cosine = heading @ lattice.headings.T
        point, turn = np.nonzero(cosine >= SQUARE)
        length = 1.8 * lattice.cell / np.sqrt((1 - cosine[point, turn] ** 2).clip(0.16))
        lead = way * length[:, None] * lattice.headings[turn]
        possible = np.ones(len(point), bool)
        for share in (0.5, 1):
            cells = lattice.locate_cells(xy[point] + share * lead)
            possible &= (cells >= 0) & lattice.open[cells, turn]
        miss = np.hypot(*(lattice.xy[cells] - xy[point] - lead).T)
        cost = cost[point] + (1 + _IDLE) * length + 2 * miss + 4 * (1 - cosine[point, turn])
        order = np.flatnonzero(possible)[np.argsort(cost[possible], kind="stable")]
        states, first = np.unique((cells * HEADINGS + turn)[order], return_index=True)
        return states, point[order[first]], cost[order[first]]

    def _draw_way(self, gates: _Gates, gate: int, states: Array, target: int | None) -> Branch | None:
        """The way as a smooth branch. If no such can be driven, the state at fault is closed for later rounds."""
        corners = np.vstack([gates.xy[gate], self.lattice.xy[states // HEADINGS]])
        if target is not None:
            corners = np.vstack([corners, self.own.xy[target]])
        spaced = _space_points(corners, STEP)
        courses, level = np.array([_smooth_line(spaced, metres) for metres in _SMOOTHING]), np.zeros(len(spaced))
        for _ in range(len(_SMOOTHING) + 2):
            shares = (1 - np.abs(ndimage.gaussian_filter1d(level, 3) - np.arange(len(courses))[:, None])).clip(0)
            blend = np.vstack([spaced[0], (shares[..., None] * courses).sum(axis=0)[1:-1], spaced[-1]])
            line = np.array(LineString(blend).simplify(0.03).coords)
            _, points, heading = sample_line(line)
            passable = self.area.mask_passable(points, heading)
            part = self._number_parts(points)
            # It may not leave a stand only to come back to it.
            inside = np.flatnonzero(part >= 0)
            passable[inside[:-1][(np.diff(inside) > 1) & (np.diff(part[inside]) == 0)] + 1] = False
            passable[0] &= gates.heading[gate] @ compute_headings(points, 12)[0] >= SQUARE
            if passable.all():
                parent = self.branches[gates.branch[gate]] if gates.branch[gate] >= 0 else None
                return Branch(densify_line(line), gates.haul[gate], parent, gates.place[gate], searched=True)
            faults = points[~passable]
            level = (level + (cKDTree(faults).query(spaced)[0] < 12)).clip(0, len(courses) - 1)
        self.lattice.open.ravel()[states[cKDTree(self.lattice.xy[states // HEADINGS]).query(faults)[1]]] = False
        return None

    def _rate_branch(self, branch: Branch) -> tuple[list[Branch], float]:
        """The parallels that would leave the branch, and what they and it gain."""
        waiting = self.waiting.copy()
        waiting[self._find_trees_near(branch.xy)] = 0
        first = 0 if branch.haul == 0 else _BETWEEN_TURNS
        teeth, gain = [], self.spurs * (self.waiting - waiting).sum()
        for place, xy, worth in self.comb.find_teeth(branch.xy, self._rate_comb(waiting), first):
            teeth.append(Branch(xy, branch.hauls[place], branch, place))
            gain += worth * self._discount_haul(teeth[-1].hauls[len(xy) // 2], xy[len(xy) // 2])
        part = self._number_parts(branch.xy)
        paid = np.diff(branch.hauls) @ np.where(part[1:] >= 0, PRICE, _SECOND_ACCESS * self.entered[part[-1]])
        paid += _BENDING * np.hypot(*np.diff(compute_headings(branch.xy, 3), axis=0).T).sum()
        return teeth, gain - paid

    def _discount_haul(self, haul: Array, xy: Array) -> Array:
        """The share of their worth that trees keep, if they stand here and their timber has this haul."""
        detour = (haul + 2 * self.spacing) / (self.home.query(xy)[0] + 2 * self.spacing)
        return np.asarray(np.clip((_FAIR_DETOUR / detour) ** 2, 0.3, 1))

    def _rate_comb(self, waiting: Array) -> Array:
        return self.comb.share_worth(waiting) if self.spurs else np.full(len(self.comb.xy), STEP)

    def _add_branch(self, branch: Branch) -> None:
        self.branches.append(branch)
        self.entered[self._number_parts(branch.xy[-1:])] = True
        self._serve_trees(branch.xy)

    def _serve_trees(self, line: Array) -> None:
        self.waiting[self._find_trees_near(line)] = 0
        self.comb.close_beside(line)

    def _find_trees_near(self, line: Array) -> Array:
        return self.trees.sparse_distance_matrix(cKDTree(line), self.reach, output_type="ndarray")["i"]

    def _number_parts(self, xy: Array) -> Array:
        """The separate part of the ground that each point is in, or -1."""
        numbers = np.full(len(xy), -1)
        for number, part in enumerate(self.parts):
            near = np.flatnonzero(((xy >= part.bounds[:2]) & (xy <= part.bounds[2:])).all(axis=1))
            numbers[near[mask_covered_points(part, xy[near])]] = number
        return numbers

    def _price_moves(self, stand: Stand, cost: Array) -> Array:
        """The cost of the move into each state, as far as it does not depend on the other trails."""
        lattice, stays = self.lattice, np.isinf(cost)
        felling = lattice.spread_points(stand.xy[~stays], cost[~stays].clip(0), self.area.width)
        felling = (felling / max(felling.mean(), 1e-12)).clip(0, 4)
        parallel = self.comb.heading[cKDTree(self.comb.xy).query(lattice.xy)[1]]
        cosine = parallel @ lattice.headings.T
        slanting = (4 * np.abs(cosine) * np.sqrt((1 - cosine**2).clip(0))).clip(0, 1)
        outside = (self.part < 0)[:, None] | (self.part[lattice.behind] < 0)
        toll = (1 + np.where(outside, _OUTSIDE, _SLANTING * slanting + _FELLING * felling[:, None])) * lattice.lengths
        if stays.any():
            staying, room = cKDTree(stand.xy[stays]), (self.area.width + stand.diameter[stays].max() + lattice.cell) / 2
            for heading, move in enumerate(lattice.moves):
                gaps = [staying.query(lattice.xy - share * move, distance_upper_bound=room)[0] for share in (0, 0.5)]
                toll[:, heading] += _STAYING_TREE * (1 - np.minimum(*gaps) / room).clip(0)
        return toll


def _trace_landing(landing: BaseGeometry) -> list[Array]:
    """The points of each of the landing's parts: of a polygon, those of its edges."""
    parts = split_geometry(landing)
    lines = extract_lines(part.boundary if part.area else part for part in parts)
    points = [np.array(part.coords)[:1, :2] for part in parts if not part.length]
    return points + [densify_line(line[:, :2]) for line in lines]


def _space_points(line: Array, step: float) -> Array:
    along = measure_distances_along(line)
    return interpolate_points(line, along, np.linspace(0, along[-1], int(np.ceil(along[-1] / step)) + 1))


def _smooth_line(points: Array, metres: float) -> Array:
    """The evenly spaced points with their bends spread over about so many metres, and the ends where they were."""
    margin = int(4 * metres / STEP) + 1
    padded = np.pad(points, ((margin, margin), (0, 0)), "reflect", reflect_type="odd")
    return np.asarray(ndimage.gaussian_filter1d(padded, metres / STEP, axis=0)[margin:-margin])


def _explain_dead_end(landing: BaseGeometry, area: WorkArea) -> PlanningError:
    points, distance = np.vstack(_trace_landing(landing)), landing.distance(area.ground)
    if distance > _FARTHEST:
        message = tr(
            "No skid trail reaches the landing, which is {distance} m from the stands. "
            "Place it nearer, or draw the way to it as a trail of your own.",
            distance=round(distance),
        )
    elif area.closed is not None and mask_covered_points(area.closed, points).all():
        message = tr("No skid trail reaches the landing, which is inside a keep-zone or at its edge. Move the landing.")
    elif area.terrain is not None and _lacks_terrain(landing, area):
        message = tr(
            "No skid trail reaches the landing, because the terrain does not cover the way to it. "
            "Move the landing, or choose a terrain that covers it."
        )
    elif area.terrain is not None:
        message = tr(
            "No skid trail reaches the landing, because the ground around it is too steep or closed by keep-zones. "
            "Move the landing, or allow steeper slopes if the machine can take them."
        )
    else:
        message = tr(
            "No skid trail reaches the landing, because keep-zones close the way or the stand is too small for one. "
            "Move the landing, or draw the way as a trail of your own."
        )
    return PlanningError(message, "LANDING")


def _lacks_terrain(landing: BaseGeometry, area: WorkArea) -> bool:
    """Whether the slope is unknown anywhere on the straight way from the landing to the stands."""
    way = densify_line(np.array([point.coords[0][:2] for point in nearest_points(landing, area.ground)]))
    return area.terrain is not None and np.isnan(area.terrain.measure_slopes(way, np.eye(2)[0], area.width)).any()
