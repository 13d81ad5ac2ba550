"""What is known about one setting."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any


class Kind(Enum):
    LAYER = auto()
    FIELD = auto()
    EXPRESSION = auto()
    CHOICE = auto()
    NUMBER = auto()
    FLAG = auto()
    TEXT = auto()
    FILE = auto()


@dataclass(frozen=True)
class Option:
    name: str
    kind: Kind
    label: str
    help: str
    default: Any = ""  # a number's is None where it may be left out, and an int where it must be whole
    bounds: tuple[float, float] = (0, 0)
    choices: Sequence[str] = ()  # for a layer, its geometry: "point", "line", "polygon" or "table"
    parent: str = "INPUT"  # the layer of a field or an expression
