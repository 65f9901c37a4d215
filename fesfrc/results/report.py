"""Builds report.html: one page that works offline. Users' text goes in as JSON alone."""

import json
from importlib.resources import files
from typing import Any

import numpy as np

from fesfrc.model.defaults import listed_values
from fesfrc.results.crack_plot import full_width
from fesfrc.results.curve_plot import EVENTS, sectional_loads_kN
from fesfrc.results.result import Result
from fesfrc.results.whole import outline
from fesfrc.results.wording import summary_rows
from fesfrc.sectional.description import shear_at_load
from fesfrc.solver.step import CRACK_STATUSES

_FRAMES = 40
_MOST_CRACKS = 3000  # of a frame, the widest
_THINNEST = 0.001  # mm


def _rounded(values: np.ndarray, decimals: int = 2) -> list[Any]:
    return np.round(values.astype(float), decimals).ravel().tolist()


def _frame(result: Result, step: int) -> dict[str, Any]:
    fields = result.frames[step]
    cracks = fields.cracks[fields.cracks["width"] >= _THINNEST]
    cracks = cracks[np.argsort(cracks["width"])[-_MOST_CRACKS:]]
    return {
        "step": step,
        "fullWidth": full_width(fields),
        "point": cracks["point"].tolist(),
        "angle": np.rint(cracks["angle"]).astype(int).tolist(),
        "widthMicrons": np.rint(1000 * cracks["width"]).astype(int).tolist(),
        "slipMicrons": np.rint(1000 * cracks["slip"]).astype(int).tolist(),
        "status": cracks["status"].tolist(),
        "crushed": np.argsort(-fields.damage)[
            : min((fields.damage > 0).sum(), _MOST_CRACKS)
        ].tolist(),
    }


def _sectional(result: Result) -> list[list[str]]:
    capacities = result.summary.get("sectional")
    if not capacities:
        return []
    shear = shear_at_load(result.model, 1000 * abs(result.peak_load_kN)) / 1000
    rows = {"this analysis": shear} | dict(sorted(capacities.items(), key=lambda row: -row[1]))
    return [[name, f"{kN:.1f}", f"{shear / kN:.2f}" if kN else ""] for name, kN in rows.items()]


def report_html(result: Result) -> str:
    half, whole = result.geometry, result.specimen
    frames = [_frame(result, step) for step in result.spread_steps(_FRAMES)]
    used = sorted({point for frame in frames for point in frame["point"] + frame["crushed"]})
    places = np.column_stack([half.point_xy, np.sqrt(half.point_area)])
    data = {
        "title": result.model.title or "fesfrc analysis",
        "summary": summary_rows(result),
        "notices": result.notices,
        "inputs": listed_values(result.model, result.origins),
        "sectional": _sectional(result),
        "levels": sectional_loads_kN(result),
        "gauge": f"{result.gauge} (mm)" if result.gauge else "step",
        "travel": _rounded(result.travel, 6),
        "load": _rounded(result.curve["load_kN"], 5),
        "iterations": result.curve["iterations"].tolist(),
        "residual": [float(f"{each:.2g}") for each in result.curve["residual"]],
        "events": {
            label: result.events[name] for name, label in EVENTS.items() if name in result.events
        },
        "outline": _rounded(outline(whole.mesh, ~whole.element_is_plate)),
        "plates": _rounded(whole.mesh.corners()[whole.element_is_plate]),
        "bars": _rounded(whole.bar_segments),
        "mirror": half.mirror_x,
        "points": {point: _rounded(places[point]) for point in used},
        "statuses": CRACK_STATUSES,
        "frames": frames,
    }
    embedded = json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")
    page, script = (
        files("fesfrc.results").joinpath(name).read_text(encoding="utf-8")
        for name in ("report.html", "report.js")
    )
    return page.replace("/*SCRIPT*/", script).replace("/*DATA*/", embedded)
