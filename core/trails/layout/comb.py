"""The straight parallels that may leave a trail as the teeth of a comb, and what each would be worth."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.spatial import cKDTree

from ...basics.arrays import Array
from ...geometry.lines import interpolate_points, measure_distances_along
from ..terrain import MACHINE_LENGTH
from .lattice import HEADINGS, Lattice

STEP = 1.0  # metres between a line's points, at most
SQUARE = -0.1  # the cosine of the sharpest turn off a trail: a right angle, as nearly as a bending trail allows
PRICE = 0.2  # of a metre of trail. Worth is counted in metres of a trail that has its full share of the trees.
_MACHINE = round(MACHINE_LENGTH / STEP)  # points
_WALL = 1e5  # dearer than any tooth is worth


def densify_line(line: Array, step: float = STEP) -> Array:
    """The line with its own corners, and with more points so that none is over `step` from the next."""
    along = measure_distances_along(line)
    numbers = np.append(0, np.ceil(np.diff(along) / step - 1e-9).cumsum())
    return interpolate_points(line, numbers, np.arange(numbers[-1] + 1))


def compute_headings(points: Array, span: int = 1) -> Array:
    """The unit vector at each point, from `span` points behind it to as many ahead."""
    index = np.arange(len(points))
    chords = points[np.minimum(index + span, index[-1])] - points[np.maximum(index - span, 0)]
    return chords / np.hypot(*chords.T).clip(1e-12)[:, None]


class Comb:
    """The points of all the parallels, one line after another. Those that are `free` have no trail near them yet."""

    def __init__(self, strips: Sequence[Array], trees: Array, reach: float, clear: float) -> None:
        lines = [densify_line(strip) for strip in strips]
        # Each line is followed by a far point that is never free, so that no tooth runs on into the next line.
        far = trees.max(axis=0, keepdims=True) + 1e6
        self.xy = np.vstack([far, *(part for line in lines for part in (line, far))])
        self.free = (self.xy != far).any(axis=1)
        self.heading = np.zeros_like(self.xy)
        if lines:
            self.heading[self.free] = np.vstack([compute_headings(line) for line in lines])
        self._points, self._clear = cKDTree(self.xy), clear
        self._abreast = self._points.query(trees, distance_upper_bound=reach)[1]

    def close_beside(self, line: Array) -> None:
        self.free[self._points.sparse_distance_matrix(cKDTree(line), self._clear, output_type="ndarray")["i"]] = False

    def share_worth(self, worth: Array) -> Array:
        """The worth of each point, given that of each tree."""
        return np.bincount(self._abreast, worth, len(self.xy) + 1)[:-1]

    def rate_moves(self, crossed: Array, lattice: Lattice, worth: Array) -> Iterator[tuple[Array, Array, Array]]:
        """Yields for each side the states whose move a tooth could leave, its gain, and about where its middle is."""
        states = np.flatnonzero(self.free[crossed] & lattice.open)
        points, net = crossed.ravel()[states], np.where(self.free, worth - PRICE * STEP, -_WALL)
        cosine = (self.heading[points] * lattice.headings[states % HEADINGS]).sum(axis=1)
        for way in (1, -1):
            total = net[::way].cumsum()
            best = (np.maximum.accumulate(total[::-1])[::-1] - total)[::way]
            # Its first metres serve only the trees of the trail that it leaves.
            gains = (best[points] - self._clear).clip(0) * (way * cosine >= SQUARE)
            yield states, gains, self.xy[points] + way * gains[:, None] / 2 * self.heading[points]

    def find_crossed_points(self, lattice: Lattice) -> Array:
        """For each state, the point at which its move crosses a parallel, or else 0."""
        crossed, nearest = np.zeros(lattice.open.shape, np.int32), self._points.query(lattice.xy)[1]
        for heading, move in enumerate(lattice.moves):
            crossed[:, heading] = self._cross(lattice.xy - move, lattice.xy, nearest)[0]
        return crossed

    def find_teeth(
        self, line: Array, worth: Array, first: int, any_way: bool = False
    ) -> Iterator[tuple[int, Array, float]]:
        """Yields the place on the line, the points and the gain of each tooth that may leave it from `first` on."""
        points, shares = self._cross(line[:-1], line[1:], self._points.query(line[1:])[1])
        free, beside = self.free.copy(), cKDTree(line)
        for place in first + np.flatnonzero(free[points[first:]]):
            step, point = line[place + 1] - line[place], points[place]
            behind = line[place + 1] - line[max(place - _MACHINE, 0)]
            root, cosine = line[place] + shares[place] * step, self.heading[point] @ behind / np.hypot(*behind)
            for way in (1, -1):
                if way * cosine < SQUARE and not any_way:
                    continue
                run = point + way * np.arange(1, free[point + way :: way].argmin() + 1)
                apart = beside.query(self.xy[run])[0]
                returns = (np.diff(apart, prepend=0) < 0) & (apart < self._clear) & (np.abs(run - point) > self._clear)
                run = run[~np.logical_or.accumulate(returns)]
                gains = (worth[run] - PRICE * STEP).cumsum()
                if gains.max(initial=0) > 0:
                    run = run[: gains.argmax() + 1]
                    free[run] = False
                    yield place, np.vstack([root, self.xy[run]]), gains.max()

    def _cross(self, start: Array, end: Array, near: Array) -> tuple[Array, Array]:
        """Where each step crosses the parallel of the point `near` it: the point, or 0, and the share of the step."""
        along = self.heading[near]
        # The nudge makes a step that ends on a parallel cross it once, whatever the rounding.
        before, after = (((xy - self.xy[near]) * along[:, ::-1]) @ [1, -1] + 1e-7 for xy in (start, end))
        crosses = before * after < 0
        share = np.divide(before, before - after, out=np.zeros(len(near)), where=crosses)
        gap, point = self._points.query((start + share[:, None] * (end - start))[crosses])
        points = np.zeros(len(near), int)
        points[crosses] = np.where(gap <= 0.51 * STEP, point, 0)
        return points, share
