from pathlib import Path

import numpy as np
import pytest
from building import read_csv, write

import fesfrc
from fesfrc.model.curves.tension import fibre_law
from fesfrc.model.fibre_classes import class_reached
from fesfrc.studies.calibration.equivalents import model_test
from fesfrc.studies.calibration.reduction import read_measurements
from fesfrc.studies.calibration.standards import EN_14651
from fesfrc.studies.validation.specimens import bundled_table

# A law, and what an independent cohesive-crack analysis of the prism gives for it.
LAW = [(0, 3.0), (0.04, 1.1), (0.4, 1.4), (2.5, 0.9), (8, 0)]
LIMIT, STRENGTHS = 4.77, [3.78, 3.82, 3.48, 3.11]
OPENINGS, WIDTHS = np.array([0.5, 1.5, 2.5, 3.5]), np.linspace(0.5, 2.5, 9)


def stresses(law):
    return np.interp(WIDTHS, *np.transpose(law))


def flexural_stresses(modulus, law, openings):
    return model_test(EN_14651, modulus, law)[0].at(openings)


def test_the_fast_prism_matches_the_cohesive_solution():
    assert flexural_stresses(33_000, LAW, np.append(0.04, OPENINGS)) == pytest.approx(
        [LIMIT, *STRENGTHS], rel=0.004
    )


@pytest.mark.slow
def test_the_command_recovers_the_law_and_the_solver_confirms_it(command):
    arguments = (
        "calibrate",
        "--fc",
        40,
        "--ft",
        3,
        "--E",
        33_000,
        "--fR",
        *STRENGTHS,
        "--out",
        "mix.toml",
    )
    done = command(*arguments)
    assert (done.code, done.err) == (0, "")
    assert ": 2.5c" in done.out  # fR1k is 2.65, and fR3k 0.92 of that
    card = fesfrc.card("mix.toml")
    assert stresses(card.tension.points) == pytest.approx(stresses(LAW), rel=0.1)
    assert (card.E, card.ft, Path("mix.png").exists()) == (33_000, 3, True)
    assert command(*arguments).code == 0
    write("mix.toml", Path("mix.toml").read_text().replace("fc = 40", "fc = 41"))
    assert command(*arguments).code == 2
    assert fesfrc.card("mix.toml").fc == 41


@pytest.mark.slow
def test_the_bundled_series_are_fitted_and_the_default_law_is_near_them():
    for row in read_csv(bundled_table("prisms"))[::4]:
        tested, fc = [float(row[f"fR{n}_MPa"]) for n in range(1, 5)], 0.83 * float(row["fcube_MPa"])
        card = fesfrc.calibrate(fc, fR=tested, confirm=False).material
        assert flexural_stresses(card.E, card.tension.points, OPENINGS) == pytest.approx(
            tested, rel=0.05
        )
        default = fibre_law(fc, card.ft, tested[0], tested[2])
        assert flexural_stresses(card.E, default, OPENINGS[::2]) == pytest.approx(
            tested[::2], rel=0.1
        )


def test_it_says_where_no_law_fits():
    assert "no softening law" in fesfrc.calibrate(40, fR=[8, 0.5, 8, 0.5], confirm=False).notices[0]


def machine_export(rows=50_000, scale=1.0):
    """Noisy, in negative kN, with a preload, a gauge offset and decimal commas."""
    known = np.geomspace(0.002, 4, 80)
    openings, random = np.linspace(0.001, 2, rows) ** 2, np.random.default_rng(3)
    openings += 0.002
    loads = scale * np.interp(openings, known, flexural_stresses(33_000, LAW, known)) / 0.32
    cells = np.column_stack(
        [np.arange(rows), -loads + random.normal(0, 0.05, rows), openings + 0.3]
    )
    lines = [f"{t:.0f}\t{load:.4f}\t{opening:.5f}".replace(".", ",") for t, load, opening in cells]
    header = ["Prüfung 7", "", "Zeit\tKraft\tCMOD", "s\tkN\tmm"]
    return "\r\n".join([*header, *lines[: rows // 2], "", *header, *lines[rows // 2 :]])


@pytest.mark.slow
def test_a_machine_export_gives_the_strengths_and_the_law():
    found = fesfrc.calibrate(
        40, curves=write("prism.txt", machine_export(), "cp1252"), E=33_000, confirm=False
    )
    assert [found.limit_of_proportionality, *found.tested] == pytest.approx(
        [LIMIT, *STRENGTHS], rel=0.01
    )
    assert stresses(found.material.tension.points) == pytest.approx(stresses(LAW), rel=0.05)
    assert found.material.ft == pytest.approx(3, rel=0.1)


@pytest.mark.slow
def test_several_prisms_are_averaged():
    files = [write(f"{scale}.txt", machine_export(2000, scale)) for scale in (0.9, 1.1)]
    assert fesfrc.calibrate(40, curves=files, confirm=False).tested == pytest.approx(
        STRENGTHS, rel=0.015
    )


SPARSE = [(0, 0), (0.01, 7), (0.04, 15), (0.5, 10), (1.5, 11), (2.5, 9), (3.5, 8)]


@pytest.mark.parametrize(
    ("header", "to_opening", "to_load", "copies"),
    [
        ("cmod_mm,load_kN", 1, 1, 1),
        ("CmodUm,Load (K N)", 1000, 1, 1),
        ("CMOD (um),F (N)", 1000, 1000, 1),
        ("CMOD,Load", 1, 1, 1),
        ("CMOD,Load", -1, -1000, 2),
    ],
)
def test_units_signs_and_tests_in_a_row(header, to_opening, to_load, copies):
    text = "\n".join([header, *(f"{x * to_opening},{y * to_load}" for x, y in SPARSE), ""]) * copies
    found = [
        each.residual_strengths.tolist() for each in read_measurements(write("c.csv", text), [])
    ]
    assert found == [pytest.approx([3.2, 3.52, 2.88, 2.56])] * copies


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Strain,Load (kN)\n0,0\n1,5", "cmod"),
        ("CMOD (mm),Load (N)\n0,0\n1,15\n4,12", "not plausible"),
        ("CMOD (mm),Load (kN)\n0,0\n0.1,15", "ends before"),
        ("CMOD (mm),Load (kN)\n0,0\n1,x\n4,9", "row 3, Load"),
    ],
)
def test_a_curve_that_cannot_be_used_is_refused(text, message):
    with pytest.raises(fesfrc.InputError, match=message):
        fesfrc.calibrate(40, curves=write("c.csv", text))


@pytest.mark.parametrize(
    ("fR1", "fR3", "name"), [(2.2, 1.8, "2b"), (3, 3.9, "3e"), (0.8, 0.8, None), (5, 2, None)]
)
def test_model_code_classes(fR1, fR3, name):
    assert class_reached(fR1, fR3) == name


@pytest.mark.slow
def test_prisms_reach_the_class_of_their_characteristic_strengths():
    # The means are 4.5 and 4.2, with a standard deviation of 0.6. Table D1 of EN 1990 has 3.37.
    prisms = [[4.5 + by, 4.4 + by, 4.2 + by, 3.9 + by] for by in (-0.6, 0, 0.6)]
    found = fesfrc.calibrate(40, fR=prisms, confirm=False)
    assert found.model_code_class == "3c"
    assert "fR1k = 2.48 and fR3k = 2.18 MPa, which is class 2b" in found.notices[0]
