"""Reads Gmsh's .msh files, through meshio."""

import contextlib
import io
import re
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from fesfrc.errors import InputError
from fesfrc.files.text import decode
from fesfrc.mesh import gmsh_process
from fesfrc.mesh.raw import RawMesh

_DIMENSIONS = {"vertex": 0, "line": 1, "line3": 1}
_DIMENSIONS |= dict.fromkeys(("triangle", "triangle6", "quad", "quad8", "quad9"), 2)
_EXPORT_AGAIN = "export it again from Gmsh, as version 2 or 4.1 without 'Save all elements'"


def _parsed(path: Path) -> Any:
    import meshio

    # meshio prints its complaints, and raises whatever its parser runs into.
    with contextlib.redirect_stderr(io.StringIO()), contextlib.redirect_stdout(io.StringIO()):
        try:
            return meshio.gmsh.read(path)
        except Exception:
            return None


def _members(parsed: Any, block: int, dimension: int) -> dict[str, Any]:
    """The cells of a block in each physical group. A group without a name goes by its number."""
    names = {int(tag): name for name, (tag, of) in parsed.field_data.items() if of == dimension}
    members = {}
    if "gmsh:physical" in parsed.cell_data:
        tags = parsed.cell_data["gmsh:physical"][block]
        members = {names.get(tag, str(tag)): tags == tag for tag in np.unique(tags) if tag}
    # Version 4 keeps the further groups of an entity here alone.
    for name in names.values():
        cells = parsed.cell_sets.get(name, [None] * (block + 1))[block]
        if cells is not None and len(cells):
            members[name] = cells
    return members


def _converted(parsed: Any) -> RawMesh:
    raw = RawMesh(parsed.points)
    for index, block in enumerate(parsed.cells):
        if block.type not in _DIMENSIONS:
            raise InputError(
                f"it has {block.type} elements; use plane elements of the first or second order"
            )
        if block.data.size and block.data.min() < 0:
            raise InputError(f"an element uses a node that does not exist; {_EXPORT_AGAIN}")
        dimension = _DIMENSIONS[block.type]
        members = raw.add_elements(block.data) if dimension == 2 else block.data
        for name, cells in _members(parsed, index, dimension).items():
            raw.add_to_group(name, ("nodes", "lines", "elements")[dimension], members[cells])
    return raw


def _tidied(content: bytes, path: Path) -> bytes:
    """An ASCII file as Gmsh would have written it, whatever editor it has been through."""
    if re.search(rb"\$MeshFormat\s+[\d.]+ 1 ", content[:1000]):
        return content
    lines = (line.strip() for line in decode(content, path).split("\n"))
    return "\n".join([*filter(None, lines), ""]).encode()


def read_msh(content: bytes, path: Path) -> RawMesh:
    content = _tidied(content, path)
    if not content.startswith((b"$MeshFormat", b"$Comments")):
        raise InputError(f"it does not start with $MeshFormat; {_EXPORT_AGAIN}")
    if b"$EndElements" not in content:
        raise InputError(f"it ends before $EndElements, so it was cut short; {_EXPORT_AGAIN}")
    with tempfile.TemporaryDirectory() as folder:
        copy, rewritten = Path(folder) / "given.msh", Path(folder) / "rewritten.msh"
        copy.write_bytes(content)
        parsed = _parsed(copy)
        if parsed is None and content.startswith(b"$MeshFormat"):
            with contextlib.suppress(InputError):
                gmsh_process.write_mesh(copy, rewritten)
                parsed = _parsed(rewritten)
    if parsed is None:
        raise InputError(f"it cannot be read; {_EXPORT_AGAIN}")
    return _converted(parsed)


def read_geo(path: Path, element: str, size: float) -> RawMesh:
    with tempfile.TemporaryDirectory() as folder:
        meshed = Path(folder) / "meshed.msh"
        gmsh_process.write_mesh(path, meshed, element, size)
        return read_msh(meshed.read_bytes(), path)
