"""The surveyed trees. All lengths are metres."""

from __future__ import annotations

from copy import copy
from dataclasses import dataclass, field, replace
from enum import IntFlag
from functools import cached_property
from typing import Any

import numpy as np
from shapely.geometry.base import BaseGeometry

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.errors import PlanningError, require_between
from ..geometry.frames import measure_overlaid_share, move_groups_apart
from ..geometry.ground import Ground, estimate_ground
from .attributes import ATTRIBUTES

RELASCOPE_ERROR = 2.5  # m²/ha, of ten sweeps
_LIKE_THE_UNSEEN = 0.25  # the thinnest share of the listed trees
_BASIC = ("x", "y", "diameter", "species")
_SURVEYED = [each.column for each in ATTRIBUTES if each.column and each.column not in _BASIC]
_FURTHER = ("living", *_SURVEYED, "value", "estimated")
_TEXTS = [each.column for each in ATTRIBUTES if each.is_text]


class Estimated(IntFlag):
    """The figures of a tree that were not measured."""

    DIAMETER = 1
    HEIGHT = 2
    VOLUME = 4


@dataclass(frozen=True, eq=False)
class Reserve:
    """The part of a stand that its target leaves out."""

    trees: Array  # a mask
    share: float  # of the hectares
    has_keep_zones: bool = True
    out_of_reach: float | None = None  # the share of the hectares that no trail serves, if any tree stands there


@dataclass(frozen=True, eq=False)
class TrailLoss:
    """What skid trails are expected to fell beyond the marked trees."""

    chance: Array  # for each tree, that its stem is in the way although it is marked to stay
    unseen_share: float  # of the unseen trees


