"""The result of planning one stand."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from ..basics.notice import Notice
from ..review.finding import Finding, select_open_findings
from .outcome import Outcome
from .start import ONLY_STAND, Earlier
from .verdict import write_verdict, write_verdict_as_given
from .ways_out import WaysOut


@dataclass(frozen=True, eq=False)
class Marking(Outcome):
    """Which trees of a stand stay and which are cut, with the figures and the verdict."""

    ways_out: WaysOut | None = None  # where close pairs are left; of several stands, the `AreaMarking` has them
    remarks: tuple[Notice, ...] = ()  # on the input

    @cached_property
    def notices(self) -> list[Notice]:
        """The verdict in plain words."""
        return [*write_verdict(self, self.ways_out), *self.remarks]

    @property
    def findings(self) -> list[Finding]:
        """The notices on what an inspector would object to."""
        return select_open_findings(self.notices)

    def as_earlier(self) -> Earlier:
        return Earlier(
            self.keep, self.fixed.free, self.crop, {ONLY_STAND: self.prescription}, {ONLY_STAND: self.history}
        )


class GivenMarking(Marking):
    """A marking that somebody else made. Its verdict has the facts, and nothing on what a solver did or could do."""

    @cached_property
    def notices(self) -> list[Notice]:
        return write_verdict_as_given(self)
