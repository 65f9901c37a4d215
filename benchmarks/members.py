"""Builds the tested members that are no row of a table of beams: corbels, walls and girders.

The equations take a corbel or a wall as the shear span of a beam.
"""

import csv
from pathlib import Path
from typing import NamedTuple

from prestress import GIRDERS

import fesfrc
from fesfrc.model.loading import model_from_tables
from fesfrc.studies.validation.rules import HARDENING, tables_of_row

COLUMN = 150  # mm, the width of the column between two corbels
BEARING = 50  # mm, the length under a corbel's load
FIBRES = {"lf_mm": 30, "df_mm": 0.5}


class Specimen(NamedTuple):
    source: str
    section: tuple[float, float]  # two sizes that its series would share
    load_kN: float  # at failure, as the analysis reports it
    model: fesfrc.Model
    beam: fesfrc.Model  # for the equations


def _model(tables):
    return model_from_tables(tables, tables["title"], Path())


def _steel(fy):
    return {"type": "steel", "fy": fy, "fu": HARDENING * fy}


def _rectangle(left, right, bottom, top):
    return [[left, bottom], [right, bottom], [right, top], [left, top]]


def _as_beam(cells, axial_load=0):
    plates = {"plate_support_mm": BEARING, "span_mm": 2 * cells["a_mm"]}
    tables = tables_of_row(cells | plates, [])
    tables["beam"] |= {"self_weight": False} | ({"axial_load": axial_load} if axial_load else {})
    return _model(tables)


def corbel(row):
    """Model half of a column that is three corbels high, with two bars of 12 mm at each face.

    The corbel is 200 mm long, or reaches a bearing's length beyond its load. Its bars are bent
    down at its end.
    """
    height, face = row["h_mm"], COLUMN / 2
    cover, top = height - row["d_mm"], 2 * height
    load = face + row["a_mm"]
    end = max(face + 200, load + BEARING)
    ratio = 100 * row["As_mm2"] / (row["bw_mm"] * row["d_mm"])
    beam = _as_beam(row | FIBRES | {"rho_pct": ratio})
    main = [[0, top - cover], [end - cover, top - cover], [end - cover, height + cover]]
    column = [[face - cover, cover], [face - cover, 3 * height - cover]]
    outline = [[0, 0], [face, 0], *_rectangle(face, end, height, top), [face, 3 * height]]
    bearing = [[load - BEARING / 2, top], [load + BEARING / 2, top]]
    tables = {
        "title": row["id"],
        "mesh": {"outline": [*outline, [0, 3 * height]]},
        "materials": beam.materials,
        "regions": [{"material": "concrete", "thickness": row["bw_mm"]}],
        "bars": [
            {"material": "bars", "area": row["As_mm2"], "path": main},
            {"material": "bars", "diameter": 12, "count": 2, "path": column},
        ],
        "supports": [
            {"line": [[0, 0], [0, 3 * height]], "fix": "x", "symmetry": True},
            {"line": [[0, 0], [face, 0]], "fix": "y"},
        ],
        "stages": [{"loads": [{"line": bearing, "fy": -1}]}],
    }
    section = row["bw_mm"], row["d_mm"]
    return Specimen(row["source"], section, row["V_test_kN"], _model(tables), beam)


def _wall_as_beam(row):
    length, end, width = row["length_mm"], row["end_length_mm"], row["end_width_mm"]
    depth, area = length - end / 2, row["rho_end_pct"] / 100 * end * width
    cells = {"id": row["id"], "bw_mm": row["tw_mm"], "h_mm": length, "d_mm": depth}
    cells |= {"a_mm": row["height_mm"], "fc_MPa": row["fc_MPa"], "fy_MPa": row["fy_end_MPa"]}
    cells |= {"rho_pct": 100 * area / (row["tw_mm"] * depth), "As2_mm2": area, "d2_mm": end / 2}
    for ours, theirs in (("horizontal", "v"), ("vertical", "h")):
        if row[f"rho_{ours}_pct"]:
            cells[f"rho_{theirs}_pct"] = row[f"rho_{ours}_pct"]
            cells[f"fy{theirs}_MPa"] = row[f"fy_{ours}_MPa"]
    if width > row["tw_mm"]:
        cells |= {"bf_mm": width, "hf_mm": end, "bfb_mm": width, "hfb_mm": end}
    return _as_beam(cells, 1000 * row["N_kN"])


def wall(row):
    """Model a wall with a fixed foot, smeared bars and an elastic loading beam.

    That beam has its axis at the height of the load. It is a tenth of the wall's length deep, but
    at most a third of that height. The horizontal bars of the web run on through the end elements.
    """
    length, end, web = row["length_mm"], row["end_length_mm"], row["tw_mm"]
    depth = min(length / 10, row["height_mm"] / 3)
    clear, top = row["height_mm"] - depth / 2, row["height_mm"] + depth / 2
    steels = [name for name in ("vertical", "horizontal", "end") if row[f"rho_{name}_pct"]]

    def concrete(thickness, vertical):
        layers = (vertical, 1, 90), ("horizontal", web / thickness, 0)
        smeared = [
            {"material": name, "ratio": share * row[f"rho_{name}_pct"] / 100, "angle": angle}
            for name, share, angle in layers
            if name in steels
        ]
        return {"material": "concrete", "thickness": thickness, "reinforcement": smeared}

    ends = (_rectangle(left, left + end, 0, clear) for left in (0, length - end))
    beam = {"material": "beam", "thickness": max(row["end_width_mm"], 3 * web)}
    axial = {"control": "load", "target": 1000 * row["N_kN"], "steps": 2}
    axial["loads"] = [{"line": [[0, top], [length, top]], "fy": -1}]
    lateral = {"loads": [{"line": [[0, clear], [0, top]], "fx": 1}]}
    tables = {
        "title": row["id"],
        "mesh": {"outline": _rectangle(0, length, 0, top)},
        "materials": {
            "concrete": {"type": "concrete", "fc": row["fc_MPa"]},
            "beam": {"type": "elastic", "E": 33_000},
            **{name: _steel(row[f"fy_{name}_MPa"]) for name in steels},
        },
        "regions": [
            concrete(web, "vertical"),
            *(concrete(row["end_width_mm"], "end") | {"outline": each} for each in ends),
            beam | {"outline": _rectangle(0, length, clear, top)},
        ],
        "supports": [{"line": [[0, 0], [length, 0]], "fix": "xy"}],
        "stages": [axial, lateral] if row["N_kN"] else [lateral],
    }
    return Specimen("", (web, end), row["V_test_kN"], _model(tables), _wall_as_beam(row))


def rows_of(table):
    with table.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def specimens_of(table, build):
    words = "id", "source"
    return [
        build({name: cell if name in words else float(cell) for name, cell in row.items()})
        for row in rows_of(table)
    ]


def girders():
    """Twins have one model."""
    for name, (_, peak, _) in GIRDERS.items():
        model = fesfrc.load(f"minelli-girder-{name[:4].lower()}")
        yield Specimen("Minelli 2005", (model.beam.width, model.beam.height), peak, model, model)
