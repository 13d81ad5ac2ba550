"""Names for array types."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    Array = np.ndarray[Any, Any]
else:
    Array = np.ndarray  # not subscriptable in the numpy of older QGIS builds

Sparse = Any  # a scipy.sparse.csr_matrix; scipy ships no annotations
