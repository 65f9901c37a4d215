import json
import math

import pytest
from building import CONCRETE, block, coarse, grid, pull

import fesfrc
from fesfrc.model.curves.polyline import interpolate
from fesfrc.model.defaults.complete import complete
from fesfrc.results.accuracy import accuracy
from fesfrc.results.trust import Coverage, coverage
from fesfrc.studies.safety import formats
from fesfrc.studies.safety.capacity import Trial
from fesfrc.studies.safety.strengths import LEVELS, at_level

DOSAGE = {"volume_pct": 0.5, "length": 50, "diameter": 1}
POINTS = [[0.0025, 500], [0.02, 510], [0.08, 600]]


@pytest.mark.slow
def test_a_concrete_tie_has_the_loads_of_its_tensile_strengths():
    found = fesfrc.safety(block(CONCRETE, stages=[pull(0.05, 500, stop_below=0.9)]))
    mean = 3 * 20 * 10 / 1000
    assert (found.mean_kN, found.characteristic_kN) == pytest.approx((mean, 0.7 * mean), rel=0.01)
    assert found.design_kN == pytest.approx(
        {
            "ecov": mean * 0.7 ** (0.8 * 3.8 / 1.65) / 1.06,
            "global": 0.85 * 0.7 * mean / 1.2 / 1.06,
            "partial": 0.7 * mean / 1.5,
        },
        rel=0.02,
    )
    assert (found.withheld, found.measured_gamma_Rd) == ({}, None)
    assert found.runs["global"].strengths["solid"]["fc"] == pytest.approx(0.85 * (30 - 8))


@pytest.mark.slow
def test_a_tie_of_smeared_bars_has_the_loads_of_their_yield_strengths():
    smeared = [{"material": "steel", "ratio": 0.02, "angle": 0}]
    model = block(
        CONCRETE,
        grid("quad4", 1, 1, 100, 20),
        materials={"solid": CONCRETE, "steel": {"type": "steel", "fy": 550, "fu": 550}},
        regions=[{"material": "solid", "thickness": 10, "reinforcement": smeared}],
        stages=[pull(2, 40)],
    )
    found, area = fesfrc.safety(model, gamma_Rd=1.2), 0.02 * 200
    assert found.characteristic_kN == pytest.approx(area * 0.5, rel=0.01)
    assert found.design_kN["global"] == pytest.approx(area * 0.55 / 1.2 / 1.2, rel=0.01)
    assert found.design_kN["partial"] == pytest.approx(area * 0.5 / 1.15 * 1.06 / 1.2, rel=0.01)


@pytest.mark.slow
def test_a_larger_load_that_is_held_is_not_taken_for_the_capacity():
    pressed = {"control": "load", "target": 1000, "steps": 1, "loads": [{"group": "top", "fy": -1}]}
    supports = [{"group": "left", "fix": "x"}, {"group": "bottom", "fix": "y"}]
    stages = [pressed, pull(0.05, 500, stop_below=0.9)]
    found = fesfrc.safety(block(CONCRETE, supports=supports, stages=stages))
    assert found.mean_kN == pytest.approx(3 * 20 * 10 / 1000, rel=0.02)


@pytest.mark.parametrize(
    "concrete",
    [
        {"fc": 38},
        {"fc": 38, "ft": 2.5, "E": 29_000, "tension": {"law": "bilinear", "Gf": 0.1}},
        {"fc": 38, "fR1": 3, "fR3": 2.5},
        {"fc": 38, "fibres": DOSAGE, "crack_model": "rotating"},
        {"fc": 38, "tension": {"law": "points", "points": [[0, 3], [0.1, 1], [2.5, 0.8]]}},
        {"fc": 38, "shear": {"law": "interlock"}},
    ],
)
def test_a_concrete_is_lowered_alike_however_it_was_given(concrete):
    model = fesfrc.load("minimal", {"materials.frc": {"type": "concrete"} | concrete})
    mean, design = complete(model).member, complete(at_level(model, LEVELS["design"])).member
    assert (design.material.fc, design.element_size) == (pytest.approx(20), mean.element_size)
    assert pytest.approx(mean.material.E * (20 / 38) ** (1 / 3)) == design.material.E
    for width in (0, 0.03, 0.2, 1, 3):
        stress = 0.7 / 1.5 * interpolate(mean.material.tension, width)
        assert interpolate(design.material.tension, width) == pytest.approx(stress)


