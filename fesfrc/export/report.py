"""Builds report.html: one page that works offline. Users' text goes in as JSON alone."""

import json
from importlib.resources import files
from typing import Any

import numpy as np

from fesfrc.export.wording import summary_rows
from fesfrc.figures.words import model_name
from fesfrc.model.defaults.origins import listed_values
from fesfrc.results.cracks import full_width
from fesfrc.results.elements import outline, steps_in_thickness
from fesfrc.results.events import EVENTS
from fesfrc.results.findings import Findings
from fesfrc.results.lines.paths import as_xy
from fesfrc.results.sectional import is_off_scale, peak_shear_kN, sectional_loads_kN
from fesfrc.solver.step import CRACK_STATUSES

_FRAMES = 40
_MOST_CRACKS = 3000  # of a frame, the widest
_THINNEST = 0.001  # mm


def _rounded(values: np.ndarray, decimals: int = 2) -> list[Any]:
    return np.round(values.astype(float), decimals).ravel().tolist()


def _frame(found: Findings, step: int) -> dict[str, Any]:
    fields = found.frames[step]
    cracks = fields.cracks[fields.cracks["width"] >= _THINNEST]
    cracks = cracks[np.argsort(cracks["width"])[-_MOST_CRACKS:]]
    return {
        "step": step,
        "lines": [
            {
                "number": crack.number,
                "path": _rounded(as_xy(crack.path), 1),
                "widthMicrons": np.rint(1000 * crack.width).astype(int).tolist(),
                "slipMicrons": np.rint(1000 * crack.slip).astype(int).tolist(),
            }
            for crack in found.pattern.at(step)
        ],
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


def _sectional(found: Findings) -> list[list[str]]:
    capacities = found.sectional_kN
    if not capacities:
        return []
    shear = peak_shear_kN(found)
    rows = {"this analysis": shear} | dict(sorted(capacities.items(), key=lambda row: -row[1]))
    return [[name, f"{kN:.1f}", f"{shear / kN:.2f}" if kN else ""] for name, kN in rows.items()]


def report_html(found: Findings) -> str:
    half, whole = found.geometry, found.specimen
    frames = [_frame(found, step) for step in found.spread_steps(_FRAMES)]
    used = sorted({point for frame in frames for point in frame["point"] + frame["crushed"]})
    places = np.column_stack([half.point_xy, np.sqrt(half.point_area)])
    data = {
        "title": found.model.title or "fesfrc analysis",
        "summary": summary_rows(found),
        "notes": found.notices,
        "inputs": listed_values(found.model, found.origins),
        "sectional": _sectional(found),
        "capacities": {
            model_name(name): kN
            for name, kN in sectional_loads_kN(found).items()
            if not is_off_scale(found, kN, found.peak_load_kN)
        },
        "gauge": f"{found.gauge} (mm)" if found.gauge else "step",
        "travel": _rounded(found.travel, 6),
        "load": _rounded(found.main_load_kN, 5),
        "iterations": found.curve["iterations"].tolist(),
        "residual": [float(f"{each:.2g}") for each in found.curve["residual"]],
        "events": {
            EVENTS[name]: [found.reading(state), state.load_kN]
            for name, state in found.event_states.items()
            if name in EVENTS
        },
        "outline": _rounded(outline(whole.mesh, ~whole.element_is_plate)),
        "flanges": _rounded(steps_in_thickness(whole)),
        "plates": _rounded(whole.mesh.corners()[whole.element_is_plate]),
        "bars": _rounded(whole.bar_segments),
        "mirror": half.mirror_x,
        "points": {point: _rounded(places[point]) for point in used},
        "statuses": CRACK_STATUSES,
        "frames": frames,
    }
    embedded = json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")
    page, script = (
        files("fesfrc.export").joinpath(name).read_text(encoding="utf-8")
        for name in ("report.html", "report.js")
    )
    return page.replace("/*SCRIPT*/", script).replace("/*DATA*/", embedded)
