import pytest
from building import CONCRETE, block, grid

import fesfrc

ON_POINTS = [{"at": (0, 0), "fix": "xy"}, {"at": (200, 0), "fix": "y"}]
SPREAD = [{"loads": [{"group": "top", "fy": -1}]}]


def notices(material=CONCRETE, mesh=None, **tables):
    model = block(material, mesh or grid("quad8", 4, 2, 200, 100), **tables)
    return " ".join(fesfrc.check(model).notices)


def test_point_supports_on_concrete_are_questioned():
    assert "supports.0, supports.1: a force acts on" in notices(supports=ON_POINTS, stages=SPREAD)


def test_a_point_load_on_concrete_is_questioned():
    stages = [{"loads": [{"at": (200, 50), "fx": -1}]}]
    assert "stages.0.loads.0: a force acts on concrete" in notices(stages=stages)


def test_a_point_that_only_stops_a_drift_is_not():
    assert "single point" not in notices()


@pytest.mark.parametrize(
    "material", [{"type": "elastic", "E": 1000}, CONCRETE | {"compression": {"law": "elastic"}}]
)
def test_what_cannot_crush_takes_point_forces(material):
    assert "single point" not in notices(material, supports=ON_POINTS, stages=SPREAD)


def test_lines_inside_a_mesh_are_bars_or_are_named():
    mesh = grid("quad4", 2, 2, 200, 100)
    middle = [index for index, (_, y) in enumerate(mesh["nodes"]) if y == 50]
    mesh["groups"]["rebar"] = {"lines": [middle[:2], middle[1:]]}
    mesh["groups"]["edge"] = {"lines": [[0, 1]]}
    assert "the lines of 'rebar' are not used" in notices(mesh=mesh)
    bars = [{"material": "steel", "area": 100, "group": "rebar"}]
    assert notices(mesh=mesh, bars=bars) == ""


def test_a_material_that_nothing_uses_is_named():
    assert "materials.steel: nothing uses it" in notices()


def test_prestress_beyond_yield_is_questioned():
    bars = [{"material": "steel", "area": 10, "path": [(0, 50), (200, 50)], "prestress": 520}]
    assert "bars.0: its prestress is beyond its yield strength" in notices(bars=bars)
