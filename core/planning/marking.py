"""The result of planning one stand."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from ..basics.arrays import Array
from ..basics.notice import Notice
from ..model.aside import Aside
from ..model.stand import Stand
from .outcome import Outcome
from .steps import Earlier
from .verdict import verdict, verdict_as_given
from .ways_out import WaysOut


@dataclass(frozen=True, eq=False)
class Marking(Outcome):
    """Which trees of a stand stay and which are cut, with the figures and the verdict."""

    ways_out: WaysOut | None = None  # where close pairs are left; of several stands, the `AreaMarking` has them
    remarks: tuple[Notice, ...] = ()  # on the input

    @cached_property
    def notices(self) -> list[Notice]:
        """The verdict in plain words."""
        return [*verdict(self, self.ways_out), *self.remarks]

    def as_earlier(self) -> Earlier:
        return Earlier(self.keep, self.fixed.free, self.crop, {"": self.prescription}, {"": self.history})


class GivenMarking(Marking):
    """A marking that somebody else made. Its verdict has the facts, and nothing on what a solver did or could do."""

    @cached_property
    def notices(self) -> list[Notice]:
        return verdict_as_given(self)


class WidenedMarking(Marking):
    """A marking with the trees that were set aside put back in their places. Its figures still leave them out."""

    @classmethod
    def of(cls, inner: Marking, stand: Stand, aside: Aside) -> WidenedMarking:
        counted, none = np.flatnonzero(~aside.trees), np.zeros(len(stand), bool)

        def widened(values: Array, others: Array) -> Array:
            whole = others.copy()
            whole[counted] = values
            return whole

        fixed = replace(
            inner.fixed,
            keep=widened(inner.fixed.keep, aside.keep),
            cut=widened(inner.fixed.cut, ~aside.keep),
            crop=widened(inner.crop, none),
            reason=widened(inner.fixed.reason, aside.reason),
        )
        marking = replace(
            cls(*(getattr(inner, each.name) for each in fields(inner))),
            stand=stand,
            keep=widened(inner.keep, aside.keep),
            reason=widened(inner.reason, aside.reason),
            fixed=fixed,
            frees=widened(np.append(counted, -1)[inner.frees], np.full(len(stand), -1)),
        )
        # These fill the cached properties, which would otherwise count every tree.
        figures = {name: getattr(inner, name) for name in ("before", "cut", "after", "relief")}
        vars(marking).update(figures, notices=inner.notices + aside.notices(stand))
        return marking
