"""The codes in force: values from other programs, closed forms, and every way in."""

import json
import math
import random
from pathlib import Path

import pytest
from sectional.plain_beam import MAIN_BAR, beam_with

import fesfrc
from fesfrc import shear_equation
from fesfrc.sectional.catalogue import MODELS
from fesfrc.sectional.features import FIBRES

BEAM = {"bw": 300, "h": 550, "d": 500, "a": 1500, "rho": 0.02, "fc": 35, "dg": 16}
STEEL_CODES = ("ec2_2004_stirrups", "ec2_2023", "aci318_19", "mc2010_level2", "mc2010_level3")
STIRRUPS = {"material": "steel", "diameter": 8, "spacing": 150}
# Model, stirrup ratio, modulus of FRP bars, and kN by the program that is named.
CHECKS = [
    ("ec2_2004_stirrups", 0.003, None, 506.25),  # structuralcodes 0.7.2
    ("ec2_2004_stirrups", 0.01, None, 1090.91),
    ("mc2010_level2", 0, None, 170.01),
    ("mc2010_level2", 0.003, None, 356.76),
    ("mc2010_level3", 0.003, None, 412.71),
    ("ec2_2023", 0, None, 164.87),  # blue-prints 0.8.0
    ("ec2_2023", 0.01, None, 1067.27),  # draft code of structuralcodes
    ("aci318_19", 0, None, 129.81),  # mento 1.6.1
    ("aci318_19", 0.003, None, 347.98),
    ("aci440_15", 0, 50_000, 83.29),  # a public research script
    ("csct_2008", 0, None, 186.9),  # no outside value: from the specification of fesfrc
]


def code(name, rho_v=0.0, level="mean", **changes):
    return shear_equation(name, level=level, **BEAM | {"Asw_s": 300 * rho_v, "fyw": 500} | changes)


@pytest.mark.parametrize(("name", "rho_v", "modulus", "kN"), CHECKS)
def test_check_value_from_symbols_and_from_a_table(name, rho_v, modulus, kN):
    frp = {"E_frp": modulus} if modulus else {}
    assert pytest.approx(1000 * kN, rel=0.0005) == code(name, rho_v, **frp).V
    Path("beam.csv").write_text(
        "id,bw_mm,h_mm,d_mm,a_mm,rho_pct,fc_MPa,dg_mm,rho_v_pct,fyv_MPa,Ef_MPa,V_test_kN\n"
        f"B,300,550,500,1500,2,35,16,{100 * rho_v},{500 if rho_v else ''},{modulus or ''},300\n"
    )
    (row,) = [each for each in fesfrc.validate("beam.csv").predictions if each.model == name]
    assert row.V_kN == pytest.approx(kN, rel=0.0005)


@pytest.mark.parametrize("name", [*STEEL_CODES, "csct_2008", "csa_2004"])
@pytest.mark.parametrize("level", ["mean", "design"])
def test_a_beam_model_gives_what_its_symbols_give(name, level):
    symbols = {"bw": 200, "h": 300, "d": 260, "a": 1200, "As": 520, "dg": 16, "fy": 500}
    symbols |= {"Asw_s": 2 * math.pi * 16 / 150, "fyw": 500, "fc": 30 if level == "mean" else 22}
    found = fesfrc.shear(beam_with(stirrups=STIRRUPS), level).capacities[name]
    assert pytest.approx(shear_equation(name, level=level, **symbols).V) == found.V


def test_design_factors():
    def ratio(name, rho_v=0.0, **changes):
        return code(name, rho_v, "design", **changes).V / code(name, rho_v, **changes).V

    assert ratio("aci318_19", 0.003) == pytest.approx(0.75)
    assert ratio("aci440_15", E_frp=50_000) == pytest.approx(0.75)
    assert ratio("ec2_2023") == pytest.approx(1 / 1.4)
    assert ratio("ec2_2023", 0.003) == pytest.approx(1 / 1.15)
    assert ratio("ec2_2023", 0.04) == pytest.approx(1 / 1.5)


def test_csa_with_stirrups_at_design_level():
    found = code("csa_2004", 0.003, "design")
    strain = found.V * (1050 / 450 + 1) / (2 * 200_000 * 3000)
    flatness = 1 / math.tan(math.radians(29 + 7000 * strain))
    assert found.concrete == pytest.approx(0.65 * 0.4 / (1 + 1500 * strain) * 35**0.5 * 300 * 450)
    assert found.stirrups == pytest.approx(0.85 * 1.5 * 300 * 450 * flatness)
    assert found.limit == pytest.approx(0.25 * 0.65 * 35 * 300 * 450)
    assert code("csa_2004", 0.003, "design", minimum_stirrups=False).concrete < found.concrete


