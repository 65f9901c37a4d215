"""The search of `find`, mostly with a formula in place of the analysis."""

import json
from pathlib import Path

import pytest
from building import coarse
from hypothesis import given
from hypothesis import strategies as st

import fesfrc
from fesfrc.model.defaults.complete import complete
from fesfrc.sectional.statics import judged_span, load_at_shear
from fesfrc.studies.finding.search import MOST_TRIALS, round_values, search

FRC = "materials.frc."
STIRRUPS = {"beam.stirrups": {"material": "steel", "diameter": 6, "spacing": 200}}
PLAIN = {"materials.frc": {"type": "concrete", "fc": 38.6}}
FIBRES = {"dosage_kg_m3": 30, "length": 60, "diameter": 0.75}


def searched(passes):
    tried = []
    return search(len(passes), lambda index: tried.append(index) or passes[index]), tried


@pytest.mark.parametrize("count", [2, 3, 6, 41, 51])
def test_it_finds_each_threshold_in_a_dozen_trials(count):
    for threshold in range(count):
        found, tried = searched([index >= threshold for index in range(count)])
        assert found == (threshold - 1 if threshold else None, threshold, threshold < count - 1)
        assert len(tried) == len(set(tried)) <= 12
    assert searched([False] * count)[0] is None


def test_a_value_that_passes_by_chance_is_no_answer():
    passes = [index >= 23 or index == 20 for index in range(41)]
    assert searched(passes)[0] == (22, 23, True)


@given(st.lists(st.booleans(), min_size=2, max_size=51))
def test_a_confirmed_answer_passes_with_all_that_were_tried_above_it(passes):
    found, tried = searched(passes)
    assert len(tried) <= MOST_TRIALS
    assert (found is None) == (not any(passes[index] for index in tried))
    if found and found.confirmed:
        assert all(passes[index] for index in tried if index >= found.passing)
        assert found.passing == 0 or (found.passing - 1 in tried and not passes[found.passing - 1])


def test_the_values_are_round_and_reach_both_ends():
    assert round_values(0.33, 4)[:3] == [0.33, 0.4, 0.5]
    assert round_values(0, 8)[-2:] == [7.8, 8]
    assert round_values(1, 4, whole=True) == [1, 2, 3, 4]


@pytest.fixture
def stand_in(monkeypatch):
    """Its beam gains 40 kN for each MPa of fR3 and 300 for each mm2/mm, and bends at 330 kN."""

    def run(case):
        model = fesfrc.Model(**case["model"])
        model = complete(model).model
        web = sum(zone.area / zone.spacing for zone in model.beam.stirrup_zones.values())
        shear = 200 + 40 * (model.materials["frc"].fR3 or 0) + 300 * web
        mode = "shear" if shear < 330 else "flexure"
        return {"status": "failure", "message": "", "failure_mode": mode, "trust": "trust"} | {
            "peak_load_kN": min(shear, 330)
        }

    monkeypatch.setattr("fesfrc.studies.finding.find.run_case", run)


def test_residual_strengths_get_their_class_and_each_equation_its_answer(stand_in):
    model = fesfrc.load("minimal", {FRC + "class": "1a"})
    found = fesfrc.find(model, "fR1,fR3", 0, 8)
    # 3.4 MPa are 2.38 as characteristic strengths, and class 2.5c has an fR3k of only 2.25.
    assert (found.value, found.bracket, found.fibre_class) == (3.4, (3.2, 3.4), "2.5d")
    least = found.minimum_stirrups
    assert (least.fFtuk_MPa, least.needed_MPa) == pytest.approx((0.36 * 2.38, 0.08 * 30.6**0.5))
    assert least.replaced and "ec2_2004" not in found.equations
    value = found.equations["rilem_2003"].value
    there = fesfrc.shear(model, fR1=value, fR3=value).capacities
    assert pytest.approx(there["mc2010_flexure"].V, rel=1e-3) == there["rilem_2003"].V


@pytest.mark.slow
@pytest.mark.parametrize("until", ["flexure", 280])
def test_imams_dosage_is_the_answer_of_his_method(stand_in, until):
    model = fesfrc.load("minimal", PLAIN | {FRC + "fibres": FIBRES})
    found = fesfrc.find(model, "dosage_kg_m3", 0, 200, until=until)
    dosage = found.imam_dosage_kg_m3
    assert found.equations["imam_shear_moment"].value == pytest.approx(dosage, rel=0.01)
    there = fesfrc.shear(model, Vf=dosage / 7850).capacities["imam_shear_moment"]
    load = load_at_shear(judged_span(model), there.V) / 1000
    assert (there.values["ratio"] if until == "flexure" else load / until) == pytest.approx(1)


@pytest.mark.slow
def test_stirrups_by_their_area_and_by_their_spacing(stand_in):
    model = fesfrc.load("minimal", PLAIN | STIRRUPS)
    found = fesfrc.find(model, "beam.stirrups.area", 0, 100, until=280)
    assert found.bracket == (52, 54)  # 80 kN take 53.3 mm2 at 200 mm
    shear = 140e3 + judged_span(model).own_shear
    truss = shear / (2.5 * 0.9 * 435 * 512) * 200
    assert found.equations["ec2_2004_stirrups"].value == pytest.approx(truss)
    assert fesfrc.find(model, "beam.stirrups.spacing", 100, 500, until=280).bracket == (220, 210)


def test_without_an_answer_it_gives_the_best_run(stand_in):
    found = fesfrc.find(fesfrc.load("minimal"), "fR3", 0, 1)
    assert (found.value, found.best["peak_load_kN"], len(found.runs)) == (None, 240, 5)
    assert "No value of fR3 in the range will do" in str(found)
    assert not found.minimum_stirrups.ductile


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("fR1,fR3 8 0", "give a low value and then a higher one"),
        ("fR1,fR3 -1 8", "at -1, materials.frc.fR1: it should be greater"),
        ("beam.hieght 400 500", "did you mean 'height'"),
        ("class 1 5", "vary fR1,fR3"),
        ("fR2 1 5", "it has no effect on the analysis, as the tension law follows from"),
        ("fR3 1 5 --until shear", 'give "flexure", or a load'),
    ],
)
def test_a_bad_question_is_refused(command, arguments, message):
    done = command("find", "minimal", "--vary", *arguments.split())
    assert (done.code, message in done.err) == (2, True)


@pytest.mark.slow
def test_the_command_brackets_the_load_with_real_analyses(command):
    vary = ("--vary", "bars.0.count", 1, 3, "--until", 250)
    found = json.loads(command("find", "minimal", *vary, "--set", "mesh.size=120", "--json").out)
    below, at = (
        fesfrc.run(coarse("minimal", 120, **{"bars.0.count": count})) for count in found["bracket"]
    )
    assert below.peak_load_kN < 250 <= at.peak_load_kN == found["best"]["peak_load_kN"]
    assert Path("minimal-results/find.png").stat().st_size > 10_000
