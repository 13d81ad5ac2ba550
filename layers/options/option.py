"""The declaration of one setting."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, IntEnum, auto
from typing import Any, Callable


class Kind(Enum):
    """The type of an option's value, which decides its widget and its Processing parameter."""

    LAYER = auto()
    FIELD = auto()
    EXPRESSION = auto()
    CHOICE = auto()
    NUMBER = auto()
    FLAG = auto()
    TEXT = auto()
    FILE = auto()


class Stage(IntEnum):
    """The steps of a run, in their order. A changed option repeats its stage and the later ones."""

    READING = auto()  # rows become a survey
    CONSTRAINTS = auto()  # the other layers, the tables and the expressions are applied to the trees
    TRAILS = auto()
    MARKING = auto()
    OUTPUT = auto()  # changes no marking


@dataclass(frozen=True)
class Option:
    """Declares one setting. `name` is both its key in `Settings` and the name of its Processing parameter."""

    name: str
    kind: Kind
    label: str
    help: str
    default: Any = ""  # for a number: None if it may be left out, and an int if it must be whole
    bounds: tuple[float, float] = (0, 0)
    choices: Sequence[str] = ()  # for a layer, its geometry: "point", "line", "polygon" or "table"
    parent: str = "INPUT"  # the layer of a field or an expression
    applies: Callable[[Mapping[str, Any]], object] | None = None  # tells from the settings whether the dialog shows it
    internal: bool = False  # set by the plugin alone, and no Processing parameter
    stage: Stage = Stage.MARKING  # the first that reads it
    restarts: bool = False  # a change plans afresh, and does not step from the marking on the map


def once_given(*names: str) -> Callable[[Mapping[str, Any]], object]:
    """An `applies` for an option that has a meaning once any of these has a value."""
    return lambda settings: any(settings[name] for name in names)
