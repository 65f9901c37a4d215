import pytest

import fesfrc
from fesfrc.model.defaults.complete import complete
from fesfrc.model.omissions import omission_notes


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("materials.frc.E", 30),
        ("materials.frc.E", 3e10),
        ("materials.steel.E", 200),
        ("materials.frc.fc", 38.6e6),
        ("materials.frc.tension.Gf", 120),
        ("materials.frc.compression.peak_strain", 0.35),
        ("materials.frc.fibres", {"volume_pct": 0.01, "length": 30, "diameter": 0.6}),
        ("beam.width", 0.2),
        ("bars.0.diameter", 0.024),
        ("mesh.size", 0.001),
    ],
)
def test_a_slip_of_unit_is_refused(key, value):
    with pytest.raises(fesfrc.InputError, match=key):
        fesfrc.check(fesfrc.load("minimal", {key: value}))


def test_an_unusual_value_is_questioned_and_a_usual_one_is_not():
    assert fesfrc.check(fesfrc.load("soltanzadeh-p0")).notices == []
    (notice,) = fesfrc.check(fesfrc.load("minimal", {"materials.frc.tension.Gf": 40})).notices[:1]
    assert "N/m" in notice


@pytest.mark.parametrize(
    ("changes", "noted"),
    [
        ({"bars.0.depth": 479}, "never peels off"),
        ({"bars.0.depth": 460}, None),
        ({"stages": [{"target": 3}, {"target": -3}]}, "cycles of load"),
        ({"stages": [{"target": each} for each in (3, 1, 4, 1)]}, "cycles of load"),
        ({"stages": [{"target": each} for each in (3, 1, 4)]}, None),
    ],
)
def test_a_model_that_needs_what_the_analysis_leaves_out_gets_a_note(changes, noted):
    notes = complete(fesfrc.load("minimal", changes)).notes
    found = [each for each in ("never peels off", "cycles of load") if each in " ".join(notes)]
    assert found == ([noted] if noted else [])


def test_a_bar_along_the_edge_of_an_outline_is_a_strip():
    corbel = fesfrc.load("corbel")
    along = fesfrc.with_overrides(corbel, {"bars.0.path": corbel.mesh.outline[:2]})
    assert [len(list(omission_notes(each))) for each in (corbel, along)] == [0, 1]


@pytest.mark.parametrize("key", ["materials.frc.creep", "bars.0.from_stage", "beam.strips"])
def test_a_key_for_what_the_analysis_leaves_out_is_told_so(key):
    with pytest.raises(fesfrc.InputError, match="the analysis leaves out"):
        fesfrc.load("minimal", {key: 2})
