"""What the reader takes a role's field to be, and the one rule by which it is used, asked about or ignored."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntEnum

from ..basics.notice import Level, Notice
from ..model.attributes import NO_FIELD


class Confidence(IntEnum):
    """How far the survey bears a guess out."""

    POSSIBLE = 1  # asked about, and not used until the user says so
    LIKELY = 2  # used, and asked about
    CERTAIN = 3  # used


@dataclass(frozen=True)
class Guess:
    """The field for a role, such as the plot or the height. It is "" where none was found."""

    field: str = ""
    confidence: Confidence = Confidence.CERTAIN
    reason: Notice | None = None  # None where the field's name says it all
    alternatives: Sequence[str] = ()  # other fields that could have the role
    remarks: Sequence[Notice] = ()  # what else was noticed, which no answer settles


def decide(option: str, guess: Guess) -> tuple[str, list[Notice]]:
    """Returns the value for the option and what to tell the user. A question lists its answers, the likeliest first."""
    field = NO_FIELD if guess.confidence == Confidence.POSSIBLE else guess.field
    if guess.reason is None:
        return field, list(guess.remarks)
    if guess.confidence == Confidence.CERTAIN:
        return field, [replace(guess.reason, level=Level.INFO), *guess.remarks]
    values = dict(guess.reason.values, alternatives=[guess.field, *guess.alternatives])
    return field, [replace(guess.reason, level=Level.WARNING, parameter=option, values=values), *guess.remarks]
