"""What the user asked to have planned."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from ..basics.locations import DataLocation
from ..basics.raster_source import RasterSource
from ..basics.rows import CachedRows
from ..options import Kind
from ..options.settings import Settings
from ..reading.pins import Pin


@dataclass(frozen=True, eq=False)
class Request:
    """The settings, layers and pins of one run. It is made on the main thread, and is safe to read on any."""

    settings: Settings
    feeds: Mapping[str, CachedRows]  # by the name of the layer's option
    pins: tuple[Pin, ...] = ()
    selection: list[int] | None = None  # the feature ids of the selected trees; None means all
    named: tuple[DataLocation, ...] = ()  # the layers that the expressions name, and the packages that came back
    terrain: RasterSource = field(default_factory=RasterSource)

    @property
    def layer_names(self) -> dict[str, str]:
        """The name of each layer, by its option."""
        names = {option: feed.name for option, feed in self.feeds.items()}
        return {**names, "TERRAIN": self.terrain.name} if self.terrain.path else names

    @property
    def inputs(self) -> list[DataLocation]:
        """Every layer and file that the run reads, which no output may overwrite."""
        files = [*map(DataLocation, self.settings.of_kind(Kind.FILE)), *self.terrain.list_files()]
        return [*(place for feed in self.feeds.values() for place in feed.places), *self.named, *files]

    def differs_only_in_pins(self, other: Request) -> bool:
        """Tells whether both have the same sources and plan with the same settings, whatever their pins."""
        has_same_sources = (other.feeds, other.terrain) == (self.feeds, self.terrain)
        return has_same_sources and other.settings.has_same_marking_options(self.settings)
