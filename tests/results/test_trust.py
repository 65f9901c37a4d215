from pathlib import Path

import pytest

import fesfrc
from fesfrc.model.defaults.complete import complete
from fesfrc.results import kinds
from fesfrc.results.trust import trust_statement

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
        (FRP, "shear", "On 169 slender beams with FRP bars"),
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
    assert len(measured) == 7
    for kind in measured:
        assert f"{kind.mean:.2f}, {kind.variation:.1%} ({kind.tests})" in manual
