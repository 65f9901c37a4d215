"""The inputs of one evaluation: each is given, derived, estimated with a note, or missing."""

import math
from collections.abc import Callable, Collection, Mapping
from typing import Any

from fesfrc.errors import InputError
from fesfrc.model.completed import Member
from fesfrc.model.recipe import mean_tensile_strength, rough_residual_strengths
from fesfrc.model.spelling import suggestion

SYMBOLS = {
    "bw": "web width",
    "h": "overall depth",
    "d": "effective depth",
    "a": "shear span",
    "z": "lever arm",
    "Ac": "gross area of the section",
    "bf": "flange width",
    "hf": "flange thickness",
    "flanges": "number of flanges, 1 for T and 2 for I",
    "As": "area of the tension bars",
    "rho": "As/(bw d), as a fraction",
    "fy": "yield strength of the bars",
    "Es": "modulus of the bars",
    "EA": "axial stiffness of the tension chord",
    "db": "bar diameter",
    "n_bars": "number of bars in the layer",
    "As2": "area of the compression steel",
    "d2": "depth of the compression steel",
    "As_steel": "area of the steel beside FRP, where As counts both",
    "ds": "depth of the steel beside FRP",
    "A_frp": "area of the FRP bars",
    "d_frp": "depth of the FRP bars",
    "E_frp": "modulus of the FRP bars",
    "f_frp_u": "strength of the FRP bars",
    "f_frp": "stress of the FRP bars at failure",
    "Asw_s": "stirrup area per length",
    "fyw": "yield strength of the stirrups",
    "alpha": "angle of the stirrups",
    "cot_theta": "cotangent of the strut angle",
    "cot_max": "cotangent of the flattest strut",
    "minimum_stirrups": "whether there are at least the minimum stirrups",
    "sz": "spacing of crack-control bar layers",
    "P": "prestressing force",
    "N": "axial force without prestress, tension positive",
    "de": "offset of the beam axis from mid-depth",
    "zc": "distance of the axial force from the compression resultant",
    "sigma_cp": "mean axial stress, compression positive",
    "m": "V d/M at the section",
    "av": "clear distance of the load from the support",
    "fc": "cylinder strength",
    "fct": "axial tensile strength",
    "fctk": "characteristic tensile strength",
    "fsp": "splitting strength",
    "ff": "modulus of rupture",
    "dg": "maximum aggregate size",
    "lightweight": "whether the concrete is lightweight",
    **{f"fR{index}": f"residual flexural strength fR{index} of EN 14651" for index in range(1, 5)},
    "prism": 'the test behind fR2 and fR4: "en14651", "astm" or "uni"',
    "feq": "equivalent flexural strength of UNI 11039",
    "feq3": "RILEM's equivalent flexural strength f_eq,3",
    "fFtu": "ultimate residual tensile strength",
    "sigma_tu": "equivalent residual tensile stress",
    "tension_law": "direct-tension law as (width, stress) points",
    "eps_s": "strain of the bars",
    "Vf": "fibre volume, as a fraction",
    "lf": "fibre length",
    "df": "fibre diameter",
    "shape": 'fibre shape: "hooked", "crimped" or "straight"',
    "blend": "further fibre types, each a table of Vf, lf, df, shape and sigma_fu",
    "sigma_fu": "fibre tensile strength",
    "f_fy": "fibre yield strength",
    "l_straight": "fibre length without the hooks",
    "F": "fibre factor",
    "F0": "Vf lf/df",
    "tau": "fibre bond stress",
    "kb": "fibre bond factor",
    "mortar": "whether the matrix is a mortar",
    "fc_bond": "strength that sets the fibre bond",
    "wall_band": "width of the wall zone, in fibre lengths",
    "phi": "crack angle from the vertical",
    "chi": "Minelli's crack factor",
    "tooth_ratio": "crack spacing over tooth length",
    "form": 'ACI equation: "metric" or "converted"',
    "printed_psi": "whether to use Cohen and Potapenko's size factor as printed",
    "cap_rho": "whether rho is capped at 2%",
    "concrete_term": "id of the plain-concrete model to add the fibre term to",
    "kappa_O": "orientation factor of Annex L",
    "kappa_G": "size factor of Annex L",
    **dict.fromkeys(("gamma_c", "gamma_s", "gamma_F", "gamma_V", "gamma_SF"), "partial factor"),
    "phi_V": "strength reduction factor of ACI for shear",
    "phi_c": "resistance factor of CSA for concrete",
    "phi_s": "resistance factor of CSA for steel",
    "k_tc": "factor of Eurocode 2 (2023) on fc for long-term loads",
}

