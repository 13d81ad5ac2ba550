"""The forestry and the mathematics, in metres. Needs numpy, scipy and shapely, and no QGIS."""

from .area import plan_area
from .area_marking import AreaMarking
from .compartments import Compartment
from .errors import Cancelled, PlanningError
from .figures import Figures
from .guide import Guide
from .limits import Range, SpacingLimits, spacing_limits
from .marking import Marking
from .planner import plan
from .prescription import Effort, GeneticSettings, Method, Prescription, SpeciesWish, ThinningType
from .reasons import Reason
from .rules import Rules
from .sample import sample_stand
from .stand import Stand
from .zones import parallel_trails, trees_within

__all__ = [
    "AreaMarking",
    "Cancelled",
    "Compartment",
    "Effort",
    "Figures",
    "GeneticSettings",
    "Guide",
    "Marking",
    "Method",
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
