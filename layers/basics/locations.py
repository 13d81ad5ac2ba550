"""Says where a layer is read from and where an output goes, however either is spelt."""

from __future__ import annotations

import contextlib
import json
import os
import re
from dataclasses import dataclass
from pathlib import Path

from osgeo import gdal
from qgis.core import (
    QgsDataSourceUri,
    QgsProject,
    QgsProviderRegistry,
    QgsVectorLayer,
    QgsVirtualLayerDefinition,
)
from qgis.PyQt.QtCore import QUrl

from .datasets import closing_dataset, open_dataset, raise_gdal_errors

IMPORTED_FROM = "thinning_planner/imported_from"  # a layer's property: the locations that it was made from, as JSON
_SHAPEFILE = ".shp .shx .dbf .prj .qpj .cpg .qix .sbn .sbx .fbn .fbx .idm .ind .ain .aih .ixs .mxs .shp.xml"
_PARTS = {
    ".shp": _SHAPEFILE,
    ".dbf": _SHAPEFILE,
    ".tab": ".tab .dat .map .id .ind",
    ".mif": ".mif .mid",
    ".gml": ".gml .gfs .xsd",
    ".csv": ".csv .csvt",
    ".gpkg": ".gpkg .gpkg-wal .gpkg-shm .gpkg-journal",
    ".sqlite": ".sqlite .sqlite-wal .sqlite-shm .sqlite-journal",
}


@dataclass(frozen=True)
class DataLocation:
    """A file or a database, and a table in it by name or by index. With "" no one table is meant."""

    path: str
    table: str | int = ""

    @classmethod
    def from_destination(cls, text: str) -> DataLocation:
        """Reads a path, `path|layername=table`, or Processing's `provider:dbname='…' table="…"`."""
        prefixed = re.fullmatch(r"(\w{2,}):(?://(?=\w+=))?(.*)", text, re.DOTALL)
        if prefixed is None:
            path, *options = text.split("|")
            return cls(path, next((each[10:] for each in options if each.lower().startswith("layername=")), ""))
        provider, uri = prefixed[1].lower().replace("postgis", "postgres"), QgsDataSourceUri(prefixed[2])
        if provider not in ("ogr", "spatialite"):
            return _locate_on_server(provider, uri)
        return cls(uri.database(), uri.table()) if uri.database() else cls.from_destination(prefixed[2])


def list_vector_layers(project: QgsProject | None) -> list[QgsVectorLayer]:
    return [layer for layer in project.mapLayers().values() if isinstance(layer, QgsVectorLayer)] if project else []


def list_locations(layer: QgsVectorLayer | None, seen: tuple[str, ...] = ()) -> tuple[DataLocation, ...]:
    """Returns everything that the layer's rows come from, joined layers included."""
    if layer is None or layer.id() in seen:
        return ()
    locations = _list_source_locations(layer.providerType(), layer.source())
    locations += [DataLocation(*location) for location in json.loads(layer.customProperty(IMPORTED_FROM) or "[]")]
    others = [join.joinLayer() for join in layer.vectorJoins()]
    others += [QgsProject.instance().mapLayer(each.layerId()) for each in layer.dependencies()]
    return (*locations, *(location for other in others for location in list_locations(other, (*seen, layer.id()))))


def parse_layer_source(provider: str, source: str) -> DataLocation:
    """Returns the file or database that a layer's source names, with the table."""
    parts = QgsProviderRegistry.instance().decodeUri(provider, source)
    if not parts.get("path"):
        uri = QgsDataSourceUri(source)
        return _locate_on_server(provider, uri) if uri.table() else DataLocation("")
    path = re.sub(r"^(/vsi\w+/)+", "", str(parts["path"]))
    if str(parts.get("subset") or "").lstrip().lower().startswith("select"):
        return DataLocation(path)  # a query may read any table
    return DataLocation(path, parts.get("layerName") or int(parts.get("layerId") or 0))


def _list_source_locations(provider: str, source: str) -> list[DataLocation]:
    if provider == "virtual":
        embedded = QgsVirtualLayerDefinition.fromUrl(QUrl.fromEncoded(source.encode())).sourceLayers()
        return [location for each in embedded for location in _list_source_locations(each.provider(), each.source())]
    location = parse_layer_source(provider, source)
    if location.path.lower().endswith(".vrt"):
        return [location, *_list_vrt_files(location.path)]
    if os.path.isdir(location.path):  # a folder of shapefiles
        return [DataLocation(str(path)) for path in Path(location.path).glob(f"{location.table or '*'}.*")]
    return [location] if location.path else []


def _list_vrt_files(path: str) -> list[DataLocation]:
    with contextlib.suppress(OSError), raise_gdal_errors(), closing_dataset(
        open_dataset(path, gdal.OF_VECTOR)
    ) as dataset:
        if dataset is not None:
            return [DataLocation(name) for name in dataset.GetFileList()]
    return []


def _locate_on_server(provider: str, uri: QgsDataSourceUri) -> DataLocation:
    # The host is left out: it has too many spellings, and a refusal costs less than a lost table.
    schema = uri.schema() if uri.schema() not in ("public", "dbo") else ""
    return DataLocation(f"{provider}:{uri.database() or uri.service()}:{schema}", uri.table())


def is_same_file(one: str | Path, other: str | Path) -> bool:
    """Tells whether both lead to one file, through any links. Names of what does not exist are compared as names."""
    with contextlib.suppress(OSError, ValueError):
        first, second = os.stat(one), os.stat(other)
        if first.st_ino and second.st_ino:  # some network drives, such as WebDAV on Windows, number every file 0
            return os.path.samestat(first, second)
        one, other = os.path.realpath(one), os.path.realpath(other)
    return os.path.normcase(one) == os.path.normcase(other)


def list_dataset_files(path: Path) -> list[Path]:
    """Returns the existing files that make up the dataset at `path`: itself, and its sidecars in any case."""
    endings = _PARTS.get(path.suffix.lower(), path.suffix.lower()).split()
    try:
        beside = [each for each in path.parent.iterdir() if each.name.casefold().startswith(path.stem.casefold())]
    except OSError:
        beside = []
    found = [
        each
        for each in beside
        if (ending := each.name[len(path.stem) :]).lower() in endings
        and is_same_file(each, path.with_name(path.stem + ending))
    ]
    if not found and path.exists():
        return [path]
    return found
