"""Finite-element analysis of how reinforced and fibre-reinforced concrete beams crack and fail.

The names of `__all__` are the public interface. Editors and type checkers read the imports below.
At run time those are only looked up, and each is made when its name is first used. That keeps
`import fesfrc` quick.
"""

import ast
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fesfrc.analysis.checking import check as check
    from fesfrc.analysis.result import Result as Result
    from fesfrc.analysis.result import open_result as open_result
    from fesfrc.analysis.running import run as run
    from fesfrc.analysis.running import steps as steps
    from fesfrc.analysis.sectional import imam_valley as imam_valley
    from fesfrc.analysis.sectional import moment_curvature as moment_curvature
    from fesfrc.analysis.sectional import shear as shear
    from fesfrc.analysis.service import service as service
    from fesfrc.errors import InputError as InputError
    from fesfrc.figures.profiles import plot_profiles as plot_profiles
    from fesfrc.figures.valley import plot_valley as plot_valley
    from fesfrc.files.measured_curve import read_curve as read_curve
    from fesfrc.model.beam import Beam as Beam
    from fesfrc.model.beam import Flange as Flange
    from fesfrc.model.cards import card as card
    from fesfrc.model.examples import copy_example as copy_example
    from fesfrc.model.fittings import BeamLoad as BeamLoad
    from fesfrc.model.fittings import BeamSupport as BeamSupport
    from fesfrc.model.fittings import BeamWeb as BeamWeb
    from fesfrc.model.fittings import Opening as Opening
    from fesfrc.model.fittings import Stirrups as Stirrups
    from fesfrc.model.laws import Bond as Bond
    from fesfrc.model.laws import Compression as Compression
    from fesfrc.model.laws import Cracks as Cracks
    from fesfrc.model.laws import Dsfm as Dsfm
    from fesfrc.model.laws import Shear as Shear
    from fesfrc.model.laws import Tension as Tension
    from fesfrc.model.loading import load as load
    from fesfrc.model.loading import with_overrides as with_overrides
    from fesfrc.model.materials import Concrete as Concrete
    from fesfrc.model.materials import Elastic as Elastic
    from fesfrc.model.materials import Fibres as Fibres
    from fesfrc.model.materials import Frp as Frp
    from fesfrc.model.materials import Steel as Steel
    from fesfrc.model.materials import Strand as Strand
    from fesfrc.model.model import Model as Model
    from fesfrc.model.parts import Bar as Bar
    from fesfrc.model.parts import Gauge as Gauge
    from fesfrc.model.parts import Load as Load
    from fesfrc.model.parts import MeshSettings as MeshSettings
    from fesfrc.model.parts import Profile as Profile
    from fesfrc.model.parts import Region as Region
    from fesfrc.model.parts import Reinforcement as Reinforcement
    from fesfrc.model.parts import Stage as Stage
    from fesfrc.model.parts import Support as Support
    from fesfrc.model.schema import schema as schema
    from fesfrc.sectional.evaluate import shear_equation as shear_equation
    from fesfrc.studies.calibration.calibrate import calibrate as calibrate
    from fesfrc.studies.finding.find import find as find
    from fesfrc.studies.safety.safety import safety as safety
    from fesfrc.studies.study import study as study
    from fesfrc.studies.twins.twins import twins as twins
    from fesfrc.studies.validation.validate import validate as validate

    __version__: str
else:
    # Type checkers must not see these, or they would accept a misspelt name.
    _MODULES = {
        node.names[0].name: node.module
        for node in ast.walk(ast.parse(__spec__.loader.get_source(__name__)))
        if isinstance(node, ast.ImportFrom) and node.module.startswith("fesfrc.")
    }
    __all__ = sorted(_MODULES)

    def __getattr__(name: str) -> object:
        if name == "__version__":
            return import_module("fesfrc.bundled").VERSION
        if name not in _MODULES:
            raise AttributeError(f"module 'fesfrc' has no attribute {name!r}")
        return getattr(import_module(_MODULES[name]), name)

    def __dir__() -> list[str]:
        return __all__
