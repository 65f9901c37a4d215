"""Turns the analyses of a study into a table of beams, as virtual tests."""

from collections import Counter
from collections.abc import Iterator, Sequence
from statistics import fmean
from typing import Any

from fesfrc.errors import InputError
from fesfrc.model.defaults.complete import Completed, complete
from fesfrc.model.model import Model
from fesfrc.results.accuracy import Kind
from fesfrc.results.trust import coverage
from fesfrc.sectional.cross_section import JudgedBeam, centroid_depth
from fesfrc.sectional.description import describe
from fesfrc.solver.step import FINISHED
from fesfrc.studies.outcome import StudyResult, described_case
from fesfrc.studies.validation.specimens import BeamTest

TABLE = "virtual-tests"
_MODES = {"shear": "shear", "shear-flexure": "shear-flexure", "flexure": "flexure"}
_MODES["bar-rupture"] = "flexure"
# The symbol of the sectional models behind each column, and the factor on it.
_COLUMNS = {
    **{f"{name}_mm": (name, 1) for name in ("bw", "h", "d", "a", "dg", "lf", "df", "bf", "hf")},
    **{
        f"{name}_MPa": (name, 1) for name in ("fc", "fct", "fy", "fR1", "fR2", "fR3", "fR4", "fFtu")
    },
    **{"rho_pct": ("rho", 100), "Vf_pct": ("Vf", 100), "As2_mm2": ("As2", 1)},
    **{"fyv_MPa": ("fyw", 1), "Ef_MPa": ("E_frp", 1)},
}
_MOST_NAMED = 5


def _prestress_cells(beam: JudgedBeam, width: float, depth: float) -> dict[str, Any]:
    """Join the prestressed layers into one tendon. As in a table, `rho_pct` is without them."""
    layers = beam.shear_section.layers
    tendons = [each for each in layers if each.bar.prestressed]
    if not tendons:
        return {}
    areas, overhang = [each.area for each in tendons], min(each.x for each in beam.supports)
    by_layer = {
        "sigma_p_MPa": [each.curve.stress_at(each.bar.initial_strain) for each in tendons],
        "dp_mm": [each.depth for each in tendons],
        "fpu_MPa": [each.curve.stress_at(each.curve.rupture_strain) for each in tendons],
        "transfer_length_mm": [each.bar.transfer_length for each in tendons],
    }
    cells = {name: fmean(values, areas) for name, values in by_layer.items() if any(values)}
    bars = [each for each in beam.shear_section.tension_layers if each not in tendons]
    if bars:
        depth = centroid_depth(bars)
    steel = [each for each in bars if each.yields]
    cells |= {"Ap_mm2": sum(areas), "d_mm": depth}
    cells["rho_pct"] = 100 * sum(each.area for each in bars) / (width * depth)
    cells["As2_mm2"] = sum(e.area for e in beam.shear_section.compression_steel if e not in tendons)
    cells["fy_MPa"] = fmean([e.strength for e in steel], [e.area for e in steel]) if steel else 0
    return cells | {"overhang_mm": overhang * ("transfer_length_mm" in cells)}


def _cells(completed: Completed) -> dict[str, Any]:
    beam = describe(completed)
    if not beam.has("d"):
        raise InputError("it has no tension bars, which the equations need")
    cells = {
        name: factor * beam.given(s) for name, (s, factor) in _COLUMNS.items() if beam.get(s, 0)
    }
    if beam.Asw_s:
        cells["rho_v_pct"] = 100 * beam.Asw_s / beam.bw
    if beam.A_frp:
        # The symbol counts FRP by its modulus, and a table by its area.
        cells["rho_pct"] = 100 * (beam.A_frp + beam.As_steel) / (beam.bw * beam.d)
    cells |= _prestress_cells(beam.member, beam.bw, beam.d) if beam.member else {}
    return {name: value for name, value in cells.items() if value or name == "rho_pct"}


