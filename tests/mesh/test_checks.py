import numpy as np
import pytest
from building import CONCRETE, block, grid

import fesfrc

ELASTIC = {"type": "elastic", "E": 1000, "nu": 0}


def strip(nodes=(), elements=(), **replaced):
    """Two squares of 20, with nodes and elements added or replaced."""
    mesh = grid("quad4", 2, 1, 40, 20)
    mesh["nodes"] = [*mesh["nodes"].tolist(), *nodes]
    mesh["elements"] = [
        replaced.get("first", mesh["elements"][0]),
        replaced.get("second", mesh["elements"][1]),
        *elements,
    ]
    return mesh


@pytest.mark.parametrize(
    ("mesh", "notice"),
    [
        (strip(first=[0, 3, 2, 1]), "clockwise"),
        (strip(elements=[[1, 2, 3, 0]]), "duplicate"),
        (strip(nodes=[(99, 99)]), "stray"),
        (strip(nodes=[(20, 0), (20, 20)], second=[6, 4, 5, 7]), "merged: 2"),
    ],
)
def test_a_repair_is_announced_and_changes_no_result(mesh, notice):
    result = fesfrc.run(block(ELASTIC, mesh, materials={"solid": ELASTIC}))
    assert [notice in each for each in result.notices] == [True]
    assert 1000 * result.peak_load_kN == pytest.approx(1000 * 200 * 0.001 / 40)


HINGED = strip(nodes=[(60, 20), (60, 40), (40, 40)], elements=[[5, 6, 7, 8]])
BAR = {"material": "steel", "area": 50}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"mesh": strip(first=[0, 2, 1, 3])}, r"near \[10, 10\] is twisted"),
        ({"mesh": strip(first=[0, 1, 2, 77])}, "outside 0 to 5"),
        ({"mesh": strip(elements=[[0, 1, 2]])}, "overlap"),
        (
            {
                "mesh": strip(
                    nodes=[(10, 0), (20, 10), (10, 20), (0, 10)], first=[0, 1, 2, 3, 6, 7, 8, 9]
                )
            },
            "middle node",
        ),
        ({"mesh": HINGED}, r"part around \[50, 30\].*rotating"),
        ({"supports": [{"group": "left", "fix": "x"}]}, "free to move in y"),
        ({"supports": [{"at": (3, 0), "fix": "xy"}]}, r"supports.0.at: .*nearest is at \[0, 0\]"),
        (
            {"supports": [{"group": "lfet", "fix": "xy"}]},
            "no group 'lfet'; its groups are: 'left', 'right'",
        ),
        ({"supports": [{"group": "right", "fix": "xy"}]}, "stages.0.loads: they act on a support"),
        (
            {"bars": [BAR | {"path": [(5, 5), (55, 5)]}]},
            r"bars.0: .*outside the concrete from \[40, 5\] to \[55, 5\]",
        ),
        ({"bars": [BAR | {"group": "top"}]}, "no line elements"),
        ({"regions": [{"material": "solid", "thickness": 10}] * 2}, "also in regions.0"),
    ],
)
def test_a_fault_is_refused_by_name(changes, message):
    with pytest.raises(fesfrc.InputError, match=message):
        fesfrc.check(block(ELASTIC, **{"mesh": strip()} | changes))


def test_an_element_too_large_for_its_law_is_refused_with_the_largest_size():
    brittle = CONCRETE | {"tension": {"law": "linear", "Gf": 0.015}}
    largest = 2 * 30_000 * 0.015 / 3**2 / np.sqrt(2)
    with pytest.raises(fesfrc.InputError, match=f"at most {0.98 * largest:.3g} mm"):
        fesfrc.check(block(brittle, grid("quad4", 1, 1, 100, 100)))
    assert fesfrc.check(block(brittle, grid("quad4", 1, 1, 69, 69))).dofs == 5


@pytest.mark.slow
@pytest.mark.parametrize("height", [1500, 2250, 3100, 4000])
@pytest.mark.parametrize("fc", [30, 60, 110])
def test_the_default_mesh_of_a_large_beam_suits_its_law(height, fc):
    sizes = {"height": height, "span": 6 * height, "shear_span": 3 * height}
    changes = {f"beam.{key}": size for key, size in sizes.items()} | {"bars.0.depth": 0.9 * height}
    changes["materials.concrete"] = {"type": "concrete", "fc": fc}
    assert fesfrc.check(fesfrc.load("minimal", changes | {"beam.material": "concrete"})).dofs > 1000
