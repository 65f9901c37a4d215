"""The script that `gmsh_process` runs. It imports nothing of fesfrc."""

import sys
from typing import Any

CANNOT_LOAD = 10


def _generate(gmsh: Any, element: str, size: float, most_unknowns: int) -> None:
    if size:
        left, bottom, _, right, top, _ = gmsh.model.getBoundingBox(-1, -1)
        if (right - left) * (top - bottom) / size**2 > 2 * most_unknowns:
            sys.exit(f"mesh.size = {size:g} gives more than {most_unknowns:,} unknowns; raise it")
        gmsh.option.setNumber("Mesh.MeshSizeFromPoints", 0)
        gmsh.option.setNumber("Mesh.MeshSizeMin", size)
        gmsh.option.setNumber("Mesh.MeshSizeMax", size)
    if element:
        gmsh.option.setNumber("Mesh.RecombineAll", element.startswith("quad"))
        gmsh.option.setNumber("Mesh.ElementOrder", 1 if element in ("tri3", "quad4") else 2)
        gmsh.option.setNumber("Mesh.SecondOrderIncomplete", element == "quad8")
    gmsh.model.mesh.clear()
    gmsh.model.mesh.generate(2)


def main(source: str, target: str, element: str, size: str, most_unknowns: str) -> None:
    try:
        import gmsh
    except (ImportError, OSError) as error:
        print(error, file=sys.stderr)
        sys.exit(CANNOT_LOAD)
    gmsh.initialize(readConfigFiles=False)
    gmsh.option.setNumber("General.Terminal", 0)
    try:
        gmsh.open(source)
        if not source.endswith(".msh"):
            _generate(gmsh, element, float(size), int(most_unknowns))
        # Gmsh saves only what is in a physical group, and every plane element is needed.
        for _, surface in gmsh.model.getEntities(2):
            if not len(gmsh.model.getPhysicalGroupsForEntity(2, surface)):
                gmsh.model.addPhysicalGroup(2, [surface])
        for name, value in {"MshFileVersion": 4.1, "Binary": 1, "SaveAll": 0}.items():
            gmsh.option.setNumber(f"Mesh.{name}", value)
        gmsh.write(target)
    except Exception as error:
        sys.exit(" ".join(str(error).split()))


if __name__ == "__main__":
    main(*sys.argv[1:])
