"""Sparse neighbour data from k-d trees, with a guard on its size."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree

from ...i18n import tr
from ..basics.array_cache import ROWS, cache_by_content
from ..basics.arrays import Array, Sparse
from ..basics.errors import PlanningError
from ..basics.monitor import Monitor
from ..basics.threads import map_in_threads, split_rows

EPSILON = 1e-6  # metres: trees exactly the spacing apart are not too close
MAX_CLOSE_PAIRS = 10_000_000
_SAMPLE = 1000
_CHUNK_ENTRIES = 1_000_000
_QUERY_ENTRIES = 200_000  # neighbours looked up between two checks for cancellation
_THREADED_FROM = 4000  # points
_LISTED = 7  # nearest points cached for each point, itself included


def sample_points(xy: Array) -> Array:
    """Returns every k-th point: one to two thousand of them, or all if there are fewer."""
    return xy[:: max(1, len(xy) // _SAMPLE)]


@cache_by_content
def estimate_neighbour_count(tree: cKDTree, radius: float) -> float:
    """An estimate of how many others lie within `radius` of a point of the tree."""
    if tree.n == 0:
        return 0.0
    sample = sample_points(tree.data)
    return float(cKDTree(sample).count_neighbors(tree, radius) / len(sample) - 1)


def build_spatial_index(xy: Array) -> cKDTree:
    # Midpoint splits build fast even where thousands of stems share a coordinate.
    return cKDTree(xy, balanced_tree=False, compact_nodes=False)


@cache_by_content
def find_nearest_points(tree: cKDTree, xy: Array, count: int, monitor: Monitor) -> tuple[Array, Array]:
    """The distances to each position's `count` nearest points of the tree, in single precision, and those points."""
    distance, point = np.empty((len(xy), count), np.float32), np.empty((len(xy), count), np.int32)

    def look_up(rows: slice) -> None:
        distance[rows], point[rows] = tree.query(xy[rows], range(1, count + 1))

    most = min(_QUERY_ENTRIES // count, max(len(xy) - 1, _THREADED_FROM))
    map_in_threads(look_up, split_rows(len(xy), most), monitor)
    return distance, point


def find_neighbours_in_chunks(
    xy: Array, tree: cKDTree, radius: float, monitor: Monitor
) -> Iterator[tuple[slice, Array, Array, Array]]:
    """Pairs within `radius`, a bounded number at a time: (rows of xy, row in the chunk, point of tree, distance)."""
    few = len(xy) * tree.n <= _CHUNK_ENTRIES
    rows = max(1, len(xy) if few else int(_CHUNK_ENTRIES / (estimate_neighbour_count(tree, radius) + 2)))
    for start in range(0, len(xy), rows):
        monitor.check()
        chunk = slice(start, min(start + rows, len(xy)))
        found = build_spatial_index(xy[chunk]).sparse_distance_matrix(tree, radius, output_type="ndarray")
        yield chunk, found["i"], found["j"], found["v"]


def has_too_many_pairs(tree: cKDTree, spacing: float) -> bool:
    return bool(
        tree.n**2 / 2 > MAX_CLOSE_PAIRS and estimate_neighbour_count(tree, spacing) * tree.n / 2 > MAX_CLOSE_PAIRS
    )


def refuse_too_many_pairs(tree: cKDTree, spacing: float) -> None:
    if not has_too_many_pairs(tree, max(spacing, EPSILON)):
        return
    if has_too_many_pairs(tree, EPSILON):
        raise PlanningError(
            tr("Thousands of stems stand on one spot. Check the coordinates, or filter those rows out.")
        )
    raise PlanningError(
        tr(
            "More than {limit} million pairs of trees are closer than {spacing} m, which is too many to plan. "
            "Choose a smaller spacing, or split the cutting area into stands.",
            limit=MAX_CLOSE_PAIRS // 1_000_000,
            spacing=float(spacing),
        )
    )


@cache_by_content
def build_shortfall_matrix(xy: Array, spacing: float, monitor: Monitor) -> Sparse:
    """Returns a symmetric sparse matrix of δ − d, in metres, for each two points at a distance d under δ."""
    if spacing <= EPSILON or len(xy) == 0:
        return sparse.csr_matrix((len(xy), len(xy)), dtype=np.float32)
    tree = build_spatial_index(xy)
    refuse_too_many_pairs(tree, spacing)
    monitor.check()
    first, second = tree.query_pairs(spacing - EPSILON, output_type="ndarray").T.astype(np.int32, order="C")
    monitor.check()
    x, y = xy.T
    shortfall = (spacing - np.hypot(x[first] - x[second], y[first] - y[second])).astype(np.float32)
    upper = sparse.coo_matrix((shortfall, (first, second)), (len(xy), len(xy))).tocsr()
    monitor.check()
    return upper + upper.T


def sum_shortfall_to(xy: Array, others: Array, spacing: Array, monitor: Monitor) -> Array:
    """For each point, the sum of δ − d over the `others` that are too close; each of those has its own δ."""
    total = np.zeros(len(xy))
    if len(others) and spacing.max() > EPSILON:
        for rows, i, j, distance in find_neighbours_in_chunks(xy, build_spatial_index(others), spacing.max(), monitor):
            shortfall = spacing[j] - distance
            total[rows] = np.bincount(i, shortfall * (shortfall >= EPSILON), rows.stop - rows.start)
    return total


@cache_by_content
def measure_nearest_distances(xy: Array) -> Array:
    """Returns the distance from each point to its nearest neighbour; empty with fewer than two points."""
    if len(xy) < 2:
        return np.empty(0)
    tree, distances = build_spatial_index(xy), np.empty(len(xy))

    def look_up(rows: slice) -> None:
        points = tree.indices[rows]  # in the tree's own order, which is far quicker
        distances[points] = tree.query(xy[points], [2])[0][:, 0]

    map_in_threads(look_up, split_rows(len(xy), 4 * _THREADED_FROM), Monitor())
    return distances


def measure_nearest_among(xy: Array, chosen: Array) -> Array:
    """As `nearest_distances` for the points in a mask. A cache makes it quick for one mask after another."""
    points = np.flatnonzero(chosen)
    if len(xy) not in ROWS or len(points) in (0, 1, len(xy)):
        return measure_nearest_distances(xy[points])
    around = _list_nearest_points(xy)[points]
    others = chosen.take(around) & (around != points[:, None])
    first = np.arange(len(points)), others.argmax(axis=1)
    own = xy.take(points, axis=0)
    distances = np.hypot(*(xy.take(around[first], axis=0) - own).T)
    lone = ~others[first]
    if lone.any():
        distances[lone] = build_spatial_index(own).query(own[lone], [2])[0][:, 0]
    return distances


@cache_by_content
def _list_nearest_points(xy: Array) -> Array:
    tree, around = build_spatial_index(xy), np.empty((len(xy), _LISTED), np.int32)
    in_order = tree.indices  # which is far quicker
    around[in_order] = tree.query(xy[in_order], _LISTED)[1]
    return around


def make_sparsity_pattern(matrix: Sparse) -> Sparse:
    """Returns the sparsity pattern: the same entries, each with the value 1."""
    return sparse.csr_matrix((np.ones(matrix.nnz, np.float32), matrix.indices, matrix.indptr), matrix.shape)


def find_entry_rows(matrix: Sparse) -> Array:
    """Returns the row of each stored entry of a CSR matrix."""
    return np.repeat(np.arange(matrix.shape[0], dtype=np.int32), np.diff(matrix.indptr))


def get_linked(links: Sparse, row: int) -> Array:
    """Returns the columns of one row's entries, far quicker than indexing the matrix."""
    return links.indices[links.indptr[row] : links.indptr[row + 1]]


def label_components(count: int, first: Array, second: Array) -> Array:
    """Labels `count` nodes by their connected component, given the two ends of each link."""
    links = sparse.csr_matrix((np.ones(len(first)), (first, second)), (count, count))
    return connected_components(links, directed=False)[1]


def find_links_among(links: Sparse, chosen: Array) -> tuple[Array, Array]:
    """The links among the rows `chosen`, as places in that list: the earlier ends, and the later."""
    place = np.full(links.shape[0], len(chosen), np.int32)
    place[chosen] = np.arange(len(chosen))
    rows = links[chosen]
    earlier, later = place.take(rows.indices), find_entry_rows(rows)
    once = earlier < later
    return earlier[once], later[once]


def drop_later_linked(links: Sparse, chosen: Array) -> Array:
    """Those of the rows `chosen` that no earlier one is linked to. They are mutually unlinked."""
    return np.delete(chosen, find_links_among(links, chosen)[1])


def view_rows(matrix: Sparse, run: slice) -> Sparse:
    """Returns a view of some rows of a CSR matrix; slicing, and the constructor too, would copy them."""
    first, last = matrix.indptr[run.start], matrix.indptr[run.stop]
    view = sparse.csr_matrix((run.stop - run.start, matrix.shape[1]), dtype=matrix.dtype)
    view.data, view.indices = matrix.data[first:last], matrix.indices[first:last]
    view.indptr = matrix.indptr[run.start : run.stop + 1] - first
    return view
