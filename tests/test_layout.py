"""Which file may import which, even inside a function or for type checkers, and rules on names."""

import ast
import graphlib
import re
import sys
import tomllib
from collections import Counter, defaultdict
from pathlib import Path

import pytest
from packaging.requirements import Requirement

PROJECT = Path(__file__).parents[1]
PACKAGE = PROJECT / "fesfrc"
LAYERS = [
    *("errors", "limits", "bundled", "migrations", "process", "background"),
    *("arrays", "portable", "lanes", "compiled"),
    *("files", "model", "sectional", "mesh"),
    *("constitutive", "fem", "solver", "results", "figures", "export", "analysis", "studies"),
    *("cli", "__main__"),
]
TREES = {
    ".".join(path.relative_to(PROJECT).with_suffix("").parts).removesuffix(".__init__"): ast.parse(
        path.read_text(encoding="utf-8")
    )
    for path in PACKAGE.rglob("*.py")
}


def imported_by(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "imports are absolute"
            names = (f"{node.module}.{alias.name}" for alias in node.names)
            yield from (name if name in TREES else node.module for name in names)


IMPORTS = {module: set(imported_by(tree)) for module, tree in TREES.items()}
INNER = [module for module in TREES if module != "fesfrc"]


def layer(module):
    return LAYERS.index(module.split(".")[1])


def test_imports_run_one_way():
    upward = [
        f"{module}: {used}"
        for module in INNER
        for used in IMPORTS[module] & TREES.keys()
        if used == "fesfrc" or layer(used) > layer(module)
    ]
    assert upward == []


def test_no_files_import_each_other():
    """A CycleError names the files of the circle, however long it is."""
    graphlib.TopologicalSorter(IMPORTS).prepare()


@pytest.mark.parametrize(
    ("package", "stranger"),
    [
        ("constitutive", "fesfrc.mesh"),
        ("solver", "fesfrc.bundled"),
        ("solver", "fesfrc.model.loading"),
        ("results", "fesfrc.files.output"),
    ],
)
def test_a_layer_does_without(package, stranger):
    own = [module for module in INNER if layer(module) == LAYERS.index(package)]
    assert [used for module in own for used in IMPORTS[module] if used.startswith(stranger)] == []


def test_of_the_sectional_models_only_the_layered_one_is_compiled():
    own = [module for module in INNER if layer(module) == LAYERS.index("sectional")]
    compiled = {module.split(".")[2] for module in own if "fesfrc.compiled" in IMPORTS[module]}
    assert compiled == {"layered"}


def test_nothing_before_the_figures_prints_or_plots():
    for module in (each for each in INNER if layer(each) < LAYERS.index("figures")):
        assert not any(used.startswith(("matplotlib", "rich")) for used in IMPORTS[module]), module
        names = {node.id for node in ast.walk(TREES[module]) if isinstance(node, ast.Name)}
        # Gmsh's child process prints to its parent, not to the user.
        assert "print" not in names or module == "fesfrc.mesh.gmsh_child", module


def test_no_two_classes_share_a_name():
    nodes = (node for tree in TREES.values() for node in ast.walk(tree))
    names = Counter(node.name.lstrip("_") for node in nodes if isinstance(node, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []


def test_no_name_of_a_type_has_two_meanings():
    """An alias may be defined again, if it says the same."""
    meanings = defaultdict(set)
    for tree in TREES.values():
        for node in tree.body:
            if isinstance(node, ast.ClassDef):
                meanings[node.name].add("a class")
            elif isinstance(node, ast.Assign | ast.AnnAssign):
                name = re.match(r"[\w.]+", ast.unparse(node))[0]
                if re.fullmatch(r"[A-Z][a-z]\w*", name):
                    meanings[name].add(ast.unparse(node.value))
    assert {name: each for name, each in meanings.items() if len(each) > 1} == {}


def test_no_expression_assigns_a_name():
    packed = [
        f"{module}: line {node.lineno}"
        for module, tree in TREES.items()
        for node in ast.walk(tree)
        if isinstance(node, ast.NamedExpr)
    ]
    assert packed == []


def test_the_manual_lists_the_layers_in_order():
    page = (PROJECT / "docs" / "contributing.md").read_text(encoding="utf-8")
    first_cells = "".join(re.findall(r"^\| (`[^|]*`) \|", page, re.M))
    assert re.findall(r"`(\w+)(?:\.py|/)`", first_cells) == LAYERS[:-1]


def requirements(*extras):
    project = tomllib.loads((PROJECT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    optional = [line for extra in extras for line in project["optional-dependencies"][extra]]
    return [Requirement(line) for line in project["dependencies"] + optional]


def test_every_library_that_the_package_imports_is_declared():
    imported = {used.split(".")[0] for each in IMPORTS.values() for used in each}
    libraries = imported - sys.stdlib_module_names - {"fesfrc"}
    distributions = {"PIL": "pillow", "distributed": "dask"}
    needed = {distributions.get(name, name).replace("_", "-") for name in libraries}
    assert needed - {each.name for each in requirements("cluster", "meshes", "notebook")} == set()


@pytest.mark.parametrize(
    ("system", "machine", "has_wheel"),
    [
        *(("linux", "x86_64", True), ("linux", "aarch64", False)),
        *(("win32", "AMD64", True), ("win32", "ARM64", False)),
        *(("darwin", "x86_64", True), ("darwin", "arm64", True)),
    ],
)
def test_gmsh_is_asked_for_only_where_it_has_a_wheel(system, machine, has_wheel):
    (gmsh,) = (each for each in requirements() if each.name == "gmsh")
    assert gmsh.marker.evaluate({"sys_platform": system, "platform_machine": machine}) == has_wheel
