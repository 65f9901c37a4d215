"""No option is dropped because it was given twice."""

import pytest
import typer

from fesfrc.cli import app

SINGLE = [
    (name, option)
    for name, each in typer.main.get_command(app).commands.items()
    for option in each.params
    if option.param_type_name == "option" and not option.multiple
    if option.secondary_opts or not option.is_flag
]


@pytest.mark.slow
def test_every_option_of_one_value_is_refused_with_two(command):
    assert len(SINGLE) > 30
    for name, option in SINGLE:
        flag = option.opts[0]
        twice = [flag, *["1"] * option.nargs, flag, *["2"] * option.nargs]
        if option.is_flag:
            twice = [flag, option.secondary_opts[0]]
        needed = ["--fc", "1", "--out", "1"] if name == "calibrate" else ["minimal"]
        needed += {"find": ["--vary", 1, 1, 1], "service": ["--load", 1]}.get(name, [])
        done = command(name, *([] if name == "schema" else needed), *twice)
        assert (done.code, f"Error: {flag}" in done.err, "give it once" in done.err) == (2, 1, 1)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("calibrate --fc 40 --out m.toml --fR 3 3 3 3 --fr 5 5 5 5", "--fR: it is given 2 times"),
        ("check minimal --set mesh.size=50 --set Mesh.size=60", "would undo --set mesh.size=50"),
        ("check minimal --set mesh.size=50 --set mesh={}", "would undo --set mesh.size=50"),
        ("shear minimal --input fc=30 --input=fc=40", "would undo --input fc=30"),
    ],
)
def test_a_value_that_would_be_replaced_is_refused(command, line, message):
    done = command(*line.split())
    assert (done.code, message in done.err) == (2, True)


def test_a_repeat_that_loses_nothing_is_accepted(command):
    line = "--out a.json --out a.json"
    assert command("schema", *line.split()).code == 0
    line = "shear minimal --json --json --set mesh={} --set mesh.size=50 --set mesh.size=50 -h"
    assert command(*line.split()).code == 0
