"""The page that gets signed: what was asked, what will be cut, the map and what is open. It never takes two."""

from __future__ import annotations

import datetime
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from html import escape
from pathlib import PureWindowsPath

import numpy as np

from ...core import Estimated
from ...core.basics.notice import Level, Notice, format_list
from ...core.mensuration.tables import describe_cut, estimate_prefix, format_number, format_volume
from ...core.mensuration.target_words import describe_band, summarise_target
from ...core.model.attributes import NO_FIELD
from ...core.review.finding import Notices
from ...i18n import tr
from ..basics.markup import render_lines, render_notices, render_paragraph
from ..options import Kind, all_options
from ..options.area_options import guide_options, rule_options, species_options, trail_options
from ..options.target_forms import TARGET_OPTIONS
from ..run.reading_summary import ReadingSummary, explain_unplanned, format_line
from ..run.result import CUT, KEEP, SKIPPED, Result
from .paper import PAGE_WIDTH, measure_free_height, render_heading, render_img_tag
from .pictures import WIDTH, TreeLook, draw_map
from .report_tables import collect_setting_values, format_setting

_LEAST_MAP = 280  # CSS pixels of height, which findings do not take from the map
_AROUND_MAP = 40  # its margins, and some to spare
_MAX_TARGETS = 3
_MAX_PLOT_MAPS = 12
_LONGEST_VALUE, _LONGEST_RULES = 60, 600  # characters; the table of settings has them whole
# The kinds of notice that change what the signature stands for.
_CAVEATS = (
    "seen_from_above", "listed_trees_bear_the_cut", "slope_unchecked", "terrain_coarse", "terrain_rough",
    "terrain_unit_assumed",
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class FirstPage:
    """The first page of a report, and the notes at its end, which hold all that the page leaves out."""

    title: str
    result: Result
    notices: list[Notice]  # the verdict first
    check_look: TreeLook | None = None  # only for a marking that is checked, and so was made by no method

    def sections(self) -> list[str]:
        """Gives the map the room that the text leaves. Findings that would crowd it out are only counted."""
        head, count = self._render_head(), min(len(self._open), 20)
        while (room := measure_free_height(self.title, head + self._foot(count)) - _AROUND_MAP) < _LEAST_MAP and count:
            count -= 1
        return [*head, self._map(max(room, _LEAST_MAP / 2)), *self._foot(count)]

    def notes(self) -> str:
        """The verdict and every other notice, the gravest first."""
        return render_heading(tr("Notes")) + render_notices([self._all.headline, *self._all.details])

    @cached_property
    def _all(self) -> Notices:
        survey = self.result.survey
        return Notices([*self.notices, *self.result.open_notices, *survey.questions, *survey.notices])

    @cached_property
    def _open(self) -> Notices:
        return Notices([*self._all.problems, *self.result.survey.questions, *self.result.open_notices])

    def _render_head(self) -> list[str]:
        result, verdict = self.result, self._all.headline
        if self._open and verdict.level == Level.GOOD:
            verdict = replace(verdict, level=Level.INFO)
        met = [] if verdict in self._open else [verdict]
        targets = _describe_targets(result)
        if len(targets) > _MAX_TARGETS:
            targets = [tr("The share to cut or δ differs from stand to stand: see “By stand”.")]
        method = _describe_settings(result, _list_method_options(result)) if self.check_look is None else ""
        return [
            _render_blanks([{tr("Forest district"): 26, tr("Compartment"): 8, tr("Stand"): 8}]),
            _render_subheading(tr("What was asked")),
            render_lines(
                _describe_settings(result, _list_target_options(result)), *targets, method, _describe_rules(result)
            ),
            _render_subheading(tr("What will be cut")),
            render_lines(format_line(ReadingSummary(result.survey).account))
            + render_notices(explain_unplanned(result)),
            render_lines(*_describe_cut(result)) + render_notices(met),
        ]

    def _foot(self, count: int) -> list[str]:
        """What stands under the map, with the first `count` of the open findings."""
        caveats = self._all.omit(self._open).find(*_CAVEATS)
        warnings = len(set(self._all.warnings) - {*self._open, *caveats})
        parts = [render_notices(self._open[:count])]
        if count < len(self._open):
            text = tr("Further open points, in the notes at the end: {count}.", count=len(self._open) - count)
            parts.append(render_notices([Notice(text)]))
        if not self._open:
            parts = [render_lines(tr("No open points."))]
        parts += [render_notices(caveats), render_lines(_describe_estimates(self.result))]
        if warnings:
            parts.append(render_lines(tr("Warnings to read in the notes at the end: {count}.", count=warnings)))
        return [
            _render_subheading(tr("What is open")),
            *parts,
            render_lines(tr("Made on {date}.", date=datetime.date.today().isoformat())),
            _render_blanks(
                [{who: 22, tr("Date"): 11, tr("Signature"): 13} for who in (tr("Marked by"), tr("Checked by"))]
            ),
        ]

    def _map(self, room: float) -> str:
        if plots := _list_overlapping_plots(self.result):
            return _render_plot_maps(self.result, plots[:2], self.check_look, room)
        image = draw_map(self.result, look=self.check_look, room=room * WIDTH / PAGE_WIDTH)
        return f"<p>{render_img_tag(image, tr('Map'), room)}</p>"


def render_further_maps(result: Result, look: TreeLook | None = None) -> Iterator[str]:
    """Of plots that lie over each other, the maps that the first page has no room for."""
    plots = _list_overlapping_plots(result)
    if plots:
        text = tr(
            "The plots lie over each other, so each has its own map. Shown: {shown} of {plots}.",
            shown=len(plots),
            plots=len(result.plots),
        )
        yield render_paragraph(text)
    for start in range(2, len(plots), 2):
        yield _render_plot_maps(result, plots[start : start + 2], look, np.inf)


def render_stand_targets(result: Result) -> str:
    """The stands' targets, where they are too many for the first page."""
    targets = _describe_targets(result)
    return render_lines(*targets) if len(targets) > _MAX_TARGETS else ""


def _list_overlapping_plots(result: Result) -> list[str]:
    if not result.survey.stand.plots_overlap:
        return []
    compartments = result.cutting_area.compartments
    return list(dict.fromkeys(str(compartments[part.index].plot) for part in result.cutting_area.parts))[
        :_MAX_PLOT_MAPS
    ]


def _render_plot_maps(result: Result, plots: list[str], look: TreeLook | None, room: float) -> str:
    maps = []
    for plot in plots:
        name = tr("Plot {name}", name=plot)
        maps.append(render_img_tag(draw_map(result.of_plot(plot), WIDTH // 2 - 20, name, look), name, room))
    return f"<p>{' '.join(maps)}</p>"


def _describe_targets(result: Result) -> list[str]:
    """A line for each different target and δ, with the stands that have it."""
    parts = result.cutting_area.parts
    stands: dict[str, list[str]] = {}
    for part in parts:
        marking = part.marking
        text = tr(
            "{target}. Allowed to stay: {band}. Least spacing δ: {spacing} m.",
            target=summarise_target(marking.target),
            band=describe_band(marking.target),
            spacing=float(marking.prescription.min_spacing),
        )
        stands.setdefault(text, []).append(part.name)
    if len(stands) == 1:
        return list(stands)
    return [f"{format_list([_truncate_text(name, 20) for name in names])}: {text}" for text, names in stands.items()]


def _list_target_options(result: Result) -> list[str]:
    """Every target that was given, since the words for a stand's target tell only of the one that binds."""
    names = [*TARGET_OPTIONS[1:], *(option.name for option in guide_options()), "CUT_AT_MOST"]
    return _select_given_options(result, list(dict.fromkeys(names)))


def _list_method_options(result: Result) -> list[str]:
    names = ["METHOD"]
    if result.settings.method.follows_type:
        names.append("THINNING_TYPE")
    if result.settings.method.follows_wishes and len(result.cutting_area.figures[0].species) > 1:
        names.append("MINOR_SPECIES")
    return names + _select_given_options(result, ["CROP_TREES_PER_HA", "PREVIOUS_FIELD", "MEND_ONLY"])


def _describe_rules(result: Result) -> str:
    names = ["MIN_DIAMETER", "DEAD_TREES"]
    names += [option.name for group in (rule_options, trail_options, species_options) for option in group()]
    used = _select_given_options(
        result, [name for name in names if name != "MINOR_SPECIES"]
    )  # it stands with the method
    if "trail" in result.constraints.zones and "TRAIL_WIDTH" not in used:
        used.append("TRAIL_WIDTH")
    if "KEEP_ZONES" not in used:
        used = [name for name in used if name not in ("KEEP_ZONE_BUFFER", "EXCLUDE_KEEP_ZONES")]
    pinned = [notice.text for notice in result.notices.find("pinned")]
    return " ".join([_truncate_text(_describe_settings(result, used), _LONGEST_RULES), *pinned]).strip()


def _select_given_options(result: Result, names: list[str]) -> list[str]:
    options, values = all_options(), collect_setting_values(result)
    return [name for name in names if values[name] not in (options[name].default, NO_FIELD)]


def _describe_settings(result: Result, names: Iterable[str]) -> str:
    options, values, sentences = all_options(), collect_setting_values(result), []
    for name in names:
        option, value = options[name], values[name]
        if option.kind == Kind.FLAG:
            sentences.append(f"{option.label}.")
            continue
        if option.kind == Kind.CHOICE:
            text = option.choices[value]
        elif option.kind == Kind.FILE:
            text = PureWindowsPath(str(value)).name  # which knows both kinds of slash
        else:
            text = format_setting(option, value)
        label = option.label
        if name == "INTENSITY":
            label = tr("Cut, % of volume") if values["INTENSITY_BASIS"] else tr("Cut, % of basal area")
        sentences.append(f"{label}: {_truncate_text(text, _LONGEST_VALUE)}.")
    return " ".join(sentences)


def _describe_cut(result: Result) -> list[str]:
    area, (before, cut, after) = result.cutting_area, result.cutting_area.figures
    counts = tr(
        "Trees to cut: {cut}; to keep: {keep}; skipped: {skipped}.",
        cut=result.count(CUT),
        keep=result.count(KEEP),
        skipped=result.count(SKIPPED),
    )
    dead, cubes = result.dead & ~area.keep, describe_cut(before, cut)
    if dead.any():
        counts += " " + tr("Dead trees among those to cut: {count}.", count=int(dead.sum()))
        if cubes:
            cubes += " " + tr("Dead trees besides, m³: {cubes}.", cubes=format_volume(area.trees, dead))
    if not before.basal_area_per_ha:
        return [counts, cubes]
    sign = estimate_prefix(area.trees, area.planned, Estimated.DIAMETER)
    ground = tr(
        "Basal area {before} → {after} m²/ha, on {hectares} ha.",
        before=sign + format_number(before.basal_area_per_ha, 1),
        after=("≈" if cut.trail_loss_per_ha else sign) + format_number(after.basal_area_per_ha, 1),
        hectares=("≈" if area.stand.ground.error else "") + format_number(area.stand.hectares, 2),
    )
    return [f"{counts} {ground}", cubes]


def _describe_estimates(result: Result) -> str:
    names = {Estimated.DIAMETER: tr("diameters"), Estimated.HEIGHT: tr("heights"), Estimated.VOLUME: tr("volumes")}
    estimated = [name for flag, name in names.items() if result.cutting_area.figures[0].estimated & flag]
    if not estimated:
        return ""
    return tr(
        "Estimated, wholly or in part: {names}. The notes give the sources and errors.", names=format_list(estimated)
    )


def _truncate_text(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def _render_subheading(text: str) -> str:
    return f"<h3>{escape(text)}</h3>"


def _render_blanks(rows: list[dict[str, int]]) -> str:
    """Lines to fill in by hand. Each is given by its title and its length in characters."""
    cells = [
        "".join(f"<td>{escape(title)}</td><td>{'_' * length}</td>" for title, length in row.items()) for row in rows
    ]
    return f'<table width="100%" cellpadding="8">{"".join(f"<tr>{row}</tr>" for row in cells)}</table>'
