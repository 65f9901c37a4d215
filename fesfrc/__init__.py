"""Finite-element analysis of how reinforced and fibre-reinforced concrete beams crack and fail.

The names of `__all__` are the public interface. Each is imported when it is first used.
"""

from importlib import import_module
from typing import Any

_PUBLIC = {
    "errors": "InputError",
    "model.loading": "load with_overrides",
    "model.cards": "card",
    "model.examples": "copy_example",
    "model.model": "Model",
    "model.beam": "Beam Flange Stirrups",
    "model.materials": "Concrete Fibres Elastic Steel Frp Strand",
    "model.laws": "Tension Shear Compression Cracks Bond",
    "model.parts": "MeshSettings Region Reinforcement Bar Support Gauge Load Stage",
    "analysis.checking": "check",
    "analysis.running": "run steps",
    "analysis.result": "Result open_result",
    "figures.valley": "plot_valley",
    "sectional.beam": "shear imam_valley",
    "sectional.evaluate": "shear_equation",
    "sectional.moment_curvature": "moment_curvature",
    "studies.calibration.calibrate": "calibrate",
    "studies.validation.validate": "validate",
    "studies.study": "study",
}
_MODULES = {name: module for module, names in _PUBLIC.items() for name in names.split()}
__all__ = sorted(_MODULES)


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("fesfrc")
    if name not in _MODULES:
        raise AttributeError(f"module 'fesfrc' has no attribute {name!r}")
    return getattr(import_module(f"fesfrc.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
