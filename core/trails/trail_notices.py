"""What is to be said of the skid trails once the trees are marked."""

from __future__ import annotations

import numpy as np
from shapely.geometry.base import BaseGeometry

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.notice import Level, Notice, format_list
from ..geometry.neighbours import build_spatial_index
from ..geometry.outline import split_geometry
from ..model.stand import Stand
from ..review.finding import Finding
from .network import LaidTrails, Trails

CLOSED_TRAIL = ("trail_blocked", "trail_in_keep_zone", "trail_too_steep")  # a machine cannot pass
_TOUCH = 0.01  # m² of a keep-zone under a trail that are only rounding
_TO_SHOW_A_PLACE = 3  # trees
_THICK = 0.8  # the quantile of diameters at which the thickest fifth begins


def mask_trees_at_crossings(stand: Stand, trail_ground: BaseGeometry, keep_zones: BaseGeometry) -> Array:
    """A mask of the trees nearest to each place where a trail enters a keep-zone, which may itself hold none."""
    crossings = [part for part in split_geometry(trail_ground.intersection(keep_zones)) if part.area > _TOUCH]
    return _mask_trees_near(stand, [part.representative_point().coords[0] for part in crossings])


def _mask_trees_near(stand: Stand, places: list[Array]) -> Array:
    """A mask of the few trees by which a finding shows each place."""
    trees = np.zeros(len(stand), bool)
    if places:
        trees[build_spatial_index(stand.xy).query(places, min(_TO_SHOW_A_PLACE, len(stand)))[1]] = True
    return trees


def report_obstacles(trails: LaidTrails, staying: Array, planned: Array) -> list[Notice]:
    """Where the trails are not open. `staying` are the trees left standing that a machine cannot drive over."""
    findings: list[Notice] = []
    if trails.haul is not None:
        staying = staying & ~trails.haul.out_of_reach  # their trail is not joined, which is a finding of its own
    if (blocking := trails.in_the_way & staying).any():
        notice = Notice.of(
            "trail_blocked",
            "A skid trail is not open. Protected trees in its way: {count}. Move the trail, or release them.",
            parameter="TRAIL_SHIFT",
            count=int(blocking.sum()),
        )
        findings.append(Finding.on(blocking, notice))
    if (beside := trails.at_keep_zones & planned).any():
        notice = Notice.of(
            "trail_in_keep_zone",
            "A skid trail runs into a keep-zone, and is not open there. Move the trail, or draw your own lines.",
            parameter="TRAILS",
        )
        findings.append(Finding.on(beside, notice))
    return findings


def report_slopes(trails: LaidTrails, stand: Stand) -> list[Notice]:
    """Findings on the stretches that are too steep or off the terrain, or a note that there is no terrain."""
    slopes, area = trails.slopes, trails.area
    if slopes is None:
        notice = Notice.of("slope_unchecked", "Slope was not checked, as no terrain was given.", Level.INFO)
        return [notice] if trails.lines else []
    findings: list[Notice] = []
    if slopes.steep:
        places = [
            tr(
                "T{number} on {metres:.0f} m (up to {grade:.0f}% along and {side:.0f}% across)",
                number=line + 1,
                metres=metres,
                grade=100 * slopes.max_grade[line],
                side=100 * slopes.max_side[line],
            )
            for line, metres in _sum_lengths(slopes.steep).items()
        ]
        notice = Notice.of(
            "trail_too_steep",
            "Too steep for the limits of {grade:.0f}% along and {side:.0f}% across: {places}. Move the trail there.",
            parameter="TRAILS",
            grade=100 * area.max_grade,
            side=100 * area.max_side,
            places=format_list(places),
        )
        findings.append(Finding.on(_mask_trees_near(stand, _find_middles(slopes.steep)), notice))
    if slopes.unknown:
        lengths = _sum_lengths(slopes.unknown)
        notice = Notice.of(
            "trail_off_terrain",
            "Slope was not checked on {metres:.0f} m of {names}, which the terrain does not cover.",
            parameter="TERRAIN",
            metres=sum(lengths.values()),
            names=format_list([f"T{line + 1}" for line in lengths]),
        )
        findings.append(Finding.on(_mask_trees_near(stand, _find_middles(slopes.unknown)), notice))
    return findings


def _sum_lengths(stretches: list[tuple[int, Array]]) -> dict[int, float]:
    """The metres of the stretches on each line that has any, and at least one."""
    lines, points = zip(*stretches)
    sums = np.bincount(lines, Trails(list(points), 0).lengths)
    return {line: max(float(sums[line]), 1.0) for line in lines}


def _find_middles(stretches: list[tuple[int, Array]]) -> list[Array]:
    return [points[len(points) // 2] for _, points in stretches]


def report_trees_left_aside(trails: LaidTrails, cut: Array, skipped: Array) -> list[Notice]:
    """Notes on the trees to cut that no boom reaches, and on those in the way that no stand plans."""
    notes: list[Notice] = []
    if (far := trails.beyond_reach & cut).any():
        notice = Notice.of(
            "beyond_reach", "Trees to cut that no boom reaches from a trail: {count}.", Level.INFO, count=int(far.sum())
        )
        notes.append(Finding.on(far, notice))
    if (unplanned := trails.in_the_way & skipped).any():
        notice = Notice.of(
            "trail_outside_stands",
            "Trees on the trails outside the planned stands, which are not marked: {count}.",
            Level.INFO,
            count=int(unplanned.sum()),
        )
        notes.append(Finding.on(unplanned, notice))
    return notes


def report_unjoined_lines(trails: LaidTrails) -> list[Notice]:
    """A finding on the lines that do not lead to the landing."""
    if trails.haul is None or trails.haul.joined.all():
        return []
    notice = Notice.of(
        "trails_not_joined",
        "Trails that do not lead to the landing, and so serve no tree: {names}. Draw a line that joins them.",
        parameter="TRAILS",
        names=format_list([f"T{line + 1}" for line in np.flatnonzero(~trails.haul.joined)]),
    )
    return [Finding.on(trails.in_the_way & trails.haul.out_of_reach, notice)]


def report_winding_savings(trails: LaidTrails, stand: Stand, planned: Array, protected: Array) -> list[Notice]:
    """Compares the planned trees that the trails take with those that the same lines would take unwound."""
    if trails.unwound is None or not planned.any():
        return []
    now, before = (mask & planned & ~protected for mask in (trails.in_the_way, trails.unwound))
    thick = stand.diameter >= np.quantile(stand.diameter[planned], _THICK)
    volume = stand.volume if stand.volume is not None and np.isfinite(stand.volume[now | before]).all() else None
    amount = stand.basal_area if volume is None else volume
    saved = float(amount[before].sum() - amount[now].sum())
    values = {"saved": saved, "now": int((thick & now).sum()), "before": int((thick & before).sum())}
    if round(saved, 2 if volume is None else 1) <= 0:  # as it would be shown
        notice = Notice.of(
            "winding_saved",
            "Winding saves no timber. Thick trees on trails: {now} in place of {before}.",
            Level.INFO,
            "",
            **values,
        )
    elif volume is None:
        notice = Notice.of(
            "winding_saved",
            "Winding saves {saved:.2f} m² of basal area. Thick trees on trails: {now} in place of {before}.",
            Level.INFO,
            "",
            **values,
        )
    else:
        notice = Notice.of(
            "winding_saved",
            "Winding saves about {saved:.1f} m³. Thick trees on trails: {now} in place of {before}.",
            Level.INFO,
            "",
            **values,
        )
    return [notice]
