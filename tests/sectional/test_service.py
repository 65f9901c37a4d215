"""Cracks and deflection in service, against structuralcodes and closed forms."""

import json
import math
import random

import numpy as np
import pytest
from building import coarse
from structuralcodes.codes import ec2_2004, ec2_2023

import fesfrc
from fesfrc.model.defaults.complete import complete
from fesfrc.sectional.service.codes import CODES
from fesfrc.sectional.service.member import BeamByCode

SPAN, SHEAR_SPAN, ES = 6000, 2000, 200_000
BARS = {"material": "steel", "depth": 450, "diameter": 20, "count": 3}
AREA = 300 * math.pi
GIVEN = {"fc": 38, "E": 30_000, "ft": 3}
FLANGE = {"width": 800, "thickness": 60}


def by_code(name, moment_kNm, concrete=GIVEN, bars=(BARS,), **beam):
    sizes = {"span": SPAN, "shear_span": SHEAR_SPAN, "height": 500, "width": 250}
    model = fesfrc.Model(
        beam=sizes | {"material": "concrete", "self_weight": False} | beam,
        materials={
            "concrete": fesfrc.Concrete(**concrete),
            "steel": fesfrc.Steel(fy=550),
            "strand": fesfrc.Strand(E=ES),
        },
        bars=bars,
    )
    return BeamByCode(complete(model), CODES[name], 2e6 * moment_kNm / SHEAR_SPAN)


def cracked_rectangle(width, depth, area, modulus):
    """Return the depth of the neutral axis, and the second moment of area."""
    steel = ES / modulus * area
    x = steel / width * (math.sqrt(1 + 2 * width * depth / steel) - 1)
    return x, width * x**3 / 3 + steel * (depth - x) ** 2


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_the_eurocodes_agree_with_structuralcodes(seed):
    draw = random.Random(seed)
    h, b, fck = draw.uniform(250, 900), draw.uniform(200, 700), draw.uniform(20, 80)
    phi, count, c = draw.choice((16, 20, 25)), draw.randint(2, 8), draw.uniform(20, 50)
    d, area = h - c - phi / 2, count * math.pi * phi**2 / 4
    moment = draw.uniform(1.2, 2.5) * ec2_2004.fctm(fck) * b * h**2 / 5
    bars = [BARS | {"depth": d, "diameter": phi, "count": count}]

    def ours_and_section(name, modulus):
        found = by_code(name, moment / 1e6, {"fc": fck + 8}, bars, height=h, width=b).outcome()
        x = cracked_rectangle(b, d, area, modulus)[0]
        stress = moment / area / (d - x / 3)
        assert found.bar_stress_MPa == pytest.approx(stress)
        return [found.spacing_mm, found.width_mm, found.long_term_width_mm], x, stress, ES / modulus

    ours, x, stress, n = ours_and_section("ec2_2004", ec2_2004.Ecm(fck + 8))
    rho = ec2_2004.rho_p_eff(area, 0, 0, b * ec2_2004.hc_eff(h, d, x))
    spacing = ec2_2004.sr_max_close(c, phi, rho, ec2_2004.k1("bond"), ec2_2004.k2(0))
    if b / count > ec2_2004.w_spacing(c, phi):
        spacing = ec2_2004.sr_max_far(h, x)
    strains = [
        ec2_2004.eps_sm_eps_cm(stress, n, rho, ec2_2004.kt(term), ec2_2004.fctm(fck), ES)
        for term in ("short", "long")
    ]
    assert ours == pytest.approx([spacing, *(ec2_2004.wk(spacing, each) for each in strains)])

    ours, x, stress, n = ours_and_section("ec2_2023", ec2_2023.Ecm(fck + 8))
    hc = min(h - d + 5 * phi, 10 * phi, 3.5 * (h - d), h - x, h / 2)
    section = 1.7, h, h / 2, hc, c, 0.9, phi, area / b / hc, x, stress
    short, long = (ec2_2023.wk_cal(*section, kt, ec2_2023.fctm(fck), n, ES) for kt in (0.6, 0.4))
    assert ours == pytest.approx([short[2], short[0], long[0]])


