"""Runs the EN 14651 prism in the solver, to confirm a law that the fast model has found."""

from fesfrc.model.beam import Beam
from fesfrc.model.laws import Compression
from fesfrc.model.materials import Concrete
from fesfrc.model.model import Model
from fesfrc.model.parts import MeshSettings, Stage
from fesfrc.studies.calibration import prism
from fesfrc.studies.calibration.measurements import Measurement


def prism_model(material: Concrete, size: float = 5.0) -> Model:
    """The EN 14651 test, to a mouth opening of 3.5 mm."""
    sizes = {"span": prism.SPAN, "height": prism.HEIGHT, "width": prism.WIDTH, "notch": prism.NOTCH}
    sizes |= {"shear_span": prism.SPAN / 2, "overhang": prism.OVERHANG, "plate_width": prism.PLATE}
    return Model(
        beam=Beam.model_validate(sizes | {"material": "prism", "self_weight": False}),
        materials={
            "prism": material.model_copy(update={"compression": Compression(law="elastic")})
        },
        mesh=MeshSettings(size=size),
        stages=tuple(
            Stage(gauge="cmod", target=target, steps=steps, stop_below=0)
            for target, steps in ((0.1, 20), (0.5, 16), (3.5, 30))
        ),
    )


def solver_curve(material: Concrete, notices: list[str]) -> Measurement | None:
    from fesfrc.analysis.running import run

    result = run(prism_model(material))
    if result.status != "target":
        notices.append(f"the solver did not confirm the law: {result.message}")
        return None
    stresses = 1000 * prism.STRESS_PER_LOAD * result.curve["load_kN"]
    return Measurement("solver", result.curve["cmod_mm"], stresses)
