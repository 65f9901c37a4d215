"""The kinds of array that every layer passes around."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]
NamedArrays = dict[str, NDArray[Any]]
Series = tuple[Sequence[float] | Floats, Sequence[float] | Floats]  # the x and the y of a curve

# Type checkers cannot follow the fields of a record, which compiled code reads as attributes.
Record = Any  # one item of a record array
Records = Any  # a record array


def joined(runs: list[Integers]) -> Integers:
    """The indices of all runs in one array, which is empty if there are no runs."""
    return np.concatenate([np.empty(0, np.int64), *runs])
