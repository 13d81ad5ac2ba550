"""A sentence for the user that goes with a result."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum

from ...i18n import tr

_NAMED = 10


class Level(IntEnum):
    """How good or bad the news in a notice is."""

    INFO = 0
    GOOD = 1
    WARNING = 2
    PROBLEM = 3


@dataclass(frozen=True)
class Notice:
    """A translated sentence for the user, with its level."""

    text: str
    level: Level = Level.WARNING
    parameter: str = ""  # the Processing parameter that settles it, if one does


def listed(names: Sequence[str]) -> str:
    """Joins names for a sentence, and ends a long list with an ellipsis."""
    return ", ".join([*names[:_NAMED], *["…"] * (len(names) > _NAMED)])


def listed_trees(numbers: Sequence[str]) -> str:
    """Joins tree numbers for a sentence, so that a single one cannot be read as a count."""
    return listed([tr("no. {number}", number=number) for number in numbers[: _NAMED + 1]])
