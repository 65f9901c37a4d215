"""Says how far to trust a run."""

from fesfrc.model.completed import CompleteBeam, CompleteConcrete
from fesfrc.model.defaults.complete import Completed
from fesfrc.model.materials import Concrete
from fesfrc.results.kinds import FIBRE, departures, kind_of, untested_features
from fesfrc.sectional.description import describe

_UNMEASURED = "This model is of no validated kind, so no error has been measured for it"


def trust_statement(completed: Completed, failure_mode: str | None) -> str:
    beam, materials = completed.member, completed.model.materials.values()
    if not any(isinstance(material, Concrete) for material in materials):
        return "No concrete: only the mesh limits the accuracy."
    if not (isinstance(beam, CompleteBeam) and isinstance(beam.material, CompleteConcrete)):
        return f"{_UNMEASURED}: only [beam] models were compared with tests. Try a finer mesh too."
    if not completed.default_recipe:
        return (
            "This model sets a crack model of its own, not the default recipe, so the recipe's "
            "measured error does not hold; the shear strength of a beam depends strongly on the "
            "crack model. The manual's page on validation compares the three at their defaults."
        )
    symbols = describe(completed)
    if features := untested_features(beam, symbols):
        return f"{_UNMEASURED}: it has {'; '.join(features)}."
    kind = kind_of(beam, symbols, failure_mode)
    beams = f"{kind.beams} that failed in shear" if kind is FIBRE else kind.beams
    statement = (
        f"On {kind.tests} {beams}, test over prediction of the default recipe has a mean of "
        f"{kind.mean:.2f} and a coefficient of variation of {kind.variation:.0%}. "
        "The recipe was fitted to these beams, so it may do worse on others."
    )
    differences = departures(beam, symbols, kind)
    if beam.element != "quad4":
        differences.append(f"{beam.element} elements")
    if differences:
        statement += f" This beam lies outside those tests: {', '.join(differences)}."
    return statement
