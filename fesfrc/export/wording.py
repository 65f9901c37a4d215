"""Puts the summary of a run into words, for the terminal and the report."""

from collections.abc import Iterator
from typing import Any

from fesfrc.figures.words import range_label
from fesfrc.results.findings import Findings
from fesfrc.results.sectional import peak_shear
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


def _shear_rows(found: Findings) -> Iterator[tuple[str, str]]:
    """Each shear is given with its place, since the load and weight between them set them apart."""
    capacities = main_capacities(found.sectional_kN)
    if capacities:
        shear, x = peak_shear(found)
        yield "Shear at peak", f"{shear:.4g} kN with self-weight, at x = {x:.0f} mm"
        listed = ", ".join(f"{name} {kN:.4g}" for name, kN in capacities.items())
        yield "By equations", f"{listed} kN"
    parts = dict(found.summary.get("shear_transfer") or {})
    if parts:
        shear = parts.pop("shear_kN")
        named = (
            f"{n[:-3].replace('_', ' ')} {kN:.0f}" for n, kN in parts.items() if abs(kN) >= 0.5
        )
        yield "Shear transfer", f"{shear:.0f} kN across the critical crack: {', '.join(named)}"


def _release(release: dict[str, Any]) -> str:
    return (
        "camber {camber_mm:.3g} mm; {top_MPa:.1f} MPa at the top and {bottom_MPa:.1f} at the "
        "soffit there, {least_MPa:.1f} to {greatest_MPa:.1f} along the beam; tendons up to "
        "{tendon_MPa:.0f} MPa"
    ).format(**release)


def summary_rows(found: Findings) -> list[tuple[str, str]]:
    summary = found.summary
    peak = {"load_kN": summary["peak_load_kN"], "gauge_mm": summary["gauge_at_peak_mm"]}
    passed = found.events.get("peak", 0) != found.final_step
    rows = [
        ("Outcome", f"{_STATUSES[found.status]}: {found.message}"),
        ("Peak load" if passed else "Highest load", _at(found, peak if found.frames else None)),
        *([("Range", range_label(found.range_kN))] if found.range_kN else []),
        ("Failure mode", summary["failure_mode"] or "none named"),
        ("First crack", _first_crack(found)),
        ("First yield", _at(found, summary["first_yield"])),
    ]
    if summary.get("first_crushing"):
        rows.append(("First crushing", _at(found, summary["first_crushing"])))
    if summary.get("release"):
        rows.append(("At release", _release(summary["release"])))
    if summary.get("cracks", {}).get("count"):
        rows.append(("Cracks at peak", _cracks(summary["cracks"])))
    rows += _shear_rows(found)
    effort = (
        f"{summary['steps']} steps, {summary['iterations']} iterations, {found.dofs} dofs, "
        f"{found.seconds:.1f} s; residual at most {summary['max_residual']:.1e}"
    )
    return [*rows, ("Solution", effort), ("Trust", summary["trust"])]
