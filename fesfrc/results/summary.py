"""Sums a run up in the figures of summary.json."""

from typing import Any

from fesfrc.files.toml import FORMAT
from fesfrc.model.defaults.complete import Completed
from fesfrc.results.failure import failure_mode
from fesfrc.results.findings import Findings
from fesfrc.results.trust import trust_statement


def _event(found: Findings, name: str) -> dict[str, float | None] | None:
    if (step := found.events.get(name)) is None:
        return None
    gauge = float(found.travel[step]) if found.gauge else None
    return {"load_kN": float(found.curve["load_kN"][step]), "gauge_mm": gauge}


def summarise(found: Findings, completed: Completed) -> dict[str, Any]:
    peak = _event(found, "peak") or {"load_kN": 0.0, "gauge_mm": None}
    mode = failure_mode(found, completed.member) if found.frames else None
    summary = {
        "format": FORMAT,
        "title": found.model.title,
        "status": found.status,
        "message": found.message,
        "peak_load_kN": peak["load_kN"],
        "gauge": found.gauge,
        "gauge_at_peak_mm": peak["gauge_mm"],
        "failure_mode": mode,
        "first_crack": _event(found, "first_crack"),
        "first_yield": _event(found, "first_yield"),
        "steps": found.events.get("last", 0),
        "iterations": int(found.curve["iterations"].sum()),
        "max_residual": float(found.curve["residual"].max(initial=0)),
        "dofs": found.dofs,
        "analysis_seconds": found.seconds,
        "trust": trust_statement(completed, mode),
        "notices": found.notices,
    }
    if found.model.beam is not None:
        summary["sectional"] = found.sectional_kN
    return summary
