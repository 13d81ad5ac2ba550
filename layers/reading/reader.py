"""Turns a layer's rows into trees. Units and coordinates are settled here; after this, all is in metres."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from functools import cache, partial
from typing import Callable

import numpy as np
from qgis.core import QgsExpressionContext

from ...core import Estimated, PlanningError, Reason, Stand
from ...core.basics.arrays import Array
from ...core.basics.monitor import Monitor
from ...core.basics.notice import Level, Notice
from ...core.growth.past_growth import PastGrowth, measure_census_growth
from ...core.model.attributes import ATTRIBUTES, NO_FIELD
from ...core.model.reasons import reason_labels
from ...core.model.species import unify_species
from ...core.survey import repeats
from ...core.survey.axes import guess_grid_unit
from ...core.survey.guess import Confidence, Guess, decide
from ...core.survey.height_field import describe_heights
from ...core.survey.numbering import guess_number_field, warn_of_repeated_numbers
from ...core.survey.plausibility import check_plausibility, check_stocking, list_other_units
from ...core.survey.plots import find_mingled_plots, find_plots
from ...core.survey.stem_field import NoStemField
from ...core.survey.vitality import Vitality, find_vitality
from ...core.text import headers
from ...core.text.columns import Columns, FilledDown
from ...core.text.units import Length
from ...core.text.vocabulary import GARBLED, means
from ...i18n import tr
from ..basics.rows import Rows
from ..options.living_expression import build_living_expression, parse_living_rule
from ..options.reading import ATTRIBUTE_OPTIONS, Reading
from .conditions import evaluate_condition
from .coordinates import check_crs_bounds, choose_metre_grid, make_local_grid
from .row_positions import find_stated_grid_factor, locate_rows
from .survey import Survey
from .table_positions import load_own_words
from .tree_sizes import Sizes

QUESTIONS = (
    "DIAMETER_FIELD",
    "DIAMETER_UNIT",
    "DIAMETER_MEASURE",
    "COORDINATE_UNIT",
    "LIVING",
    "PLOT_FIELD",
    "CENSUS_FIELD",
    "HEIGHT_FIELD",
    "VOLUME_FIELD",
)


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
        reader.skip_trees_not_found,
        reader.find_attributes,
        reader.estimate_diameters,
        reader.settle_grid,
    ):
        monitor.check()
        step()
    reader.find_living(context or QgsExpressionContext(), monitor, marking)
    return reader.build_survey()


class _Reader:
    """Holds what is known of each row so far. Each step fills in its guesses and says what it found."""

    def __init__(self, rows: Rows, asked: Reading, monitor: Monitor) -> None:
        self.asked, self.found = asked, Reading(asked)
        self.rows, self.map_xy, self.skip_reason, self.notices = locate_rows(rows, monitor)
        for option in ("DIAMETER_FIELD", *ATTRIBUTE_OPTIONS):
            if asked.field_of(option):
                self.rows.require_field(asked[option], option)
        self.columns, self.placed = Columns(self.rows.fields.names(), cache(self.rows.column)), self.skip_reason == ""
        self.grid = choose_metre_grid(self.map_xy[self.placed], self.rows.crs, self.rows.transform_context)
        self.grid_is_known = self.rows.crs.isValid()
        if not self.grid_is_known:
            factor = find_stated_grid_factor(self.columns, self.map_xy, Length(asked["COORDINATE_UNIT"]))
            self.grid, self.grid_is_known = make_local_grid(factor or 1.0), factor is not None
        self.xy = np.full(self.map_xy.shape, np.nan)
        self.xy[self.placed] = self.grid.metres(self.map_xy[self.placed])
        self.present = np.ones(len(self.rows), bool)  # not superseded
        self.earlier = np.zeros(len(self.rows), bool)  # of an earlier census
        self.living: Array | None = None
        self.vitality: Vitality | None = None
        self.dead_values: dict[str, list[str]] | None = None
        self.section_field = ""
        self.grouping = FilledDown(self.columns)
        self.stem_sizes = repeats.read_raw_sizes(self.columns, asked.field_of("DIAMETER_FIELD"))

    def settle(self, option: str, guess: Guess) -> None:
        self.found[option], notices = decide(option, guess)
        self.notices += notices

    def find_plots(self) -> None:
        chosen = None if self.asked["PLOT_FIELD"] == NO_FIELD else self.asked["PLOT_FIELD"]
        self.plots = find_plots(self.grouping, self.xy, self.placed, chosen, self.stem_sizes)
        self.settle("PLOT_FIELD", self.plots.guess)

    def drop_repeats(self) -> None:
        if self.asked["CENSUS_FIELD"] == NO_FIELD:
            return
        group, sizes = self.plots.group, self.stem_sizes
        census = repeats.find_earlier_censuses(self.grouping, self.xy, group, self.asked["CENSUS_FIELD"], sizes)
        sections = repeats.find_extra_sections(self.columns, self.xy, group, self.placed & ~census.superseded, sizes)
        self.earlier, self.section_field = census.superseded, sections.guess.field
        self.present = ~census.superseded & ~sections.superseded
        copies = repeats.find_copies(self.columns, self.xy, self.placed & self.present)
        self.present &= ~copies.superseded
        if not (self.section_field and census.guess.confidence == Confidence.POSSIBLE):  # sections come back too
            self.settle("CENSUS_FIELD", census.guess)
        self.notices += [*decide("", sections.guess)[1], *copies.guess.remarks]

    def read_sizes(self) -> None:
        self.sizes = Sizes(self.rows, self.columns, self.asked, self.found, self.notices, self.plots)
        try:
            self.sizes.read(self.xy, self.placed & self.present, self.section_field)
        except NoStemField as error:
            if self.sizes.heights is None:
                raise _detect_wrong_encoding(self.columns.names) or error from None
            text = tr(
                "The trees have heights but no diameters. Turn on “Estimate diameters from heights”, "
                "and give sample trees or the stand's mean diameter."
            )
            ways_out = "ESTIMATE_DIAMETERS", "SAMPLE_TREES", "MEAN_DIAMETER"
            raise HeightsOnly(f"{text} {error}", "DIAMETER_FIELD", ways_out) from None
        self.skip_reason = np.where(
            self.present,
            np.where(self.placed, self.sizes.diameters.skip_reason, self.skip_reason),
            Reason.SUPERSEDED.value,
        )

    def skip_trees_not_found(self) -> None:
        """If the layer is an earlier marking, skips the trees that the crew did not find."""
        if not headers.is_marking(self.columns.names):
            return
        absent = np.array([cell == Reason.NOT_FOUND.value for cell in self.columns.cells("reason")], bool)
        self.skip_reason[absent & self.present] = Reason.NOT_FOUND.value
        self.present &= ~absent
        notice = Notice.of(
            "decisions_not_read",
            "This layer is a marking with decisions from the forest. Only “Not found” is read from it; "
            "to have the others obeyed, take it up as a saved marking.",
        )
        if {"decision", "crew_note"} <= set(self.columns.names) and any(self.columns.cells("decision")):
            self.notices.append(notice)

    def estimate_diameters(self) -> None:
        given = self.sizes.estimate_diameters(
            self.skip_reason, self.present, lambda: self._read_plain_columns().get("species"), self.map_xy, self.grid
        )
        self.skip_reason[given] = ""

    def _read_plain_columns(self) -> dict[str, Array]:
        """Each row's values of the attributes that are read as they stand, by their columns in `Stand`."""
        found = {}
        for attribute in ATTRIBUTES:
            field = self.found.field_of(attribute.option)
            if not (field and attribute.named_as and attribute.column):
                continue
            if attribute.is_text:
                found[attribute.column] = unify_species(self.columns.cells(field))
            else:
                found[attribute.column] = self.columns.numbers(field)
        return found

    def settle_grid(self) -> None:
        """Guesses the unit of a local grid from how dense the stand would be."""
        trees = self.skip_reason == ""
        if self.grid_is_known or not trees.any():
            return
        mean_size = float(np.sqrt(np.mean(self.sizes.diameters.metres[trees] ** 2)))
        stocking = self.sizes.gather_clues(self.xy, trees).stocking(mean_size)
        unit, question = guess_grid_unit(stocking, self.sizes.imperial)
        self.grid, self.xy = make_local_grid(unit.metres), self.xy * unit.metres
        self.found["COORDINATE_UNIT"] = unit
        if question:
            self.notices.append(question)

    def find_attributes(self) -> None:
        for attribute in ATTRIBUTES:
            if attribute.named_as and not self.asked[attribute.option]:
                self.found[attribute.option] = headers.find_field_by_meaning(attribute.named_as, self.columns.names)
        chosen = self.asked["NUMBER_FIELD"]
        self.settle("NUMBER_FIELD", guess_number_field(self.columns, self.present, self.plots.group, chosen))

    def find_living(self, context: QgsExpressionContext, monitor: Monitor, marking: str) -> None:
        """Finds the dead trees, and skips the rows of those that no longer stand."""
        self.vitality = find_vitality(self.columns, self.present, self.skip_reason == "", marking)
        fields = [self.vitality, *self.vitality.others] if self.vitality else []
        rule, dead_values = self.asked["LIVING"], self.asked.dead_values
        self.found["DEAD_VALUES"] = ""  # the reading gives them as the expression that Processing takes
        if rule.strip():
            # A Processing model may hold such a rule, copied from a report. Its fields still tell the stumps.
            dead_values = parse_living_rule(rule)
        elif dead_values is not None:
            for field in dead_values:
                self.rows.require_field(field, "LIVING")
            self.dead_values = dead_values
            rule = self.found["LIVING"] = build_living_expression(dead_values)
        if rule.strip():
            fields[1:] = [each for each in fields[1:] if each.field in (dead_values or ())]
            self.living = np.ones(len(self.rows), bool)
            self.living[self.skip_reason == ""], rule_notices = evaluate_condition(
                self._build_bare_survey(), rule, "LIVING", context, monitor, if_empty=True
            )
            self.notices += rule_notices
        elif self.vitality is not None:
            self.living = ~np.any([each.not_living for each in fields], axis=0)
            self.dead_values = {each.field: each.dead_values for each in fields}
            self.found["LIVING"] = build_living_expression(self.dead_values)
            self.notices += decide("LIVING", self.vitality.guess)[1]
        if self.living is not None:
            gone = np.any([each.gone for each in fields], axis=0)
            self.skip_reason[self.present & ~self.living & (gone | (self.skip_reason != ""))] = Reason.DEAD.value
            if not self.living.all() and not self.living[self.skip_reason == ""].any():
                text = tr("No tree counts as living.") + " " + tr("Check which trees are taken for dead.")
                raise PlanningError(text, "LIVING")

    def _build_bare_survey(self) -> Survey:
        """The rows that can be judged so far, as a survey with no notices yet."""
        row_of_tree = np.flatnonzero(self.skip_reason == "")
        if len(row_of_tree) == 0:
            text = tr(
                "No row can be judged: {reasons}. Check the diameter field and its unit.",
                reasons=format_reason_counts(self.skip_reason),
            )
            raise PlanningError(text, "DIAMETER_UNIT")
        further: dict[str, Array | None] = {
            **self._read_plain_columns(),
            "height": self.sizes.heights.metres if self.sizes.heights else None,
            "volume": self.sizes.read_volumes(),
            "estimated": self.sizes.estimated if self.sizes.estimated.any() else None,
            "living": None if self.living is None or self.living.all() else self.living,
            "plot": self.plots.names,
        }
        columns = {name: values[row_of_tree] for name, values in further.items() if values is not None}
        stand = Stand(
            self.xy[row_of_tree, 0], self.xy[row_of_tree, 1], self.sizes.diameters.metres[row_of_tree], **columns
        )
        return Survey(
            self.rows,
            self.found,
            self.map_xy,
            self.skip_reason,
            row_of_tree,
            stand,
            self.grid,
            [],
            [],
            self.vitality,
            self.sizes.stem.confidence == Confidence.POSSIBLE,
            self.sizes.sample,
            self.plots.are_stands,
            self.dead_values,
        )

    def build_survey(self) -> Survey:
        trees = self._build_bare_survey()
        stand, row_of_tree = trees.stand, trees.row_of_tree
        notices = [
            self.sizes.describe_diameters(stand),
            Notice(self.grid.description, Level.INFO, kind="coordinates", values={"factor": self.grid.factor}),
        ]
        standing = ~np.isin(self.skip_reason, (Reason.SUPERSEDED.value, Reason.DEAD.value, Reason.NOT_FOUND.value))
        if len(row_of_tree) < len(self.rows):
            notice = Notice.of(
                "skipped_rows",
                "Skipped rows are neither kept nor cut: {reasons}.",
                Level.WARNING if len(row_of_tree) < standing.sum() else Level.INFO,
                reasons=format_reason_counts(self.skip_reason),
            )
            notices.append(notice)
        self._check_stocking(trees)
        questions = [
            notice for notice in self.notices if notice.parameter in QUESTIONS and not self.asked[notice.parameter]
        ]
        notices += [notice for notice in self.notices if notice not in questions]
        if self.sizes.heights is not None:
            self.found["HEIGHT_UNIT"] = self.sizes.heights.unit
            notices += [describe_heights(self.sizes.heights, row_of_tree), *self.sizes.heights.notices]
        plot = self.plots.group if self.plots.names is not None else np.zeros(len(self.rows), int)
        if field := self.found.field_of("NUMBER_FIELD"):
            notices += warn_of_repeated_numbers(self.columns, field, row_of_tree, plot)
        notices += check_crs_bounds(self.map_xy[row_of_tree], self.rows.crs) + check_plausibility(stand)
        if garbled := _detect_wrong_encoding(stand.species_codes[0]):
            notices.append(Notice(str(garbled), kind="wrong_encoding"))
        notices = list(dict.fromkeys(notices))
        return replace(
            trees, notices=notices, questions=questions, read_past_growth=self._defer_past_growth(row_of_tree)
        )

    def _check_stocking(self, trees: Survey) -> None:
        """Asks if the stand is too open or too dense. What the user or a field's name states is not doubted."""
        asked, found, field = self.asked, self.found, self.found["DIAMETER_FIELD"]
        if (self.sizes.estimated & Estimated.DIAMETER).any():
            return  # a list of tops lacks the trees under the canopy
        if (self.skip_reason == Reason.NO_DIAMETER.value).sum() > len(trees.stand):
            return  # most trees were not measured, which the skipped rows already say
        named = {
            "COORDINATE_UNIT": self.grid_is_known,
            "DIAMETER_UNIT": headers.parse_size_unit(field),
            "DIAMETER_MEASURE": means(field, "girth") and not means(field, "doubtful_girth"),
        }
        stated = [option for option in named if named[option] or asked[option]]
        units = list_other_units(
            Length(found["COORDINATE_UNIT"] or Length.METRE), found["DIAMETER_UNIT"], found["DIAMETER_MEASURE"], stated
        )
        has_plots = asked["PLOT_FIELD"] or found["PLOT_FIELD"] or self.plots.names is not None
        plots = partial(
            find_mingled_plots, Columns.of({}) if has_plots else self.columns, trees.row_of_tree, trees.stand
        )
        if doubt := check_stocking(trees.stand, units, plots, any(asked[option] for option in named)):
            self.notices.append(doubt)
            if doubt.parameter == "PLOT_FIELD":
                found["PLOT_FIELD"] = NO_FIELD

    def _defer_past_growth(self, row_of_tree: Array) -> Callable[[], PastGrowth | None] | None:
        """Pairing the censuses is put off until a forecast asks for it."""
        if not self.earlier.any():
            return None
        measured = self.sizes.estimated & Estimated.DIAMETER == 0
        if self.living is not None:
            measured[row_of_tree] &= self.living[row_of_tree]
        diameter, field = np.where(measured, self.sizes.diameters.metres, np.nan), self.found.field_of("CENSUS_FIELD")
        return partial(
            measure_census_growth, self.grouping, field, self.xy, self.plots.group, diameter, row_of_tree, self.earlier
        )


def _detect_wrong_encoding(texts: Iterable[str]) -> PlanningError | None:
    example = next(filter(GARBLED.search, texts), None)
    text = tr(
        "Text such as “{text}” is in the wrong encoding, as in a shapefile with no .cpg file. "
        "Choose the encoding under Layer Properties > Source; for Russian it is mostly windows-1251.",
        text=example,
    )
    return None if example is None else PlanningError(text, "INPUT")


def format_reason_counts(reasons: Array) -> str:
    """Lists the reasons in words with their counts, the commonest first."""
    labels = reason_labels()
    return ", ".join(f"{labels[reason]} ({count})" for reason, count in Counter(reasons).most_common() if reason)
