"""The widths of traced cracks, against the displacements that they stand for."""

import numpy as np
import pytest
from building import CONCRETE, block, grid

import fesfrc


def widest(lines):
    return lines["width_mm"].max()


def notched_outline(element, size):
    """The prism of EN 14651, with a notch of 5 by 25."""
    notch = [(272.5, 0), (272.5, 25), (277.5, 25), (277.5, 0)]
    concrete = CONCRETE | {"fR1": 2.5, "fR3": 2, "compression": {"law": "elastic"}}
    return fesfrc.Model(
        mesh={
            "outline": [(0, 0), *notch, (550, 0), (550, 150), (0, 150)],
            "element": element,
            "size": size,
        },
        materials={"frc": concrete},
        regions=[{"material": "frc", "thickness": 150}],
        supports=[{"at": (25, 0), "fix": "xy"}, {"at": (525, 0), "fix": "y"}],
        gauges={"cmod": {"at": (277.5, 0), "relative_to": (272.5, 0), "direction": "x"}},
        stages=[
            {
                "loads": [{"line": [(272.5, 150), (277.5, 150)], "fy": -1}],
                "target": 1,
                "steps": 25,
                "stop_below": 0,
            }
        ],
    )


def notched_beam(element, size):
    stage = {"gauge": "cmod", "target": 1, "steps": 25, "stop_below": 0}
    changes = {"mesh.element": element, "mesh.size": size, "stages": [stage]}
    return fesfrc.load("notched-prism", changes)


def opening_at_the_tip(result, step):
    mesh, moved = result.specimen.mesh, result.fields(step).displacement[:, 0]
    edge = np.unique(mesh.boundary(~result.specimen.element_is_plate))
    x, y = mesh.nodes[edge].T
    at_tip = edge[np.isclose(y, 25) & (np.abs(x - x.mean()) < 100)]
    return np.ptp(moved[at_tip])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("prism", "element", "size"),
    [
        *((notched_beam, each, size) for each in ("quad4", "quad8") for size in (12.5, 6.25)),
        *((notched_outline, "tri3", size) for size in (12.5, 6.25)),
        (notched_outline, "tri6", 12.5),
    ],
)
def test_a_notched_prism_has_one_crack_as_wide_as_its_notch_opens(prism, element, size):
    result = fesfrc.run(prism(element, size))
    for step in (10, -1):
        lines = result.crack_lines(step)
        tip = np.argmin(lines["y_mm"])
        assert set(lines["crack"]) == {1}
        assert lines["y_mm"][tip] == pytest.approx(25, abs=1)
        assert lines["width_mm"][tip] == pytest.approx(opening_at_the_tip(result, step), rel=0.05)


def tie(bond, element):
    """1,000 long and 100 square, with a bar of 16 that is pulled through steel blocks."""
    outline = [(0, 0), (1000, 0), (1000, 100), (0, 100)]
    ends = [[(x, 0), (x + 25, 0), (x + 25, 100), (x, 100)] for x in (0, 975)]
    bar = {"material": "steel", "diameter": 16, "path": [(0, 50), (1000, 50)], "bond": bond}
    return fesfrc.Model(
        mesh={"outline": outline, "size": 12.5, "element": element},
        materials={
            "concrete": CONCRETE | {"tension": {"Gf": 0.135}},
            "steel": fesfrc.Steel(fy=500),
            "block": fesfrc.Elastic(E=2e5),
        },
        regions=[
            {"material": "concrete", "thickness": 100},
            *({"material": "block", "thickness": 100, "outline": each} for each in ends),
        ],
        bars=[bar],
        supports=[{"line": [(0, 0), (0, 100)], "fix": "x"}, {"at": (0, 50), "fix": "y"}],
        stages=[
            {"loads": [{"line": [(1000, 0), (1000, 100)], "ux": 2}], "steps": 40, "stop_below": 0}
        ],
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("bond", "element"), [("perfect", "quad4"), ("eligehausen", "quad4"), ("perfect", "tri3")]
)
def test_the_widths_in_a_tie_add_up_to_its_stretch_less_that_of_the_concrete(bond, element):
    result = fesfrc.run(tie(bond, element))
    whole = result.specimen
    modulus = np.where(whole.element_is_plate[whole.point_element], 2e5, 3e4)
    for step in (20, 40):
        own = result.fields(step).stress[:, 0] / modulus @ whole.point_area / 100
        lines, total = result.crack_lines(step), 0
        for number in set(lines["crack"]):
            x, y, width = (
                lines[name][lines["crack"] == number] for name in ("x_mm", "y_mm", "width_mm")
            )
            # The mean over the depth, of the opening along the tie.
            total += (
                (width[1:] + width[:-1])
                / 2
                @ (np.diff(y) ** 2 / np.hypot(np.diff(x), np.diff(y)))
                / 100
            )
        assert total == pytest.approx(result.travel[step] - own, rel=0.05)


def test_one_element_has_one_crack_with_its_whole_opening():
    result = fesfrc.run(
        block(
            CONCRETE,
            grid("quad4", 1, 1, 20, 20),
            stages=[{"loads": [{"group": "right", "ux": 0.5}], "steps": 5, "stop_below": 0}],
        )
    )
    lines = result.crack_lines()
    assert set(lines["crack"]) == {1}
    assert lines["width_mm"] == pytest.approx(0.5, rel=0.05)
