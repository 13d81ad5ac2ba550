"""The forestry and the mathematics, in metres. Needs numpy, scipy and shapely, and no QGIS."""

from .basics.errors import Cancelled, PlanningError
from .basics.notice import Level, Notice
from .mensuration.figures import Figures
from .model.compartments import Compartment
from .model.guide import Guide
from .model.prescription import Effort, GeneticSettings, Method, Prescription, SpeciesWish, ThinningType
from .model.reasons import Reason
from .model.rules import Rules
from .model.sample import sample_stand
from .model.stand import Stand
from .model.zones import parallel_trails, trees_within
from .planning.cutting_area_marking import AreaMarking
from .planning.cutting_area_planner import plan_area
from .planning.limits import Range, SpacingLimits, spacing_limits
from .planning.marking import Marking
from .planning.stand_planner import plan

__all__ = [
    "AreaMarking",
    "Cancelled",
    "Compartment",
    "Effort",
    "Figures",
    "GeneticSettings",
    "Guide",
    "Level",
    "Marking",
    "Method",
    "Notice",
    "PlanningError",
    "Prescription",
    "Range",
    "Reason",
    "Rules",
    "SpacingLimits",
    "SpeciesWish",
    "Stand",
    "ThinningType",
    "parallel_trails",
    "plan",
    "plan_area",
    "sample_stand",
    "spacing_limits",
    "trees_within",
]
