"""A group keeps its dimension and its scope."""

import pytest
from building import grid, write
from elastic_tie import FORCE_KN, TIES, force, text_of, tie

import fesfrc


@pytest.mark.slow
@pytest.mark.parametrize(
    ("file", "groups"),
    [
        ("abaqus-same-name.inp", ["left"]),
        ("abaqus-part-and-assembly.inp", ["Assembly.Set-1"]),
        ("abaqus-cylindrical.inp", []),
        ("abaqus-empty-system.inp", []),
        ("abaqus-continued-keyword.inp", []),
        ("abaqus-instance-nodes.inp", []),
        ("abaqus-surface.inp", []),
        ("gmsh-same-number.msh", ["curve:1", "3"]),
        ("gmsh-same-name.msh", ["curve:left"]),
        ("gmsh-negative-tag.msh", []),
        ("gmsh-second-group.msh", ["2", "3"]),
    ],
)
def test_the_tie_carries_its_force(file, groups):
    assert force(TIES / file, *groups) == FORCE_KN


@pytest.mark.parametrize(
    ("file", "groups", "both"),
    [
        ("abaqus-part-and-assembly.inp", ["Set-1"], "'Assembly.Set-1' or 'Tie-1.Set-1'"),
        ("gmsh-same-number.msh", ["1", "3"], "'curve:1' or 'surface:1'"),
        ("gmsh-same-name.msh", ["left"], "'curve:left' or 'surface:left'"),
        ("gmsh-same-name.msh", ["LEFT"], "'curve:left' or 'surface:left'"),
    ],
)
def test_a_name_with_two_meanings_is_refused_with_both(file, groups, both):
    with pytest.raises(fesfrc.InputError, match=f"supports.0.group: .* could mean {both}"):
        fesfrc.check(tie(TIES / file, *groups))


def test_a_region_means_the_surface_of_that_name():
    regions = [
        {"group": group, "material": "solid", "thickness": thickness}
        for group, thickness in (("left", 75), ("far", 150))
    ]
    # In series, halves of 75 and 150 are as stiff as 100 throughout.
    assert force(TIES / "gmsh-same-name.msh", "curve:left", regions=regions) == FORCE_KN


def test_an_element_set_can_be_named_beside_its_node_set():
    assert force(TIES / "abaqus-same-name.inp", "elset:left") / 2 == FORCE_KN


def test_a_loose_spelling_that_fits_two_groups_is_refused():
    mesh = grid("quad4", 2, 1, 200, 100)
    mesh["groups"] |= {"held_end": mesh["groups"]["left"], "Held-End": {"elements": [0]}}
    assert force(mesh, "held_end") == FORCE_KN
    with pytest.raises(fesfrc.InputError, match="'held_end' or 'Held-End'"):
        force(mesh, "held end")


HALVES = """*Part, name=Half
*Node
1, 0, 0
2, 100, 0
3, 100, 100
4, 0, 100
*Element, type=CPS4, elset=body
1, 1, 2, 3, 4
*Nset, nset=left
1, 4
*Nset, nset=right
2, 3
*End Part
*Assembly, name=Tie
*Instance, name=Near, part=Half
*End Instance
*Instance, name=Far, part=Half
100
*End Instance
*End Assembly
"""


def test_a_parts_set_gives_its_material_to_every_instance_but_holds_only_one():
    deck = write("a.inp", HALVES)
    regions = [{"group": "body", "material": "solid", "thickness": 100}]
    assert force(deck, "Near.left", "far.RIGHT", regions=regions) == FORCE_KN
    with pytest.raises(fesfrc.InputError, match="'Near.left' or 'Far.left'"):
        force(deck, "left", "Far.right")


def test_sets_of_one_name_in_two_parts_are_not_one_region():
    part = HALVES[: HALVES.index("*Assembly")].replace("Half", "Other")
    deck = write("a.inp", part + HALVES.replace("Far, part=Half", "Far, part=Other"))
    regions = [{"group": "body", "material": "solid", "thickness": 100}]
    with pytest.raises(fesfrc.InputError, match="regions.0.group: .*'Near.body' or 'Far.body'"):
        force(deck, "Near.left", "Far.right", regions=regions)


def test_a_line_of_two_nodes_holds_the_middle_of_a_quadratic_side():
    mesh = grid("quad8", 1, 1, 200, 100)
    mesh["groups"]["left"] = {"lines": [(0, 3)]}
    assert force(mesh) == FORCE_KN


def test_a_gauge_on_a_group_of_mixed_dimensions_is_refused():
    mesh = grid("quad4", 1, 1, 200, 100)
    mesh["groups"]["mixed"] = {"lines": [(1, 2)], "elements": [0]}
    with pytest.raises(fesfrc.InputError, match="'mixed' mixes plane elements, lines"):
        force(mesh, gauges={"travel": {"group": "mixed", "direction": "x"}})


def test_a_group_that_save_all_has_emptied_is_refused():
    emptied = text_of("gmsh-same-name.msh").replace("2 1 2 3 2 3 6", "2 1 2 0 2 3 6")
    with pytest.raises(fesfrc.InputError, match="'right' is empty.*Save all"):
        force(write("a.msh", emptied), "curve:left")
