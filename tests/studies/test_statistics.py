"""Annex D, confidence intervals, trends, ranks and subsets, and the table in print."""

import math
import re
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from building import need, read_csv, write
from scipy import stats

import fesfrc
from fesfrc.studies.validation import annex_d, estimates, publishing
from fesfrc.studies.validation.maps import independent

TESTED, PREDICTED = [110, 150, 140, 190, 185, 240], [100, 120, 140, 160, 180, 200]
HEADER = "id,bw_mm,d_mm,a_mm,rho_pct,fc_MPa,V_test_kN,rho_v_pct,dg_mm,Series\n"
# With the equation `area`, these are the six pairs of the check on Annex D.
TABLE = HEADER + "".join(
    f"B{n},200,{5 * rt},{(2 + n) * 5 * rt},1.5,30,{re},"
    f"{'0.2' * (n > 3)},{'16' * (n > 0)},{'AAB'[n % 3]}x\n"
    for n, (re, rt) in enumerate(zip(TESTED, PREDICTED, strict=True))
)


def area(beam):
    return beam.bw * beam.d


def judged(equations=None, **arguments):
    return fesfrc.validate(
        write("t.csv", TABLE), equations=equations or {"area": area}, **arguments
    )


def row_of(validation, model="area"):
    return next(row for row in validation.statistics if row.model == model)


def test_annex_d_gives_the_check_values_of_another_library():
    row = row_of(judged())
    assert (row.b, row.V_delta) == pytest.approx((1.1289, 0.0904), abs=5e-5)
    assert 100 * row.characteristic_factor == pytest.approx(88.67, abs=0.005)


def test_without_scatter_of_the_inputs_the_factor_is_that_of_the_tables():
    deviation = np.log(np.divide(TESTED, PREDICTED)).std(ddof=1)
    assert row_of(judged(V_rt=0)).gamma_M == pytest.approx(math.exp((6.36 - 2.18) * deviation))


@pytest.mark.parametrize(
    ("tests", "gap"), [(3, None), (12, 2.59 - (2.59 - 1.88) / 3), (60, 1.555), (100, 1.4)]
)
def test_the_tables_are_interpolated_in_one_over_n(tests, gap):
    found = annex_d.factors(annex_d.ModelError(1.0, 0.2, tests), 0).gamma_M
    assert found == (gap and pytest.approx(math.exp(0.2 * gap)))


def test_the_interval_of_the_mean_and_the_trend_are_those_of_scipy():
    validation, ratios = judged(), np.divide(TESTED, PREDICTED)
    row = row_of(validation)
    expected = stats.ttest_1samp(ratios, 0).confidence_interval()
    assert (row.mean_low, row.mean_high) == pytest.approx(expected)
    trends = {each.input: each for each in validation.trends if each.model == "area"}
    line, depth = stats.linregress(np.log(PREDICTED), np.log(ratios)), trends["d_mm"]
    half = stats.t.ppf(0.975, 4) * line.stderr
    assert (depth.low, depth.high) == pytest.approx((line.slope - half, line.slope + half))
    assert list(trends) == ["a/d", "d_mm", "a_mm"]


@pytest.mark.slow
@pytest.mark.parametrize("size", [6, 21, 200])
@pytest.mark.parametrize(
    ("shape", "cov"), [("normal", 0.15), ("lognormal", 0.15), ("lognormal", 0.3)]
)
def test_the_intervals_cover_the_truth_nineteen_times_in_twenty(size, shape, cov):
    noise = np.random.default_rng(size).standard_normal((1000, size))
    deviation = math.sqrt(math.log(1 + cov**2))
    samples = 1 + cov * noise if shape == "normal" else np.exp(deviation * noise - deviation**2 / 2)
    for interval, truth in ((estimates.mean_interval, 1), (estimates.variation_interval, cov)):
        covered = np.mean([low < truth < high for low, high in map(interval, samples)])
        assert covered == pytest.approx(0.95, abs=0.03)


