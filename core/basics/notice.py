"""A sentence for the user that goes with a result."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum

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
