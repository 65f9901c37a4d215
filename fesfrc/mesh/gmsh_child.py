"""Runs Gmsh for `geo.py`, as a script. It imports nothing of fesfrc, and prints notes."""

import contextlib
import re
import sys
from pathlib import Path
from typing import Any

CANNOT_LOAD = 10
NOTE = "note: "
_TRIANGLES, _QUADRILATERALS = {2, 9}, {3, 10, 16}  # Gmsh's element types
_FULL_QUAD_BLOSSOM = 3
_CONSTRAINT = re.compile(r"^(?:Transfinite|Recombine|Periodic|Field|Background) ?[^;]*;", re.M)


def _set(gmsh: Any, **options: float) -> None:
    for name, value in options.items():
        gmsh.option.setNumber(f"Mesh.{name}", value)


def _surface_types(gmsh: Any) -> dict[int, set[int]]:
    surfaces = gmsh.model.getEntities(2)
    return {tag: set(gmsh.model.mesh.getElementTypes(2, tag)) for _, tag in surfaces}


def _has(gmsh: Any, types: set[int]) -> bool:
    return not types.isdisjoint(gmsh.model.mesh.getElementTypes(2))


def _generate(gmsh: Any) -> None:
    gmsh.model.mesh.clear()
    gmsh.model.mesh.generate(2)


def _sides_by_curve(gmsh: Any) -> list[Any]:
    lines = (gmsh.model.mesh.getElements(1, tag)[1] for _, tag in gmsh.model.getEntities(1))
    return [gmsh.model.mesh.getElementQualities(tags[0], "maxEdge") for tags in lines if tags]


def _ask_for_size(gmsh: Any, size: float) -> None:
    for tag in gmsh.model.mesh.field.list():
        gmsh.model.mesh.field.remove(tag)
    _set(gmsh, MeshSizeMin=size, MeshSizeMax=size, MeshSizeFactor=1, MeshSizeFromPoints=0)
    _set(gmsh, SubdivisionAlgorithm=0)


def _drop_constraints(gmsh: Any, folder: Path) -> None:
    """Transfinite curves and the layers of extrusions win over any size."""
    if gmsh.model.occ.getEntities():
        gmsh.model.mesh.removeConstraints()
        return
    # The built-in kernel restores its constraints, so its geometry is read again without them.
    unrolled, plain = folder / "given.geo_unrolled", folder / "plain.geo"
    gmsh.write(str(unrolled))
    plain.write_text(_CONSTRAINT.sub("", unrolled.read_text("latin-1")), "latin-1")
    gmsh.clear()
    gmsh.option.setNumber("Geometry.ScalingFactor", 1)
    gmsh.open(str(plain))


def _mesh_at_size(gmsh: Any, size: float, folder: Path) -> None:
    _ask_for_size(gmsh, size)
    _generate(gmsh)
    curves = _sides_by_curve(gmsh)
    if all(sides.max() < 1.01 * size and len(sides) < sides.sum() / size + 2 for sides in curves):
        return
    recombined = [tag for tag, types in _surface_types(gmsh).items() if types & _QUADRILATERALS]
    _drop_constraints(gmsh, folder)
    _ask_for_size(gmsh, size)
    for tag in recombined:
        gmsh.model.mesh.setRecombine(2, tag)
    _generate(gmsh)
    if any(sides.max() > 1.5 * size for sides in _sides_by_curve(gmsh)):
        sys.exit("the file's own divisions win over mesh.size; remove them, or mesh.size")


def _split_quadrilaterals(gmsh: Any, order: int) -> None:
    gmsh.model.mesh.setOrder(1)
    gmsh.model.mesh.splitQuadrangles(2.0)  # those of a lower quality, which is at most 1
    gmsh.model.mesh.setOrder(order)