NEUTRAL: dict[str, Any] = {
    **dict.fromkeys(("sigma_cp", "P", "N", "de", "Asw_s", "As2", "d2", "A_frp", "flanges"), 0.0),
    **dict.fromkeys(("gamma_c", "gamma_s", "gamma_F", "gamma_V", "gamma_SF", "kappa_O"), 1.0),
    **dict.fromkeys(("phi_V", "phi_c", "phi_s", "k_tc"), 1.0),
    **dict.fromkeys(("lightweight", "mortar", "printed_psi"), False),
    **{"alpha": 90.0, "tau": 4.15, "wall_band": 2.0, "phi": 45.0, "cap_rho": True},
    **{"form": "metric", "prism": "en14651", "blend": ()},
}
CHARACTERISTIC_SHARE = 0.7  # of a mean tensile or residual strength
_BOND = {"hooked": 1.0, "crimped": 0.9, "straight": 0.5}
# The codes' own names, for which the nearest spelling would be another quantity.
_KNOWN_AS = {
    **dict.fromkeys(("fck", "fcm", "fcd"), "fc"),
    **dict.fromkeys(("fyk", "fyd"), "fy"),
    **dict.fromkeys(("fyv", "fyt", "fywk", "fywd"), "fyw"),
    **dict.fromkeys(("rho_v", "rho_w", "Asw", "Av"), "Asw_s"),
    **{"b": "bw", "Ef": "E_frp", "fctm": "fct", "ft": "fct"},
}


def nearest_symbol(name: str) -> str:
    """The cure for a name that is no symbol."""
    if meant := _KNOWN_AS.get(name):
        return f"did you mean {meant!r} ({SYMBOLS[meant]})?"
    return suggestion(name, SYMBOLS)


class MissingInput(InputError):
    def __init__(self, name: str) -> None:
        super().__init__(f"needs {name} ({SYMBOLS.get(name, name)})")


def fibre_factor(s: "Inputs", bond: Mapping[str, float] = _BOND) -> float:
    """F = bond Vf lf/df over all fibre types (Narayanan and Kareem-Palanjian 1984)."""
    return sum(bond[each.shape] * each.Vf * each.lf / each.df for each in s.fibre_types())


def _splitting_estimate(s: "Inputs") -> float:
    """Narayanan and Darwish (1987), with a cube strength of fc/0.83."""
    return s.fc / 0.83 / (20 - math.sqrt(s.F)) + 0.7 + math.sqrt(s.F)


def _has_minimum_stirrups(s: "Inputs") -> bool:
    """By the rule of CSA A23.3-04."""
    return bool(s.Asw_s) and s.Asw_s * s.fyw >= 0.06 * math.sqrt(s.fc) * s.bw


def _residual_estimate(index: int) -> Callable[["Inputs"], float]:
    return lambda s: (
        (CHARACTERISTIC_SHARE if s.design else 1) * rough_residual_strengths(s.F0)[index]
    )


def _on_line(share: float) -> Callable[["Inputs"], float]:
    return lambda s: max(s.fR1 + share * (s.fR3 - s.fR1), 0.0)


_DERIVED: dict[str, Callable[["Inputs"], Any]] = {
    "rho": lambda s: s.given("As") / (s.bw * s.d),
    "As": lambda s: s.given("rho") * s.bw * s.d,
    "EA": lambda s: s.Es * s.As,
    "z": lambda s: 0.9 * s.d,
    "ds": lambda s: s.d,
    "minimum_stirrups": _has_minimum_stirrups,
    "F": fibre_factor,
    "F0": lambda s: fibre_factor(s, dict.fromkeys(_BOND, 1.0)),
}
_FROM_DOSAGE = "from the fibre dosage (Moraes-Neto 2013)"
_ESTIMATED: dict[str, tuple[Callable[["Inputs"], Any], str]] = {
    "Es": (lambda s: 200_000.0, "as for steel"),
    "Ac": (lambda s: float(s.bw * s.h), "as bw h"),
    "shape": (lambda s: "hooked", "the most common"),
    "fsp": (_splitting_estimate, "from fc and F (Narayanan and Darwish 1987)"),
    "fctk": (lambda s: 0.7 * mean_tensile_strength(s.fc), "as 0.7 fctm"),
    **{f"fR{index + 1}": (_residual_estimate(index), _FROM_DOSAGE) for index in range(4)},
}
_FROM_FR1_AND_FR3 = {"fR2": _on_line(0.5), "fR4": _on_line(1.5)}


