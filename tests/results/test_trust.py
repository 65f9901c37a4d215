"""The figures here are made up, so that no test follows the measured ones."""

import math
import re

import pytest
from building import coarse, read_csv, write

import fesfrc
from fesfrc.model.defaults.complete import complete
from fesfrc.model.recipe import NEWEST
from fesfrc.results import trust
from fesfrc.results.accuracy import Accuracy, Kind, accuracy
from fesfrc.results.kinds import MEMBERS
from fesfrc.results.trust import coverage, likeness, load_range_kN, trust_statement
from fesfrc.sectional.statics import shear_at_load

STIRRUPS = {"beam.stirrups": {"material": "steel", "diameter": 8, "spacing": 200}}
FRP = {"materials.steel": {"type": "frp", "E": 50_000, "fu": 900}}
SHORT = {"beam.shear_span": 600}
FIBRES = {"materials.concrete.fR1": 3, "materials.concrete.fR3": 3}
OWN_TENSION = {"materials.frc.tension": {"law": "linear", "Gf": 2}}
FIBRE_CORBEL = FIBRES | {"bars.1.path": [[0, 655], [400, 655]]}
KIND = Kind(
    "", 60, 20, 12, 1.1, 0.2, 1.05, 0.2, {"fc": [20, 80], "d": [100, 1500]}, {"d": -0.3}, 0.1
)
CHANGES = dict.fromkeys(accuracy().changes, 0.01) | {"finer": 0.1, "coarser": 0.15}


@pytest.fixture(autouse=True)
def measured(monkeypatch):
    kinds = {name: KIND._replace(members=members) for name, members in MEMBERS.items()}
    made_up = Accuracy(NEWEST.number, kinds, dict(CHANGES))
    monkeypatch.setattr(trust, "accuracy", lambda: made_up)
    return made_up


def judged(name, changes=None, mode="shear"):
    """Return the coverage of an example, and its statement of trust."""
    completed = complete(fesfrc.load(name, changes))
    covered = coverage(completed, mode)
    statement = trust_statement(completed, covered, has_failed=bool(mode))
    assert len(re.findall(r"\.(?: |$)", statement)) <= 2
    return covered, statement


@pytest.mark.parametrize(
    ("name", "changes", "mode", "kind"),
    [
        ("minelli-nsc1-pc", {}, "shear", "slender"),
        ("minelli-nsc1-pc", FIBRES, "shear", "fibre"),
        ("minelli-nsc1-pc", STIRRUPS, "shear", "slender-web"),
        ("minelli-nsc1-pc", STIRRUPS, "flexure", "flexure"),
        ("minelli-nsc1-pc", SHORT, "shear", "short"),
        ("minelli-nsc1-pc", SHORT | STIRRUPS, "shear", "short-web"),
        ("minelli-nsc1-pc", FRP, "shear", "frp"),
        ("minelli-girder-3-tz", {}, "anchorage", "prestressed"),
        ("corbel", FIBRE_CORBEL, "shear", "corbel"),
        ("wall", {}, "shear", "wall"),
    ],
)
def test_a_member_of_a_tested_kind_gets_the_range_of_that_kind(name, changes, mode, kind):
    covered, statement = judged(name, changes, mode)
    assert f"12 series of {MEMBERS[kind]}" in statement
    assert covered.ratios[0] < KIND.median < covered.ratios[1]


@pytest.mark.parametrize(
    ("name", "changes", "reason"),
    [
        ("minelli-nsc1-pc", {"bars.0.prestress": 200}, "prestress other than in strands"),
        ("minelli-nsc1-pc", FIBRES | STIRRUPS, "it has both fibres and web steel"),
        ("minelli-nsc1-pc", FRP | SHORT, "it has FRP bars in a short span"),
        ("minimal", {"materials.frc.shear.law": "interlock"}, "not the default recipe"),
        ("minimal", {"materials.frc.integration": "full"}, "not the default recipe"),
        ("minimal", {"beam.top_flange": {"width": 600, "thickness": 80}}, "it has flanges"),
        ("minelli-girder-3-tz", {"beam.top_flange": None}, "it has no I-section"),
        ("two-spans", {}, "other than those of a simple span"),
        ("deep-beam", {}, "neither a [beam] nor an outline like"),
        ("dapped-end", {}, "neither a [beam] nor an outline like"),
        ("corbel", {}, "it has no fibres; it has links"),
        ("corbel", FIBRE_CORBEL | {"stages.0.loads.0.fx": 0.2}, "neither"),
        ("wall", FIBRES, "it has fibres"),
        ("wall", {"regions.0.reinforcement": []}, "it has no web steel"),
        ("minimal", {"scatter.twin": 1}, "it is one twin"),
        ("wall", {"stages.0.loads.0.fy": 1}, "other than a downward one"),
        ("wall", {"stages.1.loads.0.line": [[0, 500], [0, 700]]}, "neither"),
        ("wall", {"supports.0.line": [[0, 0], [600, 0]]}, "neither"),
        ("wall", {"mesh.holes": [[[500, 500], [700, 500], [700, 700]]]}, "neither"),
    ],
)
def test_any_other_member_gets_no_range_and_is_told_why_first(name, changes, reason):
    covered, statement = judged(name, changes)
    assert covered.ratios is None
    assert reason in statement.split(". ")[0]


