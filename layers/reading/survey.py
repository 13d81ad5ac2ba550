"""Turns a layer's rows into trees. Units and coordinates are settled here; after this, all is in metres."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from qgis.core import QgsWkbTypes

from ...core import PlanningError, Reason, Stand
from ...core.basics.arrays import Array
from ...core.basics.monitor import Monitor
from ...core.basics.notice import Level, Notice
from ...core.geometry.outline import convex_hull
from ...core.model.reasons import reason_labels
from ...core.model.species import cell_text
from ...core.survey.attributes import tree_attributes
from ...core.survey.diameters import Diameters, choose_field, read_diameters
from ...core.survey.numbers import parse_numbers
from ...core.survey.plausibility import stand_warnings
from ...core.survey.positions import far_off
from ...core.survey.undergrowth import undergrowth_threshold
from ...core.survey.units import Measure, measure_labels, unit_labels
from ...i18n import tr
from ..basics.rows import Rows
from ..options.settings import NO_FIELD, Reading
from .coordinates import MetreGrid, metre_grid_for, metres_per_unit, outside_crs_bounds, refuse_mislabelled
from .placing import with_points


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

    @cached_property
    def numbers(self) -> list[str]:
        """Each row's tree number as text. If the layer has no field for it, the rows are numbered from 1."""
        if self.reading.field_of("NUMBER_FIELD"):
            return [cell_text(cell) for cell in self.rows.column(self.reading.field_of("NUMBER_FIELD"), "NUMBER_FIELD")]
        return [str(row + 1) for row in range(len(self.rows))]

    @cached_property
    def undergrowth_below(self) -> int:
        """The threshold in cm to offer where the survey plainly has a layer of saplings, and otherwise 0."""
        return undergrowth_threshold(self.stand)

    def numbers_in(self, field: str, parameter: str) -> Array:
        """Returns a field's number for each tree, or NaN where it has none. Raises PlanningError if no tree has one."""
        values: Array = parse_numbers(self.rows.column(field, parameter)).values[self.judged]
        if np.isnan(values).all():
            raise PlanningError(tr("The field “{field}” holds no numbers. Choose another.", field=field), parameter)
        return values


def read_survey(rows: Rows, reading: Reading, monitor: Monitor) -> Survey:
    """Reads the rows as trees, detecting what `reading` leaves open. Raises PlanningError if no row is usable."""
    if QgsWkbTypes.geometryType(rows.wkb_type) in (
        QgsWkbTypes.GeometryType.LineGeometry,
        QgsWkbTypes.GeometryType.PolygonGeometry,
    ):
        raise PlanningError(
            tr("“{layer}” holds lines or polygons. Choose a layer with one point for each tree.", layer=rows.name),
            "INPUT",
        )
    if len(rows) == 0:
        raise PlanningError(
            tr("“{layer}” has no trees to read. Check its filter and the selection.", layer=rows.name), "INPUT"
        )
    rows, placing = with_points(rows) if rows.wkb_type == QgsWkbTypes.Type.NoGeometry else (rows, [])
    map_xy, fault = _positions(rows, monitor)
    placed = fault == ""
    grid, xy = metre_grid_for(map_xy[placed], rows.crs, rows.transform_context), np.full(map_xy.shape, np.nan)
    xy[placed] = grid.metres(map_xy[placed])
    monitor.check()
    names = rows.fields.names()
    field, questions = choose_field(names, reading.diameter_field)
    ground_per_tree = convex_hull(xy[placed]).area / placed.sum() if placed.sum() >= 10 else 0.0
    diameters = read_diameters(
        field, rows.column(field, "DIAMETER_FIELD"), reading.unit, reading.measure, ground_per_tree
    )
    fault = np.where(placed, diameters.fault, fault)
    judged = np.flatnonzero(fault == "")
    if len(judged) == 0:
        raise PlanningError(
            tr(
                "No row can be judged: {reasons}. Check the diameter field and its unit.",
                reasons=counted_reasons(fault),
            ),
            "DIAMETER_UNIT",
        )
    fields = {each.option: _chosen(reading.field_of(each.option), each.recognise(names)) for each in tree_attributes()}
    reading = Reading(field, diameters.unit, diameters.measure, fields)
    attributes = {
        each.name: each.read(rows.column(fields[each.option], each.option))[judged]
        for each in tree_attributes()
        if each.read and fields[each.option]
    }
    stand = Stand(xy[judged, 0], xy[judged, 1], diameters.metres[judged], **attributes)
    notices = [Notice(text, Level.INFO) for text in (_how_read(stand, field, diameters, len(rows)), grid.description)]
    if len(judged) < len(rows):
        notices.append(Notice(tr("Skipped rows are neither kept nor cut: {reasons}.", reasons=counted_reasons(fault))))
    notices += placing + outside_crs_bounds(map_xy[judged], rows.crs)
    notices += stand_warnings(stand) + [doubt for doubt in diameters.doubts if not doubt.parameter]
    questions += [doubt for doubt in diameters.doubts if doubt.parameter]
    return Survey(rows, reading, map_xy, fault, judged, stand, grid, list(dict.fromkeys(notices)), questions)


def _chosen(field: str, guess: str) -> str:
    return "" if field == NO_FIELD else field or guess


def counted_reasons(reasons: Array) -> str:
    """Lists the reasons in words with their counts, the commonest first."""
    labels = reason_labels()
    return ", ".join(f"{labels[reason]} ({count})" for reason, count in Counter(reasons).most_common() if reason)


def _positions(rows: Rows, monitor: Monitor) -> tuple[Array, Array]:
    xy, fault = np.full((len(rows), 2), np.nan), np.full(len(rows), "", object)
    for row, geometry in enumerate(rows.geometries):
        if row % 5000 == 0:
            monitor.check()
        count = 0 if geometry.isEmpty() else geometry.constGet().nCoordinates()
        if count == 1:
            point = geometry.vertexAt(0)
            xy[row] = point.x(), point.y()
        elif count:
            fault[row] = Reason.SEVERAL_POSITIONS.value
    placed = np.isfinite(xy).all(axis=1)
    fault[~placed & (fault == "")] = Reason.NO_POSITION.value
    if not placed.any():
        raise PlanningError(
            tr("No row of “{layer}” has a single point. Choose a layer with one point for each tree.", layer=rows.name),
            "INPUT",
        )
    # No-data codes such as 1e308 would overflow every distance.
    bounded = xy[placed].clip(-1e12, 1e12)
    refuse_mislabelled(bounded, rows.crs)
    fault[np.flatnonzero(placed)[far_off(bounded * metres_per_unit(rows.crs))]] = Reason.FAR_POSITION.value
    return xy, fault


def _how_read(stand: Stand, field: str, diameters: Diameters, rows: int) -> str:
    unit = unit_labels()[diameters.unit]
    return tr(
        "{trees} trees, diameter from {field} (read as {unit}; {origin}), mean {mean:.0f} cm, {skipped} skipped.",
        trees=len(stand),
        field=field,
        unit=unit if diameters.measure == Measure.DIAMETER else f"{measure_labels()[diameters.measure]}, {unit}",
        origin=diameters.origin,
        mean=float(100 * stand.diameter.mean()),
        skipped=rows - len(stand),
    )
