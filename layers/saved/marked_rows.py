"""Splits the rows of a saved marked layer into the survey's own fields and the plugin's."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
from qgis.core import QgsField, QgsFields

from ...core import PlanningError, Stand
from ...core.basics.arrays import Array
from ...core.basics.monitor import Monitor
from ...i18n import tr
from ..basics.rows import Rows
from ..options.reading import Reading
from ..reading.coordinates import MetreGrid
from ..reading.row_positions import read_positions
from ..reading.survey import Survey


class MarkedRows:
    """The rows of a marked layer: the survey's fields, and from `status` on the plugin's."""

    def __init__(self, rows: Rows, trees: int, monitor: Monitor) -> None:
        """Raises PlanningError unless the layer still has so many `trees`."""
        names = rows.fields.names()
        if not {"status", "reason", "dbh_cm"} <= set(names):
            raise _edited(rows)
        self.rows, first = rows, names.index("status")
        self.input_names, self.our_names = names[:first], names[first:]
        self.map_xy = read_positions(rows, monitor)[0]
        self.row_of_tree = np.flatnonzero([size is not None for size in rows.column("dbh_cm")])
        if len(self.row_of_tree) != trees or np.isnan(self.map_xy[self.row_of_tree]).any():
            raise _edited(rows)

    def get_column(self, name: str) -> Array:
        """Returns each row's value in a field, with None where it is empty."""
        return np.array(self.rows.column(name), object)

    def extract_input(self, names: list[str], ids: list[int]) -> Rows:
        """Returns the survey's own rows, given its fields' names and its feature ids.

        A field that is named like one of the plugin's was renamed `<name>_in`, or left out if its values were the same.
        """
        fields, indexes, own = QgsFields(), [], 0
        for name in names:
            stored = self.input_names[own] if own < len(self.input_names) else ""
            is_renamed = stored.startswith(f"{name}_") and stored not in names
            if stored == name or is_renamed:
                indexes.append(own)
                own += 1
            elif name.casefold() in self.our_names:
                indexes.append(self.rows.fields.indexOf(name.casefold()))
            elif name in self.input_names:  # a field was inserted before it
                own = self.input_names.index(name) + 1
                indexes.append(own - 1)
            else:
                raise _edited(self.rows)
            field = QgsField(self.rows.fields[indexes[-1]])
            field.setName(name)
            fields.append(field)
        if len(ids) != len(self.rows):
            raise _edited(self.rows)
        values = [[row[index] for index in indexes] for row in self.rows.values]
        return replace(self.rows, fields=fields, ids=ids, values=values)

    def build_survey(
        self, rows: Rows, reading: Reading, grid: MetreGrid, columns: dict[str, Any], **more: Any
    ) -> Survey:
        """Makes the survey of these rows. `columns` are those of its stand, and `more` its further fields."""
        skip_reason = self.get_column("reason")
        skip_reason[self.row_of_tree] = ""
        stand = Stand(*grid.metres(self.map_xy[self.row_of_tree]).T, **columns)
        return Survey(rows, reading, self.map_xy, skip_reason, self.row_of_tree, stand, grid, questions=[], **more)


def _edited(rows: Rows) -> PlanningError:
    return PlanningError(tr("Rows or fields of “{layer}” were changed after the plan was saved.", layer=rows.name))
