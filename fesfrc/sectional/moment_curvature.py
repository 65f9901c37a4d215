"""Moment against curvature of a layered section, with the material laws of the solver."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from fesfrc.arrays import Floats
from fesfrc.errors import InputError
from fesfrc.files.display.tables import data_frame
from fesfrc.files.display.view import View, Viewable
from fesfrc.model.completed import CompleteBeam, CompleteConcrete, Member
from fesfrc.model.curves.compression import compression_stress
from fesfrc.model.defaults.complete import complete
from fesfrc.model.model import Model
from fesfrc.sectional.layers import bar_layers
from fesfrc.sectional.scope import concrete_beam

if TYPE_CHECKING:
    from pandas import DataFrame

_LAYERS, _CURVATURES, _TRIAL_STRAINS = 120, 160, 50
_LAST_TOP_STRAIN, _PARTS_OF_LAST_STEP = 0.02, 30


@dataclass(frozen=True, repr=False)
class MomentCurvature(Viewable):
    """Curvature (1/mm) and moment (N mm) up to the first rupture or past crushing."""

    curvature: Floats
    moment: Floats
    top_strain: Floats

    @property
    def capacity(self) -> float:
        return float(self.moment.max())

    def _view(self) -> View:
        facts = [
            ("Capacity", f"{self.capacity / 1e6:.4g} kNm"),
            ("Curvature there", f"{self.curvature[self.moment.argmax()]:.3g} per mm"),
            ("Top strain there", f"{self.top_strain[self.moment.argmax()]:.3g}"),
            ("Last curvature", f"{self.curvature[-1]:.3g} per mm"),
        ]
        return View(f"Moment against curvature, at {len(self.moment)} points", facts)

    def to_pandas(self) -> "DataFrame":
        """A pandas frame of `curvature_per_mm`, `moment_kNm` and `top_strain`."""
        columns = {"curvature_per_mm": self.curvature, "moment_kNm": self.moment / 1e6}
        return data_frame(columns | {"top_strain": self.top_strain})


def concrete_curve(concrete: CompleteConcrete, length: float) -> tuple[Floats, Floats]:
    """Stress against strain, where cracks and crushing spread over this length."""
    shortening = np.geomspace(_LAST_TOP_STRAIN, 1e-5, 100)
    compression = [-compression_stress(concrete, strain, length) for strain in shortening]
    width, stress = np.array(concrete.tension).T
    stretch = np.maximum.accumulate(width / length + stress / concrete.E)
    return np.concatenate([-shortening, [0], stretch]), np.concatenate([compression, [0], stress])


def widths_at(beam: CompleteBeam, depths: Floats) -> Floats:
    return np.array([beam.section.width_at(beam.height - each) for each in depths], float)


def curvatures(height: float) -> Floats:
    """From well before cracking to beyond any failure, in 1/mm."""
    return np.geomspace(2e-5, 0.2, _CURVATURES) / height


def moment_curvature(model: Model, length: float | None = None) -> MomentCurvature:
    """Work out moment against curvature for the section of a concrete beam.

    The section is cut into layers with the material laws of the solver, and every bar is bonded.
    The beam's `axial_load` acts at the centroid.

    Args:
        model: A model with a `beam`.
        length: The crack spacing that turns crack widths into strains, in mm. By default it is half
            the height.

    Returns:
        Arrays of `curvature` in 1/mm, `moment` in N mm and `top_strain`, and the largest moment as
        `capacity`.
    """
    return layered_section(complete(model).member, length)


def layered_section(member: Member, length: float | None = None) -> MomentCurvature:
    beam, concrete = concrete_beam(member)
    if length is not None and not length > 0:
        raise InputError("length: give a crack spacing above 0, in mm")
    depths = (np.arange(_LAYERS) + 0.5) * beam.height / _LAYERS
    areas = widths_at(beam, depths) * beam.height / _LAYERS
    centroid = np.average(depths, weights=areas)
    areas[depths > beam.height - beam.notch] = 0
    law, bars = concrete_curve(concrete, length or beam.height / 2), bar_layers(beam)

    def resultants(top: Floats, curvature: Floats) -> tuple[Floats, Floats]:
        forces = areas * np.interp(top[..., None] + curvature[..., None] * depths, *law)
        axial, moment = (
            forces.sum(axis=-1) + beam.axial_load,
            forces @ depths + beam.axial_load * centroid,
        )
        for bar in bars:
            strain = top + curvature * bar.depth + bar.prestrain
            force = bar.area * np.sign(strain) * np.interp(np.abs(strain), *bar.curve[:2])
            axial, moment = axial + force, moment + force * bar.depth
        return axial, moment

    def bent_to(curvature: Floats) -> MomentCurvature:
        """Softening gives several roots; loading reaches the one with the least top strain."""
        sizes = np.geomspace(1e-6, _LAST_TOP_STRAIN, _TRIAL_STRAINS)
        trials = np.concatenate([sizes[::-1] if beam.axial_load < 0 else [1e-4], [0], -sizes])
        compressed = resultants(trials[None], curvature[:, None])[0] < 0
        roots = compressed[:, 1:] & ~compressed[:, :-1]
        nearest = np.where(roots, np.abs(trials[1:]), np.inf).argmin(axis=1)
        low, high = trials[nearest + 1], trials[nearest]
        for _ in range(25):
            top = (low + high) / 2
            axial, moment = resultants(top, curvature)
            low, high = np.where(axial < 0, top, low), np.where(axial < 0, high, top)
        sound = roots.any(axis=1)
        for bar in bars:
            sound &= top + curvature * bar.depth + bar.prestrain < bar.curve.rupture_strain
        kept = np.logical_and.accumulate(sound)
        return MomentCurvature(curvature[kept], moment[kept], top[kept])

    steps = np.concatenate([[0], curvatures(beam.height)])
    found = bent_to(steps)
    if not (count := len(found.moment)):
        raise InputError(
            "beam.axial_load: the section cannot carry it; give less"
            if beam.axial_load
            else "bars: the section cannot carry their prestress; give less"
        )
    if count < len(steps) and found.moment.argmax() == count - 1:
        # A bar ruptures within the next step, while the moment still rises.
        last_step = np.linspace(steps[count - 1], steps[count], _PARTS_OF_LAST_STEP + 1)
        return bent_to(np.concatenate([steps[:count], last_step[1:]]))
    return found
