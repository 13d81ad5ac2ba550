"""Reads the sizes of a layer's trees in metres, and estimates the diameters that are lacking."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import replace
from typing import Callable

import numpy as np

from ...core import Estimated, PlanningError, Reason, SampleTrees, Stand, estimate_diameters
from ...core.basics.arrays import Array
from ...core.basics.notice import Level, Notice
from ...core.geometry.frames import estimate_groups_area
from ...core.geometry.outline import build_convex_hull
from ...core.model.attributes import NO_FIELD
from ...core.survey.crowns import read_crown_diameters
from ...core.survey.diameters import Clues, DiameterColumn, read_diameters
from ...core.survey.guess import Confidence, Guess, decide
from ...core.survey.height_field import (
    HeightColumn,
    check_height_field,
    find_height_fields,
    guess_height_field,
    read_heights,
)
from ...core.survey.numbering import measure_distinct_share
from ...core.survey.plots import Plots
from ...core.survey.stem_field import (
    NoStemField,
    StemField,
    check_chosen_stem_field,
    choose_stem_field,
    guess_stem_field_by_values,
    list_unknown_columns,
)
from ...core.survey.stem_volumes import check_volume_field, detect_volume_factor, guess_volume_field
from ...core.survey.vitality import State, find_vitality
from ...core.text import headers
from ...core.text.columns import Columns
from ...core.text.units import Length, Measure, Unit, list_measure_labels, list_unit_labels
from ...core.timber.sample_trees import UNPAIRED, describe_pairing, pair_with_tops
from ...i18n import tr
from ..basics.rows import Rows
from ..options.reading import Reading
from .coordinates import MetreGrid, measure_crs_unit
from .user_tables import SampleTable, read_sample_trees

_AROUND_TOPS = 10.0  # metres
_OUR_ESTIMATES = (
    ("DIAMETER_FIELD", "dbh_cm", "d", Estimated.DIAMETER),
    ("HEIGHT_FIELD", "h_used_m", "h", Estimated.HEIGHT),
    ("VOLUME_FIELD", "v_used_m3", "v", Estimated.VOLUME),
)


class Sizes:
    """Each row's diameter, height and volume. It adds its guesses to `found`, and its notices to `notices`."""

    def __init__(
        self, rows: Rows, columns: Columns, asked: Reading, found: Reading, notices: list[Notice], plots: Plots
    ) -> None:
        self.rows, self.columns, self.plots = rows, columns, plots
        self.asked, self.found, self.notices = asked, found, notices
        self.heights: HeightColumn | None = None
        self.sample: SampleTrees | None = None
        self.estimated = np.zeros(len(rows), int)  # `Estimated` flags

    def settle(self, option: str, guess: Guess) -> None:
        self.found[option], notices = decide(option, guess)
        self.notices += notices

    def read(self, xy: Array, usable: Array, section_field: str) -> None:
        """Finds the heights and the diameters by the rows in the mask `usable`."""
        names = [name for name in self.columns.names if not name.endswith("_in") or headers.rate_stem_name(name)]
        units = set(map(headers.find_unit_word, names))
        self.imperial = bool(units & {"foot", "inch"}) or 0.3 < measure_crs_unit(self.rows.crs) < 0.31
        self.imperial |= self.asked["COORDINATE_UNIT"] == Length.FOOT or self.asked["DIAMETER_UNIT"] == Unit.INCH
        self._find_heights(xy, usable, section_field)
        clues = self.gather_clues(xy, usable)
        self.stem = self._find_stem_field(xy, usable, clues)
        self.diameters = self._read_diameters(self.stem, clues)
        self.imperial |= self.diameters.unit in (Unit.INCH, Unit.FOOT)
        self.found.update(
            DIAMETER_FIELD=self.stem.field, DIAMETER_UNIT=self.diameters.unit, DIAMETER_MEASURE=self.diameters.measure
        )
        self.notices += [*decide("DIAMETER_FIELD", self.stem)[1], *self.diameters.doubts]
        diameter = np.where(usable, self.diameters.metres, np.nan)
        if self.heights and self.asked["HEIGHT_FIELD"]:
            self.settle("HEIGHT_FIELD", check_height_field(self.heights, diameter))
        self._find_volumes(xy, usable, diameter)

    def _find_heights(self, xy: Array, usable: Array, section_field: str) -> None:
        def read_field(field: str) -> HeightColumn:
            return read_heights(self.columns, field, usable, Length(self.asked["HEIGHT_UNIT"]), self.imperial)

        if not self.asked["HEIGHT_FIELD"]:
            named = find_height_fields(self.columns, xy, usable, section_field)
            unknown = [name for name in list_unknown_columns(self.columns, usable, xy) if name != section_field]
            if named or unknown:
                stem, diameter = self._read_diameters_without_heights(xy, usable, by_values=not named)
                guess = guess_height_field(
                    [read_field(name) for name in named],
                    [read_field(name) for name in unknown if name != stem],
                    diameter,
                )
                self.settle("HEIGHT_FIELD", guess)
        if field := self.found.field_of("HEIGHT_FIELD"):
            self.heights = read_field(field)

    def _read_diameters_without_heights(self, xy: Array, usable: Array, by_values: bool) -> tuple[str, Array]:
        """The field and the diameters that heights are tested against, so that false ones cannot sway the unit."""
        clues = self.gather_clues(xy, usable)
        with suppress(PlanningError):  # the reading that counts raises it again, if the heights do not settle it
            stem = self._find_stem_field(xy, usable, clues)
            if by_values or stem.confidence > Confidence.POSSIBLE:
                return stem.field, np.where(usable, self._read_diameters(stem, clues).metres, np.nan)
        return "", np.full(len(usable), np.nan)

    def _find_volumes(self, xy: Array, usable: Array, diameter: Array) -> None:
        chosen = self.asked["VOLUME_FIELD"]
        if chosen == NO_FIELD:
            return
        if field := chosen or headers.find_volume_field(self.columns.names):
            guess = check_volume_field(self.columns, field, diameter, bool(chosen))
        else:
            taken = self.stem.field, self.found["HEIGHT_FIELD"]
            unknown = [name for name in list_unknown_columns(self.columns, usable, xy) if name not in taken]
            guess = guess_volume_field(self.columns, unknown, diameter, self.heights.metres if self.heights else None)
        self.settle("VOLUME_FIELD", guess)

    def _find_stem_field(self, xy: Array, usable: Array, clues: Clues) -> StemField:
        """The field of stem sizes. It has no name where all are to be estimated."""
        chosen, estimating = self.asked["DIAMETER_FIELD"], self.asked["ESTIMATE_DIAMETERS"]
        if chosen:
            return check_chosen_stem_field(self.columns, chosen, usable, xy)
        try:
            stem = choose_stem_field(self.columns, usable, clues)
            if self.heights and not any(map(_has_size, self.columns.cells(stem.field))):
                raise NoStemField(
                    tr("The field “{field}” holds no number above zero. Choose the diameter field.", field=stem.field)
                )
        except NoStemField as error:
            if estimating:
                return StemField("")
            names = list_unknown_columns(self.columns, usable, xy)
            unknown = [name for name in names if name != self.found["HEIGHT_FIELD"]]
            guess = guess_stem_field_by_values(self.columns, unknown, usable, clues)
            if guess and guess.reason:
                return replace(guess, reason=replace(guess.reason, text=f"{error} {guess.reason.text}"))
            raise
        return StemField("") if estimating and stem.confidence == Confidence.POSSIBLE else stem

    def estimate_diameters(
        self, skip_reason: Array, present: Array, species: Callable[[], Array | None], map_xy: Array, grid: MetreGrid
    ) -> Array:
        """Reads the sample trees. Returns a mask of the rows with only a height that are given a diameter."""
        table = None
        if self.asked["SAMPLE_TREES"]:
            table = read_sample_trees(
                self.asked["SAMPLE_TREES"], self.rows if self.asked["ESTIMATE_DIAMETERS"] else None
            )
            self.sample = table.trees
            self.notices += table.notices
        self._flag_earlier_estimates()
        lacking = np.isin(skip_reason, (Reason.NO_DIAMETER.value, Reason.DIAMETER_NOT_POSITIVE.value))
        if not self.asked["ESTIMATE_DIAMETERS"]:
            count = int((lacking & np.isfinite(self.heights.metres)).sum()) if self.heights else 0
            if count:
                self.notices.append(
                    Notice.of(
                        "diameters_can_be_estimated",
                        "Rows with a height and no diameter: {count}. Their diameters can be estimated.",
                        parameter="ESTIMATE_DIAMETERS",
                        count=count,
                    )
                )
            return np.zeros(len(skip_reason), bool)
        if self.heights is None:
            text = tr("Diameters are estimated from heights, and no field of heights is known. Choose it.")
            raise PlanningError(text, "HEIGHT_FIELD")
        rows = lacking | (skip_reason == "")
        if vitality := find_vitality(self.columns, present, rows):
            rows &= vitality.of_rows <= State.LIVING  # a snag is often broken
        crown = read_crown_diameters(self.columns) if self.rows.crowns is None else np.array(self.rows.crowns)
        earlier = (self.estimated & Estimated.DIAMETER > 0) & np.isfinite(self.heights.metres)  # nothing to fit to
        known = np.where(earlier, np.nan, self.diameters.metres)
        measured, paired = np.full(len(skip_reason), np.nan), None
        if table is not None and np.isfinite(table.map_xy).all(axis=1).any():
            measured, paired = self._pair_sample_trees(table, map_xy, np.where(rows, self.heights.metres, np.nan), grid)
            self.notices.append(paired)
        taken = np.isnan(known) & np.isfinite(measured)
        columns = self.heights.metres, np.where(taken, measured, known), crown, species()
        try:
            found = estimate_diameters(
                *(None if column is None else column[rows] for column in columns),
                sample=self.sample,
                mean_diameter=self.asked["MEAN_DIAMETER"] / 100 if self.asked["MEAN_DIAMETER"] else None,
            )
        except PlanningError as error:
            if paired is None or error.parameter != "SAMPLE_TREES":
                raise
            raise PlanningError(f"{paired.text} {error}", "SAMPLE_TREES", ["MEAN_DIAMETER"]) from None
        self.diameters.metres[taken] = measured[taken]
        self.estimated[taken] &= ~int(Estimated.DIAMETER)
        given = np.zeros(len(skip_reason), bool)
        given[rows] = found.estimated
        self.diameters.metres[given] = found.diameter[found.estimated]
        self.estimated[given] |= Estimated.DIAMETER
        self.notices += found.notices
        return given | taken

    def _pair_sample_trees(
        self, table: SampleTable, map_xy: Array, heights: Array, grid: MetreGrid
    ) -> tuple[Array, Notice]:
        """Returns the diameter of each row's sample tree, or NaN. The paired trees leave the sample, to count once."""
        tops, trees = np.flatnonzero(np.nan_to_num(heights) > 0), table.trees
        top = np.full(len(table.lines), UNPAIRED)
        if len(tops):
            # Surveyors often call the northing X. A position far from every top might not even project.
            low, high = map_xy[tops].min(axis=0), map_xy[tops].max(axis=0)
            margin = _AROUND_TOPS / measure_crs_unit(self.rows.crs)
            ways = table.map_xy, table.map_xy[:, ::-1]
            inside = [(np.abs(np.nan_to_num(way - way.clip(low, high), nan=np.inf)) <= margin).all(1) for way in ways]
            way = 0 if inside[0].any() else 1
            xy = np.full(table.map_xy.shape, np.nan)
            xy[inside[way]] = grid.metres(ways[way][inside[way]])
            top = pair_with_tops(xy, trees.diameter, trees.height, grid.metres(map_xy[tops]), heights[tops])
        measured, has_top = np.full(len(heights), np.nan), top != UNPAIRED
        measured[tops[top[has_top]]] = trees.diameter[has_top]
        self.sample = trees.only(~has_top & np.isfinite(trees.height))
        return measured, describe_pairing(top, table.lines)

    def _flag_earlier_estimates(self) -> None:
        """Flags the values that an earlier marking of the plugin's own gives as estimates."""
        if "estimated" not in self.columns.names:
            return
        labels, code = self.columns.labels("estimated")
        for option, field, letter, flag in _OUR_ESTIMATES:
            rows = np.array([letter in label.split(",") for label in labels])[code]
            if self.found[option] == field and rows.any():
                self.estimated[rows] |= flag
                notice = Notice.of(
                    "earlier_estimates",
                    "Values in “{field}” that are estimates from an earlier marking, and not measurements: {count}.",
                    field=field,
                    count=int(rows.sum()),
                )
                self.notices.append(notice)

    def read_volumes(self) -> Array | None:
        """Each row's stem volume in m³, from the field that was chosen or is recognised."""
        field = self.found.field_of("VOLUME_FIELD")
        if not field:
            return None
        values = self.columns.numbers(field)
        factor = detect_volume_factor(field, values, self.diameters.metres)
        return np.where(np.nan_to_num(values) > 0, values * (factor or 1), np.nan)

    def gather_clues(self, xy: Array, usable: Array) -> Clues:
        xy, frame, heights = xy[usable], self.plots.frame[usable], self.heights
        ground = 0.0 if len(xy) < 10 else estimate_groups_area(xy, frame) if frame.any() else build_convex_hull(xy).area
        numbers = headers.list_number_fields(self.columns.names)[:1]
        restart = any(measure_distinct_share(self.columns, name, usable, self.plots.frame) < 0.6 for name in numbers)
        is_known = bool(heights and heights.unit_is_known)
        may_be_feet = bool(heights and not is_known and heights.unit == Length.FOOT and not self.imperial)
        height = heights and heights.metres / (Length.FOOT.metres if may_be_feet else 1)
        return Clues(ground / max(len(xy), 1), height, is_known, may_be_feet, self.imperial, restart)

    def _read_diameters(self, stem: StemField, clues: Clues) -> DiameterColumn:
        unit, measure = Unit(self.asked["DIAMETER_UNIT"]), Measure(self.asked["DIAMETER_MEASURE"])
        if not stem.field:
            none = np.full(len(self.rows), Reason.NO_DIAMETER.value, object)
            return DiameterColumn(np.full(len(self.rows), np.nan), none, unit, measure, "", [])
        first, *second = (
            read_diameters(name, self.columns.cells(name), unit, measure, clues)
            for name in filter(None, (stem.field, stem.second))
        )
        for other in second:
            first = replace(
                first, metres=np.where(other.skip_reason == "", (first.metres + other.metres) / 2, first.metres)
            )
        return first

    def describe_diameters(self, stand: Stand) -> Notice:
        if not self.stem.field:
            return Notice.of(
                "diameters",
                "{trees} trees, diameters estimated from heights, mean {mean:.0f} cm, {skipped} skipped.",
                Level.INFO,
                trees=len(stand),
                mean=float(100 * stand.diameter[stand.alive].mean()),
                skipped=len(self.rows) - len(stand),
            )
        diameters, unit = self.diameters, list_unit_labels()[self.diameters.unit]
        if diameters.measure != Measure.DIAMETER:
            unit = f"{list_measure_labels()[diameters.measure]}, {unit}"
        return Notice.of(
            "diameters",
            "{trees} trees, diameter from {field} (read as {unit}; {origin}), mean {mean:.0f} cm, {skipped} skipped.",
            Level.INFO,
            trees=len(stand),
            field=self.stem.field,
            unit=unit,
            origin=diameters.origin,
            mean=float(100 * stand.diameter[stand.alive].mean()),
            skipped=len(self.rows) - len(stand),
        )


def _has_size(cell: object) -> bool:
    return bool(re.search("[1-9]", str(cell))) and not str(cell).startswith("-")
