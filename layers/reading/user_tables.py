"""Opens the user's own tables: the thinning guide, sample trees, volumes and prices."""

from __future__ import annotations

import shutil
from collections.abc import Iterable
from pathlib import Path
from typing import Callable, TypeVar

import numpy as np
from osgeo import ogr

from ...assets import RESOURCES
from ...core import Guide, PlanningError, Prices
from ...core.basics.notice import Notice
from ...core.model.species import cell_text
from ...core.text import headers
from ...core.text.columns import Columns
from ...core.timber.user_tables import heads_volumes, prices_in
from ...i18n import tr
from ..basics.places import Place
from ..basics.staging import Staging
from ..options import all_options
from .table_file import Dialect, read_table_file

Value = TypeVar("Value")
EXAMPLES = {"GUIDE": RESOURCES / "guide_example.csv", "PRICES": RESOURCES / "prices_example.csv"}
_LAYER_FILES = (".gpkg", ".shp", ".dbf", ".geojson")


def save_example(option: str, path: str, inputs: Iterable[Place] = ()) -> None:
    """Writes the example for this option to `path`, for the user to fill in."""
    with Staging(inputs) as staging:
        shutil.copyfile(EXAMPLES[option], staging.path_for(path))


def read_user_table(option: str, path: str, interpret: Callable[[Columns], Value]) -> Value:
    """Opens the file and has `interpret` read its columns. Any error names the table and its option."""
    try:
        return interpret(_columns(path, heads_volumes if option == "VOLUME_TABLE" else None))
    except PlanningError as error:
        raise PlanningError(f"{all_options()[option].label}: {error}", option) from None


def _columns(path: str, is_header: Callable[[list[str]], bool] | None) -> Columns:
    if Path(path).suffix.lower() in _LAYER_FILES and Path(path).is_file() and (source := ogr.Open(path)) is not None:
        rows = [feature.items() for feature in source.GetLayer()] if source.GetLayerCount() == 1 else []
        if not rows or not rows[0]:
            raise PlanningError(tr("The file must hold one table with rows. Export that table as CSV."))
        return Columns.of({name: [row[name] for row in rows] for name in rows[0]})
    table = read_table_file(path, Dialect(), is_header=is_header)
    return Columns.of({column.name: column.values for column in table.columns}, table.lines)


def read_guide(path: str) -> tuple[Guide, list[Notice]]:
    """Reads a table of species, age and basal area. It warns if the example's made-up figures are still there."""
    guide, example = (read_user_table("GUIDE", each, _guide_in) for each in (path, str(EXAMPLES["GUIDE"])))
    text = tr("The thinning guide still holds the example's made-up figures. Replace them with your own.")
    return guide, [Notice(text)] if set(guide.curves) & set(example.curves) else []


def read_prices(path: str) -> tuple[Prices, list[Notice]]:
    """Reads a table of prices. It warns if the example's made-up figures are still there."""
    prices, example = (read_user_table("PRICES", each, prices_in) for each in (path, str(EXAMPLES["PRICES"])))
    text = tr("The prices are still the example's made-up ones. Replace them with your own.")
    return prices, [Notice(text)] if any(example.steps.get(key) == own for key, own in prices.steps.items()) else []


def _guide_in(columns: Columns) -> Guide:
    names = headers.guide_columns(columns.names)
    if not all(names) or len(set(names)) < 3:
        text = tr(
            "The guide needs columns named species, age and basal area. It has: {names}.",
            names="; ".join(columns.names),
        )
        raise PlanningError(text)
    species = [cell_text(cell) for cell in columns.cells(names[0])]
    ages, basal_areas = map(columns.numbers, names[1:])
    faulty = np.flatnonzero((np.nan_to_num(ages) <= 0) | (np.nan_to_num(basal_areas) <= 0) | (np.array(species) == ""))
    if len(faulty):
        text = tr(
            "Row {row} of the guide lacks a species, an age or a basal area. Fill it in.", row=columns.line(faulty[0])
        )
        raise PlanningError(text)
    return Guide.of_rows(zip(species, ages, basal_areas))