def _specimen(name: str, model: Model, keys: list[str], row: dict[str, Any]) -> BeamTest:
    """It has no V_test_kN if the run found no capacity."""
    completed, mode, shear = complete(model), row.get("failure_mode"), row.get("fe_kN")
    cells, notes = _cells(completed) | {"id": name}, [described_case(keys, row)]
    if mode in _MODES and isinstance(shear, int | float) and shear > 0:
        cells |= {"V_test_kN": shear, "failure": _MODES[mode]}
        notes += [] if row["status"] in FINISHED else [f"after its peak, {row['message']}"]
    varied = {key: row[key] for key in keys if isinstance(row.get(key), int | float | str)}
    return BeamTest(TABLE, cells, model, notes, varied, coverage(completed, mode))


def _why_no_capacity(row: dict[str, Any]) -> str:
    if row["status"] == "error":
        return f"it could not be run: {row.get('message')}"
    if row.get("failure_mode") == "anchorage":
        return "its bars pulled out, which no equation of shear or bending covers"
    if row.get("failure_mode"):
        return "its failure_mode or fe_kN is not as the study wrote it"
    return f"it did not pass its peak: {row.get('message')}"


def virtual_tests(study: StudyResult) -> tuple[list[BeamTest], list[str]]:
    """Return a beam for each case that is one, and a note for each that gives no capacity."""
    specimens, left_out = [], []
    for position, row in enumerate(study.rows, 1):
        number = row.get("case")
        name = f"case {number if isinstance(number, int | float) else position:g}"
        try:
            model = study.models.get(row.get("model_id", ""))
            if model is not None:
                specimens.append(_specimen(name, model, study.keys, row))
                if specimens[-1].has_capacity:
                    continue
            elif row["status"] != "error":
                raise InputError("the study has no concrete [beam] for it, which equations need")
            raise InputError(_why_no_capacity(row))
        except InputError as error:
            left_out.append(f"{name} ({described_case(study.keys, row)}): {error}")
    return specimens, left_out


def governing_error(specimens: Sequence[BeamTest]) -> Kind | None:
    """Join the lowest mean of mixed kinds to the widest scatter, unless an error is unknown."""
    kinds = [each.analysis.kind for each in specimens if each.analysis and each.analysis.kind]
    if not kinds or len(kinds) < len(specimens):
        return None
    return max(kinds, key=lambda kind: kind.variation)._replace(
        mean=min(kind.mean for kind in kinds), tests=min(kind.tests for kind in kinds)
    )


def _counted(reasons: list[str]) -> str:
    counts = Counter(reasons).most_common()
    listed = [f"{reason} ({count})" for reason, count in counts[:_MOST_NAMED]]
    return ", ".join(listed) + ", ..." * (len(counts) > _MOST_NAMED)


def about_the_analyses(specimens: Sequence[BeamTest]) -> Iterator[str]:
    """Note their own error, and the cases that are no shear failures."""
    errors = [each.analysis for each in specimens if each.analysis and not each.in_flexure]
    for kind in {id(error.kind): error.kind for error in errors}.values():
        own = [error for error in errors if error.kind is kind]
        reasons = _counted([reason for error in own for reason in error.departures])
        if kind is None:
            yield (
                f"{len(own)} virtual tests are analyses whose error was never measured, so their "
                f"group gets no partial factor: {reasons}."
            )
            continue
        yield (
            f"{len(own)} virtual tests are analyses with an error of their own. On {kind.tests} "
            f"{kind.members}, test over analysis has a mean of {kind.mean:.2f} and a coefficient "
            f"of variation of {kind.variation:.0%}. gamma_M and the factors include that; the "
            "mean, the CoV, b and V_delta do not."
        )
        trend = kind.known_trend
        if trend:
            yield f"The error of the analysis has a trend, which no factor includes. {trend}"
        outside = sum(bool(error.departures) for error in own)
        if outside:
            yield f"{outside} of them lie outside those tests, and may err more: {reasons}."
    for each in specimens:
        if each.analysis and each.in_flexure:
            yield f"{each.id} ({each.notes[0]}) failed in flexure, and is kept apart."
        elif each.analysis and len(each.notes) > 1:
            yield f"{each.id} ({each.notes[0]}) is used, though {each.notes[1]}."
