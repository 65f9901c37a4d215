"""Each keyword and parameter of a deck is used, named as unused, or refused."""

import shutil
from pathlib import Path

import numpy as np
import pytest
from building import write
from elastic_tie import FORCE_KN, force, read, text_of, tie

import fesfrc

FLAT = text_of("abaqus-empty-system.inp").removeprefix("*System\n")
ASSEMBLED = text_of("abaqus-instance-nodes.inp")
LEFT = "*Nset, nset=left\n1, 4\n"


@pytest.mark.parametrize(
    "left",
    [
        "*Nset, nset=left,\n1, 4,\n",
        "*Nset,\n** a remark\n nset=left,\n gen\n1, 4, 3\n",
        '*N SET, N SET="a, b"\n1\n*Nset, nset=left, unsorted\n"A, B",, 4\n',
        "*Nset, nset=left, generate\n4, 40, 9\n*Nset, nset=LEFT\n1\n",
        "*Element, type=T2D2, elset=edge\n9, 1, 4\n*Nset, nset=left, elset=edge\n",
        "*Element, type=B31, elset=left\n9, 1, 4, 6\n",
        "*Elset, elset=first\n1\n*Surface, name=left\nfirst, s4\n",
        "*Nset, nset=ends\n1, 4\n*Surface, type=NODE, name=left\nends, 1.\n",
    ],
)
def test_a_group_in_every_spelling(left):
    assert force(write("a.inp", FLAT.replace(LEFT, left))) == FORCE_KN


@pytest.mark.parametrize(
    "left",
    [
        "*Nset, nset=left\nAssembly.tie-1.1, TIE-1.4\n",
        "*Nset, nset=left\nTie-1.edge\n",
        "*Nset, nset=left, instance=Tie-1\nedge\n",
        "*Nset, nset=one, instance=Tie-1\n1\n*Nset, nset=left\none, Tie-1.4\n",
        "*Elset, elset=_s, internal, instance=Tie-1\n1,\n*Surface, name=left\n_s, S4\n",
        "*Surface, name=left\nTie-1.1, S4\n",
        "*Element, type=T2D2, elset=left\n1, Tie-1.1, Tie-1.4\n",
    ],
)
def test_the_assembly_reaches_into_its_instances(left):
    deck = ASSEMBLED.replace("*End Part", "*Nset, nset=edge\n1, 4\n*End Part")
    deck = deck.replace("*Nset, nset=left\nTie-1.1, Tie-1.4\n", left)
    assert force(write("a.inp", deck)) == FORCE_KN


def test_a_surface_without_a_face_is_the_outline_of_its_elements():
    mesh, _ = read("a.inp", FLAT + "*Surface, name=free\n1\n")
    assert sorted(mesh.groups["free"].lines[:, :2].tolist()) == [[0, 1], [3, 0], [4, 3]]


@pytest.mark.parametrize(
    ("nodes", "place"),
    [
        ("*Node\n7, 1.5D1", [15, 0]),
        ("*Node\n7, , 20", [0, 20]),
        ("*Node, system=C\n7, 20, 30", [10 * 3**0.5, 10]),
        ("*Node, system=S\n7, 20, 90, 60", [0, 10]),
        ("*System\n5, 6\n*Node\n7, 1, 2", [6, 8]),
        ("*System\n5, 6, 0, 5, 9, 0\n*Node\n7, 1, 2", [3, 7]),
        ("*System\n5, 6, 0, 9, 6, 0\n5, 0, 0\n*Node\n7, 1, 2", [6, 4]),
        ("*System\n5, 6\n*Node, system=C\n7, 2, 90", [5, 8]),
        ("*System\n5, 6\n*System\n*Node\n7, 1, 2", [1, 2]),
    ],
)
def test_coordinate_systems(nodes, place):
    mesh, _ = read("a.inp", f"{FLAT}{nodes}\n*Nset, nset=mark\n7\n")
    assert mesh.nodes[mesh.groups["mark"].nodes[0]] == pytest.approx(place)


