"""The result of planning one stand."""

from __future__ import annotations

from functools import cached_property

from ..basics.notice import Notice
from .outcome import Outcome
from .verdict import verdict


class Marking(Outcome):
    """Which trees of a stand stay and which are cut, with the figures and the verdict."""

    @cached_property
    def notices(self) -> list[Notice]:
        """The verdict in plain words."""
        return verdict(self)
