"""Turns a layer's rows into trees. Units and coordinates are settled here; after this, all is in metres."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from qgis.core import QgsExpressionContext

from ...core import PlanningError, Reason, Stand
from ...core.basics.arrays import Array
from ...core.basics.monitor import Monitor
from ...core.basics.notice import Level, Notice
from ...core.model.reasons import reason_labels
from ...core.model.species import unified_species
from ...core.survey import repeats
from ...core.survey.attributes import NO_FIELD
from ...core.survey.axes import grid_unit
from ...core.survey.heights import height_notice
from ...core.survey.numbering import number_field, numbering_notices
from ...core.survey.plausibility import stand_warnings
from ...core.survey.plots import find_plots
from ...core.survey.stem_field import NoStemField
from ...core.survey.vitality import State, Vitality, find_vitality
from ...core.text import headers
from ...core.text.columns import Columns
from ...core.text.units import Length
from ...i18n import tr
from ..basics.rows import Rows
from ..options.settings import ATTRIBUTE_OPTIONS, Reading
from .conditions import dead_by_rule, living_rule, trees_matching
from .coordinates import local_grid, metre_grid_for, outside_crs_bounds
from .placing import load_own_words
from .row_positions import positioned, stated_grid_factor
from .sizes import Sizes
from .survey import Survey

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


def read_survey(
    rows: Rows, reading: Reading, monitor: Monitor, context: QgsExpressionContext | None = None, marking: str = ""
) -> Survey:
    """Reads the rows as trees, detecting what `reading` leaves open. Raises PlanningError if no row is usable.

    `marking` names a field that holds a marking, in which “felled” or 0 is no stump.
    """
    load_own_words()
    reader = _Reader(rows, reading, monitor)
    for step in (
        reader.find_plots,
        reader.drop_repeats,
        reader.read_sizes,
        reader.heed_the_forest,
        reader.find_labels,
        reader.estimate,
        reader.settle_grid,
    ):
        monitor.check()
        step()
    reader.find_living(context or QgsExpressionContext(), monitor, marking)
    return reader.survey()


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
        self.vitality: Vitality | None = None
        self.section_field = ""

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
        self.sizes = Sizes(self.rows, self.columns, self.asked, self.found, self.told, self.plots)
        try:
            self.sizes.read(self.xy, self.placed & self.present, self.section_field)
        except NoStemField as error:
            if self.sizes.heights is None:
                raise _garbled(self.columns.names) or error from None
            text = tr(
                "The trees have heights but no diameters. Turn on “Estimate diameters from heights” "
                "(ESTIMATE_DIAMETERS), and give sample trees (SAMPLE_TREES) "
                "or the stand's mean diameter (MEAN_DIAMETER)."
            )
            raise HeightsOnly(f"{text} {error}", "DIAMETER_FIELD") from None
        self.fault = np.where(
            self.present, np.where(self.placed, self.sizes.diameters.fault, self.fault), Reason.SUPERSEDED.value
        )

    def heed_the_forest(self) -> None:
        """Where the layer is a marking of ours that was in the forest, skips the trees that were not found there."""
        if not {"status", "reason", "ba_m2"} <= set(self.columns.names):
            return
        absent = np.array([cell == Reason.NOT_FOUND.value for cell in self.columns.cells("reason")], bool)
        self.fault[absent & self.present] = Reason.NOT_FOUND.value
        self.present &= ~absent
        text = tr(
            "This layer is a marking with decisions from the forest. Only “Not found” is read from it; "
            "to have the others obeyed, take it up as a saved marking."
        )
        if {"decision", "crew_note"} <= set(self.columns.names) and any(self.columns.cells("decision")):
            self.told.append(Notice(text))

    def estimate(self) -> None:
        self.fault[self.sizes.estimate(self.fault, self.present, self._species)] = ""

    def _species(self) -> Array | None:
        field = self._field("SPECIES_FIELD")
        return unified_species(self.columns.cells(field)) if field else None

    def settle_grid(self) -> None:
        """Guesses the unit of a local grid from how dense the stand would be."""
        trees = self.fault == ""
        if self.grid_is_known or self.asked["READ_AS_1_0"] or not trees.any():
            return
        mean_size = float(np.sqrt(np.mean(self.sizes.diameters.metres[trees] ** 2)))
        unit, question = grid_unit(self.sizes.clues(self.xy, trees).stocking(mean_size), self.sizes.imperial)
        self.grid, self.xy = local_grid(unit.metres), self.xy * unit.metres
        self.found["COORDINATE_UNIT"] = unit
        self.told += [question] if question else []

    def find_labels(self) -> None:
        names = self.columns.names
        self._guess("SPECIES_FIELD", headers.species_field(names))
        self._guess("VOLUME_FIELD", headers.volume_field(names))
        if not self.asked["NUMBER_FIELD"]:
            self._guess("NUMBER_FIELD", number_field(self.columns, self.present, self.plots.group))

    def find_living(self, context: QgsExpressionContext, monitor: Monitor, marking: str) -> None:
        """Finds the dead trees, and skips the rows of those that no longer stand."""
        self.vitality = find_vitality(self.columns, self.present, self.fault == "", marking)
        fields, rule = self.vitality.with_rivals if self.vitality else [], self.asked["LIVING"]
        if rule.strip():
            fields[1:] = [each for each in fields[1:] if each.field in (dead_by_rule(rule, self.columns.names) or ())]
            self.living = np.ones(len(self.rows), bool)
            self.living[self.fault == ""], told = trees_matching(
                self._trees(), self.asked["LIVING"], "LIVING", context, monitor, if_empty=True
            )
            self.told += told
        elif self.vitality is not None:
            self.living = ~np.any([each.not_living for each in fields], axis=0)
            self.found["LIVING"] = living_rule({each.field: each.dead_values for each in fields})
            self.told.append(self.vitality.notice)
        if self.living is not None:
            gone = np.any([each.of_rows == State.GONE for each in fields], axis=0)
            self.fault[self.present & ~self.living & (gone | (self.fault != ""))] = Reason.DEAD.value
            if not self.living.all() and not self.living[self.fault == ""].any():
                text = tr("No tree counts as living.") + " " + tr("Check which trees are taken for dead.")
                raise PlanningError(text, "LIVING")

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
            "height": self.sizes.heights.metres if self.sizes.heights else None,
            "volume": self.sizes.volumes(),
            "estimated": self.sizes.estimated if self.sizes.estimated.any() else None,
            "living": None if self.living is None or self.living.all() else self.living,
            "plot": self.plots.names,
        }
        columns = {name: values[judged] for name, values in further.items() if values is not None}
        stand = Stand(self.xy[judged, 0], self.xy[judged, 1], self.sizes.diameters.metres[judged], **columns)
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
            self.sizes.stem.weak,
            self.sizes.sample,
        )

    def survey(self) -> Survey:
        trees = self._trees()
        stand, judged = trees.stand, trees.judged
        told = [Notice(text, Level.INFO) for text in (self.sizes.how_read(stand), self.grid.description)]
        faults = self.fault[~np.isin(self.fault, (Reason.SUPERSEDED.value, Reason.DEAD.value, Reason.NOT_FOUND.value))]
        if len(judged) < len(self.rows):
            text = tr("Skipped rows are neither kept nor cut: {reasons}.", reasons=counted_reasons(self.fault))
            told.append(Notice(text, Level.WARNING if len(judged) < len(faults) else Level.INFO))
        questions = [
            notice for notice in self.told if notice.parameter in QUESTIONS and not self.asked[notice.parameter]
        ]
        told += [notice for notice in self.told if notice not in questions]
        if self.sizes.heights is not None:
            self.found["HEIGHT_UNIT"] = self.sizes.heights.unit
            told += [height_notice(self.sizes.heights, judged), *self.sizes.heights.notices]
        told += numbering_notices(self.columns, self._field("NUMBER_FIELD"), judged, self._plot_codes())
        told += outside_crs_bounds(self.map_xy[judged], self.rows.crs) + stand_warnings(stand)
        if garbled := _garbled(stand.species_codes[0]):
            told.append(Notice(str(garbled)))
        return replace(trees, notices=list(dict.fromkeys(told)), questions=questions)

    def _plot_codes(self) -> Array:
        return self.plots.group if self.plots.names is not None else np.zeros(len(self.rows), int)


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
