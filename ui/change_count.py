"""Counts the trees whose marks have changed, over a slider's whole drag."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from qgis.PyQt.QtCore import QObject
from qgis.PyQt.QtWidgets import QSlider

from ..layers.live.session import Session
from ..layers.run.result import Result


class ChangeCount(QObject):
    """A drag is many steps, and each result knows only how it differs from the step before."""

    def __init__(self, session: Session, sliders: Sequence[QSlider], parent: QObject) -> None:
        super().__init__(parent)
        self._session, self._sliders = session, sliders
        self._start: Result | None = None  # the marking at which the latest drag began
        self._end: Result | None = None  # the one at which it ended, once it has
        for slider in sliders:
            slider.sliderPressed.connect(self._begin_drag)
            slider.sliderReleased.connect(self._end_drag)
        session.on_map.marked.connect(self._end_drag)

    def describe(self, result: Result) -> list[str]:
        """The sentence on how many trees have changed, if any have."""
        start = self._start
        if start is not None and start.survey is result.survey and (self._end is None or self._end is result):
            result = replace(result, changed=start.cutting_area.keep != result.cutting_area.keep)
        return [each.text for each in result.change_notices if each.values["count"] or result.mended is not None]

    def _begin_drag(self) -> None:
        self._start, self._end = self._session.result, None

    def _end_drag(self) -> None:
        is_held = any(each.isSliderDown() for each in self._sliders)
        if self._start is not None and self._end is None and self._session.current and not is_held:
            self._end = self._session.result
