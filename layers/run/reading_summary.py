"""The one summary of how a survey was read, for the panel, the import dialog and Processing's log."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from qgis.core import QgsExpression

from ...core import Reason
from ...core.basics.arrays import Array
from ...core.basics.monitor import Monitor
from ...core.basics.notice import Level, Notice, format_list
from ...core.mensuration.tables import format_number
from ...core.model.compartments import Compartment, assign_trees, remove_overlaps, split_by_plot
from ...core.survey.vitality import sort_naturally
from ...core.text import headers
from ...core.text.columns import Columns, has_few_values
from ...core.text.vocabulary import means
from ...i18n import tr
from ..options import Kind
from ..options.reading import ATTRIBUTE_OPTIONS
from ..reading.compartment_layer import read_compartment_layer
from ..reading.reader import format_reason_counts
from ..reading.survey import Survey
from .job import Job
from .result import Result

ALL, DEAD, LEFT_OUT = "all", "dead", "left_out"
_MOST_CODES = 20  # a column with more values holds measurements or remarks
_LONGEST_CODE = 16  # characters that are shown
_SUMMARISED = ("diameters", "skipped_rows", "status", "plots")  # the kinds of the reader's notices that it replaces


class Phrase(NamedTuple):
    """A figure in words. `topic` is the group of rows or the option that corrects it."""

    text: str
    topic: str = ""
    detail: str = ""


@dataclass(frozen=True, eq=False)
class ReadingSummary:
    """What was read of a survey. Its living, dead and left-out rows add up to all, and stumps are among the dead."""

    survey: Survey
    plot_area: float | None = None
    outlines: Sequence[Compartment] = ()  # of the stands, where they are given
    other_fields: Sequence[str] = ()  # those that other settings use

    @cached_property
    def rows(self) -> dict[str, Array]:
        """The rows of ALL, DEAD and LEFT_OUT."""
        survey = self.survey
        living, dead = np.zeros(len(survey.rows), bool), survey.skip_reason == Reason.DEAD.value
        living[survey.row_of_tree], dead[survey.row_of_tree] = survey.stand.alive, ~survey.stand.alive
        return {ALL: np.arange(len(living)), DEAD: np.flatnonzero(dead), LEFT_OUT: np.flatnonzero(~living & ~dead)}

    @property
    def account(self) -> list[Phrase]:
        """How many rows are living, dead and left out, and why."""
        survey, rows = self.survey, self.rows
        codes = [
            _quote(name) + (f": {_format_codes(dead)}" if dead else "")
            for name, dead in (survey.dead_values or {}).items()
        ]
        reasons = format_reason_counts(survey.skip_reason[rows[LEFT_OUT]])
        return [
            Phrase(
                tr("{count} rows", count=len(rows[ALL])) + ": " + tr("{count} living", count=survey.stand.alive.sum())
            ),
            Phrase(tr("{count} dead", count=len(rows[DEAD])), DEAD, f" ({'; '.join(codes)})" if codes else ""),
            Phrase(tr("{count} left out", count=len(rows[LEFT_OUT])), *((LEFT_OUT, f": {reasons}") if reasons else ())),
        ]

    @cached_property
    def lines(self) -> list[list[Phrase]]:
        """The account, the ground and the stocking."""
        survey, stand = self.survey, self.survey.stand
        trees, hectares = self._measure_ground()
        sign = "" if self.plot_area or self.outlines else "≈"
        size_sign = "≈" if survey.reading["ESTIMATE_DIAMETERS"] else ""
        area = tr("{area} ha", area=sign + format_number(hectares or None, 3 if hectares < 1 else 2))
        ground = [self._describe_plots(), Phrase(area, "STANDS" if self.outlines else "PLOT_AREA")]
        if outside := stand.alive.sum() - len(trees):
            ground.append(Phrase(tr("living trees outside the stands: {count}", count=outside)))
        if not len(trees):
            return [self.account, ground]
        mean = size_sign + format_number(float(stand.diameter[trees].mean()), 1, 100)
        source = "DIAMETER_FIELD" if self.diameter_source else "ESTIMATE_DIAMETERS"
        stocking = [Phrase(tr("mean diameter {mean} cm", mean=mean), source)]
        if hectares:
            text = tr(
                "{stems} stems/ha, {basal_area} m²/ha",
                stems=sign + format_number(len(trees) / hectares, 0),
                basal_area=(sign or size_sign) + format_number(stand.basal_area[trees].sum() / hectares, 1),
            )
            stocking.insert(0, Phrase(text))
        return [self.account, ground, stocking]

    @cached_property
    def unused(self) -> dict[str, str]:
        """The codes of each column that has only a few and is not used. Any of them may tell the dead."""
        rows, reading = self.survey.rows, self.survey.reading
        columns, most = Columns(rows.fields.names(), rows.column), min(_MOST_CODES, max(len(rows) // 2, 2))
        used = {
            *map(reading.field_of, ("DIAMETER_FIELD", *ATTRIBUTE_OPTIONS)),
            *find_shared_roles(self.survey),
            *(self.survey.dead_values or ()),
            *QgsExpression(reading["LIVING"]).referencedColumns(),
            *(headers.OUR_FIELDS if headers.is_marking(columns.names) else ()),
            *self.other_fields,
        }
        names = [name for name in columns.names if name not in used and not means(name, "x", "y", "east", "north")]
        return {name: _format_codes(columns.labels(name)[0]) for name in names if has_few_values(columns, name, most)}

    @property
    def diameter_source(self) -> str:
        """Says which column gave the diameters, and how its unit was found."""
        for notice in self.survey.notices:
            if notice.kind == "diameters" and "field" in notice.values:
                return tr("Diameter from “{field}” (read as {unit}; {origin}).", **notice.values)
        return ""

    @property
    def notices(self) -> list[Notice]:
        """The summary for the log, with the parameters that correct it."""
        texts = [*map(format_line, self.lines), self.diameter_source]
        if self.unused:
            listed = "; ".join(f"{name} ({codes})" for name, codes in self.unused.items())
            name = QgsExpression.quotedColumnRef(next(iter(self.unused)))
            hint = tr(
                "If one of them tells the dead trees, give their codes to the parameter LIVING of the marking: {rule}.",
                rule=f"{name} NOT IN ('…', '…')",
            )
            texts.append(tr("Not used: {columns}", columns=listed) + ". " + hint)
        return [Notice(text, Level.INFO, kind="summary") for text in texts if text]

    def _measure_ground(self) -> tuple[Array, float]:
        """The living trees that have ground under them, and its hectares. A stand with no such tree does not count."""
        stand = self.survey.stand
        if not self.outlines:
            return np.flatnonzero(stand.alive), self.plot_area * len(stand.plots) if self.plot_area else stand.hectares
        parts = split_by_plot(remove_overlaps(self.outlines)[0], stand)
        living = [trees[stand.alive[trees]] for trees in assign_trees(parts, stand)]
        area = sum(part.outline.area for part, trees in zip(parts, living) if part.outline is not None and len(trees))
        return np.concatenate(living), area / 10_000

    def _describe_plots(self) -> Phrase:
        count, field = len(self.survey.stand.plots), self.survey.reading.field_of("PLOT_FIELD")
        if count < 2 and self.outlines:
            return Phrase(tr("By the stands' polygons"), "PLOT_FIELD")
        if count < 2:
            return Phrase(tr("No separate plots"), "PLOT_FIELD")
        fields = [name for name, role in find_shared_roles(self.survey).items() if role == "PLOT_FIELD"] or [field]
        text = tr("{count} stands", count=count) if means(field, "stand") else tr("{count} plots", count=count)
        source = _quote("/".join(fields)) if any(fields) else tr("far apart")
        if any(notice.values.get("is_filled") for notice in self.survey.notices):
            source += "; " + tr("an empty cell belongs to the plot above it")
        return Phrase(text, "PLOT_FIELD", f" ({source})")


def summarise_reading(job: Job, survey: Survey, monitor: Monitor) -> ReadingSummary:
    """Summarises the survey on the ground that the job gives it: the stands' polygons, or else the plot area."""
    settings, polygons = job.settings, job.stored.constraints.polygons if job.stored else None
    if not job.stored and "STANDS" in job.feeds:
        polygons = read_compartment_layer(survey, job.feeds["STANDS"].rows(monitor), "", monitor)
    outlines = list(map(Compartment, polygons.names, polygons.outlines)) if polygons else []
    return ReadingSummary(survey, settings["PLOT_AREA"], outlines, settings.of_kind(Kind.FIELD))


