"""Draws the files of a run that need matplotlib or ezdxf, which are slow to import."""

from fesfrc.export.crack_files import WRITERS
from fesfrc.results.findings import Findings


def pictures(found: Findings) -> dict[str, bytes]:
    """Draw the files, by name. They need the fields of the peak and of the failure."""
    from fesfrc.figures.cracks import crack_figure
    from fesfrc.figures.curves import curve_figure
    from fesfrc.figures.saving import FOR_SCREEN, rendered
    from fesfrc.figures.specimen import Page

    curve, cracks = curve_figure(found, {}, Page()), crack_figure(found, found.failure_step, Page())
    return {
        "curve.png": rendered(curve, dpi=FOR_SCREEN),
        "cracks.png": rendered(cracks, dpi=FOR_SCREEN),
        "cracks.dxf": WRITERS[".dxf"](found, found.events["peak"]),
    }


def warm_up() -> None:
    """Import all that `pictures` needs, and load the fonts, while the analysis still runs."""
    import ezdxf

    from fesfrc.figures import cracks, curves, saving, style  # noqa: F401

    ezdxf.new()
    saving.rendered(style.single_plot("x", "y", "title", 2)[0], dpi=20)
