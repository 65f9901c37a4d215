"""The JSON schema accepts what the loader accepts, and names each key that it would refuse."""

import json
import tomllib
from pathlib import Path

import pytest
from building import CONCRETE, block, grid
from jsonschema import Draft7Validator

import fesfrc
from fesfrc.bundled import bundled_folder
from fesfrc.model.cards import card_names
from fesfrc.model.defaults.complete import complete
from fesfrc.model.loading import model_from_tables
from fesfrc.model.overrides import set_key
from fesfrc.model.saving import model_text

PROJECT = Path(__file__).parents[2]
VALIDATOR = Draft7Validator(fesfrc.schema())
EXAMPLES = {
    path.stem: tables
    for path in bundled_folder("examples").glob("*.toml")
    if "materials" in (tables := tomllib.loads(path.read_text(encoding="utf-8")))
}


def faults(tables):
    return [error.message for error in VALIDATOR.iter_errors(tables)]


def changed(key, value):
    tables = json.loads(json.dumps(EXAMPLES["minimal"]))
    set_key(tables, key, value)
    return tables


def test_the_committed_copy_is_what_the_command_writes(command):
    assert "#:schema ./model.schema.json" in command("schema").out
    written, committed = (
        json.loads((folder / "model.schema.json").read_bytes()) for folder in (Path(), PROJECT)
    )
    assert written == committed, "run `fesfrc schema` in the project's folder"
    Draft7Validator.check_schema(written)


def test_the_command_does_not_write_over_a_model(command):
    assert (command("schema", "--out", "beam.toml").code, list(Path().iterdir())) == (2, [])


def test_every_key_has_a_description():
    def undescribed(schema):
        if isinstance(schema, dict) and schema.get("additionalProperties") is False:
            yield from (key for key, of in schema["properties"].items() if not of["description"])
        if isinstance(schema, dict | list):
            for inner in schema.values() if isinstance(schema, dict) else schema:
                yield from undescribed(inner)

    assert list(undescribed(VALIDATOR.schema)) == [], "add each to the Args of its class"
    span = VALIDATOR.schema["properties"]["beam"]["properties"]["span"]
    assert span["description"].endswith("in mm.")


def test_it_accepts_the_examples_and_the_models_that_runs_save():
    models = [*map(fesfrc.load, EXAMPLES), block(CONCRETE, grid("quad8", 2, 1, 20, 20))]
    saved = [tomllib.loads(model_text(complete(model).model)) for model in models]
    assert [fault for tables in (*EXAMPLES.values(), *saved) for fault in faults(tables)] == []


STIRRUPS = {"material": "steel", "diameter": 8, "spacing": 200}


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("materials.frc", {"card": "minelli-hsc-frc1", "fibres": {"volume_pct": 1}}),
        ("materials.frc", {"card": "minelli-hsc-frc1", "type": "concrete", "fibres": {"fu": 900}}),
        ("materials.other", {"card": str(bundled_folder("materials") / f"{card_names()[0]}.toml")}),
        ("materials.other", {"type": "strand"}),
        ("materials.frc.dsfm", {"lag": "auto", "crack_spacing": [100, 200]}),
        ("bars.0.from", 100),
        ("bars.0.bond", "eligehausen"),
        ("bars.0.bond", {"law": "plateau", "stress": 3}),
        ("beam.stirrups", STIRRUPS),
        ("beam.stirrups", [STIRRUPS | {"from": 0, "to": 900}]),
    ],
)
def test_it_accepts_each_form_of_a_key(key, value):
    tables = changed(key, value)
    model_from_tables(tables, "model", Path())
    assert faults(tables) == []


@pytest.mark.parametrize(
    ("key", "value", "named"),
    [
        ("beams", {}, "'beams' was unexpected"),
        ("beam.spam", 1, "'spam' was unexpected"),
        ("beam.span", -1, "minimum of 0"),
        ("beam.stirrups", [STIRRUPS | {"start": 0}], "start"),
        ("bars.0.count", 2.5, "integer"),
        ("bars.0.bond", "good", "good"),
        ("materials.frc.fy", 500, "'fy' is not one of"),
        ("materials.frc.tension.Gff", 1, "'Gff' was unexpected"),
        ("materials.frc.fibres", {"volume_pct": 1, "length": 30}, "'diameter' is a required"),
        ("materials.frc", {"type": "concrete"}, "'fc' is a required"),
        ("materials.frc", {"fc": 30}, "'type' is a required"),
        ("materials.frc", {"card": "minelli-hsc-pc", "fck": 30}, "'fck' was unexpected"),
        ("gauges.end", {"at": [1, 2, 3], "direction": "x"}, "too long"),
        ("stages.0.control", "force", "'force' is not one of"),
        ("format", 2, "2 is not one of"),
    ],
)
def test_it_names_a_fault_that_the_loader_refuses(key, value, named):
    tables = changed(key, value)
    [fault] = faults(tables)
    assert named in fault
    with pytest.raises(fesfrc.InputError):
        model_from_tables(tables, "model", Path())
