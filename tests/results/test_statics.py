"""Reactions and section forces of any member at any load, against statics."""

import numpy as np
import pytest

import fesfrc

ELASTIC = {"c": {"type": "elastic", "E": 30_000}}
WEIGHT = 2500 * 9.81e-9 * 200 * 400 / 1000  # kN/mm


def member(length, supports, loads, **more):
    beam = {"length": length, "height": 400, "width": 200, "material": "c", "self_weight": False}
    model = fesfrc.Model(
        beam=beam | {"supports": supports, "loads": loads} | more,
        materials=ELASTIC,
        stages=[{"control": "load", "target": 100_000, "steps": 1}],
        mesh={"size": 130},
    )
    return fesfrc.run(model)


@pytest.mark.parametrize(
    "places",
    [
        (700, 700, 2500),
        (700, 730, 2500),
        (700, 700, 1600, 2500, 2500),
        (700, 730, 1590, 1610, 2470, 2500),
    ],
)
def test_loads_whose_plates_overlap_each_count_in_full(places):
    result = member(3200, [{"x": 100}, {"x": 3100}], [{"x": x} for x in places])
    assert result.model.beam.symmetry == (len(places) > 3)
    left = 100 * (3100 - np.mean(places)) / 3000
    assert result.reactions()["Ry_kN"] == pytest.approx([left, 100 - left], rel=1e-4)
    moment = left * 1100 - sum(100 / len(places) * max(1200 - x, 0) for x in places)
    assert result.section_forces(1200)["M_kNm"] == pytest.approx(moment / 1000, rel=1e-4)


def random_member(random):
    """Give its length, supports, loads and other keys. A third are symmetric."""
    length = 100 * int(random.integers(25, 60))
    supports = [
        [{"x": 100}, {"x": length - 100}],
        [{"x": 500}, {"x": length / 2}, {"x": length - 500}],
        [{"x": 0, "type": "fixed"}],
        [{"x": 0, "type": "fixed"}, {"x": length - 300}],
        [{"x": 0}, {"x": length}],
    ][random.integers(5)]
    loads, first = [], 10 * int(random.integers(70, 110))
    for _ in range(random.integers(1, 5)):
        x = first + int(random.choice([0, 30, 60, 700, 1000]))
        place = {"x": x} if random.random() < 0.7 else {"from": x - 250, "to": x + 150}
        loads.append(place | {"share": float(random.choice([1, 1, 2.5]))})
    if random.random() < 1 / 3:
        images = {"x": "x", "from": "to", "to": "from"}
        loads += [
            each | {images[key]: length - x for key, x in each.items() if key in images}
            for each in loads
        ]
    more = {"self_weight": bool(random.integers(2)), "axial_load": random.choice([0, 2e5])}
    return length, supports, loads, more


def stretches(result, load_kN):
    """Give the start, end and size of each downward force."""
    beam = result.model.beam
    total = sum(each.share for each in beam.loads)
    yield 0, beam.length, WEIGHT * beam.length * beam.self_weight
    for each in beam.loads:
        half = (each.plate_width or 0) / 2
        ends = (each.from_, each.to) if each.x is None else (each.x - half, each.x + half)
        yield *ends, load_kN * each.share / total


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(25))
def test_random_members_obey_statics_at_random_loads(seed):
    random = np.random.default_rng(seed)
    length, supports, loads, more = random_member(random)
    result, load = member(length, supports, loads, **more), random.uniform(0, 100)
    reactions = result.reactions(load_kN=load)
    start, end, size = np.array(list(stretches(result, load))).T
    assert reactions["Ry_kN"].sum() == pytest.approx(size.sum(), abs=0.01)
    turning = reactions["Ry_kN"] @ reactions["x_mm"] + 1000 * reactions["M_kNm"].sum()
    assert turning == pytest.approx(size @ (start + end) / 2, abs=20)
    # Within an element of its edge, a load is only known by the forces on the nodes.
    edges = np.r_[start[1:], end[1:]]
    for x in (x for x in random.uniform(0, length, 9) if np.abs(x - edges).min() > 130):
        passed = np.clip(x, start, end) - start
        on_left, held = size * passed / (end - start), reactions["x_mm"] < x
        shear = reactions["Ry_kN"][held].sum() - on_left.sum()
        moment = reactions["Ry_kN"][held] @ (x - reactions["x_mm"][held])
        moment -= on_left @ (x - start - passed / 2) + 1000 * reactions["M_kNm"][held].sum()
        forces = result.section_forces(x, load_kN=load)
        expected = -more["axial_load"] / 1000, shear, moment / 1000
        assert list(forces.values()) == pytest.approx(expected, abs=0.02)


def settled(*settlements, more=()):
    spread = [{"line": [[0, 200], [4000, 200]], "fy": -1}]
    model = fesfrc.Model(
        supports=[{"at": [0, 0], "fix": "xy"}, {"at": [4000, 0], "fix": "y"}],
        regions=[{"material": "c", "thickness": 100}],
        mesh={
            "outline": [[0, 0], [4000, 0], [4000, 200], [0, 200]],
            "element": "quad8",
            "size": 100,
        },
        materials=ELASTIC,
        stages=[
            {"loads": settlements, "steps": 1},
            {"control": "load", "target": 20_000, "steps": 1, "loads": spread},
            *more,
        ],
    )
    return fesfrc.run(model)


def test_a_support_that_has_settled_has_its_reaction():
    result = settled({"at": [2000, 0], "uy": -2})
    # The inner support of two spans takes 5/8 of the load, less 48 EI/L3 times its settlement.
    relief = 48 * 30_000 * 100 * 200**3 / 12 / 4000**3 * 2 / 1000
    for load in (20, 8, 0):
        reactions = result.reactions(load_kN=load)
        assert reactions["x_mm"] == pytest.approx([0, 4000, 2000])
        assert reactions["Ry_kN"].sum() == pytest.approx(load, abs=1e-3)
        assert reactions["Ry_kN"][2] == pytest.approx(5 / 8 * load - relief, abs=0.15)
    assert result.reactions(1)["Ry_kN"] == pytest.approx(
        [relief / 2, relief / 2, -relief], abs=0.06
    )


@pytest.mark.slow
def test_a_support_that_has_settled_is_not_drawn_as_a_plane_of_symmetry():
    figure = settled({"at": [2000, 0], "uy": -2}).plot("deformed")
    assert len(figure.axes[0].get_legend_handles_labels()[1]) == 1


def test_each_imposed_displacement_that_stays_has_a_row_of_its_own():
    points = [{"at": [x, 0], "uy": uy} for x, uy in ((1000, -1), (2000, 0), (3000, -0.5))]
    result = settled(*points, more=[{"loads": points, "steps": 1}])
    assert result.reactions(2)["x_mm"] == pytest.approx([0, 4000, 1000, 2000, 3000])
    assert result.reactions(2)["Ry_kN"].sum() == pytest.approx(20, abs=1e-3)
    for step in (1, 3):
        loads = result.fields(step).loads[:, 1].sum() / 1000
        assert result.reactions(step)["Ry_kN"].sum() == pytest.approx(-loads, abs=1e-3)
        assert result.reactions(step)["Ry_kN"][3] > 0
