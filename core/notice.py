"""A sentence for the user that goes with a result."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum


class Level(IntEnum):
    INFO = 0
    GOOD = 1
    WARNING = 2
    PROBLEM = 3


@dataclass(frozen=True)
class Notice:
    text: str
    level: Level = Level.WARNING
    parameter: str = ""  # the Processing parameter that settles it, if one does