def test_a_model_gains_no_rank_by_failing_on_its_worst_beam():
    picky = {"area": area, "picky": lambda beam: area(beam) / (beam.d != 600)}
    validation = judged(picky)
    (ranking,), whole, fewer = validation.rankings, row_of(validation), row_of(validation, "picky")
    assert (whole.count, fewer.count, fewer.left_out, whole.common_count) == (6, 5, 1, 5)
    assert whole.cov > fewer.cov == pytest.approx(whole.common_cov)
    assert ranking.beams == ["B0", "B2", "B3", "B4", "B5"]
    assert [(beam, "picky: raised ZeroDivisionError" in why) for beam, why in ranking.left_out] == [
        ("B1", True)
    ]
    assert validation.problems[-1].startswith("B1: picky gives no capacity")


def test_a_model_for_few_beams_is_ranked_only_on_request():
    few = {"few": lambda beam: area(beam) if beam.d < 750 else math.nan}
    (ranking,) = judged(few).rankings
    assert (len(ranking.beams), "3 of 6 beams" in ranking.unranked["few"]) == (6, True)
    (ranking,) = judged(few, models=["EC2_2004"]).rankings
    assert (ranking.beams, set(ranking.places)) == (["B0", "B1", "B2"], {"few", "ec2_2004"})


@pytest.mark.parametrize(
    ("where", "kept"),
    [
        ("d_mm >= 800", "345"),
        (["D (mm)<1000", "a/d=3..6"], "1234"),
        ("kind=stirrups", "45"),
        ("kind!=Stirrups,short", "123"),
        ("rho_v_pct<0.1", "0123"),
        ("dg_mm!=8", "12345"),
        ("series=b*", "25"),
        ("id!=B0, B3", "1245"),
    ],
)
def test_a_subset(where, kept):
    assert "".join(beam.id[1] for beam in judged(where=where, models="ec2_2004").beams) == kept


def test_a_subset_counts_the_beams_that_lack_its_column():
    assert judged(where="dg_mm>8").notices == [
        "The condition dg_mm>8 keeps 5 of 6 beams; 1 of the others have no such value."
    ]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--where", "d>500"], "did you mean 'd_mm'"),
        (["--where", "2<a/d<4"], "write it like"),
        (["--where", "a/d>2,5"], "decimal point"),
        (["--where", "kind=fiber"], "did you mean 'fibre'"),
        (["--where", "d_mm>5000"], "none of the 6 beams"),
        (["--where", "fy_MPa>500"], "no beam has a value"),
        (["--map", "d_mm", "series"], "no beam has numbers"),
        (["--model", "ec2_2005"], "did you mean 'ec2_2004'"),
        (["--format", "jpg"], "give png, pdf or svg"),
        (["--v-rt", "8"], "give a fraction"),
        (["--set", "mesh.size=50"], "add --fe"),
        (["--fe", "--crack-model", "wobbly"], "'fixed'"),
        (["--fe", "--set", "materials.frc.fc=30"], "are named concrete, bars"),
    ],
)
def test_a_bad_option_is_refused_before_anything_is_written(command, arguments, message):
    done = command("validate", write("t.csv", TABLE), "--out", "out", *arguments)
    assert (done.code, message in done.err, Path("out").exists()) == (2, True, False), done.err


@pytest.mark.slow
def test_the_command_takes_an_equation_and_a_subset(command):
    write("my.py", "def area(beam):\n    return beam.bw * beam.d / 1000\n")
    options = "--equation", "my.py:area", "--where", "d_mm<1000", "--map", "d_mm", "a/d"
    done = command("validate", write("t.csv", TABLE), *options, "--out", "out")
    (row,) = (row for row in read_csv("out/statistics.csv") if row["model"] == "area")
    assert (done.code, row["count"], Path("out/map.png").exists()) == (0, "5", True)
    assert float(row["mean"]) == pytest.approx(1000 * np.divide(TESTED, PREDICTED)[:5].mean())
    assert " area " in done.out
    assert "does it return kN" in done.err


