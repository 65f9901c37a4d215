"""The result that users hold: what a run found, with its figures and files as methods.

Matplotlib is slow to import, so each method imports the figure that it draws.
"""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from fesfrc.arrays import Series
from fesfrc.export.folder import prepare, write_result
from fesfrc.export.stored import STORE, read_store
from fesfrc.files.curves import read_curve
from fesfrc.results.findings import Findings

if TYPE_CHECKING:
    from matplotlib.figure import Figure

TestCurve = Series | str | Path


@dataclass(frozen=True, repr=False)
class Result(Findings):
    """What `run` and `open_result` return: the curve, fields and cracks of an analysis.

    Everything is for the whole specimen, except `geometry` and `frames`.

    Attributes:
        model: The model that was run, with every default filled in.
        origins: Where each default came from, by its dotted key.
        notices: Doubts about the input, and what was repaired.
        status: "target", "failure", "not_converged" or "interrupted".
        message: Why the run ended.
        curve: The columns of curve.csv as arrays. Each name ends with its unit.
        geometry: The mesh and bars of the part that was analysed, in mm.
        frames: The fields of that part, by step number.
        events: The step numbers of "first_crack", "first_yield", "peak" and "last".
        default_recipe: Whether the validated crack model was used.
        dofs: The number of unknowns.
        seconds: The wall time of all stages, without compiling and writing.
        sectional_kN: For a beam, the shear capacity by each sectional model.
        summary: The content of summary.json.
    """

    def __repr__(self) -> str:
        return f"<Result {self.status}, peak {self.peak_load_kN:.4g} kN>"

    def plot_cracks(
        self,
        path: str | Path | None = None,
        *,
        step: int | None = None,
        load_kN: float | None = None,
        colour: Literal["width", "status"] = "width",
    ) -> "Figure":
        """Draw the crack pattern of one step, by default the last.

        Args:
            path: A .png, .svg or .pdf file to write. Without it nothing is written.
            step: The number of the step. A negative one counts from the end.
            load_kN: In place of `step`, the load of the nearest step before the peak.
            colour: Whether the cracks are shaded by their "width" or their "status".

        Returns:
            The matplotlib figure.
        """
        from fesfrc.figures.cracks import crack_figure
        from fesfrc.figures.saving import saved

        return saved(crack_figure(self, self.step_at(step, load_kN), colour), path)

    def _measured(self, test: TestCurve) -> Series:
        if not isinstance(test, str | Path):
            return test
        curve = read_curve(Path(test), self.gauge or "deflection")
        return curve.readings, [load / 1000 for load in curve.loads]

    def plot_curve(
        self, path: str | Path | None = None, *, tests: Mapping[str, TestCurve] | None = None
    ) -> "Figure":
        """Draw the load against the gauge that controlled it.

        Args:
            path: A .png, .svg or .pdf file to write. Without it nothing is written.
            tests: Measured curves to overlay, by their labels. Each is a pair of readings in mm
                and loads in kN, or a file that holds both.

        Returns:
            The matplotlib figure.
        """
        from fesfrc.figures.curves import curve_figure
        from fesfrc.figures.saving import saved

        measured = {label: self._measured(test) for label, test in (tests or {}).items()}
        return saved(curve_figure(self, measured), path)

    def plot_crack_width(self, path: str | Path | None = None) -> "Figure":
        """Draw the load against the width of the main crack.

        Args:
            path: A .png, .svg or .pdf file to write. Without it nothing is written.

        Returns:
            The matplotlib figure.
        """
        from fesfrc.figures.curves import crack_width_figure
        from fesfrc.figures.saving import saved

        return saved(crack_width_figure(self), path)

    def animate(self, path: str | Path, frames: int = 40) -> None:
        """Write an animation of the cracks as they grow.

        Args:
            path: The .gif file to write.
            frames: About how many steps it shows. Those of the events are always among them.
        """
        from fesfrc.figures.animation import write_animation

        write_animation(self, Path(path), frames)

    def save(self, folder: str | Path) -> None:
        """Write all result files, as `run` does with `out`.

        Args:
            folder: Where they go. It is made if it does not exist.
        """
        write_result(self, prepare(Path(folder), self.model))


def open_result(folder: str | Path) -> Result:
    """Read a result that was saved, by this release or an earlier one.

    Args:
        folder: The folder of a run, or the result.npz in it.

    Returns:
        The result, as `run` returned it.
    """
    path = Path(folder)
    found, _ = read_store(path if path.is_file() else path / STORE)
    return Result(**{each.name: getattr(found, each.name) for each in fields(found)})
