"""The calibrated prism against its test, beside the law."""

from collections.abc import Sequence

from matplotlib.figure import Figure

from fesfrc.arrays import Series
from fesfrc.figures import style
from fesfrc.model.base import Pair

_WIDEST = 3.7  # mm, a little beyond the end of the test


def calibration_figure(
    tests: Sequence[Series],
    strengths: Series,
    fitted: Series,
    confirmed: Series | None,
    law: Sequence[Pair],
) -> Figure:
    """The series are mouth openings in mm and flexural stresses in MPa."""
    figure, (prism, softening) = style.panels(2)
    for index, test in enumerate(tests):
        prism.plot(*test, color="0.7", lw=2.2, label=None if index else "tests")
    prism.plot(*strengths, "o", color="black", mfc="white", label="tested fR", zorder=5)
    prism.plot(*fitted, color=style.BLUE, label="fit")
    if confirmed is not None:
        prism.plot(*confirmed, "--", color=style.VERMILION, lw=1, label="solver")
    style.tidy(prism, "CMOD (mm)", "flexural stress (MPa)", "EN 14651 prism")
    style.legend(prism)
    softening.plot(*zip(*law, strict=True), ".-", color=style.BLUE)
    style.tidy(softening, "crack width (mm)", "tensile stress (MPa)", "Softening law")
    for axes in (prism, softening):
        axes.set(xlim=(0, _WIDEST), ylim=(0, None))
    return figure
