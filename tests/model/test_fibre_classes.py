"""Fibres as a supplier names them: by class, and in kg/m3."""

import pytest
from building import example_text, write

import fesfrc
from fesfrc.model.defaults.complete import complete
from fesfrc.model.fibre_classes import CLASSES, class_reached, classes_with, mean_strengths
from fesfrc.model.saving import model_text
from fesfrc.studies.safety.strengths import LEVELS, at_level

FRC = "materials.frc."
SIZES = {"length": 60, "diameter": 0.75}


def minimal(**keys):
    return fesfrc.load("minimal", {FRC + key: value for key, value in keys.items()})


def capacities(model, level="mean", **inputs):
    return {name: each.V for name, each in fesfrc.shear(model, level, **inputs).capacities.items()}


@pytest.mark.parametrize("line", ['class = "2.5c"', 'Class = " 2,5 C"', 'class = "2.50-c"'])
def test_a_class_is_analysed_with_its_means_and_saved_whole(line):
    text = example_text("minimal").replace("fR1 = 3.34\nfR3 = 2.73", line)
    completed = complete(fesfrc.load(write("beam.toml", text)))
    assert completed.member == complete(minimal(fR1=2.5 / 0.7, fR3=2.25 / 0.7)).member
    assert "class 2.5c" in completed.origins[FRC + "fR3"]
    saved = fesfrc.load(write("saved.toml", model_text(completed.model)))
    assert (saved.materials["frc"].class_, complete(saved).member) == ("2.5c", completed.member)


def test_design_values_take_the_strengths_of_the_class():
    model = minimal(class_="3c")
    found = fesfrc.shear(model, "design").capacities["mc2010_een"]
    assert found.values["fFtu"] == pytest.approx(0.06 * 3 + 0.3 * 2.7)
    assert not any(note.startswith("fR") for note in found.notes)
    lowered = at_level(model, LEVELS["characteristic"]).materials["frc"]
    assert (lowered.fR1, lowered.fR3) == pytest.approx((3, 2.7))
    assert capacities(model, "design", fR3=3.3) == pytest.approx(
        capacities(minimal(class_="3d"), "design")
    )


def test_a_dosage_is_its_share_of_the_volume():
    by_mass = minimal(fibres=SIZES | {"dosage_kg_m3": 39.25})
    by_volume = minimal(fibres=SIZES | {"volume_pct": 0.5})
    assert complete(by_mass).model.materials["frc"].fibres.volume_pct == 0.5
    for inputs in ({}, {"Vf": 0.01}, {"lf": 50}):
        assert capacities(by_mass, "design", **inputs) == capacities(by_volume, "design", **inputs)


def test_an_override_replaces_what_a_file_or_a_card_says_in_the_other_way():
    model = fesfrc.with_overrides(minimal(class_="3c"), {FRC + "fR1": 2, FRC + "fR3": 1})
    assert model.materials["frc"] == minimal(fR1=2, fR3=1).materials["frc"]
    card = 'type = "concrete"\nfc = 40\nfR1 = 2\nfR3 = 2\n[fibres]\nlength = 60\ndiameter = 1\n'
    write("mix.toml", f"format = 1\n{card}volume_pct = 1")
    mix = fesfrc.card("mix.toml", class_="4b", fibres={"dosage_kg_m3": 30})
    assert (mix.class_, mix.fR1, mix.fibres.fraction) == ("4b", None, pytest.approx(30 / 7850))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"class": "C30/37"}, "class: 'C30/37' is no class of fibre concrete"),
        ({"class": "3.5c"}, "give one of the numbers 1, 1.5"),
        ({"class": 3}, "a letter from a to e"),
        ({"class": "3c", "fR1": 3, "fR3": 2.7}, "class 3c has a mean fR1 of 4.29, not 3"),
        ({"fibres": SIZES}, "give their dosage_kg_m3"),
        ({"fibres": SIZES | {"dosage_kg_m3": 40, "volume_pct": 1}}, "remove volume_pct"),
        ({"fibres": SIZES | {"dosage_kg_m3": 0.5}}, "give it in kg/m3"),
    ],
)
def test_what_contradicts_itself_or_names_no_class_is_refused(keys, message):
    with pytest.raises(fesfrc.InputError, match=message):
        complete(fesfrc.load("minimal", {"materials.frc": {"type": "concrete", "fc": 38} | keys}))


def test_each_class_is_the_first_that_has_its_strengths():
    for name, characteristic in CLASSES.items():
        assert class_reached(*characteristic) == classes_with(**mean_strengths(name))[0] == name
    assert classes_with(4, 4)[:3] == ["3d", "3e", "4b"]  # 3c has an fR3k of 2.7, under 2.8
