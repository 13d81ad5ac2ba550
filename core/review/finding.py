"""Findings, the mends that answer them, and the collection that sorts notices for the user."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, Callable, List

import numpy as np

from ...i18n import tr
from ..basics.arrays import Array
from ..basics.notice import Level, Notice


@dataclass(frozen=True)
class Mend:
    """A change of settings that answers a notice. It is the only action that a notice offers."""

    label: str
    changes: dict[str, Any]  # by the name of the Processing parameter
    stands: Callable[[], Any] | None = None  # in the panel, makes the table of polygons that becomes STANDS


@dataclass(frozen=True)
class Finding(Notice):
    """A notice on the trees that a marking cuts or leaves. As a warning it is open, and bars a good headline."""

    trees: Array = field(default_factory=lambda: np.empty(0, int), compare=False, repr=False)  # their indexes
    mend: Mend | None = field(default=None, compare=False)

    @classmethod
    def on(cls, trees: Array, notice: Notice, mend: Mend | None = None) -> Finding:
        """The notice as a finding on the trees in this mask."""
        parameter = notice.parameter or (next(iter(mend.changes)) if mend else "")
        return cls(notice.text, notice.level, parameter, notice.kind, notice.values, np.flatnonzero(trees), mend)


class Notices(List[Notice]):
    """Notices in the order given, with no repeats. The first is the headline, and the properties sort the others."""

    def __init__(self, notices: Iterable[Notice] = ()) -> None:
        super().__init__(dict.fromkeys(notices))

    @property
    def headline(self) -> Notice:
        return self[0]

    @property
    def details(self) -> list[Notice]:
        """All but the headline, the gravest first."""
        return sorted(self[1:], key=lambda notice: -notice.level)

    @property
    def problems(self) -> list[Notice]:
        """The problems, of which the headline may be one."""
        return [notice for notice in self if notice.level == Level.PROBLEM]

    @property
    def findings(self) -> list[Finding]:
        """The open findings, and then those that only inform."""
        return [notice for notice in self.details if isinstance(notice, Finding)]

    @property
    def warnings(self) -> list[Notice]:
        """The warnings and problems that are no findings."""
        return [notice for notice in self[1:] if notice.level >= Level.WARNING and not isinstance(notice, Finding)]

    @property
    def notes(self) -> list[Notice]:
        """The notices that only inform, and are no findings."""
        return [notice for notice in self[1:] if notice.level < Level.WARNING and not isinstance(notice, Finding)]

    def find(self, *kinds: str) -> list[Notice]:
        return [notice for notice in self if notice.kind in kinds]

    def omit(self, notices: Iterable[Notice]) -> Notices:
        omitted = set(notices)
        return Notices(notice for notice in self if notice not in omitted)


def select_open_findings(notices: Iterable[Notice]) -> list[Finding]:
    return [notice for notice in notices if isinstance(notice, Finding) and notice.level >= Level.WARNING]


def renumber_findings(notices: Iterable[Notice], places: Array) -> list[Notice]:
    """Maps the findings' tree indexes into a longer list, in which the trees have these places."""
    return [replace(each, trees=places[each.trees]) if isinstance(each, Finding) else each for each in notices]


def downgrade_headline(notices: list[Notice]) -> list[Notice]:
    """Makes a good headline a warning if any finding is open."""
    headline, *others = notices
    if headline.level != Level.GOOD or not select_open_findings(others):
        return notices
    return [replace(headline.followed_by(tr("But the marking needs a second look.")), level=Level.WARNING), *others]
