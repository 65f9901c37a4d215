"""Bends a layered section, with the material laws of the solver."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from fesfrc.arrays import Floats
from fesfrc.errors import InputError
from fesfrc.files.display.tables import data_frame
from fesfrc.files.display.view import View, Viewable
from fesfrc.model.completed import CompleteConcrete
from fesfrc.model.curves.compression import compression_stress
from fesfrc.sectional.actions import external_tension
from fesfrc.sectional.cross_section import CrossSection
from fesfrc.sectional.features import TRANSFER, WEB_OPENING, features_of
from fesfrc.sectional.scope import concrete_beam
from fesfrc.sectional.symbols import SectionalBeam

if TYPE_CHECKING:
    from pandas import DataFrame

_LAYERS, _CURVATURES, _TRIAL_STRAINS = 120, 160, 50
_LAST_TOP_STRAIN, _PARTS_OF_LAST_STEP = 0.02, 30
_OF_THE_SECTION = {
    *("d", "bf", "hf", "flanges", "As", "rho", "fy", "Es", "EA", "As2", "d2", "Asw_s", "fyw"),
    *("A_frp", "d_frp", "E_frp", "f_frp_u", "f_frp", "As_steel", "ds", "sigma_cp", "de"),
    *("Vf", "lf", "df", "F", "F0", "blend", "fR1", "fR3", "fFtu", "sigma_tu", "gamma_c", "gamma_s"),
}


@dataclass(frozen=True, repr=False)
class MomentCurvature(Viewable):
    """Curvature (1/mm) and moment (N mm) run up to the first rupture, or past crushing."""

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
        """Return a pandas frame of `curvature_per_mm`, `moment_kNm` and `top_strain`."""
        columns = {"curvature_per_mm": self.curvature, "moment_kNm": self.moment / 1e6}
        return data_frame(columns | {"top_strain": self.top_strain})


def concrete_curve(concrete: CompleteConcrete, length: float) -> tuple[Floats, Floats]:
    """Return strains and stresses, where cracks and crushing spread over this length."""
    shortening = np.geomspace(_LAST_TOP_STRAIN, 1e-5, 100)
    compression = [-compression_stress(concrete, strain, length) for strain in shortening]
    width, stress = np.array(concrete.tension).T
    stretch = np.maximum.accumulate(width / length + stress / concrete.E)
    return np.concatenate([-shortening, [0], stretch]), np.concatenate([compression, [0], stress])


def widths_at(section: CrossSection, depths: Floats) -> Floats:
    return np.array([section.width_at(each) for each in depths], float)


def curvatures(height: float) -> Floats:
    """List curvatures from well before cracking to beyond any failure, in 1/mm."""
    return np.geomspace(2e-5, 0.2, _CURVATURES) / height


def bend(
    section: CrossSection,
    concrete: CompleteConcrete,
    axial_load: float,
    length: float | None = None,
) -> MomentCurvature:
    """The axial load is positive in compression, and acts at the centroid of the solid section."""
    height, bars = section.shape.height, section.layers
    edges = np.linspace(0, height, _LAYERS + 1)
    depths = (edges[:-1] + edges[1:]) / 2
    areas = widths_at(replace(section, voids=()), depths) * height / _LAYERS
    centroid = np.average(depths, weights=areas)
    for void in section.voids:
        areas *= 1 - np.diff(np.clip(edges, *void)) / np.diff(edges)
    law = concrete_curve(concrete, length or height / 2)

    def resultants(top: Floats, curvature: Floats) -> tuple[Floats, Floats]:
        forces = areas * np.interp(top[..., None] + curvature[..., None] * depths, *law)
        axial = forces.sum(axis=-1) + axial_load
        moment = forces @ depths + axial_load * centroid
        for bar in bars:
            strain = top + curvature * bar.depth + bar.prestrain
            force = bar.area * np.sign(strain) * np.interp(np.abs(strain), *bar.curve[:2])
            axial, moment = axial + force, moment + force * bar.depth
        return axial, moment

    def bent_to(curvature: Floats) -> MomentCurvature:
        """Softening gives several roots; loading reaches the one with the least top strain."""
        sizes = np.geomspace(1e-6, _LAST_TOP_STRAIN, _TRIAL_STRAINS)
        trials = np.concatenate([sizes[::-1] if axial_load < 0 else [1e-4], [0], -sizes])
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

    steps = np.concatenate([[0], curvatures(height)])
    found = bent_to(steps)
    count = len(found.moment)
    if not count:
        raise InputError(
            "beam.axial_load: the section cannot carry it; give less"
            if axial_load
            else "bars: the section cannot carry their prestress; give less"
        )
    if count < len(steps) and found.moment.argmax() == count - 1:
        # A bar ruptures within the next step, while the moment still rises.
        last_step = np.linspace(steps[count - 1], steps[count], _PARTS_OF_LAST_STEP + 1)
        return bent_to(np.concatenate([steps[:count], last_step[1:]]))
    return found


def unplaced_inputs(s: SectionalBeam) -> list[str]:
    """Warn of the inputs about the section that its layers know nothing of."""
    names = ", ".join(name for name in s.unplaced if name in _OF_THE_SECTION)
    return [f"it takes its section and laws from the model, without {names}"] if names else []


def first_failure(s: SectionalBeam) -> tuple[float, float, float, list[str]]:
    """Return the moment, the shear, the x and the notes of the first section to fail in bending."""
    beam, concrete = concrete_beam(s.member)
    tension = external_tension(s)
    bent = [(bend(each, concrete, -tension).capacity, each) for each in beam.bending_sections]
    moment, section = min(bent, key=lambda pair: pair[0] / pair[1].arm)
    notes = [] if section is beam.peak_section else [f"bending fails first at {section.describe()}"]
    warnings = [each.warning for each in features_of(s) if each in (TRANSFER, WEB_OPENING)]
    shear = max(moment, 0.0) / (section.arm * s.a / beam.span.a)
    return moment, shear, section.x, [*warnings, *unplaced_inputs(s), *notes]
