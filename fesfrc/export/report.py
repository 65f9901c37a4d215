"""Builds report.html: one page that works offline. Users' text goes in as JSON alone."""

import json
from importlib.resources import files
from typing import Any

import numpy as np

from fesfrc.export.wording import summary_rows
from fesfrc.figures import palette
from fesfrc.figures.symbols import Strokes, SymbolSet, frame, scale_length
from fesfrc.figures.words import load_label, model_name, range_label, travel_label
from fesfrc.model.defaults.origins import listed_values
from fesfrc.results.crack_summary import closed_since_peak
from fesfrc.results.cracks import full_width
from fesfrc.results.elements import outline, steps_in_thickness
from fesfrc.results.events import EVENTS
from fesfrc.results.findings import Findings
from fesfrc.results.lines.paths import as_xy
from fesfrc.results.sectional import capacities_of, peak_shear, sectional_loads_kN
from fesfrc.sectional.beam import main_capacities
from fesfrc.solver.step import CRACK_STATUSES, Geometry

_FRAMES = 40
_MOST_CRACKS = 3000  # of a frame, the widest
_THINNEST = 0.001  # mm


def _rounded(values: np.ndarray, decimals: int = 2) -> list[Any]:
    return np.round(values.astype(float), decimals).ravel().tolist()


def _strokes(strokes: Strokes) -> list[list[Any]]:
    return [[_rounded(as_xy(each.path), 1), *each[1:]] for each in strokes]


def _frame(found: Findings, step: int, symbols: SymbolSet) -> dict[str, Any]:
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
        "closed": [_rounded(as_xy(each.path), 1) for each in closed_since_peak(found, step)],
        "loads": _strokes(symbols.loads(found.fields(step))),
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


def _sectional(found: Findings) -> dict[str, list[list[str]]]:
    """Set apart the lesser equations that have warnings, since their ratios would mislead."""
    tables: dict[str, list[list[str]]] = {"suited": [], "unsuited": []}
    if not found.sectional_kN:
        return tables
    shear, main = peak_shear(found)[0], main_capacities(found.sectional_kN)
    warned = {name: each.warnings for name, each in capacities_of(found).items()}
    tables["suited"].append(["this analysis", f"{shear:.1f}", "", ""])
    for name, kN in sorted(found.sectional_kN.items(), key=lambda row: -row[1]):
        cells, warnings = [f"{model_name(name)} [{name}]", f"{kN:.1f}"], warned.get(name, ())
        if warnings and name not in main:
            tables["unsuited"].append([*cells, "; ".join(warnings)])
        else:
            tables["suited"].append(
                [*cells, f"{shear / kN:.2f}" if kN else "", "; ".join(warnings)]
            )
    return tables


def _bars(whole: Geometry) -> list[tuple[str, list[Any]]]:
    materials = np.array(whole.bar_materials, str)[whole.bar_index]
    return [
        (name, _rounded(whole.bar_segments[materials == name]))
        for name in dict.fromkeys(whole.bar_materials)
    ]


def report_html(found: Findings) -> str:
    half, whole, symbols = found.geometry, found.specimen, SymbolSet(found.specimen)
    steps = sorted({*found.spread_steps(_FRAMES), found.failure_step})
    frames = [_frame(found, step, symbols) for step in steps]
    used = sorted({point for each in frames for point in each["point"] + each["crushed"]})
    places = np.column_stack([half.point_xy, np.sqrt(half.point_area)])
    data = {
        "title": found.model.title or "fesfrc analysis",
        "summary": summary_rows(found),
        "notes": found.notices,
        "inputs": listed_values(found.model, found.origins),
        "sectional": _sectional(found),
        "capacities": [(model_name(name), kN) for name, kN in sectional_loads_kN(found).items()],
        "range": found.range_kN or [],
        "rangeLabel": found.range_kN and f"range, {range_label(found.range_kN)}",
        "palette": {name: value for name, value in vars(palette).items() if name.isupper()},
        "gauge": travel_label(found),
        "loadLabel": load_label(found),
        "travel": _rounded(found.travel, 6),
        "load": _rounded(found.main_load_kN, 5),
        "iterations": found.curve["iterations"].tolist(),
        "residual": [float(f"{each:.2g}") for each in found.curve["residual"]],
        "events": [
            (name, EVENTS[name], found.reading(state), state.load_kN)
            for name, state in found.event_states.items()
            if name in EVENTS
        ],
        "corners": _rounded(np.array(frame(whole))),
        "scale": scale_length(whole),
        "supports": _strokes(symbols.supports()),
        "outline": _rounded(outline(whole.mesh, ~whole.element_is_plate)),
        "flanges": _rounded(steps_in_thickness(whole)),
        "plates": _rounded(whole.mesh.corners()[whole.element_is_plate]),
        "bars": _bars(whole),
        "mirror": half.mirror_x,
        "points": {point: _rounded(places[point]) for point in used},
        "statuses": CRACK_STATUSES,
        "frames": frames,
        "opening": steps.index(found.failure_step),
    }
    embedded = json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")
    page, script = (
        files("fesfrc.export").joinpath(name).read_text(encoding="utf-8")
        for name in ("report.html", "report.js")
    )
    return page.replace("/*SCRIPT*/", script).replace("/*DATA*/", embedded)
