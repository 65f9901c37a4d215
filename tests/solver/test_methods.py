"""The two ways to equilibrium, and what is compiled for them."""

import pytest
from building import coarse

import fesfrc
from fesfrc.solver.stages import Analysis


def test_newton_finds_the_peak_of_bfgs_in_fewer_iterations(p0):
    newton, bfgs = p0[0], fesfrc.run(fesfrc.load("soltanzadeh-p0", {"solver.method": "bfgs"}))
    assert newton.model.solver.method == "newton"
    assert newton.peak_load_kN == pytest.approx(bfgs.peak_load_kN, rel=0.01)
    assert newton.summary["iterations"] < 0.7 * bfgs.summary["iterations"]


@pytest.mark.parametrize(
    ("name", "changes", "method"),
    [
        ("soltanzadeh-p0", {}, "newton"),
        ("soltanzadeh-p0", {"materials.sfrscc.shear": {"law": "rough"}}, "bfgs"),
        ("minimal", {}, "bfgs"),
        ("minimal", {"materials.frc.shear": {"law": "interlock"}}, "bfgs"),
        ("minimal", {"materials.frc.crack_model": "rotating"}, "bfgs"),
        ("minimal", {"solver.method": "newton"}, "newton"),
    ],
)
def test_the_default_method_follows_the_law_of_the_cracks(name, changes, method):
    assert fesfrc.check(fesfrc.load(name, changes)).model.solver.method == method


@pytest.mark.parametrize("crack_model", ["fixed", "rotating", "dsfm"])
def test_no_step_has_to_compile_anything(crack_model):
    events = pytest.importorskip("numba.core.event")
    analysis = Analysis(coarse("minimal", 160, **{"materials.frc.crack_model": crack_model}))
    analysis.compile()
    assert not analysis.needs_compiling()
    with events.install_recorder("numba:compile") as recorder:
        assert any(len(step.fields.cracks) for step in analysis.steps())
    assert recorder.buffer == []
