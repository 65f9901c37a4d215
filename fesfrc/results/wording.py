"""The summary of a run in words, for the terminal and the report."""

from typing import Any

from fesfrc.results.result import Result
from fesfrc.sectional.beam import main_capacities
from fesfrc.sectional.description import shear_at_load

_STATUSES = {
    "target": "Finished",
    "failure": "The specimen failed",
    "not_converged": "Stopped without equilibrium",
    "interrupted": "Interrupted",
}


def _at(result: Result, event: dict[str, Any] | None) -> str:
    if event is None:
        return "none"
    where = f" at {result.gauge} {event['gauge_mm']:.3g} mm" if result.gauge else ""
    return f"{event['load_kN']:.4g} kN{where}"


def summary_rows(result: Result) -> list[tuple[str, str]]:
    summary = result.summary
    peak = {"load_kN": summary["peak_load_kN"], "gauge_mm": summary["gauge_at_peak_mm"]}
    passed = result.events.get("peak") != result.events.get("last")
    rows = [
        ("Outcome", f"{_STATUSES[result.status]}: {result.message}"),
        ("Peak load" if passed else "Highest load", _at(result, peak if result.frames else None)),
        ("Failure mode", summary["failure_mode"] or "none named"),
        ("First crack", _at(result, summary["first_crack"])),
        ("First yield", _at(result, summary["first_yield"])),
    ]
    if capacities := main_capacities(summary.get("sectional", {})):
        shear = shear_at_load(result.model, 1000 * abs(result.peak_load_kN)) / 1000
        others = ", ".join(f"{name} {kN:.4g}" for name, kN in capacities.items())
        rows.append(("Shear (kN)", f"analysis {shear:.4g}; {others}"))
    effort = (
        f"{summary['steps']} steps, {summary['iterations']} iterations, {result.dofs} unknowns, "
        f"{result.seconds:.1f} s; residual at most {summary['max_residual']:.1e}"
    )
    return [*rows, ("Solution", effort), ("Trust", summary["trust"])]
