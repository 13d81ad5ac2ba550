"""Which trees stand beside a line, and which of them are in a machine's way."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ..basics.arrays import Array
from ..basics.monitor import Monitor
from ..geometry.lines import measure_distances_along
from ..geometry.neighbours import EPSILON
from ..model.stand import Stand

_PIECE = 5.0  # metres
_MOST_PIECES = 1_000_000  # over those that the lines' own points make
_AT_ONCE = 20_000  # pieces


@dataclass(frozen=True, eq=False)
class Passes:
    """Each time that a line goes by a point, at its nearest."""

    point: Array
    line: Array
    along: Array  # metres from the line's start
    left: Array  # metres to the left of the line; negative to the right
    beyond: Array  # metres past the line's end


def in_the_way(stand: Stand, lines: Sequence[Array], width: float) -> Array:
    """Returns a mask of the trees whose bark is within half the width of a line."""
    found, room = np.zeros(len(stand), bool), (width + stand.diameter) / 2
    if len(stand) and len(lines):
        pieces = _Pieces(lines)
        for tree, piece in pieces.near(stand.xy, room.max(), Monitor()):
            _, left, beyond = pieces.measure(stand.xy[tree], piece)
            found[tree[np.hypot(left, beyond) <= room[tree]]] = True
    return found


def mask_beyond_reach(stand: Stand, lines: Sequence[Array], reach: float) -> Array:
    """A mask of the stems whose centre is farther than `reach` metres from every centre line."""
    beyond = np.ones(len(stand), bool)
    if len(stand) and len(lines):
        beyond[find_passes(stand.xy, lines, np.full(len(stand), reach + EPSILON), Monitor()).point] = False
    return beyond


def find_passes(xy: Array, lines: Sequence[Array], reach: Array, monitor: Monitor) -> Passes:
    """Finds where the lines come within each point's `reach`. A line that doubles back may do so twice."""
    pieces = _Pieces(lines)
    point, piece = np.hstack(list(pieces.near(xy, reach.max(initial=0), monitor)))
    order = np.lexsort((piece, point))
    point, piece = point[order], piece[order]
    along, left, beyond = pieces.measure(xy[point], piece)
    line, distance = pieces.line[piece], np.hypot(left, beyond)
    first = np.ones(len(point), bool)
    first[1:] = (np.diff(point) != 0) | (np.diff(piece) != 1) | (np.diff(line) != 0)
    nearest = np.lexsort((distance, np.cumsum(first)))[first]
    nearest = nearest[distance[nearest] <= reach[point[nearest]]]
    return Passes(*(values[nearest] for values in (point, line, along, left, beyond)))


class _Pieces:
    """The lines in short straight pieces, so that what is near a piece is near its middle."""

    def __init__(self, lines: Sequence[Array]) -> None:
        lines = [np.asarray(line, float).reshape(-1, 2) for line in lines]
        start, end = np.vstack([line[:-1] for line in lines]), np.vstack([line[1:] for line in lines])
        line = np.repeat(np.arange(len(lines)), [len(line[1:]) for line in lines])
        along = np.concatenate([measure_distances_along(line)[:-1] for line in lines])
        length = np.hypot(*(end - start).T)
        self.longest = max(_PIECE, length.sum() / _MOST_PIECES)
        count = np.ceil(length / self.longest).astype(int).clip(1)
        segment = np.repeat(np.arange(len(count)), count)
        self.length = (length / count)[segment]
        before = (np.arange(len(segment)) - (np.cumsum(count) - count)[segment]) * self.length
        self.heading = ((end - start) / np.where(length > 0, length, 1)[:, None])[segment]
        self.heading[self.length == 0] = 1, 0
        self.start = start[segment] + before[:, None] * self.heading
        self.line, self.along = line[segment], along[segment] + before

    def near(self, xy: Array, reach: float, monitor: Monitor) -> Iterator[Array]:
        """Yields batches of points over pieces, among which is every pair within `reach`."""
        points = cKDTree(xy, balanced_tree=False)
        middles = self.start + self.length[:, None] / 2 * self.heading
        for first in range(0, len(middles), _AT_ONCE):
            monitor.check()
            batch = cKDTree(middles[first : first + _AT_ONCE])
            pairs = points.sparse_distance_matrix(batch, reach + self.longest / 2 + 1e-6, output_type="ndarray")
            yield np.array([pairs["i"], pairs["j"] + first])

    def measure(self, xy: Array, piece: Array) -> tuple[Array, Array, Array]:
        """How far along its line each point is, how far to the left of its piece, and how far past that one's end."""
        (x, y), (east, north) = (xy - self.start[piece]).T, self.heading[piece].T
        ahead = x * east + y * north
        within = ahead.clip(0, self.length[piece])
        return self.along[piece] + within, y * east - x * north, np.abs(ahead - within)
