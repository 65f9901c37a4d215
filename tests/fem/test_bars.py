import numpy as np
import pytest
from building import CONCRETE, STEEL, block, coarse, grid, pull, rotation

import fesfrc

ELASTIC = {"type": "elastic", "E": 30_000, "nu": 0}
AXIS = [(0, 50), (400, 50)]


def prism(bar, bar_material=STEEL, kind="quad4", solid=ELASTIC, columns=8, **tables):
    materials = {"solid": solid, "bar": bar_material}
    bars = [{"material": "bar", "area": 200, "path": AXIS} | bar]
    return block(
        solid, grid(kind, columns, 1, 400, 100), 100, materials=materials, bars=bars, **tables
    )


@pytest.mark.parametrize("prestress", [{"temperature_change": -200}, {"prestress": 400}])
def test_a_concentric_prestress_shortens_the_concrete(prestress):
    fields = next(fesfrc.steps(prism(prestress))).fields
    stress = 400 / (1 + 200_000 * 200 / (30_000 * 100 * 100))
    assert fields.bar_stress == pytest.approx(stress)
    assert fields.stress[:, 0] == pytest.approx(-stress * 200 / 100**2)


def test_prestress_rises_over_the_transfer_length():
    model = prism({"prestress": 400, "transfer_length": 100}, solid=ELASTIC | {"E": 1e8})
    stress = next(fesfrc.steps(model)).fields.bar_stress
    assert stress == pytest.approx([100, 300, 400, 400, 400, 400, 300, 100], rel=1e-3)


def bar_stresses(material, targets):
    stages = [pull(400 * targets[0], 4), *(pull(400 * each, 4, loads=None) for each in targets[1:])]
    result = fesfrc.run(prism({}, material, columns=1, stages=stages))
    return [result.fields(4 * stage + 4).bar_stress[0] for stage in range(len(targets))]


def test_steel_yields_hardens_unloads_and_breaks():
    steel = {"type": "steel", "points": [[0.0025, 500], [0.01, 500], [0.05, 600]], "exponent": 2}
    stresses = bar_stresses(steel, [0.002, 0.008, 0.03, 0.029, 0.051, 0.02])
    assert stresses == pytest.approx([400, 500, 575, 375, 0, 0], abs=0.1)


def test_steel_yields_alike_in_compression():
    assert bar_stresses(STEEL | {"fu": 500}, [-0.01, 0.0]) == pytest.approx([-500, 500])


def test_frp_is_linear_to_rupture():
    frp = {"type": "frp", "E": 50_000, "fu": 1000}
    assert bar_stresses(frp, [0.0199, 0.0201]) == pytest.approx([995, 0])


def test_a_strand_passes_its_proof_stress_and_ends_at_its_strength():
    strand = {"type": "strand", "fy": 1640}
    strains = [0.004, 1640 / 195_000 + 0.001, 0.03499]
    assert bar_stresses(strand, strains) == pytest.approx([780, 1640, 1860], rel=0.002)


@pytest.mark.parametrize("kind", ["tri3", "tri6", "quad4", "quad8"])
def test_a_bar_askew_reads_the_strain_along_it(kind):
    path = np.array([(13, 7), (200, 50), (391, 22)])
    model = block(
        ELASTIC,
        grid(kind, 7, 3, 400, 100),
        bars=[{"material": "steel", "area": 0.1, "path": path.tolist()}],
        thickness=1e4,
    )
    result = fesfrc.run(model)
    spans = np.diff(result.specimen.bar_segments, axis=1)[:, 0]
    lengths = np.linalg.norm(spans, axis=1)
    assert lengths.sum() == pytest.approx(np.linalg.norm(np.diff(path, axis=0), axis=1).sum())
    assert result.fields().bar_strain == pytest.approx(
        0.001 / 400 * (spans[:, 0] / lengths) ** 2, rel=1e-4
    )


def test_smeared_bars_add_their_stiffness():
    region = {
        "material": "solid",
        "thickness": 10,
        "reinforcement": [{"material": "steel", "ratio": 0.02}],
    }
    result = fesfrc.run(block(ELASTIC, regions=[region]))
    assert 1000 * result.peak_load_kN == pytest.approx((30_000 + 0.02 * 200_000) * 200 * 0.001 / 20)