class Inputs:
    """Symbols read as attributes. It also collects what the evaluation has to say."""

    def __init__(
        self,
        known: Mapping[str, Any],
        assumed: Mapping[str, str],
        design: bool = False,
        member: Member | None = None,
        overridden: Collection[str] = (),
    ) -> None:
        """`assumed` has a note for each known value that is itself an estimate.

        `member` is the beam that the symbols were read from, but for those `overridden`.
        """
        self.member, self.overridden = member, overridden
        self.known, self.assumed, self.design = known, assumed, design
        self.values: dict[str, float] = {}
        self.profiles: dict[str, list[float]] | None = None
        self.notes: list[str] = []
        self.warnings: list[str] = []
        self.ignores: set[str] = set()  # features that this evaluation, unlike others, leaves out

    def __getattr__(self, name: str) -> Any:
        if name in self.known:
            value = self.given(name)
        elif name in NEUTRAL:
            value = NEUTRAL[name]
        elif name in _DERIVED:
            value = _DERIVED[name](self)
        elif name in _FROM_FR1_AND_FR3 and self.has("fR1", "fR3"):
            value = self.estimate(name, _FROM_FR1_AND_FR3[name](self), "on the line of fR1 and fR3")
        elif name in _ESTIMATED and (self.has("Vf") or not name.startswith("fR")):
            rule, origin = _ESTIMATED[name]
            if self.design and name.startswith("fR"):
                origin = f"characteristic, 0.7 of the mean {origin}"
            value = self.estimate(name, rule(self), origin)
        else:
            raise MissingInput(name)
        setattr(self, name, value)
        return value

    def has(self, *names: str) -> bool:
        return all(name in self.known for name in names)

    def has_read(self, name: str) -> bool:
        return name in vars(self)

    def count_as_read(self, name: str) -> None:
        getattr(self, name)

    def given(self, name: str) -> Any:
        if name not in self.known:
            raise MissingInput(name)
        if name in self.assumed:
            self.notes.append(self.assumed[name])
        return self.known[name]

    def get(self, name: str, default: Any) -> Any:
        """For a default that is part of the equation, and so no estimate."""
        return self.given(name) if name in self.known else default

    def estimate(self, name: str, value: Any, origin: str) -> Any:
        """The given value, or else this one with a note."""
        if name in self.known:
            return self.given(name)
        shown = f"{value:.4g}" if isinstance(value, float) else value
        self.notes.append(f"{name} = {shown} is estimated: {origin}")
        return value

    def tensile_strength(self, mean: float, origin: str) -> float:
        """fct as given, or else an equation's own estimate of its mean, which design cannot use."""
        if self.design:
            characteristic = CHARACTERISTIC_SHARE * mean_tensile_strength(self.fc)
            return self.estimate("fct", characteristic, "characteristic, 0.7 fctm")
        return self.estimate("fct", mean, origin)

    def fibre_types(self) -> list["Inputs"]:
        if not self.Vf:
            return []
        others = [Inputs(each, {}) for each in self.blend]
        for other in others:
            other.notes = self.notes
        return [self, *others]

    def keep(self, **values: float) -> None:
        self.values |= values

    def expect(
        self, name: str, value: float, low: float = -math.inf, high: float = math.inf
    ) -> None:
        """Warn outside the range that the authors give."""
        if value < 0.998 * low:
            self.warnings.append(f"{name} = {value:.3g} is below the model's range, from {low:g}")
        elif value > 1.002 * high:
            self.warnings.append(f"{name} = {value:.3g} is above the model's range, up to {high:g}")
