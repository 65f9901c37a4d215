"""Builds a beam from the symbols, where there is no model to take the section from."""

from pathlib import Path
from typing import Any

from fesfrc.errors import InputError
from fesfrc.model.completed import Member
from fesfrc.model.defaults.complete import complete
from fesfrc.model.loading import model_from_tables
from fesfrc.sectional.symbols import SectionalBeam

Tables = dict[str, Any]


def _concrete(s: SectionalBeam) -> Tables:
    concrete = {"type": "concrete", "fc": s.fc}
    if s.has("tension_law"):
        return concrete | {"tension": {"law": "points", "points": s.tension_law}}
    if s.has("fct"):
        concrete["ft"] = s.fct
    if any(s.get(name, 0) for name in ("fR1", "fR3", "Vf", "F", "F0")):
        concrete |= {"fR1": s.fR1, "fR3": s.fR3}
    return concrete


def _steel(s: SectionalBeam) -> Tables:
    return {"type": "steel", "fy": s.estimate("fy", 500.0, "a common grade"), "E": s.Es}


def _bars(s: SectionalBeam) -> list[tuple[Tables, float, float]]:
    """Return the material, area and depth of each layer."""
    bars, steel_area = [], s.get("As_steel", 0.0)
    if s.A_frp or s.has("E_frp"):
        strength = s.estimate("f_frp_u", 0.015 * s.E_frp, "a rupture strain of 1.5%")
        frp = {"type": "frp", "E": s.E_frp, "fu": strength}
        bars.append((frp, s.A_frp or s.As, s.given("d_frp") if s.has("d_frp") else s.d))
    else:
        steel_area = s.As
    if steel_area:
        bars.append((_steel(s), steel_area, s.ds if bars else s.d))
    if s.As2:
        bars.append((_steel(s), s.As2, s.given("d2")))
    return bars


def _beam(s: SectionalBeam) -> Tables:
    """Its span and its load do not matter."""
    height = s.height()
    if height <= s.d:
        raise InputError(f"needs h above d, but they are {height:g} and {s.d:g}")
    beam: Tables = {"span": 6 * height, "shear_span": 3 * height, "height": height, "width": s.bw}
    if s.has("bf"):
        faces = ("top", "bottom") if s.flanges == 2 else ("top",)
        beam |= {f"{face}_flange": {"width": s.bf, "thickness": s.hf} for face in faces}
    if s.Asw_s:
        beam["web_steel"] = {"material": "stirrups", "ratio": s.Asw_s / s.bw, "angle": 90}
    return beam | {"material": "concrete"}


def beam_from(s: SectionalBeam) -> Member:
    """What the symbols leave open takes the defaults of a model file."""
    materials, bars = {"concrete": _concrete(s)}, []
    for number, (material, area, depth) in enumerate(_bars(s)):
        materials[f"bars{number}"] = material
        bars.append({"material": f"bars{number}", "area": area, "depth": depth})
    if s.Asw_s:
        materials["stirrups"] = {"type": "steel", "fy": s.fyw}
    tables = {"beam": _beam(s), "materials": materials, "bars": bars}
    try:
        return complete(model_from_tables(tables, "its model", Path())).member
    except InputError as error:
        raise InputError(f"cannot make a section of these symbols: {error}") from None
