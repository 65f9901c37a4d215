"""A plain beam to vary. Its supports are at x = 150 and 2550, and its load is at 1350."""

import fesfrc

MAIN_BAR = {"material": "steel", "area": 520, "depth": 260}


def beam_with(bars=(MAIN_BAR,), concrete=None, tables=None, **beam):
    sizes = {"span": 2400, "height": 300, "width": 200, "shear_span": 1200}
    materials = {
        "concrete": {"type": "concrete", "fc": 30} | (concrete or {}),
        "steel": {"type": "steel", "fy": 500},
        "mild": {"type": "steel", "fy": 250},
        "frp": {"type": "frp", "E": 50_000, "fu": 900},
    }
    beam = sizes | {"material": "concrete"} | beam
    model = fesfrc.Model(beam=beam, materials=materials, bars=list(bars), **(tables or {}))
    used = {name: materials[name] for _, name, _ in model.material_uses()}
    return fesfrc.with_overrides(model, {"materials": used})


def kN(model, level="mean"):
    return {name: each.V / 1000 for name, each in fesfrc.shear(model, level).capacities.items()}


def equations_kN(model, level="mean"):
    """Without the layered section, which takes every bar and the laws of the analysis."""
    return {name: V for name, V in kN(model, level).items() if name != "layered_mcft"}