def test_there_is_no_range_without_a_peak_for_a_pull_out_or_without_figures(measured):
    assert judged("minimal", mode=None)[1].startswith("There is no range, since the run did not")
    assert judged("minimal", mode="anchorage")[0].untested == ("its bars pull out",)
    del measured.kinds["wall"], measured.changes["element"]
    assert "not compared with tests of squat walls" in judged("wall")[1]
    assert judged("minimal", {"mesh.element": "quad8"})[0].ratios is None


def test_a_corbel_and_a_wall_have_the_sizes_of_their_drawings():
    corbel, wall = (
        likeness(complete(fesfrc.load(*each)), "shear").sizes
        for each in (("corbel", FIBRE_CORBEL), ("wall",))
    )
    areas = 3 * 64 * math.pi, 2 * 16 * math.pi
    d = (areas[0] * 360 + areas[1] * 355) / sum(areas)
    expected = d, 170 / d, sum(areas) / (200 * d)
    assert (corbel["d"], corbel["a/d"], corbel["rho"]) == pytest.approx(expected, rel=1e-5)
    assert wall == pytest.approx({"d": 1200, "a/d": 1300 / 1200, "fc": 35})


@pytest.mark.parametrize(
    ("changes", "caveats"),
    [
        ({"materials.frc.fc": 130}, ["fc = 130 MPa"]),
        ({"mesh.size": 130}, ["a mesh of 130 mm in place of 34.3"]),
        ({"mesh.size": 15}, ["a mesh of 15 mm in place of 34.3"]),
        ({"mesh.element": "quad8"}, ["quad8 elements"]),
        ({"beam.symmetry": False}, ["a model of the whole beam"]),
        ({"stages": [{"target": 30, "steps": 10}]}, ["steps of its own"]),
        ({"stages": [{"control": "arc-length"}]}, ["arc-length control"]),
        ({"stages": [{"stop_below": 0.95}]}, ["stop_below = 0.95"]),
        ({"stages": [{"target": 1}, {}]}, ["several stages"]),
        ({"solver.tolerance": 0.01}, ["solver.tolerance = 0.01"]),
        ({"materials.frc.orientation_factor": 1}, ["an orientation factor of its own"]),
        (OWN_TENSION, ["a tension law of its own"]),
        ({"materials.frc.compression.Gf": 20}, ["a compression law of its own"]),
        (
            OWN_TENSION | {"materials.frc.compression.Gf": 20},
            ["a tension law of its own", "a compression law of its own"],
        ),
        (
            OWN_TENSION | {"materials.frc.orientation_factor": 0.1},
            ["an orientation factor of its own", "a tension law of its own"],
        ),
        ({"materials.frc.shrinkage": 2e-4}, ["shrinkage = 0.0002"]),
        ({"materials.frc.nu": 0}, ["nu = 0"]),
        ({"bars.0.bond": "perfect"}, ["a bond law of its own"]),
        ({"recipe": 1}, ["recipe 1"]),
    ],
)
def test_each_size_and_setting_that_was_not_tested_widens_the_range(changes, caveats):
    covered, statement = judged("minimal", changes)
    assert covered.departures == tuple(caveats)
    assert f"outside the tests with {' and '.join(caveats)}," in statement
    assert covered.deviation > KIND.deviation