def test_the_deflection_lies_between_both_states_as_the_code_has_it():
    steel = ES / 30_000 * AREA
    centroid = (125_000 * 250 + steel * 450) / (125_000 + steel)
    whole = 250 * 500**3 / 12 + 125_000 * (centroid - 250) ** 2 + steel * (450 - centroid) ** 2
    cracking, cracked = 3 * whole / (500 - centroid), cracked_rectangle(250, 450, AREA, 30_000)[1]
    found = by_code("ec2_2004", 0.99 * cracking / 1e6).outcome()
    elastic = 0.99 * cracking * (3 * SPAN**2 - 4 * SHEAR_SPAN**2) / (24 * 30_000 * whole)
    assert (found.cracked, found.width_mm, found.spacing_mm) == (False, 0, None)
    assert found.deflection_mm == pytest.approx(elastic, rel=1e-3)
    x = np.arange(0.5, SPAN / 2)
    moments = 100e6 * np.minimum(x / SHEAR_SPAN, 1)
    zeta = np.maximum(1 - (cracking / moments) ** 2, 0)
    expected = (moments / 30_000 * (zeta / cracked + (1 - zeta) / whole)) @ x
    assert by_code("ec2_2004", 100).outcome().deflection_mm == pytest.approx(expected, rel=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize(("fR1", "prestress"), [(0, 0), (4, 0), (0, 1000), (3, 1000)])
def test_a_cracked_t_section_is_in_equilibrium(fR1, prestress):
    strands = {"material": "strand", "depth": 400, "area": 300, "prestress": prestress or None}
    concrete = GIVEN | {"fR1": fR1, "fR3": fR1}
    found = by_code("mc2010", 220, concrete, [BARS, strands], top_flange=FLANGE).outcome()
    x, depths = found.values["x"], np.arange(0.005, 500, 0.01)
    curvature = found.bar_stress_MPa / ES / (450 - x)
    stresses = np.minimum(30_000 * curvature * (depths - x), 0.45 * fR1)
    in_strands = 300 * (prestress + ES * curvature * (400 - x))
    forces = np.r_[
        stresses * np.where(depths < 60, 8, 2.5), AREA * found.bar_stress_MPa, in_strands
    ]
    assert x > 60
    assert forces.sum() == pytest.approx(0, abs=200)
    assert forces @ np.r_[depths, 450, 400] == pytest.approx(220e6, rel=1e-3)


def test_fibres_shorten_the_transfer_length_of_the_model_code():
    found = by_code("mc2010", 120, GIVEN | {"fR1": 4, "fR3": 3}).outcome()
    rho, left = AREA / 250 / min(125, (500 - found.values["x"]) / 3), 3 - 0.45 * 4
    spacing = 2 * (40 + left / (4 * 1.8 * 3) * 20 / rho)
    strain = (found.bar_stress_MPa - 0.6 * left / rho * (1 + ES / 30_000 * rho)) / ES
    assert (found.spacing_mm, found.width_mm) == pytest.approx((spacing, spacing * strain))


def test_a_cantilever_cracks_as_the_beam_upside_down():
    ends = {"supports": [{"x": 0, "type": "fixed"}], "loads": [{"x": SHEAR_SPAN}]}
    ends |= {"span": None, "shear_span": None, "length": 2200, "bottom_flange": FLANGE}
    hogging = by_code("ec2_2023", 50, bars=[BARS | {"depth": 50}], **ends).outcome()
    sagging = by_code("ec2_2023", 100, top_flange=FLANGE).outcome()
    assert (hogging.width_mm, hogging.x_mm) == pytest.approx((sagging.width_mm, 0))


@pytest.mark.slow
def test_what_the_codes_do_not_cover_is_named():
    unbonded = by_code("ec2_2004", 100, bars=[BARS | {"bond": "none"}])
    assert (unbonded.outcome().width_mm, unbonded.outcome().deflection_mm) == (None, None)
    assert "no bonded bars hold that crack" in next(unbonded.notes())
    assert "no longer elastic" in next(by_code("ec2_2004", 240).notes())
    by_area = by_code("ec2_2004", 100, bars=[{"material": "steel", "depth": 450, "area": 900}])
    assert "take its diameter as 16 mm" in next(by_area.notes())


@pytest.mark.slow
def test_the_analysis_stands_beside_the_codes(command):
    plain = ("--set", "materials.frc.fR1=0", "--set", "materials.frc.fR3=0")
    done = command("service", "minimal", "--load", 120, "--set", "mesh.size=80", *plain, "--json")
    found = json.loads(done.out)
    for key in ("deflection_mm", "bar_stress_MPa"):
        assert found["analysis"][key] == pytest.approx(found["ec2_2004"][key], rel=0.25)
    assert found["analysis"]["width_mm"] > 0.05 and "short-term" in done.err
    assert "elements of 80 mm cannot show cracks" in done.err


@pytest.mark.slow
def test_a_load_below_cracking_is_named_and_one_above_the_peak_refused():
    model = coarse("minimal", 120)
    found = fesfrc.service(model, 10)
    assert "has not cracked by any method" in found.notices[0]
    assert found.analysis.deflection_mm == pytest.approx(found.mc2010.deflection_mm, rel=0.15)
    with pytest.raises(fesfrc.InputError, match="2000 kN is never reached"):
        fesfrc.service(model, 2000)
