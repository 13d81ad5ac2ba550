"""The stands of a cutting area, as polygons."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from shapely.geometry.base import BaseGeometry
from shapely.ops import unary_union
from shapely.prepared import prep

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.errors import PlanningError
from ..basics.notice import Notice, format_list
from ..geometry.outline import mask_covered_points
from .prescription import Prescription
from .stand import Stand

_SLIVER = 0.001  # of the smaller polygon: a lesser overlap is digitising noise
_MAX_MEETINGS, _MEETINGS_EACH = (
    10_000,
    8,
)  # pairs in all, or for each polygon; a map of adjoining stands has 3 or 4 each


@dataclass(frozen=True, eq=False)
class Compartment:
    """The polygon of one stand, with its name and prescription."""

    name: str
    outline: BaseGeometry | None  # in metres; None takes every tree, on the ground given with the trees
    prescription: Prescription = field(default_factory=Prescription)
    fault: str = ""  # why it cannot be planned, if that is known beforehand
    plot_area: float | None = None  # hectares, where there is no outline
    plot: str | None = None  # it takes only the trees of this plot


def find_meeting_boxes(boxes: Array, box: Array, margin: float = 0.0) -> Array:
    """Returns the indexes of the boxes within `margin` of `box`.

    A box is a row of least x, least y, most x and most y. A box of NaN meets none.
    """
    return np.flatnonzero(((boxes[:, :2] <= box[2:] + margin) & (boxes[:, 2:] >= box[:2] - margin)).all(axis=1))


def remove_overlaps(compartments: Sequence[Compartment]) -> tuple[list[Compartment], list[Notice]]:
    """Returns the compartments with overlaps removed, and a notice if any was more than a sliver.

    Shared ground goes to the smaller one, so that a stand drawn inside another keeps its trees.
    """
    found, overlaps = list(compartments), []
    drawn = [
        (i, part.outline) for i, part in enumerate(found) if part.outline is not None and not part.outline.is_empty
    ]
    drawn.sort(key=lambda item: item[1].area)
    for (index, outline), ranks in zip(drawn, _find_earlier_neighbours([outline for _, outline in drawn])):
        taken = []
        for other, smaller in (drawn[rank] for rank in ranks):
            shared = outline.intersection(smaller).area
            if shared > 0:
                taken.append(smaller)
            if shared > _SLIVER * smaller.area:
                overlaps.append(f"{found[other].name} / {found[index].name}")
        if taken:
            found[index] = replace(found[index], outline=outline.difference(unary_union(taken)))
    notice = Notice.of(
        "stands_overlap",
        "Stands overlap: {names}. The shared ground and its trees go to the smaller stand.",
        names=format_list(overlaps),
    )
    return found, [notice] if overlaps else []


def _find_earlier_neighbours(outlines: Sequence[BaseGeometry]) -> list[list[int]]:
    """For each outline, the earlier ones that it touches or overlaps. A heap of them is refused."""
    boxes = np.array([outline.bounds for outline in outlines]).reshape(-1, 4)
    most, pairs, found = max(_MAX_MEETINGS, _MEETINGS_EACH * len(outlines)), 0, []
    for rank, outline in enumerate(map(prep, outlines)):
        near = find_meeting_boxes(boxes[:rank], boxes[rank]).tolist()
        found.append([other for other in near if outline.intersects(outlines[other])])
        pairs += len(found[-1])
        if pairs > most:
            text = tr(
                "Over {count} pairs of stands overlap or touch. Choose a layer in which the stands lie side by side.",
                count=most,
            )
            raise PlanningError(text, "STANDS")
    return found


def split_by_plot(compartments: Sequence[Compartment], trees: Stand) -> list[Compartment]:
    """Splits each compartment into one for each plot. Polygons are split only where the plots lie over each other."""
    names, found = trees.plot_codes[0], []
    for each in compartments:
        if len(names) > 1 and each.plot is None and (each.outline is None or trees.plots_overlap):
            found += [replace(each, name=f"{name} / {each.name}" if each.name else name, plot=name) for name in names]
        else:
            found.append(each)
    return found


def find_ground(
    compartments: Sequence[Compartment], index: int, trees: Stand
) -> tuple[BaseGeometry | None, float | None]:
    """Returns the outline and the plot area of one compartment: its own, or else those given with the trees."""
    own = compartments[index]
    if own.outline is not None or own.plot_area is not None:
        return own.outline, own.plot_area
    if trees.outline is None or (len(trees.plots) > 1 and not trees.plots_overlap):
        return None, trees.plot_area  # an outline around several plots is the ground of none of them
    # Earlier polygons take their trees, and so their ground too.
    taken = [each.outline for each in compartments[:index] if each.outline is not None and each.plot == own.plot]
    rest = trees.outline.difference(unary_union(taken)) if taken else trees.outline
    return (None, None) if rest.is_empty else (rest, trees.plot_area)


def assign_trees(compartments: Sequence[Compartment], stand: Stand) -> list[Array]:
    """Returns the indexes of each compartment's trees. A tree on a shared border goes to the first."""
    xy, (plots, plot_code) = stand.xy, stand.plot_codes
    drawn = any(compartment.outline is not None for compartment in compartments)
    by_x = np.argsort(xy[:, 0], kind="stable") if drawn else np.arange(len(xy))
    taken, found = np.zeros(len(xy), bool), []
    sorted_x = xy[by_x, 0]
    for compartment in compartments:
        outline, trees = compartment.outline, by_x
        if outline is not None:
            left, bottom, right, top = (0, 0, -1, -1) if outline.is_empty else outline.bounds
            trees = by_x[np.searchsorted(sorted_x, left - 1) : np.searchsorted(sorted_x, right + 1)]
            trees = trees[(xy[trees, 1] >= bottom - 1) & (xy[trees, 1] <= top + 1)]
            trees = trees[mask_covered_points(outline, xy[trees])]
        if compartment.plot is not None:
            trees = trees[plot_code[trees] == (plots.index(compartment.plot) if compartment.plot in plots else -1)]
        found.append(np.sort(trees[~taken[trees]]))
        taken[trees] = True
    return found
