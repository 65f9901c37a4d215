"""Reads, through meshio, the formats of plane meshes that have no reader of their own here.

meshio reads copies in a temporary folder. They are those that a result keeps, so a mesh cannot
depend on a file that its fingerprint does not cover.
"""

import io
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import meshio
import numpy as np
from meshio import _common, _helpers

from fesfrc.arrays import Floats, Integers
from fesfrc.errors import InputError
from fesfrc.mesh.other_groups import add_groups, exodus_sets
from fesfrc.mesh.other_traps import check_whole, prepared
from fesfrc.mesh.raw import RawMesh
from fesfrc.model.mesh_files import full_suffix, mesh_files
from fesfrc.process import SETTINGS_LOCK

_ONLY_SOLIDS = ("cgns", "tetgen")
_CURE = "export it again, or in another format such as Gmsh's .msh"
# These readers wait for ever at the end of a file that was cut short. True stands for text.
_ENDLESS = dict.fromkeys(("nastran", "off", "permas", "tecplot"), True)
_ENDLESS |= dict.fromkeys(("ansys", "mdpa", "ply"), False)
_NODE_COUNTS = {
    **{"vertex": [1], "line": [2], "line3": [3], "VTK_LAGRANGE_CURVE": [2, 3]},
    **{"triangle": [3], "triangle6": [6], "VTK_LAGRANGE_TRIANGLE": [3, 6], "polygon": [3, 4]},
    **{"quad": [4], "quad8": [8], "quad9": [9], "VTK_LAGRANGE_QUADRILATERAL": [4, 9]},
}


def format_of(path: Path) -> str:
    """Return meshio's name for the format. A .msh file that is not Gmsh's is Fluent's."""
    known = {
        suffix: names[0]
        for suffix, names in meshio.extension_to_filetypes.items()
        if names and names[0] in _helpers.reader_map
    }
    name = known.get(full_suffix(path).lower()) or known.get(path.suffix.lower())
    if name in _ONLY_SOLIDS:
        raise InputError(f"only solid meshes can be read in the format {name}; {_CURE}")
    if name is None:
        suffixes = sorted(suffix for suffix, each in known.items() if each not in _ONLY_SOLIDS)
        raise InputError(f"its format is not known; give a .geo, {', '.join(suffixes)} file")
    return name


class _EndingFile(io.FileIO):
    """This raises an error if it is read again and again at its end."""

    _empty_reads = 0

    def readinto(self, buffer: Any) -> int:
        count = super().readinto(buffer) or 0
        self._empty_reads = 0 if count else self._empty_reads + 1
        if self._empty_reads > 100:
            raise EOFError("it ends too soon")
        return count


@contextmanager
def _printed_warnings() -> Iterator[list[str]]:
    """Collect what meshio would print, which in a notebook does not pass through `sys.stderr`."""
    printed: list[str] = []

    def keep(text: str, **_: object) -> None:
        printed.append(" ".join(text.partition("[/bold]")[2].removesuffix("[/yellow]").split()))

    with SETTINGS_LOCK:
        console, _common.Console = _common.Console, lambda **_: SimpleNamespace(print=keep)
        try:
            yield printed
        finally:
            _common.Console = console


def _read(path: Path, name: str) -> meshio.Mesh:
    """Call the format's own reader, as `meshio.read` prints and exits on a bad file."""
    reader = _helpers.reader_map[name]
    if name in _ENDLESS:
        with io.BufferedReader(_EndingFile(path)) as file:
            return reader(io.TextIOWrapper(file, "utf-8") if _ENDLESS[name] else file)
    mesh = reader(str(path))
    if name == "exodus":
        exodus_sets(path, mesh)
    return mesh


def _corners_first(cells: Integers, dimension: int, points: Floats) -> Integers:
    """Reorder quadratic cells that list their nodes all the way round, which meshio passes on."""
    count = cells.shape[1]
    sides = {(1, 3): 1, (2, 6): 3, (2, 8): 4, (2, 9): 4}.get((dimension, count))
    if sides is None:
        return cells
    corners = max(sides, 2)

    def misfit(rows: Integers) -> float:
        starts, middles = points[rows[:, :corners]], points[rows[:, corners : corners + sides]]
        halfway = (starts + np.roll(starts, -1, axis=1))[:, :sides] / 2
        return float(np.abs(halfway - middles).sum())

    order = [*range(0, 2 * corners, 2), *range(1, 2 * sides, 2), 8][:count]
    return min(cells, cells[:, order], key=misfit)


def _checked_cells(block: meshio.CellBlock, points: Floats) -> Integers:
    if block.dim == 3:
        raise InputError(f"it has solid elements ({block.type}); give a plane mesh in x and y")
    cells = np.asarray(block.data, np.int64).reshape(len(block), -1)
    if cells.shape[1] not in _NODE_COUNTS.get(block.type, ()):
        raise InputError(
            f"it has cells of the type {block.type} with {cells.shape[1]} nodes; use triangles of "
            "3 or 6 nodes, quadrilaterals of 4, 8 or 9, and lines of 2 or 3"
        )
    if cells.min() < 0 or cells.max() >= len(points):
        raise InputError(f"an element uses a node that does not exist; {_CURE}")
    return _corners_first(cells, block.dim, points)


def _raw_mesh(mesh: meshio.Mesh, name: str, content: bytes) -> RawMesh:
    raw = RawMesh(np.asarray(mesh.points, float))
    if raw.nodes.ndim != 2 or raw.nodes.shape[1] not in (2, 3):
        raise InputError(f"it has no nodes with two or three coordinates; {_CURE}")
    cells = [_checked_cells(block, raw.nodes) if len(block) else None for block in mesh.cells]
    add_groups(raw, mesh, cells, name, content)
    return raw


def read_other(path: Path) -> RawMesh:
    name, notes = format_of(path), list[str]()
    files = mesh_files(path)
    if files.missing:
        raise InputError(f"its data are in {files.missing[0]}, which is missing; put it there")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        try:
            copies = prepared(name, files.contents, path, Path(folder), notes)
            for copy, content in copies.items():
                copy.write_bytes(content)
            main = next(iter(copies))
            with _printed_warnings() as printed, np.errstate(over="ignore"):
                mesh = _read(main, name)
            check_whole(name, copies[main], mesh, printed)
            raw = _raw_mesh(mesh, name, copies[main])
        except InputError:
            raise
        except ImportError as error:
            raise InputError(
                f"the format {name} needs the package {error.name}; install it with "
                f"'pip install {error.name}'"
            ) from None
        except Exception as error:  # meshio lets through whatever a bad file causes
            cause = " ".join(str(error).replace(folder + os.sep, "").split()) or "unknown layout"
            if isinstance(error, KeyError):
                cause = f"meshio misses or does not know {error.args[0]}"
            raise InputError(f"it cannot be read as {name} ({cause[:300]}); {_CURE}") from None
    # `add_groups` reads the names that meshio says it has dropped.
    raw.notes += notes + [f"meshio says: {each}" for each in printed if "string type" not in each]
    return raw
