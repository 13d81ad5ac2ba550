"""Reads the sizes of a layer's trees in metres, and estimates the diameters that are lacking."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Callable

import numpy as np

from ...core import Estimated, PlanningError, Reason, SampleTrees, Stand, estimate_diameters
from ...core.basics.arrays import Array
from ...core.basics.notice import Notice
from ...core.geometry.frames import ground_of_groups
from ...core.geometry.outline import convex_hull
from ...core.survey.crowns import crown_diameters
from ...core.survey.diameters import Clues, Diameters, read_diameters
from ...core.survey.heights import Heights, height_field, read_heights
from ...core.survey.numbering import distinct_share
from ...core.survey.plots import Plots
from ...core.survey.stem_field import NoStemField, StemField, choose_stem_field, chosen_stem_field
from ...core.survey.stem_volumes import volume_factor
from ...core.survey.vitality import State, find_vitality
from ...core.text import headers
from ...core.text.columns import Columns
from ...core.text.units import Length, Measure, Unit, measure_labels, unit_labels
from ...core.timber.user_tables import sample_trees_in
from ...i18n import tr
from ..basics.rows import Rows
from ..options.settings import Reading
from .coordinates import metres_per_unit
from .user_tables import read_user_table

_OUR_ESTIMATES = (
    ("DIAMETER_FIELD", "dbh_cm", "d", Estimated.DIAMETER),
    ("HEIGHT_FIELD", "h_used_m", "h", Estimated.HEIGHT),
    ("VOLUME_FIELD", "v_used_m3", "v", Estimated.VOLUME),
)


class Sizes:
    """Each row's diameter, height and volume. Its guesses go into `found`, and what it has to say into `told`."""

    def __init__(
        self, rows: Rows, columns: Columns, asked: Reading, found: Reading, told: list[Notice], plots: Plots
    ) -> None:
        self.rows, self.columns, self.plots = rows, columns, plots
        self.asked, self.found, self.told = asked, found, told
        self.heights: Heights | None = None
        self.sample: SampleTrees | None = None
        self.estimated = np.zeros(len(rows), int)  # `Estimated` flags

    def read(self, xy: Array, usable: Array, section_field: str) -> None:
        """Finds the heights and the diameters by the rows in the mask `usable`."""
        names = self.columns.names
        units = {headers.unit_word(name) for name in names if not name.endswith("_in") or headers.stem_likeness(name)}
        self.imperial = bool(units & {"foot", "inch"}) or 0.3 < metres_per_unit(self.rows.crs) < 0.31
        self.imperial |= self.asked["COORDINATE_UNIT"] == Length.FOOT or self.asked["DIAMETER_UNIT"] == Unit.INCH
        self.found["HEIGHT_FIELD"] = self.asked["HEIGHT_FIELD"] or height_field(self.columns, xy, usable, section_field)
        if field := self.found.field_of("HEIGHT_FIELD"):
            self.heights = read_heights(self.columns, field, usable, Length(self.asked["HEIGHT_UNIT"]), self.imperial)
        clues = self.clues(xy, usable)
        self.stem = self._stem_field(xy, usable, clues)
        self.diameters = self._diameters(clues)
        self.imperial |= self.diameters.unit in (Unit.INCH, Unit.FOOT)
        self.found.update(
            DIAMETER_FIELD=self.stem.name, DIAMETER_UNIT=self.diameters.unit, DIAMETER_MEASURE=self.diameters.measure
        )
        self.told += [*self.stem.notices, *self.diameters.doubts]

    def _stem_field(self, xy: Array, usable: Array, clues: Clues) -> StemField:
        """The field of stem sizes. It has no name where all are to be estimated."""
        chosen, estimating = self.asked["DIAMETER_FIELD"], self.asked["ESTIMATE_DIAMETERS"]
        if chosen:
            return chosen_stem_field(self.columns, chosen, usable, xy)
        try:
            stem = choose_stem_field(self.columns, usable, clues)
            if self.heights and not any(map(_has_size, self.columns.cells(stem.name))):
                raise NoStemField(
                    tr("The field “{field}” holds no number above zero. Choose the diameter field.", field=stem.name)
                )
        except NoStemField:
            if estimating:
                return StemField("")
            raise
        return StemField("") if estimating and stem.weak else stem

    def estimate(self, fault: Array, present: Array, species: Callable[[], Array | None]) -> Array:
        """Reads the sample trees. Returns a mask of the rows with only a height that are given a diameter."""
        if self.asked["SAMPLE_TREES"]:
            self.sample, told = read_user_table("SAMPLE_TREES", self.asked["SAMPLE_TREES"], sample_trees_in)
            self.told += told
        self._recall_estimates()
        lacking = np.isin(fault, (Reason.NO_DIAMETER.value, Reason.DIAMETER_NOT_POSITIVE.value))
        if not self.asked["ESTIMATE_DIAMETERS"]:
            count = int((lacking & np.isfinite(self.heights.metres)).sum()) if self.heights else 0
            text = tr("Rows with a height and no diameter: {count}. Their diameters can be estimated.", count=count)
            self.told += [Notice(text, parameter="ESTIMATE_DIAMETERS")] * bool(count)
            return np.zeros(len(fault), bool)
        if self.heights is None:
            text = tr("Diameters are estimated from heights, and no field of heights is known. Choose it.")
            raise PlanningError(text, "HEIGHT_FIELD")
        rows = lacking | (fault == "")
        if vitality := find_vitality(self.columns, present, rows):
            rows &= vitality.of_rows <= State.LIVING  # a snag is often broken
        crown = crown_diameters(self.columns) if self.rows.crowns is None else np.array(self.rows.crowns)
        earlier = (self.estimated & Estimated.DIAMETER > 0) & np.isfinite(self.heights.metres)  # nothing to fit to
        columns = self.heights.metres, np.where(earlier, np.nan, self.diameters.metres), crown, species()
        found = estimate_diameters(
            *(None if column is None else column[rows] for column in columns),
            sample=self.sample,
            mean_diameter=self.asked["MEAN_DIAMETER"] / 100 if self.asked["MEAN_DIAMETER"] else None,
        )
        given = np.zeros(len(fault), bool)
        given[rows] = found.estimated
        self.diameters.metres[given] = found.diameter[found.estimated]
        self.estimated[given] |= Estimated.DIAMETER
        self.told += found.notices
        return given

    def _recall_estimates(self) -> None:
        """What was an estimate in our own earlier output is one still."""
        if "estimated" not in self.columns.names:
            return
        labels, code = self.columns.labels("estimated")
        for option, field, letter, flag in _OUR_ESTIMATES:
            rows = np.array([letter in label.split(",") for label in labels])[code]
            if self.found[option] == field and rows.any():
                self.estimated[rows] |= flag
                text = tr(
                    "Values in “{field}” that are estimates from an earlier marking, and not measurements: {count}.",
                    field=field,
                    count=int(rows.sum()),
                )
                self.told.append(Notice(text))

    def volumes(self) -> Array | None:
        field = self.found.field_of("VOLUME_FIELD")
        if not field:
            return None
        values = self.columns.numbers(field)
        factor = volume_factor(field, values, self.diameters.metres)
        if factor is None:
            chosen = bool(self.asked["VOLUME_FIELD"])
            text = tr(
                "The values of “{field}” do not fit stems of these diameters in m³. Check the units.", field=field
            )
            self.told.append(
                Notice(text if chosen else text + " " + tr("The field is not used."), parameter="VOLUME_FIELD")
            )
            if not chosen:
                self.found["VOLUME_FIELD"] = ""
                return None
        return np.where(np.nan_to_num(values) > 0, values * (factor or 1), np.nan)

    def clues(self, xy: Array, usable: Array) -> Clues:
        xy, frame, heights = xy[usable], self.plots.frame[usable], self.heights
        ground = 0.0 if len(xy) < 10 else ground_of_groups(xy, frame) if frame.any() else convex_hull(xy).area
        numbers = headers.number_candidates(self.columns.names)[:1]
        restart = any(distinct_share(self.columns, name, usable, self.plots.frame) < 0.6 for name in numbers)
        may_be_feet = bool(heights and heights.guessed and heights.unit == Length.FOOT and not self.imperial)
        height = heights and heights.metres / (Length.FOOT.metres if may_be_feet else 1)
        sure = bool(heights and not heights.guessed)
        return Clues(ground / max(len(xy), 1), height, sure, may_be_feet, self.imperial, restart)

    def _diameters(self, clues: Clues) -> Diameters:
        unit, measure = Unit(self.asked["DIAMETER_UNIT"]), Measure(self.asked["DIAMETER_MEASURE"])
        if not self.stem.name:
            none = np.full(len(self.rows), Reason.NO_DIAMETER.value, object)
            return Diameters(np.full(len(self.rows), np.nan), none, unit, measure, "", [])
        first, *second = (
            read_diameters(name, self.columns.cells(name), unit, measure, clues, not self.asked["READ_AS_1_0"])
            for name in filter(None, (self.stem.name, self.stem.second))
        )
        for other in second:
            first = replace(first, metres=np.where(other.fault == "", (first.metres + other.metres) / 2, first.metres))
        return first

    def how_read(self, stand: Stand) -> str:
        if not self.stem.name:
            return tr(
                "{trees} trees, diameters estimated from heights, mean {mean:.0f} cm, {skipped} skipped.",
                trees=len(stand),
                mean=float(100 * stand.diameter[stand.alive].mean()),
                skipped=len(self.rows) - len(stand),
            )
        diameters, unit = self.diameters, unit_labels()[self.diameters.unit]
        return tr(
            "{trees} trees, diameter from {field} (read as {unit}; {origin}), mean {mean:.0f} cm, {skipped} skipped.",
            trees=len(stand),
            field=self.stem.name,
            unit=unit if diameters.measure == Measure.DIAMETER else f"{measure_labels()[diameters.measure]}, {unit}",
            origin=diameters.origin,
            mean=float(100 * stand.diameter[stand.alive].mean()),
            skipped=len(self.rows) - len(stand),
        )


def _has_size(cell: object) -> bool:
    return bool(re.search("[1-9]", str(cell))) and not str(cell).startswith("-")
