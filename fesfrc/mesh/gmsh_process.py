"""Runs Gmsh in a child process: it is GPL, may not load, and changes signal handlers."""

import subprocess
import sys
from pathlib import Path

from fesfrc import limits
from fesfrc.errors import InputError
from fesfrc.mesh import gmsh_child


def write_mesh(source: Path, target: Path, element: str = "", size: float = 0.0) -> None:
    """Mesh a .geo file, or rewrite a .msh file in a form that meshio reads."""
    options = [str(source), str(target), element, str(size), str(limits.MAX_UNKNOWNS)]
    try:
        done = subprocess.run(
            [sys.executable, "-P", gmsh_child.__file__, *options],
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
