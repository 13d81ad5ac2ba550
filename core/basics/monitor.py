"""Progress reporting and cancellation for long computations."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Callable

from .errors import Cancelled


@dataclass(frozen=True)
class Monitor:
    """Reports a step's progress and checks for cancellation. The step fills `start` to `end` of the whole run."""

    progress: Callable[[float], object] | None = None
    cancelled: Callable[[], bool] | None = None
    start: float = 0.0
    end: float = 1.0

    def check(self) -> None:
        """Raises `Cancelled` if the user has stopped the run."""
        if self.cancelled is not None and self.cancelled():
            raise Cancelled

    def report(self, done: float) -> None:
        """Checks for cancellation, then reports how much of this step is done, from 0 to 1."""
        self.check()
        if self.progress is not None:
            self.progress(self._scale_to_run(done))

    def part(self, start: float, end: float) -> Monitor:
        """Returns a monitor for the step that takes the work from the fraction `start` to `end`."""
        return replace(self, start=self._scale_to_run(start), end=self._scale_to_run(end))

    def silent(self) -> Monitor:
        """A monitor for a step of unknown length, which can still be cancelled."""
        return replace(self, progress=None)

    def _scale_to_run(self, done: float) -> float:
        return self.start + (self.end - self.start) * min(done, 1.0)
