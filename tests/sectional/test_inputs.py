"""An input acts as the same value in the file does, or is named as having no effect."""

import math
import random

import numpy as np
import pytest
from sectional.members import BAR, FIBRES, FLANGE, STIRRUPS, STRAND, block_kNm, capacity, member

import fesfrc
from fesfrc.sectional.symbols import SYMBOLS

TOP = BAR | {"material": "links", "depth": 40, "area": 300}
PRESTRESSED = member(BAR | {"area": 600}, STRAND | {"anchors": "both"})
FULL = member(
    BAR, TOP, concrete={"fibres": FIBRES}, stirrups=STIRRUPS | {"spacing": 300}, top_flange=FLANGE
)
CONTINUOUS = member(
    *(BAR, TOP | {"area": 800}),
    length=6400,
    supports=[{"x": 200}, {"x": 3200}, {"x": 6200}],
    loads=[{"x": 1700}, {"x": 4700}],
)
LEGS = 2 * math.pi * 4**2
CONCRETE = "materials.concrete."
# The beam, the range of each input, and the keys of a file that say the same.
SAME = [
    (FULL, {"fc": (20, 80)}, lambda fc: {CONCRETE + "fc": fc}),
    (
        FULL,
        {"fct": (2, 4), "dg": (8, 32)},
        lambda t, g: {CONCRETE + "ft": t, CONCRETE + "aggregate": g},
    ),
    (
        member(),
        {"fR1": (2, 6), "fR3": (2, 6)},
        lambda a, b: {CONCRETE + "fR1": a, CONCRETE + "fR3": b},
    ),
    (
        member(),
        {"Vf": (0.003, 0.015), "lf": (30, 60), "df": (0.5, 1)},
        lambda Vf, lf, df: {
            CONCRETE + "fibres": {"volume_pct": 100 * Vf, "length": lf, "diameter": df}
        },
    ),
    (FULL, {"lf": (30, 50)}, lambda lf: {CONCRETE + "fibres.length": lf}),
    (
        PRESTRESSED,
        {"bw": (150, 300), "h": (380, 500)},
        lambda b, h: {"beam.width": b, "beam.height": h},
    ),
    (
        member(),
        {"h": (280, 300), "d": (230, 260)},
        lambda h, d: {"beam.height": h, "bars.0.depth": d},
    ),
    (FULL, {"a": (700, 1500)}, lambda a: {"beam.shear_span": a}),
    (
        FULL,
        {"As": (500, 2000), "d": (300, 370)},
        lambda As, d: {"bars.0.area": As, "bars.0.depth": d},
    ),
    (member(), {"rho": (0.005, 0.03)}, lambda rho: {"bars.0.area": rho * 200 * 360}),
    (
        CONTINUOUS,
        {"As": (300, 700), "d": (320, 350)},
        lambda As, d: {"bars.1.area": As, "bars.1.depth": 400 - d},
    ),
    (
        FULL,
        {"fy": (300, 700), "Es": (19e4, 21e4)},
        lambda fy, E: {"materials.steel.fy": fy, "materials.steel.E": E},
    ),
    (
        member(),
        {"As2": (200, 600), "d2": (30, 60)},
        lambda A, d: {"bars.1": BAR | {"area": A, "depth": d}},
    ),
    (FULL, {"bf": (300, 700)}, lambda bf: {"beam.top_flange.width": bf}),
    (
        member(),
        {"bf": (300, 700), "hf": (50, 90)},
        lambda b, t: {"beam.top_flange": {"width": b, "thickness": t}},
    ),
    (FULL, {"Asw_s": (0.2, 0.8)}, lambda amount: {"beam.stirrups.spacing": LEGS / amount}),
    (
        member(),
        {"Asw_s": (0.2, 0.8), "fyw": (250, 600)},
        lambda amount, fy: {
            "beam.stirrups": STIRRUPS | {"spacing": LEGS / amount},
            "materials.links.fy": fy,
        },
    ),
    (member(stirrups=STIRRUPS), {"fyw": (250, 450)}, lambda fy: {"materials.links.fy": fy}),
    (PRESTRESSED, {"P": (1e5, 4e5)}, lambda P: {"bars.1.prestress": P / 400}),
    (PRESTRESSED, {"sigma_cp": (1, 5)}, lambda stress: {"bars.1.prestress": stress * 200}),
    (member(), {"P": (1e5, 4e5)}, lambda P: {"bars.0.prestress": P / 1080}),
    (PRESTRESSED, {"N": (-3e5, 1e5)}, lambda N: {"beam.axial_load": -N}),
    (member(), {"sigma_cp": (1, 4)}, lambda stress: {"beam.axial_load": stress * 80_000}),
    (
        member(BAR | {"material": "frp"}),
        {"A_frp": (400, 900), "E_frp": (4e4, 1e5), "f_frp_u": (500, 800)},
        lambda A, E, fu: {"bars.0.area": A, "materials.frp.E": E, "materials.frp.fu": fu},
    ),
]
STRENGTHS = {"fc", "fct", "fR1", "fR3"}  # which are characteristic at the design level


