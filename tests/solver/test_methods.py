"""The two ways to equilibrium, and what is compiled for them."""

from pathlib import Path

import pytest
from building import coarse, write

import fesfrc
from fesfrc.solver.stages import Analysis

SAVED = Path(__file__).parents[1] / "export" / "format-1" / "model.toml"


def test_newton_finds_the_peak_of_bfgs_in_fewer_iterations(p0):
    newton, bfgs = p0[0], fesfrc.run(fesfrc.load("soltanzadeh-p0", {"solver.method": "bfgs"}))
    assert newton.model.solver.method == "newton"
    assert newton.peak_load_kN == pytest.approx(bfgs.peak_load_kN, rel=0.01)
    assert newton.summary["iterations"] < 0.7 * bfgs.summary["iterations"]


def test_a_model_that_was_saved_without_a_method_keeps_bfgs():
    saved = fesfrc.load(SAVED)
    assert "method" not in SAVED.read_text(encoding="utf-8")
    assert saved.solver.method == "bfgs"
    assert fesfrc.with_overrides(saved, {"beam.width": 210}).solver.method == "bfgs"
    assert fesfrc.load(SAVED, {"solver.method": "newton"}).solver.method == "newton"


def test_a_model_that_is_saved_now_keeps_its_method(p0):
    assert fesfrc.load(p0[1] / "model.toml").solver.method == "newton"
    text = SAVED.read_text(encoding="utf-8").replace("max_iterations = 400", "")
    assert fesfrc.load(write("own.toml", text)).solver.method is None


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
