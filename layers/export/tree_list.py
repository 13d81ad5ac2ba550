"""The rows of the cut list or of the list of crop trees, which every format writes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ...core.basics.arrays import Array
from ...core.basics.monitor import Monitor
from ...core.model.species import cell_text
from ...core.text import headers
from ..basics.feature_table import Column, FeatureTable, copy_input_columns, resolve_name_clashes
from ..output.marked_layer import build_marking_columns
from ..run.result import Result
from .clues import build_clue_columns
from .vector import flatten_column

_LEADING = ("stand", "dbh_cm", "ba_m2", "status", "reason")


@dataclass(frozen=True)
class TreeList:
    """The rows of the trees to cut, or of the crop trees, and the result that they come from."""

    table: FeatureTable
    result: Result
    of_crop_trees: bool

    @classmethod
    def from_result(cls, result: Result, monitor: Monitor, of_crop_trees: bool) -> TreeList:
        listed = result.cutting_area.crop if of_crop_trees else ~result.cutting_area.keep
        return cls(_build_table(result, listed, monitor), result, of_crop_trees)

    def get_optional_column(self, name: str) -> Sequence[Any]:
        """Returns a column that the plugin may have added, or blanks. It is never the survey's field of that name."""
        is_ours = name in {*self.result.timber, *self.result.marks}
        return self.table.column(name) if is_ours else [None] * len(self.table.geometries)


def _build_table(result: Result, listed: Array, monitor: Monitor) -> FeatureTable:
    """Builds a row for each tree in the mask `listed`, in walking order, with clues after the input's columns."""
    survey, trees = result.survey, result.walking_order(listed, monitor)
    rows, chosen = survey.rows, survey.row_of_tree[trees].tolist()
    marks = {column.name: column.select_rows(chosen) for column in build_marking_columns(result)}
    ours = [
        Column.of("walk_order", int, range(1, len(chosen) + 1)),
        Column.of("tree_no", str, [survey.numbers[row] or None for row in chosen]),
        marks.get("stand") or Column.of("stand", str, _read_stand_names(result, chosen)),
        Column.of("species", str, [name or None for name in survey.stand.species[trees]]),
        marks["dbh_cm"],
        marks["ba_m2"],
        Column.of("x", float, survey.map_xy[chosen, 0].tolist()),
        Column.of("y", float, survey.map_xy[chosen, 1].tolist()),
        marks["status"],
        marks["reason"],
        *(column for name, column in marks.items() if name not in _LEADING),
    ]
    clues = build_clue_columns(result, trees, walk=trees)
    inputs = [flatten_column(column) for column in copy_input_columns(rows, chosen)]
    return FeatureTable(
        ours + resolve_name_clashes(inputs, ours + clues) + clues,
        [rows.geometries[row] for row in chosen],
        rows.wkb_type,
        rows.crs,
    )


def _read_stand_names(result: Result, chosen: list[int]) -> list[Any]:
    """Returns each chosen row's stand name from the survey's own field, or None where it has none."""
    rows = result.survey.rows
    field = headers.find_stand_field(rows.fields.names())
    cells = rows.column(field) if field else [None] * len(rows)
    return [cell_text(cells[row]) or None for row in chosen]
