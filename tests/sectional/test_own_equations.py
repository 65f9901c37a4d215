"""A user's function is a model like any other, and its faults are its own."""

import json
import math
import sys
from pathlib import Path, PureWindowsPath

import numpy as np
import pytest
from sectional.plain_beam import beam_with

import fesfrc
from fesfrc.sectional.own_equations import load_equations
from fesfrc.sectional.programs import split_reference
from fesfrc.sectional.symbols import SYMBOLS

PLAIN = beam_with()
SOURCE = "def mine(beam):\n    return 2 * beam.bw * beam.d\n"


def own(function, model=PLAIN, level="mean", **inputs):
    return fesfrc.shear(model, level, equations={"mine": function}, **inputs)


def saved(name, text, encoding="utf-8"):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text(text, encoding=encoding)
    return name


def eurocode(beam):
    k = min(2, 1 + math.sqrt(200 / beam.d))
    return 0.18 / beam.gamma_c * k * (100 * beam.rho * beam.fc) ** (1 / 3) * beam.bw * beam.d


@pytest.mark.parametrize("level", ["mean", "design"])
@pytest.mark.parametrize("model", [PLAIN, fesfrc.load("minimal")], ids=["plain", "fibres"])
def test_a_copy_of_a_built_in_equation_gives_the_same(model, level):
    found = own(eurocode, model, level).capacities
    mine, built_in = found["mine"], found["ec2_2004"]
    assert pytest.approx(built_in.V) == mine.V
    assert (mine.notes, mine.warnings) == (built_in.notes, built_in.warnings)


def test_estimates_are_noted_and_a_missing_symbol_can_be_tested_for():
    capacity = own(lambda beam: 5000 * beam.dg + getattr(beam, "fyw", 1)).capacities["mine"]
    assert capacity.V == 80_001
    assert capacity.notes == ("dg = 16 is estimated: a common size",)


def change(beam):
    beam.fc = 1


@pytest.mark.slow
@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (lambda beam: 1 / beam.Vf, "raised ZeroDivisionError at line"),
        (lambda beam: sys.exit(3), "raised SystemExit"),
        (lambda beam: None, "returned None"),
        (lambda beam: math.nan, "returned nan"),
        (lambda beam: math.inf, "returned inf"),
        (lambda beam: -5, "returned -5"),
        (lambda beam: 0, "returned 0"),
        (lambda beam: 10**400, "too large"),
        (lambda beam: "90000", "(str)"),
        (lambda beam: True, "(bool)"),
        (lambda beam: np.float64(2) > 1, "(bool)"),
        (lambda beam: (-beam.fc) ** 0.5, "complex"),
        (lambda beam: np.array([9e4, 8e4]), "(ndarray)"),
        (lambda beam: beam.fyw, "needs fyw"),
        (lambda beam: beam.fck, "beam.fck, which is no symbol; did you mean 'fc'"),
        (lambda beam: beam.known, "no symbol"),
        (change, "sets beam.fc"),
    ],
)
def test_a_fault_is_reported_and_the_other_models_go_on(function, cause):
    found = own(function)
    assert cause in found.skipped["mine"]
    assert found.capacities == fesfrc.shear(PLAIN).capacities


@pytest.mark.parametrize("value", [90_000, np.float32(9e4), np.int64(90_000), np.array(9e4)])
def test_any_single_number_will_do(value):
    capacity = own(lambda beam: value).capacities["mine"]
    assert (capacity.V, type(capacity.V), capacity.warnings) == (9e4, float, ())


@pytest.mark.parametrize(
    ("scale", "note"), [(1e-3, "kN or MPa"), (1 / 200 / 260, "kN or MPa"), (1e3, "over 100 MPa")]
)
def test_other_units_are_pointed_out(scale, note):
    (warning,) = own(lambda beam: scale * eurocode(beam)).capacities["mine"].warnings
    assert note in warning


def test_a_design_value_without_a_factor_is_pointed_out():
    (warning,) = own(lambda beam: 9e4, level="design").capacities["mine"].warnings
    assert "no partial factor" in warning


def test_a_list_that_the_function_changes_is_its_own_copy():
    def spoil(beam):
        beam.tension_law[0][1] = 99
        beam.tension_law.clear()
        return 9e4

    model, law = fesfrc.load("minimal"), [[0, 2], [4, 0]]
    found = own(spoil, model, tension_law=law).capacities
    assert (found.pop("mine").V, law) == (9e4, [[0, 2], [4, 0]])
    assert found == fesfrc.shear(model, tension_law=law).capacities


