"""What the planner needs to know of a method of choosing trees."""

from __future__ import annotations

import numpy as np

from ..basics.arrays import Array
from ..basics.monitor import Monitor
from ..mensuration.stand_targets import Target
from ..model.prescription import Prescription
from ..model.stand import Stand
from .problem import Problem, Solution


class MarkingMethod:
    """A way to choose the trees. It says what it supports, so that no caller has to ask which one it is."""

    follows_wishes = True  # species wishes, the mix and quality
    follows_type = True  # thinning from below or from above
    frees_crop_trees = False
    aims_at_target = True  # if not, any marking in the band will do, and a change of Δ or δ plans afresh
    keeps_limits = True  # if not, the band and the spacing are only penalised, and its marking is never mended
    takes_effort = True
    takes_genetic_settings = False
    has_objective = False
    is_for_study = False  # and not for marking a real stand
    live_trees = 100_000  # the most that are marked anew on every change of a setting

    def label(self) -> str:
        raise NotImplementedError

    def caveat(self) -> str:
        """A warning of the method's known weakness, or ""."""
        return ""

    def history_titles(self) -> tuple[str, str]:
        """The titles of the search's axis, and of the second column of its history."""
        raise NotImplementedError

    def refuse_unsuitable(self, stand: Stand, prescription: Prescription) -> None:
        """Raises `PlanningError` for a stand or a target that the method cannot take."""

    def solve(self, problem: Problem, rng: np.random.Generator, monitor: Monitor) -> Solution:
        raise NotImplementedError

    def objective(self, target: Target, keep: Array, monitor: Monitor) -> float | None:
        """The marking's value by the method's own published measure, if `has_objective`."""
        return None
