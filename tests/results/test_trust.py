from dataclasses import replace
from pathlib import Path

import pytest

import fesfrc
from fesfrc.model.defaults.complete import complete
from fesfrc.results import kinds, trust
from fesfrc.results.trust import Coverage, coverage, trust_statement

STIRRUPS = {"beam.stirrups": {"material": "steel", "diameter": 8, "spacing": 200}}
FRP = {"materials.steel": {"type": "frp", "E": 50_000, "fu": 900}}
SHORT = {"beam.shear_span": 600}
FIBRES = {"materials.concrete.fR1": 3, "materials.concrete.fR3": 3}


@pytest.mark.parametrize(
    ("changes", "mode", "words"),
    [
        ({}, "shear", "On 202 slender beams without stirrups"),
        (FIBRES, "shear", "On 21 fibre concrete beams"),
        (STIRRUPS, "shear", "On 34 slender beams with stirrups"),
        (STIRRUPS, "flexure", "On 48 beams that failed in flexure"),
        (SHORT, "shear", "On 124 short beams without web steel"),
        (SHORT | STIRRUPS, "shear", "On 133 short beams with web steel"),
        (FRP, "shear", "On 167 slender beams with FRP bars"),
        ({}, "shear", "was fitted to these beams"),
        ({"materials.concrete.fc": 130}, "shear", "outside those tests: fc = 130 MPa"),
        (
            {"beam.top_flange": {"width": 600, "thickness": 80}},
            None,
            "outside those tests: flanges",
        ),
        ({"bars.0.prestress": 200}, "shear", "no validated kind, so no error has been measured"),
        (FIBRES | STIRRUPS, "shear", "it has both fibres and web steel"),
        (FRP | SHORT, "shear", "it has FRP bars in a short span"),
        ({"materials.concrete.shear.law": "interlock"}, "shear", "not the default recipe"),
        ({"materials.concrete.integration": "full"}, "shear", "not the default recipe"),
    ],
)
def test_the_statement_is_about_the_kind_of_beam_in_hand(changes, mode, words):
    assert words in trust_statement(complete(fesfrc.load("minelli-nsc1-pc", changes)), mode)


@pytest.mark.parametrize(
    ("changes", "caveat"),
    [
        ({"mesh.size": 130}, "a mesh of 130 mm in place of 34.3"),
        ({"mesh.size": 15}, "a mesh of 15 mm in place of 34.3"),
        ({"mesh.element": "quad8"}, "quad8 elements"),
        ({"beam.symmetry": False}, "a model of the whole beam"),
        ({"stages": [{"target": 30, "steps": 10}]}, "steps of its own"),
        ({"stages": [{"control": "arc-length"}]}, "arc-length control"),
        ({"stages": [{"stop_below": 0.95}]}, "stop_below = 0.95"),
        ({"stages": [{"target": 1}, {}]}, "several stages"),
        ({"solver.tolerance": 0.01}, "solver.tolerance = 0.01"),
        ({"materials.frc.orientation_factor": 1}, "an orientation factor of its own"),
        ({"materials.frc.tension": {"law": "linear", "Gf": 2}}, "a tension law of its own"),
        ({"materials.frc.compression.Gf": 20}, "a compression law of its own"),
        ({"materials.frc.nu": 0}, "nu = 0"),
    ],
)
def test_each_setting_that_the_error_depends_on_brings_its_caveat(changes, caveat):
    completed = complete(fesfrc.load("minimal", changes))
    assert coverage(completed, "shear").departures == (caveat,)
    assert trust_statement(completed, "shear").endswith(f"outside those tests: {caveat}.")


def test_what_a_laboratory_reports_brings_no_caveat():
    reported = {"ft": 3.1, "E": 31_000, "aggregate": 20}
    changes = {f"materials.frc.{key}": value for key, value in reported.items()}
    completed = complete(fesfrc.load("minimal", changes | {"stages": [{"target": 30}]}))
    assert coverage(completed, "shear") == Coverage(kinds.FIBRE)


def test_an_earlier_recipe_brings_a_caveat(monkeypatch):
    monkeypatch.setattr(trust, "NEWEST", replace(trust.NEWEST, number=99))
    completed = complete(fesfrc.load("minimal", {"recipe": 1}))
    assert "recipe 1" in coverage(completed, "shear").departures


def test_a_general_model_is_of_no_validated_kind():
    assert "no validated kind" in trust_statement(complete(fesfrc.load("deep-beam")), None)


def test_a_saved_model_is_trusted_like_the_one_that_left_its_choices_open():
    completed = complete(fesfrc.load("minimal"))
    assert trust_statement(complete(completed.model), "shear") == trust_statement(
        completed, "shear"
    )


def test_the_statement_and_the_manual_give_the_same_figures():
    manual = (Path(__file__).parents[2] / "docs" / "validation.md").read_text(encoding="utf-8")
    measured = [each for each in vars(kinds).values() if isinstance(each, kinds.Kind)]
    girders = measured.pop(measured.index(kinds.PRESTRESSED))
    page = (Path(__file__).parents[2] / "docs" / "prestress.md").read_text(encoding="utf-8")
    assert f"{girders.mean:.2f} and a coefficient of variation of {girders.variation:.0%}" in page
    assert len(measured) == 7
    for kind in measured:
        assert f"{kind.mean:.2f}, {kind.variation:.1%} ({kind.tests})" in manual


def test_the_girders_are_of_the_prestressed_kind_and_a_plank_lies_outside_it():
    girder = fesfrc.load("minelli-girder-3-tz")
    statement = trust_statement(complete(girder), "shear")
    assert "On 12 prestressed girders" in statement and "outside" not in statement
    plank = fesfrc.with_overrides(girder, {"beam.top_flange": None, "bars.0.debonded": 100})
    assert "no I-section, debonded strands" in trust_statement(complete(plank), "shear")
