"""Gives users what a run found, with its figures and files as methods.

Matplotlib is slow to import, so each method imports the figure that it draws.
"""

import warnings
from dataclasses import dataclass, fields
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from fesfrc.analysis.measured import Tests, measured_curves, reading_of
from fesfrc.errors import InputError
from fesfrc.export.crack_files import write_cracks
from fesfrc.export.folder import prepare, write_result
from fesfrc.export.stored import STORE, read_store
from fesfrc.export.wording import summary_rows
from fesfrc.files.display.tables import ColumnTable, KeyTable
from fesfrc.files.display.view import View, Viewable, counted
from fesfrc.model.spelling import spelt_as, suggestion
from fesfrc.results.bars import bar_table, end_slip_table
from fesfrc.results.comparison import CurveComparison, compared
from fesfrc.results.crack_summary import crack_summary
from fesfrc.results.findings import Findings, When
from fesfrc.results.forces import Cuts, reaction_table
from fesfrc.results.points import point_table
from fesfrc.results.transfer import Transfer, transfer_of
from fesfrc.solver.step import Fields

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame


class Frames(KeyTable[int, Fields]):
    """These are the fields of the steps that were kept, by their numbers."""

    def _view(self) -> View:
        numbers = f", from {min(self)} to {max(self)}" if self else ""
        return View(f"The fields of {counted(len(self), 'step')}{numbers}")


_TABLES = {
    "curve": ColumnTable,
    "frames": Frames,
    **dict.fromkeys(("origins", "events", "sectional_kN", "summary"), KeyTable),
}


