"""Sparse neighbour data from k-d trees, with a guard on its size."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.spatial import cKDTree

from ...i18n import tr
from ..basics.arrays import Array, Sparse
from ..basics.errors import PlanningError
from ..basics.monitor import Monitor

EPSILON = 1e-6  # metres: trees exactly the spacing apart are not too close
MAX_CLOSE_PAIRS = 10_000_000
_SAMPLE = 1000
_CHUNK_ENTRIES = 1_000_000


def sample_of(xy: Array) -> Array:
    """Returns every k-th point: one to two thousand of them, or all if there are fewer."""
    return xy[:: max(1, len(xy) // _SAMPLE)]


def mean_neighbours(tree: cKDTree, radius: float) -> float:
    """An estimate of how many others lie within `radius` of a point of the tree."""
    if tree.n == 0:
        return 0.0
    sample = sample_of(tree.data)
    return float(cKDTree(sample).count_neighbors(tree, radius) / len(sample) - 1)


def spatial_index(xy: Array) -> cKDTree:
    # Midpoint splits build fast even where thousands of stems share a coordinate.
    return cKDTree(xy, balanced_tree=False)


def neighbour_chunks(
    xy: Array, tree: cKDTree, radius: float, monitor: Monitor
) -> Iterator[tuple[slice, Array, Array, Array]]:
    """Pairs within `radius`, a bounded number at a time: (rows of xy, row in the chunk, point of tree, distance)."""
    rows = max(1, int(_CHUNK_ENTRIES / (mean_neighbours(tree, radius) + 2)))
    for start in range(0, len(xy), rows):
        monitor.check()
        chunk = slice(start, min(start + rows, len(xy)))
        found = spatial_index(xy[chunk]).sparse_distance_matrix(tree, radius, output_type="ndarray")
        yield chunk, found["i"], found["j"], found["v"]


def too_many_pairs(tree: cKDTree, spacing: float) -> bool:
    return bool(mean_neighbours(tree, spacing) * tree.n / 2 > MAX_CLOSE_PAIRS)


def refuse_too_many_pairs(tree: cKDTree, spacing: float) -> None:
    if too_many_pairs(tree, EPSILON):
        raise PlanningError(
            tr("Thousands of stems stand on one spot. Check the coordinates, or filter those rows out.")
        )
    if too_many_pairs(tree, spacing):
        raise PlanningError(
            tr(
                "More than {limit} million pairs of trees are closer than {spacing} m, which is too many to plan. "
                "Choose a smaller spacing, or split the area into stands.",
                limit=MAX_CLOSE_PAIRS // 1_000_000,
                spacing=float(spacing),
            )
        )


def shortfall_matrix(xy: Array, spacing: float, monitor: Monitor) -> Sparse:
    """Returns a symmetric sparse matrix of δ − d, in metres, for each two points at a distance d under δ."""
    if spacing <= EPSILON or len(xy) == 0:
        return sparse.csr_matrix((len(xy), len(xy)), dtype=np.float32)
    tree = spatial_index(xy)
    refuse_too_many_pairs(tree, spacing)
    blocks = []
    for rows, i, j, distance in neighbour_chunks(xy, tree, spacing - EPSILON, monitor):
        other = i + rows.start != j
        shortfall = (spacing - distance[other]).astype(np.float32)
        blocks.append(sparse.csr_matrix((shortfall, (i[other], j[other])), (rows.stop - rows.start, len(xy))))
    return stack_rows(blocks)


def shortfall_to(xy: Array, others: Array, spacing: Array, monitor: Monitor) -> Array:
    """For each point, the sum of δ − d over the `others` that are too close; each of those has its own δ."""
    total = np.zeros(len(xy))
    if len(others) and spacing.max() > EPSILON:
        for rows, i, j, distance in neighbour_chunks(xy, spatial_index(others), spacing.max(), monitor):
            shortfall = spacing[j] - distance
            total[rows] = np.bincount(i, shortfall * (shortfall >= EPSILON), rows.stop - rows.start)
    return total


def nearest_distances(xy: Array) -> Array:
    """Returns the distance from each point to its nearest neighbour; empty with fewer than two points."""
    if len(xy) < 2:
        return np.empty(0)
    distances: Array = spatial_index(xy).query(xy, 2)[0][:, 1]
    return distances


def pattern(matrix: Sparse) -> Sparse:
    """The same links, each with the value 1."""
    return sparse.csr_matrix((np.ones(matrix.nnz, np.float32), matrix.indices, matrix.indptr), matrix.shape)


def row_of_entries(matrix: Sparse) -> Array:
    """Returns the row of each stored entry of a CSR matrix."""
    return np.repeat(np.arange(matrix.shape[0], dtype=np.int32), np.diff(matrix.indptr))


def first_among_linked(links: Sparse) -> Array:
    """True for each row that no earlier row is linked to. The rows marked are mutually unlinked."""
    rows = row_of_entries(links)
    first = np.ones(links.shape[0], bool)
    first[rows[links.indices < rows]] = False
    return first


def stack_rows(blocks: list[Sparse]) -> Sparse:
    """Like `sparse.vstack`, but it empties the list as it goes, so the matrix is never in memory twice."""
    shape = (sum(block.shape[0] for block in blocks), blocks[0].shape[1])
    indptr = np.append(0, np.cumsum(np.concatenate([np.diff(block.indptr) for block in blocks]))).astype(np.int32)
    data, indices = np.empty(indptr[-1], np.float32), np.empty(indptr[-1], np.int32)
    stop = len(data)
    while blocks:
        block = blocks.pop()
        data[stop - block.nnz : stop], indices[stop - block.nnz : stop] = block.data, block.indices
        stop -= block.nnz
    return sparse.csr_matrix((data, indices, indptr), shape)
