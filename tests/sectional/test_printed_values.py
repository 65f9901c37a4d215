"""The numbers that the authors of the equations printed; each case names its source."""

import json
import re
from pathlib import Path

import pytest

from fesfrc.sectional.catalogue import MODELS, OFF_PRINT
from fesfrc.sectional.evaluate import shear_equation
from fesfrc.sectional.relations import demerit_points

CASES = json.loads(Path(__file__).with_name("printed-values.json").read_text(encoding="utf-8"))
UNITS = {"kN": 1e3, "kNm": 1e6, "microstrain": 1e-6}


def computed(model, quantity, inputs):
    if model == "demerit_points":
        lower_bounds = (0.1, 0.5, 0.7, 0.85, 1.2, 2.0)
        classes = zip(lower_bounds, inputs["counts"], strict=True)
        return demerit_points([ratio for ratio, count in classes for _ in range(count)])
    tested = inputs.pop("V_test", None)
    if quantity == "chi":
        return shear_equation(model, chi=1, **inputs).V / tested
    capacity = shear_equation(model, **inputs)
    if quantity == "V_test/V":
        return tested / capacity.V
    if quantity == "v":
        return capacity.V / (inputs["bw"] * inputs["d"])
    return capacity.V if quantity == "V" else capacity.values[quantity]


def test_no_case_is_lost():
    assert len(CASES) == 211


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case['model']} {case['case']}")
def test_printed_value(case):
    expected = case["expected"]
    value = computed(case["model"], expected["quantity"], dict(case["inputs"]))
    printed = expected["value"] * UNITS.get(expected["unit"], 1)
    assert value == pytest.approx(printed, rel=case["rel_tol"])


BEAM = {
    **{"bw": 200, "h": 480, "d": 435, "a": 1090, "As": 905, "rho": 0.0104, "fy": 512, "Es": 200000},
    **{"fc": 38.6, "fct": 2.6, "fsp": 3.5, "ff": 4.5, "dg": 20, "feq3": 3.0},
    **{"shape": "hooked", "Vf": 0.0038, "lf": 30, "df": 0.6, "l_straight": 24, "f_fy": 1100},
    **{"fR1": 3.34, "fR2": 3.0, "fR3": 2.73, "fR4": 2.4},
}


@pytest.mark.parametrize(
    ("model", "options", "kN"),
    [
        ("mc2010_een", {}, 142.1),
        ("mc2010_mcft", {}, 136.0),
        ("rilem_2000", {}, 96.5),
        ("rilem_2000_mean", {}, 140.3),
        ("soetens_2015", {}, 153.2),
        ("ec2_2023_annex_l", {}, 128.7),
        ("cohen_potapenko", {}, 119.7),
        ("cohen_potapenko", {"printed_psi": True}, 111.1),
        ("kwak_2002", {}, 184.3),
        ("sharma_1986", {}, 161.3),
        ("mansur_1986", {}, 120.8),
        ("li_1992", {}, 177.0),
        ("shin_1994", {}, 168.7),
        ("lim_oh_1999", {}, 134.1),
        ("tantary_2019_full", {}, 144.7),
        ("collins_kuchma_1999", {}, 79.4),
        ("aci318_02_detailed", {}, 83.4),
        ("mc2010_flexure", {}, 203.3 / 1.09),
    ],
)
def test_models_without_a_printed_number_match_the_values_of_their_specification(
    model, options, kN
):
    """These values were computed from the formulas when they were written down for fesfrc.

    They are not published and come from no outside program, so they catch only slips of coding.
    """
    assert pytest.approx(kN, rel=0.005) == shear_equation(model, **BEAM, **options).V / 1000


def deviation_pct(case):
    expected = case["expected"]
    value = computed(case["model"], expected["quantity"], dict(case["inputs"]))
    printed = expected["value"] * UNITS.get(expected["unit"], 1)
    return 0.0 if value == printed else 100 * abs(value / printed - 1)


def test_the_manual_gives_each_models_largest_deviation():
    page = (Path(__file__).parents[2] / "docs" / "verification.md").read_text(encoding="utf-8")
    rows = re.findall(r"`(\w+)` \((\d+), ([\d.]+)%\)", " ".join(page.split()))
    by_model = {}
    for case in CASES:
        if case["model"] in MODELS:
            by_model.setdefault(case["model"], []).append(deviation_pct(case))
    assert set(rows) == {(name, str(len(x)), f"{max(x):.1f}") for name, x in by_model.items()}


NSC1_PC = {"bw": 200, "d": 435, "a": 1090, "rho": 0.0104, "fy": 512, "fc": 24.8, "dg": 20}
BI_P0 = {"bw": 150, "d": 235, "rho": 0.009615, "fc": 64.95, "fR1": 15.18, "fR3": 14.82}


@pytest.mark.parametrize(
    ("model", "inputs", "printed_kN"),
    [
        ("mc2010_een", BI_P0, 94.39),  # Soltanzadeh et al. (2016), Table 11
        ("russo_1991", NSC1_PC, 100),  # Minelli (2005), Table 6.1, as is the next
        ("collins_kuchma_1999", NSC1_PC | {"fc": 60.5, "dg": 15}, 129),
    ],
)
def test_a_model_that_misses_print_says_by_how_much(model, inputs, printed_kN):
    ratio = shear_equation(model, **inputs).V / 1000 / printed_kN
    assert round(100 * abs(ratio - 1)) == OFF_PRINT[model]
