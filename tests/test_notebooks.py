"""The notebooks in examples/. Their cells run here without a kernel, which is quicker."""

import ast
from pathlib import Path

import nbformat
import pytest
from IPython.core.formatters import DisplayFormatter

from fesfrc.bundled import bundled_folder

NOTEBOOKS = sorted(bundled_folder("examples").glob("*.ipynb"))


def code_cells(path):
    return [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]


def run(name, command):
    """Runs a copy. Returns its variables, and whether each output is a picture or a table."""
    assert command("example", name).code == 0
    names, outputs, notebook = {}, [], DisplayFormatter()
    for cell in code_cells(Path(f"{name}.ipynb")):
        *statements, last = ast.parse(cell.source).body
        if not isinstance(last, ast.Expr):
            exec(cell.source, names)
            continue
        exec(compile(ast.Module(statements, []), name, "exec"), names)
        shown, _ = notebook.format(eval(ast.unparse(last), names))
        outputs += [kind for kind in ("image/png", "text/html") if kind in shown] or [None]
    assert None not in outputs
    return names, outputs


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_is_valid_listed_and_stored_without_output(path, command):
    nbformat.validate(nbformat.read(path, 4))
    assert not any(cell.outputs or cell.execution_count for cell in code_cells(path))
    [line] = [line for line in command("example").out.splitlines() if path.stem in line]
    assert line.endswith("(notebook)") and len(line.split()) > 3


@pytest.mark.slow
def test_from_prisms_to_a_beam(command):
    names, outputs = run("prisms-to-beam", command)
    result = names["result"]
    assert outputs.count("image/png") == 4
    assert result.peak_load_kN == pytest.approx(names["peaks"].load_kN.mean(), rel=0.15)
    # The text speaks of these.
    assert (result.status, len(names["calibration"].notices)) == ("failure", 1)


@pytest.mark.slow
def test_judging_an_equation(command):
    names, outputs = run("judge-an-equation", command)
    trends, (first, second) = names["trends"], map(names["statistics"].xs, names["equations"])
    assert outputs.count("image/png") == 1
    assert names["second"].problems == []
    # The text speaks of these.
    assert (trends.set_index("input").exponent[["d_mm", "fR3_MPa"]] < 0).all()
    assert second["cov"] < first["cov"] and second["design_factor"] > first["design_factor"]
