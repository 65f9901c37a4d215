"""Prism tests as the testing machine logs them."""

import numpy as np
import pytest
from building import write

import fesfrc
from fesfrc.files.curve_options import CurveOptions
from fesfrc.files.prism_curves import checked_gauge
from fesfrc.studies.calibration.equivalents import model_test
from fesfrc.studies.calibration.reduction import read_measurements
from fesfrc.studies.calibration.standards import STANDARDS

EN, UNI, ASTM = STANDARDS.values()
LAW, MODULUS = [(0, 3.0), (0.04, 1.1), (0.4, 1.4), (2.5, 0.9), (8, 0)], 33_000
PREAMBLE = ["Test report", "Operator;M. R.", "Rate;0.05;mm/min", "Load cell;100 kN", "Size;150;150"]


def log(standard, rows):
    """The load in kN, the gauge and the stroke: preloaded, bedding in, and unloaded at last."""
    _, test = model_test(standard, MODULUS, LAW)
    path, random = test.readings["deflection"], np.random.default_rng(5)
    end = np.interp(1.01 * standard.end, test.readings[standard.gauge], path)
    deflection = 0.002 + end * np.linspace(0, 1, rows) ** 2
    load = np.interp(deflection, path, test.stresses) / standard.prism.stress_per_load / 1000
    gauge = np.interp(deflection, path, test.readings[standard.gauge])
    load = np.append(load, np.linspace(load[-1], 0, rows // 10))
    gauge, deflection = (np.pad(each, (0, rows // 10), "edge") for each in (gauge, deflection))
    bedding = 0.08 * np.minimum(np.maximum.accumulate(load) / 2.5, 1) ** 0.5
    stroke = deflection + 0.006 * load + 3 * bedding
    noise = random.normal(size=(2, len(load)))
    return load + 0.04 * noise[0], gauge + bedding + 0.0005 * noise[1], stroke


def export(headings, columns):
    lines = [";".join(f"{value:.4f}" for value in row) for row in zip(*columns, strict=True)]
    return write("log.txt", "\n".join([*headings, *lines]))


def assert_is_the_test(measurement, standard, tolerance=0.015):
    expected = model_test(standard, MODULUS, LAW)[0].values
    assert measurement.values == pytest.approx(expected, rel=tolerance)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("standard", "gauges"),
    [(EN, "Clip 1;Clip 2"), (UNI, "CTOD front;CTOD back"), (ASTM, "LVDT left;LVDT right")],
    ids=STANDARDS,
)
def test_a_raw_export_gives_the_values_and_the_law(standard, gauges):
    load, gauge, stroke = log(standard, 20_000)
    headings = [*PREAMBLE, f"Time;Crosshead displacement;Force;{gauges}", "s;mm;N;µm;µm"]
    columns = [np.arange(len(load)), -40 - stroke, -1000 * load, 9e3 - 950 * gauge, 1050 * gauge]
    found = fesfrc.calibrate(
        40, E=MODULUS, standard=standard.key, curves=export(headings, columns), confirm=False
    )
    assert_is_the_test(found.measurements[0], standard)
    widths = [0, 0.1, 0.5, 1, 2, 2.5]
    assert np.interp(widths, *np.transpose(found.law)) == pytest.approx(
        np.interp(widths, *np.transpose(LAW)), rel=0.1
    )
    assert any("is read as the" in each for each in found.notices) == (standard != UNI)


def read(path, standard=ASTM, gauge=None, load=None, gauges=(), units=(None, None)):
    notices, options = [], CurveOptions(load, gauges, (), None, *units)
    (found,) = read_measurements(path, notices, standard, MODULUS, checked_gauge(gauge), options)
    return found, " ".join(notices)


@pytest.mark.slow
def test_the_stroke_is_used_only_on_request_and_without_the_give_of_the_machine():
    load, _, stroke = log(ASTM, 2000)
    path = export(["Stroke (mm);Load (kN)"], [stroke, load])
    with pytest.raises(fesfrc.InputError, match="is the stroke.*--gauge stroke"):
        read(path)
    found, notices = read(path, gauge="stroke")
    assert_is_the_test(found, ASTM)
    assert "give of the machine" in notices
    mislabelled = export(["Deflection (mm);Load (kN)"], [stroke, load])
    assert "give --gauge stroke" in read(mislabelled)[1]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("standard", "name"),
    [
        *((ASTM, "Displacement"), (ASTM, "Extension"), (ASTM, "Load point deflection")),
        *((UNI, "Crack opening"), (UNI, "COD"), (UNI, "LVDT"), (EN, "LVDT"), (EN, "Weg")),
    ],
)
def test_a_name_that_could_be_of_several_gauges_is_not_guessed(standard, name):
    path = export([f"Load (kN);{name} (mm)"], log(standard, 1000)[:2])
    with pytest.raises(fesfrc.InputError, match="say which with --gauge"):
        read(path, standard)
    assert_is_the_test(read(path, standard, gauge=standard.gauge)[0], standard, 0.02)


@pytest.mark.parametrize(
    ("standard", "column"), [(EN, "CMOD"), (UNI, "CTOD"), (ASTM, "Deflection")]
)
def test_each_standard_takes_its_own_gauge_and_names_the_others(standard, column):
    load, gauge, _ = log(standard, 1000)
    names = ["CMOD (mm)", "CTOD (mm)", "Deflection (mm)"]
    columns = [load, *(gauge * (1 if column in name else 1.3) for name in names)]
    found, notices = read(export([";".join(["Load (kN)", *names])], columns), standard)
    assert_is_the_test(found, standard, 0.02)
    assert [name for name in names if repr(name) not in notices] == [f"{column} (mm)"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("headings", "load", "gauges", "units"),
    [
        (["Ch0;Ch1;Ch2", "s;kN;um"], "ch1", "Ch2 (um)", (None, None)),
        (["Ch0;Ch1;Ch2", "s;kN;um"], 2, 3, (None, None)),
        (["t;Load (kN);AI 7 (um)"], None, "AI 7", (None, None)),
        (["t;Load (kN);AI 7\uff08um\uff09"], None, "AI 7", (None, None)),
        (["t;Cell (V);Gauge (V)"], "Cell", ["Gauge"], ("kN", "um")),
        ([*PREAMBLE, "s;kN;um"], 2, 3, (None, None)),
        (PREAMBLE, 2, 3, ("kN", "µm")),
        ([], "2", "3", ("kN", "um")),
    ],
)
def test_columns_and_units_can_be_named(headings, load, gauges, units):
    force, gauge, _ = log(ASTM, 1000)
    path = export(headings, [np.arange(len(force)), force, 1000 * gauge])
    assert_is_the_test(read(path, ASTM, "deflection", load, gauges, units)[0], ASTM, 0.02)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "--load-column and --gauge-column"),
        ({"load": "A", "gauges": "B"}, r"'B \(mm\)' could be .* say which"),
        ({"load": "A", "gauges": "D", "gauge": "cmod"}, "the columns 'A', 'D'"),
        ({"load": 1, "gauges": 9, "gauge": "cmod"}, "the columns '1', '9'"),
        ({"load": "A", "gauges": "C", "gauge": "cmod"}, "is in s, which is no unit of length"),
        ({"load": 0}, "number 1"),
        ({"gauge": "strain"}, "give cmod, ctod"),
        ({"units": ("mm", None)}, "no unit of force"),
    ],
)
def test_columns_that_are_named_wrongly_are_refused(arguments, message):
    with pytest.raises(fesfrc.InputError, match=message):
        read(export(["A (kN);B (mm);C (s)"], log(ASTM, 50)), **arguments)


