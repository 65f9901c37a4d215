"""When the compression zone starts to crush, and which crushing is not that."""

import json
from pathlib import Path

import pytest
from building import CONCRETE, block, grid, pull

import fesfrc
from fesfrc.export.wording import summary_rows

PEAK_STRAIN = 0.0022


def concrete(**keys):
    return CONCRETE | {"compression": {"peak_strain": PEAK_STRAIN}} | keys


@pytest.mark.slow
@pytest.mark.parametrize("crack_model", ["fixed", "rotating", "dsfm"])
@pytest.mark.parametrize("steps", [2, 37])
def test_a_prism_crushes_at_its_strength_and_peak_strain(crack_model, steps):
    mesh, stages = grid("quad4", 1, 1, 100, 100), [pull(-0.3, steps)]
    result = fesfrc.run(block(concrete(crack_model=crack_model, nu=0), mesh, 100, stages=stages))
    found = result.summary["first_crushing"]
    assert found["gauge_mm"] == pytest.approx(-100 * PEAK_STRAIN, rel=0.03)
    assert found["load_kN"] == pytest.approx(-30 * 100 * 100 / 1000, rel=0.03)


def test_concrete_below_its_strength_has_not_crushed():
    result = fesfrc.run(block(concrete(), stages=[pull(-0.9 * 20 * PEAK_STRAIN, 5)]))
    assert result.summary["first_crushing"] is None


def test_a_strut_that_cracks_have_weakened_is_no_compression_zone():
    across = {"loads": [{"group": "top", "uy": 1}], "gauge": "up", "target": 0.2, "steps": 10}
    model = block(
        concrete(crack_model="rotating"),
        supports=[{"group": "left", "fix": "x"}, {"group": "bottom", "fix": "y"}],
        gauges={
            "end": {"group": "right", "direction": "x"},
            "up": {"group": "top", "direction": "y"},
        },
        stages=[across | {"stop_below": 0}, pull(-0.06, 12, gauge="end")],
    )
    result = fesfrc.run(model)
    assert result.fields().damage.any()
    assert result.summary["first_crushing"] is None


@pytest.mark.slow
@pytest.mark.parametrize(("reach", "counts"), [(20, False), (200, True)])
def test_crushing_under_a_narrow_bearing_does_not_count(reach, counts):
    line = {"line": [(200, 0), (200, reach)]}
    model = block(
        concrete(tension={"law": "linear", "Gf": 50}),
        grid("quad4", 10, 10, 200, 200),
        supports=[{"group": "left", "fix": "x"}, {"group": "bottom", "fix": "y"}],
        gauges={"end": {"at": (200, 0), "direction": "x"}},
        stages=[pull(-0.5, 20, loads=[line | {"ux": 1}])],
    )
    result = fesfrc.run(model)
    assert result.fields().damage.any()
    assert (result.summary["first_crushing"] is not None) == counts


@pytest.mark.slow
def test_a_ductile_beam_crushes_after_it_yields_and_says_so(command):
    stage = "stages=[{target=35, steps=35}]"
    done = command("run", "hong-amiii", "--set", "mesh.size=50", "--set", stage, "--out", "out")
    summary = json.loads(Path("out/summary.json").read_text())
    assert summary["first_yield"]["gauge_mm"] < summary["first_crushing"]["gauge_mm"] < 35
    assert "First crushing" in done.out
    assert '["first_crushing","first crushing",' in Path("out/report.html").read_text(
        encoding="utf-8"
    )
    result = fesfrc.open_result("out")
    assert any("first crushing" in line.get_label() for line in result.plot_curve().axes[0].lines)
    points = result.stresses("first_crushing")
    assert points["y_mm"][points["damage"] > 0].min() > 350


def test_a_result_of_an_earlier_release_says_nothing_of_crushing():
    result = fesfrc.open_result(Path(__file__).parents[1] / "released" / "f979e2c" / "fibre")
    assert "First crushing" not in dict(summary_rows(result))
