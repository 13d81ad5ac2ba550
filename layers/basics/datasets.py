"""Opens files with GDAL and closes them at a known moment, since Windows renames and removes no open file."""

from __future__ import annotations

import contextlib
import traceback
import uuid
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from osgeo import gdal

_CHUNK = 2**22  # bytes


def release_files(error: BaseException | None) -> None:
    """Drops the variables of the calls that the error and its causes ended, and so closes the files they held."""
    pending, seen = [error], set()
    while pending:
        each = pending.pop()
        if each is not None and id(each) not in seen:
            seen.add(id(each))
            traceback.clear_frames(each.__traceback__)
            pending += [each.__cause__, each.__context__]


@contextlib.contextmanager
def raise_gdal_errors() -> Iterator[None]:
    """Silences GDAL, and gives an OSError whether or not GDAL's exceptions are on, as they are from QGIS 3.38.

    As a decorator, it also lets go of the datasets that a function held when it failed.
    """
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    try:
        yield
    except RuntimeError as error:
        release_files(error)
        raise OSError(str(error)) from None
    except BaseException as error:
        release_files(error)
        raise
    finally:
        gdal.PopErrorHandler()


def require_success(succeeded: bool) -> None:
    """Raises GDAL's last error message as an OSError, unless a call succeeded."""
    if not succeeded:
        raise OSError(gdal.GetLastErrorMsg().rpartition("failed: ")[2])


def open_dataset(path: str | Path, flags: int, drivers: Sequence[str] = (), options: Sequence[str] = ()) -> Any:
    """Returns the dataset, or None if it does not open."""
    try:
        return gdal.OpenEx(str(path), flags, allowed_drivers=list(drivers), open_options=list(options))
    except RuntimeError:
        return None


def close_dataset(dataset: Any) -> None:
    """Closes the file, whatever still refers to it. GDAL before 3.8 closes it only when the last reference goes."""
    if hasattr(dataset, "Close"):
        dataset.Close()


@contextlib.contextmanager
def closing_dataset(dataset: Any) -> Iterator[Any]:
    """Gives the dataset, which may be None, and closes it afterwards."""
    try:
        yield dataset
    finally:
        close_dataset(dataset)


@contextlib.contextmanager
def write_through_memory(path: Path, driver: str) -> Iterator[str]:
    """Gives GDAL a path in memory at which to write and close a dataset, and then copies its files to `path`.

    Most of GDAL's drivers say nothing when the disk refuses a write, whereas this raises OSError.
    """
    if gdal.GetDriverByName(driver).GetMetadataItem(gdal.DCAP_VIRTUALIO) != "YES":
        yield str(path)  # a vendor's library, which writes only to a disk
        return
    folder = f"/vsimem/{uuid.uuid4().hex}"
    gdal.Mkdir(folder, 0o700)
    try:
        if driver in ("XLSX", "ODS") and path.is_file():  # a workbook that is to gain a sheet
            gdal.FileFromMemBuffer(f"{folder}/{path.name}", path.read_bytes())
        yield f"{folder}/{path.name}"
        for name in gdal.ReadDirRecursive(folder) or []:
            if not name.endswith("/"):
                _copy_to_disk(f"{folder}/{name}", path.parent / name)
    finally:
        gdal.RmdirRecursive(folder)


def _copy_to_disk(source: str, path: Path) -> None:
    path.parent.mkdir(exist_ok=True)  # a file geodatabase is a folder
    size, handle = gdal.VSIStatL(source).size, gdal.VSIFOpenL(source, "rb")
    try:
        with path.open("wb") as file:
            for done in range(0, size, _CHUNK):
                file.write(gdal.VSIFReadL(1, min(_CHUNK, size - done), handle))
    finally:
        gdal.VSIFCloseL(handle)