def test_a_gauge_that_has_failed_is_pointed_out():
    load, gauge, _ = log(ASTM, 500)
    path = export(["Load (kN);Deflection 1;Deflection 2"], [load, gauge, 0 * gauge])
    with pytest.raises(fesfrc.InputError, match="if one has failed.*--gauge-column"):
        read(path)
    assert_is_the_test(read(path, gauges="Deflection 1")[0], ASTM, 0.02)


@pytest.mark.parametrize("line", ["Width;100;mm", "Specimen width (mm): 100,0", "Width b = 100 mm"])
def test_a_size_in_the_preamble_that_is_not_the_prisms_is_pointed_out(line):
    path = export(["Span;450", line, "Load (kN);Deflection (mm)"], log(ASTM, 500)[:2])
    assert read(path)[1] == (
        "log.txt: row 2: it states a width of 100, but 150 is used; give --width 100 if the file "
        "is right"
    )


@pytest.mark.slow
def test_the_command_takes_the_columns_and_the_prism(command):
    small = ASTM.resized({"span": 300, "height": 100, "width": 100}, [])
    load, gauge, _ = log(small, 2000)
    path = export([], [1000 * load, 0.9 * gauge, 1.1 * gauge])
    options = (
        "--standard c1609 --span 300 --height 100 --width 100 --gauge deflection --load-column 1 "
        "--gauge-column 2 --gauge-column 3 --load-unit N --gauge-unit mm --fc 40 --E 33000"
    )
    assert command("calibrate", "--curve", path, "--out", "c.toml", *options.split()).code == 0
    card = fesfrc.card("c.toml")
    assert (card.fR1, card.fR3) == pytest.approx((3.78, 3.48), rel=0.03)


@pytest.mark.slow
def test_the_command_lists_each_prism_and_their_mean(command):
    cmod = np.linspace(0, 4, 401)
    loads = [np.minimum(400 * cmod, plateau) for plateau in (10, 15)]
    path = export(["CMOD (mm);Load A1 (kN);Load A2 (kN)"], [cmod, *loads])
    done = command("calibrate", "--curve", path, "--fc", 40, "--out", "c.toml")
    rows = {line[:15].strip(): line.split()[-4:] for line in done.out.splitlines()}
    # 3 F L / (2 b h^2) is 0.32 MPa for each kN on the prism of EN 14651.
    for label, stress in {"Load A1 (kN)": "3.20", "Load A2 (kN)": "4.80", "mean": "4.00"}.items():
        assert rows[label] == [stress] * 4
