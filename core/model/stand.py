"""The surveyed trees. All lengths are metres."""

from __future__ import annotations

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np
from shapely.geometry.base import BaseGeometry

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.errors import PlanningError
from ..geometry.outline import convex_hull


@dataclass(frozen=True, eq=False, init=False)
class Stand:
    """A set of trees, with one value for each in every column. The columns cannot be changed.

    Further measurements are given by keyword, such as `volume=`. They are NaN for a tree that has none.
    """

    x: Array
    y: Array
    diameter: Array
    species: Array  # "" where unknown
    outline: BaseGeometry | None  # the hectare base and the edge; without one, the convex hull of the trees
    # The further measurements. A line here is all that the class needs for another.
    volume: Array | None = None  # of the stem, m³
    height: Array | None = None

    def __init__(
        self, x: Any, y: Any, diameter: Any, species: Any = None, outline: BaseGeometry | None = None, **measured: Any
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
        object.__setattr__(self, "outline", outline)
        if (self.diameter <= 0).any():
            raise PlanningError(tr("Every diameter must be above zero. Leave out the trees that have none."))

    def __len__(self) -> int:
        return len(self.x)

    def of_trees(self, trees: Array, outline: BaseGeometry | None) -> Stand:
        """Some of the trees, chosen by index or by mask, as a stand on the ground of `outline`."""
        measured = {name: getattr(self, name)[trees] for name in _MEASUREMENTS if getattr(self, name) is not None}
        return Stand(self.x[trees], self.y[trees], self.diameter[trees], self.species[trees], outline, **measured)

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
    def boundary(self) -> BaseGeometry:
        """The stand's outline, or the convex hull of its trees if it has none."""
        return convex_hull(self.xy) if self.outline is None else self.outline

    @property
    def hectares(self) -> float:
        """The size of the stand's ground. It is 0 where there is none, as for trees in a line."""
        square_metres = float(self.boundary.area)
        return square_metres / 10_000 if square_metres > 1e-3 * self.boundary.length else 0.0


_MEASUREMENTS = [column.name for column in fields(Stand) if column.default is None]


def _numbers(name: str, values: Any, complete: bool = True) -> Array:
    try:
        numbers = np.array(values, float)
    except (TypeError, ValueError):
        numbers = np.array(np.nan)
    if numbers.ndim != 1 or (complete and not np.isfinite(numbers).all()):
        raise PlanningError(tr("“{name}” must be a list of numbers with none missing.", name=name))
    return numbers
