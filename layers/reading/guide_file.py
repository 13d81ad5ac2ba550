"""Reads the user's thinning guide."""

from __future__ import annotations

import shutil
from collections.abc import Iterable

import numpy as np

from ...assets import RESOURCES
from ...core import Guide, PlanningError
from ...core.basics.notice import Notice
from ...core.model.species import cell_text
from ...core.text import headers
from ...core.text.numbers import parse_numbers
from ...i18n import tr
from ..basics.places import Place
from ..basics.staging import Staging
from .table_file import Dialect, read_table_file

_TEMPLATE = RESOURCES / "guide_example.csv"


def save_template(path: str, inputs: Iterable[Place] = ()) -> None:
    """Writes the example guide to `path`, for the user to fill in."""
    with Staging(inputs) as staging:
        shutil.copyfile(_TEMPLATE, staging.path_for(path))


def read_guide(path: str) -> tuple[Guide, list[Notice]]:
    """Reads a table of species, age and basal area. It warns if the example's made-up figures are still there."""
    guide = _guide_in(path)
    text = tr("The thinning guide still holds the example's made-up figures. Replace them with your own.")
    return guide, [Notice(text)] if set(guide.curves) & set(_guide_in(str(_TEMPLATE)).curves) else []


def _guide_in(path: str) -> Guide:
    try:
        columns = {column.name: column.values for column in read_table_file(path, Dialect()).columns}
    except PlanningError as error:
        raise PlanningError(tr("Thinning guide") + ": " + str(error), "GUIDE") from None
    names = headers.guide_columns(list(columns))
    if not all(names) or len(set(names)) < 3:
        text = tr(
            "The guide needs columns named species, age and basal area. It has: {names}.", names="; ".join(columns)
        )
        raise PlanningError(text, "GUIDE")
    species = [cell_text(cell) for cell in columns[names[0]]]
    ages, basal_areas = (parse_numbers(columns[name]).values for name in names[1:])
    faulty = np.flatnonzero((np.nan_to_num(ages) <= 0) | (np.nan_to_num(basal_areas) <= 0) | (np.array(species) == ""))
    if len(faulty):
        text = tr("Row {row} of the guide lacks a species, an age or a basal area. Fill it in.", row=int(faulty[0]) + 1)
        raise PlanningError(text, "GUIDE")
    return Guide.of_rows(zip(species, ages, basal_areas))
