"""Builds the tables of the output layers: every input row, with the plugin's fields after its own."""

from __future__ import annotations

import numpy as np
from qgis.core import QgsGeometry, QgsWkbTypes

from ...core import Estimated, Marking, PlanningError
from ...core.basics.arrays import Array
from ...i18n import tr
from ..basics.feature_table import Column, FeatureTable, copy_input_columns, resolve_name_clashes
from ..run.prospect import Prospect
from ..run.result import Result
from .shape_layers import convert_to_map_polygon


def build_marking_columns(result: Result) -> list[Column]:
    """Returns the columns that the plugin adds, each with a value for every input row."""
    stand = result.survey.stand
    marks = [Column.of(name, kind, values.tolist()) for name, (kind, values) in result.marks.items()]
    return [
        *marks[:2],
        Column.of("dbh_cm", float, result.by_row(np.round(stand.diameter * 100, 8)).tolist()),
        Column.of("ba_m2", float, result.by_row(np.round(stand.basal_area, 12)).tolist()),
        *([Column.of("stand", str, result.stand_names.tolist())] if result.has_stands else []),
        *marks[2:],
        *(Column.of(name, kind, values.tolist()) for name, (kind, values) in result.timber.items()),
    ]


def build_forecast_columns(result: Result, prospect: Prospect | None) -> list[Column]:
    """Returns the column of forecast diameters after the first of the prospect's markings, if there is a forecast."""
    if prospect is None or prospect.future is None:
        return []
    future = np.round(100 * prospect.future, 8)
    return [Column.of("dbh_future", float, result.by_row(np.where(np.isnan(future), None, future)).tolist())]


def build_marked_table(result: Result, prospect: Prospect | None = None) -> FeatureTable:
    """Returns every input row with its own fields and then the plugin's."""
    rows, ours = result.survey.rows, [*build_marking_columns(result), *build_forecast_columns(result, prospect)]
    inputs = resolve_name_clashes(copy_input_columns(rows, range(len(rows))), ours, changing=list(result.marks))
    return FeatureTable(inputs + ours, rows.geometries, rows.wkb_type, rows.crs)


def build_stand_table(result: Result, holding: Array | None = None) -> FeatureTable:
    """Returns every stand's polygon or plot's outline with its figures, which are empty where it was not planned.

    `holding` tells for each planned stand whether it passes, where more is asked than its target and spacing.
    """
    polygons, stands = result.constraints.polygons, result.cutting_area.compartments
    if not result.has_stands:
        raise PlanningError(tr("Figures by stand need a layer of stands. Choose one."), "STANDS")
    planned = result.cutting_area
    verdicts = zip(planned.holding if holding is None else holding, planned.close_pairs_by_stand.tolist())
    figures = {
        part.index: {**_collect_stand_figures(part.marking, *verdict), **_collect_timber_figures(part.marking)}
        for part, verdict in zip(planned.parts, verdicts)
    }
    whole = ("feasible", "close_prs", "n_before", "n_cut", "n_after", "n_unpriced", "v_is_est")
    ours = [
        Column.of(name, int if name in whole else float, [figures.get(row, {}).get(name) for row in range(len(stands))])
        for name in next(iter(figures.values()))
    ]
    ours = [column for column in ours if not column.name.startswith(_list_unknown_prefixes(result))]
    ours.insert(0, Column.of("stand", str, [each.name for each in stands]))
    if polygons is None or len(stands) != len(polygons.rows):
        shapes = {part.index: part.marking.stand.boundary for part in result.cutting_area.parts}
        outlines = [
            convert_to_map_polygon(result, shapes[row]) if row in shapes else QgsGeometry()
            for row in range(len(stands))
        ]
        return FeatureTable(ours, outlines, QgsWkbTypes.Type.MultiPolygon, result.survey.rows.crs)
    rows = polygons.rows
    return FeatureTable(
        resolve_name_clashes(copy_input_columns(rows, range(len(rows))), ours) + ours,
        rows.geometries,
        rows.wkb_type,
        rows.crs,
    )


def _list_unknown_prefixes(result: Result) -> tuple[str, ...]:
    """The beginnings of the names of the figures that no stand has."""
    trees = result.cutting_area.trees
    prefixes = []
    if trees.volume is None:
        prefixes += ["v_", "vha_"]
    if trees.value is None:
        prefixes += ["val_", "n_unpriced"]
    return tuple(prefixes)


def _collect_timber_figures(marking: Marking) -> dict[str, float | None]:
    """Returns a stand's m³ (v), m³/ha (vha) and value (val). The value leaves out the `n_unpriced` stems."""
    stages, volume = {"before": marking.before, "cut": marking.cut, "after": marking.after}, marking.stand.volume
    on_trails = np.nan if volume is None else float(volume[marking.cut_on_trails].sum()) + marking.cut.trail_loss_volume
    return {
        **{f"v_{name}": stage.volume for name, stage in stages.items()},
        **{f"vha_{name}": stage.volume_per_ha for name, stage in stages.items()},
        "v_mean_cut": marking.cut.mean_volume,
        "v_trails": None if np.isnan(on_trails) else on_trails,
        "v_is_est": int(bool((marking.before.estimated | marking.cut.estimated) & Estimated.VOLUME)),
        **{f"val_{name}": stage.value for name, stage in stages.items()},
        "n_unpriced": marking.before.unpriced,
    }


def _collect_stand_figures(marking: Marking, holds: bool, close_pairs: int) -> dict[str, float | None]:
    """Returns a stand's figures by names that fit a shapefile: n is stems, g basal area in m²/ha, qmd in cm."""
    stages = {"before": marking.before, "cut": marking.cut, "after": marking.after}
    return {
        "area_ha": marking.stand.hectares,
        "feasible": int(holds),
        "kept_share": marking.kept_share,
        "close_prs": close_pairs,
        "g_unseen": marking.before.unseen_per_ha,
        **{f"n_{name}": stage.stems for name, stage in stages.items()},
        **{f"g_{name}": stage.basal_area_per_ha for name, stage in stages.items()},
        **{
            f"qmd_{name}": stage.quadratic_mean_diameter and 100 * stage.quadratic_mean_diameter
            for name, stage in stages.items()
        },
    }
