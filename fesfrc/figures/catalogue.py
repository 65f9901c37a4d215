"""Lists every figure of a result, by the name under which users ask for it."""

from collections.abc import Callable
from functools import partial

from matplotlib.figure import Figure

from fesfrc.arrays import Series
from fesfrc.figures import cracks, curves, fields, forces
from fesfrc.figures.specimen import Page
from fesfrc.results.findings import Findings
from fesfrc.results.transfer import transfer_of

OfStep = Callable[[Findings, float, Page], Figure]
OfRun = Callable[[Findings, dict[str, Series], Page], Figure]


def _transfer_figure(found: Findings, step: float, page: Page) -> Figure:
    return forces.transfer_figure(found, step, page, transfer_of(found))


# These take measured curves.
OF_THE_RUN: dict[str, OfRun] = {
    "curve": curves.curve_figure,
    "crack-width": curves.crack_width_figure,
    "end-slip": curves.end_slip_figure,
}
OF_A_STEP: dict[str, OfStep] = {
    "cracks": cracks.crack_figure,
    "crack-points": cracks.point_figure,
    "crack-status": partial(cracks.point_figure, by_status=True),
    "section-forces": forces.section_force_figure,
    "shear-transfer": _transfer_figure,
    "bars": forces.bar_figure,
    "trajectories": fields.trajectory_figure,
    "deformed": fields.deformed_figure,
    **{name: partial(fields.contour_figure, name=name) for name in fields.CONTOURS},
    **{name: partial(fields.bar_colour_figure, name=name) for name in fields.ON_BARS},
}
