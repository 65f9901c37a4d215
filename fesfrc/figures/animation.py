"""Draws the cracks as they grow, as a GIF."""

import io
from pathlib import Path

from PIL import Image

from fesfrc.errors import InputError, checked_count
from fesfrc.figures.cracks import crack_figure, widest_line
from fesfrc.figures.saving import rendered
from fesfrc.figures.specimen import Page
from fesfrc.files.output import write_atomic
from fesfrc.results.findings import Findings


def write_animation(found: Findings, path: Path, frames: int) -> None:
    if path.suffix.lower() != ".gif":
        raise InputError(f"{path}: end the name with .gif")
    steps = found.spread_steps(checked_count("frames", frames, least=0))
    scale = widest_line(found, found.events["peak"]) or widest_line(found, found.events["last"])
    figures = [crack_figure(found, step, Page(), scale) for step in steps]
    # Legends and headings vary in length, but all pictures of a GIF have one size.
    height = max(figure.get_figheight() for figure in figures)
    for figure in figures:
        figure.set_figheight(height)
    first, *rest = (Image.open(io.BytesIO(rendered(figure, dpi=150))) for figure in figures)
    content, durations = io.BytesIO(), [150] * len(rest) + [1500]
    first.save(content, "GIF", save_all=True, append_images=rest, duration=durations, loop=0)
    write_atomic(path, content.getvalue())
