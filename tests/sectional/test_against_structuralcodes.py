import random
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from structuralcodes.codes import ec2_2004, mc2010

from fesfrc import shear_equation
from fesfrc.model.recipe import mean_tensile_strength
from fesfrc.sectional.relations import cot, web_crushing
from fesfrc.sectional.strain_based import model_code_concrete
from fesfrc.sectional.symbols import SectionalBeam

STRENGTHS, DEPTHS, ANGLES = st.floats(15, 90), st.floats(100, 1500), st.floats(22, 45)


@given(STRENGTHS, DEPTHS, st.floats(0.001, 0.04), st.floats(0, 15))
def test_eurocode_concrete(fck, d, rho, stress):
    expected = ec2_2004.VRdc(fck, d, rho * 200 * d, 200, stress * 1e5, 1e5, fck / 1.5)
    found = shear_equation(
        "ec2_2004", level="design", fc=fck, d=d, bw=200, rho=rho, sigma_cp=stress
    )
    assert found.concrete == pytest.approx(expected)


@given(ANGLES, st.floats(45, 90))
def test_stirrups(theta, alpha):
    found = shear_equation(
        "stirrups", level="design", Asw_s=0.5, z=400, fyw=500, cot_theta=cot(theta), alpha=alpha
    )
    assert pytest.approx(ec2_2004.VRds(100, 200, 400, theta, 500, alpha)) == found.V
    assert pytest.approx(mc2010.v_rds(100, 200, 400, 500, theta, alpha)) == found.V


@given(STRENGTHS, DEPTHS, ANGLES, st.floats(1e4, 1e5))
def test_model_code_at_an_equal_strain(fck, z, theta, force):
    loads = mc2010.create_load_dict(Med=2 * force * z, Ved=force, Ned=0, delta_e=0)
    strain = mc2010.epsilon_x(200_000, 1000, z, loads)
    s = SectionalBeam({"fc": fck, "z": z, "bw": 200, "dg": 16, "gamma_c": 1.5, "gamma_F": 1.5})
    assert web_crushing(s, theta, strain) == pytest.approx(
        mc2010.v_rd_max_approx2(fck, 200, theta, z, 200_000, 1000, loads)
    )
    assert web_crushing(s, theta) == pytest.approx(mc2010.v_rd_max_approx1(fck, 200, theta, z))
    if fck <= 70:  # beyond it, the aggregate of section 7.3.3.2 counts as none
        assert model_code_concrete(s, strain) == pytest.approx(
            mc2010.v_rdc_approx2(fck, z, 200, 16, 200_000, 1000, loads)
        )
    assert mean_tensile_strength(fck) == pytest.approx(mc2010.fctm(fck))


LEVELS = pytest.mark.parametrize(
    ("level", "gamma_c", "gamma_s"), [("mean", 1.0, 1.0), ("design", 1.5, 1.15)]
)


def random_beams(count=200):
    draw = random.Random(17)
    for _ in range(count):
        bw, d, fc = draw.uniform(100, 600), draw.uniform(150, 1500), draw.uniform(15, 90)
        yield {
            **{"bw": bw, "d": d, "h": 1.1 * d, "a": d * draw.uniform(0.8, 5), "fc": fc},
            **{"As": draw.uniform(0.0005, 0.0012) * fc * bw * d, "dg": draw.choice((8, 16, 32))},
            **{"Asw_s": bw * 0.003 * 12 ** draw.random(), "fyw": draw.uniform(300, 600)},
            "N": -draw.choice((0, draw.uniform(0, 0.6), -0.02)) * fc * bw * 1.1 * d,
            "alpha": draw.choice((90, 90, 60, 45)),
        }


def eurocode_truss(b, theta, gamma_c, gamma_s):
    z, area = 0.9 * b["d"], b["bw"] * b["h"]
    return (
        ec2_2004.VRds(b["Asw_s"], 1, z, theta, b["fyw"], b["alpha"], gamma_s),
        ec2_2004.VRdmax(b["bw"], z, b["fc"], theta, -b["N"], area, b["fc"] / gamma_c, b["alpha"]),
    )