def format_line(phrases: Iterable[Phrase]) -> str:
    return ", ".join(phrase.text + phrase.detail for phrase in phrases) + "."


def drop_summarised(notices: Iterable[Notice]) -> list[Notice]:
    """Leaves out the reader's notices that the summary replaces. A warning always stays."""
    return [notice for notice in notices if notice.level > Level.INFO or notice.kind not in _SUMMARISED]


def find_shared_roles(survey: Survey) -> dict[str, str]:
    """The roles that the reader found in several columns, by column. An option names only one of them."""
    shared = {}
    for notice in [*survey.notices, *survey.questions]:
        if notice.kind == "crosswise_diameters":
            shared[notice.values["second"]] = "DIAMETER_FIELD"
        elif notice.kind == "plots" and "field" in notice.values:
            shared.update(dict.fromkeys(notice.values["field"].split("/"), "PLOT_FIELD"))
    return shared


def _quote(field: str) -> str:
    return tr("“{field}”", field=field)


def _format_codes(codes: Iterable[str]) -> str:
    words = (" ".join(code.split()) or tr("(empty)") for code in sort_naturally(codes))
    return format_list([code if len(code) <= _LONGEST_CODE else code[: _LONGEST_CODE - 1] + "…" for code in words])


def count_planned(result: Result) -> int:
    """The rows that were planned as living trees."""
    return int(result.cutting_area.planned.sum())


def explain_unplanned(result: Result) -> list[Notice]:
    """Leads from the account's living trees to the planned ones, where those are fewer."""
    others = result.survey.stand.alive & ~result.cutting_area.planned
    if not others.any():
        return []
    notice = Notice.of(
        "living_not_planned",
        "Living trees that were planned: {count}. The others: {reasons}.",
        Level.INFO,
        count=count_planned(result),
        reasons=format_reason_counts(result.cutting_area.reason[others]),
    )
    return [notice]
