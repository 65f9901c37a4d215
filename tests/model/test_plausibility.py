import pytest

import fesfrc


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