def test_the_widenings_add_as_variances_and_lead_the_statement_once_they_matter():
    deep = {"beam.height": 3200, "bars.0.depth": 3000, "beam.span": 18_000, "beam.shear_span": 9000}
    usual = complete(fesfrc.load("minimal", deep | {"materials.frc.fc": 10})).member.element_size
    covered, statement = judged("minimal", deep | {"materials.frc.fc": 10, "mesh.size": usual / 2})
    parts = 0.2, 0.3 * math.log(2), 0.1 * math.log(2), 0.1 * math.log(2) / math.log(24 / 14)
    factor = math.exp(1.6449 * math.hypot(*parts))
    assert covered.ratios == pytest.approx((1.05 / factor, 1.05 * factor), rel=1e-4)
    assert statement.startswith("This run lies outside the tests with d = 3000 mm and a mesh")
    assert judged("minimal", {"materials.frc.nu": 0})[1].startswith("The error is known from")


def test_the_statement_says_how_thin_its_evidence_is(measured):
    assert "fitted to 20 of their 60 tests" in judged("minimal")[1]
    measured.kinds["fibre"] = KIND._replace(members="beams", series=1, fitted=60)
    assert "only one series of beams, and the recipe was fitted to all" in judged("minimal")[1]


def test_what_a_laboratory_reports_widens_nothing_and_nor_does_saving():
    reported = {"ft": 3.1, "E": 31_000, "aggregate": 20}
    changes = {f"materials.frc.{key}": value for key, value in reported.items()}
    for model in (
        fesfrc.load("minimal", changes | {"stages": [{"target": 30}]}),
        fesfrc.load("corbel", FIBRE_CORBEL),
        fesfrc.load("minelli-girder-3-tz"),
    ):
        for each in (model, complete(model).model):
            assert coverage(complete(each), "shear").departures == ()


def test_the_range_of_a_beam_is_that_of_its_shear_with_its_own_weight():
    model = fesfrc.load("minimal")
    covered = coverage(complete(model), "shear")
    low, high, peak = (
        shear_at_load(model, 1000 * load)
        for load in (*load_range_kN(complete(model), covered, 30), 30)
    )
    assert (low / peak, high / peak) == pytest.approx(covered.ratios)


@pytest.mark.slow
def test_a_run_shows_its_range_in_its_summary_and_on_its_curve():
    result = fesfrc.run(coarse("minimal", 120))
    low, high = result.summary["range_kN"]
    assert 0 < low < result.peak_load_kN < high
    assert re.search(rf"Range +{low:.3g} to {high:.3g} kN", str(result))
    (band,) = result.plot("curve").axes[0].patches
    assert band.get_bbox().intervaly == pytest.approx([low, high])
    assert not result.plot("curve", equations=False).axes[0].patches
    unfinished = coarse("minimal", 120, stages=[{"target": 0.3, "steps": 1}])
    assert fesfrc.run(unfinished).summary["range_kN"] is None


@pytest.mark.slow
def test_validate_writes_the_range_and_counts_the_tests_within_it(monkeypatch):
    rows = ["B1,200,400,1200,1.5,30,100", "B2,200,400,1200,1.5,30,200", "B3,200,400,1200,1.5,30,90"]
    write("t.csv", "\n".join(["id,bw_mm,d_mm,a_mm,rho_pct,fc_MPa,V_test_kN", *rows]))
    outcome = {"status": "failure", "message": "", "peak_load_kN": 200, "failure_mode": "shear"}
    outcomes = [outcome, outcome, outcome | {"failure_mode": "anchorage"}]
    monkeypatch.setattr("fesfrc.studies.validation.validate.run_cases", lambda *_, **__: outcomes)
    monkeypatch.setattr("fesfrc.studies.validation.folder.PLOTS", ())
    found = fesfrc.validate("t.csv", fe=True, out="out", models="ec2_2004")
    first, equation, *_, pulled, _ = read_csv("out/predictions.csv")
    ratios = [float(first[name]) / float(first["V_pred_kN"]) for name in ("V_low_kN", "V_high_kN")]
    assert ratios == pytest.approx([1.05 * math.exp(z * 0.2) for z in (-1.6449, 1.6449)], rel=1e-4)
    assert equation["V_low_kN"] == pulled["V_high_kN"] == ""
    assert "no range, as its bars pull out" in pulled["note"]
    assert found.notices[0].endswith("holds 1 of 2. Another 1 got no range.")