@dataclass(frozen=True, repr=False)
class Result(Viewable, Findings):
    """`run` and `open_result` return this. It has the curve, fields and cracks of an analysis.

    Everything is for the whole specimen, except `geometry` and `frames`.

    Attributes:
        model: The model that was run, with every default filled in.
        origins: Where each default came from, by its dotted key.
        notices: Notes on the input, and what was repaired.
        status: "target", "failure", "not_converged" or "interrupted".
        message: Why the run ended.
        curve: The columns of curve.csv as arrays. Each name ends with its unit.
        geometry: The mesh and bars of the part that was analysed, in mm.
        frames: The fields of that part, by step number.
        events: The numbers of the first steps that show "first_crack", "first_yield" and
            "first_crushing", and those of "peak" and "last".
        default_recipe: Whether the validated crack model was used.
        dofs: The number of degrees of freedom.
        seconds: The wall time of all stages, without compiling and writing.
        sectional_kN: For a beam, the shear capacity by each sectional model.
        summary: The content of summary.json.
        substeps: States within long steps, from which those three are located.
    """

    def __post_init__(self) -> None:
        super().__post_init__()
        for name, table in _TABLES.items():
            object.__setattr__(self, name, table(getattr(self, name)))

    def _view(self) -> View:
        title = f"Result: {self.model.title}" if self.model.title else "Result"
        return View(title, summary_rows(self), notes=self.notices)

    def to_pandas(self) -> "DataFrame":
        """Give the `curve` as a pandas frame, with a row for each step."""
        return ColumnTable(self.curve).to_pandas()

    def crack_summary(self, step: When = None, load_kN: float | None = None) -> KeyTable[str, Any]:
        """Sum up the crack lines of one step, by default the last.

        Args:
            step: The number of a step, from the end if negative, or an event such as "peak".
            load_kN: In place of `step`, a load. The state is that in which it is first reached.

        Returns:
            Their `count`, `widest_mm` and mean `spacing_mm`; the `critical` crack's number, angle,
            and largest width with its place; and for `branches` the crack that each comes from.
        """
        return KeyTable(crack_summary(self, self.instant(step, load_kN)))

    def reactions(self, step: When = None, load_kN: float | None = None) -> ColumnTable:
        """List what the supports exert on the specimen at one step, by default the last.

        Args:
            step: The number of a step, from the end if negative, or an event such as "peak".
            load_kN: In place of `step`, a load. The state is that in which it is first reached.

        Returns:
            A row for each support, as the columns `x_mm`, `y_mm`, `Rx_kN`, `Ry_kN` and `M_kNm`,
            which is anticlockwise about that place. Self-weight is included.
        """
        return ColumnTable(reaction_table(self, self.instant(step, load_kN)))

    def section_forces(
        self, x: float, step: When = None, load_kN: float | None = None
    ) -> KeyTable[str, float]:
        """Work out the forces on a vertical cut at one step, by default the last.

        Args:
            x: The place of the cut, in mm.
            step: The number of a step, from the end if negative, or an event such as "peak".
            load_kN: In place of `step`, a load. The state is that in which it is first reached.

        Returns:
            `N_kN`, positive in tension; `V_kN`, positive where the moment grows with x; and
            `M_kNm`, positive if it sags, about the centroid of the section.
        """
        return KeyTable(Cuts(self, self.instant(step, load_kN)).at(x))

    def stresses(self, step: When = None, load_kN: float | None = None) -> ColumnTable:
        """List the stress and strain of each integration point at one step, by default the last.

        Args:
            step: The number of a step, from the end if negative, or an event such as "peak".
            load_kN: In place of `step`, a load. The state is that in which it is first reached.

        Returns:
            The columns `x_mm`, `y_mm` and `damage`; `stress_xx_MPa` and the same for `yy`, `xy`
            and the principal `1` and `2`, with `stress_angle_deg` from x to the first; and the
            same for `strain`, whose `xy` is the engineering shear strain.
        """
        return ColumnTable(point_table(self, self.instant(step, load_kN)))

    def bars(self, step: When = None, load_kN: float | None = None) -> ColumnTable:
        """List the state along each bar and stirrup at one step, by default the last.

        Args:
            step: The number of a step, from the end if negative, or an event such as "peak".
            load_kN: In place of `step`, a load. The state is that in which it is first reached.

        Returns:
            The points of each bar in order, as the columns `bar` (such as "bars.0" or "stirrup 3"),
            `x_mm`, `y_mm`, `along_mm`, `strain`, `stress_MPa`, `slip_mm` and `yielded`.
        """
        return ColumnTable(bar_table(self, self.instant(step, load_kN)))

    def end_slips(self, step: When = None, load_kN: float | None = None) -> ColumnTable:
        """List how far each end without an anchor has slipped in at one step, by default the last.

        Args:
            step: The number of a step, from the end if negative, or an event such as "peak".
            load_kN: In place of `step`, a load. The state is that in which it is first reached.

        Returns:
            A row for each end, as the columns `bar`, `x_mm`, `y_mm`, `draw_in_mm` for the slip of
            stage 0, and `slip_mm` for that since.
        """
        return ColumnTable(end_slip_table(self, self.instant(step, load_kN)))

    @cached_property
    def _transfer(self) -> Transfer | None:
        return transfer_of(self)

    def shear_transfer(
        self, step: When = None, load_kN: float | None = None
    ) -> KeyTable[str, float]:
        """Split up the shear across the critical crack at one step, by default the last.

        Args:
            step: The number of a step, from the end if negative, or an event such as "peak".
            load_kN: In place of `step`, a load. The state is that in which it is first reached.

        Returns:
            What `compression_zone_kN`, `crack_kN`, `fibres_kN`, `stirrups_kN` and `bars_kN` each
            carry, and the `shear_kN` that they have to.

        Raises:
            InputError: No crack crosses a shear span, at any step.
        """
        number = self.instant(step, load_kN)
        if self._transfer is None:
            raise InputError("no crack crosses a shear span of this result; use section_forces")
        parts = self._transfer.at(number)
        if not self._transfer.has_meaning(parts):
            warnings.warn(
                "the split of the shear has no meaning at this step, because struts press across "
                "the cut and a part acts with the load; use section_forces, or an earlier step",
                stacklevel=2,
            )
        return KeyTable(parts)

    def export_cracks(
        self, path: str | Path, *, step: When = None, load_kN: float | None = None
    ) -> None:
        """Write the crack lines of one step, by default the last.

        Args:
            path: A .csv or .vtu file, or a .svg or .dxf drawing at full scale.
            step: The number of a step, from the end if negative, or an event such as "peak".
            load_kN: In place of `step`, a load. The state is that in which it is first reached.
        """
        write_cracks(self, self.instant(step, load_kN), Path(path))

    def plot(
        self,
        name: str,
        path: str | Path | None = None,
        *,
        step: When = None,
        load_kN: float | None = None,
        tests: Tests | None = None,
        columns: Literal[1, 2] = 2,
        title: bool = True,
        equations: bool = True,
    ) -> "Figure":
        """Draw any figure of the result, at the size of a journal's page.

        Args:
            name: "curve", "crack-width" or "end-slip" for the whole run. For one step, by default
                "failure":
                "cracks", "crack-points", "crack-status", "section-forces", "shear-transfer",
                "bars", "trajectories", "deformed", "damage"; "stress-" or "strain-" with xx, yy,
                xy, 1 or 2; "displacement-" with x or y; "bar-" with stress, strain or slip.
            path: A .png, .svg or .pdf file to write. Without it nothing is written.
            step: The number of a step, from the end if negative, or an event such as "peak".
            load_kN: In place of `step`, a load. The state is that in which it is first reached.
            tests: Measured curves to overlay on a figure of the whole run, by their labels. Each
                is a pair of readings in mm and loads in kN, a file or frame that holds both, or
                what `read_curve` returns.
            columns: 1 for a width of 85 mm, or 2 for 175 mm.
            title: Whether it has a heading. In a paper the caption takes its place.
            equations: Whether the curve shows the capacities by the main equations, and the range.

        Returns:
            The matplotlib figure.

        Example:
            >>> result.plot("stress-2", "struts.pdf", step="peak", columns=1, title=False)
        """
        from fesfrc.figures.catalogue import OF_A_STEP, OF_THE_RUN
        from fesfrc.figures.saving import saved
        from fesfrc.figures.specimen import Page

        known, page = [*OF_THE_RUN, *OF_A_STEP], Page(columns, title, equations)
        name = spelt_as(name, known)
        if name not in known:
            raise InputError(f"there is no figure {name!r}; {suggestion(name, known)}")
        if name in OF_A_STEP:
            if tests is not None and len(tests):
                raise InputError(f"tests: {name!r} shows no curve; use {' or '.join(OF_THE_RUN)}")
            step = "failure" if step is None and load_kN is None else step
            return saved(OF_A_STEP[name](self, self.instant(step, load_kN), page), path)
        if step is not None or load_kN is not None:
            raise InputError(f"{name!r} shows the whole run; leave out the step or the load")
        measured = measured_curves(tests, reading_of(self, name))
        return saved(OF_THE_RUN[name](self, measured, page), path)

    def compare(self, tests: Tests) -> KeyTable[str, CurveComparison]:
        """Work out test over prediction for measured curves, as `plot_curve` draws it.

        Args:
            tests: Measured curves by their labels, as for `plot_curve`.

        Returns:
            For each label, the ratios `peak`, `stiffness` and `gauge_at_peak`, or None where one is
            unknown; the figures behind them in `test` and `analysis`; and `notes`. The stiffness
            is the secant to `stiffness_at_kN`, which is as a rule 60% of the measured peak.

        Example:
            >>> result.compare({"B1": "B1.csv"})["B1"].stiffness
        """
        self.instant()  # refuses a result without steps
        measured = measured_curves(tests, reading_of(self, "curve"))
        return KeyTable({label: compared(self, test) for label, test in measured.items()})

    def plot_cracks(
        self,
        path: str | Path | None = None,
        *,
        step: When = None,
        load_kN: float | None = None,
        colour: Literal["width", "status"] = "width",
    ) -> "Figure":
        """Draw the cracks of one step, by default those of the failure. `plot` has more choices.

        Args:
            path: A .png, .svg or .pdf file to write. Without it nothing is written.
            step: The number of a step, from the end if negative, or an event such as "peak".
            load_kN: In place of `step`, a load. The state is that in which it is first reached.
            colour: "width" for lines that grow with it, or "status" for the cracks of the
                integration points, coloured by that.

        Returns:
            The matplotlib figure.
        """
        if colour not in ("width", "status"):
            raise InputError(f'colour: {colour!r} is neither "width" nor "status"')
        name = "cracks" if colour == "width" else "crack-status"
        return self.plot(name, path, step=step, load_kN=load_kN)

    def plot_curve(self, path: str | Path | None = None, *, tests: Tests | None = None) -> "Figure":
        """Draw the load against the gauge that controlled it. `plot` has more choices.

        Args:
            path: A .png, .svg or .pdf file to write. Without it nothing is written.
            tests: Measured curves to overlay, by their labels. Each is a pair of readings in mm
                and loads in kN, a file or frame that holds both, or what `read_curve` returns.

        Returns:
            The matplotlib figure.
        """
        return self.plot("curve", path, tests=tests)

    def plot_crack_width(self, path: str | Path | None = None) -> "Figure":
        """Draw the load against the width of the widest crack, and of the critical one.

        Args:
            path: A .png, .svg or .pdf file to write. Without it nothing is written.

        Returns:
            The matplotlib figure.
        """
        return self.plot("crack-width", path)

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
