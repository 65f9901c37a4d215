"""VTK's XML format for unstructured grids.

meshio writes it too, but always compresses so hard that it takes a third as long as an analysis.
"""

import zlib
from base64 import b64encode
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fesfrc.arrays import NamedArrays

# By the number of nodes: the line, the triangles and the quadrilaterals.
_CELL_TYPES = {2: 3, 3: 5, 6: 22, 4: 9, 8: 23, 9: 28}
_KINDS = {"f": "Float", "i": "Int", "u": "UInt"}


class Grid(NamedTuple):
    points: NDArray[Any]  # rows of x, y and z
    cells: list[NDArray[Any]]  # blocks of rows of nodes
    point_data: NamedArrays
    cell_data: NamedArrays  # for the cells of all blocks in turn


def _array(name: str, values: NDArray[Any]) -> bytes:
    """One compressed block, after a header of the number of blocks and their sizes."""
    raw = values.astype(values.dtype.newbyteorder("<"), copy=False).tobytes()
    block = zlib.compress(raw, 1)
    header = np.array([1, len(raw), len(raw), len(block)], "<u8").tobytes()
    kind = f"{_KINDS[values.dtype.kind]}{8 * values.itemsize}"
    width = f' NumberOfComponents="{values.shape[1]}"' if values.ndim == 2 else ""
    tag = f'<DataArray type="{kind}" Name="{name}"{width} format="binary">'
    return tag.encode() + b64encode(header) + b64encode(block) + b"</DataArray>\n"


def vtu_bytes(grid: Grid) -> bytes:
    counts = [len(block) for block in grid.cells]
    sizes = [block.shape[1] for block in grid.cells]
    sections: dict[str, NamedArrays] = {
        "Points": {"Points": grid.points},
        "Cells": {
            "connectivity": np.concatenate([block.ravel() for block in grid.cells], dtype=np.int32),
            "offsets": np.repeat(sizes, counts).cumsum(dtype=np.int32),
            "types": np.repeat([_CELL_TYPES[size] for size in sizes], counts).astype(np.uint8),
        },
        "PointData": grid.point_data,
        "CellData": grid.cell_data,
    }
    parts = [
        b'<?xml version="1.0"?>\n<VTKFile type="UnstructuredGrid" version="1.0" '
        b'byte_order="LittleEndian" header_type="UInt64" compressor="vtkZLibDataCompressor">\n',
        b"<UnstructuredGrid>\n",
        f'<Piece NumberOfPoints="{len(grid.points)}" NumberOfCells="{sum(counts)}">\n'.encode(),
    ]
    for section, arrays in sections.items():
        if arrays:
            content = b"".join(_array(name, values) for name, values in arrays.items())
            parts += [f"<{section}>\n".encode(), content, f"</{section}>\n".encode()]
    return b"".join([*parts, b"</Piece>\n</UnstructuredGrid>\n</VTKFile>\n"])
