"""Works out, in the background, the most basal area that can stay at each spacing."""

from __future__ import annotations

import math
from functools import partial
from typing import Dict

import numpy as np

from ...core import Range
from ...core.basics.monitor import Monitor
from ...core.model.stock import Stock
from ...core.planning.limits import Capacity
from ...i18n import tr
from ..basics.task import Follower
from ..reading.survey import Survey
from ..run.result import Result
from .session import Session

_STEPS = (0, 16, 8, 4, 12, 2, 6, 10, 14, 1, 3, 5, 7, 9)  # sixteenths of the chart, coarse first
_FEW_TREES = 20_000  # for more, the curve is found only while its chart is in view
_WITHIN = 0.01  # the precision, as a share of the basal area: finer than the chart can show


class LimitCurve(Follower[Dict[float, Range]]):
    """Finds the largest share of basal area that can stay at each spacing; with several stands, the lowest of theirs.

    It works only while the session is idle, so as not to slow it.
    """

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.reach = 6.0  # metres: the end of the chart and of the slider
        self._session, self._open, self._in_view = session, False, False
        session.changed.connect(self._follow)

    @property
    def curve(self) -> dict[float, Range]:
        """The share at each of the spacings that are done."""
        return self.value or {}

    def watch(self, dialog_open: bool, in_view: bool) -> None:
        """Notes what the user sees. Work needs an open dialog, and for a large survey also the chart in view."""
        self._open, self._in_view = dialog_open, in_view
        self._follow()

    def _follow(self) -> None:
        session, survey = self._session, self._session.survey
        result = session.result if session.result and session.result.survey is survey else None
        fixed = result and (
            result.constraints,
            result.request.pins,
            result.settings["NEVER_CUT_SPECIES"],
            result.settings["MIN_DIAMETER"],
            name_curve_axis(result),
            result.cutting_area.stand.unseen,
            result.cutting_area.crop.tobytes(),
        )
        if survey is not None:
            stand = survey.stand
            self.reach = float(np.clip(math.ceil(3 * math.sqrt(10_000 * stand.hectares / len(stand))), 4, 50))
        self.set_inputs((survey, fixed))
        if survey is None or session.busy or not self._open or not (self._in_view or len(survey.stand) <= _FEW_TREES):
            self.pause()
        elif len(self.curve) < len(_STEPS):
            spacing = self.reach * _STEPS[len(self.curve)] / 16
            work = partial(_find_max_share, survey, result, spacing)
            self.start_once(tr("Finding how much can stay"), work, partial(self._on_found, spacing), hidden=True)

    def _on_found(self, spacing: float, share: Range) -> None:
        self.set_value({**self.curve, spacing: share}, final=False)
        self._follow()


def name_curve_axis(result: Result) -> str:
    """Names what the curve of this result gives shares of."""
    return result.cutting_area.parts[0].marking.target.stated.axis_title()


def _find_max_share(survey: Survey, result: Result | None, spacing: float, monitor: Monitor) -> Range:
    markings = [part.marking for part in result.cutting_area.parts] if result else []
    stands = [Capacity(marking.target, marking.fixed.keep, marking.fixed.cut) for marking in markings]
    ranges = [
        stand.max_share(spacing, monitor.silent(), within=_WITHIN)
        for stand in stands or (Capacity(Stock(plot)) for plot in survey.living_plots)
    ]
    return Range(min(found.low for found in ranges), min(found.high for found in ranges))
