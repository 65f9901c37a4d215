"""The layered section, against closed forms, equilibrium, and Response-2000."""

import json
import math
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import fsolve
from sectional.plain_beam import MAIN_BAR, beam_with

import fesfrc
from fesfrc.model.defaults.complete import complete
from fesfrc.sectional.layered import capacity, loading, panel
from fesfrc.sectional.layered.bending import bent_to
from fesfrc.sectional.layered.section import cut
from fesfrc.sectional.scope import concrete_beam
from fesfrc.sectional.statics import judged_span, load_at_shear

NAME = "layered_mcft"
STIRRUPS = {"material": "steel", "diameter": 6, "spacing": 200}
STRONG_BAR = MAIN_BAR | {"area": 1500}
SYMBOLS = {"bw": 200, "h": 300, "d": 260, "a": 1200, "As": 1500, "fc": 30}
MODELS = {
    "plain": lambda: fesfrc.load("minelli-nsc1-pc"),
    "fibres": lambda: fesfrc.load("minelli-hsc-frc1"),
    "steel and FRP": lambda: fesfrc.load("soltanzadeh-p0"),
    "prestressed I": lambda: fesfrc.load(Path(__file__).parents[1] / "released/illustration.toml"),
    "FRP": lambda: beam_with([MAIN_BAR | {"material": "frp", "area": 150}]),
    "T with stirrups": lambda: beam_with(
        [STRONG_BAR, MAIN_BAR | {"depth": 40}],
        stirrups=STIRRUPS,
        top_flange={"width": 600, "thickness": 50, "taper": 30},
    ),
}


def layered(model, **inputs):
    return fesfrc.shear(model, **inputs).capacities[NAME]


def section_of(model):
    beam, concrete = concrete_beam(complete(model).member)
    return cut(beam, concrete, 16.0, 16.0, 0.0)


@pytest.mark.parametrize(("name", "kN"), [("nsc0-bp", 166), ("nsc1-pc", 153), ("hsc-pc", 223)])
def test_it_agrees_with_response_2000(name, kN):
    """Minelli (2005) gives total loads, and does not say whether the self-weight is in them."""
    model = fesfrc.load(f"minelli-{name}")
    shear = layered(model).V
    assert 2 * shear / 1000 == pytest.approx(kN, rel=0.1)
    assert load_at_shear(judged_span(model), shear) / 1000 == pytest.approx(kN, rel=0.1)


@pytest.mark.slow
def test_it_scatters_little_on_slender_beams():
    found = fesfrc.validate("beams-plain", models=NAME)
    (row,) = found.statistics
    assert (row.count, row.left_out) == (202, 0)
    assert row.cov <= 0.16
    assert not any("lower bound" in each.note for each in found.predictions)


@pytest.mark.slow
@pytest.mark.parametrize("kind", MODELS)
def test_without_shear_it_is_moment_curvature(kind):
    model = MODELS[kind]()
    expected, section = fesfrc.moment_curvature(model), section_of(model)
    assert pytest.approx(expected.capacity, rel=0.005) == layered(model, a=1e7).V * 1e7
    top_strain, peak = 0.0, expected.moment.argmax()
    for curvature, moment in zip(expected.curvature[:peak], expected.moment, strict=False):
        top_strain, _, found = bent_to(section, 0.0, curvature, top_strain)
        assert found == pytest.approx(moment, abs=0.005 * expected.capacity)


@pytest.mark.parametrize("compression", [300e3, -100e3])
def test_an_axial_load_moves_the_moment_as_the_stress_block_says(compression):
    steel = {"type": "steel", "fy": 500, "fu": 500}
    model = fesfrc.with_overrides(beam_with(axial_load=compression), {"materials.steel": steel})
    pull = 520 * 500
    block = (pull + compression) / (0.9 * 30 * 200)
    moment = pull * (260 - 150) + (pull + compression) * (150 - block / 2)
    assert fesfrc.moment_curvature(model).capacity == pytest.approx(moment, rel=0.04)
    assert layered(model).values["M_flexure"] == pytest.approx(
        fesfrc.moment_curvature(model).capacity, rel=0.005
    )


