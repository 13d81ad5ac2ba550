"""Turns a layer's rows into trees. Units and coordinates are settled here; after this, all is in metres."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from qgis.core import QgsExpression, QgsExpressionContext

from ...core import Estimated, PlanningError, Reason, SampleTrees, Stand, estimate_diameters
from ...core.basics.arrays import Array
from ...core.basics.monitor import Monitor
from ...core.basics.notice import Level, Notice
from ...core.geometry.frames import ground_of_groups
from ...core.geometry.outline import convex_hull
from ...core.model.reasons import reason_labels
from ...core.model.species import unified_species
from ...core.survey import repeats
from ...core.survey.attributes import NO_FIELD
from ...core.survey.axes import grid_unit
from ...core.survey.crowns import crown_diameters
from ...core.survey.diameters import Clues, Diameters, read_diameters
from ...core.survey.heights import Heights, height_field, height_notice, read_heights
from ...core.survey.numbering import distinct_share, number_field, numbering_notices
from ...core.survey.plausibility import stand_warnings
from ...core.survey.plots import find_plots
from ...core.survey.stem_field import NoStemField, StemField, choose_stem_field
from ...core.survey.stem_volumes import volume_factor
from ...core.survey.vitality import State, Vitality, find_vitality
from ...core.text import headers
from ...core.text.columns import Columns
from ...core.text.units import Length, Measure, Unit, measure_labels, unit_labels
from ...core.timber.user_tables import sample_trees_in
from ...i18n import tr
from ..basics.rows import Rows
from ..options.settings import ATTRIBUTE_OPTIONS, Reading
from .conditions import trees_matching
from .coordinates import local_grid, metre_grid_for, metres_per_unit, outside_crs_bounds
from .placing import load_own_words
from .row_positions import positioned, stated_grid_factor
from .survey import Survey
from .user_tables import read_user_table

QUESTIONS = (
    "DIAMETER_FIELD",
    "DIAMETER_UNIT",
    "DIAMETER_MEASURE",
    "COORDINATE_UNIT",
    "LIVING",
    "PLOT_FIELD",
    "CENSUS_FIELD",
)
_GARBLED = re.compile("\ufffd|[À-ÿ]{4}")


class HeightsOnly(PlanningError):  # noqa: N818
    """The trees have heights and no diameters, which could be estimated."""


def read_survey(rows: Rows, reading: Reading, monitor: Monitor, context: QgsExpressionContext | None = None) -> Survey:
    """Reads the rows as trees, detecting what `reading` leaves open. Raises PlanningError if no row is usable."""
    load_own_words()
    reader = _Reader(rows, reading, monitor)
    for step in (
        reader.find_plots,
        reader.drop_repeats,
        reader.read_sizes,
        reader.find_labels,
        reader.estimate,
        reader.settle_grid,
    ):
        monitor.check()
        step()
    reader.find_living(context or QgsExpressionContext(), monitor)
    return reader.survey()


def living_rule(field: str, not_living: Iterable[str]) -> str:
    """An expression that is true for the trees whose status is none of these values."""
    values = ", ".join(QgsExpression.quotedString(value.lower()) for value in not_living)
    return (
        f"lower(trim(coalesce(to_string({QgsExpression.quotedColumnRef(field)}), ''))) NOT IN ({values})"
        if values
        else "true"
    )


class _Reader:
    """Holds what is known of each row so far. Each step fills in its guesses and says what it found."""

    def __init__(self, rows: Rows, asked: Reading, monitor: Monitor) -> None:
        self.asked, self.found = asked, Reading(asked)
        self.rows, self.map_xy, self.fault, self.told = positioned(rows, asked["READ_AS_1_0"], monitor)
        for option in ("DIAMETER_FIELD", *ATTRIBUTE_OPTIONS):
            if asked.field_of(option):
                self.rows.require_field(asked[option], option)
        self.columns, self.placed = Columns(self.rows.fields.names(), self.rows.column), self.fault == ""
        self.grid = metre_grid_for(self.map_xy[self.placed], self.rows.crs, self.rows.transform_context)
        self.grid_is_known = self.rows.crs.isValid()
        if not self.grid_is_known and not asked["READ_AS_1_0"]:
            factor = stated_grid_factor(self.columns, self.map_xy, Length(asked["COORDINATE_UNIT"]))
            self.grid, self.grid_is_known = local_grid(factor or 1.0), factor is not None
        self.xy = np.full(self.map_xy.shape, np.nan)
        self.xy[self.placed] = self.grid.metres(self.map_xy[self.placed])
        self.present = np.ones(len(self.rows), bool)  # not superseded
        self.living: Array | None = None
        self.heights: Heights | None = None
        self.vitality: Vitality | None = None
        self.section_field = ""
        self.sample: SampleTrees | None = None
        self.estimated = np.zeros(len(self.rows), bool)

    def find_plots(self) -> None:
        chosen = None if self.asked["PLOT_FIELD"] == NO_FIELD else self.asked["PLOT_FIELD"]
        self.plots = find_plots(self.columns, self.xy, self.placed, chosen)
        self.found["PLOT_FIELD"] = self.plots.field
        self.told += self.plots.notices

    def drop_repeats(self) -> None:
        if self.asked["CENSUS_FIELD"] == NO_FIELD:
            return
        census = repeats.earlier_censuses(self.columns, self.xy, self.plots.group, self.asked["CENSUS_FIELD"])
        sections = repeats.other_sections(self.columns, self.xy, self.plots.group, self.placed & ~census.superseded)
        self.present = ~census.superseded & ~sections.superseded
        self.found["CENSUS_FIELD"], self.section_field = census.field, sections.field
        self.told += [*census.notices, *sections.notices]

    def read_sizes(self) -> None:
        names, usable = self.columns.names, self.placed & self.present
        units = {headers.unit_word(name) for name in names if not name.endswith("_in") or headers.stem_likeness(name)}
        self.imperial = bool(units & {"foot", "inch"}) or 0.3 < metres_per_unit(self.rows.crs) < 0.31
        self.imperial |= self.asked["COORDINATE_UNIT"] == Length.FOOT or self.asked["DIAMETER_UNIT"] == Unit.INCH
        field = self._field("HEIGHT_FIELD") or self._guess(
            "HEIGHT_FIELD", height_field(self.columns, self.xy, usable, self.section_field)
        )
        if field:
            self.heights = read_heights(self.columns, field, usable, Length(self.asked["HEIGHT_UNIT"]), self.imperial)
        clues = self._clues(usable)
        self.stem = self._stem_field(usable, clues)
        self.diameters = self._diameters(clues)
        self.imperial |= self.diameters.unit in (Unit.INCH, Unit.FOOT)
        self.found.update(
            DIAMETER_FIELD=self.stem.name, DIAMETER_UNIT=self.diameters.unit, DIAMETER_MEASURE=self.diameters.measure
        )
        self.fault = np.where(
            self.present, np.where(self.placed, self.diameters.fault, self.fault), Reason.SUPERSEDED.value
        )
        self.told += [*self.stem.notices, *self.diameters.doubts]

    def _stem_field(self, usable: Array, clues: Clues) -> StemField:
        """The field of stem sizes. It has no name where all are to be estimated."""
        chosen, estimating = self.asked["DIAMETER_FIELD"], self.asked["ESTIMATE_DIAMETERS"]
        try:
            stem = StemField(chosen) if chosen else choose_stem_field(self.columns, usable, clues)
            if self.heights and not chosen and not any(map(_has_size, self.columns.cells(stem.name))):
                raise NoStemField(
                    tr("The field “{field}” holds no number above zero. Choose the diameter field.", field=stem.name)
                )
        except NoStemField as error:
            if estimating:
                return StemField("")
            if self.heights is None:
                raise _garbled(self.columns.names) or error from None
            text = tr(
                "The trees have heights but no diameters. Turn on “Estimate diameters from heights” "
                "(ESTIMATE_DIAMETERS), and give sample trees (SAMPLE_TREES) "
                "or the stand's mean diameter (MEAN_DIAMETER)."
            )
            raise HeightsOnly(f"{text} {error}", "DIAMETER_FIELD") from None
        return StemField("") if estimating and stem.weak else stem

    def estimate(self) -> None:
        """Reads the sample trees, and gives a diameter to the rows that have only a height, if that is asked for."""
        if self.asked["SAMPLE_TREES"]:
            self.sample, told = read_user_table("SAMPLE_TREES", self.asked["SAMPLE_TREES"], sample_trees_in)
            self.told += told
        lacking = np.isin(self.fault, (Reason.NO_DIAMETER.value, Reason.DIAMETER_NOT_POSITIVE.value))
        if not self.asked["ESTIMATE_DIAMETERS"]:
            count = int((lacking & np.isfinite(self.heights.metres)).sum()) if self.heights else 0
            text = tr("Rows with a height and no diameter: {count}. Their diameters can be estimated.", count=count)
            self.told += [Notice(text, parameter="ESTIMATE_DIAMETERS")] * bool(count)
            return
        if self.heights is None:
            text = tr("Diameters are estimated from heights, and no field of heights is known. Choose it.")
            raise PlanningError(text, "HEIGHT_FIELD")
        rows = lacking | (self.fault == "")
        if vitality := find_vitality(self.columns, self.present, rows):
            rows &= vitality.of_rows <= State.LIVING  # a snag is often broken
        crown = crown_diameters(self.columns) if self.rows.crowns is None else np.array(self.rows.crowns)
        columns = self.heights.metres, self.diameters.metres, crown, self._species()
        found = estimate_diameters(
            *(None if column is None else column[rows] for column in columns),
            sample=self.sample,
            mean_diameter=self.asked["MEAN_DIAMETER"] / 100 if self.asked["MEAN_DIAMETER"] else None,
        )
        self.diameters.metres[rows], self.estimated[rows] = found.diameter, found.estimated
        self.fault[self.estimated] = ""
        self.told += found.notices

    def _species(self) -> Array | None:
        field = self._field("SPECIES_FIELD")
        return unified_species(self.columns.cells(field)) if field else None

    def _volumes(self) -> Array | None:
        field = self._field("VOLUME_FIELD")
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

    def _clues(self, usable: Array) -> Clues:
        xy, frame, heights = self.xy[usable], self.plots.frame[usable], self.heights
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

    def settle_grid(self) -> None:
        """Guesses the unit of a local grid from how dense the stand would be."""
        trees = self.fault == ""
        if self.grid_is_known or self.asked["READ_AS_1_0"] or not trees.any():
            return
        mean_size = float(np.sqrt(np.mean(self.diameters.metres[trees] ** 2)))
        unit, question = grid_unit(self._clues(trees).stocking(mean_size), self.imperial)
        self.grid, self.xy = local_grid(unit.metres), self.xy * unit.metres
        self.found["COORDINATE_UNIT"] = unit
        self.told += [question] if question else []

    def find_labels(self) -> None:
        names = self.columns.names
        self._guess("SPECIES_FIELD", headers.species_field(names))
        self._guess("VOLUME_FIELD", headers.volume_field(names))
        if not self.asked["NUMBER_FIELD"]:
            self._guess("NUMBER_FIELD", number_field(self.columns, self.present, self.plots.group))

    def find_living(self, context: QgsExpressionContext, monitor: Monitor) -> None:
        """Finds the dead trees, and skips the rows of those that no longer stand."""
        self.vitality = find_vitality(self.columns, self.present, self.fault == "")
        state = self.vitality.of_rows if self.vitality else np.full(len(self.rows), State.LIVING)
        if self.asked["LIVING"].strip():
            self.living = np.ones(len(self.rows), bool)
            self.living[self.fault == ""], told = trees_matching(
                self._trees(), self.asked["LIVING"], "LIVING", context, monitor, if_empty=True
            )
            self.told += told
        elif self.vitality is not None:
            self.living = state <= State.LIVING
            dead_values = [value for value, its in self.vitality.states.items() if its > State.LIVING]
            self.found["LIVING"] = living_rule(self.vitality.field, dead_values)
            self.told.append(self.vitality.notice)
        if self.living is not None:
            self.fault[self.present & ~self.living & ((state == State.GONE) | (self.fault != ""))] = Reason.DEAD.value
            if not self.living.all() and not self.living[self.fault == ""].any():
                raise PlanningError(tr("No tree counts as living. Say which trees are living."), "LIVING")

    def _field(self, option: str) -> str:
        return self.found.field_of(option)

    def _guess(self, option: str, guess: str) -> str:
        self.found[option] = self.asked[option] or guess
        return self._field(option)

    def _trees(self) -> Survey:
        """The rows that can be judged so far, as a survey with nothing said about it yet."""
        judged = np.flatnonzero(self.fault == "")
        if len(judged) == 0:
            text = tr(
                "No row can be judged: {reasons}. Check the diameter field and its unit.",
                reasons=counted_reasons(self.fault),
            )
            raise PlanningError(text, "DIAMETER_UNIT")
        further = {
            "species": self._species(),
            "height": self.heights.metres if self.heights else None,
            "volume": self._volumes(),
            "estimated": self.estimated * Estimated.DIAMETER.value if self.estimated.any() else None,
            "living": None if self.living is None or self.living.all() else self.living,
            "plot": self.plots.names,
        }
        columns = {name: values[judged] for name, values in further.items() if values is not None}
        stand = Stand(self.xy[judged, 0], self.xy[judged, 1], self.diameters.metres[judged], **columns)
        return Survey(
            self.rows,
            self.found,
            self.map_xy,
            self.fault,
            judged,
            stand,
            self.grid,
            [],
            [],
            self.vitality,
            self.stem.weak,
            self.sample,
        )

    def survey(self) -> Survey:
        trees = self._trees()
        stand, judged = trees.stand, trees.judged
        told = [Notice(text, Level.INFO) for text in (self._how_read(stand), self.grid.description)]
        faults = self.fault[~np.isin(self.fault, (Reason.SUPERSEDED.value, Reason.DEAD.value))]
        if len(judged) < len(self.rows):
            text = tr("Skipped rows are neither kept nor cut: {reasons}.", reasons=counted_reasons(self.fault))
            told.append(Notice(text, Level.WARNING if len(judged) < len(faults) else Level.INFO))
        questions = [
            notice for notice in self.told if notice.parameter in QUESTIONS and not self.asked[notice.parameter]
        ]
        told += [notice for notice in self.told if notice not in questions]
        if self.heights is not None:
            self.found["HEIGHT_UNIT"] = self.heights.unit
            told += [height_notice(self.heights, judged), *self.heights.notices]
        told += numbering_notices(self.columns, self._field("NUMBER_FIELD"), judged, self._plot_codes())
        told += outside_crs_bounds(self.map_xy[judged], self.rows.crs) + stand_warnings(stand)
        if garbled := _garbled(stand.species_codes[0]):
            told.append(Notice(str(garbled)))
        return replace(trees, notices=list(dict.fromkeys(told)), questions=questions)

    def _plot_codes(self) -> Array:
        return self.plots.group if self.plots.names is not None else np.zeros(len(self.rows), int)

    def _how_read(self, stand: Stand) -> str:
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


def _garbled(texts: Iterable[str]) -> PlanningError | None:
    example = next(filter(_GARBLED.search, texts), None)
    text = tr(
        "Text such as “{text}” is in the wrong encoding, as in a shapefile with no .cpg file. "
        "Choose the encoding under Layer Properties > Source; for Russian it is mostly windows-1251.",
        text=example,
    )
    return None if example is None else PlanningError(text, "INPUT")


def counted_reasons(reasons: Array) -> str:
    """Lists the reasons in words with their counts, the commonest first."""
    labels = reason_labels()
    return ", ".join(f"{labels[reason]} ({count})" for reason, count in Counter(reasons).most_common() if reason)