def _mesh_without_triangles(gmsh: Any) -> None:
    _set(gmsh, RecombinationAlgorithm=_FULL_QUAD_BLOSSOM)
    # This fails on a curve with an odd number of divisions that is fixed.
    with contextlib.suppress(Exception):
        _generate(gmsh)
        if all(types and types <= _QUADRILATERALS for types in _surface_types(gmsh).values()):
            return
    # Subdividing always gives quadrilaterals, of half the size.
    doubled = 2 * gmsh.option.getNumber("Mesh.MeshSizeFactor")
    _set(gmsh, RecombinationAlgorithm=1, SubdivisionAlgorithm=1, MeshSizeFactor=doubled)
    _generate(gmsh)
    print(f"{NOTE}elements were subdivided to leave no triangle, which halves fixed divisions")


def _mesh(gmsh: Any, element: str, size: float, most_dofs: int, folder: Path) -> None:
    surfaces = _surface_types(gmsh)
    if not surfaces:
        sys.exit("it defines no surface; add a Plane Surface")
    if all(surfaces.values()):
        if not element and not size:
            return
        print(f"{NOTE}the mesh that it makes itself was replaced, for mesh.element or mesh.size")
    order = 1 if element in ("tri3", "quad4") else 2
    if element:
        _set(gmsh, ElementOrder=order, SecondOrderIncomplete=element == "quad8")
        _set(gmsh, RecombineAll=element.startswith("quad"))
    if size:
        unscaled = size / gmsh.option.getNumber("Mesh.ScalingFactor")
        left, bottom, _, right, top, _ = gmsh.model.getBoundingBox(-1, -1)
        if (right - left) * (top - bottom) / unscaled**2 > 2 * most_dofs:
            sys.exit(
                f"mesh.size = {size:g} gives more than {most_dofs:,} degrees of freedom; raise it"
            )
        _mesh_at_size(gmsh, unscaled, folder)
    else:
        _generate(gmsh)
    if element.startswith("tri") and _has(gmsh, _QUADRILATERALS):
        _split_quadrilaterals(gmsh, order)
    if element.startswith("quad") and _has(gmsh, _TRIANGLES):
        _mesh_without_triangles(gmsh)


def _group_every_surface(gmsh: Any) -> None:
    """A surface in no physical group gets one, so that a region can name it."""
    had_groups, added = gmsh.model.getPhysicalGroups(2), []
    for _, surface in gmsh.model.getEntities(2):
        if not len(gmsh.model.getPhysicalGroupsForEntity(2, surface)):
            added.append(str(gmsh.model.addPhysicalGroup(2, [surface])))
    if had_groups and added:
        groups = ", ".join(added)
        print(f"{NOTE}elements in no physical surface are meshed too, as the groups: {groups}")


def main(source: str, target: str, element: str, size: str, most_dofs: str) -> None:
    try:
        import gmsh
    except (ImportError, OSError) as error:
        print(error, file=sys.stderr)
        sys.exit(CANNOT_LOAD)
    gmsh.initialize(readConfigFiles=False)
    gmsh.option.setNumber("General.Terminal", 0)
    try:
        gmsh.logger.start()
        gmsh.open(source)
        for message in dict.fromkeys(gmsh.logger.get()):
            if message.startswith("Warning: "):
                print(f"{NOTE}Gmsh warns: {' '.join(message.split()[1:])}")
        gmsh.logger.stop()
        _mesh(gmsh, element, float(size), int(most_dofs), Path(target).parent)
        bare = [tag for tag, types in _surface_types(gmsh).items() if not types]
        if bare:
            print(f"{NOTE}these surfaces got no elements: {bare}")
        _group_every_surface(gmsh)
        _set(gmsh, MshFileVersion=4.1, Binary=1, SaveAll=1, PartitionSplitMeshFiles=0)
        gmsh.write(target)
    except Exception as error:
        sys.exit(" ".join(str(error).split()))


if __name__ == "__main__":
    main(*sys.argv[1:])
