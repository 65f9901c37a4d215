"""Twins as a user runs them, and the statistics of their outcomes."""

import json
from pathlib import Path

import numpy as np
import pytest
from building import CONCRETE, block, coarse, grid, in_this_process, pull, read_csv, write

import fesfrc
from fesfrc.model.saving import model_text
from fesfrc.studies.twins.family import load_band, median_outcome, peak_statistics

LOST = {"status": "not_converged", "message": "no equilibrium"}


@pytest.fixture
def ran(monkeypatch):
    """Count the runs, which take place in this process."""
    models = []

    def counted(cases, jobs):
        models.extend(cases.values())
        return in_this_process(cases, jobs)

    monkeypatch.setattr("fesfrc.studies.workers.batch.on_processes", counted)
    return models


def tie(**tables):
    """It breaks at its weakest element, in a few milliseconds."""
    stages = [pull(0.1, None, stop_below=0.7)]
    return block(CONCRETE, grid("quad4", 4, 1, 160, 40), stages=stages, **tables)


def outcome(peak, mode="shear", **more):
    effort = dict.fromkeys(("steps", "iterations", "analysis_seconds", "max_residual"), 2)
    onsets = {"first_crack": {"load_kN": peak / 2, "gauge_mm": 1}}
    onsets |= dict.fromkeys(("first_yield", "first_crushing"))
    found = {"peak_load_kN": peak, "gauge_at_peak_mm": peak / 10, "failure_mode": mode}
    return {"status": "failure", **found, **onsets, **effort, **more}


def test_the_statistics_are_of_the_twins_that_finished():
    found = peak_statistics([outcome(90), LOST, outcome(130, "flexure"), outcome(80)])
    assert (found["twins"], found["finished"], found["peak_load_kN"]) == (4, 3, 90)
    assert found["peak_variation"] == pytest.approx(700**0.5 / 100)
    assert found["failure_modes"] == pytest.approx({"shear": 2 / 3, "flexure": 1 / 3})


def test_a_case_takes_the_medians_and_the_commonest_mode_unless_most_twins_are_lost():
    yields = {"first_yield": {"load_kN": 95, "gauge_mm": 9}}
    case = median_outcome([outcome(80), outcome(100, "flexure", **yields), outcome(140), LOST])
    assert (case["peak_load_kN"], case["failure_mode"], case["steps"]) == (100, "shear", 6)
    assert (case["first_crack"]["load_kN"], case["first_yield"]["load_kN"]) == (50, None)
    assert "1 more did not finish" in case["message"]
    assert median_outcome([outcome(80), LOST])["status"] == "not_converged"


@pytest.mark.parametrize("sense", [1, -1])
def test_the_band_leaves_out_snap_backs_and_collapses_and_ends_with_most_twins(sense):
    curves = [
        [[0, 1, 1.1], [0, 10, 0]],
        [[0, 2, 1, 4, 4.1], [0, 40, 5, 80, 0]],
        [[0, 9, 9.1], [0, 270, 0]],
    ]
    band = load_band([outcome(0, curve=np.array(each) * [[sense], [1]]) for each in curves])
    readings = sense * band["gauge_mm"]
    assert readings[-1] == 4
    assert band["median_kN"] == pytest.approx(np.where(readings <= 1, 20, 25) * readings)
    assert band["low_kN"][25] == pytest.approx(11 * readings[25])  # a tenth from 10 towards 20


@pytest.mark.slow
def test_the_command_adds_twins_and_runs_only_those_that_are_missing(command, ran):
    write("tie.toml", model_text(tie(scatter={"ft": 0.1})))
    done = command("run", "tie.toml", "--twins", 2, "--seed", 5, "--out", "out")
    assert (done.code, "does not use" in done.err) == (0, False)
    first = read_csv("out/twins.csv")
    done = command("run", "tie.toml", "--twins", 3, "--seed", 5, "--out", "out", "--resume")
    rows, summary = read_csv("out/twins.csv"), json.loads(Path("out/twins.json").read_text())
    assert (done.code, len(ran), rows[:2]) == (0, 3, first)
    peaks = [float(row["peak_load_kN"]) for row in rows]
    assert len(set(peaks)) == 3 and summary["peak_load_kN"] == pytest.approx(sorted(peaks)[1])
    assert f"median {summary['peak_load_kN']:.4g} kN" in done.out
    assert Path("out/twins.png").exists() and read_csv("out/twins-band.csv")

    done = command("run", "out/model.toml", "--set=scatter.seed=5", "--set=scatter.twin=3")
    alone = json.loads(Path("model-results/summary.json").read_text())
    assert alone["peak_load_kN"] == pytest.approx(peaks[2], rel=1e-7)


@pytest.mark.slow
def test_twins_of_a_beam_crack_in_either_half(ran):
    found = fesfrc.twins(coarse("minelli-nsc1-pc", size=120), 6)
    lines = found.plot().axes[1].collections[-1].get_segments()
    assert {bool(line[:, 0].mean() < 4450 / 2) for line in lines} == {True, False}
    assert found.summary["peak_variation"] > 0


@pytest.mark.slow
def test_a_study_takes_the_median_of_the_same_twins(ran):
    study = fesfrc.study(tie(), vary={"scatter.ft": [0, 0.3]}, twins=3, seed=2)
    alone = fesfrc.twins(tie(scatter={"ft": 0.3}), 3, seed=2).summary
    uniform, scattered = study.rows
    assert scattered["peak_load_kN"] == alone["peak_load_kN"] != uniform["peak_load_kN"]
    assert (uniform["peak_variation"], scattered["peak_variation"]) == (0, alone["peak_variation"])
    assert study.notices == []
    short = fesfrc.study(tie(), vary={"scatter.length": [15]}, twins=2)
    assert "use elements of at most 30 mm" in short.notices[0]


@pytest.mark.slow
def test_twins_that_all_fail_to_run_are_named_and_leave_no_figure_of_a_load(monkeypatch):
    monkeypatch.setattr(
        "fesfrc.studies.workers.batch.on_processes", lambda cases, _: ((key, LOST) for key in cases)
    )
    found = fesfrc.twins(tie(), 2, out="out")
    assert found.summary["peak_load_kN"] is None and "0 of 2 finished" in str(found)
    assert "twins 1, 2: left out of all figures, as not_converged: no equilibrium" in found.notices


@pytest.mark.parametrize("option", ["--seed", "--jobs"])
def test_an_option_of_twins_is_refused_without_them(command, option):
    done = command("run", "minimal", option, 2)
    assert done.code == 2 and "add --twins" in done.err


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fesfrc.twins(tie(), 1), "at least 2"),
        (lambda: fesfrc.twins(tie(), 10**6), "limit of 100,000"),
        (lambda: fesfrc.twins(tie(), 2, seed=-1), "seed"),
        (lambda: fesfrc.twins("minimal", 2), "fesfrc.load"),
        (lambda: fesfrc.study(tie(), vary={"scatter.twin": [1, 2]}, twins=3), "keep one"),
        (lambda: fesfrc.study(tie(), vary={"title": ["a"] * 400}, twins=300), "with their twins"),
    ],
)
def test_bad_arguments_are_refused(call, message):
    with pytest.raises(fesfrc.InputError, match=message):
        call()
