"""Checks the examples and the manual."""

import argparse
import re
import runpy
import shlex
import sys
import tomllib
from pathlib import Path

import pytest
import typer.main

import fesfrc
from benchmarks import manual
from benchmarks.manual import BLOCK, COMMAND, PAGES, commands
from benchmarks.pictures import PLOT
from fesfrc.cli import app
from fesfrc.sectional.catalogue import MODELS

PROJECT = Path(__file__).parents[1]
COMMANDS = typer.main.get_command(app).commands
each_page = pytest.mark.parametrize("path", PAGES, ids=lambda path: path.stem)


def page(name):
    return (PROJECT / "docs" / f"{name}.md").read_text(encoding="utf-8")


def blocks(path):
    """Return the language and the content of each block."""
    return BLOCK.findall(path.read_text(encoding="utf-8"))


def prose(path):
    return BLOCK.sub("", path.read_text(encoding="utf-8"))


def anchors(path):
    """Return the anchors that GitHub gives the headings."""
    headings = re.findall(r"^#+ (.*)", prose(path), re.M)
    return {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings}


class Parsed(Exception):
    """Stops a script once it has accepted its arguments."""


def parse_script(script, arguments, monkeypatch):
    if "argparse" not in script.read_text(encoding="utf-8"):
        assert arguments == [], script
        return

    def parse_and_stop(parser):
        assert parser.parse_known_args(arguments)[1] == [], script
        raise Parsed

    monkeypatch.setattr(argparse.ArgumentParser, "parse_args", parse_and_stop)
    monkeypatch.syspath_prepend(script.parent)
    with pytest.raises(Parsed):
        runpy.run_path(str(script), run_name="__main__")


def parse_command(words, monkeypatch):
    """Fails unless the program exists and takes these arguments. It runs nothing."""
    match Path(words[0]).name, *words[1:]:
        case ("python", "start.py", "test", *_) | ("python", "-m", "venv", _):
            pass
        case ("fesfrc", name, *arguments) | ("python", "start.py", name, *arguments):
            COMMANDS[name].make_context(name, arguments)
        case "python", script, *arguments:
            folder = PROJECT if "/" in script else PROJECT / "examples"
            parse_script(folder / script, arguments, monkeypatch)
        case "bash", script:
            assert (PROJECT / script).is_file()
        case "pip", "install", *wanted:
            project = tomllib.loads((PROJECT / "pyproject.toml").read_text(encoding="utf-8"))
            extras = re.findall(r"\w+", "".join(re.findall(r"\[.*?\]", " ".join(wanted))))
            assert set(extras) <= set(project["project"]["optional-dependencies"])
        case "dask", name, *arguments:
            program = pytest.importorskip(f"distributed.cli.dask_{name}")
            program.main.make_context(name, arguments)
        case _:
            pytest.fail(f"nothing checks {shlex.join(words)}")


@pytest.mark.slow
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
    # The rubble of these two may never come to rest, and a run then has to say so.
    if name not in ("minelli-nsc1-frc1", "minelli-nsc1-frc2") or "followed" not in result.message:
        assert result.curve["load_kN"][-1] <= 0.7 * result.peak_load_kN
    assert result.notices == []


@pytest.mark.slow
def test_the_wall_reports_its_lateral_load():
    result = fesfrc.run(fesfrc.load("wall"))
    assert (result.status, result.curve["stage"][result.events["peak"]]) == ("failure", 2)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("script", "picture"), [("kani-valley", "valley"), ("size-effect", "size-effect")]
)
def test_example_scripts(script, picture, monkeypatch):
    monkeypatch.setattr(sys, "argv", [script, "--quick"])
    runpy.run_path(str(PROJECT / "examples" / f"{script}.py"))
    assert Path(f"{script}-results/{picture}.png").exists()


@pytest.mark.slow
def test_the_example_study_gains_from_fibres():
    rows = fesfrc.study("fibre-study", vary={"mesh.size": [80]}).rows
    assert rows[0]["peak_load_kN"] < rows[-1]["peak_load_kN"]


def test_each_example_has_its_picture_and_its_command_in_the_gallery():
    entries = dict(re.findall(r"^### (\S+)\n(.*?)(?=^#|\Z)", page("gallery"), re.M | re.S))
    examples = {path.stem for path in (PROJECT / "examples").glob("[!._]*.*")} - {"README"}
    examples = {re.sub("minelli-girder-.*", "i-girder", name) for name in examples}  # one entry
    pictures = {path.stem: path for path in (PROJECT / "docs" / "images" / "gallery").iterdir()}
    assert examples == set(entries) == set(pictures)
    for name, text in entries.items():
        assert f"](images/gallery/{name}.png)" in text
        is_model = (PROJECT / "examples" / f"{name}.toml").exists() and "study" not in name
        assert bool(PLOT.search(text)) == is_model
        assert pictures[name].stat().st_size < 60_000


