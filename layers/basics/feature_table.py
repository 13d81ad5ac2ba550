"""Tables to be written out, and how the input's columns are joined with the plugin's without losing a value."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsField,
    QgsFields,
    QgsGeometry,
    QgsMemoryProviderUtils,
    QgsPointXY,
    QgsVectorLayer,
)

from ...core import PlanningError
from ...core.basics.monitor import Monitor
from ...core.model.species import cell_text
from ...core.text.table import claim_unused_name
from ...i18n import tr
from .compat import make_field
from .rows import Rows


@dataclass(frozen=True)
class Column:
    """A field and its value in each row."""

    field: QgsField
    values: Sequence[Any]

    @classmethod
    def of(cls, name: str, kind: type, values: Sequence[Any]) -> Column:
        return cls(make_field(name, kind), values)

    @property
    def name(self) -> str:
        return str(self.field.name())

    def select_rows(self, rows: Sequence[int]) -> Column:
        return Column(self.field, [self.values[row] for row in rows])

    def with_name(self, name: str) -> Column:
        field = QgsField(self.field)
        field.setName(name)
        return Column(field, self.values)


@dataclass(frozen=True)
class FeatureTable:
    """A table with a geometry for each row, ready to become a layer or a file."""

    columns: list[Column]
    geometries: Sequence[QgsGeometry]
    wkb_type: Any
    crs: QgsCoordinateReferenceSystem

    @property
    def fields(self) -> QgsFields:
        fields = QgsFields()
        for column in self.columns:
            fields.append(column.field)
        return fields

    def column(self, name: str) -> Sequence[Any]:
        return next(column.values for column in self.columns if column.name == name)

    def records(self) -> Iterator[tuple[Any, ...]]:
        """Yields the values of each row, in the order of the columns."""
        return zip(*(column.values for column in self.columns))

    def features(self, monitor: Monitor) -> Iterator[QgsFeature]:
        for row, (values, geometry) in enumerate(zip(self.records(), self.geometries)):
            if row % 1000 == 0:
                monitor.report(row / len(self.geometries))
            feature = QgsFeature()
            feature.setAttributes(list(values))
            feature.setGeometry(geometry)
            yield feature


def make_point(x: float, y: float) -> QgsGeometry:
    """Makes a point geometry.

    It avoids QgsPoint: drawing a shape that Python built needs the interpreter lock, and can hang QGIS.
    """
    return QgsGeometry.fromPointXY(QgsPointXY(x, y))


def make_memory_layer(name: str, table: FeatureTable, features: list[QgsFeature] | None = None) -> QgsVectorLayer:
    """Makes a memory layer of the table. Pass `features` if a task has built the table's features already."""
    layer = QgsMemoryProviderUtils.createMemoryLayer(name, table.fields, table.wkb_type, table.crs)
    layer.setCrs(table.crs)  # a memory layer takes WGS 84 where it is given none
    if not layer.dataProvider().addFeatures(list(table.features(Monitor())) if features is None else features)[0]:
        raise PlanningError(tr("The layer could not be built: {error}", error=layer.dataProvider().lastError()))
    layer.updateExtents()
    return layer


def copy_input_columns(rows: Rows, chosen: Sequence[int]) -> list[Column]:
    """Returns the input's columns for the `chosen` rows, without their declared widths."""
    values = [rows.values[row] for row in chosen]
    return [
        Column(_copy_without_width(field), [row[index] for row in values]) for index, field in enumerate(rows.fields)
    ]


def resolve_name_clashes(inputs: list[Column], ours: list[Column], changing: Sequence[str] = ()) -> list[Column]:
    """Returns the input's columns, changed so that they can share a table with `ours`.

    One that is named like one of ours is dropped if its values are the same, and renamed <name>_in if not. One named in
    `changing` is always renamed, so that a layer keeps its fields when it is marked again.
    """
    our_values = {column.name: column.values for column in ours}
    taken, kept = {column.name.casefold() for column in inputs + ours}, []
    for column in inputs:
        key = column.name.casefold()
        if key not in our_values:
            kept.append(column)
        elif key in changing or not all(map(is_same_cell, column.values, our_values[key])):
            kept.append(column.with_name(claim_unused_name(f"{column.name}_in", taken)))
    return kept


def is_same_cell(theirs: Any, ours: Any) -> bool:
    """Tells whether two cells hold the same value, although one may be a number and the other its text."""
    if type(theirs) is type(ours) and theirs == ours:
        return True
    if isinstance(theirs, (int, float)) and isinstance(ours, (int, float)):
        return math.isclose(theirs, ours, rel_tol=1e-12)
    return cell_text(theirs) == cell_text(ours)


def _copy_without_width(field: QgsField) -> QgsField:
    """Copies a field without its width and precision, which could make a writer refuse or round its values."""
    return QgsField(field.name(), field.type(), "", 0, 0, field.comment(), field.subType())
