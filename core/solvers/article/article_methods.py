"""The two methods that reproduce the article."""

from __future__ import annotations

import numpy as np

from ....i18n import tr
from ...basics.arrays import Array
from ...basics.errors import PlanningError
from ...basics.monitor import Monitor
from ...mensuration.stand_targets import Target
from ...model.prescription import Prescription
from ...model.stand import Stand
from ...model.stated_targets import get_stated_target
from ..method import MarkingMethod
from ..problem import Problem, Solution
from .formulas import ArticleModel, refuse_too_many_trees
from .published_genetic import solve_genetic
from .strict import solve_strict


class _FromTheArticle(MarkingMethod):
    follows_wishes = False
    follows_type = False
    aims_at_target = False
    has_objective = True
    is_for_study = True
    live_trees = 2_000

    def refuse_unsuitable(self, stand: Stand, prescription: Prescription) -> None:
        refuse_too_many_trees(len(stand))
        if not get_stated_target(prescription).counts_basal_area:
            text = tr("The article's methods know only basal area. Choose another method for this target.")
            raise PlanningError(text, "METHOD")

    def objective(self, target: Target, keep: Array, monitor: Monitor) -> float | None:
        stand, wanted = target.stand, target.scale_to_list()
        model = ArticleModel(stand.xy[keep], stand.basal_area[keep], stand.basal_area.sum(), wanted, monitor)
        return float(model.fitness(np.ones((keep.sum(), 1), bool))[0])


class StrictModel(_FromTheArticle):
    """Formulas (1) to (3): the largest sum of distances within the band and the spacing."""

    def label(self) -> str:
        return tr("Article: strict model")

    def caveat(self) -> str:
        return tr("The article's strict model favours the edge of the stand and takes the thick trees.")

    def history_titles(self) -> tuple[str, str]:
        return tr("Stage of the search"), tr("Current")

    def solve(self, problem: Problem, rng: np.random.Generator, monitor: Monitor) -> Solution:
        return solve_strict(problem, rng, monitor)


class PublishedGenetic(_FromTheArticle):
    """The article's genetic algorithm on its penalised formula (4)."""

    keeps_limits = False
    takes_effort = False
    takes_genetic_settings = True

    def label(self) -> str:
        return tr("Article: genetic algorithm")

    def caveat(self) -> str:
        return tr("The article's genetic algorithm only penalises the limits and usually breaks them.")

    def history_titles(self) -> tuple[str, str]:
        return tr("Generation"), tr("Mean")

    def solve(self, problem: Problem, rng: np.random.Generator, monitor: Monitor) -> Solution:
        return solve_genetic(problem, rng, monitor)
