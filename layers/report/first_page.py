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
from ...core.basics.notice import Level, Notice, listed
from ...core.mensuration.tables import cut_in_words, estimate_prefix, format_number, volume_of
from ...core.mensuration.target_words import describe_band, summarise_target
from ...core.model.attributes import NO_FIELD
from ...core.review.finding import Notices
from ...i18n import tr
from ..basics.markup import lines_html, notices_html, paragraph
from ..options import Kind, all_options
from ..options.cutting_area import guide_options, rule_options, species_options, trail_options
from ..options.targets import TARGET_OPTIONS
from ..run.result import CUT, KEEP, SKIPPED, Result
from ..run.row_counts import RowCounts, unplanned_notices
from .paper import PAGE_WIDTH, heading_html, img_tag, room_left
from .pictures import WIDTH, TreeLook, map_image
from .tables import setting_text, setting_values

_LEAST_MAP = 280  # CSS pixels of height, which findings do not take from the map
_AROUND_MAP = 40  # its margins, and some to spare
_MAX_TARGETS = 3
_MAX_PLOT_MAPS = 12
_LONGEST_VALUE, _LONGEST_RULES = 60, 600  # characters; the table of settings has them whole
_ON_ESTIMATES = ("seen_from_above", "listed_trees_bear_the_cut")  # they change what the signature stands for


@dataclass(frozen=True, eq=False)
class FirstPage:
    """The first page of a report, and the notes at its end, which hold all that the page leaves out."""

    title: str
    result: Result
    notices: list[Notice]  # the verdict first
    check_look: TreeLook | None = None  # only for a marking that is checked, and so was made by no method

    def sections(self) -> list[str]:
        """Gives the map the room that the text leaves. Findings that would crowd it out are only counted."""
        head, count = self._head(), min(len(self._open), 20)
        while (room := room_left(self.title, head + self._foot(count)) - _AROUND_MAP) < _LEAST_MAP and count:
            count -= 1
        return [*head, self._map(max(room, _LEAST_MAP / 2)), *self._foot(count)]

    def notes(self) -> str:
        """The verdict and every other notice, the gravest first."""
        return heading_html(tr("Notes")) + notices_html([self._all.headline, *self._all.details])

    @cached_property
    def _all(self) -> Notices:
        survey = self.result.survey
        return Notices([*self.notices, *self.result.open_notices, *survey.questions, *survey.notices])

    @cached_property
    def _open(self) -> Notices:
        return Notices([*self._all.problems, *self.result.survey.questions, *self.result.open_notices])

    def _head(self) -> list[str]:
        result, verdict = self.result, self._all.headline
        if self._open and verdict.level == Level.GOOD:
            verdict = replace(verdict, level=Level.INFO)
        met = [] if verdict in self._open else [verdict]
        targets = _targets(result)
        if len(targets) > _MAX_TARGETS:
            targets = [tr("The share to cut or δ differs from stand to stand: see “By stand”.")]
        method = _settings(result, _method_options(result)) if self.check_look is None else ""
        return [
            _blanks([{tr("Forest district"): 26, tr("Compartment"): 8, tr("Stand"): 8}]),
            _heading(tr("What was asked")),
            lines_html(_settings(result, _target_options(result)), *targets, method, _rules(result)),
            _heading(tr("What will be cut")),
            notices_html([RowCounts.of(result.survey).notice, *unplanned_notices(result)]),
            lines_html(*_cut(result)) + notices_html(met),
        ]

    def _foot(self, count: int) -> list[str]:
        """What stands under the map, with the first `count` of the open findings."""
        caveats = self._all.omit(self._open).find(*_ON_ESTIMATES)
        warnings = len(set(self._all.warnings) - {*self._open, *caveats})
        parts = [notices_html(self._open[:count])]
        if count < len(self._open):
            text = tr("Further open points, in the notes at the end: {count}.", count=len(self._open) - count)
            parts.append(notices_html([Notice(text)]))
        if not self._open:
            parts = [lines_html(tr("No open points."))]
        parts += [notices_html(caveats), lines_html(_estimates(self.result))]
        if warnings:
            parts.append(lines_html(tr("Warnings to read in the notes at the end: {count}.", count=warnings)))
        return [
            _heading(tr("What is open")),
            *parts,
            lines_html(tr("Made on {date}.", date=datetime.date.today().isoformat())),
            _blanks([{who: 22, tr("Date"): 11, tr("Signature"): 13} for who in (tr("Marked by"), tr("Checked by"))]),
        ]

    def _map(self, room: float) -> str:
        if plots := _plots_apart(self.result):
            return _abreast(self.result, plots[:2], self.check_look, room)
        image = map_image(self.result, look=self.check_look, room=room * WIDTH / PAGE_WIDTH)
        return f"<p>{img_tag(image, tr('Map'), room)}</p>"


