"""Puts the identifiers of shear models, gauges and keys into the words of a paper."""

import re
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fesfrc.results.findings import Findings

_MODELS = {
    "fe": "analysis",
    "ec2_2004": "Eurocode 2 (2004)",
    "ec2_2004_stirrups": "Eurocode 2 (2004), truss",
    "ec2_2004_uncracked": "Eurocode 2 (2004), uncracked web",
    "ec2_2023": "Eurocode 2 (2023)",
    "ec2_2023_annex_l": "Eurocode 2 (2023), Annex L",
    "env_1992": "ENV 1992-1-1",
    "stirrups": "truss at 45 degrees",
    "aci318_02_simple": "ACI 318-02, simple",
    "aci318_02_detailed": "ACI 318-02, detailed",
    "aci318_19": "ACI 318-19",
    "aci318_19_prestressed": "ACI 318-19, prestressed",
    "aci440_15": "ACI 440.1R-15",
    "aci_asce_426_1973": "ACI-ASCE 426 (1973)",
    "jsce_1986": "JSCE (1986)",
    "ceb_fip_1990": "Model Code 1990",
    "mc2010_een": "Model Code 2010, fibre equation",
    "mc2010_mcft": "Model Code 2010, strain-based",
    "mc2010_level2": "Model Code 2010, level II",
    "mc2010_level3": "Model Code 2010, level III",
    "mc2010_flexure": "Model Code 2010, flexure",
    "csa_2004": "CSA A23.3-04",
    "csa_2004_simplified": "CSA A23.3-04, simplified",
    "csct_2008": "critical shear crack theory",
    "ism_2018": "integrated shear model (2018)",
    "rilem_2000": "RILEM (2000)",
    "rilem_2000_mean": "RILEM (2000), mean",
    "rilem_2003": "RILEM (2003)",
    "minelli_2005_frc": "Minelli (2005), fibres",
    "cohen_potapenko": "Cohen and Potapenko",
    "plastic_truss_frc": "plastic truss with fibres",
    "imam_shear_moment": "Imam (1995), shear and moment",
    "layered_mcft": "layered MCFT",
}
_AUTHORS = re.compile(r"([a-z_]+)_(\d{4})(?:_(\w+))?")
_MPA = ("fc", "ft", "E", "fy", "fu", "fR1", "fR2", "fR3", "fR4", "prestress")
_MM = (
    *("span", "shear_span", "length", "height", "width", "depth", "size", "diameter", "spacing"),
    *("x", "y", "from", "to", "overhang", "plate_width", "thickness", "notch", "aggregate"),
)
_UNITS = dict.fromkeys(_MPA, "MPa") | dict.fromkeys(_MM, "mm") | {"area": "mm²", "axial_load": "N"}
_UNITS["dosage_kg_m3"] = "kg/m³"
_GAUGES = {"cmod": "crack mouth opening"}


def model_name(model: str) -> str:
    """An id of the form author_year becomes a citation. A user's own name stays."""
    cited = _AUTHORS.fullmatch(model)
    if model in _MODELS or not cited:
        return _MODELS.get(model, model)
    authors, year, variant = cited[1].title().split("_"), cited[2], cited[3]
    names = " and ".join(authors) if len(authors) < 3 else f"{authors[0]} et al."
    return f"{names} ({year})" + (f", {variant}" if variant else "")


def gauge_name(gauge: str) -> str:
    return _GAUGES.get(gauge, gauge.replace("_", " "))


def travel_label(found: "Findings") -> str:
    return f"{gauge_name(found.gauge)} (mm)" if found.gauge else "step"


def load_label(found: "Findings") -> str:
    return "total load (kN)" if found.model.beam else "load (kN)"


def key_name(key: str) -> tuple[str, str]:
    """Return what a dotted key of a model means, and its unit if that is known."""
    *tables, last = key.split(".")
    words: list[str] = []
    for name in (*tables, last):
        if name.isdecimal() and words:
            words[-1] = f"{words[-1]}.{name}"
        elif name not in ("beam", "materials"):
            words.append(name.replace("_pct", "").replace("_kg_m3", "").replace("_", " "))
    return " ".join(words) or key, "%" if last.endswith("_pct") else _UNITS.get(last, "")


def short_name(key: str) -> str:
    """Name a key without the material that it belongs to."""
    return key_name(re.sub(r"^materials\.[^.]*\.(fibres\.(?=dosage))?", "", key))[0]


def with_unit(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name


def input_label(name: str) -> str:
    """Label a key of a model, or a column of a table of tests, whose name ends with its unit."""
    symbol, _, unit = name.rpartition("_")
    if "." not in name and unit in ("mm", "mm2", "MPa", "kN", "pct"):
        return with_unit(symbol.replace("_", " "), unit.replace("pct", "%"))
    return with_unit(*key_name(name))


def range_label(loads_kN: list[float]) -> str:
    """Three figures are more than a range is known to."""
    low, high = (float(f"{load:.3g}") for load in loads_kN)
    return f"{low:g} to {high:g} kN for nine tests in ten"
