import pytest
from hypothesis import given
from hypothesis import strategies as st
from structuralcodes.codes import ec2_2004, mc2010

from fesfrc import shear_equation
from fesfrc.model.recipe import mean_tensile_strength
from fesfrc.sectional.inputs import Inputs
from fesfrc.sectional.relations import cot, web_crushing
from fesfrc.sectional.strain_based import model_code_concrete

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
    s = Inputs({"fc": fck, "z": z, "bw": 200, "dg": 16, "gamma_c": 1.5, "gamma_F": 1.5}, {})
    assert web_crushing(s, theta, strain) == pytest.approx(
        mc2010.v_rd_max_approx2(fck, 200, theta, z, 200_000, 1000, loads)
    )
    assert web_crushing(s, theta) == pytest.approx(mc2010.v_rd_max_approx1(fck, 200, theta, z))
    if fck <= 70:  # beyond it, the aggregate of section 7.3.3.2 counts as none
        assert model_code_concrete(s, strain) == pytest.approx(
            mc2010.v_rdc_approx2(fck, z, 200, 16, 200_000, 1000, loads)
        )
    assert mean_tensile_strength(fck) == pytest.approx(mc2010.fctm(fck))
