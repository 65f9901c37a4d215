"""Names the kinds of array that every layer passes around."""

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

LANES = 8  # the numbers of one vector of compiled code; see `lanes`


def joined(runs: list[Integers]) -> Integers:
    """Give the indices of all runs in one array, which is empty if there are no runs."""
    return np.concatenate([np.empty(0, np.int64), *runs])


def aligned_zeros(*shape: int) -> Floats:
    """Make an array that starts with a cache line, so that no vector in it lies across two."""
    count = int(np.prod(shape))
    room = np.zeros(count + LANES)
    skipped = -room.ctypes.data // room.itemsize % LANES
    return room[skipped : skipped + count].reshape(shape)


def whole_lanes(count: Any) -> Any:
    """Give the next multiple of LANES."""
    return -(-count // LANES) * LANES