@pytest.mark.slow
def test_the_table_in_print_has_the_same_figures_and_keeps_text_as_text():
    name = r"=a|b_$x^{$ \input{c} <i>&%"
    factor = f"{row_of(judged({name: area}, models='ec2_2004', out='out'), name).gamma_M:.2f}"
    assert f"'{name}" in [row["model"] for row in read_csv("out/statistics.csv")]
    markdown, latex = (Path(f"out/statistics.{end}").read_text("utf-8") for end in ("md", "tex"))
    (line,) = (line for line in markdown.splitlines() if "input" in line)
    assert r"=a\|b\_\$x^{\$ \\input{c} \<i\>\&%" in line
    assert line.endswith(f"| {factor} |")
    (line,) = (line for line in latex.splitlines() if "input" in line)
    assert r"b\_\allowbreak{}\$x\textasciicircum{}\{\$ \textbackslash{}input\{c\} $<$i" in line
    assert (line.count(" & "), rf"& {factor} \\" in line) == (9, True)


@pytest.mark.slow
def test_the_latex_compiles_within_the_page_and_names_the_models_in_words():
    need(shutil.which("pdflatex"), "LaTeX")
    greek = "".join(map(chr, [*range(0x391, 0x3A2), *range(0x3A3, 0x3AA), *range(0x3B1, 0x3CA)]))
    names = ("\N{GREEK SMALL LETTER TAU}_Rd", greek, "Bažant & Müller ≥ 5% 中 #{^~", "long" * 12)
    found = judged(dict.fromkeys(names, area) | {"in_kN": lambda beam: area(beam) / 1000})
    table = publishing.latex(found.statistics, found.rankings, ["gamma_M of µ²"])
    write("statistics.tex", table)
    write("paper.tex", r"\documentclass{article}\begin{document}\input{statistics}\end{document}")
    done = subprocess.run(["pdflatex", "-halt-on-error", "paper"], capture_output=True, input=b"")
    assert done.returncode == 0, done.stdout
    assert not re.search(rb"Overfull|too large", done.stdout), done.stdout
    assert (r"$\tau$\_" in table, r"Ba\v{z}ant" in table, "(U+4E2D)" in table) == (True,) * 3
    assert ("Eurocode 2 (2004)" in table, "ec2" in table, r"gamma\_" in table) == (
        True,
        False,
        False,
    )


@pytest.mark.slow
def test_plots_take_a_format_and_a_width_and_tell_models_apart_without_colour(command):
    options = "--model", "ec2_2004", "--format", "svg", "--columns", "1", "--out", "out"
    assert command("validate", write("t.csv", TABLE), *options).code == 0
    width = re.search(r'width="([\d.]+)pt"', Path("out/t-plain-trends.svg").read_text("utf-8"))
    assert float(width[1]) / 72 * 25.4 == pytest.approx(85)
    found = judged(models=["ec2_2004", "csa_2004"])
    figure = found.plot("trends")
    first, second, _ = figure.legends[0].legend_handles
    assert first.get_marker() != second.get_marker()
    assert first._unscaled_dash_pattern != second._unscaled_dash_pattern
    ratios = [1, *(each.ratio for each in found.predictions if each.ratio)]
    assert np.ptp(ratios) > 0.7 * np.ptp(figure.axes[0].get_ylim())
    with pytest.raises(fesfrc.InputError, match="give one of 't-plain'"):
        found.plot("trends", beams="fibre")


def test_inputs_that_vary_in_step_count_once():
    beams = judged(models="ec2_2004").beams
    beams = [replace(beam, others={"bars.0.depth": beam.cells["d_mm"]}) for beam in beams]
    assert independent(["bars.0.depth", "d_mm"], beams) == ["d_mm"]


@pytest.mark.slow
def test_changed_keys_reach_the_analysis_of_every_beam():
    changes = {"overrides": {"mesh.size": 140}, "crack_model": "rotating"}
    (found, _) = judged(where="id=B0", models="fe", fe=True, jobs=1, **changes).predictions
    plain = judged(where="id=B0").beams[0].model
    keys = {"mesh.size": 140, "materials.concrete.crack_model": "rotating"}
    assert found.specimen.model == fesfrc.with_overrides(plain, keys) != plain
    assert found.seconds > 0
