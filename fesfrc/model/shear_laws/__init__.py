"""Lists the shear laws of a fixed crack, each of which has a file of its own.

The keys of `Shear`, their checks and defaults, and the compiled dispatch all follow from the table.
"""

from pkgutil import resolve_name

from fesfrc.model.shear_laws.base import ShearLaw

# Each line names a file of this folder, and the law in it.
_TABLE = (
    "rough:RoughShear",
    "interlock:InterlockShear",
    "softening:SofteningShear",
    "retention:ConstantRetention",
    "retention:FallingRetention",
)
SHEAR_LAWS: list[type[ShearLaw]] = [resolve_name(f"{__name__}.{line}") for line in _TABLE]


def shear_law_type(name: str, given: list[str]) -> type[ShearLaw]:
    """Find the law that has this name and these keys. A ValueError says what is wrong with them."""
    for key in given:
        owners = dict.fromkeys(law.name for law in SHEAR_LAWS if key in law.all_keys())
        if name not in owners:
            names = " or ".join(f'"{owner}"' for owner in owners)
            raise ValueError(f"remove {key}: it belongs to law = {names}")
    laws = [law for law in SHEAR_LAWS if law.name == name]
    for law in laws:
        if set(law.required_keys()) <= set(given) <= set(law.all_keys()):
            return law
    needs = [" and ".join(", ".join(law.required_keys()).rsplit(", ", 1)) for law in laws]
    if len(needs) > 1:
        raise ValueError(f"give exactly one of {', '.join(needs)}")
    raise ValueError(f"the {name} law needs {needs[0]}")
