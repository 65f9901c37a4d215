"""The public names, as scripts, editors and type checkers see them."""

import ast
import inspect
import subprocess
import sys
from pathlib import Path

import pytest

import fesfrc

RELEASED = [
    *("Bar", "Beam", "Bond", "Compression", "Concrete", "Cracks", "Elastic"),
    *("Fibres", "Flange", "Frp", "Gauge", "InputError", "Load", "MeshSettings"),
    *("Model", "Region", "Reinforcement", "Result", "Shear", "Stage", "Steel"),
    *("Stirrups", "Strand", "Support", "Tension", "calibrate", "card", "check"),
    *(
        "copy_example",
        "imam_valley",
        "load",
        "moment_curvature",
        "open_result",
        "plot_valley",
        "run",
    ),
    *("shear", "shear_equation", "steps", "study", "validate", "with_overrides"),
]


def test_the_released_names_are_still_there():
    assert set(RELEASED) <= set(fesfrc.__all__)


def test_importing_the_package_loads_nothing_else():
    code = "import sys, fesfrc; print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    slow = ("fesfrc.", "numpy", "pydantic")
    assert [name for name in done.stdout.split() if name.startswith(slow)] == []


def test_type_checkers_see_the_names_that_scripts_get():
    source = Path(fesfrc.__file__)
    exported = {
        alias.asname: node.module
        for node in ast.walk(ast.parse(source.read_text(encoding="utf-8")))
        if isinstance(node, ast.ImportFrom) and node.module.startswith("fesfrc.")
        for alias in node.names
    }
    assert exported == {name: getattr(fesfrc, name).__module__ for name in fesfrc.__all__}
    assert source.with_name("py.typed").is_file()


@pytest.mark.parametrize("name", sorted(set(fesfrc.__all__) - {"InputError"}))
def test_a_docstring_explains_each_argument_and_what_comes_back(name):
    public = getattr(fesfrc, name)
    arguments = getattr(public, "model_fields", None) or inspect.signature(public).parameters
    explained = [line.strip(" *").partition(":")[0] for line in public.__doc__.splitlines()]
    assert [argument for argument in arguments if argument not in explained] == []
    assert inspect.isclass(public) or "Returns" in explained
