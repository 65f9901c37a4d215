"""Puts the summary of a run into words, for the terminal and the report."""

from typing import Any

from fesfrc.results.findings import Findings
from fesfrc.results.sectional import peak_shear_kN
from fesfrc.results.summary import earlier_cause
from fesfrc.sectional.beam import main_capacities

_STATUSES = {
    "target": "Finished",
    "failure": "The specimen failed",
    "not_converged": "Stopped without equilibrium",
    "interrupted": "Interrupted",
}


def _at(found: Findings, event: dict[str, Any] | None) -> str:
    if event is None:
        return "none"
    where = f" at {found.gauge} {event['gauge_mm']:.3g} mm" if found.gauge else ""
    return f"{event['load_kN']:.4g} kN{where}"


def _first_crack(found: Findings) -> str:
    under_load = _at(found, found.summary["first_crack"])
    if not found.summary.get("cracked_before_loading"):
        return under_load
    return f"under {earlier_cause(found, found.start)}; the next under load: {under_load}"


def _cracks(cracks: dict[str, Any]) -> str:
    words = f"{cracks['count']}, up to {cracks['widest_mm']:.2g} mm wide"
    if cracks["spacing_mm"]:
        words += f" and {cracks['spacing_mm']:.0f} mm apart"
    critical = cracks["critical"]
    if critical:
        angle = min(critical["angle_deg"], 180 - critical["angle_deg"])
        words += f"; the critical one is {critical['width_mm']:.2g} mm wide, at {angle:.0f} degrees"
    return words


def summary_rows(found: Findings) -> list[tuple[str, str]]:
    summary = found.summary
    peak = {"load_kN": summary["peak_load_kN"], "gauge_mm": summary["gauge_at_peak_mm"]}
    passed = found.events.get("peak", 0) != found.final_step
    rows = [
        ("Outcome", f"{_STATUSES[found.status]}: {found.message}"),
        ("Peak load" if passed else "Highest load", _at(found, peak if found.frames else None)),
        ("Failure mode", summary["failure_mode"] or "none named"),
        ("First crack", _first_crack(found)),
        ("First yield", _at(found, summary["first_yield"])),
    ]
    if summary.get("first_crushing"):
        rows.append(("First crushing", _at(found, summary["first_crushing"])))
    if summary.get("cracks", {}).get("count"):
        rows.append(("Cracks at peak", _cracks(summary["cracks"])))
    transfer = summary.get("shear_transfer")
    if transfer:
        parts = (
            f"{name[:-3].replace('_', ' ')} {kN:.0f}"
            for name, kN in transfer.items()
            if abs(kN) >= 0.5
        )
        rows.append(("Transfer (kN)", ", ".join(parts)))
    capacities = main_capacities(found.sectional_kN)
    if capacities:
        shear = peak_shear_kN(found)
        others = ", ".join(f"{name} {kN:.4g}" for name, kN in capacities.items())
        rows.append(("Shear (kN)", f"analysis {shear:.4g}; {others}"))
    effort = (
        f"{summary['steps']} steps, {summary['iterations']} iterations, {found.dofs} dofs, "
        f"{found.seconds:.1f} s; residual at most {summary['max_residual']:.1e}"
    )
    return [*rows, ("Solution", effort), ("Trust", summary["trust"])]