@pytest.mark.slow
@each_page
def test_the_manuals_code_runs_and_prints_what_the_manual_shows(path):
    text = path.read_text(encoding="utf-8")
    assert manual.current_page(text) == text, "run python benchmarks/manual.py --write"


@pytest.mark.parametrize(
    ("shown", "printed", "stale"),
    [
        ("Peak 284 kN", "Peak   288 kN", False),
        ("Peak 284 kN", "Peak 291 kN", True),
        ("width 0.12", "width 0.13", False),
        ("width 0.12", "width 0.14", True),
        ("slip -0.50", "slip 0.50", True),
        ("3 cracks", "4 cracks", True),
        ("fR1 3.36", "fR2 3.36", True),
        ("1,872 dofs in 0.9 s", "1,872 dofs in 14.2 s", False),
        ("1,872 dofs in 0.9 s", "1,972 dofs in 0.9 s", True),
        ('"analysis_seconds": 0.9', '"analysis_seconds": 7.5', False),
    ],
)
def test_a_stale_printed_line_is_found_and_rewritten(shown, printed, stale):
    code = f"```python\nprint('A heading')\nprint({printed!r})\n```\n"
    now = manual.current_page(f"{code}```text\n{shown}\n```\n")
    assert now == f"{code}```text\n{printed if stale else shown}\n```\n"


@each_page
def test_commands_that_no_test_can_run_take_their_arguments(path, monkeypatch):
    """They install something, measure for minutes or need a cluster, and stand in `text` blocks."""
    for language, code in blocks(path):
        assert language in ("python", "toml", "sh", "text", "math")
        for words in commands(code) if language == "text" and COMMAND.match(code) else ():
            parse_command(words, monkeypatch)
            if words[0] == "fesfrc":
                assert {"--fe", "--scheduler"} & set(words), "this can run: put it in an sh block"


@each_page
def test_commands_within_sentences_exist_and_have_their_options(path, monkeypatch):
    for code in re.findall(r"`((?:fesfrc|python) [^`]+)`", prose(path)):
        program, name, *arguments = words = shlex.split(code)
        if program == "fesfrc" and not name.startswith("-"):
            known = {option for each in COMMANDS[name].params for option in each.opts}
            known |= {option for each in COMMANDS[name].params for option in each.secondary_opts}
            assert {each for each in arguments if each.startswith("--")} <= known | {"--help"}, code
        elif program == "python" and words != ["python", "start.py"]:
            parse_command(words, monkeypatch)


def test_the_manual_names_every_public_name_key_and_model():
    classes = [getattr(fesfrc, name) for name in fesfrc.__all__]
    keys = {key for each in classes for key in getattr(each, "model_fields", ())}
    for names, text in (
        (fesfrc.__all__, page("python")),
        (keys, page("model-file")),
        (MODELS, page("sectional")),
    ):
        assert [name for name in names if not re.search(rf"`\[*{name}\b", text)] == []


def test_the_page_for_contributors_names_files_that_exist():
    files = re.findall(r"`([\w/]+\.py)`", page("contributing"))
    sources = [path.as_posix() for path in (PROJECT / "fesfrc").rglob("*.py")]
    missing = [name for name in files if not any(each.endswith(f"/{name}") for each in sources)]
    assert len(files) > 30
    assert [name for name in missing if not (PROJECT / name).is_file()] == []


@each_page
def test_links_lead_to_a_file_and_a_heading_that_exist(path):
    broken = []
    for file, anchor in re.findall(r"\]\(([^)#:\s]*)(?:#([^)]*))?\)", prose(path)):
        target = path.parent / (file or path.name)
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(f"{file}#{anchor}")
    assert broken == []


def test_the_readme_lists_every_page_and_every_picture_is_shown():
    listed = re.findall(r"^\| \[.*?\]\(docs/(\S+\.md)\)", prose(PAGES[0]), re.M)
    assert sorted(listed) == [path.name for path in PAGES[1:]]
    text, docs = "".join(map(prose, PAGES)), PROJECT / "docs"
    pictures = [path.relative_to(docs).as_posix() for path in docs.glob("images/**/*.*")]
    assert [each for each in pictures if f"{each})" not in text] == []
