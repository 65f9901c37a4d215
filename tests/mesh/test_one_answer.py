"""One random mesh, written in every format and spelling, gives one answer."""

import struct
from dataclasses import dataclass
from itertools import product
from pathlib import Path

import meshio
import numpy as np
import pytest
from building import NODE_COUNTS, grid, rotation, write
from elastic_tie import FORCE_KN, force, tie

import fesfrc
from fesfrc.mesh.mesh import Mesh

GMSH_TYPES = {(1, 2): 1, (1, 3): 8, (2, 3): 2, (2, 6): 9, (2, 4): 3, (2, 8): 16, (2, 9): 10}


@dataclass
class Drawn:
    """The tie with its inner nodes moved. Groups are rows of nodes, by dimension and name."""

    nodes: np.ndarray
    elements: list
    groups: dict
    numbers: list  # of the nodes in a file: shuffled, with gaps
    random: np.random.Generator

    def pick(self, *choices):
        return choices[self.random.integers(len(choices))]


def drawn(seed):
    random, kind = np.random.default_rng(seed), list(NODE_COUNTS)[seed % 5]
    table = grid(kind, *random.integers(2, 5, 2), 200, 100)
    nodes, elements = table["nodes"], random.permutation(table["elements"]).tolist()
    if kind in ("tri3", "quad4"):
        inner = ((nodes > 1) & (nodes < [199, 99])).all(axis=1)
        nodes[inner] += random.uniform(-5, 5, (inner.sum(), 2))
    sides = Mesh(nodes, np.array(elements), {}).sides()[:, : 2 + (len(elements[0]) > 4)]
    groups = {
        (1, name): sides[np.isin(sides, table["groups"][name]["nodes"]).all(axis=1)].tolist()
        for name in ("left", "right", "bottom")
    }
    cut = random.integers(1, len(elements))
    groups |= {(2, "thick"): elements[:cut], (2, "thin"): elements[cut:]}
    numbers = (1 + random.permutation(3 * len(nodes))[: len(nodes)]).tolist()
    return Drawn(nodes, elements, groups, numbers, random)


def as_arrays(mesh):
    groups = {
        name: {"lines": rows} if of == 1 else {"elements": [mesh.elements.index(r) for r in rows]}
        for (of, name), rows in mesh.groups.items()
    }
    return {"nodes": mesh.nodes, "elements": mesh.elements, "groups": groups}


def as_msh(mesh, version, order):
    """`order` is the byte order, or empty for text. Each dimension counts its tags from 1."""

    def row(layout, *values):
        if order:
            return struct.pack(order + layout, *values)
        return " ".join(map(str, values)).encode() + b"\n"

    def section(name, *rows):
        return f"${name}\n".encode() + b"".join(rows) + f"\n$End{name}\n".encode()

    cells = [
        (of, tag, name, GMSH_TYPES[of, len(rows[0])], [[mesh.numbers[n] for n in r] for r in rows])
        for tag, ((of, name), rows) in zip((1, 2, 3, 1, 2), mesh.groups.items(), strict=True)
    ]
    count, total = len(mesh.nodes), sum(len(rows) for *_, rows in cells)
    places, labels = mesh.nodes.tolist(), iter(range(1, total + 1))
    if version == 2.2:
        nodes = [b"%d\n" % count]
        nodes += [row("i3d", n, *at, 0) for n, at in zip(mesh.numbers, places, strict=True)]
        entities, elements = b"", [b"%d\n" % total]
        for _, tag, _, kind, rows in cells:
            elements += [row("3i", kind, len(rows), 2)] * bool(order)
            head = [tag, 9] if order else [kind, 2, tag, 9]
            elements += [row(f"{3 + len(r)}i", next(labels), *head, *r) for r in rows]
    else:
        nodes = [row("4Q", 1, count, 1, 3 * count), row("3iQ", 2, 1, 0, count)]
        nodes += [row("Q", n) for n in mesh.numbers] + [row("3d", *at, 0) for at in places]
        listed, elements = [row("4Q", 0, 3, 2, 0)], [row("4Q", 5, total, 1, total)]
        for of, tag, _, kind, rows in cells:
            tags = mesh.random.permutation([mesh.pick(tag, -tag), 77]).tolist()
            listed.append(row("i6dQ2iQ", tag, *[0] * 6, 2, *tags, 0))
            elements.append(row("3iQ", of, tag, kind, len(rows)))
            elements += [row(f"{1 + len(r)}Q", next(labels), *r) for r in rows]
        entities = section("Entities", *listed)
    names = [f'{of} {tag} "{name}"\n'.encode() for of, tag, name, *_ in cells]
    header = f"{version} {int(bool(order))} 8\n".encode() + row("i", 1) * bool(order)
    path = Path(f"{version}-{len(order) and ord(order)}.msh")
    path.write_bytes(
        section("MeshFormat", header)
        + section("PhysicalNames", b"5\n", *names)
        + entities
        + section("Nodes", *nodes)
        + section("Elements", *elements)
    )
    return {"file": path}


