"""Writes the crack lines of a step as a table, for ParaView, or as a drawing at full scale."""

import io
from collections.abc import Callable
from html import escape
from pathlib import Path

import numpy as np
import shapely

from fesfrc.arrays import Floats, NamedArrays
from fesfrc.errors import InputError
from fesfrc.export.vtk import write_grid
from fesfrc.files.output import csv_text, write_atomic
from fesfrc.results.bars import bar_runs
from fesfrc.results.elements import outline, steps_in_thickness
from fesfrc.results.findings import Findings
from fesfrc.results.lines.paths import as_xy

# The colour of each layer, in SVG and as an index of AutoCAD's.
_LAYERS = {
    "outline": ("black", 7),
    "plates": ("gray", 8),
    "bars": ("#0072b2", 5),
    "cracks": ("black", 1),
}
_THINNEST, _HEAVIEST = 1 / 2500, 1 / 300  # lines in an SVG, as shares of the specimen's size


def table_bytes(columns: NamedArrays) -> bytes:
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    return csv_text(list(columns), rows).encode()


def _polylines(sides: Floats) -> list[Floats]:
    """Join sides end to end, without the corners at which they do not turn."""
    if len(sides) == 0:
        return []
    merged = shapely.line_merge(shapely.multilinestrings(sides)).simplify(1e-6)
    return [shapely.get_coordinates(part) for part in shapely.get_parts(merged)]


def _specimen(found: Findings) -> dict[str, list[Floats]]:
    """Return the polylines of each layer but that of the cracks."""
    whole = found.specimen
    bars = [shapely.LineString(run.corners).simplify(1e-6) for run in bar_runs(found)]
    return {
        "outline": _polylines(outline(whole.mesh, ~whole.element_is_plate))
        + _polylines(steps_in_thickness(whole)),
        "plates": _polylines(outline(whole.mesh, whole.element_is_plate)),
        "bars": [shapely.get_coordinates(bar) for bar in bars],
    }


def _svg(found: Findings, step: float) -> bytes:
    """One unit is 1 mm. Cracks are drawn far wider than they are, or they could not be seen."""
    corners, cracks = found.specimen.mesh.corners(), found.traced(step)
    extent = float(np.ptp(corners, axis=(0, 1)).max())
    left, bottom = corners.min(axis=(0, 1)) - extent / 100
    right, top = corners.max(axis=(0, 1)) + extent / 100
    widest = max((crack.width.max() for crack in cracks), default=1)

    def points(path: Floats) -> str:
        return " ".join(f"{x:.2f},{-y:.2f}" for x, y in path)

    shapes = {
        name: [f'<polyline points="{points(each)}"/>' for each in paths]
        for name, paths in _specimen(found).items()
    }
    shapes["cracks"] = []
    for crack in cracks:
        path = as_xy(crack.path)
        weights = extent * (_THINNEST + _HEAVIEST * (crack.width / widest) ** 0.7)
        pieces = (
            f'<polyline points="{points(path[n : n + 2])}" stroke-width="{weight:.3g}"/>'
            for n, weight in enumerate((weights[1:] + weights[:-1]) / 2)
        )
        title = f"<title>crack {crack.number}, up to {crack.width.max():.3g} mm</title>"
        shapes["cracks"].append(f'<g id="crack-{crack.number}">{title}{"".join(pieces)}</g>')
    layers = (
        f'<g id="{name}" inkscape:groupmode="layer" inkscape:label="{name}" stroke="{colour}">\n'
        + "\n".join(shapes[name])
        + "\n</g>\n"
        for name, (colour, _) in _LAYERS.items()
    )
    width, height = f"{right - left:.2f}", f"{top - bottom:.2f}"
    printable = "".join(filter(str.isprintable, found.model.title))
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<svg xmlns="http://www.w3.org/2000/svg" '
        'xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" '
        f'width="{width}mm" height="{height}mm" viewBox="{left:.2f} {-top:.2f} {width} {height}" '
        f'fill="none" stroke-linecap="round" stroke-width="{2 * _THINNEST * extent:.3g}">\n'
        f"<title>{escape(printable)}</title>\n{''.join(layers)}</svg>\n"
    ).encode()


def _dxf(found: Findings, step: float) -> bytes:
    """Each crack is a polyline with its true width at each vertex."""
    # It is slow to import.
    import ezdxf

    drawing = ezdxf.new("R2010", units=ezdxf.units.MM)
    space = drawing.modelspace()
    for name, (_, colour) in _LAYERS.items():
        drawing.layers.add(name, color=colour)
    for name, paths in _specimen(found).items():
        for path in paths:
            space.add_lwpolyline(path.tolist(), dxfattribs={"layer": name})
    for crack in found.traced(step):
        vertices = np.column_stack([as_xy(crack.path), crack.width, np.roll(crack.width, -1)])
        space.add_lwpolyline(vertices.tolist(), format="xyse", dxfattribs={"layer": "cracks"})
    corners = found.specimen.mesh.corners()
    low, high = corners.min(axis=(0, 1)), corners.max(axis=(0, 1))
    drawing.set_modelspace_vport(float((high - low).max()), center=tuple((low + high) / 2))
    text = io.StringIO()
    drawing.write(text)
    return text.getvalue().encode()


def _vtu_writer(found: Findings, step: float) -> Callable[[Path], None]:
    columns = found.crack_lines(step)
    starts = np.flatnonzero(np.diff(columns["crack"]) == 0)
    if len(starts) == 0:
        raise InputError(
            "there are no cracks at this step, and VTK cannot hold none; choose a later one"
        )
    points = np.column_stack([columns["x_mm"], columns["y_mm"], 0 * columns["x_mm"]])
    values = {name: columns[name] for name in ("crack", "width_mm", "slip_mm")}
    lines = np.column_stack([starts, starts + 1])
    return lambda path: write_grid(path, points, [lines], point_data=values)


WRITERS: dict[str, Callable[[Findings, float], bytes]] = {
    ".csv": lambda found, step: table_bytes(found.crack_lines(step)),
    ".svg": _svg,
    ".dxf": _dxf,
}


def write_cracks(found: Findings, step: float, path: Path) -> None:
    suffix = path.suffix.lower()
    if suffix not in (*WRITERS, ".vtu"):
        raise InputError(f"{path}: end the name with one of {', '.join(WRITERS)}, .vtu")
    writer = _vtu_writer if suffix == ".vtu" else WRITERS[suffix]
    write_atomic(path, writer(found, step))
