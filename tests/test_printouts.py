"""What the public functions return: how it prints, shows in a notebook and converts to pandas."""

import copy
import csv
import dataclasses
import inspect
import json
import pickle
import sys
from contextlib import suppress
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pandas
import pytest
from building import coarse, grid, in_this_process, write
from IPython.core.formatters import DisplayFormatter
from matplotlib.figure import Figure

import fesfrc
from fesfrc.files.display.tables import ColumnTable, RowTable

MOST_LINES, MOST_CHARACTERS = 40, 3500
MARKUP = "<script>alert(1)</script> & <b>$x$"
# Workings that no page names, and tuples that are as long as arrays.
NOT_WALKED = {"pattern", "gradient", "completed", "element_materials", "series"}


def call_each(folder):
    """By the name of each public function. A user's text has markup wherever it can."""
    model = coarse(size=150, title=MARKUP)
    mine = {"mine": lambda beam: beam.bw * beam.d / (beam.d > 400)}
    beam = fesfrc.load("minelli-hsc-frc1")
    shear, valley = fesfrc.shear(beam, equations=mine), fesfrc.imam_valley(beam)
    return {
        "load": fesfrc.load("i-girder"),
        "with_overrides": fesfrc.with_overrides(model, {"bars.0.count": 3}),
        "card": fesfrc.card("minelli-hsc-frc1", source=MARKUP),
        "copy_example": fesfrc.copy_example("deep-beam", folder),
        "schema": fesfrc.schema(),
        "check": fesfrc.check(model),
        "run": fesfrc.run(model),
        "steps": next(fesfrc.steps(model)),
        "open_result": fesfrc.open_result(Path(__file__).parent / "released" / "199227e"),
        "shear": shear,
        "shear_equation": fesfrc.shear_equation("ec2_2004", bw=200, d=400, rho=0.01, fc=30),
        "plot_profiles": fesfrc.plot_profiles(shear.capacities["layered_mcft"]),
        "moment_curvature": fesfrc.moment_curvature(beam),
        "imam_valley": valley,
        "plot_valley": fesfrc.plot_valley(valley),
        "read_curve": fesfrc.read_curve(write(folder / "t.csv", "deflection,F (kN)\n0,0\n1,5")),
        "calibrate": fesfrc.calibrate(40, fR=(3, 3, 2.5, 2), confirm=False),
        "validate": fesfrc.validate("beams-plain", equations=mine, models="ec2_2004"),
        "study": fesfrc.study(model, vary={"mesh.size": [150, *[MARKUP] * 80]}, jobs=1),
        "twins": fesfrc.twins(model, 2),
        "safety": fesfrc.safety(model),
        "find": fesfrc.find(model, "bars.0.area", 100, 200, until=1),
        "service": fesfrc.service(model, 50),
    }


