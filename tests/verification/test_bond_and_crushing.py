"""Checks what recipe 2 adds: ribbed bond, shrinkage, the crushing zone and straight ties."""

import numpy as np
import pytest
from building import CONCRETE, STEEL, block, grid, pull

import fesfrc
from fesfrc.fem.rupture import _over_gauge
from fesfrc.model.curves.bond import ribbed
from fesfrc.model.defaults.complete import complete
from fesfrc.model.recipe import NEWEST

BAR = {"material": "steel", "diameter": 16}
AREA = np.pi * 8**2


def prism(concrete=CONCRETE, bar=None, y=50, columns=40, rows=4, length=400, **tables):
    bars = [BAR | {"path": [(0, y), (length, y)]} | (bar or {})]
    return block(concrete, grid("quad4", columns, rows, length, 100), 100, bars=bars, **tables)


def test_ribbed_bond_follows_the_model_code_until_the_cover_splits():
    thick, thin = ribbed(25, 25), ribbed(25, 10)
    for slip in (0.03, 0.1, 0.3):
        assert thick.stress_at(slip) == pytest.approx(2.5 * 5 * slip**0.4, rel=0.04)
    assert thin.stress_at(5) / thick.stress_at(5) == pytest.approx(2.5**0.2)


@pytest.mark.parametrize("diameter", [12, 25])
def test_a_long_bar_slips_out_of_rigid_concrete_as_its_bond_law_says(diameter):
    """Its strain energy is the work of the bond: stress^2 diameter/(8 E) = integral of tau ds."""
    bar = {"diameter": diameter, "prestress": 300, "anchors": "none", "bond": "ribbed"}
    rigid = CONCRETE | {"E": 80_000, "ft": 10, "compression": {"law": "elastic"}}
    rigid |= {"tension": {"points": [[0, 10], [1, 0]], "law": "points"}}
    model = prism(rigid, bar, columns=300, rows=1, length=1500)
    model = fesfrc.with_overrides(model, {"regions.0.thickness": 5000})
    slip = abs(next(fesfrc.steps(model)).fields.bar_slip[0])
    expected = (1.4 * 300**2 * diameter / (8 * 200_000 * 2.5 * 30**0.5)) ** (1 / 1.4)
    assert slip == pytest.approx(expected, rel=0.04)


def test_bars_slip_by_default_only_where_the_recipe_was_fitted_so():
    def bond(concrete=CONCRETE, **tables):
        return complete(prism(concrete, **tables)).member.bars[0].bar.bond

    assert bond() == "ribbed"
    assert bond(recipe=1) == bond(CONCRETE | {"crack_model": "dsfm"}) == "perfect"


def test_an_area_alone_gives_bars_that_do_not_grow_with_the_width():
    def completed(width):
        beam = {"beam.width": width, "bars.0.area": 4.5 * width}
        unsized = {"bars.0.diameter": None, "bars.0.count": 1}
        return complete(fesfrc.load("minimal", beam | unsized))

    narrow, wide = completed(150), completed(600)
    diameter = narrow.member.bars[0].bar.diameter
    assert np.pi * diameter**2 / 4 == pytest.approx(4.5 * 75)
    assert wide.member.bars[0].bar.diameter == pytest.approx(diameter)
    assert "20.7 mm by rule" in wide.origins["bars.0.bond"]


@pytest.mark.parametrize("bond", ["perfect", "ribbed"])
def test_a_bar_restrains_shrinkage(bond):
    fields = next(fesfrc.steps(prism(CONCRETE | {"shrinkage": 1e-4}, {"bond": bond}))).fields
    stress = -20 / (1 + 200_000 * AREA / (30_000 * 100**2))
    assert fields.bar_stress[15:25] == pytest.approx(stress, rel=0.005)
    assert fields.stress[:, 0].mean() == pytest.approx(-stress * AREA / 100**2, rel=0.02)


def test_shrinkage_bends_a_prism_whose_bar_lies_low():
    """The curvature is the bar's free force times its arm, over the stiffness with the bar."""
    stages = [pull(0.001, 1, loads=[{"group": "right", "fx": 1}])]
    model = prism(CONCRETE | {"shrinkage": 1e-4}, {"bond": "perfect"}, 25, rows=8, stages=stages)
    rise = next(fesfrc.steps(model)).fields.displacement[:, 1]
    x, y = np.array(model.mesh.nodes).T
    middle = (y == 50) & (x >= 150) & (x <= 250)
    steel = 200_000 / 30_000 * AREA
    arm = 25 * 100**2 / (100**2 + steel)
    inertia = 100**4 / 12 + 100**2 * (25 - arm) ** 2 + steel * arm**2
    curvature = 2 * np.polyfit(x[middle], rise[middle], 2)[0]
    assert curvature == pytest.approx(1e-4 * steel * arm / inertia, rel=0.02)


def test_shrinkage_that_nothing_restrains_is_named():
    notes = fesfrc.check(block(CONCRETE | {"shrinkage": 3e-4})).notices
    assert any(note.startswith("materials.solid.shrinkage") for note in notes)


def crushing_work(columns, **compression):
    """Give the work per area from the peak to half of it, in a prism that crushes all along."""
    concrete = CONCRETE | {"nu": 0, "compression": compression}
    model = block(concrete, grid("quad4", columns, 1, 100, 100), stages=[pull(-12, 240)])
    curve = fesfrc.run(model).curve
    stress, way = np.abs(curve["load_kN"]), np.abs(curve["end_mm"])  # the area is 1000 mm2
    falling = slice(stress.argmax(), stress.argmax() + np.argmax(stress[stress.argmax() :] < 15))
    return np.trapezoid(stress[falling], way[falling])


