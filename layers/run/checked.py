"""A checked marking beside the plugin's, mapped back onto every row of the layer."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from qgis.core import QgsExpression

from ...core import Breach, Inspection, Reason
from ...core.basics.arrays import Array
from ...core.basics.monitor import Monitor
from ...core.basics.notice import Level, Notice, format_list
from ...core.mensuration.tables import format_number, tabulate_comparison, tabulate_composition
from ...core.review.finding import Notices
from ...core.survey.marks import Marks
from ...i18n import tr
from .prospect import Prospect
from .result import SKIPPED, Result


@dataclass(frozen=True, eq=False)
class Checked:
    """The outcome of a check: a result for each of the two markings, and how the field was read."""

    inspection: Inspection
    given: Result
    plan: Result
    marks: Marks
    prospect: Prospect  # the growth after both markings

    def summarise(self, monitor: Monitor) -> None:
        """Works out the costly properties now, so that the main thread finds them ready."""
        for name in ("notices", "tables", "fields"):
            monitor.check()
            getattr(self, name)

    @cached_property
    def notices(self) -> Notices:
        """What to tell the user, with the verdict first."""
        skipped, marks = self.given.status == SKIPPED, self.marks
        blank, unjudged = int((~marks.known & ~skipped).sum()), int((~marks.keep & skipped).sum())
        warnings = []
        if blank:
            warnings.append(
                Notice.of("unmarked_trees", "Trees with neither mark, which count as kept: {count}.", count=blank)
            )
        if unjudged:
            warnings.append(
                Notice.of(
                    "cut_rows_skipped",
                    "Rows that are marked to be cut, but are skipped and not checked: {count}.",
                    count=unjudged,
                )
            )
        warnings += self.given.outside_notices
        field, living = self.given.settings["MARKING_FIELD"], self.given.survey.reading["LIVING"]
        if field in QgsExpression(living).referencedColumns():
            warnings.append(
                Notice.of(
                    "marks_decide_living",
                    "“{field}” also decides which trees are living. Make sure that no tree to cut counts as dead.",
                    parameter="LIVING",
                    field=field,
                )
            )
        return Notices([*self.inspection.notices, marks.notice, *warnings, *self.given.other_remarks])

    @cached_property
    def tables(self) -> list[list[list[str]]]:
        """The figures of the two markings side by side, and then any species mix that each leaves."""
        given, plan = self.given.cutting_area, self.plan.cutting_area
        figures = tabulate_comparison(given.figures, plan.figures, self.given.settings["CURRENCY"])
        figures.append([tr("Pairs too close"), format_number(given.close_pairs, 0), format_number(plan.close_pairs, 0)])
        mix = tabulate_composition(given.figures[0], given.figures[2], plan.figures[2])[1:]
        if not mix:
            return [figures]
        header = [tr("Species that stay, % of basal area"), *figures[0][1:]]
        return [figures, [header, *([name, *shares] for name, _, *shares in mix)]]

    def in_words(self, breach: Breach) -> str:
        """The breach as a sentence with the trees' numbers, and their stand where there are several."""
        stand = self.given.stand_names[self.given.survey.row_of_tree[breach.tree]] if self.given.has_stands else None
        text = breach.in_words(self._number)
        return tr("Stand {name}: {text}", name=stand, text=text) if stand else text

    def describe_first_breaches(self, most: int) -> list[Notice]:
        """The first breaches as sentences, and where to find any others."""
        breaches = self.inspection.breaches
        notices = [
            Notice(self.in_words(breach), Level.INFO, kind="breach", values={"breach": breach})
            for breach in breaches[:most]
        ]
        if len(breaches) > most:
            notices.append(
                Notice.of(
                    "more_breaches",
                    "And {count} more: see the field “breach” of the checked layer.",
                    Level.INFO,
                    count=len(breaches) - most,
                )
            )
        return notices

    @cached_property
    def fields(self) -> dict[str, tuple[type, Array]]:
        """The output fields that a check adds: each one's type, and its value for each row."""
        rules, near, short = (np.full(len(self.given.survey.row_of_tree), None, object) for _ in range(3))
        neighbours: dict[int, list[str]] = {}
        for breach in self.inspection.breaches:
            if breach.other is None:
                rules[breach.tree] = breach.rule.value
                continue
            for tree, other in ((breach.tree, breach.other), (breach.other, breach.tree)):
                neighbours.setdefault(tree, []).append(self._number(other))
                short[tree] = max(short[tree] or 0, round(breach.shortfall, 6))
        for tree, numbers in neighbours.items():
            rules[tree], near[tree] = ",".join(filter(None, (rules[tree], Reason.SPACING.value))), format_list(numbers)
        return {
            "plan_says": (str, self.plan.status),
            "breach": (str, self.given.by_row(rules)),
            "close_to": (str, self.given.by_row(near)),
            "short_m": (float, self.given.by_row(short)),
        }

    def _number(self, tree: int) -> str:
        survey = self.given.survey
        row = survey.row_of_tree[tree]
        return survey.numbers[row] or tr("(row {row})", row=row + 1)