@pytest.mark.parametrize(("level", "gamma_c"), [("mean", 1), ("design", 1.5)])
@pytest.mark.parametrize(("fc", "dg"), [(35, 16), (80, 0)])
def test_the_critical_crack_meets_its_criterion(level, gamma_c, fc, dg):
    V = code("csct_2008", level=level, fc=fc).V
    x = 0.02 * 20 / fc ** (1 / 3)
    c = 500 * x * (math.sqrt(1 + 2 / x) - 1)
    strain = V * 1250 / (3000 * 200_000 * (500 - c / 3)) * (300 - c) / (500 - c)
    criterion = 150_000 * fc**0.5 / 3 / (1 + 120 * strain * 500 / (16 + dg))
    assert pytest.approx(criterion / gamma_c) == V


def test_the_limits_of_aci_318():
    def stress(rho_v=0.0, **changes):
        return code("aci318_19", rho_v, **changes).concrete / 150_000

    assert stress(0.003, rho=0.005) == pytest.approx(0.17 * 35**0.5)
    assert stress(fc=100) == pytest.approx(0.66 * (2 / 3) ** 0.5 * 0.02 ** (1 / 3) * 8.3)
    assert stress(0.003, fc=100) == pytest.approx(0.66 * 0.02 ** (1 / 3) * 10)
    assert stress(0.0008) == stress()
    assert stress(sigma_cp=3) - stress() == pytest.approx(0.5)
    assert stress(sigma_cp=20) == pytest.approx(0.42 * 35**0.5)
    assert stress(sigma_cp=-20) == 0
    assert stress(lightweight=True) == pytest.approx(0.75 * stress())
    heavy = code("aci318_19", 0.02)
    assert heavy.V - heavy.concrete == pytest.approx(0.66 * 35**0.5 * 150_000)


@pytest.mark.parametrize("N", [-3e6, -4e5, 2e5, 3e7])
def test_eurocode_2023_under_an_axial_force(N):
    V = code("ec2_2023", N=N).V
    k_vp = max(0.1, 1 + N / V * 500 / 3000)
    main = 0.66 * (2 * 35 * 32 / (k_vp * 125_000**0.5)) ** (1 / 3)
    assert pytest.approx(135_000 * max(main, 11 * (35 / 500 * 32 / 500) ** 0.5)) == V


def test_the_strut_angle_of_eurocode_2023():
    def flatness(**changes):
        return code("ec2_2023", 0.002, **changes).values["cot_theta"]

    assert (flatness(), flatness(cot_max=2)) == (2.5, 2)
    # The neutral axis lies (As fy + N)/(0.8 fc b) deep: 104 mm, 148 mm, and 74 mm in the flange.
    assert flatness(sigma_cp=3, rho=0.005) == 3
    assert flatness(sigma_cp=3, rho=0.01) == 2.5
    assert flatness(N=-6e5, rho=0.01, bf=600, hf=100) == 3
    pulled = code("ec2_2023", 0.002, N=1e6)
    assert flatness(N=1e6) == pytest.approx(2.5 - 0.1 * 1e6 / pulled.V)
    assert code("ec2_2023", 0.0002).terms == code("ec2_2023").terms


def test_a_load_near_the_support_in_eurocode_2004():
    assert pytest.approx(0.75 * 600 * 0.9 * 500 / 0.6) == code("ec2_2004_stirrups", 0.003, av=600).V
    assert code("ec2_2004_stirrups", 0.003, av=1000) == code("ec2_2004_stirrups", 0.003)


@pytest.mark.parametrize("name", STEEL_CODES)
def test_compression_counts_however_it_is_given(name):
    ways = [{"sigma_cp": 2}, {"P": 330_000}, {"N": -330_000}, {"P": 430_000, "N": 100_000}]
    rho_v = 0.01 if name == "ec2_2004_stirrups" else 0
    found = [code(name, rho_v, **way) for way in ways]
    assert [each.V for each in found] == pytest.approx([found[0].V] * 4)
    assert found[0].V > 1.01 * code(name, rho_v).V
    assert not [each for way in found for each in way.warnings if "ignores" in each]