def test_ctrl_c_still_stops():
    def interrupted(beam):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        own(interrupted)


@pytest.mark.parametrize(
    ("equations", "message"),
    [
        ({"EC2_2004": eurocode}, "built-in model"),
        ({"fe": eurocode}, "the analysis"),
        ({"": eurocode}, "no name"),
        ({"mine": 3.0}, "no function"),
        ({"mine": lambda bw, d: 1}, "one argument"),
        ([eurocode], "give each function a name"),
    ],
)
def test_bad_equations_are_refused(equations, message):
    with pytest.raises(fesfrc.InputError, match=message):
        fesfrc.shear(PLAIN, equations=equations)


def test_a_drive_is_part_of_the_file():
    path, name = split_reference(r"C:\my work\eq.py:mine")
    assert (PureWindowsPath(path).parts, name) == (("C:\\", "my work", "eq.py"), "mine")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("source", "reference", "message"),
    [
        (SOURCE, "eq.py", "FILE.py:NAME"),
        (SOURCE, r"C:\work\eq.py", "FILE.py:NAME"),
        (SOURCE, "other.py:mine", "other.py: there is no such file"),
        (SOURCE, "eq.py:mien", "eq.py: it has no function mien; did you mean 'mine'"),
        ("x = 1\ndef mine(beam)\n", "eq.py:mine", "eq.py: line 2: expected ':'"),
        ("import no_such_module", "eq.py:mine", "ModuleNotFoundError at line 1 of eq.py"),
        ("raise SystemExit", "eq.py:mine", "SystemExit"),
        ("mine = 4", "eq.py:mine", "no function"),
        ("def fe(beam): ...", "eq.py:fe", "eq.py: fe is the name of the analysis"),
    ],
)
def test_a_bad_file_is_a_clear_error(command, source, reference, message):
    saved("eq.py", source)
    done = command("shear", "minimal", "--equation", reference)
    assert done.code == 2
    assert message in " ".join(done.err.split())


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_may_be_saved_in_any_encoding(encoding):
    equations = load_equations([saved("eq.py", f"# Größe\n{SOURCE}", encoding) + ":mine"])
    assert own(equations["mine"]).capacities["mine"].V == 2 * 200 * 260


def test_each_file_imports_its_own_neighbours_early_or_late():
    saved("a/factors.py", "K = 5e4")
    saved("b/factors.py", "K = 7e4")
    saved("a/eq.py", "import factors\ndef early(beam):\n    return factors.K")
    saved("b/eq.py", "def late(beam):\n    import factors\n    return factors.K")
    path = list(sys.path)
    equations = load_equations(["a/eq.py:early", "b/eq.py:late"])
    found = fesfrc.shear(PLAIN, equations=equations).capacities
    assert (found["early"].V, found["late"].V) == (5e4, 7e4)
    assert (sys.path, "factors" in sys.modules) == (path, False)


def test_two_equations_cannot_share_a_name():
    with pytest.raises(fesfrc.InputError, match="named mine too"):
        load_equations([saved(name, SOURCE) + ":mine" for name in ("a.py", "b.py")])


def test_the_command_runs_the_file_once_and_keeps_its_json_whole(command):
    talking = "print('loaded')\ndef bad(beam):\n    print('called')\n    return {}['k']\n"
    saved("eq.py", f"{SOURCE}{talking}if __name__ == '__main__':\n    raise SystemExit\n")
    done = command("shear", "minimal", "--json", "--equation=eq.py:mine", "--equation=eq.py:bad")
    report = json.loads(done.out)
    assert report["models"]["mine"]["V_kN"] == pytest.approx(2 * 200 * 435 / 1000)
    assert report["skipped"]["bad"] == "raised KeyError at line 6 of eq.py: 'k'"
    assert (done.code, done.err.count("loaded")) == (0, 1)
    assert "bad gives no capacity" in done.err


def test_the_manual_lists_every_symbol():
    page = (Path(__file__).parents[2] / "docs" / "sectional.md").read_text(encoding="utf-8")
    listed = page.partition("## The symbols")[2].partition("\n## ")[0]
    assert [name for name in SYMBOLS if f"`{name}`" not in listed] == []
