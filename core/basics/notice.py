"""A sentence for the user that goes with a result."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import Any

from ...i18n import tr, translated

_NAMED = 10


class Level(IntEnum):
    """How good or bad the news in a notice is."""

    INFO = 0
    GOOD = 1
    WARNING = 2
    PROBLEM = 3


@dataclass(frozen=True)
class Notice:
    """A translated sentence for the user, with its level. Code tells notices apart by `kind` and `values` alone."""

    text: str
    level: Level = Level.WARNING
    parameter: str = ""  # the Processing parameter that settles it, if one does
    kind: str = ""  # what it is about, in any language
    values: Mapping[str, Any] = field(default_factory=dict, compare=False)  # what the sentence was filled with

    @classmethod
    def of(
        cls, kind: str, sentence: str, /, level: Level = Level.WARNING, parameter: str = "", **values: Any
    ) -> Notice:
        """Makes a notice from its values. `sentence` is translated and filled as by `tr`, so it must be a literal."""
        return cls(translated(sentence, values), level, parameter, kind, values)

    @property
    def alternatives(self) -> list[str]:
        """The fields that could answer a question, the likeliest first."""
        return list(self.values.get("alternatives", ()))

    def followed_by(self, text: str) -> Notice:
        """The same notice with a further sentence, which may be empty."""
        return replace(self, text=f"{self.text} {text}".rstrip())


def format_list(names: Sequence[str]) -> str:
    """Joins names for a sentence, and ends a long list with an ellipsis."""
    text = ", ".join(names[:_NAMED])
    return text + ", …" if len(names) > _NAMED else text


def format_tree_numbers(numbers: Sequence[str]) -> str:
    """Joins tree numbers for a sentence, so that a single one cannot be read as a count."""
    return format_list([tr("no. {number}", number=number) for number in numbers[: _NAMED + 1]])
