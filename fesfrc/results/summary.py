"""Sums a run up in the figures of summary.json."""

from typing import Any

from fesfrc.bundled import VERSION
from fesfrc.files.toml import FORMAT
from fesfrc.model.defaults.complete import Completed
from fesfrc.results.crack_summary import crack_summary
from fesfrc.results.events import ONSETS
from fesfrc.results.failure import failure_mode
from fesfrc.results.findings import Findings
from fesfrc.results.transfer import transfer_of
from fesfrc.results.trust import coverage, load_range_kN, trust_statement

_MISSED = 1.01  # times the peak, from which a first crack shows that the steps missed it


def _event(found: Findings, name: str) -> dict[str, float | None] | None:
    if name not in found.events:
        return None
    state = found.event_states[name]
    return {"load_kN": state.load_kN, "gauge_mm": found.reading(state) if found.gauge else None}


def _stages(numbers: list[int]) -> str:
    *others, last = map(str, numbers)
    return f"stages {', '.join(others)} and {last}" if others else f"stage {last}"


def earlier_cause(found: Findings, step: int) -> str:
    """Name what acted at a step before the main loading."""
    stage = int(found.curve["stage"][step])
    if stage:
        return f"the loads of stage {stage}"
    prestressed = any(bar.prestress or bar.temperature_change for bar in found.model.bars)
    axial = found.model.beam is not None and found.model.beam.axial_load
    return "prestress" if prestressed else "the axial load" if axial else "self-weight"


def cracked_before_loading(found: Findings) -> bool:
    return found.start in found.frames and len(found.frames[found.start].cracks) > 0


def loading_notes(found: Findings) -> list[str]:
    """Give notes on what happened apart from the main loading, or between its steps."""
    if not found.frames:
        return []
    notes, stages = [], found.curve["stage"]
    if (stages[~found.in_main_loading] > 0).any():
        main = _stages(sorted(set(stages[found.in_main_loading].tolist())))
        notes.append(
            f"the stages have different loads; the peak, first crack and first yield refer to "
            f"those of {main}, counted from 1"
        )
    if cracked_before_loading(found):
        widest = found.frames[found.start].cracks["width"].max()
        notes.append(
            f"the concrete cracks under {earlier_cause(found, found.start)} before it is loaded, "
            f"up to {widest:.2g} mm wide; first_crack is the first further crack under the load"
        )
    step = found.events.get("first_yield", -1)
    if step >= 0 and step <= found.start:
        notes.append(f"bars yield under {earlier_cause(found, step)}, before they are loaded")
    step = found.events.get("first_crushing", -1)
    if 0 <= step <= found.start:
        notes.append(f"concrete crushes under {earlier_cause(found, step)}, before it is loaded")
    peak, crack = (found.event_states.get(name) for name in ("peak", "first_crack"))
    if peak and crack and abs(crack.load_kN) > _MISSED * abs(peak.load_kN):
        notes.append(
            f"the concrete cracks at {crack.load_kN:.4g} kN, above the load of every step, so the "
            "steps have passed over the peak; give more steps, or leave their number out"
        )
    if found.events["last"] < found.final_step:
        notes.append(
            f"the specimen collapses after step {found.events['last']}, which counts as its last "
            f"state; curve.csv ends at {found.main_load_kN[-1]:.3g} kN, where the jack holds it up"
        )
    return notes


def summarise(found: Findings, completed: Completed) -> dict[str, Any]:
    peak = _event(found, "peak") or {"load_kN": 0.0, "gauge_mm": None}
    mode = failure_mode(found, completed.member) if found.frames else None
    covered = coverage(completed, mode)
    summary: dict[str, Any] = {
        "format": FORMAT,
        "written_by": VERSION,
        "title": found.model.title,
        "status": found.status,
        "message": found.message,
        "peak_load_kN": peak["load_kN"],
        "range_kN": load_range_kN(completed, covered, peak["load_kN"] or 0.0) if mode else None,
        "gauge": found.gauge,
        "gauge_at_peak_mm": peak["gauge_mm"],
        "failure_mode": mode,
        **{name: _event(found, name) for name in ONSETS},
        "cracked_before_loading": cracked_before_loading(found),
        "steps": found.final_step,
        "iterations": int(found.curve["iterations"].sum()),
        "max_residual": float(found.curve["residual"].max(initial=0)),
        "dofs": found.dofs,
        "analysis_seconds": found.seconds,
        "trust": trust_statement(completed, covered, has_failed=mode is not None),
        "notices": found.notices,
    }
    if found.frames:
        peak_step = found.events["peak"]
        has_forces = all(len(found.frames[each].reactions) for each in (found.start, peak_step))
        transfer = transfer_of(found) if has_forces else None
        summary["cracks"] = crack_summary(found, peak_step)
        parts = transfer.at(peak_step) if transfer else {}
        summary["shear_transfer"] = parts if transfer and transfer.has_meaning(parts) else None
    if found.model.beam is not None:
        summary["sectional"] = found.sectional_kN
    return summary
