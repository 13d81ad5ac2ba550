"""A layer read as trees, in metres."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Callable

import numpy as np
from qgis.core import QgsExpression

from ...core import SampleTrees, Stand
from ...core.basics.arrays import Array
from ...core.basics.notice import Notice
from ...core.growth.past_growth import PastGrowth
from ...core.mensuration.storeys import LowerStorey, find_lower_storey
from ...core.mensuration.young_part import YoungPart, find_young_part
from ...core.model.species import cell_text
from ...core.survey.plots import UNNAMED
from ...core.survey.undergrowth import find_undergrowth_threshold
from ...core.survey.vitality import Vitality
from ...core.text.columns import Columns
from ...core.text.numbers import parse_numbers
from ..basics.rows import Rows
from ..options.reading import Reading
from .coordinates import MetreGrid


@dataclass(frozen=True, eq=False)
class Survey:
    """A layer read as trees: all its rows, the stand of those that could be judged, and how they were read."""

    rows: Rows
    reading: Reading  # with every guess filled in
    map_xy: Array  # the position of each row, in the layer's CRS
    skip_reason: Array  # why each row cannot be judged, or ""
    row_of_tree: Array  # the row of each tree of `stand`
    stand: Stand
    grid: MetreGrid
    notices: list[Notice]
    questions: list[Notice]  # doubts for the user to settle, where another reading is plausible too
    vitality: Vitality | None = None  # the status field, if one was recognised
    weak_guess: bool = False  # the diameter's field is too uncertain to plan on unasked
    sample: SampleTrees | None = None
    has_marked_stands: bool = False  # its plots are the stands of an earlier marking
    dead_values: dict[str, list[str]] | None = None  # by field, as ticked or recognised; None under the user's own rule
    read_past_growth: Callable[[], PastGrowth | None] | None = None  # where the layer has earlier censuses

    @cached_property
    def numbers(self) -> list[str]:
        """Each row's tree number as text. If the layer has no field for it, the rows are numbered from 1."""
        if self.reading.field_of("NUMBER_FIELD"):
            return [cell_text(cell) for cell in self.rows.column(self.reading.field_of("NUMBER_FIELD"), "NUMBER_FIELD")]
        return [str(row + 1) for row in range(len(self.rows))]

    @property
    def marked_stands(self) -> list[str]:
        """The stands of the earlier marking that this layer is. Its trees with no stand lay outside them all."""
        return [name for name in self.stand.plot_codes[0] if name != UNNAMED] if self.has_marked_stands else []

    @cached_property
    def on_stated_area(self) -> Survey:
        """The survey without the doubt that its stand is too open, which rests on an area estimated from the trees."""
        notices, questions = (
            [notice for notice in each if not notice.values.get("is_open")] for each in (self.notices, self.questions)
        )
        is_same = notices == self.notices and questions == self.questions
        return self if is_same else replace(self, notices=notices, questions=questions)

    @cached_property
    def row_by_id(self) -> dict[int, int]:
        """The row of each tree, by its feature id."""
        return {self.rows.ids[row]: row for row in self.row_of_tree.tolist()}

    @cached_property
    def past_growth(self) -> PastGrowth | None:
        """What the trees of `stand` grew since an earlier census in the layer, if it has one with years or dates."""
        return self.read_past_growth() if self.read_past_growth else None

    @cached_property
    def undergrowth_below(self) -> int:
        """The threshold in cm to offer where the survey plainly has a layer of saplings, and otherwise 0."""
        return find_undergrowth_threshold(self.stand.without(~self.stand.alive))

    @cached_property
    def lower_storey(self) -> LowerStorey | None:
        """The storey that stands clearly under the rest, if any. Saplings have an offer of their own."""
        stand = self.stand
        return find_lower_storey(stand, stand.alive & (np.round(100 * stand.diameter, 6) >= self.undergrowth_below))

    @cached_property
    def lower_storey_rule(self) -> str:
        """An expression that is true for the trees of `lower_storey`, or ""."""
        storey, clauses = self.lower_storey, []
        if storey is None:
            return ""
        if storey.species:
            field = self.reading.field_of("SPECIES_FIELD")
            cells = self.rows.column(field)
            spellings = {cells[row] for row in self.row_of_tree[storey.trees]}
            quoted = ", ".join(sorted(map(QgsExpression.quotedValue, spellings)))
            clauses.append(f"{QgsExpression.quotedColumnRef(field)} IN ({quoted})")
        if math.isfinite(storey.below):
            field = self.reading.field_of("HEIGHT_FIELD") if storey.by_height else "dbh_cm"
            size, per_metre = self.stand.height if storey.by_height else self.stand.diameter, 100.0
            if self.rows.fields.lookupField(field) >= 0:  # it has its own unit, whatever its name says
                per_metre = float(np.nanmedian(parse_numbers(self.rows.column(field)).values[self.row_of_tree] / size))
            clauses.append(f"{QgsExpression.quotedColumnRef(field)} < {storey.below * per_metre:.4g}")
        return " AND ".join(clauses)

    @cached_property
    def young_part(self) -> YoungPart | None:
        """The part where the trees are much thinner than in the rest, if any."""
        return find_young_part(self.stand)

    @property
    def living_plots(self) -> list[Stand]:
        """The living trees of each plot, as stands of their own."""
        stand = self.stand
        return [stand.of_trees(trees[stand.alive[trees]], None) for trees in stand.plots if stand.alive[trees].any()]

    def select_columns(self, parameter: str) -> Columns:
        """The layer's fields, with a cell for each tree. Asking for one that it lacks is an error of `parameter`."""

        def cells(field: str) -> list[object]:
            column = self.rows.column(field, parameter)
            return [column[row] for row in self.row_of_tree.tolist()]

        return Columns(self.rows.fields.names(), cells)