@pytest.mark.parametrize("name", STEEL_CODES)
def test_an_axial_force_adds_to_the_prestress_of_a_beam_model(name):
    model = beam_with([MAIN_BAR | {"prestress": 300}], stirrups=STIRRUPS | {"spacing": 50})
    cancelled = fesfrc.shear(model, N=300 * 520).capacities[name]
    unstressed = fesfrc.shear(beam_with(stirrups=STIRRUPS | {"spacing": 50})).capacities[name]
    assert pytest.approx(unstressed.V) == cancelled.V


@pytest.mark.parametrize(
    ("name", "inputs", "what"),
    [
        ("csct_2008", {"P": 1e5}, "ignores the prestress"),
        ("csct_2008", {"N": 1e5}, "ignores the axial force"),
        ("csct_2008", {"rho_v": 0.003}, "ignores the stirrups"),
        ("csa_2004_simplified", {"sigma_cp": 2}, "ignores the prestress"),
        ("csa_2004_simplified", {"sigma_cp": -2}, "ignores the axial force"),
        ("aci440_15", {"E_frp": 5e4, "sigma_cp": 2}, "ignores the prestress"),
        ("aci318_19", {"rho_v": 0.003, "alpha": 45}, "ignores the angle"),
        ("ec2_2004_stirrups", {"rho_v": 0.003, "N": 1e5}, "no rule for axial tension"),
        ("ec2_2023", {"Vf": 0.01}, "ignores the fibres"),
        ("mc2010_level3", {"rho_v": 0.0009}, "under the code's minimum"),
    ],
)
def test_what_a_code_leaves_out_is_said(name, inputs, what):
    assert what in "; ".join(code(name, **inputs).warnings)


def test_each_code_takes_only_the_bars_that_it_is_for():
    frp_bar = MAIN_BAR | {"material": "frp"}
    frp = fesfrc.shear(beam_with([frp_bar], stirrups=STIRRUPS))
    assert {frp.skipped[n] for n in (*STEEL_CODES, "csct_2008")} == {"has no rule for FRP bars"}
    assert "aci440_15" in frp.capacities
    assert "beside FRP" in fesfrc.shear(beam_with([frp_bar, MAIN_BAR])).skipped["aci440_15"]
    plain = fesfrc.shear(beam_with()).skipped
    assert ("FRP" in plain["aci440_15"], "stirrups" in plain["ec2_2004_stirrups"]) == (True, True)


@pytest.mark.parametrize("name", [*STEEL_CODES, "csa_2004"])
def test_more_stirrups_never_carry_less_and_design_is_below_mean(name):
    draw = random.Random(3)
    for _ in range(60):
        beam = {"fc": draw.uniform(20, 90), "rho": draw.uniform(0.005, 0.05)}
        beam |= {"a": draw.uniform(400, 3000)}
        rho_v = draw.uniform(0.002, 0.03)
        V = code(name, rho_v, **beam).V
        assert code(name, rho_v, "design", **beam).V < V
        assert code(name, 1.1 * rho_v, **beam).V >= (1 - 1e-6) * V


def test_the_terms_of_every_model_add_up():
    model = fesfrc.load("minimal", {"beam.stirrups": STIRRUPS})
    found = fesfrc.shear(model, equations={"mine": lambda beam: 9e4}, ff=5, fsp=4).capacities
    whole = {name for name, each in found.items() if each.terms is None}
    assert whole == {"mine", "sharma_1986", "li_1992", "mc2010_flexure", "layered_mcft"}
    for name in found.keys() - whole:
        terms, limit = found[name].terms, found[name].limit or math.inf
        assert pytest.approx(min(sum(terms.values()), limit)) == found[name].V
        assert FIBRES in MODELS[name].accounts_for or not terms["fibres"]
    assert all(value > 0 for value in found["mc2010_mcft"].terms.values())


def test_the_command_gives_terms_limit_and_angle(command):
    stirrups = 'beam.stirrups={material="steel", diameter=8, spacing=150}'
    done = command("shear", "minimal", "--design", "--json", "--set", stirrups)
    entry = json.loads(done.out)["models"]["mc2010_level3"]
    assert entry["concrete_kN"] + entry["stirrups_kN"] == pytest.approx(entry["V_kN"])
    assert entry["V_kN"] < entry["limit_kN"]
    assert entry["values"]["theta"] == pytest.approx(20 + 10_000 * entry["values"]["eps_x"])