def inp_nodes(mesh, places):
    lines, system = [], mesh.pick("R", "C", "local")
    if system == "local":
        lines, places = ["*System", "7, 9, 0, 7, 10, 0"], (places - [7, 9]) @ rotation(90)
    if system == "C":
        places = np.column_stack([np.hypot(*places.T), np.degrees(np.arctan2(*places.T[::-1]))])
    lines.append("*Node, system=C" if system == "C" else "*Node")
    return lines + [f"{n}, {x}, {y}" for n, (x, y) in zip(mesh.numbers, places, strict=True)]


def inp_edge(mesh, name, spelling, prefix):
    rows = mesh.groups[1, name]
    if spelling == "nset":
        beside = next(n for n, row in enumerate(mesh.elements, 1) if rows[0][0] in row)
        nodes = [f"{prefix}{mesh.numbers[n]}," for n in np.unique(rows)]
        return [f"*Nset, nset={name}", *nodes, f"*Elset, elset={name}", f"{prefix}{beside}"]
    if spelling == "surface":
        corners = 3 if len(mesh.elements[0]) in (3, 6) else 4
        return [f"*Surface, name={name}"] + [
            f"{prefix}{number}, S{side + 1}"
            for (number, row), side in product(enumerate(mesh.elements, 1), range(corners))
            if [row[side], row[(side + 1) % corners]] in [line[:2] for line in rows]
        ]
    first = 100 * (1 + list(mesh.groups).index((1, name)))
    return [f"*Element, type=T2D{len(rows[0])}, elset={name}"] + [
        ", ".join([str(number), *(f"{prefix}{mesh.numbers[n]}" for n in (start, *middle, end))])
        for number, (start, end, *middle) in enumerate(rows, first)
    ]


def as_inp(mesh, edges, assembled):
    shift, degrees = mesh.random.uniform(-99, 99, 2), mesh.random.uniform(0, 360)
    lines = inp_nodes(mesh, mesh.nodes @ rotation(degrees) - shift if assembled else mesh.nodes)
    lines.append(f"*Element, type=CPS{len(mesh.elements[0])}".replace("CPS9", "M3D9"))
    for number, row in enumerate(mesh.elements, 1):
        lines.append(
            f"{number}," + mesh.pick(" ", "\n") + ", ".join(str(mesh.numbers[n]) for n in row)
        )
    cut = len(mesh.groups[2, "thick"])
    lines += ["*Elset, elset=thick, generate", f"1, {cut}"]
    for number in range(cut, len(mesh.elements)):
        lines += ["*Elset, elset=thin", f"{number + 1}"]
    if assembled:
        placing = [f"{shift[0]}, {shift[1]}, 0", f"0, 0, 0, 0, 0, 1, {degrees}"]
        lines = ["*Part, name=P", *lines, "*End Part", "*Assembly, name=A"]
        lines += ["*Instance, name=P-1, part=P", *placing, "*End Instance"]
    for name in ("left", "right"):
        lines += inp_edge(mesh, name, edges, "P-1." * assembled)
    lines += inp_edge(mesh, "bottom", "truss", "P-1." * assembled)
    lines = [
        line.replace(", ", mesh.pick(",", " , ", ",\n")) if line[0] == "*" else line
        for line in lines
    ]
    text = mesh.pick(str, str.upper, str.lower)("\n".join(lines))
    text = text.replace("\n", mesh.pick("\n", "\r\n", "\n** a remark\n", " \n\n"))
    encoding = mesh.pick("utf-8", "utf-8-sig", "utf-16")
    return {"file": write(f"{edges}-{assembled}.inp", text, encoding)}