def pull_out(bond, kind="quad4", solid=ELASTIC, columns=40, target=0.01, steps=1):
    """A bar anchored in a loose block is drawn out of a held one; the gap between is soft."""
    mesh = grid(kind, columns + 1, 1, 400 + 400 / columns, 100)
    mesh["groups"] |= {"fixed": {"elements": range(columns)}, "grip": {"elements": [columns]}}
    fixed = np.flatnonzero(mesh["nodes"][:, 0] < 400.001)
    mesh["groups"]["block"] = {"nodes": fixed}
    bar = {
        "material": "steel",
        "diameter": 10,
        "bond": bond,
        "anchors": "end",
        "path": [(0, 50), (400 + 400 / columns, 50)],
    }
    return block(
        solid,
        mesh,
        materials={
            "solid": solid,
            "gap": ELASTIC | {"E": 1e-3},
            "steel": {"type": "elastic", "E": 200_000},
        },
        regions=[
            {"group": "fixed", "material": "solid", "thickness": 100},
            {"group": "grip", "material": "gap", "thickness": 1},
        ],
        supports=[{"group": "block", "fix": "xy"}, {"group": "right", "fix": "y"}],
        bars=[bar],
        stages=[pull(target, steps)],
        solver={"tolerance": 1e-4},
    )


@pytest.mark.parametrize("kind", ["quad4", "quad8"])
def test_pull_out_with_linear_bond_follows_the_closed_form(kind):
    """Force is EA k tanh(k L) times slip, k^2 being bond stiffness times perimeter over EA."""
    result = fesfrc.run(pull_out({"law": "points", "points": [[0, 0], [1, 20]]}, kind, columns=200))
    axial = 200_000 * np.pi * 25
    decay = np.sqrt(20 * np.pi * 10 / axial)
    compliance = 1 / (axial * decay * np.tanh(400 * decay)) + 2 / axial
    assert 1000 * result.peak_load_kN == pytest.approx(0.01 / compliance, rel=0.01)


@pytest.mark.parametrize(
    ("bond", "slip", "stress"),
    [
        ({"law": "plateau", "stress": 1.5}, 2, 1.5),
        ("giuriani", 2, 6),
        ("eligehausen", 15, 0.3 * 30**0.5),
    ],
)
def test_a_bar_that_slips_throughout_carries_its_last_bond_stress(bond, slip, stress):
    result = fesfrc.run(pull_out(bond, solid=CONCRETE, columns=200, target=slip + 2, steps=10))
    assert 1000 * result.curve["load_kN"][-1] == pytest.approx(stress * np.pi * 10 * 400, rel=0.005)


@pytest.mark.parametrize("element", ["quad4", "quad8"])
def test_an_unbonded_bar_has_one_stress_along_its_length(element):
    changes = {
        "bars.0.bond": "none",
        "stages.0.target": 1,
        "stages.0.steps": 4,
        "mesh.element": element,
    }
    result = fesfrc.run(coarse(**changes))
    stress = result.fields().bar_stress[result.specimen.bar_index == 0]
    assert stress.min() > 20
    assert stress == pytest.approx(stress.mean(), rel=0.01)


def test_a_turned_reinforced_specimen_gives_the_same_curve():
    def loads(angle):
        turn = rotation(angle)
        mesh = grid("quad4", 8, 3, 400, 100, lambda places: places @ turn.T)
        fx, fy = turn @ [0, -1]
        model = block(
            CONCRETE,
            mesh,
            100,
            bars=[
                {
                    "material": "steel",
                    "area": 200,
                    "path": (np.array([(0, 85), (400, 85)]) @ turn.T).tolist(),
                }
            ],
            supports=[{"group": "left", "fix": "xy"}],
            gauges={},
            stages=[
                {
                    "control": "load",
                    "loads": [{"group": "right", "fx": fx, "fy": fy}],
                    "target": 4000,
                    "steps": 10,
                }
            ],
            solver={"tolerance": 1e-6},
        )
        return fesfrc.run(model).curve

    straight, turned = loads(0), loads(37)
    assert straight["main_crack_width_mm"][-1] > 0.005
    assert turned["external_work_Nmm"] == pytest.approx(straight["external_work_Nmm"], rel=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("smeared", [True, False])
def test_a_tie_recovers_from_its_first_crack_and_yields_at_area_times_fy(smeared):
    layer = {"material": "steel", "ratio": 0.013}
    region = {"material": "solid", "thickness": 100, "reinforcement": [layer] * smeared}
    bar = {"material": "steel", "area": 130, "path": [(0, 50), (200, 50)]}
    model = block(
        CONCRETE,
        grid("quad4", 1, 2, 200, 100),
        regions=[region],
        bars=[] if smeared else [bar],
        stages=[pull(0.6, 240, stop_below=0.7)],
    )
    result = fesfrc.run(model)
    cracked = result.curve["load_kN"][result.events["first_crack"] - 1 :]
    assert cracked.min() < 0.7 * cracked[0]
    assert result.status == "target"
    assert result.summary["first_yield"]["load_kN"] == pytest.approx(130 * 500 / 1000, rel=0.01)
