"""Spikes and dropouts go, and what the specimen did stays."""

import re
from pathlib import Path

import numpy as np
import pytest
from building import write
from hypothesis import given, settings
from hypothesis import strategies as st

import fesfrc
from fesfrc.files.cleaning import find_faults
from fesfrc.files.curve_options import CurveOptions
from fesfrc.studies.calibration.reduction import read_measurements

HERE = Path(__file__).parent
# Openings in mm and loads in kN. On the prism of EN 14651, 1 kN is 0.32 MPa.
SOFTENING = [0, 0.012, 0.04, 0.3, 2.8, 4.2], [0, 11, 14, 10.4, 5.4, 4]
BRITTLE = [0, 0.03, 0.0301, 0.3, 4.2], [0, 14, 4, 5, 6]
HARDENING = [0, 0.02, 0.3, 1.2, 4.2], [0, 12, 20, 25, 15]
SAWTOOTH = [0, 0.03, 0.031, 0.3, 0.301, 1.2, 1.201, 4.2], [0, 12, 8, 14, 9, 18, 12, 15]
SHAPES = [SOFTENING, BRITTLE, HARDENING, SAWTOOTH]


def log(shape=SOFTENING, rows=400, noise=0.0, power=2):
    openings = 4.2 * np.linspace(0, 1, rows) ** power
    scatter = noise * np.random.default_rng(1).normal(size=(2, rows))
    return np.array(
        [openings + 0.0004 * scatter[0], np.interp(openings, *shape) + 0.03 * scatter[1]]
    )


def with_loop(points, row, steps):
    share = np.r_[np.linspace(0, 1, steps + 1)[1:], np.linspace(1, 0, steps + 1)[1:-1]]
    loop = points[:, [row]] * (1 - np.outer([0.3, 0.97], share))
    return np.hstack([points[:, : row + 1], loop, points[:, row + 1 :]])


def saved(points, header="CMOD (mm),Load (kN)"):
    return write("t.csv", "\n".join([header, *(",".join(f"{v:.4f}" for v in p) for p in points.T)]))


def strengths(path, **options):
    notes = []
    found = read_measurements(Path(path), notes, options=CurveOptions(**options))
    return np.array([each.residual_strengths for each in found]), " ".join(notes)


def dropped(points):
    return np.flatnonzero(np.any(find_faults([points[0]], [points[1]]).rows, axis=0)).tolist()


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("gauge-spike", "row 233"),
        ("gauge-spike-down", "row 233"),
        ("gauge-spike-long-log", "row 579"),
        ("gauge-dropout", "rows 257 to 259"),
    ],
)
def test_a_bad_reading_is_dropped_and_named(name, rows):
    (found,), notes = strengths(HERE / "faults" / f"{name}.csv")
    assert found[::2] == pytest.approx([3.2, 1.92], abs=0.01)
    assert f"dropped {rows}, where 'CMOD (mm)'" in notes


FAULT = st.tuples(
    st.sampled_from([[0], [1], [0, 1]]),
    st.sampled_from([1, 1, 2, 3, 8]),
    st.sampled_from([0, 0, -5, 45, 9999, -9999]),
    st.floats(0, 1),
)


@pytest.mark.slow
@given(
    shape=st.sampled_from(SHAPES),
    rows=st.sampled_from([200, 500]),
    noise=st.sampled_from([0, 1]),
    sign=st.sampled_from([1, -1]),
    faults=st.lists(FAULT, min_size=1, max_size=4),
)
@settings(max_examples=60)
def test_a_curve_with_spikes_and_dropouts_gives_the_strengths_of_the_clean_one(
    shape, rows, noise, sign, faults
):
    points = log(shape, rows, noise)
    # Each fault lies anywhere in a part of the log of its own, up to its first and last row.
    for part, (channels, length, value, place) in zip(
        np.array_split(np.arange(rows), len(faults)), faults, strict=True
    ):
        start = part[round(place * (len(part) - length))]
        points[channels, start : start + length] = value
    (found,), _ = strengths(saved(sign * points))
    assert found == pytest.approx(0.32 * np.interp([0.5, 1.5, 2.5, 3.5], *shape), rel=0.025)


@pytest.mark.parametrize("start", [0, 1, 30, 150, 394, 397])
@pytest.mark.parametrize(("channel", "change"), [(0, 6), (0, -9999), (1, 8), (1, -40), (1, 9999)])
def test_exactly_the_faulty_rows_go_wherever_they_are(start, channel, change):
    points = log(noise=1)
    points[channel, start : start + 3] += change
    assert dropped(points) == [start, start + 1, start + 2]


@pytest.mark.parametrize(
    ("channel", "values"),
    [
        (1, [0] * 60),
        (0, [0] * 60),
        (0, [99, -99, 99]),
        (1, [12, 20, 30, 20, 12]),
        (1, [0, 0, 0, 9, 0, 0, 0]),
        (0, np.random.default_rng(2).uniform(20, 30, 40)),
    ],
)
def test_faults_of_other_shapes(channel, values):
    points = log()
    points[channel, 200 : 200 + len(values)] = values
    assert dropped(points) == list(range(200, 200 + len(values)))


def test_a_gauge_that_freezes_or_falls_off():
    points = log()
    points[0, 201:215], points[0, 350:] = points[0, 200], 0
    assert dropped(points) == [*range(201, 215), *range(350, 400)]


