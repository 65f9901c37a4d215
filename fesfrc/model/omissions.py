"""Notes where a model seems to need something that the analysis leaves out."""

from collections.abc import Iterator
from itertools import pairwise

from fesfrc.model.model import Model
from fesfrc.model.parts import Bar

_ON_A_FACE = 5  # mm, within which no bar has a cover


def _is_strip(bar: Bar, model: Model) -> bool:
    """Say whether most of a bonded bar runs along the top, the soffit or an outline."""
    if not bar.bonded:
        return False
    if model.beam:
        height = model.beam.height
        levels = [bar.depth] if bar.depth else [y for _, y in bar.path or ()]
        near = min(_ON_A_FACE, height / 20)
        return bool(levels) and (max(levels) <= near or min(levels) >= height - near)
    if not (bar.path and model.mesh.outline):
        return False
    import shapely

    path, face = shapely.LineString(bar.path), shapely.LinearRing(model.mesh.outline)
    return path.intersection(face.buffer(_ON_A_FACE)).length > path.length / 2


def _is_cyclic(model: Model) -> bool:
    """Say whether the targets of one load change their sign, or turn back more than once."""
    targets: dict[object, list[float]] = {}
    loads = None
    for stage in model.stages:
        loads = stage.loads or loads
        if stage.target is not None:
            controlled = stage.control == "load" or stage.gauge
            targets.setdefault((loads, controlled), []).append(stage.target)
    return any(
        min(own) < 0 < max(own) or sum(abs(b) < abs(a) for a, b in pairwise(own)) > 1
        for own in targets.values()
    )


def omission_notes(model: Model) -> Iterator[str]:
    for index, bar in enumerate(model.bars):
        if _is_strip(bar, model):
            yield (
                f"bars.{index}: it lies on a face, like a strip for strengthening, but is analysed "
                "as an embedded bar that acts from the start and never peels off; so the capacity "
                "may be far too high"
            )
    if _is_cyclic(model):
        yield (
            "stages: they make cycles of load, but the laws have no hysteresis and no fatigue; "
            "trust only the first loading"
        )
