"""The cracks as they grow, as a GIF."""

import io
from pathlib import Path

from PIL import Image

from fesfrc.errors import InputError
from fesfrc.figures.cracks import crack_figure
from fesfrc.figures.saving import rendered
from fesfrc.files.output import write_atomic
from fesfrc.results.cracks import full_width
from fesfrc.results.findings import Findings


def write_animation(found: Findings, path: Path, frames: int) -> None:
    if path.suffix.lower() != ".gif":
        raise InputError(f"{path}: end the name with .gif")
    widest = full_width(found.fields(found.events["peak"]))
    first, *rest = (
        Image.open(io.BytesIO(rendered(crack_figure(found, step, "width", widest), dpi=100)))
        for step in found.spread_steps(frames)
    )
    content, durations = io.BytesIO(), [150] * len(rest) + [1500]
    first.save(content, "GIF", save_all=True, append_images=rest, duration=durations, loop=0)
    write_atomic(path, content.getvalue())
