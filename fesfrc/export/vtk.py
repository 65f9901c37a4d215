"""Writes a ParaView series: one VTU file a step, holding elements, cracks and bars."""

from pathlib import Path
from typing import Any

import meshio
import numpy as np
from numpy.typing import NDArray

from fesfrc.results.cracks import crack_segments
from fesfrc.results.elements import element_means
from fesfrc.results.findings import Findings
from fesfrc.solver.step import Fields, Geometry

SERIES = "results.pvd"
_CELL_TYPES = {3: "triangle", 6: "triangle6", 4: "quad", 8: "quad8", 9: "quad9"}
_ELEMENT, _CRACK, _BAR = range(3)


def _cell_values(geometry: Geometry, fields: Fields) -> dict[int, dict[str, NDArray[Any]]]:
    at_points = dict(zip(("stress_xx", "stress_yy", "stress_xy"), fields.stress.T, strict=True))
    at_points["damage"] = fields.damage
    return {
        _ELEMENT: {name: element_means(geometry, values) for name, values in at_points.items()},
        _CRACK: {f"crack_{name}": fields.cracks[name] for name in ("width", "slip", "status")},
        _BAR: {
            f"bar_{name}": getattr(fields, f"bar_{name}") for name in ("stress", "strain", "slip")
        },
    }


def _grid(geometry: Geometry, fields: Fields, bar_nodes: NDArray[Any]) -> meshio.Mesh:
    mesh, counts = geometry.mesh, geometry.mesh.node_counts
    segments = np.concatenate([crack_segments(geometry, fields.cracks), geometry.bar_segments])
    crack_corners = mesh.elements[geometry.point_element[fields.cracks["point"]], :3]
    moved = [
        fields.displacement,
        np.repeat(fields.displacement[crack_corners].mean(axis=1), 2, axis=0),
        fields.displacement[bar_nodes],
    ]
    lines = len(mesh.nodes) + np.arange(2 * len(segments)).reshape(-1, 2)
    blocks: list[tuple[int, str, NDArray[Any], Any]] = [
        (_ELEMENT, _CELL_TYPES[count], mesh.elements[counts == count, :count], counts == count)
        for count in np.unique(counts)
    ]
    for part, cells in zip((_CRACK, _BAR), np.split(lines, [len(fields.cracks)]), strict=True):
        blocks += [(part, "line", cells, slice(None))] if len(cells) else []
    cell_data: dict[str, list[Any]] = {
        "part": [np.full(len(cells), part, np.int8) for part, _, cells, _ in blocks]
    }
    for owner, named in _cell_values(geometry, fields).items():
        for name, values in named.items():
            cell_data[name] = [
                np.asarray(values[chosen] if part == owner else np.zeros(len(cells)), np.float32)
                for part, _, cells, chosen in blocks
            ]

    def spatial(rows: list[NDArray[Any]]) -> NDArray[Any]:
        return np.pad(np.concatenate(rows), ((0, 0), (0, 1))).astype(np.float32)

    return meshio.Mesh(
        spatial([mesh.nodes, segments.reshape(-1, 2)]),
        [(kind, cells.astype(np.int32)) for _, kind, cells, _ in blocks],
        point_data={"displacement": spatial(moved)},
        cell_data=cell_data,
    )


def write_series(found: Findings, folder: Path) -> None:
    """The time of a file is its step number."""
    from scipy.spatial import KDTree

    geometry, entries = found.specimen, []
    in_use = np.unique(geometry.mesh.elements[geometry.mesh.elements >= 0])
    bar_nodes = in_use[
        KDTree(geometry.mesh.nodes[in_use]).query(geometry.bar_segments.reshape(-1, 2))[1]
    ]
    (folder / "vtk").mkdir()
    for number in found.spread_steps(found.model.output.vtk_frames):
        name = f"vtk/step-{number:06d}.vtu"
        meshio.vtu.write(folder / name, _grid(geometry, found.fields(number), bar_nodes))
        entries.append(f'    <DataSet timestep="{number}" part="0" file="{name}"/>\n')
    (folder / SERIES).write_text(
        '<?xml version="1.0"?>\n<VTKFile type="Collection" version="0.1">\n  <Collection>\n'
        f"{''.join(entries)}  </Collection>\n</VTKFile>\n",
        encoding="utf-8",
    )
