"""What a check finds."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.notice import Level, Notice


@dataclass(frozen=True)
class Mend:
    """A change of settings that answers a finding."""

    label: str
    changes: Mapping[str, Any]  # by the name of the Processing parameter


@dataclass(frozen=True)
class Finding(Notice):
    """A notice on the trees that a marking cuts or leaves. As a warning it is open, and takes the tick away."""

    trees: Array = field(default_factory=lambda: np.empty(0, int), compare=False, repr=False)  # their indexes
    mend: Mend | None = field(default=None, compare=False)

    @classmethod
    def on(cls, trees: Array, notice: Notice, mend: Mend | None = None) -> Finding:
        """The notice as a finding on the trees in this mask."""
        parameter = notice.parameter or (next(iter(mend.changes)) if mend else "")
        return cls(notice.text, notice.level, parameter, notice.kind, notice.values, np.flatnonzero(trees), mend)


def open_among(notices: Iterable[Notice]) -> list[Finding]:
    return [notice for notice in notices if isinstance(notice, Finding) and notice.level >= Level.WARNING]


def renumbered(notices: Iterable[Notice], places: Array) -> list[Notice]:
    """The notices on some trees, as those on a longer list in which the trees have these places."""
    return [replace(each, trees=places[each.trees]) if isinstance(each, Finding) else each for each in notices]


def downgrade_headline(notices: list[Notice]) -> list[Notice]:
    """The same notices, of which the first is no tick while a finding is open."""
    headline, *others = notices
    if headline.level != Level.GOOD or not open_among(others):
        return notices
    return [replace(headline.followed_by(tr("But the marking needs a second look.")), level=Level.WARNING), *others]