@pytest.fixture(scope="module")
def returned(tmp_path_factory):
    """No call may need pandas or IPython, so here importing them fails."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(sys.modules, "pandas", None)
        patch.setitem(sys.modules, "IPython", None)
        patch.setattr("fesfrc.studies.workers.batch.on_processes", in_this_process)
        return call_each(tmp_path_factory.mktemp("printouts"))


def parts_of(value):
    """Its public attributes, what its readers return, and the first of its items."""
    if isinstance(value, dict | list | tuple):
        for item in list(value.values() if isinstance(value, dict) else value)[:1]:
            yield "[0]", item
        return
    if not type(value).__module__.startswith("fesfrc.") or isinstance(value, Figure):
        return
    is_table = hasattr(type(value), "model_fields")
    for name in type(value).model_fields if is_table else dir(value):
        if name.startswith("_") or name in NOT_WALKED:
            continue
        part = getattr(value, name)
        if not callable(part):
            yield f".{name}", part
            continue
        arguments = inspect.signature(part).parameters
        if "load_kN" in arguments and "path" not in arguments:
            # The result of the first release has no forces.
            with suppress(fesfrc.InputError):
                yield f".{name}()", part(300) if "x" in arguments else part()


def walk(name, value):
    yield name, value
    for step, part in parts_of(value):
        if not isinstance(part, np.ndarray | str | int | float | None):
            yield from walk(name + step, part)


@pytest.fixture(scope="module")
def everything(returned):
    return dict(found for name, value in returned.items() for found in walk(name, value))


def test_all_that_a_public_function_returns_prints_in_a_few_lines(returned, everything):
    functions = {name for name in fesfrc.__all__ if inspect.isfunction(getattr(fesfrc, name))}
    assert set(returned) == functions
    samples = {"run.reactions()", "run.section_forces()", "validate.predictions[0].specimen"}
    assert samples < set(everything)
    too_long = [
        name
        for name, value in everything.items()
        for text in (repr(value), str(value))
        if len(text) > MOST_CHARACTERS or text.count("\n") >= MOST_LINES
    ]
    assert too_long == []


@pytest.mark.slow
def test_it_shows_in_a_notebook_where_users_text_stays_text(returned, everything):
    tags, texts, parser = set(), [], HTMLParser()
    parser.handle_starttag = lambda tag, _: tags.add(tag)
    parser.handle_data = texts.append
    notebook = DisplayFormatter()
    for name, value in everything.items():
        shown, _ = notebook.format(value)
        if isinstance(value, Figure):
            assert shown["image/png"]
        elif hasattr(value, "_repr_html_"):
            assert shown["text/plain"] == repr(value) and len(shown["text/html"]) < 50_000, name
            parser.feed(shown["text/html"])
        else:
            assert name not in returned or name == "copy_example"
    assert tags == {"div", "strong", "p", "ul", "li", "table", "thead", "tbody", "tr", "th", "td"}
    assert {MARKUP, f"Result: {MARKUP}"} < set(texts)


def test_a_printout_tells_what_was_left_out(returned):
    found = returned["validate"]
    assert f".problems has {len(found.problems)}" in str(found)
    assert f"and {len(found.predictions) - 10} more rows" in str(found.predictions)
    assert "1 of 81 cases finished" in str(returned["study"])


def test_a_large_model_prints_in_a_few_lines():
    mesh = fesfrc.MeshSettings(**grid("quad4", 30, 30, 100, 100))
    bars = [{"material": "steel", "depth": depth, "area": 1} for depth in range(1, 200)]
    assert "nodes=<961 items>" in repr(mesh)
    assert len(str(fesfrc.load("minimal", {"bars": bars})).splitlines()) < 15


def test_each_table_converts_to_pandas_with_all_its_rows(everything):
    tables = {name: each for name, each in everything.items() if hasattr(each, "to_pandas")}
    assert {"run", "check", "shear", "validate", "study", "safety", "calibrate"} < set(tables)
    for name, table in tables.items():
        frame = table.to_pandas()
        if isinstance(table, ColumnTable):
            pandas.testing.assert_frame_equal(frame, pandas.DataFrame(table))
        else:
            assert len(frame) == len(table) if isinstance(table, list | dict) else len(frame), name


def test_the_frames_have_the_values_and_the_units_that_their_columns_name(returned):
    shear, bending = returned["shear"], returned["moment_curvature"]
    assert shear.to_pandas().V_kN["ec2_2004"] == shear.capacities["ec2_2004"].V / 1000
    assert bending.to_pandas().moment_kNm.max() == bending.capacity / 1e6
    assert returned["run"].to_pandas().load_kN.max() == returned["run"].peak_load_kN
    assert returned["calibrate"].to_pandas().tested_MPa.tolist() == [3, 3, 2.5, 2]
    assert returned["study"].to_pandas().status.value_counts()["error"] == 80


def test_the_frame_of_a_validation_is_its_predictions_csv(monkeypatch):
    monkeypatch.setattr("fesfrc.studies.validation.folder.PLOTS", ())
    frame = fesfrc.validate("beams-fibre", models="mc2010_een", out="out").to_pandas()
    with Path("out/predictions.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert list(frame) == [*rows[0], "group"]
    assert frame.ratio.tolist() == pytest.approx([float(row["ratio"]) for row in rows], rel=1e-7)


def test_tables_are_still_the_dicts_and_lists_of_the_last_release(returned):
    result, rows = returned["run"], returned["study"].rows
    for table, plain in ((result.summary, dict), (result.events, dict), (rows, list)):
        assert isinstance(table, plain)
        assert plain(table) == table == pickle.loads(pickle.dumps(table)) == copy.deepcopy(table)
        assert json.dumps(table) == json.dumps(plain(table))
    assert repr(result.events) == repr(dict(result.events))
    assert list(pandas.DataFrame(rows)) == list(rows[0])
    statistics = returned["validate"].statistics
    assert pandas.DataFrame(statistics).equals(statistics.to_pandas())
    assert json.loads(json.dumps(dataclasses.asdict(returned["safety"])))["runs"]["mean"]
    assert str(pickle.loads(pickle.dumps(result))) == str(result)


def test_a_table_that_a_script_has_changed_still_prints():
    assert "peak  3" in repr(ColumnTable(x=np.zeros(20), peak=3))
    assert "0 columns" in repr(ColumnTable())
    assert "12 rows" in repr(RowTable([{"a": 1}, None, (1, 2), "text"] * 3))


def test_without_pandas_the_error_names_the_cure(returned, monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="pip install pandas"):
        returned["run"].curve.to_pandas()
