"""The algorithm `thinning:findtrees`."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRasterLayer,
)

from ..core.canopy.finder import CROWN_WIDTHS, MIN_HEIGHT, TALLEST
from ..core.text.units import Length, list_length_labels
from ..i18n import tr
from ..layers.basics.locations import DataLocation
from ..layers.basics.raster_source import RasterSource
from ..layers.basics.task import make_monitor
from ..layers.canopy.raster_tops import find_raster_tops
from ..layers.live.tops_terrain import remember_terrain
from .base import Algorithm, Work
from .call import Call
from .outputs import Outputs


class FindTrees(Algorithm):
    """Makes a point layer of the tree tops in a canopy raster."""

    def initAlgorithm(self, _: object = None) -> None:  # noqa: N802
        decimal = QgsProcessingParameterNumber.Type.Double
        for parameter in (
            QgsProcessingParameterRasterLayer("CANOPY", tr("Canopy height model, or surface (DSM)")),
            QgsProcessingParameterRasterLayer("TERRAIN", tr("Terrain (DTM), for a surface"), optional=True),
            QgsProcessingParameterNumber("MIN_HEIGHT", tr("Lowest tree, m"), decimal, MIN_HEIGHT, True, 0, TALLEST),
            QgsProcessingParameterEnum(
                "HEIGHT_UNIT", tr("Unit of the raster's heights"), list_length_labels(), defaultValue=0, optional=True
            ),
            QgsProcessingParameterNumber("CROWN_WIDTH", tr("Crown width, m"), decimal, None, True, *CROWN_WIDTHS),
            QgsProcessingParameterFeatureSink(
                "OUTPUT", tr("Tree tops"), QgsProcessing.SourceType.TypeVectorPoint, optional=True
            ),
        ):
            self.addParameter(parameter)

    def prepare_call(self, call: Call) -> Work:
        canopy = call.raster("CANOPY")
        terrain = call.raster("TERRAIN") if call.given("TERRAIN") else RasterSource()
        min_height, unit = call.number("MIN_HEIGHT"), Length(call.choice("HEIGHT_UNIT"))
        width = call.number("CROWN_WIDTH") if call.given("CROWN_WIDTH") else None

        def find(call: Call) -> dict[str, Any]:
            monitor = make_monitor(call.feedback)
            table, notices, _ = find_raster_tops(canopy, terrain, min_height, unit, monitor.part(0, 0.7), width)
            with self.staging(canopy.list_files() + terrain.list_files()) as staging:
                outputs = Outputs(call, staging)
                notices += outputs.write("OUTPUT", "tops", table, monitor.part(0.7, 1))
                monitor.check()
            call.log(notices)
            results = outputs.results()
            if terrain.path:
                temporary = call.context.temporaryLayerStore().mapLayer(results["OUTPUT"])
                in_memory = temporary is not None and temporary.providerType() == "memory"
                remember_terrain(temporary if in_memory else DataLocation.from_destination(results["OUTPUT"]), terrain)
            return results

        return find
