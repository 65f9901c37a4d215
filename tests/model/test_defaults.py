import dataclasses
import tomllib

import pytest
from building import write
from hypothesis import given, settings
from hypothesis import strategies as st

import fesfrc
from fesfrc.bundled import bundled_folder
from fesfrc.model.defaults.complete import complete
from fesfrc.model.saving import model_text
from fesfrc.model.template import expand

EXAMPLES = sorted(
    {path.stem for path in bundled_folder("examples").glob("*.toml")} - {"fibre-study"}
)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["minimal", "soltanzadeh-p0", "i-girder", "snap-back"])
def test_a_completed_model_needs_nothing_more(name):
    completed = fesfrc.check(fesfrc.load(name)).model
    again = fesfrc.check(fesfrc.load(write("m.toml", model_text(completed))))
    assert again.defaults == []
    assert tomllib.loads(model_text(again.model)) == tomllib.loads(model_text(completed))


def test_defaults_follow_the_model_code_and_name_their_origin():
    checked = fesfrc.check(
        fesfrc.load("minimal", {"materials.frc": {"type": "concrete", "fc": 80}})
    )
    concrete = checked.model.materials["frc"]
    assert (concrete.E, concrete.ft) == pytest.approx((43_000, 4.66), rel=0.001)
    assert ("materials.frc.E", "43000", "from fc, Model Code 2010") in checked.defaults


def test_a_law_from_the_dosage_is_flagged_as_rough():
    fibres = {"volume_pct": 0.38, "length": 30, "diameter": 0.6}
    checked = fesfrc.check(
        fesfrc.load("minimal", {"materials.frc": {"type": "concrete", "fc": 38, "fibres": fibres}})
    )
    assert checked.model.materials["frc"].fR1 == pytest.approx(2.78, abs=0.005)
    assert "rough" in checked.notices[0]


@pytest.mark.slow
@given(st.floats(12, 150), st.floats(0, 20), st.floats(0, 20))
@settings(max_examples=300)
def test_any_residual_strengths_give_a_valid_law(fc, fR1, fR3):
    concrete = {"type": "concrete", "fc": fc, "fR1": fR1, "fR3": fR3}
    beam = complete(fesfrc.load("minimal", {"materials.frc": concrete})).member
    assert min(stress for _, stress in beam.material.tension) >= 0


def places_of_none(value, key):
    if dataclasses.is_dataclass(value):
        value = vars(value)
    elif isinstance(value, tuple | list):
        value = dict(enumerate(value))
    if isinstance(value, dict):
        return [
            at for name, inner in value.items() for at in places_of_none(inner, f"{key}.{name}")
        ]
    return [key] if value is None else []


@pytest.mark.parametrize("name", EXAMPLES)
def test_nothing_is_none_in_a_completed_member(name):
    member = complete(fesfrc.load(name)).member
    assert places_of_none(member, "member") + places_of_none(expand(member).model, "general") == []


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_model_that_users_get_back_stands_for_the_same_member(name):
    completed = complete(fesfrc.load(name))
    again = fesfrc.with_overrides(completed.model, {"title": "again"})
    assert complete(again).member == completed.member


def test_smeared_stirrups_cannot_be_more_than_the_web():
    stirrups = {"material": "steel", "diameter": 8, "spacing": 0.2, "smeared": True}
    with pytest.raises(fesfrc.InputError, match="beam.stirrups.spacing"):
        fesfrc.check(fesfrc.load("minimal", {"beam.stirrups": stirrups}))
