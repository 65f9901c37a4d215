import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from building import example_text, read_csv, write

COARSE = "--set", "mesh.size=75", "--set", "mesh.element=quad4"
FILES = "summary.json curve.csv cracks.csv results.pvd curve.png cracks.png report.html model.toml"


@pytest.mark.slow
def test_run_writes_every_file_and_a_summary(command):
    done = command("run", "soltanzadeh-p0", *COARSE, "--threads", 2)
    assert done.code == 0
    assert set(FILES.split()) <= set(os.listdir("soltanzadeh-p0-results"))
    peak = json.loads(Path("soltanzadeh-p0-results/summary.json").read_text())["peak_load_kN"]
    assert f"{peak:.4g} kN" in done.out


@pytest.mark.slow
def test_a_default_run_states_its_measured_error(command):
    done = command(
        "run", "minelli-nsc1-pc", "--set", "stages.0.target=1", "--set", "stages.0.steps=1"
    )
    assert "series of slender beams without stirrups" in " ".join(done.out.split())


@pytest.mark.slow
def test_load_beyond_the_capacity_exits_3_and_keeps_the_curve(command):
    stage = 'stages.0={control="load", target=500000, steps=10}'
    done = command("run", "soltanzadeh-p0", *COARSE, "--set", stage, "--out", "out")
    assert (done.code, "out" in done.err) == (3, True)
    assert json.loads(Path("out/summary.json").read_text())["status"] == "not_converged"
    assert 250 < max(float(row["load_kN"]) for row in read_csv("out/curve.csv")) < 400


@pytest.mark.slow
def test_a_beam_that_falls_under_its_own_weight_exits_3(command):
    changes = ("bars=[]", "beam.span=60000", "beam.shear_span=30000", "mesh.size=240")
    plain = 'materials.frc={type="concrete", fc=30}'
    options = [word for each in (*changes, plain) for word in ("--set", each)]
    done = command("run", "minimal", *options, "--out", "out")
    assert (done.code, "find no equilibrium" in done.err) == (3, True)
    assert json.loads(Path("out/summary.json").read_text())["steps"] == 0


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        (["run", "nothing.toml"], "nothing.toml: there is no such file"),
        (["run", "minimal", "--set", "mesh.sise=3"], "minimal.toml: mesh.sise"),
        (["run", "minimal", "--set", "mesh.size=12,5"], "decimal point"),
        (["run", "minimal", "--set", "mesh.size=0.001"], "minimal.toml: mesh.size"),
        (["run", "minimal", "--set", "stages.0={target=1, steps=99999999}"], "stages.0.steps"),
        (["run", "snap-back", "--set", 'supports=[{group="left", fix="x"}]'], "free to move in y"),
        (["run", "minimal", "--out", "a-file/out"], "cannot be written"),
        (["run", "minimal", "--resume"], "no unfinished run"),
        (["shear", "snap-back"], "need a [beam]"),
        (["example", "minimla"], "did you mean 'minimal'"),
        (["calibrate", "--fc", "40", "--out", "c.toml"], "give either"),
    ],
)
def test_bad_input_exits_2_with_its_cause(command, arguments, named):
    write("a-file", "")
    done = command(*arguments)
    assert done.code == 2
    assert named in done.err


def test_a_users_own_model_toml_is_never_overwritten(command):
    write("model.toml", example_text("minimal"))
    assert command("run", "model.toml", "--out", ".").code == 2
    assert Path("model.toml").read_text() == example_text("minimal")


@pytest.mark.slow
def test_check_shows_defaults_and_draws(command):
    done = command("check", "i-girder", "--out", "out")
    assert (done.code, Path("out/model.png").exists()) == (0, True)
    assert "mesh.size" in done.out


def test_an_example_is_copied_with_its_mesh_and_overwrites_nothing(command):
    assert "snap-back" in command("example").out
    assert command("example", "snap-back").code == command("check", "snap-back.toml").code == 0
    write("snap-back.toml", "mine")
    assert (command("example", "snap-back").code, Path("snap-back.toml").read_text()) == (2, "mine")


@pytest.mark.slow
def test_shear_as_json_and_with_the_valley(command):
    report = json.loads(command("shear", "minelli-nsc1-frc1", "--json", "--valley", "v.png").out)
    assert 134 / report["models"]["imam_1995"]["V_kN"] == pytest.approx(
        1.13, abs=0.005
    )  # Minelli, Table 6.10
    assert set(report["flexure"]) == {"moment_curvature", "mc2010_flexure"}
    assert Path("v.png").exists()
    assert "design capacities" in command("shear", "minimal", "--design").out


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        (["--help"], ["numpy", "pydantic"]),
        (["shear", "minimal", "--design"], ["numba", "scipy", "matplotlib"]),
        (["shear", "minimal"], ["fesfrc.fem", "matplotlib"]),  # layered_mcft needs Numba
    ],
)
def test_quick_commands_import_nothing_slow(arguments, unwanted):
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "fesfrc", *arguments],
        capture_output=True,
        text=True,
        check=True,
    )
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & set(unwanted)


@pytest.mark.slow
def test_a_console_that_is_not_unicode():
    arguments = [sys.executable, "-m", "fesfrc", "shear", "minimal", "--set", "title=梁 σ"]
    done = subprocess.run(
        arguments, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "cp1252"}
    )
    assert (done.returncode, done.stdout[:4]) == (0, b"? ?:")


@pytest.mark.slow
def test_without_a_terminal_progress_comes_as_lines(command, monkeypatch):
    monkeypatch.setattr("fesfrc.cli.progress.SECONDS_BETWEEN_LINES", 0.02)
    done = command("run", "minimal")
    assert done.code == 0
    assert any(" s: step " in line and " kN" in line for line in done.err.splitlines())
