"""Meshes a .geo file. Gmsh runs in a child process: it is GPL, may not load, and takes signals."""

import subprocess
import sys
import tempfile
from pathlib import Path

from fesfrc import limits
from fesfrc.errors import InputError
from fesfrc.mesh import gmsh_child
from fesfrc.mesh.msh import read_msh
from fesfrc.mesh.raw import RawMesh
from fesfrc.model.mesh_files import mesh_files


def _write_mesh(source: Path, target: Path, element: str, size: float) -> list[str]:
    """Have Gmsh write the mesh, and return its notes."""
    options = [str(source), str(target), element, str(size), str(limits.MAX_DOFS)]
    try:
        done = subprocess.run(
            [sys.executable, "-P", "-X", "utf8", gmsh_child.__file__, *options],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=limits.GEO_SECONDS,
        )
    except subprocess.TimeoutExpired:
        raise InputError(
            f"Gmsh took longer than {limits.GEO_SECONDS} s; mesh it yourself and give the .msh file"
        ) from None
    cause = (done.stderr.decode(errors="replace").strip().splitlines() or ["it stopped"])[-1]
    if done.returncode == gmsh_child.CANNOT_LOAD:
        raise InputError(
            f"Gmsh cannot load ({cause}). Install it with 'pip install gmsh'; on Debian or Ubuntu "
            "it also needs 'apt install libglu1-mesa libxcursor1 libxft2 libxinerama1 libgomp1'. "
            "Or give a .msh file"
        )
    if done.returncode != 0 or not target.exists():
        raise InputError(f"Gmsh cannot mesh it: {cause}")
    printed = done.stdout.decode(errors="replace").splitlines()
    mark = gmsh_child.NOTE
    return [line.removeprefix(mark) for line in printed if line.startswith(mark)]


def read_geo(path: Path, element: str, size: float) -> RawMesh:
    with tempfile.TemporaryDirectory() as folder:
        meshed = Path(folder) / "meshed.msh"
        notes = _write_mesh(path, meshed, element, size)
        raw = read_msh(meshed.read_bytes(), path)
    raw.notes += notes
    if not mesh_files(path).complete:
        raw.notes.append(
            "it works out the name of another file, so results refer to it and hold no copy; "
            "write that name in quotes to have one"
        )
    return raw
