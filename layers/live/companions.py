"""The layers that are drawn with a marking and follow it. Another takes one entry in `COMPANIONS`."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import Callable

from qgis.core import QgsVectorLayer

from ..output.zone_layers import close_pair_layer, rival_layer, trail_layer, zone_layer, zone_shapes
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


def _zone(name: str, view: Result) -> QgsVectorLayer | None:
    return zone_layer(view, name) if name in zone_shapes(view) else None


def _close_pairs(view: Result) -> QgsVectorLayer | None:
    return close_pair_layer(view) if view.cutting_area.close_pairs else None


CLOSE_PAIRS = Companion("pairs", _close_pairs, above=True, on_request=True)
# The panel draws it for the finding that is clicked, and the next marking takes it away.
FINDING = Companion("finding", lambda _: None, above=True)
# Each is added next to the marking's layer, so a later one lies nearer to it.
COMPANIONS = (
    Companion("keep_zone", partial(_zone, "keep_zone"), follows_marks=False, stays=True),
    Companion("trail", partial(_zone, "trail"), follows_marks=False, stays=True),
    Companion("trail_lines", trail_layer, follows_marks=False, stays=True),
    Companion("ground", partial(_zone, "ground"), follows_marks=False),
    Companion("rivals", rival_layer),
    CLOSE_PAIRS,
    FINDING,
)