@LEVELS
def test_eurocode_with_stirrups_term_by_term(level, gamma_c, gamma_s):
    flatnesses = set()
    for beam in random_beams():
        found = shear_equation("ec2_2004_stirrups", level=level, **beam)
        terms = eurocode_truss(beam, found.values["theta"], gamma_c, gamma_s)
        assert (found.concrete, found.stirrups, found.limit) == pytest.approx((0, *terms))
        others = (eurocode_truss(beam, t, gamma_c, gamma_s) for t in np.linspace(21.81, 45, 30))
        assert max(map(min, others)) <= found.V * (1 + 1e-9)
        flatnesses.add(found.values["cot_theta"])
    assert {1, 2.5} < flatnesses


class ModelCode:
    """The library's terms, under the shear that we give as the capacity."""

    def __init__(self, beam, shear, gamma_c, gamma_s):
        self.beam, self.z, self.gamma_c, self.gamma_s = beam, 0.9 * beam["d"], gamma_c, gamma_s
        moment = shear * max(beam["a"] - beam["d"], 0)
        self.chord = 200_000, beam["As"], mc2010.create_load_dict(moment, shear, beam["N"], 0)
        self.strain = mc2010.epsilon_x(*self.chord[:2], self.z, self.chord[2])
        self.flattest = 20 + 10_000 * self.strain

    def truss(self, theta):
        b, z = self.beam, self.z
        crushing = b["fc"], b["bw"], theta, z, *self.chord, b["alpha"], self.gamma_c
        return (
            mc2010.v_rds(b["Asw_s"], 1, z, b["fyw"], theta, b["alpha"], self.gamma_s),
            mc2010.v_rd_max_approx2(*crushing),
        )

    def concrete(self, level):
        b = self.beam
        section = b["fc"], self.z, b["bw"], b["dg"]
        return mc2010.v_rdc(level, *section, *self.chord, b["alpha"], self.gamma_c)


@LEVELS
def test_model_code_without_stirrups_term_by_term(level, gamma_c, gamma_s):
    for beam in random_beams():
        found = shear_equation("mc2010_level2", level=level, **beam | {"Asw_s": 0})
        library = ModelCode(beam, found.V, gamma_c, gamma_s)
        assert found.values["eps_x"] == pytest.approx(library.strain, abs=1e-9)
        assert (found.V, found.concrete) == pytest.approx((library.concrete(2),) * 2)
        assert shear_equation("mc2010_level3", level=level, **beam | {"Asw_s": 0}).V == found.V


@pytest.mark.slow
@LEVELS
@pytest.mark.parametrize("approximation", [2, 3])
def test_model_code_with_stirrups_term_by_term(approximation, level, gamma_c, gamma_s):
    cases = Counter()
    for beam in random_beams():
        found = shear_equation(f"mc2010_level{approximation}", level=level, **beam)
        library, theta = ModelCode(beam, found.V, gamma_c, gamma_s), found.values["theta"]
        if library.flattest > 45:  # The library limits neither the angle nor the strain.
            stirrups, crushing = library.truss(45)
            assert (theta, found.stirrups) == pytest.approx((45, stirrups))
            assert library.strain > 0.003 or found.limit == pytest.approx(crushing)
            continue
        assert found.values["eps_x"] == pytest.approx(library.strain, abs=1e-9)
        assert (found.stirrups, found.limit) == pytest.approx(library.truss(theta))
        stirrups, crushing = library.truss(library.flattest)
        cases["yielding" if stirrups < crushing else "crushing"] += 1
        if approximation == 3 and stirrups < crushing:
            assert (theta, found.concrete) == pytest.approx((library.flattest, library.concrete(3)))
            assert pytest.approx(library.concrete(3) + stirrups) == found.V
        else:
            others = map(library.truss, np.linspace(library.flattest, 45, 30))
            assert (found.concrete, theta >= library.flattest - 1e-5) == (0, True)
            assert max(map(min, others)) <= found.V * (1 + 1e-6)
    assert min(cases["yielding"], cases["crushing"]) > 20
