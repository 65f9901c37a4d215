import json
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import psutil
import pytest
from building import coarse, example_text, in_this_process, read_csv, write
from distributed import LocalCluster

import fesfrc
from fesfrc.studies.plan import Plan

STUDY = (
    'format = 1\nmodel = "soltanzadeh-p0"\n[vary]\nmesh.size = [75]\n"materials.sfrscc.fc" = {}\n'
)


def timeless(rows):
    return [
        {name: value for name, value in row.items() if name != "analysis_seconds"} for row in rows
    ]


def test_grids_pairs_and_lists_combine():
    plan = Plan(vary={"a": {"b": [1, 2]}}, paired=[{"c": [3, 4], "d": [5, 6]}], cases=[{"e": 7}])
    assert [list(each.values()) for each in plan.settings()] == [
        [1, 3, 5, 7],
        [1, 4, 6, 7],
        [2, 3, 5, 7],
        [2, 4, 6, 7],
    ]
    assert plan.keys == ["a.b", "c", "d", "e"]


def test_samples_are_seeded_and_have_their_moments():
    random = {"a": {"lognormal": [40, 6]}, "b": {"uniform": [1, 3]}}
    many, few, other = (
        Plan(random=random, samples=n, seed=s).settings() for n, s in ((4000, 1), (5, 1), (5, 2))
    )
    assert few == many[:5] != other
    values = np.array([list(each.values()) for each in many])
    assert values.mean(axis=0) == pytest.approx([40, 2], rel=0.02)
    assert values.std(axis=0) == pytest.approx([6, 2 / 12**0.5], rel=0.05)


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"vary": {key: list(range(100)) for key in "abcde"}}, "limit of 100,000 cases"),
        ({"paired": [{"a": [1], "b": [1, 2]}]}, "same number of values"),
        ({"vary": {"beam.spam": [1, 2]}}, "did you mean 'span'"),
        ({}, "nothing varies"),
    ],
)
def test_a_bad_study_is_refused(tables, message):
    with pytest.raises(fesfrc.InputError, match=message):
        fesfrc.study(coarse(), **tables)


@pytest.mark.slow
def test_a_failed_case_is_a_row_and_only_changed_cases_run_again(command):
    write("beam.toml", example_text("soltanzadeh-p0"))
    text = STUDY.replace('"soltanzadeh-p0"', '"beam.toml"')
    write("s.toml", text.format("[55, -1, 5000]"), "utf-16")
    done = command("study", "s.toml", "--out", "out", "--jobs", 1)
    rows = read_csv("out/results.csv")
    assert (done.code, list(rows[0])[:3]) == (0, ["mesh.size", "materials.sfrscc.fc", "status"])
    assert [row["status"] == "error" for row in rows] == [False, True, True]
    assert all("materials.sfrscc.fc" in row["message"] for row in rows[1:])
    alone = fesfrc.run(fesfrc.load("beam.toml", {"mesh.size": 75, "materials.sfrscc.fc": 55}))
    assert float(rows[0]["peak_load_kN"]) == pytest.approx(alone.peak_load_kN, rel=1e-3)
    assert float(rows[0]["ec2_2004_kN"]) == pytest.approx(alone.summary["sectional"]["ec2_2004"])

    write("s.toml", text.format("[55, 60]"))
    assert fesfrc.study("s.toml", out="out").rows[0]["analysis_seconds"] == pytest.approx(
        float(rows[0]["analysis_seconds"]), rel=1e-7
    )
    write("beam.toml", example_text("soltanzadeh-p0").replace("area = 304.7", "area = 200"))
    assert fesfrc.study("s.toml", out="out").rows[0]["peak_load_kN"] < 0.95 * alone.peak_load_kN


@pytest.mark.slow
def test_a_dask_cluster_gives_the_same_table():
    model, vary = (
        fesfrc.load("snap-back"),
        {"materials.weak.ft": [2.5, 2.7, 2.9], "regions.0.thickness": [25, 30]},
    )
    settings = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    with LocalCluster(**settings, scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}) as cluster:
        remote = fesfrc.study(model, vary=vary, scheduler=cluster.scheduler_address).rows
    assert timeless(remote) == timeless(fesfrc.study(model, vary=vary, jobs=2).rows)
    assert [row["peak_load_kN"] for row in remote[::2]] == pytest.approx([2.5, 2.7, 2.9], rel=1e-3)


def started_study():
    write("s.toml", STUDY.format(list(range(50, 60))))
    process = subprocess.Popen(
        [sys.executable, "-m", "fesfrc", "study", "s.toml", "--out", "out", "--jobs", "2"]
    )
    while len(finished := list(Path("out").glob(".fesfrc/cases/*.json"))) < 2:
        assert process.poll() is None
        time.sleep(0.02)
    return process, {json.loads(path.read_text())["analysis_seconds"] for path in finished}


@pytest.mark.slow
def test_a_killed_worker_loses_no_case():
    process, _ = started_study()
    psutil.Process(process.pid).children()[0].kill()
    assert process.wait() == 0
    assert [row["status"] in ("target", "failure") for row in read_csv("out/results.csv")] == [
        True
    ] * 10


@pytest.mark.slow
def test_a_killed_study_leaves_no_worker_and_goes_on_where_it_was():
    process, seconds = started_study()
    workers = psutil.Process(process.pid).children()
    process.kill()
    process.wait()
    _, alive = psutil.wait_procs(workers, timeout=10)
    assert [each for each in alive if each.status() != psutil.STATUS_ZOMBIE] == []
    assert not Path("out/results.csv").exists()
    assert seconds < {row["analysis_seconds"] for row in fesfrc.study("s.toml", out="out").rows}


DOSAGE, STRENGTH = "materials.frc.fibres.volume_pct", "materials.frc.fc"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("tables", "idle"),
    [
        ({"vary": {DOSAGE: [0.5, 1], STRENGTH: [30, 40]}}, [DOSAGE]),
        ({"paired": [{DOSAGE: [0.5, 1], STRENGTH: [30, 40]}]}, [DOSAGE]),
        ({"random": {DOSAGE: {"uniform": [0.5, 1]}}, "samples": 2}, [DOSAGE]),
        # The bars do not yield this early, so only the results can tell.
        ({"vary": {"materials.steel.fu": [600, 700]}}, ["materials.steel.fu"]),
        ({"cases": [{STRENGTH: 30}, {"bars.0.count": 3}], "vary": {DOSAGE: [1]}}, []),
    ],
)
def test_a_key_that_is_varied_in_vain_is_named(tables, idle, monkeypatch):
    monkeypatch.setattr("fesfrc.studies.workers.batch.on_processes", in_this_process)
    fibres = {"volume_pct": 0.5, "length": 50, "diameter": 0.8}
    changes = {"materials.frc.fibres": fibres, "stages": [{"target": 2, "steps": 2}]}
    notes = fesfrc.study(coarse("minimal", 160, **changes), **tables).notices
    assert [note.partition(": it has no effect")[0] for note in notes] == idle
    assert all("as fR1 and fR3 are given" in note for note in notes if DOSAGE in note)
