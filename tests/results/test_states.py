"""States between steps and events within them, against closed forms."""

import functools
from dataclasses import replace

import numpy as np
import pytest
from building import CONCRETE, block, coarse, grid, pull

import fesfrc
from fesfrc.figures.specimen import state_in_words

AREA = 100 * 100  # mm2, of a tie that is 200 mm long


@functools.cache
def tie(steps, ratio=0.0, smeared=True):
    """It cracks at 3 MPa and 0.02 mm, and its bars yield at 0.5 mm."""
    layers = [{"material": "steel", "ratio": ratio}] if ratio and smeared else []
    bars = [{"material": "steel", "area": ratio * AREA, "path": [(0, 50), (200, 50)]}]
    model = block(
        CONCRETE | {"nu": 0},
        grid("quad4", 1, 2, 200, 100),
        regions=[{"material": "solid", "thickness": 100, "reinforcement": layers}],
        bars=[] if smeared else bars,
        stages=[pull(0.93, steps)],
    )
    return fesfrc.run(model)


@pytest.mark.slow
@pytest.mark.parametrize("steps", [1, 7, 100])
@pytest.mark.parametrize("smeared", [True, False])
def test_a_tie_cracks_and_yields_where_it_should_however_long_its_steps_are(steps, smeared):
    summary = tie(steps, 0.02, smeared).summary
    cracking = 3 * AREA * (1 + 0.02 * 200_000 / 30_000) / 1000
    assert list(summary["first_crack"].values()) == pytest.approx([cracking, 0.02], rel=1e-3)
    assert list(summary["first_yield"].values()) == pytest.approx([100, 0.5], rel=0.01)
    assert summary["steps"] == steps


@pytest.mark.slow
def test_below_its_first_crack_a_specimen_is_elastic_though_its_first_step_has_cracks():
    result = tie(1, 0.02, smeared=False)
    result.save("tie")
    for each in (result, fesfrc.open_result("tie")):
        assert len(each.cracks(load_kN=17)["x_mm"]) == 0 < len(each.cracks(1)["x_mm"])
        assert each.stresses(load_kN=17)["stress_xx_MPa"] == pytest.approx(1.5, rel=1e-3)
        assert each.bars(load_kN=17)["stress_MPa"] == pytest.approx(10, rel=1e-3)


def test_steps_that_pass_over_the_peak_are_named():
    result = tie(7)
    assert result.summary["first_crack"]["load_kN"] == pytest.approx(30, rel=1e-3)
    assert "passed over the peak" in result.notices[-1]


@pytest.mark.slow
@pytest.mark.parametrize("stage", [{}, {"steps": 3}])
def test_the_first_crack_is_the_load_before_the_drop(stage):
    beam = {"span": 4500, "height": 600, "width": 200, "shear_span": 1800, "self_weight": False}
    model = fesfrc.Model(
        beam=beam | {"material": "c"},
        bars=[{"material": "s", "depth": 540, "area": 600, "bond": "none"}],
        materials={"c": fesfrc.Concrete(fc=35, ft=3), "s": fesfrc.Steel(fy=500)},
        stages=[{"target": 2} | stage],
    )
    result = fesfrc.run(model)
    # Beam theory gives 2 ft W/a. The points lie half an element inside, and the bar helps.
    assert 40 < result.summary["first_crack"]["load_kN"] < 1.2 * 40
    assert result.curve["load_kN"][result.events["first_crack"] :].min() < 40


@pytest.mark.slow
@pytest.mark.parametrize("frames", [2, 200])
@pytest.mark.filterwarnings("ignore:few steps were kept")
def test_every_reader_gives_the_state_at_the_load_asked_for(frames):
    changes = {"output.frames": frames, "beam.self_weight": False}
    result = fesfrc.run(coarse("minimal", 80, **changes))
    beam = result.model.beam
    middle = result.reactions()["x_mm"].mean()
    for load in np.array([0.05, 0.5, 0.9]) * result.peak_load_kN:
        assert result.reactions(load_kN=load)["Ry_kN"] == pytest.approx(load / 2, rel=0.01)
        moment = result.section_forces(middle, load_kN=load)["M_kNm"]
        assert moment == pytest.approx(load / 2 * beam.shear_span / 1000, rel=0.01)
        assert result.shear_transfer(load_kN=load)["shear_kN"] == pytest.approx(load / 2, rel=0.01)
        assert -result.fields(load_kN=load).loads[:, 1].sum() == pytest.approx(1000 * load)
        assert state_in_words(result, result.instant(load_kN=load)).startswith(f"{load:.4g} kN")
    assert f"{load:.4g} kN" in result.plot("cracks", load_kN=load).get_suptitle()


@pytest.mark.slow
def test_the_drawn_curve_passes_through_the_first_crack():
    result = tie(1, 0.02)
    drawn = result.plot_curve().axes[0].lines[0].get_xydata()
    assert drawn[1] == pytest.approx([0.02, 34], rel=1e-3)


@pytest.mark.slow
def test_a_resumed_run_keeps_the_states_within_its_steps():
    def interrupt(step):
        if step.number == 2:
            raise KeyboardInterrupt

    whole = tie(7, 0.02)
    with pytest.raises(KeyboardInterrupt):
        fesfrc.run(whole.model, out="tie", on_step=interrupt)
    resumed = fesfrc.run(whole.model, out="tie", resume=True)
    for name in ("first_crack", "first_yield"):
        assert resumed.summary[name] == pytest.approx(whole.summary[name])


def test_a_crack_opens_steadily_between_two_steps():
    result = tie(7, 0.02)
    loads = result.curve["load_kN"][2:4]
    widths = [result.cracks(step)["width_mm"] for step in (2, 3)]
    between = result.cracks(load_kN=0.75 * loads[0] + 0.25 * loads[1])["width_mm"]
    assert between == pytest.approx(0.75 * widths[0] + 0.25 * widths[1])
    assert (widths[0] < between).all()


def test_a_state_far_from_any_that_was_kept_comes_with_a_warning():
    result = tie(100, 0.02)
    few = replace(result, frames={n: result.frames[n] for n in result.frames if n < 5 or n > 99})
    few = replace(few, events={name: n for name, n in few.events.items() if n in few.frames})
    with pytest.warns(UserWarning, match="few steps were kept near 90 kN"):
        few.fields(load_kN=90)


def test_a_step_in_which_the_jack_holds_the_specimen_up_is_not_its_last_state():
    result = tie(7, 0.02)
    loads = np.append(result.curve["load_kN"][:-1], -8)
    events = dict(result.events, peak=6)
    ended = replace(result, curve=dict(result.curve, load_kN=loads), events=events)
    assert ended.events["last"] == max(ended.spread_steps(9)) == 6
    assert ended.reactions()["Rx_kN"].sum() == pytest.approx(-loads[6], rel=0.01)
    with pytest.raises(fesfrc.InputError, match="between 0 and"):
        ended.fields(load_kN=-8)


def test_a_load_that_a_stage_reverses_on_purpose_is_a_state_like_any_other():
    stages = [pull(0.01, 1), pull(-0.004, 2)]
    result = fesfrc.run(block({"type": "elastic", "E": 30_000, "nu": 0}, stages=stages))
    assert result.fields().stress[:, 0] == pytest.approx(-6)
    assert result.fields(load_kN=-0.5).stress[:, 0] == pytest.approx(-2.5)