def travel(table, left="left", right="right", bottom="bottom", thick="thick", thin="thin"):
    """Every group counts: two thicknesses, a bar, and a slanting force shared along an edge."""
    model = tie(
        table,
        left,
        right,
        regions=[
            {"group": name, "material": "solid", "thickness": thickness}
            for name, thickness in ((thick, 150), (thin, 50))
        ],
        bars=[{"group": bottom, "material": "solid", "area": 900}],
        stages=[
            {
                "control": "load",
                "loads": [{"group": right, "fx": 3, "fy": 1}],
                "target": 1e4,
                "steps": 1,
            }
        ],
    )
    return fesfrc.run(model).travel[-1]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(10))
def test_every_format_and_spelling_gives_one_answer(seed):
    mesh = drawn(seed)
    tables = [as_msh(mesh, *form) for form in product((2.2, 4.1), ("", "<", ">"))]
    tables += [as_inp(mesh, *form) for form in product(("nset", "surface", "truss"), (False, True))]
    expected = pytest.approx(travel(as_arrays(mesh)), rel=1e-8)
    for table in tables:
        assert (force(table), travel(table)) == (FORCE_KN, expected), table["file"]


CELL_TYPES = {3: "triangle", 6: "triangle6", 4: "quad", 8: "quad8", 9: "quad9"}


def as_meshio(mesh, suffix):
    """The groups are tagged from 1, and named wherever meshio can write their names."""
    cells = [
        (CELL_TYPES[len(rows[0])] if of == 2 else "line", np.array(rows)[:, : 2 if of == 1 else 9])
        for (of, _), rows in mesh.groups.items()
    ]
    tags = np.repeat([1, 2, 3, 4, 5], [len(rows) for _, rows in cells])
    cells = [(part[0][0], np.vstack([rows for _, rows in part])) for part in (cells[:3], cells[3:])]
    array = {".med": "cell_tags", ".bdf": "nastran:ref"}.get(suffix, "gmsh:physical")
    written = meshio.Mesh(
        np.pad(mesh.nodes, ((0, 0), (0, 1))),
        cells,
        cell_data={array: np.split(tags, [len(cells[0][1])])},
    )
    names = [name for _, name in mesh.groups]
    if suffix == ".med":
        written.cell_tags = {tag: [name, "all"] for tag, name in enumerate(names, 1)}
    elif suffix.startswith(".vol"):
        written.field_data = {name: [tag, of] for tag, (of, name) in enumerate(mesh.groups, 1)}
    elif suffix == ".vtu":
        written.cell_data = {"-".join(names): [each - 1 for each in written.cell_data[array]]}
    else:
        names = [
            f"{'curve' if of == 1 else 'surface'}:{n}" for n, (of, _) in enumerate(mesh.groups, 1)
        ]
    written.write(f"mesh{suffix}")
    return {"file": f"mesh{suffix}"}, dict(
        zip([name for _, name in mesh.groups], names, strict=True)
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("suffix", "kinds", "package"),
    [
        *((suffix, list(NODE_COUNTS), "meshio") for suffix in (".vtu", ".vtk", ".bdf")),
        *((suffix, ["tri3", "quad4"], "meshio") for suffix in (".mesh", ".meshb", ".avs")),
        (".vol.gz", ["tri3", "tri6", "quad4", "quad8"], "meshio"),
        (".med", ["tri3", "tri6", "quad4", "quad8"], "h5py"),
        (".xdmf", ["tri3", "quad4"], "h5py"),
    ],
)
def test_the_formats_that_meshio_reads_give_the_same_answer(suffix, kinds, package):
    pytest.importorskip(package)
    for kind in kinds:
        mesh = drawn(list(NODE_COUNTS).index(kind))
        mesh.nodes = mesh.nodes.round(6)
        table, names = as_meshio(mesh, suffix)
        assert travel(table, **names) == pytest.approx(travel(as_arrays(mesh)), rel=1e-8), kind