def forces(found):
    return {name: each.V for name, each in found.capacities.items()}


def bending(found):
    return {name: each["V_kN"] for name, each in found.flexure.items()}


@pytest.mark.slow
@pytest.mark.parametrize(("model", "ranges", "keys"), SAME, ids=[" ".join(row[1]) for row in SAME])
def test_an_input_gives_what_the_same_value_gives_in_the_file(model, ranges, keys):
    draw = random.Random(" ".join(ranges))
    inputs = {name: draw.uniform(*limits) for name, limits in ranges.items()}
    in_file = fesfrc.with_overrides(model, keys(*inputs.values()))
    for level in ("mean",) if STRENGTHS & inputs.keys() else ("mean", "design"):
        given, expected = fesfrc.shear(model, level, **inputs), fesfrc.shear(in_file, level)
        assert forces(given) == pytest.approx(forces(expected), rel=1e-6)
        assert bending(given) == pytest.approx(bending(expected), rel=1e-6)
    assert forces(fesfrc.shear(in_file)) != forces(fesfrc.shear(model))


def test_design_takes_an_input_as_characteristic():
    found = fesfrc.shear(member(), "design", fc=60, fR1=0.7 * 3, fR3=0.7 * 2.5)
    in_file = fesfrc.shear(member(concrete={"fc": 68, "fR1": 3, "fR3": 2.5}), "design")
    assert forces(found) == pytest.approx(forces(in_file))
    assert pytest.approx(92.9, abs=0.05) == found.capacities["mc2010_een"].V / 1000


@pytest.mark.parametrize(
    ("model", "inputs", "name", "kN"),
    [
        (member(), {"As": 540}, "ec2_2004", 67.2),
        (member(), {"N": -300_000}, "ec2_2004", 125.2),
        (PRESTRESSED, {"P": 352_000}, "ec2_2004", 130.1),
        (member(), {"fR1": 3, "fR3": 2.5}, "rilem_2003", 120.3),
        (member(), {"a": 1500}, "mc2010_flexure", block_kNm(1080) / 1.5),
    ],
)
def test_inputs_against_hand_calculations(model, inputs, name, kN):
    found = capacity(name, model, **inputs)
    assert (found.V / 1000, found.warnings) == (pytest.approx(kN, abs=0.05), ())


def test_a_shear_span_that_the_file_cannot_hold_still_counts_in_flexure():
    for each in fesfrc.shear(member(), a=4000).flexure.values():
        assert each["V_kN"] == pytest.approx(each["M_kNm"] / 4)


@pytest.mark.parametrize("name", ["ec2_2004", "aci318_02_detailed", "csa_2004", "mc2010_mcft"])
def test_a_single_equation_derives_force_and_stress_from_each_other(name):
    section = {"bw": 200, "h": 400, "d": 360, "a": 1100, "As": 1080, "fc": 35, "dg": 16, "Vf": 0}

    def V(**axial):
        return fesfrc.shear_equation(name, **section, **axial).V

    assert V(P=300_000) == pytest.approx(V(sigma_cp=3.75))
    assert V(N=80_000) == pytest.approx(V(sigma_cp=-1))
    assert V(N=80_000) < V() < V(N=-80_000)


