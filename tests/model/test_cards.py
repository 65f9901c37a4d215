import pytest
from building import example_text, write

import fesfrc
from fesfrc.model.cards import card_names


@pytest.mark.parametrize("name", card_names())
def test_every_card_loads_and_names_its_source(name):
    assert len(fesfrc.card(name).source) > 10


def test_a_key_overrides_a_card_beside_the_model(tmp_path):
    (tmp_path / "lab").mkdir()
    write(
        "lab/mix.toml",
        'format = 1\ntype = "concrete"\nfc = 50\ntension = { law = "linear", Gf = 2 }',
        "utf-16",
    )
    write(
        "lab/m.toml",
        example_text("minimal").replace('type = "concrete"', 'card = "mix.toml"\ntension.Gf = 3'),
    )
    concrete = fesfrc.load("lab/m.toml").materials["frc"]
    assert (concrete.fc, concrete.tension.law, concrete.tension.Gf) == (38.6, "linear", 3)
    assert fesfrc.card("soltanzadeh-steel", fy=400).points is None