@pytest.mark.slow
@pytest.mark.parametrize("axial", [0.0, -200e3, 30e3])
@pytest.mark.parametrize("kind", MODELS)
def test_the_profiles_are_in_equilibrium(kind, axial):
    model = MODELS[kind]()
    found = layered(model, N=axial, m=0.5)
    at = {name: np.array(column) for name, column in found.profiles.items()}
    areas = at["thickness_mm"] * at["section_width_mm"]
    forces, depths = list(at["stress_x_MPa"] * areas), list(at["depth_mm"])
    for bar in concrete_beam(complete(model).member)[0].shear_section.layers:
        strain = found.values["top_strain"] + found.values["curvature"] * bar.depth
        forces.append(bar.area * bar.curve.stress_at(strain + bar.prestrain))
        depths.append(bar.depth)
    arms = np.array(depths) - np.average(at["depth_mm"], weights=areas)
    assert areas.sum() == pytest.approx(model.beam.section.area)
    assert at["shear_stress_MPa"] @ areas == pytest.approx(found.V)
    assert sum(forces) == pytest.approx(axial, abs=1e-3 * found.V)
    assert arms @ forces == pytest.approx(found.values["M"], rel=1e-3)


def test_an_uncracked_rectangle_has_the_parabola_of_shear_stress():
    section, shear = section_of(beam_with([MAIN_BAR | {"area": 5}])), 5000.0
    assert loading.ramp(section, 0.0, 200.0, shear, section.layers.copy()).shear == shear
    layers = section.layers
    share = layers["depth"] / 300
    parabola = 6 * shear / (200 * 300) * share * (1 - share)
    assert layers["shear_stress"] == pytest.approx(parabola, abs=0.003 * parabola.max())
    # Without Poisson's effect the shear modulus is E/2.
    strain = (layers["strain_1"] - layers["strain_2"]) * np.sin(2 * np.arctan(layers["tangent"]))
    assert strain * section.web.E / 2 == pytest.approx(layers["shear_stress"], rel=1e-3)


@pytest.mark.parametrize(
    ("strain_x", "shear", "guess", "interlock_governs"),
    [(0.001, 2.0, (0.001, 0.002), False), (0.0005, 3.3, (0.0025, 0.003), True)],
)
def test_a_panel_solves_the_equations_of_the_theory(strain_x, shear, guess, interlock_governs):
    """Here the unknowns are the strains across and of shear, and stresses are turned by Mohr."""
    model = beam_with(stirrups=STIRRUPS | {"material": "mild", "spacing": 50})
    concrete, section = complete(model).member.material, section_of(model)
    layer, web = section.layers[28], section.web
    layer["strain_x"], layer["shear_stress"] = strain_x, shear
    layer["spacing_x"], layer["spacing_y"], layer["bond"] = 400, 900, 40
    rho, ft, governs = 2 * math.pi * 3**2 / (200 * 50), concrete.tension[0][1], []

    def residuals(unknowns):
        strain_y, gamma = unknowns / 1000
        radius = math.hypot(strain_x - strain_y, gamma) / 2
        e1, e2 = (strain_x + strain_y) / 2 + radius, (strain_x + strain_y) / 2 - radius
        theta = math.atan2(gamma, strain_y - strain_x) / 2
        width = (e1 - ft / concrete.E) / (math.sin(theta) / 400 + math.cos(theta) / 900)
        fs = np.interp(strain_y, [0, 250 / 200e3, 0.075], [0, 250, 1.15 * 250])
        bridging = np.interp(width, *np.array(concrete.tension).T)
        stiffening = (1 - bridging / ft) * 0.33 * math.sqrt(30) / (1 + math.sqrt(3.6 * 40 * e1))
        vci = 0.18 * math.sqrt(30) / (0.31 + 24 * width / (16 + 16))
        at_crack = rho * max(250 - fs, 0) + vci * math.tan(theta)
        f1 = bridging + min(stiffening, at_crack)
        softening = max(1, 0.8 + 0.34 * e1 / concrete.compression.peak_strain)
        f2 = concrete.E * -e2 / softening  # The struts stay elastic.
        governs.append((e1, math.tan(theta), width, at_crack < stiffening))
        across = (f1 - f2) / 2 + (f1 + f2) / 2 * math.cos(2 * theta) + rho * fs
        return across, (f1 + f2) / 2 * math.sin(2 * theta) - shear

    assert residuals(fsolve(residuals, 1000 * np.array(guess))) == pytest.approx((0, 0), abs=1e-8)
    assert panel.carry_shear(web, layer)
    found = panel.panel_at(web, layer, layer["log_opening"], layer["log_squeeze"])
    assert (found.strain_1, found.tangent, found.crack_width) == pytest.approx(
        governs[-1][:3], rel=1e-3
    )
    assert governs[-1][3] == interlock_governs


