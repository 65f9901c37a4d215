"""The examples and the manual."""

import re
import runpy
import shlex
import sys
from pathlib import Path

import pytest
from building import write

import fesfrc
from fesfrc.sectional.catalogue import MODELS

PROJECT = Path(__file__).parents[1]
PAGES = sorted((PROJECT / "docs").glob("*.md"))
BLOCK = re.compile(r"^```(python|toml|sh)\n(.*?)^```", re.M | re.S)


def page(name):
    return (PROJECT / "docs" / f"{name}.md").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "name",
    [
        "minimal",
        *("cantilever", "two-spans", "opening", "corbel", "dapped-end"),
        "deep-beam",
        "l-panel",
        "mixed-mode-beam",
        "i-girder",
        "minelli-nsc1-frc1",
        "minelli-nsc1-frc2",
        "minelli-hsc-frc1",
    ],
)
def test_the_examples_that_no_other_test_runs_pass_their_peak(name):
    result = fesfrc.run(fesfrc.load(name))
    assert result.status in ("failure", "target")
    assert result.curve["load_kN"][-1] <= 0.7 * result.peak_load_kN
    assert result.notices == []


def test_the_wall_reports_its_lateral_load():
    result = fesfrc.run(fesfrc.load("wall"))
    assert (result.status, result.curve["stage"][result.events["peak"]]) == ("failure", 2)


@pytest.mark.parametrize(
    ("script", "picture"), [("kani-valley", "valley"), ("size-effect", "size-effect")]
)
def test_example_scripts(script, picture, monkeypatch):
    monkeypatch.setattr(sys, "argv", [script, "--quick"])
    runpy.run_path(str(PROJECT / "examples" / f"{script}.py"))
    assert Path(f"{script}-results/{picture}.png").exists()


def test_the_example_study_gains_from_fibres():
    rows = fesfrc.study("fibre-study", vary={"mesh.size": [80]}).rows
    assert rows[0]["peak_load_kN"] < rows[-1]["peak_load_kN"]


@pytest.mark.parametrize(
    "path",
    [p for p in [PROJECT / "README.md", *PAGES] if BLOCK.search(p.read_text(encoding="utf-8"))],
    ids=lambda p: p.stem,
)
def test_the_manuals_code_runs(path, command):
    """A TOML block names its file in its first line. Blocks of `text` are not run."""
    names = {}
    for language, code in BLOCK.findall(path.read_text(encoding="utf-8")):
        if language == "python":
            exec(code, names)
        elif language == "toml":
            write(code.split("\n")[0].removeprefix("# "), code)
        else:
            for line in code.splitlines():
                program, *arguments = shlex.split(line, comments=True)
                done = command(*arguments)
                assert (program, done.code) == ("fesfrc", 0), done.err


def test_the_manual_names_every_public_name_key_and_model():
    classes = [getattr(fesfrc, name) for name in fesfrc.__all__]
    keys = {key for each in classes for key in getattr(each, "model_fields", ())}
    for names, text in (
        (fesfrc.__all__, page("python")),
        (keys, page("model-file")),
        (MODELS, page("sectional")),
    ):
        assert [name for name in names if not re.search(rf"`\[*{name}\b", text)] == []


def test_the_theory_page_names_functions_that_exist():
    rows = re.findall(r"^\|.*\| `(\S+\.py)` \|(.*)\|$", page("theory"), re.M)
    assert len(rows) > 10
    for file, names in rows:
        source = (PROJECT / "fesfrc" / file).read_text(encoding="utf-8")
        defined = re.findall(r"(?:def|class) (\w+)", source)
        assert set(re.findall(r"`(\w+)`", names)) <= set(defined), file


def test_links_between_pages_lead_somewhere():
    for path in [PROJECT / "README.md", *PAGES]:
        targets = re.findall(r"\]\(([^)#:]+)[#)]", path.read_text(encoding="utf-8"))
        assert [target for target in targets if not (path.parent / target).exists()] == []