@dataclass(frozen=True, eq=False, init=False)
class Stand:
    """A set of trees, with one value for each in every column. The columns cannot be changed.

    Further columns are given by keyword, such as `volume=`. A measurement is NaN for a tree that has none.
    """

    x: Array
    y: Array
    diameter: Array
    species: Array  # "" where unknown
    outline: BaseGeometry | None  # the hectare base and the edge
    plot_area: float | None  # hectares, where there is no outline; with neither, the ground is estimated
    # The further columns that code uses by name. Every other one of `ATTRIBUTES` is there as well.
    living: Array | None = None  # false for a dead tree, which counts in nothing
    plot: Array | None = None  # the name of the tree's plot; each is planned alone
    volume: Array | None = None  # of the stem, m³
    height: Array | None = None
    value: Array | None = None  # of the stem, in the user's currency
    estimated: Array | None = None  # the sum of the tree's `Estimated` flags
    unseen: float = 0.0  # m² of basal area that stand on this ground, but are in no tree of the list
    reserve: Reserve | None = None
    trail_loss: TrailLoss | None = None
    _surveyed: Ground | None = field(default=None, init=False, repr=False)  # once it is worked out

    def __init__(
        self,
        x: Any,
        y: Any,
        diameter: Any,
        species: Any = None,
        outline: BaseGeometry | None = None,
        *,
        plot_area: float | None = None,
        **measured: Any,
    ) -> None:
        columns = {
            "x": _parse_numbers("x", x),
            "y": _parse_numbers("y", y),
            "diameter": _parse_numbers("diameter", diameter),
        }
        count = len(columns["x"])
        columns["species"] = (
            np.full(count, "", object) if species is None else np.array(list(map(str, species)), object)
        )
        for name, values in measured.items():
            if name not in _FURTHER:
                raise TypeError(f"Stand() got an unexpected keyword argument '{name}'")
            if values is not None:
                columns[name] = _parse_further_column(name, values)
        for name in _FURTHER:
            object.__setattr__(self, name, None)
        for name, column in columns.items():
            if len(column) != count:
                raise PlanningError(tr("“{name}” must have one value for each tree.", name=name))
            column.flags.writeable = False
            object.__setattr__(self, name, column)
        if plot_area is not None:
            require_between(tr("Plot area, ha"), plot_area, 0.0001, 1_000_000)
        object.__setattr__(self, "outline", outline)
        object.__setattr__(self, "plot_area", plot_area)
        if (self.diameter <= 0).any():
            raise PlanningError(tr("Every diameter must be above zero. Leave out the trees that have none."))

    def __len__(self) -> int:
        return len(self.x)

    def of_trees(self, trees: Array, outline: BaseGeometry | None, plot_area: float | None = None) -> Stand:
        """Some of the trees, chosen by index or by mask, as a stand with its own ground."""
        columns = {name: column[trees] for name, column in self.columns().items()}
        part = Stand(**columns, outline=outline, plot_area=plot_area)
        if len(part) == len(self):
            object.__setattr__(part, "_surveyed", self._surveyed)
        return part

    def columns(self) -> dict[str, Array]:
        """Every column that the stand has, by the name of its argument."""
        names = (*_BASIC, *_FURTHER)
        return {name: getattr(self, name) for name in names if getattr(self, name) is not None}

    def with_columns(self, **columns: Array | None) -> Stand:
        """The same trees with further columns added or replaced."""
        return self._with(
            **{name: None if new is None else _parse_further_column(name, new) for name, new in columns.items()}
        )

    def with_unseen(self, basal_area: float) -> Stand:
        """The same trees, with so many m² standing unseen among them."""
        return self._with(unseen=basal_area)

    def with_reserve(self, reserve: Reserve) -> Stand:
        return self._with(reserve=reserve)

    def with_trail_loss(self, loss: TrailLoss) -> Stand:
        return self._with(trail_loss=loss)

    def _with(self, **changes: Any) -> Stand:
        """A copy with these fields changed, which shares the cached properties."""
        stand = copy(self)
        vars(stand).update(changes)
        return stand

    def estimate_trail_loss(self, amounts: Array, unseen: float, keep: Array) -> float:
        """How much trails fell of the `amounts` of the trees marked to stay, and of the `unseen` amount."""
        loss = self.trail_loss
        return 0.0 if loss is None else float(amounts[keep] @ loss.chance[keep]) + unseen * loss.unseen_share

    def estimate_lost_basal_area(self, keep: Array) -> float:
        """The m² that trails fell beyond the marked trees."""
        return self.estimate_trail_loss(self.basal_area, self.unseen, keep)

    def measure_kept_share(self, keep: Array) -> float:
        """The share of the basal area that stays, with the unseen trees and less what trails fell unmarked."""
        kept = self.basal_area[keep].sum() + self.unseen - self.estimate_lost_basal_area(keep)
        return float(kept / (self.basal_area.sum() + self.unseen))

    @property
    def unseen_volume(self) -> float:
        """A rough m³ for the unseen trees. They are the lower ones, so they get the form of the thinnest listed."""
        if not self.unseen or self.volume is None:
            return 0.0
        thinnest = self.diameter <= np.quantile(self.diameter, _LIKE_THE_UNSEEN)
        return float(self.unseen * self.volume[thinnest].sum() / self.basal_area[thinnest].sum())

    @property
    def is_seen_from_above(self) -> bool:
        """Whether the list is one of tree tops, as most of its diameters are estimates."""
        return bool(2 * self.is_estimated(Estimated.DIAMETER).sum() > len(self))

    @property
    def has_tops(self) -> bool:
        """Whether the positions are likely those of tops: the list is seen from above, or lacks much of the stand."""
        return self.is_seen_from_above or (self.unseen > 0 and self.unseen > RELASCOPE_ERROR * self.hectares)

    def is_estimated(self, figure: Estimated) -> Array:
        """A mask of the trees for which this figure was not measured."""
        return np.zeros(len(self), bool) if self.estimated is None else self.estimated & figure > 0

    def on_ground(self, trees: Array, ground: Ground) -> Stand:
        """Some of the trees, as a stand on this ground."""
        part = self.of_trees(trees, ground.shape if ground.drawn else None)
        object.__setattr__(part, "ground", ground)  # in place of what the property would work out
        return part

    def without(self, trees: Array) -> Stand:
        """The stand on the same ground, less the trees in this mask."""
        if not trees.any():
            return self
        part = self.of_trees(~trees, self.outline, self.plot_area)
        if self.outline is None:
            object.__setattr__(part, "_surveyed", self.surveyed)
        return part

    @cached_property
    def species_codes(self) -> tuple[list[str], Array]:
        """The species in the order of their names, and each tree's place in that list."""
        return _encode_names(self.species, sorted(set(self.species)))

    @cached_property
    def plot_codes(self) -> tuple[list[str], Array]:
        """The plots in the order of their first trees, and each tree's place in that list."""
        if self.plot is None:
            return [""], np.zeros(len(self), int)
        return _encode_names(self.plot, list(dict.fromkeys(self.plot)))

    @cached_property
    def plots(self) -> list[Array]:
        """The indexes of each plot's trees."""
        code = self.plot_codes[1]
        return list(np.split(np.argsort(code, kind="stable"), np.cumsum(np.bincount(code))[:-1]))

    @cached_property
    def plots_overlap(self) -> bool:
        """Whether the plots lie over each other, each in a frame of its own."""
        return len(self.plots) > 1 and measure_overlaid_share(self.xy, self.plot_codes[1]) > 0.1

    @cached_property
    def xy_apart(self) -> Array:
        """The positions for measuring between neighbours: those of overlaid plots are moved far apart."""
        return move_groups_apart(self.xy, self.plot_codes[1]) if self.plots_overlap else self.xy

    @cached_property
    def alive(self) -> Array:
        """A mask of the living trees."""
        return np.ones(len(self), bool) if self.living is None else self.living

    @cached_property
    def xy(self) -> Array:
        return np.column_stack([self.x, self.y])

    @cached_property
    def basal_area(self) -> Array:
        """The cross-section of each stem at breast height, in m²."""
        return np.pi / 4 * self.diameter**2

    @property
    def surveyed(self) -> Ground:
        """The ground as estimated from the trees alone."""
        if self._surveyed is not None:
            return self._surveyed
        if len(self.plots) > 1:
            ground = Ground.together([estimate_ground(self.xy[trees]) for trees in self.plots])
        else:
            ground = estimate_ground(self.xy)
        object.__setattr__(self, "_surveyed", ground)
        return ground

    @cached_property
    def ground(self) -> Ground:
        """What the per-hectare figures rest on: the outline, else the plot area, else the estimate."""
        if self.outline is not None:
            return Ground.from_polygon(self.outline)
        if self.plot_area is None:
            return self.surveyed
        return replace(self.surveyed, hectares=self.plot_area * max(len(self.plots), 1), error=0.0)

    @property
    def boundary(self) -> BaseGeometry:
        """The shape of the stand's ground."""
        return self.ground.shape

    @property
    def hectares(self) -> float:
        """The size of the stand's ground. It is 0 where there is none, as for trees in a line."""
        return self.ground.hectares

    @property
    def hectares_in_reach(self) -> float:
        """The hectares less any that the reserve has as out of reach."""
        return self.hectares * (1 - (self.reserve.out_of_reach or 0) if self.reserve else 1)


def _encode_names(values: Array, names: list[str]) -> tuple[list[str], Array]:
    place = {name: code for code, name in enumerate(names)}
    return names, np.fromiter(map(place.get, values), int, len(values))


def _parse_further_column(name: str, values: Any) -> Array:
    if name in _TEXTS:
        return np.array(list(map(str, values)), object)
    kind = {"living": bool, "estimated": int}.get(name)
    return _parse_numbers(name, values).astype(kind) if kind else _parse_numbers(name, values, complete=False)


def _parse_numbers(name: str, values: Any, complete: bool = True) -> Array:
    try:
        numbers = np.array(values, float)
    except (TypeError, ValueError):
        numbers = np.array(np.nan)
    if numbers.ndim != 1 or (complete and not np.isfinite(numbers).all()):
        raise PlanningError(tr("“{name}” must be a list of numbers with none missing.", name=name))
    return numbers
