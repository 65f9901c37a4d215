"""Turns the cells of one tested beam into a model, by the same rules for every row."""

import math
from dataclasses import dataclass
from typing import Any

from fesfrc.errors import InputError
from fesfrc.model.recipe import bar_diameter
from fesfrc.studies.validation.columns import FIBRE_COLUMNS

YIELD_STRENGTH = 550.0  # mean of common bars of grade 500
HARDENING = 1.08  # fu/fy of ductility class B in EN 1992-1-1
FRP_RUPTURE_STRAIN = 0.015
_STIRRUP_DIAMETER = 8.0  # smeared stirrups act through their ratio alone
_CONCRETE = {"fc": "fc_MPa", "ft": "fct_MPa", "E": "Ec_MPa", "aggregate": "dg_mm"}
_CONCRETE |= {f"fR{n}": f"fR{n}_MPa" for n in range(1, 5)}
_BEAM = {"plate_width": "plate_support_mm", "load_plate_width": "plate_load_mm"}
_BEAM |= {"overhang": "overhang_mm"}
# A column, and the one without which it says nothing.
_NEEDS = {
    "fyv_MPa": "rho_v_pct",
    "fyh_MPa": "rho_h_pct",
    "ffu_MPa": "Ef_MPa",
    "bf_mm": "hf_mm",
    "hf_mm": "bf_mm",
    "bfb_mm": "hfb_mm",
    "hfb_mm": "bfb_mm",
    "Ap_mm2": "sigma_p_MPa",
    "sigma_p_MPa": "Ap_mm2",
    "transfer_length_mm": "Ap_mm2",
}

Tables = dict[str, Any]


@dataclass
class _RuleRow:
    cells: dict[str, Any]
    notes: list[str]

    def value(self, name: str, rule: float) -> float:
        """Return the cell, or else what the rule gives, which is noted."""
        if name not in self.cells:
            self.notes.append(f"{name} = {rule:.4g} by rule")
        return self.cells.get(name, rule)

    def depth(self, name: str, rule: float, height: float) -> float:
        depth = self.value(name, rule)
        if depth >= height:
            raise InputError(f"{name}: it must be less than h_mm, as it counts from the top")
        return depth


def _concrete(cells: dict[str, Any]) -> Tables:
    concrete = {key: cells[name] for key, name in _CONCRETE.items() if name in cells}
    if all(name in cells for name in FIBRE_COLUMNS[:3]):
        sizes = zip(("volume_pct", "length", "diameter", "fu"), FIBRE_COLUMNS, strict=True)
        concrete["fibres"] = {key: cells[name] for key, name in sizes if name in cells}
        concrete["fibres"]["shape"] = cells.get("fibre_shape", "hooked")
    elif "Vf_pct" in cells and "fR1" not in concrete:
        raise InputError("Vf_pct: give lf_mm and df_mm with it, or fR1_MPa and fR3_MPa")
    return concrete | {"type": "concrete"}


def _span(row: _RuleRow, height: float) -> float:
    shear_span = row.cells["a_mm"]
    between_loads = max(height, 1.5 * row.cells.get("plate_load_mm", 0))
    span = row.value("span_mm", 2 * shear_span + between_loads)
    if span <= shear_span:
        raise InputError("span_mm: it must be more than a_mm")
    if 2 * shear_span > span:
        row.notes.append("a_mm is more than half of span_mm, so the span is taken as twice a_mm")
    return max(span, 2 * shear_span)


def _beam(row: _RuleRow) -> Tables:
    cells, depth = row.cells, row.cells["d_mm"]
    height = row.value("h_mm", depth + min(max(0.12 * depth, 30), 75))
    if height <= depth:
        raise InputError("h_mm: it must be more than d_mm")
    beam = {"span": _span(row, height), "height": height, "width": cells["bw_mm"]}
    beam |= {"shear_span": cells["a_mm"], "material": "concrete"}
    beam |= {key: cells[name] for key, name in _BEAM.items() if name in cells}
    for key, width, thickness in (("top", "bf_mm", "hf_mm"), ("bottom", "bfb_mm", "hfb_mm")):
        if width in cells:
            beam[f"{key}_flange"] = {"width": cells[width], "thickness": cells[thickness]}
    return beam