def test_an_instance_may_be_turned_over():
    turned = ASSEMBLED.replace("part=Tie\n", "part=Tie\n10, 0, 0\n0, 0, 0, 0, 1, 0, 180\n")
    mesh, _ = read("a.inp", turned)
    assert mesh.nodes[mesh.groups["right"].nodes] == pytest.approx(
        np.array([[-210, 0], [-210, 100]])
    )


@pytest.mark.parametrize(
    ("added", "notice"),
    [
        ("*Boundary\nleft, 1\n*Amplitude, input=a.txt\n", "not used: *BOUNDARY, *AMPLITUDE"),
        ("*Tie, name=glue\na, b\n", "not by *TIE (line 15)"),
        ("*Element, type=T2D2\n9, 1, 3\n", "line elements in no set were left out: 1"),
        ("*Element, type=T2D2, elset=bar\n9, 1, 3\n", "only where [[bars]] name their set: 1"),
        ("*Element, type=B21, elset=bar\n9, 1, 3\n", "or trusses: B21"),
        ("*Node\n7, 9, 9, 50\n*Element, type=T3D2, elset=bar\n9, 1, 7\n", "projected"),
        ("*Surface, type=SEGMENTS, name=punch\nSTART, 0, 0\n", "line 15: the surface punch"),
        ("*Nset, nset=all, generate\n1, 9\n", "line 15: numbers that no node has were skipped"),
    ],
)
def test_what_is_not_used_is_named(added, notice):
    assert read("a.inp", "*Heading\nA tie\n*Preprint, echo=NO\n" + FLAT)[1] == []
    assert notice in "\n".join(read("a.inp", FLAT + added)[1])


def test_a_part_without_an_instance_is_named():
    _, notes = read("a.inp", "*Part, name=Stirrup\n*End Part\n" + ASSEMBLED)
    assert notes == ["a.inp: parts without an instance were left out: Stirrup"]


@pytest.mark.parametrize(
    ("clean", "typed", "message"),
    [
        ("*Node", "*Node, system=Q", r"line 2, \*NODE: SYSTEM=Q"),
        ("CPS4", "CPS4, offset=10", "line 9.*parameter OFFSET"),
        ("CPS4", "CPS3", "line 9.*element 1 needs 3 nodes"),
        ("1, 0, 0", "1 0 0", "line 2.*put commas"),
        ("Tie-1.4", "Tie-1.44", "line 16.*node 44 is used but not defined"),
        (", instance=Tie-1", "", "line 18.*name the instance"),
        ("instance=Tie-1", "instance=Tie-2", "no instance Tie-2"),
        ("*End Instance", "*End Instance\n*Instance, name=TIE-1, part=Tie", "comes twice"),
        ("*End Assembly", "*Instance, name=Tie-2, part=Tie", "ends inside instance Tie-2"),
        ("*End Assembly", "*Surface, name=s\nTie-1.1, S5", "line 20.*no side S5"),
        ("*End Assembly", "*Nset, nset=s, generate\n5, 1", "from 5 to 1"),
        ("*End Part", "*Ngen\n1, 3", r"line 12, \*NGEN"),
        ("*End Part", "*Include, input=a.inp", "includes itself"),
    ],
)
def test_what_cannot_be_used_is_refused_with_its_line(clean, typed, message):
    with pytest.raises(fesfrc.InputError, match=message):
        read("a.inp", ASSEMBLED.replace(clean, typed))


@pytest.mark.slow
def test_included_files_are_read_and_saved_with_the_result():
    Path("job/mesh files").mkdir(parents=True)
    nodes, rest = FLAT.removeprefix("*Node\n").split("*Element")
    write("job/mesh files/nodes.txt", nodes)
    write("job/mesh files/all.inp", "*Node,\n input=nodes.txt\n*Element" + rest, "utf-16")
    deck = write("job/a.inp", '*Heading\n*INCLUDE, INPUT="mesh files\\all.inp"\n')
    assert fesfrc.run(tie(deck), out="out").peak_load_kN == FORCE_KN
    shutil.rmtree("job")
    assert fesfrc.run(fesfrc.load("out/model.toml")).peak_load_kN == FORCE_KN
