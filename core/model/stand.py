"""The surveyed trees. All lengths are metres."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np
from shapely.geometry.base import BaseGeometry

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.errors import PlanningError, require_between
from ..geometry.ground import Ground, estimated_ground


@dataclass(frozen=True, eq=False, init=False)
class Stand:
    """A set of trees, with one value for each in every column. The columns cannot be changed.

    Further measurements are given by keyword, such as `volume=`. They are NaN for a tree that has none.
    """

    x: Array
    y: Array
    diameter: Array
    species: Array  # "" where unknown
    outline: BaseGeometry | None  # the hectare base and the edge
    plot_area: float | None  # hectares, where there is no outline; with neither, the ground is estimated
    # The further measurements. A line here is all that the class needs for another.
    volume: Array | None = None  # of the stem, m³
    height: Array | None = None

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
        columns = {"x": _numbers("x", x), "y": _numbers("y", y), "diameter": _numbers("diameter", diameter)}
        count = len(columns["x"])
        columns["species"] = (
            np.full(count, "", object) if species is None else np.array(list(map(str, species)), object)
        )
        for name, values in measured.items():
            if name not in _MEASUREMENTS:
                raise TypeError(f"Stand() got an unexpected keyword argument '{name}'")
            if values is not None:
                columns[name] = _numbers(name, values, complete=False)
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
        measured = {name: getattr(self, name)[trees] for name in _MEASUREMENTS if getattr(self, name) is not None}
        columns = self.x[trees], self.y[trees], self.diameter[trees], self.species[trees]
        part = Stand(*columns, outline, plot_area=plot_area, **measured)
        if len(part) == len(self) and "surveyed" in vars(self):
            vars(part)["surveyed"] = self.surveyed
        return part

    def on_ground(self, trees: Array, ground: Ground) -> Stand:
        """Some of the trees, as a stand on this ground."""
        part = self.of_trees(trees, ground.shape if ground.drawn else None)
        vars(part)["ground"] = ground
        return part

    def without(self, trees: Array) -> Stand:
        """The stand on the same ground, less the trees in this mask."""
        if not trees.any():
            return self
        part = self.of_trees(~trees, self.outline, self.plot_area)
        if self.outline is None:
            vars(part)["surveyed"] = self.surveyed
        return part

    @cached_property
    def species_codes(self) -> tuple[list[str], Array]:
        """The species in the order of their names, and each tree's place in that list."""
        names = sorted(set(self.species))
        place = {name: code for code, name in enumerate(names)}
        return names, np.fromiter(map(place.get, self.species), int, len(self))

    @cached_property
    def xy(self) -> Array:
        return np.column_stack([self.x, self.y])

    @cached_property
    def basal_area(self) -> Array:
        """The cross-section of each stem at breast height, in m²."""
        return np.pi / 4 * self.diameter**2

    @cached_property
    def surveyed(self) -> Ground:
        """The ground as estimated from the trees alone."""
        return estimated_ground(self.xy)

    @cached_property
    def ground(self) -> Ground:
        """What the per-hectare figures rest on: the outline, else the plot area, else the estimate."""
        if self.outline is not None:
            return Ground.of_polygon(self.outline)
        return self.surveyed if self.plot_area is None else replace(self.surveyed, hectares=self.plot_area, error=0.0)

    @property
    def boundary(self) -> BaseGeometry:
        """The shape of the stand's ground."""
        return self.ground.shape

    @property
    def hectares(self) -> float:
        """The size of the stand's ground. It is 0 where there is none, as for trees in a line."""
        return self.ground.hectares


_MEASUREMENTS = [column.name for column in fields(Stand) if column.default is None]


def _numbers(name: str, values: Any, complete: bool = True) -> Array:
    try:
        numbers = np.array(values, float)
    except (TypeError, ValueError):
        numbers = np.array(np.nan)
    if numbers.ndim != 1 or (complete and not np.isfinite(numbers).all()):
        raise PlanningError(tr("“{name}” must be a list of numbers with none missing.", name=name))
    return numbers
