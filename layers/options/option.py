"""The declaration of one setting."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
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
    choices: Sequence[str] = ()  # for a layer, its geometry: "point", "line", "polygon", "table" or "raster"
    parent: str = "INPUT"  # the layer of a field or an expression
    multiline: bool = False  # for a text
    internal: bool = False  # set by the plugin alone, and no Processing parameter

    # What a change does to a run.
    stage: Stage = Stage.MARKING  # the first that reads it
    restarts: bool = False  # a change plans afresh, and does not step from the marking on the map

    # How the panel treats it.
    applies: Callable[[Mapping[str, Any]], object] | None = None  # tells from the settings whether it is shown
    reset_by: Sequence[str] = ()  # the options whose change resets it, beyond those that `is_reset_by` derives
    describes_stand: bool = False  # reset for another layer of trees, but kept when tops are found again
    remembered: bool = False  # for the next table with the same columns
    step: float = 1
    decimals: int = 2
    percent: bool = False  # a share, shown as a percentage

    @property
    def is_whole(self) -> bool:
        return isinstance(self.default, int)

    @property
    def is_raster(self) -> bool:
        return self.kind == Kind.LAYER and "raster" in self.choices

    def is_reset_by(self, name: str) -> bool:
        """Tells whether the value loses its meaning when the named option changes."""
        return (
            name in self.reset_by
            or (name == self.parent and self.kind == Kind.FIELD)
            or (name == "INPUT" and (self.stage == Stage.READING or self.describes_stand))
        )


def set_shared_properties(options: list[Option], **properties: Any) -> list[Option]:
    """Gives a group of options the properties that they all have."""
    return [replace(option, **properties) for option in options]


def show_once_given(*names: str) -> Callable[[Mapping[str, Any]], object]:
    """Returns an `applies` for an option that has a meaning once any of these has a value."""
    return lambda settings: any(settings[name] for name in names)
