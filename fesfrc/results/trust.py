"""Says how far to trust a run. The figures are those of docs/validation.md."""

from fesfrc.model.completed import CompleteBeam, CompleteConcrete
from fesfrc.model.defaults.complete import Completed
from fesfrc.model.materials import Concrete
from fesfrc.sectional.description import describe

# Number of beams, mean of test over prediction, and its coefficient of variation.
PLAIN = (202, 1.08, 0.134)
FIBRE = (21, 0.99, 0.206)


def _outside_the_tests(completed: Completed, beam: CompleteBeam, fibres: bool) -> list[str]:
    known = describe(completed).known
    if "d" not in known:
        return ["no tension bars"]
    slenderness, longest = known["a"] / known["d"], 3.05 if fibres else 8.1
    departures = {
        "stirrups": "Asw_s" in known,
        "prestress": "P" in known,
        "FRP bars": "A_frp" in known,
        "flanges": "bf" in known,
        "bars that slip": any(bar.slips for bar, _ in beam.bars),
        "a uniform load": beam.loading == "uniform",
        f"a/d = {slenderness:.1f}": not 2.35 <= slenderness <= longest,
        f"fc = {known['fc']:g}": not 19 <= known["fc"] <= (62 if fibres else 110),
    }
    return [name for name, departs in departures.items() if departs]


def trust_statement(completed: Completed) -> str:
    beam, materials = completed.member, completed.model.materials.values()
    if not any(isinstance(material, Concrete) for material in materials):
        return "No concrete: only the mesh limits the accuracy."
    if not (isinstance(beam, CompleteBeam) and isinstance(beam.material, CompleteConcrete)):
        return "No error has been measured for this kind of specimen; try a finer mesh too."
    if not completed.default_recipe:
        return (
            "The crack model is not the default recipe, so no error has been measured for it; "
            "a beam without stirrups depends strongly on the crack shear law."
        )
    fibres = beam.material.has_fibres
    count, mean, variation = FIBRE if fibres else PLAIN
    statement = (
        f"On {count} {'fibre' if fibres else 'plain'} concrete beams without stirrups that failed "
        f"in shear, test over prediction of the default recipe has a mean of {mean:.2f} and a "
        f"coefficient of variation of {variation:.0%}."
    )
    if departures := _outside_the_tests(completed, beam, fibres):
        statement += f" This beam lies outside those tests: {', '.join(departures)}."
    return statement