def test_stirrups_fibres_and_compression_add_to_the_capacity_and_depth_takes_away():
    def stress(scale=1, **changes):
        sizes = {name: SYMBOLS[name] * scale for name in ("h", "d", "a", "As")}
        return fesfrc.shear_equation(NAME, **SYMBOLS | sizes | changes).V / scale

    plain = stress()
    for more in ({"Asw_s": 0.2, "fyw": 500}, {"fR1": 4, "fR3": 4}, {"N": -3e5}, {"sigma_cp": 5}):
        assert stress(**more) > 1.1 * plain
    for less in ({"N": 2e5, "As2": 500, "d2": 40}, {"scale": 4}, {"E_frp": 50_000}):
        assert stress(**less) < 0.95 * plain
    assert stress(Asw_s=1e-4, fyw=500) == pytest.approx(plain, rel=0.005)


def test_symbols_give_what_the_same_beam_gives():
    fibres, flange = {"fR1": 3, "fR3": 2}, {"width": 500, "thickness": 60}
    model = beam_with([STRONG_BAR], fibres, stirrups=STIRRUPS | {"spacing": 600}, top_flange=flange)
    symbols = SYMBOLS | fibres | {"bf": 500, "hf": 60, "Asw_s": 18 * math.pi / 600, "fyw": 500}
    assert pytest.approx(layered(model).V, rel=2e-3) == fesfrc.shear_equation(NAME, **symbols).V


def test_a_symbol_that_is_given_beside_a_model_counts():
    found = layered(beam_with([STRONG_BAR]), fc=50)
    assert pytest.approx(layered(beam_with([STRONG_BAR], {"fc": 50})).V) == found.V


def test_cracks_are_no_flatter_than_from_support_to_load():
    beam = {"a": 650, "As": 1800, "fc": 75, "Asw_s": 0.25, "fyw": 500}
    found = fesfrc.shear_equation(NAME, **SYMBOLS | beam)
    at = {name: np.array(column) for name, column in found.profiles.items()}
    clamped = at["angle_deg"][at["clamping_MPa"] > 0]
    assert clamped.size > 5
    assert clamped == pytest.approx(math.degrees(math.atan(0.9 * 260 / 650)), abs=1)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"N": -1e7}, "finds no solution"),
        ({"N": 1e7}, "finds no solution"),
        ({"h": 250}, "needs h above d"),
        ({"Asw_s": 0.2}, "needs fyw"),
        ({"As": 0}, "needs bars|needs d"),
        ({"bf": 500, "hf": 400}, "cannot make a section"),
    ],
)
def test_what_it_cannot_solve_is_named(changes, message):
    with pytest.raises(fesfrc.InputError, match=message):
        fesfrc.shear_equation(NAME, **SYMBOLS | changes)


def test_a_search_that_ends_without_a_failure_is_named(monkeypatch):
    ramp = loading.ramp
    monkeypatch.setattr(loading, "ramp", lambda *a: ramp(*a)._replace(ending=loading.UNSETTLED))
    assert "lower bound" in fesfrc.shear_equation(NAME, **SYMBOLS).warnings[0]


def test_fibres_without_a_law_are_named():
    assert "ignores the fibres" in fesfrc.shear_equation(NAME, **SYMBOLS, fFtu=1.0).warnings[0]


@pytest.mark.slow
def test_the_command_draws_and_prints_the_profiles(command):
    done = command("shear", "minelli-nsc1-pc", "--json", "--plot", "profiles.svg")
    models = json.loads(done.out)["models"]
    assert models[NAME]["profiles"] == layered(MODELS["plain"]()).profiles
    assert "profiles" not in models["ec2_2004"]
    assert "crack width" in Path("profiles.svg").read_text(encoding="utf-8")
    assert not capacity.needs_compiling()
    refused = command("shear", "minelli-nsc1-pc", "--design", "--plot", "design.png")
    assert (refused.code, "no design level" in refused.err) == (2, True)


def test_only_profiles_can_be_drawn():
    with pytest.raises(fesfrc.InputError, match="no profiles"):
        fesfrc.plot_profiles(fesfrc.shear_equation("ec2_2004", **SYMBOLS))


@pytest.mark.slow
def test_an_analysis_does_not_import_it():
    code = (
        "import sys, fesfrc;"
        "result = fesfrc.run(fesfrc.load('minimal', {'mesh.size': 100}));"
        "print(*result.summary['sectional'], *sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert "ec2_2004" in done.stdout.split()
    assert not {NAME, "fesfrc.sectional.layered"} & set(done.stdout.split())