def test_faults_side_by_side_do_not_bear_each_other_out():
    points = log()
    points[0, [200, 202, 300]], points[1, [201, 301]] = 9.999, 0
    assert dropped(points) == [200, 201, 202, 300, 301]


def test_a_spike_that_a_coarse_table_hides_is_still_named():
    points = np.array(
        [[0, 0.02, 0.04, 0.5, 1, 2.4, 1.5, 2.5, 3.5], [0, 12, 14, 10, 9, 8.5, 8.4, 6, 4]]
    )
    assert "row 8: the gauge goes back though the load stays" in strengths(saved(points))[1]


def test_a_small_spike_does_not_hide_behind_a_large_one():
    points = log()
    points[1, 100], points[1, 138] = 1e9, points[1, 138] + 1
    assert dropped(points) == [100, 138]


@pytest.mark.slow
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(("rows", "power"), [(30, 1), (85, 1), (400, 1), (400, 2), (3000, 1)])
def test_what_a_specimen_does_is_kept(shape, rows, power):
    points = log(shape, rows, rows > 100, power)
    last = points[:, -1:]
    for each in (
        points,
        *(with_loop(points, rows * 2 // 3, steps) for steps in (1, 3, 20)),
        np.hstack([points, points * [[1], [0.9]], points, points * [[1], [1.2]]]),
        np.hstack([points, last * [[0.9], [0]]]),  # unloaded at once
        np.hstack([points, last * [[1.5], [0.1]]]),  # failed
        points[:, (points[0] < 0.035) | (points[0] > 0.3)],  # cracked faster than it was logged
    ):
        assert dropped(each) == []


@pytest.mark.parametrize("noise", [0, 1])
def test_logs_in_stages_with_reversals_or_of_few_digits_lose_only_wild_readings(noise):
    stages = [
        [0, 0.3, 0.6, 1, 0.05, 1.02, 2.5, 4, 0.8, 4.1, 6, 8, 10, 2, 2],
        [0, 20, 40, 60, 0, 60, 90, 120, 0, 120, 160, 200, 230, 0, 0],
    ]
    scatter = noise * np.random.default_rng(0).normal(size=(2, 150)) * [[0.003], [0.2]]
    phase = np.linspace(0, 20 * np.pi, 400)
    drift = phase * np.sin(phase)
    for points in (
        np.repeat(stages, 10, axis=1) + scatter,
        np.array([drift, 100 * np.tanh(drift / 10) + 10 * np.cos(phase)]),
        np.round(log(rows=3000, noise=5 * noise) * [[50], [2]]),
    ):
        assert (dropped(points), find_faults(*points[:, None]).slips.any()) == ([], False)
        points[1, 75] = 99_999
        assert dropped(points) == [75]


def test_several_prisms_with_loops_and_faults_stay_several():
    points = np.hstack([with_loop(log(), 250, 10), log() * [[1], [1.5]]])
    points[0, [100, 500]], points[1, 700:704] = 9.999, 0
    found, notes = strengths(saved(points))
    assert found[:, 2] == pytest.approx([1.92, 2.88], rel=0.005)
    assert re.findall("dropped (.*?),", notes) == ["rows 102 and 502", "rows 702 to 705"]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("path", sorted(HERE.glob("beam-curves/*.csv")), ids=lambda path: path.stem)
def test_measured_curves_of_beams_are_read_as_they_are(path):
    curve, points = fesfrc.read_curve(path), np.loadtxt(path, delimiter=",", skiprows=1)
    assert np.c_[curve.readings_mm, curve.loads_kN] == pytest.approx(points, rel=1e-12)


def test_each_channel_is_cleaned_before_they_are_combined():
    deflection, load = log()
    points = np.array([deflection + load / 50, load / 50, load / 2, load / 2])
    points[1, 90], points[3, 200] = 99, 0
    path = saved(points, "Deflection (mm),S (mm),A (kN),B (kN)")
    options = {"load_column": ["A", "B"], "support_columns": "S"}
    with pytest.warns(UserWarning) as notes:
        curve = fesfrc.read_curve(path, **options)
    named = [re.search("dropped (.*), where '(.)", str(note.message)).groups() for note in notes]
    assert named == [("row 202", "B"), ("row 92", "S")]
    assert curve.readings_mm == pytest.approx(np.delete(deflection, [90, 200]), abs=2e-4)
    assert len(fesfrc.read_curve(path, load_column=["A", "B"], clean=False).loads_kN) == 400


@pytest.mark.parametrize("shift", [0.4, -0.4])
def test_a_gauge_that_slips_is_named(shift):
    points = log()
    points[0, 250:] += shift
    assert "row 252: the gauge jumps under a steady load" in strengths(saved(points))[1]


def test_a_gauge_that_is_reset_starts_no_new_prism():
    points = log()
    points[0, 250:] -= points[0, 250]
    with pytest.raises(fesfrc.InputError, match="row 252: the gauge falls .* under a steady load"):
        strengths(saved(points))


def test_a_load_that_is_lost_for_good_is_kept_and_named():
    points = log()
    points[1, 340:] = 0
    (found,), notes = strengths(saved(points))
    assert (found[3], "row 342: the load falls to nothing" in notes) == (0, True)


@pytest.mark.parametrize("name", ["gauge-spike-long-log", "gauge-spike", "gauge-dropout"])
def test_without_cleaning_a_bad_reading_is_still_named(name):
    with pytest.raises(fesfrc.InputError, match=r"row \d+: "):
        strengths(HERE / "faults" / f"{name}.csv", clean=False)