@pytest.mark.slow
def test_a_zone_that_crushes_takes_the_same_energy_on_any_mesh():
    one = crushing_work(1)
    assert one == pytest.approx(8.8 * 30**0.5 / 2, rel=0.1)  # the stress falls exponentially
    for columns in (4, 8):
        assert crushing_work(columns) == pytest.approx(one, rel=0.25)


def test_fibres_add_to_the_crushing_energy_and_restore_that_of_the_matrix():
    def concrete(fR):
        keys = {"fR1": fR, "fR3": fR} if fR else {}
        return complete(prism(CONCRETE | keys)).member.regions[0].material

    plain, trace, fibres = map(concrete, (0, 0.001, 4))
    assert plain.compression.Gf == pytest.approx(trace.compression.Gf, rel=0.001)
    added = NEWEST.fibre_toughening * (0.26 * 4 + 0.11 * 4 - 0.02 * 3)  # their stress at 0.5 mm
    assert fibres.compression.Gf == pytest.approx(plain.compression.Gf + added)
    assert np.array(trace.prism_tension[:5]) == pytest.approx(np.array(plain.tension[:5]), rel=0.01)


def test_a_mesh_that_recipe_1_accepts_still_runs():
    """These elements would snap back with the fracture energy of a member, were it not raised."""
    bars = [{"material": "steel", "area": 200, "path": [(0, 75), (300, 75)]}]
    model = block(CONCRETE, grid("quad4", 2, 1, 300, 150), 100, bars=bars, stages=[pull(0.5, 10)])
    assert fesfrc.run(model).status == "target"


@pytest.fixture(scope="module")
def pinned_tie():
    """It is 1,000 long and 100 square, and is held at the two ends of its axis alone."""
    ends = [[(x, 0), (x + 25, 0), (x + 25, 100), (x, 100)] for x in (0, 975)]
    materials = {"concrete": CONCRETE, "steel": STEEL, "block": {"type": "elastic", "E": 2e5}}
    model = fesfrc.Model(
        mesh={"outline": [(0, 0), (1000, 0), (1000, 100), (0, 100)], "size": 12.5},
        materials=materials,
        regions=[
            {"material": "concrete", "thickness": 100},
            *({"material": "block", "thickness": 100, "outline": each} for each in ends),
        ],
        bars=[BAR | {"path": [(0, 50), (1000, 50)]}],
        supports=[{"at": (0, 50), "fix": "xy"}, {"at": (1000, 50), "fix": "y"}],
        gauges={"end": {"at": (1000, 50), "direction": "x"}},
        stages=[pull(1.2, 6, loads=[{"at": (1000, 50), "fx": 1}])],
    )
    return fesfrc.run(model)


@pytest.mark.slow
def test_a_tie_stays_straight_and_opens_both_faces_alike(pinned_tie):
    assert np.abs(pinned_tie.fields(6).displacement[:, 1]).max() < 0.1
    cracks = pinned_tie.cracks(6)
    across = np.abs(cracks["angle_deg"] - 90) < 30
    low, high = (
        cracks["width_mm"][across & (np.abs(cracks["y_mm"] - y) < 12.5)].sum() for y in (0, 100)
    )
    assert low == pytest.approx(high, rel=0.1)
    assert high == pytest.approx(1.2, rel=0.1)  # the whole stretch, as the faces are unstressed


@pytest.mark.slow
def test_a_tie_has_the_tension_stiffening_of_the_codes(pinned_tie):
    """The bar's stress exceeds E times the mean strain by kt ft (1 + n rho)/rho.

    The codes have kt = 0.4 for the mean strain of a tie, and tests scatter about it by a third.
    """
    rho = AREA / 100**2
    excess = 1000 * pinned_tie.curve["load_kN"][6] / AREA - 200_000 * 1.2 / 1000
    assert excess * rho / (3 * (1 + rho * 200 / 30)) == pytest.approx(0.4, rel=1 / 3)


@pytest.mark.parametrize("pieces", [8, 40, 80])
def test_the_strain_over_a_gauge_length_does_not_depend_on_the_pieces(pieces):
    """One piece takes a stretch of 5 mm."""
    lengths = np.full(pieces, 400 / pieces)
    strains = 5 / lengths * (np.arange(pieces) == pieces // 2)
    assert _over_gauge(strains, lengths).max() == pytest.approx(5 / 100)


@pytest.mark.slow
def test_yielding_spreads_along_a_ribbed_bar_so_that_it_breaks_later():
    def deflection_at_rupture(bond):
        beam = {"span": 2000, "shear_span": 1000, "width": 200, "height": 300, "material": "c"}
        steel = {"type": "steel", "fy": 550, "fu": 594}
        bars = [{"material": "steel", "depth": 260, "diameter": 10, "count": 2, "bond": bond}]
        model = fesfrc.Model(
            beam=beam, materials={"c": CONCRETE, "steel": steel}, bars=bars, mesh={"size": 30}
        )
        whole = (s for s in fesfrc.steps(model) if not s.fields.bar_ruptured.any())
        return max(step.gauges["deflection"] for step in whole)

    curve = ribbed(30, 10)
    unweakened = {"law": "points", "points": list(zip(curve.strains, curve.stresses, strict=True))}
    assert deflection_at_rupture("ribbed") > 1.3 * deflection_at_rupture(unweakened)
