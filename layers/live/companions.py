"""The layers that are drawn with a marking and follow it. Another takes one entry in `COMPANIONS`."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import Callable

from qgis.core import QgsVectorLayer

from ..output.shape_layers import (
    collect_zone_shapes,
    make_close_pair_layer,
    make_rival_layer,
    make_trail_layer,
    make_zone_layer,
)
from ..run.result import Result


@dataclass(frozen=True)
class Companion:
    """A layer beside the marking's, and when it is drawn."""

    role: str  # stored in projects, so it never changes
    draw: Callable[[Result], QgsVectorLayer | None]  # None where there is nothing to show
    follows_marks: bool = True  # drawn anew for each marking and hidden under a check; else it shows only the ground
    stays: bool = False  # in the project, when the marking's layer is left to the user
    above: bool = False  # the marking's layer
    on_request: bool = False  # drawn only while the user has it switched on


def _draw_zone(name: str, view: Result) -> QgsVectorLayer | None:
    return make_zone_layer(view, name) if name in collect_zone_shapes(view) else None


def _draw_close_pairs(view: Result) -> QgsVectorLayer | None:
    return make_close_pair_layer(view) if view.cutting_area.close_pairs else None


CLOSE_PAIRS = Companion("pairs", _draw_close_pairs, above=True, on_request=True)
# The panel draws it for the finding that is clicked, and the next marking takes it away.
FINDING = Companion("finding", lambda _: None, above=True)
# Each is added next to the marking's layer, so a later one lies nearer to it.
COMPANIONS = (
    Companion("out_of_reach", partial(_draw_zone, "out_of_reach"), follows_marks=False, stays=True),
    Companion("keep_zone", partial(_draw_zone, "keep_zone"), follows_marks=False, stays=True),
    Companion("trail", partial(_draw_zone, "trail"), follows_marks=False, stays=True),
    Companion("trail_lines", make_trail_layer, follows_marks=False, stays=True),
    Companion("too_steep", partial(_draw_zone, "too_steep"), follows_marks=False, stays=True),
    Companion("ground", partial(_draw_zone, "ground"), follows_marks=False),
    Companion("rivals", make_rival_layer),
    CLOSE_PAIRS,
    FINDING,
)
