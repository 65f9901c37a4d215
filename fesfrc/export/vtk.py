"""Writes a ParaView series: one VTU file a step, holding elements, cracks, bars and crack lines."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from fesfrc.arrays import Floats, Integers, NamedArrays
from fesfrc.results.cracks import crack_segments
from fesfrc.results.elements import element_means
from fesfrc.results.findings import Findings
from fesfrc.results.points import point_table

SERIES = "results.pvd"
_ELEMENT, _CRACK, _BAR, _LINE = range(4)
_CELL_TYPES = {2: "line", 3: "triangle", 6: "triangle6", 4: "quad", 8: "quad8", 9: "quad9"}
_NO_MEANS = ("x_mm", "y_mm", "stress_angle_deg", "strain_angle_deg")


def write_grid(path: Path, points: Floats, cells: list[Integers], **data: Any) -> None:
    """Write blocks of cells as a VTU file. `data` are meshio's `point_data` and `cell_data`."""
    import meshio  # which is slow to import

    blocks = [(_CELL_TYPES[block.shape[1]], block.astype(np.int32)) for block in cells]
    # meshio's compression would take a third as long as an analysis.
    meshio.vtu.write(path, meshio.Mesh(points, blocks, **data), compression=None)


def _cell_values(found: Findings, step: int, starts: Integers) -> dict[int, NamedArrays]:
    """Return each part's values. `starts` are the vertices at which a line's segment starts."""
    fields, points, lines = found.fields(step), point_table(found, step), found.crack_lines(step)
    means = {
        name.removesuffix("_MPa"): element_means(found.specimen, each)
        for name, each in points.items()
        if name not in _NO_MEANS
    }
    of_lines = {
        f"line_{name}": (lines[f"{name}_mm"][starts] + lines[f"{name}_mm"][starts + 1]) / 2
        for name in ("width", "slip")
    }
    return {
        _ELEMENT: means,
        _CRACK: {f"crack_{name}": fields.cracks[name] for name in ("width", "slip", "status")},
        _BAR: {name: getattr(fields, name) for name in ("bar_stress", "bar_strain", "bar_slip")},
        _LINE: of_lines | {"line_number": lines["crack"][starts]},
    }


def _write_step(
    path: Path, found: Findings, step: int, nearest_node: Callable[[Floats], Integers]
) -> None:
    geometry, fields, traced = found.specimen, found.fields(step), found.crack_lines(step)
    mesh, counts = geometry.mesh, geometry.mesh.node_counts
    starts = np.flatnonzero(np.diff(traced["crack"]) == 0)
    vertices = np.column_stack([traced["x_mm"], traced["y_mm"]])
    pieces = np.stack([vertices[starts], vertices[starts + 1]], axis=1)
    along = np.concatenate([geometry.bar_segments, pieces])
    segments = np.concatenate([crack_segments(geometry, fields.cracks), along])
    crack_corners = mesh.elements[geometry.point_element[fields.cracks["point"]], :3]
    moved = [
        fields.displacement,
        np.repeat(fields.displacement[crack_corners].mean(axis=1), 2, axis=0),
        fields.displacement[nearest_node(along.reshape(-1, 2))],
    ]
    lines = len(mesh.nodes) + np.arange(2 * len(segments)).reshape(-1, 2)
    blocks: list[tuple[int, NDArray[Any], Any]] = [
        (_ELEMENT, mesh.elements[counts == count, :count], counts == count)
        for count in np.unique(counts)
    ]
    ends = np.cumsum([len(fields.cracks), len(geometry.bar_segments)])
    for part, cells in zip((_CRACK, _BAR, _LINE), np.split(lines, ends), strict=True):
        blocks += [(part, cells, slice(None))] if len(cells) else []
    cell_data: dict[str, list[NDArray[Any]]] = {
        "part": [np.full(len(cells), part, np.int8) for part, cells, _ in blocks]
    }
    for owner, named in _cell_values(found, step, starts).items():
        for name, values in named.items():
            cell_data[name] = [
                np.asarray(values[chosen] if part == owner else np.zeros(len(cells)), np.float32)
                for part, cells, chosen in blocks
            ]

    def spatial(rows: list[NDArray[Any]]) -> NDArray[Any]:
        return np.pad(np.concatenate(rows), ((0, 0), (0, 1))).astype(np.float32)

    points = spatial([mesh.nodes, segments.reshape(-1, 2)])
    data = {"point_data": {"displacement": spatial(moved)}, "cell_data": cell_data}
    write_grid(path, points, [cells for _, cells, _ in blocks], **data)


def write_series(found: Findings, folder: Path) -> None:
    """The time of a file is its step number."""
    mesh, entries = found.specimen.mesh, []
    in_use = np.unique(mesh.elements[mesh.elements >= 0])
    nodes = KDTree(mesh.nodes[in_use])
    (folder / "vtk").mkdir()
    for number in found.spread_steps(found.model.output.vtk_frames):
        name = f"vtk/step-{number:06d}.vtu"
        _write_step(folder / name, found, number, lambda places: in_use[nodes.query(places)[1]])
        entries.append(f'    <DataSet timestep="{number}" part="0" file="{name}"/>\n')
    (folder / SERIES).write_text(
        '<?xml version="1.0"?>\n<VTKFile type="Collection" version="0.1">\n  <Collection>\n'
        f"{''.join(entries)}  </Collection>\n</VTKFile>\n",
        encoding="utf-8",
    )
