"""What the load, the peak and the first crack mean in a sequence of stages."""

import numpy as np
import pytest
from building import CONCRETE, block, grid

import fesfrc

ELASTIC = {"type": "elastic", "E": 30_000, "nu": 0}
STIFFNESS_KN_MM = 30_000 * 100 * 100 / 200 / 1000  # E A / L of the tie
TWO_EDGES = [{"group": "left", "fix": "x"}, {"group": "bottom", "fix": "y"}]


def tie(*stages, material=ELASTIC, **tables):
    mesh = grid("quad4", 2, 2, 200, 100)
    return fesfrc.run(block(material, mesh, 100, stages=stages, **tables))


def force(kN, group="right", steps=1, **direction):
    loads = [{"group": group, **(direction or {"fx": 1})}]
    return {"control": "load", "loads": loads, "target": 1000 * kN, "steps": steps}


def moved(**more):
    return {"loads": [{"group": "right", "ux": more.pop("ux", 1)}], "steps": 1} | more


PRESSED = force(200, "top", fy=-1)


@pytest.mark.parametrize(
    ("stages", "ends_at_mm"),
    [
        ([moved(target=0.1), moved(target=0.2)], 0.2),
        ([moved(ux=0.1), moved(ux=0.05)], 0.15),
        ([moved(ux=0.1), moved(ux=-0.04)], 0.06),
        ([force(75), moved(target=0.2)], 0.2),
        ([moved(ux=0.1), force(300)], 0.2),
        ([moved(ux=0.1), {"loads": [{"group": "right", "fx": 3}], "target": 0.2}], 0.2),
        ([force(150), force(60, fx=-1)], 0.06),
        ([force(150), force(60, fx=-1), {"control": "load", "target": 120_000}], 0.02),
        ([force(75), PRESSED, force(150)], 0.1),
        ([moved(ux=0.1), PRESSED, moved(ux=0.1)], 0.2),
    ],
)
def test_the_load_on_a_tie_is_its_force_however_it_got_there(stages, ends_at_mm):
    result = tie(*stages, supports=TWO_EDGES)
    stretch = result.curve["end_mm"]
    assert stretch[-1] == pytest.approx(ends_at_mm, rel=1e-4)
    assert result.main_load_kN == pytest.approx(STIFFNESS_KN_MM * stretch, rel=1e-4)
    assert result.peak_load_kN == pytest.approx(STIFFNESS_KN_MM * stretch.max(), rel=1e-4)


@pytest.mark.parametrize("after", [[], [PRESSED | {"target": 0}], [force(200, "top", fy=1)]])
def test_the_peak_is_not_that_of_a_preload(after):
    result = tie(PRESSED, force(20, steps=2), *after, supports=TWO_EDGES)
    assert (result.peak_load_kN, result.failure_mode) == (pytest.approx(20), None)
    assert "refer to those of stage 2" in result.notices[-1]
    assert result.fields(load_kN=10).stress[0] == pytest.approx([1, -10, 0], abs=1e-4)
    assert result.fields(load_kN=0).stress[0] == pytest.approx([0, -10, 0], abs=1e-4)


def test_a_specimen_that_fails_under_its_preload_reports_that():
    pulled = {"loads": [{"group": "right", "fx": 1}], "target": 1}
    result = tie(pulled, PRESSED, material=CONCRETE, supports=TWO_EDGES)
    assert (result.status, result.peak_load_kN) == ("failure", pytest.approx(30, rel=1e-3))


def test_the_first_crack_counts_in_the_last_loading():
    pulled = {"loads": [{"group": "right", "fx": 1}]}
    concrete = CONCRETE | {"nu": 0, "compression": {"law": "elastic"}}
    result = tie(force(100, "top", fy=-1), pulled, material=concrete, supports=TWO_EDGES)
    assert result.peak_load_kN == pytest.approx(30, rel=1e-3)
    assert result.summary["first_crack"]["load_kN"] == pytest.approx(30, rel=0.05)
    assert result.failure_mode == "flexure"


def test_a_force_on_a_support_is_no_load():
    loads = [{"group": "right", "fx": 1}, {"group": "left", "fx": 1}]
    result = tie({"loads": loads, "target": 0.1, "steps": 1})
    assert result.peak_load_kN == pytest.approx(150)
    assert "stages.0.loads.1.fx: its nodes are fixed in x" in " ".join(result.notices)


def test_a_force_on_nodes_that_an_earlier_stage_left_fixed_is_refused():
    with pytest.raises(fesfrc.InputError, match="stages.1.loads: they act on nodes that are fixed"):
        tie(moved(ux=0.1), force(1) | {"loads": [{"at": (200, 50), "fx": 1}]})


@pytest.mark.parametrize("load_kN", [-100, 160, float("nan")])
def test_a_load_that_was_never_reached_is_refused(load_kN):
    result = tie(force(150, steps=3))
    for read in (result.fields, result.cracks):
        with pytest.raises(fesfrc.InputError, match="between 0 and 150 kN"):
            read(load_kN=load_kN)


def test_a_load_just_above_the_peak_gives_the_peak_with_a_warning():
    with pytest.warns(UserWarning, match="152 kN was never reached, so this is the state at 150"):
        assert tie(force(150)).fields(load_kN=152).stress[0, 0] == pytest.approx(15)


@pytest.mark.slow
@pytest.mark.parametrize(("length", "ratio"), [(50, 0.008), (200, 0.008), (200, 0.02)])
def test_a_tie_goes_on_past_its_first_crack_until_its_bars_yield(length, ratio):
    layer = {"material": "steel", "ratio": ratio}
    regions = [{"material": "solid", "thickness": 100, "reinforcement": [layer]}]
    stage = {"loads": [{"group": "right", "ux": 1}], "target": 0.004 * length}
    mesh = grid("quad4", length // 50, 1, length, 100)
    result = fesfrc.run(block(CONCRETE, mesh, regions=regions, stages=[stage]))
    assert result.status == "target"
    in_bars = result.fields(result.events["first_yield"]).smeared_stress[:, 0]
    assert in_bars.max() == pytest.approx(500 * ratio, rel=0.01)
    assert result.peak_load_kN >= 5000 * ratio


@pytest.mark.slow
def test_cracks_under_prestress_are_reported_as_such(command):
    flanges = {"width": 300, "thickness": 120}
    beam = {"span": 4800, "height": 600, "width": 100, "shear_span": 1800, "material": "c"}
    model = fesfrc.Model(
        beam=beam | {"top_flange": flanges, "bottom_flange": flanges},
        materials={"c": fesfrc.Concrete(fc=50), "strand": fesfrc.Strand()},
        bars=[{"material": "strand", "depth": 540, "area": 700, "prestress": 1300}],
        mesh={"size": 60},
    )
    result = fesfrc.run(model)
    assert (result.status, result.summary["cracked_before_loading"]) == ("failure", True)
    assert "cracks under prestress before it is loaded" in result.notices[-1]
    assert result.summary["first_crack"]["load_kN"] > 0.3 * result.peak_load_kN


def test_many_small_steps_all_land_where_they_were_asked_for():
    result = tie(moved(target=0.1, steps=300))
    assert result.status == "target"
    assert np.diff(result.travel) == pytest.approx(0.1 / 300)
