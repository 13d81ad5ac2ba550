"""A layer read as trees, in metres."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...core import PlanningError, SampleTrees, Stand
from ...core.basics.arrays import Array
from ...core.basics.notice import Notice
from ...core.model.species import cell_text
from ...core.survey.undergrowth import undergrowth_threshold
from ...core.survey.vitality import Vitality
from ...core.text.numbers import parse_numbers
from ...i18n import tr
from ..basics.rows import Rows
from ..options.settings import Reading
from .coordinates import MetreGrid


@dataclass(frozen=True, eq=False)
class Survey:
    """A layer read as trees: all its rows, the stand of those that could be judged, and how they were read."""

    rows: Rows
    reading: Reading  # with every guess filled in
    map_xy: Array  # the position of each row, in the layer's CRS
    fault: Array  # why each row cannot be judged, or ""
    judged: Array  # the row of each tree of `stand`
    stand: Stand
    grid: MetreGrid
    notices: list[Notice]
    questions: list[Notice]  # doubts for the user to settle, where another reading is plausible too
    vitality: Vitality | None = None  # the status field, if one was recognised
    weak_guess: bool = False  # the diameter's field is too uncertain to plan on unasked
    sample: SampleTrees | None = None

    @cached_property
    def numbers(self) -> list[str]:
        """Each row's tree number as text. If the layer has no field for it, the rows are numbered from 1."""
        if self.reading.field_of("NUMBER_FIELD"):
            return [cell_text(cell) for cell in self.rows.column(self.reading.field_of("NUMBER_FIELD"), "NUMBER_FIELD")]
        return [str(row + 1) for row in range(len(self.rows))]

    @cached_property
    def row_by_id(self) -> dict[int, int]:
        """The row of each tree, by its feature id."""
        return {self.rows.ids[row]: row for row in self.judged.tolist()}

    @cached_property
    def undergrowth_below(self) -> int:
        """The threshold in cm to offer where the survey plainly has a layer of saplings, and otherwise 0."""
        return undergrowth_threshold(self.stand.without(~self.stand.alive))

    @property
    def living_plots(self) -> list[Stand]:
        """The living trees of each plot, as stands of their own."""
        stand = self.stand
        return [stand.of_trees(trees[stand.alive[trees]], None) for trees in stand.plots if stand.alive[trees].any()]

    def same_trees_as(self, other: Survey) -> bool:
        """Tells whether both readings of one layer give the same trees, with the same numbers, to plan."""
        ours, theirs = (
            (
                each.judged,
                each.stand.xy,
                each.stand.diameter,
                each.stand.species,
                each.stand.alive,
                each.stand.plot_codes[1],
            )
            for each in (self, other)
        )
        return all(map(np.array_equal, ours, theirs)) and self.numbers == other.numbers

    def numbers_in(self, field: str, parameter: str) -> Array:
        """Returns a field's number for each tree, or NaN where it has none. Raises PlanningError if no tree has one."""
        values: Array = parse_numbers(self.rows.column(field, parameter)).values[self.judged]
        if np.isnan(values).all():
            raise PlanningError(tr("The field “{field}” holds no numbers. Choose another.", field=field), parameter)
        return values
