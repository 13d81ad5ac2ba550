"""A trail network as a tree of branches that grow out from the landing."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import cKDTree
from shapely.geometry import LineString, Point
from shapely.geometry.base import BaseGeometry

from ...basics.arrays import Array
from ...geometry.lines import measure_distances_along
from ..network import ACCESS, MAIN, STRIP, extract_lines
from ..work_area import WorkArea, sample_line
from .comb import PRICE, STEP, compute_headings, densify_line

_AT_LANDING = 3.0  # metres within which one of the user's lines reaches the landing
_ARMS = 12, 9, 6  # points to each side of a corner that a curve may replace
_MAIN_FROM = 3  # branches that a main trail carries
_PAST_JUNCTION = 0.9  # the cosine of the sharpest bend at which two branches end to end are one line


@dataclass(eq=False)
class Branch:
    """Points from the landing's side outwards. It leaves its `parent`, if it has one, just after the point `place`."""

    xy: Array
    haul: float  # metres from its start to the landing
    parent: Branch | None = None
    place: int = 0
    searched: bool = False  # or else it is a parallel

    @cached_property
    def hauls(self) -> Array:
        return self.haul + measure_distances_along(self.xy)


class OwnLines:
    """The points of the user's lines, with the haul from each, which is infinite until the line is joined."""

    def __init__(self, lines: Sequence[Array], landing: cKDTree) -> None:
        dense = [densify_line(line) for line in lines]
        self.xy = np.vstack([np.empty((0, 2)), *dense])
        self._along = np.vstack([np.empty((0, 2)), *map(compute_headings, dense)])
        self.haul, self.heading = np.full(len(self.xy), np.inf), self._along.copy()
        if dense:
            points = cKDTree(self.xy)
            self._links = csr_matrix(points.sparse_distance_matrix(points, 1.2 * STEP, output_type="coo_matrix"))
            self._links.data += 1e-9
            gaps = landing.query(self.xy)[0]
            self._spread_haul(np.flatnonzero(gaps <= _AT_LANDING), 0.0)

    def join_at(self, point: int, haul: float) -> None:
        self._spread_haul(np.array([point]), haul)

    def _spread_haul(self, starts: Array, haul: float) -> None:
        if len(starts):
            metres, before, _ = dijkstra(self._links, indices=starts, min_only=True, return_predecessors=True)
            new = np.flatnonzero(metres + haul < self.haul)
            self.haul[new] = metres[new] + haul
            outward = ((self.xy[new] - self.xy[np.where(before[new] < 0, new, before[new])]) * self._along[new]).sum(1)
            self.heading[new] = self._along[new] * np.where(outward < 0, -1, 1)[:, None]


def prune_branches(branches: list[Branch], trees: Array, worth: Array, reach: float, joins: set[Branch]) -> None:
    """Cuts back each branch's end to its last junction, or as far as the trees that it alone serves do not pay for it.

    The branches in `joins` lead to one of the user's lines, and stay whole.
    """
    points = cKDTree(trees)
    served = [points.sparse_distance_matrix(cKDTree(each.xy), reach, output_type="ndarray") for each in branches]
    servers = np.bincount(
        np.concatenate([np.empty(0, int), *(np.unique(near["i"]) for near in served)]), None, len(trees)
    )
    junctions: dict[Branch | None, tuple[int, Array]] = {}
    for branch, near in zip(branches[::-1], served[::-1]):
        if branch not in joins:
            near = near[np.argsort(near["v"], kind="stable")]
            tree, nearest = np.unique(near["i"], return_index=True)
            place, root = junctions.get(branch, (0, branch.xy[0]))
            kept = near["i"][near["j"] <= place] if branch in junctions else []
            alone = worth[tree] * (servers[tree] == 1) * ~np.isin(tree, kept)
            gains = np.bincount(near["j"][nearest], alone, len(branch.xy)).cumsum() - PRICE * branch.hauls
            last = place + int(gains[place:].argmax())
            branch.xy = branch.xy[: last + 1] if last > place + 2 else np.vstack([branch.xy[: place + 1], root])
            if last <= 2 and branch not in junctions:
                branches.remove(branch)
                servers[tree] -= 1
                continue
            servers[np.setdiff1d(tree, near["i"][near["j"] <= last])] -= 1
        if branch.place >= junctions.get(branch.parent, (0,))[0]:
            junctions[branch.parent] = branch.place, branch.xy[0]


def round_elbows(branches: list[Branch], area: WorkArea) -> None:
    """Puts a curve in place of the corner where one branch alone carries on from another's end, if it can be driven."""
    roots = cKDTree(np.reshape([branch.xy[0] for branch in branches], (-1, 2)))
    for branch in branches:
        parent = branch.parent
        if parent is None or (parent.xy[-1] != branch.xy[0]).any():
            continue
        for arm in _ARMS:
            if min(len(parent.xy), len(branch.xy)) <= arm + 1:
                continue
            if len(roots.query_ball_point(branch.xy[0], (arm + 1) * STEP)) > 1:
                continue
            share = np.linspace(0, 1, arm)[:, None]
            curve = (1 - share) ** 2 * parent.xy[-1 - arm] + 2 * share * (1 - share) * branch.xy[0]
            curve += share**2 * branch.xy[arm]
            course = np.vstack([parent.xy[-2 * arm : -1 - arm], curve, branch.xy[arm + 1 : 2 * arm]])
            if area.mask_drivable(*sample_line(course)[1:]).all():
                parent.xy, branch.xy = parent.xy[:-arm], np.vstack([curve, branch.xy[arm + 1 :]])
                break


def draw_branches(branches: list[Branch], ground: BaseGeometry) -> tuple[list[Array], list[str]]:
    """The lines and their kinds. A branch that carries on from another's end is one line with it."""
    carried = dict.fromkeys(branches, 0)
    for branch in branches[::-1]:
        if branch.parent is not None:
            carried[branch.parent] += 1 + carried[branch]
    courses: list[tuple[list[Array], str]] = []
    mains: set[Branch | None] = {None}  # a main trail leaves the landing, or another main trail
    ends: dict[Branch | None, int] = {}
    for branch in branches:
        if branch.parent in mains and branch.searched and carried[branch] >= _MAIN_FROM:
            mains.add(branch)
        kind = MAIN if branch in mains else STRIP
        course = ends.get(branch.parent)
        if course is not None and courses[course][1] == kind and _continues(courses[course][0][-1], branch.xy):
            courses[course][0].append(branch.xy[1:])
            ends[branch] = ends.pop(branch.parent)
        else:
            ends[branch] = len(courses)
            courses.append(([branch.xy], kind))
    lines: list[Array] = []
    kinds: list[str] = []
    inside = ground.buffer(1e-6)
    for parts, kind in courses:
        line = LineString(np.vstack(parts)).simplify(1e-7)
        pieces = [(line, kind)]
        if not inside.covers(line):
            pieces = [(line.difference(ground), ACCESS), (line.intersection(ground), kind)]
        for shape, name in pieces:
            found = extract_lines([shape])
            lines, kinds = lines + found, kinds + [name] * len(found)
    return lines, kinds


def _continues(line: Array, other: Array) -> bool:
    bend = compute_headings(line, 3)[-1] @ compute_headings(other, 3)[0]
    return bool(Point(line[-1]).distance(Point(other[0])) < 1e-6 and bend >= _PAST_JUNCTION)
