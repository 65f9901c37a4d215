"""Draws the calibrated prism against its test, beside the law."""

from collections.abc import Sequence

from matplotlib.figure import Figure

from fesfrc.arrays import Series
from fesfrc.figures import style
from fesfrc.model.base import Pair

_MARGIN = 1.06  # beyond the end of the test


def calibration_figure(
    tests: Sequence[Series],
    strengths: Sequence[tuple[Pair, float]],
    fitted: Series,
    confirmed: Series | None,
    law: Sequence[Pair],
    title: str,
    gauge: str,
) -> Figure:
    """The series are readings of the gauge in mm, and flexural stresses in MPa.

    Each of `strengths` is the first and the last reading over which it is the mean, and its value.
    """
    figure, (prism, softening) = style.panels(2)
    for index, test in enumerate(tests):
        prism.plot(*test, color="0.7", lw=2.2, label=None if index else "tests")
    for index, (readings, strength) in enumerate(strengths):
        label = None if index else "tested values"
        prism.plot(
            readings, [strength] * 2, "o:", color="black", mfc="white", label=label, zorder=5
        )
    prism.plot(*fitted, color=style.BLUE, label="fit")
    if confirmed is not None:
        prism.plot(*confirmed, "--", color=style.VERMILION, lw=1, label="solver")
    style.tidy(prism, f"{gauge} (mm)", "flexural stress (MPa)", title)
    softening.plot(*zip(*law, strict=True), ".-", color=style.BLUE)
    style.tidy(softening, "crack width (mm)", "tensile stress (MPa)", "Softening law")
    prism.set(xlim=(0, _MARGIN * strengths[-1][0][1]), ylim=(0, None))
    softening.set(xlim=(0, 1.2 * law[-2][0]), ylim=(0, None))
    style.legend(figure)
    return figure
