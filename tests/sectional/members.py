"""A beam of 200 by 400 with d = 360 and fc = 35. Its supports are at x = 200 and 3200."""

import fesfrc

BAR = {"material": "steel", "depth": 360, "area": 1080}
STRAND = {"material": "strand", "depth": 360, "area": 400, "prestress": 1100}
STIRRUPS = {"material": "links", "diameter": 8, "spacing": 100}
FIBRES = {"volume_pct": 1, "length": 60, "diameter": 0.75}
FLANGE = {"width": 800, "thickness": 80}


def member(*bars, concrete=None, tables=None, **beam):
    sizes = {} if "length" in beam else {"span": 3000, "shear_span": 1100}
    materials = {
        "concrete": {"type": "concrete", "fc": 35} | (concrete or {}),
        "steel": {"type": "steel", "fy": 500},
        "links": {"type": "steel", "fy": 500},
        "strand": {"type": "strand"},
        "frp": {"type": "frp", "E": 50_000, "fu": 900},
    }
    beam = sizes | {"height": 400, "width": 200, "material": "concrete"} | beam
    return fesfrc.Model(beam=beam, materials=materials, bars=bars or [BAR], **(tables or {}))


def capacity(name, model, level="mean", **inputs):
    return fesfrc.shear(model, level, **inputs).capacities[name]


def block_kNm(area, width=200, fy=500, fc=35):
    """The bars yield, and a rectangle of fc balances them."""
    return area * fy * (360 - area * fy / (2 * fc * width)) / 1e6