def further_maps(result: Result, look: TreeLook | None = None) -> Iterator[str]:
    """Of plots that lie over each other, the maps that the first page has no room for."""
    plots = _plots_apart(result)
    if plots:
        text = tr(
            "The plots lie over each other, so each has its own map. Shown: {shown} of {plots}.",
            shown=len(plots),
            plots=len(result.plots),
        )
        yield paragraph(text)
    for start in range(2, len(plots), 2):
        yield _abreast(result, plots[start : start + 2], look, np.inf)


def asked_by_stand(result: Result) -> str:
    """The stands' targets, where they are too many for the first page."""
    targets = _targets(result)
    return lines_html(*targets) if len(targets) > _MAX_TARGETS else ""


def _plots_apart(result: Result) -> list[str]:
    if not result.survey.stand.plots_overlap:
        return []
    compartments = result.cutting_area.compartments
    return list(dict.fromkeys(str(compartments[part.index].plot) for part in result.cutting_area.parts))[
        :_MAX_PLOT_MAPS
    ]


def _abreast(result: Result, plots: list[str], look: TreeLook | None, room: float) -> str:
    maps = []
    for plot in plots:
        name = tr("Plot {name}", name=plot)
        maps.append(img_tag(map_image(result.of_plot(plot), WIDTH // 2 - 20, name, look), name, room))
    return f"<p>{' '.join(maps)}</p>"


def _targets(result: Result) -> list[str]:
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
    return [f"{listed([_short(name, 20) for name in names])}: {text}" for text, names in stands.items()]


def _target_options(result: Result) -> list[str]:
    """Every target that was given, since the words for a stand's target tell only of the one that binds."""
    names = [*TARGET_OPTIONS[1:], *(option.name for option in guide_options()), "CUT_AT_MOST"]
    return _given(result, list(dict.fromkeys(names)))


def _method_options(result: Result) -> list[str]:
    names = ["METHOD"]
    if result.settings.method.follows_type:
        names.append("THINNING_TYPE")
    if result.settings.method.follows_wishes and len(result.cutting_area.figures[0].species) > 1:
        names.append("MINOR_SPECIES")
    return names + _given(result, ["CROP_TREES_PER_HA", "PREVIOUS_FIELD", "MEND_ONLY"])


def _rules(result: Result) -> str:
    names = ["MIN_DIAMETER", "DEAD_TREES"]
    names += [option.name for group in (rule_options, trail_options, species_options) for option in group()]
    used = _given(result, [name for name in names if name != "MINOR_SPECIES"])  # it stands with the method
    if "trail" in result.constraints.zones and "TRAIL_WIDTH" not in used:
        used.append("TRAIL_WIDTH")
    if "KEEP_ZONES" not in used:
        used = [name for name in used if name not in ("KEEP_ZONE_BUFFER", "EXCLUDE_KEEP_ZONES")]
    pinned = [notice.text for notice in result.notices.find("pinned")]
    return " ".join([_short(_settings(result, used), _LONGEST_RULES), *pinned]).strip()


def _given(result: Result, names: list[str]) -> list[str]:
    options, values = all_options(), setting_values(result)
    return [name for name in names if values[name] not in (options[name].default, NO_FIELD)]


def _settings(result: Result, names: Iterable[str]) -> str:
    options, values, sentences = all_options(), setting_values(result), []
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
            text = setting_text(option, value)
        label = option.label
        if name == "INTENSITY":
            label = tr("Cut, % of volume") if values["INTENSITY_BASIS"] else tr("Cut, % of basal area")
        sentences.append(f"{label}: {_short(text, _LONGEST_VALUE)}.")
    return " ".join(sentences)


def _cut(result: Result) -> list[str]:
    area, (before, cut, after) = result.cutting_area, result.cutting_area.figures
    counts = tr(
        "Trees to cut: {cut}; to keep: {keep}; skipped: {skipped}.",
        cut=result.count(CUT),
        keep=result.count(KEEP),
        skipped=result.count(SKIPPED),
    )
    dead, cubes = result.dead & ~area.keep, cut_in_words(before, cut)
    if dead.any():
        counts += " " + tr("Dead trees among those to cut: {count}.", count=int(dead.sum()))
        if cubes:
            cubes += " " + tr("Dead trees besides, m³: {cubes}.", cubes=volume_of(area.trees, dead))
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


def _estimates(result: Result) -> str:
    names = {Estimated.DIAMETER: tr("diameters"), Estimated.HEIGHT: tr("heights"), Estimated.VOLUME: tr("volumes")}
    estimated = [name for flag, name in names.items() if result.cutting_area.figures[0].estimated & flag]
    if not estimated:
        return ""
    return tr("Estimated, wholly or in part: {names}. The notes give the sources and errors.", names=listed(estimated))


def _short(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def _heading(text: str) -> str:
    return f"<h3>{escape(text)}</h3>"


def _blanks(rows: list[dict[str, int]]) -> str:
    """Lines to fill in by hand. Each is given by its title and its length in characters."""
    cells = [
        "".join(f"<td>{escape(title)}</td><td>{'_' * length}</td>" for title, length in row.items()) for row in rows
    ]
    return f'<table width="100%" cellpadding="8">{"".join(f"<tr>{row}</tr>" for row in cells)}</table>'