def _steel(fy: float, fu: float) -> Tables:
    return {"type": "steel", "fy": fy, "fu": fu}


def _main_material(row: _RuleRow) -> Tables:
    modulus = row.cells.get("Ef_MPa")
    if modulus:
        for name in sorted({"fy_MPa", "fu_MPa"} & row.cells.keys()):
            row.notes.append(f"{name} is not used, as Ef_MPa makes the bars FRP; is that meant?")
        strength = row.value("ffu_MPa", FRP_RUPTURE_STRAIN * modulus)
        return {"type": "frp", "E": modulus, "fu": strength}
    fy = row.value("fy_MPa", YIELD_STRENGTH)
    fu = row.value("fu_MPa", HARDENING * fy)
    if fu < fy:
        raise InputError("fu_MPa: it must be at least fy_MPa")
    return _steel(fy, fu)


def _longitudinal_bars(row: _RuleRow, height: float, materials: Tables) -> list[Tables]:
    cells, depth, bars = row.cells, row.cells["d_mm"], []
    if not (cells["rho_pct"] or "Ap_mm2" in cells):
        raise InputError("rho_pct: 0 needs tendons; give the ratio in per cent, or Ap_mm2")
    if cells["rho_pct"]:
        area = cells["rho_pct"] / 100 * cells["bw_mm"] * depth
        bars.append({"material": "bars", "depth": depth, "area": area})
        if "db_mm" in cells:
            bars[0]["diameter"] = cells["db_mm"]
        else:  # the recipe applies this rule by itself
            row.value("db_mm", bar_diameter(area, cells.get("bfb_mm", cells["bw_mm"])))
    elif "db_mm" in cells:
        row.notes.append("db_mm is not used, as rho_pct is 0; is that meant?")
    if cells.get("As2_mm2"):
        top = row.depth("d2_mm", min(height - depth, height / 10), height)
        bars.append({"material": "bars", "depth": top, "area": cells["As2_mm2"]})
    if bars:
        materials["bars"] = _main_material(row)
    area = cells.get("Ap_mm2")
    if area:
        materials["tendons"] = {"type": "strand", "fu": row.value("fpu_MPa", 1860.0)}
        tendons = {"material": "tendons", "depth": row.depth("dp_mm", depth, height), "area": area}
        length = cells.get("transfer_length_mm")
        anchorage = {"transfer_length": length} if length else {"anchors": "both"}
        bars.append(tendons | {"prestress": cells["sigma_p_MPa"]} | anchorage)
        if length:
            row.value("overhang_mm", height / 2)
    return bars


def _add_web_steel(row: _RuleRow, beam: Tables, materials: Tables) -> None:
    """Both kinds are smeared, since tables give no spacing."""
    percent = row.cells.get("rho_v_pct")
    if percent:
        fy = row.value("fyv_MPa", YIELD_STRENGTH)
        materials["stirrups"] = _steel(fy, HARDENING * fy)
        spacing = math.pi * _STIRRUP_DIAMETER**2 / 2 / (percent / 100 * beam["width"])
        stirrups = {"material": "stirrups", "diameter": _STIRRUP_DIAMETER, "spacing": spacing}
        beam["stirrups"] = stirrups | {"smeared": True}
    if row.cells.get("rho_h_pct"):
        fy = row.value("fyh_MPa", YIELD_STRENGTH)
        materials["web"] = _steel(fy, HARDENING * fy)
        beam["web_steel"] = {"material": "web", "ratio": row.cells["rho_h_pct"] / 100}


def tables_of_row(cells: dict[str, Any], notes: list[str]) -> Tables:
    """`notes` gets a line for each value that a rule had to supply."""
    for name, needed in _NEEDS.items():
        if cells.get(name) and needed not in cells:
            raise InputError(f"{name}: give {needed} with it, or leave both empty")
    row, materials = _RuleRow(cells, notes), {"concrete": _concrete(cells)}
    beam = _beam(row)
    bars = _longitudinal_bars(row, beam["height"], materials)
    _add_web_steel(row, beam, materials)
    return {"title": cells["id"], "beam": beam, "materials": materials, "bars": bars}
