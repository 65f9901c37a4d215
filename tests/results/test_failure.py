import pytest

import fesfrc


@pytest.mark.parametrize(
    ("name", "changes", "mode"),
    [
        ("minelli-hsc-pc", {}, "shear"),
        ("minelli-hsc-frc2", {}, "flexure"),
        (
            "minelli-hsc-frc2",
            {"materials.steel": {"type": "frp", "E": 200_000, "fu": 400}},
            "bar-rupture",
        ),
        ("minelli-hsc-pc", {"stages.0.target": 3}, None),
        ("notched-prism", {"mesh.size": 10}, "flexure"),
    ],
)
def test_failure_modes(name, changes, mode):
    assert fesfrc.run(fesfrc.load(name, changes)).failure_mode == mode
