"""Writes the outputs of one call of an algorithm, all or none."""

from __future__ import annotations

import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Callable

from qgis.core import QgsProcessing, QgsProcessingContext, QgsProcessingOutputLayerDefinition

from ..core.basics.monitor import Monitor
from ..core.basics.notice import Notice
from ..core.text.table import claim_unused_name
from ..layers.basics.feature_table import FeatureTable
from ..layers.basics.locations import DataLocation
from ..layers.basics.staging import DATABASES, WORKBOOKS, Staging, make_write_error
from ..layers.export.vector import write_vector
from ..layers.field.package import write_package
from ..layers.run.result import Result
from .call import Call


@contextmanager
def stage_field_package(call: Call, result: Result, monitor: Monitor) -> Iterator[dict[str, str]]:
    """Makes a package in FIELD_PACKAGE if the call asks for one, and removes it again if the block fails."""
    if not (call.algorithm.parameterDefinition("FIELD_PACKAGE") and call.given("FIELD_PACKAGE")):
        yield {}
        return
    parent = Path(call.algorithm.parameterAsFileOutput(call.parameters, "FIELD_PACKAGE", call.context))
    new_folders, package = [folder for folder in (parent, *parent.parents) if not folder.exists()], None
    try:
        try:
            parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise make_write_error(parent, error) from error
        package, notices = write_package(result, parent, monitor)
        yield {"FIELD_PACKAGE": str(package)}
    except BaseException:
        if package is not None:
            shutil.rmtree(package, ignore_errors=True)
        for folder in new_folders:
            with suppress(OSError):
                folder.rmdir()
        raise
    call.log(notices)


class Outputs:
    """A call's destinations. Files go through `staging`; temporary layers and databases through Processing's sink."""

    def __init__(self, call: Call, staging: Staging) -> None:
        self._call, self._staging = call, staging
        self._files: dict[str, tuple[str, str]] = {}  # each output's path and role
        self._sheets: dict[str, str] = {}  # of the outputs that go into a workbook
        self._sunk: dict[str, str] = {}

    def path_for(self, name: str, role: str) -> Path | None:
        """Returns the path at which to write the output `name`, or None if the caller asked for none."""
        location = self._call.destination(name)
        if location is None:
            return None
        if not location.table:  # then it means the layer that is named as the file
            self._staging.refuse_taken(DataLocation(location.path, Path(location.path).stem))
        self._files[name] = location.path, role
        return self._staging.path_for(location.path, role, str(location.table))

    def write(
        self,
        name: str,
        role: str,
        table: FeatureTable,
        monitor: Monitor,
        to_file: Callable[[Path, Monitor], list[Notice]] | None = None,
    ) -> list[Notice]:
        """Writes the table to the output `name`, which is a temporary layer if the caller gave none.

        A file is written by `to_file`, if that is given.
        """
        text = self._call.read_raw_text(name) or QgsProcessing.TEMPORARY_OUTPUT
        location, prefixed = DataLocation.from_destination(text), re.match(r"\w{2,}:", text)
        ending = Path(location.path).suffix.lower()
        if location.table and ending in WORKBOOKS:
            notices = write_vector(
                table, self._staging.copy_workbook(location.path, role), monitor, str(location.table)
            )
            self._files[name], self._sheets[name] = (location.path, role), str(location.table)
            return notices
        if text.lower().startswith("ogr:"):
            is_file = not (location.table and ending in DATABASES)
        else:
            is_file = not prefixed and text != QgsProcessing.TEMPORARY_OUTPUT
        if is_file and (path := self.path_for(name, role)):
            return to_file(path, monitor) if to_file else write_vector(table, path, monitor)
        if prefixed:
            self._staging.refuse_taken(location)
        if text.startswith("ogr:"):
            # There "fid" is the key, and the user's own may repeat.
            taken = {column.name.casefold() for column in table.columns}
            columns = [
                column.with_name(claim_unused_name("fid_in", taken)) if column.name.casefold() == "fid" else column
                for column in table.columns
            ]
            table = replace(table, columns=columns)
        self._sunk[name] = self._call.sink(name, table, monitor)
        return []

    def results(self) -> dict[str, str]:
        """Returns each output's source once the staging has ended, and has Processing load those asked for."""
        results = dict(self._sunk)
        for name, (path, role) in self._files.items():
            layer = self._sheets.get(name) or self._staging.get_layer_name(role)
            results[name] = f"{path}|layername={layer}" if layer else path
            if role == "trail_lines" and Path(path).suffix.lower() == ".gpx":
                results[name] = f"{path}|layername=tracks"  # the path alone opens the waypoints
            self._load(name, path, results[name], layer or Path(path).stem)
        return results

    def _load(self, name: str, path: str, source: str, title: str) -> None:
        asked, context = self._call.parameters[name], self._call.context
        if isinstance(asked, QgsProcessingOutputLayerDefinition) and asked.destinationProject:
            layers = context.layersToLoadOnCompletion()
            text = self._call.read_raw_text(name)
            if source != path or DataLocation.from_destination(text).path != text:
                layers.pop(path, None)  # the path alone would load the file's first layer
                details = QgsProcessingContext.LayerDetails(
                    asked.destinationName or title, asked.destinationProject, name
                )
                context.setLayersToLoadOnCompletion({**layers, source: details})
