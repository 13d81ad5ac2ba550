"""The prescription in plain sentences."""

from __future__ import annotations

from ...core.basics.notice import format_list
from ...core.mensuration.target_words import qualify_base
from ...core.planning.marking import Marking
from ...i18n import tr
from ..basics.markup import render_lines
from ..options import all_options
from ..run.result import Result
from .paper import render_heading

_MAX_TARGETS = 3  # different ones on the first page


def describe_prescription(result: Result, with_method: bool) -> str:
    """What was asked of the stands, and how the trees were chosen."""
    targets = _describe_targets(result)
    if len(targets) > _MAX_TARGETS:
        targets = [tr("The target or the spacing differs from stand to stand, as a later page lists.")]
    names = ["METHOD", "THINNING_TYPE"] if result.settings.method.follows_type else ["METHOD"]
    choices = [tr("“{field}”", field=all_options()[name].choices[result.settings[name]]) for name in names]
    method = [tr("The trees were chosen by the method {method}.", method=", ".join(choices))] if with_method else []
    return " ".join([*targets, *method])


def render_stand_targets(result: Result) -> str:
    """The stands' targets, where they are too many for the first page."""
    targets = _describe_targets(result)
    return render_heading(tr("Prescription")) + render_lines(*targets) if len(targets) > _MAX_TARGETS else ""


def _describe_targets(result: Result) -> list[str]:
    """A sentence for each different target and spacing, with the stands that have it."""
    stands: dict[str, list[str]] = {}
    for part in result.cutting_area.parts:
        stands.setdefault(_describe_target(part.marking), []).append(part.name)
    if len(stands) == 1:
        return [f"{text[0].upper()}{text[1:]}." for text in stands]
    return [tr("Stand {name}: {text}", name=format_list(names), text=text + ".") for text, names in stands.items()]


def _describe_target(marking: Marking) -> str:
    asked = [target.stated.as_asked() for target in (marking.target, *marking.target.others)]
    text = qualify_base(f" {tr('or')} ".join(asked), [marking.stand])
    if len(asked) > 1:
        text = tr("{targets}, whichever cuts less", targets=text)
    if marking.prescription.is_ceiling:
        text = tr("{target}, with no heavier cut", target=text)
    if spacing := float(marking.prescription.min_spacing):
        text = tr("{target}, and leave the trees at least {spacing} m apart", target=text, spacing=spacing)
    return text
