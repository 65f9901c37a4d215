"""The examples and the manual."""

import argparse
import re
import runpy
import shlex
import sys
import tomllib
from pathlib import Path

import pytest
import typer.main
from building import write

import fesfrc
from fesfrc.cli import app
from fesfrc.results import kinds
from fesfrc.sectional.catalogue import MODELS

PROJECT = Path(__file__).parents[1]
PAGES = [PROJECT / "README.md", *sorted((PROJECT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^ *```(\w*)\n(.*?)^ *```", re.M | re.S)
COMMAND = re.compile(r"(?:\S+/)?(fesfrc|python|pip|dask|bash) ")
COMMANDS = typer.main.get_command(app).commands
each_page = pytest.mark.parametrize("path", PAGES, ids=lambda path: path.stem)


def page(name):
    return (PROJECT / "docs" / f"{name}.md").read_text(encoding="utf-8")


def blocks(path):
    """The language and the content of each."""
    return BLOCK.findall(path.read_text(encoding="utf-8"))


def prose(path):
    return BLOCK.sub("", path.read_text(encoding="utf-8"))


def commands(code):
    lines = re.split(r"\n|&&", code.replace("\\\n", " "))
    return [words for line in lines if (words := shlex.split(line, comments=True))]


def without_figures(text):
    return " ".join(re.sub(r"[-+]?\d[\d.]*(e[-+]\d+)?", "0", text).split())


def anchors(path):
    """Those that GitHub gives the headings."""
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


def test_each_example_has_its_picture_and_its_command_in_the_gallery():
    entries = dict(re.findall(r"^### (\S+)\n(.*?)(?=^#|\Z)", page("gallery"), re.M | re.S))
    examples = {path.stem for path in (PROJECT / "examples").glob("[!._]*.*")}
    pictures = {path.stem: path for path in (PROJECT / "docs" / "images" / "gallery").iterdir()}
    assert examples == set(entries) == set(pictures)
    for name, text in entries.items():
        assert f"](images/gallery/{name}.png)" in text
        assert re.search(rf"`fesfrc (run|study|example) {name}`", text)
        assert pictures[name].stat().st_size < 60_000


@each_page
def test_the_manuals_code_runs(path, command, capsys):
    """A TOML block names its file in its first line, and a Python block may do so.

    A `text` block that holds no commands must be what the blocks before it printed, figures aside.
    """
    names, printed = {}, ""
    for language, code in blocks(path):
        file = re.match(r"# (\S+\.(toml|py))\n", code)
        if language == "toml" or (language == "python" and file):
            write(file[1], code)
        if language == "python":
            exec(code, names)
            printed += capsys.readouterr().out
        elif language == "sh":
            for program, *arguments in commands(code):
                done = command(*arguments)
                assert (program, done.code) == ("fesfrc", 0), done.err
                printed += done.out + done.err
        elif language == "text" and not COMMAND.match(code):
            for line in code.splitlines():
                assert line.startswith("#") or without_figures(line) in without_figures(printed)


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


def test_the_theory_pages_name_functions_that_exist():
    rows = re.findall(r"^\|.*\| `(\S+\.py)` \|(.*)\|$", page("theory") + page("solution"), re.M)
    assert len(rows) > 10
    for file, names in rows:
        source = (PROJECT / "fesfrc" / file).read_text(encoding="utf-8")
        defined = re.findall(r"(?:def|class) (\w+)", source)
        assert set(re.findall(r"`(\w+)`", names)) <= set(defined), file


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


def test_the_readmes_table_of_trust_has_the_figures_that_runs_state():
    measured = [each for each in vars(kinds).values() if isinstance(each, kinds.Kind)]
    rows = re.findall(r"\| (\d+ \| [\d.]+ \| \d+%) \| Yes \|", prose(PAGES[0]))
    assert rows == [f"{kind.tests} | {kind.mean:.2f} | {kind.variation:.0%}" for kind in measured]