def test_defaults_that_follow_fc_become_those_of_the_lower_fc():
    mean, low = (
        fesfrc.load("minimal", {"materials.frc": fesfrc.Concrete(fc=fc)}) for fc in (38.6, 30.6)
    )
    lowered = complete(at_level(mean, LEVELS["characteristic"])).member.material
    typed = complete(low).member.material
    assert vars(lowered.shear) == pytest.approx(vars(typed.shear))
    assert vars(lowered.compression) == pytest.approx(vars(typed.compression))


@pytest.mark.parametrize(
    ("material", "factor"),
    [
        ({"type": "steel", "fy": 550}, 1.1 * 1.15),
        ({"type": "steel", "points": POINTS}, 1.1 * 1.15),
        ({"card": "y1860"}, 1.1 * 1.15),
        ({"type": "frp", "E": 50_000, "fu": 1000}, 1.1 * 1.5),
    ],
)
def test_bars_lose_strength_but_keep_their_stiffness_and_stretch(material, factor):
    changes = {"materials.steel": material, "bars.0.prestress": 450, "bars.0.bond": "giuriani"}
    model = fesfrc.load("minimal", changes)
    mean, design = (
        complete(each).member.bars[0].bar for each in (model, at_level(model, LEVELS["design"]))
    )
    before, after = (bar.material.curve for bar in (mean, design))
    strength = before.stress_at(before.rupture_strain) / factor
    assert after.stress_at(after.rupture_strain) == pytest.approx(strength)
    assert after.modulus == pytest.approx(before.modulus)
    assert design.initial_strain == pytest.approx(mean.initial_strain)
    assert design.bond.stresses[-1] == pytest.approx(0.7 / 1.5 * 6)


def test_a_saved_model_has_the_strengths_of_the_short_file(p0):
    saved, short = fesfrc.load(p0[1] / "model.toml"), fesfrc.load("soltanzadeh-p0")
    for level in LEVELS.values():
        assert complete(at_level(saved, level)).member == complete(at_level(short, level)).member


def runs(mean, characteristic, modes=("shear", "shear")):
    pairs = zip(("mean", "characteristic"), (mean, characteristic), modes, strict=True)
    return {name: Trial(kN[0], "stuck", mode, nudged_kN=kN[1:]) for name, kN, mode in pairs}


@pytest.mark.parametrize(
    ("found", "reason"),
    [
        (runs((100, 100.5), (80, 79.5), ("shear", "shear-flexure")), None),
        (runs((100, 104), (97, 97)), "noise"),
        (runs((100, 100), (60, 68)), "noise"),
        (runs((100, None), (80, 80)), "noise"),
        (runs((100, 100), (100, 100)), "is not below"),
        (runs((100, 100), (None,)), "no failure load"),
        (runs((100, 100), (80, 80), ("flexure", "shear")), "failure mode changes"),
    ],
)
def test_what_makes_ecov_meaningless(found, reason):
    reasons = formats.against_ecov(found, 3.8)
    assert [reason in each for each in reasons] == [True] * bool(reason)


def test_a_scatter_of_five_per_cent_gives_the_model_codes_factor():
    kind = accuracy().kinds["slender"]._replace(median=1, deviation=0.05)
    assert formats.measured_gamma_Rd(Coverage(kind), 3.8) == pytest.approx(1.06, abs=0.005)


def test_runs_that_stop_before_the_peak_give_no_design_load(command):
    stages = "stages=[{target=0.3, steps=2}]"
    done = command("safety", "minimal", "--set", "mesh.size=120", "--set", stages, "--json")
    found = json.loads(done.out)
    assert (done.code, found["mean_kN"], set(found["design_kN"].values())) == (3, None, {None})
    assert "did not pass its peak" in found["withheld"]["partial"][0]


@pytest.mark.slow
def test_the_command_takes_the_factor_for_model_uncertainty_from_the_range(command):
    done = command("safety", "minimal", "--set", "mesh.size=120")
    low, high = coverage(complete(fesfrc.load("minimal", {"mesh.size": 120})), "shear").ratios
    needed = (high / low) ** (0.32 * 3.8 / 3.29) / math.sqrt(low * high)
    assert done.code == 0
    assert f"gamma_Rd = {needed:.2f}, so 1.06 is too kind" in " ".join(done.err.split())
    assert "frc: fc 30.6, fR1 2.34" in done.out


def test_an_implausible_factor_is_refused():
    with pytest.raises(fesfrc.InputError, match="gamma_Rd: 0.06"):
        fesfrc.safety(coarse(), gamma_Rd=0.06)