OTHERS = {
    **dict.fromkeys(("lightweight", "mortar", "printed_psi", "minimum_stirrups"), True),
    **{"cap_rho": False, "shape": "crimped", "prism": "astm", "form": "converted", "flanges": 2},
    **{"concrete_term": "ec2_2004", "tension_law": [(0, 3), (0.1, 1), (4, 0)]},
    "blend": [{"Vf": 0.002, "lf": 12, "df": 0.18, "sigma_fu": 2000}],
}
TYPICAL = {
    **dict.fromkeys(("bw", "z", "d", "ds", "d_frp", "sz", "bf", "av", "zc"), 300),
    **dict.fromkeys(("h", "fy", "fyw", "As", "As2", "As_steel", "A_frp", "f_frp", "f_frp_u"), 450),
    **dict.fromkeys(("hf", "d2", "fc", "fc_bond", "lf", "l_straight", "alpha", "phi", "de"), 50),
    **dict.fromkeys(("Ac", "P", "N", "E_frp", "Es"), 1e5),
    **dict.fromkeys(("a", "sigma_fu", "f_fy"), 1000),
    **{"rho": 0.01, "Vf": 0.006, "eps_s": 0.002, "EA": 1e8, "dg": 10, "db": 20, "n_bars": 3},
}


@pytest.mark.slow
@pytest.mark.parametrize(("model", "level"), [(member(), "design"), (FULL, "mean")])
def test_any_input_changes_a_capacity_or_is_named_as_idle(model, level):
    draw, before = random.Random(1), fesfrc.shear(model, level)
    for name in SYMBOLS:
        value = OTHERS.get(name, TYPICAL.get(name, 1.3) * draw.uniform(0.9, 1.1))
        found = fesfrc.shear(model, level, **{name: value})
        changed = forces(found) != pytest.approx(forces(before), rel=1e-7)
        named = any(note.startswith(f"{name}: this input has no effect") for note in found.notices)
        assert changed != named, name


def test_an_input_that_only_your_equation_reads_has_an_effect():
    found = fesfrc.shear(member(), equations={"mine": lambda beam: 2e4 * beam.ff}, ff=5, kb=1)
    assert [note[:3] for note in found.notices if "no effect" in note] == ["kb:"]


def test_numbers_of_numpy_are_inputs_too():
    inputs = {
        "Vf": np.float32(0.0078125),
        "lf": np.int64(50),
        "df": np.array(1.0),
        "d": np.int32(350),
    }
    plain = {name: float(value) for name, value in inputs.items()}
    assert forces(fesfrc.shear(member(), **inputs)) == pytest.approx(
        forces(fesfrc.shear(member(), **plain))
    )


def test_half_a_description_of_fibres_is_not_taken_for_plain_concrete():
    found = fesfrc.shear(member(), fR3=2.5)
    assert found.skipped["mc2010_een"].startswith("needs fR1")
    assert found.skipped["imam_1995"].startswith("needs Vf")
    assert "without fR3" in found.flexure["moment_curvature"]["notes"][0]


def test_inputs_that_contradict_each_other_are_named():
    assert "contradicts the 0.0075" in fesfrc.shear(member(), As=540, rho=0.02).notices[-1]
    section = {"bw": 200, "h": 400, "d": 360, "rho": 0.01, "fc": 35}
    (warning,) = fesfrc.shear_equation("ec2_2004", **section, P=80_000, sigma_cp=3).warnings
    assert "contradicts the 1 " in warning


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["d=760"], "d = 760: give a depth between 240 and 480"),
        (["h=300"], "h = 300: bars.0.depth: 435 is outside the section"),
        (["a=0"], "above 0"),
        (["fc=35e6"], "not plausible"),
        (["fc=30", "fc=40"], "would undo --input fc=30"),
        (["fc=[1]"], "not a number"),
        (["tension_law=3"], "give points"),
        (["level=design"], "no such input"),
        (["fc"], "--input fc: write"),
    ],
)
def test_a_bad_input_is_refused(command, options, message):
    done = command("shear", "minimal", "--design", *(f"--input={each}" for each in options))
    assert done.code == 2
    assert message in " ".join(done.err.split())
