"""Trails that the user has edited on a plan. They are used as drawn, and an untouched line stays what it was."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...core import Stand
from ...core.basics.arrays import Array
from ...core.basics.monitor import Monitor
from ...core.trails.clearance import find_passes, in_the_way
from ...core.trails.network import STRIP, LaidTrails, Route, extract_lines
from ...core.trails.planting_rows import find_rows
from ..basics.rows import Rows
from ..reading.overlay import Overlay

LAID_AS = "laid_as"  # the field that marks a layer of edited trails, and holds each line's kind
ROW = "row"  # the kind of a line that takes only the trees of its planting row


def list_kinds(trails: LaidTrails, stand: Stand) -> list[str]:
    """The kind of each line. One that spares trees within its width runs along a planting row."""
    spared = in_the_way(stand, trails.lines, trails.width) & ~trails.in_the_way
    if not spared.any():
        return trails.kinds
    room = (trails.width + stand.diameter[spared]) / 2
    rows = set(find_passes(stand.xy[spared], trails.lines, room, Monitor()).line.tolist())
    return [ROW if number in rows else kind for number, kind in enumerate(trails.kinds)]


def read_edited_lines(rows: Rows, overlay: Overlay) -> tuple[list[Array], list[str]]:
    """The whole lines of a layer of edited trails, and their kinds."""
    kinds = rows.column(LAID_AS)
    found = [(line, kinds[row]) for row, shape in overlay.shapes.items() for line in extract_lines([shape])]
    return [line for line, _ in found], [kind for _, kind in found]


def route_as_drawn(stand: Stand, lines: list[Array], kinds: Sequence[str], width: float) -> Route:
    """Returns the route of exactly these lines. Where the rows are no longer found, all take their whole width."""
    rows = find_rows(stand) if ROW in kinds else None
    taken = in_the_way(stand, [line for line, kind in zip(lines, kinds) if rows is None or kind != ROW], width)
    if rows is not None:
        along_rows = [line for line, kind in zip(lines, kinds) if kind == ROW]
        passes = find_passes(stand.xy, along_rows, np.full(len(stand), max(rows.spacing, width) / 2), Monitor())
        row = rows.row_of[passes.point]
        on_line = (row >= 0) & (np.abs(passes.left) < rows.spacing / 2)
        for number in np.unique(passes.line[on_line]):
            beside = passes.line == number
            taken[passes.point[beside & (row == np.bincount(row[beside & on_line]).argmax())]] = True
    return Route(lines, [STRIP if kind == ROW else kind for kind in kinds], taken)
