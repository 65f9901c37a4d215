"""Runs the prism in the solver, to confirm a law that the fast model has found."""

from fesfrc.errors import InputError
from fesfrc.model.beam import Beam
from fesfrc.model.laws import Compression
from fesfrc.model.materials import Concrete
from fesfrc.model.model import Model
from fesfrc.model.parts import Gauge, MeshSettings, Stage
from fesfrc.studies.calibration.measurements import Measurement
from fesfrc.studies.calibration.standards import Standard

_ELEMENTS_OVER_HEIGHT = 30
_STARTER_NOTCH = 0.01  # of the height; draws the crack of a plain prism to mid-span


def prism_model(material: Concrete, standard: Standard) -> Model:
    prism, end = standard.prism, standard.end
    size, overhang = prism.height / _ELEMENTS_OVER_HEIGHT, prism.height / 6
    notch, middle = prism.notch or _STARTER_NOTCH * prism.height, overhang + prism.span / 2
    beam = Beam(
        span=prism.span,
        height=prism.height,
        width=prism.width,
        notch=notch,
        shear_span=prism.shear_span,
        overhang=overhang,
        plate_width=4 * size,
        material="prism",
        self_weight=False,
        symmetry=True,
    )
    gauge_y = max(prism.height / 2, notch)
    gauges = {
        # The notch is one element wide, and the model is the left half.
        "ctod": Gauge(at=(middle - size / 2, notch), direction="-x", scale=2),
        "deflection": Gauge(at=(middle, gauge_y), direction="-y", relative_to=(overhang, gauge_y)),
    }
    never_crushing = material.model_copy(update={"compression": Compression(law="elastic")})
    return Model(
        beam=beam,
        materials={"prism": never_crushing},
        mesh=MeshSettings(size=size),
        gauges={name: gauge for name, gauge in gauges.items() if name == standard.gauge},
        stages=tuple(
            Stage(gauge=standard.gauge, target=target, steps=steps, stop_below=0)
            for target, steps in ((end / 35, 20), (end / 7, 16), (end, 30))
        ),
    )


def solver_curve(material: Concrete, standard: Standard, notes: list[str]) -> Measurement | None:
    from fesfrc.analysis.running import run

    try:
        result = run(prism_model(material, standard))
        if result.status != "target":
            raise InputError(result.message)
    except InputError as error:
        notes.append(f"the solver did not confirm the law: {error}")
        return None
    stresses = 1000 * standard.prism.stress_per_load * result.curve["load_kN"]
    readings = result.curve[f"{standard.gauge}_mm"]
    return Measurement("solver", readings, stresses, standard, standard.gauge)
