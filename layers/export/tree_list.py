"""What each format of a list is given to write."""

from __future__ import annotations

from dataclasses import dataclass

from ..basics.feature_table import FeatureTable
from ..run.result import Result


@dataclass(frozen=True)
class TreeList:
    """The rows of the trees to cut, or of the crop trees, and the result that they come from."""

    sheet: FeatureTable
    result: Result
    of_crop_trees: bool
