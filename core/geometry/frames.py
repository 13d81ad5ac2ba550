"""Tells plots that each have a frame of their own from the quadrats of one stand."""

from __future__ import annotations

import numpy as np
from shapely.geometry import Point

from ..basics.arrays import Array
from .neighbours import build_spatial_index, label_components
from .outline import build_convex_hull

_INSIDE = 1.7  # standard deviations from its centre to the edge of an evenly filled square
_SAMPLE = 20_000
_FAR = 250.0  # metres of open ground between two forests, and the same in distances between neighbours:
_FAR_IN_SPACINGS = 40
_SAME_TREE = 0.5  # metres: a row of the same plot this near is another stem or census, and no neighbour
_MINGLED = 0.3  # of a plot's trees with a stranger nearest: about half where plots overlie, far fewer along a border


def _measure_spreads(xy: Array, group: Array) -> tuple[Array, Array, Array]:
    """The count, the centre and the covariance of each group of points."""
    group = np.unique(group, return_inverse=True)[1]
    count = np.bincount(group)
    centre = np.column_stack([np.bincount(group, axis) for axis in xy.T]) / count[:, None]
    off = xy - centre[group]
    products = [np.bincount(group, off[:, i] * off[:, j]) for i in (0, 1) for j in (0, 1)]
    return count, centre, (np.array(products) / np.maximum(count - 1, 1)).T.reshape(-1, 2, 2)


def measure_overlaid_share(xy: Array, group: Array) -> float:
    """The share of the points whose group lies over another: one has its centre in the other, and their trees mingle.

    The centre alone would not do, as a stand may lie round another.
    """
    count, centre, spread = _measure_spreads(xy, group)
    if len(count) < 2:
        return 0.0
    near = build_spatial_index(centre).query(centre, min(len(count), 6))[1]
    off = centre[near] - centre[:, None]
    reach = np.einsum("gki,gij,gkj->gk", off, np.linalg.inv(spread + 1e-9 * np.eye(2)), off)
    other = (near != np.arange(len(count))[:, None]) & (count[:, None] > 3)
    inside, labels = other & (reach < _INSIDE**2), np.unique(group)
    for host, place in np.argwhere(other & ~inside & (reach < 2 * _INSIDE**2)):  # perhaps in a corner
        inside[host, place] = build_convex_hull(xy[group == labels[host]]).contains(Point(centre[near[host, place]]))
    if inside.any():
        mingled = _measure_mingling(xy, group) >= _MINGLED
        inside &= mingled[:, None] | mingled[near]
    overlaid = inside.any(axis=1)
    overlaid[near[inside]] = True
    return float(count[overlaid].sum() / count.sum())


def _measure_mingling(xy: Array, group: Array) -> Array:
    """For each group, the share of its points whose nearest neighbour is of another group."""
    group = np.unique(group, return_inverse=True)[1].ravel()
    distance, near = build_spatial_index(xy).query(xy, min(len(xy), 8))
    stranger = group[near] != group[:, None]
    nearest = (stranger | (distance > _SAME_TREE)).argmax(axis=1)
    beside_other = stranger[np.arange(len(xy)), nearest]
    return np.bincount(group, beside_other) / np.bincount(group)


def are_groups_apart(xy: Array, group: Array) -> bool:
    """Tells whether open ground lies between nearly all the groups."""
    rows = np.arange(0, len(xy), max(1, len(xy) // _SAMPLE))
    distance, near = build_spatial_index(xy).query(xy[rows], min(len(xy), 9))
    usual = np.median(distance[:, min(3, len(xy) - 1)])
    touching = ((group[near] != group[rows, None]) & (distance < 2.5 * usual)).any(axis=1)
    return bool(len(np.unique(group[rows[touching]])) <= 0.2 * len(np.unique(group)))


def label_far_groups(xy: Array, fewest: int) -> Array:
    """A code for each point, which differs between groups that lie far apart. Under `fewest` join the nearest."""
    one = np.zeros(len(xy), int)
    if len(xy) < 2 * fewest or np.hypot(*np.ptp(xy, axis=0)) < _FAR:
        return one
    spots = np.unique(xy[:: 1 + len(xy) // _SAMPLE], axis=0)
    gap = max(_FAR, _FAR_IN_SPACINGS * float(np.median(build_spatial_index(spots).query(spots, 2)[0][:, 1])))
    cells = np.floor(4 * (xy - xy.min(axis=0)) / gap)
    _, first, cell = np.unique(cells[:, 0] + 1j * cells[:, 1], return_index=True, return_inverse=True)
    pairs = build_spatial_index(cells[first]).query_pairs(4.5, output_type="ndarray")
    group = label_components(len(first), *pairs.T)[cell]
    small = np.bincount(group)[group] < fewest
    if small.all():
        return one
    if small.any():
        group[small] = group[~small][build_spatial_index(xy[~small]).query(xy[small])[1]]
    return np.unique(group, return_inverse=True)[1]


def estimate_groups_area(xy: Array, group: Array) -> float:
    """Roughly, the ground that the groups cover, added up."""
    return float(12 * np.sqrt(np.abs(np.linalg.det(_measure_spreads(xy, group)[2]))).sum())


def move_groups_apart(xy: Array, group: Array) -> Array:
    """The points with each group shifted so far that it has no neighbour in another. `group` counts from 0."""
    step = 2 * np.ptp(xy, axis=0).max() + 10_000
    return xy + step * np.column_stack(np.divmod(group, 32))
